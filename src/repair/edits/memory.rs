//! Pointers, and memory that is freed too early or never.

use super::Scene;
use super::statements::returns;
use crate::c::syntax::ExprKind;
use crate::c::types::{Length, Type};
use crate::exec::FaultKind;
use crate::repair::draft::{Draft, Variable};
use crate::repair::patch::Patch;

fn pointers(draft: &Draft, offset: u32) -> impl Iterator<Item = &Variable> {
    draft.in_scope(offset).map(|it| it.1).filter(|variable| matches!(variable.ty, Type::Pointer(_)))
}

/// `int **` for a parameter that is given a table.
pub fn table_parameters(scene: &Scene, out: &mut Vec<Patch>) {
    let (draft, mut all) = (scene.draft, Patch::default());
    for (_, callee, arguments) in draft.calls(draft.whole()) {
        let parameters = draft.function_named(callee).into_iter().flat_map(|it| &draft.functions[it].parameters);
        for (parameter, argument) in parameters.map(|&it| &draft.variables[it]).zip(arguments) {
            if let Some(Type::Array(_, Length::Fixed(columns))) = draft.type_of(argument).and_then(Type::element)
                && matches!(parameter.ty.element(), Some(Type::Pointer(_)))
            {
                let patch = Patch::replace(parameter.declared.span, format!("{}[][{columns}]", parameter.name));
                all = if all.clashes(&patch) { all } else { all.and(patch) };
            }
        }
    }
    out.push(all);
}

/// What the faults call for: a `free`, a value that is kept before one, or a test for an empty list.
pub fn frees(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    if scene.faults.iter().any(|fault| matches!(fault.kind, FaultKind::Leak { .. })) {
        for point in draft.points() {
            let release =
                |pointer: &Variable| draft.include_for("free").and(point.insert(&format!("free({});", pointer.name)));
            out.extend(pointers(draft, point.offset).map(release));
        }
    }
    for fault in scene.faults {
        match fault.kind {
            FaultKind::UseAfterFree => out.extend(kept_before_free(draft, fault.span)),
            FaultKind::NullPointer => {
                let Some(function) = draft.functions.iter().position(|it| it.node.span.contains(fault.span)) else {
                    continue;
                };
                let start: u32 = draft.functions[function].node.body.span.start + 1;
                for pointer in pointers(draft, start) {
                    let exits = returns(draft, function).into_iter().chain(["return NULL;".into()]);
                    out.extend(exits.map(|exit| Patch::insert(start, format!("if ({} == NULL) {exit}", pointer.name))));
                }
            }
            _ => {}
        }
    }
}

/// Reads a field into a new variable, just before the `free` that it was read after.
fn kept_before_free(draft: &Draft, fault: crate::base::Span) -> Option<Patch> {
    let is_there = |span: crate::base::Span| span.contains(fault) || fault.contains(span);
    let (read, base, field) = draft.expressions.iter().find_map(|it| match &it.node.kind {
        ExprKind::Member { base, field, .. } if is_there(it.span) => Some((it, base, field)),
        _ => None,
    })?;
    let owner: &Variable = &draft.variables[draft.variable_of(base)?];
    let frees = draft.calls(draft.whole()).filter(|call| call.1 == "free" && call.0.span.end <= read.span.start);
    let statement: usize = frees.last()?.0.statement;
    let name: String = if draft.resolve(&field.name, read.span.start).is_none() {
        field.name.to_string()
    } else {
        format!("kept_{}", field.name)
    };
    let declaration: String = match draft.type_of(&read.node)? {
        ty if *ty == owner.ty => format!(
            "{} {}",
            draft.code(owner.specifiers),
            draft.code(owner.declared.declarator.span).replace(&*owner.name, &name)
        ),
        ty => crate::repair::format::declaration(ty, &name)
            .map(|(specifiers, declarator)| format!("{specifiers} {declarator}"))?,
    };
    Some(
        draft
            .before(statement)
            .insert(&format!("{declaration} = {};", draft.code(read.span)))
            .and(Patch::replace(read.span, name)),
    )
}
