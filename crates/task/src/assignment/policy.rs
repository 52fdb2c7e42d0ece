//! How much help the instructor allows, and the one place that takes out of an answer what a student may not see.

use c::SourceFile;
use serde::{Deserialize, Serialize};

use super::Assignment;
use super::revealed::{self, Piece, SolutionSize};
use crate::report::{Automaton, EdgeState, Event, Example, Mistake, Repair, Report, Withheld};

/// The hint step that shows the fix.
pub const LAST_STEP: u8 = 5;

/// A fix of this many tokens gives little away, however short the student's program is.
const ALWAYS_SMALL_TOKENS: u32 = 12;

/// A fix may bring in this many words of a short reference, but never more than this share of it.
const ALWAYS_FEW_WORDS: f64 = 12.;
const MOST_OF_A_SHORT_REFERENCE: f64 = 0.5;

/// The last step that shows no new code.
pub const LAST_STEP_WITHOUT_CODE: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Policy {
    /// From 1, the failing input, to 5, the fix.
    pub furthest_step: u8,
    /// Between one step and the next.
    pub wait_seconds: u32,
    /// Whether the tutor may write a revealed fix into the student's file.
    pub may_apply: bool,
    /// The largest fix whose code is revealed, as a share both of the student's program and of the reference.
    pub largest_fix: f64,
    /// The share of the reference that a server reveals to one student, over all their saves.
    pub most_revealed: f64,
    /// Whether a fix that is not proved is offered.
    pub suggestions: bool,
}

/// A whole answer on its way to a student.
pub struct Disclosure<'a> {
    pub policy: Policy,
    pub report: &'a Report,
    /// The new code in it.
    pub pieces: Vec<Piece>,
    /// How many words of new code one student may be shown in this assignment.
    pub allowance: u32,
    pub withheld: Option<Withheld>,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            furthest_step: LAST_STEP,
            wait_seconds: 0,
            may_apply: true,
            largest_fix: 0.3,
            most_revealed: 0.5,
            suggestions: true,
        }
    }
}

impl Policy {
    /// The furthest step that a student may reach with an answer that has been through a `Disclosure`.
    pub fn last_step(&self, report: &Report) -> u8 {
        self.step_given(report.withheld.is_some() || self.changes_too_much(report))
    }

    /// Whether a student can be kept from step 2, which says where a mistake is.
    pub fn withholds_places(&self) -> bool {
        self.furthest_step < 2 || self.wait_seconds > 0
    }

    fn step_given(&self, is_withheld: bool) -> u8 {
        if is_withheld { self.furthest_step.min(LAST_STEP_WITHOUT_CODE) } else { self.furthest_step }
    }

    fn changes_too_much(&self, report: &Report) -> bool {
        let is_large = |fix: &Repair| {
            let of_working =
                report.working_tokens.map(|tokens| f64::from(fix.tokens_changed) / f64::from(tokens.max(1)));
            self.is_large(fix.tokens_changed, of_working.unwrap_or(fix.size))
        };
        report.repair.iter().chain(&report.suggestion).any(is_large)
    }

    fn is_large(&self, tokens: u32, share: f64) -> bool {
        tokens > ALWAYS_SMALL_TOKENS && share > self.largest_fix
    }
}

impl<'a> Disclosure<'a> {
    /// `report` is the whole answer for the student's `text`.
    pub fn new(policy: Policy, assignment: &Assignment, text: &str, report: &'a Report) -> Self {
        let pieces = revealed::pieces(text, report);
        // Most answers hold no code, and need not wait for the reference to be compiled.
        let solution = if pieces.is_empty() { SolutionSize::default() } else { SolutionSize::of(assignment) };
        let size = f64::from(solution.words);
        let at_once = (policy.largest_fix * size).max(ALWAYS_FEW_WORDS.min(MOST_OF_A_SHORT_REFERENCE * size));
        let words: u32 = pieces.iter().map(|piece| piece.words).sum();
        // Padding can be made to run and to matter, so no program earns more new code than the reference itself would.
        let tokens: u32 = pieces.iter().map(|piece| piece.tokens).sum();
        let is_large = f64::from(words) > at_once.max(1.)
            || policy.is_large(tokens, f64::from(tokens) / f64::from(solution.tokens.max(1)))
            || policy.changes_too_much(report);
        let allowance = at_once.max(policy.most_revealed * size) as u32;
        Self { policy, report, pieces, allowance, withheld: is_large.then_some(Withheld::TooLarge) }
    }

