//! Mistakes in the tests of branches and in the headers of loops.

use super::{Facts, Kind, PlacedEdit, is_name, is_number, kind};
use crate::c::syntax::{BinaryOp, Expr, ExprKind};
use crate::hint::change::Position;

const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

fn is_test(change: &PlacedEdit) -> bool {
    matches!(change.position, Position::Condition | Position::LoopTest)
}

fn is_comparison(expression: &Expr) -> bool {
    matches!(expression.kind, ExprKind::Binary { op: BinaryOp::Compare(_), .. })
}

/// The innermost comparison that holds all the changes to a condition, or else the condition.
fn comparison(facts: &Facts, change: &PlacedEdit) -> String {
    let found = change.expressions.iter().rev().find(|expression| is_comparison(expression));
    let found =
        found.filter(|found| facts.changes.iter().all(|it| it.site != change.site || found.span.contains(it.span)));
    found.map_or_else(|| facts.whole(change, "this condition"), |found| facts.code(found.span, "this comparison"))
}

pub fn loop_direction(facts: &Facts) -> Option<Kind> {
    const WAYS: [(&str, [&str; 3]); 2] = [("up", ["++", "+", "+="]), ("down", ["--", "-", "-="])];
    let steps = || facts.changes.iter().filter(|change| change.position == Position::LoopStep);
    let turns = |(was, now): (usize, usize)| {
        steps().any(|it| WAYS[was].1.iter().any(|word| it.removes(word)))
            && steps().any(|it| WAYS[now].1.iter().any(|word| it.adds(word)))
    };
    let way: &str = WAYS[[(0, 1), (1, 0)].into_iter().find(|&turn| turns(turn))?.0].0;
    kind(
        "loop-direction",
        "A loop runs the wrong way",
        format!("This loop counts {way}. Think about which item should be handled first, and which last."),
    )
}

pub fn loop_start(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    (change.position == Position::LoopStart).then_some(())?;
    kind(
        "loop-start",
        "A loop starts at the wrong point",
        "Work out what the very first round of this loop should handle.",
    )
}

pub fn loop_step(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    (change.position == Position::LoopStep).then_some(())?;
    kind(
        "loop-step",
        "A loop moves on wrongly",
        "The step of this loop does not lead to what the next round should handle.",
    )
}

pub fn loop_test(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    (change.position == Position::LoopTest).then_some(())?;
    let whole = facts.whole(change, "its condition");
    let text = match () {
        () if change.adds("&&") && !change.removes("||") => format!("{whole} misses a reason for this loop to stop."),
        () if change.adds("||") && !change.removes("&&") => format!("{whole} misses a reason for this loop to go on."),
        () => format!("The loop runs for as long as {whole} holds. Work out what its last round should be."),
    };
    kind("loop-bound", "A loop stops at the wrong point", text)
}

pub fn branch_test(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    if change.position == Position::Case {
        return kind(
            "case-label",
            "A case has the wrong value",
            "This part of the `switch` is chosen for the wrong value.",
        );
    }
    let is_operator = |(old, new): (&str, &str)| COMPARISONS.contains(&old) && COMPARISONS.contains(&new);
    (is_test(change) || change.swap().is_some_and(is_operator)).then_some(())?;
    let (whole, comparison) = (facts.whole(change, "this condition"), comparison(facts, change));
    let joins = |test: fn(&PlacedEdit<'_>, &str) -> bool| test(change, "&&") || test(change, "||");
    let (adds, removes) = (joins(|change, word| change.adds(word)), joins(|change, word| change.removes(word)));
    match change.swap().filter(|_| facts.changes.iter().all(|other| other.swap().is_some())) {
        Some(("<", "<=") | ("<=", "<") | (">", ">=") | (">=", ">")) => {
            let text = format!("Think about what {comparison} should do when the values that it compares are equal.");
            kind("boundary", "A test is wrong at its boundary", text)
        }
        Some(swap) if is_operator(swap) => kind(
            "comparison",
            "The wrong comparison",
            format!("{comparison} looks at the right values, but compares them in the wrong way."),
        ),
        Some(("&&" | "||" | "&" | "|" | ",", "&&" | "||")) => {
            let text =
                "The parts of this condition are joined in the wrong way. Must all of them hold, or is one enough?";
            kind("logical-operator", "Conditions are joined wrongly", text)
        }
        Some((old, new)) if is_name(old) && is_name(new) => kind(
            "wrong-variable",
            "The wrong name is used",
            format!("Think about what `{old}` stands for. It is not what {comparison} needs at that place."),
        ),
        Some((old, new)) if is_number(old) && is_number(new) => kind(
            "constant",
            "A constant is wrong",
            format!("Check the `{old}` in {comparison} against the task: it draws the line in the wrong place."),
        ),
        _ if adds && !removes => {
            let text = if change.adds("&&") { "is true in a case where it should not be" } else { "leaves out a case" };
            kind("incomplete-condition", "A condition misses a case", format!("{whole} {text}."))
        }
        _ if removes && change.new.is_empty() => {
            kind("condition", "A condition tests the wrong thing", format!("Not every part of {whole} belongs there."))
        }
        _ => kind(
            "condition",
            "A condition tests the wrong thing",
            format!("{whole} does not pick out the cases that it should."),
        ),
    }
}
