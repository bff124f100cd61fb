//! Hover and inlay hints say what state an object is in.

use serde_json::{Value, json};

use super::{editing, in_main};

#[test]
fn hover() {
    let mut client = editing("");
    let shown = [
        "$0f.open(); f.close();",
        "f.open(); f$0.hasLine(",
        "f.open(); if (f.has$0Line()) f.close(); else f.close();",
        "f.open(); if (f.hasLine()) {} $0f.close();",
        "f.open(); f.close(); var g = $0f;",
        "File g = f; $0f.open();",
        "f.open(); File[$0Open] g = f;",
        "Fi$0le g;",
        "var $0n = [1.5];",
        "\"a\".tr$0im();",
    ]
    .map(|body| {
        client.open("main.mool", &in_main(body));
        format!("--- {body}\n{}\n", client.ask("hover")["contents"]["value"].as_str().unwrap())
    });
    let shown = shown.join("\n");
    insta::assert_snapshot!(shown);
}

#[test]
fn hints_follow_each_call_that_may_change_a_state() {
    let mut client = editing("");
    let body = "f.open();\nwhile (f.hasLine()) f.line().trim();\nf.close(); var d = new Latch(1); d.wait();";
    client.open("main.mool", &format!("import std.thread; {}", in_main(body)));
    let mut lines = |first: u32, last: u32| {
        let range = json!({ "start": { "line": first, "character": 0 }, "end": { "line": last, "character": 99 } });
        let hints = client.try_ask("inlayHint", json!({ "range": range }))["result"].clone();
        let mut edits: Vec<_> = hints.as_array().unwrap().iter().map(|hint| {
            let range = json!({ "start": hint["position"], "end": hint["position"] });
            json!({ "range": range, "newText": format!("⟦{}⟧", hint["label"].as_str().unwrap()) })
        }).collect();
        edits.sort_by_key(|edit| {
            ["line", "character"].map(|part| edit["range"]["start"][part].as_u64())
        });
        client.edited(&client.uri("main.mool").into(), &Value::from(edits))
    };
    let expected = "f.open()⟦→ Open⟧;\n\
        while (f.hasLine()⟦→ true: Line, false: Drained⟧) f.line()⟦→ Open⟧.trim();\n\
        f.close()⟦→ end⟧; var d = new Latch(1); d.wait();";
    assert_eq!(lines(0, 9), format!("import std.thread; {}", in_main(expected)));
    assert_eq!(lines(3, 3).matches('⟦').count(), 2);
}
