//! The paper's repair of edges: CEGIS with MaxSMT, on one node of the aligned automaton after another.
//!
//! ```text
//! {paired variables are equal}   student's edge with holes ; reference's edge   {they are equal again, and the
//!                                                                                same text is printed}
//! ```
//!
//! A counterexample is a state at the node that some valid input comes to. There both edges are a formula over the holes
//! alone, whatever the size of the program and the number of passes. Nothing here is trusted: the filled program is
//! proved as any other is.

use std::rc::Rc;

use c::typed::{Program, VarId};
use c::{Alternative, Span};
use exec::{Compare, Space};
use rustc_hash::FxHashMap;
use smt::{Answer, Cases, EFFORT_PER_UNIT, Precision, Solver, Sort, Substitution, Term, Value};

use tracing::{debug, trace};

use super::bounded::with_string_ends;
use super::formulas::{options, with_tokens};
use super::output::Outputs;
use super::pattern::Pattern;
use super::{Specification, setting, subject};
use crate::align::schedule::Lag;
use crate::cfa::input::{Habits, Reading, Tokens};
use crate::cfa::{self, Automaton, Edge, Graph, Node, NodeId, Options, Party, Unmodelled, Visit, World, constant_of};

/// So many of an input's first visits are looked at, and so many states at each node.
const MOST_VISITS: usize = 60;
const MOST_STATES: usize = 40;
const MOST_ROUNDS: usize = 20;
/// Past this weight, the solver is asked for any filling first.
const HEAVIEST_BOUND: u32 = 24;
/// A heavier choice may well be outdone by two lighter ones.
const HEAVIEST_SINGLE: u32 = 9;

/// A student's program with `c::Alternatives`.
pub struct Sketch<'a> {
    pub program: &'a Program,
    pub choices: Vec<Choice>,
    /// A variable of the sketch, and the reference's that it is to equal.
    pub partners: Vec<[VarId; 2]>,
}

pub struct Choice {
    pub alternative: Alternative,
    pub weight: u32,
}

/// One half of a round of CEGIS, for a lecture.
pub struct Round<'a> {
    /// The loop that the edges start at, or else the start of the program.
    pub from: Option<Span>,
    /// The state on which the edge fails. Without one, `chosen` is the solver's new filling.
    pub counterexample: Option<String>,
    pub chosen: &'a [usize],
}

/// A state of the reference at a node, and the next one.
struct Step<'a> {
    world: &'a World,
    visits: &'a [Visit],
}

/// The cells of one variable on each side. The last of them says whether it has a value.
type Cells = Vec<[Term; 2]>;

struct Repair<'a> {
    sketch: &'a Sketch<'a>,
    sides: [Automaton; 2],
    paired: Vec<Cells>,
    compare: Compare,
    solver: Solver,
    /// The `spent` at which to give up.
    limit: u64,
    chosen: Vec<usize>,
    /// The formula of each counterexample so far.
    demands: Vec<Term>,
}

fn selector(site: u32) -> Term {
    Term::fixed(&format!("hole{site}"), Sort::Int)
}

/// The choices that mend every edge, if there are such, and the work that was done.
pub(super) fn repair(
    specification: Specification,
    sketch: &Sketch,
    inputs: &[&[u8]],
    budget: u64,
    observe: &mut dyn FnMut(Round),
) -> (Option<Vec<usize>>, u64) {
    let (reading, pattern): (Reading, Option<Pattern>) = reading(specification, sketch.program);
    let Some(mut repair) = Repair::new(specification, sketch, reading, budget) else {
        debug!("edges: the two programs have no automata of one shape");
        return (None, 0);
    };
    let traced = |input: &&[u8]| {
        let mut world: World = subject::world(input, reading, pattern.as_ref())?;
        let trace = Some(cfa::run(&repair.sides[1], &mut world, MOST_VISITS)).filter(cfa::Trace::is_whole)?;
        Some((world, trace.visits))
    };
    let runs: Vec<(World, Vec<Visit>)> = inputs.iter().filter_map(traced).collect();
    debug!(runs = runs.len(), choices = sketch.choices.len(), "the sketch");
    let is_mended: bool =
        (0..repair.sides[1].exit()).all(|node| repair.node(node, &steps_at(node, &runs), observe).is_some());
    let work: u64 = repair.spent() + budget - repair.limit;
    (is_mended.then_some(repair.chosen), work)
}

