//! Where C leaves the order of evaluation open.
//!
//! gcc's order there depends on how it rewrites each expression, so the model does not guess it. It notes which cells
//! each operand reads and writes, and refuses a program in which the order could matter.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::value::Value;
use super::{Lowered, Lowering, Unmodelled};
use crate::base::Span;
use crate::c::typed::{ArithmeticOp, Expr, ExprKind};
use crate::c::types::Type;
use crate::cfa::effects::{assigns, is_pure};
use crate::cfa::graph::{Exit, Graph, Instruction};
use crate::smt::Term;

#[derive(Clone, Copy)]
enum Event {
    Reads(Term),
    Writes(Term),
    /// It prints, or ends the program.
    Shows,
    /// It does all that an entry of `Order::calls` does.
    Recurs(usize),
}

/// What an inlined call did. Cells from `first_cell` on are its own.
#[derive(Clone)]
struct Call {
    events: Range<usize>,
    first_cell: usize,
}

#[derive(Default)]
pub(super) struct Order {
    events: Vec<Event>,
    calls: Vec<Call>,
    /// The events of two operands, of which the first must change nothing that the second reads or changes.
    apart: Vec<([Range<usize>; 2], Span)>,
    /// The same for a value and the place that it is then stored in. The first may free memory.
    stores: Vec<([Range<usize>; 2], Span)>,
}

#[derive(Default)]
struct Footprint {
    /// With their subterms.
    reads: FxHashSet<Term>,
    writes: FxHashSet<Term>,
    shows: bool,
}

impl Order {
    pub fn now(&self) -> usize {
        self.events.len()
    }

    pub fn note(&mut self, instruction: &Instruction) {
        match instruction {
            Instruction::Assign(changes) => {
                self.events
                    .extend(changes.iter().flat_map(|&(cell, value)| [Event::Writes(cell), Event::Reads(value)]));
            }
            &Instruction::Assume(term) | &Instruction::Require(term, ..) => self.events.push(Event::Reads(term)),
            Instruction::Fits(fit) => self.events.push(Event::Reads(fit.condition)),
            Instruction::Print(piece) => self.events.extend([Event::Reads(piece.value()), Event::Shows]),
            Instruction::Expect(_) => {}
        }
    }

    pub fn note_exit(&mut self, exit: Exit) {
        match exit {
            Exit::Branch(condition, ..) => self.events.push(Event::Reads(condition)),
            Exit::Finish => self.events.push(Event::Shows),
            Exit::Jump(_) => {}
        }
    }

    pub fn note_reads(&mut self, terms: impl IntoIterator<Item = Term>) {
        self.events.extend(terms.into_iter().map(Event::Reads));
    }

    pub fn begin_call(&mut self, first_cell: usize) -> usize {
        self.calls.push(Call { events: self.now()..self.now(), first_cell });
        self.calls.len() - 1
    }

    pub fn end_call(&mut self, call: usize) {
        self.calls[call].events.end = self.now();
    }

    /// What happened since `start` only saved and restored the cells of a recursive call.
    pub fn recur(&mut self, call: usize, start: usize) {
        self.events.truncate(start);
        self.events.push(Event::Recurs(call));
    }

    pub fn keep_apart(&mut self, [one, other]: [Range<usize>; 2], span: Span) {
        self.apart.extend([([one.clone(), other.clone()], span), ([other, one], span)]);
    }

    pub fn keep_from_store(&mut self, parts: [Range<usize>; 2], span: Span) {
        self.stores.push((parts, span));
    }

    /// Only cells below `first_cell` count. The `calls` that are open have been gone into already.
    fn gather(&self, graph: &Graph, part: Call, calls: &mut Vec<usize>, footprint: &mut Footprint) {
        for &event in &self.events[part.events] {
            match event {
                Event::Reads(term) => term.walk(&mut footprint.reads, &mut Term::has_state),
                Event::Writes(cell) if graph.cell_numbers[&cell] < part.first_cell => _ = footprint.writes.insert(cell),
                Event::Shows => footprint.shows = true,
                Event::Recurs(call) if !calls.contains(&call) => {
                    calls.push(call);
                    self.gather(graph, self.calls[call].clone(), calls, footprint);
                }
                Event::Writes(_) | Event::Recurs(_) => {}
            }
        }
    }
}

