//! Which edits are one mistake: those that belong together in the text, then those that do not compile apart or
//! that mend one known mistake or one stretch of code, then those that only make things worse apart.

use c::lexer::TokenKind;
use c::tree::Tree;
use c::{Span, lexer};
use exec::{End, FaultKind, Options};
use rustc_hash::FxHashMap;
use task::inputs::Case;

use super::blank::shared_words;
use super::change::{PlacedEdit, Position};
use super::claim::Gap;
use super::kinds::conversions;
use super::region::rewritten;
use super::versions::Versions;
use crate::change::is_name;
use crate::format::parts;
use crate::mistakes::{Evidence, Sign};
use c::tree::{header_of, writes_output};

pub(super) type Group<'c, 'a> = Vec<&'c PlacedEdit<'a>>;

/// Pairs of groups are run only up to this many groups, and on this many inputs.
const MOST_COMPARED: usize = 8;
const COMPARED_INPUTS: usize = 12;

pub(super) fn groups<'c, 'a>(
    tree: &Tree,
    changes: &'c [PlacedEdit<'a>],
    signs: &[Sign],
    versions: &mut Versions,
    cases: &[Case],
) -> Vec<Group<'c, 'a>> {
    let mut groups: Vec<Group> = changes.iter().map(|change| vec![change]).collect();
    let partners = bracket_partners(changes);
    let retired: Vec<&str> = retired_names(tree, changes);
    let is_related = |first: &PlacedEdit, second: &PlacedEdit| {
        let rules = [
            share_a_site,
            share_a_header,
            adjoin,
            guards,
            are_a_move,
            are_alike,
            are_both_remarks,
            share_a_new_name,
            repurpose_a_name,
            follow_a_type,
            brings_its_header,
        ];
        partners.contains(&(first.index, second.index))
            || retired.iter().any(|name| first.removes(name) && second.removes(name))
            || rules.iter().any(|rule| rule(tree, first, second))
    };
    merge(&mut groups, |first, second| {
        first.iter().any(|one| second.iter().any(|other| is_related(one, other) || is_related(other, one)))
    });

    let mut stands_alone = |group: &[&PlacedEdit]| versions.with(group).is_some() && versions.without(group).is_some();
    merge(&mut groups, |first, second| {
        !stands_alone(first) && !stands_alone(second) && stands_alone(&[first, second].concat())
    });
    merge(&mut groups, |first, second| !stands_alone(first) && !stands_alone(second));

    merge(&mut groups, |first, second| signs.iter().any(|sign| sign.is_mended_by(first) && sign.is_mended_by(second)));
    merge(&mut groups, |first, second| rewrites_around(first, second) || rewrites_around(second, first));
    if (2..=MOST_COMPARED).contains(&groups.len()) {
        merge_by_running(&mut groups, versions, cases);
        merge(&mut groups, |first, second| rewrites_around(first, second) || rewrites_around(second, first));
    }
    groups
}

impl Sign {
    /// A rewritten stretch counts only against a sign that is sure by itself.
    pub(super) fn is_mended_by(&self, group: &[&PlacedEdit]) -> bool {
        let touches = |span: Span| self.reach.iter().any(|own| own.start < span.end && span.start < own.end);
        let is_brought = |word: &String| group.iter().any(|change| change.adds(word));
        let is_sure: bool = self.evidence >= Evidence::Likely;
        match rewritten(group) {
            _ if self.reach.is_empty() => false,
            Some(region) if is_sure && region.contains(self.span) => true,
            Some(_) if self.brings.is_empty() && !is_sure => false,
            _ => {
                group.iter().any(|change| touches(change.reach))
                    && (self.brings.is_empty() || self.brings.iter().any(is_brought))
            }
        }
    }
}

/// How the program does while only some changes are left unmade.
#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    pub passed: usize,
    /// Whether anything but white space was ever wrong.
    pub is_substantial: bool,
    /// Bytes printed, less bytes expected.
    surplus: isize,
    /// Whether a run never ended.
    hangs: bool,
}

impl Record {
    pub fn of(left: &[&PlacedEdit], versions: &mut Versions, cases: &[Case]) -> Self {
        let Some(version) = versions.without(left) else { return Self { is_substantial: true, ..Self::default() } };
        let mut record = Self::default();
        for case in cases.iter().step_by(cases.len().div_ceil(COMPARED_INPUTS).max(1)) {
            let outcome =
                versions.machine.run(&version.code, &case.input, &Options { expected: None, ..case.options() });
            if case.passed_by(&outcome) {
                record.passed += 1;
            } else {
                record.hangs |=
                    outcome.fault().is_some_and(|fault| matches!(fault.kind, FaultKind::EndlessLoop { .. }));
                record.is_substantial |=
                    outcome.end != End::Finished || Gap::first_wrong(&outcome.output, case).is_none();
                record.surplus += outcome.output.len() as isize - case.expected.len() as isize;
            }
        }
        record
    }
}

