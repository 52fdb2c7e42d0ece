//! What a formula comes to in one state.
//!
//! With the state fixed, a number can take only a few values, one for each way to fill the holes that it depends on.
//! Working those out here leaves the solver a circuit over the selectors alone, with no arithmetic in it:
//!
//! ```text
//! (h1 ? 2 : 1) * (h2 ? n : 3) == 6,  n = 6      becomes      h1 && !h2  ||  !h1 && h2
//! ```

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::example::Example;
use crate::smt::{self, Circuit, Op, Term, Value, Wire};

/// A number keeps this many values, those that need the fewest edits. Fillings that give it another are ruled out.
const MOST_VALUES: usize = 24;
const MOST_COMBINATIONS: usize = 48;
const NEVER: u32 = 1000;

/// A condition on the selectors, with rough counts of the edits that it takes to make it true and false.
#[derive(Clone, Copy)]
struct Condition {
    wire: Wire,
    edits: [u32; 2],
}

type Case = (Condition, Value);

impl Condition {
    const TRUE: Self = Self { wire: Wire::TRUE, edits: [0, NEVER] };

    fn not(self) -> Self {
        Self { wire: !self.wire, edits: [self.edits[1], self.edits[0]] }
    }

    fn is_possible(self) -> bool {
        self.wire != Wire::FALSE
    }
}

/// What the selectors must satisfy for `formula` to hold in `example`.
pub fn constraint(formula: Term, example: &Example, circuit: &mut Circuit) -> Wire {
    let (conditions, cases) = Default::default();
    let mut grounding = Grounding { example, circuit, conditions, cases, kept: Vec::new() };
    let holds = grounding.condition(formula).wire;
    grounding.circuit.all(grounding.kept.into_iter().chain([holds]))
}

struct Grounding<'e> {
    example: &'e Example,
    circuit: &'e mut Circuit,
    conditions: FxHashMap<Term, Condition>,
    cases: FxHashMap<Term, Rc<[Case]>>,
    /// That the filling gives each number one of the values that were kept.
    kept: Vec<Wire>,
}

