//! Misconceptions about loops, branches and the order of steps.

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind, Initialiser, StmtKind};
use c::typed::{ArithmeticOp, CompareOp};
use exec::FaultKind;

use super::{Attempt, Sign, comparison};
use crate::hint::words;
use c::tree::{Expression, Sort, Statement, Tree, Usage, is_step};

/// The white space before `offset`, if nothing else is before it on its line.
fn indentation(tree: &Tree, offset: u32) -> Option<&str> {
    let before: &str = tree.text.get(..offset as usize)?.rsplit('\n').next()?;
    before.trim().is_empty().then_some(before)
}

fn is_deeper(tree: &Tree, inner: &Statement, outer: &Statement) -> bool {
    let both = indentation(tree, inner.span.start).zip(indentation(tree, outer.span.start));
    both.is_some_and(|(inner, outer)| inner.len() > outer.len() && inner.starts_with(outer))
}

fn called(statement: &Statement) -> &'static str {
    if statement.is_loop() { "loop" } else { "`if`" }
}

fn plain_assignment(expr: &Expr) -> Option<(&Expr, &Expr)> {
    if let ExprKind::Assign { op: None, target, value, .. } = &expr.kind { Some((target, value)) } else { None }
}

pub fn empty_body(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, own) = (attempt.tree, attempt.tested_by(it)?);
    let body: &Statement = &tree.statements[tree.body(it.statement)?];
    matches!(body.node.kind, StmtKind::Empty).then_some(())?;
    let next: Option<&Statement> = tree.next(it.statement).map(|next| &tree.statements[next]);
    let text: String = format!(
        "a `;` straight after the `)` is a whole statement that does nothing. C takes it as the body of this {}, so the code below is not under its control.",
        called(own)
    );
    let stands_alone: bool = next.is_some_and(|next| !own.is_loop() || next.is_block() || is_deeper(tree, next, own));
    Some(Sign {
        reach: vec![body.span],
        stands_alone,
        ..Sign::new(it.span, "stray-semicolon", "A body is empty by accident", text)
    })
}

pub fn indented_only(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, own) = (attempt.tree, attempt.tested_by(it)?);
    let (body, next) = (&tree.statements[*own.children.last()?], &tree.statements[tree.next(it.statement)?]);
    let is_level: bool = indentation(tree, body.span.start) == indentation(tree, next.span.start);
    (body.is_simple() && next.is_simple() && is_level && is_deeper(tree, next, own)).then_some(())?;
    let text: String = format!(
        "C pays no attention to indentation: without braces this {} controls only one statement, and {} is not part of it.",
        called(own),
        words::code(tree.source(next.span)).unwrap_or_else(|| "the next one".into())
    );
    let (reach, brings): (Vec<Span>, Vec<String>) = (vec![next.span], vec!["{".into()]);
    Some(Sign { reach, brings, ..Sign::new(it.span, "missing-braces", "A body ends too early", text) })
}

/// `it` is the last statement of a `case`.
pub fn fall_through(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let label: &Statement = &tree.statements[tree.next(it.statement).filter(|_| it.usage == Usage::Effect)?];
    let is_case: bool = matches!(label.node.kind, StmtKind::Case { .. } | StmtKind::Default);
    let has_more: bool =
        tree.following(it.statement).iter().map(|&it| &tree.statements[it]).find(|it| !it.is_label())?.is_simple();
    (is_case && has_more && it.parent.is_none() && attempt.visits(it.span).next().is_some()).then_some(())?;
    let text: String = format!(
        "a `switch` does not stop at the end of a case. After this statement it goes straight on into {}.",
        attempt.code(label.span)
    );
    let (reach, brings): (Vec<Span>, Vec<String>) = (vec![it.span.to(label.span)], vec!["break".into()]);
    Some(Sign { reach, brings, ..Sign::new(it.span, "missing-break", "One case runs into the next", text) })
}

