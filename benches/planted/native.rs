//! gcc's builds of an assignment's programs, and what they do.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rand::rngs::StdRng;
use regex::Regex;
use tempfile::TempDir;

use crate::inputs::{self, Input};

/// Comes before every program. A run is cut off after a second, and one that reads amiss is no valid run.
const PRELUDE: &str = r#"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
__attribute__((constructor)) static void limit_time(void) { alarm(1); }
#ifdef IS_REFERENCE
static int conversions(const char *format) { return *format ? (*format == '%') + conversions(format + 1) : 0; }
#define scanf(format, ...) (scanf(format, __VA_ARGS__) == conversions(format) ? conversions(format) : (abort(), 0))
__attribute__((destructor)) static void all_is_read(void) { char left; if ((scanf)(" %c", &left) == 1) abort(); }
#endif
"#;
const CS50: &str =
    r#"static int get_int(const char *prompt) { int n; if ((scanf)("%d", &n) != 1) abort(); return n; }"#;

#[derive(PartialEq)]
pub struct Behaviour {
    output: Vec<u8>,
    status: Option<i32>,
}

pub struct Task {
    folder: PathBuf,
    settings: toml::Table,
    pub reference: String,
    pub inputs: Vec<Input>,
    /// Where a function is compared: a `main` that makes the call which its argument numbers.
    caller: String,
}

impl Task {
    pub fn new(folder: &Path, random: &mut StdRng) -> Self {
        let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap_or_default();
        let (reference, settings): (String, toml::Table) =
            (read("reference.c"), read("assignment.toml").parse().expect("it is TOML"));
        let function: Option<&str> = settings.get("function").and_then(toml::Value::as_str);
        let mut inputs: Vec<Input> = inputs::all(folder, &reference, function.is_some(), random);
        let pattern = |value: Option<&toml::Value>| Regex::new(&format!("^(?:{})$", value?.as_str()?)).ok();
        let fits = |pattern: &Option<Regex>, text: &str| pattern.as_ref().is_none_or(|pattern| pattern.is_match(text));
        let (text, arguments) = (pattern(settings.get("input")), pattern(settings.get("arguments")));
        let file: Option<Regex> = pattern(settings.get("files").and_then(|files| files.as_table()?.values().next()));
        inputs.retain(|input| {
            fits(&text, &input.text)
                && fits(&arguments, &input.arguments)
                && input.files.values().all(|it| fits(&file, it))
        });
        let caller: String = function.map_or(String::new(), |function| caller(function, &reference, &mut inputs));
        Self { folder: folder.into(), settings, reference, inputs, caller }
    }

    /// The places of the valid inputs, each with what the reference does.
    pub fn valid_inputs(&self) -> Vec<(usize, Behaviour)> {
        let build: TempDir = self.build_with(&self.reference, "-DIS_REFERENCE").expect("the reference compiles");
        (0..self.inputs.len()).filter_map(|input| Some((input, self.run(&build, input)?))).collect()
    }

    pub fn build(&self, program: &str) -> Option<TempDir> {
        self.build_with(program, "-DIS_PLANTED")
    }

    fn build_with(&self, program: &str, flag: &str) -> Option<TempDir> {
        let (home, given) = (tempfile::tempdir().expect("a folder can be made"), self.folder.join("given"));
        for (name, text) in
            [("prelude.h", PRELUDE), ("cs50.h", CS50), ("main.c", &format!("{program}\n{}", self.caller))]
        {
            fs::write(home.path().join(name), text).expect("a file can be written");
        }
        let sources = given.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut gcc = Command::new("gcc");
        gcc.current_dir(&home)
            .args(["-std=gnu17", "-w", "-include", "prelude.h", "-I.", flag, "main.c", "-I"])
            .arg(&given);
        gcc.args([
            "-fsanitize=undefined,bounds-strict",
            "-fsanitize-undefined-trap-on-error",
            "-ftrivial-auto-var-init=pattern",
        ]);
        gcc.args(self.settings.contains_key("leaks").then_some("-fsanitize=address"));
        gcc.args(sources.filter(|path| path.extension().is_some_and(|end| end == "c"))).arg("-lm");
        gcc.output().expect("this benchmark needs gcc").status.success().then_some(home)
    }

    /// `None` if the run crashes, leaks or does not end.
    pub fn run(&self, build: &TempDir, input: usize) -> Option<Behaviour> {
        let (Input { text, arguments, files }, home) = (&self.inputs[input], build.path());
        let files = files.iter().map(|(name, content)| (name.as_str(), content));
        files.chain([("input", text)]).try_for_each(|(name, content)| fs::write(home.join(name), content)).ok()?;
        let mut command = Command::new(home.join("a.out"));
        command.current_dir(home).args(arguments.split_whitespace()).env("ASAN_OPTIONS", "abort_on_error=1");
        command.stdin(fs::File::open(home.join("input")).ok()?).stdout(fs::File::create(home.join("output")).ok()?);
        let status: i32 = command.stderr(Stdio::null()).status().ok()?.code()?;
        let output: Vec<u8> = fs::read(home.join("output")).ok()?;
        let output: Vec<u8> = match self.settings.get("compare").and_then(toml::Value::as_str) {
            Some("trim-lines") => {
                Vec::from_iter(output.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end)).join(&b'\n')
            }
            _ => output,
        };
        Some(Behaviour {
            output: output.trim_ascii().into(),
            status: self.settings.contains_key("exit_status").then_some(status),
        })
    }
}

/// Each input's call moves into the `main`, and its number takes its place. Results are printed as bytes.
fn caller(function: &str, reference: &str, inputs: &mut Vec<Input>) -> String {
    let head = Regex::new(&format!(r"(?m)^(\w.*) {function}\((.*)\)")).expect("the pattern is valid");
    let head = head.captures(reference).expect("the reference defines the function");
    let parameters: Vec<&str> = head[2].split(", ").collect();
    let names: Vec<&str> =
        parameters.iter().filter_map(|it| it.trim_end_matches("[]").split(' ').next_back()).collect();
    let (argument, call) =
        (Regex::new(r"\{.*?\}|-?\d+").expect("the pattern is valid"), format!("{function}({})", names.join(", ")));
    let arrays = || parameters.iter().zip(&names).enumerate().filter(|(_, (parameter, _))| parameter.ends_with("[]"));
    let show =
        |name: &str| format!("for (size_t b = 0; b < sizeof {name}; b++) printf(\"%x.\", ((char *)&{name})[b]);");
    let ending: String = match &head[1] {
        "void" => format!("{call}; {}", arrays().map(|(_, (_, name))| show(name)).collect::<String>()),
        returns => format!("{returns} result = {call}; {}", show("result")),
    };
    let mut cases = String::new();
    inputs.retain_mut(|input| {
        let values: Vec<&str> = argument.find_iter(&input.text).map(|found| found.as_str()).collect();
        let has_its_length = |at: usize| values[at + 1].parse() == Ok(values[at].split(',').count());
        if !arrays().all(|(at, _)| has_its_length(at)) {
            return false;
        }
        let set: String =
            parameters.iter().zip(&values).map(|(parameter, value)| format!("{parameter} = {value}; ")).collect();
        let number: usize = cases.len();
        cases += &format!("case {number}: {{ {set}{ending} break; }}\n");
        input.arguments = format!("{number} {}", std::mem::take(&mut input.text).trim());
        true
    });
    format!("int main(int argc, char **argv) {{ switch (atoi(argv[1])) {{\n{cases}}} return 0; }}")
}
