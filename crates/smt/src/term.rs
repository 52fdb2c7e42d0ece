//! Shared, immutable terms.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};

use c::Math;
use num_rational::BigRational;
use rustc_hash::{FxHashMap, FxHashSet};

use super::FloatOp;

/// Two terms are equal when they are the same node. Nodes last as long as the process, which is one check's.
#[derive(Clone, Copy)]
pub struct Term(&'static Node);

struct Node {
    id: u32,
    op: Op,
    args: Box<[Term]>,
    sort: Sort,
    size: u32,
    /// One bit for each variable in the term, shared by many variables.
    variables: u64,
    has_state: bool,
    has_arrays: bool,
    is_nonlinear: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    BoolArray,
    IntArray,
    RealArray,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Bool(bool),
    Int(i128),
    Real(Box<BigRational>),
    Variable {
        name: Box<str>,
        namespace: Namespace,
    },
    Not,
    And,
    Ite,
    /// The constant, plus each argument times its coefficient.
    Sum(i128, Box<[i128]>),
    /// An integer is at most zero.
    AtMostZero,
    IsZero,
    Product,
    /// C's `/` and `%`, which truncate.
    Quotient,
    Remainder,
    /// Division by a positive constant, rounding down.
    FloorQuotient(i128),
    /// As `Sum`, with the constant first.
    RealSum(Box<[BigRational]>),
    /// Zero for zero.
    Reciprocal,
    RealAtMost,
    RealEqual,
    ToReal,
    Floor,
    /// Zero for a negative argument.
    Sqrt,
    Apply(Function),
    /// An array variable and the indices.
    Select,
    /// An array, a value and the indices.
    Store,
    /// The array that holds one value everywhere.
    Fill,
    /// See `Term::terminator`.
    Terminator,
}

/// Variables of different namespaces are different, whatever they are called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// What stays the same through a run, such as the input.
    Fixed,
    /// The formulas' own, such as the index of a fact about every element.
    Free,
    Student,
    Instructor,
}

/// A function of which the solver knows only that equal arguments give equal results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Math(Math),
    Float(FloatOp),
    BitAnd,
    BitOr,
    BitXor,
    PowerOfTwo,
}

impl Sort {
    pub fn array(self) -> Sort {
        match self {
            Sort::Bool | Sort::BoolArray => Sort::BoolArray,
            Sort::Int | Sort::IntArray => Sort::IntArray,
            Sort::Real | Sort::RealArray => Sort::RealArray,
        }
    }

    pub fn element(self) -> Sort {
        match self {
            Sort::Bool | Sort::BoolArray => Sort::Bool,
            Sort::Int | Sort::IntArray => Sort::Int,
            Sort::Real | Sort::RealArray => Sort::Real,
        }
    }

    pub fn is_array(self) -> bool {
        self != self.element()
    }
}

type Key = (&'static Op, &'static [Term], Sort);

