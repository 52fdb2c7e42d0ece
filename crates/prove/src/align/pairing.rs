//! One-to-one pairings between the student's things and the reference's.

use pathfinding::kuhn_munkres::kuhn_munkres;
use pathfinding::matrix::Matrix;

/// The assignment problem takes cubic time, so past this many on one side the best free partner is taken in turn.
const LARGEST_EXACT: usize = 100;

/// A partial bijection between indices.
#[derive(Clone, Debug, Default)]
pub struct Pairing {
    references: Vec<Option<usize>>,
    students: Vec<Option<usize>>,
}

impl Pairing {
    pub fn insert(&mut self, student: usize, reference: usize) {
        for (partners, index, partner) in
            [(&mut self.references, student, reference), (&mut self.students, reference, student)]
        {
            partners.resize(partners.len().max(index + 1), None);
            partners[index] = Some(partner);
        }
    }

    pub fn reference_of(&self, student: usize) -> Option<usize> {
        self.references.get(student).copied().flatten()
    }

    pub fn student_of(&self, reference: usize) -> Option<usize> {
        self.students.get(reference).copied().flatten()
    }
}

/// The pairs with the greatest total score. A score of zero or less forbids a pair.
pub fn best_pairs<T: Copy>(left: &[T], right: &[T], mut score: impl FnMut(T, T) -> i64) -> Vec<(T, T)> {
    let size = left.len().max(right.len());
    if left.is_empty() || right.is_empty() {
        return Vec::new();
    }
    if size > LARGEST_EXACT {
        return greedy_pairs(left, right, score);
    }
    let scores = Matrix::from_fn(left.len(), size, |(row, column)| {
        right.get(column).map_or(0, |&partner| score(left[row], partner).max(0))
    });
    let (_, columns) = kuhn_munkres(&scores);
    let pairs = columns.into_iter().enumerate().filter(|&cell| scores[cell] > 0);
    pairs.map(|(row, column)| (left[row], right[column])).collect()
}

fn greedy_pairs<T: Copy>(left: &[T], right: &[T], mut score: impl FnMut(T, T) -> i64) -> Vec<(T, T)> {
    let mut free = right.to_vec();
    let mut pairs = Vec::new();
    for &item in left {
        let scores = free.iter().take(LARGEST_EXACT).map(|&partner| score(item, partner)).enumerate().rev();
        if let Some((index, 1..)) = scores.max_by_key(|&(_, score)| score) {
            pairs.push((item, free.remove(index)));
        }
    }
    pairs
}

/// As `best_pairs`, but no two pairs cross: both lists keep their order.
pub fn best_ordered_pairs<T: Copy>(left: &[T], right: &[T], score: impl Fn(T, T) -> i64) -> Vec<(T, T)> {
    let mut best = Matrix::new(left.len() + 1, right.len() + 1, 0);
    for row in (0..left.len()).rev() {
        for column in (0..right.len()).rev() {
            let paired = best[(row + 1, column + 1)] + score(left[row], right[column]);
            best[(row, column)] = paired.max(best[(row + 1, column)]).max(best[(row, column + 1)]);
        }
    }
    let (mut row, mut column, mut pairs) = (0, 0, Vec::new());
    while row < left.len() && column < right.len() {
        let here = score(left[row], right[column]);
        if here > 0 && best[(row, column)] == best[(row + 1, column + 1)] + here {
            pairs.push((left[row], right[column]));
            (row, column) = (row + 1, column + 1);
        } else if best[(row, column)] == best[(row + 1, column)] {
            row += 1;
        } else {
            column += 1;
        }
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_up_the_best_single_pair_for_the_best_total() {
        let scores = [[9, 8], [7, 1], [0, 0]];
        assert_eq!(best_pairs(&[0, 1, 2], &[0, 1], |row, column| scores[row][column]), [(0, 1), (1, 0)]);
    }

    #[test]
    fn ordered_pairs_do_not_cross() {
        let scores = [[1, 8], [7, 1]];
        assert_eq!(best_ordered_pairs(&[0, 1], &[0, 1], |row, column| scores[row][column]), [(0, 1)]);
    }

    #[test]
    fn long_lists_are_still_paired() {
        let items: Vec<usize> = (0..3 * LARGEST_EXACT).collect();
        let pairs = best_pairs(&items, &items, |left, right| if left == right { 2 } else { 1 });
        assert_eq!(pairs, items.iter().map(|&item| (item, item)).collect::<Vec<_>>());
    }
}
