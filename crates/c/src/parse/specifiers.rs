//! The words that start a declaration, such as `static const unsigned long`, with any struct or enum that they define.

use std::sync::Arc;

use super::{Parser, is_keyword};
use crate::lexer::TokenKind;
use crate::preprocess::Token;
use crate::problem::{Problem, Result};
use crate::syntax::{
    BaseType, Declaration, EnumType, Enumerator, Expr, PADDING, Specifiers, StmtKind, Storage, StructType,
};
use crate::typed::Name;
use crate::types::{FloatType, IntType};
use crate::{Span, limits};

const TYPE_WORDS: [&str; 10] =
    ["signed", "unsigned", "short", "long", "void", "_Bool", "char", "int", "float", "double"];

pub(super) fn is_specifier(word: &str) -> bool {
    matches!(word, "const" | "volatile" | "inline" | "_Noreturn" | "struct" | "union" | "enum")
        || TYPE_WORDS.contains(&word)
        || storage(word).is_some()
}

fn storage(word: &str) -> Option<Storage> {
    match word {
        "auto" => Some(Storage::Default),
        "register" => Some(Storage::Register),
        "static" => Some(Storage::Static),
        "extern" => Some(Storage::Extern),
        "typedef" => Some(Storage::Typedef),
        _ => None,
    }
}

/// `words` are in the order of `TYPE_WORDS`.
fn basic_type(words: &[&str]) -> Option<BaseType> {
    let (sign, rest) = match words {
        [sign @ ("signed" | "unsigned"), rest @ ..] => (Some(*sign), rest),
        _ => (None, words),
    };
    let (signed, unsigned) = match rest {
        [] | ["int"] => (IntType::I32, IntType::U32),
        ["char"] => (IntType::I8, IntType::U8),
        ["short"] | ["short", "int"] => (IntType::I16, IntType::U16),
        ["long"] | ["long", "int" | "long"] | ["long", "long", "int"] => (IntType::I64, IntType::U64),
        _ if sign.is_some() => return None,
        ["void"] => return Some(BaseType::Void),
        ["_Bool"] => return Some(BaseType::Int(IntType::Bool)),
        ["float"] => return Some(BaseType::Float(FloatType::Float)),
        ["double"] => return Some(BaseType::Float(FloatType::Double)),
        ["long", "double"] => return Some(BaseType::Float(FloatType::LongDouble)),
        _ => return None,
    };
    Some(BaseType::Int(if sign == Some("unsigned") { unsigned } else { signed }))
}

