//! Views of the syntax tree, for passes that treat most nodes alike.

use crate::ast::{Expr, ExprKind as E, File};

impl File {
    /// A text that is equal for two files if they differ only in layout and plain comments.
    pub fn shape(&self) -> String {
        let tree = format!("{:?}", (&self.imports, &self.items));
        let mut parts = tree.split("Span { file: FileId(");
        let first = parts.next().unwrap_or_default();
        let rest = parts.map(|part| part.split_once('}').map_or(part, |(_, after)| after));
        [first].into_iter().chain(rest).collect()
    }
}

impl Expr {
    /// The expressions directly inside this one, in the order they were written.
    pub fn children(&self) -> Vec<&Expr> {
        match &self.kind {
            E::Unit | E::Null | E::Bool(_) | E::Int(_) | E::Double(_) | E::Str(_) => Vec::new(),
            E::This | E::Name(_) | E::TypeName(_) | E::Break | E::Continue | E::Error => Vec::new(),
            E::Paren(one) | E::Member(one, _) | E::Unary(_, one) => vec![one],
            E::Step { target: one, .. } | E::Spawn(one) | E::Await(one) => vec![one],
            E::Local { init: one, .. } | E::Return(one) => one.as_deref().into_iter().collect(),
            E::Index(first, second)
            | E::Binary { left: first, right: second, .. }
            | E::Assign { target: first, value: second, .. }
            | E::While { condition: first, body: second }
            | E::ForEach { list: first, body: second, .. } => vec![first, second],
            E::List(all) | E::Block(all) | E::New { args: all, .. } => all.iter().collect(),
            E::Call { receiver, args, .. } => receiver.as_deref().into_iter().chain(args).collect(),
            E::If { condition, then, otherwise } => {
                [&**condition, then].into_iter().chain(otherwise.as_deref()).collect()
            }
            E::For { init, condition, step, body } => {
                init.iter().chain(condition.as_deref()).chain(step).chain([&**body]).collect()
            }
            E::Switch { subject, arms } => {
                let arms = arms.iter().flat_map(|arm| arm.labels.iter().chain([&arm.body]));
                [&**subject].into_iter().chain(arms).collect()
            }
        }
    }
}
