//! Proves loops endless. A slow program is never called endless: it runs out of steps.
//!
//! The search looks only during short windows, each four times as late and as long as the one before, so it costs a
//! small share of any run. It has two arguments:
//!
//! 1. **The state repeats.** A window opens with a snapshot, and each pass of a loop is compared with it.
//! 2. **All that matters repeats.** In `while (i < n) sum += i;` no state repeats, as `sum` grows. So when a window
//!    closes, the outermost loop is rehearsed on a copy, and whatever a pass changes is made junk. Junk cannot decide
//!    anything without a fault. If a pass then makes no new junk, every later pass goes the same way.
//!    Where values go round a short cycle, such as 4, 2, 1, a whole cycle counts as one pass.

use c::Span;

use super::cell::Junk;
use super::inner::{Pause, Tally, advance};
use super::input::Bookmark;
use super::machine::Run;
use super::state::State;
use super::stop::{Step, Stop};
use super::{FaultKind, Limit, Moment};

const FIRST_WINDOW: u64 = 4096;
/// A window lasts for this fraction of the steps before it, and so does a rehearsal.
const WINDOW_SHARE: u64 = 16;
/// Copying or comparing this many bytes is taken to cost as much as a step.
const BYTES_A_STEP: u64 = 16;
/// Keeps the copies to a few megabytes each.
const DEAREST_COPY: u64 = 1 << 19;
const SHORTEST_REHEARSAL: u64 = 600;
const LONGEST_PERIOD: usize = 32;
const MOST_WIDENINGS: usize = 8;

/// The head of a loop in one call. An outer loop is less than those inside it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Head {
    depth: usize,
    at: u32,
}

impl Head {
    fn of(state: &State) -> Self {
        Self { depth: state.frames.len(), at: state.next }
    }

    fn span(self, run: &Run) -> Span {
        let found = run.code.loops.iter().find(|(at, _)| *at == self.at);
        found.map_or(run.code.spans[self.at as usize], |&(_, span)| span)
    }
}

struct Window {
    state: State,
    input: Bookmark,
    reads_at_end: u64,
    outermost: Head,
    closes: u64,
}

pub struct LoopWatch {
    window: Option<Window>,
}

impl LoopWatch {
    pub fn new(run: &mut Run) -> Self {
        run.clock.alarm = FIRST_WINDOW.min(run.clock.limit);
        Self { window: None }
    }

    /// Called at the head of a loop once the alarm has passed.
    pub fn went_round(&mut self, run: &mut Run) -> Step {
        let (head, steps) = (Head::of(run.state), run.clock.steps);
        if steps >= run.clock.limit {
            return Err(Stop::from(Limit::Steps).at(head.span(run)));
        }
        let Some(window) = &mut self.window else {
            self.open(run);
            return Ok(());
        };
        window.outermost = window.outermost.min(head);
        let rehearse = steps >= window.closes && head == window.outermost;
        if window.repeats(run) || rehearse && run.input.bookmark() == window.input && never_leaves(run) {
            let input_ended = run.input.reads_at_end() > window.reads_at_end;
            let locals = Moment::of(run, crate::Events::NONE)
                .filter(|_| head == window.outermost)
                .map(|head| head.numbers())
                .unwrap_or_default();
            return Err(Stop::from(FaultKind::EndlessLoop { input_ended, locals }).at(window.outermost.span(run)));
        }
        if rehearse || steps >= window.closes + steps / WINDOW_SHARE {
            self.close(run);
        }
        Ok(())
    }

    fn open(&mut self, run: &mut Run) {
        let steps = run.clock.steps;
        if !can_afford_copy(run) {
            return self.close(run);
        }
        self.window = Some(Window {
            state: run.state.clone(),
            input: run.input.bookmark(),
            reads_at_end: run.input.reads_at_end(),
            outermost: Head::of(run.state),
            closes: steps + steps / WINDOW_SHARE,
        });
    }

    fn close(&mut self, run: &mut Run) {
        self.window = None;
        run.clock.alarm = run.clock.steps.saturating_mul(4).min(run.clock.limit);
    }
}