/// Each run gives its first and its last visit before any gives more.
fn steps_at(node: NodeId, runs: &[(World, Vec<Visit>)]) -> Vec<Step<'_>> {
    let mut ranked: Vec<(usize, Step)> = Vec::new();
    for (order, (world, visits)) in runs.iter().enumerate() {
        let own: Vec<&[Visit]> = visits.windows(2).filter(|pair| pair[0].node == node).collect();
        let rank = |at: usize| if order < 2 { at / 8 } else { at.min(own.len() - 1 - at) + order / 8 };
        ranked.extend(own.iter().enumerate().map(|(at, visits)| (rank(at), Step { world, visits })));
    }
    ranked.sort_by_key(|it| it.0);
    ranked.into_iter().take(MOST_STATES).map(|it| it.1).collect()
}

impl<'a> Repair<'a> {
    fn new(specification: Specification, sketch: &'a Sketch<'a>, reading: Reading, budget: u64) -> Option<Self> {
        let limit: u64 = Term::effort() / EFFORT_PER_UNIT + budget;
        let ours = Automaton::new(Rc::new(lowered(sketch.program, reading).ok()?), None)?;
        let theirs =
            subject::automaton(specification.reference, Options { party: Party::Reference, ..options(reading) })
                .ok()?;
        (ours.nodes.len() == theirs.nodes.len()).then_some(())?;
        let paired: Vec<Cells> = paired_cells([&ours, &theirs], &sketch.partners);
        let (compare, solver) = (specification.compare, Solver::new());
        Some(Self {
            sketch,
            sides: [ours, theirs],
            paired,
            compare,
            solver,
            limit,
            chosen: Vec::new(),
            demands: Vec::new(),
        })
    }

    fn spent(&self) -> u64 {
        self.solver.spent() + Term::effort() / EFFORT_PER_UNIT
    }

    fn is_taken(&self, choice: usize) -> Term {
        let Alternative { site, number } = self.sketch.choices[choice].alternative;
        selector(site).equals(Term::int(number.into()))
    }

