//! The end of a block, which is the end of the variables declared in it.

use c::Span;
use c::typed::{Expr, ExprKind, LabelId, Program, Stmt, StmtKind, VarId};
use c::types::Type;

use super::Compiler;
use crate::code::{Location, Op, Register, SlowOp};
use crate::layout::size_of;

/// A variable of an open block, whose end something could notice.
pub struct Mortal<'a> {
    pointer: Register,
    is_variable_length: bool,
    block: &'a [Stmt],
}

/// Whether an address could outlive its block. An initialiser cannot cause that, as what it sets ends no later.
pub fn stores_pointers(program: &Program) -> bool {
    fn in_expression(expr: &Expr) -> bool {
        let mut found: bool = match &expr.kind {
            ExprKind::Assign(..) => matches!(expr.ty, Type::Pointer(_) | Type::Struct(_)),
            ExprKind::Library(function, _) => function.may_keep_a_pointer(),
            _ => false,
        };
        expr.for_each_operand(&mut |operand| found = found || in_expression(operand));
        found
    }
    fn in_statement(statement: &Stmt) -> bool {
        let mut found: bool = false;
        statement.for_each_expression(&mut |expr| found = found || in_expression(expr));
        statement.for_each_child(&mut |child| found = found || in_statement(child));
        found
    }
    program.functions.iter().flat_map(|function| &function.body).any(in_statement)
}

fn holds_label(statement: &Stmt, label: LabelId) -> bool {
    let mut found: bool = matches!(statement.kind, StmtKind::Label(id) if id == label);
    statement.for_each_child(&mut |child| found = found || holds_label(child, label));
    found
}

impl<'a> Compiler<'a> {
    pub fn block(&mut self, statements: &'a [Stmt], span: Span) {
        let (outer, mortals): (Option<u32>, usize) = (self.scope, self.mortals.len());
        for statement in statements {
            if let StmtKind::Declare(declaration) = &statement.kind {
                self.note_mortal(declaration.variable, statements);
            }
        }
        statements.iter().for_each(|statement| self.statement(statement));
        self.expire_from(mortals, span);
        self.mortals.truncate(mortals);
        self.scope = outer;
    }

    fn note_mortal(&mut self, variable: VarId, block: &'a [Stmt]) {
        let declared = self.program.variable(variable);
        let is_variable_length: bool = size_of(self.program, &declared.ty).is_none();
        if let Location::Memory { pointer, .. } = self.home(variable)
            && (is_variable_length || (declared.address_taken && self.stores_pointers))
        {
            self.mortals.push(Mortal { pointer, is_variable_length, block });
        }
    }

    /// Ends all but the first `kept` variables of the open blocks.
    pub fn expire_from(&mut self, kept: usize, span: Span) {
        for at in kept..self.mortals.len() {
            let pointer: Register = self.mortals[at].pointer;
            if self.mortals[at].is_variable_length {
                self.effect(Op::Slow(SlowOp::Renew { zeroed: false }), pointer, Register::ZERO, span);
            }
            self.effect(Op::Slow(SlowOp::Expire), pointer, Register::ZERO, span);
        }
    }

    pub fn expire_before_goto(&mut self, label: LabelId, span: Span) {
        let stays = |mortal: &&Mortal| mortal.block.iter().any(|statement| holds_label(statement, label));
        self.expire_from(self.mortals.iter().take_while(stays).count(), span);
    }

    /// A jump to a label may enter a block past its declarations.
    pub fn revive_at_label(&mut self, span: Span) {
        for at in 0..self.mortals.len() {
            self.effect(Op::Slow(SlowOp::Revive), self.mortals[at].pointer, Register::ZERO, span);
        }
    }
}
