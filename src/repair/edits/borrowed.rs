//! Expressions, loop headers and statements of the reference, in the student's names.

use super::Scene;
use crate::base::Span;
use crate::c::syntax::{ExprKind, StmtKind};
use crate::repair::donor::Traits;
use crate::repair::draft::{Role, is_pure};
use crate::repair::patch::Patch;

pub fn expressions(scene: &Scene, out: &mut Vec<Patch>) {
    let (draft, translator) = (scene.draft, scene.translator());
    for ours in &draft.expressions {
        let is_part = ours.role == Role::Operand && draft.length(ours.span) < 3;
        if is_part
            || matches!(ours.role, Role::Effect | Role::Target)
            || matches!(ours.node.kind, ExprKind::Parenthesised(_))
        {
            continue;
        }
        let function = draft.statements[ours.statement].function;
        for theirs in scene.donor.expressions.iter().filter(|theirs| theirs.fragment.pieces.len() > 1) {
            let fits = theirs.role == ours.role || (ours.role == Role::Value && theirs.role == Role::Operand);
            if !fits || (theirs.sort != ours.sort && !(theirs.sort.is_number() && ours.sort.is_number())) {
                continue;
            }
            let most = if theirs.role == ours.role && is_pure(&ours.node) { 3 } else { 1 };
            for said in translator.translate(&theirs.fragment, function, ours.span, most) {
                out.push(said.support.and(ours.replace(&said.code, theirs.precedence)));
            }
        }
    }
}

pub fn loop_headers(scene: &Scene, out: &mut Vec<Patch>) {
    let (draft, translator) = (scene.draft, scene.translator());
    for (index, ours) in draft.statements.iter().enumerate() {
        let is_headed = matches!(ours.node.kind, StmtKind::For { .. } | StmtKind::While { .. });
        let Some(header) = draft.header(index).filter(|_| is_headed) else { continue };
        // A counter that the header declares is in scope from its end, and must stay declared.
        let counter = draft.variables.iter().find(|variable| header.contains(variable.declared.span));
        let opening = counter.map_or("for (".into(), |counter| format!("for ( {}", draft.code(counter.specifiers)));
        for theirs in &scene.donor.headers {
            let place = if counter.is_some() { Span { start: header.end, end: ours.span.end } } else { header };
            for said in translator.translate(theirs, ours.function, place, 4) {
                out.push(said.support.and(Patch::replace(header, said.code.replacen("for (", &opening, 1))));
            }
        }
    }
}

/// In place of a statement that does the same sort of thing, or as a new one.
pub fn statements(scene: &Scene, out: &mut Vec<Patch>) {
    let (draft, translator) = (scene.draft, scene.translator());
    for (index, ours) in draft.statements.iter().enumerate().filter(|(_, ours)| ours.is_simple()) {
        let traits = Traits::of(draft, index);
        for theirs in scene.donor.statements.iter().filter(|theirs| theirs.traits == traits) {
            for said in translator.translate(theirs, ours.function, ours.span, if traits.prints { 6 } else { 2 }) {
                out.push(said.support.and(Patch::replace(ours.span, said.code)));
            }
        }
    }
    for point in draft.points() {
        let function = draft.statements[point.beside].function;
        for theirs in &scene.donor.statements {
            let most = if theirs.traits.prints && draft.statements[point.beside].in_loop.is_none() { 3 } else { 1 };
            for said in translator.translate(theirs, function, Span { start: point.offset, end: point.offset }, most) {
                out.push(said.support.and(point.insert(&said.code)));
            }
        }
    }
}
