//! An instructor's assignment folder.

mod driver;
mod examples;
mod files;
mod given;
pub mod limits;
mod pattern;
mod policy;
mod revealed;
mod rubric;
mod settings;
mod working;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use c::typed::Program;
use c::{Rules, SourceFile, Surroundings};
use exec::{Compare, Preamble};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::class::{Class, Store};
pub use driver::{Argument, Driver, Hidden, Offer};
use files::Files;
pub use given::{headers_beside, quoted_includes};
pub use pattern::{Parts, Pattern, PreamblePatterns};
pub use policy::{Disclosure, LAST_STEP, LAST_STEP_WITHOUT_CODE, Policy};
pub use revealed::Piece;
pub use rubric::{Achievement, Rubric};
use settings::Settings;

/// Everything in an assignment's folder, decoded. It holds the reference, so a student is given only its `brief`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assignment {
    pub brief: Brief,
    pub reference: Solution,
    /// The solutions under `references/`.
    pub others: Vec<Solution>,
    pub tests: Vec<Test>,
    /// The patterns, where a run takes arguments or files.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parts: Option<Parts>,
    /// The regular expression that the whole input matches, for `Pattern::new`. With `parts`, it is `Parts::as_one`.
    pub input: Option<String>,
    /// No check depends on it, so it is in neither a worker's copy nor the fingerprint.
    #[serde(skip)]
    pub rubric: Option<Rubric>,
    /// What is believed of `class/`. It makes no answer untrue, so it is not in the fingerprint.
    #[serde(skip)]
    pub class: Arc<Class>,
    /// The task fixes how `rand` is used. Only `assignment check` minds.
    #[serde(skip)]
    pub is_seeded: bool,
    /// Whether a server may learn from the programs that it checks.
    #[serde(skip)]
    pub may_learn: bool,
}

/// What a student may know of an assignment.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Brief {
    /// The folder's name.
    pub name: String,
    pub title: String,
    /// The heading that `list` puts it under, and its place in the course.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub topic: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub order: Option<i64>,
    /// Markdown; empty where there is none.
    pub statement: String,
    /// `starter.c`, or an empty `main` or function.
    pub starter: String,
    /// Steps towards a solution, for a program that is only begun.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<String>,
    pub compare: Compare,
    pub policy: Policy,
    /// Present where a function is compared.
    pub driver: Option<Driver>,
    /// The files under `given/`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub given: Vec<SourceFile>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub forbid: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub require: Vec<String>,
    #[serde(default, skip_serializing_if = "Rules::are_plain")]
    pub rules: Rules,
    /// Set by a server that learns from the programs that it checks.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_learning: bool,
    /// The headers beside one student's file, from `with_headers`.
    #[serde(skip)]
    pub beside: Vec<SourceFile>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    /// From the assignment's folder, such as `references/recursive.c`, or `reference/` for several files.
    pub file: String,
    pub text: String,
    /// Those that it includes from beside it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub headers: Vec<SourceFile>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Test {
    /// The file's name without `.in`.
    pub name: String,
    /// Standard input, after the `Preamble` if runs take one; where a function is compared, the driver's.
    pub input: String,
    /// Without one, the reference's output is expected.
    pub output: Option<String>,
}

const REFERENCE: &str = "reference.c";
/// In its place, for a solution in several files.
pub const REFERENCE_FOLDER: &str = "reference";

/// Where an assignment's folder has its solution, or should have it.
pub fn reference_in(folder: &Path) -> PathBuf {
    let is_in_files: bool = !folder.join(REFERENCE).exists() && folder.join(REFERENCE_FOLDER).is_dir();
    folder.join(if is_in_files { REFERENCE_FOLDER } else { REFERENCE })
}

const EMPTY_MAIN: &str = "#include <stdio.h>\n\nint main(void)\n{\n    return 0;\n}\n";

impl Assignment {
    /// The folder at this path if there is one, and otherwise the bundled assignment of this name.
    pub fn find(folder_or_name: &Path) -> Result<Self> {
        let name = folder_or_name.to_string_lossy();
        let is_bundled = Self::bundled_names().contains(&&*name);
        if reference_in(folder_or_name).exists() || (folder_or_name.exists() && !is_bundled) {
            return Self::load(folder_or_name);
        }
        Self::bundled(&name)
    }

    pub fn load(folder: &Path) -> Result<Self> {
        let whole = folder.canonicalize().with_context(|| format!("cannot open {}", folder.display()))?;
        if !whole.is_dir() {
            bail!("{} is a file; an assignment is a folder with a reference.c in it", folder.display());
        }
        let name = whole.file_name().unwrap_or_default().to_string_lossy();
        let read = Self::read(&name, &Files::Folder(folder));
        let assignment: Self = read.with_context(|| format!("in the assignment {}", folder.display()))?;
        Ok(Self { class: Store::of(folder).believed(&assignment).into(), ..assignment })
    }

