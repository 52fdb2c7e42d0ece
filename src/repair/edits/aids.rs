//! Edits that no input asks for, but without which a fix may not be proved.

use super::Scene;
use super::declarations::retyped;
use crate::c::syntax::Derived;
use crate::c::types::Type;
use crate::repair::donor::push_new;
use crate::repair::draft::Draft;
use crate::repair::draft::Sort;
use crate::repair::format::fixed_length;
use crate::repair::patch::Patch;

/// Arrays as long as the reference's longest, for inputs that are too large to run.
pub fn roomier_arrays(scene: &Scene, out: &mut Vec<Patch>) {
    let (draft, Some(&longest)) = (scene.draft, scene.donor.lengths.iter().max()) else { return };
    let short =
        draft.variables.iter().filter(|it| !it.is_parameter && fixed_length(&it.ty).is_some_and(|own| own < longest));
    let lengths = short.filter_map(|variable| match variable.declared.declarator.derived.first() {
        Some(Derived::Array(Some(length))) => Some(length.span),
        _ => None,
    });
    out.push(lengths.map(|length| Patch::replace(length, longest.to_string())).collect());
}

/// A count that is read as a `float` takes `2.5` whole, where the reference takes `2` and leaves `.5` for later.
pub fn whole_counts(scene: &Scene, out: &mut Vec<Patch>) {
    let (draft, reference) = (scene.draft, &scene.donor.draft);
    for (ours, theirs) in reading_order(draft).into_iter().zip(reading_order(reference)) {
        if (draft.variables[ours].sort, reference.variables[theirs].sort) == (Sort::Real, Sort::Whole) {
            out.extend(retyped(draft, ours, &Type::INT));
        }
    }
}

/// The variables that `scanf` fills, in the order of the text.
fn reading_order(draft: &Draft) -> Vec<usize> {
    let mut order: Vec<usize> = Vec::new();
    for (_, _, arguments) in draft.calls(draft.whole()).filter(|(_, callee, _)| *callee == "scanf") {
        arguments.iter().filter_map(|value| draft.variable_of(value)).for_each(|read| push_new(&mut order, read));
    }
    order
}
