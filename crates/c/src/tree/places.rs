//! The places in a tree where code can go, and what new code needs there.

use crate::Span;
use crate::syntax::Expr;

use super::{Seat, Tree, precedence_of};

/// A place where a statement can be added.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub offset: u32,
    /// The statement that it follows, or else the one that it comes before.
    pub beside: usize,
    pub is_after: bool,
    pub ends_block: bool,
    /// A lone body, which needs braces to take a second statement.
    pub bare: Option<Span>,
}

pub fn parenthesised(code: &str, precedence: u8, binding: u8) -> String {
    if precedence < binding { format!("({code})") } else { code.into() }
}

impl Tree {
    /// The code of `expr`, fit to be an operand where `binding` is needed.
    pub fn operand(&self, expr: &Expr, binding: u8) -> String {
        let precedence = if self.length(expr.span) == 1 { u8::MAX } else { precedence_of(expr) };
        parenthesised(&self.code(expr.span), precedence, binding)
    }

    pub fn before(&self, index: usize) -> Point {
        let statement = &self.statements[index];
        let bare = (statement.seat != Seat::InBlock).then_some(statement.span);
        Point { offset: statement.span.start, beside: index, is_after: false, ends_block: false, bare }
    }

    pub fn after(&self, index: usize) -> Point {
        let ends_block = self.next(index).is_none_or(|next| self.statements[next].is_label());
        Point { offset: self.statements[index].span.end, is_after: true, ends_block, ..self.before(index) }
    }

    /// The statements of a block, or a lone statement.
    pub fn contents(&self, index: usize) -> Vec<usize> {
        let statement = &self.statements[index];
        if statement.is_block() { statement.children.clone() } else { vec![index] }
    }

    /// The same without the declarations that lead it, before which C90 allows no statement.
    pub fn actions(&self, index: usize) -> Vec<usize> {
        self.contents(index).into_iter().skip_while(|&inner| self.statements[inner].is_declaration()).collect()
    }

    /// The body of an `if`, a loop or a `switch`.
    pub fn body(&self, index: usize) -> Option<usize> {
        self.statements[index].children.iter().copied().find(|&child| self.statements[child].seat == Seat::Body)
    }

    pub fn otherwise(&self, index: usize) -> Option<usize> {
        self.statements[index].children.iter().copied().find(|&child| self.statements[child].seat == Seat::Else)
    }

    /// From a statement's keyword to the parenthesis before its body.
    pub fn header(&self, index: usize) -> Option<Span> {
        let end = self.token_before(self.statements[self.body(index)?].span.start).end;
        let start = self.statements[index].span.start;
        (start < end).then_some(Span { start, end })
    }

    /// The statements after this one in its block.
    pub fn following(&self, index: usize) -> &[usize] {
        let statement = &self.statements[index];
        let Some(block) = statement.parent.filter(|_| statement.seat == Seat::InBlock) else { return &[] };
        let siblings = &self.statements[block].children;
        &siblings[siblings.partition_point(|&sibling| sibling <= index)..]
    }

    pub fn next(&self, index: usize) -> Option<usize> {
        self.following(index).first().copied()
    }

    /// Every block and every lone body.
    pub fn sequences(&self) -> impl Iterator<Item = usize> {
        (0..self.statements.len()).filter(|&index| {
            self.statements[index].is_block() || matches!(self.statements[index].seat, Seat::Body | Seat::Else)
        })
    }

    /// Every place where an added statement could run.
    pub fn points(&self) -> Vec<Point> {
        let mut points = Vec::new();
        for sequence in self.sequences() {
            let actions = self.actions(sequence);
            match actions.first() {
                Some(&first) if self.statements[first].is_label() => {}
                Some(&first) => points.push(self.before(first)),
                None => points.push(self.end_of(sequence)),
            }
            let passed = actions.into_iter().filter(|&index| !self.statements[index].is_jump());
            points.extend(passed.map(|index| self.after(index)));
        }
        points.sort_by_key(|point| point.offset);
        points
    }

    /// Just before the brace that closes a block.
    pub fn end_of(&self, block: usize) -> Point {
        let offset: u32 = self.token_before(self.statements[block].span.end).start;
        Point { offset, beside: block, is_after: true, ends_block: true, bare: None }
    }

    /// Whether the text has this token anywhere.
    pub fn has_word(&self, name: &str) -> bool {
        self.words(self.whole()).any(|word| word == name)
    }
}

pub fn header_of(word: &str) -> Option<&'static str> {
    Some(match word {
        "sqrt" | "sqrtf" | "pow" | "fabs" | "floor" | "ceil" | "round" => "math.h",
        "strlen" | "strcmp" | "strcpy" | "strcat" | "strchr" | "strcspn" | "memset" => "string.h",
        "abs" | "malloc" | "calloc" | "free" | "exit" | "EXIT_SUCCESS" => "stdlib.h",
        "isdigit" | "isalpha" | "isspace" | "islower" | "isupper" | "toupper" | "tolower" => "ctype.h",
        "INT_MAX" | "INT_MIN" | "LONG_MAX" | "LONG_MIN" => "limits.h",
        "FLT_MAX" | "DBL_MAX" => "float.h",
        "true" | "false" | "bool" => "stdbool.h",
        _ => return None,
    })
}
