//! Tests of the interpreter and the search. The compiler's own tests also hold it to every case.

mod combinations;
mod faults;
mod rules;
mod search;
mod table;

use moolc_check::Analysis;
use moolc_interp::{Limits, Machine, NoHost, Run, Schedule};

/// A linear class that tells when it is used.
const TICKET: &str = r#"
class Ticket {
  usage lin Ticket; Valid where Valid = lin{use; end + check; <Valid + end>};
  int seat;
  unit Ticket(int seat) { this.seat = seat; }
  boolean check() { seat > 0 }
  unit use() { print("seat" + seat + " "); }
}"#;

/// `classes`, a `Ticket`, and a `Main` that runs `main`. Its names and types must be sound.
#[track_caller]
fn program(classes: &str, main: &str) -> Analysis {
    let text = format!("{classes}{TICKET}\nclass Main {{ unit main() {{ {main} }} }}");
    let analysis = moolc_check::check_text(&text);
    assert!(analysis.well_typed, "{:#?}", analysis.diagnostics);
    analysis
}

fn machine(analysis: &Analysis) -> Machine<'_> {
    Machine::new(&analysis.program, analysis.program.entry.unwrap(), &NoHost, Limits::default())
}

fn run(analysis: &Analysis) -> Run {
    moolc_interp::run(machine(analysis), Schedule::Fair, &mut |_, _, _| {})
}
