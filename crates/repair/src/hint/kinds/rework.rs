//! Mistakes that take more than a few words to mend. The edits do not show the cause, so it is read from the run.

use c::Span;
use c::syntax::BaseType;

use super::statements::{missing_input, missing_loop};
use super::{Facts, Kind, kind, prints, reads};
use crate::hint::claim::{Claim, Event};
use crate::hint::region::rewritten;
use crate::words;

/// A title for a fault, and what a beginner needs to know about it.
pub fn fault_words(name: &str) -> (&'static str, &'static str) {
    match name {
        "uninitialised" => (
            "A variable is used before it has a value",
            "A local variable does not start as 0, but with junk, so every way to its first use must give it a value.",
        ),
        "missing-return" => {
            ("A function ends without a result", "Every way through a function must end in a `return`.")
        }
        "unterminated-string" => {
            ("A string has no end", "C finds the end of a string by a `'\\0'` after its last character.")
        }
        "out-of-range" => (
            "The program goes outside an array",
            "Either an index goes too far, or the array is too small for what the task allows.",
        ),
        "division-by-zero" => ("A division by zero", "The case in which a divisor is 0 needs a way of its own."),
        "overflow" => (
            "A number is too large for its type",
            "Every step of a calculation must fit its type, not only the result.",
        ),
        "missing-ampersand" => ("A read has nowhere to store its value", ""),
        "format-mismatch" => {
            ("A format does not match its value", "Each conversion takes one value, of just its own type.")
        }
        "endless-loop" => {
            ("A loop never ends", "Every round must bring a loop nearer to the point where its test turns false.")
        }
        "leak" => ("Memory is never freed", ""),
        "stack-overflow" => ("The program runs out of stack", ""),
        "bad-pointer" => ("A pointer points at nothing usable", "Find where this pointer gets its value."),
        "use-after-free" => ("Memory is used after it is gone", ""),
        _ => ("The program does something that C does not allow", ""),
    }
}

pub fn rework(facts: &Facts) -> Option<Kind> {
    let region: Span = rewritten(facts.changes)?;
    let has = |is_it: fn(&str) -> bool| facts.tree.tokens_in(region).any(|token| is_it(token.text));
    let gains =
        |is_it: fn(&str) -> bool| !has(is_it) && facts.changes.iter().flat_map(|it| &it.new).any(|it| is_it(it));
    let is_loop = |word: &str| matches!(word, "for" | "while" | "do");
    let mut around = facts.changes.iter().flat_map(|it| &it.statements).filter(|it| it.span.contains(region));
    let is_in_loop: bool =
        around.any(|it| facts.tree.tokens_in(it.span).next().is_some_and(|first| is_loop(first.text)));
    let place: String = words::lines(&facts.tree.lines(region).collect::<Vec<u32>>());
    match (facts.evidence, facts.fault) {
        (Some(Claim::Fault(_)), Some(fault)) => {
            let (title, lesson): (&'static str, &str) = fault_words(fault.kind.name());
            let text: String = format!("The steps on {place} do not allow for an input like this one. {lesson}");
            kind(fault.kind.name(), title, text.trim_end())
        }
        _ if gains(reads) => missing_input(),
        _ if gains(is_loop) && !is_in_loop => missing_loop().map(|found| Kind {
            text: format!("How many steps this work takes depends on the input, but there is no loop on {place}."),
            ..found
        }),
        _ => Some(of_method(facts, &place, has(prints))),
    }
}

/// Where no kind fits the changes.
pub fn wrong_code(facts: &Facts) -> Kind {
    let extent: Span = facts.changes.iter().map(|change| change.site).fold(facts.changes[0].site, Span::to);
    let does_print: bool = facts.tree.tokens_in(extent).any(|token| prints(token.text));
    of_method(facts, &words::lines(&facts.tree.lines(extent).collect::<Vec<u32>>()), does_print)
}

fn of_method(facts: &Facts, place: &str, does_print: bool) -> Kind {
    let function =
        facts.changes.iter().filter_map(|it| it.function).find(|it| !matches!(it.specifiers.base, BaseType::Void));
    let name: Option<&str> =
        function.and_then(|it| it.declarator.name.as_ref()).map(|it| &*it.name).filter(|it| *it != "main");
    let (title, aim): (&'static str, String) = match (facts.evidence, name) {
        (Some(Claim::At { event: Event::Leaves(holding) | Event::Finds(holding), .. }), _) => (
            "A value is worked out in the wrong way",
            format!("`{}`", holding.name.split(['[', '.']).next().unwrap_or_default()),
        ),
        (_, Some(name)) if !does_print => {
            ("A function's result is worked out in the wrong way", format!("what `{name}` returns"))
        }
        _ => ("The answer is worked out in the wrong way", "what is printed".into()),
    };
    let advice: &str = match facts.passes_some {
        true => {
            "works for some inputs, but misses something that this one has. Solve it by hand, and find the first step that you do and the code does not"
        }
        false => {
            "is not the one that the task describes. Solve the failing input by hand, and compare your steps with the code's"
        }
    };
    Kind { name: "wrong-logic", title, text: format!("The method on {place}, which decides {aim}, {advice}.") }
}