    /// Mends the edges from one node. What earlier nodes need of the holes is kept.
    fn node(&mut self, node: NodeId, steps: &[Step], observe: &mut dyn FnMut(Round)) -> Option<()> {
        let from: Option<Span> = (node > 0).then_some(self.sides[0].nodes[node].span);
        let mut formulas: Vec<Option<Term>> = vec![None; steps.len()];
        let mut is_asserted: Vec<bool> = vec![false; steps.len()];
        let (kept, mut waiting): (Vec<usize>, Vec<Term>) = (self.chosen.clone(), Vec::new());
        let mut singles: Vec<usize> = (0..self.sketch.choices.len()).collect();
        singles.sort_by_key(|&at| self.sketch.choices[at].weight);
        for _ in 0..MOST_ROUNDS {
            let mut filling: Substitution = self.filling(&self.chosen);
            let failing: Option<(usize, Term)> = (0..steps.len()).find_map(|at| {
                let formula: Term =
                    *formulas[at].get_or_insert_with(|| self.holds(node, &steps[at]).unwrap_or(Term::bool(true)));
                (self.spent() > self.limit || !filling.apply(formula).is_true()).then_some((at, formula))
            });
            let Some((at, formula)) = failing else {
                waiting.into_iter().for_each(|formula| self.solver.assert(Cases::default().split(formula)));
                self.chosen.clone().into_iter().for_each(|choice| self.solver.assert(self.is_taken(choice)));
                return Some(());
            };
            trace!(node, "a counterexample, {:?}: {formula}", self.shown(node, &steps[at]));
            if self.spent() > self.limit || formula.is_false() {
                debug!(
                    node,
                    "edges: {}",
                    if formula.is_false() { "no filling suits a state" } else { "the budget ran out" }
                );
                return None;
            }
            observe(Round { from, counterexample: Some(self.shown(node, &steps[at])), chosen: &self.chosen });
            self.demands.push(formula);
            let is_new: bool = !std::mem::replace(&mut is_asserted[at], true);
            waiting.extend(is_new.then_some(formula));
            self.chosen = match self.one_more(&kept, &mut singles) {
                Some(chosen) => chosen,
                None => {
                    waiting.drain(..).for_each(|formula| self.solver.assert(Cases::default().split(formula)));
                    // The solver takes a product or a square root for any function, and so may offer a wrong filling.
                    if !is_new {
                        let is_as_chosen = |it: usize| self.is_taken(it).equals(Term::bool(self.chosen.contains(&it)));
                        self.solver.assert(!Term::all((0..self.sketch.choices.len()).map(is_as_chosen)));
                    }
                    self.lightest().or_else(|| {
                        debug!(node, "edges: the solver finds no filling");
                        None
                    })?
                }
            };
            observe(Round { from, counterexample: None, chosen: &self.chosen });
        }
        debug!(node, "edges: too many rounds");
        None
    }

    fn filling(&self, chosen: &[usize]) -> Substitution {
        let unfilled = self.sketch.program.selectors.iter().map(|it| (selector(it.0), Term::int(0)));
        let taken = chosen.iter().map(|&at| self.sketch.choices[at].alternative);
        Substitution::from_iter(unfilled.chain(taken.map(|it| (selector(it.site), Term::int(it.number.into())))))
    }

    /// The lightest filling with one small change beyond those that are `kept`. That is the usual case, and needs no
    /// solver. The choices that a counterexample rules out leave the `singles`.
    fn one_more(&self, kept: &[usize], singles: &mut Vec<usize>) -> Option<Vec<usize>> {
        let choices: &[Choice] = &self.sketch.choices;
        while let Some(&single) = singles.first().filter(|&&it| choices[it].weight <= HEAVIEST_SINGLE) {
            let chosen: Vec<usize> = [kept, &[single]].concat();
            let mut filling: Substitution = self.filling(&chosen);
            let is_free: bool = kept.iter().all(|&it| choices[it].alternative.site != choices[single].alternative.site);
            if is_free && self.demands.iter().rev().all(|&demand| filling.apply(demand).is_true()) {
                return Some(chosen);
            }
            singles.remove(0);
        }
        None
    }

    /// MaxSMT, as a search for the least bound on the weight. A filling that is not the lightest serves if time is short.
    fn lightest(&mut self) -> Option<Vec<usize>> {
        let weights: Vec<(Term, u32)> =
            self.sketch.choices.iter().enumerate().map(|(at, it)| (self.is_taken(at), it.weight)).collect();
        let total = |chosen: &[usize]| chosen.iter().map(|&at| weights[at].1).sum::<u32>();
        let (mut least, mut best): (u32, Option<Vec<usize>>) = (total(&self.chosen), None);
        while best.as_ref().is_none_or(|best| least < total(best)) && self.spent() <= self.limit {
            // Light fillings are quick to find and to rule out, so the bound starts low.
            let bound: u32 = best.as_ref().map_or(least + 2 + least / 2, |best| least + (total(best) - least) / 2);
            self.solver.push();
            if best.is_some() || bound <= HEAVIEST_BOUND {
                self.solver.assert_at_most(&weights, bound);
            }
            let answer: Answer = self.solver.check(Precision::Linear);
            self.solver.pop();
            match answer {
                Answer::Sat(model) => {
                    best = Some((0..weights.len()).filter(|&at| model.holds(weights[at].0)).collect())
                }
                Answer::Unsat | Answer::RanOut if best.is_none() && bound > HEAVIEST_BOUND => return None,
                Answer::Unsat | Answer::RanOut => least = bound + 1,
            }
        }
        best
    }

