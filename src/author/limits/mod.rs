//! `assignment limits`: the limits that the tests and the reference suggest.
//!
//! ```text
//! tests ─▶ observe ─┬▶ numbers ─┬▶ proposal ─▶ keeps every test? ─▶ the reference and known-good solutions narrow it
//!                   └▶ shapes ──┘
//! ```

mod grammar;
mod known_good;
mod menus;
mod numbers;
mod observe;
mod proposal;
mod relations;
mod safety;
mod shapes;
mod text;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use c::tree::Tree;
use c::{Source, SourceFile, Surroundings};
use exec::{End, FaultKind, Machine, Options};
use task::assignment::{Assignment, Solution};
use task::inputs::{Case, Suite, Tier};
use task::report::Places;

use super::patience::{self, News};
use super::quoted;
use crate::grade::write_whole;
use numbers::Assertion;
use observe::Observed;
use proposal::{Proposal, Shape};

/// How long the reference runs to see whether it accepts an input, in steps. Limits are checked as it reads.
const PATIENCE: u64 = 3_000_000;
const TIME_LIMIT: Duration = Duration::from_secs(600);
/// How many made inputs stand in for tests.
const STAND_INS: usize = 30;

#[derive(clap::Args)]
pub struct Args {
    /// The assignment's folder
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// Put the limits into reference.c and assignment.toml, and keep the old files as .bak
    #[arg(long)]
    pub write: bool,
    /// Solutions that you trust, or folders of them. The limits are narrowed until they agree with the reference
    #[arg(long, value_name = "PATH", num_args = 1..)]
    pub known_good: Vec<PathBuf>,
}

/// An assignment as it stands, and what its reference reads.
struct Study {
    folder: PathBuf,
    assignment: Assignment,
    settings: String,
    /// The code that reads the input: the reference, or a harness.
    reader: Solution,
    tree: Tree,
    observed: Observed,
    /// The patterns for what has none yet.
    shapes: Vec<Shape>,
}

/// The proposal so far: what to say of it, and the files as they would be.
struct Draft {
    paragraphs: Vec<String>,
    files: Vec<SourceFile>,
    is_empty: bool,
}

pub fn run(args: Args) -> Result<String> {
    within(args, TIME_LIMIT, true)
}

/// At the time limit, it goes by what has been found so far.
pub fn within(Args { folder, write, known_good }: Args, time_limit: Duration, keeps_backups: bool) -> Result<String> {
    let studied: PathBuf = folder.clone();
    let (mut drafts, unfinished) = patience::watch(time_limit, move |tell| {
        drafts(studied, &known_good, tell).unwrap_or_else(|error| tell(News::Found(Err(error))));
    })?;
    let Draft { mut paragraphs, files, is_empty } =
        drafts.pop().unwrap_or(Ok(Draft { paragraphs: Vec::new(), files: Vec::new(), is_empty: true }))?;
    paragraphs.extend(unfinished.map(|doing| {
        format!(
            "After {} s it was still {doing}, so limits may be missing. A reference this slow makes every check slow.",
            time_limit.as_secs()
        )
    }));
    paragraphs.push(match (is_empty, write) {
        (true, _) => "No limit to add was found. `verifix assignment check` shows what is still allowed.".into(),
        (false, false) => {
            "Nothing was changed. Add --write to put these in, and then widen any that the task allows more than."
                .into()
        }
        (false, true) => write_all(&folder, &files, keeps_backups)?,
    });
    Ok(paragraphs.join("\n\n") + "\n")
}

fn drafts(folder: PathBuf, known_good: &[PathBuf], tell: &dyn Fn(News<Result<Draft>>)) -> Result<()> {
    tell(News::Doing("running the tests"));
    let study = Study::new(folder)?;
    let mut proposal: Proposal = study.propose();
    let draft = |proposal: &Proposal, paragraphs: Vec<String>| {
        tell(News::Found(Ok(Draft {
            paragraphs,
            files: study.files(proposal),
            is_empty: *proposal == Proposal::default(),
        })));
    };
    draft(&proposal, study.describe(&proposal, &[]));
    tell(News::Doing("running the reference up to the limits"));
    study.keep_reference_safe(&mut proposal)?;
    draft(&proposal, study.describe(&proposal, &[]));
    tell(News::Doing("running the known-good solutions"));
    let (doubt, remarks) = known_good::reconcile(&study, &mut proposal, known_good)?;
    tell(News::Doing("looking for what each limit rules out"));
    let described: Vec<String> = study.describe(&proposal, &usual_cases(&study.assignment, &study.tree)?);
    draft(&proposal, doubt.into_iter().chain(described).chain(remarks).collect());
    Ok(())
}

