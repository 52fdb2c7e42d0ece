//! A run of statements that stands twice, the same but for the names of its variables.

use std::collections::HashMap;

use c::Span;
use c::lexer::TokenKind;
use c::tree::{Seat, Tree};
use task::report::{Remark, RemarkKind};

/// Less than this is shorter than the function that would replace it.
const LEAST_TOKENS: usize = 30;
const LEAST_STATEMENTS: usize = 3;
/// Every pair is compared.
const MOST_STATEMENTS: usize = 600;

pub fn remark(tree: &Tree) -> Option<Remark> {
    let starts =
        (0..tree.statements.len().min(MOST_STATEMENTS)).filter(|&at| tree.statements[at].seat == Seat::InBlock);
    let shapes: Vec<(usize, Vec<&str>)> = starts.map(|at| (at, shape(tree, tree.statements[at].span))).collect();
    let alike = shapes.iter().enumerate().flat_map(|(at, first)| {
        shapes[at + 1..].iter().filter(|second| second.1 == first.1).map(|second| [first.0, second.0])
    });
    let is_worth_it = |[first, _]: &[Span; 2]| {
        let steps = tree.statements.iter().filter(|it| first.contains(it.span) && !it.is_block() && !it.is_label());
        tree.length(*first) >= LEAST_TOKENS && steps.count() >= LEAST_STATEMENTS
    };
    let copies = alike.filter_map(|starts| longest_copy(tree, starts)).filter(is_worth_it);
    let [first, second] = copies.max_by_key(|copy| (tree.length(copy[0]), std::cmp::Reverse(copy[1])))?;
    let lines = |span: Span| match tree.lines(span).into_inner() {
        (from, to) if from == to => format!("line {from}"),
        (from, to) => format!("lines {from} to {to}"),
    };
    let names: &str = if tree.words(first).eq(tree.words(second)) { "" } else { ", with other names" };
    let text: String = format!(
        "The code on {} stands again on {}{names}. Written once, as a function or in a loop, it has only one place to \
         be wrong in.",
        lines(first),
        lines(second)
    );
    Some(Remark { kind: RemarkKind::Repeated, line: tree.line(second), text })
}

/// The words, with nothing for a variable.
fn shape(tree: &Tree, span: Span) -> Vec<&str> {
    let is_variable = |text: &str| tree.variables.iter().any(|variable| &*variable.name == text);
    tree.tokens_in(span)
        .map(|it| if it.kind == TokenKind::Word && is_variable(it.text) { "" } else { it.text })
        .collect()
}

/// From these two statements on, for as long as each variable of the first has one partner in the second.
fn longest_copy(tree: &Tree, starts: [usize; 2]) -> Option<[Span; 2]> {
    let [ours, theirs] = starts.map(|start| {
        let siblings = tree.statements[start].parent.into_iter().flat_map(|parent| &tree.statements[parent].children);
        siblings.skip_while(move |&&at| at != start).map(|&at| tree.statements[at].span)
    });
    let (mut partners, mut copy): (HashMap<&str, &str>, Option<[Span; 2]>) = Default::default();
    for (own, other) in ours.zip(theirs) {
        let is_apart: bool = own.end <= tree.statements[starts[1]].span.start;
        let mut words = tree.words(own).zip(tree.words(other));
        if !is_apart
            || shape(tree, own) != shape(tree, other)
            || !words.all(|(a, b)| *partners.entry(a).or_insert(b) == b)
        {
            break;
        }
        copy = Some(copy.map_or([own, other], |[first, second]| [first.to(own), second.to(other)]));
    }
    copy
}
