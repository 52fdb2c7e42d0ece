//! The constants and counters that a program already speaks of.

use std::sync::Arc;

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind, Initialiser, StmtKind};

use super::EditSpace;
use crate::ingredients::{is_assert, push_new};
use crate::tuning::TUNING;
use c::tree::{Tree, Usage, is_pure, numeral};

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
