//! The index over a program: its tokens, statements, expressions and variables, listed for the code that edits a
//! program or talks about it.

mod counter;
mod places;
mod positions;
mod survey;
mod types;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

pub use counter::{Counter, mirrored, numeral, shifted};
pub use places::{Point, header_of, parenthesised};
pub use positions::{Word, declared_expressions, enclosing, own_expressions};

use crate::lexer::{TokenKind, tokens};
use crate::syntax::{BinaryOp, Expr, ExprKind, Stmt, StmtKind, UnaryOp, Unit};
use crate::typed::{CompareOp, Name, Program, VarId};
use crate::types::{IntType, Type};
use crate::{Span, Surroundings, syntax};

/// The lists are in the order of the text, and their members name each other by index. A driver is left out.
#[derive(Clone)]
pub struct Tree {
    pub text: String,
    pub tokens: Vec<(TokenKind, Span)>,
    pub unit: Unit,
    pub program: Program,
    pub functions: Vec<Function>,
    pub statements: Vec<Statement>,
    pub expressions: Vec<Expression>,
    pub variables: Vec<Variable>,
    /// Few trees are ever asked for a line.
    line_starts: OnceLock<Vec<u32>>,
    types: OnceLock<FxHashMap<Span, Type>>,
}

#[derive(Clone)]
pub struct Function {
    pub name: Name,
    pub node: Arc<syntax::Function>,
    pub body: usize,
    pub returns: Sort,
    pub parameters: Vec<usize>,
}

#[derive(Clone)]
pub struct Statement {
    pub node: Arc<Stmt>,
    pub span: Span,
    pub seat: Seat,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    pub function: usize,
    /// The innermost loop around it.
    pub in_loop: Option<usize>,
}

/// Where a statement stands in its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seat {
    FunctionBody,
    InBlock,
    /// The body of an `if`, a loop or a `switch`.
    Body,
    Else,
    ForFirst,
}

#[derive(Clone)]
pub struct Expression {
    pub node: Arc<Expr>,
    pub span: Span,
    pub usage: Usage,
    pub sort: Sort,
    pub parent: Option<usize>,
    pub statement: usize,
    /// The variable that it is the name of.
    pub variable: Option<usize>,
    /// The lowest precedence that can stand here without parentheses.
    pub binding: u8,
    /// It is the use of a macro, so its parts are not in the text.
    pub is_macro: bool,
}

/// What an expression's value is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Effect,
    Condition,
    /// It is assigned to, or its address is taken.
    Target,
    /// It is assigned, returned or passed.
    Value,
    Compared,
    Index,
    Length,
    Operand,
}

#[derive(Clone)]
pub struct Variable {
    pub name: Name,
    pub id: VarId,
    pub ty: Type,
    pub sort: Sort,
    pub scope: Span,
    pub function: Option<usize>,
    /// The words of its type, which its neighbours in the declaration share.
    pub specifiers: Span,
    pub declared: syntax::Declared,
    pub statement: Option<usize>,
    pub is_parameter: bool,
}

/// A type, as coarsely as it takes to tell what may stand for what.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Void,
    Whole,
    Real,
    Text,
    Array,
    Other,
}

impl Sort {
    pub fn of(ty: &Type) -> Self {
        match ty {
            Type::Void => Self::Void,
            Type::Int(_) => Self::Whole,
            Type::Float(_) => Self::Real,
            Type::Struct(_) => Self::Other,
            _ if ty.element() == Some(&Type::Int(IntType::I8)) => Self::Text,
            _ => Self::Array,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Whole | Self::Real)
    }
}

impl Statement {
    pub fn is_loop(&self) -> bool {
        matches!(self.node.kind, StmtKind::While { .. } | StmtKind::DoWhile { .. } | StmtKind::For { .. })
    }

    pub fn is_block(&self) -> bool {
        matches!(self.node.kind, StmtKind::Block(_))
    }

    pub fn is_declaration(&self) -> bool {
        matches!(self.node.kind, StmtKind::Declaration(_))
    }

