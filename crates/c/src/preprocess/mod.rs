//! The preprocessor: directives and macros, with every token traced to its text. No file is ever opened: a header
//! is a standard one, or is among those that the caller hands over.

mod define;
mod expand;
mod include;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::glibc::{self, Headers, Kind};
use super::lexer::{self, TokenKind};
use super::problem::{Problem, Result};
use super::typed::Name;
use super::{Lines, Surroundings, check, limits, parse, spelling, syntax};
use crate::Span;
use define::Definition;
use include::Files;

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub text: Name,
    /// For a token of a macro's body, the macro's use.
    pub span: Span,
    /// The outermost use of a macro that the token came through.
    pub macro_use: Option<Span>,
    /// For a token of the body of one of the file's macros: which expansion it is of, and where it is spelt.
    pub spelling: Option<(u32, Span)>,
    pub starts_line: bool,
    /// It starts or ends a struct that has the attribute `packed`.
    pub is_packed: bool,
    /// It names a macro that was being expanded when it was met, so it is never expanded.
    painted: bool,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }
}

#[derive(Clone, Default)]
pub(super) struct Preprocessor {
    /// `None` marks a name that `#undef` took away.
    macros: FxHashMap<Name, Option<Arc<Definition>>>,
    names: FxHashSet<Name>,
    conditions: Vec<Condition>,
    files: Arc<Files>,
    /// The files that said `#pragma once`.
    once: Vec<u32>,
    /// How many `#include`s lead to the file being read.
    depth: usize,
    steps: usize,
    pub headers: Headers,
    pub defined: Vec<syntax::Macro>,
}

#[derive(Clone)]
struct Condition {
    span: Span,
    is_active: bool,
    /// No later arm may be taken.
    is_settled: bool,
    seen_else: bool,
}

impl Preprocessor {
    pub fn new(text: &str, surroundings: Surroundings) -> Self {
        Self { files: Arc::new(Files::new(text, surroundings)), ..Self::default() }
    }

    /// One with the same files, that has read nothing yet.
    pub fn fresh(&self) -> Self {
        Self { files: self.files.clone(), ..Self::default() }
    }

    /// The tokens that `raw` stands for.
    pub fn run(&mut self, raw: &[lexer::Token]) -> Result<Vec<Token>> {
        self.steps = 0;
        let mut output = Vec::with_capacity(raw.len());
        self.run_into(raw, &mut output)?;
        let from_own_macros = output.iter().filter(|token| token.spelling.is_some());
        from_own_macros.into_iter().try_for_each(|token| self.check_allowed(&token.text, token.span))?;
        Ok(output)
    }

    fn check_allowed(&self, word: &str, span: Span) -> Result<()> {
        match span.file() == 0 && self.files.forbid.iter().any(|forbidden| forbidden == word) {
            true => {
                Err(Problem::error(span, format!("this assignment forbids `{word}`")).advise("solve it without that"))
            }
            false => Ok(()),
        }
    }

    fn run_into(&mut self, raw: &[lexer::Token], output: &mut Vec<Token>) -> Result<()> {
        let starts_directive = |token: &lexer::Token| token.starts_line && matches!(token.text, "#" | "%:");
        if let Some(comment) = raw.last().filter(|last| last.text.starts_with("/*")) {
            let opening = Span { end: comment.span.end.min(comment.span.start + 2), ..comment.span };
            return Err(Problem::error(opening, "this comment never ends").advise("end it with `*/`"));
        }
        let mut rest = raw;
        while let Some(first) = rest.first() {
            let is_directive = starts_directive(first);
            let ends = |token: &lexer::Token| if is_directive { token.starts_line } else { starts_directive(token) };
            let (part, after) = rest.split_at(rest[1..].iter().position(ends).map_or(rest.len(), |at| at + 1));
            rest = after;
            if is_directive {
                let included: Headers = self.headers;
                let above: usize = output.len();
                self.directive(part, output)?;
                self.check_not_used_above(included, &output[..above])?;
            } else if self.is_active() {
                part.iter().try_for_each(|token| self.check_allowed(token.text, token.span))?;
                let tokens = self.tokens(part);
                self.expand(tokens, &mut Vec::new(), 0, output)?;
            }
        }
        match self.conditions.pop() {
            Some(open) => Err(Problem::error(open.span, "this condition has no `#endif`")),
            None => Ok(()),
        }
    }

    /// A header's declarations are taken to hold in the whole file, which is right if nothing above it uses them.
    fn check_not_used_above(&self, before: Headers, above: &[Token]) -> Result<()> {
        let is_early = |pair: &&[Token]| {
            let entry = self.headers.declared(&pair[0].text).filter(|entry| !entry.is_declared_by(before));
            entry.is_some_and(|entry| entry.kind != Kind::Macro && (pair[1].is("(") || entry.signature.is_empty()))
        };
        match (before != self.headers).then(|| above.windows(2).find(is_early)).flatten() {
            Some([name, _]) => {
                Err(Problem::unsupported(name.span, format!("`{}` above the `#include` that declares it", name.text))
                    .advise("move every `#include` to the top of the file"))
            }
            _ => Ok(()),
        }
    }

