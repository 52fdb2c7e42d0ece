//! Putting what the pipeline has found into reports, and sending them.

use std::borrow::Cow;
use std::cell::OnceCell;

use c::Compiled;
use c::typed::Program;
use prove::align::{AlignedAutomaton, Audience, EdgeResults, Evidence, Failure, Proved, Side};
use prove::{BoundedProof, Open, Proof, align};
use repair::Found;
use repair::mistakes::Diagnosis;
use task::assignment::{Assignment, Brief};
use task::inputs::{Counterexample, Suite};
use task::report::{
    Automaton, Coverage, Diagnostic, Event, MethodStep, Mistake, Places, Report, Stage, StepKind, TestCount, Verdict,
};

use super::or_nothing;
use crate::{Request, summary};

pub struct Answers<'a> {
    assignment: &'a Assignment,
    request: &'a Request,
    student: Side<'a>,
    reference: Side<'a>,
    aligned: OnceCell<AlignedAutomaton<'a>>,
    /// The inputs on which variables are paired.
    traced: Vec<Vec<u8>>,
    edges: Option<EdgeResults>,
    /// What stands while there is no whole fix.
    diagnosis: Diagnosis,
    report: Report,
    has_fair_bound: bool,
    emit: &'a mut dyn FnMut(Event),
}

