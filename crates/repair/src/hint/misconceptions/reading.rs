//! Misconceptions about input.

use c::syntax::{Expr, ExprKind};
use c::types::{IntType, Type};
use c::{Lines, Span};
use exec::{FaultKind, Owner, Read, Value};

use super::{Attempt, Sign, call, comparison};
use crate::hint::blank::parts;
use c::tree::{Expression, Statement, Usage, reads_input};

/// The format of a call of `scanf` or `fscanf`, as it is written.
fn format_of<'a>(attempt: Attempt<'a>, expr: &Expr) -> Option<&'a str> {
    let (callee, arguments) = call(expr)?;
    Some(attempt.tree.source(arguments.get(["scanf", "fscanf"].iter().position(|it| *it == callee)?)?.span))
}

pub fn used_before_read(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, fault) = (attempt.tree, attempt.trace.outcome.fault()?);
    let (FaultKind::Uninitialised { owner: Owner::Variable(id), .. }
    | FaultKind::Unterminated { owner: Owner::Variable(id), .. }) = fault.kind
    else {
        return None;
    };
    let variable: usize = it.variable.filter(|&own| tree.variables[own].id == id && it.usage != Usage::Target)?;
    let mentions = |span: Span| tree.within(span).any(|other| other.variable == Some(variable));
    let (read, ..) = tree.calls(tree.whole()).find(|call| reads_input(call.1) && mentions(call.0.span))?;
    let is_unset: bool = attempt.values(&it.node).next()?.is_unset();
    let is_operand: bool =
        it.parent.is_none_or(|parent| !matches!(tree.expressions[parent].node.kind, ExprKind::Index(..)));
    (is_unset && is_operand && it.span.end < read.span.start).then_some(())?;
    let parent: Option<&Expression> = it.parent.map(|parent| &tree.expressions[parent]);
    let used: &Expression = parent.filter(|it| matches!(it.node.kind, ExprKind::Member { .. })).unwrap_or(it);
    let lines: Lines = Lines::new(&tree.text);
    let text: String = format!(
        "C does one step after another, and does not go back. {} is used on line {}, but it is not read until line {}.",
        attempt.code(used.span),
        lines.line(it.span.start),
        lines.line(read.span.start)
    );
    let reach: Vec<Span> = vec![
        tree.variables[variable].declared.span,
        tree.statements[it.statement].span,
        tree.statements[read.statement].span,
    ];
    Some(Sign { reach, ..Sign::new(it.span, "used-before-read", "A value is used before it is read", text) })
}

pub fn text_in_format(attempt: Attempt, it: &Expression) -> Option<Sign> {
    attempt.trace.outcome.ignored_shortfall.filter(|span| it.span.contains(*span))?;
    let is_absent = |part: &&str| {
        !part.starts_with(['%', '\\', '"', ' ']) && !String::from_utf8_lossy(&attempt.case.input).contains(*part)
    };
    let format: &str = format_of(attempt, &it.node).filter(|format| !format.contains('['))?;
    let extra: &str = parts(format).into_iter().find(is_absent)?;
    let text: String = format!(
        "`scanf` prints nothing. It expects to find the `{extra}` of its format in the input, and when it does not, it stops and leaves its variables as they were."
    );
    Some(Sign::new(it.span, "input-format", "The format does not fit the input", text))
}

pub fn leftover_newline(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, input): (_, &[u8]) = (attempt.tree, &attempt.case.input);
    let callee: &str = call(&it.node).map(|call| call.0).filter(|callee| reads_input(callee))?;
    let is_formatted: bool = format_of(attempt, &it.node).is_some();
    let is_item = |read: &Read| {
        !matches!(read.value, Value::Char(_))
            && tree
                .calls(tree.whole())
                .any(|it| it.0.span.contains(read.span) && format_of(attempt, &it.0.node).is_some())
    };
    let pair: &[Read] = attempt.trace.outcome.reads.windows(2).find(|pair| {
        let rest: &[u8] = input.get(pair[1].input.start..).unwrap_or_default();
        let is_blank: bool = rest.starts_with(b"\n") || is_formatted && rest.starts_with(b" ");
        it.span.contains(pair[1].span)
            && pair[1].input.len() <= 1
            && is_blank
            && !rest.trim_ascii().is_empty()
            && is_item(&pair[0])
    })?;
    let item: &str = if matches!(pair[0].value, Value::Text(_)) { "word" } else { "number" };
    let reader: String = if is_formatted { "`%c`".into() } else { format!("`{callee}`") };
    let (blank, next) = match input[pair[1].input.start] {
        b'\n' => ("newline", "what is on the next line"),
        _ => ("space", "the character after it"),
    };
    let text: String = format!(
        "reading a {item} leaves the {blank} after it in the input. {reader} then takes that {blank}, and not {next}."
    );
    // A read that is there to take the newline out of the way is followed by another.
    let is_deliberate: bool = it.usage == Usage::Effect && callee.contains("getc")
        || tree.statements[it.statement].is_loop()
        || attempt.trace.outcome.reads.iter().any(|later| later.input.start == pair[1].input.end)
            && !attempt.trace.outcome.unread_input;
    let before = tree.statements.iter().rfind(|it| it.span.contains(pair[0].span))?;
    let reach: Vec<Span> = vec![before.span, tree.statements[it.statement].span];
    (!is_deliberate)
        .then(|| Sign { reach, ..Sign::new(it.span, "leftover-newline", "The end of a line is still waiting", text) })
}