/// Calls that are only added up, which gcc makes from left to right.
fn is_sum_of_calls(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Call(..) | ExprKind::Library(..) | ExprKind::Int(_) => true,
        ExprKind::Arithmetic(ArithmeticOp::Add, left, right) => is_sum_of_calls(left) && is_sum_of_calls(right),
        _ => false,
    }
}

impl Lowering<'_> {
    /// The operands of one operator. `lower` gives the value of each.
    pub(super) fn operands(
        &mut self,
        [left, right]: [&Expr; 2],
        is_sum: bool,
        lower: impl Fn(&mut Self, &Expr) -> Lowered<Value>,
    ) -> Lowered<Vec<Value>> {
        let is_call = |expr: &Expr| matches!(expr.kind, ExprKind::Call(..));
        let is_ordered = !matches!(left.ty, Type::Pointer(_))
            && (is_call(left) && is_call(right) || is_sum && is_sum_of_calls(left) && is_sum_of_calls(right));
        self.in_turn(&[left, right], |_, _| !is_ordered, lower)
    }

    /// gcc evaluates them from right to left. It copies a struct only at the call, and reads a variable late.
    pub(super) fn arguments(&mut self, args: &[Expr]) -> Lowered<Vec<Value>> {
        let is_open = |writer: &Expr, reader: &Expr| assigns(writer) || matches!(reader.ty, Type::Struct(_));
        let mut values = self.in_turn(&args.iter().rev().collect::<Vec<_>>(), is_open, Self::value)?;
        values.reverse();
        Ok(values)
    }

    /// Each value stays as it was when the later ones have side effects. `is_open` says whether the order in which
    /// one writes and another reads is unknown.
    fn in_turn(
        &mut self,
        exprs: &[&Expr],
        is_open: impl Fn(&Expr, &Expr) -> bool,
        lower: impl Fn(&mut Self, &Expr) -> Lowered<Value>,
    ) -> Lowered<Vec<Value>> {
        let Some(last_to_act) = exprs.iter().rposition(|expr| !is_pure(expr)) else {
            return exprs.iter().map(|expr| lower(self, expr)).collect();
        };
        let (mut values, mut parts) = (Vec::new(), Vec::new());
        for (place, expr) in exprs.iter().enumerate() {
            let (start, value) = (self.evaluation.now(), lower(self, expr)?);
            self.evaluation.note_reads(value.terms());
            values.push(if place < last_to_act { self.keep_value(value) } else { value });
            parts.push(start..self.evaluation.now());
        }
        for (writer, reader) in (0..exprs.len()).flat_map(|one| (0..exprs.len()).map(move |other| (one, other))) {
            if writer != reader && !is_pure(exprs[writer]) && is_open(exprs[writer], exprs[reader]) {
                self.evaluation.apart.push(([parts[writer].clone(), parts[reader].clone()], self.span));
            }
        }
        Ok(values)
    }

    /// At the end, when what each recursive call does is known.
    pub(super) fn check_order(&self) -> Lowered<()> {
        let Order { apart, stores, .. } = &self.evaluation;
        for ((parts, span), is_store) in apart.iter().map(|it| (it, false)).chain(stores.iter().map(|it| (it, true))) {
            let [first, second] = parts.clone().map(|events| {
                let (mut footprint, whole) = (Footprint::default(), Call { events, first_cell: usize::MAX });
                self.evaluation.gather(&self.graph, whole, &mut Vec::new(), &mut footprint);
                footprint
            });
            let is_seen = |cell: &Term| second.reads.contains(cell) || second.writes.contains(cell);
            let matters = |cell: &&Term| !is_store || self.storages.iter().all(|it| it.freed != Some(**cell));
            if first.shows && second.shows || first.writes.iter().filter(matters).any(is_seen) {
                return Err(Unmodelled { what: "an expression whose parts C may evaluate in any order", span: *span });
            }
        }
        Ok(())
    }
}
