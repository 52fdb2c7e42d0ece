//! What the assignment's `input` pattern says about each character.
//!
//! The pattern is a row of segments, each with a length and a set of characters: `[a-z]{1,19}\n?` has two. Where that
//! says too little, a small automaton's state at each position says more.

use std::collections::BTreeMap;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};
use smt::{Sort, Term, Universal, Value};

use crate::cfa::{Frame, World, input};

const MOST_STATES: usize = 16;
const MOST_SEGMENTS: usize = 24;

type Bytes = [bool; 256];

struct Segment {
    bytes: Bytes,
    shortest: usize,
    longest: Option<usize>,
    /// Whether any of its characters may stand anywhere in it.
    is_plain: bool,
}

/// State 0 is the first. Every state can reach an accepting one.
struct States {
    next: Vec<[Option<usize>; 256]>,
    accepts: Vec<bool>,
}

pub struct Pattern {
    pub hir: Hir,
    pub frame: Option<Frame>,
    segments: Vec<Segment>,
    states: Option<States>,
}

fn state_array() -> Term {
    Term::fixed("input.state", Sort::IntArray)
}

pub fn is_among(character: Term, wanted: impl Fn(u8) -> bool) -> Term {
    let bytes: Vec<u8> = (0..=255).filter(|&byte| wanted(byte)).collect();
    Term::any(
        bytes
            .chunk_by(|&byte, &next| byte + 1 == next)
            .map(|run| character.within(run[0].into(), run[run.len() - 1].into())),
    )
}

pub fn alphabet(hir: &Hir) -> Bytes {
    let mut bytes = [false; 256];
    match hir.kind() {
        HirKind::Literal(text) => text.0.iter().for_each(|&byte| bytes[usize::from(byte)] = true),
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().flat_map(|range| range.start()..=range.end()).for_each(|byte| bytes[usize::from(byte)] = true);
        }
        HirKind::Class(Class::Unicode(class)) => {
            return class.to_byte_class().map_or([true; 256], |class| alphabet(&Hir::class(Class::Bytes(class))));
        }
        other => other
            .subs()
            .iter()
            .map(alphabet)
            .for_each(|inner| bytes.iter_mut().zip(inner).for_each(|(all, one)| *all |= one)),
    }
    bytes
}

fn segments(hir: &Hir) -> Vec<Segment> {
    let is_one = |hir: &Hir| hir.properties().maximum_len() == Some(1) && hir.properties().minimum_len() == Some(1);
    match hir.kind() {
        HirKind::Concat(parts) => parts.iter().flat_map(segments).collect(),
        HirKind::Capture(group) => segments(&group.sub),
        HirKind::Literal(text) if text.0.len() > 1 => {
            text.0.iter().flat_map(|&byte| segments(&Hir::literal([byte]))).collect()
        }
        HirKind::Repetition(repeated) => vec![segment(hir, is_one(&repeated.sub))],
        _ => vec![segment(hir, hir.properties().maximum_len().is_some_and(|length| length <= 1))],
    }
}

fn segment(hir: &Hir, is_plain: bool) -> Segment {
    let lengths = hir.properties();
    Segment {
        bytes: alphabet(hir),
        shortest: lengths.minimum_len().unwrap_or(0),
        longest: lengths.maximum_len(),
        is_plain,
    }
}

/// Matches all that `hir` does, without counting beyond two.
pub fn relaxed(hir: &Hir) -> Hir {
    match hir.kind() {
        HirKind::Repetition(Repetition { min, max, sub, .. }) => Hir::repetition(Repetition {
            min: (*min).min(2),
            max: max.filter(|&most| most <= 2),
            greedy: true,
            sub: Box::new(relaxed(sub)),
        }),
        HirKind::Capture(group) => relaxed(&group.sub),
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(relaxed).collect()),
        HirKind::Alternation(parts) => Hir::alternation(parts.iter().map(relaxed).collect()),
        HirKind::Look(_) => Hir::empty(),
        _ => hir.clone(),
    }
}

impl States {
    fn of(hir: &Hir) -> Option<States> {
        let config = dense::Config::new()
            .match_kind(MatchKind::All)
            .start_kind(StartKind::Anchored)
            .dfa_size_limit(Some(1 << 20));
        let mut builder = dense::Builder::new();
        builder
            .configure(config)
            .syntax(syntax::Config::new().utf8(false))
            .thompson(thompson::Config::new().utf8(false));
        let dfa = builder.build(&relaxed(hir).to_string()).ok()?;
        let mut found = vec![dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?];
        let mut states = States { next: Vec::new(), accepts: Vec::new() };
        while let Some(&state) = found.get(states.next.len()).filter(|_| found.len() < 20 * MOST_STATES) {
            states.accepts.push(dfa.is_match_state(dfa.next_eoi_state(state)));
            states.next.push(std::array::from_fn(|byte| {
                let next = dfa.next_state(state, byte as u8);
                found.iter().position(|&known| known == next).or_else(|| {
                    found.push(next);
                    Some(found.len() - 1)
                })
            }));
        }
        (states.next.len() == found.len())
            .then(|| states.minimal())
            .filter(|states| (1..=MOST_STATES).contains(&states.next.len()))
    }

