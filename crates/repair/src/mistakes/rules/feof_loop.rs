//! A loop asks `feof` before it reads, and so makes one round with nothing read.
//!
//! ```diff
//!  // input = '([1-9]\n){1,3}'
//!  int x, sum = 0;
//! -while (!feof(stdin)) {
//! -    scanf("%d", &x);
//! +while (scanf("%d", &x) == 1) {
//!      sum += x;
//!  }
//!  printf("%d\n", sum);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("feof-loop", "The end of the file is tested too early", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, around): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[it.statement]);
    only_if(call(&it.node)?.0 == "feof" && around.is_loop())?;
    // A loop that reads as its last step, or that tests what each read gives, makes no such round.
    let (read, callee, arguments) = tree.calls(around.span).find(|call| reads_input(call.1))?;
    let is_last: bool =
        tree.statements.iter().all(|it| !around.span.contains(it.span) || it.span.start <= read.span.start);
    only_if(!is_last && read.usage != Usage::Compared)?;
    let success: String = match callee {
        "scanf" | "fscanf" => format!("== {}", arguments.len().saturating_sub(1 + usize::from(callee == "fscanf"))),
        "fgets" | "gets" => "!= NULL".into(),
        _ => "!= EOF".into(),
    };
    let (test, own): (Span, &Statement) = (around.condition()?.span, &tree.statements[read.statement]);
    let fix = match &own.node.kind {
        StmtKind::Expr(whole) => Some(
            Edit::Expression(test, format!("{} {success}", tree.operand(whole, precedence::SUM)))
                .and(Edit::Remove(read.statement)),
        ),
        _ => None,
    };
    let text: &str = "`feof` does not look ahead. It turns true only after a read has failed, so this loop goes round once more with nothing read.";
    Some(Sign::new(it.span, text).fixed_by(fix).reaching([test, own.span]))
}
