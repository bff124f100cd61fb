//! Each `mool` block in the README and docs/ is a whole program that does what its comments say.

use std::fs;
use std::path::Path;

use crate::support::{Case, Mode, assert_all_pass, entries, repository};

#[test]
fn every_program_in_the_docs_does_what_it_says() {
    let pages = entries(&repository("docs")).into_iter().chain([repository("README.md")]);
    let pages = pages.filter(|path| path.extension().is_some_and(|it| it == "md"));
    let cases: Vec<Case> = pages.flat_map(|page| programs(&page)).collect();
    assert_all_pass(&cases, Mode::OPTIMISED);
}

fn programs(page: &Path) -> Vec<Case> {
    let text = fs::read_to_string(page).unwrap();
    let mut lines = (1..).zip(text.lines());
    let mut cases = Vec::new();
    while let Some((number, _)) = lines.find(|(_, line)| line.trim() == "```mool") {
        let block = lines.by_ref().take_while(|(_, line)| line.trim() != "```");
        let program: String = block.flat_map(|(_, line)| [line, "\n"]).collect();
        let mut case = Case::from_text(format!("{}:{number}", page.display()), &program);
        case.check_only = !program.contains("class Main");
        cases.push(case);
    }
    cases
}
