//! Signed operations that gcc may never carry out.
//!
//! Even without optimisation, gcc rewrites `a + 1 > b` to `a >= b` and `a + b - b` to `a`. An overflow in the text may
//! then not happen, and no sanitizer sees it. What gcc does instead is not guessed: a run that overflows in one of these
//! places is neither right nor wrong. So this list may be too long, but never too short.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use c::library::Library;
use c::typed::ArithmeticOp::{Add, Divide, Multiply, Remainder, Subtract};
use c::typed::{Expr, ExprKind, Place, PlaceKind, Program, Stmt, StmtKind, UnaryOp};
use c::types::{IntType, Type};
use c::walk::unconverted;
use c::{Span, whole_constant_of as constant};
use rustc_hash::FxHasher;
use smallvec::SmallVec;

/// What gcc may do with the value of an expression.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    /// Some instruction has to produce it.
    Needed,
    /// It may be merged with the operations around it.
    Merged,
    /// The result may be known without it, and without anything in it.
    Dropped,
}

/// One term of a sum: a constant times some other factors.
struct Term {
    scale: i128,
    /// Each as `Finder::key` gives it.
    factors: SmallVec<[u64; 2]>,
    is_subtracted: bool,
    has_abs: bool,
    /// A factor is a sum whose sign gcc may know.
    has_signed_sum: bool,
}

#[derive(Default)]
struct Sum {
    terms: SmallVec<[Term; 4]>,
    has_negation: bool,
}

struct Finder<'a> {
    foldable: Vec<Span>,
    /// What `ExprKind::Current` reads.
    updated: Option<&'a Place>,
}

pub fn foldable_operations(program: &Program) -> Vec<Span> {
    let mut finder = Finder { foldable: Vec::new(), updated: None };
    program.functions.iter().flat_map(|function| &function.body).for_each(|statement| finder.statement(statement));
    finder.foldable
}

impl<'a> Finder<'a> {
    fn statement(&mut self, statement: &'a Stmt) {
        match &statement.kind {
            StmtKind::Expr(expr) => self.visit(expr, Fate::Dropped),
            StmtKind::If { condition, .. } => self.test(condition, Fate::Needed),
            StmtKind::Loop(repeated) => {
                repeated.condition.iter().for_each(|condition| self.test(condition, Fate::Needed));
                repeated.step.iter().for_each(|step| self.visit(step, Fate::Dropped));
            }
            _ => statement.for_each_expression(&mut |expr| self.visit(expr, Fate::Needed)),
        }
        statement.for_each_child(&mut |child| self.statement(child));
    }

    /// An expression that is compared with zero.
    fn test(&mut self, expr: &'a Expr, outer: Fate) {
        let merges: bool = is_operation(expr) && (self.sum([expr]).merges_with(0) || self.is_rewritten(expr));
        self.visit(expr, outer.within(merges));
    }

