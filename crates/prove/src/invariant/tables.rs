//! Which elements of a table are set: a rectangle, and the start of the row or the column that is being filled.

use smt::{Term, Universal};

use super::Guess;
use super::observed::Observed;
use super::ranges::Ends;

/// Only this many rows and columns are looked at.
const WINDOW: i128 = 24;
const MOST_FALLBACKS: usize = 3;

/// A table seen line by line, where the lines are its rows or else its columns.
struct Lines<'a> {
    table: &'a Observed,
    are_columns: bool,
    /// The index at which lines and their elements start.
    first: i128,
    /// For each moment and line, where its first unset element is.
    reaches: Vec<Vec<i128>>,
}

pub fn guesses(table: &Observed, ends: &Ends) -> Vec<Guess> {
    if table.at(&Universal::indices()).1.is_true() {
        return Vec::new();
    }
    let written = || (0..table.moments()).flat_map(|moment| table.written(moment));
    let first: i128 = written().map(|index| index[0].min(index[1])).min().unwrap_or(0).clamp(0, 1);
    let [rows, columns] = [false, true].map(|are_columns| Lines::new(table, are_columns, first));
    let (rectangles, lines) = (rows.rectangles(ends), [&rows, &columns].map(|lines| lines.last_line(ends)));
    let fuller = lines.into_iter().max_by_key(|guess| guess.0).map(|guess| guess.1);
    [rectangles].into_iter().chain(fuller).collect()
}

impl<'a> Lines<'a> {
    fn new(table: &'a Observed, are_columns: bool, first: i128) -> Self {
        let reach = |moment: usize, line: i128| {
            let is_unset = |&at: &i128| table.get(moment, if are_columns { [at, line] } else { [line, at] }).is_none();
            (first..WINDOW).find(is_unset).unwrap_or(i128::MAX)
        };
        let reaches = (0..table.moments()).map(|moment| (0..WINDOW).map(|line| reach(moment, line)).collect());
        Lines { table, are_columns, first, reaches: reaches.collect() }
    }

    fn is_set(&self, line: Term, at: Term) -> Term {
        self.table.at(&if self.are_columns { [at, line] } else { [line, at] }).1
    }

    fn is_before(&self, index: Term, end: Term) -> Term {
        Term::int(self.first).at_most(index) & index.less_than(end)
    }

    /// The pairs of ends to which `size` gives most over all moments, and that much. It gives `None` for a misfit.
    fn best(&self, ends: &Ends, size: impl Fn(&[i128], i128, i128) -> Option<i128>) -> (i128, Vec<[Term; 2]>) {
        let mut fitting: Vec<(i128, [Term; 2])> = Vec::new();
        for (line, lines) in ends.all() {
            for (end, values) in ends.all() {
                let sizes = self.reaches.iter().zip(lines).zip(values).map(|((it, &line), &end)| size(it, line, end));
                fitting
                    .extend(sizes.rev().sum::<Option<i128>>().filter(|&all| all > 0).map(|all| (all, [*line, *end])));
            }
        }
        fitting.sort_by_key(|pair| std::cmp::Reverse(pair.0));
        (fitting.first().map_or(0, |pair| pair.0), fitting.into_iter().take(MOST_FALLBACKS).map(|it| it.1).collect())
    }

    fn rectangles(&self, ends: &Ends) -> Guess {
        let (_, corners) = self.best(ends, |reaches, lines, end| {
            let whole = (self.first..lines.min(WINDOW)).map(|line| reaches[line as usize]);
            whole
                .clone()
                .all(|reach| reach >= end)
                .then(|| whole.count() as i128 * (end.min(WINDOW) - self.first).max(0))
        });
        let [line, at] = Universal::indices();
        let formula = |[lines, end]: [Term; 2]| {
            (self.is_before(line, lines) & self.is_before(at, end)).implies(self.is_set(line, at))
        };
        corners.into_iter().map(formula).collect()
    }

    /// Only a line with nothing after it counts.
    fn last_line(&self, ends: &Ends) -> (i128, Guess) {
        let (size, places) = self.best(ends, |reaches, line, end| {
            let reach =
                |line: i128| usize::try_from(line).ok().and_then(|line| reaches.get(line)).map_or(self.first, |&it| it);
            let is_last: bool = reach(line + 1) == self.first;
            (reach(line) >= end).then(|| if is_last { (end.min(WINDOW) - self.first).max(0) } else { 0 })
        });
        let at: Term = Universal::indices()[0];
        (size, places.into_iter().map(|[line, end]| self.is_before(at, end).implies(self.is_set(line, at))).collect())
    }
}