    pub fn last_step(&self) -> u8 {
        self.policy.step_given(self.withheld.is_some())
    }

    /// The answer for a student who has reached `step(mistake)` of each mistake.
    pub fn view(&self, step: impl Fn(&Mistake) -> u8) -> Report {
        let mut report = Report { withheld: self.withheld, ..self.report.clone() };
        let (last_step, had_fix) = (self.last_step(), report.whole_fix().is_some());
        let is_dropped = !self.policy.suggestions && report.suggestion.take().is_some();
        if is_dropped {
            report.hints.clear();
            report.bounded = None;
        }
        if had_fix && (is_dropped || last_step < LAST_STEP) {
            report.summary = without_promise(&report);
        }
        for mistake in &mut report.hints {
            strip_mistake(mistake, step(mistake).min(last_step));
        }
        let all_revealed = !report.hints.is_empty() && report.hints.iter().all(|mistake| mistake.fix.is_some());
        for fix in report.repair.iter_mut().chain(&mut report.suggestion).filter(|_| !all_revealed) {
            fix.source = None;
            fix.edits.clear();
        }
        // An answer on the way has its failing edges before it has any hints.
        let places_revealed = if report.hints.is_empty() {
            last_step >= 2 && (self.policy.wait_seconds == 0 || report.counterexample.is_none())
        } else {
            report.hints.iter().all(|mistake| mistake.location.is_some())
        };
        if !places_revealed {
            report.functions.clear();
        }
        strip_automaton(&mut report.automaton, places_revealed);
        report
    }
}

impl Assignment {
    /// Of the whole answer for the student's `text`, under this assignment's policy.
    pub fn disclosure<'a>(&self, text: &str, report: &'a Report) -> Disclosure<'a> {
        Disclosure::new(self.brief.policy, self, text, report)
    }

    /// Fills in `working_tokens` where the policy will ask for it. It compiles `text`, so it is for a worker.
    pub fn weigh_fix(&self, text: &str, headers: &[SourceFile], report: &mut Report) {
        if report.repair.iter().chain(&report.suggestion).any(|fix| fix.tokens_changed > ALWAYS_SMALL_TOKENS) {
            report.working_tokens = Some(revealed::own_working_tokens(text, &self.brief.with_headers(headers), report));
        }
    }

    /// An event of the check of `text`, with every step that the policy allows. `None` if a student may not see it.
    pub fn strip_event(&self, text: &str, event: Event) -> Option<Event> {
        match event {
            Event::Answer(report) => Some(Event::Answer(Box::new(self.disclosure(text, &report).view(|_| LAST_STEP)))),
            Event::Step(_) => None,
            // Only the first line is sure not to quote the reference.
            Event::Failed(why) => Some(Event::Failed(why.lines().next().unwrap_or("").trim_end_matches(':').into())),
            Event::Stage(_) | Event::Done => Some(event),
        }
    }
}

/// A summary's first sentence gives the verdict, and those after it speak of the fix.
fn without_promise(report: &Report) -> String {
    let verdict = report.summary.split_inclusive(". ").next().unwrap_or_default().trim_end();
    format!("{verdict}{}", if report.cut_short { " The check stopped early." } else { "" })
}

/// Step 1, the failing input, is never withheld.
fn strip_mistake(mistake: &mut Mistake, step: u8) {
    mistake.location.take_if(|_| step < 2);
    mistake.explanation.take_if(|_| step < 3);
    mistake.blanked.take_if(|_| step < 4);
    mistake.fix.take_if(|_| step < 5);
}

