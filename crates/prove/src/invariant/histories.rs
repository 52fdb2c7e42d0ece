//! That a test on elements has come out the same way on every pass so far, such as `s[k] == s[n - 1 - k]` for all
//! `k < i`. It relates a search that goes to the end to one that knows it may stop sooner.

use smt::{Term, Universal, Value, evaluate};

use super::{Detail, Evidence, Guess, lookup};

const MOST_HISTORIES: usize = 3;
/// Longer runs are only looked at this far.
const MOST_PASSES: i128 = 40;

pub fn guesses(evidence: &Evidence) -> Vec<Guess> {
    let (scope, index) = (evidence.scope, Universal::indices()[0]);
    let history = |test: Term| {
        let counters: Vec<Term> = test.variables().into_iter().filter(|cell| scope.counters.contains(cell)).collect();
        let [counter] = counters[..] else { return None };
        let (body, passes) = (test.replace(counter, index), evidence.integers(counter)?);
        let holds = |(&(sample, visits), &passes): (&(usize, [usize; 2]), &i128)| {
            (0..passes.min(MOST_PASSES)).all(|pass| {
                let value = |variable: Term| match variable == index {
                    true => Some(Value::Int(pass)),
                    false => lookup(scope, &evidence.samples[sample], visits, variable),
                };
                evaluate(body, &value) == Some(Value::Bool(true))
            })
        };
        let is_past = Term::int(0).at_most(index) & index.less_than(counter);
        (passes.iter().any(|&passes| passes > 0) && evidence.moments.iter().zip(&passes).all(holds))
            .then(|| vec![is_past.implies(body)])
    };
    let compares_elements = |atom: &&Term| atom.subterms(super::bounds::is_element).len() == 2;
    let tests = scope.atoms.iter().filter(|_| scope.detail == Detail::Rich).filter(compares_elements);
    tests.flat_map(|&atom| [atom, !atom]).filter_map(history).take(MOST_HISTORIES).collect()
}
