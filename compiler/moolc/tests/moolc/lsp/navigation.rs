//! Definitions, references, renaming and the outline, all of which reach into usages.

use serde_json::{Value, json};

use super::client::Client;
use super::{FILE, editing, in_main};

#[test]
fn definitions() {
    let mut client = editing("");
    let cases = [
        ("main.mool", in_main("$0f.open();"), r#"File § = new File("é😀", 1); f.open();"#),
        ("main.mool", in_main("f.open$0();"), "unit §() { prepare(); }"),
        ("main.mool", in_main("File[Dra$0ined] g;"), "§ = lin{close; end};"),
        ("main.mool", in_main("$0File.limit();"), "class § {"),
        ("file.mool", FILE.replace("{line;", "{$0line;"), "string §() { \"\" }"),
        ("file.mool", FILE.replace("<Line", "<$0Line"), "§ = lin{line; Open + close; end};"),
    ];
    for (name, text, expected) in cases {
        client.open(name, &text);
        let location = client.ask("definition");
        assert_eq!(client.show(&location), expected);
    }
}

#[test]
fn the_standard_library_can_be_read_but_not_renamed() {
    let mut client = Client::start(&[]);
    client.open("main.mool", "import std.thread; class C { unit m(Latch l) { l.$0wait(); } }");
    assert!(
        client.try_ask("prepareRename", json!({}))["error"]
            .to_string()
            .contains("standard library")
    );
    let location = client.ask("definition");
    assert!(client.show(&location).starts_with("sync unit §()"));
    let text = client.edited(&location["uri"], &json!([]));
    let uri = location["uri"].as_str().unwrap();
    client.open(uri, &text.replace("unit wait", "unit $0wait"));
    assert_eq!(client.codes(uri), [""; 0]);
    assert_eq!(client.ask("definition"), location);
}

#[test]
fn references() {
    let mut client = editing("f.$0open(); f.close();");
    let mut found = |with_declaration: bool| {
        let context = json!({ "context": { "includeDeclaration": with_declaration } });
        let locations = client.try_ask("references", context)["result"].clone();
        locations.as_array().unwrap().iter().map(|it| client.show(it)).collect::<Vec<_>>()
    };
    let call = r#"File f = new File("é😀", 1); f.§(); f.close();"#;
    assert_eq!(found(true), ["Shut = lin{§; Open};", "unit §() { prepare(); }", call]);
    assert_eq!(found(false), ["Shut = lin{§; Open};", call]);
    assert_eq!(client.ask("documentHighlight").as_array().unwrap().len(), 1);
}

/// The changed files, joined in order of name, or the reason for a refusal.
fn rename(client: &mut Client, name: &str) -> Result<String, String> {
    let response = client.try_ask("rename", json!({ "newName": name }));
    let changes = response["result"]["changes"]
        .as_object()
        .ok_or(response["error"]["message"].to_string())?;
    Ok(changes.iter().map(|(uri, edits)| client.edited(&uri.as_str().into(), edits)).collect())
}

#[test]
fn rename_reaches_usages_constructors_and_types() {
    let body = "f.open(); File[Open] g = f; g.close();";
    let both = FILE.to_owned() + &in_main(body);
    for (old, new) in [("File", "Pasta"), ("close", "fechar"), ("Open", "Aberto")] {
        let mut client = editing(&body.replacen(old, &format!("$0{old}"), 1));
        let expected = both.replace(old, new).replace("Abertos it", "Opens it");
        assert_eq!(rename(&mut client, new).unwrap(), expected);
    }
}

#[test]
fn rename_keeps_interfaces_and_enums_in_step() {
    let text = "enum E { YES, NO }
        interface I { usage lin ask; <YES: end + NO: end>; E ask(); }
        class A implements I { usage lin ask; <YES: end + NO: end>; E ask() { E.YES } }
        class B implements I { E ask() { E.NO } }
        class Other { unit m(I i) { switch (i.ask()) { case YES -> {} default -> {} } } }";
    let mut client = Client::start(&[]);
    client.open(
        "main.mool",
        &format!(
            "{} class C {{ unit ask() {{}} }}",
            text.replace("ask() { E.NO", "$0ask() { E.NO")
        ),
    );
    assert_eq!(
        rename(&mut client, "tell").unwrap(),
        text.replace("ask", "tell") + " class C { unit ask() {} }"
    );
    client.open("main.mool", &text.replacen("YES", "$0YES", 1));
    assert_eq!(rename(&mut client, "SIM").unwrap(), text.replace("YES", "SIM"));
}

#[test]
fn rename_refuses_to_change_the_meaning() {
    let mut client = editing("f.open(); f.$0close();");
    for (name, why) in
        [("while", "keyword"), ("a b", "not a name"), ("line", "twice"), ("end", "error")]
    {
        let refusal = rename(&mut client, name).unwrap_err();
        assert!(refusal.contains(why), "{refusal}");
    }
    client.open("main.mool", "class C { int total; int m(int $0n) { n + total } }");
    assert!(rename(&mut client, "total").unwrap_err().contains("hide"));
    client.open("main.mool", "class C { int m(int $0n) { n + } }");
    assert!(rename(&mut client, "k").unwrap_err().contains("syntax errors"));
}

#[test]
fn the_outline_has_states_and_survives_errors() {
    fn names(symbols: &Value) -> String {
        let name =
            |it: &Value| format!("{}{}", it["name"].as_str().unwrap(), names(&it["children"]));
        symbols.as_array().map_or(String::new(), |all| {
            format!("({})", all.iter().map(name).collect::<Vec<_>>().join(" "))
        })
    }
    let mut client = Client::start(&[]);
    client.open(
        "main.mool",
        &format!("{FILE} enum E {{ A }} class Half {{ int f; int ; unit m() {{ f."),
    );
    assert_eq!(
        names(&client.ask("documentSymbol")),
        "(File(Shut Open Line Drained File open hasLine line close prepare limit) E(A) Half(f m))"
    );
}
