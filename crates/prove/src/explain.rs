//! Proofs and their gaps, in words.

use smt::{Model, Term};
use task::report::Formula;

use super::Open;
use super::context::Gap;
use super::product::Product;
use crate::align::schedule::{REFERENCE, STUDENT};
use crate::cfa::input::{Kinds, Reading, TokenKind};
use crate::cfa::{Automaton, Hazard, Node, Piece, World, input};

/// A suspect has at most this many tokens or characters.
const LONGEST_SUSPECT: i128 = 200;
const WORKS_OTHERWISE: &str = "it goes its own way to the answer";

pub fn open(gap: Gap, reading: Reading, shape: Option<&World>) -> Open {
    let obligation = Some(gap.unmet());
    let (reason, place, model) = match gap {
        Gap::Output(model, _) => (WORKS_OTHERWISE.into(), None, Some(model)),
        Gap::Unmatched => (WORKS_OTHERWISE.into(), None, None),
        Gap::Endless(span) => ("make sure that the loop at line {line} always ends".into(), Some(span), None),
        Gap::Hazard(hazard, span, model) => (hazard_in_words(hazard).into(), Some(span), model),
        Gap::Unmodelled(what, Some(span)) => (format!("proofs do not cover {what} (line {{line}})"), Some(span), None),
        Gap::Unmodelled(what, None) => (format!("proofs do not cover {what}"), None, None),
        Gap::Unreplayed(input) => {
            let reason = "the proof could not be confirmed by running it".into();
            return Open { reason, place: None, suspects: Vec::from_iter(input), obligation };
        }
        Gap::RanOut => (WORKS_OTHERWISE.into(), None, None),
    };
    Open { reason, place, suspects: model.map_or(Vec::new(), |model| suspects(&model, reading, shape)), obligation }
}

fn hazard_in_words(hazard: Hazard) -> &'static str {
    match hazard {
        Hazard::Uninitialised => "make sure that every variable used on line {line} has a value by then",
        Hazard::OutOfRange => "make sure that line {line} stays inside its array on the largest input",
        Hazard::DivisionByZero => "make sure that line {line} never divides by zero",
        Hazard::BadPointer => "make sure that the pointer on line {line} always points at something",
        Hazard::Abort => "make sure that line {line} never stops the program",
        Hazard::Input => "make sure that it reads the input however that is spaced",
        Hazard::Stack => "make sure that line {line} does not go too deep, or need too large an array",
        Hazard::Leak => "make sure that it frees all its memory",
        Hazard::Overflow => "make sure that the values on line {line} always fit their types",
        Hazard::Unmodelled => "line {line} does something that proofs do not cover",
    }
}

/// The model's input. It fixes only a part, so a list of tokens is also offered at the lengths that its first few
/// numbers may ask for.
pub fn suspects(model: &Model, reading: Reading, shape: Option<&World>) -> Vec<Vec<u8>> {
    let integer = |index: i128| model.int(input::integers().select(&[Term::int(index)])).unwrap_or(0);
    let length = model.int(input::length()).unwrap_or(0);
    let Reading::Tokens(tokens) = reading else {
        return vec![(0..length.min(LONGEST_SUSPECT)).map(|index| integer(index) as u8).collect()];
    };
    let known = shape.map_or(&[][..], |world| &world.kinds);
    let token = |index: i128| {
        let only = if let Kinds::Only(kind) = tokens.kinds { Some(kind) } else { None };
        let kind = only.or(known.get(index as usize).or(known.last()).copied());
        let here = |array: Term| array.select(&[Term::int(index)]);
        let real = model.value(here(input::reals())).and_then(|value| value.as_real()).unwrap_or(0.0);
        let is_missed = tokens.may_miss && model.holds(here(input::misses()));
        kind.unwrap_or(TokenKind::Integer).spelling((!is_missed).then_some((integer(index), real)))
    };
    let mut lengths = vec![length, known.len() as i128, integer(0).saturating_add(1), integer(0).saturating_add(2)];
    lengths.retain(|length| (1..=LONGEST_SUSPECT).contains(length));
    lengths.dedup();
    let text =
        |length: i128| (0..length).flat_map(token).chain([b'\n']).collect::<Vec<u8>>().trim_ascii_start().to_vec();
    let mut suspects: Vec<Vec<u8>> = lengths.into_iter().map(text).collect();
    // What follows the last token is no part of the model.
    suspects.extend(suspects.first().map(|first| [first.trim_ascii_end(), b" \n"].concat()));
    suspects
}

fn written(piece: &Piece) -> String {
    match (piece, piece.value().as_int()) {
        (Piece::Char(_), Some(byte)) => (byte as u8).escape_ascii().to_string(),
        _ => format!("{{{}}}", piece.value()),
    }
}

/// What each edge of the student's automaton does and must not do, as the solver was given it.
pub fn edges(automaton: &Automaton) -> Vec<Formula> {
    let name = |node: usize| match node {
        0 => "the start".into(),
        _ if node == automaton.exit() => "the end".into(),
        _ => format!("loop {node}"),
    };
    let step = |(from, node): (usize, &Node)| {
        let edges = node.edges.iter().map(|edge| {
            let changes = edge.updates.iter().filter(|(cell, value)| cell != value && !cell.sort().is_array());
            let changes: String = changes.map(|(cell, value)| format!("\n  {cell} := {value}")).collect();
            format!("to {}, when {}{changes}", name(edge.to), edge.guard)
        });
        let obligations = node.obligations.iter().map(|it| format!("shown: {}", it.condition));
        Formula {
            title: format!("The edges from {}", name(from)),
            detail: edges.chain(obligations).collect::<Vec<String>>().join("\n"),
        }
    };
    automaton.nodes[..automaton.exit()].iter().enumerate().map(step).collect()
}

/// The invariant of each case of a finished proof.
pub fn steps(product: &mut Product) -> Vec<Formula> {
    let cases = 1..product.cases.len();
    let step = |case: usize| {
        let key = product.key_formula(case);
        let case = &product.cases[case];
        let mut definitions = smt::Substitution::from_iter(case.invariant.definitions());
        let mut seen = std::collections::BTreeSet::new();
        let equations = case.invariant.definitions().into_iter().map(|(cell, value)| format!("{cell} == {value}"));
        let facts = case
            .invariant
            .formulas()
            .map(|fact| definitions.apply(fact))
            .filter(|fact| !fact.is_true() && seen.insert(*fact));
        let lines = key
            .conjuncts()
            .iter()
            .map(|part| format!("when {part}"))
            .chain(equations)
            .chain(facts.map(|fact| fact.to_string()));
        let waits = [(STUDENT, ", while the student's program waits"), (REFERENCE, ", while the reference waits")];
        let waits = waits.iter().find(|it| case.site.waiting[it.0].is_some()).map_or("", |it| it.1);
        let lag = case.lag.ahead.iter().zip(["the student's program", "the reference"]).filter(|it| !it.0.is_empty());
        let lag = lag
            .map(|(text, who)| format!("{who} has also printed \"{}\"", text.iter().map(written).collect::<String>()));
        Formula {
            title: format!(
                "Invariant at loops {} and {}'{waits}",
                case.site.nodes[STUDENT], case.site.nodes[REFERENCE]
            ),
            detail: lag.chain(lines).collect::<Vec<_>>().join("\n"),
        }
    };
    cases.map(step).collect()
}
