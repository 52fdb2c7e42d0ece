//! Terms of one small variable, as tables of their values. A table answers any question about such a term exactly, and
//! gives all terms with the same values one form:
//!
//! ```text
//! c > 90 ? c - 32 : c   and   toupper(c),   for a letter c,   both become   c <= 90 ? c : c - 32
//! ```

use num_integer::Integer;
use rustc_hash::FxHashMap;
use smt::{Op, Range, Sort, Term, Value, operate};

use super::domain::{Domain, WINDOW};

/// They take 3 KB each.
const MOST_TABLES: usize = 4000;
/// A term whose form would have more pieces is left as it is.
const MOST_PIECES: usize = 24;
/// Values that rise with the variable for this long are written as a sum.
const SHORTEST_SLOPE: usize = 4;

type TableId = usize;

/// A truth value is 0 or 1.
struct Table {
    values: Vec<i64>,
    nonzero: Domain,
}

/// A number as `offset + factor * unit`. Numbers that differ only in those two have the same `unit`.
#[derive(Clone, Copy)]
pub struct Scaled {
    pub offset: i128,
    pub factor: i128,
    pub unit: Term,
}

#[derive(Default)]
pub struct Tables {
    variables: FxHashMap<Term, Option<Term>>,
    ids: FxHashMap<Term, Option<TableId>>,
    /// Terms that differ only in their variable share a table.
    recipes: FxHashMap<(Option<&'static Op>, Vec<TableId>), Option<TableId>>,
    tables: Vec<Table>,
    ranges: FxHashMap<(TableId, Domain), Option<Range>>,
    forms: FxHashMap<(Term, Domain), Option<Term>>,
    scalings: FxHashMap<(Term, Domain), Option<Scaled>>,
}

impl Table {
    fn at(&self, value: i128) -> i128 {
        self.values[(value - WINDOW.0) as usize].into()
    }

    fn points(&self, domain: Domain) -> Vec<(i128, i128)> {
        Term::charge(domain.len() as usize);
        domain.values().map(|value| (value, self.at(value))).collect()
    }
}

impl Tables {
    /// The integer variable that it depends on, if it depends on nothing else.
    pub fn variable(&mut self, term: Term) -> Option<Term> {
        if !term.may_have_one_variable() || term.has_arrays() || !matches!(term.sort(), Sort::Int | Sort::Bool) {
            return None;
        }
        if term.is_variable() {
            return (term.sort() == Sort::Int).then_some(term);
        }
        if let Some(&known) = self.variables.get(&term) {
            return known;
        }
        let mut each = term.args().iter().filter(|arg| !arg.is_constant()).map(|&arg| self.variable(arg));
        let first: Option<Term> = each.next().flatten();
        let only: Option<Term> = first.filter(|_| each.all(|other| other == first));
        self.variables.insert(term, only);
        only
    }

    /// The values of its `variable` for which a formula holds.
    pub fn holds_at(&mut self, formula: Term) -> Option<Domain> {
        self.id(formula).map(|id| self.tables[id].nonzero)
    }

    pub fn range(&mut self, number: Term, domain: Domain) -> Option<Range> {
        let id: TableId = self.id(number)?;
        *self.ranges.entry((id, domain)).or_insert_with(|| {
            let values = self.tables[id].points(domain).into_iter().map(|point| point.1);
            values.clone().min().zip(values.max())
        })
    }

    /// The one form of all terms that equal it on the domain.
    pub fn form(&mut self, term: Term, variable: Term, domain: Domain) -> Option<Term> {
        let id: TableId = self.id(term)?;
        *self.forms.entry((term, domain)).or_insert_with(|| {
            let write = if term.sort() == Sort::Bool { as_formula } else { as_number };
            write(variable, &self.tables[id].points(domain))
        })
    }

