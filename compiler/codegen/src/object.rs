//! Compiles functions in parallel, and writes them out in order, so that the bytes are repeatable.

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::SourceLoc;
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{Context, ir as clif};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::{FuncId, Module as _, ModuleReloc, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule};
use moolc_ir::{self as ir, Site};
use rayon::prelude::*;

use crate::debug::{self, CodeMap, Described};
use crate::symbols::Symbols;
use crate::tables::{self, Cells};
use crate::translate::{Translator, Unit};
use crate::{Error, Format, Options, target};

/// One cache line, so that a function's speed does not depend on the size of the one before.
const OPTIMISED_ALIGNMENT: u64 = 64;

pub fn emit(module: &ir::Module, options: &Options, format: Format) -> Result<Vec<u8>, Error> {
    let isa = target::isa(options)?;
    let builder = ObjectBuilder::new(isa.clone(), "mool", default_libcall_names());
    let mut object = ObjectModule::new(builder.map_err(Error::new)?);
    let symbols = Symbols::declare(module, options, &mut object)?;
    let cells = Cells::new(&module.data)?;
    let unit = Unit { module, symbols: &symbols, cells: &cells, options, isa: &*isa };

    let support = (0..symbols.wrappers.len()).map(Job::Wrapper).chain([Job::Main]);
    let jobs: Vec<Job> = module.functions.keys().map(Job::Function).chain(support).collect();
    let workers = || Worker { context: Context::new(), builder: FunctionBuilderContext::new() };
    if format != Format::Object {
        let texts =
            jobs.par_iter().map_init(workers, |worker, &job| worker.list(&unit, job, format));
        return Ok(texts.collect::<Result<Vec<String>, Error>>()?.join("\n").into_bytes());
    }
    let compiled = jobs.par_iter().map_init(workers, |worker, &job| worker.compile(&unit, job));
    let compiled: Vec<Compiled> = compiled.collect::<Result<_, _>>()?;

    for Compiled { id, alignment, code, relocations, .. } in &compiled {
        object.define_function_bytes(*id, *alignment, code, relocations).map_err(Error::new)?;
    }
    tables::define(&unit, &compiled, &mut object)?;
    let mut product = object.finish();
    let described = compiled.iter().map(|function| Described {
        symbol: product.function_symbol(function.id),
        name: function.name,
        site: function.site,
        map: &function.map,
    });
    let described: Vec<Described> = described.collect();
    debug::add_unwind_tables(&mut product.object, &*isa, &described);
    if options.line_info {
        debug::add_line_tables(&mut product.object, &module.data.files, &described);
    }
    product.emit().map_err(Error::new)
}

pub struct Compiled<'a> {
    pub id: FuncId,
    pub name: &'a str,
    pub site: Site,
    pub code: Vec<u8>,
    pub map: CodeMap,
    alignment: u64,
    relocations: Vec<ModuleReloc>,
}

#[derive(Clone, Copy)]
enum Job {
    Function(ir::FuncId),
    Wrapper(usize),
    Main,
}

impl Job {
    fn identity<'a>(self, unit: &Unit<'a>) -> (FuncId, &'a str, Site) {
        match self {
            Job::Function(id) => {
                let function = &unit.module.functions[id];
                (unit.symbols.function(id), &function.name, function.site)
            }
            Job::Wrapper(position) => {
                let wrapper = &unit.symbols.wrappers[position];
                (wrapper.id, &wrapper.name, Site::NONE)
            }
            Job::Main => (unit.symbols.main, "main", Site::NONE),
        }
    }
}

/// Buffers that one thread reuses.
struct Worker {
    context: Context,
    builder: FunctionBuilderContext,
}

impl Worker {
    fn compile<'a>(&mut self, unit: &Unit<'a>, job: Job) -> Result<Compiled<'a>, Error> {
        let (id, name, site) = job.identity(unit);
        let sites = self.translate(unit, job);
        self.run_cranelift(unit.isa, name)?;
        let code = self.context.compiled_code().expect("was just compiled");
        let site_of = |location: SourceLoc| sites[location.bits() as usize];
        let wants_sites = unit.options.line_info || unit.options.debug;
        let relocation = |each| ModuleReloc::from_mach_reloc(each, &self.context.func, id);
        let least_alignment = if unit.options.debug { 1 } else { OPTIMISED_ALIGNMENT };
        Ok(Compiled {
            id,
            name,
            site,
            code: code.code_buffer().to_vec(),
            map: CodeMap::new(code, unit.isa, wants_sites.then_some(&site_of)),
            alignment: least_alignment.max(code.buffer.alignment.into()),
            relocations: code.buffer.relocs().iter().map(relocation).collect(),
        })
    }

    fn list(&mut self, unit: &Unit, job: Job, format: Format) -> Result<String, Error> {
        let (id, name, _) = job.identity(unit);
        self.translate(unit, job);
        self.context.func.name = clif::UserFuncName::user(0, id.as_u32());
        if format == Format::Clif {
            return Ok(format!("; {name}\n{}", self.context.func.display()));
        }
        self.context.set_disasm(true);
        self.run_cranelift(unit.isa, name)?;
        let listing = self.context.take_compiled_code().and_then(|code| code.vcode);
        Ok(format!("{name}:\n{}", listing.unwrap_or_default()))
    }

    /// Gives the site that each source location stands for.
    fn translate(&mut self, unit: &Unit, job: Job) -> Vec<Site> {
        self.context.clear();
        let translator = Translator::new(unit, &mut self.context.func, &mut self.builder);
        match job {
            Job::Function(id) => translator.function(&unit.module.functions[id]),
            Job::Wrapper(position) => translator.wrapper(unit.symbols.wrappers[position].symbol),
            Job::Main => translator.main(),
        }
    }

    fn run_cranelift(&mut self, isa: &dyn TargetIsa, name: &str) -> Result<(), Error> {
        match self.context.compile(isa, &mut ControlPlane::default()) {
            Ok(_) => Ok(()),
            Err(fault) => Err(Error(format!("cannot compile `{name}`: {:?}", fault.inner))),
        }
    }
}
