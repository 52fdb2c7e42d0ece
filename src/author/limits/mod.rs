//! `assignment limits`: the limits that the tests and the reference suggest.
//!
//! ```text
//! tests ─▶ observe ─┬▶ numbers ─┬▶ proposal ─▶ keeps every test? ─▶ the reference and known-good solutions narrow it
//!                   └▶ text ────┘
//! ```

mod known_good;
mod numbers;
mod observe;
mod proposal;
mod text;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use c::Source;
use c::tree::Tree;
use c::types::Type;
use exec::{End, FaultKind, Machine, Options, Preamble};
use task::assignment::Assignment;
use task::inputs::{Case, Suite, Tier};

use super::quoted;
use crate::grade::write_whole;
use numbers::Assertion;
use observe::Observed;
use proposal::{Key, Proposal, Shape};

/// How long the reference runs to see whether it accepts an input, in steps. Limits are checked as it reads.
const PATIENCE: u64 = 3_000_000;
const MOST_NARROWINGS: usize = 4;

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
struct Study<'a> {
    folder: &'a Path,
    assignment: Assignment,
    settings: String,
    tree: Tree,
    observed: Observed,
}

pub fn run(args: &Args) -> Result<String> {
    let study = Study::new(&args.folder)?;
    let mut proposal: Proposal = study.propose();
    study.keep_reference_safe(&mut proposal)?;
    let mut parts: Vec<String> = known_good::reconcile(&study, &mut proposal, &args.known_good)?;
    parts.splice(0..0, study.describe(&proposal)?);
    parts.push(match (proposal == Proposal::default(), args.write) {
        (true, _) => "No limit to add was found. `verifix assignment check` shows what is still allowed.".into(),
        (false, false) => {
            "Nothing was changed. Add --write to put these in, and then widen any that the task allows more than."
                .into()
        }
        (false, true) => study.write(&proposal)?,
    });
    Ok(parts.join("\n\n") + "\n")
}

/// Which of these inputs the assignment rules out by an assert or a pattern. `None` if it does not compile.
fn ruled_out<'a>(
    assignment: &Assignment,
    inputs: impl Iterator<Item = &'a [u8]>,
) -> Option<impl Iterator<Item = &'a [u8]>> {
    let (code, pattern) =
        (exec::compile(&assignment.reference.compile(&assignment.brief).ok()?), assignment.pattern().ok()?);
    let mut machine = Machine::new();
    Some(inputs.filter(move |input| {
        let end: End = machine.run(&code, input, &Options { most_steps: PATIENCE, ..Options::default() }).end;
        matches!(end, End::Fault(_)) || pattern.as_ref().is_some_and(|pattern| !pattern.matches(input))
    }))
}

impl<'a> Study<'a> {
    fn new(folder: &'a Path) -> Result<Self> {
        let assignment = Assignment::load(folder)?;
        ensure!(
            !assignment.tests.is_empty(),
            "limits are learnt from tests, and {} has none; add a few as tests/NAME.in",
            folder.display()
        );
        assignment.reference.compile(&assignment.brief)?;
        let tree = Tree::parse(&assignment.reference.text, assignment.reference.surroundings(&assignment.brief))
            .context("reference.c does not compile")?;
        let settings: String = fs::read(folder.join("assignment.toml"))
            .map_or(String::new(), |bytes| Source::decode(&bytes).text().into());
        Ok(Study { folder, observed: observe::observe(&tree, &assignment), assignment, settings, tree })
    }

    fn with(&self, proposal: &Proposal) -> Result<Assignment> {
        proposal.applied(self.folder, &self.tree, &self.settings)
    }

    /// Whether no more tests are ruled out than are now.
    fn keeps_the_tests(&self, proposal: &Proposal) -> bool {
        let lost = |assignment: &Assignment| {
            ruled_out(assignment, self.assignment.tests.iter().map(|test| test.input.as_bytes())).map(Iterator::count)
        };
        self.with(proposal)
            .ok()
            .and_then(|limited| lost(&limited))
            .is_some_and(|now| Some(now) <= lost(&self.assignment) || now == 0)
    }

    fn is_sound(&self, assertion: &Assertion) -> bool {
        self.keeps_the_tests(&Proposal { assertions: vec![assertion.clone()], shapes: self.shapes() })
    }