    /// The assignment as it would be if these of its files had these texts.
    pub fn load_with(folder: &Path, changes: &[(&str, &str)]) -> Result<Self> {
        Self::read("", &Files::Changed(folder, changes))
    }

    pub fn bundled(name: &str) -> Result<Self> {
        let names = Self::bundled_names();
        if !names.contains(&name) {
            let advice = settings::did_you_mean(name, &names).unwrap_or_else(|| "`verifix list` shows them.".into());
            bail!("there is no folder and no bundled assignment named `{name}`. {advice}");
        }
        Self::read(name, &Files::Bundled(name))
    }

    pub fn bundled_names() -> Vec<&'static str> {
        files::bundled_names()
    }

    /// What a valid input matches, unless it is a test.
    pub fn pattern(&self) -> Result<Option<Pattern>> {
        match &self.parts {
            Some(parts) => Pattern::of_parts(parts).map(Some),
            None => self.input.as_deref().map(Pattern::new).transpose(),
        }
    }

    /// What a proof holds within, in a student's words.
    pub fn limits_in_words(&self, reference: &Program, student: &str) -> Vec<String> {
        let given = self.brief.given.iter().map(|file| file.text.as_str());
        let public: Vec<&str> = given.chain([&self.brief.statement, &self.brief.starter, student]).collect();
        let mut limits: Vec<String> = limits::in_words(reference, &public);
        limits.extend(self.brief.driver.iter().flat_map(Driver::limits_in_words));
        let has_pattern: bool = self.input.is_some() || self.parts.is_some();
        limits.extend(has_pattern.then(|| "the input has the form that the task sets".to_owned()));
        limits
    }

    /// Changes whenever anything in the assignment does, its class aside.
    pub fn fingerprint(&self) -> [u8; 32] {
        Sha256::digest(serde_json::to_vec(self).unwrap_or_default()).into()
    }

    fn read(name: &str, files: &Files) -> Result<Self> {
        let settings = Settings::parse(&files.text("assignment.toml")?.unwrap_or_default())?;
        let reference: Solution = match Solution::read(files, REFERENCE.into())? {
            Some(reference) => reference,
            None => Solution::read_folder(files)?.context("there is no reference.c; put the correct solution in it")?,
        };
        let given: Vec<SourceFile> = given::read(files)?;
        let driver = (!settings.function.is_empty()).then(|| Driver::new(&settings, &reference, &given));
        let (driver, starter): (Option<Driver>, Option<String>) = driver.transpose()?.unzip();
        let starter: Option<String> =
            files.text("starter.c")?.or(starter).or_else(|| driver::starter_for_harness(&reference, &given));
        let has_preamble: bool = settings.arguments.is_some()
            || !settings.files.is_empty()
            || (driver.is_none() && examples::have_preambles(files)?);
        let parts: Option<Parts> = has_preamble.then(|| parts_of(&settings)).transpose().context("assignment.toml")?;
        let input: Option<String> = match &parts {
            Some(parts) => parts.as_one()?,
            None => {
                settings.input.as_deref().map(pattern::translate).transpose().context("assignment.toml: `input`")?
            }
        };
        let Settings { leaks, ignore_prompts, ignore_error_text, .. } = settings;
        let exit_status: bool = settings.exit_status || ignore_error_text;
        let has_input_pattern: bool = has_preamble && settings.input.is_some();
        Ok(Self {
            reference,
            rubric: settings.rubric,
            class: Arc::default(),
            is_seeded: settings.seeded,
            may_learn: settings.learn,
            others: read_others(files)?,
            tests: examples::read(files, driver.as_ref(), has_preamble)?,
            brief: Brief {
                name: name.into(),
                title: settings.title.unwrap_or_else(|| name.into()),
                topic: settings.topic,
                order: settings.order,
                statement: files.text("statement.md")?.unwrap_or_default(),
                starter: starter.unwrap_or_else(|| EMPTY_MAIN.into()),
                compare: Compare {
                    space: settings.compare,
                    ignore_case: settings.ignore_case,
                    tolerance: settings.tolerance,
                },
                goals: settings.goals,
                policy: settings.hints,
                driver,
                given,
                forbid: settings.forbid,
                require: settings.require,
                rules: Rules { has_preamble, has_input_pattern, exit_status, leaks, ignore_prompts, ignore_error_text },
                is_learning: false,
                beside: Vec::new(),
            },
            parts,
            input,
        })
    }
}

