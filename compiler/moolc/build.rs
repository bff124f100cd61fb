//! Builds the runtime as a static library for each target at hand, for moolc to embed.
//!
//! moolc's own target is always among them. Another is if the Rust compiler has its standard
//! library; `MOOLC_CROSS_RUSTC` may name a second compiler to use for it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const TARGETS: [&str; 2] = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"];

fn main() {
    let out = PathBuf::from(variable("OUT_DIR"));
    let workspace = Path::new(&variable("CARGO_MANIFEST_DIR")).join("../..");
    println!("cargo::rerun-if-changed=../../runtime");
    println!("cargo::rerun-if-env-changed=MOOLC_CROSS_RUSTC");

    let own = variable("RUSTC");
    let cross = env::var_os("MOOLC_CROSS_RUSTC").filter(|path| !path.is_empty());
    let mut table = String::new();
    for target in TARGETS {
        let mut compilers = [&own].into_iter().chain(&cross);
        if let Some(rustc) = compilers.find(|rustc| has_target(rustc, target)) {
            let library = build_runtime(&workspace, rustc, target, &out);
            let library = without_debug_info(&library, &own).unwrap_or(library);
            table += &format!("({target:?}, include_bytes!({library:?})),");
        }
    }
    fs::write(out.join("runtimes.rs"), format!("&[{table}]")).expect("OUT_DIR is writable");
}

fn variable(name: &str) -> OsString {
    env::var_os(name).unwrap_or_else(|| panic!("cargo sets {name}"))
}

fn library_folder(rustc: &OsString, target: &str) -> PathBuf {
    let answer =
        Command::new(rustc).args(["--print", "target-libdir", "--target", target]).output();
    let answer = answer.unwrap_or_else(|error| panic!("cannot run {rustc:?}: {error}"));
    PathBuf::from(String::from_utf8_lossy(&answer.stdout).trim_end())
}

fn has_target(rustc: &OsString, target: &str) -> bool {
    let folder = library_folder(rustc, target);
    // rustup lists its targets here, so adding one builds moolc again.
    let components = folder.ancestors().nth(2).map(|rustlib| rustlib.join("components"));
    if let Some(components) = components.filter(|it| it.exists()) {
        println!("cargo::rerun-if-changed={}", components.display());
    }
    folder.is_dir()
}

fn build_runtime(workspace: &Path, rustc: &OsString, target: &str, out: &Path) -> PathBuf {
    let status = Command::new(variable("CARGO"))
        .current_dir(workspace)
        .args(["rustc", "--quiet", "--package", "mool-runtime", "--crate-type", "staticlib"])
        .args(["--features", "standalone", "--profile", "runtime", "--target", target])
        .arg("--target-dir")
        .arg(out.join("runtime"))
        .env("CARGO_BUILD_BUILD_DIR", out.join("runtime"))
        .env("RUSTC", rustc)
        // Call chains follow frame pointers. The flags for moolc itself stay out: with
        // `target-cpu=native`, they would tie every Mool program to this machine.
        .env("CARGO_ENCODED_RUSTFLAGS", "-Cforce-frame-pointers=yes")
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .env_remove("RUSTC_WRAPPER")
        .status()
        .expect("cargo runs");
    assert!(status.success(), "the runtime does not build for {target}");
    out.join("runtime").join(target).join("runtime/libmool_runtime.a")
}

/// Rust's own libraries bring source lines, which would slow each link and lead gdb into them.
fn without_debug_info(library: &Path, rustc: &OsString) -> Option<PathBuf> {
    let stripped = library.with_extension("stripped.a");
    let bundled = library_folder(rustc, &variable("HOST").to_string_lossy()).with_file_name("bin");
    let works = |tool: &PathBuf| {
        let ran = Command::new(tool).arg("--strip-debug").args([library, &stripped]).output();
        ran.is_ok_and(|ran| ran.status.success())
    };
    [bundled.join("rust-objcopy"), "objcopy".into()].iter().any(works).then_some(stripped)
}
