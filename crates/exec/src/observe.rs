//! What an observer sees of a run.

use c::Span;
use c::typed::{Field, FunctionId, Program, VarId};
use c::types::{Length, Type};

use super::cell::{Cell, Scalar};
use super::code::{Code, Location, Point, Register, Scope};
use super::extended::WideNumbers;
use super::indirect::function_address;
use super::layout::size_of;
use super::library::is_stream;
use super::machine::Run;
use super::pointer::Pointer;
use super::state::State;
use super::{Events, Value, naming};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointKind {
    Statement,
    LoopTest,
    LoopStep,
    FunctionEnd,
}

/// A run, paused before a statement.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    pub span: Span,
    pub kind: PointKind,
    pub function: FunctionId,
    /// The calls in progress; 1 in `main`.
    pub depth: usize,
    pub output: &'a [u8],
    /// How many bytes of the input have been read.
    pub consumed: usize,
    /// Those since the last moment, if `Options::notes_events`.
    pub events: &'a Events,
    pub(super) code: &'a Code,
    pub(super) state: &'a State,
    wide: &'a WideNumbers,
    scope: Option<u32>,
    /// Where the call's registers start.
    base: u32,
}

impl<'a> Moment<'a> {
    /// `None` in the middle of a statement.
    pub(super) fn of(run: &'a Run, events: &'a Events) -> Option<Self> {
        let points = &run.code.points;
        let point = points[points.binary_search_by_key(&run.state.next, |point| point.at).ok()?];
        Some(Self {
            span: point.span,
            kind: point.kind,
            function: run.state.frames.last()?.function,
            depth: run.state.frames.len(),
            output: &run.output.bytes,
            consumed: run.input.position(),
            code: run.code,
            state: run.state,
            wide: &run.wide,
            scope: point.scope,
            base: run.state.base,
            events,
        })
    }

