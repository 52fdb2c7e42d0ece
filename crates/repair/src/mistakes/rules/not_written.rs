//! A function that the program needs has nothing in it but declarations, and perhaps a `return` that stands in for a
//! result.
//!
//! ```diff
//!  void greet(int n) {
//! +    printf("hello %d\n", n);
//!  }
//!
//!  greet(n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("not-written", "A function is not written yet", Find::Statement(find)).apart();

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let function: &Function = tree.functions.iter().find(|it| it.body == index && attempt.is_unwritten(it))?;
    let is_called: bool = tree.expressions.iter().any(|it| tree.words(it.span).next() == Some(&function.name));
    // A program that prints without it may have no use for it.
    only_if(is_called || attempt.has_printed_nothing() || tree.function_named("main").is_none())?;
    let text: String = format!("`{}` does nothing yet: its code is still to be written.", function.name);
    Some(Sign::new(function.node.span, text).certain())
}
