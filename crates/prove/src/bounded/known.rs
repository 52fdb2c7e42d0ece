//! What the conditions of a path say outright. Most branches are settled by that, with no question to the solver.

mod estimates;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::rc::Rc;

use num_integer::Integer;
use rustc_hash::FxHashMap;
use smt::{Linear, Op, Range, Sort, Term, range_of_product};

use super::domain::Domain;
use super::tables::{Scaled, Tables};
use estimates::Estimates;

/// What is found out about a larger term is remembered, as its parts may be shared many times over.
const LARGEST_PLAIN_TERM: u32 = 40;
/// The order of a dozen values.
const MOST_GAPS: usize = 150;
/// A sum of up to this many parts, such as the digits of a number, has a range of its own and narrows theirs.
const MOST_NARROWED: usize = 4;

#[derive(Clone, Default)]
pub struct Known {
    truths: FxHashMap<Term, bool>,
    ranges: FxHashMap<Term, Range>,
    /// For a variable whose range has holes, values among which its own is.
    domains: FxHashMap<Term, Domain>,
    /// The most that one variable exceeds another by, with all that follows from chains of them.
    gaps: FxHashMap<(Term, Term), i128>,
    /// Of large terms, with a truth value as 0 or 1. They stay true, though more may have been learnt since.
    estimates: RefCell<Estimates>,
    tables: Rc<RefCell<Tables>>,
    /// Variables that have been left with one value, since these were last taken.
    pub settled: Vec<(Term, Term)>,
    /// What it has learnt contradicts itself.
    pub is_impossible: bool,
}

impl Known {
    /// Knows nothing, and shares its tables.
    pub fn blank(&self) -> Known {
        Known { tables: self.tables.clone(), ..Known::default() }
    }

    /// Only the values that each variable may have.
    pub fn of_variables(&self) -> Known {
        let ranges = self.ranges.iter().filter(|it| it.0.is_variable()).map(|(&variable, &range)| (variable, range));
        Known { ranges: ranges.collect(), domains: self.domains.clone(), ..self.blank() }
    }

    /// A copy to learn a branch's condition in.
    pub fn branch(&self) -> Known {
        Term::charge((self.truths.len() + self.ranges.len()) / 4);
        self.estimates.borrow_mut().share();
        self.clone()
    }

    pub fn forget_estimates(&mut self) {
        self.estimates.take();
    }

    pub fn limit(&mut self, term: Term, (low, high): Range) {
        let old: Option<Range> = self.ranges.get(&term).copied();
        let mut range: Range = old.map_or((low, high), |old| (old.0.max(low), old.1.min(high)));
        if let Some((&domain, within)) = self.domains.get(&term).zip(Domain::of_range(range)) {
            range = (domain & within).ends().unwrap_or((1, 0));
        }
        self.ranges.insert(term, range);
        self.is_impossible |= range.0 > range.1;
        if range.0 == range.1 && term.is_variable() && old != Some(range) {
            self.settled.push((term, Term::int(range.0)));
        }
    }

    /// The variable has one of these values.
    pub fn restrict(&mut self, variable: Term, values: Domain) {
        let domain: Domain = self.domain(variable).map_or(values, |old| old & values);
        self.domains.insert(variable, domain);
        self.limit(variable, domain.ends().unwrap_or((1, 0)));
    }

    /// `None` unless the variable is known to be small.
    pub fn domain(&self, variable: Term) -> Option<Domain> {
        let within: Domain = Domain::of_range(*self.ranges.get(&variable)?)?;
        Some(self.domains.get(&variable).map_or(within, |&domain| domain & within))
    }

    /// All that it knows of a variable by itself.
    pub fn formula_of(&self, variable: Term) -> Term {
        let by_range = || self.ranges.get(&variable).map(|&(low, high)| variable.within(low, high));
        self.domain(variable).map(|domain| domain.formula(variable)).or_else(by_range).unwrap_or_default()
    }

    /// The one variable that a term depends on, if that is small, with its values.
    pub fn small_variable(&self, term: Term) -> Option<(Term, Domain)> {
        let variable: Term = self.tables.borrow_mut().variable(term)?;
        Some((variable, self.domain(variable)?))
    }