impl Parser<'_> {
    /// The specifiers from the token `start` on, and where they end.
    pub(super) fn specifiers(&mut self, start: usize) -> Result<(Specifiers, usize)> {
        let mut found = Specifiers::implicit(Span::default());
        let (mut words, mut named, mut class) = (Vec::new(), Vec::new(), None);
        let (mut at, mut span) = (start, None::<Span>);
        while let Some(token) = self.tokens.get(at).filter(|token| token.kind == TokenKind::Word) {
            let (first, count) = (at, words.len() + named.len());
            match &*token.text {
                "const" => found.is_const = true,
                "inline" => found.is_inline = true,
                "volatile" | "_Noreturn" => {}
                "struct" | "union" | "enum" => named.push(self.tagged(&mut at)?),
                word if TYPE_WORDS.contains(&word) => words.push(word),
                word if storage(word).is_some() => {
                    if std::mem::replace(&mut class, storage(word)).is_some() {
                        return Err(Problem::error(
                            token.span,
                            format!("`{word}` does not go with the word before it"),
                        ));
                    }
                }
                word if count == 0 && self.is_type_name(word) => named.push(BaseType::Named(token.text.clone())),
                _ => break,
            }
            at += 1;
            if words.len() + named.len() > count {
                let own = self.extent(first, at).0;
                span = Some(span.map_or(own, |span| span.to(own)));
            }
        }
        found.span = span.unwrap_or_else(|| self.extent(at, at).0);
        found.storage = class.unwrap_or(Storage::Default);
        words.sort_by_key(|word| TYPE_WORDS.iter().position(|known| known == word));
        found.is_twin = words.windows(2).any(|pair| pair == ["long", "long"] || pair == ["signed", "char"]);
        let base = match named.pop() {
            None => basic_type(&words),
            only => only.filter(|_| words.is_empty() && named.is_empty()),
        };
        found.base = base.ok_or_else(|| {
            let follows_body = self.tokens[start..at].iter().any(|token| token.is("}"));
            Problem::error(found.span, "these words do not make one type")
                .help(follows_body.then(|| "a struct or an enum needs a `;` after its closing `}`".to_owned()))
        })?;
        Ok((found, at))
    }

    /// Reads from `struct` or `enum`, and leaves `at` on the last token.
    fn tagged(&mut self, at: &mut usize) -> Result<BaseType> {
        let keyword = &self.tokens[*at];
        let tag = self.tokens.get(*at + 1).filter(|tag| tag.kind == TokenKind::Word && !is_keyword(&tag.text));
        let tag = tag.map(|tag| tag.text.clone());
        *at += usize::from(tag.is_some());
        let body = if self.text_at(*at + 1) == "{" {
            let open = *at + 1;
            *at =
                self.closing(open).ok_or_else(|| Problem::error(self.tokens[open].span, "this `{` is never closed"))?;
            limits::TYPE_NESTING.allow(self.depth, keyword.span)?;
            Some(open + 1..*at)
        } else if tag.is_none() {
            return Err(Problem::error(keyword.span, format!("`{}` needs a name after it", keyword.text)));
        } else {
            None
        };
        let is_packed: bool = keyword.is_packed || self.tokens[*at].is_packed;
        if is_packed && (keyword.is("enum") || body.is_none()) {
            return Err(Problem::unsupported(keyword.span, "`packed` here"));
        }
        Ok(if !keyword.is("enum") {
            let mut widths: Vec<(Name, Arc<Expr>)> = Vec::new();
            let fields = body.map(|body| self.part(body).fields(&mut widths)).transpose()?;
            BaseType::Struct(Arc::new(StructType { tag, fields, is_union: keyword.is("union"), is_packed, widths }))
        } else {
            let constants = body.map(|body| self.part(body).enumerators()).transpose()?;
            BaseType::Enum(Arc::new(EnumType { tag, constants }))
        })
    }

    /// The tokens of a struct's body without the widths of its bit-fields, which go to `widths`.
    fn without_widths(&self, widths: &mut Vec<(Name, Arc<Expr>)>) -> Result<Vec<Token>> {
        let (mut kept, mut depth, mut at): (Vec<Token>, i32, usize) = (Vec::new(), 0, 0);
        let change =
            |text: &str| i32::from(matches!(text, "(" | "[" | "{")) - i32::from(matches!(text, ")" | "]" | "}"));
        while let Some(token) = self.tokens.get(at) {
            (at, depth) = (at + 1, depth + change(&token.text));
            if depth != 0 || !token.is(":") {
                kept.push(token.clone());
                continue;
            }
            let is_tag: bool = kept.len() >= 2 && kept[kept.len() - 2].is("enum");
            let is_name = |last: &Token| {
                last.kind == TokenKind::Word && !is_keyword(&last.text) && !self.is_type_name(&last.text)
            };
            if is_tag || !kept.last().is_some_and(is_name) {
                let mut made_up: Token = token.clone();
                (made_up.kind, made_up.text) = (TokenKind::Word, format!("{PADDING}{at}").into());
                kept.push(made_up);
            }
            let start: usize = at;
            while at < self.tokens.len() && (depth != 0 || !matches!(self.text_at(at), "," | ";")) {
                (at, depth) = (at + 1, depth + change(self.text_at(at)));
            }
            widths.push((kept[kept.len() - 1].text.clone(), self.part(start..at).whole_expression()?));
        }
        Ok(kept)
    }

    fn fields(self, widths: &mut Vec<(Name, Arc<Expr>)>) -> Result<Vec<Declaration>> {
        let tokens: &[Token] = &self.without_widths(widths)?;
        // gcc lets the last field go without its semicolon.
        let statements = Parser { tokens, ..self }.statements(&[";", "}"])?;
        let written = statements.iter().filter(|statement| !matches!(statement.kind, StmtKind::Empty));
        let fields = written.map(|statement| match &statement.kind {
            StmtKind::Declaration(declaration) => Ok((**declaration).clone()),
            _ => Err(Problem::error(statement.span, "a struct can hold only the declarations of its fields")),
        });
        fields.collect()
    }

    fn enumerators(self) -> Result<Vec<Enumerator>> {
        let (mut constants, mut at) = (Vec::new(), 0);
        while at < self.tokens.len() || constants.is_empty() {
            let mut end = at;
            while !matches!(self.text_at(end), "," | "") {
                end =
                    if self.text_at(end) == "(" { self.closing(end).unwrap_or(self.tokens.len() - 1) } else { end } + 1;
            }
            let value = match &self.tokens[at..end] {
                [name, rest @ ..] if name.kind == TokenKind::Word && !is_keyword(&name.text) => match rest {
                    [] => Some(None),
                    [equals, ..] if equals.is("=") => Some(Some(self.part(at + 2..end).whole_expression()?)),
                    _ => None,
                },
                _ => None,
            };
            let message = "an enum lists names, with commas between them";
            let value = value.ok_or_else(|| Problem::error(self.extent(at, end).0, message))?;
            constants.push((self.identifier_at(at), value));
            at = end + 1;
        }
        Ok(constants)
    }
}
