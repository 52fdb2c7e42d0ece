//! What went wrong in a run, as plain data. `explain` puts it into words only when someone asks.

use c::Span;
use c::typed::{ArithmeticOp, FunctionId, Place, PlaceKind, Program, Question, StringId, VarId};
use c::types::{IntType, Type};
use c::walk::{all_statements, expressions, place_of};

use c::format::Item;

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub kind: FaultKind,
    /// The expression that went wrong; for an endless loop, its condition.
    pub span: Span,
    pub blame: Blame,
}

/// A fault in code that is not the student's is told at the student's line that led to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Blame {
    /// The span is where it happened.
    #[default]
    Here,
    /// It happened at this place, during the call at the span.
    Inside(Span),
    /// It happened at this place, some time after the `return` or the `free` at the span.
    After(Span),
}

impl Fault {
    /// Where it happened, in whichever file.
    pub fn origin(&self) -> Span {
        match self.blame {
            Blame::Here => self.span,
            Blame::Inside(origin) | Blame::After(origin) => origin,
        }
    }

    /// Whether the pointer that was followed is `NULL`. The address of a field of `NULL` is that field's offset.
    pub fn follows_null(&self, program: &Program) -> bool {
        let FaultKind::WildPointer { address } = self.kind else { return self.kind == FaultKind::NullPointer };
        let places = all_statements(program).flat_map(expressions).filter_map(place_of);
        let mut here = places.filter(|place| self.origin().contains(place.span) || place.span.contains(self.origin()));
        here.any(|place| offset_from_pointer(program, place) == Some(address))
    }
}

fn offset_from_pointer(program: &Program, place: &Place) -> Option<u64> {
    match &place.kind {
        PlaceKind::Deref(_) => Some(0),
        PlaceKind::Field(whole, field) => {
            let Type::Struct(id) = whole.ty else { return None };
            Some(offset_from_pointer(program, whole)? + program.structure(id).fields.get(*field as usize)?.offset)
        }
        _ => None,
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum FaultKind {
    /// A value that was never set is tested, printed, divided by, or used as an index. `offset` is in bytes.
    Uninitialised {
        owner: Owner,
        offset: u32,
    },
    /// The same for the result of a call that ended without `return` and a value.
    MissingReturn(FunctionId),
    /// A string runs into bytes that were never set, or off its array's end, after `length` characters.
    Unterminated {
        owner: Owner,
        length: u32,
    },
    IndexOutOfRange {
        index: i64,
        length: u64,
    },
    /// `bytes` at `offset` do not lie within the owner's `size` bytes.
    OutsideObject {
        owner: Owner,
        offset: i64,
        bytes: u32,
        size: u32,
    },
    /// A library function writes `needed` bytes where `room` are left, in the owner or in one part of it.
    BufferTooSmall {
        owner: Owner,
        needed: u64,
        room: u32,
        part: Option<Part>,
    },
    /// A library function writes where it also reads.
    Overlap,
    /// The result depends on a choice that is the compiler's. It is only ever a doubt.
    OpenChoice(Question),
    DivisionByZero {
        dividend: i128,
    },
    /// Negation is `0 - right`.
    Overflow {
        op: ArithmeticOp,
        left: i64,
        right: i64,
        ty: IntType,
    },
    BadShift {
        value: i64,
        count: i64,
        ty: IntType,
    },
    /// A variable-length array is declared with a length below one.
    BadLength(i64),
    NullPointer,
    /// A number is used as an address, or a field or an element is reached from null.
    WildPointer {
        address: u64,
    },
    /// To a string literal, or to a static variable that is `const`.
    WriteToConstant(Owner),
    UseAfterFree,
    /// A pointer to a local variable outlives its function.
    UseAfterReturn,
    /// The same for a variable of a block that has ended.
    UseAfterBlock(Owner),
    /// `free` of what `malloc` did not return, or of what is already freed.
    BadFree,
    /// `free` of a string from `get_string`, which the library frees again at the end.
    FreedPromptedString,
    /// `scanf` is given a value where it needs an address.
    MissingAmpersand,
    /// The span is the argument's, and `given` its type.
    FormatMismatch {
        conversion: Box<str>,
        wanted: Item,
        given: Type,
        reading: bool,
    },
    MissingArgument {
        conversion: Box<str>,
    },
    /// The calls in progress, `depth` of them, need more stack than a program gets.
    StackOverflow {
        function: FunctionId,
        depth: u32,
    },
    /// `input_ended` says that the loop keeps reading at the end of the input. `locals` has the bits of the scalar
    /// variables at its head.
    EndlessLoop {
        input_ended: bool,
        locals: Vec<(VarId, u64)>,
    },
    /// `blocks` from `malloc` are not freed by the end. The span is where one of them was allocated.
    Leak {
        blocks: usize,
    },
    /// `va_arg` is used once more than there are arguments.
    NoArgumentLeft,
    /// A file is used after `fclose`.
    ClosedFile,
    /// `longjmp` to a call that has returned, or with a buffer that `setjmp` did not fill.
    BadJump,
    AssertFailed,
    Aborted,
}

/// An array of characters inside a larger object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Field,
    Row,
}

/// Whose memory something is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Variable(VarId),
    Literal(StringId),
    /// From `malloc`. The offset is that of the student's call that asked for it, if one did.
    Heap(Option<u32>),
    /// A struct that a call returned.
    Temporary,
    /// `argv`, and one of its strings.
    ArgumentList,
    Argument(u32),
}

impl FaultKind {
    /// The name in reports, which never changes.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Uninitialised { .. } => "uninitialised",
            Self::MissingReturn(_) => "missing-return",
            Self::Unterminated { .. } => "unterminated-string",
            Self::IndexOutOfRange { .. }
            | Self::OutsideObject { .. }
            | Self::BufferTooSmall { .. }
            | Self::NoArgumentLeft => "out-of-range",
            Self::Overlap => "overlapping-copy",
            Self::OpenChoice(_) => "unspecified",
            Self::DivisionByZero { .. } => "division-by-zero",
            Self::Overflow { .. } | Self::BadShift { .. } => "overflow",
            Self::BadLength(_) => "array-length",
            Self::NullPointer | Self::WildPointer { .. } | Self::WriteToConstant(_) | Self::BadJump => "bad-pointer",
            Self::UseAfterFree | Self::UseAfterReturn | Self::UseAfterBlock(_) | Self::ClosedFile => "use-after-free",
            Self::BadFree | Self::FreedPromptedString => "bad-free",
            Self::MissingAmpersand => "missing-ampersand",
            Self::FormatMismatch { .. } | Self::MissingArgument { .. } => "format-mismatch",
            Self::StackOverflow { .. } => "stack-overflow",
            Self::EndlessLoop { .. } => "endless-loop",
            Self::Leak { .. } => "leak",
            Self::AssertFailed => "failed-assert",
            Self::Aborted => "abort",
        }
    }
}
