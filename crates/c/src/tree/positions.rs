//! What stands at a place in the text: its line, its tokens, its statement and its function.

use std::ops::RangeInclusive;

use super::Tree;
use crate::lexer::TokenKind;
use crate::syntax::{Declaration, Derived, Expr, Initialiser, Item, Stmt, StmtKind};
use crate::{Lines, Span};

/// A token of a tree's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
}

impl Tree {
    pub fn line_at(&self, offset: u32) -> u32 {
        self.line_starts.get_or_init(|| Lines::starts_in(&self.text)).partition_point(|&start| start <= offset) as u32
    }

    /// The line on which a span starts.
    pub fn line(&self, span: Span) -> u32 {
        self.line_at(span.start)
    }

    /// All the lines that a span lies on.
    pub fn lines(&self, span: Span) -> RangeInclusive<u32> {
        self.line(span)..=self.line_at(span.end.saturating_sub(1)).max(self.line(span))
    }

    /// The tokens that lie wholly within a span.
    pub fn tokens_in(&self, span: Span) -> impl DoubleEndedIterator<Item = Word<'_>> + ExactSizeIterator + Clone {
        let start: usize = self.token_at(span.start);
        let end: usize = self.tokens.partition_point(|(_, token)| token.end <= span.end).max(start);
        self.tokens[start..end].iter().map(|&(kind, span)| Word { kind, text: self.source(span), span })
    }

    pub fn all_tokens(&self) -> impl DoubleEndedIterator<Item = Word<'_>> + ExactSizeIterator + Clone {
        self.tokens_in(self.whole())
    }

    /// The name of the student's function that holds a span.
    pub fn function_at(&self, span: Span) -> Option<&str> {
        self.functions.iter().find(|function| function.node.span.contains(span)).map(|function| &*function.name)
    }

    /// The innermost statement that holds a span. It may be a driver's, or come from a macro.
    pub fn statement_at(&self, span: Span) -> Option<&Stmt> {
        self.unit.items.iter().find_map(|item| match item {
            Item::Function(function) => enclosing(&function.body, span).pop(),
            Item::Declaration(_) => None,
        })
    }
}

/// The statements that hold `span`, from `outermost` inwards.
pub fn enclosing(outermost: &Stmt, span: Span) -> Vec<&Stmt> {
    let holds = |statement: &&Stmt| statement.span.contains(span);
    let inner = |statement: &&'_ Stmt| statement.children().into_iter().position(|child| holds(&&**child));
    let mut found: Vec<&Stmt> = Some(outermost).filter(holds).into_iter().collect();
    while let Some((&parent, at)) = found.last().and_then(|last| Some((last, inner(last)?))) {
        found.push(parent.children()[at]);
    }
    found
}

/// A statement's expressions, without those of the statements inside it.
pub fn own_expressions(statement: &Stmt) -> Vec<&Expr> {
    match &statement.kind {
        StmtKind::Expr(only)
        | StmtKind::Return(Some(only))
        | StmtKind::If { condition: only, .. }
        | StmtKind::While { condition: only, .. }
        | StmtKind::DoWhile { condition: only, .. }
        | StmtKind::Switch { value: only, .. } => vec![only],
        StmtKind::For { condition, step, .. } => condition.iter().chain(step).map(|clause| &**clause).collect(),
        StmtKind::Declaration(declaration) => declared_expressions(declaration),
        _ => Vec::new(),
    }
}

/// The lengths and the initial values in a declaration.
pub fn declared_expressions(declaration: &Declaration) -> Vec<&Expr> {
    let mut found = Vec::new();
    for declared in &declaration.declared {
        for derived in &declared.declarator.derived {
            if let Derived::Array(Some(length)) = derived {
                found.push(&**length);
            }
        }
        if let Some(Initialiser::Expr(value)) = &declared.initialiser {
            found.push(value);
        }
    }
    found
}
