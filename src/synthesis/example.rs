//! One state at a node, and what a formula comes to in it.
//!
//! With the state fixed, a number can take only a few values, one for each way to fill the holes that it depends on.
//! Working those out here leaves the solver a formula over the selectors alone, with no arithmetic in it:
//!
//! ```text
//! (h1 ? 2 : 1) * (h2 ? n : 3) == 6,  n = 6      becomes      h1 && !h2  ||  !h1 && h2
//! ```

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::symbolic::UNSET;
use crate::smt::{self, Model, Op, Sort, Term, Value};

/// A number keeps this many values, those that need the fewest edits. Fillings that give it another are ruled out.
const MOST_VALUES: usize = 48;
const MOST_COMBINATIONS: usize = 300;

pub enum Example {
    /// Small values that follow from this seed.
    Drawn(u64),
    Solved(Model),
}

/// A condition on the selectors, with rough counts of the edits that it takes to make it true and false.
#[derive(Clone, Copy)]
struct Condition {
    term: Term,
    edits: [u32; 2],
}

type Cases = Rc<[(Condition, Value)]>;

const NEVER: u32 = 1000;

impl Condition {
    fn constant(holds: bool) -> Self {
        Self { term: Term::bool(holds), edits: if holds { [0, NEVER] } else { [NEVER, 0] } }
    }

    fn not(self) -> Self {
        Self { term: !self.term, edits: [self.edits[1], self.edits[0]] }
    }

    fn all(parts: &[Self]) -> Self {
        let term = Term::all(parts.iter().map(|part| part.term));
        let to_hold = parts.iter().map(|part| part.edits[0]).sum::<u32>().min(NEVER);
        let to_fail = parts.iter().map(|part| part.edits[1]).min().unwrap_or(NEVER);
        term.as_bool().map_or(Self { term, edits: [to_hold, to_fail] }, Self::constant)
    }

    fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::all(&parts.into_iter().map(Self::not).collect::<Vec<_>>()).not()
    }
}

impl Example {
    /// Of a variable, or of a cell of an array variable.
    fn value(&self, variable: Term, indices: &[Term]) -> Value {
        let sort = variable.sort().element();
        let whole = |value: i128| if sort == Sort::Real { Value::Real(value as f64) } else { Value::Int(value) };
        let seed = match self {
            Self::Solved(model) => {
                let cell = if variable.sort().is_array() { variable.select(indices) } else { variable };
                return model.value(cell).unwrap_or(whole(0));
            }
            Self::Drawn(seed) => *seed,
        };
        let name = variable.to_string();
        let hash = FxBuildHasher.hash_one((&name, indices.iter().map(Term::to_string).collect::<Vec<_>>(), seed));
        let hash = i128::from(hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40);
        match seed % 4 {
            _ if name.starts_with(UNSET) => whole(7000 + hash % 1000),
            0 => whole(1 + hash % 9),
            1 => whole(hash % 4),
            2 => whole(hash % 15 - 5),
            _ if sort == Sort::Real => Value::Real((hash % 80) as f64 / 4.0),
            _ => whole(hash % 30),
        }
    }

    /// What the selectors must satisfy for `formula` to hold here.
    pub fn constraint(&self, formula: Term) -> Term {
        let mut grounding = Grounding {
            example: self,
            conditions: FxHashMap::default(),
            cases: FxHashMap::default(),
            lost: Vec::new(),
        };
        grounding.condition(formula).term & !Term::any(grounding.lost)
    }

    /// The values of the formula's variables and cells, for a lecture.
    pub fn describe(&self, formula: Term) -> String {
        let is_shown = |term: Term| match term.op() {
            Op::Variable { name, .. } => !term.sort().is_array() && !name.starts_with(UNSET),
            op => *op == Op::Select && term.args()[1..].iter().all(|index| index.is_constant()),
        };
        let show = |term: Term| {
            let (variable, indices) = term.args().split_first().unwrap_or((&term, &[]));
            match self.value(*variable, indices) {
                Value::Int(value) => format!("{term} = {value}"),
                value => format!("{term} = {}", value.as_real().unwrap_or_default()),
            }
        };
        formula.subterms(is_shown).into_iter().map(show).collect::<Vec<_>>().join(", ")
    }
}

