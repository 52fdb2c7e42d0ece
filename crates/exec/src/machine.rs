//! The outer loop: starts a run, carries out calls, and gathers the outcome.

use std::mem::discriminant;
use std::ops::ControlFlow;

use c::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::Cell;
use super::code::{Code, Instruction, SlowOp, Variant};
use super::company::Company;
use super::endless::LoopWatch;
use super::events::Events;
use super::extended::{WideNumbers, WideOp};
use super::folder::Folder;
use super::inner::{Clock, Pause, Tally, advance};
use super::input::Input;
use super::layout::LARGEST_OBJECT;
use super::library::Streams;
use super::output::Output;
use super::partition::Partition;
use super::pointer::{OTHER_ADDRESSES, Pointer};
use super::state::State;
use super::stop::{Step, Stop};
use super::{
    Blame, Branch, Coverage, Draw, End, Fault, FaultKind, Limit, Moment, Operands, Options, Outcome, PointKind,
};

/// So that the steps bound the time.
const STEPS_PER_WIDE_OPERATION: u64 = 20;

type Observer<'a> = &'a mut dyn FnMut(&Moment) -> ControlFlow<()>;

/// Keeps its buffers from one run to the next, of any `Code`.
#[derive(Debug, Default)]
pub struct Machine {
    state: State,
    tally: Tally,
    buffers: Vec<Vec<u8>>,
    pub(crate) company: Company,
}

/// One run in progress.
pub struct Run<'a> {
    pub code: &'a Code,
    pub options: &'a Options<'a>,
    pub state: &'a mut State,
    /// For the library's work within one call.
    pub buffers: &'a mut Vec<Vec<u8>>,
    pub company: &'a mut Company,
    pub clock: Clock,
    pub input: Input<'a>,
    pub output: Output<'a>,
    /// Gathers what the library records.
    pub outcome: Outcome,
    /// Set while the search for endless loops runs ahead, which must leave no trace.
    pub rehearsing: bool,
    /// The arguments of `main`, without the program's name.
    pub words: Vec<Vec<u8>>,
    pub folder: Folder<'a>,
    pub streams: Streams,
    pub wide: WideNumbers,
    /// What `main` returned or `exit` was given, and where.
    pub status: (Cell, Span),
    /// Where leaks count: the place that each live block was allocated at, by its pointer's tag.
    pub unfreed: FxHashMap<u32, Span>,
    /// The tags of the strings that `get_string` has returned.
    pub prompted_strings: FxHashSet<u32>,
    /// The student's latest `free`.
    pub last_free: Option<Span>,
    /// The instructions after each `setjmp` that has run.
    pub jump_targets: FxHashSet<u32>,
}

impl Machine {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn run(&mut self, code: &Code, input: &[u8], options: &Options) -> Outcome {
        let mut outcome: Outcome = self.run_any(code, Input::fixed(input), options, None).0;
        for shift in if self.state.has_cut_address { &OTHER_ADDRESSES[..] } else { &[] } {
            self.state.address_shift = *shift;
            outcome.alternatives.push(self.run_any(code, Input::fixed(input), options, None).0);
        }
        self.state.address_shift = 0;
        for Variant { choice, code } in &code.variants {
            let plain = Options { record: false, coverage: false, ..*options };
            let other: Outcome = self.run_any(code, Input::fixed(input), &plain, None).0;
            if [&outcome, &other].iter().any(|run| matches!(run.end, End::Limit(..))) {
                outcome.is_inconclusive = true;
            } else if !outcome.depends_on_a_choice()
                && (other.output != outcome.output || discriminant(&other.end) != discriminant(&outcome.end))
            {
                // It displaces any other doubt, past which a run is still followed exactly.
                let kind = FaultKind::OpenChoice(choice.question);
                outcome.doubt = Some(Fault { kind, span: choice.span, blame: Blame::Here });
            }
            outcome.alternatives.push(other);
        }
        outcome
    }

    /// Runs on input that `source` makes up on the way, and returns that input too.
    pub fn run_drawing(&mut self, code: &Code, source: &mut dyn Draw, options: &Options) -> (Outcome, Vec<u8>) {
        let (outcome, input) = self.run_any(code, Input::drawn(source), options, None);
        (outcome, input.into_bytes())
    }

    /// Calls `observer` before each statement, loop test and loop step, and at each function's closing brace.
    pub fn run_observed(&mut self, code: &Code, input: &[u8], options: &Options, observer: Observer) -> Outcome {
        self.run_any(code, Input::fixed(input), options, Some(observer)).0
    }

