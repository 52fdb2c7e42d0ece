//! Putting what the pipeline has found into reports, and sending them.

use std::borrow::Cow;

use c::Compiled;
use prove::align::EdgeResults;
use prove::{BoundedProof, Open, Proof};
use repair::Found;
use repair::mistakes::Diagnosis;
use task::assignment::{Assignment, Brief};
use task::inputs::{Counterexample, Suite};
use task::report::{
    Coverage, Diagnostic, Event, MethodStep, Mistake, Places, Remark, Report, Stage, TestCount, Verdict,
};

use super::Picture;
use crate::{Request, summary};

pub struct Answers<'a> {
    assignment: &'a Assignment,
    request: &'a Request,
    pub picture: Picture<'a>,
    /// What stands while there is no whole fix.
    diagnosis: Diagnosis,
    report: Report,
    has_fair_bound: bool,
    emit: &'a mut dyn FnMut(Event),
}

impl<'a> Answers<'a> {
    pub fn new(
        assignment: &'a Assignment,
        request: &'a Request,
        compiled: &'a Compiled,
        picture: Picture<'a>,
        emit: &'a mut dyn FnMut(Event),
    ) -> Self {
        let mut answers = Self {
            assignment,
            request,
            picture,
            diagnosis: Diagnosis::default(),
            report: Report { diagnostics: compiled.warnings.clone(), ..Report::new(Verdict::Unproven, "") },
            has_fair_bound: false,
            emit,
        };
        if request.lecture {
            answers.step(answers.picture.step());
        }
        answers
    }

