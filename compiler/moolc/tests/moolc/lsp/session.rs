//! The life of a session, and diagnostics as files change.

use serde_json::json;

use super::client::Client;
use super::{FILE, editing, in_main};

const NONE: [&str; 0] = [];

#[test]
fn bad_messages_get_errors_and_the_session_goes_on() {
    let mut client = Client::spawn(&[]);
    assert_eq!(client.request("shutdown", json!(null))["error"]["code"], -32002);
    client.request("initialize", json!({}));
    for (body, code) in [("{", -32700), ("[]", -32600), (r#"{"id":"a","method":"x"}"#, -32601)] {
        client.send(body);
        assert_eq!(client.response()["error"]["code"], code);
    }
    client.notify("textDocument/didOpen", json!({ "textDocument": 3 }));
    client.notify("textDocument/didChange", json!({ "textDocument": { "uri": "file:///none" } }));
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    client.open("main.mool", "class C {}");
    let far = json!({ "position": { "line": 4_000_000_000u64, "character": 99 } });
    assert_eq!(client.try_ask("hover", far).get("result"), Some(&json!(null)));
    client.request("shutdown", json!(null));
    assert_eq!(client.try_ask("hover", json!({}))["error"]["code"], -32600);
    client.notify("exit", json!(null));
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}

#[test]
fn the_server_ends_with_its_input() {
    let mut client = Client::start(&[]);
    drop(client.server.stdin.take());
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn diagnostics_come_unasked_and_follow_edits_in_utf16() {
    let mut client = editing("f.close();");
    let uri = client.uri("main.mool");
    let found = client.receive()["params"]["diagnostics"][0].clone();
    assert_eq!(found["code"], "unavailable-method");
    let shown = client.show(&json!({ "uri": uri, "range": found["range"] }));
    assert_eq!(shown, r#"File f = new File("é😀", 1); f.§();"#);
    assert!(found["message"].as_str().unwrap().contains("help: "), "{found}");
    assert!(found["relatedInformation"][0]["location"]["uri"].is_string(), "{found}");

    let start = &found["range"]["start"];
    let insert = |text| json!({ "range": { "start": start, "end": start }, "text": text });
    let changes = [insert("();\r\nf."), insert("open")];
    let document = json!({ "uri": uri, "version": 7 });
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": changes }),
    );
    assert_eq!(client.receive()["params"], json!({ "uri": uri, "version": 7, "diagnostics": [] }));
}

#[test]
fn the_client_may_choose_how_columns_count() {
    for (encoding, column) in [("utf-8", 12), ("utf-16", 9), ("utf-32", 8)] {
        let mut client = Client::spawn(&[]);
        let offer =
            json!({ "capabilities": { "general": { "positionEncodings": ["other", encoding] } } });
        assert_eq!(
            client.request("initialize", offer)["result"]["capabilities"]["positionEncoding"],
            encoding
        );
        client.open("untitled:1", "/* é😀*/ x");
        assert_eq!(
            client.receive()["params"]["diagnostics"][0]["range"]["start"]["character"],
            column
        );
    }
}

#[test]
fn an_unsaved_edit_reaches_the_other_files_until_it_is_closed() {
    let main = in_main("f.open(); f.close();");
    let mut client =
        Client::start(&[("meu leilão/file.mool", FILE), ("meu leilão/main.mool", &main)]);
    client.open("meu leilão/file.mool", &FILE.replace("open; Open", "open; Drained"));
    assert_eq!(client.codes("meu leilão/main.mool"), NONE);
    client.open("meu leilão/file.mool", &FILE.replace("open; Open", "open; Shut + close; Open"));
    assert_eq!(client.codes("meu leilão/main.mool"), ["unfinished-protocol"]);
    let document = json!({ "uri": client.uri("meu leilão/file.mool") });
    client.notify("textDocument/didClose", json!({ "textDocument": document }));
    assert_eq!(client.codes("meu leilão/main.mool"), NONE);
}

#[test]
fn new_files_join_the_module_whether_saved_or_not() {
    let mut client = Client::start(&[]);
    client.open("main.mool", "class Main { unit main() { new A(); new B(); } }");
    assert_eq!(client.codes("main.mool"), ["unknown-name"; 2]);
    client.open("a.mool", "class A {}");
    assert_eq!(client.codes("main.mool"), ["unknown-name"]);
    client.project.write("b.mool", "class B {}");
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(client.codes("main.mool"), NONE);
}

#[test]
fn an_imported_module_is_checked_with_its_program() {
    let main = "import shop.cart; class Main { unit main() { new Cart().add(); } }";
    let mut client =
        Client::start(&[("main.mool", main), ("shop/item/item.mool", "class Item {}")]);
    client.open("shop/cart/cart.mool", "import shop.item; class Cart { Item? item; }");
    assert_eq!(client.codes("shop/cart/cart.mool"), NONE);
    assert_eq!(client.codes("main.mool"), ["unknown-name"]);
    client.open("shop/cart/draft", "class Draft { Nothing n; }");
    assert_eq!(client.codes("shop/cart/draft"), ["unknown-name"]);
    client.open("shop/new/new.mool", "import shop.item; class New { Item? item; }");
    assert_eq!(client.codes("shop/new/new.mool"), NONE);
}

#[test]
fn several_programs_may_share_a_folder() {
    let mut client = Client::start(&[("a.mool", &in_main("")), ("file.mool", FILE)]);
    client.open("b.mool", &in_main("f.open(); f.close();"));
    assert_eq!((client.codes("a.mool"), client.codes("b.mool")), (vec![], vec![]));
}

#[test]
fn formatting_keeps_line_ends_and_leaves_broken_text_alone() {
    let mut client = Client::start(&[]);
    client.open("main.mool", "// 😀\r\nclass C {\r\nint  é;int f;\r\n}\r\n");
    let edits = client.ask("formatting");
    let text = client.edited(&client.uri("main.mool").into(), &edits);
    assert_eq!(text, "// 😀\r\nclass C {\r\n  int é;\r\n  int f;\r\n}\r\n");
    client.open("main.mool", &text);
    assert_eq!(client.ask("formatting"), json!([]));
    client.open("main.mool", "class  {");
    assert_eq!(client.ask("formatting"), json!(null));
}

#[test]
fn every_request_is_answered_while_a_program_is_typed() {
    let text = FILE.to_owned()
        + &in_main("f.open(); while (f.hasLine()) println([f.line()][0]); f.close();");
    let mut client = Client::start(&[]);
    for (end, _) in text.char_indices().step_by(3) {
        let closers = if end % 2 == 0 { "" } else { "\n  }\n}\n" };
        client.open("main.mool", &format!("{}$0{closers}", &text[..end]));
        for feature in [
            "completion",
            "hover",
            "signatureHelp",
            "definition",
            "references",
            "inlayHint",
            "documentSymbol",
        ] {
            client.ask(feature);
        }
    }
}
