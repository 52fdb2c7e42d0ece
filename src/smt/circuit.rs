//! Purely propositional questions, for Z3's SAT solver.
//!
//! Z3 flattens nested conjunctions, which takes seconds on a formula that shares many of them. A circuit names each
//! gate instead, and the solver gets only clauses.

use std::ops::Not;

use rustc_hash::{FxHashMap, FxHashSet};
use z3::SatResult;
use z3::ast::Bool;

use super::Term;

/// For one question.
const MOST_CONFLICTS: u32 = 2000;

/// A gate's or an input's number, doubled, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Wire(u32);

impl Wire {
    pub const TRUE: Wire = Wire(0);
    pub const FALSE: Wire = Wire(1);

    fn number(self) -> usize {
        self.0 as usize / 2
    }

    fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }
}

impl Not for Wire {
    type Output = Wire;

    fn not(self) -> Wire {
        Wire(self.0 ^ 1)
    }
}

#[derive(Default)]
pub struct Circuit {
    /// The wires that each gate is the conjunction of, from number 1 on. An input has none.
    gates: Vec<Box<[Wire]>>,
    known: FxHashMap<Box<[Wire]>, Wire>,
    inputs: FxHashMap<Term, Wire>,
}

impl Circuit {
    fn add(&mut self, wires: Box<[Wire]>) -> Wire {
        self.gates.push(wires);
        Wire(2 * self.gates.len() as u32)
    }

    /// The input that stands for a Boolean variable.
    pub fn input(&mut self, variable: Term) -> Wire {
        let wire = self.inputs.get(&variable).copied().unwrap_or_else(|| self.add(Box::default()));
        *self.inputs.entry(variable).or_insert(wire)
    }

    pub fn all(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        let mut wires: Vec<Wire> = wires.into_iter().filter(|&wire| wire != Wire::TRUE).collect();
        wires.sort_unstable();
        wires.dedup();
        match wires[..] {
            [] => Wire::TRUE,
            [only] => only,
            [Wire::FALSE, ..] => Wire::FALSE,
            _ if wires.windows(2).any(|pair| pair[0] == !pair[1]) => Wire::FALSE,
            _ => self.known.get(&wires[..]).copied().unwrap_or_else(|| {
                let gate = self.add(wires[..].into());
                self.known.insert(wires.into(), gate);
                gate
            }),
        }
    }

    pub fn size(&self) -> usize {
        self.gates.len()
    }
}

pub enum Assignment {
    Unsat,
    /// For each weighted wire, whether it is true.
    Sat(Vec<bool>),
    RanOut,
}

pub struct CircuitSolver {
    solver: z3::Solver,
    literals: FxHashMap<Wire, Bool>,
    /// The wires that imply what they stand for. The converse is needed only where a wire is used negated.
    defined: FxHashSet<Wire>,
}

impl CircuitSolver {
    pub fn new() -> Self {
        let solver = z3::Solver::new_for_logic("QF_FD").unwrap_or_default();
        let mut params = z3::Params::new();
        params.set_u32("max_conflicts", MOST_CONFLICTS);
        params.set_bool("compact", false);
        solver.set_params(&params);
        // Inside a scope Z3 keeps what it has learnt, and does not simplify everything again for each question.
        solver.push();
        Self { solver, literals: FxHashMap::default(), defined: FxHashSet::default() }
    }

    fn literal(&mut self, wire: Wire) -> Bool {
        if let Some(known) = self.literals.get(&wire) {
            return known.clone();
        }
        let literal = match wire {
            Wire::TRUE => Bool::from_bool(true),
            _ if wire.is_negated() => self.literal(!wire).not(),
            _ => Bool::new_const(wire.0),
        };
        self.literals.entry(wire).or_insert(literal).clone()
    }

    fn clause(&mut self, wires: impl IntoIterator<Item = Wire>) -> Bool {
        Bool::or(&wires.into_iter().map(|wire| self.literal(wire)).collect::<Vec<_>>())
    }

    pub fn require(&mut self, circuit: &Circuit, root: Wire) {
        let (mut clauses, mut pending) = (vec![self.literal(root)], vec![root]);
        while let Some(wire) = pending.pop() {
            let parts = wire.number().checked_sub(1).map_or(&[][..], |gate| &circuit.gates[gate]);
            if parts.is_empty() || !self.defined.insert(wire) {
                continue;
            }
            if wire.is_negated() {
                pending.extend(parts.iter().map(|&part| !part));
                clauses.push(self.clause(parts.iter().map(|&part| !part).chain([!wire])));
            } else {
                pending.extend(parts);
                clauses.extend(parts.iter().map(|&part| self.clause([!wire, part])));
            }
        }
        clauses.iter().for_each(|clause| self.solver.assert(clause));
    }

    /// The weights of the inputs that are true add up to at most `bound`.
    pub fn require_at_most(&mut self, weights: &[(Wire, u32)], bound: u32) {
        let literals: Vec<Bool> = weights.iter().map(|&(wire, _)| self.literal(wire)).collect();
        let weighted: Vec<_> =
            literals.iter().zip(weights).map(|(literal, &(_, weight))| (literal, weight as i32)).collect();
        self.solver.assert(Bool::pb_le(&weighted, bound as i32));
    }

    /// Whether what is required can hold within a bound, which is not kept.
    pub fn solve_within(&mut self, weights: &[(Wire, u32)], bound: u32) -> Assignment {
        self.solver.push();
        self.require_at_most(weights, bound);
        let answer = match self.solver.check() {
            SatResult::Unsat => Assignment::Unsat,
            SatResult::Unknown => Assignment::RanOut,
            SatResult::Sat => self.solver.get_model().map_or(Assignment::RanOut, |model| {
                let holds = |(wire, _): &(Wire, u32)| {
                    model.get_const_interp(&self.literals[wire]).and_then(|value| value.as_bool())
                };
                Assignment::Sat(weights.iter().map(|input| holds(input).unwrap_or(false)).collect())
            }),
        };
        self.solver.pop(1);
        answer
    }
}
