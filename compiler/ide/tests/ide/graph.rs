//! Diagrams show every state and step of a protocol, in each format.

use moolc_check::check_text;
use moolc_ide::graph::{Diagram, dot, mermaid, svg};

use crate::programs;

const LINE: &str = "
enum Status { OK, BUSY, GONE, DEAD }
class Line<un T> {
  usage lin Line; Idle where
    Idle = lin{dial; <OK: Open + BUSY: Idle + GONE: end + DEAD: end> + end};
    Open = lin{talk; Open + listen; Open + hangUp; lin isPaid; <*{bill} + end>};
  unit Line() {}
  Status dial() { Status.OK }
  unit talk() {} unit listen() {} unit hangUp() {} unit bill() {}
  boolean isPaid() { true }
}
class Main { unit main() {} }";

/// None if the program is rejected.
fn diagrams(text: &str) -> Option<Vec<Diagram>> {
    let analysis = check_text(text);
    let program = &analysis.program;
    analysis.accepted().then(|| program.classes.keys().map(|it| Diagram::of(program, it)).collect())
}

#[test]
fn in_each_format() {
    let line = &diagrams(LINE).unwrap()[..1];
    insta::assert_snapshot!("dot", dot(line));
    insta::assert_snapshot!("mermaid", mermaid(line));
    insta::assert_snapshot!("svg", svg(line).unwrap());
}

fn attribute(element: &str, name: &str) -> Option<f64> {
    element.split_once(&format!(" {name}=\""))?.1.split('"').next()?.parse().ok()
}

#[test]
fn no_two_texts_overlap_in_any_protocol_of_the_cases() {
    let all: Vec<_> =
        programs("tests/cases").iter().filter_map(|it| diagrams(&it.1)).flatten().collect();
    assert!(all.len() > 100);
    for diagram in all {
        let picture = svg(&[diagram]).unwrap();
        assert!(!picture.contains("NaN"), "{picture}");
        let drawing = picture.split("</g>").next().unwrap();
        let extent = |element: &str| {
            let (x, y) = (attribute(element, "x")?, attribute(element, "y")?);
            let text = element.strip_suffix("</text>")?.rsplit('>').next()?;
            let width = 7.8 * text.chars().count() as f64;
            let left = if element.contains("middle") { x - width / 2.0 } else { x };
            Some((left, left + width, y))
        };
        let texts: Vec<_> = drawing.lines().filter_map(extent).collect();
        for (index, one) in texts.iter().enumerate() {
            for other in &texts[..index] {
                let is_apart =
                    (one.2 - other.2).abs() >= 13.0 || one.1 <= other.0 || other.1 <= one.0;
                assert!(is_apart && one.0 >= 0.0, "{picture}");
            }
        }
    }
}

#[test]
fn a_long_protocol_is_drawn_unless_its_edges_are_long_too() {
    let chain = |also: &str| {
        let states: String =
            (0..2_000).map(|at| format!("S{at} = lin{{a; S{}{also}}};", at + 1)).collect();
        let class = format!(
            "class C {{ usage S0 where {states} S2000 = end; unit a() {{}} unit b() {{}} }}"
        );
        svg(&diagrams(&(class + "class Main { unit main() {} }")).unwrap())
    };
    assert!(chain("").unwrap().contains(">S1999<"));
    assert_eq!(chain(" + b; end").unwrap_err().0, "C");
}
