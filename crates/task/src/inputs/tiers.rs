//! What each tier of cases holds, and what it may cost to make.

use super::case::Case;
use super::generate::{Batch, Effort, Generator, Scale};
use super::survey::{Number, ONE};

const GLANCE: Effort = Effort { patience: 120, patience_per_branch: 0, most_attempts: 120, budget: 200_000 };
const THOROUGH: Effort = Effort { patience: 1000, patience_per_branch: 40, most_attempts: 60_000, budget: 50_000_000 };
/// For the search that also follows a student's program.
pub(super) const TAILORED: Effort =
    Effort { patience: 500, patience_per_branch: 100, most_attempts: 60_000, budget: 100_000_000 };

/// A search of one tier also searches those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Tier {
    /// The tests, a few dozen small inputs, and whatever was admitted.
    Quick,
    /// Some hundreds of varied inputs.
    Standard,
    /// Some more, from the student's own constants.
    Tailored,
    /// The most extreme inputs, and the largest that are quick to run.
    Limits,
    /// Those that a search by coverage of the reference finds, and long lists that no count announces.
    Guided,
    /// Thousands more, for a program that could not be proved.
    Deep,
    /// Every small input, and decimals that lie close together. Rounding goes wrong on a few of these.
    Dense,
    /// The longest runs, in which sums overflow and errors add up.
    Long,
}

impl Tier {
    pub(super) const ALL: [Self; 8] =
        [Self::Quick, Self::Standard, Self::Tailored, Self::Limits, Self::Guided, Self::Deep, Self::Dense, Self::Long];

    /// Each tier has its own seed, so it is the same whichever others were made before it. `students` are the
    /// student's constants that the reference lacks. Budgets are in steps of the reference.
    pub(super) fn fill(self, batch: &mut Batch, generator: &mut Generator, seeds: &[Case], students: &[Number]) {
        let constants: Vec<Number> = match self {
            Self::Tailored => students.to_vec(),
            Self::Deep => generator.reference_constants().chain(students.iter().copied()).collect(),
            _ => generator.reference_constants().collect(),
        };
        generator.restart(self as u64, &constants);
        let counting = |most: Number| (0..most).map(|number| number * ONE);
        // One more than an array's length comes first.
        let neighbours = [ONE, 0, -ONE]
            .into_iter()
            .flat_map(|offset| constants.iter().take(100).map(move |constant| constant + offset));
        match self {
            Self::Quick => generator.fresh(batch, Scale::Small, 60, 100_000),
            Self::Standard => {
                generator.measure();
                generator.sweep(batch, counting(if generator.is_one_number { 160 } else { 8 }), 150_000);
                generator.fresh(batch, Scale::Small, 100, 60_000);
                generator.fresh(batch, Scale::Varied, 250, 300_000);
                generator.explore(batch, seeds, None, GLANCE);
            }
            Self::Tailored if students.is_empty() => {}
            Self::Tailored => {
                generator.sweep(batch, neighbours, 400_000);
                generator.fresh(batch, Scale::Varied, 60, 60_000);
            }
            Self::Limits => {
                generator.fresh(batch, Scale::Extreme, 60, 150_000);
                generator.largest(batch, 700_000, 1_200_000);
            }
            Self::Guided => {
                generator.stretch(batch, seeds, 2_000_000, 8_000_000);
                generator.explore(batch, &[seeds, &batch.cases.clone()].concat(), None, THOROUGH);
            }
            Self::Deep => {
                generator.sweep(batch, counting(if generator.is_one_number { 2000 } else { 40 }), 4_000_000);
                generator.sweep(batch, neighbours, 10_000_000);
                generator.fresh(batch, Scale::Small, 1000, 1_000_000);
                generator.fresh(batch, Scale::Varied, 3000, 5_000_000);
                generator.fresh(batch, Scale::Extreme, 300, 1_000_000);
                generator.largest(batch, 6_000_000, 8_000_000);
                generator.utmost(batch, 6_000_000);
            }
            Self::Dense => {
                generator.grid(batch, 11_000, 2_500_000);
                generator.fresh(batch, Scale::Fine, 3000, 1_000_000);
                generator.fresh(batch, Scale::Varied, 1000, 500_000);
            }
            Self::Long => {
                generator.fresh(batch, Scale::Extreme, 200, 500_000);
                generator.longest(batch, 12_000_000);
                generator.stretch(batch, seeds, 6_000_000, 24_000_000);
            }
        }
    }
}
