//! The paper's repair, edge by edge. This makes the sketch; `prove::edges` fills it.
//!
//! An edge is the code from one loop's head to the next. Each of the student's guards and actions there becomes a hole,
//! which may stay as it is, go, or take one of the reference's from the same edge. *Extend* adds empty places for the
//! reference's further actions.

mod holes;
#[cfg(test)]
mod tests;

use c::tree::Tree;
use c::typed::{Program, VarId};
use c::{Alternative, Alternatives, Lines};
use prove::edges::{Choice, Round, Sketch};
use task::inputs::Case;
use task::report::{MethodStep, StepKind};

use crate::edit::Edit;
use crate::evaluator::Candidate;
use crate::finish::Finisher;
use crate::ingredients::{Ingredients, Translator};
use crate::patch::Patch;
use crate::tuning::TUNING;

const MOST_UNMODELLED: usize = 5;

/// A version of `text` whose edges agree with the reference's, from every state that the probes come to. `observe` is
/// told each step.
pub fn repair(
    finisher: &mut Finisher,
    ingredients: &Ingredients,
    text: &str,
    observe: &mut dyn FnMut(MethodStep),
) -> Option<String> {
    let student: Tree = modelled(finisher, text)?;
    let text: &str = &student.text;
    let loops = |tree: &Tree| tree.statements.iter().filter(|it| it.is_loop()).count();
    (loops(&student) == loops(&ingredients.tree)).then_some(())?;
    let alignment = ingredients.alignment(&student);
    let (declarations, names): (Edit, Vec<String>) =
        Translator { ingredients, student: &student, alignment: &alignment }.all_partners();
    let extended: String = declarations.render(&student).padded(text).apply(text);
    let mut candidate: Candidate = finisher.evaluator.open(&extended, finisher.task.surroundings)?;
    let (tree, alignment) = (candidate.tree.clone(), ingredients.alignment(&candidate.tree));
    let translator = Translator { ingredients, student: &tree, alignment: &alignment };

    let (program, choices) = sketch(finisher, &mut candidate, holes::fillings(translator, &names))?;
    let weighed = |(alternative, patch): &(Alternative, Patch)| Choice {
        alternative: *alternative,
        weight: patch.cost(&extended) as u32,
    };
    let sketch = Sketch {
        program: &program,
        choices: choices.iter().map(weighed).collect(),
        partners: partners(translator, &names, &program),
    };
    let patch_of = |chosen: &[usize]| without_inner(chosen.iter().map(|&at| &choices[at].1).collect());
    let mut probes: Vec<&Case> =
        finisher.evaluator.probes().iter().filter(|it| it.cost() < TUNING.heavy_steps).collect();
    // The newest have caught what the others let through.
    probes.reverse();
    let inputs: Vec<&[u8]> = probes.into_iter().map(|case| &case.input[..]).collect();
    let mut tell = |round: Round| observe(step(&extended, &round, &patch_of(round.chosen)));
    let (chosen, work) = finisher.prover.repair_edges(&sketch, &inputs, TUNING.solver_units, &mut tell);
    finisher.evaluator.spent += work;
    let patch: Patch = Some(patch_of(&chosen?)).filter(Patch::is_sound)?;
    Some(candidate.patched_text(&patch))
}

/// The program without the statements that no formula describes, such as a `printf` whose format does not fit its
/// values. Extend can put the reference's in their place.
fn modelled(finisher: &mut Finisher, text: &str) -> Option<Tree> {
    let mut tree: Tree = finisher.parse(text)?;
    for _ in 0..MOST_UNMODELLED {
        let Some(span) = finisher.prover.unmodelled(&tree.program) else { return Some(tree) };
        let statement: usize = tree.statements.iter().rposition(|it| it.is_simple() && it.span.contains(span))?;
        tree = finisher.parse(&Edit::Remove(statement).render(&tree).apply(&tree.text))?;
    }
    None
}

