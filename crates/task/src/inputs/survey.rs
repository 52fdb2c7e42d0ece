//! What a program's text says about its input: its constants, and the limits that its asserts put on each read.
//!
//! These only guide the making of inputs. Whether one is valid is decided by running the reference.

use std::collections::BTreeSet;

use c::Span;
use c::library::Library;
use c::typed::{
    ArithmeticOp, CompareOp, Declaration, Expr, ExprKind, Initialiser, Place, PlaceKind, Program, Stmt, StmtKind,
    UnaryOp, VarId,
};
use c::types::{Length, Type};
use c::walk::{
    all_statements, expressions, initial_values, operands, place_of, subexpressions, substatements, unconverted,
};
use rustc_hash::FxHashMap;

/// Numbers are counted in thousandths, so that integers and decimals are drawn and compared alike.
pub type Number = i128;
pub const ONE: Number = 1000;

#[derive(Default)]
pub struct Survey {
    /// Literals and array lengths.
    pub constants: BTreeSet<Number>,
    /// Whether floating-point numbers are read or printed.
    pub has_floats: bool,
    /// The variable that each argument of a `scanf` points into.
    targets: FxHashMap<Span, VarId>,
    /// Leads from a copy, such as a parameter, towards the variable that it was made from.
    copied_from: FxHashMap<VarId, VarId>,
    orders: Vec<Order>,
    /// The literals that each string is compared with.
    words: Vec<(VarId, Vec<u8>)>,
    /// The values of variables at which a loop may be left, each with that loop.
    endings: Vec<(VarId, Ending, Span)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    Number(Number),
    Word(Vec<u8>),
}

/// `low + gap <= high`
#[derive(Clone, Copy)]
struct Order {
    low: Term,
    high: Term,
    gap: Number,
}

#[derive(Clone, Copy, PartialEq)]
enum Term {
    Constant(Number),
    /// Or any of its elements.
    Variable(VarId),
}

/// The limits on one read.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    pub lowest: Option<Number>,
    pub highest: Option<Number>,
    /// Other reads that this one must reach, or stay under, and by how much.
    pub above: Vec<(Span, Number)>,
    pub below: Vec<(Span, Number)>,
    /// What may end the loop that the read is in, even from outside the limits, as -1 ends a list of marks.
    pub endings: Vec<Ending>,
    /// The other words that it is compared with.
    pub words: Vec<Vec<u8>>,
}

impl Survey {
    pub fn of(program: &Program) -> Self {
        let mut survey = Self::default();
        for variable in &program.variables {
            let mut ty = &variable.ty;
            while let Type::Array(element, Length::Fixed(length)) = ty {
                survey.constants.insert(Number::from(*length) * ONE);
                ty = element;
            }
        }
        let initial = program.statics.iter().flat_map(initial_values).flat_map(subexpressions);
        initial.for_each(|expr| survey.expression(program, expr));
        all_statements(program).for_each(|statement| survey.statement(program, statement));
        survey
    }

    pub fn bounds(&self, read: Span) -> Bounds {
        let Some(&variable) = self.targets.get(&read) else { return Bounds::default() };
        let (mut bounds, start) = (Bounds::default(), self.origin(Term::Variable(variable)));
        for (term, gap) in self.reachable(start, |order| (order.high, order.low)) {
            match term {
                Term::Constant(number) => bounds.lowest = bounds.lowest.max(Some(number + gap)),
                Term::Variable(_) => bounds.above.extend(self.reads_into(term).map(|other| (other, gap))),
            }
        }
        for (term, gap) in self.reachable(start, |order| (order.low, order.high)) {
            match term {
                Term::Constant(number) => {
                    bounds.highest = Some(bounds.highest.unwrap_or(Number::MAX).min(number - gap))
                }
                // An array in order is taken to rise.
                _ if term == start => {}
                Term::Variable(_) => bounds.below.extend(self.reads_into(term).map(|other| (other, gap))),
            }
        }
        let is_read = |variable: VarId| self.origin(Term::Variable(variable)) == start;
        let endings =
            self.endings.iter().filter(|(variable, _, repeated)| is_read(*variable) && repeated.contains(read));
        bounds.endings = endings.map(|(_, ending, _)| ending.clone()).collect();
        let words = self.words.iter().filter(|(variable, _)| is_read(*variable)).map(|(_, word)| word.clone());
        bounds.words = words.filter(|word| !bounds.endings.contains(&Ending::Word(word.clone()))).collect();
        bounds
    }

