//! The untyped tree of a file, after macros are expanded. Nodes are shared, so a patched copy of a `Unit` costs only
//! the path from the root to the patch.

use std::sync::Arc;

use super::Rules;
use super::glibc::Headers;
use super::typed::{ArithmeticOp, CompareOp, Name};
use super::types::{FloatType, IntType};
use crate::Span;

#[derive(Clone, Debug, Default)]
pub struct Unit {
    /// The items of the student's files and of the headers that they include, then the driver's.
    pub items: Vec<Item>,
    /// The student's own `#define`s, in order.
    pub macros: Arc<[Macro]>,
    /// For each of the student's files: where its items start, and the standard headers that it includes.
    pub files: Arc<[(usize, Headers)]>,
    /// Where the driver's spans start, which is past the end of the file's text.
    pub driver_start: Option<u32>,
    pub driver_headers: Headers,
    /// The translation units that it is linked with.
    pub given: Arc<[Separate]>,
    pub rules: Rules,
    pub required: Arc<[Requirement]>,
    pub forbids_recursion: bool,
}

/// Something that the assignment wants a program to use.
#[derive(Clone, Debug)]
pub struct Requirement {
    pub word: String,
    pub uses: Vec<Span>,
}

impl Requirement {
    /// The one word that stands for more than itself.
    pub const RECURSION: &str = "recursion";
}

impl Unit {
    pub(super) fn add_file(&mut self, items: Vec<Item>, headers: Headers, macros: Vec<Macro>) {
        self.files = self.files.iter().copied().chain([(self.items.len(), headers)]).collect();
        self.macros = self.macros.iter().cloned().chain(macros).collect();
        self.items.extend(items);
    }
}

#[derive(Clone, Debug, Default)]
pub struct Separate {
    pub items: Vec<Item>,
    pub headers: Headers,
}

#[derive(Clone, Debug)]
pub struct Macro {
    pub name: Identifier,
    /// `None` for an object macro.
    pub parameters: Option<Vec<Name>>,
    /// The replacement text, without comments at its ends.
    pub body: Span,
}

