//! The typed tree that every later stage reads. Names are resolved and every conversion is written out.

use super::Rules;
use super::library::Library;
use super::types::Type;
use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StructId(pub u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StringId(pub u32);
/// A `goto` label or a `case` label, unique in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LabelId(pub u32);

/// An identifier. Cloning one is cheap, as the repair search types many candidates.
pub type Name = std::sync::Arc<str>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    pub variables: Vec<Variable>,
    /// Only those with a body.
    pub functions: Vec<Function>,
    pub structs: Vec<Struct>,
    /// String literals, without the final NUL.
    pub strings: Vec<Vec<u8>>,
    /// Globals and static locals, in order. They start as zero, then get their initialiser.
    pub statics: Vec<Declaration>,
    /// The first thing in it that only the interpreter gives a meaning to. No formula may stand for such a program.
    pub interpreted_only: Option<(&'static str, Span)>,
    /// The places where the compiler has a choice that may change the result.
    pub choices: Vec<Choice>,
    pub rules: Rules,
    /// It prints both through `stdio.h`, which holds text back, and with `write`, which does not.
    pub mixes_outputs: bool,
    /// Where a driver's spans start. Its `main` runs once for each call in the input.
    pub driver_start: Option<u32>,
    /// With a driver, the static variables in which one call may leave something for the next.
    pub carried: Vec<VarId>,
    /// For a program with `Alternatives`: each site, and the variable that selects there.
    pub selectors: Vec<(u32, VarId)>,
}

/// What a `main` is called once that of a harness or a driver has taken its place.
pub const REPLACED_MAIN: &str = "main (replaced)";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    /// That of the expression.
    pub span: Span,
    pub question: Question,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// In which order are its operands evaluated?
    Order,
    /// Is the program's own function called, or does gcc work out what this one of the library would give?
    BuiltIn(Library),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// Empty for a hidden variable.
    pub name: Name,
    pub ty: Type,
    /// `None` for a global.
    pub function: Option<FunctionId>,
    /// Whether it is among `Program::statics`.
    pub is_static: bool,
    /// It is static and `const`, and so lies in memory that cannot be written.
    pub is_read_only: bool,
    /// Whether `&` is applied to it or to a part of it, or an array in it decays.
    pub address_taken: bool,
    /// Its name where it is declared.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<VarId>,
    pub returns: Type,
    pub body: Vec<Stmt>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Struct {
    pub name: Name,
    pub fields: Vec<Field>,
    pub size: u64,
    pub align: u64,
    pub is_union: bool,
    /// Its name follows `struct`, and is not that of a typedef.
    pub has_tag: bool,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// Empty for an anonymous struct or union.
    pub name: Name,
    pub ty: Type,
    pub offset: u64,
    pub bits: Option<BitField>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitField {
    /// Its first bit, within the byte at the field's offset.
    pub shift: u8,
    pub width: u8,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    pub variable: VarId,
    /// Without one, a local is uninitialised each time that its declaration is reached.
    pub initialiser: Option<Initialiser>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Initialiser {
    /// A scalar or a whole struct, of the variable's type.
    Value(Expr),
    /// Braces, or a string for a `char` array: all is zero, then these parts are stored in order.
    Parts(Vec<Part>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    /// From the variable inwards: an index for each array, a field's number for each struct.
    pub path: Vec<u32>,
    /// A scalar or a whole struct, of the part's type.
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StmtKind {
    Expr(Expr),
    Declare(Declaration),
    /// A scope; also the empty statement. A `for` is a block that holds its first clause and then the loop.
    Block(Vec<Stmt>),
    If {
        condition: Expr,
        then: Box<Stmt>,
        otherwise: Option<Box<Stmt>>,
    },
    Loop(Box<Loop>),
    Switch(Box<Switch>),
    /// The place that a `goto` or a `switch` jumps to. The labelled statement follows it.
    Label(LabelId),
    Goto(LabelId),
    Break,
    Continue,
    /// The value has the function's return type. A bare `return` may stand in any function.
    Return(Option<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Loop {
    pub condition: Option<Expr>,
    pub body: Stmt,
    pub step: Option<Expr>,
    /// False for `do`.
    pub tests_first: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Switch {
    /// An integer, promoted.
    pub value: Expr,
    pub cases: Vec<(i128, LabelId)>,
    pub default: Option<LabelId>,
    pub body: Stmt,
}

/// A value. Its type is never an array. A condition is any scalar, and is true when it is not zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// In its type's range. Also an enum constant, and a `sizeof` that is constant.
    Int(i128),
    /// Already rounded to its type.
    Float(f64),
    /// The null pointer.
    Null,
    /// `stdin`, `stdout` or `stderr`, typed `void *`.
    Stream(Stream),
    Load(Box<Place>),
    /// `&place`.
    Address(Box<Place>),
    /// An array, as a pointer to its first element.
    Decay(Box<Place>),
    /// To this expression's type, from another scalar type; or from anything to `void`.
    Convert(Box<Expr>),
    /// The operand of `-` and `~` has this expression's type.
    Unary(UnaryOp, Box<Expr>),
    /// Both operands have this expression's type, except the right one of a shift.
    Arithmetic(ArithmeticOp, Box<Expr>, Box<Expr>),
    /// Both operands have one arithmetic type, or both are pointers.
    Compare(CompareOp, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    /// A pointer moved by a number of elements, of any integer type. `p - n` moves by `-(long)n`.
    Offset(Box<Expr>, Box<Expr>),
    /// Pointer minus pointer, in elements.
    Distance(Box<Expr>, Box<Expr>),
    /// Both arms have this expression's type.
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    Comma(Box<Expr>, Box<Expr>),
    /// The value has the place's type.
    Assign(Box<Place>, Box<Expr>),
    /// `+=`, `++` and their like. The place is found once, and `value`, of its type, reads it through `Current`.
    Update {
        place: Box<Place>,
        value: Box<Expr>,
        yields_old: bool,
    },
    /// What the place of the nearest enclosing `Update` holds.
    Current,
    /// Arguments have the parameters' types. One that an unprototyped call leaves out is uninitialised.
    Call(FunctionId, Vec<Expr>),
    /// Fixed arguments have the prototype's types; the rest are promoted.
    Library(Library, Vec<Expr>),
}

/// Where a value is kept.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub kind: PlaceKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PlaceKind {
    Variable(VarId),
    /// A read-only `char` array.
    String(StringId),
    /// An element of a place whose type is an array, so that its own length bounds the index (any integer type).
    Index(Box<Place>, Expr),
    /// `*p`. Through a pointer, `p[i]` is `*(p + i)`.
    Deref(Expr),
    /// A field, by its number.
    Field(Box<Place>, u32),
    /// A struct value, such as a call's result, held in a hidden variable so that a field can be read.
    Temporary(VarId, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stream {
    Input,
    Output,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Negate,
    Complement,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ArithmeticOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CompareOp {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Function {
    /// Whether it stands for one call of a `get_` function of `cs50.h`.
    pub fn is_prompted_read(&self) -> bool {
        self.span == super::runtime::nowhere() && self.name.starts_with("get_")
    }
}

impl Program {
    /// The text of a string literal, up to its first NUL.
    pub fn literal(&self, expr: &Expr) -> Option<&[u8]> {
        match &expr.kind {
            ExprKind::Convert(inner) => self.literal(inner),
            ExprKind::Decay(place) => match place.kind {
                PlaceKind::String(id) => self.string(id).split(|&byte| byte == 0).next(),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether a span is in the student's text, and not in a driver, a header, a given file or the library.
    pub fn is_own(&self, span: Span) -> bool {
        span.file() == 0 && self.driver_start.is_none_or(|start| span.start < start)
    }

    pub fn bit_field(&self, place: &Place) -> Option<BitField> {
        match &place.kind {
            PlaceKind::Field(whole, number) => match whole.ty {
                Type::Struct(id) => self.structure(id).fields[*number as usize].bits,
                _ => None,
            },
            _ => None,
        }
    }

    pub fn variable(&self, id: VarId) -> &Variable {
        &self.variables[id.0 as usize]
    }

    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.0 as usize]
    }

    pub fn structure(&self, id: StructId) -> &Struct {
        &self.structs[id.0 as usize]
    }

    pub fn string(&self, id: StringId) -> &[u8] {
        &self.strings[id.0 as usize]
    }

    pub fn function_named(&self, name: &str) -> Option<FunctionId> {
        self.functions.iter().position(|function| &*function.name == name).map(|index| FunctionId(index as u32))
    }
}
