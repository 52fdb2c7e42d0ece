//! The prover alone, with no search for a failing input before it.

mod bounded;
mod cases;
mod encoding;
mod endings;
mod generated;
mod generator;
mod mutants;
mod preambles;
mod reading;
mod solutions;
mod unrolled;

use std::fs;
use std::path::{Path, PathBuf};

use c::typed::Program;
use exec::Compare;
use support::{entries, seeds};
use task::assignment::Assignment;
use task::inputs::Suite;
use task::report::{Bound, ProofSummary};

use super::{Effort, Prover, Specification};

/// The program's own allocator. Z3 is much slower with the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn program(text: &str) -> Program {
    c::compile(text, None).unwrap_or_else(|errors| panic!("{text}\n{errors:?}")).program
}

/// Under the rules of the prover's assignment.
fn answer(prover: &Prover, text: &str) -> Program {
    let surroundings = c::Surroundings { rules: prover.specification.reference.rules, ..Default::default() };
    c::compile(text, surroundings).unwrap().program
}

fn specification(reference: &Program) -> Specification<'_> {
    Specification { reference, compare: Compare::default(), input: None, hidden: Default::default() }
}

/// No suspect is believed here, so a wrong program can only be refused by the formulas.
fn unrolled(prover: &Prover, student: &Program, solving: u64) -> Option<Bound> {
    let search = super::bounded::Search {
        specification: prover.specification,
        student,
        samples: &prover.formulas.samples,
        yardstick: &super::bounded::Yardstick::default(),
        budget: super::bounded::Budget { solving, to_the_limits: 0, running: 0 },
        may_use_reals: true,
        aims: &[],
        first_term: smt::Term::count(),
    };
    search.run(&mut |_| false, &mut drop).ok()?
}

fn proof_folders() -> PathBuf {
    support::in_project("tests/proofs")
}

fn with_prover<T>(folder: &Path, work: impl FnOnce(&mut Prover, &mut Suite) -> T) -> T {
    let assignment = Assignment::load(folder).unwrap();
    let reference = assignment.reference.compile(&assignment.brief).unwrap();
    let specification = Specification::of(&assignment, &reference);
    let mut suite = Suite::new(&assignment, &reference).unwrap();
    let mut prover = Prover::new(specification, suite.samples());
    prover.step_on(&task::class::Neighbourhood::of(&assignment).near("").programs);
    work(&mut prover, &mut suite)
}

/// `files` are an assignment's, by path.
fn proof_against(files: &[(&str, &str)], student: &str) -> Option<ProofSummary> {
    let folder = support::folder_of(files);
    with_prover(folder.path(), |prover, suite| {
        Some(prover.prove(&program(student), Effort::Quick, suite).ok()?.summary())
    })
}
