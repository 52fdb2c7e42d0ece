//! Making text safe to print, and differences plain to see.

use std::borrow::Cow;

/// The name under which a character is shown when the terminal would obey it, or would draw nothing for it.
pub fn escape(character: char) -> Option<String> {
    match character {
        '\0'..='\x1f' | '\x7f' => Some(format!("^{}", (character as u8 ^ 0x40) as char)),
        '\u{80}'..='\u{9f}'
        | '\u{ad}'
        | '\u{61c}'
        | '\u{200b}'
        | '\u{200e}'..='\u{200f}'
        | '\u{2028}'..='\u{202e}'
        | '\u{2060}'..='\u{2069}'
        | '\u{feff}' => Some(format!("<U+{:04X}>", character as u32)),
        _ => None,
    }
}

/// One line of text in which nothing can command the terminal.
pub fn harmless(text: &str) -> Cow<'_, str> {
    if text.chars().all(|character| escape(character).is_none()) {
        return text.into();
    }
    text.chars().map(|character| escape(character).unwrap_or_else(|| character.into())).collect::<String>().into()
}

/// A character as one would say it; `None` is the end of the output.
pub fn spoken(character: Option<char>) -> String {
    match character {
        None => "nothing more".into(),
        Some(' ') => "a space".into(),
        Some('\t') => "a tab".into(),
        Some('\n') => "a new line".into(),
        Some(other) => format!("`{}`", harmless(&other.to_string())),
    }
}

pub fn locale_is_utf8() -> bool {
    let set = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set).unwrap_or_default();
    locale.to_ascii_lowercase().replace('-', "").contains("utf8")
}

/// The ASCII character that stands in for one that the tutor draws with.
pub fn ascii(character: char) -> char {
    match character {
        _ if character.is_ascii() => character,
        '─' | '·' | '–' | '—' => '-',
        '━' | '═' | '↔' => '=',
        '│' | '┃' | '║' | '├' => '|',
        '╌' => '.',
        '╎' => ':',
        '\u{2500}'..='\u{257f}' => '+',
        '░' => '_',
        '█' => '#',
        '●' | '○' | '◆' => 'o',
        '•' | '✓' => '*',
        '✗' | '×' => 'x',
        '▶' | '→' | '»' => '>',
        '◀' | '←' | '«' => '<',
        '▼' | '↓' => 'v',
        '▲' | '↑' => '^',
        '…' => '~',
        _ => '?',
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_to_the_terminal_become_text() {
        assert_eq!(harmless("a\x1b[2J\x07\u{9b}\u{202e}é漢"), "a^[[2J^G<U+009B><U+202E>é漢");
    }
}
