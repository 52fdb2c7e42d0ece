//! Runs among given files, and under an assignment's rules.

use c::{Rules, SourceFile, Surroundings};

use super::{HEADERS, Sample};
use crate::{End, Ending, FaultSummary, Limit, Options, Outcome, Preamble};

fn under(rules: Rules, source: &str) -> Sample {
    Sample::whole(format!("{HEADERS}{source}"), Surroundings { rules, ..Surroundings::default() })
}

fn fault(sample: &Sample, input: &str) -> FaultSummary {
    let outcome: Outcome = sample.run(input);
    outcome.fault().unwrap_or_else(|| panic!("it ends with {:?}", outcome.end)).summary(&sample.program, &sample.text)
}

#[test]
fn a_fault_in_a_given_file_is_told_at_the_students_line() {
    let harness: &str = "#include <stdio.h>\n#include <stdlib.h>\nint *make(int);\nint first(int *p) { return *p; }\n\
                         int main(void) { int *p = make(getchar()); printf(\"%d\", *p); malloc(1); free(p); }";
    let given: [SourceFile; 1] = [SourceFile { name: "harness.c".into(), text: harness.into() }];
    let text: &str = "#include <stdlib.h>\nint first(int *);\nint *make(int kind) {\nint *p = calloc(1, 4);\n\
                      if (kind == 'a') first(p + 1);\nif (kind == 'b') free(p);\nif (kind == 'c') return NULL;\n\
                      if (kind == 'd') malloc(2);\nreturn p;\n}";
    let rules: Rules = Rules { leaks: true, ..Rules::default() };
    let sample: Sample = Sample::whole(text.into(), Surroundings { given: &given, rules, ..Surroundings::default() });
    let expected = [
        ("a", "out-of-range", 5, "`first(p + 1)` uses index 1"),
        ("b", "use-after-free", 6, "The assignment's code, after this line, uses memory"),
        ("c", "bad-pointer", 7, "`NULL`"),
        ("d", "leak", 8, "`malloc(2)`"),
        ("e", "leak", 9, "1 block that the assignment's code allocated"),
    ];
    for (input, kind, line, words) in expected {
        let found: FaultSummary = fault(&sample, input);
        assert!((&*found.kind, found.line) == (kind, line) && found.message.contains(words), "{input}: {found:?}");
    }
}

#[test]
fn cs50_asks_again_until_a_line_fits() {
    let body: &str = r#"#include <cs50.h>
        int main(void) {
            int n = get_int("%s %d? ", "n", 1);
            long l = get_long("l ");
            char c = get_char("c ");
            double d = get_double(NULL);
            string s = get_string("s ");
            printf("%d %ld %c %g %s %d", n, l, c, d, s, get_string("") == NULL);
        }"#;
    let sample: Sample = under(Rules { leaks: true, ..Rules::default() }, body);
    let outcome: Outcome =
        sample.run(" 1\n2147483647\n\n3x\n-2147483648\r\n-9223372036854775809\n+7\nab\n!\n1e3\n2.5\n two ");
    assert_eq!(outcome.end, End::Finished);
    assert_eq!(String::from_utf8_lossy(&outcome.output), "n 1? ".repeat(5) + "l l c c s -2147483648 7 ! 2.5  two  1");
    assert!(!under(Rules::default(), "#include <cs50.h>\nint main(void) { get_int(\"\"); }").run("").accepts_input());
}

#[test]
fn only_prompts_are_dropped() {
    let body: &str = r#"int main(void) {
        puts("Welcome"); getchar(); printf("kept\nNext? "); getchar(); printf("Menu:\nChoose:\n"); getchar(); getchar();
        printf("1 "); getchar(); printf("Sum: "); }"#;
    let sample: Sample = under(Rules { ignore_prompts: true, ..Rules::default() }, body);
    let outcome: Outcome =
        sample.run_with("abcde", &Options { expected: Some(b"kept\nMenu:\n1 Sum:"), ..Options::default() });
    assert!(outcome.passed(), "{}", outcome.output.escape_ascii());
}

#[test]
fn a_run_that_fails_gives_only_its_status_where_error_text_is_ignored() {
    let rules = Rules { exit_status: true, ignore_error_text: true, ..Rules::default() };
    let sample: Sample = under(rules, r#"int main(void) { puts("text"); return getchar() - '0'; }"#);
    assert_eq!(
        ["0", "2"].map(|input| Ending::show(&sample.run(input).output)),
        ["text\n[exit status 0]\n", "[exit status 2]\n"]
    );
    assert!(sample.run_with("2", &Options { expected: Some(&sample.run("2").output), ..Options::default() }).passed());
}

#[test]
fn a_run_takes_arguments_and_files_and_gives_a_status_and_files() {
    let body: &str = r#"int main(int argc, char **argv) {
        FILE *in = fopen(argv[1], "r"), *out = fopen(argv[2], "w");
        fputc(fgetc(in), out);
        if (argc > 3) fclose(in), fgetc(in);
        putchar(getchar());
        return 256 + argc; }"#;
    let sample: Sample = under(Rules { has_preamble: true, exit_status: true, ..Rules::default() }, body);
    let packed = |command: &str| {
        let (preamble, input) = Preamble::from_command(command).unwrap();
        String::from_utf8([preamble.pack(), input].concat()).unwrap()
    };
    let outcome: Outcome = sample.run(&packed("printf x > a && printf y | ./a.out a 'b c'"));
    assert_eq!(Ending::show(&outcome.output), "y\n[exit status 3]\n[\"b c\" holds \"x\"]\n");
    assert!(outcome.is_inconclusive, "no pattern says what standard input may hold");
    assert_eq!(fault(&sample, &packed("./a.out a b")).kind, "bad-pointer");
    assert!(fault(&sample, &packed("printf x > a && ./a.out a b c")).message.contains("closed"));
    assert!(matches!(sample.run(&packed("./a.out /dev/zero b")).end, End::Limit(Limit::Unmodelled, _)));
}

#[test]
fn the_new_corners_have_their_faults() {
    let cases = [
        ("struct { unsigned a : 2, b : 2; } s; s.a = 1; if (s.b) return 1;", "uninitialised"),
        ("union { char c; int n; } u; u.c = 1; if (u.n) return 1;", "uninitialised"),
        ("int (*f)(void) = NULL; f();", "bad-pointer"),
        ("int *p; { p = (int[]){1}; } return *p;", "use-after-free"),
        ("int a[2] = {2, 1}; qsort(a, 3, sizeof *a, (void *)strcmp);", "out-of-range"),
        ("mark(); longjmp(place, 1);", "bad-pointer"),
        ("return second(1);", "out-of-range"),
    ];
    let shared: &str = "#include <setjmp.h>\n#include <stdarg.h>\njmp_buf place; void mark(void) { setjmp(place); }\n\
                        int second(int n, ...) { va_list l; va_start(l, n); return va_arg(l, int); }";
    for (body, kind) in cases {
        assert_eq!(fault(&Sample::new(&format!("{shared} int main(void) {{ {body} }}")), "").kind, kind, "{body}");
    }
}
