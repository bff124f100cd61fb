//! What the docs copy from the product is what the product says today.

use std::fs;

use crate::support::{Project, entries, repository};

const IMPORTS: &str = "import std.io; import std.os; import std.text; import std.thread;";

fn page(path: &str) -> String {
    fs::read_to_string(repository(path)).unwrap()
}

fn first_block<'a>(page: &'a str, language: &str) -> &'a str {
    page.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0
}

#[test]
fn the_readme_shows_the_real_error() {
    let readme = page("README.md");
    let program = first_block(&readme, "mool").replace(" // error: unavailable-method", "");
    let shown = Project::of(&program).moolc(&["check"]).fails(1, &[]).stderr;
    assert_eq!(shown.trim(), first_block(&readme, "text").trim());
}

#[test]
fn the_diagrams_are_current() {
    let (project, diagrams) = (Project::of(IMPORTS), entries(&repository("docs/diagrams")));
    assert!(!diagrams.is_empty());
    for path in diagrams {
        let class = path.file_stem().unwrap().to_str().unwrap();
        let drawn = project.moolc(&["graph", "--class", class, "--format", "svg"]).ok();
        assert!(
            drawn == fs::read_to_string(&path).unwrap(),
            "draw {class} again with `moolc graph`"
        );
    }
}

#[test]
fn the_library_page_has_each_public_method() {
    let (page, program) = (page("docs/std.md"), moolc_check::check_text(IMPORTS).program);
    let public = program.classes.values().filter(|class| !class.name.starts_with('_'));
    let mut documented = 0;
    for class in public {
        let section = page.split_once(&format!("### {}\n", class.name)).expect(&class.name).1;
        let section = section.split("\n##").next().unwrap();
        let offered =
            |&method: &_| program.states.values().any(|state| state.after(method).is_some());
        for &method in
            class.methods.iter().filter(|it| offered(it) || program.methods[**it].is_static)
        {
            let signature = moolc_check::describe::signature(&program, method);
            let wanted = match signature.split_once('(') {
                Some((_, params)) if class.constructor == Some(method) => format!("({params}`"),
                _ => format!("`{signature}`"),
            };
            // A constructor that takes a hidden class is for the library alone.
            assert!(wanted.contains("(_") || section.contains(&wanted), "{}: {wanted}", class.name);
            documented += 1;
        }
    }
    assert!(documented > 30);
}

#[test]
fn each_link_leads_to_a_file() {
    let pages = entries(&repository("docs")).into_iter().chain([repository("README.md")]);
    for path in pages.filter(|path| path.is_file() && path.extension().unwrap() == "md") {
        for link in fs::read_to_string(&path).unwrap().split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            let found = target.contains("://") || path.parent().unwrap().join(target).exists();
            assert!(found, "{}: {target}", path.display());
        }
    }
}
