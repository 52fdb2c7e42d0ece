//! The instructor's other solutions, under `references/`.

use task::report::Assumption;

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
