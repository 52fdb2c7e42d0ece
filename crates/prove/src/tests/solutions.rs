//! The instructor's other solutions, under `references/`, and those of classmates.

use task::class::{Neighbour, Standing, Warrant};
use task::report::{Assumption, Unit};

use super::*;

fn whole(body: &str) -> String {
    format!(
        "#include <assert.h>\n#include <stdio.h>
        int main(void) {{ int a, b, t; scanf(\"%d %d\", &a, &b); {body} printf(\"%d\\n\", a); return 0; }}"
    )
}

const LIMITS: &str = "assert(1 <= a && a <= 100000 && 1 <= b && b <= 100000);";
const BY_REMAINDERS: &str = "while (b != 0) { t = a % b; a = b; b = t; }";
const BY_TRIAL: &str = "t = a; while (a % t != 0 || b % t != 0) t--; a = t;";

#[test]
fn another_algorithm_is_proved_against_the_solution_that_fits_and_says_that_it_is_trusted() {
    let (reference, other) = (whole(&format!("{LIMITS} {BY_REMAINDERS}")), whole(BY_TRIAL));
    let student = whole("for (t = a; a % t || b % t; t--) {} a = t;");
    assert_eq!(proof_against(&[("reference.c", &reference)], &student), None);

    let files = [("reference.c", reference.as_str()), ("references/trial.c", &other)];
    assert!(proof_against(&files, &student).unwrap().assumptions.contains(&Assumption::TrustedReference));
    assert!(!proof_against(&files, &whole(BY_REMAINDERS)).unwrap().assumptions.contains(&Assumption::TrustedReference));
    assert_eq!(proof_against(&files, &student.replace("||", "&&")), None);
}

#[test]
fn a_classmate_carries_a_proof_only_as_far_as_their_own_standing() {
    let folder = support::folder_of(&[("reference.c", &whole(&format!("{LIMITS} {BY_REMAINDERS}")))]);
    let (text, student) = (whole(BY_TRIAL), whole("for (t = a; a % t || b % t; t--) {} a = t;"));
    let reach = |standing: Standing, student: &str| {
        with_prover(folder.path(), |prover, suite| {
            let warrant = Warrant::Classmate(&standing);
            prover.step_on(&[Neighbour {
                number: 0,
                text: &text,
                surroundings: None.into(),
                warrant,
                is_nearer: true,
            }]);
            let whole = prover.prove(&program(student), Effort::Quick, suite).ok();
            (whole.is_some(), prover.bound_through_stones(&program(student), suite).map(|it| it.bound()))
        })
    };
    let bound = Bound { magnitude: Some(500), ..Bound::up_to(2, Unit::Numbers) };
    assert_eq!(reach(Standing::Whole(Vec::new()), &student), (true, None));
    assert_eq!(reach(Standing::Bounded(bound.clone()), &student), (false, Some(bound.clone())));
    assert_eq!(reach(Standing::Tested, &student), (false, None));
    assert_eq!(reach(Standing::Whole(vec![Assumption::NoOverflow]), &student), (false, None));
    for standing in [Standing::Whole(Vec::new()), Standing::Bounded(bound)] {
        assert_eq!(reach(standing, &student.replace("||", "&&")), (false, None));
    }
}