/// Cheap ones that are no tests.
fn usual_cases(assignment: &Assignment, tree: &Tree) -> Result<Vec<Case>> {
    let mut suite = Suite::new(assignment, &tree.program)?;
    let mut cases: Vec<Case> = [suite.cases(Tier::Quick).to_vec(), suite.cases(Tier::Standard).to_vec()].concat();
    cases.retain(|case| case.test.is_none() && case.steps < PATIENCE / 100);
    Ok(cases)
}

/// Which of these inputs the assignment rules out, by a pattern or by any fault; or with `by_assert`, only by a failed
/// assert. `None` if it does not compile.
fn ruled_out<'a, I: Iterator<Item = &'a [u8]>>(
    assignment: &Assignment,
    inputs: I,
    by_assert: bool,
) -> Option<impl Iterator<Item = &'a [u8]> + use<'a, I>> {
    let (code, pattern) =
        (exec::compile(&assignment.reference.compile(&assignment.brief).ok()?), assignment.pattern().ok()?);
    let mut machine = Machine::new();
    Some(inputs.filter(move |input| {
        let end: End = machine.run(&code, input, &Options { most_steps: PATIENCE, ..Options::default() }).end;
        matches!(end, End::Fault(fault) if !by_assert || fault.kind == FaultKind::AssertFailed)
            || pattern.as_ref().is_some_and(|pattern| !pattern.matches(input))
    }))
}

/// A harness as if it were the student's file, with the reference among the given ones.
fn harness(assignment: &Assignment, reference: &Tree) -> Option<(Solution, Tree)> {
    let (brief, program) = (&assignment.brief, &reference.program);
    let file: &SourceFile = brief.surroundings().file_of(program.function(program.function_named("main")?).span)?;
    let own = (0..)
        .zip(c::joined::split(&reference.text))
        .map(|(at, it): (u32, _)| SourceFile { name: format!("{at}.c"), ..it });
    let given: Vec<SourceFile> =
        brief.given.iter().filter(|other| other.name != file.name).cloned().chain(own).collect();
    let tree: Tree =
        Tree::parse(&file.text, Surroundings { given: &given, ..assignment.reference.surroundings(brief) })?;
    Some((Solution { file: format!("given/{}", file.name), text: file.text.clone(), headers: Vec::new() }, tree))
}

impl Study {
    fn new(folder: PathBuf) -> Result<Self> {
        let assignment = Assignment::load(&folder)?;
        assignment.reference.compile(&assignment.brief)?;
        let tree = Tree::parse(&assignment.reference.text, assignment.reference.surroundings(&assignment.brief))
            .context("the reference does not compile")?;
        let (reader, tree): (Solution, Tree) =
            harness(&assignment, &tree).unwrap_or((assignment.reference.clone(), tree));
        let settings: String = fs::read(folder.join("assignment.toml"))
            .map_or(String::new(), |bytes| Source::decode(&bytes).text().into());
        let mut inputs: Vec<Vec<u8>> = assignment.tests.iter().map(|test| test.input.clone().into()).collect();
        if inputs.is_empty() {
            let cases: Vec<Case> = usual_cases(&assignment, &tree)?;
            inputs = cases.iter().step_by(cases.len() / STAND_INS + 1).map(|case| case.input.clone()).collect();
        }
        let observed: Observed = observe::observe(&tree, &assignment, &inputs);
        let study = Study { folder, observed, assignment, settings, reader, tree, shapes: Vec::new() };
        let shapes = Proposal { assertions: Vec::new(), shapes: study.shapes() };
        Ok(if study.keeps_the_tests(&shapes) { Study { shapes: shapes.shapes, ..study } } else { study })
    }

    fn files(&self, proposal: &Proposal) -> Vec<SourceFile> {
        let settings = SourceFile { name: "assignment.toml".into(), text: proposal.settings(&self.settings) };
        self.reader.files_for(&proposal.reference(&self.tree)).into_iter().chain([settings]).collect()
    }

    fn with(&self, proposal: &Proposal) -> Result<Assignment> {
        let files: Vec<SourceFile> = self.files(proposal);
        Assignment::load_with(&self.folder, &Vec::from_iter(files.iter().map(|it| (&*it.name, &*it.text))))
    }

