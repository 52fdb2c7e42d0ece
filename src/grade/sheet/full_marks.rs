//! What a sheet says of full marks. Only a cell that is labelled so is believed.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use anyhow::{Result, bail};
use regex::Regex;

use super::cells::{Cell, number, text, words};
use super::columns::{MARK_OR_REMARK, MARK_WORDS};
use crate::grade::words::listed;

const NAMED: usize = 5;
const MAXIMUM_WORDS: [&str; 14] = [
    "max",
    "maximum",
    "maximale",
    "maximaal",
    "máxima",
    "massima",
    "maksymalna",
    "bestwertung",
    "possible",
    "possibles",
    "posibles",
    "possibili",
    "possíveis",
    "mögliche",
];
const LINKING_WORDS: [&str; 7] = ["pts", "punkte", "puntos", "punti", "pontos", "total", "de"];
const SCALE_WORDS: [&str; 7] = ["scale", "skala", "bewertungsskala", "barème", "escala", "scala", "schaal"];
/// Blackboard's ways to show a column, other than as a score.
const OTHER_DISPLAYS: [&str; 4] = ["Percentage]", "Letter]", "Text]", "Complete/Incomplete]"];

/// Where the marks go.
pub struct Layout<'a> {
    pub rows: &'a [Vec<Cell>],
    pub header: usize,
    pub column: usize,
    pub id_column: usize,
    pub student_rows: &'a [usize],
}

/// The title and the full marks in a heading such as `Lab 1 (max 10)`, `Lab 1 /10` or `Lab 1 [Total Pts: 10 Score] |7`.
pub fn split_heading(heading: &str) -> Option<(&str, &str)> {
    const NUMBER: &str = r"(\d(?:[\d.,]|[ \u{a0}]\d)*)";
    static STATED: LazyLock<Regex> = LazyLock::new(|| {
        let before =
            format!(r"(?:[(\[]\s*(?:total pts: (?:up to )?|max(?:imum)?[.:]?\s*)|[(\[\s](?:out of |/\s*)){NUMBER}");
        let after = format!(r"[(\[]\s*{NUMBER}\s*(?:pts?|points|marks)\b");
        Regex::new(&format!("(?i){before}|{after}")).expect("the pattern is fixed, and tested")
    });
    let found = STATED.captures(heading)?;
    Some((heading[..found.get(0)?.start()].trim(), found.get(1).or(found.get(2))?.as_str()))
}

/// Whether a heading is one that Moodle puts after the column of marks.
pub fn is_beside_marks(heading: &str) -> bool {
    is_label(heading) || is_scale(heading)
}

fn is_scale(heading: &str) -> bool {
    SCALE_WORDS.contains(&&*heading.to_lowercase())
}

/// Such as `Maximum Grade` or `Points Possible`, but not `Lab 2 (max 10)`.
fn is_label(text: &str) -> bool {
    let words = words(text);
    let known = [&MAXIMUM_WORDS[..], &MARK_WORDS, &MARK_OR_REMARK, &LINKING_WORDS].concat();
    let says_most = words.iter().any(|word| MAXIMUM_WORDS.contains(&&**word));
    says_most && words.iter().all(|word| known.contains(&&**word))
        || words == ["out", "of"]
        || words == ["full", "marks"]
}

impl Layout<'_> {
    /// A column that takes words or percentages would take a number of points to mean something else.
    pub fn refuse_scale(&self) -> Result<()> {
        let [heading, next] = [0, 1].map(|offset| text(&self.rows[self.header], self.column + offset));
        if is_scale(next) || OTHER_DISPLAYS.iter().any(|display| heading.contains(display)) {
            bail!(
                "`{heading}` is marked on a scale, and not in points; set it to points, and download the sheet again"
            );
        }
        Ok(())
    }

    /// Full marks as the sheet writes them, if it does. The error names the choices.
    pub fn full_marks(&self) -> Result<Option<String>, String> {
        let Self { rows, header, column, id_column, student_rows } = *self;
        let mut stated: BTreeSet<&str> =
            split_heading(text(&rows[header], column)).map(|it| it.1).into_iter().collect();
        let others =
            || rows.iter().enumerate().filter(|(at, _)| *at != header && student_rows.binary_search(at).is_err());
        let labelled = others().filter(|(_, row)| row.iter().any(|cell| is_label(&cell.text)));
        stated.extend(labelled.map(|(_, row)| text(row, column)));
        if is_label(text(&rows[header], column + 1)) {
            stated.extend(student_rows.iter().map(|&row| text(&rows[row], column + 1)));
        }
        stated.remove("");
        let mut values = Vec::from_iter(stated.iter().flat_map(|it| readings(it)));
        values.sort_by(f64::total_cmp);
        values.dedup();
        let above =
            others().filter(|(at, row)| (header..student_rows[0]).contains(at) && text(row, id_column).is_empty());
        let unlabelled = above.map(|(_, row)| text(row, column)).filter(|cell| number(cell).is_some());
        let elsewhere = (0..rows[header].len()).filter(|&other| is_label(text(&rows[header], other)));
        let unlabelled = unlabelled.chain(elsewhere.map(|other| text(&rows[student_rows[0]], other)));
        let choices: Vec<String> = match values[..] {
            [value] if value > 0. => {
                return Ok(stated.into_iter().find(|it| !readings(it).is_empty()).map(String::from));
            }
            [] => stated.into_iter().chain(unlabelled).map(|it| format!("`{it}`")).collect(),
            _ => values.iter().map(f64::to_string).collect(),
        };
        if choices.is_empty() { Ok(None) } else { Err(listed(&choices, NAMED)) }
    }
}

/// The values that a number may have. `1,000` has two, as its comma may group thousands or start a fraction.
pub fn readings(text: &str) -> Vec<f64> {
    let text = text.replace([' ', '\u{a0}'], "");
    let Some(last) = text.rfind(['.', ',']) else { return Vec::from_iter(number(&text)) };
    let (whole, end) = (&text[..last], &text[last + 1..]);
    let digits = whole.replace(['.', ','], "");
    let may_group = end.len() == 3 && !whole.starts_with('0') && (1..=3).contains(&whole.len());
    let fraction = number(&format!("{digits}.{end}")).filter(|_| !whole.contains(&text[last..=last]));
    fraction.into_iter().chain(number(&format!("{digits}{end}")).filter(|_| may_group)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_has_two_readings_only_where_a_sign_could_be_either() {
        let numbers = ["20", "7,50", "1,000.00", "1.000,5", "0.125", "1 000", "1,000", "many"];
        let expected: [&[f64]; 8] = [&[20.], &[7.5], &[1000.], &[1000.5], &[0.125], &[1000.], &[1., 1000.], &[]];
        assert_eq!(numbers.map(readings), expected);
    }

    #[test]
    fn headings_state_full_marks_in_several_ways() {
        for heading in ["Lab 1 (max 10)", "Lab 1 /10", "Lab 1 (10 pts)", "Lab 1 [Total Pts: 10 Score] |7"] {
            assert_eq!(split_heading(heading), Some(("Lab 1", "10")));
        }
        assert_eq!(["Lab 1 (4821)", "Lab 3/10", "Find max 3"].map(split_heading), [None; 3]);
    }
}
