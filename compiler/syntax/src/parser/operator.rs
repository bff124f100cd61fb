//! Assignment, binary and prefix operators, with Java's precedence.

use super::Parser;
use crate::TokenKind as T;
use crate::ast::{BinaryOp, Expr, ExprKind, UnaryOp};

#[derive(Clone, Copy)]
enum Operator {
    Binary(BinaryOp),
    Assign(Option<BinaryOp>),
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Expr {
        self.nested(|parser| {
            if let Some(error) = parser.java_lambda() {
                return error;
            }
            let target = parser.binary(0);
            let start = target.span;
            if parser.at(T::Question) {
                return parser.java_conditional(start);
            }
            let Some((Operator::Assign(op), length)) = parser.operator() else { return target };
            parser.skip_to(parser.pos + length);
            let value = Box::new(parser.expression());
            let kind = ExprKind::Assign { op, target: Box::new(target), value };
            Expr { kind, span: parser.since(start) }
        })
    }

    /// An operand, with all operators after it that bind tighter than `floor`.
    pub(super) fn binary(&mut self, floor: u8) -> Expr {
        self.chain(|parser| {
            let mut left = parser.unary();
            parser.java_instanceof();
            while let Some((Operator::Binary(op), length)) = parser.operator()
                && op.precedence() > floor
            {
                let op_span = parser.here().to(parser.span_of(parser.pos + length - 1));
                parser.skip_to(parser.pos + length);
                parser.link();
                let right = Box::new(parser.below(|parser| parser.binary(op.precedence())));
                let span = parser.since(left.span);
                let kind = ExprKind::Binary { op, op_span, left: Box::new(left), right };
                left = Expr { kind, span };
            }
            left
        })
    }

    /// The operator at the cursor, and how many tokens spell it.
    fn operator(&self) -> Option<(Operator, usize)> {
        use BinaryOp as Op;
        use Operator::{Assign, Binary};
        let operator = match self.peek() {
            T::Less | T::Greater => return Some(self.angle_operator()),
            T::Plus => Binary(Op::Add),
            T::PlusPlus => Binary(Op::Join),
            T::Minus => Binary(Op::Sub),
            T::Star => Binary(Op::Mul),
            T::Slash => Binary(Op::Div),
            T::Percent => Binary(Op::Rem),
            T::Amp => Binary(Op::BitAnd),
            T::Pipe => Binary(Op::BitOr),
            T::Caret => Binary(Op::BitXor),
            T::AmpAmp => Binary(Op::And),
            T::PipePipe => Binary(Op::Or),
            T::EqEq => Binary(Op::Eq),
            T::BangEq => Binary(Op::Ne),
            T::LessEq => Binary(Op::Le),
            T::GreaterEq => Binary(Op::Ge),
            T::Eq => Assign(None),
            T::PlusEq => Assign(Some(Op::Add)),
            T::MinusEq => Assign(Some(Op::Sub)),
            T::StarEq => Assign(Some(Op::Mul)),
            T::SlashEq => Assign(Some(Op::Div)),
            T::PercentEq => Assign(Some(Op::Rem)),
            T::AmpEq => Assign(Some(Op::BitAnd)),
            T::PipeEq => Assign(Some(Op::BitOr)),
            T::CaretEq => Assign(Some(Op::BitXor)),
            _ => return None,
        };
        Some((operator, 1))
    }

    /// Each character of these is a token of its own.
    fn angle_operator(&self) -> (Operator, usize) {
        use BinaryOp as Op;
        use Operator::{Assign, Binary};
        match self.text.as_bytes()[self.here().start as usize..] {
            [b'>', b'>', b'>', b'=', ..] => (Assign(Some(Op::UnsignedShr)), 4),
            [b'>', b'>', b'>', ..] => (Binary(Op::UnsignedShr), 3),
            [b'>', b'>', b'=', ..] => (Assign(Some(Op::Shr)), 3),
            [b'>', b'>', ..] => (Binary(Op::Shr), 2),
            [b'>', b'=', ..] if self.ahead(1) == T::Eq => (Binary(Op::Ge), 2),
            [b'>', ..] => (Binary(Op::Gt), 1),
            [b'<', b'<', b'=', ..] => (Assign(Some(Op::Shl)), 3),
            [b'<', b'<', ..] => (Binary(Op::Shl), 2),
            [b'<', b'=', ..] if self.ahead(1) == T::Eq => (Binary(Op::Le), 2),
            _ => (Binary(Op::Lt), 1),
        }
    }

    pub(super) fn unary(&mut self) -> Expr {
        let start = self.here();
        let kind = match self.peek() {
            T::Bang => ExprKind::Unary(UnaryOp::Not, self.prefixed()),
            T::Plus => ExprKind::Unary(UnaryOp::Plus, self.prefixed()),
            T::Tilde => ExprKind::Unary(UnaryOp::BitNot, self.prefixed()),
            T::Minus => {
                self.negated = Some(self.pos + 1);
                ExprKind::Unary(UnaryOp::Neg, self.prefixed())
            }
            T::PlusPlus => ExprKind::Step { op: BinaryOp::Add, target: self.prefixed() },
            T::MinusMinus => ExprKind::Step { op: BinaryOp::Sub, target: self.prefixed() },
            _ => return self.postfix(),
        };
        Expr { kind, span: self.since(start) }
    }

    /// Takes a prefix operator, and gives its operand.
    fn prefixed(&mut self) -> Box<Expr> {
        self.bump();
        Box::new(self.nested(Self::unary))
    }
}
