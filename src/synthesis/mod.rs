//! Edge verification and edge repair on the aligned automaton.
//!
//! The edges out of one node share their conditions, so they are repaired together. A repair here is only a candidate:
//! the states that it was made for may be unreachable, and the solver may have run out.

mod borrow;
mod cegis;
mod example;
mod extend;
mod formula;
mod ground;
mod lecture;
mod live;
mod sketch;
mod space;
mod stock;
mod symbolic;
#[cfg(test)]
mod tests;
mod text;
mod verify;

use crate::align::{AlignedAutomaton, NodeId};
use crate::base::Compare;
use crate::report::MethodStep;
use borrow::Names;
use cegis::{Progress, Synthesiser};
use formula::Formulas;
use lecture::Lecture;
use sketch::{Breadth, Sketch, TextEdit};
pub use verify::verify_edges;

/// Edges whose wide space has more choices than this get the narrow one.
const MOST_CHOICES: usize = 150;

/// Edits that belong together, such as a new statement and its braces.
pub type Mend = Vec<TextEdit>;

/// The cheapest repair of each node's failing edges, where one is found. No two mends overlap.
pub fn repair_edges(aligned: &AlignedAutomaton, compare: Compare, steps: Option<&mut Vec<MethodStep>>) -> Vec<Mend> {
    let formulas = Formulas::new(aligned, compare);
    let (mut synthesiser, mut lecture) = (Synthesiser::default(), Lecture { aligned, steps });
    let mut mends: Vec<Mend> = Vec::new();
    // No choice adds or removes a loop.
    for nodes in formulas.nodes().filter(|&(node, partner)| aligned.has_aligned_targets(node, partner)) {
        if synthesiser.is_spent() {
            break;
        }
        for mend in repair_node(&formulas, nodes, &mut synthesiser, &mut lecture).unwrap_or_default() {
            if !mends.iter().any(|earlier| clash(earlier, &mend)) {
                mends.push(mend);
            }
        }
    }
    mends
}

/// The text with these mends made.
pub fn apply(text: &str, mends: &[Mend]) -> String {
    let mut edits: Vec<&TextEdit> = mends.iter().flatten().collect();
    edits.sort_by_key(|(span, _)| *span);
    let (mut edited, mut from) = (String::new(), 0);
    for (span, new) in edits {
        edited.extend([text.get(from..span.start as usize).unwrap_or_default(), new]);
        from = from.max(span.end as usize);
    }
    edited + &text[from..]
}

fn clash(first: &Mend, second: &Mend) -> bool {
    let overlap = |(one, _): &TextEdit| second.iter().any(|(other, _)| one.start < other.end && other.start < one.end);
    first == second || first.iter().any(overlap)
}

fn repair_node<'a>(
    formulas: &Formulas<'a>,
    nodes: (NodeId, NodeId),
    synthesiser: &mut Synthesiser,
    lecture: &mut Lecture,
) -> Option<Vec<Mend>> {
    let names = &formulas.names;
    let as_written = formulas.at(nodes, &Sketch::default())?.holds();
    let first = synthesiser.counterexample(as_written)?;
    lecture.counterexample(nodes, &first, as_written);
    let mut attempt = |sketch: Sketch<'a>| {
        let formula = formulas.at(nodes, &sketch)?.holds();
        let filling = synthesiser.repair(&sketch, formula, &first, &mut |progress| match progress {
            Progress::Counterexample(example, formula) => lecture.counterexample(nodes, example, formula),
            Progress::Candidate(filling) => lecture.candidate(nodes, &sketch, filling),
        })?;
        let fresh = sketch.chosen(&filling).flat_map(|choice| &choice.fresh);
        let declarations = fresh.filter_map(|&variable| Some(vec![names.fresh_declaration(variable)?]));
        Some(declarations.chain(sketch.chosen(&filling).map(|choice| choice.edits.clone())).collect())
    };
    let wide = sketch(names, nodes, Breadth::Wide);
    let (is_small, is_large) = (wide.choices() <= MOST_CHOICES, wide.choices() > MOST_CHOICES / 2);
    // A large space may use up its budget on one counterexample's arithmetic, where a smaller one would succeed.
    attempt(if is_small { wide } else { sketch(names, nodes, Breadth::Narrow) })
        .or_else(|| is_large.then(|| attempt(sketch(names, nodes, Breadth::Decisions)))?)
}

fn sketch<'a>(names: &Names<'a>, (node, partner): (NodeId, NodeId), breadth: Breadth) -> Sketch<'a> {
    let (ours, theirs) = (names.aligned.student.region(node), names.aligned.reference.region(partner));
    let mut sketch = Sketch::default();
    space::Space::new(names, &stock::Stock::new(names, &theirs), breadth).make_holes(&ours, &mut sketch);
    if breadth != Breadth::Decisions {
        extend::extend(names, node, (&ours, &theirs), breadth, &mut sketch);
    }
    sketch
}
