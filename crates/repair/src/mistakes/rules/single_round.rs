//! Both branches of an `if` leave the loop around it.
//!
//! ```diff
//!  int is_prime(int k) {
//!      for (int d = 2; d < k; d++) {
//!          if (k % d == 0) return 0;
//! -        else return 1;
//!      }
//!      return 1;
//!  }
//!
//!  printf("%d\n", is_prime(n));
//! ```

use super::*;

pub static RULE: Rule = Rule::new("single-round", "A loop decides after one round", Find::Statement(find));

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let (tree, own): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[index]);
    let (test, repeated): (&Expr, usize) = (own.condition().filter(|_| !own.is_loop())?, own.in_loop?);
    let ends_loop = |branch: usize| {
        matches!(
            tree.contents(branch).last().map(|&last| &tree.statements[last].node.kind),
            Some(StmtKind::Return(_) | StmtKind::Break)
        )
    };
    let other: usize = tree.otherwise(index).or(tree.next(index))?;
    only_if(tree.contents(tree.body(repeated)?).contains(&index) && ends_loop(tree.body(index)?) && ends_loop(other))?;
    let text: String = format!(
        "whichever way {} goes, the loop is left, so it never gets past its first round. One of the two answers is known only once every round is done.",
        attempt.code(test.span)
    );
    let reach = Span { start: tree.statements[tree.body(index)?].span.start, ..tree.statements[repeated].span };
    let sign: Sign = Sign::new(test.span, text).also(tree.statements[other].span).reaching([reach]);
    Some(
        sign.fixed_by([Edit::Remove(other), Edit::Move(other, tree.after(repeated))])
            .certain_if(attempt.was_run(test.span)),
    )
}
