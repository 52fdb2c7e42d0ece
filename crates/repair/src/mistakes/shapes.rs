//! The shapes of code that the rules look for.

use std::sync::Arc;

use c::syntax::{BinaryOp, Expr, ExprKind, StmtKind, UnaryOp};
use c::tree::{Statement, Tree};
use c::typed::{ArithmeticOp, CompareOp};

pub fn call(expr: &Expr) -> Option<(&str, &[Arc<Expr>])> {
    let ExprKind::Call(callee, arguments) = &expr.kind else { return None };
    Some((&callee.name, arguments))
}

pub fn comparison(expr: &Expr) -> Option<(CompareOp, &Expr, &Expr)> {
    let ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } = &expr.without_parentheses().kind else {
        return None;
    };
    Some((*op, left, right))
}

pub fn operands(expr: &Expr, wanted: BinaryOp) -> Option<(&Expr, &Expr)> {
    match &expr.without_parentheses().kind {
        ExprKind::Binary { op, left, right, .. } if *op == wanted => Some((left, right)),
        _ => None,
    }
}

pub fn arithmetic(expr: &Expr, op: ArithmeticOp) -> Option<(&Expr, &Expr)> {
    operands(expr, BinaryOp::Arithmetic(op))
}

pub fn plain_assignment(expr: &Expr) -> Option<(&Expr, &Expr)> {
    if let ExprKind::Assign { op: None, target, value, .. } = &expr.kind { Some((target, value)) } else { None }
}

/// Without parentheses and casts.
pub fn bare(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Parenthesised(inner) | ExprKind::Cast(_, inner) => bare(inner),
        _ => expr,
    }
}

/// The `p` of `*p`, `p->x` and `p[i]`.
pub fn followed(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Member { base: pointer, through_pointer: true, .. }
        | ExprKind::Unary(UnaryOp::Deref, pointer)
        | ExprKind::Index(pointer, _) => Some(pointer.without_parentheses()),
        _ => None,
    }
}

/// The variable that is named alone.
pub fn named(tree: &Tree, expr: &Expr) -> Option<usize> {
    tree.variable_of(expr).filter(|_| matches!(expr.without_parentheses().kind, ExprKind::Name(_)))
}

/// The variable at the start of a place such as `a[i].next->x`.
pub fn root(tree: &Tree, expr: &Expr) -> Option<usize> {
    match &bare(expr).kind {
        ExprKind::Member { base, .. } | ExprKind::Index(base, _) | ExprKind::Unary(UnaryOp::Deref, base) => {
            root(tree, base)
        }
        ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::Add), left, .. } => root(tree, left),
        _ => named(tree, bare(expr)),
    }
}

pub fn is_null(tree: &Tree, expr: &Expr) -> bool {
    matches!(tree.source(bare(expr).span), "NULL" | "0" | "nullptr")
}

/// How far an index such as `i - 1` is from this name.
pub fn offset_from(tree: &Tree, index: &Expr, name: &str) -> Option<i64> {
    match tree.words(index.without_parentheses().span).collect::<Vec<&str>>()[..] {
        [only] if only == name => Some(0),
        [first, "+", amount] if first == name => amount.parse().ok(),
        [first, "-", amount] if first == name => amount.parse().ok().map(|amount: i64| -amount),
        _ => None,
    }
}

/// The format of a call of `scanf` or `fscanf`.
pub fn scanned_format(expr: &Expr) -> Option<&Expr> {
    let (callee, arguments) = call(expr)?;
    arguments.get(["scanf", "fscanf"].iter().position(|it| *it == callee)?).map(|format| &**format)
}

/// What a comparison holds against `EOF`, and that `EOF`.
pub fn against_eof<'e>(tree: &Tree, expr: &'e Expr) -> Option<(&'e Expr, &'e Expr)> {
    let (_, left, right) = comparison(expr)?;
    let (tested, end) = [(left, right), (right, left)].into_iter().find(|sides| tree.source(sides.1.span) == "EOF")?;
    Some((tested.without_parentheses(), end))
}

/// The operator that subtracts for one that adds, and the other way round.
pub fn opposite(operator: &str) -> Option<&'static str> {
    let pairs = [("+", "-"), ("+=", "-="), ("++", "--")].into_iter().flat_map(|(up, down)| [(up, down), (down, up)]);
    pairs.into_iter().find(|pair| pair.0 == operator).map(|pair| pair.1)
}

/// Whether the run never goes on from this statement to the next.
pub fn leaves(tree: &Tree, index: usize) -> bool {
    let own: &Statement = &tree.statements[index];
    match &own.node.kind {
        StmtKind::Block(_) => own.children.iter().any(|&inner| leaves(tree, inner)),
        StmtKind::If { otherwise: Some(_), .. } => own.children.iter().all(|&branch| leaves(tree, branch)),
        StmtKind::Expr(expr) => call(expr).is_some_and(|call| call.0 == "exit"),
        _ => own.is_jump(),
    }
}

/// The white space before a statement, if nothing else is before it on its line.
pub fn indentation<'t>(tree: &'t Tree, statement: &Statement) -> Option<&'t str> {
    let before: &str = tree.text.get(..statement.span.start as usize)?.rsplit('\n').next()?;
    before.trim().is_empty().then_some(before)
}

pub fn is_deeper(tree: &Tree, inner: &Statement, outer: &Statement) -> bool {
    let both = indentation(tree, inner).zip(indentation(tree, outer));
    both.is_some_and(|(inner, outer)| inner.len() > outer.len() && inner.starts_with(outer))
}

/// What a hint calls an `if` or a loop.
pub fn kind_of(statement: &Statement) -> &'static str {
    if statement.is_loop() { "loop" } else { "`if`" }
}
