//! Proofs of a smaller claim: that a program is right on every valid input up to some size. They need no alignment, so
//! they hold for any algorithm.
//!
//! ```text
//!              ┌─ unrolling: one size after another, each with unknown values ─┐
//! two programs ┤                                                               ├─▶ the bound that covers most
//!              └─ running: every input whose numbers are small ────────────────┘
//! ```

mod domain;
mod frontier;
mod goals;
mod known;
mod level;
mod matches;
mod path;
mod paths;
mod question;
mod running;
mod side;
mod tables;
mod unrolling;
mod values;
mod yardstick;

use c::typed::Program;
use task::report::{Bound, Unit};

use super::Specification;
use crate::cfa::input::{Habits, Reading};
use crate::cfa::{Aim, Floats};
use unrolling::Unrolling;
pub use values::with_string_ends;
pub use yardstick::Yardstick;

use super::pattern::Pattern;
use super::setting;

/// A bound that covers this share of the usual inputs is not worth bettering in another way.
const AMPLE: f64 = 0.45;
/// What a bound with a magnitude is worth beside one without. Mistakes that need large numbers escape it.
const WORTH_WITH_MAGNITUDE: f64 = 0.75;

/// With so few numbers, the loops go by their values, and those are cheaper to run than to unroll.
const FEW_NUMBERS: usize = 2;
/// A text of more words is proved word by word too, if a bound on its characters covers less than this share.
const FEW_WORDS: usize = 3;
const SCANT: f64 = 0.1;

/// What the search for a bound may cost.
#[derive(Clone, Copy)]
pub struct Budget {
    /// In `Solver::spent`, for each way of unrolling: while the bound covers little, and where the longest valid input is
    /// within reach.
    pub solving: u64,
    pub to_the_limits: u64,
    /// In steps of the interpreter, for each magnitude.
    pub running: u64,
}

/// What one way of proving came to.
#[derive(Default)]
pub struct Reached {
    pub bound: Option<Bound>,
    /// Inputs just past the bound, on which the program may fail.
    pub suspects: Vec<Vec<u8>>,
}

pub struct Search<'a> {
    pub specification: Specification<'a>,
    pub student: &'a Program,
    pub samples: &'a [Vec<u8>],
    pub yardstick: &'a Yardstick,
    pub budget: Budget,
    /// Whether `real-arithmetic` may be assumed.
    pub may_use_reals: bool,
    /// Branches that the student's program must be shown never to take.
    pub aims: &'a [Aim],
    /// The `Term::count` at the start.
    pub first_term: u64,
}

impl Search<'_> {
    /// `Err` holds an input that `fails` is true of.
    pub fn run(
        &self,
        fails: &mut dyn FnMut(&[u8]) -> bool,
        on_level: &mut dyn FnMut(u32),
    ) -> Result<Option<Bound>, Vec<u8>> {
        let habits = [self.student, self.specification.reference].map(Habits::of);
        let pattern = self.specification.input.and_then(Pattern::new);
        let reading = setting::choose_reading(&habits[1], &[&habits[0]], pattern.as_ref(), &[]);
        let characters = setting::characters(pattern.as_ref(), &[]);
        let has_floats = habits.iter().any(|it| it.has_floats) && self.may_use_reals;
        let mut unroll = |reading: Reading, floats: Floats, magnitude: Option<u64>, best: &Option<Bound>| {
            let covered: f64 = self.worth(best.as_ref()).0;
            Unrolling::new(self, reading, floats, magnitude, covered).map(|it| it.run(on_level)).unwrap_or_default()
        };
        let mut best: Option<Bound> = None;
        let mut better = |best: &Option<Bound>, reached: Reached| {
            if let Some(failing) = reached.suspects.into_iter().find(|input| fails(input)) {
                return Err(failing);
            }
            let bound: Option<Bound> = reached.bound.filter(|it| it.is_whole() || !self.yardstick.is_thin(it));
            Ok(if self.worth(bound.as_ref()) > self.worth(best.as_ref()) { bound } else { best.clone() })
        };
        let wants_more = |best: &Option<Bound>| self.worth(best.as_ref()).0 < AMPLE;

        let runs_first: bool = self.yardstick.longest(Unit::Numbers, None) <= FEW_NUMBERS && pattern.is_none();
        if runs_first {
            best = better(&best, running::all_small_inputs(self, habits.each_ref(), best.as_ref()))?;
        }
        best = better(&best, unroll(reading, Floats::Rounded, None, &best))?;
        if has_floats && wants_more(&best) {
            best = better(&best, unroll(reading, Floats::Real, None, &best))?;
        }
        let floats = if has_floats { Floats::Real } else { Floats::Rounded };
        let reads_otherwise =
            habits[0].drops_characters || habits[0].kinds.iter().any(|it| !habits[1].kinds.contains(it));
        if reading != characters && reads_otherwise && wants_more(&best) {
            best = better(&best, unroll(characters, floats, None, &best))?;
        }
        if !runs_first && wants_more(&best) {
            best = better(&best, running::all_small_inputs(self, habits.each_ref(), best.as_ref()))?;
        }
        // Short commands use a budget for characters up before a long one has had its turn.
        let has_grammar: bool = reading == characters && pattern.as_ref().is_some_and(|it| it.frame.is_none());
        if has_grammar && self.yardstick.longest(Unit::Words, None) > FEW_WORDS && self.worth(best.as_ref()).0 < SCANT {
            let unrolling: Option<Unrolling> = Unrolling::new(self, reading, floats, None, 0.0);
            best = better(&best, unrolling.map(|it| it.by_words().run(&mut drop)).unwrap_or_default())?;
        }
        let counts_numbers = matches!(reading, Reading::Tokens(_)) && !habits[1].integer_types.is_empty();
        for magnitude in self.yardstick.magnitudes().into_iter().filter(|_| counts_numbers) {
            let hope = Bound { magnitude: Some(magnitude), is_any_length: true, ..Bound::up_to(0, Unit::Numbers) };
            if wants_more(&best) && self.worth(Some(&hope)).0 > self.worth(best.as_ref()).0 {
                best = better(&best, unroll(reading, floats, Some(magnitude), &best))?;
                // Larger numbers would only make it harder.
                if best.as_ref().is_none_or(|best| best.magnitude != Some(magnitude)) {
                    break;
                }
            }
        }
        Ok(best)
    }

    /// Small inputs that may take one of the `aims`.
    pub fn aim(&self) -> Vec<Vec<u8>> {
        let habits = [self.student, self.specification.reference].map(Habits::of);
        let pattern = self.specification.input.and_then(Pattern::new);
        let reading = setting::choose_reading(&habits[1], &[&habits[0]], pattern.as_ref(), &[]);
        Unrolling::new(self, reading, Floats::Real, None, 0.0).map(|it| it.run(&mut drop)).unwrap_or_default().suspects
    }

    fn worth(&self, bound: Option<&Bound>) -> (f64, Option<u32>) {
        let worth = |bound: &Bound| self.yardstick.share(bound) * bound.magnitude.map_or(1.0, |_| WORTH_WITH_MAGNITUDE);
        (bound.map_or(0.0, worth), bound.map(|bound| bound.values))
    }
}
