//! What each test of a condition compared, and how it came out, for an observer.

use c::Span;

use crate::code::{Code, Instruction, Op};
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

#[derive(Default)]
pub struct Tests {
    pub since_last_moment: Vec<Tested>,
    operands: [u64; 2],
}

impl Tests {
    /// Looks at the instruction that is about to run. A test of junk is a fault, and has no outcome.
    pub fn note(&mut self, code: &Code, state: &State) {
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
        self.since_last_moment.push(Tested { span, depth, holds: jumps == test.jumps_when, operands: self.operands });
    }
}