    pub fn scaled(&mut self, number: Term, variable: Term, domain: Domain) -> Option<Scaled> {
        let id: TableId = self.id(number)?;
        *self.scalings.entry((number, domain)).or_insert_with(|| {
            let mut points: Vec<(i128, i128)> = self.tables[id].points(domain);
            let offset: i128 = points.first()?.1;
            let rises = points.iter().map(|point| point.1 - offset).filter(|&rise| rise != 0);
            let sign: i128 = rises.clone().next().map_or(1, i128::signum);
            let factor: i128 = sign * rises.fold(0, |factor: i128, rise| factor.gcd(&rise)).max(1);
            points.iter_mut().for_each(|point| point.1 = (point.1 - offset) / factor);
            Some(Scaled { offset, factor, unit: as_number(variable, &points)? })
        })
    }

    /// For a constant, or a term that has a `variable`.
    fn id(&mut self, term: Term) -> Option<TableId> {
        if let Some(&known) = self.ids.get(&term) {
            return known;
        }
        let args: Option<Vec<TableId>> = term.args().iter().map(|&arg| self.id(arg)).collect();
        let id: Option<TableId> = args.and_then(|args| {
            let recipe = ((!term.is_variable()).then(|| term.op()), args);
            if let Some(&known) = self.recipes.get(&recipe) {
                return known;
            }
            let table: Option<Table> = self.work_out(term, &recipe.1);
            let id: Option<TableId> = table.is_some().then_some(self.tables.len());
            self.tables.extend(table);
            *self.recipes.entry(recipe).or_insert(id)
        });
        *self.ids.entry(term).or_insert(id)
    }

    fn work_out(&self, term: Term, args: &[TableId]) -> Option<Table> {
        let entry = |value: i128| {
            let argument = |place: usize| match (term.args()[place].sort(), self.tables[args[place]].at(value)) {
                (Sort::Bool, entry) => Some(Value::Bool(entry != 0)),
                (_, entry) => Some(Value::Int(entry)),
            };
            let result: Value = if term.is_variable() { Value::Int(value) } else { operate(term, &argument)? };
            result.as_int().or(result.as_bool().map(i128::from))?.try_into().ok()
        };
        let window = (self.tables.len() < MOST_TABLES).then_some(WINDOW.0..=WINDOW.1)?;
        let values: Vec<i64> = window.clone().map(entry).collect::<Option<_>>()?;
        Term::charge(values.len());
        Some(Table { nonzero: window.zip(&values).filter(|it| *it.1 != 0).map(|it| it.0).collect(), values })
    }
}

/// A formula and its opposite have the same comparisons.
fn as_formula(variable: Term, points: &[(i128, i128)]) -> Option<Term> {
    let (first, last) = (points.first()?, points.last()?);
    let runs: Vec<&[(i128, i128)]> = points.chunk_by(|one, next| one.1 == next.1).collect();
    let is_within = |run: &&[(i128, i128)]| match (run[0].0, run[run.len() - 1].0) {
        (low, high) if high == last.0 => Term::int(low).at_most(variable),
        (low, high) if low == high => variable.equals(Term::int(low)),
        (low, high) => variable.within(low, high),
    };
    let differs: Term =
        (runs.len() <= MOST_PIECES).then(|| Term::any(runs.iter().skip(1).step_by(2).map(is_within)))?;
    Some(if first.1 == 0 { differs } else { !differs })
}

/// A choice among constants, and the variable plus constants.
fn as_number(variable: Term, mut points: &[(i128, i128)]) -> Option<Term> {
    let mut pieces: Vec<(i128, Term)> = Vec::new();
    while let Some(&(start, value)) = points.first() {
        let length = |slope: i128| points.iter().take_while(|it| it.1 == value + slope * (it.0 - start)).count();
        let (length, piece) = match length(1) {
            rising @ SHORTEST_SLOPE.. => (rising, variable.plus(value - start)),
            _ => (length(0), Term::int(value)),
        };
        pieces.push((points[length - 1].0, piece));
        points = (pieces.len() <= MOST_PIECES).then_some(&points[length..])?;
    }
    let last: Term = pieces.pop()?.1;
    Some(pieces.into_iter().rfold(last, |rest, (end, piece)| variable.at_most(Term::int(end)).ite(piece, rest)))
}
