//! The standard library of Mool, as source text that the compiler carries.

pub struct Module {
    /// As an import names it.
    pub name: &'static str,
    /// As diagnostics and run-time errors show it.
    pub path: &'static str,
    pub text: &'static str,
}

pub const MODULES: &[Module] = &[
    Module { name: "std.io", path: "std/io.mool", text: include_str!("../io.mool") },
    Module { name: "std.os", path: "std/os.mool", text: include_str!("../os.mool") },
    Module { name: "std.text", path: "std/text.mool", text: include_str!("../text.mool") },
    Module { name: "std.thread", path: "std/thread.mool", text: include_str!("../thread.mool") },
];

/// The module that exports `class`, so that an error can name the missing import.
pub fn module_declaring(class: &str) -> Option<&'static str> {
    let declares = |line: &str| {
        let rest = line.strip_prefix("class ").and_then(|rest| rest.strip_prefix(class));
        rest.is_some_and(|rest| rest.starts_with([' ', '<']))
    };
    let found = MODULES.iter().find(|module| module.text.lines().any(declares));
    found.filter(|_| !class.starts_with('_')).map(|module| module.name)
}
