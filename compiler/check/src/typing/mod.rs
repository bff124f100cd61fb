//! Resolves the names in method bodies and gives each expression its type, states aside.

mod arguments;
mod builtins;
mod calls;
mod control;
mod convert;
mod lists;
mod operators;
mod places;
mod statics;
mod switch;
mod variables;

use cranelift_entity::PrimaryMap;
use moolc_hir::{
    Body, Call, ClassId, Expr, ExprId, ExprKind, Literal, Local, LocalId, Method, MethodId, Place,
    Program, Receiver, StateId, Ty, TyKind, Variable,
};
use moolc_syntax::{Code, Diagnostic, Name, Span, ast};
use rustc_hash::FxHashMap;

use crate::describe;
use crate::resolve::Resolver;

pub use builtins::{builtin_functions, builtin_methods};

/// Types the constants, field initialisers and methods of a class.
pub(crate) fn class_bodies(resolver: &mut Resolver, class: ClassId) {
    let declared = resolver.out.program.classes[class].clone();
    for constant in declared.consts {
        resolver.const_value(constant, resolver.out.program.consts[constant].name_span);
    }
    initializer(resolver, class);
    for method in declared.methods {
        let Some(tree) = &resolver.method_trees[&method].body else { continue };
        let Method { is_static, params, result, .. } = resolver.out.program.methods[method].clone();
        let context = if is_static { Context::Static } else { Context::Instance };
        let mut typer = Typer::new(resolver, class, Some(method), context, result);
        params.iter().for_each(|param| typer.declare_param(param));
        let root =
            if result == Ty::UNIT { typer.statement(tree) } else { typer.check(tree, result) };
        resolver.out.program.methods[method].body = Some(typer.finish(root));
    }
}

pub(crate) fn constant_body(
    resolver: &mut Resolver,
    class: ClassId,
    tree: &ast::Expr,
    ty: Ty,
) -> Body {
    let mut typer = Typer::new(resolver, class, None, Context::Constant, ty);
    let root = typer.check(tree, ty);
    typer.finish(root)
}

/// Adds the static method that runs `new Main().main();`.
pub(crate) fn entry_method(resolver: &mut Resolver, class: ClassId, main: MethodId) -> MethodId {
    let span = resolver.out.program.methods[main].name_span;
    let entry = hidden_method(&mut resolver.out.program, class, "<entry>", true);
    let mut typer = Typer::new(resolver, class, Some(entry), Context::Static, Ty::UNIT);
    let constructor = typer.program().classes[class].constructor;
    let args = constructor.map_or(Vec::new(), |method| typer.entry_arguments(method));
    let ty = typer.intern(TyKind::Object { class, args: Vec::new(), state: None });
    let receiver = Receiver::Object(typer.add(ExprKind::New(args), ty, span));
    let call = Call { receiver, method: main, name_span: span, args: typer.entry_arguments(main) };
    let call = typer.add(ExprKind::Call(call), typer.program().methods[main].result, span);
    let root = typer.discard(call);
    resolver.out.program.methods[entry].body = Some(typer.finish(root));
    entry
}

fn initializer(resolver: &mut Resolver, class: ClassId) {
    let fields = resolver.out.program.classes[class].fields.iter();
    let initialised: Vec<_> = fields
        .filter_map(|&field| Some((field, resolver.field_trees[&field].init.as_ref()?)))
        .collect();
    if initialised.is_empty() {
        return;
    }
    let method = hidden_method(&mut resolver.out.program, class, "<fields>", false);
    let mut typer = Typer::new(resolver, class, Some(method), Context::Initializer, Ty::UNIT);
    let mut assignments = Vec::new();
    for (field, tree) in initialised {
        let field_span = typer.program().fields[field].name_span;
        let value = typer.check(tree, typer.program().fields[field].ty);
        let place = Place {
            variable: Variable::Field(field),
            variable_span: field_span,
            indexes: Vec::new(),
        };
        assignments.push(typer.add(
            ExprKind::Assign(place, value),
            Ty::UNIT,
            field_span.to(tree.span),
        ));
    }
    let span = typer.program().classes[class].name_span;
    let root = typer.add(ExprKind::Block(assignments, None), Ty::UNIT, span);
    resolver.out.program.methods[method].body = Some(typer.finish(root));
    resolver.out.program.classes[class].initializer = Some(method);
}

