//! Reading and writing locals, fields, and the elements below them.

use moolc_hir::{BinaryOp, ExprId, ExprKind, Place, Variable};
use smallvec::smallvec;

use super::expr::{Lowering, Outcome};
use super::layout::{Concrete, Slot};
use crate::*;

/// Gives the new value of a place from its type and its old value, which has been moved out.
pub type Edit<'e, 'w, 'a> = &'e mut dyn FnMut(&mut Lowering<'w, 'a>, Values, Concrete) -> Values;

/// Whether an edit looks at the old value. If not, it may be unset, or a map's key may be new.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Old {
    Used,
    Ignored,
}

impl<'w, 'a> Lowering<'w, 'a> {
    pub fn declare(&mut self, variable: Variable, values: &[Value]) {
        let ty = self.variable_type(variable);
        if self.framed.contains_key(&variable) {
            return self.write(variable, Values::from_slice(values), ty);
        }
        let types = ty.parts();
        let parts =
            values.iter().zip(types).map(|(&value, ty)| self.b.declare(value, ty)).collect();
        self.variables.insert(variable, parts);
    }

    pub fn variable_type(&mut self, variable: Variable) -> Concrete {
        self.concrete(match variable {
            Variable::Local(local) => self.body.locals[local].ty,
            Variable::Field(field) => self.world.program.fields[field].ty,
        })
    }

    /// Where a variable is, if it is in a record.
    fn slot(&mut self, variable: Variable) -> Option<(Value, Slot)> {
        let Variable::Field(field) = variable else { return self.framed.get(&variable).cloned() };
        if self.variables.contains_key(&variable) {
            return None;
        }
        let record = self.own_shape();
        Some((self.this(), self.world.layouts.slot(record, field)))
    }

    pub fn moves(&self, reader: ExprId, variable: Variable) -> bool {
        self.world.facts.moves.contains(&(self.instance.method, reader, variable))
    }

    /// A local needs no clearing: after its last use it holds no count.
    pub fn read_or_move(&mut self, reader: ExprId, variable: Variable) -> Values {
        if self.moves(reader, variable)
            && let Some((record, slot)) = self.slot(variable)
            && let [ty] = slot.ty.parts()[..]
            && ty.is_counted()
        {
            let take = Op::Take(slot.parts[0]);
            return self.exclusively(record, &slot, |this| this.b.emit(take, &[record], &[ty]));
        }
        self.read(variable)
    }

    pub fn read(&mut self, variable: Variable) -> Values {
        self.look(variable, |_, values| values)
    }

    /// Shows a variable's value to `work`, which makes no call, within one atomic access.
    fn look<T>(&mut self, variable: Variable, work: impl FnOnce(&mut Self, Values) -> T) -> T {
        let Some((record, slot)) = self.slot(variable) else {
            let values = match self.variables.get(&variable) {
                Some(parts) => parts.iter().map(|&part| self.b.get(part)).collect(),
                // Code that cannot run may name a local within its own declaration.
                None => {
                    let ty = self.variable_type(variable);
                    self.unset(&ty.parts())
                }
            };
            return work(self, values);
        };
        if let Some(field) = atomic_field(&slot) {
            let values = self.b.emit(Op::AtomicLoad(field), &[record], &slot.ty.parts());
            return work(self, values);
        }
        self.exclusively(record, &slot, |this| {
            let parts = slot.parts.iter().zip(slot.ty.parts());
            let values = parts.map(|(&id, ty)| this.b.value(Op::Load(id), &[record], ty)).collect();
            work(this, values)
        })
    }

    /// Shows the value of `id` to `work`, without moving it if it is a variable.
    pub fn in_place<T>(
        &mut self,
        id: ExprId,
        work: impl FnOnce(&mut Self, Values) -> T,
    ) -> Option<T> {
        let Some(variable) = self.body.variable(id) else {
            let values = self.expr(id)?;
            return Some(work(self, values));
        };
        let (declared, wanted) = (self.variable_type(variable), self.type_of(id));
        Some(self.look(variable, |this, values| {
            let values = this.convert(values, declared, wanted);
            work(this, values)
        }))
    }

    fn exclusively<T>(
        &mut self,
        record: Value,
        slot: &Slot,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let Some(&field) = slot.parts.first().filter(|_| slot.is_racy) else { return work(self) };
        self.b.effect(Op::RacyBegin(field), &[record]);
        let outcome = work(self);
        self.b.effect(Op::RacyEnd(field), &[record]);
        outcome
    }

    pub fn write(&mut self, variable: Variable, values: Values, ty: Concrete) {
        self.edit(variable, &[], Old::Ignored, &mut |this, _, declared| {
            this.convert(values.clone(), ty, declared)
        });
    }