thread_local! {
    static TERMS: RefCell<FxHashMap<u64, Vec<Term>>> = RefCell::default();
    static COUNT: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
    static EFFORT: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

impl Term {
    /// The node as given, with no simplification.
    pub(super) fn node(op: Op, args: &[Term], sort: Sort) -> Term {
        Term::charge(1 + args.len());
        let mut hasher = rustc_hash::FxHasher::default();
        (&op, args, sort).hash(&mut hasher);
        TERMS.with_borrow_mut(|terms| {
            let bucket = terms.entry(hasher.finish()).or_default();
            if let Some(&known) = bucket.iter().find(|known| known.key() == (&op, args, sort)) {
                return known;
            }
            let term = Term(Box::leak(Box::new(Node::new(op, args, sort))));
            bucket.push(term);
            term
        })
    }

    /// How many terms this thread has made, as a measure of work and of memory.
    pub fn count() -> u64 {
        COUNT.get().into()
    }

    /// This thread's work on terms, in parts that were looked at. Unlike `count`, it grows when a term is made again.
    pub fn effort() -> u64 {
        EFFORT.get()
    }

    pub fn charge(parts: usize) {
        EFFORT.set(EFFORT.get() + parts as u64);
    }

    fn key(self) -> Key {
        (&self.0.op, &self.0.args, self.0.sort)
    }

    /// The same name and sort give the same variable.
    pub fn variable(name: &str, sort: Sort) -> Term {
        Term::named(Namespace::Free, name, sort)
    }

    /// A variable that no program changes.
    pub fn fixed(name: &str, sort: Sort) -> Term {
        Term::named(Namespace::Fixed, name, sort)
    }

    pub fn named(namespace: Namespace, name: &str, sort: Sort) -> Term {
        Term::node(Op::Variable { name: name.into(), namespace }, &[], sort)
    }

    /// False, 0, or an array of them.
    pub fn zero(sort: Sort) -> Term {
        match sort {
            Sort::Bool => Term::bool(false),
            Sort::Int => Term::int(0),
            Sort::Real => Term::int(0).to_real(),
            _ => Term::fill(Term::zero(sort.element())),
        }
    }

    pub fn op(self) -> &'static Op {
        &self.0.op
    }

    pub fn args(self) -> &'static [Term] {
        &self.0.args
    }

    pub fn sort(self) -> Sort {
        self.0.sort
    }

    /// The number of nodes, were none shared.
    pub fn size(self) -> u32 {
        self.0.size
    }

    pub fn is_variable(self) -> bool {
        matches!(self.op(), Op::Variable { .. })
    }

    pub fn is_constant(self) -> bool {
        matches!(self.op(), Op::Bool(_) | Op::Int(_) | Op::Real(_))
    }

    /// Whether it mentions a variable that is not `fixed`.
    pub fn has_state(self) -> bool {
        self.0.has_state
    }

    pub fn has_arrays(self) -> bool {
        self.0.has_arrays
    }

    pub fn is_nonlinear(self) -> bool {
        self.0.is_nonlinear
    }

    /// False for most terms with several variables, and for all with none.
    pub fn may_have_one_variable(self) -> bool {
        self.0.variables.is_power_of_two()
    }

    pub fn has_variables(self) -> bool {
        self.0.variables != 0
    }

    pub(super) fn variable_bits(self) -> u64 {
        self.0.variables
    }

    /// Visits each distinct subterm once, parents first. `visit` says whether to go into the arguments.
    pub fn walk(self, seen: &mut FxHashSet<Term>, visit: &mut impl FnMut(Term) -> bool) {
        if seen.insert(self) && visit(self) {
            self.args().iter().for_each(|arg| arg.walk(seen, visit));
        }
    }

    pub fn subterms(self, wanted: impl Fn(Term) -> bool) -> Vec<Term> {
        let mut found = Vec::new();
        self.walk(&mut FxHashSet::default(), &mut |term| {
            if wanted(term) {
                found.push(term);
            }
            true
        });
        found
    }

    pub fn variables(self) -> Vec<Term> {
        self.subterms(Term::is_variable)
    }

    pub fn mentions(self, variable: Term) -> bool {
        let mut found = false;
        if self.variable_bits() & variable.variable_bits() != 0 {
            self.walk(&mut FxHashSet::default(), &mut |term| {
                found |= term == variable;
                !found && term.variable_bits() & variable.variable_bits() != 0
            });
        }
        found
    }
}

/// Whether the operation itself is outside linear arithmetic.
pub(super) fn is_nonlinear(op: &Op, args: &[Term]) -> bool {
    match op {
        Op::Quotient => args[1].as_int().is_none_or(|divisor| divisor == 0),
        Op::Product | Op::Remainder | Op::Reciprocal | Op::Sqrt => true,
        _ => false,
    }
}

impl Node {
    fn new(op: Op, args: &[Term], sort: Sort) -> Node {
        let id = COUNT.replace(COUNT.get() + 1);
        let own_bit = 1 << (id.wrapping_mul(0x9E37_79B9) >> 26);
        let variables = if matches!(op, Op::Variable { .. }) { own_bit } else { 0 };
        Node {
            id,
            size: args.iter().fold(1, |size: u32, arg| size.saturating_add(arg.size())),
            variables: args.iter().fold(variables, |bits, arg| bits | arg.variable_bits()),
            has_state: matches!(op, Op::Variable { namespace, .. } if namespace != Namespace::Fixed)
                || args.iter().any(|arg| arg.has_state()),
            has_arrays: sort.is_array() || args.iter().any(|arg| arg.has_arrays()),
            is_nonlinear: is_nonlinear(&op, args) || args.iter().any(|arg| arg.is_nonlinear()),
            op,
            args: args.into(),
            sort,
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0.id);
    }
}

/// By age, so that the order does not depend on addresses.
impl Ord for Term {
    fn cmp(&self, other: &Term) -> std::cmp::Ordering {
        self.0.id.cmp(&other.0.id)
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}
