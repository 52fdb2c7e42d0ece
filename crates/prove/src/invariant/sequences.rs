//! How an array's elements follow one another: in order, or in equal steps.

use smt::{Term, Universal, Value};

use super::observed::Observed;
use super::ranges::Ends;
use super::{Evidence, Guess};

pub fn guesses(evidence: &Evidence, one: &Observed, ends: &Ends) -> Vec<Guess> {
    let index = Universal::indices()[0];
    let ((value, defined), (before, _)) = (one.at(&[index]), one.at(&[index.plus(-1)]));
    let integer = |moment: usize, index: i128| one.get(moment, [index, 0]).and_then(Value::as_int);
    let rise = |moment: usize, index: i128| Some(integer(moment, index)? - integer(moment, index - 1)?);
    let rises: Vec<i128> =
        (0..one.moments()).flat_map(|moment| one.written(moment).filter_map(move |at| rise(moment, at[0]))).collect();
    let Some((&least, &most)) = rises.iter().min().zip(rises.iter().max()) else { return Vec::new() };
    if least == most {
        // The plain line comes first, as any number that the samples leave constant fits as well.
        let numbers = [None].into_iter().chain(evidence.scope.numbers.iter().copied().enumerate().map(Some));
        let line = |base: Option<(usize, Term)>| {
            let base_at = |moment: usize| base.map_or(0, |base| evidence.rows[moment][base.0]);
            let mut shifts = (0..one.moments()).flat_map(|moment| {
                one.written(moment)
                    .filter_map(move |at| Some(integer(moment, at[0])? - least * at[0] - base_at(moment)))
            });
            let shift = shifts.next().filter(|&first| shifts.all(|shift| shift == first))?;
            Some(Term::sum(shift, base.map(|base| (base.1, 1)).into_iter().chain([(index, least)])))
        };
        return numbers.filter_map(line).take(2).map(|line| vec![defined.implies(value.equals(line))]).collect();
    }
    let order = match (least, most) {
        (1.., _) => before.less_than(value),
        (0, _) => before.at_most(value),
        (_, ..0) => value.less_than(before),
        (_, 0) => value.at_most(before),
        _ => return Vec::new(),
    };
    ends.guesses(order, &one.masks(|moment, index, _| rise(moment, index).is_some()))
}