/// The variable that an expression moves by a fixed amount, and whether upwards.
fn stepped<'e>(attempt: Attempt, expr: &'e Expr) -> Option<(&'e Expr, bool)> {
    let (target, op, amount): (&Expr, ArithmeticOp, &Expr) = match &expr.kind {
        ExprKind::Unary(op, target) if is_step(*op) => return Some((target, op.symbol() == "++")),
        ExprKind::Assign { op: Some(op), target, value, .. } => (target, *op, value),
        ExprKind::Assign { target, value, .. } => match &value.kind {
            ExprKind::Binary { op: BinaryOp::Arithmetic(op), left, right, .. } if attempt.is_same(left, target) => {
                (target, *op, right)
            }
            _ => return None,
        },
        _ => return None,
    };
    (matches!(amount.kind, ExprKind::Int(..)) && matches!(op, ArithmeticOp::Add | ArithmeticOp::Subtract))
        .then_some((target, op == ArithmeticOp::Add))
}

pub fn step_away_from_the_end(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (counter, rises)) = (attempt.tree, stepped(attempt, &it.node)?);
    let own: &Statement = &tree.statements[it.statement];
    let around: &Statement = if own.is_loop() { own } else { &tree.statements[own.in_loop?] };
    let test: &Expr = around.condition()?;
    let (order, left, right) = comparison(test)?;
    let is_left: bool = attempt.is_same(left, counter);
    let must_rise: bool = match order {
        CompareOp::Less | CompareOp::LessOrEqual => is_left,
        CompareOp::Greater | CompareOp::GreaterOrEqual => !is_left,
        _ => return None,
    };
    let repeated: Span = Span { start: test.span.start, ..around.span }.to(it.span);
    let stores =
        tree.within(test.span).filter_map(|it| it.variable).flat_map(|variable| attempt.stores(variable, repeated));
    ((is_left || attempt.is_same(right, counter)) && rises != must_rise && stores.count() == 1).then_some(())?;
    let text: String = format!(
        "{} counts {}, but {} is the test of a loop that counts {}. Such a loop either never starts or never reaches its end.",
        attempt.code(it.span),
        if rises { "up" } else { "down" },
        attempt.code(test.span),
        if rises { "down" } else { "up" }
    );
    let span: Span = if own.is_loop() { test.span.to(it.span) } else { test.span };
    Some(Sign {
        reach: vec![test.span, it.span],
        ..Sign::new(span, "loop-direction", "A loop runs the wrong way", text)
    })
}

/// An `if` in a loop, both of whose branches leave the loop.
pub fn single_round(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, own) = (attempt.tree, attempt.tested_by(it)?);
    let leaves = |branch: usize| {
        let last = tree.contents(branch).last().map(|&last| &tree.statements[last].node.kind);
        matches!(last, Some(StmtKind::Return(_) | StmtKind::Break))
    };
    let is_in_body: bool = tree.contents(tree.body(own.in_loop?)?).contains(&it.statement);
    let other: usize = tree.otherwise(it.statement).or(tree.next(it.statement))?;
    (is_in_body && !own.is_loop() && leaves(tree.body(it.statement)?) && leaves(other)).then_some(())?;
    let text: String = format!(
        "whichever way {} goes, the loop is left, so it never gets past its first round. One of the two answers is known only once every round is done.",
        attempt.code(it.span)
    );
    let reach: Vec<Span> = vec![Span {
        start: tree.statements[tree.body(it.statement)?].span.start,
        ..tree.statements[own.in_loop?].span
    }];
    Some(Sign { reach, ..Sign::new(it.span, "single-round", "A loop decides after one round", text) })
}

