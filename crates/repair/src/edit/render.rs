//! An edit as changes to the text, which leave the rest well-formed. `finish::layout` lays out the ones that are kept.

use c::Span;
use c::syntax::StmtKind;

use super::Edit;
use crate::format::{Print, character, quoted};
use crate::patch::Patch;
use c::tree::{Point, Seat, Tree};

impl Edit {
    pub fn render(&self, tree: &Tree) -> Patch {
        let span_of = |statement: &usize| tree.statements[*statement].span;
        match self {
            Edit::Operator(span, words) | Edit::Type(span, words) => Patch::replace(*span, *words),
            Edit::Leaf(span, code) | Edit::Expression(span, code) | Edit::Statements(span, code) => {
                Patch::replace(*span, code)
            }
            Edit::Swap(a, b) => Patch::replace(*a, tree.code(*b)).and(Patch::replace(*b, tree.code(*a))),
            Edit::Parenthesise(span) => Patch::wrap(*span, "(", ")"),
            Edit::Prefix(span, operator) => Patch::insert(span.start, *operator),
            Edit::Call(span, function) => Patch::wrap(*span, format!("{function}("), ")"),
            Edit::Prepend(span, operator, code) => Patch::insert(span.start, format!("{code} {operator}")),
            Edit::Append(span, operator, code) => Patch::insert(span.end, format!("{operator} {code}")),
            Edit::Argument { before: Some(next), code, .. } => Patch::insert(next.start, format!("{code},")),
            Edit::Argument { call, code, .. } => Patch::insert(call.end - 1, format!(", {code}")),
            Edit::Format(print, format) => reformatted(tree, print, format),
            Edit::Add(point, code) => added(point, code),
            Edit::Remove(statement) => removed(tree, *statement),
            Edit::Move(statement, point) => removed(tree, *statement).and(added(point, &tree.code(span_of(statement)))),
            Edit::Keyword(statement, keyword) => match tree.statements[*statement].node.kind {
                StmtKind::Expr(_) => Patch::insert(span_of(statement).start, *keyword),
                _ => Patch::replace(tree.tokens[tree.token_at(span_of(statement).start)].1, *keyword),
            },
            Edit::Header(statement, code) => {
                tree.header(*statement).map(|it| Patch::replace(it, code)).unwrap_or_default()
            }
            Edit::Guard(statement, condition) => Patch::insert(span_of(statement).start, format!("if ({condition})")),
            Edit::Else(statement, true) => Patch::insert(span_of(statement).start, "else"),
            Edit::Else(statement, false) => Patch::delete(tree.token_before(span_of(statement).start)),
            Edit::Enclose(span) => Patch::wrap(*span, "{", "}"),
            Edit::Rebrace(body, end) => Patch::insert(*end, "}").and(match tree.statements[*body].is_block() {
                true => Patch::delete(tree.token_before(span_of(body).end)),
                false => Patch::insert(span_of(body).start, "{"),
            }),
            Edit::Unwrap(statement, kept) => {
                let Span { start, end } = span_of(statement);
                Patch::delete(Span { start, end: kept.start }).and(Patch::delete(Span { start: kept.end, end }))
            }
            Edit::Initialise(variable, value) => {
                Patch::insert(tree.variables[*variable].declared.span.end, format!("= {value}"))
            }
            Edit::Declarator(variable, code) if code.is_empty() => undeclared(tree, *variable),
            Edit::Declarator(variable, code) => Patch::replace(tree.variables[*variable].declared.span, code),
            Edit::Declare { function, specifiers, declarator } => declared(tree, *function, specifiers, declarator),
            Edit::Define(offset, code) => Patch::insert(*offset, code),
            Edit::Include(header) => included(tree, header),
            Edit::Together(edits) => edits.iter().map(|edit| edit.render(tree)).collect(),
        }
    }
}

/// With the same function, where that can print it.
fn reformatted(tree: &Tree, print: &Print, format: &str) -> Patch {
    let (callee, first): (Span, Span) = (print.callee, print.first);
    let as_printf = Patch::replace(callee, "printf");
    match (tree.source(callee), print.arguments.is_empty()) {
        _ if format.is_empty() && print.stands_alone => removed(tree, print.statement),
        ("printf", _) => Patch::replace(first, quoted(format)),
        ("putchar", true) if format.len() == 1 => Patch::replace(first, character(format.as_bytes()[0])),
        ("puts", true) if format.ends_with('\n') => Patch::replace(first, quoted(&format[..format.len() - 1])),
        (_, true) => as_printf.and(Patch::replace(first, quoted(format))),
        (_, false) => as_printf.and(Patch::insert(first.start, format!("{}, ", quoted(format)))),
    }
}

fn removed(tree: &Tree, statement: usize) -> Patch {
    let Span { start, end } = tree.statements[statement].span;
    match tree.statements[statement].seat {
        Seat::InBlock => Patch::delete(Span { start, end }),
        Seat::Else => Patch::delete(Span { start: tree.token_before(start).start, end }),
        Seat::ForFirst => Patch::replace(Span { start, end }, ";"),
        Seat::Body | Seat::FunctionBody => Patch::replace(Span { start, end }, "{ }"),
    }
}

/// A name goes with its comma, or with its whole declaration if it is the only one.
fn undeclared(tree: &Tree, variable: usize) -> Patch {
    let (span, statement) = (tree.variables[variable].declared.span, tree.variables[variable].statement);
    let before: Span = tree.token_before(span.start);
    let after: Span = tree.tokens.get(tree.token_at(span.end)).map_or(span, |token| token.1);
    match (tree.source(before), tree.source(after)) {
        (",", _) => Patch::delete(before.to(span)),
        (_, ",") => Patch::delete(span.to(after)),
        _ => statement.map(|statement| removed(tree, statement)).unwrap_or_default(),
    }
}

/// It joins a leading declaration of the same type, if there is one.
fn declared(tree: &Tree, function: usize, specifiers: &str, declarator: &str) -> Patch {
    let body = &tree.statements[tree.functions[function].body];
    let leading = || body.children.iter().copied().take_while(|&index| tree.statements[index].is_declaration());
    let has_type = |index: &usize| {
        let mut declared = tree.variables.iter().filter(|variable| variable.statement == Some(*index));
        declared.next().is_some_and(|variable| {
            variable.specifiers.start == tree.statements[*index].span.start
                && tree.source(variable.specifiers) == specifiers
        })
    };
    match leading().find(has_type) {
        Some(index) => Patch::insert(tree.statements[index].span.end - 1, format!(", {declarator}")),
        None => {
            let offset = leading().last().map_or(body.span.start + 1, |index| tree.statements[index].span.end);
            Patch::insert(offset, format!("{specifiers} {declarator};"))
        }
    }
}

/// In each of the student's files that lacks it.
fn included(tree: &Tree, header: &str) -> Patch {
    let insert = |file: Span| {
        let first = tree.functions.iter().map(|it| it.node.span).find(|&it| file.contains(it)).unwrap_or(file);
        let head: &str = tree.source(Span { end: first.start, ..file });
        let offset: usize = head.rfind(".h>").and_then(|at| head[at..].find('\n').map(|end| at + end + 1)).unwrap_or(0);
        Patch::insert(file.start + offset as u32, format!("#include <{header}>\n"))
    };
    super::places::lacking(tree, header).map(insert).collect()
}

fn added(point: &Point, code: &str) -> Patch {
    match point.bare {
        None => Patch::insert(point.offset, code),
        Some(body) if point.is_after => Patch::wrap(body, "{", format!("{code} }}")),
        Some(body) => Patch::wrap(body, format!("{{ {code}"), "}"),
    }
}
