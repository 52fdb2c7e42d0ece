//! The code that gcc leaves out even without optimising. A call there needs no definition for the program to link.

use super::constant;
use crate::Span;
use crate::library::Library;
use crate::typed::{ExprKind, Function, Program, Stmt, StmtKind};

#[derive(Default)]
struct Flow {
    dead: Vec<Span>,
    /// Whether a `break` of the innermost loop or switch can run.
    breaks: bool,
}

/// Spans in which no statement can run.
pub fn dead_code(program: &Program) -> Vec<Span> {
    let mut flow = Flow::default();
    for function in &program.functions {
        flow.sequence(&function.body, true);
    }
    flow.dead
}

pub(crate) fn runs_off_its_end(function: &Function) -> bool {
    Flow::default().sequence(&function.body, true)
}

fn has_label(statement: &Stmt) -> bool {
    match &statement.kind {
        StmtKind::Label(_) => true,
        StmtKind::Block(statements) => statements.iter().any(has_label),
        StmtKind::If { then, otherwise, .. } => has_label(then) || otherwise.as_deref().is_some_and(has_label),
        StmtKind::Loop(repeated) => has_label(&repeated.body),
        _ => false,
    }
}

impl Flow {
    fn sequence(&mut self, statements: &[Stmt], is_reached: bool) -> bool {
        statements.iter().fold(is_reached, |is_reached, statement| self.through(statement, is_reached))
    }

    /// Whether what follows the statement can run.
    fn through(&mut self, statement: &Stmt, is_reached: bool) -> bool {
        if !is_reached && !has_label(statement) {
            self.dead.push(statement.span);
            return false;
        }
        match &statement.kind {
            StmtKind::Expr(value) => !matches!(value.kind, ExprKind::Library(Library::Exit | Library::Abort, _)),
            StmtKind::Declare(_) | StmtKind::Label(_) => true,
            StmtKind::Block(statements) => self.sequence(statements, is_reached),
            StmtKind::If { condition, then, otherwise } => {
                let known = constant::truth(condition);
                let skips = is_reached && known != Some(true);
                self.through(then, is_reached && known != Some(false))
                    | otherwise.as_ref().map_or(skips, |otherwise| self.through(otherwise, skips))
            }
            StmtKind::Loop(repeated) => {
                let known = repeated.condition.as_ref().map_or(Some(true), constant::truth);
                let (_, breaks) = self.breakable(&repeated.body, known != Some(false) || !repeated.tests_first);
                breaks || known != Some(true)
            }
            StmtKind::Switch(switch) => {
                let (falls_out, breaks) = self.breakable(&switch.body, false);
                falls_out || breaks || switch.default.is_none()
            }
            StmtKind::Break => {
                self.breaks = true;
                false
            }
            StmtKind::Goto(_) | StmtKind::Continue | StmtKind::Return(_) => false,
        }
    }

    fn breakable(&mut self, body: &Stmt, is_reached: bool) -> (bool, bool) {
        let outer = std::mem::take(&mut self.breaks);
        (self.through(body, is_reached), std::mem::replace(&mut self.breaks, outer))
    }
}
