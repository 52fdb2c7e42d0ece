//! Macro expansion. What a macro stands for is pushed back on the input and read again; until that is used up, the
//! macro is active, and its own name is left alone.

use super::define::Definition;
use super::{Preprocessor, Token};
use crate::lexer::TokenKind;
use crate::problem::{Problem, Result};
use crate::typed::Name;
use crate::{Span, lexer, limits};

/// Tokens still to read, the next one last.
struct Input<'a> {
    tokens: Vec<Token>,
    active: &'a mut Vec<Name>,
    /// For each macro that this input made active, how many tokens lie below its expansion.
    floors: Vec<usize>,
}

impl Input<'_> {
    fn next(&mut self) -> Option<Token> {
        while self.floors.pop_if(|floor| *floor >= self.tokens.len()).is_some() {
            self.active.pop();
        }
        let mut token = self.tokens.pop()?;
        token.painted |= self.active.contains(&token.text);
        Some(token)
    }

    /// Reads from the opening parenthesis to the closing one.
    fn arguments(&mut self, name: &Token, definition: &Definition) -> Result<(Vec<Vec<Token>>, Token)> {
        let wanted = definition.parameters.as_ref().map_or(0, Vec::len);
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
        self.next();
        let close = loop {
            let unclosed = || Problem::error(name.span, format!("the `(` after `{}` is never closed", name.text));
            let token = self.next().ok_or_else(unclosed)?;
            match &*token.text {
                ")" if depth == 0 => break token,
                "," if depth == 0 && !(definition.is_variadic && arguments.len() + 1 == wanted) => {
                    arguments.push(std::mem::take(&mut current));
                    continue;
                }
                "(" => depth += 1,
                ")" => depth -= 1,
                _ => {}
            }
            current.push(token);
        };
        if wanted > 0 || !current.is_empty() || !arguments.is_empty() {
            arguments.push(current);
        }
        if definition.is_variadic && arguments.len() + 1 == wanted {
            arguments.push(Vec::new());
        }
        if arguments.len() != wanted {
            let message = format!("the macro `{}` takes {wanted}, not {}, arguments", name.text, arguments.len());
            return Err(Problem::error(name.span.to(close.span), message));
        }
        Ok((arguments, close))
    }
}

impl Preprocessor {
    pub(super) fn expand(
        &mut self,
        mut tokens: Vec<Token>,
        active: &mut Vec<Name>,
        depth: usize,
        output: &mut Vec<Token>,
    ) -> Result<()> {
        tokens.reverse();
        let mut input = Input { tokens, active, floors: Vec::new() };
        while let Some(token) = input.next() {
            let is_candidate = token.kind == TokenKind::Word && !token.painted;
            let definition = if is_candidate { self.definition(&token)? } else { None };
            let is_called = input.tokens.last().is_some_and(|next| next.is("("));
            let Some(definition) = definition.filter(|definition| definition.parameters.is_none() || is_called) else {
                limits::TOKENS.allow(output.len() + 1, token.span)?;
                output.push(token);
                continue;
            };
            limits::MACRO_NESTING.allow(depth + input.active.len(), token.span)?;
            let (arguments, last) = match definition.parameters {
                Some(_) => input.arguments(&token, &definition)?,
                None => (Vec::new(), token.clone()),
            };
            let span = token.span.to(last.span);
            let outermost = [&token, &last].into_iter().filter_map(|end| end.macro_use).fold(span, Span::to);
            let expansion = self.substitute(&definition, &arguments, span, input.active, depth)?;
            self.count_steps(expansion.iter().map(|token| token.text.len() / 8).sum(), span)?;
            input.floors.push(input.tokens.len());
            input.active.push(token.text);
            input.tokens.extend(expansion.into_iter().rev().map(|token| Token { macro_use: Some(outermost), ..token }));
        }
        Ok(())
    }

    fn substitute(
        &mut self,
        definition: &Definition,
        arguments: &[Vec<Token>],
        span: Span,
        active: &mut Vec<Name>,
        depth: usize,
    ) -> Result<Vec<Token>> {
        let body = &definition.body;
        self.count_steps((1 + body.len()) * (1 + arguments.len() / 8), span)?;
        let serial = self.steps as u32;
        let argument = |at: usize| {
            let name = &body.get(at)?.text;
            arguments.get(definition.parameters.as_ref()?.iter().position(|parameter| parameter == name)?)
        };
        let (mut result, mut at, mut left_is_empty) = (Vec::<Token>::new(), 0, false);
        while at < body.len() {
            let is_pasted = body[at].is("##") && at + 1 < body.len();
            at += usize::from(is_pasted);
            let start = result.len();
            if let Some(quoted) = argument(at + 1).filter(|_| body[at].is("#")) {
                result.push(self.token(TokenKind::String, &quote(quoted), span));
                self.count_steps(result[start].text.len(), span)?;
                at += 1;
            } else if let Some(tokens) = argument(at) {
                self.count_steps(tokens.len(), span)?;
                if is_pasted || body.get(at + 1).is_some_and(|next| next.is("##")) {
                    result.extend_from_slice(tokens);
                } else {
                    self.expand(tokens.clone(), active, depth + 1, &mut result)?;
                }
            } else {
                let spelling = definition.written_at.map(|_| (serial, body[at].span));
                result.push(Token { span, spelling, ..body[at].clone() });
            }
            let is_empty = result.len() == start;
            if is_pasted && !left_is_empty && start > 0 {
                match (definition.is_variadic && result[start - 1].is(","), is_empty) {
                    (true, true) => drop(result.pop()),
                    (false, false) => {
                        let right = result.remove(start);
                        result[start - 1] = self.paste(&result[start - 1], &right, span)?;
                    }
                    _ => {}
                }
            }
            left_is_empty = is_empty && (!is_pasted || left_is_empty);
            at += 1;
        }
        Ok(result)
    }

    fn paste(&mut self, left: &Token, right: &Token, span: Span) -> Result<Token> {
        let joined = format!("{}{}", left.text, right.text);
        self.count_steps(joined.len(), span)?;
        self.check_allowed(&joined, span)?;
        match lexer::tokens(&joined)[..] {
            [only] if only.text == joined => Ok(self.token(only.kind, only.text, span)),
            _ => Err(Problem::error(span, format!("`##` cannot join `{}` and `{}`", left.text, right.text))),
        }
    }
}

/// The string that `#` makes of an argument.
fn quote(tokens: &[Token]) -> String {
    let written = |token: &Token| token.spelling.map_or(token.span, |spelling| spelling.1);
    let mut text = String::from('"');
    for (at, token) in tokens.iter().enumerate() {
        if at > 0 && written(&tokens[at - 1]).end != written(token).start {
            text.push(' ');
        }
        text += &token.text.replace('\\', "\\\\").replace('"', "\\\"");
    }
    text + "\""
}