    /// Every literal that a string is compared with.
    pub fn words(&self) -> Vec<&[u8]> {
        self.words.iter().map(|(_, word)| &word[..]).collect()
    }

    /// The terms on one side of `start`, through any chain of orders, with the gap to each.
    fn reachable(&self, start: Term, direction: fn(&Order) -> (Term, Term)) -> Vec<(Term, Number)> {
        let mut found: Vec<(Term, Number)> = Vec::new();
        let mut pending = vec![(start, 0)];
        while let Some((term, gap)) = pending.pop() {
            for order in &self.orders {
                let (from, to) = direction(order);
                let next = (self.origin(to), gap + order.gap);
                if self.origin(from) == term && !found.iter().any(|&(known, _)| known == next.0) {
                    found.push(next);
                    pending.extend(matches!(to, Term::Variable(_)).then_some(next));
                }
            }
        }
        found
    }

    fn reads_into(&self, term: Term) -> impl Iterator<Item = Span> {
        let is_read = move |(_, variable): &(&Span, &VarId)| self.origin(Term::Variable(**variable)) == term;
        self.targets.iter().filter(is_read).map(|(read, _)| *read)
    }

    fn origin(&self, term: Term) -> Term {
        match term {
            Term::Variable(variable) if !self.targets.values().any(|&target| target == variable) => {
                self.copied_from.get(&variable).map_or(term, |&source| self.origin(Term::Variable(source)))
            }
            _ => term,
        }
    }

    fn statement(&mut self, program: &Program, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Declare(Declaration { variable, initialiser: Some(Initialiser::Value(value)) }) => {
                self.copy(Some(*variable), value);
                self.note_prompted(program, Some(*variable), value);
            }
            StmtKind::Switch(switch) => self.constants.extend(switch.cases.iter().map(|(value, _)| value * ONE)),
            StmtKind::Loop(repeated) => {
                let tests = substatements(&repeated.body).filter_map(|inner| match &inner.kind {
                    StmtKind::If { condition, then, .. } if leaves(then) => Some(condition),
                    _ => None,
                });
                for test in tests.chain(&repeated.condition).flat_map(subexpressions) {
                    self.endings.extend(ending(program, test).map(|(variable, it)| (variable, it, statement.span)));
                }
            }
            _ => {}
        }
        expressions(statement).for_each(|expr| self.expression(program, expr));
    }

    fn expression(&mut self, program: &Program, expr: &Expr) {
        self.constants.extend(constant(expr));
        self.words.extend(compared_word(program, expr));
        match &expr.kind {
            ExprKind::Assign(place, value) => {
                self.copy(holder(place), value);
                self.note_prompted(program, holder(place), value);
            }
            ExprKind::Call(function, arguments) => {
                for (&parameter, argument) in program.function(*function).parameters.iter().zip(arguments) {
                    self.copy(Some(parameter), argument);
                }
            }
            ExprKind::Library(Library::Assert, arguments) => arguments.iter().for_each(|claim| self.claim(claim, true)),
            ExprKind::Library(Library::Scanf | Library::Fscanf, arguments) => {
                self.targets.extend(arguments.iter().filter_map(|argument| Some((argument.span, pointee(argument)?))));
                self.has_floats |=
                    arguments.iter().any(|argument| matches!(argument.ty.element(), Some(Type::Float(_))));
            }
            ExprKind::Library(Library::Printf | Library::Fprintf, arguments) => {
                self.has_floats |= arguments.iter().any(|argument| matches!(argument.ty, Type::Float(_)));
            }
            _ => {}
        }
    }

    /// `n = get_int("...")` reads into `n`.
    fn note_prompted(&mut self, program: &Program, to: Option<VarId>, value: &Expr) {
        let value = unconverted(value);
        if let (Some(to), ExprKind::Call(function, _)) = (to, &value.kind)
            && program.function(*function).is_prompted_read()
        {
            self.targets.insert(value.span, to);
        }
    }

    fn copy(&mut self, to: Option<VarId>, value: &Expr) {
        if let (Some(to), Some(Term::Variable(from))) = (to, term(value))
            && !std::iter::successors(Some(from), |at| self.copied_from.get(at).copied()).any(|at| at == to)
        {
            self.copied_from.entry(to).or_insert(from);
        }
    }

    /// Under an `||` a claim may not hold. Only one about an array's neighbours is then kept: `i == 0 || a[i-1] < a[i]`.
    fn claim(&mut self, claim: &Expr, is_certain: bool) {
        match &unconverted(claim).kind {
            ExprKind::And(left, right) => [left, right].into_iter().for_each(|part| self.claim(part, is_certain)),
            ExprKind::Or(left, right) => [left, right].into_iter().for_each(|part| self.claim(part, false)),
            ExprKind::Compare(op, left, right) => {
                let Some((left, right)) = term(left).zip(term(right)) else { return };
                let orders: &[_] = match op {
                    CompareOp::Less => &[(left, right, 1)],
                    CompareOp::LessOrEqual => &[(left, right, 0)],
                    CompareOp::Greater => &[(right, left, 1)],
                    CompareOp::GreaterOrEqual => &[(right, left, 0)],
                    CompareOp::Equal => &[(left, right, 0), (right, left, 0)],
                    CompareOp::NotEqual => &[],
                };
                let kept = orders.iter().filter(|_| is_certain || left == right);
                self.orders.extend(kept.map(|&(low, high, gap)| Order { low, high, gap }));
            }
            _ => {}
        }
    }
}

