//! Text with just enough structure for both the full screen and `--plain` to show it.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Good,
    Bad,
    Unsure,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    pub tone: Tone,
    pub text: String,
}

/// In prose, `backticks` mark code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Heading(String),
    Prose(String),
    /// Prose of less weight.
    Aside(String),
    Bullet(String),
    /// One line whose spacing matters.
    Verbatim(String),
    /// A line of the student's as it is, and as it should be.
    Before(String),
    After(String),
    Gap,
}

/// Such as "1 mistake" or "3 mistakes".
pub fn count(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// At most so many characters, and then `...` if there were more.
pub fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.into(), |(cut, _)| format!("{}...", &text[..cut]))
}

/// Reads the little Markdown that statements use: headings, paragraphs, lists, tables and blocks of code.
pub fn from_markdown(markdown: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut fenced = false;
    for line in markdown.lines() {
        let words = line.trim();
        let indented = line.starts_with("    ") || line.starts_with('\t');
        let numbered = words.split_once(". ").is_some_and(|(number, _)| number.parse::<u8>().is_ok());
        match (pieces.last_mut(), words.strip_prefix("- ").or(words.strip_prefix("* "))) {
            _ if words.starts_with("```") => fenced = !fenced,
            _ if fenced => pieces.push(Piece::Verbatim(format!("    {line}"))),
            (None | Some(Piece::Gap), _) if words.is_empty() => {}
            _ if words.is_empty() => pieces.push(Piece::Gap),
            _ if line.starts_with('#') => pieces.push(Piece::Heading(words.trim_start_matches(['#', ' ']).into())),
            (_, Some(item)) if !indented => pieces.push(Piece::Bullet(without_emphasis(item))),
            _ if words.starts_with('|') => pieces.push(Piece::Verbatim(line.into())),
            (Some(Piece::Prose(text) | Piece::Bullet(text)), _) if !numbered => {
                text.extend([" ", &without_emphasis(words)]);
            }
            _ if indented => pieces.push(Piece::Verbatim(line.into())),
            _ => pieces.push(Piece::Prose(without_emphasis(words))),
        }
    }
    pieces
}

/// Drops the stars of `*this*` and `**that**`, and keeps those of `a * b` and `a*b`.
fn without_emphasis(line: &str) -> String {
    let mut words: Vec<String> = line.split(' ').map(String::from).collect();
    let (mut opened, mut in_code) = (None, false);
    for index in 0..words.len() {
        let word = words[index].trim_end_matches(['.', ',', ':', ';', '!', '?', ')']);
        let has_text = !in_code && word.contains(char::is_alphanumeric);
        in_code ^= word.matches('`').count() % 2 == 1;
        opened = if has_text && word.starts_with('*') { Some(index) } else { opened };
        let closes = has_text && word.ends_with('*');
        let stars = word.trim_end_matches('*').len()..word.len();
        if let Some(first) = opened.take_if(|_| closes) {
            words[index].replace_range(stars, "");
            words[first] = words[first].trim_start_matches('*').into();
        }
    }
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_statement_keeps_its_shape() {
        let pieces =
            from_markdown("# Sum\r\n\nPrint *the sum*, a * b\nor `*p`.\n- one\n  more\n\n```\n# 1\n```\n    2\n");
        let expected = [
            Piece::Heading("Sum".into()),
            Piece::Gap,
            Piece::Prose("Print the sum, a * b or `*p`.".into()),
            Piece::Bullet("one more".into()),
            Piece::Gap,
            Piece::Verbatim("    # 1".into()),
            Piece::Verbatim("    2".into()),
        ];
        assert_eq!(pieces, expected);
    }
}
