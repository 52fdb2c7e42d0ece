//! Prompts, questions and the exit status: the formulas against the interpreter, on seeded programs.

use c::{Rules, Surroundings};
use exec::{Machine, Options};
use rand::prelude::*;

use super::*;
use crate::cfa::input::Habits;
use crate::{cfa, formulas, setting, subject};

const PRINTS: [&str; 14] = [
    r#"printf("Next: ");"#,
    r#"printf("Next:\n");"#,
    r#"printf("\nHow many? ");"#,
    r#"printf("Mark %d> ", x);"#,
    r#"printf("%d\n", x);"#,
    r#"printf("%d\n", x);"#,
    r#"printf("%d ", x);"#,
    r#"printf("Sum:\n\n");"#,
    r#"puts("Menu:");"#,
    r#"putchar(' ');"#,
    r#"putchar(10);"#,
    r#"putchar(" :\na"[x & 3]);"#,
    r#"printf("%.0d", x & 1);"#,
    r#"if (x == 3) return x + 256;"#,
];
const READS: [&str; 3] = [r#"scanf("%d", &x);"#, r#"x = get_int("Number %d: ", x);"#, r#"x = get_double("");"#];

fn statements(random: &mut StdRng, read: &str, depth: u32) -> String {
    let statement = |random: &mut StdRng| match random.random_range(0..10) {
        0 if depth < 2 => format!("if (x > 1) {{ {} }}", statements(random, read, depth + 1)),
        1 if depth < 2 => format!("for (int i = x % 3; i > 0; i--) {{ {} }}", statements(random, read, depth + 1)),
        2..5 => read.into(),
        _ => PRINTS.choose(random).unwrap().to_string(),
    };
    (0..random.random_range(1..6)).map(|_| statement(random)).collect()
}

#[test]
fn a_graph_prints_what_the_interpreter_does_or_fails_an_obligation() {
    let (mut agreed, mut refused) = (0, 0);
    for seed in seeds(0..400) {
        let mut random = StdRng::seed_from_u64(seed);
        let read = READS.choose(&mut random).unwrap();
        let body = statements(&mut random, read, 0);
        let text = format!("#include <cs50.h>\n#include <stdio.h>\nint main(void) {{ int x = 2; {body} }}");
        let rules = Rules { ignore_prompts: true, exit_status: seed % 2 == 0, ..Rules::default() };
        let program = c::compile(&text, Surroundings { rules, ..Surroundings::default() }).unwrap().program;
        let reading = setting::choose_reading(&Habits::of(&program), &[], None, &[]);
        let options = cfa::Options { party: cfa::Party::Reference, ..formulas::options(reading) };
        let Ok(automaton) = subject::automaton(&program, options) else { panic!("no formulas for {text}") };
        for _ in 0..4 {
            let lines = if read.contains("get") {
                &["0", "1", "2", "3", "+5", "", "x", " 4", "2.5", "4\r", "9999999999x"][..]
            } else {
                &["0", "1", "2", "3", "5"]
            };
            let plenty: String = (0..200).map(|_| format!("{}\n", lines.choose(&mut random).unwrap())).collect();
            let outcome = Machine::new().run(&exec::compile(&program), plenty.as_bytes(), &Options::default());
            let mut world = subject::world(&plenty.as_bytes()[..outcome.consumed], reading, None).unwrap();
            let trace = cfa::run(&automaton, &mut world, 1000);
            assert_ne!(trace.stop, Some(cfa::Stop::FalseAssumption), "{text}\n{plenty:?}");
            if trace.is_whole() {
                assert_eq!(
                    trace.output.escape_ascii().to_string(),
                    outcome.output.escape_ascii().to_string(),
                    "{text}\n{plenty:?}"
                );
            }
            *if trace.is_whole() { &mut agreed } else { &mut refused } += 1;
        }
    }
    assert!(agreed > 2 * refused && refused > 0, "{agreed} runs agreed and {refused} were refused");
}
