//! Register bytecode.
//!
//! ```text
//! for (i = 0; i < n; i++)      0  Move        i, 0
//!     sum += a[i];             1  Jump 5
//!                              2  LoadElement t, a, i      checks i against the length
//!                              3  AddInt      sum, sum, t  checks for overflow
//!                              4  AddInt      i, i, 1
//!                              5  JumpLess 2  i, n
//! ```
//!
//! A scalar local whose address is never taken lives in a register. Any other variable is an object in `Memory`, and
//! its register holds a pointer to it. A struct value is a pointer to its bytes.

use std::ops::Range;

use c::library::Library;
use c::typed::{ArithmeticOp, BitField, Choice, CompareOp, FunctionId, StructId, VarId};
use c::types::{FunctionType, IntType, Type};
use c::{Rules, Span};

use super::cell::{Cell, Scalar};
use super::extended::WideOp;
use super::partition::Record;
use super::selection::Selection;
use super::{Owner, PointKind};

/// A program, ready to run. It borrows nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Code {
    /// The run starts at the first, which initialises the static variables and calls `main`.
    pub(super) instructions: Vec<Instruction>,
    /// For each instruction.
    pub(super) spans: Vec<Span>,
    pub(super) constants: Vec<Cell>,
    /// By `FunctionId`.
    pub(super) routines: Vec<Routine>,
    pub(super) startup: Routine,
    /// The objects that last for the whole run, in the order of their addresses.
    pub(super) statics: Vec<StaticObject>,
    /// The string literals, each with its NUL.
    pub(super) text: Vec<u8>,
    /// By `VarId`.
    pub(super) homes: Vec<Location>,
    /// The arguments of calls to the program's own functions.
    pub(super) operands: Vec<Register>,
    pub(super) calls: Vec<LibraryCall>,
    pub(super) arguments: Vec<Argument>,
    /// In the order of their instructions, at most one for each.
    pub(super) points: Vec<Point>,
    pub(super) tests: Vec<Test>,
    /// The first instruction of each loop's body, and the loop's condition.
    pub(super) loops: Vec<(u32, Span)>,
    pub(super) scopes: Vec<Scope>,
    /// One call of the compared function may leave something for the next.
    pub(super) carries_state: bool,
    pub(super) rules: Rules,
    pub(super) mixes_outputs: bool,
    pub(super) driver_start: Option<u32>,
    pub(super) main: Option<FunctionId>,
    pub(super) main_returns_int: bool,
    /// Some struct has bytes that belong to no field.
    pub(super) has_padding: bool,
    /// By `FunctionId`, if any function's address is taken.
    pub(super) signatures: Vec<FunctionType>,
    /// Its address, if the program names it.
    pub(super) errno: Option<u64>,
    /// By `StructId`.
    pub(super) records: Vec<Record>,
    /// The signed operations that gcc may fold away, and their overflow with them.
    pub(super) foldable: Vec<Span>,
    pub(super) variants: Vec<Variant>,
    pub(super) selection: Selection,
}

/// The same program, with this one of gcc's choices, and perhaps others, made the other way.
#[derive(Clone, Debug, PartialEq)]
pub struct Variant {
    pub choice: Choice,
    pub code: Code,
}

impl Code {
    /// Whether `Machine::run` tells more than the other ways of running, as it also tries gcc's other choices.
    pub fn has_variants(&self) -> bool {
        !self.variants.is_empty()
    }

    /// Whether an overflow may be a doubt, and not a fault.
    pub fn may_hide_an_overflow(&self) -> bool {
        !self.foldable.is_empty()
    }

    /// As `Program::is_own`.
    pub(super) fn is_own(&self, span: Span) -> bool {
        span.file() == 0 && self.driver_start.is_none_or(|start| span.start < start)
    }
}

/// A register of the current call, or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(u32);

impl Register {
    const LOCAL: u32 = 1 << 31;
    /// The first constant. It also fills the operands that an instruction does not use.
    pub const ZERO: Self = Self(0);

    pub fn constant(number: usize) -> Self {
        Self(number as u32)
    }

    pub fn local(number: u32) -> Self {
        Self(number | Self::LOCAL)
    }

    pub fn local_number(self) -> Option<u32> {
        self.0.checked_sub(Self::LOCAL)
    }

