//! A snapshot of each diagnostic, beside the source that gets it.

use moolc_check::Rule;
use moolc_syntax::Code;

use crate::{analyse, rendered};

const PROGRAMS: &str = include_str!("messages.mool");

fn programs() -> impl Iterator<Item = (&'static str, &'static str)> {
    PROGRAMS.split("// === ").skip(1).filter_map(|section| section.split_once('\n'))
}

#[test]
fn each_message_reads_as_its_snapshot() {
    let sections = programs().map(|(name, text)| {
        format!("=== {name}\n{}\n\n{}", text.trim_end(), rendered(&analyse(text)))
    });
    let missing_main = rendered(&moolc_check::check_text("class Start { }"));
    insta::assert_snapshot!(sections.collect::<String>() + "=== no Main\n" + &missing_main);
}

#[test]
fn the_snapshots_cover_every_rule_and_code() {
    let analyses: Vec<_> = programs().map(|(_, text)| analyse(text)).collect();
    for rule in Rule::ALL {
        assert!(analyses.iter().any(|it| it.broken_rules.contains(rule)), "{rule:?}");
    }
    // The syntax crate has the snapshots of `encoding`.
    for code in Code::ALL.iter().filter(|code| ![Code::Encoding, Code::MissingMain].contains(code))
    {
        let mut all = analyses.iter().flat_map(|it| &it.diagnostics);
        assert!(all.any(|it| it.code == *code && it.help.is_some()), "{code:?}");
    }
}