/// The edges that fail tell where the mistakes are, which is step 2.
fn strip_automaton(automaton: &mut Automaton, places_revealed: bool) {
    if !places_revealed && automaton.edges.iter().any(|edge| edge.state != EdgeState::Proved) {
        automaton.edges.retain(|edge| edge.state != EdgeState::Inserted);
        for (index, edge) in automaton.edges.iter_mut().enumerate() {
            edge.state = EdgeState::Open;
            edge.failing_input = None;
            // A failing edge's example is chosen to show the mistake, and so would stand out.
            if let Some(first) = automaton.runs.iter().find(|run| run.edges.contains(&index)) {
                edge.example = Some(Example { input: first.input.clone(), earlier_visits: 0 });
            }
        }
    }
    automaton.nodes.iter_mut().for_each(|node| node.reference = None);
    automaton.edges.iter_mut().for_each(|edge| edge.reference = None);
    automaton.variables.iter_mut().for_each(|pair| pair.reference = None);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::{Change, Edge, EdgeKind, EdgeLabel, Edit, Explanation, Location, Route, VariablePair, Verdict};
    use c::Span;

    fn report(tokens_changed: u32) -> Report {
        let edits = vec![Edit { span: Span::default(), line: 1, replacement: "step5".into(), proof_only: false }];
        let mut report = Report::new(Verdict::Repaired, "");
        report.hints.push(Mistake {
            id: "a".into(),
            failing_input: None,
            location: Some(Location { lines: vec![1], text: "step2".into() }),
            explanation: Some(Explanation { kind: "step3".into(), title: String::new(), text: String::new() }),
            blanked: Some(Change { text: "step4".into(), edits: Vec::new(), lines: Vec::new() }),
            fix: Some(Change { text: "step5".into(), edits: edits.clone(), lines: Vec::new() }),
            is_local: false,
        });
        report.repair = Some(Repair { source: Some("step5".into()), edits, tokens_changed, size: 0.9 });
        report.automaton.variables.push(VariablePair { student: None, reference: Some("secret".into()) });
        report
    }

    fn steps_sent(policy: Policy, report: &Report, reached: u8) -> Vec<u8> {
        let disclosure = Disclosure::new(policy, &Assignment::bundled("temperature").unwrap(), "", report);
        let sent = serde_json::to_string(&disclosure.view(|_| reached)).unwrap();
        assert!(!sent.contains("secret"));
        (2..=LAST_STEP).filter(|step| sent.contains(&format!("step{step}"))).collect()
    }

    #[test]
    fn no_field_holds_a_later_step() {
        for reached in 1..=LAST_STEP {
            assert_eq!(steps_sent(Policy::default(), &report(3), reached), Vec::from_iter(2..=reached));
        }
    }

    #[test]
    fn the_policy_caps_what_is_asked_for() {
        assert_eq!(steps_sent(Policy { furthest_step: 2, ..Policy::default() }, &report(3), 5), [2]);
        assert_eq!(steps_sent(Policy::default(), &report(40), 5), [2, 3]);
    }

    #[test]
    fn code_that_only_the_proof_needs_counts_too() {
        let mut report = report(3);
        let replacement = "return n * n * n + 2 * n + 1;".into();
        let edit = Edit { span: Span::default(), line: 1, replacement, proof_only: true };
        report.repair.iter_mut().for_each(|repair| repair.edits.push(edit.clone()));
        assert_eq!(steps_sent(Policy::default(), &report, 5), [2, 3]);
    }

    #[test]
    fn before_step_two_a_failing_edge_is_like_any_other_that_the_runs_take() {
        let edge = |state, input: &str, earlier_visits| Edge {
            from: 0,
            to: 0,
            kind: EdgeKind::Normal,
            name: String::new(),
            state,
            student: EdgeLabel::default(),
            reference: None,
            failing_input: None,
            example: Some(Example { input: input.into(), earlier_visits }),
        };
        let runs = ["a", "b"].map(|input| Route { input: input.into(), edges: vec![0, 1] }).into();
        let edges = vec![edge(EdgeState::Proved, "a", 0), edge(EdgeState::Failing, "b", 2)];
        let mut automaton = Automaton { edges, runs, ..Automaton::default() };
        strip_automaton(&mut automaton, false);
        assert_eq!(automaton.edges[0], automaton.edges[1]);
    }

    #[test]
    fn a_suggestion_can_be_switched_off() {
        let mut report = report(3);
        report.suggestion = report.repair.take();
        assert!(steps_sent(Policy { suggestions: false, ..Policy::default() }, &report, 5).is_empty());
    }
}