/// The program with these patches as its alternatives, but for those at a place that no formula then describes.
fn sketch(
    finisher: &Finisher,
    candidate: &mut Candidate,
    mut patches: Vec<Patch>,
) -> Option<(Program, Vec<(Alternative, Patch)>)> {
    patches.truncate(TUNING.most_fillings);
    for _ in 0..MOST_UNMODELLED {
        let (mut alternatives, mut choices) = (Alternatives::new(&candidate.tree.unit), Vec::new());
        for patch in &patches {
            let added: Option<Alternative> = candidate.patched_unit(patch).and_then(|unit| alternatives.add(&unit));
            choices.extend(added.map(|it| (it, patch.clone())));
        }
        let program: Program = c::check(&alternatives.unit()).ok()?;
        let Some(span) = finisher.prover.unmodelled(&program) else { return Some((program, choices)) };
        patches.retain(|patch| patch.changes().iter().all(|it| it.span.end < span.start || span.end < it.span.start));
    }
    None
}

/// Each variable of the sketch that stands for one of the reference's, with that one.
fn partners(translator: Translator, names: &[String], sketch: &Program) -> Vec<[VarId; 2]> {
    let (tree, reference): (&Tree, &Tree) = (translator.student, &translator.ingredients.tree);
    let mut found: Vec<[VarId; 2]> = Vec::new();
    for (theirs, name) in reference.variables.iter().zip(names) {
        let is_beside = |function: Option<usize>| {
            function
                .zip(theirs.function)
                .is_none_or(|(ours, theirs)| translator.their_function(ours).is_none_or(|it| it == theirs))
        };
        for ours in tree.variables.iter().filter(|it| *it.name == **name && is_beside(it.function)) {
            let declared = tree.program.variable(ours.id).span;
            let own =
                (0..).map(VarId).zip(&sketch.variables).find(|it| it.1.span == declared && it.1.name == ours.name);
            found.extend(own.map(|own| [own.0, theirs.id]));
        }
    }
    found
}

/// A choice inside code that another one replaces has no effect.
fn without_inner(chosen: Vec<&Patch>) -> Patch {
    let covers = |outer: &Patch, inner: &Patch| {
        let is_within = |it: &crate::patch::Splice| {
            outer
                .changes()
                .iter()
                .any(|out| out.span.contains(it.span) && out.span.start < it.span.end && it.span.start < out.span.end)
        };
        outer != inner && inner.changes().iter().all(is_within)
    };
    chosen.iter().filter(|inner| !chosen.iter().any(|outer| covers(outer, inner))).map(|&it| it.clone()).collect()
}

fn step(text: &str, round: &Round, patch: &Patch) -> MethodStep {
    let lines = Lines::new(text);
    let edge: String =
        round.from.map_or("the start".into(), |head| format!("the loop on line {}", lines.line(head.start)));
    let (kind, title, mut detail): (StepKind, &str, String) = match &round.counterexample {
        Some(state) => (
            StepKind::Counterexample,
            "An edge fails",
            format!("From {edge}, the relation after the edge does not follow from the one before it.\n{state}"),
        ),
        None => (
            StepKind::Candidate,
            "MaxSMT fills the holes",
            format!("The fewest changes that suit every counterexample from {edge}:"),
        ),
    };
    let changes =
        patch.changes().iter().filter(|it| round.counterexample.is_none() && !matches!(it.text.trim(), "{" | "}"));
    let mut student_lines: Vec<u32> = Vec::new();
    for change in changes {
        let line: u32 = lines.line(change.span.start);
        student_lines.push(line);
        detail += &match (text[change.span.range()].trim(), change.text.trim()) {
            ("", new) => format!("\nline {line}: add `{new}`"),
            (old, "") => format!("\nline {line}: remove `{old}`"),
            (old, new) => format!("\nline {line}: `{old}` becomes `{new}`"),
        };
    }
    MethodStep { kind, title: title.into(), detail, student_lines, reference_lines: Vec::new(), automaton: None }
}
