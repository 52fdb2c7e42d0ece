//! Seeded mutants of programs that are proved. Whenever a mutant is proved too, gcc's build of it must pass every input.

use c::lexer::tokens;
use rand::prelude::*;
use support::Native;
use task::inputs::Tier;
use task::report::Assumption;

use super::*;

const MUTANTS_OF_EACH: usize = 4;
const MOST_INPUTS: usize = 60;
/// A token may become any other of its family.
const FAMILIES: &[&[&str]] = &[
    &["<", "<=", ">", ">=", "==", "!="],
    &["+", "-", "*", "/", "%"],
    &["&&", "||"],
    &["++", "--"],
    &["0", "1", "2"],
    &["=", "+=", "-="],
    &["break", "continue"],
    &["int", "char", "unsigned"],
];

pub fn mutant(text: &str, random: &mut StdRng) -> String {
    let family = |word: &str| FAMILIES.iter().find(|family| family.contains(&word));
    let start = text.find('{').unwrap() as u32;
    let all = tokens(text);
    let token =
        all.iter().filter(|token| token.span.start > start && family(token.text).is_some()).choose(random).unwrap();
    let other = family(token.text).unwrap().iter().filter(|word| **word != token.text).choose(random).unwrap();
    format!("{} {other} {}", &text[..token.span.start as usize], &text[token.span.end as usize..])
}

#[test]
fn gcc_finds_no_difference_in_a_mutant_that_is_proved() {
    let (mut random, mut proved, mut refused) = (StdRng::seed_from_u64(4), 0, 0);
    for folder in entries(&proof_folders()) {
        let compare = Assignment::load(&folder).unwrap().brief.compare;
        let mut texts: Vec<_> = entries(&folder).iter().map(|file| fs::read_to_string(file).unwrap()).collect();
        texts.retain(|text| text.starts_with("// expect: proved"));
        with_prover(&folder, |prover, suite| {
            for text in texts.iter().flat_map(|text| [text; MUTANTS_OF_EACH]).map(|text| mutant(text, &mut random)) {
                let Ok(compiled) = c::compile(&text, None) else { continue };
                let Ok(proof) = prover.prove(&compiled.program, Effort::Quick, suite) else {
                    refused += 1;
                    continue;
                };
                let may_round = proof.summary().assumptions.contains(&Assumption::RealArithmetic);
                proved += 1;
                let (native, cases) = (Native::of(&text, &[]), suite.cases(Tier::Standard));
                for case in cases.iter().step_by(cases.len().div_ceil(MOST_INPUTS)) {
                    let input = String::from_utf8_lossy(&case.input);
                    let run = native.run(&input);
                    let agrees = compare.same(&run.stdout, &case.expected) || may_round && case.accepts(&run.stdout);
                    assert!(agrees && run.status.code().is_some(), "a false proof, on {input:?}:\n{text}");
                }
            }
        });
    }
    assert!(proved >= 5 && refused >= 50, "{proved} mutants were proved and {refused} refused");
}
