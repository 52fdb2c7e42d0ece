//! The punctuation that a program lacks to compile, such as one `;`. A rubric counts each as a mistake.

use c::Source;
use task::assignment::Brief;
use task::report::{Diagnostic, Severity};

const PUNCTUATION: [&str; 5] = [";", ")", "}", "]", ","];
/// How many partly mended texts are followed at once, and for how many rounds, whatever the rubric allows.
const MOST_LEADS: usize = 6;
const MOST_SLIPS: usize = 10;

/// The file with up to `most` slips mended, and how many they were. `None` unless it then compiles.
///
/// It compiles the text, so it needs a deep stack.
pub fn mend(bytes: &[u8], brief: &Brief, most: usize) -> Option<(Vec<u8>, usize)> {
    let source = Source::decode(bytes);
    let first_error = |text: &str| c::compile(text, brief.surroundings()).err()?.into_iter().next();
    let error = first_error(source.text()).filter(|error| error.severity == Severity::Error)?;
    let mut leads = vec![(source.text().to_owned(), error)];
    for slips in 1..=most.min(MOST_SLIPS) {
        let mut further: Vec<(String, Diagnostic)> = Vec::new();
        for (text, error) in &leads {
            for attempt in attempts(text, error) {
                match first_error(&attempt).filter(|next| next.severity == Severity::Error) {
                    None => return Some((source.encode(&attempt), slips)),
                    // An error that has left its line may have been mended, and brought another to light.
                    Some(next) if next.line != error.line => further.push((attempt, next)),
                    Some(_) => {}
                }
            }
        }
        further.sort_by_key(|(_, error)| std::cmp::Reverse(error.line));
        further.truncate(MOST_LEADS);
        leads = further;
    }
    None
}

/// The text with one mark put in: where the error is, at the end of its line or of the code before it, after the next
/// `}`, which may end a struct that the error is about, or last of all.
fn attempts<'a>(text: &'a str, error: &Diagnostic) -> impl Iterator<Item = String> + use<'a> {
    let tokens = c::lexer::tokens(text);
    let end_before = |offset: u32| tokens.iter().map(|token| token.span.end).take_while(|end| *end <= offset).last();
    let line = c::Lines::new(text).span(error.line);
    let mut places = vec![error.span.end];
    let brace = tokens.iter().find(|token| token.text == "}" && token.span.start >= error.span.start);
    let brace = brace.map_or(u32::MAX, |token| token.span.end);
    for place in [error.span.start, line.start, line.end, brace, u32::MAX].into_iter().filter_map(end_before) {
        places.extend((!places.contains(&place)).then_some(place));
    }
    let with = move |mark: &str, place: u32| text.split_at_checked(place as usize).map(|(a, b)| [a, mark, b].concat());
    PUNCTUATION.into_iter().flat_map(move |mark| places.clone().into_iter().filter_map(move |place| with(mark, place)))
}

#[cfg(test)]
mod tests {
    use super::*;

    const PROGRAM: &str = "#include <stdio.h>\nstruct pair {\n    int a;\n};\nint twice(int n);\nint main(void)\n{\n    \
        int n = 2, m;\n    m = twice(n);\n    do {\n        n++;\n    } while (n < 4);\n    \
        for (int i = 0; i < n; i++)\n        printf(\"%d\", m);\n    return 0;\n}\n\
        int twice(int n)\n{\n    return 2 * n;\n}\n";

    fn mended(text: &str) -> Option<(String, usize)> {
        mend(text.as_bytes(), &Brief::default(), 2).map(|(bytes, slips)| (String::from_utf8(bytes).unwrap(), slips))
    }

    #[test]
    fn any_one_semicolon_is_put_back() {
        // As gcc does, the front end takes a struct whose last field has none.
        for (at, _) in PROGRAM.match_indices(';').skip(1) {
            let text = [&PROGRAM[..at], &PROGRAM[at + 1..]].concat();
            assert_eq!(mended(&text), Some((PROGRAM.into(), 1)), "{text}");
        }
    }

    #[test]
    fn slips_are_counted_and_other_errors_are_none() {
        let two = PROGRAM.replace("n++;", "n++").replace("m);", "m;");
        assert_eq!(mended(&two), Some((PROGRAM.into(), 2)));
        assert_eq!(mended(&two.replace("2 * n;", "2 * n")), None);
        assert_eq!(mended(&PROGRAM.replace("n++", "k++")), None);
    }
}