    fn minimal(&self) -> States {
        let count = self.next.len();
        let mut is_alive = self.accepts.clone();
        for _ in 0..count {
            is_alive = (0..count)
                .map(|state| is_alive[state] || self.next[state].iter().flatten().any(|&next| is_alive[next]))
                .collect();
        }
        let mut classes: Vec<Option<usize>> = is_alive.iter().map(|&alive| alive.then_some(0)).collect();
        let row = |state: usize, classes: &[Option<usize>]| self.next[state].map(|next| classes[next?]);
        loop {
            let mut numbers = BTreeMap::new();
            let mut number = |state: usize| {
                let fresh = numbers.len();
                *numbers.entry((self.accepts[state], classes[state], row(state, &classes))).or_insert(fresh)
            };
            let refined: Vec<Option<usize>> = (0..count).map(|state| is_alive[state].then(|| number(state))).collect();
            if refined == classes {
                break;
            }
            classes = refined;
        }
        let members: Vec<usize> = (0..).map_while(|class| classes.iter().position(|&it| it == Some(class))).collect();
        States {
            next: members.iter().map(|&state| row(state, &classes)).collect(),
            accepts: members.iter().map(|&state| self.accepts[state]).collect(),
        }
    }

    fn fact(&self) -> Term {
        let index = Universal::indices()[0];
        let (character, here, after) = (
            input::integers().select(&[index]),
            state_array().select(&[index]),
            state_array().select(&[index.plus(1)]),
        );
        let is = |term: Term, state: usize| term.equals(Term::int(state as i128));
        let from = |state: usize| {
            let step = |next: usize| {
                is(after, next) & is_among(character, |byte| self.next[state][usize::from(byte)] == Some(next))
            };
            let end = Term::all([Term::bool(self.accepts[state]), character.equals(Term::int(-1)), is(after, state)]);
            is(here, state) & Term::any((0..self.next.len()).map(step).chain([end]))
        };
        Term::int(0).at_most(index).implies(Term::any((0..self.next.len()).map(from)))
    }
}

impl Pattern {
    pub fn new(text: &str) -> Option<Pattern> {
        let hir = regex_syntax::ParserBuilder::new().unicode(false).utf8(false).build().parse(text).ok()?;
        let segments =
            Some(segments(&hir)).filter(|row| row.len() <= MOST_SEGMENTS).unwrap_or_else(|| vec![segment(&hir, false)]);
        let states = segments.iter().any(|segment| !segment.is_plain).then(|| States::of(&hir)).flatten();
        Some(Pattern { frame: Frame::of(&hir), hir, segments, states })
    }

    /// Where each segment ends.
    fn ends(&self) -> Vec<Term> {
        let end = |start: &mut Term, (number, segment): (usize, &Segment)| {
            let is_fixed = segment.longest == Some(segment.shortest);
            *start = if is_fixed {
                start.plus(segment.shortest as i128)
            } else {
                Term::fixed(&format!("input.end{number}"), Sort::Int)
            };
            Some(*start)
        };
        self.segments.iter().enumerate().scan(Term::int(0), end).collect()
    }

    /// The numbers that a position is worth comparing with.
    pub fn landmarks(&self) -> Vec<Term> {
        let ends = self.ends().into_iter().zip(&self.segments);
        ends.filter(|(end, segment)| end.is_variable() && segment.is_plain && segment.longest != Some(1))
            .map(|it| it.0)
            .collect()
    }

    /// The automaton's state at a position, if there is an automaton.
    pub fn state_at(&self, position: Term) -> Option<Term> {
        self.states.as_ref().map(|_| state_array().select(&[position]))
    }

    pub fn facts(&self) -> (Term, Universal) {
        let index = Universal::indices()[0];
        let (mut start, mut lengths, mut characters) = (Term::int(0), Vec::new(), Vec::new());
        for (segment, end) in self.segments.iter().zip(self.ends()) {
            lengths.push(start.plus(segment.shortest as i128).at_most(end));
            lengths.extend(segment.longest.map(|longest| end.at_most(start.plus(longest as i128))));
            let is_allowed = is_among(input::integers().select(&[index]), |byte| segment.bytes[usize::from(byte)]);
            characters.push((start.at_most(index) & index.less_than(end)).implies(is_allowed));
            start = end;
        }
        lengths.push(start.equals(input::length()));
        lengths.extend(self.state_at(Term::int(0)).map(Term::is_zero));
        characters.extend(self.states.as_ref().map(States::fact));
        (Term::all(lengths), Universal::new(Term::all(characters)).only_for(input::integers().select(&[index])))
    }

    /// Gives the variables of `facts` their values. `None` if the input does not fit.
    pub fn describe(&self, world: &mut World) -> Option<()> {
        let ends = split(&self.segments, &world.bytes, 0, &mut 10_000)?;
        let variables = self.ends().into_iter().zip(ends.into_iter().rev()).filter(|(end, _)| end.is_variable());
        world.values.extend(variables.map(|(end, value)| (end, Value::Int(value as i128))));
        if let Some(states) = &self.states {
            let mut path = vec![0];
            for &byte in &world.bytes {
                path.push(states.next[*path.last()?][usize::from(byte)]?);
            }
            let value = |state: &usize| Value::Int(*state as i128);
            world.values.insert(state_array(), Value::list(path.iter().map(value), value(path.last()?)));
        }
        Some(())
    }
}

/// The segments' ends, last first.
fn split(segments: &[Segment], text: &[u8], start: usize, tries: &mut u32) -> Option<Vec<usize>> {
    let Some((first, rest)) = segments.split_first() else { return (start == text.len()).then(Vec::new) };
    *tries = tries.checked_sub(1)?;
    let fitting = text[start..]
        .iter()
        .take(first.longest.unwrap_or(usize::MAX))
        .take_while(|&&byte| first.bytes[usize::from(byte)]);
    (start + first.shortest..=start + fitting.count())
        .rev()
        .find_map(|end| Some([split(rest, text, end, tries)?, vec![end]].concat()))
}
