//! Gives each field, constant and method its declared types.

use moolc_hir::{ClassId, MethodId, Param};
use rustc_hash::FxHashMap;

use super::{Bare, Resolver};

impl Resolver<'_> {
    pub(super) fn signatures(&mut self, class: ClassId) {
        let declared = self.out.program.classes[class].clone();
        for field in declared.fields {
            let tree = self.field_trees[&field];
            self.out.program.fields[field].ty = self.ty(class, &tree.ty, Bare::Follows);
        }
        for constant in declared.consts {
            let tree = self.consts.tree(constant);
            self.out.program.consts[constant].ty = self.ty(class, &tree.ty, Bare::Default);
        }
        for method in declared.methods {
            self.signature(class, method);
        }
    }

    fn signature(&mut self, class: ClassId, method: MethodId) {
        let tree = self.method_trees[&method];
        let mut seen = FxHashMap::default();
        let mut params = Vec::new();
        for param in &tree.params {
            if let Some(first) = seen.insert(&param.name.name, param.name.span) {
                self.duplicate("parameter", &param.name, first, "rename one");
            }
            let (ty, returned) = if param.is_ref {
                let (given, returned) = self.lent_ty(class, &param.ty);
                (given, Some(returned))
            } else {
                (self.ty(class, &param.ty, Bare::Default), None)
            };
            params.push(Param {
                name: param.name.name.clone(),
                span: param.name.span,
                ty,
                returned,
            });
        }
        let result = self.ty(class, &tree.result, Bare::Default);
        let method = &mut self.out.program.methods[method];
        (method.params, method.result) = (params, result);
    }
}
