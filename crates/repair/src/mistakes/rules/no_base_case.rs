//! A function calls itself until the stack is full.
//!
//! ```diff
//!  int sum(int k) {
//! +    if (k == 0) return 0;
//!      return k + sum(k - 1);
//!  }
//!
//!  printf("%d\n", sum(n));
//! ```

use super::*;

pub static RULE: Rule = Rule::new("no-base-case", "A recursion does not stop", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, function): (&Tree, &Function) = (attempt.tree, attempt.function_of(it));
    let FaultKind::StackOverflow { function: deepest, .. } = attempt.fault()?.kind else { return None };
    only_if(call(&it.node)?.0 == &*function.name && tree.program.function(deepest).name == function.name)?;
    let text: String = format!(
        "`{}` never stops calling itself here. A recursive function needs a case that it answers without another call, and every call must come nearer to it.",
        function.name
    );
    let reach = Span { end: tree.statements[it.statement].span.end, ..function.node.span };
    Some(Sign::new(it.span, text).reaching([reach]).cause_of_fault())
}
