//! Gathers the features of a fix for the ranker.

use c::Span;
use c::tree::Tree;
use c::typed::Program;
use exec::{Fault, FaultKind, Note};
use task::class::Sketch;
use task::report::Edit;

use super::{Finisher, laid_out};
use crate::Task;
use crate::evaluator::{Evaluator, Fitness, Idleness};
use crate::patch::{Patch, Splice, spellings};
use crate::rank::place::Context;
use crate::rank::{Feature, Features, MODEL, rework, signs};
use crate::suspects::Suspects;
use crate::tuning::TUNING;

/// So many probes that the student passes, and so many that they fail, are watched for the values of variables.
const WATCHED_PROBES: usize = 5;

/// What is known of the student's own program.
pub struct Baseline<'a> {
    context: Context<'a>,
    sketch: Sketch,
    fitness: Fitness,
    /// With how many probes there were when it was found.
    idleness: (usize, Idleness),
    watched: Vec<usize>,
    notes: Vec<Vec<Note>>,
    suspects: Suspects,
    /// The textbook fixes, if they cost more than `Feature::Textbook`.
    textbook: Option<Patch>,
}

impl<'a> Baseline<'a> {
    pub fn new(task: Task<'a>, student: &'a Tree, solutions: &[&Tree], evaluator: &mut Evaluator) -> Self {
        let mut fitness = Fitness::default();
        evaluator.examine(&student.program, &mut fitness);
        let light = (0..evaluator.probes().len()).filter(|&at| evaluator.probes()[at].cost() < TUNING.heavy_steps);
        let (right, wrong): (Vec<usize>, Vec<usize>) = light.partition(|&at| fitness.has_passed(at));
        let spread =
            |all: Vec<usize>| all.iter().copied().step_by(all.len() / WATCHED_PROBES + 1).collect::<Vec<usize>>();
        let watched: Vec<usize> = [spread(right), spread(wrong)].concat();
        Self {
            context: Context::new(student, solutions, task.starter),
            sketch: Sketch::of(task.student),
            notes: evaluator.notes(&student.program, &watched),
            idleness: Default::default(),
            suspects: Suspects::new(student, evaluator.parting(student, &fitness)),
            textbook: textbook(task, student).filter(|it| it.cost(task.student) as f32 > Feature::Textbook.prior()),
            fitness,
            watched,
        }
    }
}

fn textbook(task: Task, student: &Tree) -> Option<Patch> {
    let mended: &str = &task.mended.filter(|mended| mended.is_textbook)?.text;
    let edits: Vec<Edit> =
        laid_out(student, &Patch::replace(Span::new(0, task.student.len()), mended), task.surroundings)?;
    Some(
        edits
            .iter()
            .filter(|it| !it.only_indents(task.student))
            .map(|it| Patch::replace(it.span, &it.replacement))
            .collect(),
    )
}

impl Finisher<'_, '_> {
    /// `patch` makes `repaired` of the student's text, and `edits` are its changes.
    pub(super) fn features(&mut self, patch: &Patch, repaired: &Tree, edits: &[Edit]) -> Features {
        let (whole, rest): (&Patch, Option<Patch>) = (patch, self.beyond_the_textbook(patch));
        let patch: &Patch = rest.as_ref().unwrap_or(whole);
        let mut features: Features = patch.features(self.task.student);
        features.flag(Feature::Textbook, rest.is_some());
        self.baseline.context.add_features(&mut features, patch, repaired);
        self.add_usage(&mut features, repaired);
        if !self.is_textbook(repaired) {
            features.flag(Feature::NotTextbook, self.task.mended.is_some_and(|mended| mended.is_textbook));
            features.flag(Feature::Evasion, (self.task.is_evasive)(repaired, edits));
            self.add_tricks(&mut features, patch, repaired);
        } else if MODEL.weight(&features) > Feature::Textbook.prior() {
            features = Features(vec![(Feature::Textbook, 1.0)]);
        }
        if let Some(program) = self.original.patched(whole) {
            self.add_behaviour(&mut features, &program, whole);
        }
        features
    }

    /// The other changes of a patch that makes all the textbook fixes, where those take much code.
    pub(super) fn beyond_the_textbook(&self, patch: &Patch) -> Option<Patch> {
        let textbook: &[Splice] = self.baseline.textbook.as_ref()?.changes();
        let is_textbook = |own: &&Splice| {
            textbook.iter().any(|it| it.span == own.span && spellings(&it.text) == spellings(&own.text))
        };
        let (made, others): (Vec<&Splice>, Vec<&Splice>) = patch.changes().iter().partition(is_textbook);
        (made.len() == textbook.len() && !others.is_empty())
            .then(|| others.into_iter().map(|it| Patch::replace(it.span, &it.text)).collect())
    }

    fn add_usage(&self, features: &mut Features, repaired: &Tree) {
        if !self.task.nearby.has_class() {
            return;
        }
        let (before, after): (&Sketch, Sketch) = (&self.baseline.sketch, Sketch::of(&repaired.text));
        let usage = |phrases: Sketch| self.task.nearby.usage(&phrases);
        if let Some((gained, lost)) = usage(after.without(before)).zip(usage(before.without(&after))) {
            features.add(Feature::Unusual, 1.0 - gained);
            features.add(Feature::WasUsual, lost);
        }
    }

    fn add_tricks(&mut self, features: &mut Features, patch: &Patch, repaired: &Tree) {
        let (student, Baseline { fitness, idleness, .. }) = (self.metric.student, &mut self.baseline);
        if idleness.0 != self.evaluator.probes().len() {
            *idleness = (self.evaluator.probes().len(), self.evaluator.idleness(student));
        }
        let idle: Idleness = self.evaluator.idleness(repaired);
        let is_bad_free = |fault: &Fault| matches!(fault.kind, FaultKind::BadFree | FaultKind::FreedPromptedString);
        signs::add_features(
            features,
            (student, &idleness.1),
            (repaired, &idle),
            fitness.faults.iter().any(is_bad_free),
        );
        rework::add_features(features, student, patch, repaired);
        let parts: Vec<Patch> = rework::parts(student, patch);
        if (2..=TUNING.most_hunks_for_pairs).contains(&parts.len()) {
            let harmful = parts.iter().filter(|part| self.evaluator.does_harm(&mut self.original, fitness, part));
            features.count(Feature::Entangled, harmful.count());
        }
    }

    fn add_behaviour(&mut self, features: &mut Features, repaired: &Program, patch: &Patch) {
        let Baseline { fitness, watched, notes: before, suspects, .. } = &self.baseline;
        let suspicion: f32 = patch.changes().iter().map(|change| fitness.suspicion(change.span)).fold(0.0, f32::max);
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
        features.flag(Feature::AfterParting, suspects.is_after_parting(patch));
    }
}
