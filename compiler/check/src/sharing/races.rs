//! Finds the classes whose objects another thread can reach, and warns of their racy fields.

use moolc_hir::{ClassId, Program, Ty, TyKind};
use moolc_syntax::{Code, Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Accesses, Capture, spawn_keyword};
use crate::resolve::Resolved;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    /// A type whose parameters may stand for anything that they are ever given.
    Open(Ty),
    /// The type of a field, whose parameters are covered by the arguments of the type that led here.
    Field(Ty),
    Class(ClassId),
    /// Everything that is ever given as a type argument of this class.
    Arguments(ClassId),
}

/// Each class that a captured value leads to, with the first spawn that captures such a value.
pub(super) fn crossing_classes(
    resolved: &Resolved,
    captures: &mut [Capture],
) -> FxHashMap<ClassId, Span> {
    let program = &resolved.program;
    let mut further: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
    for &(class, argument) in &resolved.type_arguments {
        further.entry(Node::Arguments(class)).or_default().push(Node::Open(argument));
    }
    for (id, class) in program.classes.iter() {
        for &interface in &class.implements {
            if let TyKind::Object { class: interface, .. } = program.types[interface] {
                further
                    .entry(Node::Class(interface))
                    .or_default()
                    .extend([Node::Class(id), Node::Arguments(id)]);
            }
        }
    }

    captures.sort_by_key(|capture| capture.spawn(program).1);
    let (mut crossing, mut seen) = (FxHashMap::default(), FxHashSet::default());
    for capture in captures.iter() {
        let mut pending = captured(program, capture);
        while let Some(node) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            pending.extend(further.get(&node).into_iter().flatten());
            match node {
                Node::Open(ty) | Node::Field(ty) => {
                    let is_open = matches!(node, Node::Open(_));
                    match program.types[ty] {
                        TyKind::Object { class, .. } => pending.push(Node::Class(class)),
                        TyKind::Param(class, _) if is_open => pending.push(Node::Arguments(class)),
                        _ => {}
                    }
                    pending.extend(program.types[ty].parts().into_iter().map(if is_open {
                        Node::Open
                    } else {
                        Node::Field
                    }));
                }
                Node::Class(class) => {
                    crossing.insert(class, spawn_keyword(capture.spawn(program).1));
                    pending.extend(
                        program.classes[class]
                            .fields
                            .iter()
                            .map(|&field| Node::Field(program.fields[field].ty)),
                    );
                }
                Node::Arguments(_) => {}
            }
        }
    }
    crossing
}

fn captured(program: &Program, capture: &Capture) -> Vec<Node> {
    let (spawn, method) = (capture.spawn(program).0, &program.methods[capture.method]);
    let locals =
        method.body.iter().flat_map(|body| spawn.locals.iter().map(|&local| body.locals[local].ty));
    let fields = spawn.fields.iter().map(|&field| program.fields[field].ty);
    let mut nodes: Vec<_> = locals.chain(fields).map(Node::Open).collect();
    if capture.of_this && (spawn.uses_this || !spawn.fields.is_empty()) {
        nodes.extend([Node::Class(method.class), Node::Arguments(method.class)]);
    }
    nodes
}

pub(super) fn warnings(
    program: &Program,
    class: ClassId,
    accesses: &Accesses,
    spawn: Span,
) -> Vec<Diagnostic> {
    let class = &program.classes[class].name;
    let racy = accesses.written().filter_map(|field| {
        let found = accesses.of_field(field);
        let (write, unlocked, name) = (found.write?, found.unlocked?, &program.fields[field].name);
        let warning = Diagnostic::new(
            Code::DataRace,
            unlocked,
            format!("threads may race on field `{name}` of `{class}`"),
        );
        let warning = match write == unlocked {
            true => warning.label("written here without the lock"),
            false => warning.label("used here without the lock").related(write, "written here"),
        };
        let help = format!("make every method that uses `{name}` `sync`");
        Some(
            warning
                .related(spawn, format!("this thread can reach an object of `{class}`"))
                .help(help),
        )
    });
    racy.collect()
}
