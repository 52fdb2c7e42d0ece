//! Shows that the student's arithmetic stays in range, from the invariants of a finished proof and from the
//! reference's own arithmetic, which does on every valid input.
//!
//! The formulas are exact up to the first overflow. So at each step every cell may be taken to be in the range of its
//! type, and what has to be shown is that the step keeps it so.

use smt::{Model, Op, Precision, Term};

use super::context::Context;
use super::induction::Moves;
use super::product::{Premise, Product};
use crate::align::schedule::{REFERENCE, STUDENT};
use crate::cfa::Fit;

/// An operation that was not shown to fit, and a state in which it may not.
pub struct Doubt {
    pub fit: Fit,
    pub model: Option<Model>,
}

pub fn doubts(product: &mut Product, moves: &Moves, context: &mut Context) -> Vec<Doubt> {
    let mut doubts: Vec<Doubt> = Vec::new();
    for case in 0..product.cases.len() {
        let forks = moves.iter().filter(|(fork, step)| fork.0 == case && step.moves(STUDENT)).map(|(fork, _)| fork.1);
        let (forks, site): (Vec<[usize; 2]>, _) = (forks.collect(), product.cases[case].site);
        let written = &product.sides[STUDENT].nodes[site.nodes[STUDENT]].fits;
        if forks.is_empty() || written.is_empty() {
            continue;
        }
        let mut premise = product.premise(case);
        let mut open: Vec<Fit> =
            written.iter().map(|fit| Fit { condition: premise.values.apply(fit.condition), ..*fit }).collect();
        open.retain(|fit| doubts.iter().all(|doubt| doubt.fit.span != fit.span));
        let taken = Term::any(forks.into_iter().map(|edges| product.guard(&mut premise, edges)));
        let known = known_ranges(product, &mut premise);
        context.within(|context| {
            context.assume(premise.facts.iter().copied().chain([taken]).chain(known));
            doubts.extend(unproved(open, context));
        });
    }
    doubts
}

/// What both programs' types and obligations, and the reference's arithmetic, say before a step.
fn known_ranges(product: &mut Product, premise: &mut Premise) -> Vec<Term> {
    let scope = product.scope(premise.site);
    let mut facts = Vec::new();
    for (node, side) in scope.nodes.iter().zip(product.sides) {
        let fits = Term::all(node.fits.iter().map(|fit| fit.condition));
        for part in node.live.iter().copied().chain(fits.subterms(|part| *part.op() == Op::Select)) {
            let (cell, indices) = part.args().split_first().map_or((part, &[][..]), |(&cell, indices)| (cell, indices));
            if let Some(integer) = side.graph.integers.get(&cell).filter(|_| !part.sort().is_array()) {
                let defined = node.known.get(&integer.defined).copied().unwrap_or(integer.defined);
                let defined = if indices.is_empty() { defined } else { defined.select(indices) };
                facts.push(defined.implies(part.within(integer.ty.lowest(), integer.ty.highest())));
            }
        }
    }
    // Past an obligation that fails, the formulas no longer describe the run.
    let [safe, described] = scope.nodes.map(|node| Term::all(node.obligations.iter().map(|it| it.condition)));
    facts.extend([safe, described.implies(Term::all(scope.nodes[REFERENCE].fits.iter().map(|fit| fit.condition)))]);
    facts.into_iter().map(|fact| premise.values.apply(fact)).collect()
}

fn unproved(mut open: Vec<Fit>, context: &mut Context) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    loop {
        let hard: Vec<Fit> = match context.refute(Term::all(open.iter().map(|fit| fit.condition)), Precision::Linear) {
            Ok(None) => return doubts,
            Ok(Some(model)) if open.iter().any(|fit| !model.holds(fit.condition)) => {
                open.extract_if(.., |fit| !model.holds(fit.condition)).collect()
            }
            _ => std::mem::take(&mut open),
        };
        for fit in hard {
            match context.refute(fit.condition, context.exact) {
                Ok(None) => {}
                answer => doubts.push(Doubt { fit, model: answer.ok().flatten() }),
            }
        }
    }
}
