//! That an array holds the input with each character changed in the way that some loop changes it.

use smt::{Op, Sort, Term, Universal, Value, evaluate};

use super::observed::Observed;
use super::ranges::Ends;
use super::{Evidence, Guess, lookup};
use crate::cfa::Automaton;

const MOST_CHANGES: usize = 3;

/// Stands for the element in a change.
fn element() -> Term {
    Term::variable("@element", Sort::Int)
}

/// What the loops store, where that is computed from one element.
pub fn changes(sides: [&Automaton; 2]) -> Vec<Term> {
    let updates =
        sides.into_iter().flat_map(|side| &side.nodes[1..]).flat_map(|node| &node.edges).flat_map(|edge| &edge.updates);
    let change = |update: Term| {
        let store = *update.subterms(|term| *term.op() == Op::Store && term.sort() == Sort::IntArray).first()?;
        let stored = update.select(&store.args()[2..]);
        let [read] = stored.subterms(|term| *term.op() == Op::Select && term.has_state())[..] else { return None };
        Some(stored.replace(read, element())).filter(|&change| change != element() && change.size() < 200)
    };
    let mut changes: Vec<Term> =
        updates.filter(|update| update.0.sort() == Sort::IntArray).filter_map(|update| change(update.1)).collect();
    changes.sort_unstable();
    changes.dedup();
    changes.truncate(MOST_CHANGES);
    changes
}

pub fn guesses(evidence: &Evidence, one: &Observed, input: &Observed, ends: &Ends) -> Vec<Guess> {
    let index = Universal::indices()[0];
    let ((value, defined), (source, _)) = (one.at(&[index]), input.at(&[index]));
    let guesses = |change: Term| {
        let image = |moment: usize, at: i128| -> Option<Value> {
            let (sample, visits) = evidence.moments[moment];
            let value_of = |variable: Term| lookup(evidence.scope, &evidence.samples[sample], visits, variable);
            evaluate(change, &|variable| {
                if variable == element() { input.get(moment, [at, 0]).cloned() } else { value_of(variable) }
            })
        };
        let masks = one.masks(|moment, at, value| image(moment, at).as_ref() == Some(value));
        let is_telling = masks != one.masks(|moment, at, value| input.get(moment, [at, 0]) == Some(value));
        let body = evidence.scope.express(change.replace(element(), source)).filter(|_| is_telling);
        body.map_or(Vec::new(), |image| ends.guesses(defined & value.equals(image), &masks))
    };
    evidence.scope.changes.iter().copied().flat_map(guesses).collect()
}