    /// Each call in progress as a moment of its own, at the statement that it is in. The outermost is first.
    pub(super) fn calls(self) -> impl DoubleEndedIterator<Item = Moment<'a>> + ExactSizeIterator {
        let (frames, points) = (&self.state.frames, &self.code.points);
        (0..frames.len()).map(move |outer| {
            let Some(inner) = frames.get(outer + 1) else { return self };
            let Point { span, kind, scope, .. } =
                points[points.partition_point(|point| point.at < inner.resume).saturating_sub(1)];
            Self { span, kind, scope, function: frames[outer].function, depth: outer + 1, base: inner.base, ..self }
        })
    }

    pub(super) fn get(&self, register: Register) -> Cell {
        self.state.registers[register.index(self.base)]
    }

    /// The latest first.
    pub(super) fn locals(&self) -> impl Iterator<Item = Scope> {
        let scope = |number: Option<u32>| number.map(|number| self.code.scopes[number as usize]);
        std::iter::successors(scope(self.scope), move |inner| scope(inner.outer))
    }

    /// The bits of each local number that has a value, the latest first.
    pub(super) fn numbers(&self) -> Vec<(VarId, u64)> {
        let bits = |local: Scope| match (self.code.homes[local.variable.0 as usize], local.scalar?) {
            (Location::Register(register), _) => self.get(register).used().ok(),
            (Location::Memory { pointer, .. } | Location::Bits { pointer, .. }, scalar) => {
                self.state.memory.peek(Pointer(self.get(pointer).bits), scalar)
            }
        };
        self.locals().filter_map(|local| Some((local.variable, bits(local)?))).collect()
    }

    /// The named variables in scope: globals first, then in the order of their declarations.
    pub(super) fn variables(&self, program: &Program) -> Vec<VarId> {
        let mut variables: Vec<_> = self.locals().map(|scope| scope.variable).collect();
        let statics = program.statics.iter().map(|declaration| declaration.variable).rev();
        variables.extend(statics.filter(|&id| {
            let declared = program.variable(id);
            declared.function.is_none_or(|own| own == self.function) && !c::is_in_runtime(declared.span)
        }));
        variables.retain(|&id| !program.variable(id).name.is_empty());
        variables.reverse();
        variables
    }

    /// Of a static variable, or one of the current function. An array gives at most `most_elements` in each dimension.
    pub fn value(&self, program: &Program, variable: VarId, most_elements: usize) -> Value {
        let declared = program.variable(variable);
        if !declared.is_static && declared.function != Some(self.function) {
            return Value::Unset;
        }
        match self.code.homes[variable.0 as usize] {
            Location::Register(register) => self.scalar(program, &declared.ty, self.get(register).used().ok()),
            Location::Memory { pointer, .. } | Location::Bits { pointer, .. } => {
                self.stored(program, &declared.ty, Pointer(self.get(pointer).bits), most_elements)
            }
        }
    }

    /// As `value`, but a pointer to numbers or characters is shown as the array that starts where it points.
    pub(super) fn contents(&self, program: &Program, variable: VarId, most_elements: usize) -> Value {
        let declared = program.variable(variable);
        match (&declared.ty, self.code.homes[variable.0 as usize]) {
            (Type::Pointer(target), Location::Register(register))
                if declared.function == Some(self.function) && matches!(**target, Type::Int(_) | Type::Float(_)) =>
            {
                let array = Type::Array(target.clone(), Length::Fixed(most_elements as u64 + 1));
                let pointer = self.get(register).used().map(Pointer);
                pointer.map_or(Value::Unset, |pointer| self.stored(program, &array, pointer, most_elements))
            }
            _ => self.value(program, variable, most_elements),
        }
    }

    pub(super) fn stored(&self, program: &Program, ty: &Type, pointer: Pointer, most_elements: usize) -> Value {
        let part = |ty, offset: u64| self.stored(program, ty, pointer.moved(offset as i64), most_elements);
        match ty {
            Type::Array(element, length) => {
                let (length, stride) = (self.length(*length), self.size(program, element));
                let elements = (0..length).take(most_elements).map(|index| part(element, index.wrapping_mul(stride)));
                Value::Array { elements: elements.collect(), length }
            }
            Type::Struct(id) => {
                let fields = program.structure(*id).fields.iter();
                let named = |field: &Field| (field.name.clone(), self.field(program, field, pointer, most_elements));
                Value::Struct(fields.map(named).collect())
            }
            _ => self.scalar(program, ty, self.state.memory.peek(pointer, Scalar::of(ty))),
        }
    }

    /// Of the struct at `whole`.
    pub(super) fn field(&self, program: &Program, field: &Field, whole: Pointer, most_elements: usize) -> Value {
        let pointer: Pointer = whole.moved(field.offset as i64);
        match (field.bits, &field.ty) {
            (Some(bits), Type::Int(int)) => {
                self.scalar(program, &field.ty, self.state.memory.peek_bits(pointer, bits, int.is_signed()))
            }
            _ => self.stored(program, &field.ty, pointer, most_elements),
        }
    }

    pub(super) fn scalar(&self, program: &Program, ty: &Type, bits: Option<u64>) -> Value {
        match (bits, ty) {
            (None, _) => Value::Unset,
            (Some(bits), Type::Pointer(target)) => Value::Pointer(self.target(program, Pointer(bits), target)),
            (Some(bits), _) if *ty == Type::LONG_DOUBLE => Value::Float(self.wide.nearest_double(bits)),
            (Some(bits), _) => Value::of_number(ty, bits),
        }
    }

    fn target(&self, program: &Program, pointer: Pointer, ty: &Type) -> String {
        match self.state.memory.describe(pointer) {
            Some((owner, _)) => naming::address(program, owner, pointer.offset(), ty),
            None if pointer == Pointer::NULL => "NULL".into(),
            None if matches!(ty, Type::Function(_)) => {
                let mut functions = (0..).map(FunctionId).zip(&program.functions);
                functions
                    .find(|(id, _)| function_address(*id) == pointer.0)
                    .map_or("(invalid)".into(), |found| found.1.name.to_string())
            }
            None if is_stream(pointer.0) => "(a file)".into(),
            None => "(invalid)".into(),
        }
    }

    pub(super) fn length(&self, length: Length) -> u64 {
        match length {
            Length::Fixed(length) => length,
            Length::Variable(variable) => match self.code.homes[variable.0 as usize] {
                Location::Register(register) => self.get(register).used().unwrap_or(0),
                _ => 0,
            },
        }
    }

    pub(super) fn size(&self, program: &Program, ty: &Type) -> u64 {
        match ty {
            Type::Array(element, length) => self.length(*length).saturating_mul(self.size(program, element)),
            _ => size_of(program, ty).map_or(0, u64::from),
        }
    }
}