    /// Its place in the register file, which holds the constants and then each call's registers from its `base`.
    #[inline(always)]
    pub fn index(self, base: u32) -> usize {
        let all_ones_if_local = (self.0 as i32 >> 31) as u32;
        ((self.0 & !Self::LOCAL) + (base & all_ones_if_local)) as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Location {
    Register(Register),
    Memory { pointer: Register, offset: u32 },
    Bits { pointer: Register, offset: u32, field: BitField },
}

/// `to = left op right`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instruction {
    pub op: Op,
    pub to: Register,
    pub left: Register,
    pub right: Register,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub enum Op {
    /// Gives a statement that does nothing an instruction of its own.
    Nothing,
    Move,
    /// The commonest cases of `Integer`, which so need no second dispatch.
    AddInt,
    SubtractInt,
    MultiplyInt,
    DivideInt,
    RemainderInt,
    Integer(ArithmeticOp, IntType),
    Real {
        op: ArithmeticOp,
        single: bool,
    },
    Compare(CompareOp, Order),
    Wrap(IntType),
    IntToReal {
        unsigned: bool,
        single: bool,
    },
    RealToInt(IntType),
    RoundToSingle,
    /// Rounds away the last bits of a `double`.
    Shorten {
        bits: u32,
    },
    /// Moves the pointer `left` by `right` elements, which must be below `length`, or may equal it if `or_end`.
    Index {
        or_end: bool,
        length: u32,
        stride: u32,
    },
    /// `Index` and `Load` in one.
    LoadElement {
        scalar: Scalar,
        length: u32,
        stride: u32,
    },
    /// The check of `Index` alone, for a variable-length array: `left` is the length.
    CheckIndex {
        or_end: bool,
    },
    Offset {
        stride: Register,
    },
    Load {
        scalar: Scalar,
        offset: u32,
    },
    /// Stores `right` through the pointer `left`.
    Store {
        scalar: Scalar,
        offset: u32,
    },
    /// Makes the run inconclusive if the two pointers lead into different objects, whose order is made up.
    SameObject,
    /// The pointer `left`, which makes the run inconclusive. If it `is_cut` to its low bits, they are anyone's guess.
    AddressAsNumber {
        is_cut: bool,
    },
    /// The number `left` has been stored in the variable whose name is declared at this offset, or in a part of it.
    Note {
        declared: u32,
        is_real: bool,
    },
    Jump(u32),
    /// These four compare as signed numbers.
    JumpEqual(u32),
    JumpNotEqual(u32),
    JumpLess(u32),
    JumpLessOrEqual(u32),
    Slow(SlowOp),
}

/// What the inner loop leaves to the outer one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SlowOp {
    /// Its arguments start at `operands`, one for each parameter.
    Call {
        function: FunctionId,
        operands: u32,
    },
    Return,
    Library(u32),
    /// A declaration is reached: the object `left` is now `right` bytes long, and zero or uninitialised.
    Renew {
        zeroed: bool,
    },
    /// The object `left` is made of these structs, or else of rows of `right` characters.
    Partition(Option<StructId>),
    /// The static object `left` has its value, and can never be changed.
    Protect,
    /// The block of the object `left` is left, or is entered past its declaration.
    Expire,
    Revive,
    /// This holds the number of a `LibraryCall`, whose first argument is the pointer.
    CallThrough(u32),
    /// For these two `left` is the buffer.
    SetJump,
    LongJump,
    LoadBits {
        offset: u32,
        field: BitField,
        is_signed: bool,
    },
    StoreBits {
        offset: u32,
        field: BitField,
    },
    Wide(WideOp),
    /// These two give what `main` is called with.
    ArgumentCount,
    ArgumentList,
    /// Gives 1 if the input holds another call of the compared function.
    AnotherCall,
    /// `left` is the length of a variable-length array.
    CheckLength,
    /// Copies bytes from `right` to `left`.
    Copy {
        size: u32,
    },
    /// Stands for a site's jump to `entry`, while other alternatives share the run.
    Fork {
        site: u32,
        entry: u32,
    },
    FailAssert,
    /// `left` is what `main` returned.
    Halt,
}

/// How two cells are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Signed,
    Unsigned,
    Real,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Routine {
    pub entry: u32,
    /// The arguments arrive in the first registers.
    pub parameters: u32,
    pub registers: u32,
    pub objects: Vec<LocalObject>,
    /// Where a jump may pass a declaration, the variables to make uninitialised on entry.
    pub unset: Vec<(Register, Cell)>,
    /// The least and the most that a call takes of the stack in gcc's build, variable-length arrays aside.
    pub least_stack: u64,
    pub most_stack: u64,
    /// It is written in the student's file.
    pub is_own: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LocalObject {
    pub pointer: Register,
    pub size: u32,
    pub owner: Owner,
}

#[derive(Clone, Debug, PartialEq)]
pub struct StaticObject {
    pub size: u32,
    pub owner: Owner,
    /// For a literal, its part of `Code::text`.
    pub text: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LibraryCall {
    pub function: Library,
    pub span: Span,
    pub returns: Scalar,
    pub result_used: bool,
    pub arguments: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    pub register: Register,
    pub span: Span,
    pub ty: Type,
}

/// Where an observer is called, and what coverage counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub at: u32,
    pub span: Span,
    pub kind: PointKind,
    pub scope: Option<u32>,
}

/// The conditional jump at `at` is taken when its condition is `jumps_when`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Test {
    pub at: u32,
    pub jumps_when: bool,
    /// The instruction that compares the two operands: the jump itself, or the one before it.
    pub compared_at: u32,
    /// That instruction has the right operand first.
    pub is_swapped: bool,
}

/// The latest local in scope, and the scope before it was declared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scope {
    pub variable: VarId,
    /// `None` unless it is a number.
    pub scalar: Option<Scalar>,
    pub outer: Option<u32>,
}
