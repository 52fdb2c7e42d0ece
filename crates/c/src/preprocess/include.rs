//! `#include`.

use std::sync::Arc;

use super::{Preprocessor, Token};
use crate::glibc::{Headers, Kind};
use crate::lexer::TokenKind;
use crate::problem::{Problem, Result};
use crate::read::tokens_in;
use crate::{SourceFile, Span, Surroundings, glibc, joined, lexer, limits, spelling};

/// All the text that the preprocessor can reach.
#[derive(Default)]
pub struct Files {
    /// The student's text, kept only for `__LINE__`.
    own: String,
    /// The given files, the headers beside the student's file, and those among the student's files.
    /// A file's number is one more than its place.
    others: Vec<SourceFile>,
    given: usize,
    pub forbid: Vec<String>,
}

impl Files {
    pub fn new(text: &str, surroundings: Surroundings) -> Self {
        let own_headers = joined::parts(text).into_iter().filter(|part| part.is_header());
        let own_headers =
            own_headers.map(|part| SourceFile { name: part.name.into(), text: text[part.span.range()].into() });
        let others: Vec<SourceFile> = [surroundings.given, surroundings.beside, &Vec::from_iter(own_headers)].concat();
        let own: &str = if text.contains("__LINE__") || !others.is_empty() { text } else { "" };
        Self { own: own.into(), others, given: surroundings.given.len(), forbid: surroundings.forbid.to_vec() }
    }

    pub fn file_of(&self, span: Span) -> Option<&SourceFile> {
        self.others.get((span.file() as usize).checked_sub(1)?)
    }

    pub fn text_of(&self, span: Span) -> &str {
        self.file_of(span).map_or(&self.own, |file| &file.text)
    }

    /// A given file sees only given files.
    fn find(&self, name: &str, from: Span) -> Option<u32> {
        let is_from_given: bool = (1..=self.given).contains(&(from.file() as usize));
        let visible: &[SourceFile] = if is_from_given { &self.others[..self.given] } else { &self.others };
        let folder: &str = self.file_of(from).and_then(|file| file.name.rsplit_once('/')).map_or("", |split| split.0);
        let mut paths = [folder, ""].into_iter().filter_map(|folder| path_from(folder, name));
        paths.find_map(|path| visible.iter().position(|file| file.name == path)).map(|place| place as u32 + 1)
    }
}

/// `None` if it leads out of the top folder.
fn path_from(folder: &str, name: &str) -> Option<String> {
    let mut parts: Vec<&str> = Vec::new();
    for part in folder.split_terminator('/').chain(name.split('/')) {
        match part {
            "." => {}
            ".." => drop(parts.pop()?),
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}

/// Whether these tokens end between two items of a file.
fn ends_between_items(tokens: &[Token]) -> bool {
    let depth: i64 = tokens.iter().map(|token| i64::from(token.is("{")) - i64::from(token.is("}"))).sum();
    depth == 0 && tokens.last().is_none_or(|last| last.is(";") || last.is("}"))
}

impl Preprocessor {
    pub(super) fn include(&mut self, rest: &[lexer::Token], directive: Span, output: &mut Vec<Token>) -> Result<()> {
        let closing = rest.iter().position(|token| token.text.starts_with('>'));
        let (name, span, is_quoted) = match (rest, closing) {
            ([quoted, ..], _) if quoted.kind == TokenKind::String => {
                (quoted.text.trim_matches('"').to_owned(), quoted.span, true)
            }
            ([open, ..], Some(closing)) if open.text == "<" => {
                let spaced = |pair: &[lexer::Token]| if pair[0].span.end < pair[1].span.start { " " } else { "" };
                let name: String = rest[..=closing].windows(2).flat_map(|pair| [pair[0].text, spaced(pair)]).collect();
                (name[1..].to_owned(), open.span.to(rest[closing].span), false)
            }
            _ => {
                return Err(Problem::error(directive, "`#include` needs the name of a header between `<` and `>`")
                    .advise("for example `#include <stdio.h>`"));
            }
        };
        self.check_allowed(&name, span)?;
        let standard: Option<Headers> = name.strip_suffix(".h").and_then(Headers::from_stem);
        match (self.files.find(&name, span).filter(|_| is_quoted || standard.is_none()), standard) {
            (Some(file), _) => self.include_file(file, span, output),
            (None, Some(header)) => {
                self.headers = self.headers.with(header.with_its_own());
                if name == "assert.h" && self.is_defined("NDEBUG") {
                    self.define_hidden("assert(condition) ((void)0)", span)?;
                }
                Ok(())
            }
            (None, None) => Err(missing(&name, span, is_quoted)),
        }
    }

    fn include_file(&mut self, file: u32, span: Span, output: &mut Vec<Token>) -> Result<()> {
        if self.once.contains(&file) {
            return Ok(());
        }
        limits::INCLUDE_NESTING.allow(self.depth + 1, span)?;
        let files: Arc<Files> = self.files.clone();
        let text: &str = files.text_of(Span::default().in_file(file));
        self.count_steps(text.len() / 16 + output.len() / 16 + 1, span)?;
        let (starts_well, open) = (ends_between_items(output), std::mem::take(&mut self.conditions));
        self.depth += 1;
        let result: Result<()> = tokens_in(text, file).and_then(|raw| self.run_into(&raw, output));
        (self.depth, self.conditions) = (self.depth - 1, open);
        result?;
        // Each piece of the student's code must lie in one file, to be repaired.
        match span.file() != 0 || (starts_well && ends_between_items(output)) {
            true => Ok(()),
            false => Err(Problem::unsupported(span, "a header that starts or ends inside a function or a declaration")),
        }
    }
}

fn missing(name: &str, span: Span, is_quoted: bool) -> Problem {
    if is_quoted || name.contains('/') || glibc::entry(name).is_some_and(|it| it.kind == Kind::Header) {
        return Problem::unsupported(span, format!("including `{name}`")).advise(
            "a header must be one of the usual standard ones, come with the assignment, or be a `.h` file beside yours",
        );
    }
    let stem = name.trim().trim_end_matches(".h");
    let meant = spelling::nearest(stem, glibc::header_stems()).or(glibc::header_stems().find(|it| *it == stem));
    Problem::error(span, format!("there is no header called `{name}`")).help(match meant {
        Some(meant) => format!("did you mean `<{meant}.h>`?"),
        None => "it is not a part of standard C: remove this line".to_owned(),
    })
}
