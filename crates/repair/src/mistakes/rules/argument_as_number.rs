//! A command-line argument is used as a number without being converted.
//!
//! ```diff
//!  // arguments = '[1-9]'
//!  int main(int argc, char *argv[]) {
//! -    int n = argv[1];
//! +    int n = atoi(argv[1]);
//!      printf("%d\n", n + 1);
//!  }
//! ```

use super::*;

pub static RULE: Rule = Rule::new("argument-as-number", "An argument is taken for a number", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    attempt.argument_index(&it.node)?;
    let sort: Sort = match attempt.holders(it).next() {
        Some(holder) => tree.sort_of(plain_assignment(&holder.node)?.0),
        None => tree.variables.iter().find(|variable| variable.declared.span.contains(it.span))?.sort,
    };
    only_if(sort.is_number())?;
    let text: String = format!(
        "{} is text, even when it looks like a number. This stores the address of that text, and does not convert it.",
        attempt.code(it.span)
    );
    let fix: Edit =
        Edit::include_for(tree, "exit").and(Edit::Call(it.span, if sort == Sort::Real { "atof" } else { "atoi" }));
    Some(Sign::new(it.span, text).fixed_by([fix]).reaching([tree.statements[it.statement].span]).certain())
}
