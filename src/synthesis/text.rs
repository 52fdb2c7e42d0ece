//! Writing choices as C: operators, brackets and the layout of new statements.

use super::sketch::TextEdit;
use crate::align::Gap;
use crate::base::Span;
use crate::c::typed::{ArithmeticOp, CompareOp, Expr, ExprKind};
use crate::c::walk::unconverted;
use crate::c::{lexer, line_end};

pub const OR: u8 = 4;
pub const AND: u8 = 5;
pub const UNARY: u8 = 14;

pub fn tokens(text: &str) -> Vec<&str> {
    lexer::tokens(text).into_iter().map(|token| token.text).collect()
}

/// How many tokens must change to turn one into the other.
pub fn distance(old: &Vec<&str>, new: &Vec<&str>) -> usize {
    strsim::generic_levenshtein(old, new)
}

/// Replaces `span`, but leaves alone the tokens at both ends that stay the same.
pub fn narrowed(text: &str, span: Span, new: &str) -> TextEdit {
    let (before, after) = (lexer::tokens(&text[span.range()]), lexer::tokens(new));
    let most = before.len().min(after.len()).saturating_sub(1);
    let same = |(old, new): &(&lexer::Token, &lexer::Token)| old.text == new.text;
    let head = before.iter().zip(&after).take(most).take_while(same).count();
    let tail = before.iter().rev().zip(after.iter().rev()).take(most - head).take_while(same).count();
    let middle = |tokens: &[lexer::Token]| {
        let kept = tokens.get(head..tokens.len() - tail)?;
        Some(Span { start: kept.first()?.span.start, end: kept.last()?.span.end })
    };
    match (middle(&before), middle(&after)) {
        (Some(old), Some(changed)) => {
            (Span { start: span.start + old.start, end: span.start + old.end }, new[changed.range()].into())
        }
        _ => (span, new.into()),
    }
}

pub fn insertion(at: u32, text: impl Into<String>) -> TextEdit {
    (Span { start: at, end: at }, text.into())
}

/// Nothing, if the span already stands in brackets.
pub fn brackets(text: &str, span: Span) -> Vec<TextEdit> {
    if is_bracketed(text, bare(text, span)) {
        Vec::new()
    } else {
        vec![insertion(span.start, "("), insertion(span.end, ")")]
    }
}

/// An expression's span without the brackets around it.
pub fn bare(text: &str, span: Span) -> Span {
    let inside = text.get(span.range()).and_then(|written| written.strip_prefix('(')?.strip_suffix(')'));
    let Some(tokens) = inside.map(lexer::tokens) else { return span };
    let depth = |depth: u32, token: &lexer::Token| {
        (depth + u32::from(token.text == "(")).checked_sub(u32::from(token.text == ")"))
    };
    match (tokens.iter().try_fold(0, depth), tokens.first(), tokens.last()) {
        (Some(0), Some(first), Some(last)) => {
            bare(text, Span { start: span.start + 1 + first.span.start, end: span.start + 1 + last.span.end })
        }
        _ => span,
    }
}

pub fn is_bracketed(text: &str, span: Span) -> bool {
    text[..span.start as usize].trim_end().ends_with('(') && text[span.end as usize..].trim_start().starts_with(')')
}

/// Higher binds more tightly.
pub fn precedence(expr: &Expr) -> u8 {
    match &unconverted(expr).kind {
        ExprKind::Comma(..) => 1,
        ExprKind::Assign(..) | ExprKind::Update { .. } => 2,
        ExprKind::Conditional(..) => 3,
        ExprKind::Or(..) => OR,
        ExprKind::And(..) => AND,
        ExprKind::Compare(operator, ..) => comparison(*operator).1,
        ExprKind::Arithmetic(operator, ..) => arithmetic(*operator).1,
        ExprKind::Unary(..) => UNARY,
        _ => UNARY + 1,
    }
}

/// The spelling and the precedence.
pub fn comparison(operator: CompareOp) -> (&'static str, u8) {
    match operator {
        CompareOp::Equal => ("==", 9),
        CompareOp::NotEqual => ("!=", 9),
        CompareOp::Less => ("<", 10),
        CompareOp::LessOrEqual => ("<=", 10),
        CompareOp::Greater => (">", 10),
        CompareOp::GreaterOrEqual => (">=", 10),
    }
}

pub fn arithmetic(operator: ArithmeticOp) -> (&'static str, u8) {
    match operator {
        ArithmeticOp::BitOr => ("|", 6),
        ArithmeticOp::BitXor => ("^", 7),
        ArithmeticOp::BitAnd => ("&", 8),
        ArithmeticOp::ShiftLeft => ("<<", 11),
        ArithmeticOp::ShiftRight => (">>", 11),
        ArithmeticOp::Add => ("+", 12),
        ArithmeticOp::Subtract => ("-", 12),
        ArithmeticOp::Multiply => ("*", 13),
        ArithmeticOp::Divide => ("/", 13),
        ArithmeticOp::Remainder => ("%", 13),
    }
}

/// What separates a new statement from the one at `offset`: a line break and its indentation, if it begins its line.
pub fn separator(text: &str, offset: u32) -> String {
    let before = text[..offset as usize].rsplit('\n').next().unwrap_or_default();
    if before.trim().is_empty() { format!("{}{before}", line_end(text)) } else { " ".into() }
}

/// Adds a statement beside the one at `neighbour`.
pub fn add_statement(text: &str, gap: Gap, neighbour: Span, statement: &str) -> Vec<TextEdit> {
    let separator = separator(text, neighbour.start);
    let mut edits = vec![if gap.after {
        insertion(end_of_comment(text, neighbour.end, &separator), format!("{separator}{statement}"))
    } else {
        insertion(neighbour.start, format!("{statement}{separator}"))
    }];
    if gap.bare {
        let head_end = text[..neighbour.start as usize].trim_end().len() as u32;
        let head = text[..head_end as usize].rsplit('\n').next().unwrap_or_default();
        let closing = if separator == " " {
            separator.clone()
        } else {
            self::separator(text, head_end - head.trim_start().len() as u32)
        };
        let opening = if head.contains("//") { insertion(neighbour.start, "{ ") } else { insertion(head_end, " {") };
        edits.insert(0, opening);
        edits.push(insertion(end_of_comment(text, neighbour.end, &separator), format!("{closing}}}")));
    }
    edits
}

/// A comment after a statement stays on that statement's line.
fn end_of_comment(text: &str, offset: u32, separator: &str) -> u32 {
    let rest = text[offset as usize..].lines().next().unwrap_or_default().trim_end();
    let comment = rest.trim_start();
    let is_comment = comment.starts_with("//") || comment.starts_with("/*") && comment.ends_with("*/");
    if is_comment && separator != " " { offset + rest.len() as u32 } else { offset }
}

/// A body without braces cannot be left out, nor can the semicolon of a `for`'s first clause.
pub fn remove_statement(text: &str, span: Span) -> TextEdit {
    let before = text[..span.start as usize].trim_end();
    if before.ends_with('(') {
        return (span, ";".into());
    }
    (span, if [")", "else", "do", ":"].iter().any(|head| before.ends_with(head)) { "{}" } else { "" }.into())
}