    /// See `Tables::form`.
    pub fn form(&self, term: Term) -> Option<Term> {
        let (variable, domain) = self.small_variable(term)?;
        self.tables.borrow_mut().form(term, variable, domain)
    }

    pub fn scaled(&self, number: Term) -> Option<Scaled> {
        let (variable, domain) = self.small_variable(number)?;
        self.tables.borrow_mut().scaled(number, variable, domain)
    }

    /// For a formula of one small variable: the variable, and its values for which it holds and for which it does not.
    fn outcomes(&self, formula: Term) -> Option<(Term, [Domain; 2])> {
        let (variable, domain) = self.small_variable(formula)?;
        let holds: Domain = self.tables.borrow_mut().holds_at(formula)?;
        Some((variable, [domain & holds, domain & !holds]))
    }

    /// Whether it would make full use of such a fact, so that the solver is unlikely to know better.
    pub fn follows(&self, fact: Term) -> bool {
        match fact.op() {
            _ if self.outcomes(fact).is_some() => true,
            Op::Not | Op::And => fact.args().iter().all(|&part| self.follows(part)),
            Op::AtMostZero | Op::IsZero => {
                let parts: Vec<(Term, i128)> = fact.args()[0].linear().parts;
                matches!(parts[..], [_] | [(_, 1), (_, -1)]) && parts.iter().all(|part| part.0.is_variable())
            }
            _ => false,
        }
    }

    pub fn learn(&mut self, fact: Term) {
        self.is_impossible |= fact.is_false();
        for &part in fact.conjuncts() {
            let (atom, holds) = if *part.op() == Op::Not { (part.args()[0], false) } else { (part, true) };
            match self.outcomes(part) {
                Some((variable, [values, _])) => self.restrict(variable, values),
                None => match self.truths.insert(atom, holds) {
                    Some(held) => self.is_impossible |= held != holds,
                    None => self.narrow(atom, holds),
                },
            }
        }
    }

    fn narrow(&mut self, atom: Term, holds: bool) {
        if *atom.op() == Op::And {
            return self.deny_all(atom.args());
        }
        let [difference] = *atom.args() else { return };
        let linear: Linear = difference.linear();
        if *atom.op() == Op::IsZero && holds && (2..=MOST_NARROWED).contains(&linear.parts.len()) {
            self.solve(&linear);
        }
        let (term, pair) = match linear.parts[..] {
            [(term, 1)] => (term, None),
            [(one, 1), (other, -1)] | [(other, -1), (one, 1)] if one.is_variable() && other.is_variable() => {
                (one - other, Some((one, other)))
            }
            _ if linear.parts.len() <= MOST_NARROWED => (difference.plus(-linear.constant), None),
            _ => return,
        };
        let (Some((low, high)), value) = (self.range(term), -linear.constant) else { return };
        let narrowed: Range = match (atom.op(), holds) {
            (Op::AtMostZero, true) => (low, value.min(high)),
            (Op::AtMostZero, false) => (low.max(value + 1), high),
            (Op::IsZero, true) => (value.max(low), value.min(high)),
            (Op::IsZero, false) => (low + i128::from(low == value), high - i128::from(high == value)),
            _ => return,
        };
        let Some((one, other)) = pair else { return self.limit(term, narrowed) };
        self.is_impossible |= narrowed.0 > narrowed.1;
        if narrowed.1 < high {
            self.limit_gap(one, other, narrowed.1);
        }
        if narrowed.0 > low {
            self.limit_gap(other, one, -narrowed.0);
        }
    }

    /// These do not all hold.
    fn deny_all(&mut self, parts: &[Term]) {
        let open: Vec<Term> = parts.iter().copied().filter(|&it| self.truth(it) != Some(true)).collect();
        let implies = |premise: Term, conclusion: Term| {
            let mut known: Known = self.branch();
            known.learn(premise);
            known.truth(conclusion) == Some(true)
        };
        // Two comparisons of which one implies the other are how `(a > b) - (a < b)` comes out.
        let is_atom =
            |part: &Term| part.size() <= LARGEST_PLAIN_TERM && part.args().iter().all(|it| *it.op() != Op::And);
        match open[..] {
            [] => self.is_impossible = true,
            [only] => self.learn(!only),
            [one, other] if open.iter().all(is_atom) && implies(one, other) => self.learn(!one),
            [one, other] if open.iter().all(is_atom) && implies(other, one) => self.learn(!other),
            _ => {}
        }
    }

