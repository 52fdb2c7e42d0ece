//! All the linear equations that a set of points satisfies, such as `i = j + 1` or `i + j = n`.

use std::rc::Rc;

use num_integer::Integer;

use crate::smt::Term;

/// An equation with larger coefficients is dropped.
const LARGEST: i128 = 1 << 50;

/// The coefficients of the terms, then the constant. They sum to zero.
type Row = Vec<i128>;

/// Each equation solves for its pivot, which no other one mentions. Earlier terms are kept as pivots longer.
#[derive(Clone, Default)]
pub struct Hull {
    terms: Rc<[Term]>,
    rows: Vec<(usize, Row)>,
    formulas: Vec<Term>,
}

fn residue(row: &Row, point: &[i128]) -> Option<i128> {
    row.iter()
        .zip(point.iter().chain([&1]))
        .try_fold(0_i128, |sum, (factor, value)| sum.checked_add(factor.checked_mul(*value)?))
}

fn combine(row: &Row, residue: i128, other: &Row, other_residue: i128) -> Option<Row> {
    let entry =
        |(own, others): (&i128, &i128)| own.checked_mul(other_residue)?.checked_sub(others.checked_mul(residue)?);
    let combined: Row = row.iter().zip(other).map(entry).collect::<Option<_>>()?;
    let factor = combined.iter().fold(0, |factor: i128, entry| factor.gcd(entry)).max(1);
    combined.into_iter().map(|entry| Some(entry / factor).filter(|entry| entry.abs() <= LARGEST)).collect()
}

impl Hull {
    pub fn of(terms: Rc<[Term]>, points: &[Vec<i128>]) -> Hull {
        let row = |(pivot, value): (usize, &i128)| {
            let mut row = vec![0; terms.len() + 1];
            (row[pivot], row[terms.len()]) = (1, -value);
            (pivot, row)
        };
        let rows = points.iter().take(1).flatten().enumerate().map(row).collect();
        let mut hull = Hull { terms, rows, formulas: Vec::new() };
        points.iter().for_each(|point| hull.add(point));
        hull.write_out();
        hull
    }

    fn add(&mut self, point: &[i128]) {
        self.rows.retain(|row| residue(&row.1, point).is_some());
        let missed = |row: &(usize, Row)| residue(&row.1, point).filter(|&residue| residue != 0);
        let Some(last) = self.rows.iter().rposition(|row| missed(row).is_some()) else { return };
        let lost = self.rows.remove(last);
        self.rows.retain_mut(|row| match missed(row).zip(missed(&lost)) {
            Some((own, others)) => combine(&row.1, own, &lost.1, others).map(|combined| row.1 = combined).is_some(),
            None => true,
        });
    }

    pub fn admit(&mut self, value: &mut impl FnMut(Term) -> Option<i128>) {
        match self.terms.iter().map(|&term| value(term)).collect::<Option<Vec<i128>>>() {
            Some(point) => self.add(&point),
            None => self.rows.clear(),
        }
        self.write_out();
    }

    fn sum(&self, row: &Row) -> Term {
        Term::sum(row[self.terms.len()], self.terms.iter().copied().zip(row.iter().copied()))
    }

    fn write_out(&mut self) {
        self.formulas = self.rows.iter().map(|row| self.sum(&row.1).is_zero()).collect();
    }

    /// The places of the terms that no equation solves for.
    pub fn free(&self) -> Vec<usize> {
        (0..self.terms.len()).filter(|&place| self.rows.iter().all(|row| row.0 != place)).collect()
    }

    pub fn equations(&self) -> impl Iterator<Item = Term> {
        self.formulas.iter().copied()
    }

    pub fn definitions(&self) -> impl Iterator<Item = (Term, Term)> {
        self.rows.iter().filter_map(|(pivot, row)| {
            let cell = self.terms[*pivot];
            let value = (cell.is_variable() && cell.has_state() && row[*pivot].abs() == 1)
                .then(|| Term::sum(0, [(cell, 1), (self.sum(row), -row[*pivot])]));
            value.filter(|value| !value.mentions(cell)).map(|value| (cell, value))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smt::Sort;

    #[test]
    fn keeps_exactly_the_equations_of_all_points() {
        let [up, down, total] = ["up", "down", "total"].map(|name| Term::variable(name, Sort::Int));
        let mut hull = Hull::of([up, down, total].into(), &[vec![0, 5, 5], vec![1, 4, 5]]);
        assert_eq!(hull.equations().count(), 2);
        hull.admit(&mut |term| [(up, 2), (down, 7), (total, 9)].iter().find(|it| it.0 == term).map(|it| it.1));
        assert_eq!(hull.definitions().collect::<Vec<_>>(), [(up, total - down)]);
    }
}
