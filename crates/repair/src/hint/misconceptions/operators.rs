//! Operators that do not mean in C what they mean elsewhere.

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind, StmtKind};
use c::typed::{ArithmeticOp, CompareOp};
use c::types::Type;
use exec::Value;

use super::{Attempt, Sign, call, comparison};
use c::tree::{Expression, Sort, Usage, is_comparison, reads_input};

fn operands(expr: &Expr, wanted: BinaryOp) -> Option<(&Expr, &Expr)> {
    match &expr.without_parentheses().kind {
        ExprKind::Binary { op, left, right, .. } if *op == wanted => Some((left, right)),
        _ => None,
    }
}

pub fn caret_as_power(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::BitXor), left, right, .. } = &it.node.kind else {
        return None;
    };
    let text = format!("in C, `^` is not a power: {} combines the bits of its two sides.", attempt.code(it.span));
    let stands_alone: bool = [left, right].iter().any(|side| matches!(side.kind, ExprKind::Int(2..=10, _)))
        || !attempt.tree.words(attempt.tree.whole()).any(|word| matches!(word, "|" | "<<" | ">>" | "~" | "^="));
    Some(Sign { stands_alone, ..Sign::new(it.span, "caret-power", "`^` is not a power", text) })
}

pub fn size_of_a_pointer(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let ExprKind::SizeOfExpr(inner) = &it.node.kind else { return None };
    let ExprKind::Name(name) = &inner.without_parentheses().kind else { return None };
    matches!(attempt.tree.type_of(inner)?, Type::Pointer(_)).then_some(())?;
    let text =
        format!("`{name}` is only an address here, so {} is 8, however much it points to.", attempt.code(it.span));
    // A block that is allocated too large does no harm.
    let mut calls = attempt.tree.calls(attempt.tree.statements[it.statement].span);
    let stands_alone: bool = attempt.trace.fault.is_some() || !calls.any(|call| call.1.ends_with("alloc"));
    Some(Sign { stands_alone, ..Sign::new(it.span, "sizeof-pointer", "`sizeof` measures a pointer", text) })
}

pub fn assignment_as_test(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let ExprKind::Assign { op: None, target, value, .. } = &it.node.kind else { return None };
    (it.usage == Usage::Condition && !attempt.tree.calls(value.span).any(|call| reads_input(call.1))).then_some(())?;
    let text = format!(
        "{} does not compare two values. It stores one in {}, and then counts as true unless that is 0.",
        attempt.code(it.span),
        attempt.code(target.span)
    );
    let stands_alone: bool = attempt.tree.is_constant(value);
    Some(Sign { stands_alone, ..Sign::new(it.span, "assignment-in-condition", "A condition changes a variable", text) })
}

pub fn chained_comparison(attempt: Attempt, it: &Expression) -> Option<Sign> {
    comparison(&it.node).filter(|(_, left, _)| is_comparison(left))?;
    let text = format!(
        "{} does not mean what it does in mathematics. C makes one comparison first, and then compares its result, 0 or 1, with the remaining value.",
        attempt.code(it.span)
    );
    Some(Sign::new(it.span, "chained-comparison", "Comparisons cannot be chained", text))
}

/// `x == 1 || 2`.
pub fn bare_alternative(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (left, right) = operands(&it.node, BinaryOp::Or).or(operands(&it.node, BinaryOp::And))?;
    (comparison(left).is_some() && attempt.tree.is_constant(right)).then_some(())?;
    let text: String = format!(
        "each side of `||` or `&&` is a test of its own. In {}, the {} is compared with nothing: by itself, any value but 0 counts as true.",
        attempt.code(it.span),
        attempt.code(right.span)
    );
    Some(Sign::new(it.span, "bare-alternative", "A value stands where a test should", text))
}

/// `x != 1 || x != 2`, and `x == 1 && x == 2`.
pub fn impossible_pair(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let forms = [(BinaryOp::Or, CompareOp::NotEqual, "true"), (BinaryOp::And, CompareOp::Equal, "false")];
    let (joined, op, result) =
        forms.into_iter().find_map(|form| Some((operands(&it.node, form.0)?, form.1, form.2)))?;
    let (one, other) = (comparison(joined.0)?, comparison(joined.1)?);
    let are_constants: bool = attempt.tree.is_constant(one.2) && attempt.tree.is_constant(other.2);
    ([one.0, other.0] == [op, op]
        && are_constants
        && attempt.is_same(one.1, other.1)
        && !attempt.is_same(one.2, other.2))
    .then_some(())?;
    let text: String = format!(
        "{} cannot be both {} and {} at once, so {} is always {result}.",
        attempt.code(one.1.span),
        attempt.code(one.2.span),
        attempt.code(other.2.span),
        attempt.code(it.span)
    );
    Some(Sign::new(it.span, "logical-operator", "Conditions are joined wrongly", text))
}

