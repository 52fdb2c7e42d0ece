//! The newline that `fgets` keeps is taken for a part of the text.
//!
//! ```diff
//!  // input = '(yes|no)\n'
//!  char answer[9];
//!  fgets(answer, sizeof answer, stdin);
//! +answer[strcspn(answer, "\n")] = '\0';
//!  puts(strcmp(answer, "yes") == 0 ? "good" : "pity");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("line-end-kept", "`fgets` keeps the newline", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ("fgets", [buffer, ..])) = (attempt.tree, call(&it.node)?) else { return None };
    let is_kept =
        |read: &Read| it.span.contains(read.span) && matches!(&read.value, Value::Text(text) if text.ends_with(b"\n"));
    only_if(attempt.trace.outcome.reads.iter().any(is_kept) && !tree.has_word("strcspn") && !tree.has_word("'\\n'"))?;
    let (name, own): (String, &Statement) = (tree.operand(buffer, precedence::PRIMARY), &tree.statements[it.statement]);
    let point: Point = match own.is_loop() {
        true => tree.before(*tree.contents(tree.body(it.statement)?).first()?),
        false => tree.after(it.statement),
    };
    let fix: Edit =
        Edit::include_for(tree, "strcspn").and(point.insert(&format!("{name}[strcspn({name}, \"\\n\")] = '\\0';")));
    let text: String = format!(
        "`fgets` keeps the newline at the end of the line, so {} has one character more than what was typed.",
        attempt.code(buffer.span)
    );
    let reach = Span { start: own.span.start, ..attempt.function_of(it).node.span };
    Some(Sign::new(it.span, text).fixed_by([fix]).reaching([reach]).bringing(&["strcspn", "'\\n'"]).plausible())
}
