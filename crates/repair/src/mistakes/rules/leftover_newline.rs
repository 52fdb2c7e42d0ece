//! A read of a character or a line takes the newline that an earlier `scanf` has left.
//!
//! ```diff
//!  // input = '[1-9]\n[a-z]\n'
//!  int n;
//!  char c;
//!  scanf("%d", &n);
//! -scanf("%c", &c);
//! +scanf(" %c", &c);
//!  printf("%c%d\n", c, n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("leftover-newline", "The end of a line is still waiting", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    waiting(attempt, it).filter(|_| flush_input::before(attempt.tree, it).is_none())
}

pub fn waiting(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, input, outcome): (&Tree, &[u8], &Outcome) = (attempt.tree, &attempt.case.input, &attempt.trace.outcome);
    let callee: &str = call(&it.node).map(|call| call.0).filter(|callee| reads_input(callee))?;
    let written: Option<&Expr> = scanned_format(&it.node);
    let is_item = |read: &Read| {
        !matches!(read.value, Value::Char(_))
            && tree.calls(read.call).any(|call| scanned_format(&call.0.node).is_some())
    };
    let pair: &[Read] = outcome.reads.windows(2).find(|pair| {
        let rest: &[u8] = input.get(pair[1].input.start..).unwrap_or_default();
        let is_blank: bool = rest.starts_with(b"\n") || written.is_some() && rest.starts_with(b" ");
        it.span.contains(pair[1].span)
            && pair[1].input.len() <= 1
            && is_blank
            && !rest.trim_ascii().is_empty()
            && is_item(&pair[0])
    })?;
    // A read that is there to take the newline out of the way is followed by another.
    let is_deliberate: bool = it.usage == Usage::Effect && callee.contains("getc")
        || tree.statements[it.statement].is_loop()
        || outcome.reads.iter().any(|later| later.input.start == pair[1].input.end) && !outcome.unread_input;
    let item: &str = if matches!(pair[0].value, Value::Text(_)) { "word" } else { "number" };
    let reader: &str = if written.is_some() { "%c" } else { callee };
    let (blank, next) = match input[pair[1].input.start] {
        b'\n' => ("newline", "what is on the next line"),
        _ => ("space", "the character after it"),
    };
    let text: String = format!(
        "reading a {item} leaves the {blank} after it in the input. `{reader}` then takes that {blank}, and not {next}."
    );
    let before: usize = tree.statements.iter().rposition(|it| it.span.contains(pair[0].span))?;
    let skipped = written.map(|it| Edit::Leaf(it.span, tree.source(it.span).replace(" %c", "%c").replace("%c", " %c")));
    let fixes = skipped.into_iter().chain([tree.after(before).insert("getchar();")]);
    let reach: [Span; 2] = [tree.statements[before].span, tree.statements[it.statement].span];
    let sign: Sign = Sign::new(it.span, text).fixed_by(fixes).reaching(reach).likely_if(!is_deliberate);
    Some(if is_deliberate { sign.bringing(&["getchar"]) } else { sign })
}
