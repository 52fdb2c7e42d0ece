//! The classic misconceptions of first-year C, recognised in the student's code and its failing run, with or without
//! a repair. Each text says what C does with the code as written, so it is true even where the cause lies elsewhere.

mod control;
mod functions;
mod operators;
mod reading;
#[cfg(test)]
mod tests;
mod text;

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind};
use c::typed::CompareOp;
use exec::{FaultKind, Snapshot, Value};
use task::inputs::Case;

use super::change::PlacedEdit;
use super::kinds::Kind;
use super::region::rewritten;
use super::trace::Trace;
use super::words;
use c::tree::{Expression, Function, Statement, Tree, Usage};

/// A program, and its run on a failing input.
#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    pub tree: &'a Tree,
    pub case: &'a Case,
    pub trace: &'a Trace,
}

pub(super) struct Sign {
    /// The code to look at.
    pub span: Span,
    /// A fix that is about this misconception changes something in one of these places.
    pub reach: Vec<Span>,
    /// And it brings in one of these words, if there are any.
    brings: Vec<String>,
    /// Whether it is sure enough to be named without a repair that bears it out.
    pub stands_alone: bool,
    pub kind: Kind,
}

type Rule = fn(Attempt, &Expression) -> Option<Sign>;

/// Those that the run bears out come first.
const RULES: &[Rule] = &[
    functions::read_after_free,
    functions::no_base_case,
    functions::result_thrown_away,
    functions::list_for_call,
    functions::value_for_address,
    reading::used_before_read,
    reading::text_in_format,
    reading::leftover_newline,
    reading::word_for_line,
    reading::line_against_eof,
    reading::end_in_a_char,
    text::wrapped_character,
    text::strings_by_address,
    text::order_as_truth,
    text::digit_for_character,
    text::name_in_quotes,
    operators::caret_as_power,
    operators::size_of_a_pointer,
    reading::end_tested_early,
    operators::assignment_as_test,
    operators::chained_comparison,
    operators::bare_alternative,
    operators::octal_number,
    text::test_in_quotes,
    operators::impossible_pair,
    operators::negative_remainder,
    operators::lost_fraction,
    control::unchecked_index,
    control::empty_body,
    control::step_away_from_the_end,
    control::single_round,
    control::lost_swap,
    control::made_up_extreme,
    control::indented_only,
    control::fall_through,
    functions::hidden_variable,
    functions::changed_copy,
];

pub(super) fn signs(attempt: Attempt) -> impl Iterator<Item = Sign> {
    let written = move || attempt.tree.expressions.iter().filter(|expression| !expression.is_macro);
    RULES.iter().flat_map(move |rule| written().filter_map(move |expression| rule(attempt, expression)))
}

impl Sign {
    fn new(span: Span, name: &'static str, title: &'static str, text: String) -> Sign {
        let kind: Kind = Kind { name, title, text: words::capitalised(text) };
        Sign { span, reach: vec![span], brings: Vec::new(), stands_alone: true, kind }
    }

    /// A rewritten stretch counts only against a sign that is sure by itself.
    pub fn is_mended_by(&self, group: &[&PlacedEdit]) -> bool {
        let touches = |span: Span| self.reach.iter().any(|own| own.start < span.end && span.start < own.end);
        let is_brought = |word: &String| group.iter().any(|change| change.adds(word));
        match rewritten(group) {
            Some(region) if self.stands_alone && region.contains(self.span) => true,
            Some(_) if self.brings.is_empty() && !self.stands_alone => false,
            _ => {
                group.iter().any(|change| touches(change.reach))
                    && (self.brings.is_empty() || self.brings.iter().any(is_brought))
            }
        }
    }
}

impl<'a> Attempt<'a> {
    fn code(self, span: Span) -> String {
        words::code(self.tree.source(span)).unwrap_or_else(|| "this".into())
    }

    fn fault_at(self, span: Span) -> Option<FaultKind> {
        self.trace
            .outcome
            .fault()
            .filter(|it| span.contains(it.span) || it.span.contains(span))
            .map(|it| it.kind.clone())
    }

    fn function_of(self, expression: &Expression) -> &'a Function {
        &self.tree.functions[self.tree.statements[expression.statement].function]
    }

    /// The `if` or the loop whose whole condition this is.
    fn tested_by(self, expression: &Expression) -> Option<&'a Statement> {
        let own: &Statement = &self.tree.statements[expression.statement];
        own.condition().filter(|condition| condition.span == expression.span).map(|_| own)
    }

    /// The steps of the run that work out the code at `span`.
    fn visits(self, span: Span) -> impl Iterator<Item = (usize, &'a Snapshot)> {
        self.trace.snapshots.iter().enumerate().filter(move |(_, snapshot)| snapshot.span.contains(span))
    }

    /// The values that a simple expression has in the run.
    fn values(self, expr: &Expr) -> impl Iterator<Item = Value> {
        self.visits(expr.span).filter_map(move |(_, snapshot)| snapshot.evaluate(expr))
    }

    /// The places within `span` where a variable is stored into.
    fn stores(self, variable: usize, span: Span) -> impl Iterator<Item = &'a Expression> {
        self.tree.within(span).filter(move |it| it.variable == Some(variable) && it.usage == Usage::Target)
    }

    fn is_same(self, one: &Expr, other: &Expr) -> bool {
        self.tree.words(one.without_parentheses().span).eq(self.tree.words(other.without_parentheses().span))
    }

    /// The statement that holds an expression, with the one before it.
    fn with_previous(self, expression: &Expression) -> Span {
        let own: Span = self.tree.statements[expression.statement].span;
        let earlier = self.tree.statements.iter().rfind(|it| it.span.end <= own.start && it.is_simple());
        earlier.map_or(own, |previous| previous.span.to(own))
    }
}

fn call(expr: &Expr) -> Option<(&str, &[std::sync::Arc<Expr>])> {
    if let ExprKind::Call(callee, arguments) = &expr.without_parentheses().kind {
        Some((&callee.name, arguments))
    } else {
        None
    }
}

fn comparison(expr: &Expr) -> Option<(CompareOp, &Expr, &Expr)> {
    if let ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } = &expr.without_parentheses().kind {
        Some((*op, left, right))
    } else {
        None
    }
}
