//! The features that are read from the code around a fix's changes.

use std::hash::BuildHasher;
use std::sync::Arc;

use c::Span;
use c::lexer::TokenKind;
use c::syntax::{Expr, StmtKind};
use c::tree::{Counter, Statement, Tree, Usage, reads_input, writes_output};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::rework::is_worked_out;
use super::spelling::bare;
use super::{Feature, Features};
use crate::change::is_name;
use crate::patch::{Patch, Splice, spellings};

/// Code is compared in runs of this many tokens. It is pasted if a run of that many is the reference's.
const PHRASE: usize = 4;
const PASTED_PHRASE: usize = 12;

/// Tokens are compared by their hashes.
type Word = u64;
type Phrases = FxHashMap<Vec<Word>, usize>;

/// What stays the same from one fix of a program to the next.
pub struct Context<'a> {
    student: &'a Tree,
    starter: FxHashSet<Vec<&'a str>>,
    own: Phrases,
    theirs: Phrases,
    pasted: FxHashSet<Vec<Word>>,
}

impl<'a> Context<'a> {
    /// The `right` programs are the reference and the student's neighbours.
    pub fn new(student: &'a Tree, right: &[&Tree], starter: &'a str) -> Self {
        let long = |tree: &Tree| phrases(&shapes(tree), PASTED_PHRASE);
        let own_long: Phrases = long(student);
        Self {
            student,
            starter: starter.lines().map(spellings).filter(|line| line.len() > 3).collect(),
            own: phrases(&words(student), PHRASE),
            theirs: right.iter().flat_map(|tree| phrases(&shapes(tree), PHRASE)).collect(),
            pasted: right
                .iter()
                .flat_map(|tree| long(tree).into_keys())
                .filter(|phrase| !own_long.contains_key(phrase))
                .collect(),
        }
    }

    /// `patch` makes `repaired` of the student's program.
    pub fn add_features(&self, features: &mut Features, patch: &Patch, repaired: &Tree) {
        let student: &Tree = self.student;
        let changes: Vec<&Splice> =
            patch.changes().iter().filter(|it| !it.text.trim_start().starts_with('#')).collect();
        let rewritten = changes.iter().filter(|it| !it.text.contains([';', '{', '}']) && student.length(it.span) > 0);
        let rewritten: FxHashSet<u32> = rewritten.map(|it| student.line(it.span)).collect();
        let is_given =
            |(number, line): &(u32, &str)| rewritten.contains(number) && self.starter.contains(&spellings(line));
        features.count(Feature::InStarter, (1..).zip(student.text.lines()).filter(is_given).count());
        let mut firsts: Vec<&Splice> = Vec::new();
        for change in changes {
            let is_like = |it: &&Splice| {
                it.text.trim() == change.text.trim() && student.code(it.span) == student.code(change.span)
            };
            if !firsts.iter().any(is_like) && !matches!(change.text.trim(), "{" | "}") {
                if firsts.iter().all(|it| student.line(it.span) != student.line(change.span)) {
                    self.add_for_change(features, change);
                }
                firsts.push(change);
            }
        }
        let lines: FxHashSet<u32> = firsts.iter().map(|it| student.line(it.span)).collect();
        let functions: FxHashSet<Option<&str>> = firsts.iter().map(|it| student.function_at(it.span)).collect();
        let is_caller = |name: &str| {
            let body: Option<Span> = student.function_named(name).map(|it| student.functions[it].node.body.span);
            body.is_some_and(|body| {
                student.calls(body).any(|call| call.1 != name && student.function_named(call.1).is_some())
            })
        };
        let is_text = |it: &&Splice| it.text.trim_start().starts_with('"');
        let callers = firsts.iter().filter(|it| !is_text(it)).filter_map(|it| student.function_at(it.span));
        features.flag(Feature::InCaller, callers.into_iter().any(is_caller));
        let callees: FxHashSet<&str> = repaired.calls(repaired.whole()).map(|call| call.1).collect();
        features.count(Feature::StrangeName, callees.iter().filter(|callee| !student.has_word(callee)).count());
        features.count(Feature::Line, lines.len().saturating_sub(1));
        features.count(Feature::Function, functions.len().saturating_sub(1));
        features
            .count(Feature::NewVariable, repaired.variables.iter().filter(|it| !student.has_word(&it.name)).count());
        self.add_likeness(features, repaired);
    }

