//! Expressions, loop headers and statements of a right program, in the student's names.

use c::Span;
use c::syntax::{ExprKind, StmtKind};

use super::EditSpace;
use crate::edit::{Edit, Insert, Replace};
use crate::ingredients::Traits;
use c::tree::{Usage, is_pure};

pub fn from_neighbours(space: &EditSpace, out: &mut Vec<Edit>) {
    for neighbour in &space.ingredients.neighbours {
        let space = EditSpace::new(space.tree, neighbour, space.faults);
        [super::aligned::differences, expressions, loop_headers].into_iter().for_each(|propose| propose(&space, out));
    }
}

pub fn expressions(space: &EditSpace, out: &mut Vec<Edit>) {
    let (tree, translator) = (space.tree, space.translator());
    for ours in &tree.expressions {
        let is_part = ours.usage == Usage::Operand && tree.length(ours.span) < 3;
        if is_part
            || matches!(ours.usage, Usage::Effect | Usage::Target)
            || matches!(ours.node.kind, ExprKind::Parenthesised(_))
        {
            continue;
        }
        let function = tree.statements[ours.statement].function;
        for theirs in space.ingredients.expressions.iter().filter(|theirs| theirs.fragment.pieces.len() > 1) {
            let fits = theirs.usage == ours.usage || (ours.usage == Usage::Value && theirs.usage == Usage::Operand);
            if !fits || (theirs.sort != ours.sort && !(theirs.sort.is_number() && ours.sort.is_number())) {
                continue;
            }
            let most = if theirs.usage == ours.usage && is_pure(&ours.node) { 3 } else { 1 };
            for said in translator.translate(&theirs.fragment, function, ours.span, most) {
                out.push(said.support.and(ours.replace(&said.code, theirs.precedence)));
            }
        }
    }
}

pub fn loop_headers(space: &EditSpace, out: &mut Vec<Edit>) {
    let (tree, translator) = (space.tree, space.translator());
    for (index, ours) in tree.statements.iter().enumerate() {
        let is_headed = matches!(ours.node.kind, StmtKind::For { .. } | StmtKind::While { .. });
        let Some(header) = tree.header(index).filter(|_| is_headed) else { continue };
        // A counter that the header declares is in scope from its end, and must stay declared.
        let counter = tree.variables.iter().find(|variable| header.contains(variable.declared.span));
        let opening = counter.map_or("for (".into(), |counter| format!("for ( {}", tree.code(counter.specifiers)));
        for theirs in &space.ingredients.headers {
            let place = if counter.is_some() { Span { start: header.end, end: ours.span.end } } else { header };
            for said in translator.translate(theirs, ours.function, place, 4) {
                out.push(said.support.and(Edit::Header(index, said.code.replacen("for (", &opening, 1))));
            }
        }
    }
}

/// In place of a statement that does the same sort of thing, or as a new one.
pub fn statements(space: &EditSpace, out: &mut Vec<Edit>) {
    let (tree, translator) = (space.tree, space.translator());
    for (index, ours) in tree.statements.iter().enumerate().filter(|(_, ours)| ours.is_simple()) {
        let traits = Traits::of(tree, index);
        for theirs in space.ingredients.statements.iter().filter(|theirs| theirs.traits == traits) {
            for said in translator.translate(theirs, ours.function, ours.span, if traits.prints { 6 } else { 2 }) {
                out.push(said.support.and(Edit::Statements(ours.span, said.code)));
            }
        }
    }
    for point in tree.points() {
        let function = tree.statements[point.beside].function;
        for theirs in &space.ingredients.statements {
            let most = if theirs.traits.prints && tree.statements[point.beside].in_loop.is_none() { 3 } else { 1 };
            for said in translator.translate(theirs, function, Span { start: point.offset, end: point.offset }, most) {
                out.push(said.support.and(point.insert(&said.code)));
            }
        }
    }
}
