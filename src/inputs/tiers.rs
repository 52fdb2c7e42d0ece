//! What each tier of cases holds, and what it may cost to make.

use super::case::Case;
use super::generate::{Batch, Generator, Scale};
use super::survey::{Number, ONE};

/// A search of one tier also searches those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// The tests, a few dozen small inputs, and whatever was admitted.
    Quick,
    /// Some hundreds of varied inputs.
    Standard,
    /// Some more, from the student's own constants.
    Tailored,
    /// The most extreme inputs, and the largest that are quick to run.
    Limits,
    /// Thousands more, for a program that could not be proved.
    Deep,
    /// Every small input, and decimals that lie close together. Rounding goes wrong on a few of these.
    Dense,
    /// The longest runs, in which sums overflow and errors add up.
    Long,
}

impl Tier {
    pub(super) const ALL: [Self; 7] =
        [Self::Quick, Self::Standard, Self::Tailored, Self::Limits, Self::Deep, Self::Dense, Self::Long];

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
                generator.mutants(batch, seeds, 120, 100_000);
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
            Self::Deep => {
                generator.sweep(batch, counting(if generator.is_one_number { 2000 } else { 40 }), 4_000_000);
                generator.sweep(batch, neighbours, 10_000_000);
                generator.fresh(batch, Scale::Small, 1000, 1_000_000);
                generator.fresh(batch, Scale::Varied, 3000, 5_000_000);
                generator.mutants(batch, seeds, 1500, 3_000_000);
                generator.fresh(batch, Scale::Extreme, 300, 1_000_000);
                generator.largest(batch, 6_000_000, 8_000_000);
            }
            Self::Dense => {
                generator.grid(batch, 11_000, 2_500_000);
                generator.fresh(batch, Scale::Fine, 3000, 1_000_000);
                generator.fresh(batch, Scale::Varied, 1000, 500_000);
            }
            Self::Long => {
                generator.fresh(batch, Scale::Extreme, 200, 500_000);
                generator.longest(batch, 12_000_000);
            }
        }
    }
}
