//! `fflush(stdin)` is trusted to throw away the rest of a line.
//!
//! ```diff
//!  // input = '[1-9]\n[a-z]\n'
//!  int n;
//!  scanf("%d", &n);
//! -fflush(stdin);
//! +getchar();
//!  printf("%c%d\n", getchar(), n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("flush-input", "`fflush(stdin)` clears nothing", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let waiting: Sign = leftover_newline::waiting(attempt, it)?;
    let flush: Span = before(attempt.tree, it)?;
    let text: String = format!("`fflush` is for output, and throws nothing away here. {}", waiting.text);
    let fixes = [Edit::Expression(flush, "getchar()".into())].into_iter().chain(waiting.fixes);
    Some(Sign::new(flush, text).fixed_by(fixes).reaching(waiting.reach.into_iter().chain([flush])))
}

pub fn before(tree: &Tree, read: &Expression) -> Option<Span> {
    let earlier = tree.calls(Span { start: 0, end: read.span.start });
    earlier.map(|call| call.0.span).filter(|&span| tree.code(span) == "fflush ( stdin )").last()
}
