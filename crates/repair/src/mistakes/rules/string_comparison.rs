//! Two strings are compared with an operator, which compares their addresses.
//!
//! ```diff
//!  // input = '(yes|no)\n'
//!  char answer[9];
//!  scanf("%s", answer);
//! -if (answer == "yes") puts("good");
//! +if (strcmp(answer, "yes") == 0) puts("good");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("string-comparison", "Strings are compared by address", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (op, left, right)) = (attempt.tree, comparison(&it.node).filter(|_| is_comparison(&it.node))?);
    let (left, right): (&Expr, &Expr) = (bare(left), bare(right));
    // Two pointers may well be meant to point at one place.
    let is_whole = |side: &Expr| {
        let is_given = |it: usize| tree.variables[it].is_parameter && attempt.stores(it, tree.whole()).next().is_none();
        !matches!(tree.type_of(side), Some(Type::Pointer(_))) || tree.variable_of(side).is_some_and(is_given)
    };
    let sides: [&Expr; 2] = [left, right];
    only_if(sides.iter().all(|side| tree.sort_of(side) == Sort::Text) && sides.into_iter().any(is_whole))?;
    let text: String =
        format!("{} compares where two strings are kept in memory, not the characters in them.", attempt.code(it.span));
    let test: String =
        format!("strcmp({}, {}) {} 0", tree.code(left.span), tree.code(right.span), BinaryOp::Compare(op).symbol());
    let sign: Sign =
        Sign::new(it.span, text).fixed_by([Edit::include_for(tree, "strcmp").and(Edit::Expression(it.span, test))]);
    Some(
        sign.likely_if(sides.into_iter().all(is_whole))
            .certain_if(sides.iter().any(|side| format::literal(side).is_some())),
    )
}