    fn add_for_change(&self, features: &mut Features, change: &Splice) {
        let tree: &Tree = self.student;
        let (old, new): (Vec<&str>, Vec<&str>) = (tree.words(change.span).collect(), spellings(&change.text));
        let (old, new) = bare(&old, &new);
        let is_inside = |span: Span| span.contains(change.span) && span != change.span && !new.contains(&";");
        let Some(statement) = tree.statements.iter().rfind(|it| !it.is_block() && is_inside(it.span)) else { return };
        let is_text: bool = old.iter().chain(new).any(|word| word.starts_with('"'));
        let calls = |acts: fn(&str) -> bool| {
            !is_text && tree.calls(statement.span).any(|call| acts(call.1) && is_inside(call.0.span))
        };
        let is_target = |it: &c::tree::Expression| it.usage == Usage::Target && it.span.contains(change.span);
        let is_head: bool = statement.is_loop() || statement.seat == c::tree::Seat::ForFirst;
        features.flag(Feature::InLoopHead, is_head);
        features.flag(Feature::InCondition, matches!(statement.node.kind, StmtKind::If { .. }));
        features.flag(Feature::InDeclaration, statement.is_declaration() && !is_head);
        features.flag(Feature::InReturn, matches!(statement.node.kind, StmtKind::Return(_)));
        features.flag(Feature::InSize, calls(|callee| matches!(callee, "malloc" | "calloc" | "realloc")));
        features.flag(Feature::InPrint, calls(writes_output));
        let mut printed = tree.calls(statement.span).filter(|call| writes_output(call.1)).flat_map(|call| call.2);
        let is_corrected = |it: &Arc<Expr>| {
            it.span.contains(change.span) && tree.length(it.span) == 1 && is_worked_out(tree, tree.source(it.span))
        };
        features.flag(Feature::AtTheSymptom, new.len() > 1 && printed.any(is_corrected));
        features.flag(Feature::InRead, calls(reads_input) && new != ["&"]);
        features
            .flag(Feature::InTarget, !calls(reads_input) && !old.is_empty() && tree.expressions.iter().any(is_target));
        self.add_for_names(features, statement, change.span.start, old, new);
    }

    fn add_for_names(&self, features: &mut Features, statement: &Statement, at: u32, old: &[&str], new: &[&str]) {
        let tree: &Tree = self.student;
        let variable = |word: &&str| tree.resolve(word, at).filter(|_| is_name(word));
        let own: Span = statement.condition().map_or(statement.span, |condition| condition.span);
        let strange: FxHashSet<&&str> =
            new.iter().filter(|word| variable(word).is_some() && tree.words(own).all(|own| own != **word)).collect();
        features.count(Feature::StrangeName, strange.len());
        let ([old], [new]) = (old, new) else { return };
        let is_named: bool = tree.unit.macros.iter().any(|it| *it.name.name == **old);
        features.flag(Feature::BareNumber, is_named && new.parse::<u64>().is_ok());
        let Some((before, after)) = variable(old).zip(variable(new)) else { return };
        let is_alike: bool = strsim::levenshtein(old, new) == 1 && old.len() > 1 || old.len() + new.len() == 2;
        features.flag(Feature::OtherType, tree.variables[before].ty != tree.variables[after].ty);
        features.flag(Feature::OtherRole, role(tree, before) != role(tree, after));
        features.flag(Feature::OtherSpelling, !is_alike);
    }

