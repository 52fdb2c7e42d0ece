//! Seeded programs full of loops that end early, tallies and filters, on so few inputs that all can be run. What
//! unrolling claims of a mutant is held against those runs.

use rand::prelude::*;

use super::mutants::mutant;
use super::*;
use crate::exhaustive::{Runs, Verdict};

const MUTANTS: usize = 4;
const LONGEST: usize = 4;
const PATTERN: &str = r"[a-c ]{1,4}\n?";
const READ_TEXT: &str = "char s[8]; int n = 0, c; while ((c = getchar()) > 10) s[n++] = c - 97 < 0 ? 3 : c - 97;";
const READ_LIST: &str = r#"int s[8], n; scanf("%d", &n); assert(1 <= n && n <= 4);
for (int i = 0; i < n; i++) { scanf("%d", &s[i]); assert(0 <= s[i] && s[i] <= 3); }"#;

/// In each, `#` stands for a test, `$` for a value and `@` for a statement.
const TESTS: &[&str] = &["$ == $", "$ < $", "$ != $", "$ % 2 == 0", "s[i] == 2 && $ > 0", "$ > 2 || s[i] == 0"];
const VALUES: &[&str] =
    &["s[i]", "s[i]", "s[j]", "s[n - 1 - i]", "x", "y", "k", "i", "1", "2", "count[s[j]]", "(s[i] + x) / 2"];
const STEPS: &[&str] = &[
    "x += $;",
    "y = $;",
    "x++;",
    "y = 1 - y;",
    "count[s[i]]++;",
    "count[s[j]] -= 2;",
    "{ out[k % 8] = $; k++; }",
    "{ int t = s[i]; s[i] = s[j]; s[j] = t; }",
    r#"printf("%d,", $);"#,
    "putchar(65 + s[i]);",
    "j = i;",
];
const STATEMENTS: &[&str] = &[
    "@",
    "if (#) @",
    "if (#) @ else @",
    "if (#) { @ break; }",
    "if (#) continue;",
    r#"if (#) { printf("%d", $); return 0; }"#,
    "for (j = 0; j < i; j++) if (#) { @ break; }",
    "j = i; while (j > 0 && #) { @ j--; }",
    "for (int m = 0; m < s[i]; m++) @",
];

fn fill(shape: &str, random: &mut StdRng) -> String {
    let part = |mark: char| {
        let choices = match mark {
            '#' => TESTS,
            '$' => VALUES,
            '@' => STEPS,
            _ => return mark.to_string(),
        };
        fill(choices.choose(random).unwrap(), random)
    };
    shape.chars().map(part).collect()
}

fn work(random: &mut StdRng) -> String {
    let mut statement = || fill(STATEMENTS.choose(random).unwrap(), random);
    let loops = [(); 2].map(|()| format!("for (i = 0; i < n; i++) {{ {} {} }}\n", statement(), statement()));
    format!("{{ {} }}", loops.concat())
}

fn whole(reading: &str, work: &str) -> String {
    format!(
        "#include <assert.h>\n#include <stdio.h>\nint main(void) {{ {reading}
        int i, j = 0, x = 0, y = 0, k = 0, count[4] = {{0}}, out[8] = {{0}};\n{work}
        printf(\" %d %d %d\", x > 2, count[1], out[1]); }}"
    )
}

/// Every input, with its size.
fn inputs(is_text: bool) -> Vec<(usize, Vec<u8>)> {
    let lists = (1..=LONGEST).flat_map(|n| (0..1 << (2 * n)).map(move |all| (0..n).map(move |at| all >> (2 * at) & 3)));
    let spelt = |list: &mut dyn ExactSizeIterator<Item = usize>| match (list.len(), is_text) {
        (n, true) => {
            let text: Vec<u8> = list.map(|item| b"abc "[item]).collect();
            vec![(n + 1, [&text[..], b"\n"].concat()), (n, text)]
        }
        (n, false) => vec![(n + 1, list.fold(n.to_string(), |text, item| format!("{text} {item}")).into_bytes())],
    };
    lists.flat_map(|mut list| spelt(&mut list)).collect()
}

#[test]
fn no_input_within_a_bound_tells_a_mutant_from_its_program() {
    let (mut whole_proofs, mut stopped_in_time) = (0, 0);
    for seed in seeds(0..24) {
        let (mut random, is_text) = (StdRng::seed_from_u64(seed), seed % 2 == 0);
        let (reading, work, inputs) = (if is_text { READ_TEXT } else { READ_LIST }, work(&mut random), inputs(is_text));
        let reference = program(&whole(reading, &work));
        let specification = Specification { input: is_text.then_some(PATTERN), ..specification(&reference) };
        let samples = inputs.iter().step_by(37).map(|input| input.1.clone()).collect();
        let prover = Prover::new(specification, samples);
        for text in [(); MUTANTS].map(|()| whole(reading, &mutant(&work, &mut random))) {
            let Ok(student) = c::compile(&text, None).map(|compiled| compiled.program) else { continue };
            let Some(bound) = unrolled(&prover, &student, 1_000_000) else { continue };
            let is_within = |size: usize| bound.is_any_length || size <= bound.values as usize;
            let agree = |within: bool| {
                let chosen: Vec<Vec<u8>> =
                    inputs.iter().filter(|it| is_within(it.0) == within).map(|it| it.1.clone()).collect();
                let mut runs = Runs::new([&student, &reference], Compare::default());
                runs.budget = 20_000_000;
                runs.all(&chosen)
            };
            match agree(true) {
                Verdict::AllAgree(_) => whole_proofs += usize::from(bound.is_any_length),
                Verdict::Differs(input) => {
                    panic!("seed {seed}: false proof on {}\n{work}\n{text}", input.escape_ascii())
                }
                Verdict::TooLong => panic!("seed {seed}: a program that does not end is proved\n{work}\n{text}"),
            }
            stopped_in_time += usize::from(matches!(agree(false), Verdict::Differs(_)));
        }
    }
    println!("{whole_proofs} whole proofs, and {stopped_in_time} bounds that end before a difference");
    assert!(whole_proofs >= 10 && stopped_in_time >= 5, "{whole_proofs} and {stopped_in_time}");
}
