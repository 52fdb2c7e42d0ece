//! The constants and counters that a program already speaks of.

use std::sync::Arc;

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind, Initialiser, StmtKind, UnaryOp};
use c::typed::{ArithmeticOp, CompareOp, Name};

use super::EditSpace;
use crate::ingredients::{is_assert, push_new};
use crate::tuning::TUNING;
use c::tree::{Tree, Usage, is_pure, is_step, precedence};

/// The variable that a loop counts with.
pub struct Counter {
    pub name: Name,
    pub rises: bool,
    pub start: Option<Arc<Expr>>,
    /// The counter is on the left of the comparison.
    pub bound: Option<(CompareOp, Arc<Expr>)>,
    pub step: Span,
}

impl Counter {
    pub fn of(tree: &Tree, index: usize) -> Option<Self> {
        let statement = &tree.statements[index];
        let condition = statement.condition()?;
        let own = tree
            .within(statement.span)
            .filter(|inner| inner.statement == index || tree.statements[inner.statement].in_loop == Some(index));
        let is_tested = |variable| tree.within(condition.span).any(|used| used.variable == Some(variable));
        let mut steps = own.filter_map(|inner| {
            direction(&inner.node).map(|(target, rises)| (tree.variable_of(target), rises, inner.span))
        });
        let (variable, rises, step) = steps.find(|step| step.0.is_some_and(is_tested))?;
        let names = |expr: &Expr| {
            matches!(expr.without_parentheses().kind, ExprKind::Name(_)) && tree.variable_of(expr) == variable
        };
        let bound = tree.within(condition.span).find_map(|test| match &test.node.kind {
            ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } if names(left) => {
                Some((*op, right.clone()))
            }
            ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } if names(right) => {
                Some((mirrored(*op), left.clone()))
            }
            _ => None,
        });
        let earlier = tree.expressions.iter().rev().filter(|earlier| earlier.span.end <= condition.span.start);
        let assigned = earlier.into_iter().find_map(|earlier| match &earlier.node.kind {
            ExprKind::Assign { op: None, target, value, .. } if names(target) => Some(value.clone()),
            _ => None,
        });
        let declared = &tree.variables[variable?];
        let start = assigned.or(match &declared.declared.initialiser {
            Some(Initialiser::Expr(value)) => Some(value.clone()),
            _ => None,
        });
        Some(Self { name: declared.name.clone(), rises, start, bound, step })
    }
}

/// What a step such as `i++` or `i = i - 1` changes, and whether upwards.
fn direction(expr: &Expr) -> Option<(&Expr, bool)> {
    let rises =
        |op: ArithmeticOp| matches!(op, ArithmeticOp::Add | ArithmeticOp::Subtract).then_some(op == ArithmeticOp::Add);
    match &expr.kind {
        ExprKind::Unary(op, target) if is_step(*op) => Some((target, op.symbol() == "++")),
        ExprKind::Assign { op: Some(op), target, .. } => Some((target, rises(*op)?)),
        ExprKind::Assign { target, value, .. } => match (&target.kind, &value.without_parentheses().kind) {
            (ExprKind::Name(name), ExprKind::Binary { op: BinaryOp::Arithmetic(op), left, .. }) => {
                matches!(&left.kind, ExprKind::Name(same) if same == name).then_some((target, rises(*op)?))
            }
            _ => None,
        },
        _ => None,
    }
}

pub fn mirrored(op: CompareOp) -> CompareOp {
    match op {
        CompareOp::Less => CompareOp::Greater,
        CompareOp::Greater => CompareOp::Less,
        CompareOp::LessOrEqual => CompareOp::GreaterOrEqual,
        CompareOp::GreaterOrEqual => CompareOp::LessOrEqual,
        same => same,
    }
}

/// The value of a whole number that is written out.
pub fn numeral(tree: &Tree, expr: &Expr) -> Option<i64> {
    match &expr.kind {
        ExprKind::Int(..) | ExprKind::Unary(UnaryOp::Negate, _) => tree.source(expr.span).parse().ok(),
        _ => None,
    }
}

/// `expr + by` as a sum, with the constant folded in.
pub fn shifted(tree: &Tree, expr: &Expr, by: i64) -> String {
    let expr = expr.without_parentheses();
    if let Some(value) = numeral(tree, expr) {
        return value.saturating_add(by).to_string();
    }
    let (base, total) = match &expr.kind {
        ExprKind::Binary {
            op: BinaryOp::Arithmetic(op @ (ArithmeticOp::Add | ArithmeticOp::Subtract)),
            left,
            right,
            ..
        } => {
            let sign = if *op == ArithmeticOp::Add { 1 } else { -1 };
            numeral(tree, right).map_or((expr, by), |value| (&**left, by.saturating_add(value.saturating_mul(sign))))
        }
        _ => (expr, by),
    };
    let base = tree.operand(base, precedence::SUM);
    match total {
        0 => base,
        1.. => format!("{base} + {total}"),
        _ => format!("{base} - {}", total.unsigned_abs()),
    }
}

