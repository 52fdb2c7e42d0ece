//! The files of one program, as a command line names them: one, several, or a folder.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use c::{Source, SourceFile, joined};
use task::assignment::headers_beside;

use crate::grade::Outline;

const MOST_FILES: usize = 32;

#[derive(Clone, Debug)]
pub struct Selection(Vec<PathBuf>);

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// Reads no more than `most` bytes.
pub fn start_of(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    File::open(path)?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn sources_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let is_source = |path: &PathBuf| {
        path.extension().is_some_and(|end| end == "c") && !name_of(path).starts_with('.') && path.is_file()
    };
    let mut files: Vec<PathBuf> = fs::read_dir(folder)?.flatten().map(|entry| entry.path()).filter(is_source).collect();
    files.sort();
    Ok(files)
}

impl Selection {
    /// There is at least one path.
    pub fn new(paths: Vec<PathBuf>) -> Self {
        Self(paths)
    }

    /// The first that was named, which may be a folder.
    pub fn path(&self) -> &Path {
        self.0.first().map_or(Path::new(""), PathBuf::as_path)
    }

    /// The C files as they are now. A header that is named is found through its `#include` anyway.
    pub fn sources(&self) -> io::Result<Vec<PathBuf>> {
        let mut files: Vec<PathBuf> = Vec::new();
        for path in self.0.iter().filter(|path| self.0.len() == 1 || path.extension().is_none_or(|end| end != "h")) {
            files.extend(if path.is_dir() { sources_in(path)? } else { vec![path.clone()] });
        }
        let twice = files
            .iter()
            .enumerate()
            .find(|(at, file)| files[..*at].iter().any(|other| name_of(other) == name_of(file)));
        match (files.len(), twice) {
            (0, _) => Err(io::Error::other("there is no .c file in it")),
            (_, Some((_, file))) => Err(io::Error::other(format!("two of the files are called {}", name_of(file)))),
            (1..=MOST_FILES, None) => Ok(files),
            _ => Err(io::Error::other(format!("a program may have {MOST_FILES} files; name those of this one"))),
        }
    }

    /// The file of this name, or else the first.
    pub fn file(&self, name: Option<&str>) -> PathBuf {
        let sources: Vec<PathBuf> = self.sources().unwrap_or_default();
        let beside = |name: &str| sources.iter().map(|file| file.with_file_name(name)).find(|it| it.exists());
        let named =
            name.and_then(|name| sources.iter().find(|file| name_of(file) == name).cloned().or_else(|| beside(name)));
        named.or(sources.first().cloned()).unwrap_or_else(|| self.path().into())
    }

    /// One file's bytes, or several packed with their headers. A file with a `main` comes first.
    pub fn read(&self, read_file: impl Fn(&Path) -> io::Result<Vec<u8>>) -> io::Result<Vec<u8>> {
        let sources: Vec<PathBuf> = self.sources()?;
        if let [only] = &sources[..] {
            return read_file(only);
        }
        let mut files: Vec<(String, Vec<u8>)> = Vec::new();
        let mut headers: Vec<(String, Vec<u8>)> = Vec::new();
        for path in &sources {
            let bytes: Vec<u8> =
                read_file(path).map_err(|error| io::Error::other(format!("{}: {error}", name_of(path))))?;
            for SourceFile { name, text } in headers_beside(path, Source::decode(&bytes).text()) {
                headers.extend(headers.iter().all(|known| known.0 != name).then(|| (name, text.into_bytes())));
            }
            files.push((name_of(path), bytes));
        }
        files.sort_by_cached_key(|(name, bytes)| !Outline::of(name, bytes).has_main());
        Ok(joined::pack(&[files, headers].concat()))
    }

    /// Those that a single file includes. Several files are read with theirs.
    pub fn headers(&self, text: &str) -> Vec<SourceFile> {
        if joined::parts(text).len() > 1 { Vec::new() } else { headers_beside(&self.file(None), text) }
    }
}
