//! An instructor's folder of tests, however those are named, as an assignment's `tests/`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::import::read;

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

/// Adds them to `files`, and returns what to say.
pub fn gather(folder: &Path, files: &mut BTreeMap<String, Vec<u8>>) -> Result<Vec<String>> {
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
    let renamed: Option<String> = share_a_name(files);
    let count: usize = files
        .keys()
        .filter_map(|name| name.strip_suffix(".in").or(name.strip_suffix(".args")))
        .collect::<BTreeSet<&str>>()
        .len();
    ensure!(
        count > 0,
        "no test was found in {}; name inputs such as 1.in or input1.txt, and outputs such as 1.out",
        folder.display()
    );
    let rest =
        (!passed_over.is_empty()).then(|| format!("Passed over, as no part of a test: {}.", passed_over.join(", ")));
    Ok([format!("Tests found: {count}.")].into_iter().chain(rest).chain(renamed).collect())
}

/// A pattern describes a file by its name. So where each test has one file, which only its arguments name, all get one name.
fn share_a_name(files: &mut BTreeMap<String, Vec<u8>>) -> Option<String> {
    let held: Vec<(String, String)> = files
        .keys()
        .filter_map(|path| path.split_once(".files/"))
        .map(|(test, name)| (test.into(), name.into()))
        .collect();
    let first: String = held.first()?.1.clone();
    let mentions =
        |path: String, name: &str| files.get(&path).is_some_and(|it| String::from_utf8_lossy(it).contains(name));
    let is_free = |(test, name): &(String, String)| {
        held.iter().filter(|other| other.0 == *test).count() == 1
            && mentions(format!("{test}.args"), name)
            && !mentions(format!("{test}.out"), name)
            && !mentions(format!("{test}.in"), name)
    };
    (held.iter().all(is_free) && held.iter().any(|it| it.1 != first)).then_some(())?;
    for (test, name) in held {
        let content: Vec<u8> = files.remove(&format!("{test}.files/{name}"))?;
        files.insert(format!("{test}.files/{first}"), content);
        let arguments: &mut Vec<u8> = files.get_mut(&format!("{test}.args"))?;
        let words = shlex::split(String::from_utf8_lossy(arguments).trim())?;
        *arguments =
            shlex::try_join(words.iter().map(|word| if *word == name { &first } else { word }).map(String::as_str))
                .ok()?
                .into();
    }
    Some(format!("Each test's file is now called {first}."))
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