impl Brief {
    /// What `c::compile` needs beside a student's file.
    pub fn surroundings(&self) -> Surroundings<'_> {
        let driver: Option<&str> = self.driver.as_ref().map(Driver::text);
        Surroundings {
            driver,
            given: &self.given,
            beside: &self.beside,
            forbid: &self.forbid,
            require: &self.require,
            rules: self.rules,
        }
    }

    /// For a file that has these headers beside it.
    pub fn with_headers(&self, headers: &[SourceFile]) -> Cow<'_, Self> {
        if headers.is_empty() {
            Cow::Borrowed(self)
        } else {
            Cow::Owned(Self { beside: headers.into(), ..self.clone() })
        }
    }

    /// An input as people see it: itself, a call such as `is_prime(2)`, or a command such as `./a.out 3`.
    pub fn show_input(&self, input: &[u8]) -> String {
        if let Some((preamble, rest)) = Preamble::unpack(input).filter(|_| self.rules.has_preamble) {
            return preamble.command(rest);
        }
        let text = String::from_utf8_lossy(input);
        self.driver.as_ref().and_then(|driver| driver.show(&text)).unwrap_or_else(|| text.into_owned())
    }

    /// The reverse of `show_input`, for a `FailingInput` or for what someone typed.
    pub fn standard_input(&self, shown: &str) -> Result<Vec<u8>> {
        if self.rules.has_preamble {
            let (preamble, input) = Preamble::from_command(shown)
                .context("this is not a command such as printf '3\\n' | ./a.out one two")?;
            return Ok([preamble.pack(), input].concat());
        }
        Ok(self.driver.as_ref().map_or_else(|| Ok(shown.into()), |driver| driver.read(shown))?.into_bytes())
    }
}

impl Solution {
    fn read(files: &Files, file: String) -> Result<Option<Self>> {
        let Some(text) = files.text(&file)? else { return Ok(None) };
        let beside = |name: &str| files.text(Path::new(&file).with_file_name(name).to_str()?).ok()?;
        Ok(Some(Self { headers: given::included(&text, beside), file, text }))
    }

    fn read_folder(files: &Files) -> Result<Option<Self>> {
        let read = |name: String| {
            Ok(SourceFile { text: files.text(&format!("{REFERENCE_FOLDER}/{name}"))?.unwrap_or_default(), name })
        };
        let ending = |end: &str| -> Result<Vec<SourceFile>> {
            files.names(REFERENCE_FOLDER, 0)?.into_iter().filter(|name| name.ends_with(end)).map(read).collect()
        };
        let (sources, headers): (Vec<SourceFile>, Vec<SourceFile>) = (ending(".c")?, ending(".h")?);
        let file: String = format!("{REFERENCE_FOLDER}/{}", if let [only] = &sources[..] { &only.name } else { "" });
        Ok((!sources.is_empty()).then(|| Self { file, text: c::joined::join(&sources), headers }))
    }

    /// The files that would hold this text in its place, by their paths from the assignment's folder.
    pub fn files_for(&self, text: &str) -> Vec<SourceFile> {
        c::joined::split(text)
            .into_iter()
            .map(|it| SourceFile { name: format!("{}{}", self.file, it.name), ..it })
            .collect()
    }

    /// What students may not use, an instructor's solution may. A leak of its own makes no input invalid.
    pub fn surroundings<'a>(&'a self, brief: &'a Brief) -> Surroundings<'a> {
        let rules = Rules { leaks: false, ..brief.rules };
        Surroundings { beside: &self.headers, forbid: &[], require: &[], rules, ..brief.surroundings() }
    }

    pub fn compile(&self, brief: &Brief) -> Result<Program> {
        self.compile_among(self.surroundings(brief)).map(|compiled| compiled.program)
    }

    /// The error quotes the solution, so it is for the instructor.
    fn compile_among(&self, surroundings: Surroundings) -> Result<c::Compiled> {
        c::compile(&self.text, surroundings).map_err(|diagnostics| {
            let rendered: Vec<_> = diagnostics.iter().map(|diagnostic| diagnostic.rendered.as_str()).collect();
            anyhow!("{} cannot be used:\n{}", self.file, rendered.join("\n"))
        })
    }
}

fn read_others(files: &Files) -> Result<Vec<Solution>> {
    let read = |name: String| Solution::read(files, format!("references/{name}.c")).transpose();
    files.stems("references", "c")?.into_iter().filter_map(read).collect()
}

fn parts_of(settings: &Settings) -> Result<Parts> {
    let file = |(name, written): (&String, &String)| {
        Ok((name.clone(), pattern::translate_part(written).with_context(|| format!("`{name}` under `files`"))?))
    };
    Ok(Parts {
        arguments: pattern::translate_part(settings.arguments.as_deref().unwrap_or_default()).context("`arguments`")?,
        files: settings.files.iter().map(file).collect::<Result<_>>()?,
        input: settings.input.as_deref().map(pattern::translate_part).transpose().context("`input`")?,
    })
}
