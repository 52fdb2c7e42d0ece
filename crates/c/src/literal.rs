//! The values of numbers, character constants and strings.

use std::sync::Arc;

use rustc_apfloat::ieee::{Double, X87DoubleExtended};
use rustc_apfloat::{Float, FloatConvert};

use super::lexer::splice_length;
use super::problem::{Problem, Result};
use super::source::stray_byte;
use super::syntax::{BinaryOp, Expr, ExprKind, Origin};
use super::typed::ArithmeticOp;
use super::types::{FloatType, IntType};
use crate::Span;

pub(super) fn number(text: &str, span: Span) -> Result<ExprKind> {
    let lower = text.to_ascii_lowercase();
    let (radix, body) = match lower.as_bytes() {
        [b'0', b'x', ..] => (16, &lower[2..]),
        [b'0', b'b', ..] => (2, &lower[2..]),
        [b'0', ..] => (8, &lower[..]),
        _ => (10, &lower[..]),
    };
    let (digits, suffix) = body.split_at(body.find(|c: char| !c.is_digit(radix.max(10))).unwrap_or(body.len()));
    if radix == 16 && suffix.starts_with(['.', 'p']) && suffix.contains('p') {
        return Err(Problem::unsupported(span, "hexadecimal floating constants"));
    }
    if matches!(radix, 8 | 10) && suffix.starts_with(['.', 'e']) {
        if let Some(digits) = lower.strip_suffix('l').filter(|digits| digits.parse::<f64>().is_ok()) {
            return long_double(digits, span)
                .ok_or_else(|| Problem::unsupported(span, "a constant beyond the range of `double`"));
        }
        return float(&lower).ok_or_else(|| malformed(text, span));
    }
    let is_known = ["", "u", "l", "ul", "lu", "ll", "ull", "llu"].contains(&suffix);
    if digits.is_empty() || !is_known || text.contains("lL") || text.contains("Ll") {
        return Err(malformed(text, span));
    }
    let mut value = 0u64;
    for digit in digits.chars() {
        let digit = digit.to_digit(radix).ok_or_else(|| {
            Problem::error(span, format!("`{text}` cannot have the digit {digit}"))
                .advise("a number that starts with 0 is not read in base ten: leave the 0 out")
        })?;
        value = value.wrapping_mul(radix.into()).wrapping_add(digit.into());
    }
    let allowed = |ty: &IntType| {
        let sign_fits = if suffix.contains('u') { !ty.is_signed() } else { ty.is_signed() || radix != 10 };
        sign_fits && (ty.bytes() == 8 || !suffix.contains('l')) && i128::from(value) <= ty.highest()
    };
    let ty = [IntType::I32, IntType::U32, IntType::I64, IntType::U64].into_iter().find(allowed);
    Ok(ExprKind::Int(value, ty.unwrap_or(IntType::U64)))
}

fn float(text: &str) -> Option<ExprKind> {
    Some(match text.strip_suffix('f') {
        Some(digits) => ExprKind::Float(digits.parse::<f32>().ok()?.into(), FloatType::Float),
        None => ExprKind::Float(text.strip_suffix('d').unwrap_or(text).parse().ok()?, FloatType::Double),
    })
}

/// One that has more digits than a `double` is written as the sum of two.
fn long_double(digits: &str, span: Span) -> Option<ExprKind> {
    let exact: X87DoubleExtended = Some(digits).filter(|digits| digits.len() < 2000)?.parse().ok()?;
    let mut is_inexact: bool = false;
    let high: Double = exact.convert(&mut is_inexact).value;
    let low: Double = (exact - high.convert(&mut is_inexact).value).value.convert(&mut is_inexact).value;
    let part = |part: Double| ExprKind::Float(f64::from_bits(part.to_bits() as u64), FloatType::LongDouble);
    if is_inexact || !high.is_finite() {
        return None;
    }
    if low.is_zero() {
        return Some(part(high));
    }
    let origin: Origin = Origin { is_partial: true, definition: None };
    let [left, right] = [high, low].map(|half| Arc::new(Expr { kind: part(half), span, origin }));
    let kind = ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::Add), operator: span, left, right };
    Some(ExprKind::Parenthesised(Arc::new(Expr { kind, span, origin })))
}

