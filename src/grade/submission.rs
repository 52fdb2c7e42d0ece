//! Finding the class's files, and naming each after its student.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// Far above what the front end takes, so that its limit is the one that students hear of.
const LARGEST_FILE: u64 = 16 << 20;

#[derive(Debug)]
pub struct Submission {
    /// Unique in the class, and a relative path without `..`, so that files may be named after it.
    pub name: String,
    pub path: PathBuf,
    /// The file's bytes, or why there are none.
    pub content: Result<Vec<u8>, String>,
}

struct Found {
    /// With no link or `..` among its folders.
    real: PathBuf,
    /// As the instructor would type it.
    shown: PathBuf,
    problem: Option<String>,
}

/// Every submission under `paths`, by name. Nothing in the folders `skipped` is taken unless it is named itself.
pub fn find(paths: &[PathBuf], skipped: &[&Path]) -> Result<Vec<Submission>> {
    let mut search = Search {
        skipped: skipped.iter().filter_map(|folder| folder.canonicalize().ok()).collect(),
        found: BTreeMap::new(),
    };
    let mut roots = Vec::new();
    for path in paths {
        roots.push(search.named(path).with_context(|| format!("cannot read {}", path.display()))?);
    }
    let root = common_folder(&roots);
    let found: Vec<Found> = search.found.into_values().collect();
    let relative: Vec<&Path> = found.iter().map(|file| file.real.strip_prefix(&root).unwrap_or(&file.real)).collect();
    let mut submissions: Vec<Submission> = (names(&relative).into_iter().zip(&found))
        .map(|(name, file)| Submission {
            name,
            path: file.shown.clone(),
            content: file.problem.clone().map_or_else(|| read(&file.real), Err),
        })
        .collect();
    submissions.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(submissions)
}

struct Search {
    skipped: Vec<PathBuf>,
    found: BTreeMap<PathBuf, Found>,
}

impl Search {
    /// Takes a path from the command line, and returns the folder that names count from.
    fn named(&mut self, path: &Path) -> std::io::Result<PathBuf> {
        if fs::metadata(path)?.is_dir() {
            let real = path.canonicalize()?;
            self.folder(&real, path, true);
            return Ok(real);
        }
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        let folder = parent.unwrap_or(Path::new(".")).canonicalize()?;
        self.add(folder.join(path.file_name().unwrap_or_default()), path.to_owned(), None);
        Ok(folder)
    }

    /// Returns whether anything was found. Links are not followed: a student's could point at the reference.
    fn folder(&mut self, real: &Path, shown: &Path, is_top: bool) -> bool {
        let entries = match fs::read_dir(real) {
            Ok(entries) => entries,
            Err(error) => return self.add(real.into(), shown.into(), Some(format!("cannot be read: {error}"))),
        };
        let mut any = false;
        for entry in entries.flatten() {
            let (name, real, Ok(kind)) = (entry.file_name(), entry.path(), entry.file_type()) else { continue };
            let shown = shown.join(&name);
            if name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX" || self.skipped.contains(&real) {
                continue;
            }
            any |= if kind.is_dir() {
                self.folder(&real, &shown, false) || is_top && self.add(real, shown, Some("holds no C file".into()))
            } else if kind.is_symlink() && (is_c_file(&real) || is_top && real.is_dir()) {
                self.add(real, shown, Some("is a symbolic link; to follow it, name it on the command line".into()))
            } else {
                is_c_file(&real) && self.add(real, shown, None)
            };
        }
        any
    }

    fn add(&mut self, real: PathBuf, shown: PathBuf, problem: Option<String>) -> bool {
        if problem.is_none() || !self.found.contains_key(&real) {
            self.found.insert(real.clone(), Found { real, shown, problem });
        }
        true
    }
}

fn is_c_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("c"))
}

fn common_folder(folders: &[PathBuf]) -> PathBuf {
    let mut ancestors = folders.first().into_iter().flat_map(|first| first.ancestors());
    ancestors.find(|ancestor| folders.iter().all(|folder| folder.starts_with(ancestor))).unwrap_or(Path::new("")).into()
}

/// `ada.c` and a lone `ada/src/main.c` are both `ada`; of several files in a folder, each is like `ada/main`.
fn names(paths: &[&Path]) -> Vec<String> {
    let top = |path: &Path| PathBuf::from(path.iter().next().unwrap_or("submission".as_ref()));
    let mut files_under: BTreeMap<PathBuf, usize> = BTreeMap::new();
    for path in paths {
        *files_under.entry(top(path)).or_default() += 1;
    }
    let mut taken = BTreeSet::new();
    let name = |path: &&Path| {
        let short = if files_under[&top(path)] == 1 { top(path) } else { path.to_path_buf() };
        let plain = if is_c_file(&short) { short.with_extension("") } else { short.clone() };
        let plain = if plain.file_name().is_some() { plain } else { short }.to_string_lossy().into_owned();
        let mut name = plain.clone();
        for copy in 2.. {
            if taken.insert(name.clone()) {
                break;
            }
            name = format!("{plain}-{copy}");
        }
        name
    };
    paths.iter().map(name).collect()
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    let unreadable = |error: std::io::Error| format!("cannot be read: {error}");
    // Opening a pipe would wait for ever.
    if !fs::metadata(path).map_err(unreadable)?.is_file() {
        return Err("is not an ordinary file".into());
    }
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)).map_err(unreadable)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(format!("is larger than {} MB", LARGEST_FILE >> 20));
    }
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn class(files: &[&str]) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for file in files {
            let path = folder.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, file).unwrap();
        }
        folder
    }

    fn names_in(paths: &[PathBuf]) -> Vec<String> {
        find(paths, &[]).unwrap().into_iter().map(|submission| submission.name).collect()
    }

    #[test]
    fn students_are_named_by_file_or_folder() {
        let files = ["ada.c", "ada/main.c", "bo.lee/src/MAIN.C", "cy/a.c", "cy/b.c", "cy/._a.c", ".git/x.c", "x.txt"];
        assert_eq!(names_in(&[class(&files).path().into()]), ["ada", "ada-2", "bo.lee", "cy/a", "cy/b"]);
    }

    #[test]
    fn named_files_count_from_their_common_folder_and_only_once() {
        let class = class(&["ada/one.c", "ada/two.c", "bo/one.c"]);
        let paths = ["ada/one.c", "bo/one.c", "ada/../bo/one.c"].map(|file| class.path().join(file));
        assert_eq!(names_in(&paths), ["ada", "bo"]);
    }

    #[test]
    fn an_empty_folder_and_a_link_are_reported_not_read() {
        let class = class(&["ada/notes.txt", "reference.txt"]);
        std::os::unix::fs::symlink("reference.txt", class.path().join("bo.c")).unwrap();
        let found = find(&[class.path().into()], &[]).unwrap();
        assert_eq!(found[0].content, Err("holds no C file".into()));
        assert!(found[1].content.as_ref().is_err_and(|problem| problem.contains("symbolic link")));
    }
}
