//! Leaves a collection in its field or element while it is changed.
//!
//! A change is lowered as a move out, the change, and a store. With nothing in between to see it,
//! the field need not be cleared, and is stored to only if the cell has moved.

use crate::*;

/// A value that has been moved out of a place, by the instruction at `taken`.
struct Absence {
    home: Home,
    place: Values,
    value: Value,
    taken: usize,
    /// The instruction that made it unique, and the name that it gave.
    change: Option<(usize, Value)>,
}

pub fn run(function: &mut Function) {
    for block in function.blocks.values_mut() {
        let needless = find_homes(&mut block.insts);
        let mut positions = 0..;
        block
            .insts
            .retain(|_| positions.next().is_some_and(|at| needless.binary_search(&at).is_err()));
    }
}

/// Gives the positions of the stores that are no longer needed.
fn find_homes(insts: &mut [Inst]) -> Vec<usize> {
    let (mut absences, mut needless): (Vec<Absence>, _) = (Vec::new(), Vec::new());
    for position in 0..insts.len() {
        let inst = &insts[position];
        let home = match inst.op {
            Op::Load(field) | Op::Take(field) | Op::Store(field) => Home::Field(field),
            Op::TakeElement(0) | Op::SetElement(0) => Home::Element,
            Op::Unique(_) | Op::Reserve(_) | Op::Entry(_) => {
                if let Some(absence) = absences.iter_mut().rfind(|it| it.value == inst.args[0]) {
                    absence.change = Some((position, inst.results[0]));
                }
                continue;
            }
            Op::Check(_) | Op::SetLength | Op::SetElement(_) | Op::TakeElement(_) => continue,
            Op::Retain | Op::Release | Op::New(_) | Op::Runtime(_) | Op::Text(_) => continue,
            op if op.is_pure() => continue,
            _ => {
                absences.clear();
                continue;
            }
        };
        if let Op::Store(_) | Op::SetElement(_) = inst.op {
            let (&stored, place) = inst.args.split_last().expect("has operands");
            if let Some(absence) = absences.pop_if(|it| it.home == home && it.place[..] == *place) {
                if let Home::Field(field) = home {
                    insts[absence.taken].op = Op::Load(field);
                }
                if let Some((change, _)) = absence.change.filter(|change| change.1 == stored) {
                    settle(&mut insts[change], &absence);
                    needless.push(position);
                }
                continue;
            }
        }
        if home != Home::Element {
            absences.retain(|absence| absence.home != home);
        }
        if let Op::Take(_) | Op::TakeElement(_) = inst.op {
            absences.drain(..absences.len().saturating_sub(8));
            let (place, value) = (inst.args.clone(), inst.results[0]);
            absences.push(Absence { home, place, value, taken: position, change: None });
        }
    }
    needless
}

fn settle(change: &mut Inst, absence: &Absence) {
    if let Op::Unique(home) | Op::Reserve(home) | Op::Entry(home) = &mut change.op {
        *home = absence.home;
    }
    change.args.extend_from_slice(&absence.place);
}
