//! Bounds the depth of a recursion by a measure of its parameters that falls with every call.
//!
//! The depth is then an obligation of the outermost call alone, and needs no invariant. A measure that halves, as in
//! Euclid's algorithm, could not be followed by one.

use std::collections::BTreeSet;

use smt::{Answer, Op, Precision, Solver, Substitution, Term};

use crate::cfa;
use crate::cfa::{Descent, Graph, Instruction, Recursive};

/// A measure is at least this wherever the function calls itself.
const FLOOR: i128 = -2;
/// Two calls for each bit of a measure, and a few more near its floor.
const HALVING_DEPTH: i128 = 160;
const MOST_MEASURES: usize = 16;

/// Moves each recursion's obligation to its outermost call, where it has a measure.
pub fn bound_recursions(graph: &mut Graph) {
    for recursive in graph.recursions.clone() {
        let condition = cfa::descent(graph, &recursive).and_then(|descent| shallow(&recursive, &descent));
        if let Some(condition) = condition
            && let Some(&Instruction::Require(_, hazard, span)) = graph.blocks[recursive.entry].instructions.first()
        {
            graph.blocks[recursive.entry].instructions.remove(0);
            graph.blocks[recursive.setup].instructions.push(Instruction::Require(condition, hazard, span));
        }
    }
}

/// A condition on the first arguments under which the recursion fits on the stack.
fn shallow(recursive: &Recursive, descent: &Descent) -> Option<Term> {
    let mut solver = Solver::new();
    solver.assert(descent.guard);
    let mut holds = |goal: Term| matches!(solver.check_with(!goal, Precision::Linear), Answer::Unsat);
    let is_natural = |number: Term| Term::int(0).at_most(number);
    let (measures, natural) =
        (measures(recursive, descent), Term::all(recursive.parameters.iter().copied().map(is_natural)));
    let (mut once, mut again) = (Substitution::from_iter(descent.arguments.iter().copied()), second_call(descent));
    let next_guard = again.apply(descent.guard);
    for start in [Term::bool(true), natural] {
        let halves = |&measure: &Term| {
            let later = again.apply(once.apply(measure));
            let falls =
                Term::int(FLOOR).at_most(measure) & later.less_than(measure) & (later + later).at_most(measure.plus(2));
            holds(start.implies(once.apply(start) & next_guard.implies(falls)))
        };
        if recursive.most_depth >= HALVING_DEPTH && measures.iter().any(halves) {
            return Some(start);
        }
    }
    let bounds = measures.iter().filter_map(|&measure| {
        let falls = Term::int(FLOOR).at_most(measure) & once.apply(measure).less_than(measure);
        let mut starts = [Term::bool(true), is_natural(measure), natural].into_iter();
        let start = starts.find(|&start| holds(start.implies(once.apply(start) & falls)))?;
        Some(start & measure.at_most(Term::int(recursive.most_depth + FLOOR - 1)))
    });
    Some(Term::any(bounds)).filter(|condition| !condition.is_false())
}

/// The parameters, and the distances between them that the function tests.
fn measures(recursive: &Recursive, descent: &Descent) -> Vec<Term> {
    let tested = descent.guard.subterms(|term| matches!(term.op(), Op::AtMostZero | Op::IsZero)).into_iter();
    let is_of_parameters = |term: &Term| term.linear().parts.iter().all(|part| recursive.parameters.contains(&part.0));
    let distances =
        tested.map(|atom| atom.args()[0]).filter(is_of_parameters).chain(recursive.parameters.iter().copied());
    let mut changes = Substitution::from_iter(descent.arguments.iter().copied());
    let mut seen = BTreeSet::new();
    let changing = distances.filter(|&distance| changes.apply(distance) != distance);
    changing.flat_map(|it| [it, -it, it.absolute()]).filter(|&it| seen.insert(it)).take(MOST_MEASURES).collect()
}

/// Takes a term of the descent to its value one call further down, where all but the parameters may be different.
fn second_call(descent: &Descent) -> Substitution {
    let terms = descent.arguments.iter().map(|argument| argument.1).chain([descent.guard]);
    let mut others: BTreeSet<Term> = terms.flat_map(Term::variables).filter(|variable| variable.has_state()).collect();
    others.retain(|&variable| descent.arguments.iter().all(|argument| argument.0 != variable));
    let renamed =
        (0..).zip(others).map(|(number, it): (u32, Term)| (it, Term::variable(&format!("@next{number}"), it.sort())));
    descent.arguments.iter().copied().chain(renamed).collect()
}
