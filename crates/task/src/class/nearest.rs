//! Which of the other right programs are nearest to a student's. No program is compiled to find them.

use c::Surroundings;
use rustc_hash::FxHashMap;

use super::sketch::{Phrase, dice};
use super::{Sketch, Standing};
use crate::assignment::Assignment;

/// How many are used in one check.
const NEAREST: usize = 3;

/// An index over the solutions under `references/`, and then the class's programs.
pub struct Neighbourhood<'a> {
    all: Vec<Neighbour<'a>>,
    /// For each of them: how many phrases it has, and the share of the class that it stands for.
    sizes: Vec<(usize, f32)>,
    having: FxHashMap<Phrase, Vec<usize>>,
    reference: Sketch,
}

#[derive(Clone, Copy)]
pub struct Neighbour<'a> {
    /// Tells it from the assignment's others.
    pub number: usize,
    pub text: &'a str,
    pub surroundings: Surroundings<'a>,
    pub warrant: Warrant<'a>,
    /// It is more like the student's program than the reference is.
    pub is_nearer: bool,
}

/// Why a program is taken to be right.
#[derive(Clone, Copy, PartialEq)]
pub enum Warrant<'a> {
    /// The instructor put it under `references/`.
    Adopted,
    Classmate(&'a Standing),
}

/// What one check uses.
#[derive(Default)]
pub struct Nearby<'a> {
    /// The nearest first.
    pub programs: Vec<Neighbour<'a>>,
    class: Option<&'a Neighbourhood<'a>>,
}

impl<'a> Neighbourhood<'a> {
    pub fn of(assignment: &'a Assignment) -> Self {
        let (brief, class) = (&assignment.brief, &assignment.class.programs);
        let whole: f32 = class.iter().map(|it| it.count as f32).sum();
        let adopted = assignment.others.iter().map(|it| (&it.text, it.surroundings(brief), Warrant::Adopted, 0.0));
        let classmates = class.iter().map(|it| {
            (&it.text, brief.surroundings(), Warrant::Classmate(&it.standing), it.count as f32 / whole.max(1.0))
        });
        let (all, sizes, having) = Default::default();
        let mut index = Self { all, sizes, having, reference: Sketch::of(&assignment.reference.text) };
        for (number, (text, surroundings, warrant, share)) in adopted.chain(classmates).enumerate() {
            let Sketch(phrases) = Sketch::of(text);
            index.all.push(Neighbour { number, text, surroundings, warrant, is_nearer: false });
            index.sizes.push((phrases.len(), share));
            phrases.into_iter().for_each(|phrase| index.having.entry(phrase).or_default().push(number));
        }
        index
    }

    /// The last place goes to one that a whole proof can rest on, unless such a one is among the others.
    pub fn near(&'a self, text: &str) -> Nearby<'a> {
        if self.all.is_empty() {
            return Nearby::default();
        }
        let (own, mut shared): (Sketch, Vec<usize>) = (Sketch::of(text), vec![0; self.all.len()]);
        own.0.iter().filter_map(|phrase| self.having.get(phrase)).flatten().for_each(|&number| shared[number] += 1);
        let likeness = |it: &Neighbour| dice(shared[it.number], own.0.len(), self.sizes[it.number].0);
        let to_reference: f32 = own.likeness(&self.reference);
        // A classmate's program that is checked again is no help to itself.
        let others = self.all.iter().filter(|it| it.warrant == Warrant::Adopted || it.text != text);
        let mut programs: Vec<Neighbour> =
            others.map(|it| Neighbour { is_nearer: likeness(it) > to_reference, ..*it }).collect();
        programs.sort_by(|a, b| likeness(b).total_cmp(&likeness(a)));
        if let Some(at) = programs.iter().position(|it| it.warrant.is_whole()).filter(|&at| at >= NEAREST) {
            programs.swap(at, NEAREST - 1);
        }
        programs.truncate(NEAREST);
        Nearby { programs, class: self.sizes.iter().any(|it| it.1 > 0.0).then_some(self) }
    }
}

impl Warrant<'_> {
    fn is_whole(self) -> bool {
        matches!(self, Self::Adopted | Self::Classmate(Standing::Whole(_)))
    }
}

impl Nearby<'_> {
    pub fn has_class(&self) -> bool {
        self.class.is_some()
    }

    /// From 0 to 1: how commonly the class writes these phrases. The first few who do count most. `None` with no class.
    pub fn usage(&self, phrases: &Sketch) -> Option<f32> {
        let class: &Neighbourhood = self.class?;
        let share = |phrase: &Phrase| -> f32 {
            class.having.get(phrase).into_iter().flatten().map(|&number| class.sizes[number].1).sum()
        };
        Some(phrases.0.iter().map(|phrase| share(phrase).sqrt()).sum::<f32>() / phrases.0.len().max(1) as f32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::class::{Class, Classmate};

    #[test]
    fn the_nearest_come_first_and_one_that_is_proved_keeps_a_place() {
        let student = "int is_prime(int n) { int d = 2; while (d * d <= n && n % d) d++; return d * d > n; }";
        let classmate =
            |text: String, standing| Classmate { text, outline: String::new(), method: 0, count: 1, standing };
        let mut programs =
            vec![classmate("int is_prime(int x) { return x == 2; }".into(), Standing::Whole(Vec::new()))];
        programs
            .extend((0..4).map(|more| classmate(format!("{student}{}", " int a;".repeat(4 - more)), Standing::Tested)));
        programs.push(classmate(student.replace('d', "k"), Standing::Tested));
        let assignment = Assignment::bundled("prime").unwrap();
        let assignment =
            Assignment { others: Vec::new(), class: Class { programs, failing: Vec::new() }.into(), ..assignment };

        let neighbourhood = Neighbourhood::of(&assignment);
        let nearby = neighbourhood.near(student);
        assert_eq!(
            Vec::from_iter(nearby.programs.iter().map(|it| (it.number, it.is_nearer))),
            [(5, true), (4, true), (0, false)]
        );
        let usage = |code: &str| nearby.usage(&Sketch::of(code)).unwrap();
        assert!(usage("k * k <= n") > usage("return x == 2;") && usage("n / 2 + 1") == 0.0);
    }
}
