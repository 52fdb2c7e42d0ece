//! Shapes to statements.

use std::sync::Arc;

use super::Parser;
use super::shape::Shape;
use crate::limits;
use crate::problem::{Problem, Result};
use crate::syntax::{Expr, Stmt, StmtKind};

impl Parser<'_> {
    pub(super) fn block(&self, shape: &Shape) -> Result<Vec<Arc<Stmt>>> {
        let mut statements = Vec::with_capacity(shape.children.len());
        for child in &shape.children {
            self.flatten(child, &mut statements)?;
        }
        Ok(statements)
    }

    /// Adds a statement, after its labels.
    fn flatten(&self, mut shape: &Shape, statements: &mut Vec<Arc<Stmt>>) -> Result<()> {
        while &*shape.kind == "labeled_statement" {
            statements.push(self.label(shape.first)?);
            shape = self.child(shape, 1)?;
        }
        if self.pieces[shape.first].start < self.pieces[shape.last].end {
            statements.push(self.statement(shape)?);
        }
        Ok(())
    }

    fn label(&self, piece: usize) -> Result<Arc<Stmt>> {
        let (start, end) = (self.pieces[piece].start, self.pieces[piece].end);
        let kind = match self.spelling(piece) {
            _ if self.pieces[piece].text != "x:" => return Err(self.unexpected(piece)),
            "default" => StmtKind::Default,
            "case" => {
                let dots = (start..end).find(|&at| self.text_at(at) == "...");
                let low = self.case_value(start + 1, dots.unwrap_or(end - 1))?;
                StmtKind::Case { low, high: dots.map(|dots| self.case_value(dots + 1, end - 1)).transpose()? }
            }
            _ => StmtKind::Label(self.identifier_at(start)),
        };
        let (span, origin) = self.extent(start, end);
        Ok(Arc::new(Stmt { kind, span, origin }))
    }

    fn case_value(&self, start: usize, end: usize) -> Result<Arc<Expr>> {
        limits::TYPE_NESTING.allow(self.depth, self.extent(start, end).0)?;
        self.part(start..end).whole_expression()
    }

    pub(super) fn statement(&self, shape: &Shape) -> Result<Arc<Stmt>> {
        let kind = match &*shape.kind {
            "compound_statement" => self.block(shape).map(StmtKind::Block),
            "labeled_statement" => {
                let mut statements = Vec::new();
                self.flatten(shape, &mut statements).map(|()| StmtKind::Block(statements))
            }
            "if_statement" => self.branch(shape),
            "while_statement" | "do_statement" => self.repetition(shape),
            "for_statement" => self.counted(shape),
            _ => self.simple(shape),
        }?;
        let (span, origin) = self.place(shape);
        Ok(Arc::new(Stmt { kind, span, origin }))
    }

    fn simple(&self, shape: &Shape) -> Result<StmtKind> {
        let value = || shape.children.first().map(|value| self.expression(value)).transpose();
        Ok(match &*shape.kind {
            "expression_statement" => value()?.map_or(StmtKind::Empty, StmtKind::Expr),
            "return_statement" => StmtKind::Return(value()?),
            "break_statement" => StmtKind::Break,
            "continue_statement" => StmtKind::Continue,
            "goto_statement" => StmtKind::Goto(self.identifier(self.child(shape, 0)?)?),
            "declaration" => StmtKind::Declaration(Arc::new(self.declaration(shape)?)),
            "function_definition" => StmtKind::Function(Arc::new(self.function(shape)?)),
            _ => return Err(self.unexpected(shape.first)),
        })
    }

    fn condition(&self, parentheses: &Shape) -> Result<Arc<Expr>> {
        match self.child(parentheses, 0)? {
            block if &*block.kind == "compound_statement" => Err(self.unexpected(block.first)),
            condition => self.expression(condition),
        }
    }

    fn branch(&self, shape: &Shape) -> Result<StmtKind> {
        let condition = self.condition(self.child(shape, 0)?)?;
        let then = self.statement(self.child(shape, 1)?)?;
        let otherwise = shape.children.get(2).map(|clause| self.statement(self.child(clause, 0)?)).transpose()?;
        Ok(StmtKind::If { condition, then, otherwise })
    }

    fn repetition(&self, shape: &Shape) -> Result<StmtKind> {
        let (first, second) = (self.child(shape, 0)?, self.child(shape, 1)?);
        Ok(match self.spelling(shape.first) {
            "while" => StmtKind::While { condition: self.condition(first)?, body: self.statement(second)? },
            "switch" => StmtKind::Switch { value: self.condition(first)?, body: self.statement(second)? },
            _ if self.spelling(second.first - 1) == "while" => {
                StmtKind::DoWhile { body: self.statement(first)?, condition: self.condition(second)? }
            }
            _ => return Err(Problem::error(self.piece_span(shape.first), "this `do` has no `while` after its body")),
        })
    }

    fn counted(&self, shape: &Shape) -> Result<StmtKind> {
        let (body, clauses) = shape.children.split_last().ok_or_else(|| self.unexpected(shape.last))?;
        let starting_at = |piece: usize| clauses.iter().find(|clause| clause.first == piece);
        let start = shape.first + 2;
        let (kind, semicolon) = match starting_at(start) {
            Some(clause) if &*clause.kind == "declaration" => (self.simple(clause)?, clause.last),
            Some(clause) => (StmtKind::Expr(self.expression(clause)?), clause.last + 1),
            None => (StmtKind::Empty, start),
        };
        let (span, origin) = self.extent(self.pieces[start].start, self.pieces[semicolon].end);
        let condition = starting_at(semicolon + 1);
        let step = starting_at(condition.map_or(semicolon, |condition| condition.last) + 2);
        Ok(StmtKind::For {
            first: Arc::new(Stmt { kind, span, origin }),
            condition: condition.map(|condition| self.expression(condition)).transpose()?,
            step: step.map(|step| self.expression(step)).transpose()?,
            body: self.statement(body)?,
        })
    }
}
