//! The names and signatures of everything in the object file.

use cranelift_codegen::ir::{AbiParam, Signature, types};
use cranelift_codegen::isa::CallConv;
use cranelift_module::{DataId, FuncId, Linkage, Module as _};
use cranelift_object::ObjectModule;
use mool_abi::{Returns, Symbol, Value};
use moolc_ir as ir;
use rustc_hash::FxHashMap;

use crate::{Error, Options};

/// The symbols that optimised code calls on rare paths, each through a wrapper.
const WRAPPED: [Symbol; 7] = [
    Symbol::Allocate,
    Symbol::Free,
    Symbol::Destroy,
    Symbol::ListReserve,
    Symbol::MapUnique,
    Symbol::Lock,
    Symbol::Unlock,
];

pub struct Symbols {
    /// In the order of the IR's functions.
    functions: Vec<FuncId>,
    runtime: FxHashMap<Symbol, FuncId>,
    pub wrappers: Vec<Wrapper>,
    /// C's `main`.
    pub main: FuncId,
    /// The static strings, lists and maps.
    pub cells: DataId,
    pub program: DataId,
}

/// Calls a runtime symbol, and leaves every register as it was.
pub struct Wrapper {
    pub symbol: Symbol,
    pub id: FuncId,
    pub name: String,
}

impl Symbols {
    pub fn declare(
        module: &ir::Module,
        options: &Options,
        object: &mut ObjectModule,
    ) -> Result<Symbols, Error> {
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
        let wrappers = WRAPPED.into_iter().filter(|_| !options.debug).map(|symbol| {
            let name = format!("{}.preserving", symbol.name());
            Ok(Wrapper {
                symbol,
                id: declare(&name, Linkage::Local, wrapper_signature(symbol))?,
                name,
            })
        });
        let wrappers = wrappers.collect::<Result<_, _>>()?;
        let main = declare("main", Linkage::Export, signature([types::I64; 2], []))?;
        let mut data =
            |name| object.declare_data(name, Linkage::Local, false, false).map_err(Error::new);
        Ok(Symbols {
            functions,
            runtime,
            wrappers,
            main,
            cells: data("mool_cells")?,
            program: data("mool_program")?,
        })
    }

    pub fn function(&self, id: ir::FuncId) -> FuncId {
        self.functions[id.as_u32() as usize]
    }

    pub fn wrapper(&self, symbol: Symbol) -> Option<FuncId> {
        self.wrappers.iter().find(|wrapper| wrapper.symbol == symbol).map(|wrapper| wrapper.id)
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

/// With no register left to change, a result is stored through one more parameter.
pub fn wrapper_signature(symbol: Symbol) -> Signature {
    let Signature { params, returns, .. } = runtime_signature(symbol);
    Signature {
        params: [params, returns].concat(),
        returns: Vec::new(),
        call_conv: CallConv::PreserveAll,
    }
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