    pub fn assign(&mut self, place: &Place, value: ExprId) -> Outcome {
        // `s = s + t` appends in place, as `s += t` does.
        if let ExprKind::Concat(parts) = &self.body[value].kind
            && let [first, rest @ ..] = &parts[..]
            && place.indexes.is_empty()
            && self.body.variable(*first) == Some(place.variable)
            && self.type_of(*first) == Concrete::STRING
        {
            return self.append(place, rest);
        }
        let indexes = self.indexes(place)?;
        let values = self.expr(value)?;
        self.edit(place.variable, &indexes, Old::Ignored, &mut |_, _, _| values.clone());
        Some(Values::new())
    }

    pub fn update(&mut self, place: &Place, op: BinaryOp, value: ExprId) -> Outcome {
        if op == BinaryOp::Join {
            return match &self.body[value].kind {
                ExprKind::Concat(parts) => self.append(place, parts),
                _ => self.append(place, &[value]),
            };
        }
        let indexes = self.indexes(place)?;
        let (old, ty) = self.read_place(place.variable, &indexes);
        let operand = self.value(value)?;
        let new = self.arithmetic(op, old, operand);
        self.edit(place.variable, &indexes, Old::Ignored, &mut |this, _, declared| {
            this.convert(smallvec![new], ty, declared)
        });
        Some(Values::new())
    }

    /// The place gives up its count before the string grows, which may leave the string unique.
    fn append(&mut self, place: &Place, parts: &[ExprId]) -> Outcome {
        let indexes = self.indexes(place)?;
        let mut operands = vec![self.read_place(place.variable, &indexes).0];
        operands.extend(self.text_parts(parts)?);
        self.edit(place.variable, &indexes, Old::Ignored, &mut |this, _, _| {
            this.b.emit(Op::Text(Text::Append), &operands, &[Type::STRING])
        });
        Some(Values::new())
    }

    pub fn indexes(&mut self, place: &Place) -> Option<Values> {
        place.indexes.iter().map(|&index| self.value(index)).collect()
    }

    /// Reads a number, boolean or string that is known not to be null.
    fn read_place(&mut self, variable: Variable, indexes: &[Value]) -> (Value, Concrete) {
        let mut ty = self.variable_type(variable);
        self.look(variable, |this, mut values| {
            for &index in indexes {
                values = this.checked_element(values[0], index, ty);
                ty = this.world.layouts.contents(ty).1;
            }
            (this.convert(values, ty, ty.required())[0], ty.required())
        })
    }

    /// Changes a variable, or an element below it, in one write.
    pub fn edit(
        &mut self,
        variable: Variable,
        indexes: &[Value],
        old: Old,
        edit: Edit<'_, 'w, 'a>,
    ) {
        let ty = self.variable_type(variable);
        let is_used = old == Old::Used || !indexes.is_empty();
        let Some((record, slot)) = self.slot(variable) else {
            let values = if is_used { self.read(variable) } else { Values::new() };
            let values = self.edit_below(values, ty, indexes, old, edit);
            for (&part, value) in self.variables.get(&variable).into_iter().flatten().zip(values) {
                self.b.effect(Op::Set(part), &[value]);
            }
            return;
        };
        if let Some(field) = atomic_field(&slot) {
            let values = edit(self, Values::new(), ty);
            return self.b.effect(Op::AtomicStore(field), &[record, values[0]]);
        }
        self.exclusively(record, &slot, |this| {
            let mut values = Values::new();
            if let [field] = slot.parts[..]
                && let stored = this.world.layouts.data[field].ty
                && stored.is_counted()
            {
                values = this.b.emit(Op::Take(field), &[record], &[stored]);
            }
            let values = this.edit_below(values, ty, indexes, old, edit);
            for (&field, value) in slot.parts.iter().zip(values) {
                this.b.effect(Op::Store(field), &[record, value]);
            }
        });
    }

    fn edit_below(
        &mut self,
        values: Values,
        ty: Concrete,
        indexes: &[Value],
        old: Old,
        edit: Edit<'_, 'w, 'a>,
    ) -> Values {
        let Some((&index, deeper)) = indexes.split_first() else { return edit(self, values, ty) };
        let may_be_new = deeper.is_empty() && old == Old::Ignored;
        let (collection, at, inner) = self.open_element(values[0], index, ty, may_be_new);
        let inner_type = self.world.layouts.contents(ty).1;
        let inner = self.edit_below(inner, inner_type, deeper, old, edit);
        self.set_element(collection, at, &inner);
        smallvec![collection]
    }
}

/// The field of a racy slot that one atomic instruction can reach.
fn atomic_field(slot: &Slot) -> Option<Field> {
    match slot.ty.parts()[..] {
        [only] if slot.is_racy && !only.is_counted() => Some(slot.parts[0]),
        _ => None,
    }
}
