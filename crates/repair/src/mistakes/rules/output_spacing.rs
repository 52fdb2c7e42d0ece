//! A format has a space or a newline too many, or one too few.
//!
//! ```diff
//! -printf("%d,%d\n", n, n);
//! +printf("%d, %d\n", n, n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("output-spacing", "The spacing of the output is off", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let print: Print = attempt.print(it)?;
    let (format, offset): (String, usize) = attempt.wrong_place(&print)?;
    let (printed, expected): (&[u8], &[u8]) = (attempt.wrongly_printed(), attempt.still_expected());
    only_if(printed.trim_ascii_start().first()? == expected.trim_ascii_start().first()?)?;
    let wanted: &str = std::str::from_utf8(&expected[..expected.len() - expected.trim_ascii_start().len()]).ok()?;
    let rest: &str = format[offset..].trim_start();
    only_if(!(wanted == "\n" && rest.is_empty()))?;
    let name = |gap: &[u8]| match gap.first() {
        Some(b' ') => "a space",
        Some(b'\n') => "a new line",
        Some(b'\t') => "a tab",
        _ => "no gap",
    };
    let text: String = format!(
        "white space counts. At one point this prints {}, where {} is expected.",
        name(printed),
        name(expected)
    );
    Some(
        Sign::new(it.span, text)
            .fixed_by([print.reformat(&format!("{}{wanted}{rest}", &format[..offset]))])
            .without_reach()
            .plausible(),
    )
}
