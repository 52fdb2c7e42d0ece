//! Seeded programs, run three ways: by gcc's build, by the interpreter, and as formulas under Z3.
//!
//! Every proof here is replayed, which in a test's build panics where the automaton and the interpreter part.

use exec::{Machine, Options};
use rand::prelude::*;
use support::Native;
use task::report::Bound;

use super::generator::{Generator, TRIGGER};
use super::*;

const LIMITS: &str = "assert(0 <= a && a <= 2000000 && -40 <= b && b <= 40);";
const MUTANTS: usize = 2;
const UNROLLING: u64 = 240_000;

/// The interpreter's output, where the input is valid. gcc's build must print the same.
fn agreed_output(program: &Program, native: &Native, input: &str, text: &str) -> Option<Vec<u8>> {
    let outcome = Machine::new().run(&exec::compile(program), input.as_bytes(), &Options::default());
    let output = outcome.accepts_input().then_some(outcome.output)?;
    assert_eq!(output.escape_ascii().to_string(), native.run(input).stdout.escape_ascii().to_string(), "{input}{text}");
    Some(output)
}

#[test]
fn generated_programs_equal_themselves_and_none_of_their_rare_mutants() {
    let (mut tried, mut proved, mut bounded, mut refused) = (0, 0, 0, 0);
    for seed in seeds(0..16) {
        let (body, mut random) = (Generator::new(seed).body(), StdRng::seed_from_u64(seed));
        let text = body.text(LIMITS);
        let Ok(reference) = c::compile(&text, None).map(|compiled| compiled.program) else { continue };
        let native = Native::of(&text, &[]);
        let mut input = |a: i32| format!("{a} {}\n", random.random_range(-40..=40));
        let (ordinary, rare) = ([0, 1, 7, 38, 99, 512, 70_001, 1_999_999].map(&mut input), [TRIGGER; 6].map(input));
        let is_valid = |input: &&String| agreed_output(&reference, &native, input, &text).is_some();
        let samples = ordinary.iter().filter(is_valid).map(|input| input.clone().into_bytes()).collect();
        let mut prover = Prover::new(specification(&reference), samples);
        tried += 1;
        proved += usize::from(prover.against_reference(&program(&body.text("")), Effort::Quick).is_ok());

        bounded += usize::from(unrolled(&prover, &program(&body.text("")), UNROLLING).is_some());

        for mutant in [(); MUTANTS].map(|()| body.mutant(&mut random)) {
            let Ok(student) = c::compile(&mutant, None).map(|compiled| compiled.program) else { continue };
            let is_exact =
                prover.against_reference(&student, Effort::Quick).map(|it| it.summary.assumptions.is_empty()).ok();
            let covers_all =
                |bound: Bound| bound.magnitude.is_none() && bound.values >= 2 && bound.assumptions.is_empty();
            let Some(is_exact) =
                is_exact.or_else(|| unrolled(&prover, &student, UNROLLING).map(covers_all).filter(|&all| all))
            else {
                refused += 1;
                continue;
            };
            let other = Native::of(&mutant, &[]);
            for input in rare.iter().filter(|_| is_exact) {
                let expected = agreed_output(&reference, &native, input, &text);
                assert!(
                    expected.is_none_or(|it| it == other.run(input).stdout),
                    "seed {seed}: false proof on {input}{mutant}"
                );
            }
        }
    }
    println!("{tried} programs, {proved} proved equal to themselves, {refused} mutants refused");
    assert!(proved * 3 >= tried && refused >= tried, "of {tried}, {proved} were proved and {refused} mutants refused");
    assert!(bounded * 3 >= tried, "of {tried}, {bounded} were proved by unrolling");
}
