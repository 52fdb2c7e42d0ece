//! Folders that no system laid out: whose each file is must be told from where it lies and what it is called.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::archive::without_archive_ending;
use super::content::{Content, SAMPLE_BYTES};
use super::linking::{self, LARGEST_OUTLINED, Outline};
use super::tree::{Kind, Node};
use super::{Intake, Submission, programs};

/// Work in the wrong language still gets a row.
const SOURCE_ENDINGS: [&str; 9] = ["c", "cpp", "cc", "cxx", "c++", "py", "java", "cs", "js"];
/// What an instructor or a course system keeps beside a class's work.
const STAFF_ENDINGS: [&str; 10] = ["csv", "tsv", "xls", "xlsx", "ods", "sh", "yml", "yaml", "json", "log"];

/// One student's files, or their folder.
struct Bundle<'a> {
    nodes: Vec<&'a Node>,
    /// The file was named on the command line, so it is a program whatever it is called.
    is_named: bool,
    /// It needs a file that lies beside it, or is needed by one.
    is_linked: bool,
}

struct Search<'a, 'n> {
    intake: &'a mut Intake,
    /// By the real path that each is named after.
    found: BTreeMap<PathBuf, Bundle<'n>>,
}

/// `named` are from the command line.
pub fn take(named: &[Node], intake: &mut Intake) {
    let folder_of =
        |node: &Node| if node.is_folder() { Some(node.real.clone()) } else { node.real.parent().map(PathBuf::from) };
    let root = common_folder(&Vec::from_iter(named.iter().filter_map(folder_of)));
    let mut search = Search { intake, found: BTreeMap::new() };
    let (folders, files): (Vec<&Node>, Vec<&Node>) = named.iter().partition(|node| node.is_folder());
    for folder in folders {
        if folder.real == root { search.class(folder, true) } else { search.folder(folder, true) }
    }
    let linked = linked_among(&files);
    for file in files {
        let is_linked = linked.contains(&*file.real);
        search.found.insert(file.real.clone(), Bundle { nodes: vec![file], is_named: true, is_linked });
    }
    let names = names(&root, &Vec::from_iter(search.found.keys().map(|real| real.strip_prefix(&root).unwrap_or(real))));
    for (name, Bundle { nodes, is_named, is_linked }) in names.into_iter().zip(search.found.into_values()) {
        let work = match nodes[..] {
            [file] if !file.is_folder() && !file.is_archive() && (is_named || file.extension() == "c") => {
                programs::take_as_it_is(file, intake)
            }
            _ => programs::find(&nodes, &name, intake),
        };
        let mut submission = Submission::new(name, nodes[0].shown.clone(), work);
        submission.is_in_several_files |= is_linked;
        intake.submissions.push(submission);
    }
}

pub fn has_c_file(node: &Node) -> bool {
    node.visible_files().iter().any(|file| file.extension() == "c")
}

/// Whether a file that is in no student's folder is somebody's work, though it may be no program.
pub fn is_handed_in(file: &Node) -> bool {
    let extension = file.extension();
    match file.kind {
        _ if file.is_hidden() || file.is_backup() || extension == "h" || STAFF_ENDINGS.contains(&&*extension) => false,
        _ if file.name.to_lowercase().starts_with("readme") => false,
        Kind::Link | Kind::Unreadable(_) => true,
        _ if is_source(file) || file.is_archive() || file.is_foreign_archive() => true,
        _ => file.start(SAMPLE_BYTES).map_or(true, |sample| Content::of(file, &sample).may_be_work()),
    }
}

fn is_source(file: &Node) -> bool {
    SOURCE_ENDINGS.contains(&&*file.extension()) || file.name.to_lowercase().ends_with(".c.txt")
}

