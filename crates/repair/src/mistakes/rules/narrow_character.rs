//! A sum is stored in a `char`, and comes out negative.
//!
//! ```diff
//! -char total = 0;
//! +int total = 0;
//!  while (n--) total += 50;
//!  printf("%d\n", total);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("narrow-character", "A value does not fit in a `char`", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, trace) = (attempt.tree, attempt.trace);
    let is_first_value =
        |own: &Variable| own.declared.initialiser.as_ref().is_some_and(|value| value.span() == it.span);
    let (target, variable): (Option<&Expr>, usize) = match &it.node.kind {
        ExprKind::Assign { target, .. } => (Some(target), tree.variable_of(target)?),
        _ => (None, tree.variables.iter().position(is_first_value)?),
    };
    let own: &Variable = &tree.variables[variable];
    // After a subtraction, a negative result may be just what was worked out.
    let has = |operators: &[&str]| tree.words(it.span).any(|word| operators.contains(&word));
    only_if(target.map_or(Some(&own.ty), |it| tree.type_of(it)) == Some(&Type::CHAR) && attempt.case.input.is_ascii())?;
    only_if(has(&["+", "+=", "*", "*="]) && !has(&["-", "-="]))?;
    let code: u8 = attempt.visits(it.span).find_map(|(at, before)| {
        let path: String = target.map_or(Some(own.name.to_string()), |target| before.path(target))?;
        if let Value::Char(code @ 128..) = trace.snapshots.get(trace.exit(at, before.span)?)?.value(&path)? {
            Some(*code)
        } else {
            None
        }
    })?;
    let text: String = format!(
        "a `char` ends at 127. What {} works out can be too large to fit, and then turns into a negative number, such as {}.",
        attempt.code(it.span),
        code as i8
    );
    let wider = mutations::retyped(tree, variable, &Type::INT).filter(|_| own.ty == Type::CHAR);
    Some(Sign::new(it.span, text).fixed_by(wider).reaching([own.specifiers, own.declared.span, it.span]))
}
