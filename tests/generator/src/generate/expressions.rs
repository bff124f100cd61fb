//! Expressions. Each leaves every variable in the state in which it found it.

use super::coerce::fits;
use super::flow::COLORS;
use super::model::Ty;
use super::{Feature, Generator, Slip};

const INTS: &[&str] = &["0", "1", "2", "3", "1", "2", "5", "7", "(-1)", "(-4)", "12", "100"];
const EXTREME_INTS: &[&str] =
    &["63", "64", "255", "4294967296", "9223372036854775807", "(-9223372036854775807 - 1)"];
const DOUBLES: &[&str] = &[
    "0.0",
    "1.0",
    "0.5",
    "2.25",
    "(-1.5)",
    "0.1",
    "(-0.0)",
    "1.0e7",
    "0.00025",
    "1.0e300",
    "12345.678",
];
const STRINGS: &[&str] = &[
    "",
    "a",
    "ab",
    "b",
    "Abba",
    " é b ",
    "12",
    "-7",
    "2.5e1",
    "a text that is too long to be kept small",
];

impl Generator {
    /// Never moves a variable: a linear value is a new one.
    pub(super) fn value(&mut self, ty: &Ty, depth: usize) -> String {
        let compound =
            if depth > 0 && *ty != Ty::Null { self.compound(ty, depth - 1) } else { None };
        compound.or_else(|| self.variable(ty)).unwrap_or_else(|| self.literal(ty, depth))
    }

    fn variable(&mut self, ty: &Ty) -> Option<String> {
        if self.is_linear(ty) || *ty == Ty::Null || self.choices.below(4) == 0 {
            return None;
        }
        let in_sight = || self.body.vars.iter().filter(|var| !var.is_hidden);
        let unset = in_sight().rfind(|var| var.now.is_none() && var.declared == *ty);
        let untested = in_sight().rfind(|var| var.now == Some(ty.optional()) && !ty.is_optional());
        let mistakes = [(unset, Slip::ReadUnset), (untested, Slip::SkipNullTest)];
        for (name, slip) in mistakes.map(|(var, slip)| (var.map(|var| var.name.clone()), slip)) {
            if name.is_some() && self.slips(slip) {
                return name;
            }
        }
        let (var, _) = self.pick_value(|_, now| *now != Ty::Null && fits(now, ty))?;
        Some(self.name(var))
    }

    pub(super) fn literal(&mut self, ty: &Ty, depth: usize) -> String {
        match ty {
            Ty::Unit => "unit".to_owned(),
            Ty::Null => "null".to_owned(),
            Ty::Int if self.choices.one_in(12) => self.choices.of(EXTREME_INTS).to_owned(),
            Ty::Int => self.choices.of(INTS).to_owned(),
            Ty::Bool => self.choices.one_in(2).to_string(),
            Ty::Double => self.choices.of(DOUBLES).to_owned(),
            Ty::Str => format!("\"{}\"", self.choices.of(STRINGS)),
            Ty::Color => format!("Color.{}", self.choices.of(&COLORS)),
            Ty::Opt(_) if self.choices.below(3) == 0 => "null".to_owned(),
            Ty::Opt(inner) => self.value(inner, depth),
            Ty::List(element) => self.list_literal(element, depth.saturating_sub(1)),
            Ty::Map(key, value) => self.map_literal(key, value),
            Ty::Obj(class, state) => self.object(*class, *state, depth),
        }
    }

    fn compound(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        if !self.body.is_plain && (self.body.sink.is_none() || self.choices.one_in(4)) {
            if self.body.budget > 0 && self.body.depth < 3 && self.wants(Feature::BlockValues, 14) {
                return Some(self.block_value(ty, depth));
            }
            let call = match self.choices.below(12) {
                8..=10 => self.shared_call(ty),
                11 if self.wants(Feature::Helpers, 4) => self.helper_value(ty),
                _ => None,
            };
            if call.is_some() {
                return call;
            }
        }
        match self.choices.below(16) {
            0..=3 => None,
            4 | 5 => self.element_value(ty, depth),
            6 => Some(self.branching_value(ty, depth)),
            _ => match ty {
                Ty::Int => self.int_value(depth),
                Ty::Bool => self.bool_value(depth),
                Ty::Double => Some(self.double_value(depth)),
                Ty::Str => Some(self.string_value(depth)),
                Ty::Opt(inner) if **inner == Ty::Int => {
                    Some(self.method(Ty::Str, "toInt", &[], depth))
                }
                Ty::Opt(inner) if **inner == Ty::Double => {
                    Some(self.method(Ty::Str, "toDouble", &[], depth))
                }
                Ty::List(inner) if **inner == Ty::Str && self.choices.one_in(2) => {
                    Some(self.method(Ty::Str, "split", &[Ty::Str], depth))
                }
                _ => None,
            },
        }
    }

    fn block_value(&mut self, ty: &Ty, depth: usize) -> String {
        let before = self.env();
        let lines = self.capture(|this| {
            this.statements(1, 2);
            if this.wants(Feature::Jumps, 2) {
                this.conditional_jump();
            }
            this.coerce(&before);
        });
        let tail = self.value(ty, depth);
        self.assume(&before);
        format!("({{\n{lines}{tail}\n}})")
    }

    fn branching_value(&mut self, ty: &Ty, depth: usize) -> String {
        if self.wants(Feature::Enums, 4) {
            let (subject, labels) = self.switch_head(depth);
            let arms: String =
                labels.iter().map(|label| format!("{label} -> {}; ", self.value(ty, 0))).collect();
            return format!("(switch ({subject}) {{ {arms}}})");
        }
        let (test, then) = (self.value(&Ty::Bool, depth), self.value(ty, depth));
        format!("(if ({test}) {then} else {})", self.value(ty, depth))
    }

