//! Which edits are one mistake: those that belong together in the text, then those that do not compile apart, then
//! those that only make things worse apart.

use rustc_hash::FxHashMap;

use super::File;
use super::change::{PlacedEdit, Position};
use super::kinds::{conversions, is_rework};
use super::versions::{Versions, differs_in_spacing};
use crate::base::Span;
use crate::c::lexer::{self, TokenKind};
use crate::c::syntax::StmtKind;
use crate::exec::{FaultKind, Options};
use crate::inputs::{Case, Suite};
use crate::repair::tree::header_of;

type Group<'c, 'a> = Vec<&'c PlacedEdit<'a>>;

/// Pairs of groups are run only up to this many groups, and on this many inputs.
const MOST_COMPARED: usize = 8;
const COMPARED_INPUTS: usize = 12;

pub(super) fn groups<'c, 'a>(
    file: &File,
    changes: &'c [PlacedEdit<'a>],
    versions: &mut Versions,
    suite: &mut Suite,
) -> Vec<Group<'c, 'a>> {
    let mut groups: Vec<Group> = changes.iter().map(|change| vec![change]).collect();
    let partners = bracket_partners(changes);
    let is_related = |first: &PlacedEdit, second: &PlacedEdit| {
        let rules = [
            share_a_site,
            share_a_header,
            adjoin,
            are_a_move,
            are_alike,
            share_a_new_name,
            follow_a_type,
            brings_its_header,
        ];
        partners.contains(&(first.index, second.index)) || rules.iter().any(|rule| rule(file, first, second))
    };
    merge(&mut groups, |first, second| {
        first.iter().any(|one| second.iter().any(|other| is_related(one, other) || is_related(other, one)))
    });

    let mut stands_alone = |group: &[&PlacedEdit]| versions.with(group).is_some() && versions.without(group).is_some();
    merge(&mut groups, |first, second| {
        !stands_alone(first) && !stands_alone(second) && stands_alone(&[first, second].concat())
    });
    merge(&mut groups, |first, second| !stands_alone(first) && !stands_alone(second));

    merge(&mut groups, |first, second| rewrites_around(first, second) || rewrites_around(second, first));
    if (2..=MOST_COMPARED).contains(&groups.len()) {
        merge_by_running(&mut groups, versions, &suite.filter());
    }
    groups
}

/// How the program does while only some changes are left unmade.
#[derive(Clone, Copy, Default)]
struct Record {
    passed: usize,
    /// Whether anything but white space was ever wrong.
    is_substantial: bool,
    /// Bytes printed, less bytes expected.
    surplus: isize,
    /// Whether a run never ended.
    hangs: bool,
}

impl Record {
    fn of(left: &[&PlacedEdit], versions: &mut Versions, cases: &[Case]) -> Self {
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
                record.is_substantial |= !differs_in_spacing(&outcome, case);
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

fn brings_its_header(_: &File, header: &PlacedEdit, user: &PlacedEdit) -> bool {
    header.adds("include")
        && user.new.iter().filter_map(|word| header_of(word)).any(|it| header.edit.replacement.contains(it))
}

/// Whether `large` rewrites a stretch of code that `inner` lies in.
fn rewrites_around(large: &[&PlacedEdit], inner: &[&PlacedEdit]) -> bool {
    let extent = |group: &[&PlacedEdit]| group.iter().map(|change| change.span).reduce(Span::to).unwrap_or_default();
    is_rework(large) && large.iter().all(|change| change.function.is_some()) && extent(large).contains(extent(inner))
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

fn share_a_site(_: &File, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    first.site == second.site && first.position == second.position
}

/// New code that goes on where other new code ends.
fn adjoin(file: &File, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    let is_gap_empty = || {
        file.tokens_in(Span { start: first.span.end, end: second.span.start })
            .iter()
            .all(|it| matches!(it.text, ")" | ";"))
    };
    first.index + 1 == second.index
        && second.position == Position::Between
        && second.old.is_empty()
        && first.adds(";")
        && first.function.is_some()
        && is_gap_empty()
}

/// Where a loop starts, stops and steps are one decision.
fn share_a_header(_: &File, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    let header = |change: &PlacedEdit| {
        let is_in_header: bool =
            matches!(change.position, Position::LoopStart | Position::LoopTest | Position::LoopStep);
        change
            .statements
            .iter()
            .rev()
            .find(|it| is_in_header && matches!(it.kind, StmtKind::For { .. }))
            .map(|it| it.span)
    };
    header(first).is_some() && header(first) == header(second)
}

pub(super) fn are_a_move(_: &File, from: &PlacedEdit, to: &PlacedEdit) -> bool {
    let bare = |word: &&str| !matches!(*word, "{" | "}");
    let (old, new) = (from.old.iter().copied().filter(bare), to.new.iter().map(String::as_str).filter(bare));
    from.index != to.index && from.new.is_empty() && from.old.contains(&";") && from.old.len() > 1 && old.eq(new)
}

/// The same slip made twice is one thing to learn.
fn are_alike(_: &File, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    let is_bracket = |word: &str| matches!(word, "{" | "}" | "(" | ")");
    let has_substance = !first.old.iter().copied().chain(first.new.iter().map(String::as_str)).all(is_bracket);
    let is_same_text = |(first, second): ((&str, &str), (&str, &str))| {
        let differences = [first, second].map(|(old, new)| {
            let (head, tail) = super::blank::shared_words(old, new);
            (old[head..old.len() - tail].to_owned(), new[head..new.len() - tail].to_owned())
        });
        first.0.starts_with('"')
            && second.0.starts_with('"')
            && (first.1 == second.1 || differences[0] == differences[1])
    };
    first.position == second.position
        && first.call().map(|call| call.0) == second.call().map(|call| call.0)
        && ((has_substance && first.old == second.old && first.new == second.new)
            || first.swap().zip(second.swap()).is_some_and(is_same_text))
}

/// A variable or a function that the repair brings in ties together all that mentions it.
fn share_a_new_name(file: &File, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    let is_new = |word: &&String| {
        let is_name: bool = lexer::tokens(word).first().is_some_and(|it| it.kind == TokenKind::Word);
        is_name
            && !matches!(word.as_str(), "int" | "long" | "double")
            && file.tokens.iter().all(|token| token.text != *word)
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
fn follow_a_type(file: &File, first: &PlacedEdit, second: &PlacedEdit) -> bool {
    let (Some(declaration), Some((_, call)), Some((old, new))) = (first.declaration, second.call(), second.swap())
    else {
        return false;
    };
    let letters = |format: &str| {
        conversions(format).iter().map(|it| it.replace(|c: char| !c.is_alphabetic(), "")).collect::<Vec<_>>()
    };
    let mut names = declaration.declared.iter().filter_map(|declared| declared.declarator.name.as_ref());
    let words = file.tokens_in(call.span);
    first.span.start <= declaration.specifiers.span.end
        && letters(old) != letters(new)
        && names.any(|name| words.iter().any(|word| word.kind == TokenKind::Word && *word.text == *name.name))
        && first.position == Position::Declaration
}