    /// Whether no more tests are ruled out than are now.
    fn keeps_the_tests(&self, proposal: &Proposal) -> bool {
        let lost = |assignment: &Assignment| {
            ruled_out(assignment, self.assignment.tests.iter().map(|test| test.input.as_bytes()), false)
                .map(Iterator::count)
        };
        self.with(proposal)
            .ok()
            .and_then(|limited| lost(&limited))
            .is_some_and(|now| Some(now) <= lost(&self.assignment) || now == 0)
    }

    fn is_sound(&self, assertion: &Assertion) -> bool {
        self.keeps_the_tests(&Proposal { assertions: vec![assertion.clone()], shapes: Vec::new() })
    }

    fn propose(&self) -> Proposal {
        if self.assignment.tests.is_empty() {
            return Proposal::default();
        }
        let is_new = |it: &Assertion| !self.is_written(it) && self.is_sound(it);
        let ranges =
            [numbers::ranges(&self.tree, &self.observed), numbers::string_lengths(&self.tree, &self.assignment)]
                .concat()
                .into_iter()
                .filter(is_new);
        let mut relations: Vec<Assertion> = relations::of(&self.observed, false).into_iter().filter(is_new).collect();
        // What is said of a list is said for each index that it may start at.
        relations.dedup_by(|a, b| a.anchor == b.anchor && a.reason == b.reason && a.reason.contains("list"));
        let assertions: Vec<Assertion> = ranges.chain(relations).collect();
        Proposal { assertions, shapes: self.shapes.clone() }
    }

    /// Another function may have the same assert for its own parameter.
    fn is_written(&self, assertion: &Assertion) -> bool {
        let function =
            |anchor: observe::Anchor| &self.tree.functions[self.tree.statements[anchor.statement()].function];
        assertion.anchor.is_some_and(|anchor| self.tree.source(function(anchor).node.span).contains(&assertion.code))
    }

    /// Each limit with its reason, and the first of the `allowed` inputs that it alone rules out.
    fn describe(&self, proposal: &Proposal, allowed: &[Case]) -> Vec<String> {
        let paragraph = |alone: Proposal, heading: String, reason: &str| {
            let inputs = allowed.iter().map(|case| &case.input[..]);
            let example = self.with(&alone).ok().and_then(|limited| ruled_out(&limited, inputs, false)?.next());
            let example = example
                .map(|input| format!("\n    It rules out {}.", quoted(&self.assignment.brief.show_input(input))));
            format!("{heading}\n    Why: {reason}.{}", example.unwrap_or_default())
        };
        let places = Places::of(&self.tree.text);
        let assertions = proposal.assertions.iter().map(|it| {
            let place: String = it.anchor.map_or("assignment.toml".into(), |anchor| {
                let (file, line) = places.locate(self.tree.line(self.tree.statements[anchor.statement()].span));
                format!("{}{}, line {line}", self.reader.file, file.unwrap_or_default())
            });
            paragraph(
                Proposal { assertions: vec![it.clone()], shapes: Vec::new() },
                format!("{place}: {}", it.code),
                &it.reason,
            )
        });
        let shapes = proposal.shapes.iter().map(|it| {
            let alone = Proposal { assertions: Vec::new(), shapes: vec![it.clone()] };
            paragraph(
                alone,
                format!("assignment.toml: {}", it.line()),
                "these are the layout and the kinds of character in the tests",
            )
        });
        assertions.chain(shapes).collect()
    }
}

fn write_all(folder: &Path, files: &[SourceFile], keeps_backups: bool) -> Result<String> {
    let mut said: Vec<String> = Vec::new();
    for SourceFile { name: file, text } in files {
        let path: PathBuf = folder.join(file);
        let old: Option<Vec<u8>> = fs::read(&path).ok();
        let source = Source::decode(old.as_deref().unwrap_or_default());
        if source.text() == text {
            continue;
        }
        let names =
            (0..).map(|count| format!("{file}.bak{}", if count == 0 { String::new() } else { count.to_string() }));
        let backup =
            names.into_iter().find(|name| !folder.join(name).exists()).filter(|_| old.is_some() && keeps_backups);
        if let Some(backup) = &backup {
            fs::copy(&path, folder.join(backup))
                .with_context(|| format!("cannot keep a copy of {}", path.display()))?;
        }
        let permissions = path.metadata().map(|it| it.permissions());
        write_whole(&path, &source.encode(text))?;
        permissions.into_iter().try_for_each(|permissions| fs::set_permissions(&path, permissions))?;
        said.push(format!(
            "Wrote {file}{}.",
            backup.map_or(String::new(), |backup| format!("; the old one is {backup}"))
        ));
    }
    Ok(said.join("\n"))
}