    fn visit(&mut self, expr: &'a Expr, fate: Fate) {
        let may_overflow: bool = matches!(
            expr.kind,
            ExprKind::Arithmetic(..) | ExprKind::Unary(UnaryOp::Negate, _) | ExprKind::Library(Library::Abs, _)
        );
        if may_overflow && fate > Fate::Needed && matches!(expr.ty, Type::Int(int) if int.is_signed()) {
            self.foldable.push(expr.span);
        }
        let inner: Fate = match &expr.kind {
            ExprKind::Update { place, value, .. } => {
                place.for_each_operand(&mut |operand| self.visit(operand, Fate::Needed));
                let outer: Option<&Place> = self.updated.replace(place);
                self.visit(value, Fate::Needed);
                return self.updated = outer;
            }
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let is_decided: bool = constant(left).or(constant(right)).is_some();
                let fate: Fate = if is_decided { Fate::Dropped } else { fate };
                return [left, right].into_iter().for_each(|operand| self.test(operand, fate));
            }
            ExprKind::Unary(UnaryOp::Not, operand) => return self.test(operand, fate),
            ExprKind::Convert(operand) if expr.ty == Type::Int(IntType::Bool) => return self.test(operand, fate),
            ExprKind::Conditional(condition, then, otherwise) => {
                self.test(condition, if self.key(then) == self.key(otherwise) { Fate::Dropped } else { fate });
                return [then, otherwise].into_iter().for_each(|arm| self.visit(arm, fate));
            }
            ExprKind::Comma(first, second) => {
                self.visit(first, Fate::Dropped);
                return self.visit(second, fate);
            }
            ExprKind::Convert(operand) => match (&operand.ty, &expr.ty) {
                (_, Type::Void) => Fate::Dropped,
                (Type::Int(from), Type::Int(to))
                    if to.bytes() < from.bytes() || !to.is_signed() && to.bytes() == from.bytes() =>
                {
                    fate.max(Fate::Merged)
                }
                _ => fate,
            },
            ExprKind::Arithmetic(_, left, right) | ExprKind::Compare(_, left, right) => {
                // Once an operand has been rewritten, there is no telling what it can be merged with.
                let is_unknown: bool = self.is_rewritten(left) || self.is_rewritten(right);
                self.fate_of_operands(expr, left, right).max(fate.max(Fate::Needed.within(is_unknown)))
            }
            ExprKind::Unary(_, _) => fate.max(Fate::Merged),
            ExprKind::Library(Library::Abs, operands) => {
                fate.max(Fate::Needed.within(operands.iter().any(|operand| self.sum([operand]).has_negation)))
            }
            ExprKind::Assign(..) | ExprKind::Call(..) | ExprKind::Library(..) => Fate::Needed,
            _ => fate.within(false),
        };
        expr.for_each_operand(&mut |operand| self.visit(operand, inner));
    }

    fn is_rewritten(&self, expr: &Expr) -> bool {
        match &unconverted(expr).kind {
            ExprKind::Arithmetic(op, left, right) if constant(expr).is_none() => {
                let is_trivial = |known: i128| known == 0 || known.abs() == 1 && !matches!(op, Add | Subtract);
                *op != Multiply && self.key(left) == self.key(right)
                    || constant(left).or(constant(right)).is_some_and(is_trivial)
                    || self.fate_of_operands(unconverted(expr), left, right) > Fate::Needed
                    || [left, right].into_iter().any(|operand| self.is_rewritten(operand))
            }
            ExprKind::Unary(_, operand) => self.is_rewritten(operand),
            ExprKind::Library(Library::Abs, operands) => operands.iter().any(|operand| self.is_rewritten(operand)),
            _ => false,
        }
    }

    fn fate_of_operands(&self, expr: &Expr, left: &Expr, right: &Expr) -> Fate {
        if [left, right].iter().all(|operand| matches!(unconverted(operand).kind, ExprKind::Int(_) | ExprKind::Current))
            || !is_compound(left) && !is_compound(right)
        {
            return Fate::Needed;
        }
        let (known, other): (Option<i128>, &Expr) =
            constant(right).map_or_else(|| (constant(left), right), |known| (Some(known), left));
        let op = if let ExprKind::Arithmetic(op, ..) = expr.kind { Some(op) } else { None };
        let merges: bool = match (op, known) {
            (Some(Add | Multiply), None) if self.key(left) == self.key(right) => op == Some(Add),
            _ if self.key(left) == self.key(right) => return Fate::Dropped,
            (None, Some(known)) if is_at_an_end(known, other) => return Fate::Dropped,
            (None, Some(known)) => self.sum([other]).merges_with(known),
            (None, None) => {
                let both: Sum = self.sum([left, right]);
                both.merges() || both.terms.iter().any(|term| term.factors.is_empty())
            }
            (Some(Add | Subtract), _) => self.sum([expr]).merges(),
            (Some(_), Some(-1..=1)) => return Fate::Dropped,
            (Some(Multiply), _) => {
                let product: Sum = self.sum([expr]);
                let is_plain = |operand: &Expr| self.sum([operand]).terms.iter().all(Term::is_plain);
                product.has_negation
                    || !(product.terms.iter().all(Term::is_plain) || is_plain(left) && is_plain(right))
                        && (known.is_none() || !is_plain(other))
            }
            (Some(Divide | Remainder), _) => {
                let (top, bottom) = (self.sum([left]), self.sum([right]));
                let cancels = |term: &Term| bottom.terms.iter().any(|divisor| term.divides_or_is_divided_by(divisor));
                top.has_negation || bottom.has_negation || top.terms.iter().any(cancels)
            }
            (Some(_), _) => known.is_some() || self.sum([left, right]).merges(),
        };
        Fate::Needed.within(merges)
    }

    fn sum<const N: usize>(&self, parts: [&Expr; N]) -> Sum {
        let mut sum = Sum::default();
        parts.into_iter().for_each(|part| self.add_terms(part, false, &mut sum));
        sum
    }

    fn add_terms(&self, expr: &Expr, is_subtracted: bool, sum: &mut Sum) {
        match &unconverted(expr).kind {
            ExprKind::Arithmetic(op @ (Add | Subtract), left, right) if constant(expr).is_none() => {
                self.add_terms(left, is_subtracted, sum);
                self.add_terms(right, is_subtracted != (*op == Subtract), sum);
            }
            _ => {
                let mut term =
                    Term { scale: 1, factors: SmallVec::new(), is_subtracted, has_abs: false, has_signed_sum: false };
                self.add_factors(expr, &mut term, &mut sum.has_negation);
                sum.terms.push(term);
            }
        }
    }

    fn add_factors(&self, expr: &Expr, term: &mut Term, has_negation: &mut bool) {
        match (constant(expr), &unconverted(expr).kind) {
            (Some(known), _) => term.scale = term.scale.saturating_mul(known),
            (_, ExprKind::Arithmetic(Multiply, left, right)) => {
                [left, right].into_iter().for_each(|factor| self.add_factors(factor, term, has_negation));
            }
            (_, kind) => {
                *has_negation |= matches!(kind, ExprKind::Unary(UnaryOp::Negate | UnaryOp::Complement, _));
                term.has_abs |= matches!(kind, ExprKind::Library(Library::Abs, _));
                if matches!(kind, ExprKind::Arithmetic(Add | Subtract, ..)) {
                    let inner: Sum = self.sum([expr]);
                    term.has_abs |= inner.terms.iter().any(|it| it.has_abs);
                    term.has_signed_sum |= inner.merges_with(0);
                }
                term.factors.push(self.key(expr));
            }
        }
    }

    /// The same for two expressions that are written alike, or that differ only in the order of two operands.
    fn key(&self, expr: &Expr) -> u64 {
        let (expr, mut hasher) = (unconverted(expr), FxHasher::default());
        match &expr.kind {
            ExprKind::Int(value) => value.hash(&mut hasher),
            ExprKind::Float(value) => value.to_bits().hash(&mut hasher),
            ExprKind::Load(place) => return self.key_of_place(place),
            ExprKind::Current => return self.updated.map_or(0, |place| self.key_of_place(place)),
            // It may lie within the place of another, whose `Current` is not its own.
            ExprKind::Update { place, value, .. } => {
                return !Finder { foldable: Vec::new(), updated: Some(place) }.key(value);
            }
            ExprKind::Arithmetic(op, ..) => op.hash(&mut hasher),
            ExprKind::Address(place) | ExprKind::Decay(place) => self.key_of_place(place).hash(&mut hasher),
            ExprKind::Compare(op, ..) => op.hash(&mut hasher),
            ExprKind::Call(..) => expr.span.hash(&mut hasher),
            other => discriminant(other).hash(&mut hasher),
        }
        let mut operands: u64 = 0;
        expr.for_each_operand(&mut |operand| operands = operands.wrapping_add(self.key(operand)));
        operands.hash(&mut hasher);
        hasher.finish()
    }

    fn key_of_place(&self, place: &Place) -> u64 {
        let mut hasher = FxHasher::default();
        match &place.kind {
            PlaceKind::Variable(variable) | PlaceKind::Temporary(variable, _) => (0, variable).hash(&mut hasher),
            PlaceKind::String(id) => (1, id).hash(&mut hasher),
            PlaceKind::Index(array, index) => (2, self.key_of_place(array), self.key(index)).hash(&mut hasher),
            PlaceKind::Deref(pointer) => (3, self.key(pointer)).hash(&mut hasher),
            PlaceKind::Field(whole, number) => (4, self.key_of_place(whole), number).hash(&mut hasher),
        }
        hasher.finish()
    }
}

