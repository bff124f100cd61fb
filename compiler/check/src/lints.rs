//! Warns of code that is allowed, but does nothing and so is not what its author meant.

use cranelift_entity::SecondaryMap;
use moolc_hir::{
    BinaryOp, Body, Builtin, Change, ExprId, ExprKind, LocalId, Method, Program, Ty, Variable,
};
use moolc_syntax::{Code, Diagnostic, Span};

pub(crate) fn check(program: &Program, warnings: &mut Vec<Diagnostic>) {
    for method in program.methods.values() {
        let Some(body) = &method.body else { continue };
        let mut lints = Lints { program, method, body, copies: SecondaryMap::new(), warnings };
        lints.visit(body.root);
        lints.report_lost_changes();
    }
}

struct Lints<'p> {
    program: &'p Program,
    method: &'p Method,
    body: &'p Body,
    copies: SecondaryMap<LocalId, Uses>,
    warnings: &'p mut Vec<Diagnostic>,
}

/// What happens to a local.
#[derive(Clone, Copy, Default)]
struct Uses {
    /// Where it starts as a copy of something that is held elsewhere.
    copied: Option<Span>,
    changed: Option<Span>,
    is_read: bool,
}

impl Lints<'_> {
    fn visit(&mut self, id: ExprId) {
        let body = self.body;
        match &body[id].kind {
            ExprKind::Block(statements, _) => statements.iter().for_each(|&it| self.discarded(it)),
            ExprKind::If { then, otherwise, .. } if self.method.result != Ty::UNIT => {
                [*then].iter().chain(otherwise).for_each(|&branch| self.forgotten_return(branch));
            }
            ExprKind::Read(Variable::Local(local)) => self.copies[*local].is_read = true,
            ExprKind::Let(local, Some(value)) if is_held_elsewhere(body, *value) => {
                self.copies[*local].copied = Some(body[*value].span);
            }
            ExprKind::Assign(place, value) if place.indexes.is_empty() => {
                self.self_assignment(place.variable, *value, body[id].span);
            }
            ExprKind::Assign(place, _)
            | ExprKind::Update(place, ..)
            | ExprKind::Change(_, place, _) => {
                if let Variable::Local(local) = place.variable {
                    let uses = &mut self.copies[local];
                    match body[id].kind {
                        ExprKind::Change(
                            Change::ListRemoveAt | Change::ListRemoveLast | Change::MapRemove,
                            ..,
                        ) => uses.is_read = true,
                        ExprKind::Update(..) if place.indexes.is_empty() => {}
                        _ => uses.changed = uses.changed.or(Some(body[id].span)),
                    }
                }
            }
            _ => {}
        }
        body.for_each_child(id, |child| self.visit(child));
    }

    fn discarded(&mut self, statement: ExprId) {
        use Builtin::*;
        let help = match self.body[statement].kind {
            ExprKind::Binary(BinaryOp::Eq, ..) => "`==` compares: to assign, write `=`",
            ExprKind::Builtin(Trim | Replace | ToLowerCase | ToUpperCase | Abs | Min | Max, _) => {
                "strings and numbers never change: assign the result, as in `s = s.trim();`"
            }
            _ => return,
        };
        self.warn(
            self.body[statement].span,
            "this value is worked out, and then discarded",
            help.into(),
        );
    }

    /// `if (n < 0) "negative"; "positive"`
    fn forgotten_return(&mut self, branch: ExprId) {
        let mut last = branch;
        while let ExprKind::Block(statements, None) = &self.body[last].kind
            && let Some(&inner) = statements.last()
        {
            last = inner;
        }
        let expr = &self.body[last];
        let is_value = matches!(
            expr.kind,
            ExprKind::Literal(_) | ExprKind::Read(_) | ExprKind::Concat(_) | ExprKind::Unary(..)
        ) || matches!(expr.kind, ExprKind::Binary(op, ..) if !matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Eq));
        if last != branch && is_value && expr.ty != Ty::UNIT {
            let help = "only the last expression of a method is its result: write `return`, or put the rest in an `else`";
            self.warn(expr.span, "this value is discarded, and the method goes on", help.into());
        }
    }

    fn self_assignment(&mut self, variable: Variable, value: ExprId, span: Span) {
        let Variable::Local(local) = variable else { return };
        let name = &self.body.locals[local].name;
        let fields = &self.program.classes[self.method.class].fields;
        if self.body.variable(value) == Some(variable)
            && fields.iter().any(|&field| self.program.fields[field].name == *name)
        {
            let help = format!("the local hides the field: write `this.{name} = {name};`");
            self.warn(span, &format!("this assigns `{name}` to itself"), help);
        }
    }

    fn report_lost_changes(&mut self) {
        for (local, uses) in self.copies.iter() {
            let Uses { copied: Some(copied), changed: Some(changed), is_read: false } = *uses
            else {
                continue;
            };
            let name = &self.body.locals[local].name;
            let warning = Diagnostic::new(Code::NoEffect, changed, format!("this changes `{name}`, a copy that is never read"))
                .related(copied, "collections are values, so this is copied, and stays as it is")
                .help("change it where it is held, as in `map[key].add(x)`, or through a method of its owner");
            self.warnings.push(warning);
        }
    }

    fn warn(&mut self, span: Span, message: &str, help: String) {
        self.warnings.push(Diagnostic::new(Code::NoEffect, span, message).help(help));
    }
}

fn is_held_elsewhere(body: &Body, value: ExprId) -> bool {
    use Builtin::{ListAt, MapAt, MapGet};
    matches!(
        body[value].kind,
        ExprKind::Read(Variable::Field(_))
            | ExprKind::Call(_)
            | ExprKind::Builtin(ListAt | MapAt | MapGet, _)
    )
}
