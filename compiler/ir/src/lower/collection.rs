//! Lists and maps.

use mool_abi::{Compare, Failure, Symbol};
use moolc_hir::{Change, ExprId, Place};
use smallvec::smallvec;

use super::expr::{Lowering, Outcome};
use super::layout::{Base, Concrete};
use super::place::Old;
use crate::*;

impl Lowering<'_, '_> {
    pub fn list(&mut self, id: ExprId, elements: &[ExprId]) -> Option<Value> {
        let shape = self.type_of(id).shape();
        if elements.is_empty() {
            return Some(self.b.constant(Const::Empty(shape), Type::Ref(shape)));
        }
        let operands = [self.shape_index(shape), self.b.int(elements.len() as i64)];
        let list = self.b.value(Op::Runtime(Symbol::ListNew), &operands, Type::Ref(shape));
        for (position, &element) in elements.iter().enumerate() {
            let values = self.expr(element)?;
            let index = self.b.int(position as i64);
            self.set_element(list, index, &values);
            // A jump out of a later element must release those before it.
            let holds_counts = values.iter().any(|&value| self.b.type_of(value).is_counted());
            if holds_counts || position + 1 == elements.len() {
                let length = self.b.int(position as i64 + 1);
                self.b.effect(Op::SetLength, &[list, length]);
            }
        }
        Some(list)
    }

    pub fn change(&mut self, change: Change, place: &Place, args: &[ExprId]) -> Outcome {
        let indexes = self.indexes(place)?;
        let args = self.exprs(args)?;
        let mut result = Values::new();
        self.edit(place.variable, &indexes, Old::Used, &mut |this, old, ty| {
            let new;
            (new, result) = this.apply(change, old[0], ty, &args);
            smallvec![new]
        });
        Some(result)
    }

    /// Gives the changed collection, and the method's result.
    fn apply(
        &mut self,
        change: Change,
        old: Value,
        ty: Concrete,
        args: &[Values],
    ) -> (Value, Values) {
        let own = Type::Ref(ty.shape());
        let new = match change {
            Change::ListAdd => {
                let length = self.b.length(old);
                let list = self.b.value(Op::Reserve(Home::None), &[old], own);
                self.set_element(list, length, &args[0]);
                let longer = self.b.add(length, 1);
                self.b.effect(Op::SetLength, &[list, longer]);
                list
            }
            Change::ListInsert => {
                let (index, length) = (args[0][0], self.b.length(old));
                let longer = self.b.add(length, 1);
                let is_inside = self.b.compare(Cond::Below, index, longer);
                self.b.effect(Op::Check(Failure::IndexOutOfBounds), &[is_inside, index, length]);
                let list = self.b.value(Op::Runtime(Symbol::ListOpenGap), &[old, index], own);
                self.set_element(list, index, &args[1]);
                list
            }
            Change::ListRemoveAt => {
                let (list, index, element) = self.open_element(old, args[0][0], ty, false);
                self.b.effect(Op::Runtime(Symbol::ListCloseGap), &[list, index]);
                return (list, element);
            }
            Change::ListRemoveLast => {
                let length = self.b.length(old);
                let last = self.b.add(length, -1);
                let (list, _, element) = self.open_element(old, last, ty, false);
                self.b.effect(Op::SetLength, &[list, last]);
                return (list, element);
            }
            Change::ListSort => {
                let order = self.b.int(match self.world.layouts.contents(ty).1.base {
                    Base::Double => Compare::Double,
                    Base::Cell(_) => Compare::String,
                    _ => Compare::Bits,
                } as i64);
                self.b.value(Op::Runtime(Symbol::ListSort), &[old, order], own)
            }
            Change::ListClear => self.b.value(Op::Runtime(Symbol::ListClear), &[old], own),
            Change::MapClear => self.b.value(Op::Runtime(Symbol::MapClear), &[old], own),
            Change::MapRemove => {
                let map = self.b.value(Op::Unique(Home::None), &[old], own);
                let symbols = [Symbol::MapRemoveWord, Symbol::MapRemoveString];
                let address = self.search(symbols, map, args[0][0]);
                return (map, self.value_or_null(Op::TakeElement, map, address, ty));
            }
        };
        (new, Values::new())
    }

