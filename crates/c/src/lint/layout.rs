//! Code whose indentation says one thing, and whose braces say another.

use crate::problem::Problem;
use crate::syntax::{Stmt, StmtKind};
use crate::tree::Tree;
use crate::{Lines, Span};

/// As gcc counts it.
const TAB_STOP: usize = 8;

pub(super) fn slips(tree: &Tree) -> Vec<Problem> {
    let page = Page { tree, lines: Lines::new(&tree.text) };
    let mut found: Vec<Problem> = Vec::new();
    for statement in &tree.statements {
        match &statement.node.kind {
            StmtKind::Block(inner) => found.extend(inner.windows(2).filter_map(|two| page.unguarded(&two[0], &two[1]))),
            StmtKind::If { then, otherwise: None, .. } => found.extend(page.stolen_else(statement.span, then)),
            _ => {}
        }
    }
    found
}

struct Page<'a> {
    tree: &'a Tree,
    lines: Lines<'a>,
}

impl Page<'_> {
    /// The width of the white space at the start of the line that holds `offset`, and whether `offset` is next.
    fn margin(&self, offset: u32) -> (usize, bool) {
        let before: &str = self.tree.source(Span { end: offset, ..self.lines.span(self.lines.line(offset)) });
        let blanks = before.chars().take_while(|it| matches!(it, ' ' | '\t'));
        let width = blanks.fold(0, |at, blank| if blank == '\t' { (at / TAB_STOP + 1) * TAB_STOP } else { at + 1 });
        (width, before.trim().is_empty())
    }

    /// `next` is laid out as a part of what `first` controls.
    fn unguarded(&self, first: &Stmt, next: &Stmt) -> Option<Problem> {
        let (word, body): (&str, &Stmt) = last_body(first)?;
        let head: Span = self.tree.token_before(body.span.start);
        let (outer, own) =
            (self.margin(head.start).0.min(self.margin(first.span.start).0), self.margin(next.span.start));
        let is_on_one_line: bool = self.lines.line(head.start) == self.lines.line(next.span.start);
        match body.kind {
            StmtKind::Block(_) => None,
            StmtKind::Empty => {
                let is_block: bool = matches!(next.kind, StmtKind::Block(_));
                let seems_inside: bool = is_block || is_on_one_line || (own.1 && own.0 > self.margin(head.start).0);
                (seems_inside && !self.margin(body.span.start).1).then(|| {
                    Problem::warning(body.span, format!("this `;` is all that the `{word}` controls"))
                        .advise("remove it, so that the code after it belongs there")
                })
            }
            _ => (own.1 && own.0 > outer.max(self.margin(head.start).0) && self.margin(body.span.start) == own).then(
                || {
                    Problem::warning(next.span, format!("this is indented under the `{word}`, but is not a part of it"))
                        .advise("without braces, only one statement is: put `{ }` around both")
                },
            ),
        }
    }

    /// An `else` that lines up with this `if`, and belongs to the one inside it.
    fn stolen_else(&self, outer: Span, then: &Stmt) -> Option<Problem> {
        let StmtKind::If { otherwise: Some(otherwise), .. } = &then.kind else { return None };
        let word: Span = self.tree.token_before(otherwise.span.start);
        let [outer, inner, own] = [outer, then.span, word].map(|span| self.margin(span.start));
        (own == outer && own.1 && inner.0 > own.0).then(|| {
            Problem::warning(word, "this `else` belongs to the nearest `if`, and not to the one that it lines up with")
                .advise("put `{ }` around the inner `if`")
        })
    }
}

/// The statement that ends an `if` or a loop, with the word that controls it.
fn last_body(statement: &Stmt) -> Option<(&'static str, &Stmt)> {
    let own: (&str, &Stmt) = match &statement.kind {
        StmtKind::If { otherwise: Some(otherwise), .. } => ("else", otherwise),
        StmtKind::If { then, .. } => ("if", then),
        StmtKind::While { body, .. } => ("while", body),
        StmtKind::For { body, .. } => ("for", body),
        _ => return None,
    };
    (own.1.span != statement.span).then(|| last_body(own.1).unwrap_or(own))
}
