//! `%s` reads one word, where a whole line is wanted.
//!
//! ```diff
//!  // input = '[a-z] [a-z]\n'
//!  char line[20];
//! -scanf("%s", line);
//! +scanf("%[^\n]", line);
//!  puts(line);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("word-for-line", "Only one word is read", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (outcome, written): (&Outcome, &Expr) = (&attempt.trace.outcome, scanned_format(&it.node)?);
    let is_cut = |read: &&Read| {
        matches!(read.value, Value::Text(_))
            && it.span.contains(read.span)
            && attempt.case.input.get(read.input.end) == Some(&b' ')
    };
    let cut: &Read = outcome.reads.iter().find(is_cut).filter(|_| outcome.unread_input)?;
    let format: Format = Format::parse(&format::literal(written)?);
    let place: usize = format.conversions.iter().rposition(|conversion| conversion.ends_with('s'))?;
    let whole: String = format.conversions[place].replace('s', "[^\n]");
    let fixes = [whole.clone(), format!(" {whole}")]
        .map(|it| Edit::Leaf(written.span, format::quoted(&format.with_conversion(place, &it).text())));
    let text: &str = "`%s` reads one word: it stops at the first space, and leaves the rest of the line in the input.";
    Some(
        Sign::new(it.span, text)
            .fixed_by(fixes)
            .likely_if(outcome.reads.last() == Some(cut) || outcome.ignored_shortfall.is_some()),
    )
}
