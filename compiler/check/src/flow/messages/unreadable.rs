//! Errors about variables that cannot be read, or do not join.

use moolc_hir::{TyKind, Variable};
use moolc_syntax::{Diagnostic, Span};

use super::{also, error};
use crate::flow::Checker;
use crate::flow::value::{Content, Value, Why};

impl Checker<'_, '_> {
    pub(in crate::flow) fn unreadable(
        &self,
        variable: Option<Variable>,
        value: Value,
        at: Span,
    ) -> Diagnostic {
        let who = self.subject(variable);
        let is_field = matches!(variable, Some(Variable::Field(_)));
        match value.content {
            Content::Unreadable(why @ (Why::Moved | Why::MaybeMoved)) => {
                let when = if why == Why::Moved { "was" } else { "may have been" };
                let label = match value.origin == at {
                    true => "this moves it, and can be reached again",
                    false => "used again here",
                };
                let fault = error(at, format!("{who} is used after it {when} moved")).label(label);
                let ty = variable.map(|it| self.program.types.required(self.declared_ty(it)));
                let help = match ty.map(|ty| &self.program.types[ty]) {
                    Some(TyKind::Param(..)) => format!("a type parameter may stand for a linear type: {}", self.ask_for_un()),
                    _ => self.way_to_fork(variable).unwrap_or(format!("a linear value has one owner: use it before the move, lend it to a `ref` parameter, or assign {who} again")),
                };
                also(fault, value.origin, format!("{who} is linear, so this moves it")).help(help)
            }
            Content::Unreadable(Why::Mixed) => {
                let fault =
                    error(at, format!("{who} is linear on one path, and shared on another"));
                also(fault, value.origin, "the paths meet here".into())
                    .help("it may be dropped on both, but to use it, bring them to the same state")
            }
            content => {
                let verb = if content == Content::Unset { "is" } else { "may be" };
                let mut fault = error(at, format!("{who} {verb} read before it is set"));
                if let Some(variable) = variable {
                    fault =
                        also(fault, self.declaration(variable), "it starts with no value".into());
                }
                also(fault, value.origin, "some path comes through here without setting it".into()).help(match is_field {
                    true => "set it in the constructor, or on every route of the usage to this method; or make it optional",
                    false => "give it a value where it is declared, or on every path",
                })
            }
        }
    }

    pub(in crate::flow) fn not_given_back(
        &self,
        variable: Variable,
        value: Value,
        at: Span,
    ) -> Diagnostic {
        let name = self.name(variable);
        let fault = error(at, format!("`{name}` must be given back, but it was moved"))
            .label("the method returns here");
        also(fault, value.origin, "moved here".into())
            .help(format!("a `ref` parameter is only lent: assign `{name}` again, or remove `ref`"))
    }

    pub(in crate::flow) fn maybe_null(
        &self,
        variable: Option<Variable>,
        value: Value,
        at: Span,
    ) -> Diagnostic {
        let Some(variable) = variable.filter(|&it| !self.name(it).is_empty()) else {
            return error(at, "this value may be null")
                .help("keep it in an optional local, and test that: `if (x != null) ...`");
        };
        let name = self.name(variable);
        let verb = if value.content == Content::Null { "is" } else { "may be" };
        let fault = error(at, format!("`{name}` {verb} null here"));
        match self.racing_null_store(variable) {
            Some(store) => also(
                fault,
                store,
                "another alias may run this at any moment, even after a test".into(),
            )
            .help(format!(
                "test a copy, `var own = {name};`, or make every method that uses it `sync`"
            )),
            None => also(fault, value.origin, format!("it {verb} null from here"))
                .help(format!("test it first: `if ({name} != null) ...`")),
        }
    }

    pub(in crate::flow) fn inconsistent(
        &self,
        variable: Option<Variable>,
        left: Value,
        right: Value,
        at: Span,
    ) -> Diagnostic {
        let who = self.subject(variable);
        let (owing, other) = if left.is_unfinished() { (left, right) } else { (right, left) };
        let (owing_text, other_text) = (self.condition(owing), self.condition(other));
        let fault =
            error(at, format!("{who} is {owing_text} on one path, and {other_text} on another"));
        let fault = also(
            fault.label("paths meet after this"),
            owing.origin,
            format!("{owing_text} from here"),
        );
        let help = match other.content {
            Content::Unset | Content::Unreadable(Why::MaybeUnset) => {
                "set it on every path, or make it optional and start it as `null`".into()
            }
            Content::Unreadable(_) => self.way_to_fork(variable).unwrap_or(
                "move it on every path or on none; in a loop, assign it again before the next turn"
                    .into(),
            ),
            _ => format!("before the paths meet, {}", self.way_to_finish(owing)),
        };
        also(fault, other.origin, format!("{other_text} from here")).help(help)
    }
}
