//! All the linear equations that a set of points satisfies, such as `i = j + 1` or `i + j = n`.

use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};
use smt::Term;

/// An equation with larger coefficients is dropped.
const LARGEST: i128 = 1 << 40;

/// The coefficients of the terms, then the constant. They sum to zero.
type Row = Vec<BigInt>;

/// Each equation solves for its pivot, which no other one mentions. Earlier terms are kept as pivots longer.
#[derive(Clone, Default)]
pub struct Hull {
    terms: Rc<[Term]>,
    rows: Vec<(usize, Row)>,
    /// For each row, what it says is zero.
    sums: Vec<Term>,
}

fn residue(row: &Row, point: &[i128]) -> BigInt {
    row.iter().zip(point.iter().chain([&1])).filter(|it| !it.0.is_zero()).map(|(factor, value)| factor * value).sum()
}

impl Hull {
    pub fn of(terms: Rc<[Term]>, points: &[Vec<i128>]) -> Hull {
        let row = |(pivot, value): (usize, &i128)| {
            let mut row = vec![BigInt::zero(); terms.len() + 1];
            (row[pivot], row[terms.len()]) = (1.into(), -BigInt::from(*value));
            (pivot, row)
        };
        let rows = points.iter().take(1).flatten().enumerate().map(row).collect();
        let mut hull = Hull { terms, rows, sums: Vec::new() };
        points.iter().for_each(|point| hull.add(point));
        hull.write_out();
        hull
    }

    fn add(&mut self, point: &[i128]) {
        let residues: Vec<BigInt> = self.rows.iter().map(|row| residue(&row.1, point)).collect();
        let Some(last) = residues.iter().rposition(|residue| !residue.is_zero()) else { return };
        let (_, lost) = self.rows.remove(last);
        for ((_, row), residue) in self.rows.iter_mut().zip(&residues[..last]).filter(|it| !it.1.is_zero()) {
            row.iter_mut().zip(&lost).for_each(|(own, others)| *own = &*own * &residues[last] - others * residue);
            let factor = row.iter().fold(BigInt::zero(), |factor, entry| factor.gcd(entry));
            row.iter_mut().for_each(|entry| *entry /= &factor);
        }
    }

    pub fn admit(&mut self, value: &mut impl FnMut(Term) -> Option<i128>) {
        match self.terms.iter().map(|&term| value(term)).collect::<Option<Vec<i128>>>() {
            Some(point) => self.add(&point),
            None => self.rows.clear(),
        }
        self.write_out();
    }

    fn write_out(&mut self) {
        let small = |row: &Row| {
            row.iter().map(|entry| entry.to_i128().filter(|it| it.abs() <= LARGEST)).collect::<Option<Vec<i128>>>()
        };
        self.rows.retain(|row| small(&row.1).is_some());
        let sum = |row: Vec<i128>| Term::sum(row[self.terms.len()], self.terms.iter().copied().zip(row));
        self.sums = self.rows.iter().filter_map(|row| small(&row.1)).map(sum).collect();
    }

    /// The places of the terms that no equation solves for.
    pub fn free(&self) -> Vec<usize> {
        (0..self.terms.len()).filter(|&place| self.rows.iter().all(|row| row.0 != place)).collect()
    }

    pub fn equations(&self) -> impl Iterator<Item = Term> {
        self.sums.iter().map(|sum| sum.is_zero())
    }

    pub fn definitions(&self) -> impl Iterator<Item = (Term, Term)> {
        self.rows.iter().zip(&self.sums).filter_map(|((pivot, _), &sum)| {
            let cell = Some(self.terms[*pivot]).filter(|cell| cell.is_variable() && cell.has_state())?;
            let sign = Some(sum.linear().coefficient(cell)).filter(|factor| factor.abs() == 1)?;
            Some((cell, Term::sum(0, [(cell, 1), (sum, -sign)]))).filter(|it| !it.1.mentions(cell))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use smt::Sort;

    #[test]
    fn keeps_exactly_the_equations_of_all_points() {
        let [up, down, total] = ["up", "down", "total"].map(|name| Term::variable(name, Sort::Int));
        let mut hull = Hull::of([up, down, total].into(), &[vec![0, 5, 5], vec![1, 4, 5]]);
        assert_eq!(hull.equations().count(), 2);
        hull.admit(&mut |term| [(up, 2), (down, 7), (total, 9)].iter().find(|it| it.0 == term).map(|it| it.1));
        assert_eq!(hull.definitions().collect::<Vec<_>>(), [(up, total - down)]);
    }
}