fn malformed(text: &str, span: Span) -> Problem {
    // gcc reads `2i` as an imaginary number.
    if text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.').matches(['i', 'j', 'I', 'J']).count() == 1
        && text.trim_end_matches(['i', 'j', 'I', 'J', 'f', 'F', 'l', 'L', 'u', 'U']).parse::<f64>().is_ok()
    {
        return Problem::unsupported(span, format!("imaginary numbers such as `{text}`"))
            .advise("to multiply, write a `*` between the number and the name");
    }
    Problem::error(span, format!("`{text}` is not a number or a name"))
        .advise("a name cannot start with a digit, and to multiply you need a `*`, as in `2 * n`")
}

pub(super) fn character(text: &str, span: Span) -> Result<ExprKind> {
    Ok(ExprKind::Char(match contents(text, span)?[..] {
        [] => {
            return Err(Problem::error(span, "there is no character between these quotes")
                .advise("a space is `' '`, and the end of a string is `'\\0'`"));
        }
        [byte] => i32::from(byte as i8),
        ref bytes => bytes.iter().fold(0, |value, &byte| value << 8 | i32::from(byte)),
    }))
}

/// The bytes between a literal's quotes.
pub(super) fn contents(text: &str, span: Span) -> Result<Vec<u8>> {
    let mut rest = &text[1..text.len() - 1];
    let mut bytes = Vec::with_capacity(rest.len());
    while let Some(first) = rest.chars().next() {
        let length = match (splice_length(rest.as_bytes()), first) {
            (Some(length), _) => length,
            (None, '\\') => 1 + escape(&rest[1..], &mut bytes).ok_or_else(|| bad_escape(span))?,
            (None, _) => push(first, &mut bytes),
        };
        rest = &rest[length..];
    }
    Ok(bytes)
}

fn bad_escape(span: Span) -> Problem {
    Problem::error(span, "`\\x`, `\\u` and `\\U` must be followed by the code of a character")
        .advise("a backslash itself is written `\\\\`")
}

fn push(character: char, bytes: &mut Vec<u8>) -> usize {
    match stray_byte(character) {
        Some(byte) => bytes.push(byte),
        None => bytes.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
    }
    character.len_utf8()
}

/// Reads what follows a backslash, and gives its length.
fn escape(rest: &str, bytes: &mut Vec<u8>) -> Option<usize> {
    let digits = |text: &str, radix: u32, most: usize| {
        let values = text.chars().take(most).map_while(|digit| digit.to_digit(radix));
        values.fold((0u32, 0), |(value, count), digit| (value.wrapping_mul(radix).wrapping_add(digit), count + 1))
    };
    let first = rest.chars().next()?;
    let (byte, length) = match first {
        '0'..='7' => digits(rest, 8, 3),
        'x' => Some(digits(&rest[1..], 16, usize::MAX)).filter(|read| read.1 > 0).map(|read| (read.0, read.1 + 1))?,
        'u' | 'U' => {
            let wanted = if first == 'u' { 4 } else { 8 };
            let (code, count) = digits(&rest[1..], 16, wanted);
            push(char::from_u32(code).filter(|_| count == wanted)?, bytes);
            return Some(count + 1);
        }
        'a' => (7, 1),
        'b' => (8, 1),
        't' => (9, 1),
        'n' => (10, 1),
        'v' => (11, 1),
        'f' => (12, 1),
        'r' => (13, 1),
        'e' | 'E' => (27, 1),
        _ => return Some(push(first, bytes)),
    };
    bytes.push(byte as u8);
    Some(length)
}
