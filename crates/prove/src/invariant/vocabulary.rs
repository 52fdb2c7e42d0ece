//! The terms that invariants are made of, taken from the two programs.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smt::{Op, Sort, Term, Universal};

use super::folds::Fold;
use crate::align::schedule::{REFERENCE, Sides, Site};
use crate::cfa::{Array, Edge, Node, input};
use crate::setting::Setting;

const LARGEST_TERM: u32 = 60;
const MOST_SPLITS: usize = 7;
const MOST_STOPS: usize = 4;

/// Each level tells more states apart than the one before, and costs more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// Little but equalities, which is all that programs of one shape need.
    Lockstep,
    /// With what arrays hold. Like the first, it has a case for each value of the flags.
    Flags,
    /// With products, running totals, and all that can be said of arrays.
    Rich,
    /// Also a case by the conditions that decide where the programs go next.
    Conditions,
    /// Also by the conditions further on.
    AllConditions,
}

pub struct Vocabulary<'a> {
    sides: Sides<'a>,
    setting: &'a Setting,
    /// The comparisons that the programs make, or that are required of them.
    atoms: Vec<Term>,
    /// The constants of the instructor's limits.
    limits: Vec<Term>,
    /// Integers that depend on the input alone.
    givens: Vec<Term>,
    /// The integer cells that only ever hold one of a few constants.
    flags: FxHashSet<Term>,
    folds: Vec<Fold>,
    changes: Vec<Term>,
    /// The cells that some edge adds a positive constant to.
    counters: FxHashSet<Term>,
    /// Those, and the cells that are compared with one.
    positions: FxHashSet<Term>,
    /// The constants at which loops over a counter stop, such as the 26 of one that clears a table of letters.
    stops: Vec<Term>,
    /// Whether a limit compares two elements.
    speaks_of_order: bool,
    /// The operations that the loops use.
    operations: FxHashSet<&'static Op>,
}

/// What can be spoken of at one site.
pub struct Scope<'a> {
    pub detail: Detail,
    pub nodes: [&'a Node; 2],
    /// Each live cell's side, and its place among that side's.
    pub places: FxHashMap<Term, (usize, usize)>,
    /// Integers whose values tell the site's cases apart.
    pub keys: Vec<Term>,
    /// The student's cells, the reference's, then other integers.
    pub numbers: Rc<[Term]>,
    pub reals: Vec<Term>,
    pub arrays: [Vec<Array>; 2],
    pub inputs: Vec<Term>,
    /// Whether they hold characters.
    pub is_text: bool,
    pub atoms: Vec<Term>,
    pub limits: Vec<Term>,
    pub stops: &'a [Term],
    pub folds: &'a [Fold],
    /// See `images::changes`.
    pub changes: &'a [Term],
    pub counters: &'a FxHashSet<Term>,
    pub positions: &'a FxHashSet<Term>,

    /// Whether the programs multiply variables, take square roots or squares, and divide.
    pub multiplies: bool,
    pub takes_roots: bool,
    pub divides: bool,
}

fn is_atom(term: Term) -> bool {
    matches!(term.op(), Op::AtMostZero | Op::IsZero | Op::RealAtMost | Op::RealEqual) && term.size() <= LARGEST_TERM
}

fn effects(node: &Node) -> impl Iterator<Item = Term> {
    node.edges.iter().flat_map(|edge| edge.updates.iter().map(|update| update.1).chain(edge.text.terms()))
}

fn formulas(node: &Node) -> impl Iterator<Item = Term> {
    node.edges.iter().map(|edge| edge.guard).chain(effects(node)).chain(node.obligations.iter().map(|it| it.condition))
}

fn found_in(terms: impl Iterator<Item = Term>, wanted: impl Fn(Term) -> bool) -> Vec<Term> {
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    for term in terms {
        term.walk(&mut seen, &mut |part| {
            found.extend(wanted(part).then_some(part));
            true
        });
    }
    found
}

fn distinct(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut seen = FxHashSet::default();
    terms.into_iter().filter(|&term| !term.is_constant() && seen.insert(term)).collect()
}