/// Whether an arm of an `if` ends in leaving its loop.
fn leaves(arm: &Stmt) -> bool {
    match &arm.kind {
        StmtKind::Block(statements) => statements.last().is_some_and(leaves),
        StmtKind::Expr(expr) => matches!(expr.kind, ExprKind::Library(Library::Exit, _)),
        kind => matches!(kind, StmtKind::Break | StmtKind::Return(_)),
    }
}

/// The value that a part of a loop's test looks out for.
fn ending(program: &Program, test: &Expr) -> Option<(VarId, Ending)> {
    let ExprKind::Compare(op, left, right) = &test.kind else {
        return compared_word(program, test).map(|(variable, word)| (variable, Ending::Word(word)));
    };
    let (Some(Term::Variable(variable)), Some(number)) = (term(left), constant(right)) else { return None };
    // Of an order, the side away from the usual values: `x >= 0` and `x < 0` both end at -1.
    let is_below: bool = matches!(op, CompareOp::Less | CompareOp::GreaterOrEqual) && number <= ONE;
    Some((variable, Ending::Number(if is_below { number - ONE } else { number })))
}

fn compared_word(program: &Program, call: &Expr) -> Option<(VarId, Vec<u8>)> {
    let ExprKind::Library(Library::Strcmp | Library::Strncmp | Library::Strcasecmp, arguments) = &call.kind else {
        return None;
    };
    let pair = |text: &Expr, word: &Expr| Some((pointee(text)?, program.literal(word)?.to_vec()));
    pair(&arguments[0], &arguments[1])
        .or_else(|| pair(&arguments[1], &arguments[0]))
        .filter(|(_, word)| !word.is_empty())
}

fn term(expr: &Expr) -> Option<Term> {
    let variable = || match &unconverted(expr).kind {
        ExprKind::Load(place) | ExprKind::Decay(place) | ExprKind::Address(place) => holder(place),
        _ => None,
    };
    constant(expr).map(Term::Constant).or_else(|| variable().map(Term::Variable))
}

fn constant(expr: &Expr) -> Option<Number> {
    let number = match &expr.kind {
        ExprKind::Int(number) => number * ONE,
        ExprKind::Float(number) => (number * ONE as f64).round() as Number,
        ExprKind::Convert(inner) => constant(inner)?,
        ExprKind::Unary(UnaryOp::Negate, inner) => -constant(inner)?,
        ExprKind::Arithmetic(ArithmeticOp::Add, left, right) => constant(right)? + constant(left)?,
        ExprKind::Arithmetic(ArithmeticOp::Subtract, left, right) => -constant(right)? + constant(left)?,
        ExprKind::Arithmetic(ArithmeticOp::Multiply, left, right) => {
            constant(right)?.checked_mul(constant(left)?)? / ONE
        }
        _ => return None,
    };
    (number.unsigned_abs() < 1 << 80).then_some(number)
}

/// The variable that a place is in, or that points to it.
fn holder(place: &Place) -> Option<VarId> {
    match &place.kind {
        PlaceKind::Variable(variable) => Some(*variable),
        PlaceKind::Index(whole, _) | PlaceKind::Field(whole, _) => holder(whole),
        PlaceKind::Deref(pointer) => pointee(pointer),
        PlaceKind::String(_) | PlaceKind::Temporary(..) => None,
    }
}

fn pointee(pointer: &Expr) -> Option<VarId> {
    match place_of(pointer) {
        Some(place) => holder(place),
        None => pointee(operands(pointer).first()?),
    }
}