fn can_afford_copy(run: &Run) -> bool {
    cost_of_copy(run.state) <= DEAREST_COPY.min(run.clock.steps / 2)
}

fn cost_of_copy(state: &State) -> u64 {
    state.memory.touched() as u64 / BYTES_A_STEP + u64::from(state.top)
}

impl Window {
    fn repeats(&mut self, run: &Run) -> bool {
        let (now, then) = (&*run.state, &self.state);
        let own = now.base as usize..now.top as usize;
        if Head::of(now) != Head::of(then)
            || now.registers.get(own.clone()) != then.registers.get(own)
            || run.input.bookmark() != self.input
        {
            return false;
        }
        self.closes = self.closes.saturating_sub(cost_of_copy(now) / BYTES_A_STEP);
        same_calls(now, then) && now.live_registers() == then.live_registers() && now.memory.repeats(&then.memory)
    }
}

fn same_calls(now: &State, then: &State) -> bool {
    now.frames == then.frames && now.next_token == then.next_token && now.random == then.random
}

/// Rehearses the loop at whose head the run stands, and then puts everything back.
fn never_leaves(run: &mut Run) -> bool {
    if !run.input.can_rewind() || !can_afford_copy(run) {
        return false;
    }
    let copy = run.state.clone();
    let (state, clock, input) = (std::mem::replace(run.state, copy), run.clock, run.input.bookmark());
    run.rehearsing = true;
    let endless = settles(run).is_some();
    (*run.state, run.clock, run.rehearsing) = (state, clock, false);
    run.input.rewind(input);
    endless
}

fn settles(run: &mut Run) -> Option<()> {
    run.clock.limit = run.clock.steps + (run.clock.steps / WINDOW_SHARE).max(SHORTEST_REHEARSAL);
    let input = run.input.bookmark();
    let period = likely_period(run)?;
    for _ in 0..MOST_WIDENINGS {
        let before = run.state.clone();
        (0..period).try_for_each(|_| rehearse_pass(run))?;
        let now = &mut *run.state;
        if run.input.bookmark() != input || !same_calls(now, &before) || !now.memory.has_shape_of(&before.memory) {
            return None;
        }
        let registers_grew = widen_registers(now, &before);
        if !now.memory.widen(&before.memory) && !registers_grew {
            return Some(());
        }
    }
    None
}

/// Goes round for a third of the rehearsal, and finds the number of passes after which the least had changed.
fn likely_period(run: &mut Run) -> Option<usize> {
    let (start, input) = (run.state.clone(), run.input.bookmark());
    let deadline = run.clock.steps + (run.clock.limit - run.clock.steps) / 3;
    let mut best = (usize::MAX, 1);
    for passes in 1..=LONGEST_PERIOD {
        rehearse_pass(run).filter(|()| run.input.bookmark() == input)?;
        let registers = run.state.registers.iter().zip(start.live_registers()).filter(|(now, then)| now != then);
        best = best.min((registers.count() + run.state.memory.words_changed(&start.memory), passes));
        run.clock.steps += cost_of_copy(run.state) / BYTES_A_STEP;
        if run.clock.steps >= deadline {
            break;
        }
    }
    Some(best.1)
}

fn rehearse_pass(run: &mut Run) -> Option<()> {
    let head = Head::of(run.state);
    while run.clock.steps < run.clock.limit {
        match advance::<false>(run.code, run.state, &mut run.clock, &mut Tally::default()).ok()? {
            Pause::Slow(op, instruction) => run.perform(op, instruction).ok()?,
            _ if Head::of(run.state) == head => return Some(()),
            _ => {}
        }
    }
    None
}

/// As `Memory::widen`.
fn widen_registers(now: &mut State, before: &State) -> bool {
    let mut grew = false;
    for (cell, earlier) in now.registers.iter_mut().zip(before.live_registers()) {
        if earlier.junk.is_some() || cell != earlier {
            cell.junk = Junk::UNKNOWN;
            grew |= !earlier.junk.is_some();
        }
    }
    grew
}
