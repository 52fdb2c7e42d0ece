//! The language of edits: every change to a program's tree that a repair is made of. `render` turns one into text.

mod places;
mod render;

use c::Span;

use super::format::Print;
use c::tree::Point;
pub use places::{Insert, Replace};

/// Statements, variables and functions are named by their index in the tree, and expressions by their span. New code
/// is C in the student's names.
#[derive(Clone)]
pub enum Edit {
    Operator(Span, &'static str),
    /// Another name, field, number or string.
    Leaf(Span, String),
    /// Another expression. `Expression::replace` adds the parentheses that it needs.
    Expression(Span, String),
    Swap(Span, Span),
    Parenthesise(Span),
    /// A unary operator or a cast.
    Prefix(Span, &'static str),
    /// The expression becomes the argument of this function.
    Call(Span, &'static str),
    /// One more operand, with its operator, before an expression or after it.
    Prepend(Span, &'static str, String),
    Append(Span, &'static str, String),
    /// One more argument of a call: before this one, or else the last.
    Argument {
        call: Span,
        before: Option<Span>,
        code: String,
    },
    Format(Print, String),

    Add(Point, String),
    Remove(usize),
    Move(usize, Point),
    /// Other statements for a run of them, which may be empty.
    Statements(Span, String),
    /// Another keyword for a statement: `if` for `while`, or `return` for none.
    Keyword(usize, &'static str),
    /// Another header, up to the body. With none, only the body is left.
    Header(usize, String),
    /// The statement runs only under this condition.
    Guard(usize, String),
    /// An `else` before a statement, or none.
    Else(usize, bool),
    /// Braces around a run of statements.
    Enclose(Span),
    /// A body ends at this offset instead.
    Rebrace(usize, u32),
    /// Of a statement, only this part is left.
    Unwrap(usize, Span),

    Initialise(usize, String),
    /// Other words for a type. With none, a declaration becomes a statement.
    Type(Span, &'static str),
    /// Another declarator for a variable. With none, it is not declared here.
    Declarator(usize, String),
    /// A new variable, at the top of a function.
    Declare {
        function: usize,
        specifiers: &'static str,
        declarator: String,
    },
    /// Definitions, before the function or declaration that starts at this offset.
    Define(u32, String),
    Include(&'static str),

    Together(Vec<Edit>),
}

impl Edit {
    /// Of two additions at one place, `self`'s comes first.
    pub fn and(self, other: Edit) -> Self {
        Self::Together(vec![self, other])
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self, Self::Together(parts) if parts.iter().all(Self::is_nothing))
    }
}

impl Default for Edit {
    fn default() -> Self {
        Self::Together(Vec::new())
    }
}

impl FromIterator<Edit> for Edit {
    fn from_iter<T: IntoIterator<Item = Edit>>(edits: T) -> Self {
        Self::Together(edits.into_iter().collect())
    }
}
