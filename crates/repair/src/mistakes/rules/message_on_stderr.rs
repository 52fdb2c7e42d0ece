//! Text that belongs in the output is printed to `stderr`.
//!
//! ```diff
//! -if (n > 4) fprintf(stderr, "too big\n");
//! +if (n > 4) printf("too big\n");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("message-on-stderr", "A message goes to the error stream", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let ("fprintf", [stream, format, ..]) = call(&it.node)? else { return None };
    let first: String = Format::parse(&format::literal(format)?).literals[0].trim().into();
    only_if(attempt.tree.source(stream.span) == "stderr" && !first.is_empty() && attempt.is_ever_expected(&first))?;
    let text: &str =
        "`stderr` is the error stream. A terminal shows it too, but this text is expected in the standard output.";
    let fix = Edit::Expression(Span { end: format.span.start, ..it.span }, "printf(".into());
    Some(Sign::new(it.span, text).fixed_by([fix]))
}
