//! Patches that put code into a draft or take it out, and leave the rest well-formed.

use super::{Draft, Expression, Seat, precedence_of};
use crate::base::Span;
use crate::c::syntax::Expr;
use crate::repair::patch::Patch;

/// A place where a statement can be added.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub offset: u32,
    /// The statement that it follows, or else the one that it comes before.
    pub beside: usize,
    pub is_after: bool,
    pub ends_block: bool,
    /// A lone body, which needs braces to take a second statement.
    bare: Option<Span>,
}

impl Point {
    pub fn insert(&self, code: &str) -> Patch {
        match self.bare {
            None => Patch::insert(self.offset, code),
            Some(body) if self.is_after => Patch::wrap(body, "{", format!("{code} }}")),
            Some(body) => Patch::wrap(body, format!("{{ {code}"), "}"),
        }
    }
}

pub fn parenthesised(code: &str, precedence: u8, binding: u8) -> String {
    if precedence < binding { format!("({code})") } else { code.into() }
}

impl Expression {
    /// Puts `code`, whose outermost operator has `precedence`, in its place.
    pub fn replace(&self, code: &str, precedence: u8) -> Patch {
        Patch::replace(self.span, parenthesised(code, precedence, self.binding))
    }
}

impl Draft {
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
                None => {
                    let offset = self.token_before(self.statements[sequence].span.end).start;
                    points.push(Point { offset, beside: sequence, is_after: true, ends_block: true, bare: None });
                }
            }
            let passed = actions.into_iter().filter(|&index| !self.statements[index].is_jump());
            points.extend(passed.map(|index| self.after(index)));
        }
        points.sort_by_key(|point| point.offset);
        points
    }

    pub fn remove(&self, index: usize) -> Patch {
        let Span { start, end } = self.statements[index].span;
        match self.statements[index].seat {
            Seat::InBlock => Patch::delete(Span { start, end }),
            Seat::Else => Patch::delete(Span { start: self.token_before(start).start, end }),
            Seat::ForFirst => Patch::replace(Span { start, end }, ";"),
            Seat::Body | Seat::FunctionBody => Patch::replace(Span { start, end }, "{ }"),
        }
    }

    /// Adds a declaration, such as `int count = 0`, to those at the top of a function.
    pub fn declare(&self, function: usize, specifiers: &str, declarator: &str) -> Patch {
        let body = &self.statements[self.functions[function].body];
        let leading = || body.children.iter().copied().take_while(|&index| self.statements[index].is_declaration());
        let has_type = |index: &usize| {
            let mut declared = self.variables.iter().filter(|variable| variable.statement == Some(*index));
            declared.next().is_some_and(|variable| {
                variable.specifiers.start == self.statements[*index].span.start
                    && self.source(variable.specifiers) == specifiers
            })
        };
        match leading().find(has_type) {
            Some(index) => Patch::insert(self.statements[index].span.end - 1, format!(", {declarator}")),
            None => {
                let offset = leading().last().map_or(body.span.start + 1, |index| self.statements[index].span.end);
                Patch::insert(offset, format!("{specifiers} {declarator};"))
            }
        }
    }

    /// Includes the standard headers that `code` needs and the file lacks.
    pub fn include_for(&self, code: &str) -> Patch {
        let mut headers: Vec<_> =
            code.split(|c: char| !c.is_alphanumeric() && c != '_').filter_map(header_of).collect();
        headers.sort_unstable();
        headers.dedup();
        let last = self.text[..self.functions.first().map_or(0, |first| first.node.span.start as usize)].rfind(".h>");
        let offset = last.and_then(|at| self.text[at..].find('\n').map(|end| at + end + 1)).unwrap_or(0);
        let missing = headers.into_iter().filter(|header| !self.text.contains(header));
        missing.map(|header| Patch::insert(offset as u32, format!("#include <{header}>\n"))).collect()
    }

    pub fn is_name_taken(&self, name: &str) -> bool {
        self.words(self.whole()).any(|word| word == name)
    }
}

fn header_of(word: &str) -> Option<&'static str> {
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