    pub fn brief(&self) -> Cow<'a, Brief> {
        self.assignment.brief.with_headers(&self.request.headers)
    }

    pub fn is_lecture(&self) -> bool {
        self.request.lecture
    }

    pub fn has_repair(&self) -> bool {
        self.report.repair.is_some()
    }

    pub fn stage(&mut self, stage: Stage) {
        (self.emit)(Event::Stage(stage));
    }

    pub fn step(&mut self, step: MethodStep) {
        if self.request.lecture {
            (self.emit)(Event::Step(Box::new(step)));
        }
    }

    pub fn unproven(&mut self, open: Option<&Open>, suite: &Suite) {
        self.report.inputs_tried = suite.tried();
        self.report.unfinished = suite.unfinished().map(|input| self.assignment.brief.show_input(input));
        self.report.doubted = suite.doubts().first().map(|doubt| self.assignment.brief.show_input(&doubt.case.input));
        if open.is_some() {
            self.report.automaton = self.picture.of(&self.report);
        }
        self.send(Verdict::Unproven, summary::unproven(&self.report, open, &self.request.text));
    }

    /// These figures are sent with the next answer.
    pub fn covered(&mut self, coverage: Coverage, tests: Option<TestCount>) {
        (self.report.coverage, self.report.tests) = (Some(coverage), tests);
    }

    /// For a program that cannot be run exactly, as has only now come out.
    pub fn unsupported(&mut self, diagnostic: Diagnostic) {
        (self.emit)(Event::Answer(Box::new(summary::refusal(vec![diagnostic]))));
    }

    pub fn withdraw_bound(&mut self) {
        self.report.bounded = None;
    }

    /// The bound is sent with the next `unproven`.
    pub fn bounded(&mut self, proof: &BoundedProof) {
        (self.report.bounded, self.has_fair_bound) = (Some(proof.bound()), !proof.is_worth_more());
    }

    /// Whether more effort would add little to the bound.
    pub fn has_fair_bound(&self) -> bool {
        self.has_fair_bound
    }

    pub fn verified(&mut self, proof: &Proof, tried: u64) {
        (self.report.proof, self.report.bounded) = (Some(proof.summary()), None);
        self.report.inputs_tried = tried;
        // A test that is only slow was not counted, and the proof covers it.
        self.report.tests = self.report.tests.map(|count| TestCount { passed: count.of, ..count });
        self.report.automaton = self.picture.of(&self.report);
        self.send(Verdict::Verified, summary::verified(&proof.summary()));
    }

    pub fn wrong(&mut self, counterexample: &Counterexample, tried: u64) {
        let failing = counterexample.report(&self.assignment.brief);
        (self.report.counterexample, self.report.bounded) = (Some(failing), None);
        self.report.inputs_tried = tried + 1;
        self.send(Verdict::Wrong, summary::WRONG.into());
        self.report.automaton = self.picture.of(&self.report);
        self.send(Verdict::Wrong, summary::WRONG.into());
    }

    /// The hints are sent before the search begins, so that they stand if it is cut short.
    pub fn diagnosed(&mut self, diagnosis: Diagnosis) {
        self.report.goals = if diagnosis.is_only_begun { self.assignment.brief.goals.clone() } else { Vec::new() };
        self.diagnosis = diagnosis;
        self.send_diagnosis();
    }

    fn send_diagnosis(&mut self) {
        (self.report.hints, self.report.functions) = (self.diagnosis.hints.clone(), self.diagnosis.functions.clone());
        self.report.automaton = self.picture.of(&self.report);
        self.send(Verdict::Wrong, summary::WRONG.into());
    }

    /// `found` has passed the last check.
    pub fn fixed(&mut self, found: Found, mistakes: Vec<Mistake>) {
        let Found { repair, proof, bounded } = found;
        if proof.is_none() && !self.assignment.brief.policy.suggestions {
            return;
        }
        (self.report.hints, self.report.functions) = (mistakes, Vec::new());
        self.report.proof = proof.as_ref().map(Proof::summary);
        self.report.bounded = bounded.as_ref().filter(|_| proof.is_none()).map(BoundedProof::bound);
        (self.report.repair, self.report.suggestion) =
            if proof.is_some() { (Some(repair), None) } else { (None, Some(repair)) };
        self.report.automaton = self.picture.of(&self.report);
        match proof {
            Some(proof) => self.send(Verdict::Repaired, summary::repaired(self.report.hints.len(), &proof.summary())),
            None => self.send(Verdict::Wrong, summary::suggested(self.report.bounded.as_ref())),
        }
    }

    pub fn withdraw_suggestion(&mut self) {
        if self.report.suggestion.take().is_some() {
            self.report.bounded = None;
            self.send_diagnosis();
        }
    }

    pub fn finish_search(&mut self, is_cut_short: bool) {
        if is_cut_short {
            self.report.cut_short = true;
            self.send(self.report.verdict, format!("{} The check reached its time limit.", self.report.summary));
        } else if self.report.whole_fix().is_none() {
            self.send(Verdict::Wrong, summary::unrepaired());
        }
    }

    /// Whether the program is right, as far as anything shows.
    pub fn works(&self) -> bool {
        self.report.verdict == Verdict::Verified || self.report.is_well_tested()
    }

    pub fn advise(&mut self, advice: Vec<Remark>) {
        if advice != self.report.advice {
            self.report.advice = advice;
            self.send(self.report.verdict, self.report.summary.clone());
        }
    }

    /// It changes no verdict.
    pub fn edge_results(&mut self, results: EdgeResults) {
        self.picture.edges = Some(results);
        self.report.automaton = self.picture.of(&self.report);
        self.send(self.report.verdict, self.report.summary.clone());
    }

    fn send(&mut self, verdict: Verdict, summary: String) {
        tracing::info!(?summary, "answer: {verdict}");
        let has_proof: bool = self.report.proof.is_some() || self.report.bounded.is_some();
        self.report.limits = if has_proof {
            self.assignment.limits_in_words(self.picture.reference.program, &self.request.text)
        } else {
            Vec::new()
        };
        if verdict != Verdict::Unproven {
            (self.report.unfinished, self.report.doubted) = (None, None);
        }
        (self.report.verdict, self.report.summary) = (verdict, summary);
        let mut report: Report = self.report.clone();
        Places::of(&self.request.text).reword_report(&mut report);
        (self.emit)(Event::Answer(Box::new(report)));
    }
}
