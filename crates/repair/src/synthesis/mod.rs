//! The paper's repair by CEGIS with MaxSMT: the cheapest filling of a sketch that is right on the counterexamples so
//! far, until none is left. It finds what running one edit at a time does not: a constant that neither program has,
//! and edits that help only together.
//!
//! More counterexamples never make a filling cheaper, so MaxSMT is a bound on the cost that only rises.

mod sketch;
#[cfg(test)]
mod tests;

use c::typed::{Program, VarId};
use c::{Lines, Span};
use exec::Code;
use prove::Agreement;
use smt::{Answer, EFFORT_PER_UNIT, Precision, Solver, Sort, Term};
use task::inputs::Tier;
use task::report::{MethodStep, StepKind};

use super::evaluator::{Candidate, Fitness};
use super::finish::Finisher;
use super::ingredients::Ingredients;
use super::mutations::EditSpace;
use super::patch::Patch;
use super::tuning::TUNING;
use sketch::{Alternative, Sketch};

/// The choices that are taken, each with the number that it would put in.
type Filling = Vec<(usize, i128)>;

struct MaxSmt {
    solver: Solver,
    /// For each choice, its selector and its weight, and its number.
    selectors: Vec<(Term, u32)>,
    numbers: Vec<Term>,
    bound: u32,
    /// The `spent` at which to give up.
    limit: u64,
}

/// Writing out a run costs as the solver's work does.
fn spent(solver: &Solver) -> u64 {
    solver.spent() + Term::effort() / EFFORT_PER_UNIT
}

impl MaxSmt {
    fn new(sketch: &Sketch) -> Self {
        let (mut solver, mut selectors, mut numbers) = (Solver::new(), Vec::new(), Vec::new());
        for (index, choice) in sketch.choices.iter().enumerate() {
            let weight: usize = choice.cost.min(TUNING.heaviest_choice);
            selectors.push((Term::fixed(&sketch::selector(index), Sort::Bool), weight as u32));
            numbers.push(match choice.change {
                Alternative::Number(_) => Term::fixed(&sketch::number(index), Sort::Int),
                Alternative::Known(_) => Term::int(0),
            });
            solver.assert(numbers[index].within(-TUNING.largest_number, TUNING.largest_number));
        }
        Self { limit: spent(&solver) + TUNING.synthesis_units, solver, selectors, numbers, bound: 1 }
    }

    /// The sketch's globals, and what they stand for.
    fn holes(&self, sketch: &Program) -> Vec<(VarId, Term)> {
        let terms =
            self.selectors.iter().zip(&self.numbers).flat_map(|(selector, &number)| [selector.0.to_int(), number]);
        let globals = sketch.statics.iter().map(|it| it.variable).filter(|&it| sketch.is_own(sketch.variable(it).span));
        globals.zip(terms).collect()
    }

    fn cheapest(&mut self) -> Option<Filling> {
        while self.bound <= TUNING.heaviest_filling && spent(&self.solver) < self.limit {
            self.solver.push();
            self.solver.assert_at_most(&self.selectors, self.bound);
            let answer: Answer = self.solver.check(Precision::Linear);
            self.solver.pop();
            match answer {
                Answer::Sat(model) => {
                    let taken = (0..self.selectors.len()).filter(|&choice| model.holds(self.selectors[choice].0));
                    return taken.map(|choice| Some((choice, model.int(self.numbers[choice])?))).collect();
                }
                Answer::Unsat => self.bound += 1,
                Answer::RanOut => break,
            }
        }
        None
    }

    fn rule_out(&mut self, filling: &Filling) {
        let is_as_chosen = |(choice, &(selector, _)): (usize, &(Term, u32))| {
            let value = filling.iter().find(|it| it.0 == choice).map(|it| Term::int(it.1));
            value.map_or(!selector, |value| selector & self.numbers[choice].equals(value))
        };
        self.solver.assert(!Term::all(self.selectors.iter().enumerate().map(is_as_chosen)));
    }
}

/// A version of `text` that passes every input tried. `observe` is told each step.
pub fn synthesise(
    finisher: &mut Finisher,
    ingredients: &Ingredients,
    text: &str,
    observe: &mut dyn FnMut(MethodStep),
) -> Option<String> {
    let (mut candidate, mut fitness): (Candidate, Fitness) =
        (finisher.evaluator.open(text, finisher.task.surroundings)?, Fitness::default());
    let tree = candidate.tree.clone();
    tree.program.interpreted_only.is_none().then_some(())?;
    finisher.evaluator.examine(&tree.program, &mut fitness);
    let compiles = &mut |patch: &Patch| finisher.evaluator.build(&mut candidate, patch).is_some();
    let sketch = Sketch::new(&EditSpace::new(&tree, ingredients, &[]), &fitness, compiles);
    let program: Program = c::check(&c::parse(&sketch.text, finisher.task.surroundings).ok()?).ok()?;
    let mut search = MaxSmt::new(&sketch);
    let agreement: Agreement = finisher.prover.agreement(&program, &search.holes(&program))?;
    let (mut filled_in, mut known): (Option<Code>, Vec<Vec<u8>>) = (Some(exec::compile(&tree.program)), Vec::new());
    for round in 0..TUNING.most_rounds {
        let mut failing = filled_in.iter().flat_map(|code| finisher.evaluator.failing_inputs(code));
        let new: Option<Vec<u8>> = failing.find(|input| !known.contains(input));
        match new.as_ref().and_then(|input| Some((input, agreement.on(input)?))) {
            Some((input, formula)) => {
                observe(counterexample(input, formula));
                search.solver.assert(formula);
            }
            None if round == 0 => return None,
            None => {}
        }
        known.extend(new);
        let filling: Filling = search.cheapest()?;
        search.rule_out(&filling);
        let patch: Patch = sketch.patch(&filling);
        observe(filled(text, &sketch, &patch));
        filled_in = patch.is_sound().then(|| finisher.evaluator.build(&mut candidate, &patch)).flatten();
        if filled_in
            .as_ref()
            .is_some_and(|code| finisher.evaluator.passes(code) && finisher.survives(code, Tier::Tailored))
        {
            return Some(candidate.patched_text(&patch));
        }
    }
    None
}

fn step(kind: StepKind, title: &str, detail: String, student_lines: Vec<u32>) -> MethodStep {
    MethodStep { kind, title: title.into(), detail, student_lines, reference_lines: Vec::new(), automaton: None }
}

fn counterexample(input: &[u8], formula: Term) -> MethodStep {
    let (input, holes) = (String::from_utf8_lossy(input), formula.variables().len());
    let detail = format!("input: {input:?}\nThat both programs agree on it is a formula over {holes} holes.");
    step(StepKind::Counterexample, "A counterexample for the sketch", detail, Vec::new())
}

fn filled(text: &str, sketch: &Sketch, patch: &Patch) -> MethodStep {
    let (lines, mut detail) = (Lines::new(text), format!("Of {} choices, the cheapest so far:", sketch.choices.len()));
    let line = |span: Span| lines.line(span.start);
    for change in patch.changes() {
        detail += &match (text[change.span.range()].trim(), change.text.trim(), line(change.span)) {
            ("", new, line) => format!("\nline {line}: add `{new}`"),
            (old, "", line) => format!("\nline {line}: remove `{old}`"),
            (old, new, line) => format!("\nline {line}: `{old}` becomes `{new}`"),
        };
    }
    step(
        StepKind::Candidate,
        "A filling of the sketch",
        detail,
        patch.changes().iter().map(|it| line(it.span)).collect(),
    )
}
