//! A `Sketch`: the student's code from one node to the next, with holes and the choices for each.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::align::{NodeId, PointId};
use crate::base::Span;
use crate::c::typed::{ArithmeticOp, CompareOp, Expr, VarId};
use crate::smt::{Sort, Term};

/// New text for a byte range of the student's file.
pub type TextEdit = (Span, String);
type HoleId = usize;

/// The greatest cost of one choice.
pub const DEAREST: u32 = 3;

#[derive(Default)]
pub struct Sketch<'a> {
    pub holes: Vec<Hole<'a>>,
    sites: FxHashMap<Site, Vec<HoleId>>,
}

/// How much the implementation space holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Breadth {
    Wide,
    /// Comparisons, and the reference's whole tests, values and actions.
    Narrow,
    /// Only what decides which way is taken and what text is printed, so that most numbers keep one value.
    Decisions,
}

/// Where a hole is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Site {
    /// By address, as a span may be shared with a conversion or with the rest of a macro.
    Expression(*const Expr),
    Point(PointId),
}

/// It keeps the student's code, at no cost, or takes one of its choices.
pub struct Hole<'a> {
    pub choices: Vec<Choice<'a>>,
    /// For each choice, whether it is taken.
    pub selectors: Vec<Term>,
}

pub struct Choice<'a> {
    pub change: Change<'a>,
    pub edits: Vec<TextEdit>,
    pub cost: u32,
    /// The reference's variables that it uses and that the student's program must be given.
    pub fresh: Vec<VarId>,
}

/// What a choice means. Borrowed code is the reference's, read with the student's variables.
#[derive(Clone)]
pub enum Change<'a> {
    Compare(CompareOp),
    Arithmetic(ArithmeticOp),
    /// `&&` for `||`, or the other way.
    Connective,
    /// Keeps only this operand of `&&` or `||`.
    Operand(&'a Expr),
    Constant(i128),
    Variable(VarId),
    Text(Rc<[u8]>),
    Borrow(Borrowed<'a>),
    And(Borrowed<'a>),
    Or(Borrowed<'a>),
    Delete,
    /// Gives a declaration an initialiser.
    Initialise(Borrowed<'a>),
    Insert(Snippet<'a>),
}

#[derive(Clone, Copy)]
pub struct Borrowed<'a> {
    pub expr: &'a Expr,
    pub negated: bool,
}

/// A guarded action or a whole edge of the reference.
#[derive(Clone)]
pub struct Snippet<'a> {
    pub guard: Option<Borrowed<'a>>,
    /// The reference's points.
    pub actions: Vec<PointId>,
    /// The student's node that it then jumps to.
    pub target: Option<NodeId>,
}

/// For each hole, the choice taken, if any.
pub type Filling = Vec<Option<usize>>;

impl Site {
    pub fn of(expr: &Expr) -> Self {
        Self::Expression(expr)
    }
}

impl<'a> Sketch<'a> {
    pub fn add(&mut self, site: Site, choices: Vec<Choice<'a>>) {
        if !choices.is_empty() {
            self.sites.entry(site).or_default().push(self.holes.len());
            let selector = |choice| Term::variable(&format!("(hole {} = {choice})", self.holes.len()), Sort::Bool);
            self.holes.push(Hole { selectors: (0..choices.len()).map(selector).collect(), choices });
        }
    }

    /// The choices of the holes at a site, with their selectors.
    pub fn at(&self, site: Site) -> impl Iterator<Item = (Term, &Change<'a>)> {
        let holes = self.sites.get(&site).into_iter().flatten().map(|&hole| &self.holes[hole]);
        holes.flat_map(|hole| hole.selectors.iter().copied().zip(hole.choices.iter().map(|choice| &choice.change)))
    }

    pub fn chosen<'s>(&'s self, filling: &'s Filling) -> impl Iterator<Item = &'s Choice<'a>> {
        self.holes.iter().zip(filling).filter_map(|(hole, choice)| Some(&hole.choices[(*choice)?]))
    }

    pub fn choices(&self) -> usize {
        self.holes.iter().map(|hole| hole.choices.len()).sum()
    }

    pub fn cost(&self, filling: &Filling) -> u32 {
        self.chosen(filling).map(|choice| choice.cost).sum()
    }
}

impl<'a> Choice<'a> {
    /// One that changes this many tokens.
    pub fn new(change: Change<'a>, edits: Vec<TextEdit>, tokens: usize) -> Self {
        let cost = match tokens {
            0..=2 => 1,
            3..=7 => 2,
            _ => DEAREST,
        };
        Self { change, edits, cost, fresh: Vec::new() }
    }

    pub fn needing(self, fresh: &[VarId]) -> Self {
        Self { cost: DEAREST.min(self.cost + u32::from(!fresh.is_empty())), fresh: fresh.to_vec(), ..self }
    }
}
