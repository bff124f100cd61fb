//! Calls to the methods that a program declares, and `new`.

use moolc_hir::{ClassId, ExprId, ExprKind, Receiver, Ty, TyKind};
use moolc_syntax::{Code, Diagnostic, Span, ast};

use super::variables::is_this;
use super::{Typer, Want};
use crate::describe;
use crate::resolve::{Bare, java_habit, suggest};

/// A call as it is written.
#[derive(Clone, Copy)]
pub(super) struct Site<'t> {
    pub name: &'t ast::Ident,
    pub args: &'t [ast::Expr],
    pub want: Want,
    pub span: Span,
}

impl Typer<'_, '_> {
    pub(super) fn call(
        &mut self,
        receiver: Option<&ast::Expr>,
        name: &ast::Ident,
        args: &[ast::Expr],
        want: Want,
        span: Span,
    ) -> ExprId {
        let site = Site { name, args, want, span };
        let Some(receiver) = receiver.filter(|receiver| !is_this(receiver)) else {
            return self.own_call(receiver.is_none(), site);
        };
        if let Some(call) = self.call_on_type(receiver, site) {
            return call;
        }
        let receiver = self.infer(receiver);
        let receiver = self.required(receiver);
        match self.kind_of(self.ty(receiver)).clone() {
            TyKind::Object { class, args, .. } => self.call_on_object(receiver, class, &args, site),
            TyKind::Error => self.abandon(vec![receiver], site),
            TyKind::Never => {
                args.iter().for_each(|arg| _ = self.check(arg, Ty::ERROR));
                self.diverge(vec![receiver], span)
            }
            _ => self.builtin_method(receiver, site),
        }
    }

    fn own_call(&mut self, is_bare: bool, site: Site) -> ExprId {
        let Some(&method) = self.resolver.classes[self.class].methods.get(&site.name.name) else {
            let builtin = is_bare.then(|| self.builtin_function(site)).flatten();
            return builtin.unwrap_or_else(|| self.no_such_method(self.class, None, site));
        };
        let type_args = self.own_type_arguments();
        if self.program().methods[method].is_static {
            return self.invoke(Receiver::Static(type_args), method, &[], site);
        }
        if !self.needs_this(&format!("method `{}`", site.name.name), site.name.span) {
            return self.abandon(Vec::new(), site);
        }
        self.spawns().for_each(|spawn| spawn.uses_this = true);
        self.invoke(Receiver::This, method, &[], site)
    }

    fn call_on_object(
        &mut self,
        receiver: ExprId,
        class: ClassId,
        type_args: &[Ty],
        site: Site,
    ) -> ExprId {
        let Some(&method) = self.resolver.classes[class].methods.get(&site.name.name) else {
            return self.no_such_method(class, Some(receiver), site);
        };
        if self.program().methods[method].is_static {
            let (class, name) = (&self.program().classes[class].name, &site.name.name);
            let message = format!("`{name}` is static, so no object offers it");
            let fault = Diagnostic::new(Code::UnavailableMethod, site.name.span, message);
            self.resolver
                .report(fault.help(format!("call it on the class: `{class}.{name}(...)`")));
            return self.abandon(vec![receiver], site);
        }
        self.invoke(Receiver::Object(receiver), method, type_args, site)
    }

    pub(super) fn new_object(
        &mut self,
        tree: &ast::Type,
        args: &[ast::Expr],
        span: Span,
    ) -> ExprId {
        let ty = self.resolver.ty(self.class, tree, Bare::Follows);
        let name = ast::Ident { name: format!("new {}", self.shown(ty)).into(), span: tree.span };
        let site = Site { name: &name, args, want: Want::Any, span };
        let help = match self.kind_of(ty).clone() {
            TyKind::Error => return self.abandon(Vec::new(), site),
            TyKind::List(_) if args.is_empty() => {
                return self.add(ExprKind::List(Vec::new()), ty, span);
            }
            TyKind::Map(..) if args.is_empty() => return self.add(ExprKind::NewMap, ty, span),
            TyKind::List(_) | TyKind::Map(..) => {
                "a new collection takes no arguments; `List.filled(n, x)` makes a full one"
            }
            TyKind::Object { state: Some(_), .. } => {
                "leave out the state: the class's usage gives it"
            }
            TyKind::Object { class, .. } if self.program().classes[class].is_interface => {
                "it is an interface: make an object of a class that implements it"
            }
            TyKind::Object { class, args, .. } => return self.construct(ty, class, &args, site),
            _ => "only a class, a `List` or a `Map` is made with `new`",
        };
        let message = format!("`{}` cannot be made like this", self.shown(ty));
        self.resolver.report(Diagnostic::new(Code::TypeMismatch, span, message).help(help));
        self.abandon(Vec::new(), site)
    }

