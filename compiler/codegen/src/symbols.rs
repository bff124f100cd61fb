//! The names and signatures of everything in the object file.

use cranelift_codegen::ir::{AbiParam, Signature, types};
use cranelift_codegen::isa::CallConv;
use cranelift_module::{DataId, FuncId, Linkage, Module as _};
use cranelift_object::ObjectModule;
use mool_abi::{Returns, Symbol, Value};
use moolc_ir as ir;
use rustc_hash::FxHashMap;

use crate::Error;

pub struct Symbols {
    /// In the order of the IR's functions.
    functions: Vec<FuncId>,
    runtime: FxHashMap<Symbol, FuncId>,
    /// C's `main`.
    pub main: FuncId,
    /// The static strings, lists and maps.
    pub cells: DataId,
    pub program: DataId,
}

impl Symbols {
    pub fn declare(module: &ir::Module, object: &mut ObjectModule) -> Result<Symbols, Error> {
        let mut declare = |name: &str, linkage, signature: Signature| {
            object.declare_function(name, linkage, &signature).map_err(Error::new)
        };
        // Classes of different modules may share a name.
        let mut taken: FxHashMap<&str, usize> = FxHashMap::default();
        let functions = module.functions.values().map(|function| {
            let name = match taken.entry(&function.name).and_modify(|uses| *uses += 1).or_insert(1)
            {
                1 => function.name.clone(),
                repeat => format!("{}.{repeat}", function.name),
            };
            declare(&name, Linkage::Local, function_signature(function))
        });
        let functions = functions.collect::<Result<_, _>>()?;
        let runtime = Symbol::ALL.iter().map(|&symbol| {
            Ok((symbol, declare(symbol.name(), Linkage::Import, runtime_signature(symbol))?))
        });
        let runtime = runtime.collect::<Result<_, _>>()?;
        let main = declare("main", Linkage::Export, signature([types::I64; 2], []))?;
        let mut data =
            |name| object.declare_data(name, Linkage::Local, false, false).map_err(Error::new);
        Ok(Symbols {
            functions,
            runtime,
            main,
            cells: data("mool_cells")?,
            program: data("mool_program")?,
        })
    }

    pub fn function(&self, id: ir::FuncId) -> FuncId {
        self.functions[id.as_u32() as usize]
    }

    pub fn runtime(&self, symbol: Symbol) -> FuncId {
        self.runtime[&symbol]
    }
}

pub fn machine_type(ty: ir::Type) -> types::Type {
    match ty {
        ir::Type::Bool => types::I8,
        ir::Type::Double => types::F64,
        _ => types::I64,
    }
}

pub fn function_signature(function: &ir::Function) -> Signature {
    let params = function.params().iter().map(|&param| machine_type(function.types[param]));
    signature(params, function.results.iter().copied().map(machine_type))
}

pub fn runtime_signature(symbol: Symbol) -> Signature {
    let params = symbol.params().iter().map(|param| match param {
        Value::Word => types::I64,
        Value::Double => types::F64,
    });
    let result = match symbol.returns() {
        Returns::Nothing | Returns::Never => None,
        Returns::Word => Some(types::I64),
        Returns::Double => Some(types::F64),
    };
    signature(params, result)
}

/// Cranelift's name for the C convention of Linux, on aarch64 too.
pub fn signature(
    params: impl IntoIterator<Item = types::Type>,
    results: impl IntoIterator<Item = types::Type>,
) -> Signature {
    Signature {
        params: params.into_iter().map(AbiParam::new).collect(),
        returns: results.into_iter().map(AbiParam::new).collect(),
        call_conv: CallConv::SystemV,
    }
}
