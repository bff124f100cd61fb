//! From a checked program to machine code: the second half of every command that builds.

use moolc_check::Analysis;
use moolc_codegen::{Cpu, Format, Options, Target};
use moolc_hir::MethodId;

use crate::crash;
use crate::failure::Failure;
use crate::link::Linker;

#[derive(clap::Args)]
pub struct CodeArgs {
    /// Do not optimise; add source lines and call chains; allocate with malloc, for valgrind
    #[arg(long)]
    pub debug: bool,

    /// Optimise all the same, so that tests can check the heap of optimised code
    #[arg(long, hide = true, requires = "debug")]
    pub optimise: bool,

    /// Add source lines to an optimised build, for gdb and perf
    #[arg(short = 'g')]
    pub lines: bool,

    /// The processors that the program must run on
    #[arg(long, value_enum, default_value_t)]
    pub cpu: CpuChoice,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum CpuChoice {
    /// Any of the target's architecture
    #[default]
    #[value(alias = "generic")]
    Baseline,
    /// This one, with all its features
    Native,
}

/// What a build produces.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Emit {
    /// A program
    Exe,
    /// Mool's intermediate representation
    Ir,
    /// Cranelift's intermediate representation
    Clif,
    /// Assembly, to read
    Asm,
    /// An object file, without the runtime
    Obj,
}

/// One way to compile, found to be possible before any work is done.
pub struct Backend {
    options: Options,
    optimise: bool,
    emit: Emit,
    linker: Option<Linker>,
}

impl Backend {
    /// For a program to run here.
    pub fn for_host(code: &CodeArgs) -> Result<Backend, Failure> {
        Backend::new(code, None, Emit::Exe, false)
    }

    pub fn new(
        code: &CodeArgs,
        target: Option<Target>,
        emit: Emit,
        is_static: bool,
    ) -> Result<Backend, Failure> {
        let target = target.or(Target::host()).ok_or_else(|| {
            Failure::WrongCall(format!("moolc cannot compile for this machine; {}", supported()))
        })?;
        let cpu = match code.cpu {
            CpuChoice::Baseline => Cpu::Baseline,
            CpuChoice::Native if Some(target) == Target::host() => Cpu::Native,
            CpuChoice::Native => {
                return Err(Failure::WrongCall(format!(
                    "`--cpu native` means this machine's processor, which does not run {}",
                    target.triple()
                )));
            }
        };
        let options =
            Options { target, cpu, debug: code.debug, line_info: code.debug || code.lines };
        let linker = (emit == Emit::Exe).then(|| Linker::new(target, is_static));
        Ok(Backend { options, optimise: !code.debug || code.optimise, emit, linker })
    }

    /// The bytes of the product. With several `entries`, the program picks one as it starts.
    pub fn compile(&self, analysis: &Analysis, entries: &[MethodId]) -> Result<Vec<u8>, Failure> {
        let Analysis { program, facts, sources, .. } = analysis;
        crash::stage("lowering and optimising");
        let module = moolc_ir::build(program, facts, sources, entries, self.optimise);

        crash::stage("generating machine code");
        let format = match self.emit {
            Emit::Ir => return Ok(module.to_string().into_bytes()),
            Emit::Clif => Format::Clif,
            Emit::Asm => Format::Asm,
            Emit::Obj | Emit::Exe => Format::Object,
        };
        let code = moolc_codegen::emit(&module, &self.options, format)
            .map_err(|error| Failure::Failed(error.to_string()))?;
        // The process is about to end, which frees it faster.
        std::mem::forget(module);

        crash::stage("linking");
        match &self.linker {
            Some(linker) => linker.link(&code),
            None => Ok(code),
        }
    }
}

/// The method that runs `new Main().main()`.
pub fn main_entry(analysis: &Analysis) -> MethodId {
    analysis.program.entry.expect("the checker was asked for a Main, and accepted the program")
}

pub fn parse_target(triple: &str) -> Result<Target, String> {
    Target::parse(triple).ok_or_else(supported)
}

fn supported() -> String {
    let triples: Vec<&str> = Target::ALL.iter().map(|target| target.triple()).collect();
    format!("the supported targets are {}", triples.join(" and "))
}
