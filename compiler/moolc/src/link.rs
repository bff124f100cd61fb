//! Joins an object file and the embedded runtime into a program, by way of the C compiler.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::path::{self, Path};
use std::process::{Command, Stdio};
use std::{env, io};

use moolc_codegen::Target;

use crate::failure::{Failure, cause};
use crate::interrupt::Deferral;

/// The runtime's static library for each triple that the build script could compile it for.
const RUNTIMES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/runtimes.rs"));

pub struct Linker {
    target: Target,
    is_static: bool,
}

impl Linker {
    pub fn new(target: Target, is_static: bool) -> Linker {
        Linker { target, is_static }
    }

    /// The bytes of the program. Nothing is left on the disk.
    pub fn link(&self, object: &[u8]) -> Result<Vec<u8>, Failure> {
        let runtime = self.runtime()?;
        let deferral = Deferral::begin();
        // Absolute, so that no path in it can look like a flag.
        let temp = path::absolute(env::temp_dir()).unwrap_or_else(|_| "/tmp".into());
        let no_room = |error: io::Error| {
            let (temp, cause) = (temp.display(), cause(&error));
            Failure::Failed(format!("cannot write temporary files in `{temp}` (TMPDIR): {cause}"))
        };
        let scratch =
            tempfile::Builder::new().prefix("moolc-").tempdir_in(&temp).map_err(no_room)?;
        let [object_path, runtime_path, program_path, log_path] =
            ["program.o", "libmool_runtime.a", "program", "log"].map(|it| scratch.path().join(it));
        fs::write(&object_path, object).map_err(no_room)?;
        fs::write(&runtime_path, runtime).map_err(no_room)?;
        let log = File::create(&log_path).map_err(no_room)?;

        let mut cc = self.c_compiler();
        let name = cc.get_program().to_string_lossy().into_owned();
        cc.args([&object_path, &runtime_path]).arg("-o").arg(&program_path).args(self.flags());
        cc.env("TMPDIR", scratch.path());
        cc.stdin(Stdio::null()).stdout(log.try_clone().map_err(no_room)?).stderr(log);
        let status = deferral.run(&mut cc).map_err(|error| self.cannot_run(&name, &error))?;
        if !status.success() {
            let said = fs::read(&log_path).unwrap_or_default();
            return Err(self.link_failed(&name, status, &String::from_utf8_lossy(&said)));
        }
        fs::read(&program_path)
            .map_err(|_| Failure::Failed(format!("`{name}` wrote no program; is it a C compiler?")))
    }

    fn flags(&self) -> [&str; 6] {
        [
            if self.is_static { "-static-pie" } else { "-pie" },
            "-pthread",
            "-Wl,--gc-sections,--as-needed",
            "-Wl,--eh-frame-hdr,--build-id",
            "-Wl,-z,noexecstack",
            "-Wl,-z,relro,-z,now",
        ]
    }

    fn runtime(&self) -> Result<&'static [u8], Failure> {
        let triple = self.target.triple();
        let found = RUNTIMES.iter().find(|(name, _)| *name == triple);
        found.map(|(_, library)| *library).ok_or_else(|| {
            Failure::Failed(format!(
                "this moolc was built without the runtime for {triple}\n  \
                 help: run `rustup target add {triple}`, then build or install moolc again \
                 (docs/install.md has a way without rustup)\n  \
                 help: linking also needs a cross compiler (on Debian: {})\n  \
                 help: `--emit obj` needs neither",
                self.debian_packages()
            ))
        })
    }

    /// `CC`, which may hold arguments too, or else the usual name for the target's compiler.
    fn c_compiler(&self) -> Command {
        let chosen = env::var_os("CC").filter(|cc| !cc.as_bytes().trim_ascii().is_empty());
        let cc = chosen.unwrap_or_else(|| self.default_compiler());
        if Path::new(&cc).is_file() {
            return Command::new(cc);
        }
        let words = cc.as_bytes().split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let mut words = words.map(OsStr::from_bytes);
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words);
        command
    }

    fn default_compiler(&self) -> OsString {
        match self.is_cross() {
            true => format!("{}-linux-gnu-gcc", self.architecture()).into(),
            false => "cc".into(),
        }
    }

    fn cannot_run(&self, name: &str, error: &io::Error) -> Failure {
        Failure::Failed(format!(
            "cannot run `{name}`, the C compiler that links the program: {}\n  \
             help: install one (on Debian: {}), or name it in CC",
            cause(error),
            self.debian_packages()
        ))
    }

    fn link_failed(&self, name: &str, status: std::process::ExitStatus, said: &str) -> Failure {
        let mut text = format!("linking with `{name}` failed ({status})");
        for line in said.lines().take(20) {
            text += &format!("\n  {line}");
        }
        if self.is_cross() {
            text += &format!("\n  help: it must be a C compiler for {}", self.target.triple());
        }
        if said.contains("cannot find") {
            let packages = self.debian_packages();
            text += &format!("\n  help: install the C library's files (on Debian: {packages})");
        }
        Failure::Failed(text)
    }

    fn debian_packages(&self) -> &'static str {
        match self.target {
            _ if !self.is_cross() => "gcc libc6-dev",
            Target::Aarch64 => "gcc-aarch64-linux-gnu libc6-dev-arm64-cross",
            Target::X86_64 => "gcc-x86-64-linux-gnu libc6-dev-amd64-cross",
        }
    }

    fn architecture(&self) -> &str {
        self.target.triple().split('-').next().unwrap_or_default()
    }

    fn is_cross(&self) -> bool {
        Some(self.target) != Target::host()
    }
}

/// The targets that this moolc can link programs for.
pub fn linkable_triples() -> Vec<&'static str> {
    RUNTIMES.iter().map(|(triple, _)| *triple).collect()
}
