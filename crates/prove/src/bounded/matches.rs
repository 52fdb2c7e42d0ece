//! All the texts of one length that a pattern matches, as a graph with a layer for each byte.

use exec::is_space;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};
use smt::Term;

use super::domain::Domain;

/// Texts are not followed past a layer with more moves than this.
const MOST_MOVES: usize = 600;

#[derive(Clone)]
pub struct Move {
    /// Places among the states before the layer, and after it.
    from: usize,
    to: usize,
    bytes: Domain,
}

/// A state, and the words that were begun on the way to it.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    state: LazyStateID,
    words: usize,
    is_in_word: bool,
}

pub struct Matches {
    automaton: DFA,
    cache: Cache,
    places: Vec<Vec<Place>>,
    layers: Vec<Vec<Move>>,
}

/// Every way through it spells a match, and every move is on one.
pub struct Texts {
    layers: Vec<Vec<Move>>,
    pub is_empty: bool,
}

impl Matches {
    pub fn new(pattern: &str) -> Option<Matches> {
        // Clearing the cache would change what the states' names mean, so that is made an error.
        let config =
            DFA::config().match_kind(MatchKind::All).cache_capacity(16 << 20).minimum_cache_clear_count(Some(0));
        let automaton: DFA = DFA::builder()
            .configure(config)
            .syntax(syntax::Config::new().unicode(false).utf8(false))
            .thompson(thompson::Config::new().utf8(false))
            .build(pattern)
            .ok()?;
        let mut cache: Cache = automaton.create_cache();
        let first: LazyStateID =
            automaton.start_state(&mut cache, &start::Config::new().anchored(Anchored::Yes)).ok()?;
        Some(Matches {
            automaton,
            cache,
            places: vec![vec![Place { state: first, words: 0, is_in_word: false }]],
            layers: Vec::new(),
        })
    }

    /// The places that one more byte leads to, and the moves there. With `most_words`, places count words up to that.
    fn layer(&mut self, before: &[Place], most_words: Option<usize>) -> Option<(Vec<Place>, Vec<Move>)> {
        let (mut reached, mut moves): (Vec<Place>, Vec<Move>) = Default::default();
        for (from, place) in before.iter().enumerate() {
            let first_move: usize = moves.len();
            for byte in 0..=u8::MAX {
                let state: LazyStateID = self.automaton.next_state(&mut self.cache, place.state, byte).ok()?;
                let is_in_word: bool = most_words.is_some() && !is_space(byte);
                let next =
                    Place { state, words: place.words + usize::from(is_in_word && !place.is_in_word), is_in_word };
                if state.is_dead() || next.words > most_words.unwrap_or(0) {
                    continue;
                }
                let to: usize = reached.iter().position(|&known| known == next).unwrap_or(reached.len());
                reached.extend((to == reached.len()).then_some(next));
                let bytes = Domain::from_iter([i128::from(byte)]);
                match moves[first_move..].iter_mut().find(|known| known.to == to) {
                    Some(known) => known.bytes = known.bytes | bytes,
                    None => moves.push(Move { from, to, bytes }),
                }
            }
        }
        (moves.len() <= MOST_MOVES).then_some((reached, moves))
    }

    /// `None` where the pattern is too tangled.
    pub fn of_length(&mut self, length: usize) -> Option<Texts> {
        while self.layers.len() < length {
            let (reached, moves): (Vec<Place>, Vec<Move>) = self.layer(&self.places.last()?.clone(), None)?;
            self.places.push(reached);
            self.layers.push(moves);
        }
        let ends: Vec<bool> = self.ends(&self.places[length].clone(), 0)?;
        Some(Texts::leading_to(ends, &self.layers[..length], &self.places))
    }

    /// Whether a match of this many words ends at each place.
    fn ends(&mut self, places: &[Place], words: usize) -> Option<Vec<bool>> {
        let is_end = |place: &Place| {
            Some(self.automaton.next_eoi_state(&mut self.cache, place.state).ok()?.is_match() && place.words == words)
        };
        places.iter().map(is_end).collect()
    }

    /// The texts of exactly this many words, for each length that they may have. `None` if some are longer than `most`.
    pub fn of_words(&mut self, words: usize, most: usize) -> Option<Vec<Texts>> {
        let (mut places, mut layers): (Vec<Vec<Place>>, Vec<Vec<Move>>) = (self.places[..1].to_vec(), Vec::new());
        let mut all: Vec<Texts> = Vec::new();
        while let Some(last) = places.last().filter(|last| !last.is_empty()) {
            let ends: Vec<bool> = self.ends(last, words).filter(|_| layers.len() <= most)?;
            all.extend(ends.contains(&true).then(|| Texts::leading_to(ends, &layers, &places)));
            let (reached, moves): (Vec<Place>, Vec<Move>) = self.layer(last, Some(words))?;
            places.push(reached);
            layers.push(moves);
        }
        Some(all)
    }
}

impl Texts {
    /// `places` are those before each layer.
    fn leading_to(mut is_useful: Vec<bool>, layers: &[Vec<Move>], places: &[Vec<Place>]) -> Texts {
        let mut layers: Vec<Vec<Move>> = layers.to_vec();
        for (moves, before) in layers.iter_mut().zip(places).rev() {
            moves.retain(|it| is_useful[it.to]);
            is_useful = (0..before.len()).map(|place| moves.iter().any(|it| it.from == place)).collect();
        }
        Texts { layers, is_empty: !is_useful.contains(&true) }
    }

    pub fn length(&self) -> usize {
        self.layers.len()
    }

