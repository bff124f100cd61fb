//! Blocks, branches, loops, jumps and `spawn`.

use std::collections::BTreeSet;

use moolc_hir::{ExprId, ExprKind, Literal, LocalId, Spawn, Ty, TyKind, Variable};
use moolc_syntax::{Code, Diagnostic, Span, ast};

use super::variables::Role;
use super::{Context, Typer, Want};
use crate::resolve::Bare;

pub(super) enum Enclosing {
    Loop { has_break: bool },
    Spawn(Spawning),
}

pub(super) struct Spawning {
    pub keyword: Span,
    first_own_local: LocalId,
    pub named: BTreeSet<Variable>,
    pub uses_this: bool,
}

impl Spawning {
    /// Whether `variable` is declared outside the spawned expression.
    pub fn captures(&self, variable: Variable) -> bool {
        !matches!(variable, Variable::Local(local) if local >= self.first_own_local)
    }
}

impl Typer<'_, '_> {
    pub(super) fn block(&mut self, trees: &[ast::Expr], want: Want, span: Span) -> ExprId {
        self.scoped(|typer| {
            let Some((last, first)) = trees.split_last() else {
                return typer.sequence(Vec::new(), None, span);
            };
            let mut statements: Vec<_> =
                first.iter().map(|tree| typer.in_block(tree, Want::Discard)).collect();
            let diverges = statements.iter().any(|&statement| typer.ty(statement) == Ty::NEVER);
            let mut last = typer.in_block(last, want);
            // Nothing is wanted of a statement that only trails a jump.
            if let Want::Ty(ty) = want
                && !(diverges && typer.ty(last) == Ty::UNIT)
            {
                last = typer.convert(last, ty);
            }
            if diverges
                || want == Want::Discard
                || matches!(typer.exprs[last].kind, ExprKind::Let(..))
            {
                statements.push(last);
                return typer.sequence(statements, None, span);
            }
            typer.sequence(statements, Some(last), span)
        })
    }

    fn in_block(&mut self, tree: &ast::Expr, want: Want) -> ExprId {
        match &tree.kind {
            ast::ExprKind::Local { ty, name, init } => {
                self.local(ty.as_deref(), name, init.as_deref(), tree.span)
            }
            _ => self.unconverted(tree, want),
        }
    }

    pub(super) fn sequence(
        &mut self,
        statements: Vec<ExprId>,
        tail: Option<ExprId>,
        span: Span,
    ) -> ExprId {
        let ty = match tail {
            Some(tail) => self.ty(tail),
            None if statements.iter().any(|&statement| self.ty(statement) == Ty::NEVER) => {
                Ty::NEVER
            }
            None => Ty::UNIT,
        };
        self.add(ExprKind::Block(statements, tail), ty, span)
    }

    pub(super) fn branch(
        &mut self,
        condition: &ast::Expr,
        then: &ast::Expr,
        otherwise: Option<&ast::Expr>,
        want: Want,
        span: Span,
    ) -> ExprId {
        let condition = self.check(condition, Ty::BOOL);
        let Some(otherwise) = otherwise else {
            let then = self.statement(then);
            return self.add(ExprKind::If { condition, then, otherwise: None }, Ty::UNIT, span);
        };
        let is_empty_list =
            |tree: &ast::Expr| matches!(&tree.kind, ast::ExprKind::List(all) if all.is_empty());
        let mut arms = match want {
            Want::Any if is_empty_list(then) => {
                let typed = self.infer(otherwise);
                [self.check(then, self.ty(typed)), typed]
            }
            Want::Any if is_empty_list(otherwise) => {
                let typed = self.infer(then);
                [typed, self.check(otherwise, self.ty(typed))]
            }
            _ => [self.alternative(then, want), self.alternative(otherwise, want)],
        };
        let ty = self.unify(&mut arms);
        self.add(ExprKind::If { condition, then: arms[0], otherwise: Some(arms[1]) }, ty, span)
    }

