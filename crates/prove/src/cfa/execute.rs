//! Symbolic execution from one cut point to the next. Paths that meet are merged, so the formulas grow with the
//! text and not with the number of paths.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;

use smt::Term;

use super::graph::{BlockId, Exit, Fit, Graph, Hazard, Instruction};
use super::merge::{Branch, Meeting, merge_all};
use super::{Obligation, Text};

/// Unrolling gives up after running this many blocks, or making this many terms, or this much `Term::effort`.
const MOST_BLOCKS_RUN: usize = 20_000;
const MOST_TERMS_MADE: u64 = 80_000;
const MOST_EFFORT: u64 = 4_000_000;

#[derive(Clone)]
pub(super) struct State {
    /// The conditions of the branches taken, outermost first.
    pub path: Vec<Term>,
    pub cells: Vec<Term>,
    pub text: Rc<Text>,
}

#[derive(Default)]
pub(super) struct Paths {
    /// By the cut point that they reach; `None` is the program's end.
    pub ends: BTreeMap<Option<BlockId>, State>,
    pub assumptions: Vec<Term>,
    pub obligations: Vec<Obligation>,
    pub fits: Vec<Fit>,
}

/// Blocks run in the order of the text. The next pass of an unrolled loop comes after the last block of its body.
type Turn = (BlockId, bool, Reverse<BlockId>);

pub(super) struct Executor<'a> {
    pub graph: &'a Graph,
    pub loop_ends: &'a [Option<BlockId>],
    /// How many passes of each loop to write out in full, after which it must have ended. With `None`, each is cut.
    pub passes: Option<usize>,
}

impl Branch for State {
    fn conditions(&self) -> &[Term] {
        &self.path
    }

    fn absorb(&mut self, other: State, meeting: Meeting) {
        meeting.widen(&mut self.path);
        for (own, others) in self.cells.iter_mut().zip(other.cells) {
            *own = meeting.is_first.ite(*own, others);
        }
        self.text = Text::either(meeting.is_first, self.text.clone(), other.text);
    }
}

impl Executor<'_> {
    /// `None` where unrolling gets too long.
    pub fn run(&self, start: BlockId, cells: Vec<Term>) -> Option<Paths> {
        let (mut paths, mut ends) = (Paths::default(), BTreeMap::<_, Vec<State>>::new());
        let first = State { path: Vec::new(), cells, text: Rc::default() };
        let mut waiting: BTreeMap<Turn, Vec<State>> = BTreeMap::from([((start, false, Reverse(start)), vec![first])]);
        let mut passes = vec![0; self.graph.blocks.len()];
        let (most_terms, most_effort) = (Term::count() + MOST_TERMS_MADE, Term::effort() + MOST_EFFORT);
        let may_go_on = || self.passes.is_none() || Term::count() < most_terms && Term::effort() < most_effort;
        for _ in (0..MOST_BLOCKS_RUN).take_while(|_| may_go_on()) {
            let Some(((_, is_again, Reverse(block)), states)) = waiting.pop_first() else {
                paths.ends = ends.into_iter().filter_map(|(end, states)| Some((end, merge_all(states)?))).collect();
                return Some(paths);
            };
            let mut state = merge_all(states)?;
            passes[block] = if is_again { passes[block] + 1 } else { 0 };
            if self.passes.is_some_and(|most| passes[block] > most) {
                let (condition, span) = (!Term::all(state.path), self.graph.blocks[block].span);
                paths.obligations.push(Obligation { condition, hazard: Hazard::Unmodelled, span });
                continue;
            }
            self.graph.blocks[block]
                .instructions
                .iter()
                .for_each(|instruction| self.step(instruction, &mut state, &mut paths));
            for (target, state) in self.successors(self.graph.blocks[block].exit, state) {
                match target.map(|target| (target, self.loop_ends[target])) {
                    None => ends.entry(None).or_default().push(state),
                    Some((_, Some(_))) if self.passes.is_none() => ends.entry(target).or_default().push(state),
                    Some((head, Some(last))) if head <= block => {
                        waiting.entry((last, true, Reverse(head))).or_default().push(state)
                    }
                    Some((next, _)) => waiting.entry((next, false, Reverse(next))).or_default().push(state),
                }
            }
        }
        None
    }

    fn value(&self, term: Term, state: &State) -> Term {
        term.with_values(&|cell| self.graph.cell_numbers.get(&cell).map_or(cell, |&number| state.cells[number]))
    }

    fn successors(&self, exit: Exit, state: State) -> Vec<(Option<BlockId>, State)> {
        match exit {
            Exit::Finish => vec![(None, state)],
            Exit::Jump(target) => vec![(Some(target), state)],
            Exit::Branch(condition, then, otherwise) => {
                let condition = self.value(condition, &state);
                let arm = |(condition, target): (Term, BlockId)| {
                    (!condition.is_false() && !state.path.contains(&!condition)).then(|| {
                        let mut state = state.clone();
                        state.path.extend(Some(condition).filter(|it| !it.is_true() && !state.path.contains(it)));
                        (Some(target), state)
                    })
                };
                [(condition, then), (!condition, otherwise)].into_iter().filter_map(arm).collect()
            }
        }
    }

    fn step(&self, instruction: &Instruction, state: &mut State, paths: &mut Paths) {
        let on_this_path = |condition: Term| {
            let condition = self.value(condition, state);
            (!condition.is_true()).then(|| Term::all(state.path.clone()).implies(condition)).filter(|it| !it.is_true())
        };
        match instruction {
            Instruction::Assign(changes) => {
                let values: Vec<Term> = changes.iter().map(|change| self.value(change.1, state)).collect();
                changes
                    .iter()
                    .zip(values)
                    .for_each(|(change, value)| state.cells[self.graph.cell_numbers[&change.0]] = value);
            }
            // Past a requirement that fails, the model no longer describes the run, so nothing may be assumed of it.
            Instruction::Assume(condition) => paths.assumptions.extend(
                on_this_path(*condition)
                    .map(|fact| Term::all(paths.obligations.iter().map(|earlier| earlier.condition)).implies(fact)),
            ),
            &Instruction::Require(condition, hazard, span) => {
                let new =
                    on_this_path(condition).filter(|&new| paths.obligations.iter().all(|old| old.condition != new));
                paths.obligations.extend(new.map(|condition| Obligation { condition, hazard, span }));
            }
            &Instruction::Fits(fit) => {
                paths.fits.extend(on_this_path(fit.condition).map(|condition| Fit { condition, ..fit }));
            }
            Instruction::Print(piece) => {
                state.text = Rc::new(Text::After(state.text.clone(), piece.map(|value| self.value(value, state))));
            }
            Instruction::Expect(_) | Instruction::Read => {}
        }
    }
}
