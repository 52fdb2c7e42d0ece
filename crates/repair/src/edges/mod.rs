//! The paper's repair, edge by edge. This makes the sketch; `prove::edges` fills it.
//!
//! An edge is the code from one loop's head to the next. Each of the student's guards and actions there becomes a hole,
//! which may stay as it is or take a small change. If no such filling does, it may also go or take one of the reference's
//! from the same edge, and *Extend* adds empty places for the reference's further actions.

mod holes;
#[cfg(test)]
mod tests;

use c::syntax::Unit;
use c::tree::{Tree, Variable};
use c::typed::{Program, VarId};
use c::{Alternative, Alternatives, Lines};
use prove::edges::{Choice, Round, Sketch};
use task::report::Formula;

use crate::edit::Edit;
use crate::evaluator::Candidate;
use crate::finish::Finisher;
use crate::ingredients::{Ingredients, Translator};
use crate::mutations::Tier;
use crate::patch::Patch;
use crate::tuning::TUNING;

const MOST_UNMODELLED: usize = 5;

/// What the holes may take.
#[derive(Clone, Copy, PartialEq)]
pub enum Fillings {
    /// The student's own code with a change from this tier or an earlier one.
    Changes(Tier),
    Borrowed,
}

/// Each is only tried if those before it give no fix.
pub const FILLINGS: [Fillings; 3] =
    [Fillings::Changes(Tier::Surface), Fillings::Changes(Tier::Small), Fillings::Borrowed];

/// Is told each round, and whether that is a filling of the holes, for a lecture.
pub type Observer<'a, 'o> = Option<&'a mut (dyn FnMut(Formula, bool) + 'o)>;

/// A version of `text` whose edges agree with the reference's, from every state that the probes come to.
pub fn repair(
    finisher: &mut Finisher,
    ingredients: &Ingredients,
    text: &str,
    fillings: Fillings,
    mut observer: Observer,
) -> Option<String> {
    let loops = |tree: &Tree| tree.statements.iter().filter(|it| it.is_loop()).count();
    let student: Tree = finisher.parse(text).filter(|tree| loops(tree) == loops(&ingredients.tree))?;
    let student: Tree = modelled(finisher, student)?;
    let alignment = ingredients.alignment(&student);
    let (declarations, names): (Edit, Vec<String>) =
        Translator { ingredients, student: &student, alignment: &alignment }.all_partners();
    let declarations: Edit = if fillings == Fillings::Borrowed { declarations } else { Edit::default() };
    let extended: String = declarations.render(&student).padded(&student.text).apply(&student.text);
    let mut candidate: Candidate = finisher.evaluator.open(&extended, finisher.task.surroundings)?;
    let tree: Tree = candidate.tree.clone();
    let alignment = if extended == student.text { alignment } else { ingredients.alignment(&tree) };
    let translator = Translator { ingredients, student: &tree, alignment: &alignment };

    let patches: Vec<Patch> = match fillings {
        Fillings::Changes(tier) => holes::changes(&tree, ingredients, tier),
        Fillings::Borrowed => holes::borrowed(translator, &names),
    };
    let (program, choices) = sketch(finisher, &mut candidate, patches)?;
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
    // The newest have caught what the others let through.
    let probes = finisher.evaluator.probes().iter().rev().filter(|it| it.cost() < TUNING.heavy_steps);
    let inputs: Vec<&[u8]> = probes.map(|case| &case.input[..]).collect();
    let mut tell = |round: Round| {
        if let Some(observe) = &mut observer {
            observe(formula(&extended, &round, &patch_of(round.chosen)), round.counterexample.is_none());
        }
    };
    let (chosen, work) = finisher.prover.repair_edges(&sketch, &inputs, TUNING.solver_units, &mut tell);
    finisher.evaluator.spent += work + (choices.len() * tree.tokens.len()) as u64;
    let patch: Patch = Some(patch_of(&chosen?)).filter(Patch::is_sound)?;
    let code: Vec<&str> = patch.changes().iter().map(|change| change.text.as_str()).collect();
    Some(candidate.patched_text(&Edit::include_for(&tree, &code.join(" ")).render(&tree).and(patch)))
}

/// The program without the statements that no formula describes, such as a `printf` whose format does not fit its
/// values. Extend can put the reference's in their place.
fn modelled(finisher: &mut Finisher, mut tree: Tree) -> Option<Tree> {
    for _ in 0..MOST_UNMODELLED {
        let Some(span) = finisher.prover.unmodelled(&tree.program) else { return Some(tree) };
        let statement: usize = tree.statements.iter().rposition(|it| it.is_simple() && it.span.contains(span))?;
        tree = finisher.parse(&Edit::Remove(statement).render(&tree).apply(&tree.text))?;
    }
    None
}

/// The program with the first of these patches as its alternatives, but for those that no formula describes.
fn sketch(
    finisher: &Finisher,
    candidate: &mut Candidate,
    patches: Vec<Patch>,
) -> Option<(Program, Vec<(Alternative, Patch)>)> {
    let unit: Unit = candidate.tree.unit.clone();
    let parsed = patches.into_iter().filter_map(|patch| Some((candidate.patched_unit(&patch)?, patch)));
    let is_modelled = |unit: &Unit| c::check(unit).is_ok_and(|program| finisher.prover.unmodelled(&program).is_none());
    let mut alternatives = Alternatives::new(&unit);
    let choices =
        parsed.filter(|it| is_modelled(&it.0)).filter_map(|(unit, patch)| Some((alternatives.add(&unit)?, patch)));
    let choices: Vec<(Alternative, Patch)> = choices.take(TUNING.most_fillings).collect();
    Some((c::check(&alternatives.unit()).ok()?, choices))
}

/// Each variable of the sketch that stands for one of the reference's, with that one.
fn partners(translator: Translator, names: &[String], sketch: &Program) -> Vec<[VarId; 2]> {
    let (tree, reference): (&Tree, &Tree) = (translator.student, &translator.ingredients.tree);
    let mut found: Vec<[VarId; 2]> = Vec::new();
    for (theirs, name) in reference.variables.iter().zip(names) {
        // Of namesakes, only those in the aligned function count, if there are such.
        let namesakes = || tree.variables.iter().filter(|it| *it.name == **name);
        let is_beside = |it: &&Variable| it.function.and_then(|own| translator.their_function(own)) == theirs.function;
        let has_beside: bool = namesakes().any(|it| is_beside(&it));
        for ours in namesakes().filter(|it| !has_beside || is_beside(it)) {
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

fn formula(text: &str, round: &Round, patch: &Patch) -> Formula {
    let lines = Lines::new(text);
    let edge: String =
        round.from.map_or("the start".into(), |head| format!("the loop on line {}", lines.line(head.start)));
    let (title, mut detail): (&str, String) = match &round.counterexample {
        Some(state) => (
            "An edge fails",
            format!("From {edge}, the relation after the edge does not follow from the one before it.\n{state}"),
        ),
        None => ("MaxSMT fills the holes", format!("The fewest changes that suit every counterexample from {edge}:")),
    };
    let changes =
        patch.changes().iter().filter(|it| round.counterexample.is_none() && !matches!(it.text.trim(), "{" | "}"));
    for change in changes {
        let line: u32 = lines.line(change.span.start);
        detail += &match (text[change.span.range()].trim(), change.text.trim()) {
            ("", new) => format!("\nline {line}: add `{new}`"),
            (old, "") => format!("\nline {line}: remove `{old}`"),
            (old, new) => format!("\nline {line}: `{old}` becomes `{new}`"),
        };
    }
    Formula { title: title.into(), detail }
}