    pub(super) fn alternative(&mut self, tree: &ast::Expr, want: Want) -> ExprId {
        match want {
            Want::Discard => self.statement(tree),
            _ => self.expr(tree, want),
        }
    }

    pub(super) fn counted(
        &mut self,
        init: &[ast::Expr],
        condition: Option<&ast::Expr>,
        step: &[ast::Expr],
        body: &ast::Expr,
        span: Span,
    ) -> ExprId {
        self.scoped(|typer| {
            let mut statements: Vec<_> =
                init.iter().map(|tree| typer.in_block(tree, Want::Discard)).collect();
            statements.push(typer.repeat(condition, step, body, span));
            typer.sequence(statements, None, span)
        })
    }

    pub(super) fn repeat(
        &mut self,
        condition: Option<&ast::Expr>,
        step: &[ast::Expr],
        body: &ast::Expr,
        span: Span,
    ) -> ExprId {
        self.enclosing.push(Enclosing::Loop { has_break: false });
        let condition = condition.map(|tree| self.check(tree, Ty::BOOL));
        let condition = condition
            .filter(|&it| !matches!(self.exprs[it].kind, ExprKind::Literal(Literal::Bool(true))));
        let steps: Vec<_> = step.iter().map(|tree| self.statement(tree)).collect();
        let step = match steps[..] {
            [] | [_] => steps.first().copied(),
            [first, .., last] => {
                let span = self.span(first).to(self.span(last));
                Some(self.sequence(steps, None, span))
            }
        };
        let body = self.statement(body);
        let endless = matches!(self.enclosing.pop(), Some(Enclosing::Loop { has_break: false }))
            && condition.is_none();
        self.add(
            ExprKind::Loop { condition, body, step },
            if endless { Ty::NEVER } else { Ty::UNIT },
            span,
        )
    }

    pub(super) fn for_each(
        &mut self,
        ty: Option<&ast::Type>,
        name: &ast::Ident,
        list: &ast::Expr,
        body: &ast::Expr,
        span: Span,
    ) -> ExprId {
        let written = ty.map(|ty| (self.resolver.ty(self.class, ty, Bare::Follows), ty.span));
        let list = match (written, &list.kind) {
            (Some((ty, _)), ast::ExprKind::List(elements)) => {
                self.list_of(Some(ty), elements, list.span)
            }
            _ => self.infer(list),
        };
        let mut list = self.required(list);
        let element = match *self.kind_of(self.ty(list)) {
            TyKind::List(element) => self.stateless(element),
            TyKind::Error | TyKind::Never => written.map_or(self.ty(list), |written| written.0),
            _ => {
                list = self.not_iterable(list);
                Ty::ERROR
            }
        };
        self.scoped(|typer| {
            // A written type that is not simply the elements' own converts them, in a second local.
            let converted = written.filter(|written| written.0 != element);
            let hidden = ast::Ident { name: Default::default(), span: name.span };
            let local = typer.declare(
                if converted.is_some() { &hidden } else { name },
                element,
                Role::LoopVariable,
            );
            let binding = converted.map(|(ty, ty_span)| {
                let value = typer.add(
                    ExprKind::Read(Variable::Local(local)),
                    element,
                    ty_span.to(name.span),
                );
                let value = typer.convert(value, ty);
                let visible = typer.declare(name, ty, Role::LoopVariable);
                typer.add(ExprKind::Let(visible, Some(value)), Ty::UNIT, name.span)
            });
            typer.enclosing.push(Enclosing::Loop { has_break: false });
            let mut body = typer.statement(body);
            typer.enclosing.pop();
            if let Some(binding) = binding {
                body = typer.sequence(vec![binding, body], None, typer.span(body));
            }
            match typer.ty(list) {
                Ty::NEVER => typer.diverge(vec![list], span),
                _ => typer.add(ExprKind::ForEach { local, list, body }, Ty::UNIT, span),
            }
        })
    }