fn givens(terms: impl Iterator<Item = Term>) -> Vec<Term> {
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    for term in terms {
        term.walk(&mut seen, &mut |part| {
            let is_given = !part.has_state() && part.sort() == Sort::Int && !matches!(part.op(), Op::Sum(..));
            found.extend((is_given && part.size() <= LARGEST_TERM && part != input::length()).then_some(part));
            !part.sort().is_array() || part.has_state()
        });
    }
    distinct(found)
}

fn flags(sides: Sides) -> FxHashSet<Term> {
    fn is_choice(term: Term, flags: &FxHashSet<Term>, seen: &mut FxHashSet<Term>) -> bool {
        let arms = |seen: &mut FxHashSet<Term>| term.args()[1..].iter().all(|&arm| is_choice(arm, flags, seen));
        term.is_constant() || flags.contains(&term) || *term.op() == Op::Ite && (!seen.insert(term) || arms(seen))
    }
    let updates =
        || sides.into_iter().flat_map(|side| &side.nodes).flat_map(|node| &node.edges).flat_map(|edge| &edge.updates);
    let mut flags: FxHashSet<Term> = updates().map(|update| update.0).filter(|cell| cell.sort() == Sort::Int).collect();
    while let Some(update) =
        updates().find(|it| flags.contains(&it.0) && !is_choice(it.1, &flags, &mut FxHashSet::default()))
    {
        flags.remove(&update.0);
    }
    flags
}

impl<'a> Vocabulary<'a> {
    pub fn new(sides: Sides<'a>, setting: &'a Setting) -> Self {
        let loops = || sides.into_iter().flat_map(|side| &side.nodes[1..]);
        let assumed = found_in(sides[REFERENCE].nodes.iter().map(|node| node.assumptions), is_atom);
        let limits = assumed.iter().flat_map(|atom| match atom.args()[0].linear() {
            linear if atom.args().len() == 1 => vec![Term::int(-linear.constant), Term::int(1 - linear.constant)],
            _ => atom.args().iter().copied().filter(|arg| arg.is_constant()).collect(),
        });
        let limits = limits.collect::<BTreeSet<Term>>().into_iter().collect();
        let speaks_of_order =
            assumed.iter().any(|atom| atom.subterms(|it| *it.op() == Op::Select && it.has_state()).len() > 1);
        let operations = found_in(sides.into_iter().flat_map(|side| &side.nodes).flat_map(formulas), |_| true)
            .into_iter()
            .map(Term::op)
            .collect();
        let updates =
            loops().flat_map(|node| &node.edges).flat_map(|edge| &edge.updates).filter(|it| it.0.sort() == Sort::Int);
        let counters: FxHashSet<Term> =
            updates.filter(|(cell, value)| (*value - *cell).as_int() > Some(0)).map(|it| it.0).collect();
        let starts =
            sides.into_iter().flat_map(|side| side.nodes[0].edges.iter().filter(|edge| edge.to != side.exit()));
        let opening = starts.flat_map(|edge| edge.text.terms());
        let atoms = found_in(loops().flat_map(formulas), is_atom);
        let compared = atoms.iter().filter(|atom| atom.args().len() == 1).map(|atom| atom.args()[0].linear().parts);
        let beside_counters = compared.filter(|parts| parts.iter().any(|part| counters.contains(&part.0))).flatten();
        let positions =
            beside_counters.map(|part| part.0).filter(|it| it.is_variable()).chain(counters.iter().copied()).collect();
        let stop = |atom: &Term| match (atom.op(), atom.args()[0].linear()) {
            (Op::AtMostZero, linear) if matches!(linear.parts[..], [(cell, 1)] if counters.contains(&cell)) => {
                Some(Term::int(1 - linear.constant)).filter(|_| linear.constant < -1)
            }
            _ => None,
        };
        let guards: Vec<Term> = found_in(loops().flat_map(|node| &node.edges).map(|edge| edge.guard), is_atom);
        let stops: BTreeSet<Term> = guards.iter().filter_map(stop).collect();
        Vocabulary {
            stops: stops.into_iter().take(MOST_STOPS).collect(),
            sides,
            setting,
            atoms,
            limits,
            givens: givens(loops().flat_map(formulas).chain(opening)),
            flags: flags(sides),
            folds: Fold::all_of(sides),
            changes: super::images::changes(sides),
            positions,
            counters,
            speaks_of_order,
            operations,
        }
    }