    fn construct(&mut self, ty: Ty, class: ClassId, type_args: &[Ty], site: Site) -> ExprId {
        let declared = &self.program().classes[class];
        let (constructor, fresh) = (declared.constructor, declared.fresh);
        let ty = self.resolver.out.program.types.with_state(ty, Some(fresh));
        let takes_none =
            constructor.is_none_or(|method| self.program().methods[method].params.is_empty());
        if let (true, [surplus]) = (takes_none, site.args) {
            let Some(unit) = self.surplus_unit(surplus, constructor, site) else {
                return self.lost(Vec::new(), site.span);
            };
            let object = self.add(ExprKind::New(Vec::new()), ty, site.span);
            return self.sequence(vec![unit], Some(object), site.span);
        }
        match self.arguments(constructor, type_args, site, &[]) {
            Ok(args) => self.add(ExprKind::New(args), ty, site.span),
            Err(args) => self.lost(args, site.span),
        }
    }

    pub(super) fn no_such_method(
        &mut self,
        class: ClassId,
        receiver: Option<ExprId>,
        site: Site,
    ) -> ExprId {
        let name = site.name.name.as_str();
        if !name.is_empty() {
            let message =
                format!("`{}` has no method `{name}`", self.program().classes[class].name);
            let mut fault = Diagnostic::new(Code::UnknownName, site.name.span, message);
            if self.resolver.worth_a_suggestion() {
                let own = self.resolver.classes[class].methods.keys().map(|name| name.as_str());
                let functions =
                    super::builtin_functions().into_iter().map(|function| -> &str { function.0 });
                let is_class = self.resolver.find_item(site.name).is_some();
                fault.help = match name {
                    "equals" => Some("`==` compares shared objects by identity".into()),
                    "printf" => Some("join text with `+`, and round with `d.format(2)`".into()),
                    "assertEquals" | "assertNotNull" | "assertTrue" | "assertFalse" => {
                        Some("write `assert(a == b)`, or `assert(condition, text)`".into())
                    }
                    _ if is_class => Some(format!("to make an object, write `new {name}(...)`")),
                    _ => java_habit(name).map(String::from),
                }
                .or_else(|| suggest(name, own.chain(functions.filter(|_| receiver.is_none()))))
                .or_else(|| Some(self.help_without_method(class)));
            }
            self.resolver.report(fault);
        }
        self.abandon(receiver.into_iter().collect(), site)
    }

    fn help_without_method(&self, class: ClassId) -> String {
        let (program, declared) = (self.program(), &self.program().classes[class]);
        if !declared.is_std() {
            return "declare it in the class, and in the usage if others are to call it".into();
        }
        let methods =
            declared.methods.iter().filter(|&&method| declared.constructor != Some(method));
        format!(
            "it has {}",
            describe::list(methods.map(|&method| &program.methods[method].name), "and")
        )
    }

    /// Stands for a call that has been reported, whose arguments may have faults of their own.
    pub(super) fn abandon(&mut self, mut operands: Vec<ExprId>, site: Site) -> ExprId {
        let has_receiver = !operands.is_empty();
        operands.extend(site.args.iter().map(|arg| self.check(arg, Ty::ERROR)));
        if has_receiver { self.failed(operands, site.span) } else { self.lost(operands, site.span) }
    }
}

pub(super) fn wrong_count(site: Site, wanted: usize) -> Diagnostic {
    let plural = if wanted == 1 { "" } else { "s" };
    let message =
        format!("`{}` takes {wanted} argument{plural}, not {}", site.name.name, site.args.len());
    Diagnostic::new(Code::TypeMismatch, site.span, message)
}
