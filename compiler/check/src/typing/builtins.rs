//! The built-in functions, and the methods of numbers, strings, lists and maps.

use moolc_hir::{Builtin, Change, ExprId, ExprKind, Program, Ty, TyKind};
use moolc_syntax::{Code, Diagnostic};

use super::calls::{Site, wrong_count};
use super::places::Write;
use super::{Typer, is_printable};
use crate::describe;
use crate::resolve::suggest;
use crate::states::is_linear;

/// A type in a built-in signature.
#[derive(Clone, Copy)]
enum Slot {
    Is(Ty),
    Printable,
    /// The receiver's own type.
    Same,
    /// The receiver's type argument at this position.
    Part(usize),
    ListOf(&'static Slot),
    Maybe(&'static Slot),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Reads(Builtin),
    Changes(Change),
}

type Signature = (&'static str, Operation, &'static [(Slot, &'static str)], Slot);

use Builtin::*;
use Operation::{Changes, Reads};
use Slot::{Is, ListOf, Maybe, Part, Printable, Same};

const UNIT: Slot = Is(Ty::UNIT);
const BOOL: Slot = Is(Ty::BOOL);
const INT: Slot = Is(Ty::INT);
const DOUBLE: Slot = Is(Ty::DOUBLE);
const STRING: Slot = Is(Ty::STRING);

const FUNCTIONS: &[Signature] = &[
    ("print", Reads(Print), &[(Printable, "value")], UNIT),
    ("println", Reads(Println), &[(Printable, "value")], UNIT),
    ("println", Reads(Println), &[], UNIT),
    ("printStr", Reads(Print), &[(STRING, "text")], UNIT),
    ("printInt", Reads(Print), &[(INT, "number")], UNIT),
    ("printBool", Reads(Print), &[(BOOL, "truth")], UNIT),
    ("assert", Reads(Assert), &[(BOOL, "condition")], UNIT),
    ("assert", Reads(Assert), &[(BOOL, "condition"), (STRING, "text")], UNIT),
    ("sleep", Reads(Sleep), &[(INT, "millis")], UNIT),
    ("exit", Reads(Exit), &[(INT, "status")], Is(Ty::NEVER)),
    ("fail", Reads(Fail), &[(STRING, "text")], Is(Ty::NEVER)),
];

const PRINTABLE: &[Signature] = &[("toString", Reads(ToString), &[], STRING)];

const NUMBER: &[Signature] = &[
    ("abs", Reads(Abs), &[], Same),
    ("min", Reads(Min), &[(Same, "other")], Same),
    ("max", Reads(Max), &[(Same, "other")], Same),
];

const OF_INT: &[Signature] = &[("toDouble", Reads(IntToDouble), &[], DOUBLE)];

const OF_DOUBLE: &[Signature] = &[
    ("toInt", Reads(DoubleToInt), &[], INT),
    ("sqrt", Reads(Sqrt), &[], DOUBLE),
    ("format", Reads(Format), &[(INT, "decimals")], STRING),
];

const OF_STRING: &[Signature] = &[
    ("length", Reads(StringLength), &[], INT),
    ("isEmpty", Reads(StringIsEmpty), &[], BOOL),
    ("byteAt", Reads(ByteAt), &[(INT, "position")], INT),
    ("substring", Reads(Substring), &[(INT, "from"), (INT, "to")], STRING),
    ("indexOf", Reads(IndexOf), &[(STRING, "part")], INT),
    ("contains", Reads(StringContains), &[(STRING, "part")], BOOL),
    ("startsWith", Reads(StartsWith), &[(STRING, "prefix")], BOOL),
    ("endsWith", Reads(EndsWith), &[(STRING, "suffix")], BOOL),
    ("split", Reads(Split), &[(STRING, "separator")], ListOf(&STRING)),
    ("trim", Reads(Trim), &[], STRING),
    ("replace", Reads(Replace), &[(STRING, "old"), (STRING, "with")], STRING),
    ("toLowerCase", Reads(ToLowerCase), &[], STRING),
    ("toUpperCase", Reads(ToUpperCase), &[], STRING),
    ("chars", Reads(Chars), &[], ListOf(&STRING)),
    ("toInt", Reads(ParseInt), &[], Maybe(&INT)),
    ("toDouble", Reads(ParseDouble), &[], Maybe(&DOUBLE)),
];

const ANY_LIST: &[Signature] = &[
    ("size", Reads(ListSize), &[], INT),
    ("isEmpty", Reads(ListIsEmpty), &[], BOOL),
    ("add", Changes(Change::ListAdd), &[(Part(0), "element")], UNIT),
    ("removeAt", Changes(Change::ListRemoveAt), &[(INT, "position")], Part(0)),
    ("removeLast", Changes(Change::ListRemoveLast), &[], Part(0)),
];

const COPYABLE_LIST: &[Signature] = &[
    ("insert", Changes(Change::ListInsert), &[(INT, "position"), (Part(0), "element")], UNIT),
    ("clear", Changes(Change::ListClear), &[], UNIT),
    ("contains", Reads(ListContains), &[(Part(0), "element")], BOOL),
    ("sort", Changes(Change::ListSort), &[], UNIT),
];

const OF_MAP: &[Signature] = &[
    ("get", Reads(MapGet), &[(Part(0), "key")], Maybe(&Part(1))),
    ("remove", Changes(Change::MapRemove), &[(Part(0), "key")], Maybe(&Part(1))),
    ("containsKey", Reads(MapContainsKey), &[(Part(0), "key")], BOOL),
    ("size", Reads(MapSize), &[], INT),
    ("isEmpty", Reads(MapIsEmpty), &[], BOOL),
    ("keys", Reads(MapKeys), &[], ListOf(&Part(0))),
    ("values", Reads(MapValues), &[], ListOf(&Part(1))),
    ("clear", Changes(Change::MapClear), &[], UNIT),
];

/// The name and signature of each built-in function.
pub fn builtin_functions() -> Vec<(&'static str, String)> {
    let program = Program::default();
    FUNCTIONS.iter().map(|it| (it.0, shown(&program, Ty::UNIT, it))).collect()
}

/// The name and signature of each built-in method of `ty`.
pub fn builtin_methods(program: &Program, ty: Ty) -> Vec<(&'static str, String)> {
    let ty = program.types.required(ty);
    methods_of(program, ty).map(|it| (it.0, shown(program, ty, it))).collect()
}

fn methods_of(program: &Program, ty: Ty) -> impl Iterator<Item = &'static Signature> + use<> {
    let tables: &[&[Signature]] = match program.types[ty] {
        TyKind::Int => &[OF_INT, NUMBER, PRINTABLE],
        TyKind::Double => &[OF_DOUBLE, NUMBER, PRINTABLE],
        TyKind::Bool | TyKind::Enum(_) => &[PRINTABLE],
        TyKind::String => &[OF_STRING, PRINTABLE],
        TyKind::List(_) if is_linear(program, ty) => &[ANY_LIST],
        TyKind::List(_) => &[ANY_LIST, COPYABLE_LIST],
        TyKind::Map(..) => &[OF_MAP],
        _ => &[],
    };
    tables.iter().copied().flatten()
}

fn shown(program: &Program, receiver: Ty, &(name, _, params, result): &Signature) -> String {
    let params = params
        .iter()
        .map(|&(slot, name)| format!("{} {name}", shown_slot(program, receiver, slot)));
    format!(
        "{} {name}({})",
        shown_slot(program, receiver, result),
        params.collect::<Vec<_>>().join(", ")
    )
}

fn shown_slot(program: &Program, receiver: Ty, slot: Slot) -> String {
    match slot {
        Is(Ty::NEVER) => "unit".into(),
        Is(ty) => describe::ty(program, ty),
        Printable => "T".into(),
        Same => describe::ty(program, receiver),
        Part(at) => describe::ty(program, program.types[receiver].parts()[at]),
        ListOf(&inner) => format!("List<{}>", shown_slot(program, receiver, inner)),
        Maybe(&inner) => format!("{}?", shown_slot(program, receiver, inner).trim_end_matches('?')),
    }
}

impl Typer<'_, '_> {
    pub(super) fn builtin_function(&mut self, site: Site) -> Option<ExprId> {
        let named = || FUNCTIONS.iter().filter(|it| it.0 == site.name.name);
        let signature = named().find(|it| it.2.len() == site.args.len()).or(named().next())?;
        Some(self.apply(None, signature, site))
    }

    pub(super) fn builtin_method(&mut self, receiver: ExprId, site: Site) -> ExprId {
        let ty = self.ty(receiver);
        let found = methods_of(self.program(), ty).find(|it| it.0 == site.name.name);
        let element = self.kind_of(ty).parts().first().copied().unwrap_or(ty);
        let fault = match found {
            Some((_, Reads(ListContains), ..)) if !self.is_comparable(element) => Diagnostic::new(
                Code::TypeMismatch,
                site.name.span,
                format!("`{}` cannot be compared", self.shown(element)),
            )
            .help(
                "`contains` uses `==`, which takes primitives, strings, enums and shared objects",
            ),
            Some((_, Changes(Change::ListSort), ..)) if !is_printable(self.program(), element) => {
                Diagnostic::new(
                    Code::TypeMismatch,
                    site.name.span,
                    format!("`{}` has no order", self.shown(element)),
                )
                .help("`sort` takes primitives, strings and enums: sort a list of keys instead")
            }
            Some(signature) => return self.apply(Some(receiver), signature, site),
            None if site.name.name.is_empty() => return self.abandon(vec![receiver], site),
            None => self.no_such_builtin(ty, site),
        };
        self.resolver.report(fault);
        self.abandon(vec![receiver], site)
    }

    pub(super) fn call_on_list(&mut self, site: Site) -> ExprId {
        let fault = match (site.name.name.as_str(), site.args) {
            ("filled", [count, value]) => {
                return self.list_filled(count, value, site.want, site.span);
            }
            ("filled", _) => wrong_count(site, 2),
            (name, _) => Diagnostic::new(
                Code::UnknownName,
                site.name.span,
                format!("`List` has no static method `{name}`"),
            ),
        };
        self.resolver.report(
            fault.help(
                "make a list with `[1, 2]`, `new List<int>()` or `List.filled(count, value)`",
            ),
        );
        self.abandon(Vec::new(), site)
    }

    fn apply(&mut self, receiver: Option<ExprId>, signature: &Signature, mut site: Site) -> ExprId {
        let &(_, operation, params, result) = signature;
        let owner = receiver.map_or(Ty::UNIT, |receiver| self.ty(receiver));
        if params.is_empty()
            && matches!(site.args, [only] if only.kind == moolc_syntax::ast::ExprKind::Unit)
        {
            site.args = &[];
        }
        if params.len() != site.args.len() {
            let help = format!("it is `{}`", shown(self.program(), owner, signature));
            self.resolver.report(wrong_count(site, params.len()).help(help));
            return self.abandon(receiver.into_iter().collect(), site);
        }
        let args = site.args.iter().zip(params).map(|(tree, &(slot, _))| match slot {
            Printable => {
                let value = self.infer(tree);
                self.printable(value)
            }
            _ => {
                let ty = self.slot_ty(owner, slot);
                self.check(tree, ty)
            }
        });
        let mut operands: Vec<_> = args.collect();
        let result = self.slot_ty(owner, result);
        if let (Changes(change), Some(receiver)) = (operation, receiver)
            && let Some((place, _)) = self.place(receiver, Write::Change)
        {
            return self.add(ExprKind::Change(change, place, operands), result, site.span);
        }
        operands.splice(0..0, receiver);
        match operation {
            Reads(builtin) => self.add(ExprKind::Builtin(builtin, operands), result, site.span),
            Changes(_) => self.failed(operands, site.span),
        }
    }

    fn slot_ty(&mut self, receiver: Ty, slot: Slot) -> Ty {
        match slot {
            Is(ty) => ty,
            Printable | Same => receiver,
            Part(at) => self.kind_of(receiver).parts()[at],
            ListOf(&inner) => {
                let element = self.slot_ty(receiver, inner);
                self.intern(TyKind::List(element))
            }
            Maybe(&inner) => {
                let inner = self.slot_ty(receiver, inner);
                self.optional(inner)
            }
        }
    }

    fn no_such_builtin(&self, ty: Ty, site: Site) -> Diagnostic {
        let (name, shown) = (site.name.name.as_str(), self.shown(ty));
        let names = || methods_of(self.program(), ty).map(|it| it.0);
        let all = || names().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
        if matches!(self.kind_of(ty), TyKind::List(_))
            && COPYABLE_LIST.iter().any(|it| it.0 == name)
        {
            let message = format!("`{shown}` has no `{name}`, as its elements are linear");
            return Diagnostic::new(Code::TypeMismatch, site.name.span, message)
                .help(format!("it has {}", all()));
        }
        let help = match (self.kind_of(ty), name) {
            (TyKind::Param(..), _) => {
                "nothing is known of a type parameter: take an interface instead".into()
            }
            (TyKind::List(_) | TyKind::Map(..), "length") => "write `size()`".into(),
            (TyKind::List(_), "get" | "set") => "write `xs[i]` and `xs[i] = x`".into(),
            (TyKind::List(_), "remove") => "write `removeAt(i)` or `removeLast()`".into(),
            (TyKind::Map(..), "put") => "write `map[key] = value`".into(),
            (TyKind::Map(..), "keySet" | "entrySet") => {
                "loop over `map.keys()`, and read `map[key]`".into()
            }
            (TyKind::Map(..), "getOrDefault") => {
                "write `if (map.containsKey(key)) map[key] else other`".into()
            }
            (TyKind::String, "size") => "write `length()`".into(),
            (TyKind::String, "charAt") => {
                "write `byteAt(i)`, `substring(i, j)` or `chars()[i]`".into()
            }
            (TyKind::Unit, "join" | "start") => "`spawn` starts a thread and gives `unit`: wait for it with a `Latch`, from `std.thread`".into(),
            (_, "equals" | "compareTo") => {
                "write `==` or `<`, which compare strings by content".into()
            }
            _ if names().next().is_none() => "it has no methods".into(),
            _ => suggest(name, names()).unwrap_or_else(|| format!("it has {}", all())),
        };
        Diagnostic::new(
            Code::UnknownName,
            site.name.span,
            format!("`{shown}` has no method `{name}`"),
        )
        .help(help)
    }
}
