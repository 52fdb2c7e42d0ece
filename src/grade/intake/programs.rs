//! The programs among all that one student handed in.

use super::tree::{Kind, Node};
use super::{Intake, Program};
use crate::c::Source;
use crate::c::lexer::{self, TokenKind};
use crate::grade::words::listed;

const LARGEST_PROGRAM: u64 = 4 << 20;
const MOST_PROGRAMS: usize = 20;
const LARGEST_ZIP: u64 = 64 << 20;
const MOST_ZIP_ENTRIES: usize = 10_000;
const DEEPEST_ZIP: usize = 3;
/// Of one student's, in all, however well their zips compress.
const MOST_BYTES: u64 = 256 << 20;
const MOST_FILES: usize = 20_000;
/// C is known by this much of a file's start.
const SAMPLE_BYTES: u64 = 32 << 10;
const FILES_NAMED: usize = 6;

const BUILD_FOLDERS: [&str; 11] =
    ["build", "cmakefiles", "debug", "release", "x64", "x86", "bin", "obj", "out", "target", "node_modules"];
pub const OTHER_ARCHIVES: [&str; 7] = ["tar", "gz", "tgz", "bz2", "xz", "7z", "rar"];
const BACKUPS: [&str; 5] = ["bak", "orig", "old", "save", "swp"];

struct Search<'a> {
    intake: &'a mut Intake,
    student: &'a str,
    programs: Vec<Program>,
    /// Each thing that was passed over, with the reason.
    others: Vec<String>,
    bytes_read: u64,
    files_seen: usize,
}

/// The error says what was there instead. All else is noted in `intake` as passed over.
pub fn find(nodes: &[&Node], student: &str, intake: &mut Intake) -> Result<Vec<Program>, String> {
    let mut search = Search { intake, student, programs: Vec::new(), others: Vec::new(), bytes_read: 0, files_seen: 0 };
    for node in nodes {
        match &node.kind {
            Kind::Folder(children) => search.all(children, 0),
            _ => search.node(node, 0),
        }
    }
    match (search.programs, search.others) {
        (programs, _) if !programs.is_empty() => Ok(programs),
        (_, others) if others.is_empty() => Err("handed in no file".into()),
        (_, others) => Err(format!("handed in no C program: {}", listed(&others, FILES_NAMED))),
    }
}

impl Search<'_> {
    /// Files that end in `.c` come first, so that no limit is used up before them.
    fn all(&mut self, nodes: &[Node], zips_around: usize) {
        let (likely, others): (Vec<&Node>, Vec<&Node>) = nodes.iter().partition(|node| node.extension() == "c");
        likely.into_iter().chain(others).for_each(|node| self.node(node, zips_around));
    }

    fn node(&mut self, node: &Node, zips_around: usize) {
        if let Err(reason) = self.take(node, zips_around) {
            self.others.extend((!node.is_hidden()).then(|| format!("{} {reason}", node.name)));
            self.intake.pass(node, Some(self.student), &reason);
        }
    }

    fn take(&mut self, node: &Node, zips_around: usize) -> Result<(), String> {
        let (name, extension) = (node.name.to_lowercase(), node.extension());
        let is_built = BUILD_FOLDERS.contains(&&*name) || name.starts_with("cmake-build") || extension == "dsym";
        self.files_seen += 1;
        let reason = match &node.kind {
            _ if node.is_hidden() => super::HIDDEN,
            _ if self.bytes_read > MOST_BYTES || self.files_seen > MOST_FILES => "is past the limit for one student",
            Kind::Folder(_) if is_built => "is a build folder",
            Kind::Folder(children) => {
                self.all(children, zips_around);
                return Ok(());
            }
            _ if node.is_zip() => return self.zip(node, zips_around + 1),
            _ if OTHER_ARCHIVES.contains(&&*extension) => "is an archive, but not a zip",
            _ if BACKUPS.contains(&&*extension) || name.ends_with(['~', '#']) => "is a backup",
            _ if extension == "h" => "is a header",
            _ => return self.program(node),
        };
        Err(reason.into())
    }

    fn zip(&mut self, node: &Node, depth: usize) -> Result<(), String> {
        if depth > DEEPEST_ZIP {
            return Err(format!("is inside {DEEPEST_ZIP} zips"));
        }
        let folder = node.unzipped_from(self.read(node, LARGEST_ZIP)?, MOST_ZIP_ENTRIES)?;
        if folder.count_files() == 0 {
            return Err("is an empty zip".into());
        }
        self.all(folder.children(), depth);
        Ok(())
    }

    fn program(&mut self, node: &Node) -> Result<(), String> {
        let sample = node.start(SAMPLE_BYTES)?;
        self.bytes_read += sample.len() as u64;
        let sample = Source::decode(&sample);
        let is_text =
            !sample.text().contains('\0') && !["%PDF", "{\\rtf"].iter().any(|it| sample.text().starts_with(it));
        if sample.text().trim().is_empty() {
            return Err("is empty".into());
        }
        // What ends in `.c` is taken however badly it is written, so that its author hears why it does not compile.
        if !is_text || node.extension() != "c" && !looks_like_c(sample.text()) {
            return Err("is not C".into());
        }
        if self.programs.len() == MOST_PROGRAMS {
            return Err(format!("comes after {MOST_PROGRAMS} other programs"));
        }
        let bytes = self.read(node, LARGEST_PROGRAM)?;
        self.programs.push(Program { path: node.shown.clone(), bytes });
        Ok(())
    }

    fn read(&mut self, node: &Node, most: u64) -> Result<Vec<u8>, String> {
        let bytes = node.read(most);
        self.bytes_read += bytes.as_ref().map_or(most, |bytes| bytes.len() as u64);
        bytes
    }
}

/// Comments aside, it starts as a C file does and defines a function.
fn looks_like_c(text: &str) -> bool {
    const DIRECTIVES: [&str; 6] = ["include", "define", "pragma", "if", "ifdef", "ifndef"];
    const OPENERS: [&str; 19] = [
        "int", "void", "char", "short", "long", "float", "double", "unsigned", "signed", "bool", "_Bool", "size_t",
        "struct", "enum", "typedef", "static", "const", "extern", "main",
    ];
    let tokens = lexer::tokens(text);
    let starts_so = match &tokens[..] {
        [hash, word, ..] if hash.text == "#" => DIRECTIVES.contains(&word.text),
        [word, ..] => word.kind == TokenKind::Word && OPENERS.contains(&word.text),
        [] => false,
    };
    starts_so && tokens.windows(2).any(|pair| pair[0].text == ")" && pair[1].text == "{")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn c_is_known_by_its_content() {
        for program in ["/* me */\n#include <stdio.h>\nmain() { }", "int gcd(int a, int b)\n{\n}"] {
            assert!(looks_like_c(program), "{program}");
        }
        let others = ["# Lab 1\n```c\nint main() { }\n```", "public class A { int f() { } }", "int is my type", ""];
        assert!(!others.into_iter().any(looks_like_c));
    }
}
