//! The remainder of a negative number is taken to be positive.
//!
//! ```diff
//!  n -= 5;
//! -if (n % 2 == 1) puts("odd");
//! +if (n % 2 != 0) puts("odd");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("negative-remainder", "A remainder can be negative", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::Remainder), left, right, .. }) =
        (attempt.tree, &it.node.kind)
    else {
        return None;
    };
    let divisor: i128 = numeral(tree, right).filter(|&divisor| divisor > 1)?.into();
    let is_negative = |value: Value| {
        if let Value::Int(number @ ..0) = value { Some(number).filter(|number| number % divisor != 0) } else { None }
    };
    let number: Option<i128> = attempt.values(left).find_map(is_negative);
    let example: i128 = number.or(arithmetic(left, ArithmeticOp::Subtract).map(|_| -1))?;
    let test: Option<&Expression> = attempt.holders(it).next().filter(|holder| is_comparison(&holder.node));
    let against_one = test.and_then(|test| match comparison(&test.node)? {
        (op, _, one) if divisor == 2 && numeral(tree, one) == Some(1) => Some(Edit::Expression(
            test.span,
            format!("{} {} 0", tree.code(it.span), BinaryOp::Compare(negated(op)).symbol()),
        )),
        _ => None,
    });
    let sum: String = tree.operand(left.without_parentheses(), precedence::SUM);
    let wrapped =
        [format!("({sum} + {divisor}) % {divisor}"), format!("({} + {divisor}) % {divisor}", tree.code(it.span))];
    let text: String = format!(
        "in C, the remainder of a negative number is not positive: {example} % {divisor} is {}.",
        example % divisor
    );
    let statement: &Statement = &tree.statements[it.statement];
    let is_alone: bool = tree
        .within(statement.condition().map_or(it.span, |test| test.span))
        .filter(|other| attempt.is_same(&other.node, &it.node) && other.span.start != it.span.start)
        .count()
        == 0;
    let is_likely: bool = against_one.is_some() && number.is_some() && is_alone;
    let sign: Sign = Sign::new(it.span, text)
        .fixed_by(against_one.into_iter().chain(wrapped.map(|code| Edit::Expression(it.span, code))));
    Some(if is_likely { sign.reaching([test?.span]) } else { sign.plausible().bringing(&["+", "abs"]) })
}
