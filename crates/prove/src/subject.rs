//! A program made ready for proofs: its automaton, and its runs on the samples.

use std::rc::Rc;

use c::typed::Program;

use super::context::Gap;
use super::depth;
use super::pattern::Pattern;
use crate::cfa;
use crate::cfa::input::Reading;
use crate::cfa::{Automaton, Options, Party, Trace, World};

const MOST_SAMPLES: usize = 48;
/// A sample is used if the reference passes no more loop heads than this.
const LONGEST_RUN: usize = 160;
/// Samples are taken until their runs are this long together.
const ALL_RUNS: usize = 2000;
/// No more runs are traced once they hold this many elements of arrays.
const ALL_ELEMENTS: usize = 400_000;

pub struct Subject {
    pub automaton: Automaton,
    /// One for each world, if the program ran there.
    pub traces: Vec<Trace>,
}

pub fn automaton(program: &Program, options: Options) -> Result<Automaton, Gap> {
    let is_students = options.party == Party::Student;
    let mut graph = cfa::lower(program, options).map_err(|it| match is_students {
        true => Gap::Unmodelled(it.what, Some(it.span)),
        false => Gap::Unmodelled("something that the reference does", None),
    })?;
    depth::bound_recursions(&mut graph);
    Automaton::new(Rc::new(graph), None).ok_or(Gap::RanOut)
}

/// Tokens are still to be split off, by a run of the reference.
pub fn world(input: &[u8], reading: Reading, pattern: Option<&Pattern>) -> Option<World> {
    if let Reading::Tokens(_) = reading {
        return Some(World::of_tokens(input));
    }
    let mut world = World::of_characters(input);
    pattern.map_or(Some(()), |pattern| pattern.describe(&mut world)).map(|()| world)
}

impl Subject {
    /// Also picks the samples on which the reference's run is short, and splits them as it reads them.
    pub fn of_reference(
        automaton: Automaton,
        reading: Reading,
        pattern: Option<&Pattern>,
        samples: &[Vec<u8>],
    ) -> (Subject, Vec<World>) {
        let (mut traces, mut worlds, mut length) = (Vec::new(), Vec::new(), 0);
        for sample in samples.iter().take(4 * MOST_SAMPLES) {
            let Some(mut world) = world(sample, reading, pattern) else { continue };
            let trace = cfa::run(&automaton, &mut world, LONGEST_RUN);
            if trace.is_whole() {
                length += trace.visits.len();
                traces.push(trace);
                worlds.push(world);
            }
            if worlds.len() >= MOST_SAMPLES || length >= ALL_RUNS {
                break;
            }
        }
        (Subject { automaton, traces }, worlds)
    }

    pub fn new(automaton: Automaton, worlds: &[World]) -> Subject {
        let mut elements = 0;
        let trace = |world: &World| {
            let most_visits = if elements < ALL_ELEMENTS { 4 * LONGEST_RUN } else { 0 };
            let trace = cfa::run(&automaton, &mut world.clone(), most_visits);
            elements += trace.elements();
            trace
        };
        let traces = worlds.iter().map(trace).collect();
        Subject { automaton, traces }
    }
}
