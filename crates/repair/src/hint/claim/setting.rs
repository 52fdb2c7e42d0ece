//! The student's own values at one step of a run.

use c::Span;
use c::syntax::{Expr, ExprKind, UnaryOp};
use c::tree::Tree;
use exec::{Snapshot, Value};

use super::are_same;
use c::tree::is_step;

/// How many values one sentence quotes, and how long each may be with its name.
const MOST_QUOTED: usize = 4;
const LONGEST_READING: usize = 45;

#[derive(Clone, Debug, Default)]
pub struct Setting(pub(super) Vec<Reading>);

#[derive(Clone, Debug)]
pub(super) struct Reading {
    expression: Expr,
    pub code: String,
    pub value: Value,
}

impl Setting {
    /// What the step is about to read: first within `focus`, then the variables `named`, then the rest.
    pub fn of(tree: &Tree, snapshot: &Snapshot, focus: Option<Span>, named: &[&str]) -> Self {
        let roots: Vec<&Expr> = snapshot.expressions(tree);
        let mut read: Vec<&Expr> = Vec::new();
        let mut stale: Vec<&str> = Vec::new();
        roots.iter().for_each(|root| gather(tree, root, true, &mut read, &mut stale));
        read.sort_by_key(|it| !focus.is_some_and(|focus| focus.contains(it.span)));
        let focused: usize = read.iter().take_while(|it| focus.is_some_and(|focus| focus.contains(it.span))).count();
        let mut all: Vec<(Expr, String)> =
            read.into_iter().map(|it| (it.clone(), tree.source(it.span).into())).collect();
        all.splice(focused..focused, named.iter().map(|name| variable(name)));
        Self::read(snapshot, all, &stale)
    }

    /// These variables alone.
    pub fn named(snapshot: &Snapshot, names: &[&str]) -> Self {
        Self::read(snapshot, names.iter().map(|name| variable(name)).collect(), &[])
    }

    fn read(snapshot: &Snapshot, all: Vec<(Expr, String)>, stale: &[&str]) -> Self {
        let mut readings: Vec<Reading> = Vec::new();
        for (expression, code) in all {
            let is_stale: bool =
                code.split(|it: char| !it.is_alphanumeric() && it != '_').any(|it| stale.contains(&it));
            let Some(value) = snapshot.evaluate(&expression).filter(|_| !is_stale) else { continue };
            let is_readable: bool = !value.is_unset()
                && !matches!(value, Value::Pointer(_))
                && !code.contains(['\n', '`'])
                && code.len() + value.to_string().len() <= LONGEST_READING;
            if is_readable && readings.len() < MOST_QUOTED && readings.iter().all(|known| known.code != code) {
                readings.push(Reading { expression, code, value });
            }
        }
        Self(readings)
    }

    pub(super) fn is_in(&self, snapshot: &Snapshot) -> bool {
        self.0.iter().all(|it| snapshot.evaluate(&it.expression).is_some_and(|value| are_same(&value, &it.value)))
    }
}

fn variable(name: &str) -> (Expr, String) {
    (Expr { kind: ExprKind::Name(name.into()), span: Span::default(), origin: Default::default() }, name.into())
}

/// `stale` gets what the step itself changes on the way, as the values from before it would mislead.
fn gather<'e>(tree: &'e Tree, expression: &'e Expr, is_root: bool, read: &mut Vec<&'e Expr>, stale: &mut Vec<&'e str>) {
    let inner: Vec<&Expr> = match &expression.kind {
        ExprKind::Name(_) | ExprKind::Member { .. } | ExprKind::Index(..) | ExprKind::Unary(UnaryOp::Deref, _) => {
            read.extend(Some(expression).filter(|it| !it.origin.is_partial));
            indexes(expression)
        }
        ExprKind::Assign { op: None, target, value, .. } => {
            stale.extend(Some(tree.source(target.span)).filter(|_| !is_root));
            [vec![&**value], indexes(target)].concat()
        }
        ExprKind::Unary(op, target) if *op == UnaryOp::Address || is_step(*op) && !is_root => {
            stale.push(tree.source(target.span));
            indexes(target)
        }
        _ => expression.children().into_iter().map(|child| &**child).collect(),
    };
    inner.into_iter().for_each(|child| gather(tree, child, false, read, stale));
}

fn indexes(place: &Expr) -> Vec<&Expr> {
    match &place.kind {
        ExprKind::Index(base, index) => [indexes(base), vec![&**index]].concat(),
        ExprKind::Member { base, .. } => indexes(base),
        _ => Vec::new(),
    }
}
