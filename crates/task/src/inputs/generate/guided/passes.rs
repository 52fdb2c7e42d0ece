//! The number of passes of a reading loop, as a size. Where no count comes first, as in a list that ends in -1 or a
//! menu, one pass of a valid input is written again and again, for as long as the input stays valid.

use std::ops::Range;

use c::Span;
use exec::{End, Read, Value};

use crate::inputs::case::{Case, STEPS_PER_BYTE, cost_of};
use crate::inputs::generate::{Batch, Generator};
use crate::inputs::oracle::limits;
use crate::inputs::script::{reads, write_number};
use crate::inputs::survey::{Number, ONE};

const MOST_PASSES: usize = 16;
const MOST_EXAMPLES: usize = 60;
/// What a number is raised to if no assert limits it.
const LARGE: Number = 1_000_000_000 * ONE;

/// The part of an input from one read to the next by the same call.
struct Pass<'a> {
    input: &'a [u8],
    bytes: Range<usize>,
    reads: Vec<Read>,
}

/// How the copies of a pass differ from it.
#[derive(Clone, Copy, PartialEq)]
enum Copies {
    Same,
    /// Each has numbers and names of its own.
    Distinct,
    Highest,
    Lowest,
}

enum Tried {
    Valid,
    Invalid,
    TooCostly,
}

impl Generator {
    /// Adds inputs that repeat a pass of `known` ones, as often as the limits or a run of this cost allow.
    pub fn stretch(&mut self, batch: &mut Batch, known: &[Case], most_cost: u64, budget: u64) {
        let end: u64 = batch.spent + budget;
        let passes: Vec<Pass> = self.passes(known);
        // The first round is cheap, so that every kind of pass gets to fill a small table.
        let share: u64 = budget / (4 * passes.len().max(1) as u64);
        for most_cost in [2 * self.cheap_cost(), most_cost.min(share)] {
            for copies in [Copies::Highest, Copies::Distinct, Copies::Same, Copies::Lowest] {
                for pass in passes.iter().filter(|pass| copies == Copies::Same || pass.operands().next().is_some()) {
                    if batch.spent < end {
                        self.repeat_to_the_limit(batch, pass, copies, most_cost);
                    }
                }
            }
        }
    }

