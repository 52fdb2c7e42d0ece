//! The result of `fgets` is compared with `EOF`.
//!
//! ```diff
//!  // input = '([a-z]\n){1,3}'
//!  char line[9];
//!  int count = 0;
//! -while (fgets(line, 9, stdin) != EOF) count = 1;
//! +while (fgets(line, 9, stdin) != NULL) count = 1;
//!  printf("%d\n", count);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("line-eof", "The end of the input is never noticed", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tested, end): (&Expr, &Expr) = against_eof(attempt.tree, &it.node)?;
    let callee: &str = call(tested).map(|call| call.0).filter(|it| matches!(*it, "gets" | "fgets"))?;
    let text: String =
        format!("`{callee}` never gives `EOF`. It gives an address, and at the end of the input a null one.");
    Some(Sign::new(it.span, text).fixed_by([Edit::Leaf(end.span, "NULL".into())]).certain())
}
