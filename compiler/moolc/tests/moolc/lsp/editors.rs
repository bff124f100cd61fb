//! The server in a real client, and the VS Code package.

use std::fs;

use super::{FILE, in_main};
use crate::support::{Project, finish, repository};

#[test]
#[ignore = "needs neovim"]
fn neovim_works_with_the_lines_in_the_docs() {
    let docs = fs::read_to_string(repository("docs/tools.md")).unwrap();
    let setup = docs.split("```lua\n").nth(1).unwrap().split("```").next().unwrap();
    let main = in_main("f.close();");
    let project = Project::new(&[("init.lua", setup), ("file.mool", FILE), ("main.mool", &main)]);
    let mut nvim = project.command("nvim");
    nvim.env("XDG_CACHE_HOME", project.temp()).env("XDG_DATA_HOME", project.temp());
    nvim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "--cmd"]);
    nvim.arg(format!("set runtimepath+={}", repository("editors/neovim").display()));
    let script = repository("editors/neovim/test.lua");
    assert_eq!(finish(nvim.args(["main.mool", "-S"]).arg(script)).ok(), "passed\n");
}

#[test]
#[ignore = "needs npm"]
fn the_vscode_extension_highlights_and_packages() {
    let project = Project::new(&[]);
    finish(project.command("cp").arg("-R").arg(repository("editors/vscode/.")).arg(".")).ok();
    project.shell("npm install && npm test && npm run package").ok();
    let package = project.read("mool.vsix");
    for part in ["extension/extension.js", "mool.tmLanguage.json", "vscode-languageclient/node.js"]
    {
        assert!(package.windows(part.len()).any(|it| it == part.as_bytes()), "{part}");
    }
}
