//! What the tutor says, as bare lines of text: for `--plain`, and for an editor.

use task::report::BLANK;

use super::case::Case;
use super::difference::Difference;
use super::passage::Piece;
use super::session::Session;
use super::visible::harmless;

const LONGEST_QUOTE: usize = 400;

/// With a blank that any font has, and nothing that could command a terminal.
pub fn printable(line: &str) -> String {
    harmless(&line.replace(BLANK, "___").replace('\t', "    ")).into_owned()
}

pub fn lines_of(pieces: Vec<Piece>) -> Vec<String> {
    let line = |piece| match piece {
        Piece::Heading(text) | Piece::Prose(text) | Piece::Aside(text) | Piece::Verbatim(text) => text,
        Piece::Bullet(text) => format!("- {text}"),
        Piece::Before(code) => format!("Old line: {code}"),
        Piece::After(code) => format!("New line: {code}"),
        Piece::Gap => String::new(),
    };
    pieces.into_iter().map(line).flat_map(|text| text.split('\n').map(String::from).collect::<Vec<_>>()).collect()
}

/// Some of `text` around `centre`, in quotes and with C's escapes, so that white space can be heard.
fn quote(text: &str, centre: usize) -> String {
    let skipped = text[..centre].chars().count().saturating_sub(LONGEST_QUOTE / 2);
    let part: String = text.chars().skip(skipped).take(LONGEST_QUOTE).collect();
    let [before, after] = [skipped > 0, !text.ends_with(&part)].map(|is_cut| if is_cut { "..." } else { "" });
    format!("{before}\"{}\"{after}", part.replace('\\', "\\\\").replace('\n', "\\n").replace('\t', "\\t"))
}

pub fn describe(session: &Session, case: &Case) -> Vec<String> {
    let Case { input, trial, is_own } = case;
    let difference = case.difference(session.lesson.brief.compare);
    let centres = difference.unwrap_or(Difference { expected: 0, actual: 0 });
    let input = if session.lesson.brief.driver.is_some() { input.trim().into() } else { quote(input, 0) };
    let mut lines = vec![format!("{} input: {input}", if *is_own { "Your" } else { "Failing" })];
    lines.extend(trial.expected.iter().map(|expected| format!("Expected: {}", quote(expected, centres.expected))));
    lines.push(format!("Yours: {}", quote(&trial.actual, centres.actual)));
    if let Some((difference, expected)) =
        difference.zip(trial.expected.as_ref()).filter(|_| session.lesson.brief.driver.is_none())
    {
        let (sentence, column) = (difference.describe(expected, &trial.actual), difference.column(&trial.actual));
        lines.push(format!("{sentence} That is character {column} of the line."));
    }
    lines.extend(case.outcome(session).map(|notice| notice.text));
    lines
}
