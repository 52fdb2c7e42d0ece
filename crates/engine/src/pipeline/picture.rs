//! The aligned automaton of an answer, from the evidence in it.

use std::cell::OnceCell;

use c::typed::Program;
use prove::align::{self, AlignedAutomaton, Audience, EdgeResults, Evidence, Failure, Proved, Side, Suspect};
use task::assignment::Brief;
use task::report::{Automaton, Edit, FailingInput, MethodStep, Mistake, Report};

use super::mend::edited;
use super::or_nothing;

pub struct Picture<'a> {
    pub student: Side<'a>,
    pub reference: Side<'a>,
    brief: &'a Brief,
    audience: Audience,
    aligned: OnceCell<AlignedAutomaton<'a>>,
    /// The inputs on which variables are paired.
    traced: Vec<Vec<u8>>,
    samples: Vec<(String, Vec<u8>)>,
    pub edges: Option<EdgeResults>,
}

impl<'a> Picture<'a> {
    pub fn new([student, reference]: [Side<'a>; 2], brief: &'a Brief, traced: Vec<Vec<u8>>, is_lecture: bool) -> Self {
        let audience: Audience = if is_lecture { Audience::Instructor } else { Audience::Student };
        Self { student, reference, brief, audience, aligned: OnceCell::new(), traced, samples: Vec::new(), edges: None }
    }

    /// An edge that no failing run takes gets one of these as its example.
    pub fn show_with(&mut self, inputs: Vec<Vec<u8>>) {
        self.samples = inputs.into_iter().map(|input| (self.brief.show_input(&input), input)).collect();
    }

    pub fn step(&self) -> MethodStep {
        self.aligned().step()
    }

    pub fn of(&self, report: &Report) -> Automaton {
        let mut inputs: Vec<(&FailingInput, Vec<u8>)> = Vec::new();
        for shown in report.counterexample.iter().chain(report.hints.iter().flat_map(|hint| &hint.failing_input)) {
            let is_new: bool = inputs.iter().all(|known| known.0.input != shown.input);
            inputs.extend(self.brief.standard_input(&shown.input).ok().filter(|_| is_new).map(|stdin| (shown, stdin)));
        }
        let failures: Vec<Failure> =
            inputs.iter().map(|(shown, stdin)| Failure { shown, stdin, compare: self.brief.compare }).collect();
        let edits: &[Edit] = report.whole_fix().map_or(&[], |fix| &fix.edits);
        let suspects: Vec<Suspect> = report.hints.iter().map(|hint| self.suspect(hint, &failures, edits)).collect();
        let proved: Proved = match &self.edges {
            _ if report.proof.is_some() => Proved::Whole,
            results => results.as_ref().map_or(Proved::Nothing, Proved::Partly),
        };
        let evidence = Evidence { proved, failures: &failures, suspects: &suspects, edits, samples: &self.samples };
        or_nothing("its picture", || self.aligned().report(&evidence, self.audience))
    }

    /// A mistake's own edits may not compile without the others of the whole fix.
    fn suspect<'h>(&self, hint: &'h Mistake, failures: &[Failure], whole: &[Edit]) -> Suspect<'h> {
        let made = |edits: &[Edit]| -> Option<(Vec<Edit>, Program)> {
            let mut edits: Vec<Edit> = Some(edits.to_vec()).filter(|edits| !edits.is_empty())?;
            edits.sort_by_key(|edit| edit.span);
            let text: String = edited(self.student.text, &edits)?;
            Some((edits, c::check(&c::parse(&text, self.brief.surroundings()).ok()?).ok()?))
        };
        let is_its_own = |failure: &Failure| hint.failing_input.iter().any(|own| own.input == failure.shown.input);
        Suspect {
            failure: failures.iter().position(is_its_own).unwrap_or(0),
            lines: hint.location.as_ref().map_or(&[], |place| &place.lines),
            fix: hint.fix.as_ref().and_then(|fix| made(&fix.edits).or_else(|| made(whole))),
        }
    }

    fn aligned(&self) -> &AlignedAutomaton<'a> {
        self.aligned.get_or_init(|| align::align(self.student, self.reference, &self.traced))
    }
}
