//! Equations with products of counters, such as `2 * sum = i * i - i`, which relate a formula to a loop.

use std::collections::BTreeSet;

use smt::{Sort, Term};

use super::hull::Hull;
use super::{Detail, Evidence, Guess};

const MOST_COUNTERS: usize = 3;
/// Larger coefficients are taken for chance.
const LARGEST_COEFFICIENT: i128 = 12;

pub fn guesses(evidence: &Evidence) -> Vec<Guess> {
    let scope = evidence.scope;
    if scope.detail != Detail::Rich || !scope.multiplies {
        return Vec::new();
    }
    let free = Hull::of(scope.numbers.clone(), &evidence.rows).free();
    let steps = || {
        scope
            .nodes
            .iter()
            .flat_map(|node| &node.edges)
            .flat_map(|edge| &edge.updates)
            .filter(|it| it.0.sort() == Sort::Int)
    };
    let is_counter = |term: Term| {
        !term.is_nonlinear()
            && steps().all(|&(cell, value)| cell != term || (value - cell).is_constant() || !value.mentions(cell))
    };
    let is_small = |place: usize| evidence.rows.iter().all(|row| row[place].abs() <= 200);
    let counters: Vec<usize> =
        free.iter().copied().filter(|&place| is_counter(scope.numbers[place]) && is_small(place)).collect();
    let counters = &counters[counters.len().saturating_sub(MOST_COUNTERS + 1)..];
    let pairs: Vec<(usize, usize)> = counters
        .iter()
        .flat_map(|&first| counters.iter().filter(move |&&it| it >= first).map(move |&second| (first, second)))
        .collect();
    let row = |row: &Vec<i128>| {
        free.iter().map(|&place| row[place]).chain(pairs.iter().map(|pair| row[pair.0] * row[pair.1])).collect()
    };
    let rows: BTreeSet<Vec<i128>> = evidence.rows.iter().map(row).collect();
    let products = pairs.iter().map(|pair| scope.numbers[pair.0] * scope.numbers[pair.1]);
    let hull =
        Hull::of(free.iter().map(|&place| scope.numbers[place]).chain(products).collect(), &Vec::from_iter(rows));
    let is_plain = |equation: &Term| {
        equation.args().iter().flat_map(|sum| sum.linear().parts).all(|part| part.1.abs() <= LARGEST_COEFFICIENT)
    };
    hull.equations().filter(is_plain).map(|equation| vec![equation]).collect()
}
