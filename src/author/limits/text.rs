//! A regular expression that some texts match, and others of their sort: the same layout, and the same kinds of
//! character in each place.

use std::collections::BTreeSet;

use super::menus::{self, Menu};
use super::numbers::rounded_up;

/// A layout with more lines or words than this is a list of them.
const MOST_FIELDS: usize = 6;
/// A few characters that are seen this often each are all that there are.
const SIGHTINGS: usize = 6;
const FEW_CHARACTERS: usize = 4;
/// So are up to this many, if each is seen more often still.
const SOME_CHARACTERS: usize = 13;
/// With this many kinds of punctuation, any is expected.
const MANY_MARKS: usize = 3;
/// So many different words of one length show that the length is fixed.
const LENGTH_EVIDENCE: usize = 4;

#[derive(Clone, Default)]
pub struct Shaper {
    pub menus: Vec<Menu>,
    /// Of the files that the tests have.
    pub file_names: Vec<String>,
    /// The sizes of the reference's arrays of characters, the smallest first.
    pub buffers: Vec<u64>,
    /// Whether a space is a character like any other to the reference.
    pub reads_space: bool,
    /// Whether it reads single characters, so that a line end which no test has would be one more.
    pub reads_characters: bool,
}

type Samples<'a> = Vec<&'a str>;

/// The samples' parts, place by place, if all have equally few.
fn columns<'a>(rows: &[Samples<'a>]) -> Option<Vec<Samples<'a>>> {
    let count: usize = rows.first()?.len();
    (count <= MOST_FIELDS && rows.iter().all(|row| row.len() == count))
        .then(|| (0..count).map(|at| rows.iter().map(|row| row[at]).collect()).collect())
}

fn is_number(word: &str) -> bool {
    word.strip_prefix('-').unwrap_or(word).parse::<f64>().is_ok()
        && word.bytes().all(|byte| byte.is_ascii_digit() || b"-.".contains(&byte))
}

/// Matches only this text.
pub fn literal(text: &str) -> String {
    regex::escape(text).replace('\'', r"\x27").replace('\n', r"\n").replace('\t', r"\t").replace('\r', r"\r")
}

fn one_of(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    format!("({})", words.into_iter().map(|it| literal(it.as_ref())).collect::<Vec<String>>().join("|"))
}

pub fn repeated(least: usize, most: usize) -> String {
    match (least, most) {
        (1, 1) => String::new(),
        (0, 1) => "?".into(),
        _ if least == most => format!("{{{most}}}"),
        _ => format!("{{{least},{most}}}"),
    }
}

fn escaped(character: char) -> String {
    match character {
        '\t' => r"\t".into(),
        '\r' => r"\r".into(),
        '\'' => r"\x27".into(),
        '\\' | ']' | '[' | '^' | '-' => format!("\\{character}"),
        _ if character.is_ascii_control() => format!(r"\x{:02X}", u32::from(character)),
        _ => character.into(),
    }
}

/// What goes between `[` and `]`. It has no space.
fn class(samples: &[&str]) -> String {
    let all: Vec<char> = samples.iter().flat_map(|it| it.chars()).filter(|&it| it != ' ').collect();
    let seen: BTreeSet<char> = all.iter().copied().filter(char::is_ascii).collect();
    let foreign: &str = if all.iter().all(char::is_ascii) { "" } else { r"\x80-\xFF" };
    let sightings: usize = if seen.len() <= FEW_CHARACTERS { SIGHTINGS } else { 2 * seen.len() };
    if (2..=SOME_CHARACTERS).contains(&seen.len()) && all.len() >= sightings * seen.len() {
        return seen.into_iter().map(escaped).chain([foreign.into()]).collect();
    }
    let marks = || seen.iter().copied().filter(|it| !it.is_ascii_alphanumeric());
    if marks().count() >= MANY_MARKS && seen.iter().any(char::is_ascii_alphabetic) {
        return marks().filter(char::is_ascii_control).map(escaped).chain(["!-~".into(), foreign.into()]).collect();
    }
    let ranges =
        [('a', 'z'), ('A', 'Z'), ('0', '9')].into_iter().filter(|&(low, high)| seen.range(low..=high).next().is_some());
    ranges.map(|(low, high)| format!("{low}-{high}")).chain(marks().map(escaped)).chain([foreign.into()]).collect()
}

