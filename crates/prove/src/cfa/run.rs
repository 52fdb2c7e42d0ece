//! Running a graph on a sample, to see what holds at its nodes. Traces only suggest; nothing here is trusted.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smt::{ArrayValue, Op, Term, Value, evaluate};

use super::graph::{BlockId, Exit, Instruction};
use super::{Automaton, NodeId, Piece, World};

const MOST_BLOCKS_PER_VISIT: usize = 2000;

/// Why a run did not come to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It was too long, or met a number that is.
    Unfinished,
    FalseAssumption,
    UnmetRequirement,
}

#[derive(Clone, Debug, Default)]
pub struct Trace {
    pub visits: Vec<Visit>,
    /// What goes to a file is in it too, in the order of the run.
    pub output: Vec<u8>,
    /// For each byte of the output, whether it is written in the program's text.
    pub is_literal: Vec<bool>,
    /// Where in the output each number is.
    pub numbers: Vec<std::ops::Range<usize>>,
    pub stop: Option<Stop>,
    pub reads_past_end: bool,
}

impl Trace {
    /// Whether it ended, with all that is assumed and required of it true.
    pub fn is_whole(&self) -> bool {
        self.stop.is_none()
    }

    /// How many elements of arrays it holds. An array is copied at each visit after a change.
    pub fn elements(&self) -> usize {
        let arrays = self.visits.iter().flat_map(|visit| visit.values.iter()).filter_map(Value::as_array);
        let sizes: FxHashMap<*const ArrayValue, usize> =
            arrays.map(|it| (std::ptr::from_ref(it), it.cells.len())).collect();
        sizes.values().sum()
    }
}

#[derive(Clone, Debug)]
pub struct Visit {
    pub node: NodeId,
    /// Of the node's live cells.
    pub values: Rc<[Value]>,
    pub printed: usize,
    pub read: i128,
    /// One bit for each number that the edge from here divides by or takes from an array, shared by many numbers.
    pub touched: u64,
}

struct Runner<'a> {
    automaton: &'a Automaton,
    world: &'a mut World,
    cells: Vec<Value>,
    trace: Trace,
    keeps_values: bool,
}

/// The first program to run in a world decides how its input is split into tokens.
pub fn run(automaton: &Automaton, world: &mut World, most_visits: usize) -> Trace {
    run_with(automaton, world, most_visits, true)
}

/// As `run`, for a long run of which only the end matters.
pub fn run_through(automaton: &Automaton, world: &mut World, most_visits: usize) -> Option<Stop> {
    run_with(automaton, world, most_visits, false).stop
}

fn run_with(automaton: &Automaton, world: &mut World, most_visits: usize, keeps_values: bool) -> Trace {
    let cells = automaton.graph.cells.iter().filter_map(|cell| evaluate(Term::zero(cell.sort()), &|_| None)).collect();
    let mut runner = Runner { automaton, world, cells, trace: Trace::default(), keeps_values };
    if runner.run(most_visits).is_none() {
        runner.trace.stop.get_or_insert(Stop::Unfinished);
    }
    runner.world.split = None;
    runner.trace
}

