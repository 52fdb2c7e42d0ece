//! `assignment new`: an assignment from a solution and a folder of tests.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use c::{Source, SourceFile, joined};
use task::assignment::{Assignment, REFERENCE_FOLDER, Solution, headers_beside};

use super::habits::{self, Habit};
use super::{imported_tests, limits, skeleton};
use crate::grade::{Outline, wholes, write_whole};
use crate::selection::{Selection, name_of};

/// For finding limits. All else takes a few seconds at most.
const TIME_LIMIT: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
pub struct Args {
    /// A folder that is new or empty
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The solution, which becomes the reference: a C file, several, or their folder
    #[arg(long, value_name = "FILE", num_args = 1..)]
    from: Vec<PathBuf>,
    /// Compare only these functions [default: `main`, or with no `main` all that are not `static`]
    #[arg(long, value_name = "NAME", num_args = 1.., requires = "from")]
    function: Vec<String>,
    /// C files that students are given and do not write, such as a library or a `main`
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "from")]
    given: Vec<PathBuf>,
    /// A folder of inputs and outputs, named such as 1.in and 1.out, or input1.txt and output1.txt
    #[arg(long, value_name = "DIR", requires = "from")]
    tests: Option<PathBuf>,
    /// Solutions that you trust, or folders of them, to hold the reference and its limits against
    #[arg(long, value_name = "PATH", num_args = 1.., requires = "from")]
    known_good: Vec<PathBuf>,
}

/// By their paths in the assignment.
type Files = BTreeMap<String, Vec<u8>>;

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Returns what to print.
pub fn run(args: &Args) -> Result<String> {
    let folder = args.folder.display();
    if args.from.is_empty() {
        skeleton::write(&args.folder)?;
        return Ok(format!(
            "Made {folder}. Put your solution in reference.c, then run\n\n    verifix assignment check {folder}\n"
        ));
    }
    let done: String = write(args)?;
    Ok(format!(
        "Made {folder}.\n{done}\nAdd the task as statement.md, then run\n\n    verifix assignment check {folder}\n"
    ))
}

/// The named files, and those beside them that define what they lack and have the name of a header that they include.
fn solution(args: &Args, said: &mut Vec<String>) -> Result<Vec<PathBuf>> {
    let named =
        Selection::new(args.from.clone()).sources().with_context(|| format!("cannot read {}", args.from[0].display()));
    let is_given = |path: &PathBuf| args.given.iter().any(|given| name_of(given) == name_of(path));
    let mut files: Vec<PathBuf> = named?.into_iter().filter(|path| !is_given(path)).collect();
    let (named, mut outlines): (usize, Vec<Outline>) = (files.len(), Vec::new());
    while let Some(path) = files.get(outlines.len()).cloned() {
        let bytes: Vec<u8> = read(&path)?;
        for header in headers_beside(&path, Source::decode(&bytes).text()) {
            let companion: PathBuf = path.with_file_name(header.name).with_extension("c");
            let is_new: bool = !is_given(&companion) && files.iter().all(|known| name_of(known) != name_of(&companion));
            files.extend((is_new && companion.is_file()).then_some(companion));
        }
        outlines.push(Outline::of(&name_of(&path), &bytes));
    }
    let needed: Vec<usize> =
        wholes(&outlines).into_iter().filter(|it| it.files[0] < named).flat_map(|it| it.files).collect();
    let files: Vec<PathBuf> =
        (0..).zip(files).filter(|it| it.0 < named || needed.contains(&it.0)).map(|it| it.1).collect();
    said.extend(files[named..].iter().map(|path| {
        format!("The solution needs {}, so students write that too. To give it to them, use --given.", name_of(path))
    }));
    anyhow::ensure!(named > 0, "every file of the solution is under --given, which leaves students nothing to write");
    Ok(files)
}

/// The reference's files and the given ones.
fn code(args: &Args, said: &mut Vec<String>) -> Result<Files> {
    let (solution, mut files): (Vec<PathBuf>, Files) = (solution(args, said)?, Files::new());
    for (place, path) in solution.iter().chain(&args.given).enumerate() {
        let bytes: Vec<u8> = read(path)?;
        let headers: Vec<SourceFile> = headers_beside(path, Source::decode(&bytes).text());
        files.extend(headers.into_iter().map(|header| (format!("given/{}", header.name), header.text.into_bytes())));
        let target: String = match solution.len() {
            count if place >= count => format!("given/{}", name_of(path)),
            1 => "reference.c".into(),
            _ => format!("{REFERENCE_FOLDER}/{}", name_of(&path.with_extension("c"))),
        };
        files.insert(target, bytes);
    }
    said.extend(
        files.keys().filter_map(|path| path.strip_prefix("given/")).map(|name| format!("Students are given {name}.")),
    );
    Ok(files)
}

fn functions(files: &Files, wanted: &[String]) -> Result<Vec<Habit>> {
    let under = |start: &str| -> Vec<SourceFile> {
        let file = |(path, bytes): (&String, &Vec<u8>)| SourceFile {
            name: name_of(Path::new(path)),
            text: Source::decode(bytes).text().into(),
        };
        files.iter().filter(|it| it.0.starts_with(start)).map(file).collect()
    };
    let reference =
        Solution { file: "the solution".into(), text: joined::join(&under(REFERENCE_FOLDER)), headers: Vec::new() };
    habits::functions(&reference, &under("given/"), wanted)
}

/// Returns what was done. Nothing is written unless it makes an assignment that loads.
fn write(args: &Args) -> Result<String> {
    let folder: &Path = &args.folder;
    skeleton::ensure_empty(folder)?;
    let mut said: Vec<String> = Vec::new();
    let mut files: Files = code(args, &mut said)?;
    let mut habits: Vec<Habit> = functions(&files, &args.function)?;
    if let Some(tests) = &args.tests {
        said.extend(imported_tests::gather(tests, &mut files)?);
    }
    let title = toml::Value::from(name_of(folder).replace(['-', '_'], " "));
    let write_all = |folder: &Path, habits: &[Habit]| {
        let mut lines: Vec<&str> = Vec::new();
        habits.iter().for_each(|habit| lines.extend(Some(&*habit.0).filter(|line| !lines.contains(line))));
        write_whole(
            &folder.join("assignment.toml"),
            format!("format = 1\ntitle = {title}\n{}", lines.concat()).as_bytes(),
        )?;
        files.iter().try_for_each(|(name, bytes)| write_whole(&folder.join(name), bytes))
    };
    let draft = tempfile::tempdir().context("cannot make a folder to try the assignment in")?;
    let load =
        |habits: &[Habit]| write_all(draft.path(), habits).and_then(|()| Assignment::load_with(draft.path(), &[]));
    let assignment: Assignment = load(&habits).or_else(|_| {
        // A test that is not in order shows that no order is needed.
        habits.retain(|habit| !habit.0.starts_with("ordered."));
        load(&habits)
    })?;
    habits.extend(habits::of_runs(&assignment)?);
    write_all(folder, &habits)?;
    said.extend(habits.into_iter().map(|habit| habit.1));
    let limiting = limits::Args { folder: folder.into(), write: true, known_good: args.known_good.clone() };
    said.push(limits::within(limiting, TIME_LIMIT, false)?);
    if args.tests.is_none() {
        said.push(format!(
            "Tests would show more of the limits. Add some as tests/NAME.in, and run\n\n    verifix assignment limits {} --write\n",
            folder.display()
        ));
    }
    Ok(said.join("\n"))
}
