//! A `;` straight after the head of an `if` or a loop is its whole body.
//!
//! ```diff
//! -if (n > 4); puts("big");
//! +if (n > 4) puts("big");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("stray-semicolon", "A body is empty by accident", Find::Statement(find));

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let (tree, own): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[index]);
    let (test, body): (&Expr, &Statement) = (own.condition()?, &tree.statements[tree.body(index)?]);
    only_if(matches!(body.node.kind, StmtKind::Empty))?;
    let next: Option<&Statement> = tree.next(index).map(|next| &tree.statements[next]);
    let text: String = format!(
        "a `;` straight after the `)` is a whole statement that does nothing. C takes it as the body of this {}, so the code below is not under its control.",
        kind_of(own)
    );
    let is_likely: bool = next.is_some_and(|next| !own.is_loop() || next.is_block() || is_deeper(tree, next, own));
    let sign: Sign =
        Sign::new(test.span, text).fixed_by([Edit::Statements(body.span, String::new())]).reaching([body.span]);
    Some(sign.likely_if(is_likely).certain_if(tree.otherwise(index).is_none() && next.is_some_and(Statement::is_block)))
}
