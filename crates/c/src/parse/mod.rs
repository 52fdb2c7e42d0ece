//! Tokens to the syntax tree: `skeleton` rewrites them for tree-sitter, `shape` runs it, and the rest builds our nodes
//! from its shapes and the real tokens. A shape that C does not allow is an error, which `explain` puts in words.

mod declarations;
mod explain;
mod expressions;
mod screen;
mod shape;
mod skeleton;
mod specifiers;
mod statements;

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::glibc::{Headers, Kind};
use super::limits;
use super::preprocess::Token;
use super::problem::{Problem, Result};
use super::syntax::{Expr, Identifier, Item, Origin, Stmt};
use super::typed::Name;
use crate::Span;
use shape::{Failure, Shape};
use skeleton::{Bracket, Piece, Skeleton};

/// Which names are types.
#[derive(Clone, Debug, Default)]
pub(super) struct TypeNames {
    pub headers: Headers,
    /// Every typedef's name in the file, at any depth.
    pub typedefs: Vec<Name>,
}

/// Reads a whole file, and notes its typedefs. `text` is for its indentation, which tells where a brace is missing.
pub(super) fn file(tokens: Vec<Token>, text: &str, types: &mut TypeNames) -> Result<Vec<Item>> {
    let tokens = screen::screen(tokens)?;
    let mut parser = Parser::new(&tokens, types, Span::default());
    parser.explains = true;
    let items = parser.read(Bracket::File, [&[], &[]]).and_then(|root| parser.items(&root));
    types.typedefs.append(&mut parser.typedefs);
    items.map_err(|problem| {
        let own: Vec<Token> = tokens.iter().filter(|token| token.span.file() == 0).cloned().collect();
        explain::unbalanced_brace(&own, text).unwrap_or(problem)
    })
}

/// Reads some items of a file. Like the next two it does not spend time on finding where an error is.
pub(super) fn items(tokens: Vec<Token>, types: &TypeNames) -> Result<Vec<Item>> {
    let tokens = screen::screen(tokens)?;
    let mut parser = Parser::new(&tokens, types, Span::default());
    parser.read(Bracket::File, [&[], &[]]).and_then(|root| parser.items(&root))
}

pub(super) fn statements(tokens: Vec<Token>, types: &TypeNames, span: Span) -> Result<Vec<Arc<Stmt>>> {
    Parser::new(&screen::screen(tokens)?, types, span).statements(&["}"])
}

pub(super) fn expression(tokens: Vec<Token>, types: &TypeNames, span: Span) -> Result<Arc<Expr>> {
    Parser::new(&screen::screen(tokens)?, types, span).whole_expression()
}

pub(super) fn is_keyword(word: &str) -> bool {
    let steers = matches!(word, "if" | "else" | "while" | "do" | "for" | "switch" | "case" | "default");
    steers
        || matches!(word, "return" | "break" | "continue" | "goto" | "sizeof" | "restrict")
        || specifiers::is_specifier(word)
}

struct Parser<'t> {
    tokens: &'t [Token],
    pieces: Vec<Piece>,
    headers: Headers,
    /// The typedefs in scope, and the names that hide one; `true` marks a typedef.
    names: Vec<(Name, bool)>,
    /// Where the parameters start in `names`, between their `)` and the body's `{`.
    body_scope: Option<usize>,
    typedefs: Vec<Name>,
    /// Where to point when there is no token to point at.
    fallback: Span,
    /// How many other parsers this one works for, as for the fields of a struct in a struct.
    depth: usize,
    explains: bool,
}

impl<'t> Parser<'t> {
    fn new(tokens: &'t [Token], types: &TypeNames, fallback: Span) -> Self {
        let names = types.typedefs.iter().map(|name| (name.clone(), true)).collect();
        let (pieces, typedefs, headers) = (Vec::new(), Vec::new(), types.headers);
        Self { tokens, pieces, headers, names, body_scope: None, typedefs, fallback, depth: 0, explains: false }
    }

    /// A parser for some of the tokens.
    fn part(&self, range: Range<usize>) -> Self {
        Self {
            fallback: self.extent(range.start.saturating_sub(1), range.start).0,
            tokens: &self.tokens[range],
            pieces: Vec::new(),
            names: self.names.clone(),
            typedefs: Vec::new(),
            depth: self.depth + 1,
            ..*self
        }
    }