    pub fn folds(&self, detail: Detail) -> &[Fold] {
        if detail == Detail::Rich { &self.folds } else { &[] }
    }

    pub fn scope(&'a self, site: Site, detail: Detail) -> Scope<'a> {
        let nodes = [0, 1].map(|side| &self.sides[side].nodes[site.nodes[side]]);
        let places = (0..2)
            .flat_map(|side| nodes[side].live.iter().enumerate().map(move |(place, &cell)| (cell, (side, place))));
        let uses = |op: Op| self.operations.contains(&op);
        let (keys, numbers, reals, arrays, inputs, atoms) = Default::default();
        let mut scope = Scope {
            detail,
            nodes,
            places: places.collect(),
            keys,
            numbers,
            reals,
            arrays,
            inputs,
            atoms,
            limits: self.limits.clone(),
            stops: &self.stops,
            is_text: self.setting.is_text,
            folds: self.folds(detail),
            changes: &self.changes,
            counters: &self.counters,
            positions: &self.positions,
            multiplies: uses(Op::Product),
            takes_roots: uses(Op::Product) || uses(Op::Sqrt),
            divides: uses(Op::Quotient),
        };
        scope.arrays =
            [0, 1].map(|side| self.sides[side].graph.arrays.iter().filter_map(|array| scope.array(array)).collect());
        scope.atoms = distinct(self.atoms.iter().filter_map(|&atom| scope.express(atom)));
        scope.atoms.retain(|&atom| {
            !self.sides.iter().filter_map(|side| side.graph.position).any(|position| tests_next(atom, position))
        });
        scope.inputs = self.setting.inputs.clone();
        let positions = distinct(self.sides.iter().filter_map(|side| scope.express(side.graph.position?)));
        let last_read = positions
            .iter()
            .filter(|_| detail > Detail::Lockstep)
            .flat_map(|position| scope.inputs.iter().map(|input| input.select(&[position.plus(-1)])));
        let terms: Vec<Term> = nodes.iter().flat_map(|node| node.live.iter().copied()).chain(last_read).collect();
        scope.reals = distinct(terms.iter().copied().filter(|term| term.sort() == Sort::Real));
        scope.keys = self.keys(&scope, detail);
        let cells = terms.into_iter().filter(|term| term.sort() == Sort::Int && !scope.keys.contains(term));
        scope.numbers = self.numbers(&scope, site, cells.collect(), detail).into();
        scope
    }

    fn numbers(&self, scope: &Scope, site: Site, mut numbers: Vec<Term>, detail: Detail) -> Vec<Term> {
        // What a side that has yet to start will do depends on the input alone.
        numbers.extend(
            (0..2).filter(|&side| site.nodes[side] == 0).flat_map(|side| givens(formulas(scope.nodes[side]))).take(8),
        );
        if detail == Detail::Lockstep {
            return distinct(numbers.into_iter().chain(self.givens.iter().chain(&self.setting.landmarks).copied()));
        }
        let is_being_read = |array: &Array| {
            let changes =
                |edge: &Edge, cell: Term| edge.updates.iter().any(|update| update.0 == cell && update.1 != cell);
            (0..2).any(|side| {
                let mut again = scope.nodes[side].edges.iter().filter(|edge| edge.to == site.nodes[side]);
                again.any(|edge| {
                    changes(edge, array.defined) && self.sides[side].graph.position.is_some_and(|it| changes(edge, it))
                })
            })
        };
        let strings = scope.arrays.iter().flatten().filter_map(|array| Some((array, array.string_size?)));
        for (array, size) in strings.filter(|it| !is_being_read(it.0)) {
            let end = Term::terminator(array.values, array.defined, Term::int(0), size);
            numbers.push(end);
            numbers.extend((detail == Detail::Rich).then(|| array.values.select(&[end.plus(-1)])));
        }
        if detail >= Detail::Rich {
            let is_read = |term: Term| *term.op() == Op::Select && term.sort() == Sort::Int && term.size() <= 8;
            let reads = found_in(scope.nodes.iter().flat_map(|node| formulas(node)), is_read);
            let earlier =
                reads.iter().filter(|read| self.speaks_of_order && read.has_state() && read.args().len() == 2);
            numbers.extend(
                earlier.map(|read| read.args()[0].select(&[read.args()[1].plus(-1)])).chain(reads.iter().copied()),
            );
        }
        numbers.extend(self.givens.iter().chain(&self.setting.landmarks));
        if self.setting.tests_length || site.nodes[REFERENCE] == self.sides[REFERENCE].exit() {
            numbers.push(input::length());
        }
        distinct(numbers)
    }

    /// That a counter has the value with which it is first given one.
    fn first_pass(&self, cell: Term) -> Option<Term> {
        let updates =
            self.sides.iter().flat_map(|side| &side.nodes).flat_map(|node| &node.edges).flat_map(|edge| &edge.updates);
        let mut values = updates.filter(|update| update.0 == cell && cell.sort() == Sort::Int).map(|update| update.1);
        let first = values.next().filter(|first| !first.has_state())?;
        values.any(|value| (value - cell).as_int().is_some_and(|step| step != 0)).then(|| cell.equals(first))
    }

    fn keys(&self, scope: &Scope, detail: Detail) -> Vec<Term> {
        let live = || scope.nodes.iter().flat_map(|node| node.live.iter().copied());
        let mut keys: Vec<Term> = live().filter(|cell| self.flags.contains(cell)).collect();
        keys.extend(live().filter(|cell| cell.sort() == Sort::Bool).map(Term::to_int));
        let position = self.sides[REFERENCE].graph.position.and_then(|position| scope.express(position));
        keys.extend(
            position
                .filter(|_| detail > Detail::Lockstep)
                .zip(self.setting.pattern.as_ref())
                .and_then(|(position, pattern)| pattern.state_at(position)),
        );
        if detail >= Detail::Conditions {
            let is_settled = |atom: &Term| atom.variables().iter().all(|cell| self.flags.contains(cell));
            let is_simple = |atom: &Term| !atom.is_nonlinear() && !is_settled(atom) && !looks_ahead(*atom);
            let guards = scope.nodes.iter().flat_map(|node| node.edges.iter().map(|edge| edge.guard));
            let mut atoms = found_in(guards.chain(scope.nodes.iter().flat_map(|node| effects(node))), is_atom);
            atoms.extend(
                live()
                    .filter_map(|cell| self.first_pass(cell))
                    .filter(|_| !scope.reals.is_empty() || detail == Detail::AllConditions),
            );
            if detail == Detail::AllConditions {
                atoms.extend(&scope.atoms);
            }
            keys.extend(distinct(atoms).into_iter().filter(is_simple).take(MOST_SPLITS).map(Term::to_int));
        }
        distinct(keys)
    }
}

/// Whether it tests input that is still to be read, of which an invariant can know nothing new.
fn tests_next(atom: Term, position: Term) -> bool {
    let is_next =
        |term: Term| *term.op() == Op::Select && (term.args()[1] - position).as_int().is_some_and(|ahead| ahead >= 0);
    !atom.subterms(is_next).is_empty()
}

/// Whether it tests an element, which says nothing about how the programs got here.
fn looks_ahead(atom: Term) -> bool {
    !atom.subterms(|term| *term.op() == Op::Select && term.has_state()).is_empty()
}

impl Scope<'_> {
    /// A term over any cells of the two programs as one over the live cells, if it is one.
    pub fn express(&self, term: Term) -> Option<Term> {
        let term =
            term.with_values(&|cell| self.nodes.iter().find_map(|node| node.known.get(&cell)).copied().unwrap_or(cell));
        let is_allowed =
            |it: &Term| !it.has_state() || self.places.contains_key(it) || Universal::indices().contains(it);
        term.variables().iter().all(is_allowed).then_some(term)
    }

    fn array(&self, array: &Array) -> Option<Array> {
        let string_size = array.string_size.and_then(|size| self.express(size));
        let array =
            Array { values: self.express(array.values)?, defined: self.express(array.defined)?, string_size, ..*array };
        (array.values.has_state() || array.defined.has_state()).then_some(array)
    }
}
