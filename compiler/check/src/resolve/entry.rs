//! Finds `Main`, settles its default usage, and adds the client that starts the program.

use moolc_hir::{ClassId, MethodId, Next, StateKind, Transition};
use moolc_syntax::{Code, Diagnostic, Span};

use super::{Item, Resolver, SharedMain};
use crate::typing;

const EXAMPLE: &str =
    "a program runs `new Main().main();`, so write `class Main { unit main() { ... } }`";

impl Resolver<'_> {
    pub(super) fn entry(&mut self, needs_main: bool) {
        match self.find_main() {
            Ok((class, main)) => {
                if self.classes[class].tree.usage.is_none() && !self.named.contains(&class) {
                    self.make_linear(class, main);
                }
                self.out.program.entry = Some(typing::entry_method(self, class, main));
            }
            Err(fault) if needs_main => self.report(*fault),
            Err(_) => {}
        }
    }

    fn find_main(&self) -> Result<(ClassId, MethodId), Box<Diagnostic>> {
        let fault = |span: Span, message: &str, help: &str| {
            Err(Box::new(Diagnostic::new(Code::MissingMain, span, message).help(help)))
        };
        let Some(&Item::Class(class)) = self.modules[0].items.get("Main") else {
            return fault(Span::default(), "the program has no class `Main`", EXAMPLE);
        };
        let program = &self.out.program;
        let declared = &program.classes[class];
        if declared.is_interface || !declared.type_params.is_empty() {
            return fault(
                declared.name_span,
                "`Main` must be a class with no type parameters",
                EXAMPLE,
            );
        }
        let Some(&main) = self.classes[class].methods.get("main") else {
            return fault(declared.name_span, "`Main` has no method `main`", EXAMPLE);
        };
        if program.methods[main].is_static {
            return fault(program.methods[main].name_span, "`main` cannot be `static`", EXAMPLE);
        }
        Ok((class, main))
    }

    /// Gives `Main` the usage `lin main; end`, after its constructor if it has one.
    fn make_linear(&mut self, class: ClassId, main: MethodId) {
        let declared = &self.out.program.classes[class];
        let (span, constructor) = (declared.name_span, declared.constructor);
        self.out.shared_main =
            Some(SharedMain { class, start: declared.start, fresh: declared.fresh });
        let end = self.add_state(class, span, StateKind::Shared);
        let fresh = self.add_state(class, span, StateKind::Linear);
        self.out.program.states[fresh]
            .transitions
            .push(Transition { method: main, next: Next::State(end) });
        self.start_at(class, constructor, fresh);
    }
}
