//! Which files are parts of one program, as far as their tokens tell.

use std::collections::{BTreeSet, HashMap, HashSet};

use c::lexer::TokenKind;
use c::{Source, lexer};
use task::assignment::quoted_includes;

/// The front end takes no larger file.
pub const LARGEST_OUTLINED: u64 = 1 << 20;

/// What a file offers to other files, and what it needs of them.
#[derive(Default)]
pub struct Outline {
    name: String,
    /// The functions with a body, and the variables outside any function.
    defines: BTreeSet<String>,
    /// The names that it calls or declares `extern`, and does not define.
    lacks: BTreeSet<String>,
    /// The names in its `#include "..."` lines, without their folders.
    includes: Vec<String>,
}

impl Outline {
    pub fn of(name: &str, bytes: &[u8]) -> Self {
        let source = Source::decode(if bytes.len() as u64 > LARGEST_OUTLINED { &[] } else { bytes });
        let mut outline = Self { name: name.into(), ..Self::default() };
        let (mut braces, mut parentheses, mut function, mut is_extern) = (0, 0, "", false);
        for pair in lexer::tokens(source.text()).windows(2) {
            let (token, next, is_outside) = (pair[0].text, pair[1].text, braces == 0 && parentheses == 0);
            match (token, next) {
                ("extern", _) => is_extern = true,
                (";", _) => is_extern = false,
                (")", "{") if braces == 0 => drop(outline.defines.insert(function.into())),
                _ if pair[0].kind != TokenKind::Word => {}
                (_, "(") if is_outside => function = token,
                (_, "(") => drop(outline.lacks.insert(token.into())),
                (_, ";" | "," | "[") if is_extern => drop(outline.lacks.insert(token.into())),
                (_, ";" | "=" | "[") if is_outside => drop(outline.defines.insert(token.into())),
                _ => {}
            }
            braces += i32::from(token == "{") - i32::from(token == "}");
            parentheses += i32::from(token == "(") - i32::from(token == ")");
        }
        outline.lacks.retain(|name| !outline.defines.contains(name));
        let without_folders = |path: &String| path.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
        Self { includes: quoted_includes(source.text()).iter().map(without_folders).collect(), ..outline }
    }

    pub fn has_main(&self) -> bool {
        self.defines.contains("main")
    }
}

/// The indices of the files that need another of `files` or one of `headers`, and of the files that are so needed.
pub fn linked<'a>(files: &[Outline], headers: impl IntoIterator<Item = &'a str>) -> BTreeSet<usize> {
    let headers: HashSet<String> = headers.into_iter().map(str::to_lowercase).collect();
    let by_name: HashMap<String, usize> =
        files.iter().enumerate().map(|(at, it)| (it.name.to_lowercase(), at)).collect();
    // A file with a `main` of its own is a whole program, and no library for another.
    let libraries = files.iter().enumerate().filter(|(_, file)| !file.has_main());
    let definers: HashMap<&String, usize> =
        libraries.flat_map(|(at, file)| file.defines.iter().map(move |name| (name, at))).collect();
    let mut linked = BTreeSet::new();
    for (at, file) in files.iter().enumerate() {
        let included = file.includes.iter().filter_map(|name| by_name.get(name));
        let needed = file.lacks.iter().filter_map(|name| definers.get(name)).chain(included);
        linked.extend(needed.flat_map(|&other| [at, other]));
        linked.extend(file.includes.iter().any(|name| headers.contains(name)).then_some(at));
    }
    linked
}

/// Files that make up one program, by their indices.
pub struct Whole {
    /// The first has the `main`, if there is one.
    pub files: Vec<usize>,
    /// Several files define something that it needs, so it may have the wrong one.
    pub is_in_doubt: bool,
}

/// Each file that no other needs, with all the sources and headers that it does need.
pub fn wholes(files: &[Outline]) -> Vec<Whole> {
    let is_header = |at: usize| files[at].name.to_lowercase().ends_with(".h");
    let whole = |root: usize| {
        let (mut whole, mut done): (Whole, usize) = (Whole { files: vec![root], is_in_doubt: false }, 0);
        while let Some(&file) = whole.files.get(done) {
            done += 1;
            let libraries = || (0..files.len()).filter(|&at| !is_header(at) && !files[at].has_main());
            let definers = files[file]
                .lacks
                .iter()
                .map(|name| Vec::from_iter(libraries().filter(|&at| files[at].defines.contains(name))));
            let named = |name: &String| {
                Vec::from_iter((0..files.len()).filter(|&at| is_header(at) && files[at].name.to_lowercase() == *name))
            };
            for choices in definers.chain(files[file].includes.iter().map(named)) {
                whole.is_in_doubt |= choices.len() > 1;
                if !choices.iter().any(|choice| whole.files.contains(choice)) {
                    whole.files.extend(choices.first());
                }
            }
        }
        whole.files.sort_by_key(|&at| is_header(at));
        whole
    };
    let all: Vec<Whole> = (0..files.len()).filter(|&at| !is_header(at)).map(whole).collect();
    let is_within = |one: &Whole, other: &Whole| {
        other.files[1..].contains(&one.files[0])
            && (!one.files.contains(&other.files[0]) || other.files[0] < one.files[0])
    };
    let is_root: Vec<bool> = all.iter().map(|one| !all.iter().any(|other| is_within(one, other))).collect();
    all.into_iter().zip(is_root).filter(|it| it.1).map(|it| it.0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_a_variable_or_an_include_links_files() {
        let files = [
            ("main.c", "int sum(int n);\nint main(void) { return sum(3); }\n"),
            ("sum.c", "int sum(int n) { return n; }\n"),
            ("whole.c", "int own(int n) { return n; }\nint main(void) { return own(3); }\n"),
            ("typo.c", "int main(void) { return own(3); }\n"),
            ("header.c", "#include \"inc/Lab.h\"\nint main(void) { }\n"),
            ("user.c", "extern int table[];\nint main(void) { return table[0]; }\n"),
            ("table.c", "int table[] = {1};\n"),
        ];
        let files = files.map(|(name, text)| Outline::of(name, text.as_bytes()));
        assert_eq!(Vec::from_iter(linked(&files, ["lab.h"])), [0, 1, 4, 5, 6]);
        let wholes = Vec::from_iter(wholes(&files).into_iter().map(|whole| whole.files));
        assert_eq!(wholes, [&[0, 1][..], &[2], &[3], &[4], &[5, 6]]);
    }
}
