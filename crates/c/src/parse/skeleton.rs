//! The one place where tree-sitter's misreadings are mended: it is never shown anything that it could misread.
//!
//! Its grammar has to guess which names are types, and is loose about keywords and assignments. So it gets a skeleton
//! of the tokens, in which those questions are already answered:
//!
//! ```text
//! static n = (ll)(b) - (a) * -i++;        main() { t = TRUE; }
//! int    x = (int)(0) - (0) * -0 .x;      int x() { 0 ?: 0; }
//! ```
//!
//! | tokens | piece | which mends |
//! |---|---|---|
//! | the words of a type, or none before a function | `int` | typedefs, implicit `int`, any order of words |
//! | a name being declared | `x` | |
//! | any other name, or a literal | `0` | `(a)-b` as a cast, `a * b;` as a declaration, `TRUE`, `retrun x;` |
//! | an assignment's operator | `?:` | `a + b = c` as `a + (b = c)` |
//! | `++` after, `++` before, `sizeof` | `.x`, `!`, `!` | `-i++` as `(-i)++`, `sizeof(int) * n` as a cast |
//! | `switch`, and any label | `while`, `x:` | a case that takes the statements after it |
//! | the brackets of `a[i, j]` | `[(`, `)]` | a refusal of the comma |
//!
//! A keyword out of place, which tree-sitter takes for a name, is then the only name that can be in an expression.

use super::specifiers::is_specifier;
use super::{Parser, is_keyword};
use crate::lexer::TokenKind;
use crate::problem::{Problem, Result};
use crate::syntax::{Specifiers, Storage};
use crate::{Span, limits};

/// What tree-sitter sees in place of the tokens `start..end`, which may be none.
#[derive(Debug)]
pub(super) struct Piece {
    pub text: &'static str,
    pub start: usize,
    pub end: usize,
    /// For an `int`.
    pub specifiers: Option<Specifiers>,
    /// An operand ends here, so an operator comes next.
    pub ends_operand: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    File,
    Block,
    Initialiser,
    /// Of `if`, `for` and their like, or of a cast.
    Header,
    Round,
    Square,
}

/// What is known within one pair of brackets.
struct Frame {
    bracket: Bracket,
    opening_piece: usize,
    /// How many names were in scope before it.
    scope: usize,
    in_declaration: bool,
    is_typedef: bool,
    /// In a declarator, and not in its initialiser.
    is_declaring: bool,
    open_conditionals: usize,
}

const PUNCTUATORS: [&str; 26] = [
    "(", ")", "[", "]", "{", "}", ";", ",", ".", "->", "...", "?", ":", "=", "+", "-", "*", "&", "!", "~", "|", "^",
    "&&", "||", "==", "/",
];
const STATEMENT_WORDS: [&str; 9] = ["if", "else", "while", "do", "for", "return", "break", "continue", "goto"];

pub(super) struct Skeleton<'p, 't> {
    parser: &'p mut Parser<'t>,
    pieces: Vec<Piece>,
    frame: Frame,
    outer: Vec<Frame>,
    at: usize,
    /// The piece after the `)` of the latest cast.
    after_cast: usize,
}

impl Frame {
    fn new(bracket: Bracket, opening_piece: usize, scope: usize) -> Self {
        Self {
            bracket,
            opening_piece,
            scope,
            in_declaration: false,
            is_typedef: false,
            is_declaring: false,
            open_conditionals: 0,
        }
    }
}

impl<'p, 't> Skeleton<'p, 't> {
    /// The pieces for the parser's tokens, between pieces that stand for no token.
    pub fn build(parser: &'p mut Parser<'t>, within: Bracket, around: [&[&'static str]; 2]) -> Result<Vec<Piece>> {
        let frame = Frame::new(within, 0, parser.names.len());
        let pieces = Vec::with_capacity(parser.tokens.len() + 8);
        let mut skeleton = Self { parser, pieces, frame, outer: Vec::new(), at: 0, after_cast: usize::MAX };
        around[0].iter().for_each(|text| skeleton.push(text, 0));
        while skeleton.at < skeleton.parser.tokens.len() {
            skeleton.step()?;
        }
        around[1].iter().for_each(|text| skeleton.push(text, 0));
        Ok(skeleton.pieces)
    }

    fn push(&mut self, text: &'static str, tokens: usize) {
        let ends_operand = matches!(text, "0" | "x" | ".x" | "]" | ")]");
        self.pieces.push(Piece { text, start: self.at, end: self.at + tokens, specifiers: None, ends_operand });
        self.at += tokens;
    }

    fn previous(&self) -> &'static str {
        self.pieces.last().map_or(";", |piece| piece.text)
    }

    fn ahead(&self, distance: usize) -> &'t str {
        self.parser.text_at(self.at + distance)
    }

