//! Mistakes in the tests of branches and in the headers of loops.

use c::syntax::{BinaryOp, Expr, ExprKind};

use super::values::flaw;
use super::{Facts, Join, Kind, PlacedEdit, Swap, is_by_one, kind};
use crate::hint::change::Position;
use c::tree::is_comparison;
use c::typed::CompareOp::{Equal, NotEqual};

/// The condition of the `? :` that a change is in.
fn choice<'a>(change: &PlacedEdit<'a>) -> Option<&'a Expr> {
    change.expressions.iter().rev().find_map(|it| match &it.kind {
        ExprKind::Conditional(condition, ..) if condition.span.contains(change.span) => Some(&**condition),
        _ => None,
    })
}

fn is_test(change: &PlacedEdit) -> bool {
    matches!(change.position, Position::Condition | Position::LoopTest) || choice(change).is_some()
}

fn condition(facts: &Facts, change: &PlacedEdit) -> String {
    choice(change).map_or_else(|| facts.whole(change, "this condition"), |it| facts.code(it.span, "this condition"))
}

/// The innermost comparison that a change is in, unless the condition also changes elsewhere in another way.
fn comparison(facts: &Facts, change: &PlacedEdit) -> String {
    let is_enough = |found: &&&Expr| {
        let others = facts.changes.iter().filter(|it| it.site == change.site && !found.span.contains(it.span));
        change.swap().is_some() || others.count() == 0
    };
    let found = change.expressions.iter().rev().find(|expression| is_comparison(expression)).filter(is_enough);
    found.map_or_else(|| condition(facts, change), |found| facts.code(found.span, "this comparison"))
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

pub fn loop_range(facts: &Facts) -> Option<Kind> {
    let has = |position: Position| facts.changes.iter().any(|change| change.position == position);
    (has(Position::LoopStart) && has(Position::LoopTest) && facts.changes.iter().all(|it| it.header().is_some()))
        .then_some(())?;
    let text: &str = "Both where this loop starts and where it stops are off. Write down the first and the last value that its counter should take.";
    kind("loop-range", "A loop covers the wrong range", text)
}

pub fn loop_start(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    (change.position == Position::LoopStart).then_some(())?;
    let start: String = facts.whole(change, "its start");
    let header = facts.tree.tokens_in(change.header()?).map(|token| token.text).take_while(|word| *word != ")");
    let rises: bool = header.skip_while(|word| *word != ";").any(|word| matches!(word, "++" | "+="));
    let step: Option<i64> = if let Some(Swap::Number { step }) = change.swapped() { step } else { None };
    let is_whole_value: bool = change.expressions.iter().all(|it| !matches!(it.kind, ExprKind::Binary { .. }));
    let text: String = match step.zip(change.old.first()).filter(|_| rises && is_whole_value) {
        Some((..0, old)) => {
            format!("Starting from {old}, this loop never handles what comes before that.")
        }
        Some((_, old)) => format!("Starting from {old}, this loop begins with a round that it should not make."),
        None if is_by_one(facts, change) => format!("{start} is off by one. What should the very first round handle?"),
        None => format!("{start} is not where this loop should begin. What should its very first round handle?"),
    };
    kind("loop-start", "A loop starts at the wrong point", text)
}

pub fn loop_step(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    (change.position == Position::LoopStep).then_some(())?;
    kind(
        "loop-step",
        "A loop moves on wrongly",
        format!("{} does not lead to what the next round should handle.", facts.whole(change, "the step of this loop")),
    )
}

pub fn loop_test(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    (change.position == Position::LoopTest).then_some(())?;
    let (whole, compared): (String, String) = (facts.whole(change, "its condition"), comparison(facts, change));
    let text = match () {
        () if change.adds("&&") && !change.removes("||") => format!("{whole} misses a reason for this loop to stop."),
        () if change.adds("||") && !change.removes("&&") => format!("{whole} misses a reason for this loop to go on."),
        () => match (change.swapped(), facts.decision()) {
            (Some(Swap::Boundary { was_true_when_equal: true }), _) => {
                format!("{compared} is still true when its two sides are equal, so the loop makes one round too many.")
            }
            (Some(Swap::Boundary { was_true_when_equal: false }), _) => {
                format!("{compared} is already false when its two sides are equal, so the last round is left out.")
            }
            (Some(Swap::Joining { old: Join::Or }), _) => {
                format!("{whole} keeps the loop going as long as any one of its parts is true.")
            }
            (Some(Swap::Joining { old: Join::And }), _) => {
                format!("{whole} stops the loop as soon as any one of its parts is false.")
            }
            (Some(Swap::Name), _) => {
                let old: &str = change.old[0];
                format!(
                    "Think about what `{old}` stands for. It is not what should decide in {compared} when this loop ends."
                )
            }
            (_, Some(true)) => format!("{whole} lets this loop run for too long. What should its last round handle?"),
            (_, Some(false)) => format!("{whole} ends this loop too soon. What should its last round handle?"),
            _ => format!("The loop runs for as long as {whole} holds. Work out what its last round should be."),
        },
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
    (is_test(change) || matches!(change.swapped(), Some(Swap::Boundary { .. } | Swap::Comparison { .. })))
        .then_some(())?;
    let old: &str = change.old.first().copied().unwrap_or_default();
    let (whole, comparison) = (condition(facts, change), comparison(facts, change));
    let joins = |test: fn(&PlacedEdit<'_>, &str) -> bool| test(change, "&&") || test(change, "||");
    let (adds, removes) = (joins(|change, word| change.adds(word)), joins(|change, word| change.removes(word)));
    match change.swapped().filter(|_| facts.changes.iter().all(|other| other.swap().is_some())) {
        Some(Swap::Boundary { was_true_when_equal: result }) => {
            let text = format!(
                "{comparison} is {result} when its two sides are equal, but that case belongs with the other outcome."
            );
            let is_repeated: bool = facts.changes.len() > 1 && facts.changes.iter().all(|it| it.site == change.site);
            let others: &str = if is_repeated { " It is not the only comparison here with that fault." } else { "" };
            kind("boundary", "A test is wrong at its boundary", text + others)
        }
        Some(Swap::Comparison { old, new }) => {
            let fault: &str = match (old, new) {
                (Equal, NotEqual) | (NotEqual, Equal) => "asks the opposite of what is needed here",
                (Equal, _) => "is true for one exact value, and the values to one side of it need the same treatment",
                (NotEqual, _) => "is true on both sides of a value, and only one side is meant",
                (_, Equal | NotEqual) => "asks which side is larger, when what matters is whether they are equal",
                _ => "is the wrong way round. Which side should be the larger?",
            };
            let end: &str = if fault.ends_with('?') { "" } else { "." };
            kind("comparison", "The wrong comparison", format!("{comparison} {fault}{end}"))
        }
        Some(Swap::Joining { old }) => {
            let text: &str = match old {
                Join::Or => "`||` is true as soon as one of its sides is. Is one enough here?",
                Join::And => "`&&` is true only when both of its sides are. Must both hold here?",
                Join::Comma => "A comma does not join two tests: only the one after it counts.",
                Join::Bits => "A single `&` or `|` works on the bits of two numbers, and does not join two tests.",
            };
            kind("logical-operator", "Conditions are joined wrongly", text)
        }
        Some(Swap::Name) => kind(
            "wrong-variable",
            "The wrong name is used",
            format!("Think about what `{old}` stands for. It is not what {comparison} needs at that place."),
        ),
        Some(Swap::Number { .. } | Swap::ToReal) => kind(
            "constant",
            "A constant is wrong",
            match comparison.contains(['<', '>']) {
                true => {
                    format!("Check the `{old}` in {comparison} against the task: it draws the line in the wrong place.")
                }
                false => format!("The `{old}` in {comparison} is not the value that this test needs."),
            },
        ),
        _ if adds && !removes && change.old.len() <= 1 => {
            let text = if change.adds("&&") {
                "is not enough by itself: something else must hold too"
            } else {
                "covers only some of the cases that belong here"
            };
            kind("incomplete-condition", "A condition misses a case", format!("{whole} {text}."))
        }
        _ if removes && change.new.is_empty() => {
            kind("condition", "A condition tests the wrong thing", format!("Not every part of {whole} belongs there."))
        }
        _ => kind("condition", "A condition tests the wrong thing", wrong_test(facts, change, &comparison)),
    }
}

fn wrong_test(facts: &Facts, change: &PlacedEdit, comparison: &str) -> String {
    let own = || facts.changes.iter().filter(|it| it.site == change.site);
    let side = change.expressions.iter().rev().find_map(|it| match &it.kind {
        ExprKind::Binary { op: BinaryOp::Compare(_), left, right, .. } => {
            [left, right].into_iter().find(|side| own().all(|it| side.span.contains(it.span)))
        }
        _ => None,
    });
    let adds_test: bool = own().flat_map(|it| &it.new).any(|word| crate::change::comparison(word).is_some());
    match (side.filter(|_| !adds_test), facts.decision()) {
        _ if is_by_one(facts, change) => format!("{comparison} is off by one."),
        _ if own().any(|it| it.removes("/")) && own().all(|it| !it.adds("/")) => format!(
            "{comparison} compares by dividing. That breaks down when the divisor is 0, and a quotient is not always exact."
        ),
        (Some(side), _) if !side.children().is_empty() => {
            format!("In {comparison}, {} {}.", facts.code(side.span, "one side"), flaw(facts, change))
        }
        (Some(side), _) => {
            format!("In {comparison}, {} is not the value that should be compared.", facts.code(side.span, "one side"))
        }
        (None, Some(true)) => format!("{comparison} lets through a case that does not belong in this branch."),
        (None, Some(false)) => format!("{comparison} keeps out a case that belongs in this branch."),
        (None, None) => format!("{comparison} does not pick out the cases that it should."),
    }
}
