//! Conditions, as jumps.

use c::typed::{CompareOp, Expr, ExprKind, UnaryOp};
use c::types::{IntType, Type};
use c::{Alternative, Span};

use super::Compiler;
use super::emit::Label;
use crate::cell::Cell;
use crate::code::{Op, Order, Register, SlowOp, Test};
use crate::extended::WideOp;
use crate::selection::{Site, chosen_by};

impl Compiler<'_> {
    /// Jumps to `target` if the condition's truth is `when`, and otherwise goes on.
    pub fn branch(&mut self, condition: &Expr, when: bool, target: Label) {
        let (span, mark) = (condition.span, self.next_temporary);
        if let Some((alternative, tests)) = chosen_by(self.program, condition) {
            return self.alternative(alternative, span, tests, |this, test| this.branch(test, when, target));
        }
        match &condition.kind {
            ExprKind::Int(value) if (*value != 0) == when => self.jump(target, span),
            ExprKind::Int(_) => {}
            ExprKind::Unary(UnaryOp::Not, operand) => self.branch(operand, !when, target),
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let decisive = matches!(condition.kind, ExprKind::Or(..));
                let past = self.label();
                self.branch(left, decisive, if decisive == when { target } else { past });
                self.branch(right, when, target);
                self.bind(past);
            }
            ExprKind::Compare(op, left, right) => {
                self.settle_order(condition);
                let operands = self.comparable(*op, left, right, span);
                self.jump_on(*op, order_of(&left.ty), operands, when, target, span);
            }
            _ => {
                let operands = (self.value(condition), Register::ZERO);
                self.jump_on(CompareOp::NotEqual, order_of(&condition.ty), operands, when, target, span);
            }
        }
        self.release(mark);
    }

    /// An alternative's code, and the rest of its site's. The test of its selector is one jump, which a run may change.
    pub fn alternative<T>(
        &mut self,
        alternative: Alternative,
        span: Span,
        [edited, rest]: [T; 2],
        mut compile: impl FnMut(&mut Self, T),
    ) {
        let (at, lasting, past, end) = (self.here(), self.first_temporary, self.label(), self.label());
        self.jump(past, span);
        compile(self, edited);
        self.jump(end, span);
        self.bind(past);
        let unedited: u32 = self.here();
        compile(self, rest);
        self.bind(end);
        self.code.selection.add(alternative, Site { at, unedited, end: self.here(), lasting });
    }

    fn jump_on(
        &mut self,
        op: CompareOp,
        order: Order,
        operands: (Register, Register),
        when: bool,
        target: Label,
        span: Span,
    ) {
        let (left, right) = operands;
        if order != Order::Signed {
            let holds = self.compute(Op::Compare(op, order), left, right, span);
            self.jump_on(CompareOp::NotEqual, Order::Signed, (holds, Register::ZERO), when, target, span);
            return self.code.tests.last_mut().into_iter().for_each(|test| test.compared_at -= 1);
        }
        let (jump, is_swapped): (fn(u32) -> Op, bool) = match (op, when) {
            (CompareOp::Equal, true) | (CompareOp::NotEqual, false) => (Op::JumpEqual, false),
            (CompareOp::NotEqual, true) | (CompareOp::Equal, false) => (Op::JumpNotEqual, false),
            (CompareOp::Less, true) | (CompareOp::GreaterOrEqual, false) => (Op::JumpLess, false),
            (CompareOp::LessOrEqual, true) | (CompareOp::Greater, false) => (Op::JumpLessOrEqual, false),
            (CompareOp::Greater, true) | (CompareOp::LessOrEqual, false) => (Op::JumpLess, true),
            (CompareOp::GreaterOrEqual, true) | (CompareOp::Less, false) => (Op::JumpLessOrEqual, true),
        };
        let (left, right) = if is_swapped { (right, left) } else { (left, right) };
        self.code.tests.push(Test { at: self.here(), jumps_when: when, compared_at: self.here(), is_swapped });
        self.effect(jump(target.0), left, right, span);
    }

    /// Two registers that compare, in the order of their type, as the operands do.
    pub fn comparable(&mut self, op: CompareOp, left: &Expr, right: &Expr, span: Span) -> (Register, Register) {
        let (first, second) = (self.value(left), self.value(right));
        if left.ty == Type::LONG_DOUBLE {
            return (self.compute(Op::Slow(SlowOp::Wide(WideOp::Compare)), first, second, span), Register::ZERO);
        }
        if matches!(left.ty, Type::Pointer(_)) && !matches!(op, CompareOp::Equal | CompareOp::NotEqual) {
            self.effect(Op::SameObject, first, second, span);
        }
        (first, second)
    }

    /// A condition as 1 or 0.
    pub fn truth(&mut self, condition: &Expr) -> Register {
        self.either(condition, |this| this.constant(Cell::int(1)), |_| Register::ZERO)
    }

    pub fn conditional(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) -> Register {
        self.either(condition, |this| this.value(then), |this| this.value(otherwise))
    }

    fn either(
        &mut self,
        condition: &Expr,
        then: impl FnOnce(&mut Self) -> Register,
        otherwise: impl FnOnce(&mut Self) -> Register,
    ) -> Register {
        let (result, when_false, end) = (self.temporary(), self.label(), self.label());
        let mark = self.next_temporary;
        self.branch(condition, false, when_false);
        let value = then(self);
        self.move_to(result, value, condition.span);
        self.jump(end, condition.span);
        self.release(mark);
        self.bind(when_false);
        let value = otherwise(self);
        self.move_to(result, value, condition.span);
        self.release(mark);
        self.bind(end);
        result
    }
}

/// Every integer but an `unsigned long`, and every pointer, is in order as a signed 64-bit number.
pub fn order_of(ty: &Type) -> Order {
    match ty {
        Type::Float(_) => Order::Real,
        Type::Int(IntType::U64) => Order::Unsigned,
        _ => Order::Signed,
    }
}
