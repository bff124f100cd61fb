//! Reads the types that are written in the source.

use moolc_hir::{ClassId, StateId, Ty, TyKind};
use moolc_syntax::{Code, Diagnostic, Span, ast};

use super::{Item, Resolver};
use crate::states::{bare_state, is_linear};
use crate::{Symbol, describe};

/// What a class name with no state means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bare {
    /// On a local or field: the state of whatever is assigned.
    Follows,
    /// Elsewhere: see [`bare_state`].
    Default,
}

impl Resolver<'_> {
    /// Reads a type written inside `owner`.
    pub fn ty(&mut self, owner: ClassId, tree: &ast::Type, bare: Bare) -> Ty {
        if let Some(returned) = returned_state(tree) {
            let message = "only a `ref` parameter can name a state to be given back in";
            let fault = Diagnostic::new(Code::Syntax, returned.span, message);
            self.report(fault.help("write `ref File[Open -> Done] f`, or leave out the `->`"));
        }
        self.given_ty(owner, tree, bare)
    }

    /// The types in which a `ref` parameter is taken and given back.
    pub(super) fn lent_ty(&mut self, owner: ClassId, tree: &ast::Type) -> (Ty, Ty) {
        let given = self.given_ty(owner, tree, Bare::Default);
        let types = &self.out.program.types;
        let (Some(usage), &TyKind::Object { class, .. }) =
            (returned_state(tree), &types[types.required(given)])
        else {
            return (given, given);
        };
        match self.written_state(class, usage) {
            Some(state) => (given, self.out.program.types.with_state(given, Some(state))),
            None => (Ty::ERROR, Ty::ERROR),
        }
    }

    fn given_ty(&mut self, owner: ClassId, tree: &ast::Type, bare: Bare) -> Ty {
        match &tree.kind {
            ast::TypeKind::Unit => Ty::UNIT,
            ast::TypeKind::Boolean => Ty::BOOL,
            ast::TypeKind::Int => Ty::INT,
            ast::TypeKind::Double => Ty::DOUBLE,
            ast::TypeKind::String => Ty::STRING,
            ast::TypeKind::Error => Ty::ERROR,
            ast::TypeKind::Optional(inner) => {
                let inner = self.given_ty(owner, inner, bare);
                self.out.program.types.optional(inner)
            }
            ast::TypeKind::Named { name, args, state } => {
                let args: Vec<_> =
                    args.iter().map(|arg| (self.type_argument(owner, arg), arg.span)).collect();
                let ty = self.named_ty(owner, name, &args, tree.span);
                self.in_state(ty, state.as_ref().map(|spec| &spec.state), bare)
            }
        }
    }

    fn type_argument(&mut self, owner: ClassId, tree: &ast::Type) -> Ty {
        let ty = self.ty(owner, tree, Bare::Default);
        self.canonical(ty)
    }

    /// `ty` with the one state that stands for all those equal to its own, so that type arguments
    /// can be compared by id.
    pub fn canonical(&mut self, ty: Ty) -> Ty {
        let state = self.out.program.types.state(ty).map(|state| self.representative(state));
        self.out.program.types.with_state(ty, state)
    }

    fn representative(&mut self, state: StateId) -> StateId {
        if let Some(&known) = self.usages.representatives.get(&state) {
            return known;
        }
        let (program, subtyping) = (&self.out.program, &mut self.out.subtyping);
        let distinct = self.usages.distinct.entry(program.states[state].class).or_default();
        let equal = distinct.iter().copied().find(|&other| subtyping.equal(program, state, other));
        if equal.is_none() {
            distinct.push(state);
        }
        *self.usages.representatives.entry(state).or_insert(equal.unwrap_or(state))
    }

    fn in_state(&mut self, ty: Ty, written: Option<&ast::Usage>, bare: Bare) -> Ty {
        let state = match (&self.out.program.types[ty], written) {
            (&TyKind::Object { class, .. }, Some(usage)) => {
                match self.written_state(class, usage) {
                    Some(state) => state,
                    None => return Ty::ERROR,
                }
            }
            (&TyKind::Object { class, .. }, None) if bare == Bare::Default => {
                bare_state(&self.out.program, class)
            }
            (TyKind::Error, _) | (_, None) => return ty,
            (_, Some(usage)) => {
                let message = format!("`{}` has no states", describe::ty(&self.out.program, ty));
                let fault = Diagnostic::new(Code::TypeMismatch, usage.span, message);
                self.report(fault.help("only a class or an interface takes a state in brackets"));
                return Ty::ERROR;
            }
        };
        self.out.program.types.with_state(ty, Some(state))
    }

    fn named_ty(
        &mut self,
        owner: ClassId,
        name: &ast::Ident,
        args: &[(Ty, Span)],
        span: Span,
    ) -> Ty {
        let params = &self.out.program.classes[owner].type_params;
        let (kind, arity) = if let Some(at) = params.iter().position(|p| p.name == name.name) {
            self.refer(name.span, Symbol::TypeParam(owner, at as u32));
            (TyKind::Param(owner, at as u32), 0)
        } else {
            let arg = |at: usize| args.get(at).map_or(Ty::ERROR, |arg| arg.0);
            match self.use_item(name) {
                Some(Item::Enum(id)) => (TyKind::Enum(id), 0),
                Some(Item::Class(class)) => {
                    self.named.insert(class);
                    let args = args.iter().map(|arg| arg.0).collect();
                    let arity = self.out.program.classes[class].type_params.len();
                    (TyKind::Object { class, args, state: None }, arity)
                }
                None if name.name == "List" => (TyKind::List(arg(0)), 1),
                None if name.name == "Map" => (TyKind::Map(arg(0), arg(1)), 2),
                None => return self.unknown_type(name),
            }
        };
        if args.len() != arity {
            return self.wrong_arity(name, arity, args.len(), span);
        }
        let fits = !args.iter().any(|arg| arg.0 == Ty::ERROR)
            && match kind {
                TyKind::Object { class, .. } => self.instantiate(owner, class, args),
                TyKind::Map(..) => self.check_map(args[0], args[1]),
                _ => true,
            };
        if fits { self.out.program.types.intern(kind) } else { Ty::ERROR }
    }

    fn check_map(&mut self, (key, key_span): (Ty, Span), (value, value_span): (Ty, Span)) -> bool {
        let program = &self.out.program;
        let hashable = matches!(
            program.types[key],
            TyKind::Int | TyKind::Bool | TyKind::String | TyKind::Enum(_)
        );
        let fault = if !hashable {
            let message = format!("`{}` cannot be the key of a map", describe::ty(program, key));
            Diagnostic::new(Code::TypeMismatch, key_span, message)
                .help("a key is an `int`, a `boolean`, a `string` or an enum")
        } else if is_linear(program, value) {
            let message =
                format!("a map cannot hold `{}`, which is linear", describe::ty(program, value));
            Diagnostic::new(Code::TypeMismatch, value_span, message).help(
                "a map copies and overwrites its values: keep linear ones in a `List`, or declare a type parameter as `un T`",
            )
        } else {
            return true;
        };
        self.report(fault);
        false
    }

    fn unknown_type(&mut self, name: &ast::Ident) -> Ty {
        if !name.name.is_empty() && self.unknown_types.insert((name.span.file, name.name.clone())) {
            let message = format!("there is no type `{}`", name.name);
            let mut fault = Diagnostic::new(Code::UnknownName, name.span, message);
            fault.help = self.help_with_type(name);
            self.report(fault);
        }
        Ty::ERROR
    }

    fn wrong_arity(&mut self, name: &ast::Ident, wanted: usize, given: usize, span: Span) -> Ty {
        let name = &name.name;
        let plural = if wanted == 1 { "" } else { "s" };
        let message = format!("`{name}` takes {wanted} type argument{plural}, not {given}");
        let help = match wanted {
            0 => format!("write `{name}` alone"),
            _ => format!("write them all, as in `{name}<{}>`", vec!["int"; wanted].join(", ")),
        };
        self.report(Diagnostic::new(Code::TypeMismatch, span, message).help(help));
        Ty::ERROR
    }
}

fn returned_state(tree: &ast::Type) -> Option<&ast::Usage> {
    match &tree.kind {
        ast::TypeKind::Optional(inner) => returned_state(inner),
        ast::TypeKind::Named { state: Some(spec), .. } => spec.returned.as_ref(),
        _ => None,
    }
}
