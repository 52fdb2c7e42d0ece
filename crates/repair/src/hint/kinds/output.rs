//! Mistakes in printing.

use c::syntax::ExprKind;
use exec::FaultKind;

use super::statements::loops_around;
use super::values::flaw;
use super::{Facts, Kind, PlacedEdit, conversions, is_by_one, is_conversion, kind, prints};
use crate::format::parts;
use crate::hint::blank::shared_words;
use crate::hint::claim::{Checked, Claim};
use crate::words;
use c::tree::is_comparison;

/// What `%f` prints after the point.
const DEFAULT_DIGITS: usize = 6;

fn literals<'c>(change: &'c PlacedEdit) -> Option<(&'c str, &'c str)> {
    let is_literal = |word: &str| word.starts_with(['"', '\'']);
    let is_own_argument = change
        .expressions
        .iter()
        .rev()
        .nth(1)
        .zip(change.call())
        .is_some_and(|(parent, call)| parent.span == call.1.span && prints(call.0));
    change.swap().filter(|(old, new)| {
        is_literal(old)
            && is_literal(new)
            && (is_own_argument || old.starts_with('"') && change.call().is_none_or(|call| prints(call.0)))
    })
}

pub fn conversion(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let (old, new) = literals(change).map(|(old, new)| (conversions(old), conversions(new)))?;
    if old.len() != new.len() {
        let amount = if old.len() < new.len() { "fewer" } else { "more" };
        return kind(
            "printed-value",
            "The wrong value is printed",
            format!("This prints {amount} values than it should."),
        );
    }
    let (wrong, right) = old.iter().zip(&new).find(|(old, new)| old != new)?;
    let precision =
        |conversion: &str| conversion.split_once('.').map(|(_, rest)| rest.replace(char::is_alphabetic, ""));
    let letters = |conversion: &str| conversion.replace(|it: char| !it.is_alphabetic(), "");
    let text = if facts.fault_is("format-mismatch")
        || letters(wrong) != letters(right) && !wrong.contains('.')
        || wrong.chars().last() != right.chars().last()
    {
        format!("`{wrong}` is not the conversion that this value needs.")
    } else if precision(wrong) != precision(right) && wrong.ends_with('f') {
        let digits: usize = precision(wrong).map_or(DEFAULT_DIGITS, |digits| digits.parse().unwrap_or(0));
        let has_width: bool = wrong[1..].starts_with(|first: char| first.is_ascii_digit() && first != '0');
        let width: &str = if has_width { " A number straight after the `%` is only the least width." } else { "" };
        let noun: &str = if digits == 1 { "digit" } else { "digits" };
        format!("`{wrong}` prints {digits} {noun} after the point, which is not what the task asks for.{width}")
    } else if precision(wrong) != precision(right) {
        format!("`{wrong}` does not give the number of digits that is asked for.")
    } else if right.starts_with("%0") && !wrong.starts_with("%0") {
        format!("`{wrong}` puts no zeros in front of a short number, and the expected output has them.")
    } else {
        format!("`{wrong}` does not give the number the width or the padding that is asked for.")
    };
    let around = |literal| parts(literal).into_iter().filter(|part| !is_conversion(part)).collect::<String>();
    let (old, new) = literals(change)?;
    let also = if around(old) == around(new) { "" } else { " The text around it is not exactly right either." };
    kind("output-format", "A value is printed in the wrong form", text + also)
}