    fn int_value(&mut self, depth: usize) -> Option<String> {
        Some(match self.choices.below(12) {
            0..=3 => self.binary(Ty::Int, &["+", "-", "*", "+"], depth),
            4 => self.binary(Ty::Int, &["&", "|", "^", "<<", ">>", ">>>"], depth),
            5 if self.may_fail() => self.binary(Ty::Int, &["/", "%"], depth),
            5 | 6 => {
                let (left, op) = (self.value(&Ty::Int, depth), self.choices.of(&["/", "%"]));
                match self.choices.one_in(2) {
                    true => format!("({left} {op} ({} | 1))", self.value(&Ty::Int, depth)),
                    false => {
                        format!("({left} {op} {})", self.choices.of(&["2", "3", "8", "(-1)", "10"]))
                    }
                }
            }
            7 => format!("({}{})", self.choices.of(&["-", "~"]), self.operand(Ty::Int, depth)),
            8 => {
                let (name, params) =
                    self.choices.of(&[("abs", &[][..]), ("min", &[Ty::Int]), ("max", &[Ty::Int])]);
                self.method(Ty::Int, name, params, depth)
            }
            9 if self.wants(Feature::Doubles, 2) => self.method(Ty::Double, "toInt", &[], depth),
            10 if self.wants(Feature::Strings, 1) => {
                let (name, params) =
                    self.choices.of(&[("length", &[][..]), ("indexOf", &[Ty::Str])]);
                self.method(Ty::Str, name, params, depth)
            }
            _ => self.collection_query("size()")?,
        })
    }

    fn bool_value(&mut self, depth: usize) -> Option<String> {
        const ORDERS: &[&str] = &["<", "==", ">", "!=", "<=", ">="];
        Some(match self.choices.below(10) {
            0..=3 => self.binary(Ty::Int, ORDERS, depth),
            4 => match self.printable_type() {
                ty @ (Ty::Bool | Ty::Color) => self.binary(ty, &["==", "!="], depth),
                ty => self.binary(ty, ORDERS, depth),
            },
            5 => self.binary(Ty::Bool, &["&&", "||", "&&", "||", "^", "&", "|"], depth),
            6 => format!("(!{})", self.value(&Ty::Bool, depth)),
            7 if self.wants(Feature::Strings, 1) => {
                let name = self.choices.of(&["contains", "startsWith", "endsWith"]);
                self.method(Ty::Str, name, &[Ty::Str], depth)
            }
            8 => {
                let is_comparable = |this: &Self, ty: &Ty| {
                    (ty.is_optional() || ty.has_objects())
                        && !ty.is_collection()
                        && !this.is_linear(ty)
                };
                let (left, ty) = self.pick_value(is_comparable)?;
                let (right, _) = self.pick_value(|_, other| other.required() == ty.required())?;
                format!("({} == {})", self.name(left), self.name(right))
            }
            _ => self.membership(depth)?,
        })
    }

    fn double_value(&mut self, depth: usize) -> String {
        match self.choices.below(6) {
            0..=2 => self.binary(Ty::Double, &["+", "-", "*", "/", "%"], depth),
            3 => self.method(Ty::Int, "toDouble", &[], depth),
            4 => format!("(-{})", self.operand(Ty::Double, depth)),
            _ => {
                let (name, count) =
                    self.choices.of(&[("abs", 0), ("sqrt", 0), ("min", 1), ("max", 1)]);
                self.method(Ty::Double, name, &[Ty::Double][..count], depth)
            }
        }
    }

    fn string_value(&mut self, depth: usize) -> String {
        match self.choices.below(8) {
            0..=3 => {
                let (left, ty) = (self.value(&Ty::Str, depth), self.printable_type());
                format!(
                    "({left} {} {})",
                    self.choices.of(&["+", "+", "++"]),
                    self.value(&ty, depth)
                )
            }
            4 => {
                let name = self.choices.of(&["trim", "toUpperCase", "toLowerCase"]);
                self.method(Ty::Str, name, &[], depth)
            }
            5 if self.may_fail() => self.method(Ty::Str, "substring", &[Ty::Int, Ty::Int], depth),
            5 => {
                let text = self.plainly(|this| this.operand(Ty::Str, 0));
                format!("{text}.substring({text}.indexOf(\"b\").max(0), {text}.length())")
            }
            6 if self.wants(Feature::Doubles, 1) => {
                format!("{}.format({})", self.operand(Ty::Double, depth), self.choices.below(4))
            }
            _ => {
                let (text, pattern) = (self.operand(Ty::Str, depth), self.value(&Ty::Str, 0));
                format!("{text}.replace({pattern}, \"{}\")", self.choices.of(&["", "b"]))
            }
        }
    }

    fn binary(&mut self, ty: Ty, operators: &[&str], depth: usize) -> String {
        let (left, op) = (self.value(&ty, depth), self.choices.of(operators));
        format!("({left} {op} {})", self.value(&ty, depth))
    }

    fn method(&mut self, receiver: Ty, name: &str, params: &[Ty], depth: usize) -> String {
        let receiver = self.operand(receiver, depth);
        let args: Vec<_> = params.iter().map(|ty| self.value(ty, depth)).collect();
        format!("{receiver}.{name}({})", args.join(", "))
    }

    /// A value that can stand before a dot or after a sign.
    fn operand(&mut self, ty: Ty, depth: usize) -> String {
        let text = self.value(&ty, depth);
        if text.starts_with(|first: char| first.is_ascii_digit()) {
            format!("({text})")
        } else {
            text
        }
    }

    pub(super) fn may_fail(&mut self) -> bool {
        !self.body.is_plain && self.wants(Feature::Failures, 40)
    }
}
