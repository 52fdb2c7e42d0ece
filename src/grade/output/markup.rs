//! The pieces of the HTML report that hold students' text. All of that text goes through `Text`.

use std::fmt::{self, Display, Write};

use similar::{ChangeTag, TextDiff};

use crate::grade::words::visible;

const CONTEXT_LINES: usize = 2;
const LONGEST_BLOCK: usize = 2000;

/// Shows as itself, in an element or in a quoted attribute.
pub struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, page: &mut fmt::Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => page.write_str("&amp;"),
            '<' => page.write_str("&lt;"),
            '>' => page.write_str("&gt;"),
            '"' => page.write_str("&quot;"),
            '\'' => page.write_str("&#39;"),
            other => page.write_char(visible(other)),
        })
    }
}

/// A sentence whose `backticks` mark code.
pub fn prose(text: &str) -> String {
    let piece = |(index, piece)| match index % 2 {
        0 => Text(piece).to_string(),
        _ => format!("<code>{}</code>", Text(piece)),
    };
    text.split('`').enumerate().map(piece).collect()
}

/// Says in a sign and in words, not only in colour, whether the program is right.
pub fn verdict(mark: &str) -> String {
    let words = match mark {
        "verified" => "✓ verified".into(),
        "repaired" | "wrong" | "invalid" => format!("✗ fails <small>({mark})</small>"),
        _ => format!("? {mark}"),
    };
    format!("<span class=\"verdict {mark}\">{words}</span>")
}

/// Captioned blocks side by side, such as an input and two outputs.
pub fn sides(blocks: &[(&str, &str)]) -> String {
    let figure = |(caption, text): &(&str, &str)| {
        let end = text.char_indices().nth(LONGEST_BLOCK).map_or(text.len(), |(end, _)| end);
        let remark = match text.len() {
            0 => "<span class=faint>(nothing)</span>",
            length if end < length => "<span class=faint>(and more)</span>",
            _ => "",
        };
        // A browser drops the first newline of a <pre>.
        format!("<figure><figcaption>{caption}</figcaption><pre>\n{}{remark}</pre></figure>", Text(&text[..end]))
    };
    format!("<div class=sides>{}</div>", blocks.iter().map(figure).collect::<String>())
}

/// The changed lines with a little around them, and the changed part of each line marked.
pub fn diff(old: &str, new: &str) -> String {
    let changed = c::joined::split(old).into_iter().zip(c::joined::split(new)).filter(|(old, new)| old != new);
    let heading = |name: &str| if name.is_empty() { String::new() } else { format!("<p>In {}:</p>", Text(name)) };
    changed.map(|(old, new)| heading(&old.name) + &diff_of_file(&old.text, &new.text)).collect()
}

fn diff_of_file(old: &str, new: &str) -> String {
    let diff = TextDiff::from_lines(old, new);
    let mut table = String::from("<table class=diff>");
    for (index, hunk) in diff.grouped_ops(CONTEXT_LINES).iter().enumerate() {
        if index > 0 {
            table += "<tr><td>⋮<td><td>";
        }
        for step in hunk {
            let changes: Vec<_> = diff.iter_changes(step).collect();
            let line = |at: usize| changes[at].value().trim_end_matches(['\r', '\n']);
            let replaced = step.old_range().len();
            let is_paired = replaced == step.new_range().len();
            for (at, change) in changes.iter().enumerate() {
                let (class, sign, code) = match change.tag() {
                    ChangeTag::Equal => ("", " ", Text(line(at)).to_string()),
                    ChangeTag::Delete => {
                        ("removed", "-", marked("del", line(at), is_paired.then(|| line(at + replaced))))
                    }
                    ChangeTag::Insert => {
                        ("added", "+", marked("ins", line(at), is_paired.then(|| line(at - replaced))))
                    }
                };
                let number = change.old_index().map(|index| (index + 1).to_string()).unwrap_or_default();
                let _ = write!(table, "<tr class=\"{class}\"><td>{number}<td>{sign}<td>{code}");
            }
        }
    }
    table + "</table>"
}

/// `line`, with the part between what it shares with `other` at each end put in the element `tag`.
fn marked(tag: &str, line: &str, other: Option<&str>) -> String {
    let Some(other) = other else { return Text(line).to_string() };
    let start = shared_bytes(line.chars(), other.chars());
    let end = line.len() - shared_bytes(line[start..].chars().rev(), other[start..].chars().rev());
    format!("{}<{tag}>{}</{tag}>{}", Text(&line[..start]), Text(&line[start..end]), Text(&line[end..]))
}

fn shared_bytes(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
    one.zip(other).take_while(|(a, b)| a == b).map(|(character, _)| character.len_utf8()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_control_characters_stay_text() {
        assert_eq!(Text("<a b='\"'>&\x1b\u{202e}").to_string(), "&lt;a b=&#39;&quot;&#39;&gt;&amp;␛\u{fffd}");
        assert_eq!(prose("use `a<b`"), "use <code>a&lt;b</code>");
    }

    #[test]
    fn a_diff_marks_the_changed_part_of_a_line() {
        let table = diff("é(i < n)\r\n", "é(i <= n)\r\n");
        assert!(table.ends_with("<td>+<td>é(i &lt;<ins>=</ins> n)</table>"), "{table}");
    }
}
