//! The format of a `scanf` has text in it that the input does not.
//!
//! ```diff
//!  // input = '[1-9]\n'
//!  int n = 0;
//! -scanf("Number: %d", &n);
//! +scanf("%d", &n);
//!  printf("%d\n", n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("input-format", "The format does not fit the input", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    attempt.trace.outcome.ignored_shortfall.filter(|span| it.span.contains(*span))?;
    let written: &Expr = scanned_format(&it.node)?;
    let format: &str = Some(attempt.tree.source(written.span)).filter(|format| !format.contains('['))?;
    let is_absent = |part: &&str| {
        !part.starts_with(['%', '\\', '"', ' ']) && !String::from_utf8_lossy(&attempt.case.input).contains(*part)
    };
    let extra: &str = format::parts(format).into_iter().find(is_absent)?;
    let text: String = format!(
        "`scanf` prints nothing. It expects to find the `{extra}` of its format in the input, and when it does not, it stops and leaves its variables as they were."
    );
    let conversions: Vec<String> = Format::parse(&format::literal(written)?).conversions;
    let fix = (!conversions.is_empty()).then(|| Edit::Leaf(written.span, format::quoted(&conversions.join(" "))));
    Some(Sign::new(it.span, text).fixed_by(fix).certain())
}