/// `a = b; b = a;`
pub fn lost_swap(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (target, value)) = (attempt.tree, plain_assignment(&it.node).filter(|_| it.usage == Usage::Effect)?);
    let next: &Statement = &tree.statements[tree.next(it.statement)?];
    let StmtKind::Expr(second) = &next.node.kind else { return None };
    plain_assignment(second).filter(|back| attempt.is_same(back.0, value) && attempt.is_same(back.1, target))?;
    let text: String = format!(
        "{} overwrites {}, so {} only copies the same value back. The old value is gone by then.",
        attempt.code(it.span),
        attempt.code(target.span),
        attempt.code(second.span)
    );
    Some(Sign { reach: vec![it.span.to(next.span)], ..Sign::new(it.span, "lost-swap", "A swap loses a value", text) })
}

/// `if (x > most) most = x;`, where `most` starts as a constant that nothing in this run gets past.
pub fn made_up_extreme(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (target, value)) = (attempt.tree, plain_assignment(&it.node)?);
    let index: usize = tree.variable_of(target).filter(|_| matches!(target.kind, ExprKind::Name(_)))?;
    let mut around =
        std::iter::successors(Some(&tree.statements[it.statement]), |inner| Some(&tree.statements[inner.parent?]));
    let test: &Expr = around.find(|outer| !outer.is_loop() && outer.condition().is_some())?.condition()?;
    let (_, left, right) = comparison(test).filter(|it| !matches!(it.0, CompareOp::Equal | CompareOp::NotEqual))?;
    [(left, right), (right, left)].iter().find(|it| attempt.is_same(it.0, target) && attempt.is_same(it.1, value))?;
    let first =
        attempt.stores(index, tree.whole()).next().and_then(|it| plain_assignment(&tree.expressions[it.parent?].node));
    let start: &Expr =
        match (first.filter(|first| first.0.span.end < test.span.start), &tree.variables[index].declared.initialiser) {
            (Some((_, start)), _) => start,
            (None, Some(Initialiser::Expr(start))) => start,
            _ => return None,
        };
    let seen: Vec<_> =
        attempt.values(tree.within(test.span).find(|it| it.variable == Some(index)).map(|it| &*it.node)?).collect();
    let is_stuck: bool = attempt.trace.is_whole && !seen.is_empty() && attempt.visits(it.span).next().is_none();
    (tree.is_constant(start) && is_stuck).then_some(())?;
    let text: String = format!(
        "`{0}` starts as {1}, which is not one of the values that it is compared with. When none of them gets past it, `{0}` keeps that made-up value.",
        tree.variables[index].name,
        attempt.code(start.span)
    );
    let stands_alone: bool = attempt.values(value).all(|value| !seen.contains(&value));
    Some(Sign {
        stands_alone,
        ..Sign::new(start.span, "made-up-extreme", "A largest or smallest value starts wrongly", text)
    })
}

/// `it` is an element in the test of a loop that has run out of its array. A string has its own end, and is left out.
pub fn unchecked_index(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ExprKind::Index(array, index)) = (attempt.tree, &it.node.kind) else { return None };
    let own = Some(&tree.statements[it.statement]).filter(|own| own.is_loop() && tree.sort_of(array) == Sort::Array)?;
    let test: Span = own.condition().filter(|test| test.span.contains(it.span))?.span;
    let counter: usize = tree.within(index.span).find_map(|part| part.variable)?;
    let uses = || tree.expressions.iter().filter(|used| used.variable == Some(counter));
    let is_checked: bool = uses().any(|used| Span { end: it.span.start, ..test }.contains(used.span));
    let is_outside =
        matches!(attempt.fault_at(it.span)?, FaultKind::IndexOutOfRange { .. } | FaultKind::OutsideObject { .. });
    let text: String = format!(
        "this test looks at {} before it has asked whether `{}` is still inside the array.",
        attempt.code(it.span),
        tree.source(index.span)
    );
    let places = uses().map(|used| tree.statements[used.statement].span).chain([tree.variables[counter].declared.span]);
    (is_outside && !is_checked).then(|| Sign {
        reach: places.collect(),
        brings: vec!["&&".into()],
        ..Sign::new(it.span, "unchecked-index", "A loop runs off its array", text)
    })
}
