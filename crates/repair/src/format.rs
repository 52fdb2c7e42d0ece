//! Print calls and their formats, as text to edit.

use std::sync::Arc;

use c::Span;
use c::format::Written;
use c::syntax::{Expr, ExprKind, StmtKind};
use c::types::{FloatType, IntType, Length, Type};

use super::edit::Edit;
use c::tree::Tree;

/// There is a literal, maybe empty, on each side of each conversion. `%%` stays in its literal.
#[derive(Clone, Debug, PartialEq)]
pub struct Format {
    pub literals: Vec<String>,
    pub conversions: Vec<String>,
}

/// A call of `printf`, or of `puts` or `putchar` as the `printf` that would do the same.
#[derive(Clone)]
pub struct Print {
    pub call: Span,
    pub format: Format,
    pub arguments: Vec<Arc<Expr>>,
    pub statement: usize,
    /// The call is all of its statement.
    pub stands_alone: bool,
    pub callee: Span,
    /// The first argument as it is written.
    pub first: Span,
}

impl Format {
    pub fn parse(text: &str) -> Self {
        let (mut literals, mut conversions) = (Vec::new(), Vec::new());
        let (mut start, mut at) = (0, 0);
        while let Some(percent) = text[at..].find('%').map(|found| at + found) {
            let rest = &text[percent + 1..];
            let length = match Written::at_start_of(&text.as_bytes()[percent..]) {
                Some(Written { letter: b'[', .. }) => rest.find(']').map(|end| end + 1),
                Some(written) if written.letter.is_ascii_alphabetic() => Some(written.length() - 1),
                _ => None,
            };
            at = percent + 1 + length.unwrap_or(usize::from(rest.starts_with('%')));
            if length.is_some() {
                literals.push(text[start..percent].into());
                conversions.push(text[percent..at].into());
                start = at;
            }
        }
        literals.push(text[start..].into());
        Self { literals, conversions }
    }

    pub fn text(&self) -> String {
        let conversions = self.conversions.iter().map(String::as_str).chain([""]);
        self.literals.iter().zip(conversions).flat_map(|(literal, conversion)| [literal, conversion]).collect()
    }

    pub fn with_conversion(&self, index: usize, conversion: &str) -> Self {
        let mut changed = self.clone();
        changed.conversions[index] = conversion.into();
        changed
    }
}

impl Print {
    /// Makes it print its arguments by `format`.
    pub fn reformat(&self, format: &str) -> Edit {
        Edit::Format(self.clone(), format.into())
    }

    pub fn with_argument(&self, code: &str, before: Option<Span>) -> Edit {
        Edit::Argument { call: self.call, before, code: code.into() }
    }
}

pub fn prints(tree: &Tree) -> Vec<Print> {
    let calls = tree.calls(tree.whole()).filter_map(|(call, callee, arguments)| {
        let first = arguments.first()?;
        let (format, arguments) = match (callee, literal(first), &first.kind) {
            ("printf", Some(text), _) => (text, &arguments[1..]),
            ("puts", Some(text), _) => (text.replace('%', "%%") + "\n", &arguments[1..]),
            ("puts", None, _) => ("%s\n".into(), arguments),
            ("putchar", _, ExprKind::Char(code)) => (char::from(*code as u8).to_string(), &arguments[1..]),
            ("putchar", ..) => ("%c".into(), arguments),
            _ => return None,
        };
        Some(Print {
            call: call.span,
            format: Format::parse(&format),
            arguments: arguments.to_vec(),
            statement: call.statement,
            stands_alone: call.parent.is_none()
                && matches!(tree.statements[call.statement].node.kind, StmtKind::Expr(_)),
            callee: tree.tokens[tree.token_at(call.span.start)].1,
            first: first.span,
        })
    });
    calls.collect()
}

/// A statement that prints `text`, by `putchar` if the student writes that.
pub fn print_statement(tree: &Tree, text: &str) -> String {
    match text.as_bytes() {
        [byte] if tree.text.contains("putchar") => format!("putchar({});", character(*byte)),
        _ => format!("printf({});", quoted(text)),
    }
}

pub fn literal(expr: &Expr) -> Option<String> {
    match &expr.without_parentheses().kind {
        ExprKind::String(bytes) => Some(String::from_utf8_lossy(bytes).into_owned()),
        _ => None,
    }
}