impl Shaper {
    pub fn text(&self, samples: &[&str]) -> String {
        let ending: &str = match samples.iter().filter(|it| it.ends_with('\n')).count() {
            0 if self.reads_characters => "",
            count if count == samples.len() => r"\n",
            _ => r"\n?",
        };
        let rows: Vec<Samples> =
            samples.iter().map(|it| it.strip_suffix('\n').unwrap_or(it).split('\n').collect()).collect();
        let body: String = match columns(&rows) {
            Some(lines) => lines.iter().map(|line| self.line(line)).collect::<Vec<String>>().join(r"\n"),
            None => {
                let (first, rest): (Samples, Samples) =
                    (rows.iter().map(|row| row[0]).collect(), rows.iter().flat_map(|row| &row[1..]).copied().collect());
                let most: usize = rounded_up(1.1 * rows.iter().map(Vec::len).max().unwrap_or(0) as f64) as usize;
                let least: usize = usize::from(rows.iter().all(|row| row.len() > 1));
                let is_fixed: bool = rows.len() >= LENGTH_EVIDENCE && rows.iter().all(|row| row.len() == rows[0].len());
                let (least, most) = if is_fixed { (rows[0].len() - 1, rows[0].len() - 1) } else { (least, most) };
                let has_heading: bool = first.iter().flat_map(|line| line.split_whitespace()).all(is_number);
                let lines: [String; 2] = match has_heading {
                    false if rows.len() > 1 && first.iter().all(|it| *it == first[0]) && !rest.contains(&first[0]) => {
                        [literal(first[0]), self.line(&rest)]
                    }
                    true => [self.line(&first), self.line(&rest)],
                    false => [(); 2].map(|()| self.line(&[&first[..], &rest].concat())),
                };
                format!(r"{}(\n{}){}", lines[0], lines[1], repeated(least, most))
            }
        };
        body + ending
    }

    pub fn line(&self, samples: &[&str]) -> String {
        let trimmed: Samples = samples.iter().map(|it| it.trim_matches(' ')).filter(|it| !it.is_empty()).collect();
        let padding = |has: fn(&&str) -> bool, wide: fn(&&str) -> bool| {
            if samples.iter().any(wide) {
                " *"
            } else if samples.iter().any(has) {
                " ?"
            } else {
                ""
            }
        };
        let (before, after) = (
            padding(|it| it.starts_with(' '), |it| it.starts_with("  ")),
            padding(|it| it.ends_with(' '), |it| it.ends_with("  ")),
        );
        let gap: &str = if trimmed.iter().any(|it| it.contains("  ")) { " +" } else { " " };
        let rows: Vec<Samples> =
            trimmed.iter().map(|it| it.split(' ').filter(|word| !word.is_empty()).collect()).collect();
        let is_prose: bool = self.reads_space
            && rows.iter().any(|row| row.len() > 1)
            && trimmed.iter().any(|it| it.contains(char::is_alphabetic));
        let words: String = match columns(&rows) {
            _ if rows.is_empty() => return after.into(),
            Some(words) if !is_prose || words.iter().any(|it| it.iter().copied().all(is_number)) => {
                words.iter().map(|it| self.word(it)).collect::<Vec<String>>().join(gap)
            }
            _ if is_prose => self.prose(&trimmed, &rows),
            _ => self.list(&rows, gap),
        };
        if trimmed.len() < samples.len() {
            format!("{before}({words})?{after}")
        } else {
            format!("{before}{words}{after}")
        }
    }

    /// Words with single spaces between them, unless a test has more, or no such pattern keeps within the reference's buffer.
    fn prose(&self, lines: &[&str], rows: &[Samples]) -> String {
        let (class, wanted, room): (String, usize, usize) = (class(lines), self.longest(lines), self.room(lines));
        let widest = |row: &Samples| row.iter().map(|word| word.len()).max().unwrap_or(1);
        let spaced = |(words, width): (usize, usize)| {
            let word: String = format!("[{class}]{}", repeated(1, width));
            if words == 1 { word } else { format!("{word}( {word}){}", repeated(0, words - 1)) }
        };
        let fits = |&(words, width): &(usize, usize)| words * (width + 1) - 1 <= room;
        let (words, width): (usize, usize) =
            rows.iter().fold((1, 1), |it, row| (it.0.max(row.len()), it.1.max(widest(row))));
        let grown = [(words.max(wanted / (width + 3)) + 1, width + 2), (words, width)].into_iter().find(fits);
        let each: BTreeSet<(usize, usize)> = rows.iter().map(|row| (row.len(), widest(row))).collect();
        let is_covered =
            |it: &(usize, usize)| each.iter().any(|other| other != it && other.0 >= it.0 && other.1 >= it.1);
        match grown {
            _ if lines.iter().any(|it| it.contains("  ")) || !each.iter().all(fits) => {
                format!("[ {class}]{}", repeated(1, wanted))
            }
            Some(shape) => spaced(shape),
            None => format!(
                "({})",
                each.iter().copied().filter(|it| !is_covered(it)).map(spaced).collect::<Vec<String>>().join("|")
            ),
        }
    }