pub fn spacing(facts: &Facts) -> Option<Kind> {
    let is_about_printing = |change: &&PlacedEdit| {
        let guards_print =
            || facts.tree.all_tokens().find(|it| it.span.start >= change.span.end).is_some_and(|it| prints(it.text));
        literals(change).is_some()
            || change.call().is_some_and(|call| prints(call.0))
            || change.old.iter().copied().chain(change.new.iter().map(String::as_str)).any(prints)
            || guards_print()
    };
    let checked: &Checked = facts.spacing.filter(|_| facts.changes.iter().any(is_about_printing))?;
    let is_conversion_changed =
        |change: &&PlacedEdit| literals(change).is_some_and(|(old, new)| conversions(old) != conversions(new));
    (!facts.changes.iter().any(is_conversion_changed) || facts.changes.len() > 1).then_some(())?;
    let is_trailing: bool = matches!(checked.claim(), Claim::Spacing(gap) if gap.is_trailing());
    let why: &str = match is_trailing
        && facts.changes.iter().any(|it| loops_around(it) > 0 && (it.adds("if") || it.adds("?")))
    {
        true => "A separator belongs between items, but one that is printed after every item also follows the last.",
        false => "White space is compared too.",
    };
    let text: String = format!("{why} {}", words::capitalised(checked.clause(facts.tree)));
    kind("output-spacing", "The spacing of the output is off", text)
}

pub fn text(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let (old, new) = literals(change)?;
    let visible =
        |literal| parts(literal).into_iter().filter(|part| !matches!(*part, " " | "\\n" | "\\t")).collect::<String>();
    if visible(old) == visible(new) {
        let what: &str =
            if old.matches("\\n").count() == new.matches("\\n").count() { "spaces" } else { "line breaks" };
        let text: String = format!("White space is compared too, and the {what} here are not as expected.");
        return kind("output-spacing", "The spacing of the output is off", text);
    }
    let (head, tail): (usize, usize) = shared_words(old, new);
    let wrong: Option<String> = words::code(&old[head..old.len() - tail]);
    let letters = |literal| visible(literal).replace(|character: char| !character.is_alphanumeric(), "");
    let what: String = match (letters(old), letters(new), wrong) {
        (old, new, _) if old == new => "the punctuation here differs".into(),
        (old, new, Some(wrong)) if old.eq_ignore_ascii_case(&new) => {
            format!("capital and small letters differ in {wrong}")
        }
        _ if head + tail == old.len() => "a part of the text is missing here".into(),
        (.., Some(wrong)) if head + tail == new.len() => format!("{wrong} does not belong in it"),
        (.., Some(wrong)) if head + tail > 2 => format!("{wrong} is not what the task has"),
        _ => "this is not the text that the task gives".into(),
    };
    kind(
        "output-text",
        "The printed text is not the expected one",
        format!("The output is compared character by character, and {what}."),
    )
}

pub fn printed_value(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let ExprKind::Call(_, arguments) = &change.call().filter(|call| prints(call.0))?.1.kind else { return None };
    let own = || facts.changes.iter().filter(|it| it.site == change.site);
    let argument = arguments.iter().find(|argument| own().all(|it| argument.span.contains(it.span)));
    let text: String = match (argument.map(|it| facts.code(it.span, "the value here")), &arguments[..]) {
        (_, [only]) if matches!(only.kind, ExprKind::String(_)) => {
            "This prints a fixed text, where the task asks for a value that depends on the input.".into()
        }
        (Some(code), _) if is_by_one(facts, change) && !change.expressions.iter().any(|it| is_comparison(it)) => {
            format!("{code} is off by one. Check whether it is counted from 0 or from 1, and whether both ends count.")
        }
        (Some(code), _)
            if argument.is_some_and(|it| matches!(it.without_parentheses().kind, ExprKind::Binary { .. })) =>
        {
            format!("{code} {}.", flaw(facts, change))
        }
        (Some(code), _) => format!("{code} is not the value that the task asks for here."),
        (None, _) => "What this statement is given to print is not what the task asks for here.".into(),
    };
    kind("printed-value", "The wrong value is printed", text)
}

pub fn format_arguments(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let fault = facts.fault.filter(|fault| matches!(fault.kind, FaultKind::MissingArgument { .. }))?;
    change.call().filter(|call| call.1.span.contains(fault.span))?;
    let text = "Each conversion in a format takes one value from the arguments that follow the closing quote.";
    kind("format-arguments", "A format and its arguments do not match", text)
}
