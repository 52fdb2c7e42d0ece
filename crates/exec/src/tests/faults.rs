//! Each kind of fault, and its words.

use super::Sample;
use crate::{End, Limit, Options};

const SHARED: &str = "
int most = INT_MAX, zero;
const int DAYS[2] = {31, 28};
int sign(int x) { if (x > 0) return 1; }
int down(int n) { return n * down(n - 1); }
int third(int *a) { return a[2]; }
int *escape(void) { int x = 1, *p = &x; return p; }
";

/// A body, the fault's name, and a part of its message. A sanitizer stops each of these.
const TRAPPED: &[(&str, &str, &str)] = &[
    (
        "int a[5] = {0}, i = 5; a[i] = 1;",
        "out-of-range",
        "`a[i]` uses index 5, but `a` has 5 elements, numbered 0 to 4.",
    ),
    ("int m[2][3] = {0}, j = 3; zero = m[0][j];", "out-of-range", "index 3, but that dimension of `m` has 3"),
    ("int b[2] = {0}; third(b);", "out-of-range", "`a[2]` uses index 2, but `b` has 2 elements"),
    ("int *p = malloc(3); *p = 1;", "out-of-range", "past the end of the block from `malloc`, which has 3 bytes"),
    (r#"char s[3]; scanf("%s", s);"#, "out-of-range", "6 bytes must be stored in `s`, which has room for 3."),
    ("zero = 7 % zero;", "division-by-zero", "`7 % zero` divides 7 by zero."),
    ("most++;", "overflow", "2147483647 + 1 is 2147483648, but an `int` only goes up to 2147483647."),
    ("long big = most * 2;", "overflow", "`most * 2` overflows"),
    ("zero = abs(-most - 1);", "overflow", "-(-2147483648) is 2147483648"),
    ("zero = 1 << (zero + 32);", "overflow", "shifts by 32 places"),
    ("int a[zero];", "array-length", "length 0"),
    ("int *p = NULL; *p = 1;", "bad-pointer", "`NULL`"),
    (r#"char *s = "text"; s[0] = 'T';"#, "bad-pointer", "read-only"),
    ("int *p = (int *)DAYS; p[1] = 29;", "bad-pointer", "changes `DAYS`, which is `const`"),
    (r#"static const char s[9] = "a"; scanf("%s", (char *)s);"#, "bad-pointer", "changes `s`, which is `const`"),
    ("zero = most * 100 >= (most - 9) * 60;", "overflow", "`most * 100` overflows"),
    ("int *p = malloc(4); free(p); int *q = malloc(4); *p = 1;", "use-after-free", "already been freed"),
    ("int *p; { int a[2] = {0}; p = a; } zero = *p;", "use-after-free", "uses `a` after the block that declares it"),
    ("int *p; while (1) { int x = 1; p = &x; break; } zero = *p;", "use-after-free", "uses `x` after the block"),
    ("int *p; { int x = 1; p = &x; goto out; } out: zero = *p;", "use-after-free", "uses `x` after the block"),
    ("int *p = malloc(4); free(p); free(p);", "bad-free", "already free"),
    (r#"char s[9] = "abcd"; strcpy(s, s + 1);"#, "overlapping-copy", "overlap"),
    (r#"int n = 0; scanf("%d", n);"#, "missing-ampersand", "but `n` is a plain value"),
    (r#"printf("%s", most);"#, "format-mismatch", "`%s` prints a string, but `most` is an `int`."),
    (r#"char s[2] = "ab"; printf("[%s]", s);"#, "unterminated-string", "no '\\0' follows its 2 characters"),
    ("down(0);", "stack-overflow", "`down` keeps being called"),
    ("int a[3000000]; a[zero] = 1;", "stack-overflow", "8 MB"),
    ("assert(zero > 0);", "failed-assert", "`assert(zero > 0)` fails."),
];

/// These can work by luck. It takes valgrind or a warning to see them.
const UNTRAPPED: &[(&str, &str, &str)] = &[
    (r#"int sum; sum += 2; printf("%d", sum);"#, "uninitialised", "`sum` was never given a starting value"),
    ("int a[4], x; a[0] = 1; x = a[2]; if (x) zero++;", "uninitialised", "`a[2]` was never given"),
    (
        "int x, a[2]; a[1] = x; if (a[1] > 0) zero++;",
        "uninitialised",
        "`x` was never given a starting value, so `a[1] > 0`",
    ),
    ("for (int i = 0; i < 2; i++) { int x; if (i == 0) x = 1; putchar(x); }", "uninitialised", "`x`"),
    ("int x = x + 1; putchar(x);", "uninitialised", "`x`"),
    ("switch (zero) { int x = 1; case 0: putchar(x); }", "uninitialised", "`x`"),
    ("int n, a[n];", "uninitialised", "`n`"),
    ("int x, y = x * x;", "uninitialised", "`x`"),
    (r#"int n; scanf("%*s %d", &n); putchar(n);"#, "uninitialised", "`n`"),
    ("char s[9]; s[0] = 'a'; puts(s);", "unterminated-string", "its 1 character,"),
    ("if (sign(0)) zero++;", "missing-return", "`sign` ended without returning a value"),
    ("zero = *escape();", "use-after-free", "already returned"),
    (r#"printf("%d", 1.5);"#, "format-mismatch", "`%d` prints an `int`, but `1.5` is a floating-point number."),
    (r#"printf("%.2f", zero);"#, "format-mismatch", "`%.2f` prints a `float` or a `double`, but `zero` is an `int`."),
    (
        r#"double d; scanf("%f", &d);"#,
        "format-mismatch",
        "`%f` reads a `float`, but `&d` is the address of a `double`.",
    ),
    (r#"long l; scanf("%d", &l);"#, "format-mismatch", "the address of a `long`"),
    (r#"printf("%d %d", 1);"#, "format-mismatch", "no argument is left"),
];

fn assert_faults(cases: &[(&str, &str, &str)]) -> Sample {
    let sample = Sample::batch(SHARED, cases.iter().map(|case| case.0));
    for (number, (body, name, words)) in cases.iter().enumerate() {
        let outcome = sample.run(&format!("{number}\n12345"));
        let fault = outcome.fault().unwrap_or_else(|| panic!("{body} ends with {:?}", outcome.end));
        let summary = fault.summary(&sample.program, &sample.text);
        assert!(summary.kind == *name && summary.message.contains(words), "{body} gives {summary:?}");
    }
    sample
}

#[test]
fn what_a_sanitizer_stops_is_a_fault() {
    let flags = ["-fsanitize=address,undefined,bounds-strict", "-fsanitize-undefined-trap-on-error"];
    let native = assert_faults(TRAPPED).build(&flags);
    for (number, (body, ..)) in TRAPPED.iter().enumerate() {
        assert!(!native.run(&format!("{number}\n12345")).status.success(), "{body}");
    }
}

#[test]
fn what_works_only_by_luck_is_a_fault() {
    assert_faults(UNTRAPPED);
}

#[test]
fn a_fault_has_its_line_and_keeps_the_output_so_far() {
    let sample = Sample::with_main("int n = 0;\nputs(\"before\");\nreturn 1 / n;");
    let outcome = sample.run("");
    let line = outcome.fault().unwrap().summary(&sample.program, &sample.text).line as usize;
    assert!(sample.text.lines().nth(line - 1).unwrap().contains("1 / n"));
    assert_eq!(outcome.output, b"before\n");
}

#[test]
fn endless_loops_are_proved() {
    let loops = [
        ("int i = 0; while (i < 5) {}", "i < 5"),
        ("int i = 0, sum = 0; while (i < 5) sum += 1;", "i < 5"),
        ("static long sum; int i = 1; while (i) printf(\"%ld\", sum++);", "i"),
        ("int x, n = 0; scanf(\"%d\", &x); while (x > 0) { x = x % 2 ? 3 * x + 1 : x / 2; n++; }", "x > 0"),
        ("for (char c = 0; c < 200; c++);", "c < 200"),
        ("int i = 0, n = 0; while (i < 2) for (int j = 0; j < 9; j++) n++;", "i < 2"),
        ("int n = 0; while (getchar() != '\\n') n++;", "getchar() != '\\n'"),
        ("int n = 1; do scanf(\"%d\", &n); while (n != 0);", "n != 0"),
    ];
    for (body, condition) in loops {
        let sample = Sample::with_main(body);
        let outcome = sample.run("4 x");
        let fault = outcome.fault().unwrap_or_else(|| panic!("{body} ends with {:?}", outcome.end));
        assert_eq!((fault.kind.name(), sample.quote(fault.span)), ("endless-loop", condition));
    }
}

#[test]
fn an_endless_loop_is_told_with_the_values_in_its_condition() {
    let sample = Sample::with_main(r#"int i = 1, n, sum = 0; scanf("%d", &n); while (i <= n) sum += i;"#);
    let message = sample.run("4").fault().unwrap().message(&sample.program, &sample.text);
    assert!(message.contains("back to `i <= n` with i = 1 and n = 4,"), "{message}");
}

#[test]
fn a_slow_loop_is_not_called_endless() {
    let loops = [
        "for (long i = 0; i < 4000000000; i++);",
        "static int count; while (1) if (++count == 2000000000) break;",
        "unsigned char low = 0; int high = 0; while (high < 99999) if (++low == 0) high++;",
        "int a[2] = {0}, *p = a; while (a[1] < 99999999) p[1]++;",
        "int a = 0, b = 0, c = 0, d = 0; while (d < 99999999) { d = c; c = b; b = a; a++; }",
        "char s[20] = \"\"; long n = 0; while (strlen(s) < 10) sprintf(s, \"%ld\", n++);",
    ];
    for body in loops {
        let outcome = Sample::with_main(body).run_with("", &Options { most_steps: 300_000, ..Options::default() });
        assert!(matches!(outcome.end, End::Limit(Limit::Steps, _)), "{body} ends with {:?}", outcome.end);
    }
}

#[test]
fn looking_for_endless_loops_leaves_no_trace() {
    let sample = Sample::with_main(
        "int n, sum = 0; while (scanf(\"%d\", &n) == 1) { sum += n; putchar('.'); } printf(\"%d\", sum);",
    );
    assert_eq!(sample.run(&"1 ".repeat(9000)).output, format!("{}9000", ".".repeat(9000)).as_bytes());
}

#[test]
fn limits_are_named() {
    let limit =
        |body| match Sample::with_main(body).run_with("", &Options { most_output: 50, ..Options::default() }).end {
            End::Limit(limit, _) => limit,
            end => panic!("{body} ends with {end:?}"),
        };
    assert_eq!(limit("for (int i = 0; i < 99; i++) putchar('x');"), Limit::Output);
    assert_eq!(limit("printf(\"%2000000000d\", 1);"), Limit::Output);
    assert_eq!(limit("char *p = malloc(1000000000); p[999999999] = 1;"), Limit::Memory);
}

#[test]
fn a_run_that_rests_on_a_guess_or_on_undefined_conversion_proves_nothing() {
    let run = |body: &str| Sample::with_main(body).run_with("", &Options { expected: Some(b""), ..Options::default() });
    for body in ["int a, b, c = &a < &b;", "int a; long n = (long)&a;", "int c = 999; c = isalpha(c);"] {
        assert!(run(body).accepts_input() && !run(body).passed(), "{body}");
    }
    let converted = run("double big = 3e9; int n = big;");
    assert!(converted.end == End::Finished && !converted.accepts_input() && !converted.passed());
    assert!(run("double big = 3e9, low = -0.5; unsigned n = big, m = low; int a[2], c = a < a + 1;").passed());
    let numbered = run(r#"char format[] = "%1$d"; printf(format, 1);"#);
    assert!(matches!(numbered.end, End::Limit(Limit::Unmodelled, _)));
}
