//! Imports point one way, as `docs/architecture.md` says.

use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

/// Each may use only those before it.
const LAYERS: [&str; 19] = [
    "base",
    "smt",
    "report",
    "c",
    "exec",
    "assignment",
    "inputs",
    "cfa",
    "align",
    "prove",
    "repair",
    "hint",
    "engine",
    "serve",
    "tutor",
    "tui",
    "grade",
    "author",
    "cli",
];
/// Crates that one layer keeps to itself.
const OWNED: [(&str, &str); 3] = [("z3", "smt"), ("tree_sitter", "c"), ("ratatui", "tui")];

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// The layer, path and text of each source file, without its tests.
fn sources() -> Vec<(String, PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let source = |path: PathBuf| {
        let path = path.strip_prefix(&root).unwrap().to_path_buf();
        let is_test = path.with_extension("").iter().any(|part| part == "tests");
        (path.extension()? == "rs" && path.iter().count() > 1 && !is_test).then(|| {
            let text = fs::read_to_string(root.join(&path)).unwrap();
            let layer = path.iter().next().unwrap().to_str().unwrap().to_owned();
            (layer, path, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())
        })
    };
    files_under(&root).into_iter().filter_map(source).collect()
}

#[test]
fn a_layer_uses_only_those_below_it() {
    let (import, word) = (Regex::new(r"crate::(\w+|\{[^}]*\})").unwrap(), Regex::new(r"\w+").unwrap());
    let height = |layer: &str| LAYERS.iter().position(|&known| known == layer);
    let mut imports = 0;
    for (layer, path, text) in sources() {
        let own = height(&layer).unwrap_or_else(|| panic!("give `{layer}` a place among the layers"));
        for used in import.captures_iter(&text).flat_map(|found| word.find_iter(found.get(1).unwrap().as_str())) {
            assert!(height(used.as_str()) <= Some(own), "{} uses `{}`", path.display(), used.as_str());
            imports += 1;
        }
    }
    assert!(imports > 100, "{imports}");
}

#[test]
fn the_parser_the_solver_and_the_screen_each_have_one_user() {
    for (name, owner) in OWNED {
        let path = Regex::new(&format!(r"\b{name}::")).unwrap();
        let mut users: Vec<_> = sources().into_iter().filter(|it| path.is_match(&it.2)).map(|it| it.0).collect();
        users.dedup();
        assert_eq!(users, [owner], "{name}");
    }
}
