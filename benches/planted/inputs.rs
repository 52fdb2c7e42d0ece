//! The benchmark's own inputs: the tests, changed at random. They owe nothing to verifix's search.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use rand::prelude::*;
use regex::{Captures, Regex};

const ATTEMPTS: usize = 2500;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Input {
    /// Standard input, or a call.
    pub text: String,
    pub arguments: String,
    pub files: BTreeMap<String, String>,
}

struct Changer<'a> {
    random: &'a mut StdRng,
    /// The numbers in the reference, and the lines of the tests.
    constants: Vec<i64>,
    lines: Vec<String>,
    number: Regex,
}

/// Many are not valid.
pub fn all(folder: &Path, reference: &str, is_function: bool, random: &mut StdRng) -> Vec<Input> {
    let tests: Vec<Input> = tests(&folder.join("tests"));
    let number = Regex::new(r"-?\d+").expect("the pattern is valid");
    let constants: Vec<i64> = number.find_iter(reference).filter_map(|found| found.as_str().parse().ok()).collect();
    let lines: Vec<String> = tests.iter().flat_map(|test| test.text.lines().rev().skip(1)).map(String::from).collect();
    let mut changer = Changer { random, constants, lines, number };
    let mut inputs: Vec<Input> = tests.clone();
    for test in tests.iter().cycle().take(ATTEMPTS) {
        let text: String = if is_function { changer.numbers(&test.text) } else { changer.text(&test.text) };
        let files = test.files.iter().map(|(name, content)| (name.clone(), changer.text(content))).collect();
        let input = Input { text, arguments: changer.numbers(&test.arguments), files };
        inputs.extend((!inputs.contains(&input)).then_some(input));
    }
    inputs
}

fn tests(folder: &Path) -> Vec<Input> {
    let entries = |folder: &Path| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let read = |path: &Path| fs::read_to_string(path).unwrap_or_default();
    let named = entries(folder).filter(|path| path.extension().is_some_and(|end| end == "in" || end == "args"));
    let mut tests: Vec<Input> = named
        .map(|path| Input {
            text: read(&path.with_extension("in")),
            arguments: read(&path.with_extension("args")).trim().into(),
            files: entries(&path.with_extension("files"))
                .map(|file| (file.file_name().unwrap_or_default().to_string_lossy().into(), read(&file)))
                .collect(),
        })
        .collect();
    tests.sort();
    tests
}

impl Changer<'_> {
    fn text(&mut self, text: &str) -> String {
        if self.lines.is_empty() || self.random.random_bool(0.5) {
            let text: String = self.numbers(text);
            let rate: f64 = *[0.0, 0.2, 0.8].choose(self.random).expect("there are choices");
            return text.chars().map(|character| self.letter(character, rate)).collect();
        }
        // A long run of the tests' lines, with a few new names, before this test's last line.
        let (count, names): (usize, u8) = (self.random.random_range(1..120), self.random.random_range(1..12));
        let mut line = || {
            let line: String = self.lines.choose(self.random).cloned().unwrap_or_default();
            let line: String = self.numbers(&line);
            let suffix: char = char::from(b'a' + self.random.random_range(0..names));
            let rename = |(at, word): (usize, &str)| match at > 0 && word.starts_with(char::is_alphabetic) {
                true => format!("{word}{suffix}"),
                false => word.into(),
            };
            line.split(' ').enumerate().map(rename).collect::<Vec<String>>().join(" ") + "\n"
        };
        (0..count).map(|_| line()).collect::<String>() + text.lines().last().unwrap_or_default() + "\n"
    }

    fn letter(&mut self, old: char, rate: f64) -> String {
        if !old.is_ascii_lowercase() || !self.random.random_bool(rate) {
            return old.into();
        }
        let new: char = *b"abcdefghijklmnopqrstuvwxyzrpsaeiou ".choose(self.random).expect("there are choices") as char;
        new.to_string().repeat(*[1, 1, 1, 0, 2, 4].choose(self.random).expect("there are choices"))
    }

    fn numbers(&mut self, text: &str) -> String {
        let rate: f64 = *[0.2, 0.5, 1.0].choose(self.random).expect("there are choices");
        let changed = self.number.replace_all(text, |found: &Captures| {
            let old: i64 = found[0].parse().unwrap_or(0);
            let constant: i64 = self.constants.choose(self.random).copied().unwrap_or(0);
            let new: i64 = match self.random.random_range(0..6) {
                _ if !self.random.random_bool(rate) => old,
                0 => old + self.random.random_range(-2..=2),
                1 | 2 => self.random.random_range(-1..12),
                3 => constant + self.random.random_range(-1..=1),
                4 => constant * self.random.random_range(-1..9),
                _ => self.random.random_range(0..=constant.abs().max(30)),
            };
            new.to_string()
        });
        changed.into_owned()
    }
}
