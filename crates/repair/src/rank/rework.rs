//! Signs that a fix does not mend the student's working, but puts other working in its place.

use c::syntax::{ExprKind, Initialiser};
use c::tree::{Tree, Usage};
use rustc_hash::FxHashMap;

use super::spelling::bare;
use super::{Feature, Features};
use crate::ingredients::push_new;
use crate::patch::{Patch, Splice, spellings};

/// So many tokens in one stretch may be replaced in mending one mistake.
const MENDED_TOKENS: usize = 5;
/// And so many more may be added within statements.
const ADDED_TOKENS: usize = 6;
/// New code of so few tokens only names other variables of the student's.
const NAMING_TOKENS: f32 = 3.0;

pub fn add_features(features: &mut Features, student: &Tree, patch: &Patch, repaired: &Tree) {
    let (before, after): (Vec<&str>, Vec<&str>) = (unread(student), unread(repaired));
    let abandoned = after.iter().filter(|name| !before.contains(name) && is_worked_out(student, name));
    features
        .count(Feature::Abandoned, abandoned.filter(|_| features.amount(Feature::EarlyToken) > NAMING_TOKENS).count());
    let is_near = |one: &Splice, next: &Splice| student.line(next.span) <= student.line(one.span.after()) + 2;
    let replaced = patch.changes().chunk_by(is_near).map(|stretch| replaced_tokens(student, stretch));
    let replaced: usize = replaced.max().filter(|_| !features.has(Feature::Reordered)).unwrap_or(0);
    features.count(Feature::ReplacedToken, replaced.saturating_sub(MENDED_TOKENS));
}

/// The variables that are never read, which gcc warns of.
pub fn unread(tree: &Tree) -> Vec<&str> {
    let mut is_read: Vec<bool> = vec![false; tree.variables.len()];
    for used in &tree.expressions {
        let parent: Option<&ExprKind> = used.parent.map(|parent| &tree.expressions[parent].node.kind);
        if used.usage != Usage::Target || !matches!(parent, Some(ExprKind::Assign { op: None, .. })) {
            used.variable.into_iter().for_each(|variable| is_read[variable] = true);
        }
    }
    tree.variables
        .iter()
        .zip(is_read)
        .filter(|(it, is_read)| !is_read && it.statement.is_some())
        .map(|it| &*it.0.name)
        .collect()
}

/// Whether a variable is given more than constants.
pub fn is_worked_out(tree: &Tree, name: &str) -> bool {
    let firsts = tree.variables.iter().filter(|it| *it.name == *name).flat_map(|it| &it.declared.initialiser);
    firsts.into_iter().any(|first| matches!(first, Initialiser::Expr(value) if !tree.is_constant(value)))
        || tree.expressions.iter().any(|it| match &it.node.kind {
            ExprKind::Assign { target, value, .. } => tree.source(target.span) == name && !tree.is_constant(value),
            _ => false,
        })
}

/// How many names, numbers and operators go with as many others in their place, or are crowded into statements. A change
/// that is repeated counts once.
fn replaced_tokens(student: &Tree, stretch: &[Splice]) -> usize {
    let mut changes: Vec<[Vec<&str>; 2]> = stretch.iter().map(|change| shape(student, change)).collect();
    let repeated: Vec<[Vec<&str>; 2]> = changes.extract_if(.., |[old, new]| old != new).collect();
    repeated.into_iter().for_each(|change| push_new(&mut changes, change));
    let is_working = |word: &&&str| !word.starts_with(['"', '(', ')', '{', '}', '[', ']', ';', ',']);
    let count = |words: &[&str]| words.iter().filter(is_working).count();
    let is_moved = |old: &Vec<&str>| old.contains(&";") && changes.iter().any(|[_, new]| new == old);
    let gone: usize = changes.iter().filter(|[old, _]| !is_moved(old)).map(|[old, _]| count(old)).sum();
    let crowded: usize = changes.iter().filter(|[_, new]| !new.contains(&";")).map(|[_, new]| count(new)).sum();
    gone.min(changes.iter().map(|[_, new]| count(new)).sum()).max(crowded.saturating_sub(ADDED_TOKENS))
}

/// The tokens that go and those that come, with every variable the same.
fn shape<'a>(student: &'a Tree, change: &'a Splice) -> [Vec<&'a str>; 2] {
    let (old, new): (Vec<&str>, Vec<&str>) = (student.words(change.span).collect(), spellings(&change.text));
    let nameless = |word: &&'a str| if student.resolve(word, change.span.start).is_some() { "" } else { *word };
    <[&[&str]; 2]>::from(bare(&old, &new)).map(|words| words.iter().map(nameless).collect())
}

/// The changes that a student could make one at a time: line by line, with like changes together, and the two ends of a
/// move. Those that only bring a header, a declaration or a brace go with all the others.
pub fn parts(student: &Tree, patch: &Patch) -> Vec<Patch> {
    let is_support = |change: &&Splice| {
        let own = student.statements.iter().rfind(|it| it.span.contains(change.span));
        matches!([student.source(change.span), &change.text].concat().trim(), "{" | "}")
            || own.is_none_or(|own| own.is_declaration() && change.span.start == change.span.end)
    };
    let (support, changes): (Vec<&Splice>, Vec<&Splice>) = patch.changes().iter().partition(is_support);
    let mut parts: Vec<Vec<&Splice>> = Vec::new();
    let (mut by_line, mut by_words) =
        (FxHashMap::<u32, usize>::default(), FxHashMap::<[Vec<&str>; 2], usize>::default());
    for change in changes {
        let (old, new): (Vec<&str>, Vec<&str>) = (student.words(change.span).collect(), spellings(&change.text));
        let (old, new) = bare(&old, &new);
        let mut words: [Vec<&str>; 2] = [old.to_vec(), new.to_vec()];
        words.sort_unstable();
        let line: u32 = student.line(change.span);
        let part: usize = by_line.get(&line).or(by_words.get(&words)).copied().unwrap_or(parts.len());
        parts.resize(parts.len().max(part + 1), support.clone());
        parts[part].push(change);
        by_line.insert(line, part);
        by_words.insert(words, part);
    }
    let patch_of = |part: Vec<&Splice>| part.into_iter().map(|it| Patch::replace(it.span, &it.text)).collect();
    parts.into_iter().map(patch_of).collect()
}
