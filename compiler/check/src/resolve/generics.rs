//! Checks the uses of generic classes: their `un` bounds, and that specialising them ends.

use moolc_hir::{ClassId, Ty, TyKind};
use moolc_syntax::{Code, Diagnostic, Span};
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use crate::states::is_linear;
use crate::{describe, limits};

#[derive(Default)]
pub(super) struct Uses {
    all: Vec<Use>,
    seen: FxHashSet<(ClassId, ClassId, Vec<Ty>)>,
    measures: FxHashMap<Ty, Measure>,
}

/// `class<args>`, inside `owner`.
#[derive(Clone)]
struct Use {
    owner: ClassId,
    class: ClassId,
    args: Vec<Ty>,
    span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Measure {
    pub size: usize,
    pub has_params: bool,
}

impl Resolver<'_> {
    /// Records a use of `class` inside `owner`; false if an argument is reported.
    pub fn instantiate(&mut self, owner: ClassId, class: ClassId, args: &[(Ty, Span)]) -> bool {
        let program = &self.out.program;
        let (user, used) = (&program.classes[owner], &program.classes[class]);
        // A channel's hidden queue hands each value on exactly once, which the rules cannot see.
        let trusted = user.is_std() && used.name.starts_with('_');
        for (param, &(arg, span)) in used.type_params.iter().zip(args) {
            if param.is_un && !trusted && is_linear(program, arg) {
                let (arg, name) = (describe::ty(program, arg), &param.name);
                let message = format!("`{arg}` is linear, but `{}` needs a `un {name}`", used.name);
                let fault = Diagnostic::new(Code::TypeMismatch, span, message)
                    .related(param.span, format!("the class may copy and discard a `{name}`"))
                    .help("give a shared state, or a type parameter that is itself `un`");
                self.report(fault);
                return false;
            }
        }
        if let Some(&(_, span)) = args.first() {
            let args: Vec<Ty> = args.iter().map(|arg| arg.0).collect();
            if self.generics.seen.insert((owner, class, args.clone())) {
                self.generics.all.push(Use { owner, class, args, span });
            }
        }
        true
    }

    pub fn measure(&mut self, ty: Ty) -> Measure {
        if let Some(&known) = self.generics.measures.get(&ty) {
            return known;
        }
        let kind = &self.out.program.types[ty];
        let mut whole = Measure { size: 1, has_params: matches!(kind, TyKind::Param(..)) };
        for part in kind.parts() {
            let part = self.measure(part);
            whole.size = whole.size.saturating_add(part.size);
            whole.has_params |= part.has_params;
        }
        self.generics.measures.insert(ty, whole);
        whole
    }

    /// Whether `ty` is within the limit, which is otherwise reported at `span`.
    pub fn check_size(&mut self, ty: Ty, span: Span) -> bool {
        let fits = self.measure(ty).size <= limits::TYPE_SIZE;
        if !fits {
            let message = format!("a type here has more than {} parts", limits::TYPE_SIZE);
            let fault = Diagnostic::new(Code::Limit, span, message);
            self.report(fault.help("wrap a part of it in a class that is not generic"));
        }
        fits
    }

    pub(super) fn check_instantiations(&mut self) {
        let uses = std::mem::take(&mut self.generics.all);
        let (open, closed): (Vec<Use>, Vec<Use>) = uses
            .into_iter()
            .partition(|it| it.args.iter().any(|&arg| self.measure(arg).has_params));
        if self.check_cycles(&open) {
            self.count_instantiations(&open, closed);
        }
    }

    fn check_cycles(&mut self, open: &[Use]) -> bool {
        let graph: DiGraphMap<ClassId, ()> = open.iter().map(|it| (it.owner, it.class)).collect();
        let mut cycle_of = FxHashMap::default();
        for (cycle, classes) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            cycle_of.extend(classes.into_iter().map(|class| (class, cycle)));
        }
        let errors = self.out.diagnostics.len();
        for it in open.iter().filter(|it| cycle_of[&it.owner] == cycle_of[&it.class]) {
            let grows =
                |&arg: &Ty| matches!(self.measure(arg), Measure { size: 2.., has_params: true });
            if let Some(arg) = it.args.iter().copied().find(grows) {
                let program = &self.out.program;
                let (class, arg) = (&program.classes[it.class].name, describe::ty(program, arg));
                let message = format!("`{class}` would be specialised without end");
                let fault = Diagnostic::new(Code::Limit, it.span, message)
                    .label(format!("`{arg}` grows on each way round"))
                    .help("within a cycle of generic classes, an argument is a bare parameter or has none");
                self.report(fault);
            }
        }
        self.out.diagnostics.len() == errors
    }

    fn count_instantiations(&mut self, open: &[Use], mut pending: Vec<Use>) {
        let mut inside: FxHashMap<ClassId, Vec<&Use>> = FxHashMap::default();
        open.iter().for_each(|it| inside.entry(it.owner).or_default().push(it));
        let (mut made, mut sizes, mut added) = (FxHashSet::default(), FxHashMap::default(), 0);
        while let Some(outer) = pending.pop() {
            if !made.insert((outer.class, outer.args.clone())) {
                continue;
            }
            // The first use of a class only compiles what is written.
            sizes.entry(outer.class).and_modify(|size| added += *size).or_insert_with(|| {
                self.code_size(outer.class) + inside.get(&outer.class).map_or(0, Vec::len)
            });
            let excess = if made.len() > limits::INSTANTIATIONS {
                Some(format!("in more than {} ways", limits::INSTANTIATIONS))
            } else {
                let limit = limits::SPECIALISED_CODE;
                (added > limit).then(|| format!("into more than {limit} further expressions"))
            };
            if let Some(excess) = excess {
                let fault = Diagnostic::new(
                    Code::Limit,
                    outer.span,
                    format!("generic classes are specialised {excess}"),
                );
                return self.report(fault.help("let some of them take an interface instead"));
            }
            if !outer.args.iter().all(|&arg| self.check_size(arg, outer.span)) {
                return;
            }
            for &inner in inside.get(&outer.class).into_iter().flatten() {
                let types = &mut self.out.program.types;
                let args =
                    inner.args.iter().map(|&arg| types.substitute(arg, &outer.args)).collect();
                pending.push(Use { args, ..*inner });
            }
        }
    }

    fn code_size(&self, class: ClassId) -> usize {
        let (program, class) = (&self.out.program, &self.out.program.classes[class]);
        let methods = class.methods.iter().chain(&class.initializer);
        let bodies = methods.filter_map(|&method| program.methods[method].body.as_ref());
        class.fields.len() + bodies.map(|body| body.exprs.len()).sum::<usize>()
    }

    /// Each class with a type that some use gives as one of its arguments.
    pub(super) fn type_arguments(&self) -> Vec<(ClassId, Ty)> {
        let uses = self.generics.all.iter();
        uses.flat_map(|it| it.args.iter().map(|&arg| (it.class, arg))).collect()
    }
}
