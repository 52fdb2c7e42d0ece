//! Takes out of a classmate's program all that is their own: comments, names, and the words of strings.
//!
//! It reads only tokens, so it is safe on any text. What it gives is checked as a program in its own right.

mod layout;
mod names;

use c::lexer::{self, Token, TokenKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::assignment::Assignment;

/// A longer run of digits in a string may be somebody's number.
const MOST_DIGITS: usize = 4;

pub struct Anonymiser<'a> {
    /// The names that a program shares with the given files and the driver.
    given: FxHashSet<&'a str>,
    /// All the assignment's own text, in small letters.
    known: String,
}

impl<'a> Anonymiser<'a> {
    pub fn new(assignment: &'a Assignment) -> Self {
        let brief = &assignment.brief;
        let given: Vec<&str> = brief.given.iter().map(|it| &*it.text).chain(brief.surroundings().driver).collect();
        let tests = assignment.tests.iter().filter_map(|test| test.output.as_deref());
        let files = brief.given.iter().map(|it| &*it.name);
        let texts = [&*assignment.reference.text, &brief.statement, &brief.starter, "cs50.h conio.h"];
        Self {
            known: texts
                .into_iter()
                .chain(given.clone())
                .chain(files)
                .chain(tests)
                .collect::<Vec<&str>>()
                .join("\n")
                .to_lowercase(),
            given: given.into_iter().flat_map(lexer::tokens).map(|token| token.text).collect(),
        }
    }

    pub fn text(&self, program: &str) -> String {
        let mut tokens: Vec<Token> = Vec::new();
        let mut includes: Vec<usize> = Vec::new();
        for line in lexer::tokens(program).chunk_by(|_, next| !next.starts_line) {
            match line {
                [hash, word, header @ ..] if hash.text == "#" && word.text == "include" => {
                    let name: String = header.iter().map(|token| token.text).collect();
                    let name: &str = name.trim_matches(['<', '>', '"']);
                    if c::is_standard_word(name) || self.known.contains(&name.to_lowercase()) {
                        includes.extend(tokens.len()..tokens.len() + line.len());
                        tokens.extend(line);
                    }
                }
                _ => tokens.extend(line.iter().filter(|it| !matches!(it.kind, TokenKind::Stray | TokenKind::Unclosed))),
            }
        }
        let is_shared = |word: &str| c::is_standard_word(word) || self.given.contains(word);
        let code = tokens.iter().enumerate().filter(|(at, _)| includes.binary_search(at).is_err());
        let names: FxHashMap<&str, String> = names::by_role(&code.map(|it| *it.1).collect::<Vec<Token>>(), &is_shared);
        let spelling = |(at, token): (usize, &Token)| -> String {
            match token.kind {
                _ if includes.binary_search(&at).is_ok() => token.text.into(),
                TokenKind::Word => names.get(token.text).map_or(token.text, String::as_str).into(),
                TokenKind::String | TokenKind::Char => self.without_own_words(token.text),
                _ => token.text.into(),
            }
        };
        layout::laid_out(&tokens, &tokens.iter().enumerate().map(spelling).collect::<Vec<String>>())
    }

    /// A word stays only if the assignment has it too. Escapes and conversions are no words.
    fn without_own_words(&self, literal: &str) -> String {
        let (mut kept, mut rest): (String, &str) = (String::new(), literal);
        while let Some(first) = rest.chars().next() {
            let run = |from: usize, is: &dyn Fn(char) -> bool| {
                from + rest[from..].find(|it| !is(it)).unwrap_or(rest.len() - from)
            };
            let one_more =
                |from: usize| from + rest[from..].chars().next().filter(char::is_ascii).map_or(0, char::len_utf8);
            let length: usize = match first {
                '\\' => one_more(1),
                '%' => one_more(run(1, &|it| "-+#.*0123456789hlLz".contains(it))),
                _ if first.is_alphabetic() => run(0, &char::is_alphabetic),
                _ if first.is_ascii_digit() => run(0, &|it| it.is_ascii_digit()),
                _ => first.len_utf8(),
            };
            let (piece, after) = rest.split_at(length);
            let is_word: bool = first.is_alphabetic() && length > 1 || first.is_ascii_digit() && length > MOST_DIGITS;
            if !is_word || self.known.contains(&piece.to_lowercase()) {
                kept += piece;
            }
            rest = after;
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_of_the_author_is_left_and_the_program_is_the_same() {
        let program = r#"/* Winifred Oake */ #include <stdio.h>
            #include "winifred.h"
            #define WINS(oake) (oake + 1)
            #if 0
            Winifred's first try
            #endif
            int main(void) { int kestrel, owls = 0, heron[2] = {1, 2}; // Oake
                fprintf(stderr, "Winifred 20261234 Åse"); scanf("%d", &kestrel);
                for (int wren = 0; wren < kestrel; wren++) { owls += WINS(wren) - -heron[1]; }
                printf("Steps: %5ld\n", (long)owls); }"#;
        let expected = r#"#include <stdio.h>
#define LIMIT(value) (value + 1)
#if 0
value2
#endif
int main(void) {
    int number, total = 0, values[2] = {1, 2};
    fprintf(stderr, "  ");
    scanf("%d", &number);
    for (int i = 0; i < number; i++) {
        total += LIMIT(i) - -values[1];
    }
    printf("Steps: %5ld\n", (long)total);
}
"#;
        let assignment = Assignment::bundled("hailstone").unwrap();
        assert_eq!(Anonymiser::new(&assignment).text(program), expected);
    }

    #[test]
    fn the_compared_function_keeps_its_name() {
        let assignment = Assignment::bundled("prime").unwrap();
        let text = Anonymiser::new(&assignment)
            .text("int quux(int zed) { return zed; } int is_prime(int zed) { return quux(zed); }");
        assert!(text.contains("int is_prime(") && !text.contains("quux") && !text.contains("zed"), "{text}");
    }
}
