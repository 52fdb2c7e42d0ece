//! Refuses, before parsing, the tokens that are not C and the keywords that are not modelled.

use crate::lexer::TokenKind;
use crate::preprocess::Token;
use crate::problem::{Problem, Result};
use crate::source::stray_byte;

/// Gives the tokens back without the attributes. Only `packed` means anything here.
pub(super) fn screen(mut tokens: Vec<Token>) -> Result<Vec<Token>> {
    let (mut attributes, mut packed) = (Vec::new(), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        let next = tokens.get(at + 1);
        let touches_literal = |next: &Token| {
            matches!(next.kind, TokenKind::String | TokenKind::Char) && next.span.start == token.span.end
        };
        let feature = match (token.kind, &*token.text) {
            (TokenKind::Stray, _) | (TokenKind::Punctuator, "#" | "##") => return Err(stray(token)),
            (TokenKind::Unclosed, _) => return Err(unclosed(token)),
            (TokenKind::Word, "__attribute__") | (TokenKind::Punctuator, "[") => {
                let open: usize = at + usize::from(!token.is("["));
                if token.is("[") && !next.is_some_and(|next| next.is("[")) {
                    continue;
                }
                let may_pack: bool = at > 0 && matches!(&*tokens[at - 1].text, "struct" | "union" | "}") && open > at;
                match super::closing(&tokens, open).filter(|&end| is_known(&tokens[open..=end], may_pack)) {
                    Some(end) => {
                        packed.extend((!is_known(&tokens[open..=end], false)).then(|| at - 1));
                        attributes.push(at..end + 1);
                        continue;
                    }
                    None if token.is("[") => "this attribute".to_owned(),
                    None => "this `__attribute__`".to_owned(),
                }
            }
            (TokenKind::Word, "L" | "u" | "U" | "u8") if next.is_some_and(touches_literal) => "wide text".to_owned(),
            (TokenKind::Word, word) if is_unmodelled(word) => format!("`{word}`"),
            _ => continue,
        };
        return Err(Problem::unsupported(token.span, feature));
    }
    packed.into_iter().for_each(|at: usize| tokens[at].is_packed = true);
    let (mut at, mut ranges) = (0, attributes.into_iter().peekable());
    tokens.retain(|_| {
        while ranges.next_if(|range| range.end <= at).is_some() {}
        at += 1;
        ranges.peek().is_none_or(|range| !range.contains(&(at - 1)))
    });
    Ok(tokens)
}

/// `tokens` are an attribute's brackets, or what follows `__attribute__` with all its parentheses.
fn is_known(tokens: &[Token], may_pack: bool) -> bool {
    const HARMLESS: [&str; 15] = [
        "gnu",
        "maybe_unused",
        "nodiscard",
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
    let is_known = |word: &str| HARMLESS.contains(&word) || may_pack && word == "packed" || word == "Noreturn";
    (tokens[0].is("(") || tokens[0].is("[")) && words.all(|word| is_known(word.text.trim_matches('_')))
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
