//! Calls whose receiver is a type, and the type arguments that they leave out.

use moolc_hir::{ClassId, ExprId, ExprKind, MethodId, Native, Receiver, Ty, TyKind};
use moolc_syntax::{Code, Diagnostic, ast};

use super::calls::Site;
use super::{Typer, Want};
use crate::resolve::{Bare, Item};

impl Typer<'_, '_> {
    /// A call whose receiver names a type; none if it is a value.
    pub(super) fn call_on_type(&mut self, receiver: &ast::Expr, site: Site) -> Option<ExprId> {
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
}
