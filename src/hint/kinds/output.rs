//! Mistakes in printing.

use super::{Facts, Kind, PlacedEdit, conversions, is_conversion, kind, prints};
use crate::exec::FaultKind;
use crate::hint::blank::parts;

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
        is_literal(old) && is_literal(new) && (is_own_argument || old.starts_with('"') && change.call().is_none())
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
    let text = if facts.fault_is("format-mismatch") || wrong.chars().last() != right.chars().last() {
        format!("`{wrong}` is not the conversion that this value needs.")
    } else if precision(wrong) != precision(right) {
        format!("`{wrong}` does not give the number of digits that is asked for.")
    } else {
        format!("`{wrong}` does not give the number the width or the padding that is asked for.")
    };
    let words = |literal| parts(literal).into_iter().filter(|part| !is_conversion(part)).collect::<String>();
    let (old, new) = literals(change)?;
    let also = if words(old) == words(new) { "" } else { " The text around it is not exactly right either." };
    kind("output-format", "A value is printed in the wrong form", text + also)
}

fn spacing(what: &str) -> Option<Kind> {
    let text = format!("The output is compared character by character, and the {what} here are not as expected.");
    kind("output-spacing", "The spacing of the output is off", text)
}

pub fn text(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let (old, new) = literals(change)?;
    let visible =
        |literal| parts(literal).into_iter().filter(|part| !matches!(*part, " " | "\\n" | "\\t")).collect::<String>();
    let breaks = |literal: &str| literal.matches("\\n").count();
    if visible(old) == visible(new) {
        return spacing(if breaks(old) == breaks(new) { "spaces" } else { "line breaks" });
    }
    let letters = |literal| visible(literal).replace(|character: char| !character.is_alphanumeric(), "");
    let what = match (letters(old), letters(new)) {
        (old, new) if old == new => "the punctuation here differs",
        (old, new) if old.eq_ignore_ascii_case(&new) => "capital and small letters differ here",
        _ => "the text here is not the expected one",
    };
    kind(
        "output-text",
        "The printed text is not the expected one",
        format!("The output is compared character by character, and {what}."),
    )
}

pub fn printed_value(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    change.call().filter(|call| prints(call.0))?;
    kind(
        "printed-value",
        "The wrong value is printed",
        "What this statement is given to print is not what the task asks for here.",
    )
}

pub fn separator(facts: &Facts) -> Option<Kind> {
    facts.is_only_spacing.then_some(())?;
    if facts.changes.iter().all(|change| change.is(&["printf"], &["puts"]) || change.is(&["puts"], &["printf"])) {
        return spacing("line breaks");
    }
    facts.changes.iter().find(|change| change.adds("if"))?;
    let text = "Only the spacing is wrong. Spaces and line breaks are not the same everywhere in the expected output: \
        look closely at the first and the last of each run of items.";
    kind("output-spacing", "The spacing of the output is off", text)
}

pub fn format_arguments(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let fault = facts.fault.filter(|fault| matches!(fault.kind, FaultKind::MissingArgument { .. }))?;
    change.call().filter(|call| call.1.span.contains(fault.span))?;
    let text = "Each conversion in a format takes one value from the arguments that follow the closing quote.";
    kind("format-arguments", "A format and its arguments do not match", text)
}