impl Fate {
    /// The fate of an operand that stands apart from what surrounds this expression.
    fn within(self, merges: bool) -> Fate {
        match self {
            Fate::Dropped => Fate::Dropped,
            _ if merges => Fate::Merged,
            _ => Fate::Needed,
        }
    }
}

impl Term {
    fn is_plain(&self) -> bool {
        self.scale == 1 && !self.factors.is_empty()
    }

    fn shares_a_factor(&self, other: &Term) -> bool {
        self.factors.iter().any(|factor| other.factors.contains(factor))
    }

    /// gcc takes a constant out of two terms if both have it, or if it is a power of two that divides the other's.
    fn combines_with(&self, other: &Term) -> bool {
        let [low, high] = [self.scale.abs().min(other.scale.abs()), self.scale.abs().max(other.scale.abs())];
        let are_constants: bool = self.factors.is_empty() && other.factors.is_empty();
        are_constants
            || self.shares_a_factor(other)
            || low > 1 && (low == high || low.count_ones() == 1 && high % low == 0)
    }

    fn divides_or_is_divided_by(&self, other: &Term) -> bool {
        let [low, high] = [self.scale.abs().min(other.scale.abs()), self.scale.abs().max(other.scale.abs())];
        self.shares_a_factor(other) || low > 1 && high % low == 0
    }
}

