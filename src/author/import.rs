//! `assignment new --from`: an assignment from a solution and a folder of tests, however those are named.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use c::Source;
use exec::{Machine, Options};
use task::assignment::{Assignment, headers_beside};

use super::{limits, skeleton};
use crate::grade::write_whole;

/// The words in a file's path that say which part of a test it is, and the ending that it gets here.
const PARTS: [(&str, &[&str]); 3] = [
    ("out", &["out", "output", "outputs", "ans", "answer", "answers", "expected", "exp", "sol", "stdout", "ok"]),
    ("args", &["args", "arg", "argv", "arguments"]),
    ("in", &["in", "input", "inputs", "inp", "stdin"]),
];

/// A test's name and the ending of this part of it, from a path such as `input/input03.txt` or `3.ans`.
pub fn part_of_test(path: &str) -> Option<(String, &'static str)> {
    let lower: String = path.to_lowercase();
    let characters: Vec<char> = lower.chars().collect();
    let pieces =
        characters.chunk_by(|a, b| a.is_alphabetic() && b.is_alphabetic() || a.is_ascii_digit() && b.is_ascii_digit());
    let mut words: Vec<String> = pieces.filter(|it| it[0].is_alphanumeric()).map(String::from_iter).collect();
    let part_of = |word: &String| PARTS.iter().find(|part| part.1.contains(&word.as_str())).map(|part| part.0);
    let has_no_ending: bool = words.iter().all(|word| word.parse::<u32>().is_ok());
    let is_answer: bool = lower.ends_with(".a") && words.pop().is_some();
    let ending: &str =
        if is_answer { "out" } else { words.iter().rev().find_map(part_of).or(has_no_ending.then_some("in"))? };
    words.retain(|word| part_of(word).is_none() && word != "txt");
    Some((if words.is_empty() { "example".into() } else { words.join("-") }, ending))
}