fn merge_by_running(groups: &mut Vec<Group>, versions: &mut Versions, cases: &[Case]) {
    let mut records = FxHashMap::default();
    let mut record = |left: &[&PlacedEdit]| {
        let key: Vec<_> = left.iter().map(|change| change.index).collect();
        *records.entry(key).or_insert_with(|| Record::of(left, versions, cases))
    };
    merge(groups, |first, second| {
        let (one, other) = (record(first), record(second));
        let moves_separator = !one.is_substantial && !other.is_substantial && one.surplus * other.surplus < 0;
        // One or two more passes may be chance.
        let chance = one.passed.min(other.passed) + 2;
        // An endless loop that another mistake hid is a mistake of its own.
        let hangs = one.hangs || other.hangs;
        moves_separator || (!hangs && chance < COMPARED_INPUTS && record(&[first, second].concat()).passed > chance)
    });
}

fn brings_its_header(_: &Tree, header: &PlacedEdit, user: &PlacedEdit) -> bool {
    header.adds("include")
        && user.new.iter().filter_map(|word| header_of(word)).any(|it| header.edit.replacement.contains(it))
}

/// Whether `large` rewrites a stretch of code that `inner` reaches into, or both rewrite parts of one function.
fn rewrites_around(large: &[&PlacedEdit], inner: &[&PlacedEdit]) -> bool {
    let Some(region) = rewritten(large) else { return false };
    let is_beside = |other: Span| large.iter().flat_map(|it| it.function).any(|it| it.span.contains(region.to(other)));
    // The header of a loop around it is made to suit the new code.
    let is_within =
        |change: &&PlacedEdit| region.contains(change.span) || change.header().is_some_and(|it| it.contains(region));
    !inner.iter().all(|change| is_remark(change)) && inner.iter().any(is_within)
        || rewritten(inner).is_some_and(is_beside)
}

fn merge<'c, 'a>(
    groups: &mut Vec<Group<'c, 'a>>,
    mut belong: impl FnMut(&[&'c PlacedEdit<'a>], &[&'c PlacedEdit<'a>]) -> bool,
) {
    let mut first = 0;
    while first < groups.len() {
        match (first + 1..groups.len()).find(|&second| belong(&groups[first], &groups[second])) {
            Some(second) => {
                let taken = groups.remove(second);
                groups[first].extend(taken);
                groups[first].sort_by_key(|change| change.index);
                // It has grown, and may now belong with one that was passed over.
                first = 0;
            }
            None => first += 1,
        }
    }
}

/// An edit that leaves a bracket open, and each later one up to that which evens the count.
fn bracket_partners(changes: &[PlacedEdit]) -> Vec<(usize, usize)> {
    let mut partners = Vec::new();
    for [open, close] in [["{", "}"], ["(", ")"]] {
        let weight = |word: &str| i32::from(word == open) - i32::from(word == close);
        let mut waiting: Vec<(usize, i32)> = Vec::new();
        for change in changes {
            let (new, old) = (change.new.iter().map(|word| weight(word)), change.old.iter().map(|word| weight(word)));
            let surplus = new.sum::<i32>() - old.sum::<i32>();
            match waiting.pop_if(|earlier| earlier.1 * surplus < 0) {
                Some((earlier, left)) => {
                    partners.push((earlier, change.index));
                    waiting.extend(Some((earlier, left + surplus)).filter(|rest| rest.1 != 0));
                }
                None => waiting.extend(Some((change.index, surplus)).filter(|own| own.1 != 0)),
            }
        }
    }
    partners
}

fn share_a_site(_: &Tree, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    first.site == second.site && first.position == second.position
}

/// New code that goes on where other new code ends.
fn adjoin(tree: &Tree, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    let is_gap_empty = || {
        tree.tokens_in(Span { start: first.span.end, end: second.span.start }).all(|it| matches!(it.text, ")" | ";"))
    };
    first.index + 1 == second.index
        && second.position == Position::Between
        && second.old.is_empty()
        && first.adds(";")
        && first.function.is_some()
        && is_gap_empty()
}

/// A new `if (...)`, and a change to the statement that it stands before.
fn guards(_: &Tree, guard: &PlacedEdit, other: &PlacedEdit) -> bool {
    let is_prefix: bool = guard.old.is_empty() && guard.adds("if") && guard.new.last().is_some_and(|last| last == ")");
    is_prefix
        && other.position == Position::Statement
        && other.site.start < guard.reach.end
        && guard.span.end <= other.site.start
}

/// Where a loop starts, stops and steps are one decision.
fn share_a_header(_: &Tree, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    first.header().is_some() && first.header() == second.header()
}

pub(super) fn are_a_move(_: &Tree, from: &PlacedEdit, to: &PlacedEdit) -> bool {
    let bare = |word: &&str| !matches!(*word, "{" | "}");
    let (old, new) = (from.old.iter().copied().filter(bare), to.new.iter().map(String::as_str).filter(bare));
    from.index != to.index && from.new.is_empty() && from.old.contains(&";") && from.old.len() > 1 && old.eq(new)
}

