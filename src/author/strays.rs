//! Files in an assignment's folder that nothing reads, though they look as if something should.

use std::path::Path;

use super::imported_tests::part_of_test;
use super::review::Finding;

const KNOWN: [&str; 8] =
    ["reference.c", "reference", "assignment.toml", "statement.md", "starter.c", "references", "given", "tests"];

fn names(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut names: Vec<String> = entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.retain(|name| !name.starts_with('.'));
    names.sort();
    names
}

pub fn review(folder: &Path) -> Vec<Finding> {
    let misnamed = names(folder).into_iter().filter(|name| !KNOWN.contains(&name.as_str())).filter_map(|name| {
        let meant =
            KNOWN.iter().find(|known| strsim::normalized_damerau_levenshtein(&name.to_lowercase(), known) > 0.78);
        let meant: String = match meant.filter(|_| !name.contains(".bak")) {
            Some(known) => (*known).into(),
            None => part_of_test(&name).map(|(test, ending)| format!("tests/{test}.{ending}"))?,
        };
        Some(Finding::Note(format!("{name} is ignored. Should it be {meant}?")))
    });
    let tests: Vec<String> = names(&folder.join("tests"));
    let unread = tests.iter().filter_map(|name| match name.rsplit_once('.') {
        Some((_, "in" | "args" | "files")) => None,
        Some((stem, "out")) if ["in", "args", "files"].iter().any(|it| tests.contains(&format!("{stem}.{it}"))) => None,
        Some((_, "out")) => {
            Some(Finding::Problem(format!("tests/{name} has no .in file beside it, so it is never used")))
        }
        _ => Some(Finding::Note(match part_of_test(name) {
            Some((test, ending)) => format!("tests/{name} is ignored. Should it be tests/{test}.{ending}?"),
            None => format!("tests/{name} is ignored. A test is NAME.in, with an optional NAME.out."),
        })),
    });
    misnamed.chain(unread).collect()
}
