//! Running a graph on a sample, to see what holds at its nodes. Traces only suggest; nothing here is trusted.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::{BlockId, Exit, Instruction};
use super::input::{self, TokenKind};
use super::{Automaton, NodeId, Piece};
use crate::exec::format::is_space;
use crate::exec::format::print::{Amount, Conversion};
use crate::smt::{Op, Term, Value, evaluate};

const MOST_BLOCKS_PER_VISIT: usize = 2000;

/// The values of the variables that no program changes.
#[derive(Clone, Debug, Default)]
pub struct World {
    pub values: FxHashMap<Term, Value>,
    pub bytes: Vec<u8>,
    /// Split off as the reference asks for them.
    pub kinds: Vec<TokenKind>,
    /// The bytes that they took, while the reference is still to finish.
    split: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Trace {
    pub visits: Vec<Visit>,
    pub output: Vec<u8>,
    /// For each byte of the output, whether it is written in the program's text.
    pub is_literal: Vec<bool>,
    /// Where in the output each number is.
    pub numbers: Vec<std::ops::Range<usize>>,
    /// Whether it ended, with all that is assumed and required of it true.
    pub is_whole: bool,
    pub reads_past_end: bool,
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

impl World {
    pub fn of_tokens(bytes: &[u8]) -> World {
        let empty = |elsewhere: Value| Value::list([], elsewhere);
        let values = [
            (input::integers(), empty(Value::Int(0))),
            (input::reals(), empty(Value::Real(0.0))),
            (input::kinds(), empty(Value::Int(0))),
            (input::length(), Value::Int(0)),
            (input::ends_in_junk(), Value::Bool(false)),
        ];
        World { values: values.into_iter().collect(), bytes: bytes.to_vec(), kinds: Vec::new(), split: Some(0) }
    }

    pub fn of_characters(bytes: &[u8]) -> World {
        let characters = Value::list(bytes.iter().map(|&byte| Value::Int(byte.into())), Value::Int(-1));
        let values = [(input::integers(), characters), (input::length(), Value::Int(bytes.len() as i128))];
        World { values: values.into_iter().collect(), bytes: bytes.to_vec(), ..World::default() }
    }

    fn split_token(&mut self, kind: TokenKind) -> Option<()> {
        let rest = &self.bytes[self.split?..];
        let keeps_space =
            matches!(kind, TokenKind::Char { after_space: false } | TokenKind::Literal { after_space: false, .. });
        let start = rest.iter().position(|&byte| keeps_space || !is_space(byte))?;
        let word = |allowed: &[u8]| {
            let length =
                1 + rest[start + 1..].iter().take_while(|byte| byte.is_ascii_digit() || allowed.contains(byte)).count();
            std::str::from_utf8(&rest[start..start + length]).ok()
        };
        let (array, value, length) = match kind {
            TokenKind::Integer => {
                word(b"").and_then(|it| Some((input::integers(), Value::Int(it.parse().ok()?), it.len())))?
            }
            TokenKind::Real => {
                word(b".e").and_then(|it| Some((input::reals(), Value::Real(it.parse().ok()?), it.len())))?
            }
            _ => (input::integers(), Value::Int(rest[start].into()), 1),
        };
        self.split = Some(self.split? + start + length);
        let index = [Value::Int(self.kinds.len() as i128)];
        self.kinds.push(kind);
        self.values.insert(input::length(), Value::Int(self.kinds.len() as i128));
        self.values.get_mut(&input::kinds())?.store(&index, Value::Int(kind.code()))?;
        self.values.get_mut(&array)?.store(&index, value)
    }
}

struct Runner<'a> {
    automaton: &'a Automaton,
    world: &'a mut World,
    cells: Vec<Value>,
    trace: Trace,
}

/// The first program to run in a world decides how its input is split into tokens.
pub fn run(automaton: &Automaton, world: &mut World, most_visits: usize) -> Trace {
    let cells = automaton.graph.cells.iter().filter_map(|cell| evaluate(Term::zero(cell.sort()), &|_| None)).collect();
    let mut runner = Runner { automaton, world, cells, trace: Trace::default() };
    runner.trace.is_whole = runner.run(most_visits).is_some();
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
        let values = self.automaton.nodes[node].live.iter().map(|&cell| self.value(cell)).collect::<Option<_>>()?;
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
                self.value(*condition)?.as_bool()?.then_some(())?
            }
            Instruction::Print(piece) => {
                let text = match (piece, self.used(piece.value())?) {
                    (Piece::Char(_), value) => vec![value.as_int()? as u8],
                    (Piece::Number(conversion, _), value) => written(conversion, &value)?.into_bytes(),
                };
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

/// Near enough to `printf` to line two outputs up.
fn written(conversion: &Conversion, value: &Value) -> Option<String> {
    let fixed =
        |amount: Option<Amount>| if let Some(Amount::Fixed(amount)) = amount { amount.min(100) as usize } else { 0 };
    let (width, precision) = (fixed(conversion.width), fixed(conversion.precision));
    let digits = match value {
        Value::Int(number) => format!("{number:0precision$}"),
        _ => format!("{:.precision$}", value.as_real()? + 0.0),
    };
    Some(match conversion.flags {
        flags if flags.left => format!("{digits:width$}"),
        flags if flags.zeros => format!("{digits:0>width$}"),
        _ => format!("{digits:>width$}"),
    })
}
