//! Seeded code, against gcc's plain build and its build with sanitizers.
//!
//! `VERIFIX_SEEDS=100..2000 cargo test --lib exec::tests::generated` runs it on other seeds.

mod edges;
mod programs;

use rand::prelude::*;

use super::{Sample, seeds};
use crate::{End, FaultKind};
use support::Native;

const UNDEFINED: [&str; 2] = ["-fsanitize=undefined,bounds-strict", "-fsanitize-undefined-trap-on-error"];

/// How many runs came to each kind of end.
#[derive(Debug, Default)]
struct Tally {
    finished: usize,
    faults: usize,
    doubts: usize,
    complaints: usize,
}

/// A run with no doubt must be what both builds do, and a fault must be one that the sanitizers see. `is_excused` is
/// asked about one that they do not see, with what the plain build printed.
fn hold(
    shared: &str,
    bodies: &[String],
    flags: &[&str],
    is_excused: impl Fn(usize, &FaultKind, &[u8]) -> bool,
    tally: &mut Tally,
) {
    let sample = Sample::batch(shared, bodies);
    let (plain, checked) = (sample.build(&[]), sample.build(flags));
    for (number, body) in bodies.iter().enumerate() {
        let input = format!("{number}\n");
        let outcome = sample.run(&input);
        let prints_the_same = |native: &Native| {
            let run = native.run(&input);
            run.status.success() && run.stdout == outcome.output
        };
        let complaint = match (&outcome.end, &outcome.doubt) {
            (End::Finished, None) if !outcome.is_inconclusive => {
                tally.finished += 1;
                (![&plain, &checked].into_iter().all(prints_the_same)).then(|| {
                    let theirs = [&plain, &checked].map(|native| native.run(&input));
                    format!("it prints \"{}\", and gcc's builds {theirs:?}", outcome.output.escape_ascii())
                })
            }
            // A string that has run on into the rest of its object, or was copied onto itself, is still followed exactly.
            (End::Finished, _) if !outcome.depends_on_a_choice() => {
                tally.doubts += 1;
                (!prints_the_same(&plain)).then(|| "past its doubt, it prints something else".into())
            }
            (_, Some(_)) => {
                tally.doubts += 1;
                None
            }
            (End::Fault(fault), None) => {
                tally.faults += 1;
                let is_seen = !checked.run(&input).status.success();
                (!is_seen && !is_excused(number, &fault.kind, &plain.run(&input).stdout))
                    .then(|| format!("no sanitizer sees this: {}", fault.message(&sample.program, &sample.text)))
            }
            (end, None) => Some(format!("it ends with {end:?}")),
        };
        if let Some(complaint) = complaint {
            println!("{body}\n  COMPLAINT: {complaint}");
            tally.complaints += 1;
        }
    }
}

#[test]
fn arithmetic_at_the_ends_of_each_type_is_what_gcc_makes_of_it() {
    let mut tally = Tally::default();
    for seed in seeds(0..2) {
        let mut random = StdRng::seed_from_u64(seed);
        let (bodies, exact): (Vec<String>, Vec<String>) = (0..400).map(|_| edges::case(&mut random)).unzip();
        // gcc may compute in an unsigned type, where no sanitizer looks. The overflow then shows in the result.
        hold("", &bodies, &UNDEFINED, |number, _, printed| printed != exact[number].as_bytes(), &mut tally);
    }
    println!("{tally:?}");
    assert_eq!(tally.complaints, 0);
    assert!(tally.finished > tally.faults && 2 * tally.faults > tally.doubts && tally.doubts > 0, "{tally:?}");
}

#[test]
fn generated_programs_do_what_gccs_builds_do() {
    let mut tally = Tally::default();
    for seed in seeds(3..4) {
        let mut generator = programs::Generator(StdRng::seed_from_u64(seed));
        let bodies: Vec<String> = (0..120).map(|_| generator.body()).collect();
        let flags = [&UNDEFINED[..], &["-fsanitize=address"]].concat();
        // The other test holds overflows against their exact results.
        hold(programs::SHARED, &bodies, &flags, |_, fault, _| fault.name() == "overflow", &mut tally);
    }
    println!("{tally:?}");
    assert_eq!(tally.complaints, 0);
    assert!(tally.finished > tally.faults + tally.doubts && tally.faults > 0 && tally.doubts > 0, "{tally:?}");
}