/// The constants that a variable, or an element of it, is given or compared with.
pub fn constants_of<'a>(tree: &'a Tree, variable: usize) -> Vec<&'a Arc<Expr>> {
    let mut found: Vec<&Arc<Expr>> = Vec::new();
    let mut note = |expr: &'a Arc<Expr>| {
        if tree.is_constant(expr) && found.iter().all(|known| tree.source(known.span) != tree.source(expr.span)) {
            found.push(expr);
        }
    };
    if let Some(Initialiser::Expr(value)) = &tree.variables[variable].declared.initialiser {
        note(value);
    }
    for expression in tree.expressions.iter().filter(|expression| !is_assert(tree, expression.statement)) {
        match &expression.node.kind {
            ExprKind::Binary { op: BinaryOp::Compare(_), left, right, .. }
            | ExprKind::Assign { op: None, target: left, value: right, .. } => {
                let sides = [(left, right), (right, left)].into_iter();
                sides.filter(|side| tree.variable_of(side.0) == Some(variable)).for_each(|side| note(side.1));
            }
            _ if is_case_of(tree, expression.statement, variable) => note(&expression.node),
            _ => {}
        }
    }
    found
}

fn is_case_of(tree: &Tree, statement: usize, variable: usize) -> bool {
    let mut around = std::iter::successors(Some(statement), |&inner| tree.statements[inner].parent);
    let switched = |outer: usize| match &tree.statements[outer].node.kind {
        StmtKind::Switch { value, .. } => Some(tree.variable_of(value)),
        _ => None,
    };
    tree.statements[statement].is_label() && around.find_map(switched) == Some(Some(variable))
}

/// What a variable is for, as its uses show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It only ever takes constants.
    State,
    Character,
    Quantity,
}

pub fn purpose(tree: &Tree, variable: usize) -> Purpose {
    let own = &tree.variables[variable];
    let writes = tree.expressions.iter().filter(|used| used.variable == Some(variable) && used.usage == Usage::Target);
    let mut values = writes.filter_map(|used| used.parent).map(|parent| match &tree.expressions[parent].node.kind {
        ExprKind::Assign { op: None, value, .. } => Some(value),
        _ => None,
    });
    let starts_constant = match &own.declared.initialiser {
        Some(Initialiser::Expr(value)) => tree.is_constant(value),
        _ => !own.is_parameter,
    };
    let is_character =
        |constant: &&Arc<Expr>| matches!(constant.kind, ExprKind::Char(_)) || tree.source(constant.span) == "EOF";
    if starts_constant && values.all(|value| value.is_some_and(|value| tree.is_constant(value))) {
        Purpose::State
    } else if own.ty == c::types::Type::CHAR || constants_of(tree, variable).iter().any(is_character) {
        Purpose::Character
    } else {
        Purpose::Quantity
    }
}

impl EditSpace<'_> {
    /// The large numbers that the instructor limits the input by.
    pub(super) fn limits(&self) -> Vec<String> {
        let reference = &self.ingredients.tree;
        let bounds = reference
            .expressions
            .iter()
            .filter(|bound| bound.usage == Usage::Compared && is_assert(reference, bound.statement));
        let mut found = Vec::new();
        for value in
            bounds.filter_map(|bound| numeral(reference, &bound.node)).filter(|value| value.unsigned_abs() >= 100)
        {
            push_new(&mut found, value.to_string());
        }
        found
    }

    /// The constants that are worth giving to a variable or comparing it with, the student's own first.
    pub(super) fn constants_for(&self, variable: usize) -> Vec<String> {
        let tree = self.tree;
        let mut found: Vec<_> = constants_of(tree, variable).iter().map(|constant| tree.code(constant.span)).collect();
        let characters = |tree: &Tree| -> Vec<String> {
            let all = tree.expressions.iter().filter(|constant| constant.usage == Usage::Compared);
            all.filter_map(|constant| match constant.node.kind {
                ExprKind::Char(code) => Some(crate::format::character(code as u8)),
                _ => None,
            })
            .collect()
        };
        let more = match purpose(tree, variable) {
            Purpose::Character => {
                [characters(tree), characters(&self.ingredients.tree), vec!["EOF".into(), "' '".into()]].concat()
            }
            Purpose::State if found.len() >= 2 => Vec::new(),
            Purpose::State if found.iter().any(|name| name.starts_with(char::is_alphabetic)) => tree
                .unit
                .macros
                .iter()
                .map(|known| known.name.name.to_string())
                .chain(["0".into(), "1".into()])
                .collect(),
            Purpose::State => vec!["0".into(), "1".into()],
            Purpose::Quantity => vec!["0".into(), "1".into(), "2".into()],
        };
        more.into_iter().for_each(|constant| push_new(&mut found, constant));
        found
    }
}

/// The different elements of arrays within a span, as code. They serve as values, as variables do.
pub fn elements(tree: &Tree, span: Span) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    for element in tree.within(span).filter(|it| matches!(it.node.kind, ExprKind::Index(..))) {
        if element.sort.is_number() && is_pure(&element.node) {
            push_new(&mut found, tree.code(element.span));
        }
    }
    found.truncate(TUNING.most_elements);
    found
}
