//! Reads a corpus, and makes a lesson of each pair of programs.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use prove::{Prover, Specification};
use rayon::prelude::*;
use task::assignment::Assignment;
use task::class::{Class, Classmate, Neighbourhood, Standing};
use task::inputs::{Subject, Suite, Tier};
use verifix_repair::mistakes::{Evident, diagnose};
use verifix_repair::rank::lessons;
use verifix_repair::{Task, hint};

use crate::Lesson;

/// A later version that differs by more tokens than this is a new attempt, and no fix.
const LARGEST_FIX: usize = 16;

pub fn pairs(corpus: &Path) -> Result<Vec<Lesson>> {
    let path: PathBuf = corpus.join("fixes.jsonl");
    let text: String = std::fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let rows: Vec<serde_json::Value> = text.lines().map(serde_json::from_str).collect::<Result<_, _>>()?;
    let lesson = |row: &serde_json::Value| Some(lessons::without_runs(row["before"].as_str()?, row["after"].as_str()?));
    Ok(rows.par_iter().filter_map(lesson).filter(|lesson| !lesson.is_empty()).collect())
}

/// Every other problem of each set, and then the rest.
pub fn halves(corpus: &Path) -> Result<[Vec<Lesson>; 2]> {
    let mut halves: [Vec<PathBuf>; 2] = Default::default();
    for set in entries(corpus) {
        let problems = entries(&set).into_iter().filter(|problem| problem.join("assignment").is_dir());
        problems.enumerate().for_each(|(number, problem)| halves[number % 2].extend(entries(&problem.join("failing"))));
    }
    Ok(halves.map(|half| {
        half.par_iter().with_max_len(1).filter_map(|it| lesson(it)).filter(|lesson| !lesson.is_empty()).collect()
    }))
}

/// In order. A file has none.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()).collect();
    paths.sort();
    paths
}

/// Half of the programs get a class: the accepted programs of the other students, taken as they are.
fn with_class(assignment: &Assignment, program: &Path) -> Assignment {
    let student = |path: &Path| path.file_stem().and_then(|it| it.to_str()?.split("-sub_").next().map(String::from));
    let has_class: bool = program.metadata().is_ok_and(|about| about.len() % 2 == 0);
    let folders = program.ancestors().nth(2).filter(|_| has_class).into_iter();
    let others = folders.flat_map(|problem| ["accepted", "class"].map(|kind| entries(&problem.join(kind)))).flatten();
    let texts =
        others.filter(|other| student(other) != student(program)).filter_map(|it| std::fs::read_to_string(it).ok());
    let classmate =
        |text: String| Classmate { text, outline: String::new(), method: 0, count: 1, standing: Standing::Tested };
    Assignment { class: Class::of(&texts.map(classmate).collect::<Vec<Classmate>>(), &[]).into(), ..assignment.clone() }
}

fn lesson(program: &Path) -> Option<Lesson> {
    let (problem, name) = (program.parent()?.parent()?, program.file_name()?);
    let read = |path: &Path| std::fs::read_to_string(path).ok();
    let text: String = read(program)?;
    let own: String = ["accepted", "later"].iter().find_map(|kind| read(&problem.join(kind).join(name)))?;
    let [before, after] =
        [&text, &own].map(|text| c::lexer::tokens(text).iter().map(|it| it.text).collect::<Vec<&str>>());
    (strsim::generic_levenshtein(&before, &after) <= LARGEST_FIX).then_some(())?;

    let assignment: Assignment = Assignment::load(&problem.join("assignment")).ok()?;
    let (brief, reference) = (&assignment.brief, assignment.reference.compile(&assignment.brief).ok()?);
    let compiled = c::compile(&text, brief.surroundings()).ok()?;
    let (student, mut suite) = (Subject::new(&text, &compiled.program), Suite::new(&assignment, &reference).ok()?);
    suite.tailor(student.program);
    let counterexample = suite.refute(&student, Tier::Limits)?;
    let failing = hint::Failing { student: &student, counterexample: &counterexample, brief };
    let evident = Evident::in_program(failing);
    let with_class: Assignment = with_class(&assignment, program);
    let neighbourhood = Neighbourhood::of(&with_class);
    let nearby = neighbourhood.near(&text);
    let task = Task {
        nearby: &nearby,
        student: &text,
        reference: &assignment.reference.text,
        surroundings: brief.surroundings(),
        reference_surroundings: assignment.reference.surroundings(brief),
        starter: &brief.starter,
        proposers: Default::default(),
        earlier: None,
        mended: None,
        is_evasive: &|repaired, edits| evident.is_evaded_by(repaired, edits, counterexample.case()),
        deadline: Instant::now() + Duration::from_secs(600),
    };
    let mended = diagnose(failing, task, &mut suite).mended;
    let mut prover = Prover::new(Specification::of(&assignment, &reference), suite.samples());
    Some(lessons::with_runs(
        Task { mended: mended.as_ref(), ..task },
        &own,
        counterexample.case(),
        &mut suite,
        &mut prover,
    ))
}
