//! A file is opened, and the program then reads from the keyboard.
//!
//! ```diff
//!  // files = { "n.txt" = '[1-9]\n' }
//!  int n = 0;
//!  FILE *file = fopen("n.txt", "r");
//! -scanf("%d", &n);
//! +fscanf(file, "%d", &n);
//!  printf("%d\n", n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("keyboard-for-file", "The file is opened, and not read", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (callee, arguments)) = (attempt.tree, call(&it.node).filter(|call| reads_input(call.0))?);
    let is_opened = |value: &Expr| matches!(call(value), Some(("fopen", [_, mode])) if format::literal(mode).is_some_and(|mode| mode.starts_with('r')));
    let (file, own) = tree.in_scope(it.span.start).find(|it| attempt.assigned(it.0).flatten().any(is_opened))?;
    let is_passed = |used: &Expression| {
        attempt.holders(used).next().and_then(|it| call(&it.node)).is_some_and(|call| call.0 != "fclose")
    };
    only_if(!attempt.uses(file).any(is_passed) && attempt.was_run(it.span))?;
    only_if(attempt.assigned(file).flatten().all(|value| value.span.end < it.span.start))?;
    let fix: Edit = match (callee, arguments) {
        ("scanf", [first, ..]) => {
            Edit::Expression(Span { end: first.span.start, ..it.span }, format!("fscanf({},", own.name))
        }
        ("getchar", _) => Edit::Expression(it.span, format!("fgetc({})", own.name)),
        _ => Edit::Leaf(arguments.iter().find(|it| tree.source(it.span) == "stdin")?.span, own.name.to_string()),
    };
    let text: String = format!(
        "opening a file does not change what `{callee}` reads here: that is the keyboard. Nothing ever reads from `{}`.",
        own.name
    );
    Some(Sign::new(it.span, text).fixed_by([fix]).certain())
}
