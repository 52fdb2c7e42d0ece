//! Proves that the student's program cannot go round for ever while the reference waits.
//!
//! The reference ends on a valid input, so only such cycles matter. A quantity that never rises on a cycle, and falls
//! toward a floor on some of its steps, rules those steps out. What is left is treated in the same way.

use std::collections::BTreeSet;

use pathfinding::prelude::strongly_connected_components;
use smt::{Op, Precision, Sort, Substitution, Term};

use super::context::{Context, Gap};
use super::induction::Moves;
use super::product::{CaseId, Product};
use crate::align::schedule::{Move, STUDENT, Site};

/// A constant floor. It is inside the range of `int`, so that no loop ends by overflowing.
const FLOOR: i128 = -(1 << 30);

/// A move of the student's alone.
struct Step {
    cases: [CaseId; 2],
    sites: [Site; 2],
    /// The student's guard, as it is written.
    guard: Term,
    facts: Vec<Term>,
    /// The values of terms before it and after it.
    values: [Substitution; 2],
}

pub fn prove(product: &mut Product, moves: &Moves, context: &mut Context) -> Result<(), Gap> {
    let alone = moves.iter().filter(|it| *it.1 == Move::Student).map(|(&(case, edges), _)| (case, edges));
    let sites = |&(case, edges): &(CaseId, [usize; 2])| {
        let site = product.cases[case].site;
        [site, site.after(product.sides, edges, Move::Student)]
    };
    let mut steps = Vec::new();
    for (case, edges) in cycles(alone.collect(), sites).into_iter().flatten() {
        steps.extend(steps_of(product, case, edges, context));
    }
    let mut open = cycles(steps, |step| step.cases);
    while let Some(mut cycle) = open.pop() {
        let mut ranks = candidates(product, &cycle).into_iter();
        let falls = ranks.find_map(|rank| falling_steps(product, &mut cycle, rank, context));
        let mut falls = falls.ok_or(Gap::Endless(product.span(cycle[0].sites[0])))?.into_iter();
        cycle.retain(|_| falls.next() == Some(false));
        open.extend(cycles(cycle, |step| step.cases));
    }
    Ok(())
}

/// The arrows that lie on a cycle, in groups that share no cycle.
fn cycles<T, N: Copy + Ord + std::hash::Hash>(arrows: Vec<T>, ends: impl Fn(&T) -> [N; 2]) -> Vec<Vec<T>> {
    let nodes: Vec<N> = arrows.iter().flat_map(&ends).collect::<BTreeSet<N>>().into_iter().collect();
    let successors =
        |node: &N| arrows.iter().map(&ends).filter(|it| it[0] == *node).map(|it| it[1]).collect::<Vec<N>>();
    let mut components = strongly_connected_components(&nodes, successors);
    components.sort_by_key(|component| component.iter().min().copied());
    let mut groups: Vec<Vec<T>> = components.iter().map(|_| Vec::new()).collect();
    for arrow in arrows {
        if let Some(group) =
            components.iter().position(|component| ends(&arrow).iter().all(|end| component.contains(end)))
        {
            groups[group].push(arrow);
        }
    }
    groups.retain(|group| !group.is_empty());
    groups
}

fn steps_of(product: &mut Product, case: CaseId, edges: [usize; 2], context: &mut Context) -> Vec<Step> {
    let mut premise = product.premise(case);
    let (guard, mut transition) =
        (product.guard(&mut premise, edges), product.transition(&mut premise, edges, Move::Student));
    let written = product.sides[STUDENT].nodes[premise.site.nodes[STUDENT]].edges[edges[STUDENT]].guard;
    let targets = product.cases_at(transition.target);
    premise.facts.push(guard);
    premise.facts.extend(transition.obligations.iter().map(|it| it.1.condition));
    context.within(|context| {
        context.assume(premise.facts.iter().copied());
        let step = |target: CaseId| {
            let selector = product.selects(&mut premise, &mut transition, target);
            (!selector.is_false() && !context.proves(!selector, Precision::Linear)).then(|| Step {
                cases: [case, target],
                sites: [premise.site, transition.target],
                guard: written,
                facts: [&premise.facts[..], &[selector]].concat(),
                values: [premise.values.clone(), transition.after.clone()],
            })
        };
        targets.into_iter().filter_map(step).collect()
    })
}

fn candidates(product: &Product, cycle: &[Step]) -> Vec<Term> {
    let cells = cycle.iter().flat_map(|step| &product.sides[STUDENT].nodes[step.sites[0].nodes[STUDENT]].live).copied();
    let atoms =
        cycle.iter().flat_map(|step| step.guard.subterms(|term| matches!(term.op(), Op::AtMostZero | Op::IsZero)));
    let distances = atoms.map(|atom| atom.args()[0]).filter(|distance| distance.size() < 30 && distance.has_state());
    let mut seen = BTreeSet::new();
    let all = distances.chain(cells.filter(|cell| cell.sort() == Sort::Int));
    all.flat_map(|term| [-term, term]).filter(|&rank| seen.insert(rank)).collect()
}

/// A term's value before and after each step.
fn changes(product: &mut Product, cycle: &mut [Step], term: Term) -> Option<Vec<[Term; 2]>> {
    let change = |step: &mut Step| {
        let mut value = |when: usize| Some(step.values[when].apply(product.scope(step.sites[when]).express(term)?));
        Some([value(0)?, value(1)?])
    };
    cycle.iter_mut().map(change).collect()
}

/// For each step, whether `rank` rules it out. `None` if it rules out none.
fn falling_steps(product: &mut Product, cycle: &mut [Step], rank: Term, context: &mut Context) -> Option<Vec<bool>> {
    let ranks = changes(product, cycle, rank)?;
    if ranks.iter().any(|[before, after]| after.at_most(*before).is_false())
        || ranks.iter().all(|[before, after]| before == after)
    {
        return None;
    }
    let numbers = product.scope(cycle[0].sites[0]).numbers.clone();
    let steady = numbers.iter().filter_map(|&number| changes(product, cycle, number));
    let steady: Vec<Vec<[Term; 2]>> =
        steady.filter(|values| values.iter().all(|[before, after]| before == after)).collect();
    let mut falls = Vec::new();
    for (place, (step, [before, after])) in cycle.iter().zip(ranks).enumerate() {
        let floors = steady.iter().flat_map(|values| [values[place][0], -values[place][0]]).map(|floor| floor.plus(-2));
        let is_bounded = Term::any(floors.chain([Term::int(FLOOR)]).map(|floor| floor.at_most(before)));
        falls.push(context.within(|context| {
            if before == after {
                return Some(false);
            }
            context.assume(step.facts.iter().copied());
            let goal = after.less_than(before) & is_bounded;
            let precision = if goal.is_nonlinear() { context.exact } else { Precision::Linear };
            let falls = context.proves(goal, precision);
            (falls || context.proves(after.at_most(before), Precision::Linear)).then_some(falls)
        })?);
    }
    falls.contains(&true).then_some(falls)
}
