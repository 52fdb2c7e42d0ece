//! What a run prints or reads, as a list of guarded pieces, and when two such lists are the same.
//!
//! ```text
//! [g] "YES"  [!g] "NO"  [true] "\n"      is the same as      [h] "YES\n"  [!h] "NO\n"      when g == h
//! ```
//!
//! Both lists are walked together. At the start of a piece the walk branches on its guard, and places that several
//! branches reach are worked out once, so the formula grows with the product of the lengths and not with the paths.

use rustc_hash::FxHashMap;

use crate::base::is_space;
use crate::smt::Term;

/// Longer traces are not compared.
const MOST_PIECES: usize = 250;

#[derive(Clone)]
pub enum Atom {
    Byte(Term),
    /// A formatted value or a call, which equals one of the same name and arguments.
    Item(Box<str>, Vec<Term>),
}

#[derive(Default)]
pub struct Trace {
    pieces: Vec<(Term, Vec<Atom>)>,
}

/// A piece, and an atom in it.
type Position = (usize, usize);

impl Atom {
    pub fn text(text: &[u8]) -> impl Iterator<Item = Atom> {
        text.iter().map(|&byte| Atom::Byte(Term::int(byte.into())))
    }

    fn equals(&self, other: &Atom) -> Term {
        match (self, other) {
            (Atom::Byte(own), Atom::Byte(other)) if own.is_constant() && other.is_constant() => {
                Term::bool(own == other)
            }
            (Atom::Byte(own), Atom::Byte(other)) => own.equals(*other),
            (Atom::Item(name, own), Atom::Item(other_name, other))
                if name == other_name && own.len() == other.len() =>
            {
                let equal = |(own, other): (&Term, &Term)| {
                    if own.sort() == other.sort() { own.equals(*other) } else { Term::bool(false) }
                };
                Term::all(own.iter().zip(other).map(equal))
            }
            _ => Term::bool(false),
        }
    }

    fn is_space(&self) -> bool {
        matches!(self, Atom::Byte(byte) if byte.as_int().and_then(|byte| u8::try_from(byte).ok()).is_some_and(is_space))
    }
}

impl Trace {
    pub fn push(&mut self, guard: Term, atoms: impl IntoIterator<Item = Atom>) {
        match self.pieces.last_mut() {
            _ if guard.is_false() => {}
            Some((last, piece)) if *last == guard => piece.extend(atoms),
            _ => self.pieces.extend(Some((guard, Vec::from_iter(atoms))).filter(|(_, piece)| !piece.is_empty())),
        }
    }

    /// Where `trimmed` holds, white space at the end is ignored.
    pub fn equals(&self, other: &Trace, trimmed: Term) -> Option<Term> {
        let mut walk = Walk { traces: [self, other], trimmed, known: FxHashMap::default() };
        (self.pieces.len() + other.pieces.len() <= MOST_PIECES).then(|| walk.from([(0, 0); 2]))
    }

    /// Whether nothing but ignored white space comes from here on.
    fn is_over(&self, (piece, atom): Position, trimmed: Term) -> Term {
        Term::all(self.pieces.iter().skip(piece).enumerate().map(|(later, (guard, atoms))| {
            let (has_begun, rest) = if later == 0 { (atom > 0, &atoms[atom..]) } else { (false, &atoms[..]) };
            let absent = if has_begun { Term::bool(false) } else { !*guard };
            if rest.iter().all(Atom::is_space) { absent | trimmed } else { absent }
        }))
    }
}

struct Walk<'t> {
    traces: [&'t Trace; 2],
    trimmed: Term,
    known: FxHashMap<[Position; 2], Term>,
}

impl Walk<'_> {
    /// Whether the rests are the same. A position at a piece's first atom has not yet asked its guard.
    fn from(&mut self, at: [Position; 2]) -> Term {
        if let Some(&known) = self.known.get(&at) {
            return known;
        }
        let result = match [0, 1].map(|side| self.traces[side].pieces.get(at[side].0)) {
            [Some((ours, _)), Some((theirs, _))] => {
                let [ours, theirs] = [(0, ours), (1, theirs)]
                    .map(|(side, &guard)| if at[side].1 == 0 { guard } else { Term::bool(true) });
                let skip = |walk: &mut Self, side: usize, guard: Term| {
                    let mut next = at;
                    next[side].0 += 1;
                    if guard.is_true() { guard } else { walk.from(next) }
                };
                let (without_ours, without_theirs) = (skip(self, 0, ours), skip(self, 1, theirs));
                ours.ite(theirs.ite(self.within(at), without_theirs), without_ours)
            }
            _ => self.both_over(at),
        };
        self.known.insert(at, result);
        result
    }

    /// Both pieces are present.
    fn within(&mut self, at: [Position; 2]) -> Term {
        let [ours, theirs] = [0, 1].map(|side| &self.traces[side].pieces[at[side].0].1[at[side].1..]);
        let shared = ours.len().min(theirs.len());
        let mut equal = Vec::new();
        for (offset, (own, other)) in ours.iter().zip(theirs).enumerate() {
            match own.equals(other) {
                differ if differ.is_false() && own.is_space() && other.is_space() => {
                    return Term::all(equal)
                        & self.trimmed
                        & self.both_over(at.map(|(piece, atom)| (piece, atom + offset)));
                }
                differ if differ.is_false() => return differ,
                same => equal.push(same),
            }
        }
        let advance =
            |(piece, atom): Position, left: usize| if left == shared { (piece + 1, 0) } else { (piece, atom + shared) };
        Term::all(equal) & self.from([advance(at[0], ours.len()), advance(at[1], theirs.len())])
    }

    fn both_over(&self, at: [Position; 2]) -> Term {
        self.traces[0].is_over(at[0], self.trimmed) & self.traces[1].is_over(at[1], self.trimmed)
    }
}
