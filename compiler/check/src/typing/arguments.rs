//! Matches the arguments of a call to the parameters of its method.

use moolc_hir::{Call, ExprId, ExprKind, Literal, MethodId, Param, Receiver, Ty, Variable};
use moolc_syntax::{Code, Diagnostic, Span, ast};

use super::Typer;
use super::calls::{Site, wrong_count};
use super::places::Write;
use super::variables::Role;
use crate::{Symbol, describe};

impl Typer<'_, '_> {
    pub(super) fn invoke(
        &mut self,
        receiver: Receiver,
        method: MethodId,
        type_args: &[Ty],
        site: Site,
    ) -> ExprId {
        self.invoke_typed(receiver, method, type_args, site, &[])
    }

    /// `typed` holds, by position, the arguments that have been typed already.
    pub(super) fn invoke_typed(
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
            let temporary = object.filter(|&it| Variable::read_by(&self.exprs, it).is_none());
            let waiting = temporary.map(|object| {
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
    pub(super) fn surplus_unit(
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
    pub(super) fn arguments(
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
}
