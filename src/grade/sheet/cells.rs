//! Separated values, with each cell's place in the text, so that one can be changed and all else left as it was.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

pub struct Cell {
    /// With its quotes, if it has any.
    pub place: Range<usize>,
    /// Without quotes and surrounding space, and `normalised`.
    pub text: String,
}

pub const SEPARATORS: [char; 3] = [',', ';', '\t'];

pub fn text(row: &[Cell], column: usize) -> &str {
    row.get(column).map_or("", |cell| &cell.text)
}

/// With a decimal point or a decimal comma.
pub fn number(text: &str) -> Option<f64> {
    text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

/// A spreadsheet may save `7.5` as `7,50`.
pub fn same_value(one: &str, other: &str) -> bool {
    one == other || number(one).is_some_and(|value| number(other) == Some(value))
}

/// A Mac spells `ë` in a file's name as two characters, and some keyboards type wide digits and brackets.
pub fn normalised(text: &str) -> String {
    text.nfkc().collect()
}

/// In small letters, without the signs and spaces between them.
pub fn words(text: &str) -> Vec<String> {
    normalised(text)
        .split(|it: char| !it.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// Every row has at least one cell.
pub fn split(text: &str, separator: char) -> Vec<Vec<Cell>> {
    let (mut rows, mut row, mut at) = (Vec::new(), Vec::new(), 0);
    while at < text.len() || !row.is_empty() {
        let rest = &text[at..];
        let quoted = quoted_length(rest);
        let length = rest[quoted..].find([separator, '\r', '\n']).map_or(rest.len(), |end| quoted + end);
        let inner = if quoted > 0 { rest[1..quoted - 1].replace("\"\"", "\"") } else { rest[..length].into() };
        row.push(Cell { place: at..at + length, text: normalised(inner.trim()) });
        let after = &rest[length..];
        at += length + if after.starts_with("\r\n") { 2 } else { after.len().min(1) };
        if !after.starts_with(separator) {
            rows.push(std::mem::take(&mut row));
        }
    }
    rows
}

/// Zero if it does not start with a quote, or never closes it.
fn quoted_length(text: &str) -> usize {
    let mut at = 0;
    while text[at..].starts_with('"') {
        let Some(end) = text[at + 1..].find('"') else { return 0 };
        at += end + 2;
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_hold_separators_line_ends_and_quotes() {
        let rows = split("a;\"b;\r\n\"\"c\"\"\";\r\n\r\n\"d;", ';');
        let texts: Vec<Vec<&str>> = rows.iter().map(|row| row.iter().map(|cell| &*cell.text).collect()).collect();
        assert_eq!(texts, [vec!["a", "b;\r\n\"c\"", ""], vec![""], vec!["\"d", ""]]);
        assert_eq!(rows[0][1].place, 2..13);
    }
}
