//! The compile errors after the first.
//!
//! The front end stops at one error. So the statement that holds it is blanked out, and the text is compiled again. An
//! error that names a word of the blanked code may be only a result of that, and is blanked in turn without being told.

use rustc_hash::FxHashSet;

use crate::lexer::{Token, TokenKind, tokens};
use crate::{Diagnostic, Severity, Span, Surroundings};

const MOST_ERRORS: usize = 10;
const MOST_ROUNDS: usize = 40;
/// In all the rounds together, so that a large file is still refused quickly.
const MOST_BYTES: usize = 400_000;

/// `first`, and then the errors that do not follow from it, in the order of the text.
pub(super) fn errors(text: &str, surroundings: Surroundings, first: Diagnostic) -> Vec<Diagnostic> {
    let (mut rest, mut place): (String, Span) = (text.into(), first.span);
    let (mut found, mut doubted): (Vec<Diagnostic>, FxHashSet<String>) = (vec![first], FxHashSet::default());
    // What an assignment requires may be in the very code that is blanked.
    let lenient = Surroundings { require: &[], ..surroundings };
    let rounds: usize = if found[0].severity == Severity::Error { MOST_BYTES / text.len().max(1) } else { 0 };
    for _ in 0..rounds.min(MOST_ROUNDS) {
        let words: Vec<Token> = without_directives(&rest);
        let Some(part) = Part::around(&words, place) else { break };
        doubted.extend(part.doubted(place).map(String::from));
        rest = part.blanked(&rest);
        let Err(problem) = crate::read::program(&rest, lenient).and_then(|read| crate::check(&read.unit)) else {
            break;
        };
        let next: Diagnostic = problem.diagnostic_among(text, surroundings);
        place = next.span;
        let words: Vec<Token> = without_directives(&rest);
        let mut marked = words.iter().filter(|word| place.contains(word.span));
        let follows: bool = marked.any(|word| doubted.contains(word.text));
        if next.severity != Severity::Error || found.len() == MOST_ERRORS {
            break;
        } else if !follows && found.iter().all(|known| known.line != next.line) {
            found.push(next);
        }
    }
    found[1..].sort_by_key(|error| error.span);
    found
}

fn without_directives(text: &str) -> Vec<Token<'_>> {
    let mut is_in_one: bool = false;
    let mut words: Vec<Token> = tokens(text);
    words.retain(|word| {
        is_in_one = if word.starts_line { word.text == "#" } else { is_in_one };
        !is_in_one
    });
    words
}

/// A simple statement, or the head of an `if`, a loop or a `switch`.
struct Part<'a> {
    words: &'a [Token<'a>],
    /// Valid code of the same kind.
    stand_in: &'static str,
}

impl<'a> Part<'a> {
    /// `None` outside a function's statements, and where the braces leave it in doubt what the statements are.
    fn around(words: &'a [Token<'a>], place: Span) -> Option<Self> {
        let count = |brace: &str| words.iter().filter(|word| word.text == brace).count();
        let is_gap: bool = place.range().is_empty();
        let at: usize = words.iter().rposition(|word| word.span.start + u32::from(is_gap) <= place.start)?;
        if count("{") != count("}") || words[at].span.end < place.start {
            return None;
        }
        let (mut start, mut depth): (usize, usize) = (0, 0);
        while start <= at {
            let (length, stand_in): (usize, &str) = match words[start].text {
                "{" | "}" => (1, ""),
                _ if depth == 0 => (simple_length(&words[start..], None), ""),
                "else" | "do" => (1, ""),
                "case" | "default" => (1 + words[start..].iter().position(|word| word.text == ":")?, ""),
                "if" => (head_length(&words[start..])?, "if(1)"),
                "for" => (head_length(&words[start..])?, "for(;;)"),
                "while" => (head_length(&words[start..])?, "while(1)"),
                "switch" => (head_length(&words[start..])?, "switch(1)"),
                _ => (simple_length(&words[start..], is_gap.then_some(place.start)), ";"),
            };
            depth =
                (depth + usize::from(words[start].text == "{")).saturating_sub(usize::from(words[start].text == "}"));
            if at < start + length {
                let part = Self { words: &words[start..start + length], stand_in };
                let is_whole: bool = stand_in != ";" || words.get(start + length).is_none_or(|next| next.text != "{");
                let is_sound = |word: &Token| word.kind != TokenKind::Unclosed;
                return (is_whole && !stand_in.is_empty() && part.words.iter().all(is_sound)).then_some(part);
            }
            start += length;
        }
        None
    }

    /// The names that it may declare or label, a name that is itself the error, and the `else` of a misspelt `if`.
    fn doubted(&self, place: Span) -> impl Iterator<Item = &'a str> {
        let words: &[Token] = self.words.get(if self.stand_in == ";" { 0 } else { 2 }..).unwrap_or_default();
        let is_name = |word: &Token| word.kind == TokenKind::Word;
        let may_declare: bool = words.first().is_some_and(is_name)
            && words.get(1).is_none_or(|second| is_name(second) || matches!(second.text, "*" | ":" | "{"))
            || words.iter().any(|word| crate::parse::is_keyword(word.text));
        let doubted = words.iter().filter(move |word| is_name(word) && (may_declare || word.span == place));
        let may_be_an_if: bool = self.stand_in == ";" && words.iter().any(|word| word.text == ")");
        doubted.map(|word| word.text).chain(may_be_an_if.then_some("else"))
    }

    /// Of the same length, so that every place stays where it is.
    fn blanked(&self, text: &str) -> String {
        let span: Span = self.words.iter().map(|word| word.span).reduce(Span::to).unwrap_or_default();
        let mut stand_in = self.stand_in.chars();
        let blank = |byte: u8| if b"\r\n".contains(&byte) { byte.into() } else { stand_in.next().unwrap_or(' ') };
        let blanks: String = text[span.range()].bytes().map(blank).collect();
        [&text[..span.start as usize], &blanks, &text[span.end as usize..]].concat()
    }
}

