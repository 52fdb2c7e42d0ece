//! How much of each program the cases reach, and what follows from that for a claim.

use c::Span;
use exec::{Code, FaultKind, Machine, Owner};

use super::Suite;
use crate::inputs::case::Case;
use crate::inputs::counterexample::Subject;
use crate::inputs::coverage::{Branch, Census, Taken};
use crate::inputs::narrowing::Narrowing;
use crate::inputs::tiers::Tier;
use crate::report::{Coverage, TestCount};

/// A case that costs more is left out of the count, but for a test. It seldom takes a branch that no other does.
const MOST_COST: u64 = 400_000;

impl Suite {
    /// Counts the cases that a search as deep as this has run.
    pub fn coverage(&mut self, student: &Subject, deepest: Tier) -> Coverage {
        let _stage = tracing::debug_span!("coverage").entered();
        let percent = |share: f64| (share * 100.0).floor() / 100.0;
        let (reference, own): (Taken, Taken) =
            (self.taken_in_reference(deepest), self.taken_in(&student.code, deepest));
        Coverage {
            reference: percent(self.census().share(&reference)),
            student: percent(Census::of(student.program).share(&own)),
        }
    }

    /// `None` where the assignment has no tests. A test that does not end in the usual time is not passed.
    pub fn tests_passed(&mut self, code: &Code) -> Option<TestCount> {
        let mut machine = Machine::new();
        let tests: Vec<&Case> = self.cases(Tier::Quick).iter().filter(|case| case.test.is_some()).collect();
        let passed = tests.iter().filter(|test| test.passed_by(&machine.run(code, &test.input, &test.options())));
        Some(TestCount { passed: passed.count(), of: tests.len() }).filter(|count| count.of > 0)
    }

    /// The branches of the reference, or of this program, that the guided search has not taken.
    pub fn untaken(&mut self, student: Option<&Subject>) -> Vec<Branch> {
        match student {
            Some(student) => Census::of(student.program).untaken(&self.taken_in(&student.code, Tier::Guided)),
            None => {
                let taken: Taken = self.taken_in_reference(Tier::Guided);
                self.census().untaken(&taken)
            }
        }
    }

    /// The statements of the reference that no input within the limits reaches, each with whether a test does.
    pub fn unreached(&mut self, deepest: Tier) -> Vec<(Span, bool)> {
        let (inside, outside): (Vec<Case>, Vec<Case>) =
            self.telling(deepest).into_iter().partition(|case| self.is_within_limits(case));
        let [inside, outside]: [Taken; 2] = [inside, outside].map(|cases| self.taken_by(&cases));
        let unreached: Vec<Span> = self.census().unreached(&inside);
        unreached.into_iter().map(|statement| (statement, outside.has_reached(statement))).collect()
    }

    pub fn narrowing(&mut self) -> Option<Narrowing> {
        if self.narrowing.is_none() {
            self.narrowing = Some(self.find_narrowing());
        }
        self.narrowing.clone().flatten()
    }

    /// What these cases take in the reference.
    pub fn taken_by<'a>(&self, cases: impl IntoIterator<Item = &'a Case>) -> Taken {
        taken_by(self.generator.oracle.code(), cases, 2)
    }

    pub fn census(&self) -> &Census {
        &self.generator.oracle.census
    }

    fn find_narrowing(&mut self) -> Option<Narrowing> {
        let suspicion = self.suspicion.clone();
        let tests: Vec<Case> = self.cases(Tier::Quick).iter().filter(|case| case.test.is_some()).cloned().collect();
        let has_outlier: bool = !tests.iter().all(|test| self.is_within_limits(test));
        if suspicion.has_arrays && self.leaves_its_array() {
            return Some(Narrowing::GuessedLength);
        }
        let is_a_sign = |&(_, is_tested): &(Span, bool)| is_tested || suspicion.if_unreached.is_some();
        // The guided search is made only if the cheap cases leave a doubt.
        let has_sign: bool = (has_outlier || suspicion.if_unreached.is_some())
            && [Tier::Limits, Tier::Guided].into_iter().all(|tier| self.unreached(tier).iter().any(is_a_sign));
        suspicion.if_unreached.filter(|_| has_sign).or(suspicion.certain).or(has_sign.then_some(Narrowing::Limits))
    }

    /// Whether the reference goes outside an array that it is called with, on an input that nothing forbids.
    fn leaves_its_array(&mut self) -> bool {
        self.cases(Tier::Standard);
        let is_outside = |kind: &FaultKind| matches!(kind, FaultKind::OutsideObject { owner: Owner::Heap(_), .. });
        self.early_breaches.iter().any(is_outside)
    }

    pub fn taken_in_reference(&mut self, deepest: Tier) -> Taken {
        let deepest: Tier = deepest.min(Tier::Guided);
        if !self.taken.contains_key(&deepest) {
            let admitted: Vec<Case> = std::mem::take(&mut self.admitted);
            let cases: Vec<Case> = self.telling(deepest);
            self.admitted = admitted;
            self.taken.insert(deepest, self.taken_by(&cases));
        }
        let mut taken: Taken = self.taken_by(&self.admitted);
        taken.join(&self.taken[&deepest]);
        taken
    }

    fn taken_in(&mut self, code: &Code, deepest: Tier) -> Taken {
        taken_by(code, &self.telling(deepest), 4)
    }

    /// The cases up to a tier that are worth running again to count branches.
    fn telling(&mut self, deepest: Tier) -> Vec<Case> {
        let mut cases: Vec<Case> = self.admitted.clone();
        for tier in Tier::ALL.into_iter().filter(|&tier| tier <= deepest.min(Tier::Guided)) {
            // The student's own constants would make the reference's figure depend on whose program came first.
            if tier != Tier::Tailored {
                cases.extend(self.cases(tier).iter().filter(|it| it.test.is_some() || it.cost() <= MOST_COST).cloned());
            }
        }
        cases
    }
}

/// A run may take `slowness` times the reference's steps.
fn taken_by<'a>(code: &Code, cases: impl IntoIterator<Item = &'a Case>, slowness: u64) -> Taken {
    let steps = |case: &Case| slowness * case.steps.min(MOST_COST) + 5000;
    Taken::by(code, cases.into_iter().map(|case| (&case.input[..], steps(case))))
}
