//! The programs among all that one student handed in, and whether anything else could be one.

use super::archive::Limits;
use super::content::{Content, SAMPLE_BYTES};
use super::linking::{self, Outline, Whole};
use super::tree::{Kind, Node};
use super::{Intake, Program};
use crate::grade::words::listed;

const LARGEST_PROGRAM: u64 = 4 << 20;
const LARGEST_HEADER: u64 = 64 << 10;
const MOST_PROGRAMS: usize = 20;
const ARCHIVE: Limits = Limits { entries: 10_000, bytes: 64 << 20 };
const DEEPEST_ARCHIVE: usize = 3;
/// Of one student's, in all, however well their archives compress.
const MOST_BYTES: u64 = 256 << 20;
const MOST_FILES: usize = 20_000;
const FILES_NAMED: usize = 6;

/// All of a class's programs are in memory at once. Large ones are refused first, so that they crowd out no others.
const MOST_CLASS_BYTES: usize = 384 << 20;
const MOST_CLASS_BYTES_FOR_LARGE: usize = 128 << 20;
const LARGE_PROGRAM: usize = 64 << 10;

/// What one student handed in.
#[derive(Debug)]
pub struct Work {
    /// At least one, or why there is none. The one that does best counts.
    pub programs: Result<Vec<Program>, String>,
    /// Something was passed over that could be their answer.
    pub has_unread: bool,
    /// Some file needs another.
    pub is_in_several_files: bool,
}

struct Search<'a> {
    intake: &'a mut Intake,
    student: &'a str,
    programs: Vec<Program>,
    /// Each thing that was passed over, with the reason.
    others: Vec<String>,
    has_unread: bool,
    headers: Vec<Program>,
    bytes_read: u64,
    files_seen: usize,
}

/// Why something is not graded.
struct Passed {
    reason: String,
    may_be_work: bool,
}

/// What could not be read may be anything.
impl From<String> for Passed {
    fn from(reason: String) -> Self {
        Self { reason, may_be_work: true }
    }
}

/// All that is no program is noted in `intake` as passed over.
pub fn find(nodes: &[&Node], student: &str, intake: &mut Intake) -> Work {
    let (programs, others, headers) = Default::default();
    let mut search =
        Search { intake, student, programs, others, has_unread: false, headers, bytes_read: 0, files_seen: 0 };
    for node in nodes {
        match &node.kind {
            Kind::Folder(children) => search.all(children, 0),
            _ => search.node(node, 0),
        }
    }
    let is_in_several_files: bool = search.link();
    let programs = match (search.programs, search.others) {
        (programs, _) if !programs.is_empty() => Ok(programs),
        (_, others) if others.is_empty() => Err("handed in no file".into()),
        (_, others) => Err(format!("handed in no C program: {}", listed(&others, FILES_NAMED))),
    };
    Work { programs, has_unread: search.has_unread, is_in_several_files }
}

/// A file that is graded whatever it holds.
pub fn take_as_it_is(node: &Node, intake: &mut Intake) -> Work {
    // A file on the disk is no larger than it looks, and the front end's limit is the one that students should hear of.
    let most = if node.real.is_file() { 4 * LARGEST_PROGRAM } else { LARGEST_PROGRAM };
    let program = node.read(most).and_then(|bytes| hold(node, bytes, intake));
    let has_unread = node.start(SAMPLE_BYTES).is_ok_and(|sample| Content::of(node, &sample) == Content::Opaque);
    Work { programs: program.map(|program| vec![program]), has_unread, is_in_several_files: false }
}

fn hold(node: &Node, bytes: Vec<u8>, intake: &mut Intake) -> Result<Program, String> {
    let most = if bytes.len() > LARGE_PROGRAM { MOST_CLASS_BYTES_FOR_LARGE } else { MOST_CLASS_BYTES };
    if intake.bytes_held + bytes.len() > most {
        return Err(format!("is past the limit of {} MB for a class's programs; grade it by itself", most >> 20));
    }
    intake.bytes_held += bytes.len();
    Ok(Program { path: node.shown.clone(), name: node.name.clone(), bytes, is_part: false })
}

