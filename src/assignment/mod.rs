//! An instructor's assignment folder.

mod compare;
mod driver;
mod files;
mod pattern;
mod policy;
mod revealed;
mod rubric;
mod settings;

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::c::{self, typed::Program};
pub use compare::{Compare, Space, is_space};
pub use driver::{Driver, NEXT_CALL};
use files::Files;
pub use pattern::Pattern;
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
    /// The regular expression that the whole input matches, for `Pattern::new`.
    pub input: Option<String>,
    /// No check depends on it, so it is in neither a worker's copy nor the fingerprint.
    #[serde(skip)]
    pub rubric: Option<Rubric>,
}

/// What a student may know of an assignment.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Brief {
    /// The folder's name.
    pub name: String,
    pub title: String,
    /// Markdown; empty where there is none.
    pub statement: String,
    /// `starter.c`, or an empty `main` or function.
    pub starter: String,
    pub compare: Compare,
    pub policy: Policy,
    /// Present where a function is compared.
    pub driver: Option<Driver>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    /// From the assignment's folder, such as `references/recursive.c`.
    pub file: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Test {
    /// The file's name without `.in`.
    pub name: String,
    /// Standard input; where a function is compared, the driver's.
    pub input: String,
    /// Without one, the reference's output is expected.
    pub output: Option<String>,
}

const EMPTY_MAIN: &str = "#include <stdio.h>\n\nint main(void)\n{\n    return 0;\n}\n";

impl Assignment {
    /// The folder at this path if there is one, and otherwise the bundled assignment of this name.
    pub fn find(folder_or_name: &Path) -> Result<Self> {
        let name = folder_or_name.to_string_lossy();
        let is_bundled = Self::bundled_names().contains(&&*name);
        if folder_or_name.join("reference.c").exists() || (folder_or_name.exists() && !is_bundled) {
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
        Self::read(&name, &Files::Folder(folder)).with_context(|| format!("in the assignment {}", folder.display()))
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

    /// Changes whenever anything in the assignment does.
    pub fn fingerprint(&self) -> [u8; 32] {
        Sha256::digest(serde_json::to_vec(self).unwrap_or_default()).into()
    }

    fn read(name: &str, files: &Files) -> Result<Self> {
        let settings = Settings::parse(&files.text("assignment.toml")?.unwrap_or_default())?;
        let text = files.text("reference.c")?.context("there is no reference.c; put the correct solution in it")?;
        let driver = settings.function.as_deref().map(|function| Driver::new(function, &text)).transpose()?;
        let empty = || driver.as_ref().map_or(EMPTY_MAIN.into(), Driver::starter);
        Ok(Self {
            reference: Solution { file: "reference.c".into(), text },
            rubric: settings.rubric,
            others: read_others(files)?,
            tests: read_tests(files, driver.as_ref())?,
            brief: Brief {
                name: name.into(),
                title: settings.title.unwrap_or_else(|| name.into()),
                statement: files.text("statement.md")?.unwrap_or_default(),
                starter: files.text("starter.c")?.unwrap_or_else(empty),
                compare: Compare { space: settings.compare, ignore_case: settings.ignore_case },
                policy: settings.hints,
                driver,
            },
            input: settings.input.as_deref().map(pattern::translate).transpose().context("assignment.toml")?,
        })
    }
}

impl Brief {
    /// The generated `main` that `c::compile` needs where a function is compared.
    pub fn driver_text(&self) -> Option<&str> {
        self.driver.as_ref().map(Driver::text)
    }

    /// Standard input as people see it: itself, or a call such as `is_prime(2)`.
    pub fn show_input(&self, input: &[u8]) -> String {
        let text = String::from_utf8_lossy(input);
        self.driver.as_ref().and_then(|driver| driver.show(&text)).unwrap_or_else(|| text.into_owned())
    }

    /// The reverse of `show_input`, for a `FailingInput` or for what someone typed.
    pub fn standard_input(&self, shown: &str) -> Result<Vec<u8>> {
        Ok(self.driver.as_ref().map_or_else(|| Ok(shown.into()), |driver| driver.read(shown))?.into_bytes())
    }
}

impl Solution {
    pub fn compile(&self, brief: &Brief) -> Result<Program> {
        compile(&self.file, &self.text, brief.driver_text())
    }
}

/// The error quotes the solution, so it is for the instructor.
fn compile(file: &str, text: &str, driver: Option<&str>) -> Result<Program> {
    c::compile(text, driver).map(|compiled| compiled.program).map_err(|diagnostics| {
        let rendered: Vec<_> = diagnostics.iter().map(|diagnostic| diagnostic.rendered.as_str()).collect();
        anyhow!("{file} cannot be used:\n{}", rendered.join("\n"))
    })
}

fn read_others(files: &Files) -> Result<Vec<Solution>> {
    let read = |name| {
        let file = format!("references/{name}.c");
        Ok(Solution { text: files.text(&file)?.unwrap_or_default(), file })
    };
    files.stems("references", "c")?.into_iter().map(read).collect()
}

fn read_tests(files: &Files, driver: Option<&Driver>) -> Result<Vec<Test>> {
    // A test saved on Windows means the same as one saved here.
    let text = |file: &str| Ok::<_, anyhow::Error>(files.text(file)?.map(|text| text.replace("\r\n", "\n")));
    let read = |name| {
        let file = format!("tests/{name}.in");
        let mut input = text(&file)?.unwrap_or_default();
        if let Some(driver) = driver {
            input = driver.read(&input).context(file)?;
        }
        Ok(Test { input, output: text(&format!("tests/{name}.out"))?, name })
    };
    files.stems("tests", "in")?.into_iter().map(read).collect()
}
