//! Signs in the reference itself that its output is not the task's: chance, and arithmetic with no answer.

use c::library::Library;
use c::typed::{ExprKind, Program};
use c::walk::{all_statements, expressions};
use task::assignment::Assignment;
use task::inputs::{Case, Suite, Tier};

use super::quoted;
use super::review::Finding;

pub fn draws_lots(reference: &Program) -> bool {
    all_statements(reference).flat_map(expressions).any(|expr| matches!(expr.kind, ExprKind::Library(Library::Rand, _)))
}

pub fn unseeded(assignment: &Assignment, reference: &Program) -> Option<Finding> {
    (draws_lots(reference) && !assignment.is_seeded).then(|| {
        Finding::Problem(
            "reference.c calls `rand`, so a right program that draws in another way would be called wrong.\n\
             If the statement says how to seed it and how to use each draw, set seeded = true in assignment.toml."
                .into(),
        )
    })
}

fn has_no_number(text: &[u8]) -> bool {
    text.split(|byte| !byte.is_ascii_alphabetic()).any(|word| matches!(word, b"nan" | b"inf" | b"NAN" | b"INF"))
}

/// The shortest valid input on which the reference prints `nan` or `inf`, unless a test does or those are its own words.
pub fn not_a_number(reference: &Program, suite: &mut Suite, deepest: Tier) -> Option<Case> {
    let tiers = [Tier::Quick, Tier::Standard, Tier::Limits, Tier::Guided].into_iter().filter(|&tier| tier <= deepest);
    let is_odd = |case: &&Case| has_no_number(&case.expected) && !has_no_number(&case.input);
    let odd: Vec<Case> =
        tiers.flat_map(|tier| Vec::from_iter(suite.cases(tier).iter().filter(is_odd).cloned())).collect();
    let has_reals: bool =
        all_statements(reference).flat_map(expressions).any(|it| matches!(it.ty, c::types::Type::Float(_)));
    let is_meant: bool =
        !has_reals || odd.iter().any(|it| it.test.is_some()) || reference.strings.iter().any(|it| has_no_number(it));
    odd.into_iter().min_by_key(|case| case.input.len()).filter(|_| !is_meant)
}

pub fn prints_no_number(assignment: &Assignment, reference: &Program, suite: &mut Suite) -> Option<Finding> {
    let case: Case = not_a_number(reference, suite, Tier::Guided)?;
    Some(Finding::Problem(format!(
        "on {}, reference.c prints {}. A `nan` or an `inf` is not a number, and students would be held to it.\n\
         Mend reference.c, or forbid such input with an assert.",
        quoted(&assignment.brief.show_input(&case.input)),
        quoted(&exec::Ending::show(&case.expected))
    )))
}
