//! Works out the value of each constant, on first use.

use cranelift_entity::PrimaryMap;
use moolc_hir::{BinaryOp, ConstId, Expr, ExprId, ExprKind, Literal, Ty, TyKind, UnaryOp};
use moolc_syntax::limits::{FILE_BYTES, NESTING};
use moolc_syntax::{Code, Diagnostic, Span, ast};
use rustc_hash::FxHashMap;

use super::Resolver;
use crate::typing;

#[derive(Default)]
pub(super) struct Evaluation<'a> {
    waiting: FxHashMap<ConstId, &'a ast::Field>,
    under_way: Vec<ConstId>,
}

impl<'a> Evaluation<'a> {
    pub fn declare(&mut self, id: ConstId, tree: &'a ast::Field) {
        self.waiting.insert(id, tree);
    }

    pub fn tree(&self, id: ConstId) -> &'a ast::Field {
        self.waiting[&id]
    }
}

impl Resolver<'_> {
    /// The value of a constant that is named at `span`; none if it has been reported.
    pub fn const_value(&mut self, id: ConstId, span: Span) -> Option<Literal> {
        let name = self.out.program.consts[id].name.clone();
        if self.consts.under_way.contains(&id) {
            let message = format!("constant `{name}` is defined in terms of itself");
            self.report(Diagnostic::new(Code::Uninitialized, span, message));
        } else if self.consts.under_way.len() >= NESTING {
            let message = format!("constants are defined by later ones more than {NESTING} deep");
            self.report(
                Diagnostic::new(Code::Limit, span, message).help("declare each before its use"),
            );
        } else if let Some(tree) = self.consts.waiting.remove(&id) {
            self.consts.under_way.push(id);
            self.out.program.consts[id].value = self.evaluate(id, tree);
            self.consts.under_way.pop();
        }
        self.out.program.consts[id].value.clone()
    }

    fn evaluate(&mut self, id: ConstId, tree: &ast::Field) -> Option<Literal> {
        let constant = &self.out.program.consts[id];
        let (class, ty) = (constant.class, constant.ty);
        let fault = if !typing::is_printable(&self.out.program, ty) {
            let message = "a constant is a primitive, a string or a case of an enum";
            Diagnostic::new(Code::TypeMismatch, tree.ty.span, message)
                .help("give any other value from a `static` method")
        } else if let Some(init) = &tree.init {
            let body = typing::constant_body(self, class, init, ty);
            return self.fold(&body.exprs, body.root);
        } else {
            Diagnostic::new(Code::Uninitialized, tree.name.span, "a constant needs a value")
                .help("write `const int N = 8;`")
        };
        self.report(fault);
        None
    }

    /// The value of an expression of literals and operators; none if it has been reported.
    pub fn fold(&mut self, body: &PrimaryMap<ExprId, Expr>, id: ExprId) -> Option<Literal> {
        let expr = &body[id];
        let value = match &expr.kind {
            ExprKind::Error(_) => return None,
            ExprKind::Literal(literal) => Some(literal.clone()),
            ExprKind::Unary(op, operand) => unary(*op, self.fold(body, *operand)?),
            ExprKind::Binary(op, left, right) => {
                binary(*op, self.fold(body, *left)?, self.fold(body, *right)?)
            }
            ExprKind::Concat(parts) => {
                let mut text = Some(String::new());
                for &part in parts {
                    let value = self.fold(body, part)?;
                    let part = self.printed(value, body[part].ty);
                    text = text.zip(part).map(|(text, part)| text + &part);
                    text = text.filter(|text| text.len() <= FILE_BYTES / 16);
                }
                text.map(Literal::Str)
            }
            _ => None,
        };
        if value.is_none() {
            let message = "this has no value that is known when compiling";
            let fault = Diagnostic::new(Code::TypeMismatch, expr.span, message).help(
                "a constant is made of literals, other constants and operators; it cannot divide \
                 by zero, join a `double` to text, or pass 1 MiB",
            );
            self.report(fault);
        }
        value
    }

    fn printed(&self, value: Literal, ty: Ty) -> Option<String> {
        let program = &self.out.program;
        Some(match (value, &program.types[ty]) {
            (Literal::Str(text), _) => text,
            (Literal::Int(number), _) => number.to_string(),
            (Literal::Bool(truth), _) => truth.to_string(),
            (Literal::Case(at), &TyKind::Enum(id)) => {
                program.enums[id].cases[at as usize].0.to_string()
            }
            _ => return None,
        })
    }
}

fn unary(op: UnaryOp, operand: Literal) -> Option<Literal> {
    Some(match (op, operand) {
        (UnaryOp::Not, Literal::Bool(truth)) => Literal::Bool(!truth),
        (UnaryOp::Neg, Literal::Int(number)) => Literal::Int(number.wrapping_neg()),
        (UnaryOp::Neg, Literal::Double(number)) => Literal::Double(-number),
        (UnaryOp::BitNot, Literal::Int(number)) => Literal::Int(!number),
        _ => return None,
    })
}

fn binary(op: BinaryOp, left: Literal, right: Literal) -> Option<Literal> {
    use BinaryOp::*;
    use Literal::{Bool, Double, Int, Str};
    Some(match (op, left, right) {
        (Eq, left, right) => Bool(left == right),
        (Ne, left, right) => Bool(left != right),
        (Lt | Le | Gt | Ge, Int(a), Int(b)) => ordered(op, a, b),
        (Lt | Le | Gt | Ge, Double(a), Double(b)) => ordered(op, a, b),
        (Lt | Le | Gt | Ge, Str(a), Str(b)) => ordered(op, a, b),
        (And | BitAnd, Bool(a), Bool(b)) => Bool(a & b),
        (Or | BitOr, Bool(a), Bool(b)) => Bool(a | b),
        (BitXor, Bool(a), Bool(b)) => Bool(a ^ b),
        (Add, Double(a), Double(b)) => Double(a + b),
        (Sub, Double(a), Double(b)) => Double(a - b),
        (Mul, Double(a), Double(b)) => Double(a * b),
        (Div, Double(a), Double(b)) => Double(a / b),
        (Rem, Double(a), Double(b)) => Double(a % b),
        (_, Int(a), Int(b)) => Int(match op {
            Add => a.wrapping_add(b),
            Sub => a.wrapping_sub(b),
            Mul => a.wrapping_mul(b),
            Div if b != 0 => a.wrapping_div(b),
            Rem if b != 0 => a.wrapping_rem(b),
            Shl => a.wrapping_shl(b as u32),
            Shr => a.wrapping_shr(b as u32),
            UnsignedShr => (a as u64).wrapping_shr(b as u32) as i64,
            BitAnd => a & b,
            BitOr => a | b,
            BitXor => a ^ b,
            _ => return None,
        }),
        _ => return None,
    })
}

fn ordered<T: PartialOrd>(op: BinaryOp, left: T, right: T) -> Literal {
    Literal::Bool(match op {
        BinaryOp::Lt => left < right,
        BinaryOp::Le => left <= right,
        BinaryOp::Gt => left > right,
        _ => left >= right,
    })
}
