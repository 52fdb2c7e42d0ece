//! Variable alignment: the pairing in which variables are used most alike, edge by edge.

use super::pairing::{Pairing, best_pairs};
use super::usage::{Bag, Feature, SAME, Usage, feature};
use super::{AlignedAutomaton, AlignedEdge, Cfa, EdgeId};
use crate::c::typed::{VarId, Variable};
use crate::c::types::Type;

struct Profile<'a> {
    variable: &'a Variable,
    /// Its roles, each marked with the aligned edge that it is on.
    by_edge: Bag,
    /// The same unmarked, which still tells something where the structures differ.
    overall: Bag,
    is_used: bool,
    /// How many variables are read from the input before it.
    read: Option<usize>,
    parameter: Option<usize>,
}

pub fn align(aligned: &AlignedAutomaton, student: &Usage, reference: &Usage) -> Pairing {
    let ours = profiles(&aligned.student, student, &aligned.edges, |edge| edge.student);
    let theirs = profiles(&aligned.reference, reference, &aligned.edges, |edge| edge.reference);
    let [left, right] = [&ours, &theirs].map(|profiles| {
        let shown = |&index: &usize| profiles[index].is_used && !profiles[index].variable.name.is_empty();
        (0..profiles.len()).filter(shown).collect::<Vec<usize>>()
    });
    let mut pairing = Pairing::default();
    for (left, right) in best_pairs(&left, &right, |left, right| score(&ours[left], &theirs[right], aligned)) {
        pairing.insert(left, right);
    }
    pairing
}

fn profiles<'a>(
    automaton: &Cfa<'a>,
    usage: &Usage,
    edges: &[AlignedEdge],
    side: impl Fn(&AlignedEdge) -> Option<EdgeId>,
) -> Vec<Profile<'a>> {
    let program = automaton.side.program;
    let mut roles: Vec<(Vec<Feature>, Vec<Feature>)> = vec![Default::default(); program.variables.len()];
    for (index, edge) in edges.iter().enumerate().filter_map(|(index, edge)| Some((index, side(edge)?))) {
        for &(variable, role) in automaton.edges[edge].points.iter().flat_map(|&point| &usage.roles[point]) {
            roles[variable.0 as usize].0.push(feature((index, role)));
        }
    }
    for &(variable, role) in usage.roles.iter().flatten() {
        roles[variable.0 as usize].1.push(role);
    }
    let profile = |((variable, (by_edge, overall)), id): ((&'a Variable, (Vec<_>, Vec<_>)), u32)| Profile {
        variable,
        is_used: !overall.is_empty(),
        by_edge: by_edge.into_iter().collect(),
        overall: overall.into_iter().collect(),
        read: usage.read.iter().position(|&read| read == VarId(id)),
        parameter: variable.function.and_then(|function| {
            program.function(function).parameters.iter().position(|&parameter| parameter == VarId(id))
        }),
    };
    program.variables.iter().zip(roles).zip(0..).map(profile).collect()
}

fn score(ours: &Profile, theirs: &Profile, aligned: &AlignedAutomaton) -> i64 {
    let (our_shape, their_shape) = (shape(&ours.variable.ty), shape(&theirs.variable.ty));
    if our_shape.0 != their_shape.0 {
        return 0;
    }
    let same_function = match (ours.variable.function, theirs.variable.function) {
        (Some(left), Some(right)) => aligned.student_function(right) == Some(left),
        _ => true,
    };
    let evidence = [
        (SAME / 2, same_function),
        (SAME / 4, std::mem::discriminant(our_shape.1) == std::mem::discriminant(their_shape.1)),
        (SAME / 4, ours.variable.name.eq_ignore_ascii_case(&theirs.variable.name)),
        (SAME / 2, ours.read.is_some() == theirs.read.is_some()),
        (2 * SAME, ours.read.is_some() && ours.read == theirs.read),
        (2 * SAME, same_function && ours.parameter.is_some() && ours.parameter == theirs.parameter),
    ];
    let weighed: i64 = evidence.iter().map(|&(weight, holds)| weight * i64::from(holds)).sum();
    weighed + 2 * ours.by_edge.similarity(&theirs.by_edge) + ours.overall.similarity(&theirs.overall) - SAME * 3 / 4
}

/// How many arrays or pointers deep a type is, and what is at the bottom.
fn shape(ty: &Type) -> (usize, &Type) {
    ty.element().map(shape).map_or((0, ty), |(depth, cell)| (depth + 1, cell))
}
