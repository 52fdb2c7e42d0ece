//! A function declares its own variable with the name of a global one that it means to set.
//!
//! ```diff
//!  int total;
//! -void keep(int k) { int total = k; }
//! +void keep(int k) { total = k; }
//!
//!  keep(n);
//!  printf("%d\n", total);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("hidden-global", "A local variable hides a global one", Find::Statement(find));

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    hidden_variable::hiding(attempt, index, true)
}
