//! A set of small numbers: the values that a character or a small count may still have.

use std::ops::{BitAnd, BitOr, Not};

use smt::{Range, Term};

/// Every `char` and every byte is in it.
pub const WINDOW: Range = (-128, 255);
const WORD: i128 = u128::BITS as i128;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Domain([u128; 3]);

impl Domain {
    /// `None` if the range leaves the window.
    pub fn of_range((low, high): Range) -> Option<Domain> {
        let below = |word: usize, end: i128| match end - WINDOW.0 - WORD * word as i128 {
            ..=0 => 0,
            bits @ ..WORD => (1 << bits) - 1,
            _ => u128::MAX,
        };
        (WINDOW.0 <= low && high <= WINDOW.1)
            .then(|| Domain(std::array::from_fn(|word| below(word, high + 1) & !below(word, low))))
    }

    pub fn is_empty(self) -> bool {
        self == Domain::default()
    }

    pub fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// From the least.
    pub fn values(mut self) -> impl Iterator<Item = i128> + Clone {
        std::iter::from_fn(move || {
            let (place, word) = (0..).zip(&mut self.0).find(|it| *it.1 != 0)?;
            let bit: i128 = word.trailing_zeros().into();
            *word &= *word - 1;
            Some(WINDOW.0 + WORD * place + bit)
        })
    }

    pub fn ends(self) -> Option<Range> {
        let last: usize = self.0.iter().rposition(|&word| word != 0)?;
        Some((self.values().next()?, WINDOW.0 + WORD * last as i128 + i128::from(self.0[last].ilog2())))
    }

    /// That `number` is one of its values.
    pub fn formula(self, number: Term) -> Term {
        let values: Vec<i128> = self.values().collect();
        Term::any(
            values.chunk_by(|value, next| value + 1 == *next).map(|run| number.within(run[0], run[run.len() - 1])),
        )
    }
}

/// Values outside the window are left out.
impl FromIterator<i128> for Domain {
    fn from_iter<I: IntoIterator<Item = i128>>(values: I) -> Self {
        let mut domain = Domain::default();
        for place in values.into_iter().filter(|it| (WINDOW.0..=WINDOW.1).contains(it)).map(|it| it - WINDOW.0) {
            domain.0[(place / WORD) as usize] |= 1 << (place % WORD);
        }
        domain
    }
}

impl BitAnd for Domain {
    type Output = Domain;

    fn bitand(self, other: Domain) -> Domain {
        Domain(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for Domain {
    type Output = Domain;

    fn bitor(self, other: Domain) -> Domain {
        !(!self & !other)
    }
}

impl Not for Domain {
    type Output = Domain;

    fn not(self) -> Domain {
        Domain(self.0.map(Not::not))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_has_its_values_and_no_others() {
        for (low, high) in [(-128, 255), (-1, 0), (0, 127), (127, 128), (97, 97), (5, 4)] {
            let domain = Domain::of_range((low, high)).unwrap();
            assert_eq!(domain, (low..=high).collect());
            assert_eq!(Vec::from_iter(domain.values()), Vec::from_iter(low..=high));
            assert_eq!(domain.ends(), (low <= high).then_some((low, high)));
        }
        assert_eq!(Domain::of_range((0, 256)), None);
    }
}
