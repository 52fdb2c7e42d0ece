//! Each folder under `tests/proofs` is an assignment. The first line of every other C file in it says what the prover
//! must make of it: `// expect: proved`, `exhaustive` (proved by running) or `refused` (a near miss). A second line
//! may list a proof's assumptions: `// assumes: no-overflow`.

use task::inputs::{Subject, Tier};
use task::report::Method;

use super::*;
use crate::Argument;

fn expectation(text: &str) -> &str {
    text.lines().next().and_then(|line| line.strip_prefix("// expect: ")).unwrap_or("proved")
}

/// The files for which `is_wanted` holds of the expectation, and `holds` does not of the program.
fn failures(is_wanted: fn(&str) -> bool, holds: fn(&str, &mut Prover, &mut Suite) -> bool) -> Vec<PathBuf> {
    let failing = |folder: PathBuf| {
        with_prover(&folder, |prover, suite| {
            let mut files = entries(&folder);
            files.retain(|file| {
                let text = fs::read_to_string(file).unwrap();
                file.extension().unwrap() == "c" && is_wanted(expectation(&text)) && !holds(&text, prover, suite)
            });
            files
        })
    };
    entries(&proof_folders()).into_iter().flat_map(failing).collect()
}

#[test]
fn programs_that_are_right_in_their_own_way_are_proved() {
    let unproved = failures(
        |expected| expected != "refused",
        |text, prover, _| {
            let wants_runs = expectation(text) == "exhaustive";
            let (student, assumed) =
                (answer(prover, text), text.lines().nth(1).and_then(|line| line.strip_prefix("// assumes:")));
            let argument = if wants_runs {
                prover.against_reference(&student, Effort::Quick)
            } else {
                prover.formulas.prove(&student, None, Effort::Quick)
            };
            argument.is_ok_and(|Argument { summary, .. }| {
                let names = serde_json::to_string(&summary.assumptions).unwrap().replace(['[', ']', '"'], "");
                (summary.method == Method::Exhaustive) == wants_runs && assumed.is_none_or(|it| it.trim() == names)
            })
        },
    );
    assert_eq!(unproved, Vec::<PathBuf>::new());
}

#[test]
fn near_misses_are_never_proved() {
    let proved = failures(
        |expected| expected == "refused",
        |text, prover, _| prover.against_reference(&answer(prover, text), Effort::Thorough).is_err(),
    );
    assert_eq!(proved, Vec::<PathBuf>::new());
}

#[test]
fn no_input_refutes_a_program_that_is_proved() {
    let refuted = failures(
        |expected| expected != "refused",
        |text, prover, suite| suite.refute(&Subject::new(text, &answer(prover, text)), Tier::Standard).is_none(),
    );
    assert_eq!(refuted, Vec::<PathBuf>::new());
}