struct Grounding<'e> {
    example: &'e Example,
    conditions: FxHashMap<Term, Condition>,
    cases: FxHashMap<Term, Cases>,
    /// The fillings whose values were not kept.
    lost: Vec<Term>,
}

impl Grounding<'_> {
    fn condition(&mut self, term: Term) -> Condition {
        if let Some(&known) = self.conditions.get(&term) {
            return known;
        }
        let args = term.args();
        let result = match term.op() {
            Op::Bool(holds) => Condition::constant(*holds),
            Op::Variable { .. } => Condition { term, edits: [1, 0] },
            Op::Not => self.condition(args[0]).not(),
            Op::And => self.conjunction(args),
            Op::Ite => {
                let test = self.condition(args[0]);
                let arms =
                    [(test, args[1]), (test.not(), args[2])].into_iter().filter(|(guard, _)| !guard.term.is_false());
                Condition::any(arms.map(|(guard, arm)| Condition::all(&[guard, self.condition(arm)])))
            }
            _ => match &self.cases(term)[..] {
                [(_, only)] => Condition::constant(*only == Value::Bool(true)),
                cases => Condition::any(cases.iter().filter(|case| case.1 == Value::Bool(true)).map(|case| case.0)),
            },
        };
        self.conditions.insert(term, result);
        result
    }

    fn conjunction(&mut self, terms: &[Term]) -> Condition {
        let mut parts = Vec::new();
        for &term in terms {
            match self.condition(term) {
                part if part.term.is_false() => return part,
                part => parts.push(part),
            }
        }
        Condition::all(&parts)
    }

    fn cases(&mut self, term: Term) -> Cases {
        if let Some(known) = self.cases.get(&term) {
            return known.clone();
        }
        let mut cases = Vec::new();
        if let (Op::Ite, &[test, then, otherwise]) = (term.op(), term.args()) {
            let test = self.condition(test);
            for (guard, arm) in
                [(test, then), (test.not(), otherwise)].into_iter().filter(|(guard, _)| !guard.term.is_false())
            {
                cases
                    .extend(self.cases(arm).iter().map(|(own, value)| (Condition::all(&[guard, *own]), value.clone())));
            }
        } else {
            let operands = &term.args()[usize::from(*term.op() == Op::Select)..];
            for (guard, values) in self.combinations(operands) {
                match self.operate(term, &values) {
                    Some(value) => cases.push((guard, value)),
                    None => self.lost.push(guard.term),
                }
            }
        }
        let cases = self.merged(cases);
        self.cases.insert(term, cases.clone());
        cases
    }

    fn combinations(&mut self, operands: &[Term]) -> Vec<(Condition, Vec<Value>)> {
        let mut combinations = vec![(Condition::constant(true), Vec::new())];
        for &operand in operands {
            let cases = self.cases(operand);
            let mut pairs: Vec<_> =
                combinations.iter().flat_map(|earlier| cases.iter().map(move |case| (earlier, case))).collect();
            pairs.sort_by_key(|(earlier, case)| earlier.0.edits[0] + case.0.edits[0]);
            let is_cut = pairs.len() > MOST_COMBINATIONS;
            let extend = |&((earlier, values), (guard, value)): &(&(Condition, Vec<Value>), &(Condition, Value))| {
                let both = Condition::all(&[*earlier, *guard]);
                (!both.term.is_false()).then(|| (both, values.iter().chain([value]).cloned().collect()))
            };
            combinations = pairs.iter().take(MOST_COMBINATIONS).filter_map(extend).collect();
            self.lost.extend(is_cut.then(|| !Term::any(combinations.iter().map(|(guard, _)| guard.term))));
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
    fn merged(&mut self, mut cases: Vec<(Condition, Value)>) -> Cases {
        cases.sort_by_key(|(guard, _)| guard.edits[0]);
        let mut groups: Vec<(Vec<Condition>, Value)> = Vec::new();
        for (guard, value) in cases.into_iter().filter(|(guard, _)| !guard.term.is_false()) {
            match groups.iter().position(|group| group.1 == value) {
                Some(group) => groups[group].0.push(guard),
                None if groups.len() < MOST_VALUES => groups.push((vec![guard], value)),
                None => self.lost.push(guard.term),
            }
        }
        let is_certain = groups.len() == 1;
        let merge =
            |(guards, value)| (if is_certain { Condition::constant(true) } else { Condition::any(guards) }, value);
        groups.into_iter().map(merge).collect()
    }
}