    fn not_iterable(&mut self, expr: ExprId) -> ExprId {
        let help = match self.kind_of(self.ty(expr)) {
            TyKind::Map(..) => "loop over `map.keys()` or `map.values()`",
            TyKind::String => "loop over `text.chars()`",
            _ => "follow an object's protocol with `while`, as in `while (it.hasNext()) ...`",
        };
        let message = format!("`for` needs a list, not `{}`", self.shown(self.ty(expr)));
        self.reject(
            Diagnostic::new(Code::TypeMismatch, self.span(expr), message).help(help),
            vec![expr],
        )
    }

    pub(super) fn spawn(&mut self, body: &ast::Expr, span: Span) -> ExprId {
        let keyword = crate::sharing::spawn_keyword(span);
        let first_own_local = self.locals.next_key();
        self.enclosing.push(Enclosing::Spawn(Spawning {
            keyword,
            first_own_local,
            named: BTreeSet::new(),
            uses_this: false,
        }));
        let mut spawn = Spawn {
            body: self.statement(body),
            locals: Vec::new(),
            fields: Vec::new(),
            uses_this: false,
        };
        if let Some(Enclosing::Spawn(spawning)) = self.enclosing.pop() {
            spawn.uses_this = spawning.uses_this;
            for variable in spawning.named {
                match variable {
                    Variable::Local(local) => spawn.locals.push(local),
                    Variable::Field(field) => spawn.fields.push(field),
                }
            }
        }
        self.add(ExprKind::Spawn(spawn), Ty::UNIT, span)
    }

    /// The spawns around the expression at hand, outermost first.
    pub(super) fn spawns(&mut self) -> impl Iterator<Item = &mut Spawning> {
        self.enclosing.iter_mut().filter_map(|enclosing| match enclosing {
            Enclosing::Spawn(spawn) => Some(spawn),
            Enclosing::Loop { .. } => None,
        })
    }

    pub(super) fn leave_method(&mut self, value: Option<&ast::Expr>, span: Span) -> ExprId {
        if let Some(keyword) = self.spawns().last().map(|spawn| spawn.keyword) {
            return self.jump_out_of_spawn("return", keyword, span);
        }
        if matches!(self.context, Context::Initializer | Context::Constant) {
            return self.unknown(Diagnostic::new(
                Code::Syntax,
                span,
                "`return` is not inside a method",
            ));
        }
        let value = match value {
            Some(tree) => self.check(tree, self.result),
            None => {
                let unit = self.literal(Literal::Unit, Ty::UNIT, span);
                self.convert(unit, self.result)
            }
        };
        self.add(ExprKind::Return(value), Ty::NEVER, span)
    }

    pub(super) fn leave_turn(&mut self, jump: ExprKind, span: Span) -> ExprId {
        let is_break = matches!(jump, ExprKind::Break);
        let word = if is_break { "break" } else { "continue" };
        match self.enclosing.last_mut() {
            Some(Enclosing::Loop { has_break }) => {
                *has_break |= is_break;
                self.add(jump, Ty::NEVER, span)
            }
            Some(&mut Enclosing::Spawn(Spawning { keyword, .. })) => {
                self.jump_out_of_spawn(word, keyword, span)
            }
            None => {
                let fault =
                    Diagnostic::new(Code::Syntax, span, format!("`{word}` is not inside a loop"));
                self.unknown(
                    fault.help("it belongs to loops alone: the arm of a `switch` ends by itself"),
                )
            }
        }
    }

    fn jump_out_of_spawn(&mut self, word: &str, keyword: Span, span: Span) -> ExprId {
        let fault = Diagnostic::new(Code::Syntax, span, format!("`{word}` cannot leave a `spawn`"))
            .related(keyword, "from here on, the code runs on another thread")
            .help("skip the rest with `if`, or spawn a call to a method, which can `return`");
        self.unknown(fault)
    }
}
