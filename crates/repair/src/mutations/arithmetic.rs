//! The shape of a formula: its grouping, its sign and its terms.

use std::collections::BTreeSet;

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind};
use c::tree::{Counter, numeral};
use c::typed::ArithmeticOp;

use super::EditSpace;
use super::expressions::written;
use super::vocabulary::elements;
use crate::edit::{Edit, Replace};
use c::tree::{Expression, Sort, Tree, Usage, is_comparison, is_pure, precedence, precedence_of};

const MOST_BOUNDS: usize = 24;

/// Parentheses that are missing or that should go.
pub fn grouping(space: &EditSpace, out: &mut Vec<Edit>) {
    let (tree, mut everywhere) = (space.tree, Edit::default());
    for expression in written(tree) {
        match &expression.node.kind {
            ExprKind::Binary { op, left, right, .. } if !is_comparison(&expression.node) => {
                if let Some(edit) = applied_last(tree, expression).filter(|_| op.precedence() == precedence::PRODUCT) {
                    out.push(edit.clone());
                    everywhere = everywhere.and(edit);
                }
                if let ExprKind::Binary { op: inner, right: middle, .. } = &left.kind
                    && (inner != op || matches!(op.symbol(), "-" | "/"))
                    && !is_comparison(left)
                {
                    out.push(Edit::Parenthesise(middle.span.to(right.span)));
                }
                if let ExprKind::Binary { left: middle, .. } = &right.kind
                    && !is_comparison(right)
                {
                    out.push(Edit::Parenthesise(left.span.to(middle.span)));
                }
            }
            ExprKind::Parenthesised(inner) if precedence_of(inner) < expression.binding => {
                out.push(Edit::Expression(expression.span, tree.code(inner.span)));
            }
            _ => {}
        }
    }
    out.push(everywhere);
}

/// Makes a product's operator take all that is on each side of it in the sum that it stands in.
fn applied_last(tree: &Tree, product: &Expression) -> Option<Edit> {
    let is_sum = |outer: &&Expression| precedence_of(&outer.node) == precedence::SUM;
    let sums = std::iter::successors(Some(product), |inner| Some(&tree.expressions[inner.parent?]).filter(is_sum));
    let (sum, ExprKind::Binary { left, right, .. }) = (sums.skip(1).last()?, &product.node.kind) else { return None };
    let cast =
        tree.within(sum.span).find(|it| it.span.start == sum.span.start && matches!(it.node.kind, ExprKind::Cast(..)));
    let start: u32 = cast.map_or(sum.span.start, |cast| cast.node.children()[0].span.start);
    let sides = [Span { start, end: left.span.end }, Span { start: right.span.start, end: sum.span.end }];
    (sides[0].start < left.span.start && sides[1].end > right.span.end)
        .then(|| sides.map(Edit::Parenthesise).into_iter().collect())
}

/// A negation, an absolute value, or a division that should not round.
pub fn signs_and_casts(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for expression in
        written(tree).filter(|expression| expression.sort.is_number() && !tree.is_constant(&expression.node))
    {
        let operand = tree.operand(&expression.node, precedence::UNARY);
        match (&expression.node.kind, expression.usage) {
            (ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::Divide), left, right, .. }, _)
                if expression.sort == Sort::Whole =>
            {
                out.push(match [right, left].into_iter().find(|side| numeral(tree, side).is_some()) {
                    Some(number) => Edit::Leaf(number.span, format!("{}.0", tree.source(number.span))),
                    None => Edit::Prefix(left.span, "(float)"),
                });
            }
            (ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::Multiply), left, .. }, _)
                if expression.sort == Sort::Whole =>
            {
                out.push(Edit::Prefix(left.span, "(long)"));
            }
            (_, Usage::Condition) if !is_comparison(expression.node.without_parentheses()) => {
                out.push(expression.replace(&format!("!{operand}"), precedence::UNARY));
            }
            _ => {}
        }
        if expression.usage == Usage::Value && is_pure(&expression.node) {
            let absolute = if expression.sort == Sort::Real { "fabs" } else { "abs" };
            out.push(expression.replace(&format!("-{operand}"), precedence::UNARY));
            out.extend(
                (expression.sort == Sort::Real)
                    .then(|| Edit::include_for(tree, absolute).and(Edit::Call(expression.span, absolute))),
            );
        }
    }
}

