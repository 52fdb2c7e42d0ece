//! Folders that no system laid out: each file that ends in `.c` is a submission, named after its student.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::tree::{Kind, Node};
use super::{Intake, Program, Submission};

/// Far above what the front end takes, so that its limit is the one that students hear of.
const LARGEST_FILE: u64 = 16 << 20;

struct Search<'a> {
    intake: &'a mut Intake,
    /// By their real paths: as they are shown, and their bytes or why there are none.
    found: BTreeMap<PathBuf, (PathBuf, Result<Vec<u8>, String>)>,
}

/// `named` are from the command line, where any file counts as a program.
pub fn take(named: &[Node], intake: &mut Intake) {
    let mut search = Search { intake, found: BTreeMap::new() };
    let mut roots = Vec::new();
    for node in named {
        if node.is_folder() {
            let is_zip = node.real.is_file();
            if !search.folder(node, !is_zip || named.len() == 1) && is_zip && named.len() > 1 {
                search.add(node, Err("holds no C file".into()));
            }
            roots.push(node.real.clone());
        } else {
            search.add(node, node.read(LARGEST_FILE));
            roots.extend(node.real.parent().map(PathBuf::from));
        }
    }
    let root = common_folder(&roots);
    let relative: Vec<&Path> = search.found.keys().map(|real| real.strip_prefix(&root).unwrap_or(real)).collect();
    for (name, (path, content)) in names(&relative).into_iter().zip(search.found.into_values()) {
        let programs = content.map(|bytes| vec![Program { path: path.clone(), bytes }]);
        intake.submissions.push(Submission { name, student_id: None, is_late: false, path, programs });
    }
}

pub fn has_c_file(node: &Node) -> bool {
    node.children().iter().any(|child| !child.is_hidden() && (child.extension() == "c" || has_c_file(child)))
}

impl Search<'_> {
    /// Returns whether anything was found.
    fn folder(&mut self, folder: &Node, is_top: bool) -> bool {
        let mut any = false;
        for node in folder.children() {
            let is_c = node.extension() == "c";
            any |= match &node.kind {
                _ if node.is_hidden() => self.pass(node, super::HIDDEN),
                Kind::Folder(_) => self.folder(node, false) || is_top && self.add(node, Err("holds no C file".into())),
                Kind::Unreadable(why) => self.add(node, Err(why.clone())),
                Kind::Link if is_c || is_top && node.real.is_dir() => {
                    self.add(node, Err("is a symbolic link; to follow it, name it on the command line".into()))
                }
                Kind::File(_) if is_c => self.add(node, node.read(LARGEST_FILE)),
                _ => self.pass(node, "does not end in .c; to grade it, name it on the command line"),
            };
        }
        any
    }

    fn add(&mut self, node: &Node, content: Result<Vec<u8>, String>) -> bool {
        if content.is_ok() || !self.found.contains_key(&node.real) {
            self.found.insert(node.real.clone(), (node.shown.clone(), content));
        }
        true
    }

    fn pass(&mut self, node: &Node, reason: &str) -> bool {
        self.intake.pass(node, None, reason);
        false
    }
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
    let name = |path: &&Path| {
        let short = if files_under[&top(path)] == 1 { top(path) } else { path.to_path_buf() };
        let is_c = short.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("c"));
        let plain = if is_c { short.with_extension("") } else { short.clone() };
        if plain.file_name().is_some() { plain } else { short }.to_string_lossy().into_owned()
    };
    paths.iter().map(name).collect()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::super::find;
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
        find(paths, &[], None).unwrap().submissions.into_iter().map(|submission| submission.name).collect()
    }

    #[test]
    fn students_are_named_by_file_or_folder() {
        let files = ["ada.c", "ada/main.c", "bo.lee/src/MAIN.C", "cy/a.c", "cy/b.c", "cy/._a.c", ".git/x.c", "x.txt"];
        assert_eq!(names_in(&[class(&files).path().into()]), ["ada", "ada-2", "bo.lee", "cy/a", "cy/b"]);
    }

    #[test]
    fn names_with_dates_and_one_students_download_are_no_export() {
        let files = ["ada_2026_03_15_sum.c", "bo_2026_11_20_sum.c", "cy/leecy_1001_5001_sum.c"];
        assert_eq!(names_in(&[class(&files).path().into()]), ["ada_2026_03_15_sum", "bo_2026_11_20_sum", "cy"]);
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
        let found = find(&[class.path().into()], &[], None).unwrap().submissions;
        assert_eq!(found[0].programs.as_ref().unwrap_err(), "holds no C file");
        assert!(found[1].programs.as_ref().is_err_and(|problem| problem.contains("symbolic link")));
    }
}