/// The keyword and its parentheses. Where they never close, the head ends with its line or at a brace.
fn head_length(words: &[Token]) -> Option<usize> {
    let mut depth: i32 = 0;
    let inside = words.iter().skip(1).take_while(|word| !matches!(word.text, "{" | "}"));
    let closed = inside.clone().position(|word| {
        depth += i32::from(word.text == "(") - i32::from(word.text == ")");
        depth <= 0
    });
    let on_its_line: usize = 1 + inside.take_while(|word| !word.starts_line).count();
    Some(closed.filter(|&last| last > 0).map_or(on_its_line, |last| last + 2)).filter(|&length| length > 1)
}

/// Up to its `;`, a block's brace, or a `gap` at the end of a line, where the `;` is missing.
fn simple_length(words: &[Token], gap: Option<u32>) -> usize {
    let mut lists: usize = 0;
    for (at, word) in words.iter().enumerate() {
        let follows_gap: bool = at > 0 && word.starts_line && Some(words[at - 1].span.end) == gap;
        let is_type: bool = words[..at].iter().rev().take(2).any(|it| matches!(it.text, "struct" | "enum" | "union"));
        match word.text {
            _ if follows_gap && lists == 0 => return at,
            "{" if lists > 0 || is_type || (at > 0 && words[at - 1].text == "=") => lists += 1,
            "}" if lists > 0 => lists -= 1,
            "{" | "}" => return at.max(1),
            ";" if lists == 0 => return at + 1,
            _ => {}
        }
    }
    words.len()
}

#[cfg(test)]
mod tests {
    fn lines_in(body: &str) -> Vec<u32> {
        let text = format!("#include <stdio.h>\nint main(void) {{\n{body}\n}}\n");
        crate::review(&text, None).unwrap_err().iter().map(|error| error.line).collect()
    }

    #[test]
    fn independent_errors_are_all_told() {
        assert_eq!(lines_in("int a = 1;\na++\nputs(\"é\");\na = b;\nif (a > ) {\n  puts(c);\n}"), [4, 6, 7, 8]);
        assert_eq!(lines_in("for (i = 0; i < 3; i++)\n  sum += 1;\nelse_ = 2;"), [3, 4, 5]);
        assert_eq!(lines_in("int t[] = {1, x};\ndo {\n  y++;\n} while (z);"), [3, 5, 6]);
    }

    #[test]
    fn an_error_that_follows_from_another_is_not() {
        assert_eq!(lines_in("n = 1;\nn++;\nprintf(\"%d\", n);"), [3]);
        assert_eq!(lines_in("int a = 1;\nfi (a)\n  a++;\nelse\n  a--;"), [4]);
        assert_eq!(lines_in("itn a, b;\na = 1;\nb = a;"), [3]);
        assert_eq!(lines_in("int a = 1\nint b = a;\nb++;"), [3]);
        assert_eq!(lines_in("for (int i = 0, i < 3; i++) {\n  putchar(i);\n  break;\n}"), [3]);
        assert_eq!(lines_in("if (1) {\n  puts(x);\nreturn 0;").len(), 1);
    }
}
