//! Going over the typed tree, without allocating.

use super::typed::{Declaration, Expr, ExprKind, Initialiser, Place, PlaceKind, Stmt, StmtKind};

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
            StmtKind::Declare(Declaration { initialiser: Some(Initialiser::Value(value)), .. }) => visit(value),
            StmtKind::Declare(Declaration { initialiser: Some(Initialiser::Parts(parts)), .. }) => {
                parts.iter().for_each(|part| visit(&part.value));
            }
            StmtKind::Loop(repeated) => repeated.condition.iter().chain(&repeated.step).for_each(visit),
            StmtKind::Switch(switch) => visit(&switch.value),
            _ => {}
        }
    }
}