/// `n % 2 == 1`, where `n` is negative and odd.
pub fn negative_remainder(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (_, left, right) = comparison(&it.node).filter(|it| matches!(it.0, CompareOp::Equal | CompareOp::NotEqual))?;
    let (dividend, divisor) = operands(left, BinaryOp::Arithmetic(ArithmeticOp::Remainder))?;
    let (&ExprKind::Int(divisor @ 1.., _), &ExprKind::Int(rest @ 1.., _)) = (&divisor.kind, &right.kind) else {
        return None;
    };
    let mut others =
        attempt.tree.within(attempt.tree.statements[it.statement].condition().map_or(it.span, |it| it.span));
    (!others.any(|other| {
        other.span != it.span
            && comparison(&other.node).is_some_and(|it| attempt.is_same(it.1, left))
            && !other.span.contains(it.span)
    }))
    .then_some(())?;
    let is_missed =
        |value: &Value| matches!(value, Value::Int(number @ ..0) if number.rem_euclid(divisor.into()) == rest.into());
    let Value::Int(number) = attempt.values(dividend).find(is_missed)? else { return None };
    let text: String = format!(
        "in C, the remainder of a negative number is not positive: {number} % {divisor} is {}, so {} goes the wrong way for it.",
        number % i128::from(divisor),
        attempt.code(it.span)
    );
    Some(Sign::new(it.span, "negative-remainder", "A remainder can be negative", text))
}

/// A division of whole numbers that leaves a remainder in this run, where the result is wanted as a real number.
pub fn lost_fraction(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (left, right)) = (attempt.tree, operands(&it.node, BinaryOp::Arithmetic(ArithmeticOp::Divide))?);
    let own = &tree.statements[it.statement];
    let mut around = std::iter::successors(Some(it), |inner| Some(&tree.expressions[inner.parent?]));
    let is_real = |outer: &Expression| {
        outer.sort == Sort::Real && call(&outer.node).is_none_or(|it| matches!(it.0, "pow" | "sqrt"))
    };
    let is_kept_real: bool = around.any(is_real)
        || tree
            .variables
            .iter()
            .any(|variable| variable.sort == Sort::Real && variable.declared.span.contains(it.span))
        || matches!(own.node.kind, StmtKind::Return(_)) && attempt.function_of(it).returns == Sort::Real;
    let is_inexact = |pair: (Value, Value)| matches!(pair, (Value::Int(top), Value::Int(bottom)) if bottom != 0 && top % bottom != 0);
    let pairs = attempt.visits(it.span).filter_map(|(_, now)| now.evaluate(left).zip(now.evaluate(right)));
    let (top, bottom) =
        pairs.into_iter().find(|pair| is_inexact(pair.clone())).filter(|_| it.sort == Sort::Whole && is_kept_real)?;
    let text: String = format!(
        "both sides of {} are whole numbers, so C throws the fraction of {top} / {bottom} away, wherever the result then goes.",
        attempt.code(it.span)
    );
    let types = tree.within(it.span).filter_map(|it| it.variable).map(|it| tree.variables[it].specifiers);
    let reach: Vec<Span> = types.chain([it.span]).collect();
    let brings: Vec<String> = ["float", "double", "1.0", "0.5"].map(String::from).into();
    Some(Sign { reach, brings, ..Sign::new(it.span, "integer-division", "A division loses its fraction", text) })
}

pub fn octal_number(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (written, &ExprKind::Int(value @ 8.., _)) = (attempt.tree.source(it.span), &it.node.kind) else { return None };
    (written.starts_with('0') && written.bytes().all(|digit| digit.is_ascii_digit())).then_some(())?;
    let text: String = format!("a number that starts with 0 is read in base eight, so `{written}` is {value}.");
    Some(Sign::new(it.span, "octal-number", "A leading zero changes a number", text))
}
