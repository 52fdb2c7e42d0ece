//! Small pieces of wording, and students' text made safe to show.

use crate::tutor::passage::shortened;

const LONGEST_CLIP: usize = 60;

/// Shows the characters that would command a terminal or reorder the text around them. Tabs and newlines stay.
pub fn visible(character: char) -> char {
    match character {
        '\t' | '\n' => character,
        '\0'..='\x1f' => char::from_u32(0x2400 + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// `text` on one line, with nothing in it that a terminal would obey.
pub fn one_line(text: &str) -> String {
    text.replace('\n', "\\n").replace('\t', "\\t").chars().map(visible).collect()
}

/// `text` on one line, and short enough for a table.
pub fn clipped(text: &str) -> String {
    shortened(&one_line(text), LONGEST_CLIP)
}

/// Such as `1 test` or `2 tests`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Such as `a; b; and 3 more`.
pub fn listed(items: &[String], most: usize) -> String {
    let shown = items[..items.len().min(most)].join("; ");
    if items.len() > most { format!("{shown}; and {} more", items.len() - most) } else { shown }
}