    /// Any number of words, of one sort or of two in turn.
    fn list(&self, rows: &[Samples], gap: &str) -> String {
        let most: usize = rounded_up(1.1 * rows.iter().map(Vec::len).max().unwrap_or(0) as f64) as usize;
        let [odd, even]: [Samples; 2] =
            [0, 1].map(|start| rows.iter().flat_map(|row| row.iter().skip(start).step_by(2)).copied().collect());
        let [first, second] = [&odd, &even].map(|words| words.iter().copied().all(is_number));
        if first != second && rows.iter().all(|row| row.len() % 2 == 1) {
            let [odd, even] = [&odd, &even].map(|words| self.word(words));
            return format!("{odd}({gap}{even}{gap}{odd}){}", repeated(0, most / 2));
        }
        let word: String = self.word(&[odd, even].concat());
        format!("{word}({gap}{word}){}", repeated(0, most - 1))
    }

    fn word(&self, samples: &[&str]) -> String {
        if samples.iter().any(|it| self.file_names.iter().any(|name| name == it)) {
            return one_of(BTreeSet::from_iter(samples));
        }
        if let Some(choices) = menus::choices(&self.menus, samples).filter(|_| !samples.iter().copied().all(is_number))
        {
            return one_of(choices);
        }
        let has = |mark: char| samples.iter().any(|it| it.contains(mark));
        let longest: usize = samples.iter().map(|it| it.len()).max().unwrap_or(1);
        let is_padded = |it: &&str| {
            it.trim_start_matches('-').len() > 1 && it.trim_start_matches('-').starts_with('0') && !it.contains('.')
        };
        if samples.iter().copied().all(is_number)
            && longest < 10
            && !samples.iter().any(is_padded)
            && class(samples) != "01"
        {
            let (sign, fraction) = (
                if has('-') { "-?" } else { "" },
                if has('.') { format!(r"(\.[0-9]{{1,{longest}}})?") } else { String::new() },
            );
            return format!("{sign}(0|[1-9][0-9]{}){fraction}", repeated(0, longest.min(8)));
        }
        let different: BTreeSet<&str> = samples.iter().copied().collect();
        if different.len() > 1
            && different.len() <= FEW_CHARACTERS
            && longest > 1
            && samples.len() >= SIGHTINGS * different.len()
        {
            return one_of(different);
        }
        let is_fixed: bool = samples.iter().all(|it| it.len() == longest)
            && (different.len() >= LENGTH_EVIDENCE || longest == 1 && samples.len() > 1);
        format!(
            "[{}]{}",
            class(samples),
            if is_fixed { repeated(longest, longest) } else { repeated(1, self.longest(samples)) }
        )
    }

    /// Well beyond the samples, and within the smallest buffer that holds them.
    fn longest(&self, samples: &[&str]) -> usize {
        let seen: usize = samples.iter().map(|it| it.len()).max().unwrap_or(1);
        (rounded_up(2.0 * seen as f64) as usize - 1).min(self.room(samples)).max(seen)
    }

    /// How many characters the smallest buffer that holds the samples has room for.
    fn room(&self, samples: &[&str]) -> usize {
        let seen: usize = samples.iter().map(|it| it.len()).max().unwrap_or(1);
        let room = self.buffers.iter().map(|&it| it as usize).find(|&it| it > seen);
        room.map_or(usize::MAX, |room| room.saturating_sub(1 + usize::from(self.reads_space)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shape(reads_space: bool, samples: &[&str]) -> String {
        let written =
            Shaper { buffers: vec![16], reads_space, reads_characters: reads_space, ..Shaper::default() }.text(samples);
        let whole = regex::Regex::new(&format!("^(?:{written})$")).unwrap();
        assert!(samples.iter().all(|it| whole.is_match(it)), "{written}");
        written
    }

    #[test]
    fn the_layout_and_the_kinds_of_character_are_kept() {
        assert_eq!(shape(false, &["pear\n3\n", "fig\n12\n"]), r"[a-z]{1,9}\n(0|[1-9][0-9]{0,2})\n");
        assert_eq!(shape(true, &["Ripe pears", "a fig.\n"]), r"[a-zA-Z.]{1,5}( [a-zA-Z.]{1,5})?\n?");
        assert_eq!(shape(true, &["1 * 2\n", "7\n", "3 / 4 * 5\n"]), r"(0|[1-9][0-9]?)( [*/] (0|[1-9][0-9]?)){0,5}\n");
        assert_eq!(shape(true, &["pear", "fig"]), "[a-z]{1,9}");
        assert_eq!(shape(false, &["o.\n".repeat(7).as_str(); 4]), r"[.o]{1,9}(\n[.o]{1,9}){6}\n");
        assert!(shape(false, &["2\nab\ncd\n", "1\nx\n"]).starts_with(r"(0|[1-9][0-9]?)(\n[a-z]"));
    }
}