impl Runner<'_> {
    fn run(&mut self, most_visits: usize) -> Option<()> {
        let automaton = self.automaton;
        let mut nodes = vec![None; automaton.graph.blocks.len()];
        (0..automaton.exit()).for_each(|node| nodes[automaton.nodes[node].blocks.start] = Some(node));
        let (mut block, mut blocks_run): (BlockId, usize) = (0, 0);
        loop {
            if let Some(node) = nodes[block] {
                self.visit(node)?;
                blocks_run = 0;
            }
            blocks_run += 1;
            if self.trace.visits.len() > most_visits || blocks_run > MOST_BLOCKS_PER_VISIT {
                return None;
            }
            automaton.graph.blocks[block].instructions.iter().try_for_each(|instruction| self.step(instruction))?;
            block = match automaton.graph.blocks[block].exit {
                Exit::Jump(target) => target,
                Exit::Branch(condition, then, otherwise) => {
                    *(if self.used(condition)?.as_bool()? { &then } else { &otherwise })
                }
                Exit::Finish => return self.visit(automaton.exit()),
            };
        }
    }

    fn value(&self, term: Term) -> Option<Value> {
        evaluate(term, &|variable| match self.automaton.graph.cell_numbers.get(&variable) {
            Some(&number) => self.cells.get(number).cloned(),
            None => self.world.values.get(&variable).cloned(),
        })
    }

    fn used(&mut self, term: Term) -> Option<Value> {
        let touched = self.touched(term);
        self.trace.visits.last_mut()?.touched |= touched;
        self.value(term)
    }

    fn touched(&self, term: Term) -> u64 {
        let telling = match term.op() {
            _ if !term.has_arrays() && !term.is_nonlinear() || term.size() > 100 => return 0,
            Op::Quotient | Op::Remainder => self.value(term.args()[1]),
            Op::Select => self.value(term),
            _ => None,
        };
        let number = telling.and_then(|value| value.as_int().map(|it| it as u64).or(value.as_real().map(f64::to_bits)));
        let own = number.map_or(0, |number| 1 << (number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58));
        term.args().iter().fold(own, |bits, &arg| bits | self.touched(arg))
    }

    fn position(&self) -> Option<i128> {
        self.value(self.automaton.graph.position?)?.as_int()
    }

    fn visit(&mut self, node: NodeId) -> Option<()> {
        let live = self.automaton.nodes[node].live.iter().filter(|_| self.keeps_values);
        let values = live.map(|&cell| self.value(cell)).collect::<Option<_>>()?;
        self.trace.visits.push(Visit {
            node,
            values,
            printed: self.trace.output.len(),
            read: self.position()?,
            touched: 0,
        });
        Some(())
    }

    fn step(&mut self, instruction: &Instruction) -> Option<()> {
        match instruction {
            Instruction::Assign(changes) => self.assign(changes)?,
            Instruction::Assume(condition) | Instruction::Require(condition, ..) => {
                if !self.value(*condition)?.as_bool()? {
                    let is_assumed = matches!(instruction, Instruction::Assume(_));
                    self.trace.stop = Some(if is_assumed { Stop::FalseAssumption } else { Stop::UnmetRequirement });
                    return None;
                }
            }
            Instruction::Fits(_) | Instruction::Read => {}
            Instruction::Print(piece) => {
                let text = piece.written(&self.used(piece.value())?)?;
                self.trace.is_literal.extend(text.iter().map(|_| piece.value().is_constant()));
                let start = self.trace.output.len();
                self.trace.numbers.extend(matches!(piece, Piece::Number(..)).then_some(start..start + text.len()));
                self.trace.output.extend(text);
            }
            Instruction::Expect(kind) => {
                let is_new = self.position()? >= self.world.kinds.len() as i128;
                self.trace.reads_past_end |= is_new && self.world.split_token(*kind).is_none();
            }
        }
        Some(())
    }

    /// Elements are written in place, as copying the array for each would take too long.
    fn assign(&mut self, changes: &[(Term, Term)]) -> Option<()> {
        let mut results = Vec::with_capacity(changes.len());
        for &(cell, term) in changes {
            let is_element = *term.op() == Op::Store && term.args()[0] == cell;
            let indices = term.args().iter().skip(2).filter(|_| is_element).map(|&index| self.value(index));
            let indices: Vec<Value> = indices.collect::<Option<_>>()?;
            results.push((cell, indices, self.used(if is_element { term.args()[1] } else { term })?));
        }
        for (cell, indices, value) in results {
            let cell = &mut self.cells[self.automaton.graph.cell_numbers[&cell]];
            if indices.is_empty() {
                *cell = value;
            } else {
                cell.store(&indices, value)?;
            }
        }
        Some(())
    }
}
