//! Calls to the methods that a program declares, and `new`.

use moolc_hir::{
    Call, ClassId, ExprId, ExprKind, Literal, MethodId, Native, Param, Receiver, Ty, TyKind,
    Variable,
};
use moolc_syntax::{Code, Diagnostic, Span, ast};

use super::variables::{Role, Write, is_this};
use super::{Typer, Want};
use crate::resolve::{Bare, Item, java_habit, suggest};
use crate::{Symbol, describe};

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

    /// A call whose receiver names a type; none if it is a value.
    fn call_on_type(&mut self, receiver: &ast::Expr, site: Site) -> Option<ExprId> {
        let (class, type_args) = match (&receiver.kind, self.named_item(receiver)) {
            (_, Some(Item::Class(class))) => (class, None),
            (_, Some(Item::Enum(id))) => {
                let name = &self.program().enums[id].name;
                let fault = Diagnostic::new(
                    Code::UnknownName,
                    site.name.span,
                    format!("enum `{name}` has no methods"),
                );
                self.resolver.report(fault.help(format!(
                    "list its cases, `[{name}.A, ...]`, or `switch` on a string to choose one"
                )));
                return Some(self.abandon(Vec::new(), site));
            }
            (ast::ExprKind::TypeName(tree), _) => {
                let ty = self.resolver.ty(self.class, tree, Bare::Follows);
                match self.kind_of(ty).clone() {
                    TyKind::Object { class, args, .. } => (class, Some(args)),
                    TyKind::Error => return Some(self.abandon(Vec::new(), site)),
                    TyKind::List(_) => {
                        return Some(self.call_on_list(Site { want: Want::Ty(ty), ..site }));
                    }
                    _ => return None,
                }
            }
            (ast::ExprKind::Name(name), None) if !self.is_value_name(name) => {
                return match name.name.as_str() {
                    "List" => Some(self.call_on_list(site)),
                    "Runtime" if self.resolver.is_std(name.span.file) => self.native(site),
                    _ => None,
                };
            }
            _ => return None,
        };
        Some(self.static_call(class, type_args, site))
    }

    fn native(&mut self, site: Site) -> Option<ExprId> {
        let native = Native::named(&site.name.name)?;
        let (params, result) = native.signature();
        let args = site.args.iter().zip(params).map(|(arg, &ty)| self.check(arg, ty)).collect();
        (site.args.len() == params.len())
            .then(|| self.add(ExprKind::Native(native, args), result, site.span))
    }

    fn static_call(&mut self, class: ClassId, written: Option<Vec<Ty>>, site: Site) -> ExprId {
        let Some(&method) = self.resolver.classes[class].methods.get(&site.name.name) else {
            return self.no_such_method(class, None, site);
        };
        if !self.program().methods[method].is_static {
            let (class, name) = (&self.program().classes[class].name, &site.name.name);
            let message = format!("`{class}` has no static method `{name}`");
            let fault = Diagnostic::new(Code::UnknownName, site.name.span, message);
            self.resolver.report(fault.help("call it on an object, or declare it `static`"));
            return self.abandon(Vec::new(), site);
        }
        if written.is_some() || self.program().classes[class].type_params.is_empty() {
            let type_args = written.unwrap_or_default();
            return self.invoke(Receiver::Static(type_args.clone()), method, &type_args, site);
        }
        self.inferred_static_call(method, site)
    }

    /// `Box.of(1)`: the class's arguments come from the wanted type, and then from the call's own.
    fn inferred_static_call(&mut self, method: MethodId, site: Site) -> ExprId {
        let declared = &self.program().methods[method];
        let (class, params, result) = (declared.class, declared.params.clone(), declared.result);
        let mut found = vec![None; self.program().classes[class].type_params.len()];
        if let Want::Ty(wanted) = site.want {
            self.match_ty(result, wanted, None, &mut found);
        }
        let mut typed = Vec::new();
        for (arg, param) in site.args.iter().zip(&params) {
            let is_open = self.resolver.measure(param.ty).has_params && found.contains(&None);
            typed.push((is_open && param.returned.is_none()).then(|| self.infer(arg)));
            if let Some(&Some(arg)) = typed.last() {
                self.match_ty(param.ty, self.ty(arg), Some(arg), &mut found);
            }
        }
        let mut signature = params.iter().map(|param| param.ty).chain([result]);
        let is_open =
            signature.any(|ty| self.resolver.measure(ty).has_params) && found.contains(&None);
        if is_open {
            let (class, name) = (&self.program().classes[class].name, &site.name.name);
            let message = format!("the type arguments of `{class}` cannot be inferred");
            let fault = Diagnostic::new(Code::TypeMismatch, site.span, message);
            self.resolver
                .report(fault.help(format!("write them, as in `{class}<int>.{name}(...)`")));
        }
        let type_args: Vec<_> =
            found.into_iter().map(|ty| (ty.unwrap_or(Ty::UNIT), site.span)).collect();
        if is_open
            || type_args.iter().any(|arg| arg.0 == Ty::ERROR)
            || !self.resolver.instantiate(self.class, class, &type_args)
        {
            return self.lost(typed.into_iter().flatten().collect(), site.span);
        }
        let type_args: Vec<_> = type_args.into_iter().map(|arg| arg.0).collect();
        self.invoke_typed(Receiver::Static(type_args.clone()), method, &type_args, site, &typed)
    }

    fn match_ty(
        &mut self,
        pattern: Ty,
        actual: Ty,
        example: Option<ExprId>,
        found: &mut [Option<Ty>],
    ) {
        match self.kind_of(pattern).clone() {
            _ if actual == Ty::NEVER || actual == Ty::NULL => {}
            TyKind::Param(_, at) if found[at as usize].is_none() => {
                found[at as usize] = Some(self.as_type_argument(actual, example));
            }
            TyKind::Optional(inner) => {
                self.match_ty(inner, self.program().types.required(actual), example, found)
            }
            kind => {
                let actual = self.kind_of(self.program().types.required(actual)).parts();
                kind.parts()
                    .into_iter()
                    .zip(actual)
                    .for_each(|(part, actual)| self.match_ty(part, actual, None, found));
            }
        }
    }

    fn invoke(
        &mut self,
        receiver: Receiver,
        method: MethodId,
        type_args: &[Ty],
        site: Site,
    ) -> ExprId {
        self.invoke_typed(receiver, method, type_args, site, &[])
    }

    /// `typed` holds, by position, the arguments that have been typed already.
    fn invoke_typed(
        &mut self,
        receiver: Receiver,
        method: MethodId,
        type_args: &[Ty],
        site: Site,
        typed: &[Option<ExprId>],
    ) -> ExprId {
        self.resolver.refer(site.name.span, Symbol::Method(method));
        let object = if let Receiver::Object(object) = receiver { Some(object) } else { None };
        let result = self.substituted(self.program().methods[method].result, type_args, site.span);
        let finish = |typer: &mut Self, receiver, args| {
            let call = Call { receiver, method, name_span: site.name.span, args };
            typer.add(ExprKind::Call(call), result, site.span)
        };
        if let ([], [surplus]) = (&self.program().methods[method].params[..], site.args) {
            // A receiver that is no variable comes before the argument, so it waits in a local.
            let waiting = object.filter(|&object| self.variable(object).is_none()).map(|object| {
                let unnamed = ast::Ident { name: Default::default(), span: self.span(object) };
                (self.declare(&unnamed, self.ty(object), Role::Ordinary), object)
            });
            let Some(unit) = self.surplus_unit(surplus, Some(method), site) else {
                return self.lost(object.into_iter().collect(), site.span);
            };
            if let Some((local, object)) = waiting {
                let (ty, span) = (self.ty(object), self.span(object));
                let keep = self.add(ExprKind::Let(local, Some(object)), Ty::UNIT, span);
                let take = self.add(ExprKind::Read(Variable::Local(local)), ty, span);
                let object = self.sequence(vec![keep, unit], Some(take), span);
                return finish(self, Receiver::Object(object), Vec::new());
            }
            let call = finish(self, receiver, Vec::new());
            return self.sequence(vec![unit], Some(call), site.span);
        }
        match self.arguments(Some(method), type_args, site, typed) {
            Ok(args) => finish(self, receiver, args),
            Err(args) => self.lost(object.into_iter().chain(args).collect(), site.span),
        }
    }

    /// The `unit` that a method with no parameter may be passed.
    fn surplus_unit(
        &mut self,
        tree: &ast::Expr,
        method: Option<MethodId>,
        site: Site,
    ) -> Option<ExprId> {
        let arg = self.infer(tree);
        if ![Ty::UNIT, Ty::NEVER, Ty::ERROR].contains(&self.ty(arg)) {
            self.wrong_count(method, site);
            return None;
        }
        Some(arg)
    }

    /// One argument for each parameter; or, if the count is wrong, whatever was given.
    fn arguments(
        &mut self,
        method: Option<MethodId>,
        type_args: &[Ty],
        site: Site,
        typed: &[Option<ExprId>],
    ) -> Result<Vec<ExprId>, Vec<ExprId>> {
        let mut params =
            method.map_or(Vec::new(), |method| self.program().methods[method].params.clone());
        params
            .iter_mut()
            .for_each(|param| param.ty = self.substituted(param.ty, type_args, site.span));
        if let ([Param { ty: Ty::UNIT, returned: None, .. }], []) = (&params[..], site.args) {
            return Ok(vec![self.literal(Literal::Unit, Ty::UNIT, site.span)]);
        }
        let fits = params.len() == site.args.len();
        if !fits {
            self.wrong_count(method, site);
        }
        let args = site.args.iter().enumerate().map(|(at, tree)| {
            match (typed.get(at), params.get(at).filter(|_| fits)) {
                (Some(&Some(arg)), param) => {
                    self.convert(arg, param.map_or(Ty::ERROR, |param| param.ty))
                }
                (_, Some(param)) if param.returned.is_some() => self.lend(tree, param),
                (_, param) => self.check(tree, param.map_or(Ty::ERROR, |param| param.ty)),
            }
        });
        let args = args.collect();
        if fits { Ok(args) } else { Err(args) }
    }

    fn lend(&mut self, tree: &ast::Expr, param: &Param) -> ExprId {
        let arg = self.infer(tree);
        let (found, wanted) = (self.ty(arg), self.stateless(param.ty));
        let (message, help) = match self.exprs[arg].kind {
            _ if found == Ty::ERROR || wanted == Ty::ERROR => {
                return self.failed(vec![arg], tree.span);
            }
            // An optional that is not null may be lent as it is, since any value can go back in it.
            ExprKind::Read(variable)
                if [found, self.program().types.required(found)].contains(&wanted) =>
            {
                self.check_writable(variable, Write::Change, tree.span);
                return self.convert(arg, wanted);
            }
            ExprKind::Read(_) => (
                format!("cannot lend `{}` as `{}`", self.shown(found), self.shown(wanted)),
                "lending never converts, as the value comes back: lend a variable of exactly that type",
            ),
            _ => (
                "only a variable or a field can be lent".into(),
                "put the value in a local, to which it can be given back",
            ),
        };
        let fault = Diagnostic::new(Code::TypeMismatch, tree.span, message);
        self.reject(fault.related(param.span, "this parameter is `ref`").help(help), vec![arg])
    }

    fn wrong_count(&mut self, method: Option<MethodId>, site: Site) {
        let wanted = method.map_or(0, |method| self.program().methods[method].params.len());
        let mut fault = wrong_count(site, wanted);
        fault = match method {
            Some(method) => fault
                .related(self.program().methods[method].name_span, "declared here")
                .help(format!("it is `{}`", describe::signature(self.program(), method))),
            None => fault.help(
                "the class has no constructor: a `unit` method named as the class would be one",
            ),
        };
        self.resolver.report(fault);
    }

    fn substituted(&mut self, ty: Ty, type_args: &[Ty], span: Span) -> Ty {
        let specialised = self.resolver.out.program.types.substitute(ty, type_args);
        if specialised == ty || self.resolver.check_size(specialised, span) {
            specialised
        } else {
            Ty::ERROR
        }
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

    /// What the program's start passes to `main`, or to the constructor of `Main`.
    pub(super) fn entry_arguments(&mut self, method: MethodId) -> Vec<ExprId> {
        let declared = self.program().methods[method].clone();
        let args = declared.params.iter().enumerate().map(|(at, param)| match param.ty {
            Ty::UNIT if at == 0 && param.returned.is_none() => {
                self.literal(Literal::Unit, Ty::UNIT, param.span)
            }
            Ty::ERROR => self.lost(Vec::new(), param.span),
            _ => {
                let message = format!(
                    "`{}` cannot take a parameter, as a program runs `new Main().main();`",
                    declared.name
                );
                let fault = Diagnostic::new(Code::TypeMismatch, param.span, message);
                self.unknown(
                    fault.help("after `import std.os;`, `Os.args()` gives the command line"),
                )
            }
        });
        args.collect()
    }

    fn no_such_method(&mut self, class: ClassId, receiver: Option<ExprId>, site: Site) -> ExprId {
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
