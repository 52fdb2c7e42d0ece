//! A `printf` that was there to look inside the program is a part of its output.
//!
//! ```diff
//! -printf("DEBUG n=%d\n", n);
//!  printf("%d\n", 2 * n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("debug-print", "A debugging line is still there", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, print): (&Tree, Print) = (attempt.tree, attempt.unexpected_print(it)?);
    let words: Vec<String> = words_in(&print);
    let is_marked: bool = words.iter().any(|word| ["debug", "dbg"].contains(&&*word.to_lowercase()));
    let is_labelled = |argument: &Arc<Expr>| words.iter().any(|word| word == tree.source(argument.span));
    only_if(is_marked || print.arguments.iter().any(is_labelled))?;
    let text: &str = "this looks like a line for debugging. Everything that is printed counts as output, and the expected output does not have this.";
    Some(Sign::new(it.span, text).fixed_by([Edit::Remove(it.statement)]).plausible().certain_if(is_marked))
}