    pub fn is_jump(&self) -> bool {
        matches!(self.node.kind, StmtKind::Return(_) | StmtKind::Break | StmtKind::Continue | StmtKind::Goto(_))
    }

    pub fn is_label(&self) -> bool {
        matches!(self.node.kind, StmtKind::Case { .. } | StmtKind::Default | StmtKind::Label(_))
    }

    /// Whether it does something, and has no statement inside it.
    pub fn is_simple(&self) -> bool {
        self.is_jump() || matches!(self.node.kind, StmtKind::Expr(_))
    }

    pub fn condition(&self) -> Option<&Arc<Expr>> {
        match &self.node.kind {
            StmtKind::If { condition, .. } | StmtKind::While { condition, .. } => Some(condition),
            StmtKind::DoWhile { condition, .. } => Some(condition),
            StmtKind::For { condition, .. } => condition.as_ref(),
            _ => None,
        }
    }
}

impl Tree {
    pub fn new(text: String, unit: Unit, program: Program) -> Self {
        let tokens = tokens(&text).iter().map(|token| (token.kind, token.span)).collect();
        let mut tree = Self {
            text,
            tokens,
            unit,
            program,
            functions: Vec::new(),
            statements: Vec::new(),
            expressions: Vec::new(),
            variables: Vec::new(),
            line_starts: OnceLock::new(),
            types: OnceLock::new(),
        };
        tree.survey();
        tree
    }

    pub fn parse(text: &str, surroundings: Surroundings) -> Option<Self> {
        let unit = crate::parse(text, surroundings).ok()?;
        let program = crate::check(&unit).ok()?;
        Some(Self::new(text.into(), unit, program))
    }

    pub fn source(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The index of the first token that starts at or after `offset`.
    pub fn token_at(&self, offset: u32) -> usize {
        self.tokens.partition_point(|(_, span)| span.start < offset)
    }

    pub fn token_before(&self, offset: u32) -> Span {
        self.tokens[self.token_at(offset).saturating_sub(1)].1
    }

    pub fn length(&self, span: Span) -> usize {
        self.token_at(span.end) - self.token_at(span.start)
    }

    pub fn words(&self, span: Span) -> impl Iterator<Item = &str> {
        self.tokens[self.token_at(span.start)..self.token_at(span.end)].iter().map(|(_, span)| self.source(*span))
    }

    /// The code at `span` on one line, without comments.
    pub fn code(&self, span: Span) -> String {
        self.words(span).collect::<Vec<_>>().join(" ")
    }

    pub fn resolve(&self, name: &str, offset: u32) -> Option<usize> {
        let visible = |variable: &Variable| variable.scope.start <= offset && offset < variable.scope.end;
        self.variables.iter().rposition(|variable| &*variable.name == name && visible(variable))
    }

    pub fn in_scope(&self, offset: u32) -> impl Iterator<Item = (usize, &Variable)> {
        let all = self.variables.iter().enumerate();
        all.filter(move |(index, variable)| self.resolve(&variable.name, offset) == Some(*index))
    }

    pub fn function_named(&self, name: &str) -> Option<usize> {
        self.functions.iter().position(|function| &*function.name == name)
    }

    pub fn within(&self, span: Span) -> impl Iterator<Item = &Expression> {
        self.expressions.iter().filter(move |expression| span.contains(expression.span))
    }

    /// The calls within `span`, each with the function's name and the arguments.
    pub fn calls(&self, span: Span) -> impl Iterator<Item = (&Expression, &str, &[Arc<Expr>])> {
        self.within(span).filter_map(|expression| match &expression.node.kind {
            ExprKind::Call(callee, arguments) if !expression.is_macro => {
                Some((expression, &*callee.name, arguments.as_slice()))
            }
            _ => None,
        })
    }

    pub fn whole(&self) -> Span {
        Span::new(0, self.text.len())
    }

    /// A number or a character, written out or by a name.
    pub fn is_constant(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Int(..) | ExprKind::Float(..) | ExprKind::Char(_) => true,
            ExprKind::Name(name) => self.resolve(name, expr.span.start).is_none(),
            ExprKind::Unary(UnaryOp::Negate, inner) | ExprKind::Parenthesised(inner) => self.is_constant(inner),
            _ => false,
        }
    }