    /// That the student's edge from this state does as the reference's does.
    fn holds(&self, node: NodeId, step: &Step) -> Option<Term> {
        let [ours, theirs]: [&Node; 2] = self.sides.each_ref().map(|side| &side.nodes[node]);
        let (to, next): (NodeId, &Visit) = (step.visits[1].node, &step.visits[1]);
        let mut before: Substitution = self.state(ours, theirs, step)?;
        let their_edge: &Edge = theirs.edges.iter().find(|edge| edge.to == to)?;
        let Some(our_edge) = ours.edges.iter().find(|edge| edge.to == to) else { return Some(Term::bool(false)) };
        let mut parts: Vec<Term> = ours.obligations.iter().map(|it| it.condition).chain([our_edge.guard]).collect();
        let after = |side: usize, edge: &Edge, cell: Term| {
            let updated: Option<Term> = edge.updates.iter().find(|update| update.0 == cell).map(|update| update.1);
            updated.or_else(|| self.sides[side].nodes[to].known.get(&cell).copied())
        };
        for cells in self.paired.iter().filter(|_| to != self.sides[1].exit()) {
            // What no filling reads again may differ.
            let is_needed = |[ours, _]: &[Term; 2]| self.sides[0].nodes[to].live.contains(ours);
            let is_set =
                cells.last().filter(|it| it[1].sort() == Sort::Bool).and_then(|it| after(1, their_edge, it[1]));
            if !cells.iter().any(is_needed) || is_set.is_some_and(|it| before.apply(it).is_false()) {
                continue;
            }
            for &[own, other] in cells {
                let Some((new, wanted)) = after(0, our_edge, own).zip(after(1, their_edge, other)) else { continue };
                let held = self.sides[1].nodes[to].live.iter().position(|&it| it == other).map(|at| &next.values[at]);
                parts.push(self.equal(new, wanted, other, held));
            }
        }
        let mut outputs = Outputs::new(
            self.compare,
            &Lag { at_start: node == 0 && self.compare.space != Space::Exact, ..Lag::default() },
        );
        let texts = outputs.after([Some(&our_edge.text), Some(&their_edge.text)], &mut |term| before.apply(term));
        let is_same: Term =
            if to == self.sides[1].exit() { outputs.agree(texts) } else { outputs.leave(texts, &Lag::default()) };
        Some(with_string_ends(before.apply(Term::all(parts)) & is_same))
    }

    /// Of one of the reference's cells.
    fn dimensions(&self, cell: Term) -> usize {
        self.sides[1]
            .graph
            .arrays
            .iter()
            .find(|it| it.values == cell || it.defined == cell)
            .map_or(1, |it| it.dimensions)
    }

    /// Arrays are compared where the reference's has been written to.
    fn equal(&self, ours: Term, theirs: Term, cell: Term, held: Option<&Value>) -> Term {
        if !cell.sort().is_array() {
            return ours.equals(theirs);
        }
        let dimensions: usize = self.dimensions(cell);
        let mut places: Vec<[i64; 3]> =
            held.and_then(Value::as_array).iter().flat_map(|it| it.cells.keys().copied()).collect();
        places.sort_unstable();
        Term::all(places.into_iter().map(|place| {
            let place: Vec<Term> = place[..dimensions].iter().map(|&index| Term::int(index.into())).collect();
            ours.select(&place).equals(theirs.select(&place))
        }))
    }