fn escaped(character: char, quote: char) -> String {
    match character {
        '\n' => "\\n".into(),
        '\t' => "\\t".into(),
        '\r' => "\\r".into(),
        '\0' if quote == '\'' => "\\0".into(),
        _ if character == quote || character == '\\' => format!("\\{character}"),
        _ if character.is_ascii_control() => format!("\\{:03o}", u32::from(character)),
        _ => character.into(),
    }
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.chars().map(|character| escaped(character, '"')).collect::<String>())
}

pub fn character(byte: u8) -> String {
    if byte.is_ascii() { format!("'{}'", escaped(byte.into(), '\'')) } else { format!("'\\{byte:o}'") }
}

/// `conversion` with the size and letter that suit `ty`, and its own flags, width and precision.
pub fn fitted(conversion: &str, ty: &Type, reading: bool) -> String {
    let letter = match ty {
        Type::Float(FloatType::Double) if reading => "lf",
        Type::Float(FloatType::LongDouble) => "Lf",
        Type::Float(_) => "f",
        Type::Int(IntType::I8) if reading || conversion.ends_with('c') => "c",
        Type::Int(IntType::I64) => "ld",
        Type::Int(IntType::U64) => "lu",
        Type::Int(IntType::I16) if reading => "hd",
        Type::Int(_) if !reading && conversion.ends_with('c') => "c",
        Type::Int(_) => "d",
        _ => "s",
    };
    let flags = conversion.split(|c: char| c.is_alphabetic() || c == '[').next().unwrap_or("%");
    let keeps_precision = letter.ends_with('f') && !reading;
    format!("{}{letter}", if keeps_precision { flags } else { flags.split('.').next().unwrap_or("%") })
}

/// A literal's words, conversions, escapes and other single characters.
pub fn parts(mut literal: &str) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some(first) = literal.chars().next() {
        let rest = &literal[first.len_utf8()..];
        let more = match first {
            '\\' => rest.chars().next().map_or(0, char::len_utf8),
            '%' => Written::at_start_of(literal.as_bytes())
                .filter(|written| matches!(written.letter, b'a'..=b'z' | b'A'..=b'Z' | b'%' | b'['))
                .map_or(0, |written| written.length() - 1),
            _ if first.is_alphanumeric() => rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len()),
            _ => 0,
        };
        let (part, after) = literal.split_at(first.len_utf8() + more);
        found.push(part);
        literal = after;
    }
    found
}

pub fn fixed_length(ty: &Type) -> Option<u64> {
    match ty {
        Type::Array(_, Length::Fixed(length)) => Some(*length),
        _ => None,
    }
}

/// The specifiers and the declarator that give `name` this type.
pub fn declaration(ty: &Type, name: &str) -> Option<(&'static str, String)> {
    let specifiers = match ty {
        Type::Void => "void",
        Type::Int(IntType::I8) => "char",
        Type::Int(IntType::U32) => "unsigned",
        Type::Int(IntType::I64) => "long",
        Type::Int(IntType::U64) => "unsigned long",
        Type::Int(_) => "int",
        Type::Float(FloatType::Float) => "float",
        Type::Float(_) => "double",
        Type::Pointer(target) => return declaration(target, &format!("*{name}")),
        Type::Array(element, Length::Fixed(length)) => return declaration(element, &format!("{name}[{length}]")),
        Type::Array(..) | Type::Struct(_) | Type::Function(_) => return None,
    };
    Some((specifiers, name.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_splits_at_its_conversions_and_joins_again() {
        let text = "é %5.2f%% of %ld%[^\n]%";
        let format = Format::parse(text);
        assert_eq!(format.conversions, ["%5.2f", "%ld", "%[^\n]"]);
        assert_eq!(format.literals, ["é ", "%% of ", "", "%"]);
        assert_eq!(format.text(), text);
    }

    #[test]
    fn a_fitted_conversion_keeps_its_width() {
        assert_eq!(fitted("%02d", &Type::LONG, false), "%02ld");
        assert_eq!(fitted("%.2f", &Type::INT, false), "%d");
        assert_eq!(fitted("%f", &Type::DOUBLE, true), "%lf");
    }
}