fn hidden_method(program: &mut Program, class: ClassId, name: &str, is_static: bool) -> MethodId {
    let span = program.classes[class].name_span;
    program.methods.push(Method {
        class,
        name: name.into(),
        name_span: span,
        span,
        doc: String::new(),
        is_static,
        is_sync: false,
        params: Vec::new(),
        result: Ty::UNIT,
        body: None,
    })
}

pub(crate) fn is_printable(program: &Program, ty: Ty) -> bool {
    use TyKind::*;
    matches!(program.types[ty], Unit | Bool | Int | Double | String | Enum(_) | Never | Error)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Instance,
    Static,
    Initializer,
    Constant,
}

/// What the context does with an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Want {
    Discard,
    Any,
    Ty(Ty),
}

struct Typer<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    class: ClassId,
    method: Option<MethodId>,
    context: Context,
    result: Ty,
    locals: PrimaryMap<LocalId, Local>,
    roles: PrimaryMap<LocalId, variables::Role>,
    exprs: PrimaryMap<ExprId, Expr>,
    visible: FxHashMap<Name, LocalId>,
    /// The names that open scopes have declared, each with the local that it hid.
    declared: Vec<(Name, Option<LocalId>)>,
    /// The loops and spawns around the expression at hand, outermost first.
    enclosing: Vec<control::Enclosing>,
    /// The state that a declaration gives an expression, which a list literal takes over.
    stated: FxHashMap<ExprId, StateId>,
    /// The same for locals with no state written: a shared state lasts until an assignment.
    shared_locals: FxHashMap<LocalId, StateId>,
}

impl<'r, 'a> Typer<'r, 'a> {
    fn new(
        resolver: &'r mut Resolver<'a>,
        class: ClassId,
        method: Option<MethodId>,
        context: Context,
        result: Ty,
    ) -> Self {
        let (locals, roles, exprs, visible, declared, enclosing, stated, shared_locals) =
            Default::default();
        Typer {
            resolver,
            class,
            method,
            context,
            result,
            locals,
            roles,
            exprs,
            visible,
            declared,
            enclosing,
            stated,
            shared_locals,
        }
    }

    fn finish(self, root: ExprId) -> Body {
        Body { locals: self.locals, exprs: self.exprs, root }
    }

    /// An expression whose value is discarded, as one of type `unit` or `Never`.
    fn statement(&mut self, tree: &ast::Expr) -> ExprId {
        let expr = self.scoped(|typer| typer.expr(tree, Want::Discard));
        self.discard(expr)
    }

    fn infer(&mut self, tree: &ast::Expr) -> ExprId {
        self.expr(tree, Want::Any)
    }

    fn check(&mut self, tree: &ast::Expr, ty: Ty) -> ExprId {
        self.expr(tree, Want::Ty(ty))
    }

    fn expr(&mut self, tree: &ast::Expr, want: Want) -> ExprId {
        let expr = self.unconverted(tree, want);
        match want {
            Want::Ty(ty) => self.convert(expr, ty),
            _ => expr,
        }
    }

    fn unconverted(&mut self, tree: &ast::Expr, want: Want) -> ExprId {
        use ast::ExprKind::*;
        let span = tree.span;
        match &tree.kind {
            Unit => self.literal(Literal::Unit, Ty::UNIT, span),
            Null => self.literal(Literal::Null, Ty::NULL, span),
            Bool(truth) => self.literal(Literal::Bool(*truth), Ty::BOOL, span),
            Int(number) => self.literal(Literal::Int(*number), Ty::INT, span),
            Double(number) => self.literal(Literal::Double(*number), Ty::DOUBLE, span),
            Str(text) => self.literal(Literal::Str(text.clone()), Ty::STRING, span),
            This => self.this(span),
            Name(name) => self.name(name),
            Paren(inner) => self.expr(inner, want),
            List(elements) => self.list_literal(elements, want, span),
            Member(owner, name) => self.member(owner, name, span),
            Call { receiver, method, args } => {
                self.call(receiver.as_deref(), method, args, want, span)
            }
            TypeName(_) => {
                self.unknown(Diagnostic::new(Code::TypeMismatch, span, "a type is not a value"))
            }
            New { ty, args } => self.new_object(ty, args, span),
            Index(collection, index) => self.index(collection, index, span),
            Unary(op, operand) => self.unary(*op, operand, span),
            Binary { op, op_span, left, right } => self.binary(*op, *op_span, left, right, span),
            Assign { op: None, target, value } => self.assign(target, value, span),
            Assign { op: Some(op), target, value } => self.update(*op, target, Some(value), span),
            Step { op, target } => self.update(*op, target, None, span),
            Local { .. } => self.block(std::slice::from_ref(tree), want, span),
            Block(statements) => self.block(statements, want, span),
            If { condition, then, otherwise } => {
                self.branch(condition, then, otherwise.as_deref(), want, span)
            }
            While { condition, body } => self.repeat(Some(condition), &[], body, span),
            For { init, condition, step, body } => {
                self.counted(init, condition.as_deref(), step, body, span)
            }
            ForEach { ty, name, list, body } => {
                self.for_each(ty.as_deref(), name, list, body, span)
            }
            Switch { subject, arms } => self.switch(subject, arms, want, span),
            Spawn(body) => self.spawn(body, span),
            Await(condition) => {
                let condition = self.check(condition, Ty::BOOL);
                self.add(ExprKind::Await(condition), Ty::UNIT, span)
            }
            Return(value) => self.leave_method(value.as_deref(), span),
            Break => self.leave_turn(ExprKind::Break, span),
            Continue => self.leave_turn(ExprKind::Continue, span),
            Error => self.lost(Vec::new(), span),
        }
    }

