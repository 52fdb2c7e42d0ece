//! C that is not in the file being checked: the instructor's `given/`, and the headers beside a file.

use std::path::{Path, PathBuf};

use anyhow::Result;
use c::lexer::{Token, TokenKind};
use c::{Source, SourceFile, lexer};

use super::files::Files;
use super::settings::is_plain_name;

const DEEPEST: usize = 3;
/// A student's headers travel with each check.
const MOST_HEADERS: usize = 16;
const LARGEST_HEADER: u64 = 64 << 10;

pub(super) fn read(files: &Files) -> Result<Vec<SourceFile>> {
    // The library is built in.
    let is_wanted =
        |name: &String| (name.ends_with(".c") || name.ends_with(".h")) && !matches!(&**name, "cs50.c" | "cs50.h");
    let file = |name: String| Ok(SourceFile { text: files.text(&format!("given/{name}"))?.unwrap_or_default(), name });
    files.names("given", DEEPEST)?.into_iter().filter(is_wanted).map(file).collect()
}

/// The names in a text's `#include "..."` lines.
pub fn quoted_includes(text: &str) -> Vec<String> {
    let tokens: Vec<Token> = if text.len() < 1 << 20 { lexer::tokens(text) } else { Vec::new() };
    let includes = tokens
        .windows(3)
        .filter(|line| (line[0].text, line[1].text, line[2].kind) == ("#", "include", TokenKind::String));
    includes.map(|line| line[2].text.trim_matches('"').trim_start_matches("./").to_owned()).collect()
}

/// The headers that a text includes, and those that they include, as far as `find` has them.
pub(super) fn included(text: &str, find: impl Fn(&str) -> Option<String>) -> Vec<SourceFile> {
    let (mut wanted, mut found): (Vec<String>, Vec<SourceFile>) = (quoted_includes(text), Vec::new());
    while let Some(name) = wanted.pop().filter(|_| found.len() < MOST_HEADERS) {
        let is_new: bool = is_plain_name(&name)
            && name.ends_with(".h")
            && name != "cs50.h"
            && found.iter().all(|file| file.name != name);
        if let Some(text) = is_new.then(|| find(&name)).flatten() {
            wanted.extend(quoted_includes(&text));
            found.push(SourceFile { name, text });
        }
    }
    found
}

/// The headers that `text`, which is at `path`, includes from its own folder. Only a plain `.h` file counts, so
/// neither a link nor a path leads to a reference or out of the folder.
pub fn headers_beside(path: &Path, text: &str) -> Vec<SourceFile> {
    included(text, |name| {
        let header: PathBuf = path.with_file_name(name);
        header.symlink_metadata().ok().filter(|found| found.is_file() && found.len() <= LARGEST_HEADER)?;
        Some(Source::decode(&std::fs::read(header).ok()?).text().into())
    })
}
