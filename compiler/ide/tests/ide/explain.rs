//! Each explanation's wrong program gets exactly its code, and its twin gets nothing.

use moolc_check::check_text;
use moolc_ide::explain::explanation;
use moolc_syntax::{Code, FileId, decode, render};

use crate::blocks;

/// Each diagnostic in its short form.
fn diagnose(program: &str) -> Vec<String> {
    let bytes = program.split("\\xE3").map(str::as_bytes).collect::<Vec<_>>().join(&0xE3);
    let (file, fault) = decode("main.mool", &bytes);
    let analysis = check_text(&file.text);
    let found = fault.map_or(analysis.diagnostics, |fault| vec![fault]);
    found.iter().map(|diagnostic| render::short(diagnostic, &analysis.sources)).collect()
}

#[test]
fn every_code_has_a_wrong_program_and_a_mended_one() {
    let mut faults = Vec::new();
    for &code in Code::ALL {
        let [wrong, mended] = blocks(explanation(code))[..] else { panic!("{code:?}") };
        let note = format!(": {}", code.name());
        let (line, text) = (1..).zip(wrong.lines()).find(|it| it.1.ends_with(&note)).unwrap();
        let place =
            if text.starts_with("//") { String::new() } else { format!("main.mool:{line}:") };
        match &diagnose(wrong)[..] {
            [only] if only.starts_with(&place) && only.contains(&format!("[{}]", code.name())) => {}
            other => faults.push(format!("wrong {code:?}: {other:?}")),
        }
        faults.extend(diagnose(mended).iter().map(|found| format!("mended {code:?}: {found}")));
        let formatted = moolc_ide::format(FileId(0), mended).unwrap();
        faults.extend((formatted != mended).then(|| format!("to format {code:?}:\n{formatted}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
