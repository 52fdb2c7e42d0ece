//! From the paths on the command line to the class's submissions. Every file is either taken or noted as passed over.
//!
//! ```text
//! paths ─▶ tree ─┬▶ an export's layout ─▶ each student's latest attempt ─▶ programs
//!                └▶ plain
//! ```

mod archive;
mod content;
mod gradescope;
mod layout;
mod linking;
mod plain;
mod programs;
mod tree;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use archive::Limits;
pub use layout::System;
use layout::{Export, Part};
pub use linking::{Outline, wholes};
use programs::Work;
use tree::{Kind, Node};

const EXPORT: Limits = Limits { entries: 1_000_000, bytes: 256 << 20 };
/// How many folders an export may lie below the path that is named.
const DEEPEST_EXPORT: usize = 3;
const LONGEST_NAME: usize = 60;
const HIDDEN: &str = "is hidden";
const FOREIGN_ARCHIVE: &str = "is a kind of archive that verifix does not open";
const EARLIER_ATTEMPT: &str = "belongs to an earlier attempt";

#[derive(Default)]
pub struct Intake {
    /// By name.
    pub submissions: Vec<Submission>,
    pub passed_over: Vec<PassedOver>,
    /// Whose exports were found.
    pub systems: BTreeSet<System>,
    /// Of all the programs.
    bytes_held: usize,
}

#[derive(Debug)]
pub struct Submission {
    /// Unique in the class, and a relative path without `..`, so that files may be named after it.
    pub name: String,
    /// As their file or their course system has it, which may be a namesake's too.
    pub known_as: String,
    pub system: Option<System>,
    /// The course system's, in an export.
    pub student_id: Option<String>,
    pub is_late: bool,
    pub path: PathBuf,
    /// At least one, or why there is none. The one that does best counts.
    pub programs: Result<Vec<Program>, String>,
    /// Something was passed over that could be their answer.
    pub has_unread: bool,
    /// One of their files needs another.
    pub is_in_several_files: bool,
}

#[derive(Debug)]
pub struct Program {
    pub path: PathBuf,
    /// As the student called the file.
    pub name: String,
    /// Those of several files are packed.
    pub bytes: Vec<u8>,
    /// It is a part of another of the student's programs, and counts only if it does better.
    pub is_part: bool,
}

/// A file, or a whole folder, that was not graded.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PassedOver {
    pub path: PathBuf,
    pub student: Option<String>,
    pub files: usize,
    /// Such as "is a backup".
    pub reason: String,
}

/// An export, with the entries of its folder.
type Found = (Export, Vec<Node>);
/// A part of an export, with its file or folder.
type Entry<'a> = (&'a Part, Option<&'a Node>);

/// Nothing in the folders `skipped` is taken unless it is named itself. With `student`, all is that one student's.
pub fn find(paths: &[PathBuf], skipped: &[&Path], student: Option<&str>) -> Result<Intake> {
    let skipped: Vec<PathBuf> = skipped.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
    let named = |path: &PathBuf| Node::named(path, &skipped).with_context(|| format!("cannot read {}", path.display()));
    let named: Vec<Node> = paths.iter().map(named).collect::<Result<_>>()?;
    let mut intake = Intake::default();
    if let Some(name) = student {
        intake.add_student(None, &Part { name: name.into(), ..Part::default() }, &named.iter().collect::<Vec<_>>());
    } else {
        let (exports, rest) = separate(named)?;
        intake.add_exports(exports);
        plain::take(&rest, &mut intake);
    }
    intake.settle_names();
    Ok(intake)
}

fn separate(named: Vec<Node>) -> Result<(Vec<Found>, Vec<Node>)> {
    // A shell's `export/*` names the entries of an export one by one.
    let parent = named.first().and_then(|node| node.real.parent()?.file_name()).unwrap_or_default().to_string_lossy();
    if let Some(export) = layout::recognise(&parent, &named).filter(|export| named.len() > 1 && export.is_certain()) {
        return Ok((vec![(export, named)], Vec::new()));
    }
    let (is_alone, mut exports, mut rest) = (named.len() == 1, Vec::new(), Vec::new());
    for node in named {
        let mut node = match opened(&node, is_alone) {
            Ok(folder) => folder.unwrap_or(node),
            Err(why) if is_alone => bail!("{} {why}", node.shown.display()),
            Err(why) => Node { kind: Kind::Unreadable(why), ..node },
        };
        let opens_archives = node.real.is_dir() && !plain::has_c_file(&node);
        if !extract(&mut node, 0, opens_archives, &mut exports) || node.count_files() > 0 {
            rest.push(node);
        }
    }
    Ok((exports, rest))
}

/// A named archive as a folder. One that holds nothing but a folder stands for that folder, if it is all that is named.
fn opened(node: &Node, is_alone: bool) -> Result<Option<Node>, String> {
    if node.is_foreign_archive() {
        return Err(format!("{FOREIGN_ARCHIVE}; unpack it, and name the folder"));
    }
    if !node.is_archive() {
        return Ok(None);
    }
    let mut folder = node.opened(EXPORT, &mut 0)?;
    if let Kind::Folder(children) = &mut folder.kind
        && is_alone
        && layout::recognise(&folder.name, children).is_none()
        && let [only] = children.iter().filter(|child| !child.is_hidden()).collect::<Vec<_>>()[..]
        && only.is_folder()
        && let Some(at) = children.iter().position(|child| !child.is_hidden())
    {
        let mut inner = children.remove(at);
        if let Kind::Folder(entries) = &mut inner.kind {
            entries.append(children);
        }
        return Ok(Some(inner));
    }
    Ok(Some(folder))
}

