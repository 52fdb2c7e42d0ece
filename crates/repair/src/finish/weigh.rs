//! Gathers the features of a fix for the ranker.

use c::Span;
use c::tree::Tree;
use c::typed::Program;
use exec::{FaultKind, Note};
use task::report::Edit;

use super::Finisher;
use crate::Task;
use crate::evaluator::{Evaluator, Fitness, Idleness};
use crate::patch::Patch;
use crate::rank::place::Context;
use crate::rank::{Feature, Features, MODEL, signs};
use crate::tuning::TUNING;

/// So many probes that the student passes, and so many that they fail, are watched for the values of variables.
const WATCHED_PROBES: usize = 5;

/// What is known of the student's own program.
pub struct Baseline<'a> {
    context: Context<'a>,
    fitness: Fitness,
    /// With how many probes there were when it was found.
    idleness: (usize, Idleness),
    watched: Vec<usize>,
    notes: Vec<Vec<Note>>,
    /// The first statement that gives a variable another value than its partner's.
    parting: Option<Span>,
}

impl<'a> Baseline<'a> {
    pub fn new(task: Task<'a>, student: &'a Tree, reference: &Tree, evaluator: &mut Evaluator) -> Self {
        let mut fitness = Fitness::default();
        evaluator.examine(&student.program, &mut fitness);
        let light = (0..evaluator.probes().len()).filter(|&at| evaluator.probes()[at].cost() < TUNING.heavy_steps);
        let (right, wrong): (Vec<usize>, Vec<usize>) = light.partition(|&at| fitness.has_passed(at));
        let parting = wrong.iter().take(3).find_map(|&at| evaluator.states.parting(student, &evaluator.probes()[at]));
        let spread =
            |all: Vec<usize>| all.iter().copied().step_by(all.len() / WATCHED_PROBES + 1).collect::<Vec<usize>>();
        let watched: Vec<usize> = [spread(right), spread(wrong)].concat();
        Self {
            context: Context::new(student, reference, task.starter),
            notes: evaluator.notes(&student.program, &watched),
            idleness: Default::default(),
            parting: parting.map(|parting| parting.span),
            fitness,
            watched,
        }
    }
}

impl Finisher<'_, '_> {
    /// `patch` makes `repaired` of the student's text, and `edits` are its changes.
    pub(super) fn features(&mut self, patch: &Patch, repaired: &Tree, edits: &[Edit]) -> Features {
        let student: &Tree = self.metric.student;
        let mut features: Features = patch.features(self.task.student);
        self.baseline.context.add_features(&mut features, patch, repaired);
        if self.is_textbook(repaired) && MODEL.weight(&features) > Feature::Textbook.prior() {
            features = Features(vec![(Feature::Textbook, 1.0)]);
        }
        let has_textbook: bool = self.task.mended.is_some_and(|mended| mended.is_textbook);
        features.flag(Feature::NotTextbook, has_textbook && !self.is_textbook(repaired));
        if self.baseline.idleness.0 != self.evaluator.probes().len() {
            self.baseline.idleness = (self.evaluator.probes().len(), self.evaluator.idleness(student));
        }
        let idle: Idleness = self.evaluator.idleness(repaired);
        let frees_too_much: bool = self
            .baseline
            .fitness
            .faults
            .iter()
            .any(|fault| matches!(fault.kind, FaultKind::BadFree | FaultKind::FreedPromptedString));
        if !self.is_textbook(repaired) {
            signs::add_features(&mut features, (student, &self.baseline.idleness.1), (repaired, &idle), frees_too_much);
            features.flag(Feature::Evasion, (self.task.is_evasive)(repaired, edits));
        }
        if let Some(program) = self.original.patched(patch) {
            self.add_behaviour(&mut features, &program, edits);
        }
        features
    }

    fn add_behaviour(&mut self, features: &mut Features, repaired: &Program, edits: &[Edit]) {
        let Baseline { fitness, watched, notes: before, parting, .. } = &self.baseline;
        let suspicion: f32 = edits.iter().map(|edit| fitness.suspicion(edit.span)).fold(0.0, f32::max);
        features.add(Feature::Unsuspected, 1.0 - suspicion);
        let after: Vec<Vec<Note>> = self.evaluator.notes(repaired, watched);
        let (states, runs) = (&self.evaluator.states, || watched.iter().copied().zip(before.iter().zip(&after)));
        let binding = states.bind(repaired);
        let distance: f32 = runs().map(|(probe, (_, after))| states.distance(probe, &binding, after)).sum();
        features.add(Feature::OutOfStep, distance / watched.len().max(1) as f32);
        let values = |notes: &[Note]| notes.iter().map(|note| note.value.to_bits()).collect::<Vec<u64>>();
        let right = || runs().filter(|(probe, _)| fitness.has_passed(*probe));
        let disturbed: usize = right().filter(|(_, (before, after))| values(before) != values(after)).count();
        features.add(Feature::Disturbance, disturbed as f32 / right().count().max(1) as f32);
        let student: &Tree = self.metric.student;
        let is_after = |parting: Span| {
            let loops = student.statements.iter().filter(|it| it.is_loop() && it.span.contains(parting));
            let end: u32 = loops.map(|it| it.span.end).max().unwrap_or(parting.end);
            let function: Option<&str> = student.function_at(parting);
            edits.iter().all(|edit| edit.span.start >= end && student.function_at(edit.span) == function)
        };
        features.flag(Feature::AfterParting, parting.is_some_and(is_after));
    }
}
