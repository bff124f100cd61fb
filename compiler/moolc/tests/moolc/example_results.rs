//! What each example prints.

use crate::support::{Project, repository};

/// A folder with `files`, and the example built in it under its own name.
fn built(example: &str, files: &[(&str, &str)]) -> Project {
    let (project, source) = (Project::new(files), repository("examples").join(example));
    project.moolc(&["build", source.to_str().unwrap(), "-o", example]).ok();
    project
}

#[test]
fn those_that_take_no_input_print_the_same_under_any_schedule() {
    for (example, output) in [
        (
            "auction",
            "psp sold for 135 to Bob\nguitar unsold at 250\nteapot unsold at 40\nguitar sold for 210 to Ada\n",
        ),
        ("file", "1: open first\n2: read while there is more\n3: then close\n"),
        (
            "petition",
            "For a better library\n  - buy more poetry\n  - open on Sundays\n850 signatures\n",
        ),
        ("pool", "closed the pool, with 540 statements committed\n"),
        ("bank", "the bank opens with 10000\nafter 20000 attempted transfers it holds 10000\n"),
    ] {
        assert_eq!(built(example, &[]).shell(&format!("./{example}")).ok(), output);
    }
}

#[test]
fn wordcount_adds_up_files_and_names_those_that_it_cannot_read() {
    let files =
        [("a", "\u{feff}The cat, the hat.\r\nLeilão"), ("b", "the END\n"), ("c", "leilão\n")];
    let project = built("wordcount", &files);
    let all = "8 words, 5 different\n       3 the\n       2 leilão\n       1 cat\n       1 end\n       1 hat\n";
    assert_eq!(project.shell("./wordcount a b c").ok(), all);
    assert_eq!(project.shell("./wordcount a - c < b").ok(), all);
    assert_eq!(project.shell("./wordcount a b gone c").fails(1, &["gone"]).stdout, all);
}

#[test]
fn json_prints_a_document_and_places_an_error() {
    let project =
        built("json", &[("good", r#"{"a": [1, -2.5e+3, {}, []], "\ud83d\ude00\u0001": null}"#)]);
    let shown =
        "{\n  \"a\": [\n    1,\n    -2.5e+3,\n    {},\n    []\n  ],\n  \"😀\\u0001\": null\n}\n";
    assert_eq!(project.shell("./json good").ok(), shown);
    for (text, error) in [
        ("[1,]", "bad:1:4: expected a value"),
        ("{\"a\": 1\n \"b\": 2}", "bad:2:2: expected `,` or `}`"),
        ("01", "bad:1:2: expected the end"),
        ("\"\\ud800\"", "expected a valid escape"),
        ("\"open", "expected a closing quote"),
        (&"[".repeat(1000), "expected less nesting"),
    ] {
        project.write("bad", text);
        project.shell("./json bad").fails(1, &[error]);
    }
}
