//! Finding the ends of the indices over which something holds, such as from 0 up to `i`.

use smt::{Op, Term, Universal};

use super::{Evidence, Guess};

/// Only indices below this are looked at.
pub const WINDOW: i128 = 128;
const MOST_FALLBACKS: usize = 3;

/// For one moment, the indices at which something holds.
pub type Mask = u128;

/// Terms that may end a range, with their values at each moment.
pub struct Ends(Vec<(Term, Vec<i128>)>);

struct Range {
    /// How many indices it covers, over all moments.
    size: i128,
    low: Term,
    high: Term,
    covered: Vec<Mask>,
}

fn mask(low: i128, high: i128) -> Mask {
    let below = |end: i128| if end >= WINDOW { Mask::MAX } else { (1 << end.max(0)) - 1 };
    below(high) & !below(low)
}

impl Ends {
    pub fn new(evidence: &Evidence) -> Ends {
        let scope = evidence.scope;
        let stored = scope
            .nodes
            .iter()
            .flat_map(|node| &node.edges)
            .flat_map(|edge| &edge.updates)
            .filter(|it| it.0.sort().is_array());
        let indices =
            stored.flat_map(|update| update.1.subterms(|term| *term.op() == Op::Store)).map(|store| store.args()[2]);
        let bounds = scope.atoms.iter().filter(|atom| *atom.op() == Op::AtMostZero).flat_map(|atom| {
            let linear = atom.args()[0].linear();
            let solved = linear.parts.into_iter().filter(|part| part.0.is_variable() && part.1.abs() == 1);
            solved.map(|(cell, sign)| Term::sum(0, [(cell, 1), (atom.args()[0], -sign)]))
        });
        let numbers = scope
            .numbers
            .iter()
            .copied()
            .chain(indices)
            .chain(bounds)
            .filter(|term| term.size() < 20 && !term.is_nonlinear() && !super::bounds::is_element(*term));
        let shifted = numbers.flat_map(|number| [0, 1, -1, 2].map(|shift| number.plus(shift)));
        let mut ends: Vec<(Term, Vec<i128>)> = Vec::new();
        for end in [0, 1, 2].map(Term::int).into_iter().chain(shifted).chain(scope.stops.iter().copied()) {
            let values = evidence.integers(end).filter(|values| values.iter().all(|&value| value >= -2));
            ends.extend(
                values.filter(|values| ends.iter().all(|known| known.1 != *values)).map(|values| (end, values)),
            );
        }
        Ends(ends)
    }

    pub fn all(&self) -> &[(Term, Vec<i128>)] {
        &self.0
    }

    /// That `body` holds over the widest range on which the masks say it does, and over another that adds to it.
    pub fn guesses(&self, body: Term, masks: &[Mask]) -> Vec<Guess> {
        // A range that accounts for few of the matches fits by chance.
        let least = masks.iter().map(|mask| mask.count_ones()).sum::<u32>().div_ceil(5).max(1);
        let mut fitting: Vec<Range> = Vec::new();
        for (low, lows) in &self.0 {
            for (high, highs) in &self.0 {
                let size = || lows.iter().zip(highs).map(|(low, high)| (high.min(&WINDOW) - low).max(0)).sum::<i128>();
                let fits =
                    |at: usize| lows[at] >= highs[at] || lows[at] >= 0 && mask(lows[at], highs[at]) & !masks[at] == 0;
                if (0..masks.len()).rev().all(fits) && size() >= least.into() {
                    let covered = lows.iter().zip(highs).map(|(&low, &high)| mask(low, high)).collect();
                    fitting.push(Range { size: size(), low: *low, high: *high, covered });
                }
            }
        }
        fitting.sort_by_key(|range| std::cmp::Reverse(range.size));
        let index = Universal::indices()[0];
        let formula = |range: &Range| (range.low.at_most(index) & index.less_than(range.high)).implies(body);
        let Some(widest) = fitting.first() else { return Vec::new() };
        let (inside, beyond): (Vec<_>, Vec<_>) = fitting
            .iter()
            .partition(|range| range.covered.iter().zip(&widest.covered).all(|(own, all)| own & !all == 0));
        let worthwhile = |ranges: Vec<&Range>| {
            ranges.into_iter().filter(|range| 4 * range.size >= widest.size).take(MOST_FALLBACKS).map(formula).collect()
        };
        vec![worthwhile(inside), worthwhile(beyond)]
    }
}
