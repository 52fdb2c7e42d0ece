//! The parts of the reference that no valid input reaches, and so the parts of the task that no student is held to.

use c::Lines;
use prove::{Prover, Specification};
use task::assignment::{Assignment, Driver};
use task::inputs::{Narrowing, Subject, Suite, Tier};

use super::review::Finding;

const MOST_LINES: usize = 20;

pub fn review(assignment: &Assignment, reference: &Subject, suite: &mut Suite) -> Vec<Finding> {
    Prover::new(Specification::of(assignment, reference.program), suite.samples()).reach_untaken(None, suite);
    let lines = Lines::new(reference.text);
    let mut unreached: Vec<(u32, bool)> = suite
        .unreached(Tier::Guided)
        .into_iter()
        .map(|(span, is_tested)| (lines.line(span.start), is_tested))
        .collect();
    unreached.sort_unstable();
    unreached.dedup_by_key(|(line, _)| *line);
    let quote = |&(line, is_tested): &(u32, bool)| {
        let code: &str = reference.text.get(lines.span(line).range()).unwrap_or_default().trim();
        format!("\n    line {line}: {code}{}", if is_tested { "   (only a test does)" } else { "" })
    };
    let mut listed: String = unreached.iter().take(MOST_LINES).map(quote).collect();
    if let Some(rest) = unreached.get(MOST_LINES..).filter(|rest| !rest.is_empty()) {
        listed +=
            &format!("\n    and lines {}", rest.iter().map(|it| it.0.to_string()).collect::<Vec<String>>().join(", "));
    }
    let reached: Finding = match unreached.is_empty() {
        true => Finding::Good("valid inputs reach every line of reference.c".into()),
        false => Finding::Note(format!("no valid input was found that reaches these lines of reference.c:{listed}")),
    };
    let has_nodes: bool = assignment.brief.driver.as_ref().is_some_and(Driver::has_nodes);
    [reached].into_iter().chain(suite.narrowing().map(|narrowing| describe(narrowing, has_nodes))).collect()
}

fn describe(narrowing: Narrowing, has_nodes: bool) -> Finding {
    match narrowing {
        Narrowing::Cap(cap) if has_nodes => Finding::Note(format!(
            "lists and trees are made with up to {} nodes, so a right program gets a bounded proof, and not `verified`",
            cap.values
        )),
        Narrowing::Cap(cap) => Finding::Note(format!(
            "the function's arrays or strings have no limit that verifix can meet, so they stop at {} and no program is \
             `verified`.\nState the limit at the top of the function, such as assert(n <= 50) or assert(strlen(s) <= 50).",
            cap.values
        )),
        Narrowing::Limits => {
            Finding::Problem("the limits leave out a part of reference.c that a test reaches. Widen them.".into())
        }
        Narrowing::NoPattern => Finding::Problem(
            "the task takes arguments or files, and nothing says which are valid, so no program can be proved.\n\
             Set `arguments` or `files` in assignment.toml; `verifix assignment limits` proposes how."
                .into(),
        ),
        Narrowing::GuessedLength => Finding::Problem(
            "the function's arrays may not be as long as verifix takes them to be, so no program can be proved.\n\
             Set `lengths` in assignment.toml, such as lengths = { a = \"n\" }, and assert that each index is in range."
                .into(),
        ),
    }
}
