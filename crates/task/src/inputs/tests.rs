use super::{Subject, Suite, Tier};
use crate::assignment::Assignment;

fn program(body: &str) -> String {
    format!("#include <assert.h>\n#include <stdio.h>\n#include <string.h>\nint main(void) {{\n{body}\n}}\n")
}

fn suite(body: &str, files: &[(&str, &str)]) -> Suite {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("tests")).unwrap();
    for (name, text) in files.iter().chain([&("reference.c", program(body).as_str())]) {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let assignment = Assignment::load(folder.path()).unwrap();
    Suite::new(&assignment, &assignment.reference.compile(&assignment.brief).unwrap()).unwrap()
}

fn inputs(suite: &mut Suite, tier: Tier) -> Vec<String> {
    suite.cases(tier).iter().map(|case| String::from_utf8(case.input.clone()).unwrap()).collect()
}

fn failing_input(suite: &mut Suite, body: &str) -> Option<String> {
    let text = program(body);
    let program = c::compile(&text, None).unwrap().program;
    suite.tailor(&program);
    let found = suite.refute(&Subject::new(&text, &program), Tier::Limits)?;
    Some(String::from_utf8(found.case().input.clone()).unwrap())
}

const QUOTIENT: &str = r#"int a, b; scanf("%d %d", &a, &b); assert(0 <= a && a <= 99); printf("%d", a / b);"#;

const RISING: &str = r#"
    int n, a[50];
    scanf("%d", &n);
    assert(1 <= n && n <= 50);
    for (int i = 0; i < n; i++) {
        scanf("%d", &a[i]);
        assert(100 <= a[i] && a[i] <= 900);
        assert(i == 0 || a[i - 1] < a[i]);
    }
    printf("%d", a[n - 1] - a[0]);"#;

#[test]
fn validity_is_the_references_word() {
    let mut suite = suite(QUOTIENT, &[("tests/beyond.in", "500 5"), ("tests/beyond.out", "100")]);
    for (input, is_valid) in [
        (&b" 6\n3 \n"[..], true),
        (b"500 5", true),
        (b"500 5\n", false),
        (b"6 0", false),
        (b"6", false),
        (b"6 3 1", false),
        (b"6 3 \xA0", false),
    ] {
        assert_eq!(suite.case(input).is_some(), is_valid, "{}", input.escape_ascii());
    }
}

#[test]
fn the_pattern_binds_and_is_drawn_on() {
    let body = r#"char word[9]; scanf("%s", word); printf("%d", (int)strlen(word));"#;
    let mut suite = suite(body, &[("assignment.toml", "input = 'x[ab]{1,7}'")]);
    assert!(suite.case(b"xa").is_some() && suite.case(b"xa\n").is_none() && suite.case(b"xc").is_none());
    let all = [Tier::Quick, Tier::Standard, Tier::Limits].map(|tier| inputs(&mut suite, tier)).concat();
    assert!(all.iter().any(|input| input.len() == 2) && all.iter().any(|input| input.len() == 8), "{all:?}");
}

#[test]
fn long_lists_keep_their_order_and_the_layout_of_the_tests() {
    let mut suite = suite(RISING, &[("tests/1.in", "2 100\n200")]);
    let extreme = inputs(&mut suite, Tier::Limits);
    let longest = extreme.iter().find(|input| input.starts_with("50 ")).unwrap();
    assert_eq!((longest.lines().count(), longest.ends_with('\n')), (50, false));
}

#[test]
fn a_tier_is_the_same_whatever_came_before() {
    let (mut fresh, mut used) = (suite(QUOTIENT, &[]), suite(QUOTIENT, &[]));
    assert!(failing_input(&mut used, &QUOTIENT.replace("a / b", "a == 73 ? 0 : a / b")).is_some());
    assert_eq!(inputs(&mut fresh, Tier::Limits), inputs(&mut used, Tier::Limits));
}

#[test]
fn a_failing_input_is_shrunk() {
    let mut suite = suite(RISING, &[]);
    let student = RISING.replace("a[50]", "a[30]");
    let found = failing_input(&mut suite, &student).unwrap();
    assert!(found.starts_with("31\n") && found.lines().count() == 2, "{found:?}");
    assert_eq!(failing_input(&mut suite, RISING), None);
}

#[test]
fn a_wrong_output_is_preferred_to_a_fault() {
    let mut suite = suite(r#"int n; scanf("%d", &n); assert(1 <= n && n <= 9); printf("%d", n);"#, &[]);
    let student = r#"int n, shown; scanf("%d", &n); if (n > 1) shown = n == 3 ? 0 : n; printf("%d", shown);"#;
    assert_eq!(failing_input(&mut suite, student).unwrap(), "3\n");
}

#[test]
fn a_formula_that_overflows_beyond_the_references_reach_is_caught() {
    let read = r#"int n; scanf("%d", &n); assert(1 <= n && n <= 1500);"#;
    let slow =
        r#"int pairs = 0; for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) pairs++; printf("%d", pairs);"#;
    let mut suite = suite(&format!("{read} {slow}"), &[]);
    let found = failing_input(&mut suite, &format!(r#"{read} int cube = n * n * n; printf("%d", cube / n);"#));
    assert!(found.is_some_and(|input| input.trim().parse::<i32>().unwrap() > 1290));
}

#[test]
fn input_that_runs_to_its_end_is_drawn_in_every_length() {
    let mut suite = suite(r#"int x, count = 0; while (scanf("%d", &x) == 1) count++; printf("%d", count);"#, &[]);
    let counts: Vec<_> =
        inputs(&mut suite, Tier::Standard).iter().map(|input| input.split_whitespace().count()).collect();
    assert!([1, 2, 3, 10].iter().all(|count| counts.contains(count)), "{counts:?}");
}
