//! Changes to a text.

use c::Span;
use c::lexer::tokens;

use crate::rank::{Features, MODEL, spelling};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Splice {
    pub span: Span,
    pub text: String,
}

/// Changes in the order of the text. Its code is not laid out: only the final repair is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Patch(Vec<Splice>);

impl Patch {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self(vec![Splice { span, text: text.into() }])
    }

    pub fn insert(offset: u32, text: impl Into<String>) -> Self {
        Self::replace(Span { start: offset, end: offset }, text)
    }

    pub fn delete(span: Span) -> Self {
        Self::replace(span, "")
    }

    pub fn wrap(span: Span, before: impl Into<String>, after: impl Into<String>) -> Self {
        Self::insert(span.start, before).and(Self::insert(span.end, after))
    }

    /// Of two insertions at one place, `self`'s comes first.
    pub fn and(mut self, other: Patch) -> Self {
        self.0.extend(other.0);
        self.0.retain(|change| change.span.start < change.span.end || !change.text.is_empty());
        self.0.sort_by_key(|change| change.span);
        self
    }

    pub fn changes(&self) -> &[Splice] {
        &self.0
    }

    /// Whether it changes something, and no text twice.
    pub fn is_sound(&self) -> bool {
        !self.0.is_empty() && self.0.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start)
    }

    /// Whether both change the same text or insert at the same place.
    pub fn clashes(&self, other: &Patch) -> bool {
        let clash = |a: Span, b: Span| a == b || (a.start < b.end && b.start < a.end);
        self.0.iter().any(|ours| other.0.iter().any(|theirs| clash(ours.span, theirs.span)))
    }

    /// Both together, with a change that they share made once. `None` if they clash otherwise.
    pub fn joined(&self, other: &Patch) -> Option<Patch> {
        let new = Self(other.0.iter().filter(|change| !self.0.contains(change)).cloned().collect());
        (!self.clashes(&new)).then(|| self.clone().and(new))
    }

    pub fn substitute(&self, from: &str, to: &str) -> Self {
        Self(self.0.iter().map(|change| Splice { span: change.span, text: change.text.replace(from, to) }).collect())
    }

    /// Adds a space wherever a new token could run into its neighbour in `text`.
    pub fn padded(mut self, text: &str) -> Self {
        for index in 0..self.0.len() {
            let Span { start, end } = self.0[index].span;
            let follows = index.checked_sub(1).is_some_and(|earlier| self.0[earlier].span.end == start);
            let change = &mut self.0[index];
            let (before, after) = (&text[..start as usize], &text[end as usize..]);
            if follows || would_join(before, if change.text.is_empty() { after } else { &change.text }) {
                change.text.insert(0, ' ');
            }
            if would_join(&change.text, after) {
                change.text.push(' ');
            }
        }
        self
    }

    pub fn apply(&self, text: &str) -> String {
        let mut result = String::with_capacity(text.len() + 64);
        let mut copied = 0;
        for change in &self.0 {
            result.push_str(&text[copied..change.span.start as usize]);
            result.push_str(&change.text);
            copied = change.span.end as usize;
        }
        result + &text[copied..]
    }

    /// Those that its tokens show.
    pub fn features(&self, text: &str) -> Features {
        spelling::features(self.0.iter().map(|change| (spellings(&text[change.span.range()]), spellings(&change.text))))
    }

    /// The ranker's weight for its tokens, in whole units. It is 0 only if it changes none.
    pub fn cost(&self, text: &str) -> usize {
        let features: Features = self.features(text);
        (MODEL.weight(&features).round() as usize).max(usize::from(!features.0.is_empty()))
    }
}

impl FromIterator<Patch> for Patch {
    fn from_iter<T: IntoIterator<Item = Patch>>(patches: T) -> Self {
        Self::default().and(Self(patches.into_iter().flat_map(|patch| patch.0).collect()))
    }
}

/// Whether the two might read as other tokens with no space between them.
pub fn would_join(left: &str, right: &str) -> bool {
    let (Some(left), Some(right)) = (left.chars().next_back(), right.chars().next()) else { return false };
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    (is_word(left) && is_word(right)) || [left, right].iter().all(|character| "+-*/%&|<>=!^".contains(*character))
}

pub fn spellings(text: &str) -> Vec<&str> {
    tokens(text).iter().map(|token| token.text).collect()
}

/// How many items two sequences share at their start, and how many more at their end.
pub fn shared_ends<T: PartialEq>(a: &[T], b: &[T]) -> (usize, usize) {
    let head = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let tail = a[head..].iter().rev().zip(b[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    (head, tail)
}

/// The fewest tokens to insert, delete or replace.
pub fn distance(a: &[&str], b: &[&str]) -> usize {
    let (head, tail) = shared_ends(a, b);
    let numbered = |words: &[&str]| -> Vec<u64> {
        let hash = |word: &&str| std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, word);
        words[head..words.len() - tail].iter().map(hash).collect()
    };
    strsim::generic_levenshtein(&numbered(a), &numbered(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_apply_in_the_order_of_the_text() {
        let patch = Patch::replace(Span::new(4, 5), "c").and(Patch::wrap(Span::new(0, 1), "(", " + 1)"));
        assert_eq!(patch.apply("a * b"), "(a + 1) * c");
    }

    #[test]
    fn overlapping_changes_are_unsound() {
        let (first, second) = (Patch::delete(Span::new(0, 3)), Patch::insert(1, "x"));
        assert!(first.clashes(&second));
        assert!(!first.and(second).is_sound());
    }
}
