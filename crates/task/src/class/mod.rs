//! What a class's right programs can teach.
//!
//! ```text
//! a classmate's file ─▶ anonymous ─▶ (a long check) ─▶ Class::of ─▶ store
//!                                                                     │
//!                      a student's file ─▶ Sketch ─▶ Neighbourhood ◀──┘
//!                                                         └─▶ the nearest few, for the repair and the prover
//! ```

mod anonymous;
mod nearest;
mod outline;
mod sketch;
mod store;

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use crate::report::{Assumption, Bound, Report, Verdict};
pub use anonymous::Anonymiser;
pub use nearest::{Nearby, Neighbour, Neighbourhood, Warrant};
pub use outline::outline;
pub use sketch::Sketch;
pub use store::{FOLDER, Flaw, Learnt, Store, digest};

/// Two programs with the same outline have the same method if they are this alike.
const SAME_METHOD: f32 = 0.45;
/// One that is this like a kept program adds nothing to it.
const SAME_PROGRAM: f32 = 0.85;
const MOST_OF_A_METHOD: usize = 8;
const MOST_PROGRAMS: usize = 100;
const MOST_FAILING: usize = 40;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Class {
    /// A few of each method.
    pub programs: Vec<Classmate>,
    /// Inputs on which some classmate's program went wrong, the most telling first.
    pub failing: Vec<String>,
}

/// A program that no input has shown wrong.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Classmate {
    /// As the `Anonymiser` leaves it.
    pub text: String,
    pub outline: String,
    /// The same number for all of one method.
    pub method: usize,
    /// How many of the class's programs it stands for.
    pub count: u32,
    pub standing: Standing,
}

/// How far a classmate's program is proved. No proof through it can claim more.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    Tested,
    Bounded(Bound),
    Whole(Vec<Assumption>),
}

impl Standing {
    /// `None` for a program that is wrong, that works only by luck, or that has not been seen to end.
    pub fn of(report: &Report) -> Option<Self> {
        let is_clean: bool = report.doubted.is_none() && report.unfinished.is_none() && report.inputs_tried > 0;
        match report.verdict {
            Verdict::Verified => Some(Self::Whole(report.proof.clone()?.assumptions)),
            Verdict::Unproven if is_clean => Some(report.bounded.clone().map_or(Self::Tested, Self::Bounded)),
            _ => None,
        }
    }

    pub fn is_whole(&self) -> bool {
        matches!(self, Self::Whole(_))
    }

    pub fn assumptions(&self) -> &[Assumption] {
        match self {
            Self::Tested => &[],
            Self::Bounded(bound) => &bound.assumptions,
            Self::Whole(assumptions) => assumptions,
        }
    }

    /// The greater claims more.
    pub fn strength(&self) -> impl Ord + use<> {
        let (kind, size): (u8, (u64, u32)) = match self {
            Self::Tested => (0, (0, 0)),
            Self::Bounded(bound) => (1, (bound.magnitude.unwrap_or(u64::MAX), bound.values)),
            Self::Whole(_) => (2, (0, 0)),
        };
        (kind, size, Reverse(self.assumptions().len()))
    }
}

impl Class {
    /// Groups the programs by method and keeps a few of each, the best proved first. Their order makes no difference.
    pub fn of(programs: &[Classmate], failing: &[String]) -> Self {
        let mut all: Vec<&Classmate> = programs.iter().collect();
        all.sort_by_key(|it| (Reverse((it.standing.strength(), it.count)), it.text.len(), &it.text));
        let (mut kept, mut methods): (Vec<(Classmate, Sketch)>, usize) = (Vec::new(), 0);
        for program in all {
            let sketch: Sketch = Sketch::of(&program.text);
            let akin = kept.iter().enumerate().filter(|(_, it)| it.0.outline == program.outline);
            let nearest = akin.map(|(at, it)| (it.1.likeness(&sketch), at)).max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((likeness, at)) = nearest.filter(|it| it.0 >= SAME_METHOD) else {
                kept.push((Classmate { method: methods, ..program.clone() }, sketch));
                methods += 1;
                continue;
            };
            let method: usize = kept[at].0.method;
            if likeness < SAME_PROGRAM && kept.iter().filter(|it| it.0.method == method).count() < MOST_OF_A_METHOD {
                kept.push((Classmate { method, ..program.clone() }, sketch));
            } else {
                kept[at].0.count += program.count;
            }
        }
        let mut programs: Vec<Classmate> = kept.into_iter().map(|it| it.0).collect();
        programs.sort_by_key(|it| Reverse(it.count));
        programs.truncate(MOST_PROGRAMS);
        let first_time = failing.iter().enumerate().filter(|(at, input)| !failing[..*at].contains(input));
        Self { programs, failing: first_time.map(|it| it.1.clone()).take(MOST_FAILING).collect() }
    }

    /// Both, with their methods kept apart.
    pub fn with(&self, other: &Class) -> Self {
        let first: usize = self.programs.iter().map(|it| it.method + 1).max().unwrap_or(0);
        let others = other.programs.iter().map(|it| Classmate { method: first + it.method, ..it.clone() });
        let new = other.failing.iter().filter(|input| !self.failing.contains(input));
        Self {
            programs: self.programs.iter().cloned().chain(others).collect(),
            failing: self.failing.iter().chain(new).cloned().collect(),
        }
    }

    /// The kept programs of each method, the commonest method first.
    pub fn methods(&self) -> Vec<Vec<&Classmate>> {
        let mut all: Vec<&Classmate> = self.programs.iter().collect();
        all.sort_by_key(|it| it.method);
        let mut methods: Vec<Vec<&Classmate>> = all.chunk_by(|a, b| a.method == b.method).map(Vec::from).collect();
        methods.sort_by_key(|method| Reverse(method.iter().map(|it| it.count).sum::<u32>()));
        methods
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn classmate(text: &str, standing: Standing) -> Classmate {
        Classmate { text: text.into(), outline: "1 loop".into(), method: 0, count: 1, standing }
    }

    #[test]
    fn like_programs_are_counted_under_the_best_proved_whatever_their_order() {
        let by_trial = "int f(int n) { int s = 0; for (int d = 1; d <= n; d++) if (n % d == 0) s += d; return s; }";
        let by_digits = "long g(long x) { do x = x / 10 * 3 - 1; while (x > 9 && x != 77); return -x; }";
        let mut all = vec![
            classmate(by_trial, Standing::Tested),
            classmate(by_digits, Standing::Tested),
            classmate(&by_trial.replace('s', "t"), Standing::Whole(Vec::new())),
        ];
        let class = Class::of(&all, &["1".into(), "2".into(), "1".into()]);
        let kept: Vec<_> =
            class.methods().iter().map(|it| (it.len(), it[0].count, it[0].standing.is_whole())).collect();
        assert_eq!((kept, class.failing.len()), (vec![(1, 2, true), (1, 1, false)], 2));
        all.reverse();
        assert_eq!(Class::of(&all, &class.failing), class);
    }
}
