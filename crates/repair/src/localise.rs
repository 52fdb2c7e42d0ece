//! Where the student's variables first part from the reference's that they are paired with.

use c::Span;
use c::typed::Name;
use exec::{Held, Machine, Options, Recorder, Recording, Value};
use task::inputs::{Case, Suite};

use super::Task;
use super::ingredients::Ingredients;
use c::tree::Tree;

const RECORDER: Recorder = Recorder { most_snapshots: 2000, most_elements: 0, ..Recorder::UNLIMITED };
/// Variables are paired on one sample in so many.
const PAIRING_STRIDE: usize = 12;
/// Variables less alike than this are not taken to mean the same.
const LEAST_LIKENESS: f64 = 0.4;
/// Two variables must have taken this many values in step before a difference between them tells anything.
const LEAST_SHARED: usize = 2;

/// A statement of the student's, and the value that it gives a variable.
pub struct Parting {
    pub span: Span,
    pub name: Name,
    pub value: Value,
}

struct Assignment {
    moment: usize,
    span: Span,
    value: Value,
}

/// For each variable that holds a number, its values in turn.
fn histories(tree: &Tree, input: &[u8]) -> Vec<Vec<Assignment>> {
    let mut histories: Vec<Vec<Assignment>> = tree.variables.iter().map(|_| Vec::new()).collect();
    let mut last_at_depth: Vec<Span> = Vec::new();
    let options = Options { most_steps: 1_000_000, ..Options::default() };
    let recording: Recording =
        RECORDER.record(&mut Machine::new(), &tree.program, &exec::compile(&tree.program), input, &options);
    for (moment, snapshot) in recording.snapshots.into_iter().enumerate() {
        last_at_depth.resize(snapshot.depth + 1, snapshot.span);
        let span: Span = std::mem::replace(&mut last_at_depth[snapshot.depth], snapshot.span);
        for Held { id, value, .. } in snapshot.variables {
            let place = tree.variables.iter().position(|it| it.id == id && it.sort.is_number() && !it.is_parameter);
            let Some(place) = place else { continue };
            if !value.is_unset() && histories[place].last().is_none_or(|last| last.value != value) {
                histories[place].push(Assignment { moment, span, value });
            }
        }
    }
    histories
}

pub fn first_parting(task: Task, failing: &Case, suite: &mut Suite) -> Option<Parting> {
    let others: Vec<Vec<u8>> = suite.samples().into_iter().step_by(PAIRING_STRIDE).collect();
    let student: Tree = Tree::parse(task.student, task.surroundings)?;
    let ingredients = Ingredients::new(Tree::parse(task.reference, task.reference_surroundings)?, others);
    let relation = ingredients.relation(&student);
    let likeness = |theirs: usize, ours: usize| {
        relation.likeness(ingredients.tree.variables[theirs].id, student.variables[ours].id)
    };
    let [own, right] = [&student, &ingredients.tree].map(|tree| histories(tree, &failing.input));
    let parting = |(ours, history): (usize, &'_ Vec<Assignment>)| {
        let shared = |theirs: usize| history.iter().zip(&right[theirs]).take_while(|(a, b)| a.value == b.value).count();
        let partners = (0..right.len()).filter(|&theirs| likeness(theirs, ours) >= LEAST_LIKENESS);
        let (at, theirs) = partners.map(|theirs| (shared(theirs), theirs)).max()?;
        let is_telling: bool = at >= LEAST_SHARED && at < right[theirs].len().min(history.len());
        is_telling.then(|| (history[at].moment, ours, at))
    };
    let (_, variable, at) = own.iter().enumerate().filter_map(parting).min()?;
    let Assignment { span, value, .. } = &own[variable][at];
    let name: Name = student.variables[variable].name.clone();
    student.words(*span).any(|word| *word == *name).then(|| Parting { span: *span, name, value: value.clone() })
}
