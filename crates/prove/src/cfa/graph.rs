//! Blocks of instructions over cells.

use c::Span;
use c::typed::VarId;
use c::types::IntType;
use rustc_hash::FxHashMap;
use smt::{Substitution, Term};

use super::Piece;
use super::flow::PointId;
use super::input::TokenKind;

pub type BlockId = usize;

/// Blocks are in the order of the text, and the first is the entry. A jump that is not forward closes a loop.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub blocks: Vec<Block>,
    /// Each starts as zero or false.
    pub cells: Vec<Term>,
    pub cell_numbers: FxHashMap<Term, usize>,
    pub arrays: Vec<Array>,
    /// The cells of each variable, by their numbers. A function has its own for each place that calls it.
    pub variables: Vec<(VarId, std::ops::Range<usize>)>,
    /// Those of a student's program, whose depth is to be bounded.
    pub recursions: Vec<Recursive>,
    /// The cell that counts the tokens or characters read.
    pub position: Option<Term>,
    /// The cells that hold a C integer, or an array of them.
    pub integers: FxHashMap<Term, Integer>,
    /// Up to where the widest of its variables and signed operations holds every whole number.
    pub widest: i128,
    /// Whether a floating-point number is taken to be a real.
    pub uses_reals: bool,
    /// Whether a floating-point number is compared or made whole.
    pub decides_by_floats: bool,
    /// Whether any value is wrapped into its type.
    pub wraps: bool,
    /// Whether a status other than 0 takes all that was printed back.
    pub may_hide_text: bool,
}

/// Where the cell `defined` is true, and nothing has overflowed, the value is in the range of `ty`.
#[derive(Clone, Copy, Debug)]
pub struct Integer {
    pub ty: IntType,
    pub defined: Term,
}

/// That one operation does not overflow. The formulas are over unbounded integers, and go on as if it did not.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub condition: Term,
    pub ty: IntType,
    pub span: Span,
}

/// A function that calls itself, where it is inlined.
#[derive(Clone, Debug)]
pub struct Recursive {
    /// Only the outermost call passes here, with its parameters set.
    pub setup: BlockId,
    /// Every call goes from `entry` to `end`. The first instruction requires that the depth is at most `most_depth`.
    pub entry: BlockId,
    pub end: BlockId,
    pub most_depth: i128,
    /// For each call that is not a tail call, the blocks that save and restore.
    pub calls: Vec<(BlockId, BlockId)>,
    /// The cells that hold its integer parameters, and where its pointers point.
    pub parameters: Vec<Term>,
    /// Cells from this one on belong to one call.
    pub first_cell: usize,
}

/// The cells of one array of numbers.
#[derive(Clone, Copy, Debug)]
pub struct Array {
    pub values: Term,
    pub defined: Term,
    pub dimensions: usize,
    /// Its length, if it is an array of `char` with one index.
    pub string_size: Option<Term>,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
    pub span: Span,
    /// The points of the `Flow` that it does all or a part of.
    pub points: Vec<PointId>,
}

#[derive(Clone, Debug)]
pub enum Instruction {
    /// All cells change at once.
    Assign(Vec<(Term, Term)>),
    /// Holds whenever the input is valid.
    Assume(Term),
    /// Must be proved.
    Require(Term, Hazard, Span),
    Fits(Fit),
    Print(Piece),
    /// Says what the next token is read as, so that a run can split its input.
    Expect(TokenKind),
    /// A call has read from standard input. Only the search for prompts minds.
    Read,
}

#[derive(Clone, Copy, Debug, Default)]
pub enum Exit {
    Jump(BlockId),
    Branch(Term, BlockId, BlockId),
    #[default]
    Finish,
}

/// What a requirement rules out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    Uninitialised,
    OutOfRange,
    DivisionByZero,
    BadPointer,
    Abort,
    Input,
    Stack,
    Leak,
    Overflow,
    /// The program leaves what the model describes.
    Unmodelled,
}

impl Exit {
    pub fn targets(self) -> Vec<BlockId> {
        match self {
            Exit::Jump(target) => vec![target],
            Exit::Branch(_, then, otherwise) => vec![then, otherwise],
            Exit::Finish => Vec::new(),
        }
    }
}

impl Graph {
    /// With values put in for variables that no program changes.
    pub fn with_values(&self, values: &mut Substitution) -> Graph {
        let mut graph: Graph = self.clone();
        for block in &mut graph.blocks {
            for instruction in &mut block.instructions {
                match instruction {
                    Instruction::Assign(changes) => changes.iter_mut().for_each(|it| it.1 = values.apply(it.1)),
                    Instruction::Assume(condition)
                    | Instruction::Require(condition, ..)
                    | Instruction::Fits(Fit { condition, .. }) => *condition = values.apply(*condition),
                    Instruction::Print(piece) => *piece = piece.map(|value| values.apply(value)),
                    Instruction::Expect(_) | Instruction::Read => {}
                }
            }
            if let Exit::Branch(condition, ..) = &mut block.exit {
                *condition = values.apply(*condition);
            }
        }
        graph
    }

    /// Whether one of these blocks moves the position in the input.
    pub fn reads_within(&self, blocks: std::ops::Range<BlockId>) -> bool {
        let reads = |instruction: &Instruction| matches!(instruction, Instruction::Assign(changes) if changes.iter().any(|it| Some(it.0) == self.position));
        self.blocks.get(blocks).unwrap_or_default().iter().any(|block| block.instructions.iter().any(reads))
    }

    /// For each block, whether the position in the input may still change from its start on.
    pub fn may_read(&self) -> Vec<bool> {
        let mut may: Vec<bool> = (0..self.blocks.len()).map(|block| self.reads_within(block..block + 1)).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (number, block) in self.blocks.iter().enumerate().rev() {
                if !may[number] && block.exit.targets().iter().any(|&target| may[target]) {
                    (may[number], changed) = (true, true);
                }
            }
        }
        may
    }

    /// For each block that heads a loop, the last block of that loop.
    pub fn loop_ends(&self) -> Vec<Option<BlockId>> {
        let mut ends = vec![None; self.blocks.len()];
        for (from, block) in self.blocks.iter().enumerate() {
            for target in block.exit.targets().into_iter().filter(|&target| target <= from) {
                ends[target] = Some(from);
            }
        }
        ends
    }
}