/// The same slip made twice is one thing to learn.
fn are_alike(_: &Tree, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    let is_bracket = |word: &str| matches!(word, "{" | "}" | "(" | ")");
    let has_substance = !first.old.iter().copied().chain(first.new.iter().map(String::as_str)).all(is_bracket);
    let is_same_text = |(first, second): ((&str, &str), (&str, &str))| {
        let differences = [first, second].map(|(old, new)| {
            let (head, tail) = shared_words(old, new);
            (old[head..old.len() - tail].to_owned(), new[head..new.len() - tail].to_owned())
        });
        first.0.starts_with('"')
            && second.0.starts_with('"')
            && (first.1 == second.1 || differences[0] == differences[1])
    };
    let is_echo: bool = first.old.len() + first.new.len() > 1 && first.index + 1 == second.index;
    (first.position == second.position || is_echo && first.old.is_empty())
        && first.call().map(|call| call.0) == second.call().map(|call| call.0)
        && (are_like_bounds(first, second)
            || (has_substance && first.old == second.old && first.new == second.new)
            || first.swap().zip(second.swap()).is_some_and(is_same_text))
}

/// Prompts, labels and what is left of debugging are all one thing to learn: only the answer is printed.
fn are_both_remarks(_: &Tree, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    is_remark(first) && is_remark(second)
}

/// Whether it takes out a statement that prints more than white space.
fn is_remark(change: &PlacedEdit) -> bool {
    let is_visible = |part: &str| !matches!(part, "\"" | "'" | " " | "\\n" | "\\t");
    change.new.is_empty()
        && matches!(change.old[..], [name, "(", text, ..] if writes_output(name) && parts(text).into_iter().any(is_visible))
}

/// Loops inside one another that all run to the same wrong limit.
fn are_like_bounds(outer: &PlacedEdit, inner: &PlacedEdit) -> bool {
    !outer.old.is_empty() && outer.old == inner.old && outer.header().is_some_and(|own| own.contains(inner.span))
}

/// The variables that the student uses, and that the repair leaves only declared.
fn retired_names<'a>(tree: &Tree, changes: &[PlacedEdit<'a>]) -> Vec<&'a str> {
    let is_retired = |name: &&str| {
        let removed: usize = changes.iter().flat_map(|change| &change.old).filter(|word| *word == name).count();
        let words: Vec<&str> = tree.words(tree.whole()).collect();
        let written: Vec<usize> = (0..words.len()).filter(|&at| words[at] == *name).collect();
        let is_assigned = |at: &usize| words.get(at + 1) == Some(&"=");
        removed + 1 >= written.len()
            && written.iter().any(is_assigned)
            && changes.iter().all(|change| change.new.iter().all(|word| word != name))
    };
    changes.iter().flat_map(|change| change.old.iter().copied()).filter(is_retired).collect()
}

/// One edit stores into a variable that was not stored into there, and the other newly uses it.
fn repurpose_a_name(tree: &Tree, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    let later = tree.all_tokens().skip_while(|token| token.span.start < first.span.end).map(|token| token.text);
    let words = || first.new.iter().map(String::as_str).chain(later.clone());
    let is_stored = |at: usize| {
        let mut depth: i32 = 0;
        let next: Option<&str> = words().skip(at + 1).find(|word| {
            depth += i32::from(*word == "[") - i32::from(*word == "]");
            depth <= 0 && *word != "]"
        });
        depth == 0 && matches!(next, Some("=" | "+=" | "-=" | "*=" | "++" | "--"))
    };
    let is_shared = |word: &str| is_name(word) && first.adds(word) && second.adds(word);
    first.function.map(|it| it.span) == second.function.map(|it| it.span)
        && first.new.iter().enumerate().any(|(at, word)| is_shared(word) && is_stored(at))
}

/// A variable or a function that the repair brings in ties together all that mentions it.
fn share_a_new_name(tree: &Tree, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    let is_new = |word: &&String| {
        let is_name: bool = lexer::tokens(word).first().is_some_and(|it| it.kind == TokenKind::Word);
        is_name
            && !matches!(word.as_str(), "int" | "long" | "double")
            && tree.all_tokens().all(|token| token.text != *word)
    };
    let is_declared = |at: usize| match at.checked_sub(1) {
        Some(before) => {
            matches!(&*first.new[before], "int" | "long" | "float" | "double" | "char" | "void" | "," | "*")
        }
        None => first.position == Position::Declaration && first.expressions.is_empty(),
    };
    let names = first.new.iter().enumerate().filter(|it| is_declared(it.0)).map(|it| it.1);
    names.filter(is_new).any(|name| second.new.contains(name))
}

/// A variable's new type, and the formats that read or print it.
fn follow_a_type(tree: &Tree, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    let (Some(declaration), Some((_, call)), Some((old, new))) = (first.declaration, second.call(), second.swap())
    else {
        return false;
    };
    let letters = |format: &str| {
        conversions(format).iter().map(|it| it.replace(|c: char| !c.is_alphabetic(), "")).collect::<Vec<_>>()
    };
    let mut names = declaration.declared.iter().filter_map(|declared| declared.declarator.name.as_ref());
    let words = tree.tokens_in(call.span);
    first.span.start <= declaration.specifiers.span.end
        && letters(old) != letters(new)
        && names.any(|name| words.clone().any(|word| word.kind == TokenKind::Word && *word.text == *name.name))
        && first.position == Position::Declaration
}
