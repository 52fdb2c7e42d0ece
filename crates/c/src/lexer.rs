//! Splits raw text into tokens. It never fails: what is no token of C becomes a `Stray` or an `Unclosed` one.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenKind {
    /// An identifier or a keyword.
    Word,
    Number,
    Char,
    String,
    Punctuator,
    /// A character that C has no use for.
    Stray,
    /// A quote or a comment that is never closed.
    Unclosed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
    /// Nothing but white space and comments stands before it on its line.
    pub starts_line: bool,
}

const LONG_PUNCTUATORS: [&str; 28] = [
    "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=", "*=", "/=",
    "%=", "&=", "|=", "^=", "##", "<:", ":>", "<%", "%>", "%:",
];

/// The tokens of `text`, without comments, and with directives and macros as they are written.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut found = Vec::with_capacity(text.len() / 4);
    let (mut at, mut starts_line) = (0, true);
    while let Some(rest) = text.get(at..).filter(|rest| !rest.is_empty()) {
        if let Some(length) = blank_length(rest) {
            starts_line |= rest.starts_with(['\n', '\r']);
            at += length;
            continue;
        }
        let (kind, length) = token_at(rest);
        found.push(Token { kind, text: &rest[..length], span: Span::new(at, at + length), starts_line });
        starts_line = false;
        at += length;
    }
    found
}

/// The first token that a backslash at the end of its line joins to the next, so that the two are one.
pub(super) fn first_joined(text: &str, tokens: &[Token]) -> Option<Span> {
    let is_joined = |pair: &&[Token]| {
        let gap: &[u8] = &text.as_bytes()[pair[0].span.end as usize..pair[1].span.start as usize];
        splice_length(gap) == Some(gap.len()) && {
            let both: String = [pair[0].text, pair[1].text].concat();
            blank_length(&both).is_some() || token_at(&both).1 > pair[0].text.len()
        }
    };
    tokens.windows(2).find(is_joined).map(|pair| pair[0].span)
}

/// The length of a backslash that joins two lines, with the line end.
pub(super) fn splice_length(bytes: &[u8]) -> Option<usize> {
    let after = bytes.strip_prefix(b"\\")?;
    let blanks = after.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    match after[blanks..] {
        [b'\r', b'\n', ..] => Some(blanks + 3),
        [b'\r' | b'\n', ..] => Some(blanks + 2),
        _ => None,
    }
}

fn blank_length(rest: &str) -> Option<usize> {
    let bytes = rest.as_bytes();
    match bytes {
        [b' ' | b'\t'..=b'\r' | 0, ..] => Some(1),
        [b'/', b'*', ..] => rest[2..].find("*/").map(|end| end + 4),
        [b'/', b'/', ..] => {
            let mut at = 2;
            while bytes.get(at).is_some_and(|byte| !matches!(byte, b'\n' | b'\r')) {
                at += splice_length(&bytes[at..]).unwrap_or(1);
            }
            Some(at)
        }
        _ => splice_length(bytes),
    }
}

fn token_at(rest: &str) -> (TokenKind, usize) {
    match rest.as_bytes() {
        [b'/', b'*', ..] => (TokenKind::Unclosed, rest.len()),
        [b'"', ..] => quoted(rest.as_bytes(), TokenKind::String),
        [b'\'', ..] => quoted(rest.as_bytes(), TokenKind::Char),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (TokenKind::Number, number_length(rest)),
        _ if rest.starts_with(continues_word) => {
            (TokenKind::Word, rest.find(|character| !continues_word(character)).unwrap_or(rest.len()))
        }
        [first, ..] if b"!#%&()*+,-./:;<=>?[]^{|}~".contains(first) => {
            let long = LONG_PUNCTUATORS.iter().find(|long| rest.starts_with(**long));
            (TokenKind::Punctuator, long.map_or(1, |long| long.len()))
        }
        _ => (TokenKind::Stray, rest.chars().next().map_or(1, char::len_utf8)),
    }
}

fn continues_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$' | '\u{300}'..='\u{36F}')
}

fn number_length(rest: &str) -> usize {
    let mut previous = ' ';
    let ends = |character: char| {
        let is_sign = matches!(character, '+' | '-') && matches!(previous, 'e' | 'E' | 'p' | 'P');
        previous = character;
        !(is_sign || character == '.' || continues_word(character))
    };
    rest.find(ends).unwrap_or(rest.len())
}

fn quoted(bytes: &[u8], kind: TokenKind) -> (TokenKind, usize) {
    let mut at = 1;
    loop {
        match bytes.get(at) {
            None | Some(b'\n' | b'\r') => return (TokenKind::Unclosed, at.min(bytes.len())),
            Some(b'\\') => at += splice_length(&bytes[at..]).unwrap_or(2),
            Some(&byte) if byte == bytes[0] => return (kind, at + 1),
            Some(_) => at += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_the_longest_token_and_skips_comments() {
        let found = tokens("a+++b/* c */>>=1.e+3 // d \\\n e\n\"x\\\"\" 'y");
        let texts: Vec<_> = found.iter().map(|token| token.text).collect();
        assert_eq!(texts, ["a", "++", "+", "b", ">>=", "1.e+3", "\"x\\\"\"", "'y"]);
        assert!(found[6].starts_line);
        assert_eq!(found[7].kind, TokenKind::Unclosed);
    }
}
