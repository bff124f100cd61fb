//! What a compiled program does at its limits, with its streams and files, and under contention.

mod exhaustion;
mod files;
mod memory;
mod streams;
mod stress;

use crate::support::Project;

/// A project that holds `./main`, built from this text.
fn built(text: &str, flags: &str) -> Project {
    let project = Project::of(text);
    project.shell(&format!("moolc build main.mool -o main {flags}")).ok();
    project
}

/// Likewise from the body of `main`, which may use the whole standard library.
fn built_from_body(body: &str, flags: &str) -> Project {
    let imports = "import std.io; import std.os; import std.thread;";
    built(&format!("{imports}\nclass Main {{ unit main() {{\n{body}\n}} }}"), flags)
}
