//! Checks that a class has each method of its interfaces, with exactly the same signature.

use moolc_hir::{ClassId, MethodId, Ty, TyKind};
use moolc_syntax::{Code, Diagnostic, Span};

use super::{Bare, Resolver};
use crate::describe;

impl Resolver<'_> {
    pub(super) fn check_implements(&mut self, class: ClassId) {
        let tree = self.classes[class].tree;
        for written in &tree.implements {
            let ty = self.ty(class, written, Bare::Follows);
            let program = &self.out.program;
            match program.types[ty].clone() {
                TyKind::Error => {}
                TyKind::Object { class: interface, args, state: None }
                    if program.classes[interface].is_interface && !tree.is_interface =>
                {
                    for wanted in program.classes[interface].methods.clone() {
                        self.check_implementation(class, wanted, &args, written.span);
                    }
                    self.out.program.classes[class].implements.push(ty);
                }
                _ => {
                    let (name, other) = (&tree.name.name, describe::ty(program, ty));
                    let message = format!("`{name}` cannot implement `{other}`");
                    let fault = Diagnostic::new(Code::TypeMismatch, written.span, message);
                    self.report(fault.help(
                        "only a class implements, and only an interface, named with no state",
                    ));
                }
            }
        }
    }

    fn check_implementation(&mut self, class: ClassId, wanted: MethodId, args: &[Ty], at: Span) {
        let declared = &self.out.program.methods[wanted];
        if declared.is_static {
            return;
        }
        let own = self.classes[class].methods.get(&declared.name).copied();
        if let Some(own) = own {
            self.out.subtyping.implementations.insert((class, wanted), own);
            if self.signatures_match(own, wanted, args) {
                return;
            }
        }
        let program = &self.out.program;
        let declared = &program.methods[wanted];
        let (name, interface) = (&declared.name, &program.classes[declared.class].name);
        let (span, message) = match own {
            Some(own) => (
                program.methods[own].name_span,
                format!("`{name}` does not match its signature in `{interface}`"),
            ),
            None => {
                let class = &program.classes[class].name;
                (at, format!("`{class}` lacks the method `{name}` of `{interface}`"))
            }
        };
        let signature = describe::signature(program, wanted);
        let fault = Diagnostic::new(Code::TypeMismatch, span, message)
            .related(declared.name_span, "declared here")
            .help(format!("declare `{signature}`; states and `ref` must match too"));
        self.report(fault);
    }

    fn signatures_match(&mut self, own: MethodId, wanted: MethodId, args: &[Ty]) -> bool {
        let (own_types, wanted_types) = (self.signature_types(own), self.signature_types(wanted));
        !self.out.program.methods[own].is_static
            && own_types.len() == wanted_types.len()
            && own_types.into_iter().zip(wanted_types).all(|pair| match pair {
                (Some(own), Some(wanted)) => {
                    let wanted = self.out.program.types.substitute(wanted, args);
                    [own, wanted].contains(&Ty::ERROR)
                        || self.canonical(own) == self.canonical(wanted)
                }
                (own, wanted) => own == wanted,
            })
    }

    fn signature_types(&self, method: MethodId) -> Vec<Option<Ty>> {
        let method = &self.out.program.methods[method];
        let params = method.params.iter().flat_map(|param| [Some(param.ty), param.returned]);
        params.chain([Some(method.result)]).collect()
    }
}
