//! Valid inputs laid out in several ways, for replaying a proof on. A model of the input that leaves out some layout
//! is wrong on one of these.

use exec::{Machine, Options, Preamble, is_space};
use task::assignment::Pattern;

use super::Specification;

/// How many samples are laid out anew, and how many are taken in all.
const VARIED_SAMPLES: usize = 2;
const SAMPLES: usize = 8;
/// Inputs are taken until the reference's runs are this long together.
const ALL_STEPS: u64 = 12_000;
const LONGEST_RUN: u64 = 1_000_000;

/// A valid input, and what the interpreter's run of the reference prints for it.
pub struct Layout {
    pub input: Vec<u8>,
    pub expected: Vec<u8>,
}

pub fn valid_layouts(specification: Specification, samples: &[Vec<u8>]) -> Vec<Layout> {
    let pattern = specification.input.and_then(|pattern| Pattern::new(pattern).ok());
    let (code, mut machine) = (exec::compile(specification.reference), Machine::new());
    let spread: Vec<&Vec<u8>> = samples.iter().step_by(samples.len().div_ceil(SAMPLES).max(1)).collect();
    let varied = spread.iter().skip(usize::from(spread.len() > VARIED_SAMPLES)).take(VARIED_SAMPLES);
    let inputs = spread.iter().take(2).map(|&sample| sample.clone()).chain(varied.flat_map(|sample| relaid(sample)));
    let (mut layouts, mut steps): (Vec<Layout>, u64) = (Vec::new(), 0);
    for input in inputs.chain(spread.iter().map(|&sample| sample.clone())) {
        let is_new = layouts.iter().all(|layout| layout.input != input);
        let is_packed: bool = !specification.reference.rules.has_preamble
            || Preamble::unpack(&input).is_some_and(|(preamble, _)| input.starts_with(&preamble.pack()));
        if steps < ALL_STEPS && is_new && is_packed && pattern.as_ref().is_none_or(|pattern| pattern.matches(&input)) {
            let outcome = machine.run(&code, &input, &Options { most_steps: LONGEST_RUN, ..Options::default() });
            if outcome.accepts_input() {
                steps += outcome.steps;
                layouts.push(Layout { input, expected: outcome.output });
            }
        }
    }
    layouts
}

/// Most are valid only for some references.
fn relaid(input: &[u8]) -> Vec<Vec<u8>> {
    let text = input.trim_ascii_end();
    let replaced = |is_old: fn(u8) -> bool, new: &'static [u8]| -> Vec<u8> {
        input.chunks(1).flat_map(|old| if is_old(old[0]) { new } else { old }).copied().collect()
    };
    let (front, last_word) = input.split_at(text.iter().rposition(|&byte| is_space(byte)).map_or(0, |gap| gap + 1));
    vec![
        text.to_vec(),
        [b" ", text, b" \n"].concat(),
        replaced(is_space, b"\n"),
        replaced(is_space, b" \t"),
        replaced(|byte| byte.is_ascii_punctuation() && !b"+-.".contains(&byte), b" "),
        [front, b"+0", last_word].concat(),
        [front, b"- ", last_word].concat(),
        front.to_vec(),
    ]
}
