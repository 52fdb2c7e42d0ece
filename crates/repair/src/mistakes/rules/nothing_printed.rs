//! The program ends without output, and has no statement that prints.
//!
//! ```diff
//!  int twice = 2 * n;
//! +printf("%d\n", twice);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("nothing-printed", "Nothing is printed yet", Find::Run(find));

fn find(attempt: Attempt) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let main: &Function = &tree.functions[tree.function_named("main")?];
    only_if(attempt.has_printed_nothing() && !attempt.still_expected().trim_ascii().is_empty())?;
    only_if(!tree.calls(tree.whole()).any(|call| writes_output(call.1)) && tree.unit.given.is_empty())?;
    only_if(!tree.functions.iter().any(|function| attempt.is_unwritten(function)))?;
    let last: &Statement = &tree.statements[*tree.statements[main.body].children.last()?];
    let text: &str = "the program has no statement that prints yet, so it ends without an answer.";
    Some(Sign::new(tree.token_before(last.span.end), text).reaching([main.node.span]).open_to_any_fix().certain())
}
