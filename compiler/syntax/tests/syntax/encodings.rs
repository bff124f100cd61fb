//! However a file was saved, it gives the same program and the same line numbers.

use moolc_syntax::{Code, decode, encode_like};

use crate::{accept, show};

const CLEAN: &str =
    "// Um leilão 😀\nclass Leilão {\n  usage lin ok; «end + end»;\n  int f = 1;\n}\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(bytes).collect()
}

#[test]
fn encodings_marks_and_line_ends_give_the_same_text_and_are_kept() {
    for mark in ["", "\u{FEFF}"] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = mark.to_owned() + &CLEAN.replace('\n', line_end);
            for bytes in [
                text.clone().into_bytes(),
                utf16(&text, u16::to_le_bytes),
                utf16(&text, u16::to_be_bytes),
                utf32(&text, u32::to_le_bytes),
                utf32(&text, u32::to_be_bytes),
            ] {
                let (file, fault) = decode("main.mool", &bytes);
                assert_eq!((file.text.as_str(), fault), (CLEAN, None));
                assert_eq!(encode_like(&bytes, CLEAN), bytes);
            }
        }
    }
}

#[test]
fn blanks_and_accents_give_the_same_tree() {
    for text in [
        CLEAN.replace(' ', "\t"),
        CLEAN.replace(' ', "\u{A0}"),
        CLEAN.replace(' ', "\u{3000}\u{200B}"),
        CLEAN.replace('ã', "a\u{303}"),
        CLEAN.trim_end().to_owned(),
        CLEAN.to_owned() + "// no final newline",
    ] {
        assert_eq!(accept(&text).shape(), accept(CLEAN).shape());
    }
}

#[test]
fn typeset_text_gives_the_same_tree() {
    let plain =
        "class C { usage mu X.{fill; <X + *{m}>}; unit m(ref C[A -> B] c) { 1 - 2 <= 3 != a } }";
    for mu in ["μ X", "μX", "µX", "𝜇X"] {
        let typeset = format!(
            "class C {{ usage {mu}.{{ﬁll; ⟨X + ∗{{m}}⟩}}; unit m(ref C[A → B] c) {{ 1 − 2 ≤ 3 ≠ a }} }}"
        );
        assert_eq!(accept(&typeset).shape(), accept(plain).shape());
    }
}

#[test]
fn strings_keep_their_characters() {
    let with = |text: &str| accept(&format!("class C {{ string s = \"{text}\"; }}")).shape();
    assert_ne!(with("a\u{303}"), with("ã"));
    assert_ne!(with("\u{A0}"), with(" "));
}

#[test]
fn unreadable_bytes_name_their_line() {
    let mut cut = utf16("class C {\r\n}", u16::to_le_bytes);
    cut.pop();
    let lone = [utf16("//\n//", u16::to_be_bytes), vec![0xD8, 0x3D, 0, b'\n']].concat();
    let legacy = b"class C {\r\n  usage lin ok; \xABend + end\xBB;\r\n}".to_vec();
    let shown = [legacy, cut, lone, b"\x7FELF\x02\0\0\xFF".to_vec()].map(|bytes| {
        let (file, fault) = decode("main.mool", &bytes);
        assert_eq!(fault.as_ref().unwrap().code, Code::Encoding);
        show(&file.text, fault.as_slice())
    });
    insta::assert_snapshot!(shown.join("\n"));
}