impl Grounding<'_> {
    fn all(&mut self, parts: &[Condition]) -> Condition {
        let to_hold = parts.iter().map(|part| part.edits[0]).sum::<u32>().min(NEVER);
        let to_fail = parts.iter().map(|part| part.edits[1]).min().unwrap_or(NEVER);
        match self.circuit.all(parts.iter().map(|part| part.wire)) {
            Wire::FALSE => Condition::TRUE.not(),
            wire => Condition { wire, edits: [to_hold, to_fail] },
        }
    }

    fn any(&mut self, parts: impl IntoIterator<Item = Condition>) -> Condition {
        self.all(&parts.into_iter().map(Condition::not).collect::<Vec<_>>()).not()
    }

    /// The arms of an if-then-else that can be taken, each with its guard.
    fn arms(&mut self, term: Term) -> Vec<(Condition, Term)> {
        let test = self.condition(term.args()[0]);
        [(test, term.args()[1]), (test.not(), term.args()[2])].into_iter().filter(|arm| arm.0.is_possible()).collect()
    }

    fn condition(&mut self, term: Term) -> Condition {
        if let Some(&known) = self.conditions.get(&term) {
            return known;
        }
        let result = match term.op() {
            Op::Variable { .. } => Condition { wire: self.circuit.input(term), edits: [1, 0] },
            Op::Not => self.condition(term.args()[0]).not(),
            Op::And => self.conjunction(term.args()),
            Op::Ite => {
                let arms: Vec<_> =
                    self.arms(term).into_iter().map(|(guard, arm)| (guard, self.condition(arm))).collect();
                let ways: Vec<Condition> = arms.iter().map(|&(guard, arm)| self.all(&[guard, arm])).collect();
                if arms.iter().all(|arm| arm.1.wire == arms[0].1.wire) { arms[0].1 } else { self.any(ways) }
            }
            _ => {
                let cases = self.cases(term);
                cases.iter().find(|case| case.1 == Value::Bool(true)).map_or(Condition::TRUE.not(), |case| case.0)
            }
        };
        self.conditions.insert(term, result);
        result
    }

    fn conjunction(&mut self, terms: &[Term]) -> Condition {
        let mut parts = Vec::new();
        for &term in terms {
            match self.condition(term) {
                part if part.is_possible() => parts.push(part),
                impossible => return impossible,
            }
        }
        self.all(&parts)
    }

    fn cases(&mut self, term: Term) -> Rc<[Case]> {
        if let Some(known) = self.cases.get(&term) {
            return known.clone();
        }
        let mut cases = Vec::new();
        if *term.op() == Op::Ite {
            for (guard, arm) in self.arms(term) {
                cases.extend(self.cases(arm).iter().map(|(own, value)| (self.all(&[guard, *own]), value.clone())));
            }
        } else {
            for (guard, values) in self.combinations(&term.args()[usize::from(*term.op() == Op::Select)..]) {
                match self.operate(term, &values) {
                    Some(value) => cases.push((guard, value)),
                    None => self.kept.push(!guard.wire),
                }
            }
        }
        let cases = self.merged(cases);
        self.cases.insert(term, cases.clone());
        cases
    }

    fn combinations(&mut self, operands: &[Term]) -> Vec<(Condition, Vec<Value>)> {
        let mut combinations = vec![(Condition::TRUE, Vec::new())];
        for &operand in operands {
            let (earlier, cases) = (std::mem::take(&mut combinations), self.cases(operand));
            let mut pairs: Vec<_> =
                earlier.iter().flat_map(|first| cases.iter().map(move |case| (first, case))).collect();
            pairs.sort_by_key(|(first, case)| first.0.edits[0] + case.0.edits[0]);
            for ((first, values), (guard, value)) in pairs.iter().take(MOST_COMBINATIONS) {
                let both = self.all(&[*first, *guard]);
                combinations
                    .extend(both.is_possible().then(|| (both, values.iter().chain([value]).cloned().collect())));
            }
            if pairs.len() > MOST_COMBINATIONS {
                let one_of_them = self.any(combinations.iter().map(|combination| combination.0));
                self.kept.push(one_of_them.wire);
            }
        }
        combinations
    }

    fn operate(&self, term: Term, values: &[Value]) -> Option<Value> {
        let constant = |value: &Value| value.as_int().map(Term::int).or_else(|| Term::decimal(value.as_real()?));
        match term.op() {
            Op::Variable { .. } => Some(self.example.value(term, &[])),
            Op::Select => {
                Some(self.example.value(term.args()[0], &values.iter().map(constant).collect::<Option<Vec<_>>>()?))
            }
            // A division by zero is a fault of its own, and its value must only be one that equals itself.
            _ => smt::operate(term, &|place| values.get(place).cloned()).map(|value| {
                if value.as_real().is_some_and(|real| !real.is_finite()) { Value::Real(0.0) } else { value }
            }),
        }
    }

    /// One case for each value.
    fn merged(&mut self, mut cases: Vec<Case>) -> Rc<[Case]> {
        cases.sort_by_key(|(guard, _)| guard.edits[0]);
        let mut groups: Vec<(Vec<Condition>, Value)> = Vec::new();
        for (guard, value) in cases.into_iter().filter(|case| case.0.is_possible()) {
            match groups.iter().position(|group| group.1 == value) {
                Some(group) => groups[group].0.push(guard),
                None if groups.len() < MOST_VALUES => groups.push((vec![guard], value)),
                None => self.kept.push(!guard.wire),
            }
        }
        let is_certain = groups.len() == 1;
        groups
            .into_iter()
            .map(|(guards, value)| (if is_certain { Condition::TRUE } else { self.any(guards) }, value))
            .collect()
    }
}
