//! A second statement is indented under an `if` or a loop that has no braces.
//!
//! ```diff
//! -if (n > 4)
//! +if (n > 4) {
//!      puts("big");
//!      puts("very big");
//! +}
//! ```

use super::*;

pub static RULE: Rule = Rule::new("missing-braces", "A body ends too early", Find::Statement(find));

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let (tree, own): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[index]);
    let (test, body): (&Expr, &Statement) = (own.condition()?, &tree.statements[*own.children.last()?]);
    let is_level = |it: &&Statement| {
        it.is_simple() && is_deeper(tree, it, own) && indentation(tree, it) == indentation(tree, body)
    };
    let indented: Vec<&Statement> =
        tree.following(index).iter().map(|&it| &tree.statements[it]).take_while(is_level).collect();
    let (next, last): (&Statement, &Statement) = (indented.first().filter(|_| body.is_simple())?, indented.last()?);
    let text: String = format!(
        "C pays no attention to indentation: without braces this {} controls only one statement, and {} is not part of it.",
        kind_of(own),
        attempt.code(next.span)
    );
    let sign: Sign = Sign::new(test.span, text).also(next.span).fixed_by([Edit::Enclose(body.span.to(last.span))]);
    Some(sign.reaching([next.span]).bringing(&["{"]).plausible())
}