    pub(crate) fn run_any<'a>(
        &'a mut self,
        code: &'a Code,
        input: Input<'a>,
        options: &'a Options,
        observer: Option<Observer>,
    ) -> (Outcome, Input<'a>) {
        let mut run = Run {
            code,
            options,
            state: &mut self.state,
            buffers: &mut self.buffers,
            company: &mut self.company,
            clock: Clock { limit: options.most_steps, ..Clock::default() },
            input,
            output: Output::new(options, code.rules),
            outcome: Outcome::default(),
            rehearsing: false,
            words: Vec::new(),
            folder: Folder::default(),
            streams: Streams::default(),
            wide: WideNumbers::default(),
            status: Default::default(),
            unfreed: FxHashMap::default(),
            prompted_strings: FxHashSet::default(),
            last_free: None,
            jump_targets: FxHashSet::default(),
        };
        let tally = &mut self.tally;
        let Err(stop) = if options.coverage || observer.is_some() {
            for counts in [&mut tally.reached, &mut tally.jumped] {
                counts.clear();
                counts.resize(code.instructions.len(), 0);
            }
            tally.compared.clear();
            tally.compared.resize(code.instructions.len(), Operands::default());
            tally.single_steps = observer.is_some();
            run.until_stopped::<true>(tally, observer)
        } else {
            run.until_stopped::<false>(tally, None)
        };
        let end: End = run.conclude(stop);
        if options.coverage {
            count(code, tally, &mut run.outcome.coverage);
        }
        let outcome = Outcome {
            end,
            is_inconclusive: run.state.is_inconclusive,
            bad_conversion: run.state.bad_conversion.map(|at| code.spans[at as usize]),
            steps: run.clock.steps,
            notes: std::mem::take(&mut run.state.notes),
            agreement: run.output.agreement(),
            output: run.output.bytes,
            consumed: run.input.position(),
            met_end: run.input.reads_at_end() > 0,
            unread_input: run.input.has_unread(),
            ..run.outcome
        };
        (outcome, run.input)
    }
}

impl<'a> Run<'a> {
    fn conclude(&mut self, stop: Stop) -> End {
        let end: End = match stop.into_end() {
            End::Finished => self.finish().map_or_else(Stop::into_end, |()| End::Finished),
            end => end,
        };
        match end {
            End::Fault(fault) => {
                let overflows: bool = matches!(fault.kind, FaultKind::Overflow { .. } | FaultKind::BadShift { .. });
                let may_be_folded: bool = overflows && self.code.foldable.contains(&fault.span);
                let fault: Fault = self.blamed(fault);
                if may_be_folded {
                    self.outcome.doubt = Some(fault.clone());
                }
                End::Fault(fault)
            }
            // It may yet have ended with that status, and then what it printed would not count.
            End::Limit(..) if self.code.rules.ignore_error_text && self.output.expects_failure() => {
                self.drop_all_text();
                end
            }
            End::Limit(..) | End::Stopped if self.code.rules.ignore_prompts => {
                self.drop_prompt();
                end
            }
            _ => end,
        }
    }

    /// Keeps the run's first doubt, or the one that ends it.
    pub fn doubt(&mut self, kind: FaultKind, span: Span) {
        if !self.rehearsing && (self.outcome.doubt.is_none() || kind == FaultKind::Overlap) {
            self.outcome.doubt = Some(self.blamed(Fault { kind, span, blame: Blame::Here }));
        }
    }

    fn until_stopped<const WATCHED: bool>(
        &mut self,
        tally: &mut Tally,
        mut observer: Option<Observer>,
    ) -> Step<std::convert::Infallible> {
        let (mut watch, mut events) = (LoopWatch::new(self), Events::default());
        self.state.start(self.code)?;
        if self.code.rules.has_preamble {
            self.read_preamble()?;
        }
        loop {
            if let Some(observer) = &mut observer {
                if let Some(moment) = Moment::of(self, &events) {
                    if observer(&moment).is_break() {
                        return Err(End::Stopped.into());
                    }
                    events.clear();
                }
                if self.options.notes_events {
                    events.note(self.code, self.state);
                }
            }
            match advance::<WATCHED>(self.code, self.state, &mut self.clock, tally)? {
                Pause::Slow(op, instruction) => self.perform(op, instruction)?,
                Pause::Alarm => watch.went_round(self)?,
                Pause::Stepped => {}
            }
        }
    }

    fn calculate_wide(&mut self, op: WideOp, left: Cell, right: Cell) -> Step<Cell> {
        let junk = left.junk.or(right.junk);
        self.clock.steps += STEPS_PER_WIDE_OPERATION;
        let bits: u64 = match (self.wide.apply(op, left.bits, right.bits)?, op) {
            (Some(bits), _) => bits,
            (None, WideOp::ToInt(ty)) => {
                self.state.bad_conversion =
                    self.state.bad_conversion.or((!junk.is_some()).then_some(self.state.next - 1));
                super::arithmetic::real_to_int(self.wide.nearest_double(left.bits), ty)
            }
            (None, _) => 0,
        };
        Ok(Cell { bits, junk })
    }