fn files_under(folder: &Path, depth: usize) -> Result<Vec<PathBuf>> {
    let mut files: Vec<PathBuf> = Vec::new();
    for entry in folder.read_dir().with_context(|| format!("cannot list {}", folder.display()))? {
        let path: PathBuf = entry?.path();
        match path.is_dir() {
            _ if path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.')) => {}
            true if depth > 0 => files.extend(files_under(&path, depth - 1)?),
            true => {}
            false => files.push(path),
        }
    }
    files.sort();
    Ok(files)
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Returns what was done.
pub fn write(folder: &Path, solution: &Path, tests: Option<&Path>) -> Result<String> {
    skeleton::ensure_empty(folder)?;
    let source: Vec<u8> = read(solution)?;
    let (mut files, mut said): (BTreeMap<String, Vec<u8>>, Vec<String>) = (BTreeMap::new(), Vec::new());
    for header in headers_beside(solution, Source::decode(&source).text()) {
        let companion: PathBuf = solution.with_file_name(&header.name).with_extension("c");
        if companion.is_file() && companion.canonicalize()? != solution.canonicalize()? {
            files.insert(format!("given/{}", Path::new(&header.name).with_extension("c").display()), read(&companion)?);
        }
        said.push(format!("Students are given {}.", header.name));
        files.insert(format!("given/{}", header.name), header.text.into_bytes());
    }
    files.insert("reference.c".into(), source);
    if let Some(tests) = tests {
        said.extend(gather_tests(tests, &mut files)?);
    }
    let title =
        toml::Value::from(folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().replace(['-', '_'], " "));
    let mut settings: String = format!("format = 1\ntitle = {title}\n");
    files.insert("assignment.toml".into(), settings.clone().into_bytes());
    files.iter().try_for_each(|(name, bytes)| write_whole(&folder.join(name), bytes))?;
    for (line, remark) in habits(&Assignment::load(folder)?)? {
        settings += line;
        said.push(remark.into());
    }
    write_whole(&folder.join("assignment.toml"), settings.as_bytes())?;
    said.push(match tests {
        Some(_) => limits::run(&limits::Args { folder: folder.into(), write: true, known_good: Vec::new() })?,
        None => format!("With no tests, no limits could be learnt. Add some as tests/NAME.in, and run\n\n    verifix assignment limits {} --write\n", folder.display()),
    });
    Ok(said.join("\n"))
}

fn gather_tests(folder: &Path, files: &mut BTreeMap<String, Vec<u8>>) -> Result<Vec<String>> {
    let mut passed_over: Vec<String> = Vec::new();
    for path in files_under(folder, 2)? {
        let name: String = path.strip_prefix(folder)?.to_string_lossy().into_owned();
        let target: Option<String> = match name.contains(".files/") {
            true => Some(format!("tests/{name}")),
            false => part_of_test(&name).map(|(test, ending)| format!("tests/{test}.{ending}")),
        };
        match target.filter(|target| !files.contains_key(target)) {
            Some(target) => drop(files.insert(target, read(&path)?)),
            None => passed_over.push(name),
        }
    }
    let count: usize = files
        .keys()
        .filter_map(|name| name.strip_suffix(".in").or(name.strip_suffix(".args")))
        .collect::<std::collections::BTreeSet<&str>>()
        .len();
    ensure!(
        count > 0,
        "no test was found in {}; name inputs such as 1.in or input1.txt, and outputs such as 1.out",
        folder.display()
    );
    let rest =
        (!passed_over.is_empty()).then(|| format!("Passed over, as no part of a test: {}.", passed_over.join(", ")));
    Ok([format!("Tests found: {count}.")].into_iter().chain(rest).collect())
}

/// The settings that the solution's runs call for, each with a remark.
fn habits(assignment: &Assignment) -> Result<Vec<(&'static str, &'static str)>> {
    let mut counting: Assignment = assignment.clone();
    counting.brief.rules.exit_status = true;
    let (code, options) = (
        exec::compile(&counting.reference.compile(&counting.brief)?),
        Options { record: true, most_steps: 5_000_000, ..Options::default() },
    );
    let inputs: Vec<&str> = assignment.tests.iter().map(|test| test.input.as_str()).collect();
    let mut machine = Machine::new();
    let mut prompts: bool = false;
    let mut has_status: bool = false;
    for input in if inputs.is_empty() { vec!["1\n"] } else { inputs } {
        let mut printed_first: Option<Vec<u8>> = None;
        let outcome = machine.run_observed(&code, input.as_bytes(), &options, &mut |moment| {
            if moment.consumed == 0 {
                printed_first = Some(moment.output.to_vec());
            }
            std::ops::ControlFlow::Continue(())
        });
        let asks = |text: &[u8]| text.trim_ascii_end().last().is_some_and(|last| b":?>".contains(last));
        prompts |= outcome.consumed > 0 && printed_first.is_some_and(|text| asks(&text));
        has_status |= exec::Ending::status_in(&outcome.output).is_some_and(|status| status != 0);
    }
    prompts |= assignment.reference.text.contains("cs50.h");
    let found = [
        (prompts, ("ignore_prompts = true\n", "The solution prints prompts, so their wording is not compared.")),
        (has_status, ("exit_status = true\n", "The solution does not always exit with 0, so the status is compared.")),
    ];
    Ok(found.into_iter().filter(|it| it.0).map(|it| it.1).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_names_of_tests_are_known() {
        let pairs = [
            ["3.in", "3.ans"],
            ["input3.txt", "output3.txt"],
            ["in/3.txt", "out/3.txt"],
            ["3", "3.a"],
            ["3_IN.TXT", "3.expected"],
        ];
        for [input, output] in pairs {
            assert_eq!([input, output].map(part_of_test), [Some(("3".into(), "in")), Some(("3".into(), "out"))]);
        }
        assert_eq!(part_of_test("README.md"), None);
    }
}
