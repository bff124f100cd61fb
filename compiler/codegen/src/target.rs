//! The machines that moolc compiles for, and Cranelift's settings for them.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{Aarch64Architecture, Architecture, Environment, OperatingSystem, Triple};

use crate::{Error, Options};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    X86_64,
    Aarch64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpu {
    /// Any processor of the architecture.
    Baseline,
    /// The one that moolc runs on.
    Native,
}

impl Target {
    pub const ALL: [Target; 2] = [Target::X86_64, Target::Aarch64];

    pub fn host() -> Option<Target> {
        Target::of(&Triple::host())
    }

    /// Also takes the forms with no vendor, such as `aarch64-linux-gnu`.
    pub fn parse(triple: &str) -> Option<Target> {
        Target::of(&triple.parse().ok()?)
    }

    pub fn triple(self) -> &'static str {
        match self {
            Target::X86_64 => "x86_64-unknown-linux-gnu",
            Target::Aarch64 => "aarch64-unknown-linux-gnu",
        }
    }

    fn of(triple: &Triple) -> Option<Target> {
        if (triple.operating_system, triple.environment)
            != (OperatingSystem::Linux, Environment::Gnu)
        {
            return None;
        }
        match triple.architecture {
            Architecture::X86_64 => Some(Target::X86_64),
            Architecture::Aarch64(Aarch64Architecture::Aarch64) => Some(Target::Aarch64),
            _ => None,
        }
    }
}

pub fn isa(options: &Options) -> Result<OwnedTargetIsa, Error> {
    let mut isa = isa::lookup_by_name(options.target.triple()).map_err(Error::new)?;
    if options.cpu == Cpu::Native {
        if Target::host() != Some(options.target) {
            return Err(Error::new("the native CPU is not of the target's architecture"));
        }
        cranelift_native::infer_native_flags(&mut isa).map_err(Error::new)?;
    }
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", if options.debug { "none" } else { "speed" }),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("is_pic", "true"),
        ("enable_pinned_reg", "true"),
        ("enable_multi_ret_implicit_sret", "true"),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "true"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
    ] {
        flags.set(name, value).map_err(Error::new)?;
    }
    isa.finish(settings::Flags::new(flags)).map_err(Error::new)
}
