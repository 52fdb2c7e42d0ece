//! What happens between two moments of an observer: what each test compared, and what each call returned.

use c::Span;
use c::typed::FunctionId;

use crate::code::{Code, Instruction, Op, SlowOp};
use crate::state::State;

/// One comparison, or one value that is taken for true or false. `a < b && !c` has up to two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tested {
    pub span: Span,
    /// The calls in progress.
    pub depth: usize,
    pub holds: bool,
    /// Their bits, in the order of the text.
    pub operands: [u64; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Returned {
    pub function: FunctionId,
    /// `None` for junk.
    pub bits: Option<u64>,
}

#[derive(Default)]
pub struct Events {
    pub tests: Vec<Tested>,
    /// The innermost first.
    pub returns: Vec<Returned>,
    operands: [u64; 2],
}

impl Events {
    pub(super) const NONE: &Self = &Self { tests: Vec::new(), returns: Vec::new(), operands: [0; 2] };

    pub(super) fn clear(&mut self) {
        self.tests.clear();
        self.returns.clear();
    }

    /// Looks at the instruction that is about to run.
    pub(super) fn note(&mut self, code: &Code, state: &State) {
        match (code.instructions[state.next as usize], state.frames.last()) {
            (Instruction { op: Op::Slow(SlowOp::Return), left, .. }, Some(frame)) => {
                self.returns.push(Returned { function: frame.function, bits: state.get(left).used().ok() });
            }
            _ => self.note_test(code, state),
        }
    }

    /// A test of junk is a fault, and has no outcome.
    fn note_test(&mut self, code: &Code, state: &State) {
        let at: u32 = state.next;
        let Some(test) = code.tests.get(code.tests.partition_point(|test| test.at < at)) else { return };
        let Instruction { op, left, right, .. } = code.instructions[at as usize];
        let (Ok(left), Ok(right)) = (state.get(left).used(), state.get(right).used()) else { return };
        if at == test.compared_at {
            self.operands = if test.is_swapped { [right, left] } else { [left, right] };
        }
        let jumps: bool = match op {
            _ if at != test.at => return,
            Op::JumpEqual(_) => left == right,
            Op::JumpNotEqual(_) => left != right,
            Op::JumpLess(_) => (left as i64) < right as i64,
            _ => left as i64 <= right as i64,
        };
        let (span, depth): (Span, usize) = (code.spans[at as usize], state.frames.len());
        self.tests.push(Tested { span, depth, holds: jumps == test.jumps_when, operands: self.operands });
    }
}
