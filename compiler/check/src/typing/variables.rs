//! Locals and fields: declaring them, finding them by name, and reading them.

use moolc_hir::{ExprId, ExprKind, Literal, Local, LocalId, Param, Ty, TyKind, Variable};
use moolc_syntax::{Code, Diagnostic, Span, ast};

use super::control::Enclosing;
use super::{Context, Typer};
use crate::Symbol;
use crate::resolve::{Bare, Item, Member, java_habit, suggest};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Ordinary,
    /// Its own initialiser is being typed.
    Unborn,
    /// One that is not `ref`.
    Parameter,
    LoopVariable,
}

impl Typer<'_, '_> {
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.declared.len();
        let result = inside(self);
        for (name, hidden) in self.declared.drain(outer..).rev() {
            match hidden {
                Some(local) => self.visible.insert(name, local),
                None => self.visible.remove(&name),
            };
        }
        result
    }

    pub(super) fn declare_param(&mut self, param: &Param) {
        // The signature has reported a repeated name.
        self.visible.remove(&param.name);
        let role = if param.returned.is_some() { Role::Ordinary } else { Role::Parameter };
        self.declare(&ast::Ident { name: param.name.clone(), span: param.span }, param.ty, role);
    }

    pub(super) fn declare(&mut self, name: &ast::Ident, ty: Ty, role: Role) -> LocalId {
        let local = self.locals.push(Local { name: name.name.clone(), span: name.span, ty });
        self.roles.push(role);
        if name.name.is_empty() {
            return local;
        }
        let hidden = self.visible.insert(name.name.clone(), local);
        if let Some(hidden) = hidden {
            let help = "as in Java, one local cannot hide another: rename it, or leave out the type to assign it";
            self.resolver.duplicate("variable", name, self.locals[hidden].span, help);
        }
        self.declared.push((name.name.clone(), hidden));
        self.refer_to(Variable::Local(local), name.span);
        local
    }

    pub(super) fn local(
        &mut self,
        ty: Option<&ast::Type>,
        name: &ast::Ident,
        init: Option<&ast::Expr>,
        span: Span,
    ) -> ExprId {
        let written = ty.map(|ty| self.resolver.ty(self.class, ty, Bare::Follows));
        let local = self.declare(name, written.unwrap_or(Ty::ERROR), Role::Unborn);
        let value = match (written, init) {
            (Some(ty), Some(init)) => Some(self.check(init, ty)),
            (Some(_), None) => None,
            (None, _) => {
                let value = self.inferred_value(name, init);
                self.locals[local].ty = self.ty(value);
                Some(value)
            }
        };
        self.roles[local] = Role::Ordinary;
        let state = value.and_then(|value| self.stated.get(&value).copied());
        if let Some(shared) = state.filter(|&state| !self.program().states[state].is_linear()) {
            self.shared_locals.insert(local, shared);
        }
        let diverges = value.is_some_and(|value| self.ty(value) == Ty::NEVER);
        self.add(ExprKind::Let(local, value), if diverges { Ty::NEVER } else { Ty::UNIT }, span)
    }

    fn inferred_value(&mut self, name: &ast::Ident, init: Option<&ast::Expr>) -> ExprId {
        let value = init.map(|init| self.infer(init));
        value.filter(|&value| self.ty(value) != Ty::NULL).unwrap_or_else(|| {
            let message = format!("the type of `{}` cannot be inferred", name.name);
            let fault = Diagnostic::new(Code::TypeMismatch, name.span, message);
            self.unknown(
                fault.help(format!("write its type, as in `string? {} = null;`", name.name)),
            )
        })
    }

    pub(super) fn this(&mut self, span: Span) -> ExprId {
        if !self.needs_this("`this`", span) {
            return self.lost(Vec::new(), span);
        }
        self.spawns().for_each(|spawn| spawn.uses_this = true);
        let args = self.own_type_arguments();
        let ty = self.intern(TyKind::Object { class: self.class, args, state: None });
        self.add(ExprKind::This, ty, span)
    }

    pub(super) fn own_type_arguments(&mut self) -> Vec<Ty> {
        let count = self.program().classes[self.class].type_params.len() as u32;
        (0..count).map(|at| self.intern(TyKind::Param(self.class, at))).collect()
    }

    /// Whether there is a `this` here, which `what` needs; if not, that is reported.
    pub(super) fn needs_this(&mut self, what: &str, span: Span) -> bool {
        let (code, place, help) = match self.context {
            Context::Instance => return true,
            Context::Static => {
                (Code::UnknownName, "a static method", "pass it the object, or remove `static`")
            }
            Context::Constant => {
                (Code::UnknownName, "a constant", "use only literals and other constants")
            }
            Context::Initializer => {
                (Code::LinearThis, "a field's initialiser", "assign the field in the constructor")
            }
        };
        let message = format!("{what} cannot be used in {place}, which has no `this`");
        self.resolver.report(Diagnostic::new(code, span, message).help(help));
        false
    }

    pub(super) fn is_value_name(&self, name: &ast::Ident) -> bool {
        self.visible.contains_key(&name.name)
            || self.resolver.classes[self.class].values.contains_key(&name.name)
    }

    pub(super) fn name(&mut self, name: &ast::Ident) -> ExprId {
        match self.visible.get(&name.name) {
            Some(&local) if self.roles[local] == Role::Unborn => {
                let message = format!("`{}` is used in its own initialiser", name.name);
                let fault = Diagnostic::new(Code::Uninitialized, name.span, message);
                self.unknown(fault.help(format!("if a field is meant, write `this.{}`", name.name)))
            }
            Some(&local) => self.read(Variable::Local(local), name.span, name.span),
            None => self.own_member(name, name.span),
        }
    }

    fn own_member(&mut self, name: &ast::Ident, span: Span) -> ExprId {
        match self.resolver.classes[self.class].values.get(&name.name).copied() {
            Some(Member::Const(constant)) => self.constant(constant, name.span, span),
            Some(Member::Field(field))
                if self.needs_this(&format!("field `{}`", name.name), span) =>
            {
                self.read(Variable::Field(field), name.span, span)
            }
            Some(Member::Field(_)) => self.lost(Vec::new(), span),
            None if name.name.is_empty() => self.lost(Vec::new(), span),
            None => {
                let message = format!("there is no variable `{}`", name.name);
                let mut fault = Diagnostic::new(Code::UnknownName, name.span, message);
                fault.help = self.help_with_variable(name);
                self.unknown(fault)
            }
        }
    }

    fn help_with_variable(&self, name: &ast::Ident) -> Option<String> {
        let (text, scope) = (&name.name, &self.resolver.classes[self.class]);
        if !self.resolver.worth_a_suggestion() {
            return None;
        }
        if scope.methods.contains_key(text) {
            return Some(format!("`{text}` is a method: call it, as in `{text}()`"));
        }
        if self.resolver.find_item(name).is_some() {
            return Some(format!("`{text}` is a type, not a value"));
        }
        let mut enums = self.program().enums.values();
        if let Some(owner) = enums.find(|it| it.cases.iter().any(|case| case.0 == *text)) {
            return Some(format!("outside a `case` label, write `{}.{text}`", owner.name));
        }
        let names = self.visible.keys().chain(scope.values.keys()).map(|name| name.as_str());
        let as_type = || {
            text.starts_with(char::is_uppercase)
                .then(|| self.resolver.help_with_type(name))
                .flatten()
        };
        java_habit(text)
            .map(String::from)
            .or_else(|| suggest(text, names))
            .or_else(as_type)
            .or_else(|| Some(format!("declare it before its use, as in `var {text} = ...;`")))
    }

    fn constant(&mut self, constant: moolc_hir::ConstId, name_span: Span, span: Span) -> ExprId {
        self.resolver.refer(name_span, Symbol::Const(constant));
        match self.resolver.const_value(constant, span) {
            Some(value) => self.literal(value, self.program().consts[constant].ty, span),
            None => self.lost(Vec::new(), span),
        }
    }

    pub(super) fn member(&mut self, owner: &ast::Expr, name: &ast::Ident, span: Span) -> ExprId {
        if is_this(owner) {
            return match self.needs_this("`this`", owner.span) {
                true => self.own_member(name, span),
                false => self.lost(Vec::new(), span),
            };
        }
        if let Some(item) = self.named_item(owner) {
            return self.static_member(item, name, span);
        }
        let object = self.infer(owner);
        let (ty, text) = (self.program().types.required(self.ty(object)), &name.name);
        if ty == Ty::ERROR || text.is_empty() {
            return self.failed(vec![object], span);
        }
        let help = match *self.kind_of(ty) {
            TyKind::Object { class, .. }
                if self.resolver.classes[class].methods.contains_key(text) =>
            {
                format!("it is a method: call it, as in `.{text}()`")
            }
            TyKind::Object { .. } => {
                "fields are private to their object: give it a method that returns the value".into()
            }
            TyKind::List(_) | TyKind::Map(..) if text == "length" => "call `.size()`".into(),
            _ => format!("if it is a method, call it, as in `.{text}()`"),
        };
        let message = format!("`{}` shows no field `{text}`", self.shown(ty));
        self.reject(Diagnostic::new(Code::UnknownName, name.span, message).help(help), vec![object])
    }

    /// The class or enum that `tree` names, if no variable hides it.
    pub(super) fn named_item(&mut self, tree: &ast::Expr) -> Option<Item> {
        match &tree.kind {
            ast::ExprKind::Name(name) if !self.is_value_name(name) => self.resolver.use_item(name),
            _ => None,
        }
    }

    fn static_member(&mut self, item: Item, name: &ast::Ident, span: Span) -> ExprId {
        let class = match item {
            Item::Enum(id) => return self.case(id, name, span),
            Item::Class(class) => class,
        };
        match self.resolver.classes[class].values.get(&name.name) {
            Some(&Member::Const(constant)) => self.constant(constant, name.span, span),
            _ if name.name.is_empty() => self.lost(Vec::new(), span),
            _ => {
                let message = format!(
                    "`{}` has no constant `{}`",
                    self.program().classes[class].name,
                    name.name
                );
                let fault = Diagnostic::new(Code::UnknownName, name.span, message);
                self.unknown(
                    fault.help("only a `const` or a `static` method is reached through its class"),
                )
            }
        }
    }

    pub(super) fn case(&mut self, id: moolc_hir::EnumId, name: &ast::Ident, span: Span) -> ExprId {
        let Some(&at) = self.resolver.cases.get(&(id, name.name.clone())) else {
            if name.name.is_empty() {
                return self.lost(Vec::new(), span);
            }
            let declared = &self.program().enums[id];
            let cases =
                crate::describe::list(declared.cases.iter().take(100).map(|case| &case.0), "and");
            let message = format!("`{}` has no case `{}`", declared.name, name.name);
            let fault = Diagnostic::new(Code::UnknownName, name.span, message);
            return self.unknown(fault.help(format!("its cases are {cases}")));
        };
        self.resolver.refer(name.span, Symbol::Case(id, at));
        let ty = self.intern(TyKind::Enum(id));
        self.literal(Literal::Case(at), ty, span)
    }

    fn read(&mut self, variable: Variable, name_span: Span, span: Span) -> ExprId {
        self.refer_to(variable, name_span);
        for enclosing in self.enclosing.iter_mut().rev() {
            if let Enclosing::Spawn(spawn) = enclosing
                && !(spawn.captures(variable) && spawn.named.insert(variable))
            {
                break;
            }
        }
        let expr = self.add(ExprKind::Read(variable), self.declared_ty(variable), span);
        if let Variable::Local(local) = variable
            && let Some(&state) = self.shared_locals.get(&local)
        {
            self.stated.entry(expr).or_insert(state);
        }
        expr
    }

    fn refer_to(&mut self, variable: Variable, span: Span) {
        match (variable, self.method) {
            (Variable::Field(field), _) => self.resolver.refer(span, Symbol::Field(field)),
            (Variable::Local(local), Some(method)) => {
                self.resolver.refer(span, Symbol::Local(method, local))
            }
            (Variable::Local(_), None) => {}
        }
    }

    pub(super) fn declared_ty(&self, variable: Variable) -> Ty {
        match variable {
            Variable::Local(local) => self.locals[local].ty,
            Variable::Field(field) => self.program().fields[field].ty,
        }
    }
}

pub(super) fn is_this(tree: &ast::Expr) -> bool {
    match &tree.kind {
        ast::ExprKind::Paren(inner) => is_this(inner),
        kind => matches!(kind, ast::ExprKind::This),
    }
}
