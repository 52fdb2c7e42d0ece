//! Where macros come from: `#define`, the headers, and the compiler itself.

use std::sync::Arc;

use super::{Preprocessor, Token};
use crate::glibc::Kind;
use crate::lexer::TokenKind;
use crate::problem::{Problem, Result};
use crate::typed::Name;
use crate::{Span, glibc, lexer, syntax};

pub(super) struct Definition {
    pub parameters: Option<Vec<Name>>,
    /// The last parameter takes all the remaining arguments.
    pub is_variadic: bool,
    pub body: Vec<Token>,
    /// Where it starts to apply, if it is written in the file.
    pub written_at: Option<u32>,
}

pub(super) fn predefined(name: &str) -> Option<&'static str> {
    match name {
        "linux" | "unix" | "__linux__" | "__unix__" | "__x86_64__" | "__STDC__" => Some("1"),
        "__STDC_VERSION__" => Some("201710L"),
        "_IOFBF" => Some("0"),
        "_IOLBF" => Some("1"),
        "_IONBF" => Some("2"),
        "__inline" | "__inline__" => Some("inline"),
        "__restrict" | "__restrict__" => Some("restrict"),
        "__extension__" => Some(""),
        "__GNUC__" => Some("12"),
        "__INT_MAX__" => glibc::macro_body("INT_MAX"),
        "__FLT_MAX__" => glibc::macro_body("FLT_MAX"),
        "__FLT_MIN__" => glibc::macro_body("FLT_MIN"),
        "__DBL_MAX__" => glibc::macro_body("DBL_MAX"),
        _ => None,
    }
}

pub(super) fn macro_name<'a>(rest: &[lexer::Token<'a>], directive: Span) -> Result<lexer::Token<'a>> {
    let name = rest.first().copied().filter(|name| name.kind == TokenKind::Word && name.text != "defined");
    name.ok_or_else(|| {
        Problem::error(directive, "this directive needs the name of a macro").advise("for example `#define SIZE 100`")
    })
}

impl Preprocessor {
    pub(super) fn define(&mut self, rest: &[lexer::Token], directive: Span) -> Result<()> {
        let name = macro_name(rest, directive)?;
        let definition = self.read_definition(rest, (directive.file() == 0).then_some(directive.start))?;
        let end = rest[rest.len() - 1].span.end;
        let body = Span { start: definition.body.first().map_or(end, |first| first.span.start), end };
        let name = syntax::Identifier { name: name.text.into(), span: name.span };
        if directive.file() == 0 {
            self.defined.push(syntax::Macro { name: name.clone(), parameters: definition.parameters.clone(), body });
        }
        self.macros.insert(name.name, Some(Arc::new(definition)));
        Ok(())
    }

    /// Defines a macro that is not in the file, from the text that would follow `#define`.
    pub(super) fn define_hidden(&mut self, text: &str, span: Span) -> Result<Arc<Definition>> {
        let raw = lexer::tokens(text);
        let name = macro_name(&raw, span)?.text.into();
        let definition = Arc::new(self.read_definition(&raw, None)?);
        self.macros.insert(name, Some(definition.clone()));
        Ok(definition)
    }

    /// The macro that a word names at its place in the file.
    pub(super) fn definition(&mut self, word: &Token) -> Result<Option<Arc<Definition>>> {
        let name = &*word.text;
        if let Some(known) = self.macros.get(name) {
            return Ok(known.clone().filter(|known| known.written_at.is_none_or(|at| at <= word.span.start)));
        }
        let is_known: bool = name == "_Static_assert" || self.headers.declared(name).is_some();
        if let Some(rest) = glibc::function_macro(name).filter(|_| is_known) {
            return self.define_hidden(&format!("{name}{rest}"), word.span).map(Some);
        }
        let body = match self.headers.declared(name) {
            Some(entry) if entry.kind == Kind::Macro => {
                glibc::macro_body(name).ok_or_else(|| Problem::unsupported(word.span, format!("`{name}`")))?
            }
            _ if name == "__LINE__" || (name == "__FILE__" && word.span.file() != 0) => {
                self.count_steps(self.files.text_of(word.span).len() / 256, word.span)?;
                let (kind, text): (TokenKind, String) =
                    match self.files.file_of(word.span).filter(|_| name == "__FILE__") {
                        Some(file) => (TokenKind::String, format!("{:?}", file.name)),
                        None => (TokenKind::Number, self.line_of(word.span).to_string()),
                    };
                let body = vec![self.token(kind, &text, word.span)];
                return Ok(Some(Arc::new(Definition { parameters: None, is_variadic: false, body, written_at: None })));
            }
            _ => match predefined(name) {
                Some(body) => body,
                None => return Ok(None),
            },
        };
        self.define_hidden(&format!("{name} {body}"), word.span).map(Some)
    }

    fn read_definition(&mut self, raw: &[lexer::Token], written_at: Option<u32>) -> Result<Definition> {
        let (mut parameters, mut is_variadic, mut body) = (None, false, &raw[1..]);
        if let Some(open) = body.first().filter(|open| open.text == "(" && open.span.start == raw[0].span.end) {
            let malformed = || {
                Problem::error(open.span, "a macro's parameters must be different names, with commas between them")
                    .advise("if this is the macro's value, put a space before the `(`")
            };
            let close = body.iter().position(|token| token.text == ")").ok_or_else(malformed)?;
            let mut names: Vec<Name> = Vec::new();
            for parameter in body[1..close].split(|token| token.text == ",").filter(|_| close > 1) {
                let name = match parameter {
                    [dots] if dots.text == "..." => "__VA_ARGS__",
                    [name] if name.kind == TokenKind::Word => name.text,
                    [name, dots] if name.kind == TokenKind::Word && dots.text == "..." => name.text,
                    _ => return Err(malformed()),
                };
                self.count_steps(names.len(), open.span)?;
                if is_variadic || names.iter().any(|earlier| **earlier == *name) {
                    return Err(malformed());
                }
                is_variadic = parameter.last().is_some_and(|last| last.text == "...");
                names.push(name.into());
            }
            (parameters, body) = (Some(names), &body[close + 1..]);
        }
        let body = self.tokens(body);
        if let Some(paste) = [body.first(), body.last()].into_iter().flatten().find(|end| end.is("##")) {
            return Err(Problem::error(paste.span, "`##` needs something on each side"));
        }
        if let Some(names) = &parameters {
            let quotes_nothing = |at: &usize| body.get(at + 1).is_none_or(|next| !names.contains(&next.text));
            if let Some(at) = (0..body.len()).filter(|&at| body[at].is("#")).find(quotes_nothing) {
                return Err(Problem::error(body[at].span, "in a macro, `#` must be followed by a parameter"));
            }
        }
        Ok(Definition { parameters, is_variadic, body, written_at })
    }
}
