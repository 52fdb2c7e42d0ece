//! Which step of a run last changed a value in memory, through fields, pointers, the heap and calls.
//!
//! The run is made twice: once to learn the value's address, and once to watch that address. A struct that is copied
//! whole is followed to the one that it was copied from.

use std::ops::ControlFlow;

use c::Span;
use c::typed::{ArithmeticOp, Expr, ExprKind, Place, PlaceKind, Program, StmtKind};
use c::types::Type;
use c::walk::{all_statements, expressions, initial_values, unconverted};

use crate::cell::Scalar;
use crate::code::Location;
use crate::pointer::Pointer;
use crate::{Code, Machine, Moment, Options, Value};

const MOST_COPIES: usize = 8;

pub struct Write {
    /// The number of the moment before the step, counted as a `Recording` counts its snapshots.
    pub moment: usize,
    pub value: Value,
}

struct Replay<'a> {
    program: &'a Program,
    code: &'a Code,
    input: &'a [u8],
    options: &'a Options<'a>,
    machine: Machine,
}

/// `read` is the span of an expression that loads a number from memory at the moment numbered `moment`.
pub fn last_write(
    program: &Program,
    code: &Code,
    input: &[u8],
    options: &Options,
    moment: usize,
    read: Span,
) -> Option<Write> {
    let place: &Place = all_statements(program).flat_map(expressions).find_map(|expr| match &expr.kind {
        ExprKind::Load(place) if expr.span == read && expr.ty.is_scalar() => Some(place),
        _ => None,
    })?;
    let mut replay = Replay { program, code, input, options, machine: Machine::new() };
    let (mut address, value) = replay.at(moment, |now| {
        let address: Pointer = now.address(program, place)?;
        Some((address, now.stored(program, &place.ty, address, 0)))
    })?;
    let mut writer: usize = replay.last_change(address, Scalar::of(&place.ty), moment)?;
    for _ in 0..MOST_COPIES {
        let Some((moment, source)) = replay.copied_from(writer, address) else { break };
        let Some(earlier) = replay.last_change(source, Scalar::of(&place.ty), moment) else { break };
        (writer, address) = (earlier, source);
    }
    Some(Write { moment: writer, value })
}

