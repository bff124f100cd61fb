//! Keeps some locals of a huge method in a record, so that few values are live at any one point.
//!
//! Counts and register allocation take time in proportion to live values times blocks.

use std::collections::BTreeSet;

use moolc_hir::{self as hir, ExprId, ExprKind, LocalId, Variable};
use rustc_hash::FxHashMap;

use super::expr::Lowering;
use super::layout::Slot;
use crate::*;

/// Far more than a method written by hand has in use at once.
const MOST_LIVE_LOCALS: usize = 100;
/// In a method that has more, this many stay out of the record: about as many as have registers.
const LIVE_BESIDE_FRAME: usize = 12;

impl Lowering<'_, '_> {
    /// Makes the record, if the function whose body is `root` needs one.
    pub fn open_frame(&mut self, root: ExprId) {
        let locals = crowded_out(self.body, root);
        if locals.is_empty() {
            return;
        }
        let types: Vec<_> =
            locals.iter().map(|&it| self.variable_type(Variable::Local(it))).collect();
        let parts: Vec<Type> = types.iter().flat_map(|ty| ty.parts()).collect();
        let shape =
            self.world.layouts.hidden_record(format!("{}.frame", self.b.function.name), &parts);
        let unset = self.unset(&parts);
        let record = self.b.value(Op::New(shape), &unset, Type::Ref(shape));
        let mut fields = self.world.layouts.data[shape].record().fields.iter().copied();
        for (local, ty) in locals.into_iter().zip(types) {
            let parts = fields.by_ref().take(ty.parts().len()).collect();
            self.framed
                .insert(Variable::Local(local), (record, Slot { ty, parts, is_racy: false }));
        }
    }
}

fn crowded_out(body: &hir::Body, root: ExprId) -> Vec<LocalId> {
    if body.locals.len() <= MOST_LIVE_LOCALS {
        return Vec::new();
    }
    let mut mentions = Mentions { body, now: 0, declared: Vec::new(), last: FxHashMap::default() };
    mentions.visit(root);
    if mentions.beyond(MOST_LIVE_LOCALS).is_empty() {
        Vec::new()
    } else {
        mentions.beyond(LIVE_BESIDE_FRAME)
    }
}

/// When each local is declared and last named, in the order of evaluation.
struct Mentions<'a> {
    body: &'a hir::Body,
    now: u32,
    declared: Vec<(LocalId, u32)>,
    last: FxHashMap<LocalId, u32>,
}

impl Mentions<'_> {
    /// Wherever too many locals are in use, the one that is in use for longest gives way.
    fn beyond(&self, most: usize) -> Vec<LocalId> {
        let (mut live, mut out) = (BTreeSet::new(), Vec::new());
        for &(local, start) in &self.declared {
            while live.first().is_some_and(|&(end, _)| end < start) {
                live.pop_first();
            }
            live.insert((*self.last.get(&local).unwrap_or(&start), local));
            if live.len() > most {
                out.extend(live.pop_last().map(|(_, local)| local));
            }
        }
        out
    }

    fn visit(&mut self, id: ExprId) {
        let body = self.body;
        if let ExprKind::Spawn(spawn) = &body[id].kind {
            return self.last.extend(spawn.locals.iter().map(|&local| (local, self.now)));
        }
        body.for_each_child(id, |child| self.visit(child));
        self.now += 1;
        let variable = match &body[id].kind {
            ExprKind::Let(local, _) => return self.declared.push((*local, self.now)),
            ExprKind::Read(variable) => *variable,
            ExprKind::Assign(place, _)
            | ExprKind::Update(place, ..)
            | ExprKind::Change(_, place, _) => place.variable,
            _ => return,
        };
        if let Variable::Local(local) = variable {
            self.last.insert(local, self.now);
        }
    }
}