pub fn word_for_line(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let is_cut = |read: &&Read| {
        matches!(read.value, Value::Text(_))
            && it.span.contains(read.span)
            && attempt.case.input.get(read.input.end) == Some(&b' ')
    };
    let outcome = &attempt.trace.outcome;
    let cut: &Read = outcome.reads.iter().find(is_cut)?;
    let is_last: bool = outcome.reads.last() == Some(cut);
    (outcome.unread_input
        && parts(format_of(attempt, &it.node)?).iter().any(|part| part.starts_with('%') && part.ends_with('s')))
    .then_some(())?;
    let text: String =
        "`%s` reads one word: it stops at the first space, and leaves the rest of the line in the input.".into();
    Some(Sign {
        stands_alone: is_last || outcome.ignored_shortfall.is_some(),
        ..Sign::new(it.span, "word-for-line", "Only one word is read", text)
    })
}

pub fn end_tested_early(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let around: &Statement = &attempt.tree.statements[it.statement];
    (call(&it.node)?.0 == "feof" && around.is_loop()).then_some(())?;
    let text: String = "`feof` does not look ahead. It turns true only after a read has failed, so this loop goes round once more with nothing read.".into();
    // A loop that reads as its last step, or that tests what each read gives, makes no such round.
    let (read, ..) = attempt.tree.calls(around.span).find(|call| reads_input(call.1))?;
    let is_last: bool =
        attempt.tree.statements.iter().all(|it| !around.span.contains(it.span) || it.span.start <= read.span.start);
    (!is_last && read.usage != Usage::Compared).then_some(())?;
    Some(Sign {
        reach: vec![around.condition()?.span, attempt.tree.statements[read.statement].span],
        ..Sign::new(it.span, "feof-loop", "The end of the file is tested too early", text)
    })
}

/// What a comparison holds against `EOF`.
fn against_eof<'e>(attempt: Attempt, it: &'e Expression) -> Option<&'e Expr> {
    let (_, left, right) = comparison(&it.node)?;
    let found = [(left, right), (right, left)].into_iter().find(|sides| attempt.tree.source(sides.1.span) == "EOF");
    Some(found?.0.without_parentheses())
}

pub fn line_against_eof(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let callee: &str =
        call(against_eof(attempt, it)?).map(|call| call.0).filter(|it| matches!(*it, "gets" | "fgets"))?;
    let text: String =
        format!("`{callee}` never gives `EOF`. It gives an address, and at the end of the input a null one.");
    Some(Sign::new(it.span, "line-eof", "The end of the input is never noticed", text))
}

pub fn end_in_a_char(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let tested: &Expr = against_eof(attempt, it)?;
    let variable = &attempt.tree.variables[attempt.tree.variable_of(tested)?];
    let why: &str = match &variable.ty {
        Type::Int(IntType::U8) => "An `unsigned char` is never negative, so it is never equal to `EOF`",
        Type::Int(IntType::I8) => "In a `char`, one real character looks the same as `EOF`",
        _ => return None,
    };
    let text: String = format!(
        "a read gives any character, or `EOF`, and that is one value more than `{}` can hold. {why}.",
        variable.name
    );
    let stands_alone: bool = variable.ty != Type::CHAR || attempt.case.input.contains(&u8::MAX);
    let brings: Vec<String> = vec!["int".into()];
    let reach: Vec<Span> = vec![variable.specifiers, variable.declared.span];
    Some(Sign {
        reach,
        brings,
        stands_alone,
        ..Sign::new(it.span, "eof-in-char", "`EOF` does not fit in a character", text)
    })
}
