//! What a run tells besides its output.

use std::ops::ControlFlow;

use rand::prelude::*;

use super::Sample;
use crate::output::Output;
use crate::{Compare, End, Machine, Options, Request, Space, Value, Want};

const SUM: &str = r#"int n, sum = 0; scanf("%d", &n); assert(n < 9);
    for (int i = 0; i < n; i++) { int x; scanf("%d", &x); if (x > 0 && x < 50) sum += x; }
    printf("sum %d of %d\n", sum, n);"#;

#[test]
fn validity_needs_asserts_conversions_and_all_the_input() {
    let sample = Sample::with_main(SUM);
    assert!(sample.run("2 1 2 \n").accepts_input());
    assert!(!sample.run("9").accepts_input());
    assert!(sample.run("1 1 2").unread_input);
    assert!(sample.run("1 x").ignored_shortfall.is_some());
    assert!(Sample::with_main(r#"int n; while (scanf("%d", &n) == 1);"#).run("1 2").accepts_input());
}

#[test]
fn a_run_stops_where_it_departs() {
    let sample = Sample::with_main(r#"for (int i = 1; i < 999; i++) printf("%d ", i);"#);
    let outcome = sample.run_with("", &Options { expected: Some(b"\n1 2 4"), ..Options::default() });
    assert_eq!((&outcome.end, &outcome.output[..]), (&End::Departed, &b"1 2 3 "[..]));
    assert_eq!((outcome.agreement.expected, outcome.agreement.output), (5, 4));
}

#[test]
fn matching_as_it_goes_agrees_with_comparing_at_the_end() {
    let mut random = StdRng::seed_from_u64(4);
    for _ in 0..40_000 {
        let mut text = || (0..random.random_range(0..6)).map(|_| *b"aA \t\n".choose(&mut random).unwrap()).collect();
        let (actual, expected): (Vec<u8>, Vec<u8>) = (text(), text());
        let space = *[Space::Exact, Space::Trim, Space::TrimLines, Space::Ignored].choose(&mut random).unwrap();
        let compare = Compare { space, ignore_case: random.random(), tolerance: None };
        let mut output =
            Output::new(&Options { expected: Some(&expected), compare, ..Options::default() }, Default::default());
        let whole = actual.chunks(2).all(|piece| output.write(piece).is_ok()) && output.agreement().whole;
        assert_eq!(whole, compare.same(&actual, &expected), "{actual:?} against {expected:?} under {compare:?}");
    }
}

#[test]
fn prints_and_reads_are_recorded() {
    let sample = Sample::with_main(SUM);
    let outcome = sample.run_with("2  40 2", &Options { record: true, ..Options::default() });
    let sum = &outcome.prints[0].arguments[0];
    assert_eq!((sample.quote(sum.span), &sum.value, sum.output.clone()), ("sum", &Value::Int(42), 4..6));
    let reads: Vec<_> = outcome.reads.iter().map(|read| (sample.quote(read.span), read.input.clone())).collect();
    assert_eq!(reads, [("&n", 0..1), ("&x", 3..5), ("&x", 6..7)]);
}

#[test]
fn coverage_counts_statements_and_both_ways_of_each_test() {
    let sample = Sample::with_main(SUM);
    let coverage = sample.run_with("3 -1 5 70", &Options { coverage: true, ..Options::default() }).coverage;
    let branches = coverage.branches.iter().map(|test| (sample.quote(test.span), test.times_true, test.times_false));
    assert_eq!(branches.collect::<Vec<_>>(), [("n < 9", 1, 0), ("x > 0", 2, 1), ("x < 50", 1, 1), ("i < n", 3, 1)]);
    assert!(coverage.statements.iter().any(|&(span, times)| sample.quote(span).starts_with("sum += x") && times == 1));
}

#[test]
fn drawn_input_replays() {
    let sample = Sample::with_main(
        r#"int a, b; char s[8]; scanf("%d/%d %s", &a, &b, s); while (getchar() != EOF) a++;
        printf("%d %d %s", a, b, s);"#,
    );
    let mut source = |request: &Request, input: &mut Vec<u8>| match (request.want, request.room) {
        (Want::Literal(byte), _) => input.push(byte),
        (Want::Conversion(_), Some(room)) => input.extend(format!(" r{room}\n").bytes()),
        (Want::Conversion(_), None) => input.push(b'4'),
        _ => {}
    };
    let (outcome, input) = Machine::new().run_drawing(&sample.code, &mut source, &Options::default());
    assert_eq!(input, b"4/4 r8\n");
    assert_eq!(outcome.output, sample.run("4/4 r8\n").output);
}

#[test]
fn an_observer_sees_the_variables_in_scope() {
    let sample =
        Sample::new(r#"int g = 2; int main(void) { int a[4], *p = &a[1]; char s[5] = "hi"; { int t; } *p = 7; }"#);
    let mut seen = Vec::new();
    Machine::new().run_observed(&sample.code, b"", &Options::default(), &mut |moment| {
        let show = |id| format!("{}={} ", sample.program.variable(id).name, moment.value(&sample.program, id, 9));
        seen.push(moment.variables(&sample.program).into_iter().map(show).collect::<String>());
        ControlFlow::Continue(())
    });
    assert_eq!(seen[0], "g=2 ");
    assert_eq!(seen.last().unwrap(), "g=2 a={?, 7, ?, ...} p=&a[1] s=\"hi\" ");
}

#[test]
fn a_machine_forgets_its_last_run() {
    let sample =
        Sample::new(r#"int seen[100000]; int main(void) { int i; scanf("%d", &i); printf("%d", seen[i]++); }"#);
    let (other, mut machine) = (Sample::with_main("char *p = malloc(9); p[9] = 1;"), Machine::new());
    for _ in 0..2 {
        assert_eq!(machine.run(&sample.code, b"7000", &Options::default()), sample.run("7000"));
        assert_eq!(machine.run(&other.code, b"", &Options::default()), other.run(""));
    }
}

#[test]
fn a_coarse_run_shows_what_depends_on_the_precision() {
    let sample = Sample::with_main(r#"double a, b; scanf("%lf %lf", &a, &b); printf("%d", a * 3 == b);"#);
    let outputs = |input: &str| -> std::collections::BTreeSet<Vec<u8>> {
        let codes = (0..6).map(|dropped| crate::compile_coarsely(&sample.program, dropped));
        codes.map(|code| Machine::new().run(&code, input.as_bytes(), &Options::default()).output).collect()
    };
    assert_eq!(["0.1 0.3", "0.5 1.5", "0.1 0.4"].map(|input| outputs(input).len()), [2, 1, 1]);
}

#[test]
fn a_number_that_its_type_cannot_hold_is_no_valid_input() {
    let sample = Sample::with_main(r#"int a; unsigned b; scanf("%d %u", &a, &b);"#);
    let inputs = ["-2147483648 -1", "000000000001 4294967295", "2147483648 1", "1 4294967296"];
    assert_eq!(inputs.map(|input| sample.run(input).accepts_input()), [true, true, false, false]);
}
