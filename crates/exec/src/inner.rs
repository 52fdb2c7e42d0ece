//! The inner loop: the instructions that need only registers and memory.

use c::typed::ArithmeticOp::{Add, Divide, Multiply, Remainder, Subtract};
use c::types::IntType::I32;

use super::arithmetic::{self, checked};
use super::cell::{Cell, Scalar};
use super::code::{Code, Instruction, Op, Order, SlowOp};
use super::pointer::Pointer;
use super::state::State;
use super::stop::Step;
use super::{FaultKind, Note, Operands};

const MOST_NOTES: usize = 300;

/// Why the inner loop hands back.
pub enum Pause<'a> {
    /// The instruction before `State::next` is still to be carried out.
    Slow(SlowOp, &'a Instruction),
    /// A jump went backwards, and `Clock::alarm` has passed.
    Alarm,
    /// One instruction ran, as `Tally::single_steps` asks.
    Stepped,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    pub steps: u64,
    pub alarm: u64,
    pub limit: u64,
}

/// What a watched run counts, for each instruction.
#[derive(Debug, Default)]
pub struct Tally {
    pub reached: Vec<u32>,
    pub jumped: Vec<u32>,
    pub compared: Vec<Operands>,
    pub single_steps: bool,
}

impl Tally {
    /// For a caller that reads none of the counts.
    pub fn watch_single_steps(&mut self, code: &Code) {
        let length: usize = self.reached.len().max(code.instructions.len());
        self.reached.resize(length, 0);
        self.jumped.resize(length, 0);
        self.compared.resize(length, Operands::default());
        self.single_steps = true;
    }
}

/// Runs until a pause. `tally` is used only if `WATCHED`.
pub fn advance<'a, const WATCHED: bool>(
    code: &'a Code,
    state: &mut State,
    clock: &mut Clock,
    tally: &mut Tally,
) -> Step<Pause<'a>> {
    // Copies, which the optimiser can keep in the processor's registers.
    let (mut next, mut time) = (state.next as usize, *clock);
    let pause = loop {
        let pause = spin::<WATCHED>(code, state, &mut next, &mut time, tally);
        // Recursion is common enough to spare it the way through the outer loop.
        match pause {
            _ if WATCHED || time.steps > time.limit => break pause,
            Ok(Pause::Slow(SlowOp::Call { function, operands }, call)) => {
                state.next = next as u32;
                if let Err(stop) = state.call(code, function, operands, call.to) {
                    break Err(stop);
                }
            }
            Ok(Pause::Slow(SlowOp::Return, instruction)) => {
                state.next = next as u32;
                state.return_with(state.get(instruction.left));
            }
            _ => break pause,
        }
        next = state.next as usize;
    };
    (state.next, *clock) = (next as u32, time);
    pause.map_err(|stop| stop.at(code.spans[next - 1]))
}

