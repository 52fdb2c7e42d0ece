//! A prompt or a heading is printed that the task does not ask for.
//!
//! ```diff
//!  // input = '[1-9]\n'
//!  int n;
//! -printf("Number? ");
//!  scanf("%d", &n);
//!  printf("%d\n", n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("extra-output", "Something extra is printed", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, print): (&Tree, Print) = (attempt.tree, attempt.unexpected_print(it)?);
    let next: Option<&Statement> =
        tree.next(it.statement).map(|next| &tree.statements[next]).filter(|next| next.is_simple());
    let is_prompt: bool =
        print.arguments.is_empty() && next.is_some_and(|next| tree.calls(next.span).any(|call| reads_input(call.1)));
    let text: String = format!(
        "{} counts as output too, and the expected output does not have this one.",
        if is_prompt { "a prompt" } else { "every text that is printed" }
    );
    Some(
        Sign::new(it.span, text)
            .fixed_by([Edit::Remove(it.statement)])
            .without_reach()
            .plausible()
            .certain_if(is_prompt),
    )
}