    fn follows_operand(&self) -> bool {
        self.pieces.last().is_some_and(|piece| piece.ends_operand)
    }

    fn starts_statement(&self) -> bool {
        let previous = self.previous();
        self.frame.bracket == Bracket::Block
            && (matches!(previous, ";" | "{" | "}" | "x:" | "else" | "do")
                || previous == ")" && !self.follows_operand() && self.after_cast != self.pieces.len())
    }

    fn step(&mut self) -> Result<()> {
        let token = &self.parser.tokens[self.at];
        let starts_item = self.frame.bracket == Bracket::File && !self.frame.in_declaration;
        let is_name = token.kind == TokenKind::Word && !is_keyword(&token.text);
        let is_designated =
            self.frame.bracket == Bracket::Initialiser && self.frame.is_declaring && self.previous() == "]";
        if is_designated && !matches!(self.ahead(0), "=" | "[" | ".") {
            // gcc lets `[2] 5` stand for `[2] = 5`.
            self.frame.is_declaring = false;
            self.push("=", 0);
        } else if is_name && self.ahead(1) == ":" && self.starts_statement() {
            self.label(2);
        } else if self.starts_type() || (starts_item && (is_name || token.is("*") || token.is("("))) {
            self.specifiers()?;
        } else {
            match token.kind {
                TokenKind::Word => self.word(is_name)?,
                TokenKind::Punctuator => self.punctuator()?,
                TokenKind::String => {
                    let rest = self.parser.tokens[self.at..].iter();
                    self.push("0", rest.take_while(|token| token.kind == TokenKind::String).count());
                }
                _ => self.push("0", 1),
            }
        }
        Ok(())
    }

    fn starts_type(&self) -> bool {
        let word = self.ahead(0);
        let must_be_name = match self.previous() {
            "." | "->" | "goto" | "int" | "*" => true,
            "," => self.frame.in_declaration && matches!(self.frame.bracket, Bracket::File | Bracket::Block),
            _ => false,
        };
        self.parser.tokens[self.at].kind == TokenKind::Word
            && (is_specifier(word) || (!must_be_name && self.parser.is_type_name(word)))
    }

    fn specifiers(&mut self) -> Result<()> {
        let (specifiers, end) = self.parser.specifiers(self.at)?;
        let follows_sizeof = self.pieces.len() >= 2 && self.pieces[self.pieces.len() - 2].text == "_Alignof";
        if self.frame.bracket == Bracket::Round && !self.frame.in_declaration && !follows_sizeof {
            self.frame.bracket = Bracket::Header;
        }
        (self.frame.in_declaration, self.frame.is_declaring) = (true, true);
        self.frame.is_typedef = specifiers.storage == Storage::Typedef;
        self.pieces.push(Piece { text: "int", start: self.at, end, specifiers: Some(specifiers), ends_operand: false });
        self.at = end;
        if self.ahead(0) == ";" {
            self.push("x", 0);
        }
        Ok(())
    }

    fn label(&mut self, tokens: usize) {
        self.push("x:", tokens);
        if matches!(self.ahead(0), "}" | "") {
            self.push(";", 0);
        }
    }

    fn word(&mut self, is_name: bool) -> Result<()> {
        let token = &self.parser.tokens[self.at];
        match &*token.text {
            _ if is_name && matches!(self.previous(), "." | "->" | "goto") => self.push("x", 1),
            _ if is_name && self.frame.is_declaring => {
                self.parser.declare(token, self.frame.is_typedef)?;
                self.push("x", 1);
            }
            _ if is_name => self.push("0", 1),
            "switch" => self.push("while", 1),
            "sizeof" => {
                let is_of_type = is_specifier(self.ahead(2)) || self.parser.is_type_name(self.ahead(2));
                self.push(if self.ahead(1) == "(" && is_of_type { "_Alignof" } else { "!" }, 1);
            }
            "case" | "default" => self.label(self.case_length(token.span)?),
            word => self.push(STATEMENT_WORDS.into_iter().find(|known| *known == word).unwrap_or("@"), 1),
        }
        Ok(())
    }

    fn case_length(&self, span: Span) -> Result<usize> {
        let mut open_conditionals = 0;
        for distance in 1.. {
            match self.ahead(distance) {
                ":" if open_conditionals == 0 && (distance == 1) == (self.ahead(0) == "default") => {
                    return Ok(distance + 1);
                }
                ":" if open_conditionals > 0 => open_conditionals -= 1,
                "?" => open_conditionals += 1,
                "" | ";" | ":" | "{" | "}" | "case" => break,
                _ => {}
            }
        }
        Err(Problem::error(span, "this label of a `switch` is incomplete").advise("write `case VALUE:` or `default:`"))
    }

