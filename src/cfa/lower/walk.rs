//! Going over the typed tree.

use crate::c::library::Library;
use crate::c::typed::{Expr, ExprKind, Initialiser, Place, PlaceKind, Program, Stmt, StmtKind};
use crate::c::types::Type;

/// Is also told whether the expression's value is used.
type Visitor<'v> = dyn FnMut(&Expr, bool) + 'v;

pub fn each_expression(program: &Program, visit: &mut Visitor) {
    program.functions.iter().flat_map(|function| &function.body).for_each(|stmt| in_statement(stmt, visit));
}

fn in_statement(stmt: &Stmt, visit: &mut Visitor) {
    match &stmt.kind {
        StmtKind::Expr(expr) => in_expression(expr, false, visit),
        StmtKind::Return(value) => value.iter().for_each(|value| in_expression(value, true, visit)),
        StmtKind::Declare(declaration) => match &declaration.initialiser {
            Some(Initialiser::Value(value)) => in_expression(value, true, visit),
            Some(Initialiser::Parts(parts)) => parts.iter().for_each(|part| in_expression(&part.value, true, visit)),
            None => {}
        },
        StmtKind::Block(body) => body.iter().for_each(|stmt| in_statement(stmt, visit)),
        StmtKind::If { condition, then, otherwise } => {
            in_expression(condition, true, visit);
            std::iter::once(then).chain(otherwise).for_each(|arm| in_statement(arm, visit));
        }
        StmtKind::Loop(repeated) => {
            repeated.condition.iter().for_each(|condition| in_expression(condition, true, visit));
            repeated.step.iter().for_each(|step| in_expression(step, false, visit));
            in_statement(&repeated.body, visit);
        }
        StmtKind::Switch(switch) => {
            in_expression(&switch.value, true, visit);
            in_statement(&switch.body, visit);
        }
        StmtKind::Label(_) | StmtKind::Goto(_) | StmtKind::Break | StmtKind::Continue => {}
    }
}

fn in_expression(expr: &Expr, is_used: bool, visit: &mut Visitor) {
    visit(expr, is_used);
    match &expr.kind {
        ExprKind::Comma(first, second) => {
            in_expression(first, false, visit);
            in_expression(second, is_used, visit);
        }
        ExprKind::Convert(inner) => in_expression(inner, expr.ty != Type::Void, visit),
        _ => operands(expr).into_iter().for_each(|operand| in_expression(operand, true, visit)),
    }
}

fn operands(expr: &Expr) -> Vec<&Expr> {
    use ExprKind as Kind;
    match &expr.kind {
        Kind::Int(_) | Kind::Float(_) | Kind::Null | Kind::Stream(_) | Kind::Current => Vec::new(),
        Kind::Load(place) | Kind::Address(place) | Kind::Decay(place) => place_operands(place),
        Kind::Convert(operand) | Kind::Unary(_, operand) => vec![operand],
        Kind::Arithmetic(_, left, right)
        | Kind::Compare(_, left, right)
        | Kind::And(left, right)
        | Kind::Or(left, right)
        | Kind::Offset(left, right)
        | Kind::Distance(left, right)
        | Kind::Comma(left, right) => vec![left, right],
        Kind::Conditional(condition, then, otherwise) => vec![condition, then, otherwise],
        Kind::Assign(place, value) | Kind::Update { place, value, .. } => [place_operands(place), vec![value]].concat(),
        Kind::Call(_, args) | Kind::Library(_, args) => args.iter().collect(),
    }
}

fn place_operands(place: &Place) -> Vec<&Expr> {
    match &place.kind {
        PlaceKind::Variable(_) | PlaceKind::String(_) => Vec::new(),
        PlaceKind::Index(array, index) => [place_operands(array), vec![index]].concat(),
        PlaceKind::Deref(value) | PlaceKind::Temporary(_, value) => vec![value],
        PlaceKind::Field(whole, _) => place_operands(whole),
    }
}

/// Whether lowering it adds only checks, and no assignment, output or jump.
pub fn is_pure(expr: &Expr) -> bool {
    use Library::{Abs, Is, Math, Strlen, Tolower, Toupper};
    let acts = match &expr.kind {
        ExprKind::Assign(..) | ExprKind::Update { .. } | ExprKind::Call(..) => true,
        ExprKind::Library(function, _) => !matches!(function, Math(_) | Is(_) | Abs | Strlen | Tolower | Toupper),
        _ => matches!(expr.ty, Type::Struct(_)),
    };
    !acts && operands(expr).into_iter().all(is_pure)
}

/// Whether it holds an assignment of its own, outside the functions that it calls.
pub fn assigns(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Assign(..) | ExprKind::Update { .. }) || operands(expr).into_iter().any(assigns)
}

pub fn is_pure_place(place: &Place) -> bool {
    place_operands(place).into_iter().all(is_pure)
}
