//! A bound by running every input within it. It asks nothing of the programs but that the interpreter runs them.

use exec::Preamble;
use task::report::{Bound, Unit};

use super::matches::Matches;
use super::yardstick::round_numbers;
use super::{Reached, Search};
use crate::cfa::input::Habits;
use crate::exhaustive::{Runs, STEPS_PER_RUN, Verdict};
use crate::pattern::Pattern;

const MOST_VALUES: u32 = 64;

/// `best` is the bound that there is already.
pub fn all_small_inputs(search: &Search, habits: [&Habits; 2], best: Option<&Bound>) -> Reached {
    let reference = search.specification.reference;
    let mut runs = Runs::new([search.student, reference], search.specification.compare);
    let result = if habits.iter().all(|it| it.reads_only_integers()) && !reference.rules.has_preamble {
        all_small_numbers(search, &mut runs, habits[1].may_fail())
    } else {
        all_short_texts(search, &mut runs, best.map_or(0, |it| it.values as usize))
    };
    result.unwrap_or_else(|failing| Reached { bound: None, suspects: vec![failing] })
}

/// Larger numbers leave room for fewer of them, so each magnitude is tried while it may cover more.
fn all_small_numbers(search: &Search, runs: &mut Runs, may_miss: bool) -> Result<Reached, Vec<u8>> {
    let (mut best, mut last): (Option<Bound>, Bound) = (None, Bound::up_to(MOST_VALUES, Unit::Numbers));
    let share = |bound: &Bound| search.yardstick.share(bound);
    for magnitude in round_numbers().skip(1) {
        let to_beat: f64 = best.as_ref().map_or(-1.0, share);
        if share(&Bound { magnitude: None, ..last.clone() }) <= to_beat && !last.is_any_length {
            break;
        }
        // With numbers this small the lists are long, and cost the whole budget.
        let hope: f64 = share(&Bound { magnitude: Some(magnitude), ..last.clone() });
        if !last.is_any_length && (hope <= to_beat || magnitude < 5 && hope < super::AMPLE) {
            continue;
        }
        match all_lists(runs, magnitude, may_miss, search.budget.running)? {
            Some(bound) => last = bound,
            None if best.is_some() || magnitude >= 20 => break,
            None => continue,
        }
        if share(&last) > to_beat || last.is_any_length {
            best = Some(last.clone());
        }
    }
    Ok(Reached { bound: best, suspects: Vec::new() })
}

/// Lists grow by a number at a time, and only while the reference asks for more. How they are laid out cannot matter
/// to programs that only read integers.
fn all_lists(runs: &mut Runs, magnitude: u64, may_miss: bool, budget: u64) -> Result<Option<Bound>, Vec<u8>> {
    let numbers = (-(magnitude as i64)..=magnitude as i64).rev().map(|number| format!("{number}\n").into_bytes());
    let words: Vec<Vec<u8>> = numbers.chain(may_miss.then(|| b"-\n".to_vec())).collect();
    let (mut lists, mut bound, mut valid): (Vec<Vec<u8>>, Option<Bound>, usize) = (vec![Vec::new()], None, 0);
    runs.budget = budget;
    for values in 0..=MOST_VALUES {
        let unfinished: Vec<&Vec<u8>> = match runs.all(&lists) {
            Verdict::AllAgree(agreed) => {
                valid += agreed.valid;
                agreed.unfinished.into_iter().map(|place| &lists[place]).collect()
            }
            Verdict::Differs(input) => return Err(input),
            Verdict::TooLong => break,
        };
        let is_any_length: bool = unfinished.is_empty();
        bound = (valid > 0).then(|| Bound {
            magnitude: Some(magnitude),
            is_any_length,
            ..Bound::up_to(values, Unit::Numbers)
        });
        if is_any_length || (unfinished.len() * words.len()) as u64 * STEPS_PER_RUN > runs.budget {
            break;
        }
        lists = unfinished.iter().flat_map(|list| words.iter().map(|word| [&list[..], word].concat())).collect();
    }
    Ok(bound)
}

fn all_short_texts(search: &Search, runs: &mut Runs, to_beat: usize) -> Result<Reached, Vec<u8>> {
    let Some(mut matches) = search.specification.input.and_then(Matches::new) else { return Ok(Reached::default()) };
    let (mut bound, mut valid): (Option<Bound>, usize) = (None, 0);
    let framing: usize = search
        .samples
        .first()
        .filter(|_| search.specification.reference.rules.has_preamble)
        .map_or(0, |it| Preamble::framing(it));
    let longest = search.specification.input.and_then(Pattern::new).and_then(|it| it.hir.properties().maximum_len());
    runs.budget = 2 * search.budget.running;
    let mut affordable = |values: usize, budget: u64| {
        matches.of_length(framing + values).filter(|texts| texts.count() * STEPS_PER_RUN as f64 <= budget as f64)
    };
    let may_be_better: bool = affordable(to_beat + 1, runs.budget).is_some();
    for values in (0..=MOST_VALUES).filter(|_| may_be_better) {
        let Some(texts) = affordable(values as usize, runs.budget) else { break };
        match runs.all(&texts.all()) {
            Verdict::AllAgree(agreed) => valid += agreed.valid,
            Verdict::Differs(input) => return Err(input),
            Verdict::TooLong => break,
        }
        let is_any_length: bool = longest.is_some_and(|longest| longest <= framing + values as usize);
        bound = (valid > 0).then(|| Bound { is_any_length, ..Bound::up_to(values, Unit::Characters) });
        if is_any_length {
            break;
        }
    }
    Ok(Reached { bound, suspects: Vec::new() })
}