#[inline(always)]
fn spin<'a, const WATCHED: bool>(
    code: &'a Code,
    state: &mut State,
    next: &mut usize,
    clock: &mut Clock,
    tally: &mut Tally,
) -> Step<Pause<'a>> {
    let (instructions, registers) = (&code.instructions[..], &mut state.registers[..]);
    let (memory, base, first_step) = (&mut state.memory, state.base, clock.steps);
    loop {
        let at = *next;
        if WATCHED {
            if tally.single_steps && clock.steps > first_step {
                return Ok(Pause::Stepped);
            }
            tally.reached[at] = tally.reached[at].saturating_add(1);
        }
        let instruction = &instructions[at];
        *next += 1;
        clock.steps += 1;
        let (left, right) = (registers[instruction.left.index(base)], registers[instruction.right.index(base)]);
        let mut junk = left.junk.or(right.junk);
        let (signed_left, signed_right) = (left.bits as i64, right.bits as i64);

        macro_rules! jump_if {
            ($condition:expr, $target:expr) => {{
                Cell { bits: 0, junk }.used()?;
                if WATCHED {
                    tally.compared[at].note(signed_left as f64, signed_right as f64);
                }
                if $condition {
                    if WATCHED {
                        tally.jumped[at] = tally.jumped[at].saturating_add(1);
                    }
                    *next = $target as usize;
                    if clock.steps >= clock.alarm && *next <= at {
                        return Ok(Pause::Alarm);
                    }
                }
                continue;
            }};
        }

        let bits = match instruction.op {
            Op::Nothing => continue,
            Op::Move => left.bits,
            Op::AddInt => checked(Add, I32, left, right)?,
            Op::SubtractInt => checked(Subtract, I32, left, right)?,
            Op::MultiplyInt => checked(Multiply, I32, left, right)?,
            Op::DivideInt => checked(Divide, I32, left, right)?,
            Op::RemainderInt => checked(Remainder, I32, left, right)?,
            Op::Integer(op, ty) => checked(op, ty, left, right)?,
            Op::Real { op, single } => arithmetic::real(op, single, left.as_real(), right.as_real()).to_bits(),
            Op::Compare(op, order) => {
                match order {
                    _ if !WATCHED => {}
                    Order::Real => tally.compared[at].note(left.as_real(), right.as_real()),
                    _ => tally.compared[at].note(signed_left as f64, signed_right as f64),
                }
                u64::from(arithmetic::compare(op, order, left.bits, right.bits))
            }
            Op::Wrap(ty) => Scalar::of_int(ty).decode(left.bits),
            Op::IntToReal { unsigned, single } => arithmetic::int_to_real(left.bits, unsigned, single).to_bits(),
            Op::RealToInt(ty) => {
                if !junk.is_some() && !arithmetic::holds_real(ty, left.as_real()) {
                    state.bad_conversion.get_or_insert(at as u32);
                }
                arithmetic::real_to_int(left.as_real(), ty)
            }
            Op::RoundToSingle => arithmetic::round_to_single(left.as_real()).to_bits(),
            Op::Shorten { bits } => left.bits.wrapping_add(1 << (bits - 1)) >> bits << bits,
            Op::Index { or_end, length, stride } => element(left, right, length, stride, or_end)?.0,
            Op::LoadElement { scalar, length, stride } => {
                left.used()?;
                let cell = memory.load(element(left, right, length, stride, false)?, scalar)?;
                junk = cell.junk;
                cell.bits
            }
            Op::CheckIndex { or_end } => {
                check_index(right, left.bits, or_end)?;
                continue;
            }
            Op::Offset { stride } => {
                Pointer(left.bits).moved(signed_right.saturating_mul(registers[stride.index(base)].bits as i64)).0
            }
            Op::Load { scalar, offset } => {
                let cell = memory.load(Pointer(left.used()?.wrapping_add(u64::from(offset))), scalar)?;
                junk = cell.junk;
                cell.bits
            }
            Op::Store { scalar, offset } => {
                memory.store(Pointer(left.used()?.wrapping_add(u64::from(offset))), scalar, right)?;
                continue;
            }
            Op::SameObject => {
                state.is_inconclusive |= Pointer(left.bits).tag() != Pointer(right.bits).tag();
                continue;
            }
            Op::AddressAsNumber { is_cut } => {
                let is_guess: bool = is_cut && Pointer(left.bits).tag() != 0;
                (state.is_inconclusive, state.has_cut_address) = (true, state.has_cut_address | is_guess);
                left.bits.wrapping_add(if is_guess { state.address_shift } else { 0 })
            }
            Op::Note { declared, is_real } => {
                if state.notes.len() < MOST_NOTES && !junk.is_some() {
                    let value: f64 = if is_real { left.as_real() } else { signed_left as f64 };
                    state.notes.push(Note { declared, value, span: code.spans[at] });
                }
                continue;
            }
            Op::Jump(target) => jump_if!(true, target),
            Op::JumpEqual(target) => jump_if!(signed_left == signed_right, target),
            Op::JumpNotEqual(target) => jump_if!(signed_left != signed_right, target),
            Op::JumpLess(target) => jump_if!(signed_left < signed_right, target),
            Op::JumpLessOrEqual(target) => jump_if!(signed_left <= signed_right, target),
            Op::Slow(op) => return Ok(Pause::Slow(op, instruction)),
        };
        registers[instruction.to.index(base)] = Cell { bits, junk };
    }
}

#[inline(always)]
fn check_index(index: Cell, length: u64, or_end: bool) -> Step {
    if index.used()? >= length.wrapping_add(u64::from(or_end)) {
        return Err(FaultKind::IndexOutOfRange { index: index.bits as i64, length }.into());
    }
    Ok(())
}

#[inline(always)]
fn element(array: Cell, index: Cell, length: u32, stride: u32, or_end: bool) -> Step<Pointer> {
    check_index(index, u64::from(length), or_end)?;
    Ok(Pointer(array.bits).advanced((index.bits as u32).wrapping_mul(stride)))
}
