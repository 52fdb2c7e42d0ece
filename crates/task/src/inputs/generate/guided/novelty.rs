//! What one program has been seen to do, to tell whether a run adds to it.

use exec::Coverage;

use super::mutate::Operands;

/// The bits of `exec::Operands::standings` for one below, equal and one above.
const CLOSE: u8 = 0b01110;
const FOLLOWED_PASSES: u32 = 64;

#[derive(Default)]
pub struct Novelty(Vec<Test>);

#[derive(Clone, Copy, Default)]
struct Test {
    /// When it fails, and when it holds.
    outcomes: [Seen; 2],
    standings: u8,
}

#[derive(Clone, Copy, Default)]
struct Seen {
    /// A bit for each class of how often one run took this branch.
    counts: u16,
    /// The length of the shortest input that took it.
    shortest: usize,
    /// The most times that one run took it.
    most: u32,
}

impl Novelty {
    pub fn branches(&self) -> usize {
        2 * self.0.len()
    }

    /// Whether the run took a new branch, took one a new number of times or on a far shorter input, or came to a test
    /// with its operands newly equal or one apart.
    pub fn note(&mut self, run: &Coverage, length: usize) -> bool {
        self.0.resize(run.branches.len(), Test::default());
        let mut is_new: bool = false;
        for (test, branch) in self.0.iter_mut().zip(&run.branches) {
            is_new |= branch.operands.standings & !test.standings != 0;
            test.standings |= branch.operands.standings;
            // A loop that has never run to its end is worth following pass by pass.
            let is_one_sided: bool = test.outcomes.iter().any(|seen| seen.counts == 0);
            for (seen, times) in test.outcomes.iter_mut().zip([branch.times_false, branch.times_true]) {
                is_new |= is_one_sided && seen.most < times.min(FOLLOWED_PASSES);
                seen.most = seen.most.max(times);
                if times > 0 && (seen.counts == 0 || 4 * length < 3 * seen.shortest) {
                    (seen.shortest, is_new) = (length, true);
                }
                is_new |= class(times) & !seen.counts != 0;
                seen.counts |= class(times);
            }
        }
        is_new
    }

    /// Whether the run took a branch that is new both here and to `other`.
    pub fn note_branches(&mut self, run: &Coverage, other: &Novelty) -> bool {
        self.0.resize(run.branches.len(), Test::default());
        let mut is_new: bool = false;
        for (at, (test, branch)) in self.0.iter_mut().zip(&run.branches).enumerate() {
            for (outcome, times) in [branch.times_false, branch.times_true].into_iter().enumerate() {
                let is_known = |test: &Test| test.outcomes[outcome].counts != 0;
                is_new |= times > 0 && !is_known(test) && !other.0.get(at).is_some_and(is_known);
                test.outcomes[outcome].counts |= class(times);
            }
        }
        is_new
    }

    /// What a run compared in the tests that have yet to be seen from every side, and the strings that it compared.
    pub fn open_operands<'a>(&'a self, run: &'a Coverage) -> impl Iterator<Item = Operands> + 'a {
        let is_open = |at: usize| self.0.get(at).is_none_or(|test| test.standings & CLOSE != CLOSE);
        let open = run.branches.iter().enumerate().filter(move |(at, _)| is_open(*at));
        let numbers = open.filter_map(|(_, branch)| branch.operands.nearest).filter(|pair| !is_truth_value(pair));
        let mut numbers = numbers.map(Operands::Numbers);
        let mut texts = run.unequal_texts.iter().cloned().map(Operands::Texts);
        // In turn, as only the first few are kept.
        std::iter::from_fn(move || Some([numbers.next(), texts.next()]).filter(|both| both.iter().any(Option::is_some)))
            .flatten()
            .flatten()
    }
}

fn is_truth_value(pair: &[f64; 2]) -> bool {
    *pair == [1.0, 0.0]
}

/// 1, 2 and 3 times each have a class; from there on, each power of two.
fn class(times: u32) -> u16 {
    match times {
        0 => 0,
        1..=3 => 1 << (times - 1),
        _ => 1 << (times.ilog2() + 1).min(15),
    }
}