impl Sum {
    fn merges(&self) -> bool {
        let earlier_combines = |(at, term): (usize, &Term)| self.terms[..at].iter().any(|it| it.combines_with(term));
        self.has_negation || self.terms.iter().enumerate().any(earlier_combines)
    }

    /// When it is compared with a constant.
    fn merges_with(&self, known: i128) -> bool {
        let is_square = |term: &Term| term.factors.iter().enumerate().any(|(at, it)| term.factors[..at].contains(it));
        let decides_sign = |term: &Term| term.is_subtracted || term.has_signed_sum || is_square(term);
        self.merges()
            || self.terms.iter().any(|term| term.factors.is_empty())
            || matches!(&self.terms[..], [only] if !only.is_plain())
            || self.terms.iter().any(|term| term.has_abs)
            || known.abs() <= 1 && self.terms.iter().any(decides_sign)
    }
}

fn is_operation(expr: &Expr) -> bool {
    matches!(
        unconverted(expr).kind,
        ExprKind::Arithmetic(..) | ExprKind::Unary(..) | ExprKind::Library(Library::Abs, _)
    )
}

/// Whether anything in it could overflow.
fn is_compound(expr: &Expr) -> bool {
    let mut found: bool = matches!(expr.kind, ExprKind::Arithmetic(..) | ExprKind::Unary(..) | ExprKind::Library(..));
    expr.for_each_operand(&mut |operand| found = found || is_compound(operand));
    found
}

/// Whether a comparison of `other` with this constant may be decided by its type alone, as `a + b > INT_MAX` is.
fn is_at_an_end(known: i128, other: &Expr) -> bool {
    let is_end = |ty: &Type| matches!(ty, Type::Int(int) if known <= int.lowest() + 1 || known >= int.highest() - 1);
    is_end(&other.ty) || is_end(&unconverted(other).ty)
}