#[derive(Clone, Debug)]
pub struct Identifier {
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Item {
    Function(Arc<Function>),
    Declaration(Arc<Declaration>),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub specifiers: Specifiers,
    /// It has a name, and its first `derived` is `Derived::Function`.
    pub declarator: Declarator,
    /// In `f(a) int a; {`, the declarations before the brace.
    pub old_style: Vec<Declaration>,
    /// A `StmtKind::Block`.
    pub body: Arc<Stmt>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub specifiers: Specifiers,
    pub declared: Vec<Declared>,
    /// With its semicolon.
    pub span: Span,
}

/// One name of a declaration, such as `*p = 0`.
#[derive(Clone, Debug)]
pub struct Declared {
    pub declarator: Declarator,
    pub initialiser: Option<Initialiser>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Specifiers {
    pub base: BaseType,
    pub storage: Storage,
    pub is_const: bool,
    pub is_inline: bool,
    /// `long long` or `signed char`, which act as `long` and `char` but do not match them in a prototype.
    pub is_twin: bool,
    /// The words that name the type, without a `static` or `const` before them. Empty for an implicit `int`.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// Also `auto`.
    Default,
    Register,
    Static,
    Extern,
    Typedef,
}

#[derive(Clone, Debug)]
pub enum BaseType {
    Void,
    Int(IntType),
    Float(FloatType),
    /// A typedef's name.
    Named(Name),
    Struct(Arc<StructType>),
    Enum(Arc<EnumType>),
}

#[derive(Clone, Debug)]
pub struct StructType {
    pub tag: Option<Name>,
    pub fields: Option<Vec<Declaration>>,
    pub is_union: bool,
    pub is_packed: bool,
    /// The widths of its bit-fields. One without a name has a made-up one that starts with `PADDING`.
    pub widths: Vec<(Name, Arc<Expr>)>,
}

pub const PADDING: &str = "__padding";

#[derive(Clone, Debug)]
pub struct EnumType {
    pub tag: Option<Name>,
    pub constants: Option<Vec<Enumerator>>,
}

pub type Enumerator = (Identifier, Option<Arc<Expr>>);

#[derive(Clone, Debug, Default)]
pub struct Declarator {
    pub name: Option<Identifier>,
    /// From the name outwards: `*a[2][3]` is array of 2, array of 3, pointer.
    pub derived: Vec<Derived>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Derived {
    Pointer { is_const: bool },
    Array(Option<Arc<Expr>>),
    Function(Arc<Parameters>),
}

#[derive(Clone, Debug)]
pub struct Parameters {
    /// Empty for `()` and for `(void)`. The bare names of an old-style list are implicit `int`s.
    pub list: Vec<TypeName>,
    /// False for `()` and for a list of bare names.
    pub is_prototype: bool,
    pub is_variadic: bool,
    /// With the parentheses.
    pub span: Span,
}

/// A parameter, or the type in a cast or a `sizeof`.
#[derive(Clone, Debug)]
pub struct TypeName {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Initialiser {
    Expr(Arc<Expr>),
    List(Arc<[Element]>, Span),
}

#[derive(Clone, Debug)]
pub struct Element {
    pub designators: Vec<Designator>,
    pub value: Initialiser,
}

#[derive(Clone, Debug)]
pub enum Designator {
    Index(Arc<Expr>),
    Field(Identifier),
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    /// With its semicolon or its braces.
    pub span: Span,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    /// A lone `;`.
    Empty,
    Expr(Arc<Expr>),
    Declaration(Arc<Declaration>),
    Block(Vec<Arc<Stmt>>),
    /// A condition's span leaves out the statement's own parentheses.
    If {
        condition: Arc<Expr>,
        then: Arc<Stmt>,
        otherwise: Option<Arc<Stmt>>,
    },
    While {
        condition: Arc<Expr>,
        body: Arc<Stmt>,
    },
    DoWhile {
        body: Arc<Stmt>,
        condition: Arc<Expr>,
    },
    For {
        /// `Empty`, `Expr` or `Declaration`; its span ends with the first semicolon.
        first: Arc<Stmt>,
        condition: Option<Arc<Expr>>,
        step: Option<Arc<Expr>>,
        body: Arc<Stmt>,
    },
    Switch {
        value: Arc<Expr>,
        body: Arc<Stmt>,
    },
    /// `case low:`, or gcc's `case low ... high:`. Like `Default` and `Label` it is only the label, up to its colon:
    /// the labelled statement is the next one in the block.
    Case {
        low: Arc<Expr>,
        high: Option<Arc<Expr>>,
    },
    Default,
    Label(Identifier),
    Goto(Identifier),
    Break,
    Continue,
    Return(Option<Arc<Expr>>),
    /// A function defined inside another, which gcc allows.
    Function(Arc<Function>),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    pub origin: Origin,
}

/// How a node relates to the text at its span.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// The node is only a part of what a macro's use expands to, so replacing its span would replace more than it.
    pub is_partial: bool,
    /// Where the node is spelt, if that is within the body of one of the file's `#define`s.
    pub definition: Option<Span>,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Int(u64, IntType),
    /// Already rounded to its type.
    Float(f64, FloatType),
    /// A character constant, which is an `int`.
    Char(i32),
    /// Adjacent literals joined, with escapes resolved, and without the final NUL.
    String(Arc<[u8]>),
    Name(Name),
    Parenthesised(Arc<Expr>),
    Unary(UnaryOp, Arc<Expr>),
    /// `operator` is the span of the operator's token.
    Binary {
        op: BinaryOp,
        operator: Span,
        left: Arc<Expr>,
        right: Arc<Expr>,
    },
    /// `=`, or with an `op`, `+=` and its like.
    Assign {
        op: Option<ArithmeticOp>,
        operator: Span,
        target: Arc<Expr>,
        value: Arc<Expr>,
    },
    Conditional(Arc<Expr>, Arc<Expr>, Arc<Expr>),
    Call(Identifier, Vec<Arc<Expr>>),
    /// A call of anything but a bare name, such as `(*compare)(a, b)`.
    CallThrough(Arc<Expr>, Vec<Arc<Expr>>),
    Index(Arc<Expr>, Arc<Expr>),
    /// `base.field`, or `base->field`.
    Member {
        base: Arc<Expr>,
        field: Identifier,
        through_pointer: bool,
    },
    Cast(Arc<TypeName>, Arc<Expr>),
    SizeOfExpr(Arc<Expr>),
    SizeOfType(Arc<TypeName>),
    /// A compound literal, such as `(struct point){1, 2}`.
    Compound(Arc<TypeName>, Initialiser),
    /// Whether this edit is made. No text has it: `Alternatives` puts it in.
    Selected(crate::Alternative),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Plus,
    Negate,
    Complement,
    Not,
    Deref,
    Address,
    PreIncrement,
    PreDecrement,
    PostIncrement,
    PostDecrement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Arithmetic(ArithmeticOp),
    Compare(CompareOp),
    And,
    Or,
    Comma,
}

impl Item {
    pub fn span(&self) -> Span {
        match self {
            Item::Function(function) => function.span,
            Item::Declaration(declaration) => declaration.span,
        }
    }
}

impl Initialiser {
    pub fn span(&self) -> Span {
        match self {
            Self::Expr(value) => value.span,
            Self::List(_, span) => *span,
        }
    }

