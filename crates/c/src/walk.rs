//! Going over the typed tree. The `for_each` methods say what is inside what, and do not allocate.

use super::typed::{Declaration, Expr, ExprKind, Initialiser, Place, PlaceKind, Program, Stmt, StmtKind, VarId};
use crate::Span;

impl Expr {
    /// The expressions directly inside this one, in the order of the text.
    pub fn for_each_operand<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        use ExprKind as Kind;
        match &self.kind {
            Kind::Int(_) | Kind::Float(_) | Kind::Null | Kind::Stream(_) | Kind::Current => {}
            Kind::Load(place) | Kind::Address(place) | Kind::Decay(place) => place.for_each_operand(visit),
            Kind::Convert(operand) | Kind::Unary(_, operand) => visit(operand),
            Kind::Arithmetic(_, left, right)
            | Kind::Compare(_, left, right)
            | Kind::And(left, right)
            | Kind::Or(left, right)
            | Kind::Offset(left, right)
            | Kind::Distance(left, right)
            | Kind::Comma(left, right) => [left, right].into_iter().for_each(|operand| visit(operand)),
            Kind::Conditional(condition, then, otherwise) => {
                [condition, then, otherwise].into_iter().for_each(|operand| visit(operand));
            }
            Kind::Assign(place, value) | Kind::Update { place, value, .. } => {
                place.for_each_operand(visit);
                visit(value);
            }
            Kind::Call(_, arguments) | Kind::Library(_, arguments) => arguments.iter().for_each(visit),
        }
    }
}

impl Place {
    /// The indices and pointers that lead to it.
    pub fn for_each_operand<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        match &self.kind {
            PlaceKind::Variable(_) | PlaceKind::String(_) => {}
            PlaceKind::Index(array, index) => {
                array.for_each_operand(visit);
                visit(index);
            }
            PlaceKind::Deref(value) | PlaceKind::Temporary(_, value) => visit(value),
            PlaceKind::Field(whole, _) => whole.for_each_operand(visit),
        }
    }
}

impl Stmt {
    /// The statements directly inside this one.
    pub fn for_each_child<'a>(&'a self, visit: &mut impl FnMut(&'a Stmt)) {
        match &self.kind {
            StmtKind::Block(statements) => statements.iter().for_each(visit),
            StmtKind::If { then, otherwise, .. } => std::iter::once(then).chain(otherwise).for_each(|arm| visit(arm)),
            StmtKind::Loop(repeated) => visit(&repeated.body),
            StmtKind::Switch(switch) => visit(&switch.body),
            _ => {}
        }
    }

    /// Its own whole expressions, and not those of the statements inside it.
    pub fn for_each_expression<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        match &self.kind {
            StmtKind::Expr(value) | StmtKind::Return(Some(value)) | StmtKind::If { condition: value, .. } => {
                visit(value)
            }
            StmtKind::Declare(declaration) => declaration.for_each_value(visit),
            StmtKind::Loop(repeated) => repeated.condition.iter().chain(&repeated.step).for_each(visit),
            StmtKind::Switch(switch) => visit(&switch.value),
            _ => {}
        }
    }
}

impl Declaration {
    pub fn for_each_value<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        match &self.initialiser {
            None => {}
            Some(Initialiser::Value(value)) => visit(value),
            Some(Initialiser::Parts(parts)) => parts.iter().for_each(|part| visit(&part.value)),
        }
    }
}

fn listed<T>(each: impl FnOnce(&mut dyn FnMut(T))) -> Vec<T> {
    let mut found: Vec<T> = Vec::new();
    each(&mut |item| found.push(item));
    found
}

/// `root` and all that is inside it, outermost first.
fn descendants<T>(root: &T, inside: fn(&T) -> Vec<&T>) -> impl Iterator<Item = &T> {
    let mut pending: Vec<&T> = vec![root];
    std::iter::from_fn(move || {
        let next: &T = pending.pop()?;
        pending.extend(inside(next).into_iter().rev());
        Some(next)
    })
}

pub fn operands(expr: &Expr) -> Vec<&Expr> {
    listed(|mut visit| expr.for_each_operand(&mut visit))
}

pub fn subexpressions(expr: &Expr) -> impl Iterator<Item = &Expr> {
    descendants(expr, operands)
}

pub fn initial_values(declaration: &Declaration) -> Vec<&Expr> {
    listed(|mut visit| declaration.for_each_value(&mut visit))
}

pub fn children(statement: &Stmt) -> Vec<&Stmt> {
    listed(|mut visit| statement.for_each_child(&mut visit))
}

pub fn substatements(statement: &Stmt) -> impl Iterator<Item = &Stmt> {
    descendants(statement, children)
}

pub fn all_statements(program: &Program) -> impl Iterator<Item = &Stmt> {
    program.functions.iter().flat_map(|function| &function.body).flat_map(substatements)
}

/// Every expression of a statement, but not those of the statements inside it.
pub fn expressions(statement: &Stmt) -> impl Iterator<Item = &Expr> {
    listed(|mut visit| statement.for_each_expression(&mut visit)).into_iter().flat_map(subexpressions)
}

/// The place that an expression reads, writes or points at.
pub fn place_of(expr: &Expr) -> Option<&Place> {
    match &expr.kind {
        ExprKind::Load(place)
        | ExprKind::Address(place)
        | ExprKind::Decay(place)
        | ExprKind::Assign(place, _)
        | ExprKind::Update { place, .. } => Some(place),
        _ => None,
    }
}

/// The variable that a place is, or is a part of, and where its name stands.
pub fn root(place: &Place) -> Option<(VarId, Span)> {
    match &place.kind {
        PlaceKind::Variable(variable) => Some((*variable, place.span)),
        PlaceKind::Index(whole, _) | PlaceKind::Field(whole, _) => root(whole),
        _ => None,
    }
}

pub fn unconverted(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Convert(inner) => unconverted(inner),
        _ => expr,
    }
}