    fn literal(&mut self, literal: Literal, ty: Ty, span: Span) -> ExprId {
        self.add(ExprKind::Literal(literal), ty, span)
    }

    fn add(&mut self, kind: ExprKind, declared: Ty, span: Span) -> ExprId {
        let ty = self.stateless(declared);
        let expr = self.exprs.push(Expr { kind, ty, span });
        if let Some(state) = self.program().types.state(declared) {
            self.stated.insert(expr, state);
        }
        expr
    }

    fn discard(&mut self, expr: ExprId) -> ExprId {
        match self.ty(expr) {
            Ty::UNIT | Ty::NEVER => expr,
            _ => self.add(ExprKind::Block(vec![expr], None), Ty::UNIT, self.span(expr)),
        }
    }

    /// Reports `fault`, and gives the expression that stands in for the faulty one.
    fn reject(&mut self, fault: Diagnostic, operands: Vec<ExprId>) -> ExprId {
        let span = fault.primary.span;
        self.resolver.report(fault);
        self.failed(operands, span)
    }

    /// Reports something that could have meant anything, and so have changed any state.
    fn unknown(&mut self, fault: Diagnostic) -> ExprId {
        self.reject(fault, Vec::new())
    }

    /// Stands for an expression that is already reported, and touched only its operands.
    fn failed(&mut self, operands: Vec<ExprId>, span: Span) -> ExprId {
        self.add(ExprKind::Error(operands), Ty::ERROR, span)
    }

    /// Stands for an expression that is already reported, and may have touched anything: the
    /// typestate pass knows it by an operand that is an `Error` with none of its own.
    fn lost(&mut self, mut operands: Vec<ExprId>, span: Span) -> ExprId {
        operands.push(self.failed(Vec::new(), span));
        self.failed(operands, span)
    }

    /// Operands of which one gives no value: they are evaluated, and the operation never happens.
    fn diverge(&mut self, operands: Vec<ExprId>, span: Span) -> ExprId {
        self.add(ExprKind::Block(operands, None), Ty::NEVER, span)
    }

    /// The stand-in for an operation whose operands include an error, or give no value.
    fn short_of_operands(&mut self, operands: &[ExprId], span: Span) -> Option<ExprId> {
        let has = |ty: Ty| operands.iter().any(|&operand| self.ty(operand) == ty);
        match (has(Ty::ERROR), has(Ty::NEVER)) {
            (true, _) => Some(self.failed(operands.to_vec(), span)),
            (_, true) => Some(self.diverge(operands.to_vec(), span)),
            _ => None,
        }
    }

    fn program(&self) -> &Program {
        &self.resolver.out.program
    }

    fn ty(&self, expr: ExprId) -> Ty {
        self.exprs[expr].ty
    }

    fn span(&self, expr: ExprId) -> Span {
        self.exprs[expr].span
    }

    fn kind_of(&self, ty: Ty) -> &TyKind {
        &self.program().types[ty]
    }

    fn intern(&mut self, kind: TyKind) -> Ty {
        self.resolver.out.program.types.intern(kind)
    }

    fn stateless(&mut self, ty: Ty) -> Ty {
        self.resolver.out.program.types.with_state(ty, None)
    }

    fn optional(&mut self, ty: Ty) -> Ty {
        self.resolver.out.program.types.optional(ty)
    }

    fn shown(&self, ty: Ty) -> String {
        describe::ty(self.program(), ty)
    }
}
