//! Refuses, before parsing, the tokens that are not C and the keywords that are not modelled.

use crate::lexer::TokenKind;
use crate::preprocess::Token;
use crate::problem::{Problem, Result};
use crate::source::stray_byte;

/// Gives the tokens back without the attributes, which mean nothing here.
pub(super) fn screen(mut tokens: Vec<Token>) -> Result<Vec<Token>> {
    let mut attributes = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let next = tokens.get(at + 1);
        let touches_literal = |next: &Token| {
            matches!(next.kind, TokenKind::String | TokenKind::Char) && next.span.start == token.span.end
        };
        let feature = match (token.kind, &*token.text) {
            (TokenKind::Stray, _) | (TokenKind::Punctuator, "#" | "##") => return Err(stray(token)),
            (TokenKind::Unclosed, _) => return Err(unclosed(token)),
            (TokenKind::Word, "__attribute__") => {
                match super::closing(&tokens, at + 1).filter(|&end| is_harmless(&tokens[at + 1..=end])) {
                    Some(end) => {
                        attributes.push(at..end + 1);
                        continue;
                    }
                    None => "this `__attribute__`".to_owned(),
                }
            }
            (TokenKind::Word, "L" | "u" | "U" | "u8") if next.is_some_and(touches_literal) => "wide text".to_owned(),
            (TokenKind::Word, word) if is_unmodelled(word) => format!("`{word}`"),
            _ => continue,
        };
        return Err(Problem::unsupported(token.span, feature));
    }
    let (mut at, mut ranges) = (0, attributes.into_iter().peekable());
    tokens.retain(|_| {
        while ranges.next_if(|range| range.end <= at).is_some() {}
        at += 1;
        ranges.peek().is_none_or(|range| !range.contains(&(at - 1)))
    });
    Ok(tokens)
}

/// `tokens` are what follows `__attribute__`, with all its parentheses.
fn is_harmless(tokens: &[Token]) -> bool {
    const HARMLESS: [&str; 12] = [
        "unused",
        "used",
        "noreturn",
        "noinline",
        "always_inline",
        "deprecated",
        "fallthrough",
        "format",
        "printf",
        "scanf",
        "nonnull",
        "warn_unused_result",
    ];
    let mut words = tokens.iter().filter(|token| token.kind == TokenKind::Word);
    tokens[0].is("(") && words.all(|word| HARMLESS.contains(&word.text.trim_matches('_')))
}

fn is_unmodelled(word: &str) -> bool {
    let extensions = ["__asm", "__typeof", "__int128", "__thread", "__auto_type", "__alignof"];
    let keywords = ["_Align", "_Atomic", "_Complex", "_Generic", "_Thread_local", "_Pragma", "_Float"];
    matches!(word, "asm" | "typeof")
        || (word.starts_with('_') && extensions.iter().chain(&keywords).any(|start| word.starts_with(start)))
}

fn stray(token: &Token) -> Problem {
    let character = token.text.chars().next().unwrap_or(' ');
    let (name, advice) = match character {
        '“' | '”' | '„' | '″' => ("a curly quote".to_owned(), "type it again as a straight `\"`"),
        '‘' | '’' | '´' | '`' | '′' => {
            ("a curly quote or an accent".to_owned(), "type it again as a straight `'`")
        }
        '–' | '—' | '−' | '‐' => ("a dash".to_owned(), "type it again as a minus sign, `-`"),
        '\u{A0}' => ("a non-breaking space".to_owned(), "it comes with pasted text: delete it and type a space"),
        '\u{200B}'..='\u{200F}' | '\u{FEFF}' => ("an invisible character".to_owned(), "type this line again"),
        _ if character.is_whitespace() => ("a special space".to_owned(), "delete it and type a space"),
        _ if character.is_control() || stray_byte(character).is_some() => {
            let byte = stray_byte(character).unwrap_or(character as u8);
            (format!("the invisible byte 0x{byte:02X}"), "type this line again")
        }
        '#' => ("`#`".to_owned(), "a directive starts its own line, and a comment starts with `//`"),
        '\\' => ("a backslash".to_owned(), "`\\n` and its like belong between quotes"),
        _ => {
            (format!("`{character}` (U+{:04X})", u32::from(character)), "delete it, or put it in a string or a comment")
        }
    };
    Problem::error(token.span, format!("{name} cannot stand here in C")).advise(advice)
}

fn unclosed(token: &Token) -> Problem {
    let quote = if token.text.starts_with('"') { '"' } else { '\'' };
    let advice = if token.text.contains(['“', '”', '‘', '’']) {
        format!("a curly quote does not close it: type a straight `{quote}`")
    } else if token.text.contains(&format!("\\{quote}")) {
        format!("`\\{quote}` does not close it; a backslash itself is written `\\\\`")
    } else {
        format!("close it with `{quote}` on the same line")
    };
    Problem::error(token.span, format!("this `{quote}` is never closed")).help(advice)
}