/// A term that is missing from a value or a bound.
pub fn extensions(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let numbers: Vec<_> =
        space.ingredients.constants().filter(|constant| !matches!(*constant, "0" | "1" | "EOF")).take(4).collect();
    let has_characters: bool = tree.words(tree.whole()).any(|word| word.ends_with("char"));
    for expression in tree.expressions.iter().filter(|expression| expression.sort.is_number()) {
        let is_bound = expression.usage == Usage::Compared
            && tree.statements[expression.statement].is_loop()
            && expression.binding % 2 == 1;
        let counts = is_bound || matches!(expression.usage, Usage::Value | Usage::Index);
        if !counts || tree.is_constant(&expression.node) || !is_pure(&expression.node) {
            continue;
        }
        let (sum, product) =
            (tree.operand(&expression.node, precedence::SUM), tree.operand(&expression.node, precedence::PRODUCT));
        for (_, variable) in
            tree.in_scope(expression.span.start).filter(|(_, variable)| variable.sort == expression.sort)
        {
            out.extend(
                ["+", "-"]
                    .map(|symbol| expression.replace(&format!("{sum} {symbol} {}", variable.name), precedence::SUM)),
            );
        }
        if expression.usage == Usage::Value && !elements(tree, expression.span).is_empty() {
            let around: Span = tree.functions[tree.statements[expression.statement].function].node.span;
            let terms = elements(tree, around).into_iter();
            out.extend(terms.map(|term| expression.replace(&format!("{sum} + {term}"), precedence::SUM)));
        }
        for number in numbers.iter().copied().chain(["2"]).chain(has_characters.then_some("'0'")) {
            let symbols: &[_] = if number.starts_with('\'') { &["-", "+"] } else { &["*", "/", "%"] };
            out.extend(
                symbols
                    .iter()
                    .map(|symbol| expression.replace(&format!("{product} {symbol} {number}"), precedence::SUM)),
            );
        }
    }
}

/// A term that is not squared, beside one that is.
pub fn squares(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let is_square = |it: &Expression| match &it.node.kind {
        ExprKind::Binary { op, left, right, .. } => op.symbol() == "*" && tree.code(left.span) == tree.code(right.span),
        ExprKind::Call(callee, _) => &*callee.name == "pow",
        _ => false,
    };
    let has_square = |function: usize| tree.within(tree.functions[function].node.span).any(is_square);
    let terms =
        written(tree).filter(|it| it.variable.is_some() && it.sort.is_number() && it.binding < precedence::PRODUCT + 1);
    let terms = terms.filter(|it| {
        matches!(it.usage, Usage::Operand | Usage::Compared) && has_square(tree.statements[it.statement].function)
    });
    out.extend(terms.map(|term| Edit::Append(term.span, "*", tree.code(term.span))));
}

/// The sum or the difference of two variables, as the place where a loop starts or stops.
pub fn bounds(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for index in (0..tree.statements.len()).filter(|&index| tree.statements[index].is_loop()) {
        let Some(counter) = Counter::of(tree, index) else { continue };
        let is_term = |variable: &&c::tree::Variable| variable.sort == Sort::Whole && variable.name != counter.name;
        let visible = tree.in_scope(tree.statements[index].span.start).map(|(_, variable)| variable);
        let names: Vec<_> = visible.filter(is_term).map(|variable| &variable.name).take(6).collect();
        for end in counter.bound.iter().map(|(_, bound)| bound).chain(&counter.start) {
            for (a, b) in names.iter().flat_map(|a| names.iter().map(move |b| (a, b))).filter(|(a, b)| a != b) {
                out.push(Edit::Expression(end.span, format!("{a} - {b}")));
                out.extend((a < b).then(|| Edit::Expression(end.span, format!("{a} + {b}"))));
            }
        }
    }
}

/// A number that was right for one example, and should be next to a variable's value.
pub fn fixed_numbers(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let is_fixed = |it: &&Expression| it.usage == Usage::Compared && numeral(tree, &it.node).is_some_and(|it| it > 2);
    for number in written(tree).filter(is_fixed) {
        let names = tree.in_scope(number.span.start).filter(|it| it.1.sort == Sort::Whole).map(|it| &it.1.name);
        out.extend(
            names.flat_map(|name| {
                ["+", "-"].map(|symbol| number.replace(&format!("{name} {symbol} 1"), precedence::SUM))
            }),
        );
    }
}

/// Two quotients are compared as products, which neither round nor divide by zero.
pub fn cross_products(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let parts = |side: &Expr| match &side.without_parentheses().kind {
        ExprKind::Binary { op, left, right, .. } if op.symbol() == "/" => {
            Some([left, right].map(|it| tree.operand(it, precedence::UNARY)))
        }
        _ => None,
    };
    for test in written(tree) {
        let ExprKind::Binary { op: BinaryOp::Compare(_), left, right, .. } = &test.node.kind else { continue };
        let (Some([a, b]), Some([c, d])) = (parts(left), parts(right)) else { continue };
        let [left, right]: [Span; 2] = [left, right].map(|side| side.without_parentheses().span);
        out.push(Edit::Expression(left, format!("{a} * {d}")).and(Edit::Expression(right, format!("{c} * {b}"))));
    }
}

/// Two loops that stop at one length and should both stop at another, as for rows and columns. Either alone may do harm.
pub fn bounds_in_pairs(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let loops = (0..tree.statements.len()).filter(|&index| tree.statements[index].is_loop());
    let bounds = loops.filter_map(|index| Counter::of(tree, index)?.bound).map(|(_, bound)| bound.span);
    let bounds: Vec<Span> = bounds.filter(|&bound| tree.length(bound) == 1).take(MOST_BOUNDS).collect();
    let names: BTreeSet<&str> = bounds.iter().map(|&bound| tree.source(bound)).collect();
    for (at, &first) in bounds.iter().enumerate() {
        for &second in bounds[at + 1..].iter().filter(|&&second| tree.source(second) == tree.source(first)) {
            let others = names.iter().filter(|name| **name != tree.source(first));
            out.extend(others.map(|&name| Edit::Leaf(first, name.into()).and(Edit::Leaf(second, name.into()))));
        }
    }
}