impl<'n> Search<'_, 'n> {
    /// A folder that holds several students' work, or several programs that are each to get a row.
    fn class(&mut self, folder: &'n Node, is_top: bool) {
        let (hidden, visible): (Vec<&Node>, Vec<&Node>) = folder.children().iter().partition(|it| it.is_hidden());
        hidden.into_iter().for_each(|node| self.intake.pass(node, None, super::HIDDEN));
        let (folders, files): (Vec<&Node>, Vec<&Node>) = visible.into_iter().partition(|it| it.is_folder());
        folders.into_iter().for_each(|inner| self.folder(inner, is_top));
        let mut by_stem: BTreeMap<&str, Vec<&Node>> = BTreeMap::new();
        files.iter().for_each(|file| by_stem.entry(stem(&file.name)).or_default().push(file));
        let linked = linked_among(&files);
        for nodes in by_stem.into_values() {
            match nodes.iter().find(|file| is_handed_in(file)) {
                Some(first) => {
                    let is_linked = nodes.iter().any(|file| linked.contains(&*file.real));
                    let named_after = nodes.iter().find(|file| file.extension() == "c").unwrap_or(first);
                    self.found.insert(named_after.real.clone(), Bundle { nodes, is_named: false, is_linked });
                }
                None => nodes.iter().for_each(|file| {
                    self.intake.pass(file, None, "is no program; to grade it, name it on the command line");
                }),
            }
        }
    }

    /// With `is_expected`, the folder gets a row even if nothing is in it.
    fn folder(&mut self, folder: &'n Node, is_expected: bool) {
        if !is_expected && folder.is_build_folder() && !folder.may_hide_work() {
            return self.intake.pass(folder, None, "is a build folder");
        }
        let mut programs = files_outside_builds(folder);
        programs.retain(|file| is_source(file) || file.is_archive());
        let c_files = programs.iter().filter(|file| file.extension() == "c").count();
        let named_after = match programs[..] {
            [] if !is_expected && !folder.visible_files().into_iter().any(is_handed_in) => {
                return self.intake.pass(folder, None, "holds no program");
            }
            [only] => only,
            [] => folder,
            // A C file with one other copy of the work is one student's, but a folder of zips is a class.
            [_, _] if c_files == 1 => folder,
            _ if is_one_program(&programs) => folder,
            _ => return self.class(folder, false),
        };
        self.found.insert(named_after.real.clone(), Bundle { nodes: vec![folder], is_named: false, is_linked: false });
    }
}

fn files_outside_builds(node: &Node) -> Vec<&Node> {
    match &node.kind {
        Kind::Folder(children) => children
            .iter()
            .filter(|it| !it.is_hidden() && !it.is_build_folder())
            .flat_map(files_outside_builds)
            .collect(),
        _ => vec![node],
    }
}

fn outlines(files: &[&Node]) -> Vec<Outline> {
    let bytes =
        |file: &Node| if is_source(file) { file.read(LARGEST_OUTLINED).unwrap_or_default() } else { Vec::new() };
    files.iter().map(|file| Outline::of(&file.name, &bytes(file))).collect()
}

fn headers<'a>(files: &[&'a Node]) -> Vec<&'a str> {
    files.iter().filter(|file| file.extension() == "h").map(|file| &*file.name).collect()
}

fn linked_among<'a>(files: &[&'a Node]) -> BTreeSet<&'a Path> {
    linking::linked(&outlines(files), headers(files)).into_iter().map(|at| &*files[at].real).collect()
}

fn is_one_program(programs: &[&Node]) -> bool {
    let outlines = outlines(programs);
    outlines.iter().filter(|it| it.has_main()).count() <= 1 && !linking::linked(&outlines, []).is_empty()
}

fn common_folder(folders: &[PathBuf]) -> PathBuf {
    let mut ancestors = folders.first().into_iter().flat_map(|first| first.ancestors());
    ancestors.find(|ancestor| folders.iter().all(|folder| folder.starts_with(ancestor))).unwrap_or(Path::new("")).into()
}

/// `ada.c`, `ada.c.txt`, `ada.tar.gz` and `ada.pdf` are all `ada`, but `ada.lee` keeps its dot.
fn stem(name: &str) -> &str {
    const OUTER: [&str; 4] = ["txt", "bak", "orig", "rtf"];
    const OTHERS: [&str; 12] = ["h", "pdf", "doc", "docx", "odt", "pages", "png", "jpg", "jpeg", "heic", "html", "md"];
    let name = without_archive_ending(name.trim_end_matches('~'));
    let is_ending = |ending: &str| SOURCE_ENDINGS.iter().chain(&OTHERS).any(|known| ending.eq_ignore_ascii_case(known));
    match name.rsplit_once('.') {
        Some((rest, ending)) if !rest.is_empty() && OUTER.contains(&&*ending.to_lowercase()) => stem(rest),
        Some((rest, ending)) if !rest.is_empty() && is_ending(ending) => rest,
        _ => name,
    }
}

/// `ada.c` and a lone `ada/src/main.c` are both `ada`; of several files in a folder, each is like `ada/main`.
fn names(root: &Path, paths: &[&Path]) -> Vec<String> {
    let top = |path: &Path| PathBuf::from(path.iter().next().unwrap_or("submission".as_ref()));
    let mut files_under: BTreeMap<PathBuf, usize> = BTreeMap::new();
    for path in paths {
        *files_under.entry(top(path)).or_default() += 1;
    }
    let name = |path: &&Path| {
        let short = if files_under[&top(path)] == 1 { top(path) } else { path.to_path_buf() };
        let own = short.file_name().unwrap_or_default().to_string_lossy();
        let is_folder = root.join(&short).is_dir();
        let plain = Some(stem(&own)).filter(|stem| !is_folder && !matches!(*stem, "" | "." | "..")).unwrap_or(&own);
        short.with_file_name(plain).to_string_lossy().into_owned()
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
        assert_eq!(found[0].programs.as_ref().unwrap_err(), "handed in no C program: notes.txt is not C");
        assert!(found[1].programs.as_ref().is_err_and(|problem| problem.contains("symbolic link")));
    }
}
