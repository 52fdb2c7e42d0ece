//! Seeded mutants of programs that are proved. Whenever a mutant is proved too, gcc's build of it must pass every input.

use c::lexer::tokens;
use exec::{Ending, Preamble};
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

/// What a build gives, written as the interpreter writes it. `None` if it crashes.
pub(super) fn native_output(native: &Native, rules: c::Rules, input: &[u8]) -> Option<Vec<u8>> {
    let Some((preamble, rest)) = Preamble::unpack(input).filter(|_| rules.has_preamble) else {
        let run = native.run(&String::from_utf8_lossy(input));
        return run.status.code().map(|_| run.stdout);
    };
    let (mut run, mut files) = native.run_line(&preamble.command(rest));
    let status = run.status.code().filter(|&status| status < 128)? as u8;
    let is_hidden = rules.ignore_error_text && status != 0;
    files.retain(|name, content| !is_hidden && preamble.files.get(name) != Some(content));
    run.stdout.retain(|_| !is_hidden);
    let files = files.into_iter().map(|(name, content)| (name, Some(content))).collect();
    Ending { status: rules.exit_status.then_some(status), files }.append_to(&mut run.stdout);
    Some(run.stdout)
}

#[test]
fn gcc_finds_no_difference_in_a_mutant_that_is_proved() {
    let (mut random, mut proved, mut refused) = (StdRng::seed_from_u64(4), 0, 0);
    for folder in entries(&proof_folders()) {
        let task::assignment::Brief { compare, rules, .. } = Assignment::load(&folder).unwrap().brief;
        let mut texts: Vec<_> = entries(&folder).iter().map(|file| fs::read_to_string(file).unwrap()).collect();
        texts.retain(|text| text.starts_with("// expect: proved"));
        with_prover(&folder, |prover, suite| {
            for text in texts.iter().flat_map(|text| [text; MUTANTS_OF_EACH]).map(|text| mutant(text, &mut random)) {
                let Ok(compiled) = c::compile(&text, c::Surroundings { rules, ..Default::default() }) else { continue };
                let Ok(proof) = prover.prove(&compiled.program, Effort::Quick, suite) else {
                    refused += 1;
                    continue;
                };
                let may_round = proof.summary().assumptions.contains(&Assumption::RealArithmetic);
                proved += 1;
                let (native, cases) = (Native::of(&text, &[]), suite.cases(Tier::Standard));
                for case in cases.iter().step_by(cases.len().div_ceil(MOST_INPUTS)) {
                    let output = native_output(&native, rules, &case.input);
                    let agrees = |output| compare.same(output, &case.expected) || may_round && case.accepts(output);
                    assert!(
                        output.as_deref().is_some_and(agrees),
                        "a false proof, on {}:\n{text}",
                        case.input.escape_ascii()
                    );
                }
            }
        });
    }
    assert!(proved >= 5 && refused >= 50, "{proved} mutants were proved and {refused} refused");
}