    fn propose(&self) -> Proposal {
        let is_new = |it: &Assertion| !self.tree.text.contains(&it.code) && self.is_sound(it);
        let ranges = numbers::ranges(&self.tree, &self.observed).into_iter().filter(is_new);
        let mut relations: Vec<Assertion> =
            numbers::relations(&self.observed, false).into_iter().filter(is_new).collect();
        // What is said of a list is said for each index that it may start at.
        relations.dedup_by(|a, b| a.anchor == b.anchor && a.reason == b.reason && a.reason.contains("list"));
        let assertions: Vec<Assertion> = ranges.chain(relations).collect();
        Proposal { assertions, shapes: self.shapes() }
    }

    /// Patterns for whatever has none yet.
    fn shapes(&self) -> Vec<Shape> {
        let buffers: Vec<u64> = numbers::array_lengths(&self.tree, |element| *element == Type::CHAR);
        let (shaper, has) = (
            text::Shaper {
                buffers,
                reads_space: self.observed.reads_space,
                reads_characters: self.observed.reads_characters,
            },
            |key: &str| self.settings.parse::<toml::Table>().is_ok_and(|it| it.contains_key(key)),
        );
        let unpack =
            |input: &'_ str| match Preamble::unpack(input.as_bytes()).filter(|_| self.assignment.parts.is_some()) {
                Some((preamble, rest)) => (preamble, String::from_utf8_lossy(rest).into_owned()),
                None => (Preamble::default(), input.to_owned()),
            };
        let tests: Vec<(Preamble, String)> = self.assignment.tests.iter().map(|test| unpack(&test.input)).collect();
        let shape = |key: Key, texts: Vec<String>| {
            let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
            let pattern: String = if key == Key::Arguments {
                text::Shaper { buffers: Vec::new(), reads_space: false, reads_characters: false }.line(&texts)
            } else {
                shaper.text(&texts)
            };
            Shape { key, pattern }
        };
        let mut shapes: Vec<Shape> = Vec::new();
        if self.observed.reads_text && !has("input") && self.assignment.brief.driver.is_none() {
            shapes.push(shape(Key::Input, tests.iter().map(|test| test.1.clone()).collect()));
        }
        if !has("arguments") && tests.iter().any(|test| !test.0.arguments.is_empty()) {
            shapes.push(shape(
                Key::Arguments,
                tests.iter().map(|test| String::from_utf8_lossy(&test.0.arguments.join(&b' ')).into()).collect(),
            ));
        }
        for name in tests[0].0.files.keys().filter(|_| !has("files")) {
            let contents = tests.iter().map(|test| String::from_utf8(test.0.files.get(name)?.clone()).ok());
            shapes.extend(contents.collect::<Option<_>>().map(|contents| shape(Key::File(name.clone()), contents)));
        }
        let is_sound =
            |shapes: &[Shape]| self.keeps_the_tests(&Proposal { assertions: Vec::new(), shapes: shapes.to_vec() });
        if is_sound(&shapes) { shapes } else { Vec::new() }
    }

    /// Narrows the ranges within which the reference itself goes wrong, as by overflowing.
    fn keep_reference_safe(&self, proposal: &mut Proposal) -> Result<()> {
        for _ in 0..MOST_NARROWINGS {
            let limited: Assignment = self.with(proposal)?;
            let mut suite = Suite::new(&limited, &limited.reference.compile(&limited.brief)?)?;
            suite.cases(Tier::Limits);
            let is_about_size = |kind: &FaultKind| matches!(kind.name(), "overflow" | "out-of-range");
            let Some(breach) = suite.breaches().into_iter().find(|it| is_about_size(&it.fault.kind)) else { break };
            if !self.narrow(proposal, &breach.input, "beyond that the reference goes wrong") {
                break;
            }
        }
        Ok(())
    }

    /// Rules an input out by moving the limit that it lies furthest beyond the tests in, if there is one.
    fn narrow(&self, proposal: &mut Proposal, input: &[u8], why: &str) -> bool {
        let reads = observe::reads_on(&exec::compile(&self.tree.program), input);
        let narrower = |(place, assertion): (usize, &Assertion)| {
            let (site, [low, high]) = assertion.range?;
            let own = reads.iter().filter(|read| read.span == self.observed.sites[site].span);
            let [least, most] = numbers::extent(&self.observed.sites[site].numbers());
            let [lowest, highest] =
                numbers::extent(&own.filter_map(|read| observe::number(&read.value)).collect::<Vec<f64>>());
            let below = |limit: f64, floor: f64| {
                (1..60)
                    .map(|halvings| numbers::rounded_up(limit / 1.5_f64.powi(halvings)))
                    .find(|&it| it < limit)
                    .filter(|&it| it >= floor)
                    .unwrap_or(floor)
            };
            match (highest > most, lowest < least) {
                (true, _) => Some((highest / most.max(1.0), place, site, [low, below(highest, most)])),
                (_, true) if lowest < 0.0 && least < 0.0 => {
                    Some((lowest / least, place, site, [-below(-lowest, -least), high]))
                }
                (_, true) => Some((1.0, place, site, [(lowest.floor() + 1.0).max(0.0).min(least), high])),
                _ => None,
            }
        };
        let Some((_, place, site, range)) =
            proposal.assertions.iter().enumerate().filter_map(narrower).max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return false;
        };
        let seen: String = proposal.assertions[place].reason.split(';').next().unwrap_or_default().into();
        proposal.assertions[place] = Assertion::within(&self.observed, site, range, format!("{seen}; {why}"));
        true
    }

    /// Each limit with its reason, and the simplest input that it alone rules out.
    fn describe(&self, proposal: &Proposal) -> Result<Vec<String>> {
        let mut suite = Suite::new(&self.assignment, &self.tree.program)?;
        let mut allowed: Vec<Case> = [suite.cases(Tier::Quick).to_vec(), suite.cases(Tier::Standard).to_vec()].concat();
        allowed.retain(|case| case.test.is_none() && case.steps < PATIENCE / 100);
        let paragraph = |alone: Proposal, heading: String, reason: &str| {
            let example = self
                .with(&alone)
                .ok()
                .and_then(|limited| ruled_out(&limited, allowed.iter().map(|case| &case.input[..]))?.next());
            let example = example
                .map(|input| format!("\n    It rules out {}.", quoted(&self.assignment.brief.show_input(input))));
            format!("{heading}\n    Why: {reason}.{}", example.unwrap_or_default())
        };
        let lines = c::Lines::new(&self.tree.text);
        let assertions = proposal.assertions.iter().map(|it| {
            let (observe::Anchor::After(statement) | observe::Anchor::Within(statement)) = it.anchor;
            let heading =
                format!("reference.c, line {}: {}", lines.line(self.tree.statements[statement].span.start), it.code);
            paragraph(Proposal { assertions: vec![it.clone()], shapes: Vec::new() }, heading, &it.reason)
        });
        let shapes = proposal.shapes.iter().map(|it| {
            let alone = Proposal { assertions: Vec::new(), shapes: vec![it.clone()] };
            paragraph(
                alone,
                format!("assignment.toml: {}", it.line()),
                "these are the layout and the kinds of character in the tests",
            )
        });
        Ok(assertions.chain(shapes).collect())
    }

    fn write(&self, proposal: &Proposal) -> Result<String> {
        let mut said: Vec<String> = Vec::new();
        for (file, text) in
            [("reference.c", proposal.reference(&self.tree)), ("assignment.toml", proposal.settings(&self.settings))]
        {
            let path: PathBuf = self.folder.join(file);
            let old: Option<Vec<u8>> = fs::read(&path).ok();
            let source = Source::decode(old.as_deref().unwrap_or_default());
            if source.text() == text {
                continue;
            }
            let names =
                (0..).map(|count| format!("{file}.bak{}", if count == 0 { String::new() } else { count.to_string() }));
            let backup = names.into_iter().find(|name| !self.folder.join(name).exists()).filter(|_| old.is_some());
            if let Some(backup) = &backup {
                fs::copy(&path, self.folder.join(backup))
                    .with_context(|| format!("cannot keep a copy of {}", path.display()))?;
            }
            let permissions = path.metadata().map(|it| it.permissions());
            write_whole(&path, &source.encode(&text))?;
            permissions.into_iter().try_for_each(|permissions| fs::set_permissions(&path, permissions))?;
            said.push(format!(
                "Wrote {file}{}.",
                backup.map_or(String::new(), |backup| format!("; the old one is {backup}"))
            ));
        }
        Ok(said.join("\n"))
    }
}