    /// The sum is zero, so each part is what the others leave it. The heaviest has the least room, and goes first.
    fn solve(&mut self, sum: &Linear) {
        let mut parts: Vec<(Term, i128)> = sum.parts.clone();
        parts.sort_by_key(|part| -part.1.abs());
        for &(part, factor) in &parts {
            let others = parts.iter().filter(|it| it.0 != part).map(|it| (it.0, -factor.signum() * it.1));
            let rest: Option<Range> = self.range(Term::sum(-factor.signum() * sum.constant, others));
            if let Some(((low, high), own)) = rest.zip(self.range(part)) {
                let (low, high) = (Integer::div_ceil(&low, &factor.abs()), high.div_euclid(factor.abs()));
                self.limit(part, (low.max(own.0), high.min(own.1)));
            }
        }
    }

    fn limit_gap(&mut self, one: Term, other: Term, most: i128) {
        let most: i128 = most - i128::from(most == 0 && self.truths.get(&one.equals(other)) == Some(&false));
        let (mut firsts, mut lasts) = (vec![(one, 0)], vec![(other, 0)]);
        for (&(first, last), &gap) in self.gaps.iter().filter(|_| self.gaps.len() < MOST_GAPS) {
            firsts.extend((last == one).then_some((first, gap)));
            lasts.extend((first == other).then_some((last, gap)));
        }
        for (first, before) in firsts {
            for &(last, after) in lasts.iter().filter(|last| last.0 != first) {
                let gap: &mut i128 = self.gaps.entry((first, last)).or_insert(i128::MAX);
                *gap = (*gap).min(before + most + after);
            }
        }
    }

    /// The formula without the conjuncts that are known.
    pub fn reduce(&self, formula: Term) -> Term {
        Term::all(formula.conjuncts().iter().map(|&part| self.truth(part).map_or(part, Term::bool)))
    }

    pub fn truth(&self, formula: Term) -> Option<bool> {
        if let Some(known) = formula.as_bool().or_else(|| self.truths.get(&formula).copied()) {
            return Some(known);
        }
        let work_out = || match self.outcomes(formula) {
            Some((_, [holds, fails])) => (holds.is_empty() || fails.is_empty()).then_some(fails.is_empty()),
            None => self.truth_of_parts(formula),
        };
        self.estimate(formula, || work_out().map(|holds| (holds.into(), holds.into()))).map(|range| range.0 != 0)
    }

    pub fn range(&self, number: Term) -> Option<Range> {
        if let Some(known) = number.as_int().map(|it| (it, it)).or_else(|| self.ranges.get(&number).copied()) {
            return Some(known);
        }
        let exact = || self.small_variable(number).and_then(|it| self.tables.borrow_mut().range(number, it.1));
        self.estimate(number, || exact().or_else(|| self.range_of_parts(number)))
    }

    /// What `find` makes of a `Term::terminator`. It is looked for once, as `strlen` often stands in a loop's test.
    pub fn string_end(&self, terminator: Term, find: fn(Term, &Known) -> Option<Term>) -> Term {
        if let Some(Some((end, _))) = self.estimates.borrow().get(terminator) {
            return Term::int(end);
        }
        let end: Term = find(terminator, self).unwrap_or(terminator);
        end.as_int().into_iter().for_each(|end| self.estimates.borrow_mut().insert(terminator, Some((end, end))));
        end
    }

    /// A sum or a comparison is always worked out anew, so that it profits from what was learnt of its parts.
    fn estimate(&self, term: Term, work_out: impl FnOnce() -> Option<Range>) -> Option<Range> {
        Term::charge(1);
        if term.size() <= LARGEST_PLAIN_TERM || matches!(term.op(), Op::Not | Op::Sum(..) | Op::AtMostZero | Op::IsZero)
        {
            return work_out();
        }
        let earlier: Option<Option<Range>> = self.estimates.borrow().get(term);
        earlier.unwrap_or_else(|| {
            let estimate: Option<Range> = work_out();
            self.estimates.borrow_mut().insert(term, estimate);
            estimate
        })
    }

