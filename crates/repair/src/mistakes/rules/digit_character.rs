//! A character that was typed is compared with the number that it shows.
//!
//! ```diff
//!  // input = '[0-9]\n'
//!  int c = getchar();
//! -if (c == 5) puts("five");
//! +if (c == '5') puts("five");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("digit-character", "A digit is not its number", Find::Expression(find));

/// `it` is the number, in a comparison or as a `case`.
fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, &ExprKind::Int(digit @ 0..=9, _)) = (attempt.tree, &it.node.kind) else { return None };
    let own: &Statement = &tree.statements[it.statement];
    let (other, is_equality): (&Expr, bool) = match it.parent {
        Some(parent) => {
            let (op, left, right) = comparison(&tree.expressions[parent].node)?;
            (if left.span == it.span { right } else { left }, op == CompareOp::Equal)
        }
        None if own.is_label() => match &tree.statements[tree.statements[own.parent?].parent?].node.kind {
            StmtKind::Switch { value, .. } => (value, true),
            _ => return None,
        },
        None => return None,
    };
    let variable: Option<&Variable> = tree.variable_of(other).map(|variable| &tree.variables[variable]);
    let is_read: bool = variable.is_some_and(|it| is_read_by_character(tree.words(tree.whole()), &it.name));
    only_if(is_read || tree.type_of(other) == Some(&Type::CHAR))?;
    let text: String = format!(
        "{} holds a character, and here it is compared with the number {digit}. A digit that is typed is a character too, and its code is not the number that it shows.",
        attempt.code(other.span)
    );
    let is_digit = |value: Value| matches!(value, Value::Char(b'0'..=b'9') | Value::Int(48..=57));
    let is_element: bool = !matches!(other.without_parentheses().kind, ExprKind::Name(_) | ExprKind::Assign { .. });
    // A `char` may hold a small number, and a comparison with 0 may look for the end of a string.
    let is_likely: bool = (digit > 0 || is_equality && !is_element) && (is_read || attempt.values(other).any(is_digit));
    let test: Span = own.condition().map(|test| test.span).filter(|test| test.contains(it.span)).unwrap_or(it.span);
    let digits = tree.within(test).filter(|other| other.span == it.span || other.usage == Usage::Compared);
    let quoted = digits.filter_map(|it| {
        numeral(tree, &it.node)
            .filter(|value| (0..10).contains(value))
            .map(|value| Edit::Leaf(it.span, format!("'{value}'")))
    });
    let sign: Sign = Sign::new(it.span, text).fixed_by([quoted.collect(), Edit::Leaf(it.span, format!("'{digit}'"))]);
    Some(sign.bringing(&[&format!("'{digit}'"), &(48 + digit).to_string(), "isdigit", "'0'"]).likely_if(is_likely))
}
