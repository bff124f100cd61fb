//! Deep and long texts parse below the limits, and get one `[limit]` past them.

use moolc_syntax::limits::{FILE_BYTES, NESTING, STACK_BYTES, SYNTAX_ERRORS, TREE_DEPTH};
use moolc_syntax::{Code, FileId, decode, parse};

use crate::in_method;

fn codes(text: String) -> Vec<Code> {
    let work = move || parse(FileId(0), &text).1.iter().map(|error| error.code).collect();
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).unwrap().join().unwrap()
}

/// Each shape is a start, what repeats before the middle, the middle, and what repeats after it.
fn check(limit: usize, shapes: &[[&str; 5]]) {
    for [start, before, middle, after, end] in shapes {
        let text =
            |n| in_method(&format!("{start}{}{middle}{}{end}", before.repeat(n), after.repeat(n)));
        assert_eq!(codes(text(limit - 10)), [], "{before}{after}");
        assert_eq!(codes(text(limit * 2)), [Code::Limit], "{before}{after}");
    }
}

#[test]
fn nesting() {
    check(
        NESTING,
        &[
            ["", "(", "1", ")", ""],
            ["", "[", "1", "]", ""],
            ["", "f(", "1", ")", ""],
            ["", "{", "1", "}", ""],
            ["", "!", "a", "", ""],
            ["", "a = ", "1", "", ""],
            ["", "return ", "1", "", ""],
            ["", "spawn ", "1", "", ""],
            ["", "while (a) {", "1", "}", ""],
            ["", "if (a) ", "1", "", ""],
            ["", "List<", "int", ">", " x"],
            ["C[", "{a; ", "end", "}", "] x"],
            ["C[", "a; <end + ", "end", ">", "] x"],
            ["C[", "mu X.", "end", "", "] x"],
        ],
    );
}

#[test]
fn chains() {
    check(
        TREE_DEPTH,
        &[
            ["", "1 + ", "1", "", ""],
            ["", "a < ", "b", "", ""],
            ["", "", "a", ".m()", ""],
            ["", "", "a", "[0]", ""],
            ["", "if (a) {} else ", "{}", "", ""],
            ["C[", "a; ", "end", "", "] x"],
        ],
    );
}

#[test]
fn chains_inside_chains_add_up() {
    let sum = " + 1".repeat(TREE_DEPTH * 2 / 3);
    assert_eq!(codes(in_method(&format!("(1{sum}){sum}"))), [Code::Limit]);
    assert_eq!(codes(in_method(&format!("f(1{sum}, 1{sum}); 1{sum}"))), []);
}

#[test]
fn file_size() {
    let blank = " ".repeat(FILE_BYTES + 1);
    assert_eq!(decode("main.mool", blank.as_bytes()).1.unwrap().code, Code::Limit);
    assert_eq!(codes(blank), [Code::Limit]);
}

#[test]
fn a_huge_type_is_not_copied_without_end() {
    let declare =
        |names: usize| in_method(&format!("T<{}T> a{};", "T,".repeat(5_000), ",a".repeat(names)));
    assert_eq!(codes(declare(10)), []);
    assert_eq!(codes(declare(100_000)), [Code::Limit]);
}

#[test]
fn errors_in_one_file() {
    let found = codes(in_method(&"x = ;".repeat(1_000)));
    assert_eq!(found, [vec![Code::Syntax; SYNTAX_ERRORS], vec![Code::Limit]].concat());
}
