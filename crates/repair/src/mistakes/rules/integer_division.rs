//! Two whole numbers are divided, where the result is wanted with its fraction.
//!
//! ```diff
//! -double half = n / 2;
//! +double half = n / 2.0;
//!  printf("%.1f\n", half);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("integer-division", "A division loses its fraction", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::Divide), left, right, .. }) =
        (attempt.tree, &it.node.kind)
    else {
        return None;
    };
    let is_real = |outer: &Expression| {
        outer.sort == Sort::Real && call(&outer.node).is_none_or(|it| matches!(it.0, "pow" | "sqrt"))
    };
    let is_kept_real: bool = std::iter::successors(Some(it), |inner| Some(&tree.expressions[inner.parent?]))
        .any(is_real)
        || tree
            .variables
            .iter()
            .any(|variable| variable.sort == Sort::Real && variable.declared.span.contains(it.span))
        || matches!(tree.statements[it.statement].node.kind, StmtKind::Return(_))
            && attempt.function_of(it).returns == Sort::Real;
    let factor = attempt
        .holders(it)
        .next()
        .and_then(|holder| Some((holder, arithmetic(&holder.node, ArithmeticOp::Multiply)?.1)));
    let later = factor.filter(|(_, factor)| !is_kept_real && factor.span.start > it.span.start);
    only_if(it.sort == Sort::Whole && (is_kept_real || later.is_some()))?;
    let is_inexact = |pair: &(Value, Value)| matches!(*pair, (Value::Int(top), Value::Int(bottom)) if bottom != 0 && top % bottom != 0);
    let seen =
        attempt.visits(it.span).filter_map(|(_, now)| now.evaluate(left).zip(now.evaluate(right))).find(is_inexact);
    let text: String = format!(
        "both sides of {} are whole numbers, so C throws the fraction{} away, wherever the result then goes.",
        attempt.code(it.span),
        seen.as_ref().map_or(String::new(), |(top, bottom)| format!(" of {top} / {bottom}"))
    );
    let fix: Edit = match (later, numeral(tree, right)) {
        (Some((product, factor)), _) => Edit::Expression(
            product.span,
            format!("{} * {} / {}", tree.code(left.span), tree.code(factor.span), tree.code(right.span)),
        ),
        (None, Some(divisor)) => Edit::Leaf(right.span, format!("{divisor}.0")),
        (None, None) => Edit::Prefix(left.span, "(double)"),
    };
    let types = tree.within(it.span).filter_map(|it| it.variable).map(|it| tree.variables[it].specifiers);
    let sign: Sign = Sign::new(it.span, text)
        .fixed_by([fix])
        .reaching(types.chain([it.span]))
        .bringing(&["float", "double", "1.0", "0.5"]);
    Some(if seen.is_some() && is_kept_real { sign } else { sign.plausible() })
}