    pub fn perform(&mut self, op: SlowOp, instruction: &Instruction) -> Step {
        let at = self.state.next as usize - 1;
        self.perform_anywhere(op, instruction).map_err(|stop| stop.at(self.code.spans[at]))
    }

    #[inline(always)]
    fn perform_anywhere(&mut self, op: SlowOp, instruction: &Instruction) -> Step {
        let (left, right) = (self.state.get(instruction.left), self.state.get(instruction.right));
        match op {
            SlowOp::Call { function, operands } => self.state.call(self.code, function, operands, instruction.to)?,
            SlowOp::Return => self.state.return_with(left),
            SlowOp::Library(call) => {
                let result = self.call_library(&self.code.calls[call as usize])?;
                self.state.set(instruction.to, result);
            }
            SlowOp::Renew { zeroed } => {
                self.state.renew(Pointer(left.bits), right.bits.min(u64::from(LARGEST_OBJECT)) as u32, zeroed)?;
            }
            SlowOp::CheckLength if left.used()? as i64 <= 0 => {
                return Err(FaultKind::BadLength(left.bits as i64).into());
            }
            SlowOp::CheckLength => {}
            SlowOp::Copy { size } => {
                self.state.memory.touches.clear();
                self.state.memory.copy(Pointer(left.used()?), Pointer(right.used()?), size as usize)?;
            }
            SlowOp::Partition(records) => {
                let partition: Partition = records.map_or(Partition::Rows(right.bits as u32), Partition::Records);
                self.state.memory.divide(Pointer(left.bits), partition);
            }
            SlowOp::Protect => self.state.memory.protect(Pointer(left.bits)),
            SlowOp::Expire => self.state.memory.expire(Pointer(left.bits)),
            SlowOp::Revive => self.state.memory.revive(Pointer(left.bits)),
            SlowOp::CallThrough(call) => self.call_through(&self.code.calls[call as usize], instruction.to)?,
            SlowOp::SetJump => self.set_jump(Pointer(left.used()?), instruction.to)?,
            SlowOp::LongJump => self.long_jump(Pointer(left.used()?), right.used()?)?,
            SlowOp::LoadBits { offset, field, is_signed } => {
                let value: Cell =
                    self.state.memory.load_bits(Pointer(left.used()?).advanced(offset), field, is_signed)?;
                self.state.set(instruction.to, value);
            }
            SlowOp::StoreBits { offset, field } => {
                self.state.memory.store_bits(Pointer(left.used()?).advanced(offset), field, right)?
            }
            SlowOp::Wide(op) => {
                let value: Cell = self.calculate_wide(op, left, right)?;
                self.state.set(instruction.to, value);
            }
            SlowOp::ArgumentCount => self.state.set(instruction.to, Cell::int(1 + self.words.len() as i64)),
            SlowOp::ArgumentList => {
                let list: Cell = self.argument_list()?;
                self.state.set(instruction.to, list);
            }
            SlowOp::AnotherCall => {
                let found: bool = self.input.start_another_call();
                self.state.set(instruction.to, Cell::int(found.into()));
            }
            SlowOp::Fork { site, entry } => self.fork(site, entry),
            SlowOp::FailAssert => return Err(FaultKind::AssertFailed.into()),
            SlowOp::Halt => {
                self.status = (left, self.code.spans[self.state.last_own_return.saturating_sub(1) as usize]);
                return Err(End::Finished.into());
            }
        }
        // Work on many bytes counts as many steps, so that the steps bound the time.
        self.clock.steps += self.state.memory.take_work() as u64 / 4;
        if self.clock.steps > self.clock.limit { Err(Limit::Steps.into()) } else { Ok(()) }
    }
}

fn count(code: &Code, tally: &Tally, coverage: &mut Coverage) {
    let points = code.points.iter().filter(|point| point.kind != PointKind::FunctionEnd);
    let branches = code.tests.iter().map(|test| {
        let at = test.at as usize;
        let (jumped, stayed) = (tally.jumped[at], tally.reached[at] - tally.jumped[at]);
        let (times_true, times_false) = if test.jumps_when { (jumped, stayed) } else { (stayed, jumped) };
        Branch { span: code.spans[at], times_true, times_false, operands: tally.compared[test.compared_at as usize] }
    });
    coverage.statements = points.map(|point| (point.span, tally.reached[point.at as usize])).collect();
    coverage.branches = branches.collect();
}
