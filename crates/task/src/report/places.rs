//! Lines and offsets of a program in several files, as its author counts them.
//!
//! A `Report` counts through the joined text. Only its sentences, and its JSON for scripts, name files.

use std::sync::LazyLock;

use c::{Lines, joined};
use regex_automata::meta::Regex;
use serde_json::{Map, Value};

use super::{FailingInput, Report};

/// A line or a list of lines in a sentence, or code between backticks, which is left alone.
static MENTION: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r"`[^`]*`|\b[Ll]ines? [0-9]+(?:(?:, | and | to )[0-9]+)*").ok());

struct File {
    name: String,
    first_line: u32,
    start: u32,
}

/// It changes nothing of a single file's.
pub struct Places(Vec<File>);

impl Places {
    pub fn of(text: &str) -> Self {
        let (parts, lines) = (joined::parts(text), std::cell::LazyCell::new(|| Lines::new(text)));
        let file = |part: &joined::Part| File {
            name: part.name.into(),
            first_line: lines.line(part.span.start),
            start: part.span.start,
        };
        Self(parts.iter().filter(|_| parts.len() > 1).map(file).collect())
    }

    fn file_at(&self, line: u32) -> Option<&File> {
        self.0.iter().rfind(|file| file.first_line <= line)
    }

    /// The file, where there are several, and the line within it.
    pub fn locate(&self, line: u32) -> (Option<&str>, u32) {
        self.file_at(line).map_or((None, line), |file| (Some(&file.name), line + 1 - file.first_line))
    }

    /// What follows the word "line": `7`, or `3 of toll.c`.
    pub fn name(&self, line: u32) -> String {
        match self.locate(line) {
            (Some(file), line) => format!("{line} of {file}"),
            (None, line) => line.to_string(),
        }
    }

    /// With the file after each mention of lines that has none yet.
    pub fn reword(&self, sentence: &str) -> String {
        let (mut result, mut done): (String, usize) = (String::new(), 0);
        for found in MENTION.iter().filter(|_| !self.0.is_empty()).flat_map(|mention| mention.find_iter(sentence)) {
            let (mention, after): (&str, &str) = (&sentence[found.range()], &sentence[found.end()..]);
            let is_placed =
                |rest: &str| rest.starts_with("the output") || self.0.iter().any(|file| rest.starts_with(&file.name));
            if mention.starts_with('`') || after.strip_prefix(" of ").is_some_and(is_placed) {
                continue;
            }
            let pieces: Vec<&[u8]> =
                mention.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).collect();
            let line = |at: usize| str::from_utf8(pieces.get(at)?).ok()?.parse::<u32>().ok();
            result += &sentence[done..found.start()];
            for (at, piece) in pieces.iter().enumerate() {
                result += &match line(at) {
                    None => String::from_utf8_lossy(piece).into_owned(),
                    Some(own) if line(at + 2).is_some_and(|next| self.locate(next).0 == self.locate(own).0) => {
                        self.locate(own).1.to_string()
                    }
                    Some(own) => self.name(own),
                };
            }
            done = found.end();
        }
        result + &sentence[done..]
    }

    pub fn reword_report(&self, report: &mut Report) {
        fn fault(failing: &mut FailingInput) -> Option<&mut String> {
            Some(&mut failing.fault.as_mut()?.message)
        }
        let mut sentences: Vec<&mut String> = vec![&mut report.summary];
        sentences.extend(report.counterexample.as_mut().and_then(fault));
        for hint in &mut report.hints {
            sentences.extend(hint.failing_input.as_mut().and_then(fault));
            sentences.extend(hint.location.iter_mut().map(|it| &mut it.text));
            sentences.extend(hint.explanation.iter_mut().map(|it| &mut it.text));
            sentences.extend(hint.blanked.iter_mut().chain(&mut hint.fix).map(|it| &mut it.text));
        }
        sentences.extend(report.advice.iter_mut().map(|it| &mut it.text));
        sentences.extend(report.automaton.nodes.iter_mut().map(|it| &mut it.name));
        for edge in &mut report.automaton.edges {
            sentences.extend(edge.failing_input.as_mut().and_then(fault).into_iter().chain([&mut edge.name]));
        }
        sentences.into_iter().filter(|_| !self.0.is_empty()).for_each(|sentence| *sentence = self.reword(sentence));
    }

    /// An answer for scripts: `file` stands beside each line, and lines and offsets count within it. A fix has `sources`.
    pub fn json(&self, report: &Report) -> serde_json::Result<Value> {
        let mut value: Value = serde_json::to_value(report)?;
        if !self.0.is_empty() {
            self.place(&mut value);
        }
        Ok(value)
    }

    fn place(&self, value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| self.place(item)),
            Value::Object(fields) => {
                // Those are the task's own files, and the reference's lines.
                fields
                    .iter_mut()
                    .filter(|it| !matches!(&**it.0, "files" | "reference"))
                    .for_each(|it| self.place(it.1));
                self.place_fields(fields);
            }
            _ => {}
        }
    }

    fn place_fields(&self, fields: &mut Map<String, Value>) {
        let number = |value: &Value| value.as_u64().map(|number| number as u32);
        if let Some(Value::String(text)) = fields.get("source") {
            let sources: Value = joined::split(text).into_iter().map(|file| (file.name, file.text)).collect();
            let edited: Option<&str> = fields.get("edits").and_then(|edits| edits[0]["file"].as_str());
            fields.insert("source".into(), edited.map_or(Value::Null, |file| sources[file].clone()));
            fields.insert("sources".into(), sources);
        }
        let first: Option<u32> = fields.get("line").or_else(|| fields.get("lines")?.get(0)).and_then(number);
        let Some(file) = first.and_then(|line| self.file_at(line)) else { return };
        for (key, value) in fields.iter_mut() {
            match (key.as_str(), number(value), &mut *value) {
                ("line", Some(line), _) => *value = self.locate(line).1.into(),
                ("start" | "end", Some(offset), _) => *value = offset.saturating_sub(file.start).into(),
                ("lines", _, Value::Array(lines)) => {
                    let located = lines.iter().filter_map(number).map(|line| self.locate(line));
                    *lines = located.filter(|it| it.0 == Some(&file.name)).map(|it| it.1.into()).collect();
                }
                _ => {}
            }
        }
        fields.insert("file".into(), file.name.as_str().into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_names_each_file_once_and_leaves_code_alone() {
        let files = [("a.c", "1\n2\n"), ("b.c", "5\n6\n7\n")]
            .map(|(name, text)| c::SourceFile { name: name.into(), text: text.into() });
        let places = Places::of(&joined::join(&files));
        let said = places.reword("Line 6 prints `line 6`. Look at lines 1, 2 and 5 to 7.");
        assert_eq!(said, "Line 2 of b.c prints `line 6`. Look at lines 1, 2 of a.c and 1 to 3 of b.c.");
        assert_eq!(places.reword("Line 1 of b.c"), "Line 1 of b.c");
        assert_eq!(Places::of("1\n2\n").reword("line 2"), "line 2");
    }
}