    /// The input and the reference's cells as they are, and each of the student's as its partner. The others have no value.
    fn state(&self, ours: &Node, theirs: &Node, step: &Step) -> Option<Substitution> {
        let mut values: FxHashMap<Term, Term> = step.world.constants()?.into_iter().collect();
        let mut input = Substitution::from_iter(values.clone());
        values.extend(theirs.known.iter().map(|(&cell, &value)| (cell, input.apply(value))));
        for (&cell, value) in theirs.live.iter().zip(step.visits[0].values.iter()) {
            values.insert(cell, constant_of(value, self.dimensions(cell))?);
        }
        for cells in &self.paired {
            let is_live: bool = cells.iter().any(|pair| theirs.live.contains(&pair[1]));
            if values.contains_key(&cells[0][1]) && (is_live || !values.contains_key(&cells[0][0])) {
                for &[own, other] in cells {
                    let set: Term = if own.sort().is_array() { Term::fill(Term::bool(true)) } else { Term::bool(true) };
                    let value: Option<Term> = values.get(&other).copied().or((own.sort() == set.sort()).then_some(set));
                    values.extend(value.map(|value| (own, value)));
                }
            }
        }
        for &cell in &ours.live {
            values.entry(cell).or_insert(Term::zero(cell.sort()));
        }
        Some(Substitution::from_iter(values))
    }

    fn shown(&self, node: NodeId, step: &Step) -> String {
        let live = self.sides[1].nodes[node].live.iter().zip(step.visits[0].values.iter());
        let own = |cell: &Term| self.paired.iter().skip(1).find(|it| it[0][1] == *cell).map(|it| it[0][0]);
        let numbers = live.filter_map(|(cell, value)| Some(format!("\n{} = {}", own(cell)?, value.as_int()?)));
        format!("input: {:?}{}", String::from_utf8_lossy(&step.world.bytes), numbers.collect::<String>())
    }
}

/// The position in the input comes first. A function's variables are paired call by call.
fn paired_cells(sides: [&Automaton; 2], partners: &[[VarId; 2]]) -> Vec<Cells> {
    let [ours, theirs] = sides.map(|side| &*side.graph);
    let mut paired: Vec<Cells> = ours.position.zip(theirs.position).map(|(a, b)| vec![[a, b]]).into_iter().collect();
    for &[own, other] in partners {
        let calls =
            ours.variables.iter().filter(|it| it.0 == own).zip(theirs.variables.iter().filter(|it| it.0 == other));
        for ((_, own), (_, other)) in calls.filter(|(own, _)| !own.1.is_empty()) {
            // An array whose length is a variable has a cell for that first.
            let mut cells: Cells =
                own.clone().rev().zip(other.clone().rev()).map(|(a, b)| [ours.cells[a], theirs.cells[b]]).collect();
            cells.reverse();
            paired.extend((!cells.is_empty() && cells.iter().all(|[a, b]| a.sort() == b.sort())).then_some(cells));
        }
    }
    paired
}

/// A place in a sketch that no formula describes, if there is one.
pub(super) fn unmodelled(specification: Specification, sketch: &Program) -> Option<Span> {
    lowered(sketch, reading(specification, sketch).0).err().map(|unmodelled| unmodelled.span)
}

fn reading(specification: Specification, sketch: &Program) -> (Reading, Option<Pattern>) {
    let pattern: Option<Pattern> = specification.input.and_then(Pattern::new);
    let [own, theirs]: [Habits; 2] = [sketch, specification.reference].map(Habits::of);
    (setting::choose_reading(&theirs, &[&own], pattern.as_ref(), &[]), pattern)
}

fn lowered(sketch: &Program, reading: Reading) -> Result<Graph, Unmodelled> {
    let holes: Vec<(VarId, Term)> = sketch.selectors.iter().map(|it| (it.1, selector(it.0))).collect();
    cfa::lower_sketch(sketch, options(with_tokens(reading, |tokens| Tokens { may_fail: true, ..tokens })), &holes)
}