    fn punctuator(&mut self) -> Result<()> {
        let symbol = self.ahead(0);
        let starts_element = self.frame.bracket == Bracket::Initialiser && matches!(self.previous(), "{" | ",");
        self.frame.is_declaring |= starts_element && matches!(symbol, "[" | ".");
        let text = match symbol {
            "(" | "[" | "{" => return self.open(symbol),
            ")" | "]" | "}" => {
                self.close(symbol);
                return Ok(());
            }
            "*" if self.frame.is_declaring => {
                let is_qualifier = |word: &str| matches!(word, "const" | "volatile" | "restrict" | "__restrict");
                self.push("*", 1 + (1..).take_while(|&distance| is_qualifier(self.ahead(distance))).count());
                return Ok(());
            }
            "++" | "--" if self.follows_operand() => ".x",
            "++" | "--" => "!",
            "=" if self.frame.is_declaring => "=",
            "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "<<=" | ">>=" | "&=" | "|=" | "^=" => "?:",
            "<" | "<=" | ">" | ">=" => "<",
            "<<" | ">>" => "<<",
            "!=" => "==",
            "%" => "/",
            _ => PUNCTUATORS.into_iter().find(|known| *known == symbol).unwrap_or("@"),
        };
        match text {
            "=" => self.frame.is_declaring = false,
            "?" => self.frame.open_conditionals += 1,
            ":" => self.frame.open_conditionals = self.frame.open_conditionals.saturating_sub(1),
            ";" => self.frame = Frame::new(self.frame.bracket, self.frame.opening_piece, self.frame.scope),
            "," if self.frame.open_conditionals > 0 => {}
            "," if self.frame.bracket == Bracket::Square => self.pieces[self.frame.opening_piece].text = "[(",
            "," => self.frame.is_declaring = self.frame.in_declaration,
            _ => {}
        }
        self.push(text, 1);
        Ok(())
    }

    fn open(&mut self, symbol: &str) -> Result<()> {
        limits::NESTING.allow(self.outer.len(), self.parser.tokens[self.at].span)?;
        let in_initialiser = self.frame.bracket == Bracket::Initialiser || self.previous() == "=";
        let follows_cast = self.after_cast == self.pieces.len()
            || self.previous() == ")" && !matches!(self.frame.bracket, Bracket::File | Bracket::Block);
        let (text, bracket) = match symbol {
            "(" if matches!(self.previous(), "if" | "while" | "for") => ("(", Bracket::Header),
            "(" => ("(", Bracket::Round),
            "[" => ("[", Bracket::Square),
            _ if in_initialiser || follows_cast => ("{", Bracket::Initialiser),
            _ => ("{", Bracket::Block),
        };
        let mut frame = Frame::new(bracket, self.pieces.len(), self.parser.names.len());
        if bracket == Bracket::Round && self.frame.is_declaring {
            (frame.in_declaration, frame.is_declaring) = (true, true);
            frame.is_typedef = self.frame.is_typedef && !self.follows_operand();
        } else if bracket == Bracket::Block {
            frame.scope = self.parser.body_scope.take().unwrap_or(frame.scope);
            self.frame = Frame::new(self.frame.bracket, self.frame.opening_piece, self.frame.scope);
        }
        // In a parameter, `a[static 3]` and `a[const]` are only promises.
        let is_promise =
            |word: &str| text == "[" && self.frame.is_declaring && matches!(word, "static" | "const" | "restrict");
        let promises: usize = (1..).take_while(|&distance| is_promise(self.ahead(distance))).count();
        self.outer.push(std::mem::replace(&mut self.frame, frame));
        self.push(text, 1 + promises);
        Ok(())
    }

    fn close(&mut self, symbol: &str) {
        let closed = self.outer.pop().map(|outer| std::mem::replace(&mut self.frame, outer));
        let text = match symbol {
            "]" if closed.as_ref().is_some_and(|closed| self.pieces[closed.opening_piece].text == "[(") => ")]",
            "]" => "]",
            ")" => ")",
            _ => "}",
        };
        self.push(text, 1);
        let Some(closed) = closed else { return };
        if let Some(piece) = self.pieces.last_mut() {
            piece.ends_operand |= closed.bracket == Bracket::Round;
        }
        let opener: &str = closed.opening_piece.checked_sub(1).map_or("", |before| self.pieces[before].text);
        if closed.bracket == Bracket::Header && !matches!(opener, "if" | "while" | "for") {
            self.after_cast = self.pieces.len();
            self.parser.names.truncate(closed.scope);
        } else if text == ")" && self.ahead(0) == "{" {
            self.parser.body_scope = Some(closed.scope);
        } else if !(closed.is_typedef && text == ")") {
            self.parser.names.truncate(closed.scope);
        }
    }
}
