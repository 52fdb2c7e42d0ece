//! Two `if`s stand one after the other, where only one of them is meant to act.
//!
//! ```diff
//!  if (n == 1) n = 2;
//! -if (n == 2) n = 1;
//! +else if (n == 2) n = 1;
//!  printf("%d\n", n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("missing-else", "A test sees what the one before has changed", Find::Statement(find));

/// `index` is the first of a row of `if`s.
fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let is_if = |it: usize| matches!(tree.statements[it].node.kind, StmtKind::If { .. });
    let is_open = |it: usize| is_if(it) && tree.otherwise(it).is_none();
    only_if(is_open(index))?;
    let siblings: &[usize] = &tree.statements[tree.statements[index].parent?].children;
    let place: usize = siblings.iter().position(|&it| it == index)?;
    let is_alike = |one: usize, other: usize| {
        is_open(one) && is_if(other) && subjects(tree, one).iter().any(|it| subjects(tree, other).contains(it))
    };
    only_if(place == 0 || !is_alike(siblings[place - 1], index))?;
    let row: &[usize] =
        siblings[place..].chunk_by(|&one, &other| is_alike(one, other)).next().filter(|row| row.len() > 1)?;
    let fixes = [row[1..].iter().map(|&it| Edit::Else(it, true)).collect()];

    // One sets a value to just what a later one tests for.
    let leads_into = |(one, other): (usize, usize)| {
        let tests = || {
            tree.within(tree.statements[other].condition().map_or(Span::default(), |it| it.span))
                .filter_map(|it| comparison(&it.node))
        };
        let mut stores =
            tree.within(tree.statements[one].span).filter_map(|it| Some((it, plain_assignment(&it.node)?)));
        let is_tested = |(target, value): (&Expr, &Expr)| {
            tree.is_constant(value)
                && tests()
                    .any(|it| it.0 == CompareOp::Equal && attempt.is_same(it.1, target) && attempt.is_same(it.2, value))
        };
        let is_same_case: bool = tests().all(|test| {
            let mut own = tree
                .within(tree.statements[one].condition().map_or(Span::default(), |it| it.span))
                .filter_map(|it| comparison(&it.node));
            let is_stored: bool = tree
                .within(tree.statements[one].span)
                .any(|it| it.usage == Usage::Target && attempt.is_same(&it.node, test.1));
            is_stored || own.all(|it| !attempt.is_same(it.1, test.1) || attempt.is_same(it.2, test.2))
        });
        let store: &Expression = stores.find(|it| is_same_case && is_tested(it.1))?.0;
        (!leaves(tree, tree.body(one)?)).then_some((store, tree.statements[other].condition()?))
    };
    let mut pairs = (0..row.len()).flat_map(|at| row[at + 1..].iter().map(move |&other| (row[at], other)));
    let Some((store, test)) = pairs.find_map(leads_into) else {
        let second: Span = tree.statements[row[1]].condition()?.span;
        let text: &str =
            "this `if` is a statement of its own. It is tested whether or not the one before it has acted.";
        return Some(Sign::new(second, text).fixed_by(fixes).without_reach().likely_if(false));
    };
    let text: String = format!(
        "each of these `if`s is tested, whether or not one before it has acted. After {} on line {}, {} is true as well, and so both run.",
        attempt.code(store.span),
        tree.line(store.span),
        attempt.code(test.span)
    );
    let reach: Span = tree.statements[index].span.to(tree.statements[*row.last()?].span);
    Some(Sign::new(test.span, text).fixed_by(fixes).reaching([reach]).bringing(&["else"]).open_to_any_fix().certain())
}

/// The variables that an `if` tests.
fn subjects(tree: &Tree, index: usize) -> Vec<usize> {
    tree.statements[index]
        .condition()
        .into_iter()
        .flat_map(|test| tree.within(test.span))
        .filter_map(|it| it.variable)
        .collect()
}
