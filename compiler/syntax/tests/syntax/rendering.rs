//! The three forms of a diagnostic.

use moolc_syntax::{Code, Diagnostic, FileId, SourceFile, Sources, Span, render};

use crate::show;

fn find(file: u32, text: &str, word: &str) -> Span {
    let start = text.find(word).unwrap() as u32;
    Span { file: FileId(file), start, end: start + word.len() as u32 }
}

fn in_two_files() -> (Diagnostic, Sources) {
    let client =
        "class Main {\n\tunit main() {\n\t\tvar 票 = make();\n\t\tprintln(\"é😀\" + 票.use());\n";
    let class =
        format!("class Ticket {{\n  usage end;{}  unit use() {{\n  }}\n}}", "\n".repeat(200));
    let error = Diagnostic::new(Code::UnavailableMethod, find(1, client, "use"), "no \"use\" here")
        .label("the call")
        .related(find(0, &class, "unit use() {\n  }"), "the method")
        .related(find(1, client, "票"), "the object")
        .related(find(0, &class, "end"), "the state")
        .help("call it sooner");
    let mut sources = Sources::default();
    sources.add(SourceFile::new("ticket.mool", class));
    sources.add(SourceFile::new("my main.mool", client));
    (error, sources)
}

#[test]
fn carets_line_up_under_tabs_and_wide_characters_in_several_files() {
    let (error, sources) = in_two_files();
    insta::assert_snapshot!(render::human(&error, &sources, false));
    assert!(render::human(&error, &sources, true).contains('\u{1B}'));
}

#[test]
fn short_and_json_count_columns_in_characters() {
    let (error, sources) = in_two_files();
    let short = "my main.mool:4:20: error[unavailable-method]: no \"use\" here\n";
    assert_eq!(render::short(&error, &sources), short);
    insta::assert_snapshot!(render::json(&error, &sources));
}

#[test]
fn a_long_line_is_shown_around_its_labels() {
    let shown = [50, 100_000].map(|terms| {
        let text = format!("{0}here + {0}there", "é + ".repeat(terms / 2));
        let error = Diagnostic::new(Code::Syntax, find(0, &text, "here"), "long");
        show(&text, &[error.label("first").related(find(0, &text, "there"), "second")])
    });
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn any_span_can_be_shown() {
    for text in ["", "\n", "é\u{1B}[0m\n\n票"] {
        for end in 0..text.len() as u32 + 2 {
            for start in 0..=end {
                let error =
                    Diagnostic::new(Code::Syntax, Span { file: FileId(0), start, end }, "x");
                let shown = show(text, &[error]);
                assert!(shown.contains("main.mool") && !shown.contains('\u{1B}'), "{shown}");
            }
        }
    }
}
