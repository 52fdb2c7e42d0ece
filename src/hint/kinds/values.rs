//! Mistakes in what is worked out.

use super::{Facts, Kind, PlacedEdit, is_name, is_number, kind};
use crate::c::syntax::{BinaryOp, Expr, ExprKind};
use crate::c::typed::ArithmeticOp;
use crate::hint::change::Position;

pub fn precedence(facts: &Facts) -> Option<Kind> {
    facts.only_touch(&["(", ")"]).then_some(())?;
    let text = format!(
        "C does not work out the parts of {} in the order that you mean.",
        facts.whole(facts.changes[0], "this")
    );
    kind("precedence", "Operations happen in the wrong order", text)
}

pub fn integer_division(facts: &Facts) -> Option<Kind> {
    let is_division =
        |it: &&&Expr| matches!(it.kind, ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::Divide), .. });
    let makes_real = |change: &&&PlacedEdit| {
        let is_cast = change.old.is_empty() && (change.adds("float") || change.adds("double") || change.adds("1.0"));
        let is_same_number = |(old, new): (&str, &str)| {
            !old.contains('.')
                && new.contains('.')
                && old.parse::<f64>().is_ok_and(|old| new.trim_end_matches('f').parse() == Ok(old))
        };
        !change.expressions.is_empty() && (is_cast || change.swap().is_some_and(is_same_number))
    };
    let change = facts.changes.iter().find(makes_real).filter(|_| !facts.fault_is("overflow"))?;
    let whole = change.statements.last().map(|statement| crate::hint::change::own_expressions(statement));
    let mut open = whole.unwrap_or_default();
    let division = change.expressions.iter().rev().find(is_division).copied().or_else(|| {
        loop {
            let next = open.pop()?;
            open.extend(next.children().into_iter().map(|child| &**child));
            if is_division(&&next) {
                break Some(next);
            }
        }
    })?;
    let text = format!(
        "Both sides of {} are whole numbers, so C throws the fraction away.",
        facts.code(division.span, "this division")
    );
    kind("integer-division", "A division loses its fraction", text)
}

pub fn comparison_for_assignment(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    (change.is(&["=="], &["="]) && !matches!(change.position, Position::Condition | Position::LoopTest))
        .then_some(())?;
    kind(
        "comparison-as-statement",
        "A statement changes nothing",
        "This only asks whether two values are equal, and throws the answer away.",
    )
}

pub fn index(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let is_index = |it: &&&Expr| matches!(&it.kind, ExprKind::Index(_, index) if index.span.contains(change.span));
    let element = change.expressions.iter().rev().find(is_index)?;
    let text = format!("{} is not the element that you need here.", facts.code(element.span, "this"));
    kind("index", "The wrong element of an array", text)
}

pub fn returned(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    (change.position == Position::Return).then_some(())?;
    let text =
        format!("{} is not what the caller needs from this function at this point.", facts.whole(change, "this"));
    kind("return-value", "A function returns the wrong value", text)
}

pub fn wrong_function(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let ExprKind::Call(name, _) = &change.expressions.last()?.kind else { return None };
    change.swap().filter(|_| name.span == change.span)?;
    kind(
        "wrong-function",
        "The wrong function is called",
        format!("`{}` does not do quite what is needed here.", name.name),
    )
}

pub fn wrong_variable(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let (old, _) = change.swap().filter(|(old, new)| is_name(old) && is_name(new) && !change.expressions.is_empty())?;
    kind(
        "wrong-variable",
        "The wrong name is used",
        format!(
            "Think about what `{old}` stands for. It is not what {} needs at that place.",
            facts.whole(change, "this statement")
        ),
    )
}

pub fn operator(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let is_operator = |word: &str| word.starts_with(['+', '-', '*', '/', '%', '=', '^', '&', '|']);
    let (old, _) = change.swap().filter(|(old, new)| is_operator(old) && is_operator(new))?;
    kind(
        "operator",
        "The wrong operation",
        format!("The `{old}` in {} is not the operation that you need there.", facts.whole(change, "this statement")),
    )
}

pub fn constant(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let text = match change.swap() {
        _ if change.position == Position::Macro => {
            format!("`{}` does not stand for what the program needs.", facts.file.tokens_in(change.site).first()?.text)
        }
        Some((old, new)) if is_number(old) && is_number(new) => {
            format!(
                "Check the `{old}` in {} against the task: it is not the value that is needed there.",
                facts.whole(change, "this statement")
            )
        }
        _ => return None,
    };
    kind("constant", "A constant is wrong", text)
}

pub fn formula(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let whole = change.expressions.first()?;
    match change.call().filter(|call| call.1.span == whole.span) {
        Some((name, _)) => kind(
            "argument",
            "A function is given the wrong value",
            format!("`{name}` is not given what it needs here."),
        ),
        None if facts.fault_is("overflow") => {
            let text = format!("{} is worked out in a type that is too small for it.", facts.whole(change, "this"));
            kind("overflow", "A number is too large for its type", text)
        }
        None => kind(
            "formula",
            "A calculation is wrong",
            format!("{} does not work out the value that you need.", facts.whole(change, "this statement")),
        ),
    }
}