    /// From the phrases that the fix brings in, and those that it takes away.
    fn add_likeness(&self, features: &mut Features, repaired: &Tree) {
        let (before, after): (Vec<Word>, Vec<Word>) = (shapes(self.student), shapes(repaired));
        let (old_words, new_words): (Vec<Word>, Vec<Word>) = (words(self.student), words(repaired));
        let now: Phrases = phrases(&new_words, PHRASE);
        let count = |phrases: &Phrases, phrase: &[Word]| phrases.get(phrase).copied().unwrap_or(0);
        let differing = |words: &[Word], more: &Phrases, fewer: &Phrases| -> Vec<usize> {
            let starts = words.windows(PHRASE).enumerate();
            starts.filter(|(_, phrase)| count(more, phrase) > count(fewer, phrase)).map(|(at, _)| at).collect()
        };
        let (gained, lost) = (differing(&new_words, &now, &self.own), differing(&old_words, &self.own, &now));
        let share = |starts: &[usize], words: &[Word], known: &Phrases| {
            let found = starts.iter().filter(|&&at| known.contains_key(&words[at..at + PHRASE]));
            found.count() as f32 / starts.len().max(1) as f32
        };
        features.add(Feature::UnlikeReference, 1.0 - share(&gained, &after, &self.theirs));
        features.add(Feature::WasLikeReference, share(&lost, &before, &self.theirs));
        features.add(Feature::UnlikeOwn, 1.0 - share(&gained, &new_words, &self.own));
        features.add(Feature::WasLikeOwn, share(&lost, &old_words, &now));
        let pasted = after.windows(PASTED_PHRASE).enumerate().filter(|(_, phrase)| self.pasted.contains(*phrase));
        let pasted: FxHashSet<usize> = pasted.flat_map(|(at, _)| at..at + PASTED_PHRASE).collect();
        let is_new =
            |at: &&usize| gained.binary_search(at).is_ok() && !self.own.contains_key(&new_words[**at..**at + PHRASE]);
        // Small changes that bring a program into line with a right one paste nothing.
        let new_code: f32 =
            [Feature::EarlyToken, Feature::LateToken, Feature::ClauseToken].map(|it| features.amount(it)).iter().sum();
        let pasted: usize = pasted.iter().filter(is_new).count().saturating_sub(PASTED_PHRASE);
        features.add(Feature::PastedToken, new_code.min(pasted as f32));
    }
}

#[derive(PartialEq)]
enum Role {
    Counter,
    Given,
    Other,
}

fn role(tree: &Tree, variable: usize) -> Role {
    let own = &tree.variables[variable];
    let loops = (0..tree.statements.len()).filter(|&it| tree.statements[it].is_loop());
    let counts = |index: usize| {
        let is_seen: bool =
            tree.statements[index].span.start < own.scope.end && own.scope.start < tree.statements[index].span.end;
        is_seen && Counter::of(tree, index).is_some_and(|counter| counter.name == own.name)
    };
    let mut reads = tree.calls(tree.whole()).filter(|call| reads_input(call.1)).flat_map(|call| call.2);
    if own.is_parameter || reads.any(|argument| tree.variable_of(argument) == Some(variable)) {
        Role::Given
    } else if loops.into_iter().any(counts) {
        Role::Counter
    } else {
        Role::Other
    }
}

/// The tokens, without braces, which are a matter of style.
fn kept(tree: &Tree) -> impl Iterator<Item = (TokenKind, Span)> {
    tree.tokens.iter().copied().filter(|(_, span)| !matches!(tree.source(*span), "{" | "}"))
}

fn words(tree: &Tree) -> Vec<Word> {
    kept(tree).map(|(_, span)| FxBuildHasher.hash_one(tree.source(span))).collect()
}

/// With every name of the program's own the same, so that two programs can be compared.
fn shapes(tree: &Tree) -> Vec<Word> {
    let names: FxHashSet<&str> =
        tree.variables.iter().map(|it| &*it.name).chain(tree.functions.iter().map(|it| &*it.name)).collect();
    let shape = |(kind, span): (TokenKind, Span)| match tree.source(span) {
        word if kind == TokenKind::Word && names.contains(word) => 0,
        word => FxBuildHasher.hash_one(word),
    };
    kept(tree).map(shape).collect()
}

fn phrases(words: &[Word], length: usize) -> Phrases {
    let mut counts = Phrases::default();
    words.windows(length).for_each(|phrase| *counts.entry(phrase.to_vec()).or_default() += 1);
    counts
}
