//! Blocks of instructions over cells.

use rustc_hash::FxHashMap;

use super::Piece;
use super::input::TokenKind;
use crate::c::Span;
use crate::smt::Term;

pub type BlockId = usize;

/// Blocks are in the order of the text, and the first is the entry. A jump that is not forward closes a loop.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub blocks: Vec<Block>,
    /// Each starts as zero or false.
    pub cells: Vec<Term>,
    pub cell_numbers: FxHashMap<Term, usize>,
    pub arrays: Vec<Array>,
    /// The cell that counts the tokens or characters read.
    pub position: Option<Term>,
    pub uses_reals: bool,
    pub uses_signed_arithmetic: bool,
    /// Whether any value is wrapped into its type.
    pub wraps: bool,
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
}

#[derive(Clone, Debug)]
pub enum Instruction {
    /// All cells change at once.
    Assign(Vec<(Term, Term)>),
    /// Holds whenever the input is valid.
    Assume(Term),
    /// Must be proved.
    Require(Term, Hazard, Span),
    Print(Piece),
    /// Says what the next token is read as, so that a run can split its input.
    Expect(TokenKind),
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
