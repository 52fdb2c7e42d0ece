//! Whether other solutions agree with one another against the reference. Those that go wrong mostly do so in different ways.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use c::Source;
use c::typed::Program;
use exec::{End, Ending, Machine, Options};
use task::assignment::{Assignment, Solution, headers_beside};
use task::inputs::{Case, Subject, Suite, Tier};

use super::quoted;

/// How each of these findings starts.
pub const LOOKS_WRONG: &str = "the reference looks wrong";
/// Of a class, so many must agree.
const FEWEST_OF_A_CLASS: usize = 3;

pub struct Trusted {
    pub solution: Solution,
    pub program: Program,
}

/// The solutions that compile, and a remark on each that does not.
pub fn known_good(assignment: &Assignment, paths: &[PathBuf]) -> Result<(Vec<Trusted>, Vec<String>)> {
    let (mut trusted, mut remarks): (Vec<Trusted>, Vec<String>) = Default::default();
    for path in paths {
        let listed = path.read_dir().map(|entries| {
            entries.flatten().map(|it| it.path()).filter(|it| it.extension().is_some_and(|end| end == "c"))
        });
        let mut files: Vec<PathBuf> = listed.map_or(vec![path.clone()], Iterator::collect);
        ensure!(!files.is_empty(), "{} holds no .c file", path.display());
        files.sort();
        for file in files {
            let bytes: Vec<u8> = fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?;
            let text: String = Source::decode(&bytes).text().into();
            let solution = Solution { file: file.display().to_string(), headers: headers_beside(&file, &text), text };
            match c::compile(&solution.text, solution.surroundings(&assignment.brief)) {
                Ok(compiled) => trusted.push(Trusted { program: compiled.program, solution }),
                Err(problems) => remarks.extend(
                    problems
                        .first()
                        .map(|it| format!("{} is left out. Line {}: {}", solution.file, it.line, it.message)),
                ),
            }
        }
    }
    Ok((trusted, remarks))
}

/// The first input on which each differs from the reference.
pub fn disputed(suite: &mut Suite, subjects: &[Subject]) -> Vec<Case> {
    let refute = |subject: &Subject| {
        suite.tailor(subject.program);
        suite.refute(subject, Tier::Deep).map(|failing| failing.case().clone())
    };
    subjects.iter().filter_map(refute).collect()
}

/// The strongest case on which most of `voters`, and at least `fewest`, print one and the same other output, in words.
/// `who` says what they are.
pub fn against_reference(
    assignment: &Assignment,
    cases: &[Case],
    voters: &[&exec::Code],
    fewest: usize,
    who: &str,
) -> Option<String> {
    let (brief, mut machine) = (&assignment.brief, Machine::new());
    let vote = |case: &'_ Case| {
        let runs =
            voters.iter().map(|code| machine.run(code, &case.input, &Options { expected: None, ..case.options() }));
        let outputs: Vec<Vec<u8>> =
            runs.filter(|it| it.end == End::Finished && !case.accepts(&it.output)).map(|it| it.output).collect();
        let agreeing = |own: &Vec<u8>| outputs.iter().filter(|other| brief.compare.same(other, own)).count();
        outputs.iter().map(|own| (agreeing(own), own.clone())).max()
    };
    let votes = cases.iter().map(vote).zip(cases).filter_map(|(vote, case)| Some((vote?, case)));
    let ((against, output), case) =
        votes.min_by_key(|((against, _), case)| (std::cmp::Reverse(*against), case.input.len()))?;
    (against >= fewest && 2 * against > voters.len()).then(|| {
        format!(
            "{LOOKS_WRONG}. On {} it prints {}, but {against} of the {} {who} print {}.\n\
             Work that out by hand. If the task does not allow the input, forbid it.",
            quoted(&brief.show_input(&case.input)),
            quoted(&Ending::show(&case.expected)),
            voters.len(),
            quoted(&Ending::show(&output))
        )
    })
}

/// The same of a class's programs that pass every test, on the inputs that have shown some of them wrong.
pub fn of_class(assignment: &Assignment, programs: &[String], failing: &[String]) -> Result<Option<String>> {
    let mut suite = Suite::new(assignment, &assignment.reference.compile(&assignment.brief)?)?;
    let cases: Vec<Case> = failing.iter().filter_map(|input| suite.case(input.as_bytes())).collect();
    let distinct: std::collections::BTreeSet<&String> = programs.iter().collect();
    let compiled = distinct.into_iter().filter_map(|text| c::compile(text, assignment.brief.surroundings()).ok());
    let mut codes: Vec<exec::Code> = compiled.map(|compiled| exec::compile(&compiled.program)).collect();
    codes.retain(|code| suite.tests_passed(code).is_none_or(|tests| tests.passed == tests.of));
    Ok(against_reference(
        assignment,
        &cases,
        &Vec::from_iter(&codes),
        FEWEST_OF_A_CLASS,
        "programs that pass the tests",
    ))
}