    /// The variable that `expr` names, or whose element it is.
    pub fn variable_of(&self, expr: &Expr) -> Option<usize> {
        match &expr.without_parentheses().kind {
            ExprKind::Name(name) => self.resolve(name, expr.span.start),
            ExprKind::Index(base, _) | ExprKind::Assign { target: base, .. } => self.variable_of(base),
            ExprKind::Unary(UnaryOp::Address, inner) => self.variable_of(inner),
            _ => None,
        }
    }
}

/// The precedences that `BinaryOp::precedence` does not give.
pub mod precedence {
    pub const ASSIGNMENT: u8 = 2;
    pub const CONDITIONAL: u8 = 3;
    pub const OR: u8 = 4;
    pub const AND: u8 = 5;
    pub const COMPARISON: u8 = 9;
    pub const SUM: u8 = 12;
    pub const PRODUCT: u8 = 13;
    pub const UNARY: u8 = 14;
    pub const PRIMARY: u8 = 15;
}

pub fn precedence_of(expr: &Expr) -> u8 {
    match &expr.kind {
        ExprKind::Binary { op, .. } => op.precedence(),
        ExprKind::Assign { .. } => precedence::ASSIGNMENT,
        ExprKind::Conditional(..) => precedence::CONDITIONAL,
        ExprKind::Unary(UnaryOp::PostIncrement | UnaryOp::PostDecrement, _) => precedence::PRIMARY,
        ExprKind::Unary(..) | ExprKind::Cast(..) => precedence::UNARY,
        _ => precedence::PRIMARY,
    }
}

pub fn is_step(op: UnaryOp) -> bool {
    matches!(op, UnaryOp::PreIncrement | UnaryOp::PreDecrement | UnaryOp::PostIncrement | UnaryOp::PostDecrement)
}

pub fn is_comparison(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Binary { op: BinaryOp::Compare(_), .. })
}

/// How many values there are in parentheses with commas between them, if there are several.
pub fn listed(expr: &Expr) -> Option<usize> {
    fn values(list: &Expr) -> usize {
        match &list.kind {
            ExprKind::Binary { op: BinaryOp::Comma, left, right, .. } => values(left) + values(right),
            _ => 1,
        }
    }
    let ExprKind::Parenthesised(list) = &expr.kind else { return None };
    Some(values(list)).filter(|&count| count > 1)
}

/// Whether it is a character that nobody means to put in order, such as `'\n'` or `EOF`.
pub fn has_no_order(tree: &Tree, expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Char(code) if !(code as u8).is_ascii_alphanumeric())
        || tree.source(expr.span) == "EOF"
}

pub fn reads_input(callee: &str) -> bool {
    matches!(callee, "scanf" | "getchar" | "gets" | "fgets" | "getc" | "fgetc" | "fscanf")
}

pub fn writes_output(callee: &str) -> bool {
    matches!(callee, "printf" | "putchar" | "puts" | "putc" | "fputc" | "fputs" | "fprintf")
}

/// Whether it assigns, reads or prints nothing by itself.
pub fn is_pure(expr: &Expr) -> bool {
    let acts = match &expr.kind {
        ExprKind::Assign { .. } => true,
        ExprKind::Unary(op, _) => is_step(*op),
        ExprKind::Call(callee, _) => reads_input(&callee.name) || writes_output(&callee.name),
        _ => false,
    };
    !acts && expr.children().into_iter().all(|child| is_pure(child))
}

pub fn negated(op: CompareOp) -> CompareOp {
    match op {
        CompareOp::Less => CompareOp::GreaterOrEqual,
        CompareOp::Greater => CompareOp::LessOrEqual,
        CompareOp::LessOrEqual => CompareOp::Greater,
        CompareOp::GreaterOrEqual => CompareOp::Less,
        CompareOp::Equal => CompareOp::NotEqual,
        CompareOp::NotEqual => CompareOp::Equal,
    }
}