    fn values(&self) -> Vec<&Arc<Expr>> {
        match self {
            Self::Expr(value) => vec![value],
            Self::List(elements, _) => elements.iter().flat_map(|element| element.value.values()).collect(),
        }
    }
}

impl Specifiers {
    pub(super) fn implicit(span: Span) -> Self {
        let base = BaseType::Int(IntType::I32);
        Self { base, storage: Storage::Default, is_const: false, is_inline: false, is_twin: false, span }
    }
}

impl BinaryOp {
    /// Each operator with its spelling and its precedence; a higher one binds tighter.
    pub const ALL: [(BinaryOp, &'static str, u8); 19] = [
        (Self::Arithmetic(ArithmeticOp::Multiply), "*", 13),
        (Self::Arithmetic(ArithmeticOp::Divide), "/", 13),
        (Self::Arithmetic(ArithmeticOp::Remainder), "%", 13),
        (Self::Arithmetic(ArithmeticOp::Add), "+", 12),
        (Self::Arithmetic(ArithmeticOp::Subtract), "-", 12),
        (Self::Arithmetic(ArithmeticOp::ShiftLeft), "<<", 11),
        (Self::Arithmetic(ArithmeticOp::ShiftRight), ">>", 11),
        (Self::Compare(CompareOp::Less), "<", 10),
        (Self::Compare(CompareOp::LessOrEqual), "<=", 10),
        (Self::Compare(CompareOp::Greater), ">", 10),
        (Self::Compare(CompareOp::GreaterOrEqual), ">=", 10),
        (Self::Compare(CompareOp::Equal), "==", 9),
        (Self::Compare(CompareOp::NotEqual), "!=", 9),
        (Self::Arithmetic(ArithmeticOp::BitAnd), "&", 8),
        (Self::Arithmetic(ArithmeticOp::BitXor), "^", 7),
        (Self::Arithmetic(ArithmeticOp::BitOr), "|", 6),
        (Self::And, "&&", 5),
        (Self::Or, "||", 4),
        (Self::Comma, ",", 1),
    ];

    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Self::ALL.iter().find(|entry| entry.1 == symbol).map(|entry| entry.0)
    }

    pub fn symbol(self) -> &'static str {
        Self::ALL.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    pub fn precedence(self) -> u8 {
        Self::ALL.iter().find(|entry| entry.0 == self).map_or(0, |entry| entry.2)
    }
}

impl UnaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Plus => "+",
            Self::Negate => "-",
            Self::Complement => "~",
            Self::Not => "!",
            Self::Deref => "*",
            Self::Address => "&",
            Self::PreIncrement | Self::PostIncrement => "++",
            Self::PreDecrement | Self::PostDecrement => "--",
        }
    }
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Arc<Self> {
        Arc::new(Self { kind, span, origin: Origin::default() })
    }

    pub fn without_parentheses(&self) -> &Expr {
        match &self.kind {
            ExprKind::Parenthesised(inner) => inner.without_parentheses(),
            _ => self,
        }
    }

    /// The operands, in the order of the text.
    pub fn children(&self) -> Vec<&Arc<Expr>> {
        use ExprKind::*;
        match &self.kind {
            Int(..) | Float(..) | Char(_) | String(_) | Name(_) | SizeOfType(_) | Selected(_) => Vec::new(),
            Parenthesised(inner) | Unary(_, inner) | Cast(_, inner) | SizeOfExpr(inner) => vec![inner],
            Member { base, .. } => vec![base],
            Binary { left, right, .. } | Assign { target: left, value: right, .. } | Index(left, right) => {
                vec![left, right]
            }
            Conditional(condition, then, otherwise) => vec![condition, then, otherwise],
            Compound(_, initialiser) => initialiser.values(),
            Call(_, arguments) => arguments.iter().collect(),
            CallThrough(callee, arguments) => std::iter::once(callee).chain(arguments).collect(),
        }
    }
}

impl Stmt {
    pub fn new(kind: StmtKind, span: Span) -> Arc<Self> {
        Arc::new(Self { kind, span, origin: Origin::default() })
    }

    /// The statements directly inside this one, in the order of the text.
    pub fn children(&self) -> Vec<&Arc<Stmt>> {
        use StmtKind::*;
        match &self.kind {
            Block(statements) => statements.iter().collect(),
            If { then, otherwise, .. } => std::iter::once(then).chain(otherwise).collect(),
            While { body, .. } | DoWhile { body, .. } | Switch { body, .. } => vec![body],
            For { first, body, .. } => vec![first, body],
            Function(function) => vec![&function.body],
            _ => Vec::new(),
        }
    }
}