impl Search<'_> {
    /// Joins the files that need one another, and says whether any does. They are also tried without their `main`, as that
    /// may be all that an exercise on functions asks for.
    fn link(&mut self) -> bool {
        let files: Vec<&Program> = self.programs.iter().chain(&self.headers).collect();
        if files.len() < 2 {
            return false;
        }
        let outlines: Vec<Outline> = files.iter().map(|file| Outline::of(&file.name, &file.bytes)).collect();
        let is_linked: bool =
            !linking::linked(&outlines[..self.programs.len()], self.headers.iter().map(|it| &*it.name)).is_empty();
        let mut programs: Vec<Program> = Vec::new();
        for Whole { files: members, is_in_doubt } in linking::wholes(&outlines) {
            let program = |members: &[usize], is_part: bool| {
                let named = members.iter().map(|&at| (files[at].name.clone(), files[at].bytes.clone()));
                let Program { path, name, .. } = files[members[0]];
                Program {
                    path: path.clone(),
                    name: name.clone(),
                    bytes: c::joined::pack(&Vec::from_iter(named)),
                    is_part,
                }
            };
            programs.push(program(&members, false));
            let has_library: bool = members.get(1).is_some_and(|&second| second < self.programs.len());
            programs.extend((has_library && outlines[members[0]].has_main()).then(|| program(&members[1..], true)));
            self.has_unread |= is_in_doubt;
            self.intake.passed_over.retain(|passed| members.iter().all(|&at| files[at].path != passed.path));
        }
        self.programs = programs;
        is_linked
    }

    /// Files that end in `.c` come first, so that no limit is used up before them.
    fn all(&mut self, nodes: &[Node], archives_around: usize) {
        let (likely, others): (Vec<&Node>, Vec<&Node>) = nodes.iter().partition(|node| node.extension() == "c");
        likely.into_iter().chain(others).for_each(|node| self.node(node, archives_around));
    }

    fn node(&mut self, node: &Node, archives_around: usize) {
        if let Err(Passed { reason, may_be_work }) = self.take(node, archives_around) {
            self.has_unread |= may_be_work;
            self.others.extend((!node.is_hidden()).then(|| format!("{} {reason}", node.name)));
            self.intake.pass(node, Some(self.student), &reason);
        }
    }

    fn take(&mut self, node: &Node, archives_around: usize) -> Result<(), Passed> {
        self.files_seen += 1;
        let (reason, may_be_work) = match &node.kind {
            _ if node.is_hidden() => (super::HIDDEN, node.may_hide_work()),
            _ if self.bytes_read > MOST_BYTES || self.files_seen > MOST_FILES => {
                ("is past the limit for one student", true)
            }
            _ if node.is_build_folder() => ("is a build folder", node.may_hide_work()),
            Kind::Folder(children) => {
                self.all(children, archives_around);
                return Ok(());
            }
            _ if node.is_archive() => return self.archive(node, archives_around + 1),
            _ if node.is_foreign_archive() => (super::FOREIGN_ARCHIVE, true),
            _ if node.extension() == "h" => {
                let bytes = node.read(LARGEST_HEADER).ok().filter(|_| self.headers.len() < MOST_PROGRAMS);
                self.headers.extend(bytes.and_then(|bytes| hold(node, bytes, self.intake).ok()));
                ("is a header", false)
            }
            _ => match self.content(node)? {
                content if node.is_backup() => ("is a backup", content.may_be_work()),
                Content::C => return Ok(self.program(node)?),
                Content::Empty => ("is empty", false),
                content => ("is not C", content.may_be_work()),
            },
        };
        Err(Passed { reason: reason.into(), may_be_work })
    }

    fn archive(&mut self, node: &Node, depth: usize) -> Result<(), Passed> {
        if depth > DEEPEST_ARCHIVE {
            return Err(format!("is inside {DEEPEST_ARCHIVE} archives").into());
        }
        let folder = node.opened(ARCHIVE, &mut self.bytes_read)?;
        if folder.count_files() == 0 {
            return Err(Passed { reason: "is an empty archive".into(), may_be_work: false });
        }
        self.all(folder.children(), depth);
        Ok(())
    }

    fn content(&mut self, node: &Node) -> Result<Content, String> {
        let sample = node.start(SAMPLE_BYTES)?;
        self.bytes_read += sample.len() as u64;
        Ok(Content::of(node, &sample))
    }

    fn program(&mut self, node: &Node) -> Result<(), String> {
        if self.programs.len() == MOST_PROGRAMS {
            return Err(format!("comes after {MOST_PROGRAMS} other programs"));
        }
        let bytes = node.read(LARGEST_PROGRAM);
        self.bytes_read += bytes.as_ref().map_or(LARGEST_PROGRAM, |bytes| bytes.len() as u64);
        self.programs.push(hold(node, bytes?, self.intake)?);
        Ok(())
    }
}
