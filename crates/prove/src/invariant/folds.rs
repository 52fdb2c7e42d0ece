//! Running totals as functions of the position, such as "the largest of the first k numbers".
//!
//! A loop that updates a cell from a position alone defines one. A loop that gets the same result later, or from the
//! other end, can then be related to it.

use smt::{Sort, Substitution, Term, Universal, Value, evaluate};

use super::ranges::{Ends, WINDOW};
use super::{Evidence, Guess};
use crate::cfa::{Automaton, World};

const MOST_FOLDS: usize = 4;

/// An entry of a table, and its value at each moment.
type Column = (Term, Vec<f64>);

pub struct Fold {
    table: Term,
    start: i128,
    first: Term,
    /// The entry at `k + 1`, from `total()` and `k`.
    step: Term,
    /// It adds something that does not depend on the total, so any stretch of it is a difference.
    is_sum: bool,
}

fn total(sort: Sort) -> Term {
    Term::variable("@total", sort)
}

impl Fold {
    pub fn all_of(sides: [&Automaton; 2]) -> Vec<Fold> {
        let mut folds: Vec<Fold> = Vec::new();
        for fold in sides.into_iter().flat_map(|side| (0..side.exit()).flat_map(move |node| Fold::of_loop(side, node)))
        {
            if folds.len() < MOST_FOLDS
                && folds
                    .iter()
                    .all(|known| (known.step, known.first, known.start) != (fold.step, fold.first, fold.start))
            {
                folds.push(Fold {
                    table: Term::fixed(&format!("total{}", folds.len()), fold.step.sort().array()),
                    ..fold
                });
            }
        }
        folds
    }

    fn of_loop(side: &Automaton, node: usize) -> Vec<Fold> {
        let Some(again) = side.nodes[node].edges.iter().find(|edge| edge.to == node) else { return Vec::new() };
        let entry = side.nodes[..node].iter().flat_map(|earlier| &earlier.edges).find(|edge| edge.to == node);
        let initial = |cell: Term| {
            entry?.updates.iter().find(|update| update.0 == cell).map(|update| update.1).filter(|it| !it.has_state())
        };
        let fold = |&(cell, update): &(Term, Term)| {
            let others: Vec<Term> = update.variables().into_iter().filter(|it| it.has_state() && *it != cell).collect();
            let ([position], Sort::Int | Sort::Real) = (&others[..], cell.sort()) else { return None };
            again.updates.iter().find(|it| {
                position.sort() == Sort::Int && **it == (*position, position.plus(1)) && update.size() < 200
            })?;
            let mut renaming =
                Substitution::from_iter([(cell, total(cell.sort())), (*position, Universal::indices()[0])]);
            let (step, is_sum) = (renaming.apply(update), is_sum(update, cell));
            let (start, first) =
                if is_sum { (0, Term::zero(cell.sort())) } else { (initial(*position)?.as_int()?, initial(cell)?) };
            (update.mentions(cell) && start >= 0).then_some(Fold { table: cell, start, first, step, is_sum })
        };
        again.updates.iter().filter_map(fold).collect()
    }

    /// It defines each entry from the one before, so it is true of some table whatever the input.
    pub fn definition(&self) -> (Term, Universal) {
        let index = Universal::indices()[0];
        let (entry, next) = (self.table.select(&[index]), self.table.select(&[index.plus(1)]));
        let step =
            Term::int(self.start).at_most(index).implies(next.equals(self.step.replace(total(entry.sort()), entry)));
        (self.table.select(&[Term::int(self.start)]).equals(self.first), Universal::new(step).only_for(next))
    }

    fn entries(&self, world: &World) -> Vec<Option<f64>> {
        let (index, total) = (Universal::indices()[0], total(self.step.sort()));
        let mut entry = evaluate(self.first, &|variable| world.values.get(&variable).cloned());
        let mut entries = vec![None; self.start.min(WINDOW) as usize];
        for position in self.start..WINDOW {
            entries.push(entry.as_ref().and_then(number));
            entry = evaluate(self.step, &|variable| match variable {
                _ if variable == index => Some(Value::Int(position)),
                _ if variable == total => entry.clone(),
                _ => world.values.get(&variable).cloned(),
            });
        }
        entries
    }
}

fn is_sum(update: Term, cell: Term) -> bool {
    match update.op() {
        smt::Op::Ite => !update.args()[0].mentions(cell) && update.args()[1..].iter().all(|&arm| is_sum(arm, cell)),
        _ => !(update - cell).mentions(cell),
    }
}

fn number(value: &Value) -> Option<f64> {
    value.as_real().or(value.as_int().map(|integer| integer as f64))
}

pub fn guesses(evidence: &Evidence) -> Vec<Guess> {
    let mut guesses = Vec::new();
    if evidence.scope.folds.is_empty() || evidence.moments.is_empty() {
        return guesses;
    }
    let ends = Ends::new(evidence);
    for fold in evidence.scope.folds {
        let tables: Vec<Vec<Option<f64>>> =
            evidence.moments.iter().map(|moment| fold.entries(evidence.samples[moment.0].world)).collect();
        let column = |(end, values): &(Term, Vec<i128>)| {
            let entries = tables.iter().zip(values).map(|(table, &at)| *table.get(usize::try_from(at).ok()?)?);
            Some((fold.table.select(&[*end]), entries.collect::<Option<Vec<f64>>>()?))
        };
        let columns: Vec<Column> = ends.all().iter().filter_map(column).collect();
        let zero = [(Term::zero(fold.step.sort()), vec![0.0; tables.len()])];
        for &cell in
            evidence.scope.nodes.iter().flat_map(|node| &node.live).filter(|cell| cell.sort() == fold.step.sort())
        {
            let values: Vec<f64> = evidence.values(cell).filter_map(|value| number(&value?)).collect();
            let lows = if fold.is_sum { &columns[..] } else { &zero[..] };
            let pairs = lows
                .iter()
                .flat_map(|low| columns.iter().map(move |high| (low, high)))
                .filter(|(low, high)| low.0 != high.0);
            let fits = |(low, high): &(&Column, &Column)| {
                values
                    .iter()
                    .enumerate()
                    .all(|(at, value)| (high.1[at] - low.1[at] - value).abs() <= 1e-9 * (1.0 + value.abs()))
            };
            let fitting = pairs
                .filter(|(low, high)| !low.0.mentions(cell) && !high.0.mentions(cell))
                .filter(fits)
                .take(if values.iter().any(|&value| value != values[0]) { 3 } else { 0 });
            guesses.extend(fitting.map(|(low, high)| vec![cell.equals(high.0 - low.0)]));
        }
    }
    guesses
}
