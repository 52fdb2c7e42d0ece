//! Several characters are written in single quotes, which make one number and no string.
//!
//! ```diff
//!  // input = '(yes|no)\n'
//!  char answer[9];
//!  scanf("%s", answer);
//! -if (answer == 'yes') puts("good");
//! +if (strcmp(answer, "yes") == 0) puts("good");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("word-in-single-quotes", "A word is in single quotes", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let inside = |expr: &Expr| {
        tree.source(expr.span)
            .strip_prefix('\'')?
            .strip_suffix('\'')
            .filter(|it| it.len() > 1 && it.is_ascii() && !it.contains(['\\', '"']))
    };
    let word: &str = inside(&it.node).filter(|_| matches!(it.node.kind, ExprKind::Char(_)))?;
    let holder: Option<&Expression> = attempt.holders(it).next();
    let compared = holder.and_then(|holder| {
        let (op, left, right) = comparison(&holder.node)?;
        let other: &Expr = if left.span == it.span { right } else { left };
        let text: &Expr =
            [Some(other), followed(bare(other))].into_iter().flatten().find(|it| tree.sort_of(it) == Sort::Text)?;
        let test: String = format!("strcmp({}, \"{word}\") {} 0", tree.code(text.span), BinaryOp::Compare(op).symbol());
        Some(Edit::include_for(tree, "strcmp").and(Edit::Expression(holder.span, test)))
    });
    let text: String = format!(
        "single quotes are for one character. {} is not a string: C packs its characters into one number, which no text is equal to.",
        attempt.code(it.span)
    );
    let fix: Edit = compared.unwrap_or_else(|| Edit::Leaf(it.span, format!("\"{word}\"")));
    Some(Sign::new(it.span, text).fixed_by([fix]).reaching([holder.unwrap_or(it).span]).certain())
}