impl<'a> Replay<'a> {
    /// Shows `observer` each moment up to and with the one numbered `last`.
    fn until(&mut self, last: usize, mut observer: impl FnMut(usize, &Moment)) {
        let mut number: usize = 0;
        self.machine.run_observed(self.code, self.input, self.options, &mut |moment| {
            observer(number, moment);
            number += 1;
            if number > last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
    }

    fn at<T>(&mut self, wanted: usize, look: impl Fn(&Moment) -> Option<T>) -> Option<T> {
        let mut seen: Option<T> = None;
        self.until(wanted, |number, moment| seen = (number == wanted).then(|| look(moment)).flatten());
        seen
    }

    fn last_change(&mut self, address: Pointer, scalar: Scalar, before: usize) -> Option<usize> {
        // For each call in progress, the step that it is at.
        let (mut steps, mut held, mut writer): (Vec<usize>, Option<u64>, Option<usize>) = Default::default();
        self.until(before, |number, moment| {
            let now: Option<u64> = moment.state.memory.peek(address, scalar);
            steps.truncate(moment.depth);
            if now != std::mem::replace(&mut held, now) {
                writer = steps.last().copied();
            }
            steps.resize(moment.depth, number);
            steps[moment.depth - 1] = number;
        });
        writer
    }

    /// If the step `writer` copies a struct over `address`: when the original is read, and the address in it.
    fn copied_from(&mut self, writer: usize, address: Pointer) -> Option<(usize, Pointer)> {
        let program: &Program = self.program;
        let (depth, value, offset): (usize, &Expr, i64) = self.at(writer, |now| {
            let here = all_statements(program).filter(|statement| now.span.contains(statement.span));
            let mut stores = here.flat_map(|statement| {
                let declared = match &statement.kind {
                    StmtKind::Declare(declaration) => match initial_values(declaration)[..] {
                        [value] => now.home(declaration.variable).map(|target| (target, value)),
                        _ => None,
                    },
                    _ => None,
                };
                let assigned = expressions(statement).filter_map(|expr| match &expr.kind {
                    ExprKind::Assign(place, value) => Some((now.address(program, place)?, &**value)),
                    _ => None,
                });
                declared.into_iter().chain(assigned)
            });
            stores.find_map(|(target, value)| {
                let offset: i64 = address.offset() - target.offset();
                let is_within =
                    target.tag() == address.tag() && (0..now.size(program, &value.ty) as i64).contains(&offset);
                (is_within && matches!(value.ty, Type::Struct(_))).then_some((now.depth, value, offset))
            })
        })?;
        let (moment, value): (usize, &Expr) = match value.kind {
            ExprKind::Call(..) => self.returned(writer, depth)?,
            _ => (writer, value),
        };
        let ExprKind::Load(source) = &value.kind else { return None };
        Some((moment, self.at(moment, |now| now.address(program, source))?.moved(offset)))
    }

    /// The `return` that ends the call which the step `caller` makes.
    fn returned(&mut self, caller: usize, depth: usize) -> Option<(usize, &'a Expr)> {
        let (mut last, mut number): (Option<(usize, Span)>, usize) = (None, 0);
        self.machine.run_observed(self.code, self.input, self.options, &mut |moment| {
            if number > caller && moment.depth <= depth {
                return ControlFlow::Break(());
            }
            if number > caller && moment.depth == depth + 1 {
                last = Some((number, moment.span));
            }
            number += 1;
            ControlFlow::Continue(())
        });
        let (moment, span) = last?;
        all_statements(self.program).find_map(|statement| match &statement.kind {
            StmtKind::Return(Some(value)) if statement.span == span => Some((moment, value)),
            _ => None,
        })
    }
}

impl Moment<'_> {
    /// `None` for a variable that is kept in a register.
    fn home(&self, variable: c::typed::VarId) -> Option<Pointer> {
        match self.code.homes[variable.0 as usize] {
            Location::Memory { pointer, .. } => Some(Pointer(self.state.get(pointer).bits)),
            _ => None,
        }
    }

    fn address(&self, program: &Program, place: &Place) -> Option<Pointer> {
        match &place.kind {
            PlaceKind::Variable(variable) => self.home(*variable),
            PlaceKind::Deref(pointer) => self.bits(program, pointer).map(Pointer),
            PlaceKind::Index(array, index) => {
                let bytes: i64 =
                    (self.bits(program, index)? as i64).checked_mul(self.size(program, &place.ty) as i64)?;
                Some(self.address(program, array)?.moved(bytes))
            }
            PlaceKind::Field(whole, field) => {
                let Type::Struct(id) = whole.ty else { return None };
                let field = program.structure(id).fields.get(*field as usize).filter(|field| field.bits.is_none())?;
                Some(self.address(program, whole)?.moved(field.offset as i64))
            }
            PlaceKind::String(_) | PlaceKind::Temporary(..) => None,
        }
    }

    /// Of a pointer or an index that has no effect and needs no call.
    fn bits(&self, program: &Program, expr: &Expr) -> Option<u64> {
        let whole = |expr: &Expr| self.bits(program, expr).map(|bits| bits as i64);
        let expr: &Expr = unconverted(expr);
        match &expr.kind {
            _ if matches!(expr.ty, Type::Float(_)) => None,
            ExprKind::Int(number) => Some(*number as u64),
            ExprKind::Address(place) | ExprKind::Decay(place) => Some(self.address(program, place)?.0),
            ExprKind::Load(place) => {
                if let PlaceKind::Variable(id) = place.kind
                    && let Location::Register(register) = self.code.homes[id.0 as usize]
                {
                    return self.state.get(register).used().ok();
                }
                self.state.memory.peek(self.address(program, place)?, Scalar::of(&place.ty))
            }
            ExprKind::Offset(pointer, count) => {
                let bytes: i64 = whole(count)?.checked_mul(self.size(program, expr.ty.element()?) as i64)?;
                Some(Pointer(self.bits(program, pointer)?).moved(bytes).0)
            }
            ExprKind::Arithmetic(op, left, right) => {
                let (left, right): (i64, i64) = (whole(left)?, whole(right)?);
                let result: Option<i64> = match op {
                    ArithmeticOp::Add => left.checked_add(right),
                    ArithmeticOp::Subtract => left.checked_sub(right),
                    ArithmeticOp::Multiply => left.checked_mul(right),
                    _ => None,
                };
                result.map(|number| number as u64)
            }
            _ => None,
        }
    }
}
