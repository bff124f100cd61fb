//! Completion and signature help, in half-written code.

use serde_json::Value;

use super::client::Client;
use super::{FILE, editing, in_main};

fn labels(client: &mut Client) -> Vec<String> {
    let items = client.ask("completion");
    items
        .as_array()
        .unwrap()
        .iter()
        .map(|item| item["label"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn after_a_dot_only_what_the_state_offers() {
    let mut client = editing("");
    let cases = [
        ("f.$0", "open"),
        ("f.op$0", "open"),
        ("f.$0open(); f.close();", "open"),
        ("f.open(); f.$0", "hasLine close"),
        ("f.open(); (f).$0", "hasLine close"),
        ("f.open(); f.$0\n f.close();", "hasLine close"),
        ("f.open(); f.$0\n int n = 1;", "hasLine close"),
        ("int n; f.open(); f.$0\n n = 1;", "hasLine close"),
        ("f.open(); if (f.$0) {}", "hasLine close"),
        ("f.open(); if (f.$0", "hasLine close"),
        ("f.open(); while (f.hasLine()) { f.$0 }", "line close"),
        ("f.open(); while (f.hasLine()) println(\"\" + f.$0); f.close();", "line close"),
        ("f.open(); while (f.hasLine()) f.line(); f.$0", "close"),
        ("f.open(); if (f.hasLine()) {} f.$0", "close"),
        ("f.open(); spawn { f.$0 }", "hasLine close"),
        ("f.open(); f.close(); f.$0", ""),
        ("File g = f; f.$0", ""),
        ("new File(\"\", 1).$0", "open"),
        ("return; f.$0", "open hasLine line close"),
        ("File.$0", "limit"),
        ("this.$0", "main"),
        ("// f.$0", ""),
        ("println(\"f.$0\");", ""),
    ];
    for (body, expected) in cases {
        client.open("main.mool", &in_main(body));
        assert_eq!(labels(&mut client).join(" "), expected, "{body}");
    }
}

#[test]
fn fields_and_parameters_have_states_too() {
    let mut client = editing("");
    let class =
        "class C { usage lin a; lin b; end; File f; unit a() { f = new File(\"\", 1); f.open(); }";
    client.open("main.mool", &format!("{class} unit b() {{ this.f.$0 }} }}"));
    assert_eq!(labels(&mut client), ["hasLine", "close"]);
    client.open("main.mool", "class C { unit m(File[Line] f) { f.$0 } }");
    assert_eq!(labels(&mut client), ["line", "close"]);
}

#[test]
fn elsewhere_what_fits_the_place() {
    let mut client = editing("");
    let cases = [
        (in_main("\"a\".split(\"b\").$0"), "removeLast", "trim"),
        (in_main("int n = 1; 2 + n.$0"), "toDouble", "sqrt"),
        (
            in_main("{ int gone; } for (int i : [1]) { $0 } int later;"),
            "f i main println File while",
            "gone later",
        ),
        (in_main("int early; pr$0"), "early println", "prepare"),
        (in_main("File[$0] g;"), "Open Drained", "println"),
        (format!("enum E {{ A, B }} {}", in_main("E.$0")), "A B", "E"),
        (
            "class C { usage lin a; S where S = lin{$0}; unit a() {} unit b() {} }".into(),
            "a b S end",
            "println",
        ),
        ("import std.$0".into(), "io os thread", "class"),
    ];
    for (text, wanted, unwanted) in cases {
        client.open("main.mool", &text);
        let found = labels(&mut client);
        let has = |label: &str| found.iter().any(|it| it == label);
        assert!(wanted.split(' ').all(has) && !unwanted.split(' ').any(has), "{text}: {found:?}");
    }
}

#[test]
fn an_item_has_its_signature_documentation_and_next_state() {
    let item = editing("f.$0").ask("completion")[0].clone();
    assert_eq!(item["detail"], "unit open()");
    assert_eq!(item["documentation"]["value"], "Opens it.");
    assert_eq!(item["labelDetails"]["description"], "→ Open");
}

#[test]
fn signature_help_marks_the_parameter_being_written() {
    let mut client = Client::start(&[
        ("file.mool", FILE),
        ("c.mool", "class C { unit m(Map<int, int> a, int b) {} }"),
    ]);
    let cases = [
        ("new File($0", "string path"),
        ("new File(\"a,b\", $0)", "int size"),
        ("new File(\"a\" + [1, 2].size(), (1 + $0", "int size"),
        ("new C().m($0", "Map<int, int> a"),
        ("new C().m(new Map<int, int>(), $0\n int n = 1;", "int b"),
        ("\"a\".substring(1, $0", "int to"),
        ("assert(true, $0);", "string text"),
    ];
    for (body, expected) in cases {
        client.open("main.mool", &in_main(body));
        let help = client.ask("signatureHelp");
        let active = help["activeParameter"].as_u64().unwrap_or_else(|| panic!("{body}")) as usize;
        assert_eq!(help["signatures"][0]["parameters"][active]["label"], expected, "{body}");
    }
    client.open("main.mool", &in_main("f.open(); $0"));
    assert_eq!(client.ask("signatureHelp"), Value::Null);
}