    fn is_active(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.is_active)
    }

    fn token(&mut self, kind: TokenKind, text: &str, span: Span) -> Token {
        let text = match text {
            "<:" => "[",
            ":>" => "]",
            "<%" => "{",
            "%>" => "}",
            "%:" => "#",
            _ => text,
        };
        let text = self.names.get(text).cloned().unwrap_or_else(|| {
            let name = Name::from(text);
            self.names.insert(name.clone());
            name
        });
        Token {
            kind,
            text,
            span,
            macro_use: None,
            spelling: None,
            starts_line: false,
            is_packed: false,
            painted: false,
        }
    }

    fn tokens(&mut self, raw: &[lexer::Token]) -> Vec<Token> {
        raw.iter()
            .map(|raw| Token { starts_line: raw.starts_line, ..self.token(raw.kind, raw.text, raw.span) })
            .collect()
    }

    fn line_of(&self, span: Span) -> u32 {
        let (text, offset): (&str, u32) = (self.files.text_of(span), span.in_file(0).start);
        let start: u32 = crate::joined::part_at(text, offset).span.start;
        Lines::new(&text[start as usize..]).line(offset - start)
    }

    fn directive(&mut self, line: &[lexer::Token], output: &mut Vec<Token>) -> Result<()> {
        let [hash, word, rest @ ..] = line else { return Ok(()) };
        let span = hash.span.to(word.span);
        match word.text {
            "if" | "ifdef" | "ifndef" => {
                let is_settled = !self.is_active();
                self.conditions.push(Condition { span, is_active: false, is_settled, seen_else: false });
                self.next_arm(word.text, rest, span)
            }
            "elif" | "elifdef" | "elifndef" | "else" => self.next_arm(word.text, rest, span),
            "endif" => {
                self.conditions.pop().map(drop).ok_or_else(|| Problem::error(span, "this `#endif` has no `#if`"))
            }
            _ if !self.is_active() => Ok(()),
            "include" | "import" | "include_next" => self.include(rest, span, output),
            "define" => self.define(rest, span),
            "undef" if rest.first().is_some_and(|name| name.text == "isdigit") => {
                Err(Problem::unsupported(span, "`#undef isdigit`"))
            }
            "undef" => {
                self.macros.insert(define::macro_name(rest, span)?.text.into(), None);
                Ok(())
            }
            "error" => Err(Problem::error(span, "the program stops its own compilation with `#error`")),
            "pragma" if rest.first().is_some_and(|first| first.text == "pack") => {
                Err(Problem::unsupported(span, "`#pragma pack`"))
            }
            "pragma" if rest.first().is_some_and(|first| first.text == "once") => {
                self.once.push(span.file());
                Ok(())
            }
            "pragma" | "warning" | "line" | "ident" => Ok(()),
            _ if word.kind == TokenKind::Number && rest.first().is_none_or(|file| file.kind == TokenKind::String) => {
                Ok(())
            }
            other => Err(Problem::error(span, format!("there is no directive `#{other}`"))
                .help(spelling::did_you_mean(other, ["include", "define", "undef", "ifdef", "ifndef", "endif"]))),
        }
    }

    fn next_arm(&mut self, word: &str, rest: &[lexer::Token], span: Span) -> Result<()> {
        let Some(mut condition) = self.conditions.pop().filter(|condition| !condition.seen_else) else {
            return Err(Problem::error(span, format!("this `#{word}` has no `#if`")));
        };
        condition.is_active = !condition.is_settled
            && match word {
                "else" => true,
                "if" | "elif" => self.holds(rest, span)?,
                _ => self.is_defined(define::macro_name(rest, span)?.text) != word.ends_with("ndef"),
            };
        condition.is_settled |= condition.is_active;
        condition.seen_else = word == "else";
        self.conditions.push(condition);
        Ok(())
    }

    fn is_defined(&self, name: &str) -> bool {
        match self.macros.get(name) {
            Some(definition) => definition.is_some(),
            None => {
                let is_macro = |entry: &glibc::Entry| matches!(entry.kind, Kind::Macro | Kind::FunctionMacro);
                define::predefined(name).is_some() || self.headers.declared(name).is_some_and(is_macro)
            }
        }
    }

    fn holds(&mut self, mut rest: &[lexer::Token], span: Span) -> Result<bool> {
        let mut tokens = Vec::new();
        while let [first, after @ ..] = rest {
            let (name, after) = match after {
                [open, name, close, after @ ..] if first.text == "defined" && (open.text, close.text) == ("(", ")") => {
                    (Some(name), after)
                }
                [name, after @ ..] if first.text == "defined" => (Some(name), after),
                _ => (None, after),
            };
            rest = after;
            tokens.push(match name.map(|name| self.is_defined(name.text)) {
                Some(is_defined) => self.token(TokenKind::Number, if is_defined { "1" } else { "0" }, first.span),
                None => self.token(first.kind, first.text, first.span),
            });
        }
        let mut expanded = Vec::new();
        self.expand(tokens, &mut Vec::new(), 0, &mut expanded)?;
        for token in &mut expanded {
            if token.kind == TokenKind::Word {
                *token = self.token(TokenKind::Number, "0L", token.span);
            } else if token.text.bytes().all(|byte| byte.is_ascii_digit()) {
                *token = self.token(TokenKind::Number, &format!("{}L", token.text), token.span);
            }
        }
        let condition = parse::expression(expanded, &parse::TypeNames::default(), span)?;
        Ok(check::whole_constant(&condition)? != 0)
    }

    fn count_steps(&mut self, steps: usize, span: Span) -> Result<()> {
        self.steps += steps;
        limits::MACRO_STEPS.allow(self.steps, span)
    }
}
