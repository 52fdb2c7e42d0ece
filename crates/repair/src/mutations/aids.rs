//! Edits that no input asks for, but without which a fix may not be proved.

use c::syntax::Derived;
use c::types::Type;

use super::EditSpace;
use super::declarations::retyped;
use crate::edit::Edit;
use crate::format::fixed_length;
use crate::ingredients::push_new;
use c::tree::{Sort, Tree};

/// Arrays as long as the reference's longest, for inputs that are too large to run.
pub fn roomier_arrays(space: &EditSpace, out: &mut Vec<Edit>) {
    let (tree, Some(&longest)) = (space.tree, space.ingredients.lengths.iter().max()) else { return };
    let short =
        tree.variables.iter().filter(|it| !it.is_parameter && fixed_length(&it.ty).is_some_and(|own| own < longest));
    let lengths = short.filter_map(|variable| match variable.declared.declarator.derived.first() {
        Some(Derived::Array(Some(length))) => Some(length.span),
        _ => None,
    });
    out.push(lengths.map(|length| Edit::Leaf(length, longest.to_string())).collect());
}

/// A count that is read as a `float` takes `2.5` whole, where the reference takes `2` and leaves `.5` for later.
pub fn whole_counts(space: &EditSpace, out: &mut Vec<Edit>) {
    let (tree, reference) = (space.tree, &space.ingredients.tree);
    for (ours, theirs) in reading_order(tree).into_iter().zip(reading_order(reference)) {
        if (tree.variables[ours].sort, reference.variables[theirs].sort) == (Sort::Real, Sort::Whole) {
            out.extend(retyped(tree, ours, &Type::INT));
        }
    }
}

/// The variables that `scanf` fills, in the order of the text.
fn reading_order(tree: &Tree) -> Vec<usize> {
    let mut order: Vec<usize> = Vec::new();
    for (_, _, arguments) in tree.calls(tree.whole()).filter(|(_, callee, _)| *callee == "scanf") {
        arguments.iter().filter_map(|value| tree.variable_of(value)).for_each(|read| push_new(&mut order, read));
    }
    order
}