    fn truth_of_parts(&self, formula: Term) -> Option<bool> {
        match (formula.op(), formula.args()) {
            (Op::Not, &[inner]) => self.truth(inner).map(|holds| !holds),
            (Op::And, parts) => {
                let mut all: Option<bool> = Some(true);
                for &part in parts {
                    match self.truth(part) {
                        Some(false) => return Some(false),
                        other => all = all.and(other),
                    }
                }
                all
            }
            (Op::Ite, &[condition, then, otherwise]) => match self.truth(condition) {
                Some(holds) => self.truth(if holds { then } else { otherwise }),
                None => self.truth(then).filter(|&holds| self.truth(otherwise) == Some(holds)),
            },
            (Op::AtMostZero, &[number]) => self.range(number).filter(|it| it.1 <= 0 || it.0 > 0).map(|it| it.1 <= 0),
            (Op::IsZero, &[number]) => {
                self.range(number).filter(|it| *it == (0, 0) || it.1 < 0 || it.0 > 0).map(|it| it == (0, 0))
            }
            _ => None,
        }
    }

    fn range_of_parts(&self, number: Term) -> Option<Range> {
        match (number.op(), number.args()) {
            _ if number.sort() != Sort::Int => None,
            (Op::Sum(constant, factors), parts) => {
                let start: Range = (*constant, *constant);
                Term::charge(parts.len() / 2);
                let (low, high) = parts.iter().zip(factors).try_fold(start, |sum: Range, (&part, &factor)| {
                    let (low, high) = range_of_product(self.range(part)?, (factor, factor))?;
                    Some((sum.0.checked_add(low)?, sum.1.checked_add(high)?))
                })?;
                let learnt =
                    (2..=MOST_NARROWED).contains(&parts.len()).then(|| self.ranges.get(&number.plus(-constant)));
                let (low, high) =
                    learnt.flatten().map_or((low, high), |it| (low.max(it.0 + constant), high.min(it.1 + constant)));
                if let ([part, other], [factor, against]) = (parts, &factors[..])
                    && let Some(rest) = remainder_in([(*part, *factor), (*other, *against)])
                {
                    let least: i128 = if self.range(rest.0).is_some_and(|it| it.0 >= 0) { 0 } else { 1 - rest.1 };
                    return Some((low.max(constant + least), high.min(constant + rest.1 - 1)));
                }
                let ((&[one, other], [1, -1]) | (&[other, one], [-1, 1])) = (parts, &factors[..]) else {
                    return Some((low, high));
                };
                let gap = |one: Term, other: Term| self.gaps.get(&(one, other));
                let low: i128 = gap(other, one).map_or(low, |gap| low.max(constant - gap));
                Some((low, gap(one, other).map_or(high, |gap| high.min(constant + gap))))
            }
            (Op::Product, parts) => {
                parts.iter().try_fold((1, 1), |all, &part| range_of_product(all, self.range(part)?))
            }
            (Op::Ite, &[condition, then, otherwise]) => match self.truth(condition) {
                Some(holds) => self.range(if holds { then } else { otherwise }),
                None => self.range(then).zip(self.range(otherwise)).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1))),
            },
            (Op::Quotient, &[dividend, divisor]) => {
                let (divisor, (low, high)) = (divisor.as_int().filter(|&it| it > 0)?, self.range(dividend)?);
                Some((low / divisor, high / divisor))
            }
            (Op::Remainder, &[dividend, divisor]) => {
                let (most, (low, high)) = (self.range(divisor).filter(|it| it.0 > 0)?.1 - 1, self.range(dividend)?);
                Some((low.max(-most).min(0), high.min(most).max(0)))
            }
            (Op::FloorQuotient(divisor), &[dividend]) => {
                self.range(dividend).map(|(low, high)| (low.div_euclid(*divisor), high.div_euclid(*divisor)))
            }
            _ => None,
        }
    }
}

/// The dividend and the divisor, if this sum is how the remainder by a positive constant is written.
fn remainder_in(parts: [(Term, i128); 2]) -> Option<(Term, i128)> {
    let [(dividend, 1), (quotient, factor @ ..0)] = parts else { return None };
    (*quotient.op() == Op::Quotient && *quotient.args() == [dividend, Term::int(-factor)])
        .then_some((dividend, -factor))
}
