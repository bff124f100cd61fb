//! Attempts on the promise through combinations of features, listed in combinations.txt.
//!
//! Each is a verdict and the body of `main`, and on a second line any classes of its own.

use moolc_interp::Ending;

use crate::{TICKET, run};

const COMMON: &str = r#"
class Cell<un T> { T v; unit Cell(T v) { this.v = v; } T get() { v } }
class Box<T> { usage lin put; Full where Full = lin take; end; T v; unit put(T x) { v = x; } T take() { v } }
class Nat { usage N where N = lin{next; N + end}; int n; int next() { n++; n } }
class Sh { int n; int get() { n } unit inc() { n++ } }
class Main { boolean yes() { "a".length() > 0 } unit main() { yes();"#;

#[test]
fn no_combination_gets_past_the_checker() {
    let list = include_str!("combinations.txt").replace("\n  with ", " with ");
    for attempt in list.lines().filter(|line| !line.is_empty()) {
        let (expected, program) = attempt.split_once(": ").unwrap();
        let (main, classes) = program.split_once(" with ").unwrap_or((program, ""));
        let analysis = moolc_check::check_text(&format!("{classes}{TICKET}{COMMON} {main} }} }}"));
        let ending = analysis.well_typed.then(|| run(&analysis).ending);
        let verdict = match (analysis.accepted(), &ending) {
            (false, None) => "ill-typed",
            (false, Some(Ending::Broken { .. })) => "breaks",
            (true, Some(Ending::Finished)) => "safe",
            _ => "something else",
        };
        assert_eq!(verdict, expected, "{program}\n{ending:?}\n{:#?}", analysis.diagnostics);
    }
}
