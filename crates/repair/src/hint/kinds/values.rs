//! Mistakes in what is worked out.

use c::syntax::{BinaryOp, Expr, ExprKind};
use c::tree::own_expressions;
use c::typed::ArithmeticOp;

use super::{Change, Facts, Kind, PlacedEdit, Swap, is_by_one, kind, prints, reads};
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
        !change.expressions.is_empty() && (is_cast || change.swapped() == Some(Swap::ToReal))
    };
    let change = facts.changes.iter().find(makes_real).filter(|_| !facts.fault_is("overflow"))?;
    let whole = change.statements.last().map(|statement| own_expressions(statement));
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

pub fn index(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let is_index = |it: &&&Expr| matches!(&it.kind, ExprKind::Index(_, index) if index.span.contains(change.span));
    let element = change.expressions.iter().rev().find(is_index)?;
    let fault: &str = match is_by_one(facts, change) {
        true => "is one place away from the element that you need here. Elements are numbered from 0",
        false => "is not the element that you need here",
    };
    let text: String = format!("{} {fault}.", facts.code(element.span, "this"));
    kind("index", "The wrong element of an array", text)
}

pub fn returned(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    (change.position == Position::Return && !change.removes("return")).then_some(())?;
    let whole: String = facts.whole(change, "this");
    let text: String = match change.expressions.first().is_some_and(|it| it.children().is_empty()) {
        true if !is_by_one(facts, change) || change.swap().is_some() => {
            format!("{whole} is not what the caller needs from this function at this point.")
        }
        _ => format!("The result {whole} {}.", flaw(facts, change)).replace("The result this", "This result"),
    };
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
    let (old, _) = change.swap().filter(|_| change.swapped() == Some(Swap::Name) && !change.expressions.is_empty())?;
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
    let (old, _) = change.swap().filter(|_| matches!(change.swapped(), Some(Swap::Operator | Swap::Joining { .. })))?;
    kind(
        "operator",
        "The wrong operation",
        format!("The `{old}` in {} is not the operation that you need there.", facts.whole(change, "this statement")),
    )
}

pub fn constant(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let text = match change.swap() {
        _ if change.position == Position::Macro => {
            format!("`{}` does not stand for what the program needs.", facts.tree.tokens_in(change.site).next()?.text)
        }
        Some((old, _)) if matches!(change.swapped(), Some(Swap::Number { .. } | Swap::ToReal)) => {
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
    let whole: &Expr = change.expressions.first()?;
    let is_own = |call: &(&str, &Expr)| call.1.span == whole.span || facts.tree.function_named(call.0).is_some();
    match change.call().filter(is_own) {
        Some((name, call)) => {
            let argument = change.expressions.iter().skip_while(|it| it.span != call.span).nth(1);
            let argument: String = argument.map_or("what it is given".into(), |it| facts.code(it.span, "this"));
            kind(
                "argument",
                "A function is given the wrong value",
                format!(
                    "{argument} is {} what `{name}` needs here.",
                    if is_by_one(facts, change) { "one away from" } else { "not" }
                ),
            )
        }
        None if facts.fault_is("overflow") => {
            let text = format!("{} is worked out in a type that is too small for it.", facts.whole(change, "this"));
            kind("overflow", "A number is too large for its type", text)
        }
        None => kind(
            "formula",
            "A calculation is wrong",
            format!("{} {}.", facts.whole(change, "this statement"), flaw(facts, change)),
        ),
    }
}

/// What is wrong with a calculation, as far as the shape of its fix shows.
pub fn flaw(facts: &Facts, change: &PlacedEdit) -> String {
    let is_bracket = |word: &str| matches!(word, "(" | ")");
    let own = || facts.changes.iter().filter(|it| it.site == change.site);
    let gains = |word: &str| own().any(|it| it.adds(word)) && own().all(|it| !it.removes(word));
    let part = change.expressions.iter().skip(1).rfind(|part| own().all(|it| part.span.contains(it.span)));
    match part.map(|part| facts.code(part.span, "one part")) {
        _ if is_by_one(facts, change) => "is off by one".into(),
        _ if gains("%") => "does not keep its result within the range that it must stay in".into(),
        _ if gains("abs") || gains("fabs") => "can come out negative, and only its size is wanted".into(),
        _ if own()
            .flat_map(|it| it.old.iter().copied().chain(it.new.iter().map(String::as_str)))
            .filter(|it| !is_bracket(it))
            .eq(["-"]) =>
        {
            "has a sign wrong".into()
        }
        _ if is_reordered(own()) && own().any(|it| it.removes("=")) => {
            "copies the wrong way round: `=` stores its right side in its left".into()
        }
        _ if is_reordered(own()) => "has its parts in the wrong order".into(),
        _ if change.swapped() == Some(Swap::NumberToName) => {
            format!("has a fixed {} where a value that varies is needed", change.old[0])
        }
        _ if own().all(|it| it.old.iter().all(|word| is_bracket(word))) => {
            "leaves out a part of the calculation".into()
        }
        _ if own().all(|it| it.new.iter().all(|word| is_bracket(word))) => {
            "has a part that does not belong in it".into()
        }
        Some(part)
            if change.expressions.len() > 2 && change.position == Position::Statement && change.call().is_none() =>
        {
            format!("goes wrong in its part {part}")
        }
        _ => "does not give the value that you need".into(),
    }
}

/// The same arguments in another order.
pub fn order(facts: &Facts) -> Option<Kind> {
    let (name, call) = facts.changes[0].call()?;
    let spans_arguments: bool =
        call.children().iter().all(|it| facts.changes.iter().any(|own| !it.span.contains(own.span)));
    (is_reordered(facts.changes.iter())
        && spans_arguments
        && facts.changes.iter().all(|change| call.span.contains(change.span)))
    .then_some(())?;
    let text: String = match () {
        () if reads(name) => {
            "The variables are filled in the order in which they are listed, and that is not the order of the input."
                .into()
        }
        () if prints(name) => "These are the right values, but not in the order that the task asks for.".into(),
        () => format!(
            "`{name}` takes its arguments by position, whatever they are called, and these are in the wrong order."
        ),
    };
    kind("argument-order", "Values are in the wrong order", text)
}

pub fn digit_value(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    matches!(change.kind, Change::DigitShift { .. } | Change::Swap(Swap::Quoting { is_digit: true, .. }))
        .then_some(())?;
    let text: &str = "A digit as a character and the number that it shows are different values: a character stands for its code. Which of the two is needed here?";
    kind("digit-character", "A digit is not its number", text)
}

/// Whether the changes put back the very words that they take out.
fn is_reordered<'c>(changes: impl Iterator<Item = &'c &'c PlacedEdit<'c>>) -> bool {
    let (mut old, mut new): (Vec<&str>, Vec<&str>) = (Vec::new(), Vec::new());
    for change in changes {
        old.extend(&change.old);
        new.extend(change.new.iter().map(String::as_str));
    }
    old.sort_unstable();
    new.sort_unstable();
    old == new
}

pub fn whole_array(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let (name, _) = change.call().filter(|_| change.new.is_empty() && change.old.first() == Some(&"["))?;
    let text: String = format!(
        "{} is one element, and `{name}` needs the whole array. Brackets give a size only in a declaration.",
        facts.code(change.expressions.last()?.span, "this")
    );
    kind("argument", "A function is given the wrong value", text)
}