/// Moves the exports at or below `node` out of it, and says whether there were any.
fn extract(node: &mut Node, depth: usize, opens_archives: bool, exports: &mut Vec<Found>) -> bool {
    if opens_archives && node.is_archive() {
        return node.opened(EXPORT, &mut 0).is_ok_and(|mut folder| extract(&mut folder, depth, false, exports));
    }
    let Kind::Folder(children) = &mut node.kind else { return false };
    if let Some(export) = layout::recognise(&node.name, children).filter(|export| depth == 0 || export.is_certain()) {
        exports.push((export, std::mem::take(children)));
        return true;
    }
    let before = exports.len();
    children.retain_mut(|child| {
        let held_export =
            depth < DEEPEST_EXPORT && !child.is_hidden() && extract(child, depth + 1, opens_archives, exports);
        !held_export || child.is_folder() && child.count_files() > 0
    });
    exports.len() > before
}

impl Submission {
    fn new(name: String, path: PathBuf, Work { programs, has_unread, is_in_several_files }: Work) -> Self {
        let (known_as, system, student_id) = (name.clone(), None, None);
        Self { name, known_as, system, student_id, is_late: false, path, programs, has_unread, is_in_several_files }
    }
}

impl PassedOver {
    pub fn is_hidden(&self) -> bool {
        self.reason == HIDDEN
    }
}

impl Intake {
    fn pass(&mut self, node: &Node, student: Option<&str>, reason: &str) {
        let (path, student) = (node.shown.clone(), student.map(String::from));
        self.passed_over.push(PassedOver { path, student, files: node.count_files(), reason: reason.into() });
    }

    /// A student who is in several exports of one system still gets one submission.
    fn add_exports(&mut self, mut exports: Vec<Found>) {
        for (export, children) in &mut exports {
            for (part, own_name) in export.parts.iter().filter_map(|part| part.child.zip(part.own_name.clone())) {
                children[part].name = own_name;
            }
        }
        let mut students: BTreeMap<(System, &str), Vec<Entry>> = BTreeMap::new();
        for (export, children) in &exports {
            self.systems.insert(export.system);
            for part in &export.parts {
                students.entry((export.system, &part.id)).or_default().push((part, part.child.map(|at| &children[at])));
            }
            let claimed: BTreeSet<usize> = export.parts.iter().filter_map(|part| part.child).collect();
            (0..children.len()).filter(|at| !claimed.contains(at)).for_each(|at| self.add_stray(&children[at]));
        }
        students.iter().for_each(|((system, _), parts)| self.add_latest_attempt(*system, parts));
    }

    fn add_latest_attempt(&mut self, system: System, parts: &[Entry]) {
        let Some((latest, _)) = parts.iter().max_by_key(|(part, _)| &part.attempt) else { return };
        let (mut nodes, mut has_earlier) = (Vec::new(), false);
        for (part, node) in parts.iter().filter_map(|(part, node)| Some((part, (*node)?))) {
            let reason = part.passed_over.or((part.attempt < latest.attempt).then_some(EARLIER_ATTEMPT));
            has_earlier |= reason == Some(EARLIER_ATTEMPT);
            match reason {
                Some(reason) => self.pass(node, Some(&latest.name), reason),
                None => nodes.push(node),
            }
        }
        self.add_student(Some(system), latest, &nodes);
        if let Some(Submission { programs: Err(why), .. }) = self.submissions.last_mut().filter(|_| has_earlier) {
            *why += "; there is an earlier attempt";
        }
    }

    /// Something that was put among an export's files, such as work that came by email.
    fn add_stray(&mut self, node: &Node) {
        let name = node.name.split('.').next().unwrap_or_default();
        if !node.is_hidden() && node.visible_files().into_iter().any(plain::is_handed_in) {
            self.add_student(None, &Part { name: name.into(), ..Part::default() }, &[node]);
        } else {
            self.pass(node, None, "belongs to no student");
        }
    }

    fn add_student(&mut self, system: Option<System>, who: &Part, nodes: &[&Node]) {
        let work = programs::find(nodes, &who.name, self);
        let safe: String =
            who.name.chars().take(LONGEST_NAME).map(|it| if "/\0".contains(it) { '-' } else { it }).collect();
        let name = Some(safe.trim().trim_start_matches('.')).filter(|name| !name.is_empty()).unwrap_or("unnamed");
        let path = nodes.first().map(|node| node.shown.clone()).unwrap_or_default();
        self.submissions.push(Submission {
            known_as: who.name.clone(),
            system,
            student_id: Some(who.id.clone()).filter(|id| !id.is_empty()),
            is_late: who.is_late,
            ..Submission::new(name.into(), path, work)
        });
    }

    fn settle_names(&mut self) {
        let mut taken = BTreeSet::new();
        for submission in &mut self.submissions {
            let plain = submission.name.clone();
            for copy in 2.. {
                if taken.insert(submission.name.clone()) {
                    break;
                }
                submission.name = format!("{plain}-{copy}");
            }
        }
        self.submissions.sort_by(|a, b| a.name.cmp(&b.name));
        // A file that is named on the command line is graded, though its folder would have passed it over.
        let graded: BTreeSet<&Path> = self.submissions.iter().map(|submission| &*submission.path).collect();
        self.passed_over.retain(|it| it.files > 0 && (it.student.is_some() || !graded.contains(&*it.path)));
        self.passed_over.sort();
        self.passed_over.dedup();
    }
}
