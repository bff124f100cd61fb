//! Keeps the table of rules in docs/semantics.md true.

use std::fs;
use std::path::Path;

const PAPER: &str = "R-Context R-Spawn R-LinField R-UnField R-Seq R-Assign R-New R-SelfCall R-Call \
    R-SCall R-InSync R-IfTrue R-IfFalse R-While T-Program T-Class T-Branch T-Variant T-UsageVar \
    T-Rec T-LinVar T-UnVar T-LinField T-UnField T-Seq T-Assign T-New T-Spawn T-Call T-IfV T-WhileV \
    T-If T-While T-InjL T-InjR T-Sub T-SubEnv";

#[test]
fn each_rule_of_the_paper_has_its_code_and_its_test() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let page = fs::read_to_string(docs.join("semantics.md")).unwrap();
    let mut rules = Vec::new();
    for row in page.lines().filter(|line| line.starts_with("| R-") || line.starts_with("| T-")) {
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        rules.push(cells[1]);
        for (link, keyword) in [(cells[2], "fn"), (cells[3], "#[test]\nfn")] {
            let (name, path) = link.trim_matches(['[', '`', ')']).split_once("`](").unwrap();
            let source = fs::read_to_string(docs.join(path)).expect(row);
            assert!(source.contains(&format!("{keyword} {name}(")), "no `{name}` in {path}");
        }
    }
    assert_eq!(rules, PAPER.split_whitespace().collect::<Vec<_>>());
}