    /// One for each way through the loop's reads.
    fn passes<'a>(&mut self, known: &'a [Case]) -> Vec<Pass<'a>> {
        let (mut passes, cheap): (Vec<Pass>, u64) = (Vec::new(), self.cheap_cost());
        for case in known.iter().filter(|case| case.cost() <= cheap).take(MOST_EXAMPLES) {
            let reads: Vec<Read> = reads(&mut self.oracle, &case.input, cheap);
            for (at, first) in reads.iter().enumerate().take(2 * MOST_EXAMPLES) {
                let Some(length) = reads[at + 1..].iter().take(MOST_PASSES).position(|read| read.span == first.span)
                else {
                    continue;
                };
                let bytes: Range<usize> = first.input.start..reads[at + 1 + length].input.start;
                let pass = Pass { input: &case.input, bytes, reads: reads[at..=at + length].to_vec() };
                let is_nested = |(at, read): (usize, &Read)| pass.reads[..at].iter().any(|it| it.span == read.span);
                let is_new: bool = passes.iter().all(|known| known.kind() != pass.kind());
                if is_new && passes.len() < MOST_PASSES && !pass.reads.iter().enumerate().any(is_nested) {
                    passes.push(pass);
                }
            }
        }
        // A loop that goes by a count has no room for one more pass.
        passes.retain(|pass| {
            [Copies::Same, Copies::Distinct].into_iter().any(|copies| {
                let input: Vec<u8> = self.repeated(pass, copies, 2);
                self.oracle.case(&input, cheap).is_some()
            })
        });
        passes
    }

    fn repeat_to_the_limit(&mut self, batch: &mut Batch, pass: &Pass, copies: Copies, most_cost: u64) {
        let (mut valid, mut invalid): (usize, Option<usize>) = (0, None);
        let mut longest: Option<Case> = None;
        loop {
            let count: usize = invalid.map_or(4 * valid.max(1), |invalid| valid.midpoint(invalid));
            if count == valid {
                break;
            }
            let input: Vec<u8> = self.repeated(pass, copies, count);
            match self.try_stretched(batch, &input, most_cost, &mut longest) {
                Tried::Valid if invalid.is_none() => {
                    valid = count;
                    batch.add_long(longest.take());
                }
                Tried::Valid => valid = count,
                Tried::Invalid => invalid = Some(count),
                Tried::TooCostly => break,
            }
        }
        batch.add_long(longest);
    }

    fn try_stretched(&mut self, batch: &mut Batch, input: &[u8], most_cost: u64, longest: &mut Option<Case>) -> Tried {
        if STEPS_PER_BYTE * input.len() as u64 > most_cost {
            return Tried::TooCostly;
        }
        if !self.oracle.fits_pattern(input) {
            return Tried::Invalid;
        }
        let outcome = self.oracle.run(input, &limits(most_cost));
        batch.spent += cost_of(input, &outcome);
        if matches!(outcome.end, End::Limit(..)) {
            return Tried::TooCostly;
        }
        self.note_breach(input, &outcome);
        self.oracle.judge(input, outcome).map_or(Tried::Invalid, |case| {
            *longest = Some(case);
            Tried::Valid
        })
    }

    /// The input with `count` copies of the pass after the pass itself.
    fn repeated(&mut self, pass: &Pass, copies: Copies, count: usize) -> Vec<u8> {
        let mut input: Vec<u8> = pass.input[..pass.bytes.end].to_vec();
        for copy in 1..=count {
            let mut done: usize = pass.bytes.start;
            for read in pass.operands() {
                input.extend(&pass.input[done..read.input.start]);
                input.extend(self.varied(read, &pass.input[read.input.clone()], copies, copy));
                done = read.input.end;
            }
            input.extend(&pass.input[done..pass.bytes.end]);
        }
        input.extend(&pass.input[pass.bytes.end..]);
        input
    }

    fn varied(&mut self, read: &Read, text: &[u8], copies: Copies, copy: usize) -> Vec<u8> {
        let bounds = self.knowledge.bounds(read.span);
        let [lowest, highest]: [Number; 2] = [bounds.lowest.unwrap_or(-LARGE), bounds.highest.unwrap_or(LARGE)];
        // A strict limit lies a thousandth inside a whole number.
        let [lowest, highest] = [-(-lowest).div_euclid(ONE), highest.div_euclid(ONE)];
        let number: Number = match (copies, &read.value) {
            (Copies::Highest, Value::Int(_) | Value::Float(_)) => highest,
            (Copies::Lowest, Value::Int(_) | Value::Float(_)) => lowest,
            (Copies::Distinct, Value::Int(own)) => {
                lowest + (own - lowest + copy as Number) % (highest - lowest + 1).max(1)
            }
            (Copies::Distinct, Value::Text(_)) => return numbered_name(text, copy),
            _ => return text.to_vec(),
        };
        write_number(number * ONE)
    }
}

impl Pass<'_> {
    /// The reads whose values may be varied. One that is followed by another call's reads is taken for a command.
    fn operands(&self) -> impl Iterator<Item = &Read> {
        let has_command: bool = self.reads.get(1).is_some_and(|second| second.call != self.reads[0].call);
        self.reads.iter().skip(usize::from(has_command)).filter(|read| !matches!(read.value, Value::Char(_)))
    }

    /// The same for passes that make the same reads, whichever of those they start with. Of single characters, a
    /// letter, a space and a line end are each a kind.
    fn kind(&self) -> (Vec<Span>, Option<u8>) {
        let mut sites: Vec<Span> = self.reads.iter().map(|read| read.span).collect();
        sites.sort_unstable();
        let character = |read: &Read| match read.value {
            Value::Char(byte) if self.reads.len() == 1 => Some(if byte.is_ascii_whitespace() { byte } else { b'a' }),
            _ => None,
        };
        (sites, self.reads.first().and_then(character))
    }
}

/// A name that starts as this one does, and is no longer if it has room for the number.
fn numbered_name(name: &[u8], number: usize) -> Vec<u8> {
    let first: u8 = if name.iter().all(|byte| !byte.is_ascii_lowercase()) { b'A' } else { b'a' };
    let letters: Vec<u8> = std::iter::successors(Some(number), |rest| Some(rest / 26).filter(|&rest| rest > 0))
        .map(|it| first + (it % 26) as u8)
        .collect();
    [&name[..name.len().saturating_sub(letters.len()).max(1)], &letters].concat()
}