impl<'a> Answers<'a> {
    pub fn new(
        assignment: &'a Assignment,
        reference: &'a Program,
        request: &'a Request,
        compiled: &'a Compiled,
        traced: Vec<Vec<u8>>,
        emit: &'a mut dyn FnMut(Event),
    ) -> Self {
        let mut answers = Self {
            assignment,
            request,
            student: Side { program: &compiled.program, text: &request.text },
            reference: Side { program: reference, text: &assignment.reference.text },
            aligned: OnceCell::new(),
            traced,
            edges: None,
            diagnosis: Diagnosis::default(),
            report: Report { diagnostics: compiled.warnings.clone(), ..Report::new(Verdict::Unproven, "") },
            has_fair_bound: false,
            emit,
        };
        if request.lecture {
            answers.steps(answers.aligned().steps());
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

    pub fn steps(&mut self, steps: Vec<MethodStep>) {
        if self.request.lecture {
            steps.into_iter().for_each(|step| (self.emit)(Event::Step(Box::new(step))));
        }
    }

    pub fn unproven(&mut self, open: Option<&Open>, suite: &Suite) {
        self.report.inputs_tried = suite.tried();
        self.report.unfinished = suite.unfinished().map(|input| self.assignment.brief.show_input(input));
        self.report.doubted = suite.doubts().first().map(|doubt| self.assignment.brief.show_input(&doubt.case.input));
        if open.is_some() {
            self.report.automaton = self.automaton();
        }
        self.send(Verdict::Unproven, summary::unproven(&self.report, open, self.student.text));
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
        self.step(StepKind::Proof, "A bounded proof", format!("Right on {}.", proof.bound()), Vec::new());
        (self.report.bounded, self.has_fair_bound) = (Some(proof.bound()), !proof.is_worth_more());
    }

    /// Whether more effort would add little to the bound.
    pub fn has_fair_bound(&self) -> bool {
        self.has_fair_bound
    }

    pub fn verified(&mut self, proof: &Proof, tried: u64) {
        self.step(StepKind::Proof, "The program is proved", format!("Proved {}.", proof.summary()), Vec::new());
        (self.report.proof, self.report.bounded) = (Some(proof.summary()), None);
        self.report.inputs_tried = tried;
        // A test that is only slow was not counted, and the proof covers it.
        self.report.tests = self.report.tests.map(|count| TestCount { passed: count.of, ..count });
        self.report.automaton = self.automaton();
        self.send(Verdict::Verified, summary::verified(&proof.summary()));
    }

    pub fn wrong(&mut self, counterexample: &Counterexample, tried: u64) {
        let failing = counterexample.report(&self.assignment.brief);
        let detail =
            format!("input: {:?}\nexpected: {:?}\nactual: {:?}", failing.input, failing.expected, failing.actual);
        let lines = failing.fault.iter().map(|fault| fault.line).collect();
        self.step(StepKind::Counterexample, "A failing input", detail, lines);
        (self.report.counterexample, self.report.bounded) = (Some(failing), None);
        self.report.inputs_tried = tried + 1;
        self.send(Verdict::Wrong, summary::WRONG.into());
        self.report.automaton = self.automaton();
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
        self.report.automaton = self.automaton();
        self.send(Verdict::Wrong, summary::WRONG.into());
    }

    /// `found` has passed the last check.
    pub fn fixed(&mut self, found: Found, mistakes: Vec<Mistake>) {
        let Found { repair, proof, bounded } = found;
        if proof.is_none() && !self.assignment.brief.policy.suggestions {
            return;
        }
        let changes = || repair.edits.iter().filter(|edit| !edit.only_indents(self.student.text));
        let edits = changes().map(|edit| {
            let old = self.student.text.get(edit.span.range()).unwrap_or_default();
            format!("line {}: `{}` becomes `{}`", edit.line, old.trim(), edit.replacement.trim())
        });
        let (detail, lines) = (edits.collect::<Vec<_>>().join("\n"), changes().map(|edit| edit.line).collect());
        self.step(StepKind::Candidate, "A candidate passes every input", detail, lines);
        (self.report.hints, self.report.functions) = (mistakes, Vec::new());
        self.report.proof = proof.as_ref().map(Proof::summary);
        self.report.bounded = bounded.as_ref().filter(|_| proof.is_none()).map(BoundedProof::bound);
        (self.report.repair, self.report.suggestion) =
            if proof.is_some() { (Some(repair), None) } else { (None, Some(repair)) };
        self.report.automaton = self.automaton();
        match proof {
            Some(proof) => {
                self.step(StepKind::Proof, "The repair is proved", format!("Proved {}.", proof.summary()), Vec::new());
                self.send(Verdict::Repaired, summary::repaired(self.report.hints.len(), &proof.summary()));
            }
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

    /// It changes no verdict.
    pub fn edge_results(&mut self, results: EdgeResults) {
        self.edges = Some(results);
        self.report.automaton = self.automaton();
        self.send(self.report.verdict, self.report.summary.clone());
    }

    fn send(&mut self, verdict: Verdict, summary: String) {
        tracing::info!(?summary, "answer: {verdict}");
        let has_proof: bool = self.report.proof.is_some() || self.report.bounded.is_some();
        self.report.limits = if has_proof {
            self.assignment.limits_in_words(self.reference.program, self.student.text)
        } else {
            Vec::new()
        };
        if verdict != Verdict::Unproven {
            (self.report.unfinished, self.report.doubted) = (None, None);
        }
        (self.report.verdict, self.report.summary) = (verdict, summary);
        let mut report: Report = self.report.clone();
        Places::of(self.student.text).reword_report(&mut report);
        (self.emit)(Event::Answer(Box::new(report)));
    }

    fn step(&mut self, kind: StepKind, title: &str, detail: String, student_lines: Vec<u32>) {
        let (title, reference_lines) = (title.into(), Vec::new());
        self.steps(vec![MethodStep { kind, title, detail, student_lines, reference_lines, automaton: None }]);
    }

    fn aligned(&self) -> &AlignedAutomaton<'a> {
        self.aligned.get_or_init(|| align::align(self.student, self.reference, &self.traced))
    }

    fn automaton(&self) -> Automaton {
        let report = &self.report;
        let shown =
            report.counterexample.iter().chain(report.hints.iter().filter_map(|hint| hint.failing_input.as_ref()));
        let inputs: Vec<_> =
            shown.filter_map(|shown| Some((shown, self.assignment.brief.standard_input(&shown.input).ok()?))).collect();
        let compare = self.assignment.brief.compare;
        let failures: Vec<_> = inputs.iter().map(|(shown, stdin)| Failure { shown, stdin, compare }).collect();
        let fix = report.whole_fix();
        let places = report.hints.iter().filter(|_| fix.is_none()).filter_map(|hint| hint.location.as_ref());
        let suspected: Vec<u32> = places.flat_map(|place| place.lines.clone()).collect();
        let evidence = Evidence {
            proved: match &self.edges {
                _ if report.proof.is_some() => Proved::Whole,
                results => results.as_ref().map_or(Proved::Nothing, Proved::Partly),
            },
            suspected: &suspected,
            failures: &failures,
            edits: fix.map_or(&[], |fix| &fix.edits),
        };
        let audience = if self.request.lecture { Audience::Instructor } else { Audience::Student };
        or_nothing("its picture", || self.aligned().report(&evidence, audience))
    }
}
