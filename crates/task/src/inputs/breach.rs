//! Inputs that no assert forbids, and on which the reference itself goes wrong. They show where limits are missing.

use c::Span;
use exec::{Fault, FaultKind, Outcome};

use super::generate::Generator;
use super::oracle::limits;
use super::script::{Script, script_of};
use super::survey::{Number, ONE};

const MOST_COST: u64 = 20_000_000;

pub struct Breach {
    pub input: Vec<u8>,
    pub fault: Fault,
    /// Limits on reads of the reference that keep this input from going wrong; empty where none were found.
    pub limits: Vec<Limit>,
}

pub struct Limit {
    pub read: Span,
    pub lowest: i128,
    pub highest: i128,
}

/// How the reference went wrong, unless it refused its input or that was cut short.
pub fn breach_in(outcome: &Outcome) -> Option<&Fault> {
    let is_breach = |fault: &&Fault| match fault.kind {
        FaultKind::AssertFailed | FaultKind::Aborted => false,
        // What `get_string` gives at the end of the input.
        FaultKind::NullPointer => !outcome.met_end,
        _ => true,
    };
    outcome.fault().filter(is_breach).filter(|_| outcome.ignored_shortfall.is_none())
}

impl Breach {
    pub fn replay(generator: &mut Generator, input: Vec<u8>) -> Option<Self> {
        let outcome = generator.oracle.run(&input, &limits(MOST_COST));
        let fault = breach_in(&outcome)?.clone();
        let script = script_of(&mut generator.oracle, &input, MOST_COST);
        Some(Self { limits: widest_safe(generator, &script), input, fault })
    }
}

/// Tries ever narrower limits: the powers of ten and the reference's constants, such as an array's length.
fn widest_safe(generator: &mut Generator, script: &Script) -> Vec<Limit> {
    let constants = generator.reference_constants().map(|constant| constant / ONE).filter(|&constant| constant > 4);
    let mut tops: Vec<i128> =
        (1..10).map(|power| 10i128.pow(power)).chain(constants.flat_map(|top| [top, top - 1])).collect();
    tops.sort_unstable_by(|left, right| right.cmp(left));
    let ranges = tops.into_iter().flat_map(|top| [(-top, top), (0, top), (1, top)]);
    let mut is_safe = |&(lowest, highest): &(i128, i128)| {
        let mut inside = script.clone();
        for item in &mut inside {
            item.number.into_iter().for_each(|number| item.set(number.clamp(lowest * ONE, highest * ONE)));
        }
        let input = generator.follow(inside, MOST_COST);
        generator.oracle.case(&input, MOST_COST).is_some()
    };
    let Some((lowest, highest)) = ranges.into_iter().find(&mut is_safe) else { return Vec::new() };
    let is_outside = |number: Number| !(lowest * ONE..=highest * ONE).contains(&number);
    let mut reads: Vec<Span> =
        script.iter().filter(|item| item.number.is_some_and(is_outside)).map(|item| item.site).collect();
    reads.sort_unstable();
    reads.dedup();
    reads.into_iter().map(|read| Limit { read, lowest, highest }).collect()
}