    fn text_at(&self, index: usize) -> &'t str {
        self.tokens.get(index).map_or("", |token| &token.text)
    }

    fn is_type_name(&self, word: &str) -> bool {
        match self.names.iter().rev().find(|entry| *entry.0 == *word) {
            Some(entry) => entry.1,
            None => word == "bool" || self.headers.declared(word).is_some_and(|entry| entry.kind == Kind::Type),
        }
    }

    fn declare(&mut self, name: &Token, is_typedef: bool) -> Result<()> {
        if is_typedef || self.is_type_name(&name.text) {
            self.names.push((name.text.clone(), is_typedef));
            self.typedefs.extend(is_typedef.then(|| name.text.clone()));
        }
        limits::NAMES.allow(self.names.len(), name.span)
    }

    /// The token that closes the bracket at `open`.
    fn closing(&self, open: usize) -> Option<usize> {
        closing(self.tokens, open)
    }

    fn read(&mut self, within: Bracket, around: [&[&'static str]; 2]) -> Result<Rc<Shape>> {
        self.pieces = Skeleton::build(self, within, around)?;
        let text: String = self.pieces.iter().flat_map(|piece| ["\n", piece.text]).collect();
        shape::read(&text).map_err(|failure| match failure {
            Failure::TooDeep { piece } => limits::NESTING.exceeded(self.piece_span(piece)),
            Failure::Syntax if self.explains => self.unexpected(shape::first_error(&text)),
            Failure::Syntax => Problem::error(self.extent(0, self.tokens.len()).0, "this is not valid C"),
        })
    }

    fn statements(&mut self, after: &[&'static str]) -> Result<Vec<Arc<Stmt>>> {
        let root = self.read(Bracket::Block, [&["{"], after])?;
        match &root.children[..] {
            [block] => self.block(block),
            _ => Err(self.unexpected(root.children.first().map_or(0, |first| first.last))),
        }
    }

    fn whole_expression(&mut self) -> Result<Arc<Expr>> {
        let root = self.read(Bracket::Round, [&["{", "("], &[")", ";", "}"]])?;
        let mut shape = &*root;
        for kind in ["compound_statement", "expression_statement", "parenthesized_expression"] {
            match &shape.children[..] {
                [only] if &*only.kind == kind => shape = only,
                _ => return Err(self.unexpected(shape.last)),
            }
        }
        self.expression(self.child(shape, 0)?)
    }

    fn child<'s>(&self, shape: &'s Shape, index: usize) -> Result<&'s Shape> {
        shape.children.get(index).ok_or_else(|| self.unexpected(shape.last))
    }

    /// The first token of a piece, as text.
    fn spelling(&self, piece: usize) -> &'t str {
        self.pieces.get(piece).filter(|piece| piece.start < piece.end).map_or("", |piece| self.text_at(piece.start))
    }

    fn piece_span(&self, piece: usize) -> Span {
        let count = self.tokens.len();
        let (start, end) = self.pieces.get(piece).map_or((count, count), |piece| (piece.start, piece.end));
        self.extent(start, end).0
    }

    fn place(&self, shape: &Shape) -> (Span, Origin) {
        self.extent(self.pieces[shape.first].start, self.pieces[shape.last].end)
    }

    fn identifier_at(&self, token: usize) -> Identifier {
        Identifier { name: self.tokens[token].text.clone(), span: self.tokens[token].span }
    }

    /// The name that a shape is; a keyword that tree-sitter took for one is an error.
    fn identifier(&self, shape: &Shape) -> Result<Identifier> {
        let piece = &self.pieces[shape.first];
        let is_name = piece.text == "x" && piece.start < piece.end;
        if is_name { Ok(self.identifier_at(piece.start)) } else { Err(self.unexpected(shape.first)) }
    }

    /// Where the tokens `start..end` stand in the text. For no tokens, it is the empty span before the next one.
    fn extent(&self, start: usize, end: usize) -> (Span, Origin) {
        let tokens = self.tokens.get(start..end).unwrap_or_default();
        let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else {
            let at =
                self.tokens.get(start).map(|next| next.span.start).or(self.tokens.last().map(|last| last.span.end));
            return (at.map_or(self.fallback, |at| Span { start: at, end: at }), Origin::default());
        };
        if first.macro_use.is_none() && last.macro_use.is_none() {
            return (first.span.to(last.span), Origin::default());
        }
        let span = match first.macro_use == last.macro_use {
            true => tokens.iter().map(|token| token.span).fold(first.span, Span::to),
            false => first.macro_use.unwrap_or(first.span).to(last.macro_use.unwrap_or(last.span)),
        };
        let neighbours = [start.checked_sub(1).and_then(|before| self.tokens.get(before)), self.tokens.get(end)];
        let is_partial = neighbours.into_iter().flatten().any(|neighbour| span.contains(neighbour.span));
        let ends = first.spelling.zip(last.spelling).filter(|(first, last)| first.0 == last.0);
        (span, Origin { is_partial, definition: ends.map(|(first, last)| first.1.to(last.1)) })
    }
}

fn closing(tokens: &[Token], open: usize) -> Option<usize> {
    let opening = &*tokens.get(open)?.text;
    let closing: &str = match opening {
        "{" => "}",
        "[" => "]",
        _ => ")",
    };
    let mut depth = 0;
    let length = tokens[open..].iter().position(|token| {
        depth += i32::from(token.is(opening)) - i32::from(token.is(closing));
        depth == 0
    });
    length.map(|length| open + length)
}
