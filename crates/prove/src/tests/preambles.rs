//! Arguments and files: the formulas against the interpreter and gcc, on seeded programs.

use c::{Rules, Surroundings};
use exec::{End, Machine, Options, Preamble};
use rand::prelude::*;

use super::*;
use crate::cfa::{self, Frame};
use crate::context::Context;
use crate::layouts::Layout;
use crate::pattern::Pattern;
use crate::replay::Replay;
use crate::setting::{self, Setting};
use crate::{formulas, subject};

const PATTERN: &str = r"([!-~]+( [!-~]+){0,2})?\x1Ca\x1F[ -~\n]*\x1Cb\.txt\x1F[ -~\n]*\x1C\x1D[ -~\n]*";
const START: &str = r#"int x = 7; char s[6] = "", *end; FILE *f = fopen(argc > 1 ? argv[1] : "a", "r");
    if (f == NULL) { fprintf(stderr, "%s: %d", argv[0], x); perror("a"); return 3; }
    FILE *g = fopen("b.txt", "rb"), *out = fopen("new", "w");"#;
const STEPS: [&str; 23] = [
    r#"printf("%-4s|", s);"#,
    "x = fgetc(f);",
    "x = getc(g);",
    "x = getchar();",
    r#"if (fscanf(f, "%d", &x) != 1) x = 0;"#,
    r#"x = fscanf(f, "%3s ", s);"#,
    r#"x = fscanf(g, " %c", s);"#,
    "x = fgets(s, 4, f) != NULL;",
    "x = fgets(s, sizeof s, g) != NULL;",
    "x = feof(f);",
    "x = feof(g);",
    "while (!feof(f)) putchar(fgetc(f));",
    "rewind(f);",
    "fclose(g);",
    "x = atoi(argv[argc - 1]);",
    "x = strtol(s, &end, 10); puts(end);",
    "x = strchr(s, '1') != NULL;",
    "x = argv[argc] == NULL;",
    "x = argv[2][1];",
    "argv[argc - 1][0] = 'z';",
    "for (int i = 0; i < argc; i++) puts(argv[i]);",
    r#"fprintf(out, "%3d %s", x, s);"#,
    r#"fputc('a' + (x & 1), out); fputs("ok", out);"#,
];

fn input(random: &mut StdRng) -> Vec<u8> {
    let text = |random: &mut StdRng| -> Vec<u8> {
        (0..random.random_range(0..4))
            .flat_map(|_| ["12", "-", " ", "\n", "ab"].choose(random).unwrap().bytes())
            .collect()
    };
    let first = ["a", "a", "b.txt", "b.txt", "b.tx"].choose(random);
    let others = ["-12x", "+7", "99999999999999999999", "4294967297", "x"];
    let words = first.into_iter().chain(others.sample(random, 2)).map(|it| it.as_bytes().to_vec()).collect::<Vec<_>>();
    let arguments = words[..random.random_range(0..4)].to_vec();
    let files = [("a".into(), text(random)), ("b.txt".into(), text(random))].into();
    [Preamble { arguments, files }.pack(), text(random)].concat()
}

#[test]
fn a_pattern_tells_how_the_preamble_lies() {
    let frame =
        |pattern: &str| Pattern::new(pattern).unwrap().frame.map(|Frame { arguments, files }| (arguments, files.len()));
    assert_eq!(
        [PATTERN, r"\x1C\x1D", r"-v x\x1C\x1D", "[a-z]+"].map(frame),
        [Some((3, 2)), Some((0, 0)), Some((2, 0)), None]
    );
}

#[test]
fn an_automaton_does_what_the_interpreter_does_or_fails_an_obligation() {
    let (pattern, mut agreed, mut refused) = (Pattern::new(PATTERN).unwrap(), 0, 0);
    let (reading, mut solver) = (setting::characters(Some(&pattern), &[]), smt::Solver::new());
    for seed in seeds(0..60) {
        let mut random = StdRng::seed_from_u64(seed);
        let step = |_| format!(r#"{} printf("%d %s,", x, s);"#, STEPS.choose(&mut random).unwrap());
        let body: String = (0..5).map(step).collect();
        let headers = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>";
        let text = format!("{headers}\nint main(int argc, char *argv[]) {{ {START} {body} }}");
        let rules = Rules { has_preamble: true, has_input_pattern: true, exit_status: true, ..Rules::default() };
        let program = c::compile(&text, Surroundings { rules, ..Surroundings::default() }).unwrap().program;
        let options = formulas::options(reading);
        let Ok(automaton) = subject::automaton(&program, options) else { panic!("no formulas for {text}") };
        let setting = Setting::new(Compare::default(), options, &Default::default(), None);
        let native = support::Native::of(&text, &[]);
        for _ in 0..6 {
            let input = input(&mut random);
            let outcome = Machine::new().run(&exec::compile(&program), &input, &Options::default());
            let trace = cfa::run(&automaton, &mut cfa::World::of_characters(&input), 1000);
            let case = format!("{text}\n{}", input.escape_ascii());
            assert_ne!(trace.stop, Some(cfa::Stop::FalseAssumption), "{case}");
            if trace.is_whole() {
                assert_eq!(outcome.end, End::Finished, "{case}");
                assert_eq!(
                    super::mutants::native_output(&native, rules, &input).as_ref(),
                    Some(&outcome.output),
                    "{case}"
                );
                let mut context = Context::new(&mut solver, &setting, u64::MAX, smt::Precision::Linear);
                let layouts = [Layout { input, expected: outcome.output }];
                assert!(Replay::new(&automaton, &mut context).reference(&layouts, reading, None).is_ok(), "{case}");
            }
            *if trace.is_whole() { &mut agreed } else { &mut refused } += 1;
        }
    }
    assert!(agreed > 2 * refused && refused > 0, "{agreed} runs agreed and {refused} were refused");
}

#[test]
fn a_string_that_is_asked_for_is_the_line_without_its_end() {
    let text = r#"#include <cs50.h>
#include <stdio.h>
        int main(void) {
            string first = get_string("a: "), line;
            while ((line = get_string("b: ")) != NULL) { line[0] = line[0] ? '*' : 0; puts(line); }
            puts(first);
        }"#;
    let (program, reading) = (program(text), setting::characters(None, &[]));
    let automaton = subject::automaton(&program, formulas::options(reading)).ok().unwrap();
    for input in [&b"one"[..], b"one\r\ntwo\rx\n\nthree", b"\n\0a\nb\n", b""] {
        let outcome = Machine::new().run(&exec::compile(&program), input, &Options::default());
        let trace = cfa::run(&automaton, &mut cfa::World::of_characters(input), 1000);
        assert_eq!(trace.is_whole().then_some(trace.output), (!input.is_empty()).then_some(outcome.output));
    }
}
