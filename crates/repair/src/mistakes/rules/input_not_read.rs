//! The program prints an answer, and has no statement that reads.
//!
//! ```diff
//!  // input = '[1-9]\n'
//!  int n = 5;
//! +scanf("%d", &n);
//!  printf("%d\n", 2 * n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("input-not-read", "The input is never read", Find::Run(find));

fn find(attempt: Attempt) -> Option<Sign> {
    let (tree, outcome): (&Tree, &Outcome) = (attempt.tree, &attempt.trace.outcome);
    let main: &Function = &tree.functions[tree.function_named("main").filter(|_| !tree.program.rules.has_preamble)?];
    only_if(outcome.unread_input && outcome.consumed == 0 && attempt.fault().is_none() && !attempt.is_unwritten(main))?;
    only_if(tree.calls(tree.whole()).all(|call| writes_output(call.1) || tree.function_named(call.1).is_some()))?;
    let text: &str = "the program never reads its input, so its answer cannot depend on it. Begin by reading each value that the task gives into a variable.";
    Some(Sign::new(main.node.declarator.span, text).without_reach().certain())
}