    /// Makes a collection unique, and moves an element out. Also gives its index or address.
    pub fn open_element(
        &mut self,
        old: Value,
        index: Value,
        ty: Concrete,
        may_be_new: bool,
    ) -> (Value, Value, Values) {
        let own = Type::Ref(ty.shape());
        let (key, element) = self.world.layouts.contents(ty);
        if key.is_none() {
            self.check_index(old, index);
            let list = self.b.value(Op::Unique(Home::None), &[old], own);
            return (list, index, self.element(Op::TakeElement, list, index, ty));
        }
        let hint = if may_be_new { self.b.int(0) } else { self.find_present(old, index, ty) };
        let key = self.key(index);
        let entry = self.b.emit(Op::Entry(Home::None), &[old, key, hint], &[own, Type::Int]);
        let parts = element.parts().into_iter().zip(0..).map(|(part, position)| {
            let part = if may_be_new { part.nullable() } else { part };
            self.b.value(Op::TakeElement(position), &entry, part)
        });
        (entry[0], entry[1], parts.collect())
    }

    pub fn checked_element(&mut self, collection: Value, index: Value, ty: Concrete) -> Values {
        let at = if self.world.layouts.contents(ty).0.is_some() {
            self.find_present(collection, index, ty)
        } else {
            self.check_index(collection, index);
            index
        };
        self.element(Op::Element, collection, at, ty)
    }

    pub fn element(
        &mut self,
        op: fn(u8) -> Op,
        collection: Value,
        at: Value,
        ty: Concrete,
    ) -> Values {
        let parts = self.world.layouts.contents(ty).1.parts().into_iter().zip(0..);
        parts.map(|(part, position)| self.b.value(op(position), &[collection, at], part)).collect()
    }

    pub fn set_element(&mut self, collection: Value, at: Value, parts: &[Value]) {
        for (&part, position) in parts.iter().zip(0..) {
            self.b.effect(Op::SetElement(position), &[collection, at, part]);
        }
    }

    pub fn check_index(&mut self, sequence: Value, index: Value) {
        let length = self.b.length(sequence);
        let is_inside = self.b.compare(Cond::Below, index, length);
        self.b.effect(Op::Check(Failure::IndexOutOfBounds), &[is_inside, index, length]);
    }

    pub fn contains(&mut self, list: Value, wanted: &[Value], ty: Concrete) -> Value {
        let join = self.b.block();
        self.each_element(list, ty, false, |this, element, exits| {
            let element_type = this.world.layouts.contents(ty).1;
            let is_equal = this.equal(&element, wanted, element_type);
            this.b.guard(is_equal, exits.step, &[]);
            let found = this.b.bool(true);
            this.b.jump(join, &[found]);
        });
        let found = self.b.bool(false);
        self.b.jump(join, &[found]);
        self.b.enter(join);
        self.b.param(join, Type::Bool)
    }

    /// The address of a key's value, or 0.
    pub fn find(&mut self, map: Value, key: Value) -> Value {
        self.search([Symbol::MapFindWord, Symbol::MapFindString], map, key)
    }

    fn find_present(&mut self, map: Value, key: Value, ty: Concrete) -> Value {
        let address = self.find(map, key);
        let is_present = self.b.compare_zero(Cond::Ne, address);
        let check = Op::Check(Failure::MissingKey);
        match self.world.layouts.contents(ty).0 {
            // Only a failure needs the name of the case.
            Some(key_type @ Concrete { base: Base::Enum(_), .. }) => {
                let (present, missing) = (self.b.block(), self.b.block());
                self.b.branch(is_present, present, missing);
                self.b.enter(missing);
                let name = self.printable(&[key], key_type);
                self.b.effect(check, &[is_present, name]);
                self.b.enter(present);
            }
            _ => self.b.effect(check, &[is_present, key]),
        }
        address
    }

    fn search(&mut self, [by_word, by_string]: [Symbol; 2], map: Value, key: Value) -> Value {
        let key = self.key(key);
        let symbol = if self.b.type_of(key).is_counted() { by_string } else { by_word };
        self.b.value(Op::Runtime(symbol), &[map, key], Type::Int)
    }

    fn key(&mut self, key: Value) -> Value {
        if self.b.type_of(key) == Type::Bool { self.b.unary(Unary::ToInt, key) } else { key }
    }

    pub fn value_or_null(
        &mut self,
        op: fn(u8) -> Op,
        map: Value,
        address: Value,
        ty: Concrete,
    ) -> Values {
        let stored = self.world.layouts.contents(ty).1;
        let optional = Concrete { optional: true, ..stored };
        let (join, null) = (self.b.block(), self.unset(&optional.parts()));
        let is_present = self.b.compare_zero(Cond::Ne, address);
        self.b.guard(is_present, join, &null);
        let values = self.element(op, map, address, ty);
        let values = self.convert(values, stored, optional);
        self.b.jump(join, &values);
        self.b.enter(join);
        self.b.params(join, &optional.parts())
    }

    pub fn shape_index(&mut self, shape: Shape) -> Value {
        self.b.int(shape.as_u32().into())
    }
}
