//! The paper's edge verification: an edge is right if φu ∧ ψs ∧ ψr ∧ ¬φv has no model.

use super::Lecture;
use super::formula::{Formulas, NodeFormula};
use super::sketch::Sketch;
use crate::align::{AlignedAutomaton, Cfa, EdgeId, NodeId};
use crate::base::Compare;
use crate::report::{MethodStep, StepKind};
use crate::smt::{Answer, Precision, Solver, Term};
use crate::synthesis::symbolic::Exit;

/// For the whole program, in the units of `Solver::spent`.
const BUDGET: u64 = 1_000_000;
/// Z3's resource units for one non-linear edge.
const NON_LINEAR: u32 = 50_000;

/// The student's edges that Z3 verifies. Where several pairings of edges are possible, `aligned` is left with the one
/// that has the most equivalent pairs.
pub fn verify_edges(
    aligned: &mut AlignedAutomaton,
    compare: Compare,
    steps: Option<&mut Vec<MethodStep>>,
) -> Vec<EdgeId> {
    let formulas = Formulas::new(aligned, compare);
    let solver = Solver::new();
    let mut verifier = Verifier {
        aligned,
        limit: solver.spent() + BUDGET,
        solver,
        lecture: Lecture { aligned, steps },
        verified: Vec::new(),
        equivalent: Vec::new(),
    };
    for nodes in formulas.nodes() {
        if let Some(formula) = formulas.at(nodes, &Sketch::default()) {
            verifier.verify(nodes, &formula);
        }
    }
    let Verifier { verified, equivalent, .. } = verifier;
    aligned.prefer_edge_pairs(&equivalent);
    verified
}

struct Verifier<'a, 's> {
    aligned: &'a AlignedAutomaton<'a>,
    solver: Solver,
    /// The `Solver::spent` at which to give up.
    limit: u64,
    lecture: Lecture<'a, 's>,
    verified: Vec<EdgeId>,
    /// Verified edges, each with the reference's edge that is taken exactly when it is.
    equivalent: Vec<(EdgeId, EdgeId)>,
}

impl Verifier<'_, '_> {
    fn verify(&mut self, (node, partner): (NodeId, NodeId), formula: &NodeFormula) {
        for &(exit, goal) in &formula.exits {
            let Some(edge) = edge_of(&self.aligned.student, node, exit) else { continue };
            let failure = formula.assumed & exit.guard & !(goal & formula.always);
            let answer = self.ask(failure);
            self.lecture.edge(edge, StepKind::Formula, || {
                let verdict = match answer {
                    Answer::Unsat => "It has no model, so the edge is verified.",
                    Answer::Sat(_) => "It has a model, so the edge is not verified.",
                    Answer::RanOut => "The solver ran out, so the edge stays open.",
                };
                let parts = [
                    ("assumed", formula.assumed),
                    ("taken", exit.guard),
                    ("same next node and values", goal),
                    ("same input and output", formula.always),
                ];
                let parts: String = parts.iter().map(|(name, term)| format!("{name}: {term}\n")).collect();
                format!("{parts}\nassumed && taken && !(same)\n{verdict}")
            });
            if matches!(answer, Answer::Unsat) {
                self.verified.push(edge);
                let twin = self.twin(exit, formula).and_then(|twin| edge_of(&self.aligned.reference, partner, twin));
                self.equivalent.extend(twin.map(|twin| (edge, twin)));
            }
        }
    }

    /// The reference's way out that is taken exactly when `exit` is.
    fn twin(&mut self, exit: Exit, formula: &NodeFormula) -> Option<Exit> {
        let target = self.aligned.nodes.reference_of(exit.target)?;
        let mut rivals = formula.reference_exits.iter().copied().filter(|rival| rival.target == target);
        rivals.find(|rival| matches!(self.ask(formula.assumed & !rival.guard.equals(exit.guard)), Answer::Unsat))
    }

    fn ask(&mut self, formula: Term) -> Answer {
        if self.solver.spent() < self.limit {
            self.solver.check_with(formula, Precision::Exact(NON_LINEAR))
        } else {
            Answer::RanOut
        }
    }
}

fn edge_of(automaton: &Cfa, node: NodeId, exit: Exit) -> Option<EdgeId> {
    automaton.edges_from(node).find(|&edge| automaton.edges[edge].end() == exit.point)
}