    /// Folds each layer's moves into a value for each state after it.
    fn flow<T: Clone>(&self, first: T, mut step: impl FnMut(usize, &Move, &T, &mut Option<T>)) -> Vec<T> {
        let mut values: Vec<Option<T>> = vec![Some(first).filter(|_| !self.is_empty)];
        for (place, moves) in self.layers.iter().enumerate() {
            let mut next: Vec<Option<T>> = vec![None; moves.iter().map(|it| it.to + 1).max().unwrap_or(0)];
            for one in moves {
                values[one.from].iter().for_each(|before| step(place, one, before, &mut next[one.to]));
            }
            values = next;
        }
        values.into_iter().flatten().collect()
    }

    /// Of the bytes that each place may hold, those that it holds in some text which keeps to them all.
    pub fn narrowed(&self, allowed: &[Domain]) -> Vec<Domain> {
        let is_open = |place: usize, one: &Move| !(one.bytes & allowed[place]).is_empty();
        let mut reached: Vec<Vec<usize>> = vec![vec![0]];
        for (place, moves) in self.layers.iter().enumerate() {
            Term::charge(2 * moves.len());
            reached.push(
                moves
                    .iter()
                    .filter(|it| reached[place].contains(&it.from) && is_open(place, it))
                    .map(|it| it.to)
                    .collect(),
            );
        }
        let (mut useful, mut narrowed): (Vec<usize>, Vec<Domain>) =
            (reached.pop().unwrap_or_default(), allowed.to_vec());
        for (place, moves) in self.layers.iter().enumerate().rev() {
            let taken = moves
                .iter()
                .filter(|it| useful.contains(&it.to) && reached[place].contains(&it.from) && is_open(place, it));
            narrowed[place] = allowed[place] & taken.clone().fold(Domain::default(), |all, it| all | it.bytes);
            useful = taken.map(|it| it.from).collect();
        }
        narrowed
    }

    /// That these characters spell one of the texts.
    pub fn formula(&self, characters: &[Term]) -> Term {
        Term::any(self.flow(Term::bool(true), |place, one, &before, after| {
            let taken: Term = before & one.bytes.formula(characters[place]);
            *after = Some(after.map_or(taken, |others| others | taken));
        }))
    }

    pub fn count(&self) -> f64 {
        let counts: Vec<f64> = self.flow(1.0, |_, one, before, after| {
            *after.get_or_insert(0.0) += before * f64::from(one.bytes.len());
        });
        counts.iter().sum()
    }

    pub fn all(&self) -> Vec<Vec<u8>> {
        let texts = self.flow(vec![Vec::new()], |_, one, before: &Vec<Vec<u8>>, after| {
            let longer =
                before.iter().flat_map(|start| one.bytes.values().map(|byte| [&start[..], &[byte as u8]].concat()));
            after.get_or_insert_default().extend(longer);
        });
        texts.concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use task::assignment::Pattern;

    #[test]
    fn the_texts_of_so_many_words_are_exactly_those_that_match() {
        let mut matches = Matches::new(r"((add [12]{1,2}|x)[ \n]){0,3}q?").unwrap();
        let all: Vec<Vec<u8>> = (0..25).flat_map(|length| matches.of_length(length).unwrap().all()).collect();
        for words in 0..8 {
            let count = |text: &&Vec<u8>| String::from_utf8_lossy(text).split_whitespace().count() == words;
            let mut wanted: Vec<Vec<u8>> = all.iter().filter(count).cloned().collect();
            let mut found: Vec<Vec<u8>> = matches.of_words(words, 40).unwrap().iter().flat_map(Texts::all).collect();
            wanted.sort();
            found.sort();
            assert!(found == wanted && !found.is_empty(), "{words}");
        }
        assert!(Matches::new("a+ b").unwrap().of_words(2, 40).is_none());
    }

    #[test]
    fn the_texts_of_a_length_are_exactly_those_that_match() {
        for written in ["a|ab|abc", r"[ab]{1,3}\n?", "(a|bc)*", r"^(ab?){0,2}c$", r"a\b\n?b?"] {
            let (pattern, mut matches) = (Pattern::new(written).unwrap(), Matches::new(written).unwrap());
            let mut candidates = vec![Vec::new()];
            for length in 0..5 {
                let texts = matches.of_length(length).unwrap();
                let wanted: Vec<Vec<u8>> = candidates.iter().filter(|text| pattern.matches(text)).cloned().collect();
                let mut found = texts.all();
                found.sort();
                assert_eq!((texts.count() as usize, &found), (wanted.len(), &wanted), "{written}");
                let starting_with_a: Vec<&Vec<u8>> = wanted.iter().filter(|text| text.starts_with(b"a")).collect();
                let allowed = (0..length).map(|place| if place == 0 { (97, 97) } else { (0, 255) });
                let narrowed = texts.narrowed(&allowed.flat_map(Domain::of_range).collect::<Vec<_>>());
                for (place, bytes) in narrowed.into_iter().enumerate() {
                    assert_eq!(bytes, starting_with_a.iter().map(|text| text[place].into()).collect(), "{written}");
                }
                for text in &candidates {
                    let characters: Vec<Term> = text.iter().map(|&byte| Term::int(byte.into())).collect();
                    assert_eq!(texts.formula(&characters).as_bool(), Some(wanted.contains(text)));
                }
                candidates =
                    candidates.iter().flat_map(|text| b"\nabc".map(|it| [&text[..], &[it]].concat())).collect();
            }
        }
    }
}
