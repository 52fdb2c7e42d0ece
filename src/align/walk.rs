//! Walking typed expressions.

use crate::c::Span;
use crate::c::typed::{Declaration, Expr, ExprKind, Initialiser, Place, PlaceKind, VarId};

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

/// The expressions directly inside one, indices included, from left to right.
pub fn operands(expr: &Expr) -> Vec<&Expr> {
    let mut found = Vec::new();
    if let Some(place) = place_of(expr) {
        place_operands(place, &mut found);
    }
    match &expr.kind {
        ExprKind::Convert(value)
        | ExprKind::Unary(_, value)
        | ExprKind::Assign(_, value)
        | ExprKind::Update { value, .. } => found.push(value),
        ExprKind::Arithmetic(_, left, right)
        | ExprKind::Compare(_, left, right)
        | ExprKind::And(left, right)
        | ExprKind::Or(left, right)
        | ExprKind::Offset(left, right)
        | ExprKind::Distance(left, right)
        | ExprKind::Comma(left, right) => found.extend([&**left, right]),
        ExprKind::Conditional(condition, then, otherwise) => found.extend([&**condition, then, otherwise]),
        ExprKind::Call(_, arguments) | ExprKind::Library(_, arguments) => found.extend(arguments),
        _ => {}
    }
    found
}

fn place_operands<'a>(place: &'a Place, found: &mut Vec<&'a Expr>) {
    match &place.kind {
        PlaceKind::Variable(_) | PlaceKind::String(_) => {}
        PlaceKind::Index(array, index) => {
            place_operands(array, found);
            found.push(index);
        }
        PlaceKind::Field(whole, _) => place_operands(whole, found),
        PlaceKind::Deref(value) | PlaceKind::Temporary(_, value) => found.push(value),
    }
}

/// An expression and all that is inside it, outermost first.
pub fn subexpressions(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let mut pending = vec![expr];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(operands(next).into_iter().rev());
        Some(next)
    })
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

pub fn initial_values(declaration: &Declaration) -> Vec<&Expr> {
    match &declaration.initialiser {
        None => Vec::new(),
        Some(Initialiser::Value(value)) => vec![value],
        Some(Initialiser::Parts(parts)) => parts.iter().map(|part| &part.value).collect(),
    }
}

/// Where the operator between two operands is written; `None` inside a macro.
pub fn operator_span(text: &str, left: Span, right: Span) -> Option<Span> {
    let between = text.get(left.end as usize..right.start as usize)?;
    let is_padding = |character: char| character.is_whitespace() || "()".contains(character);
    let operator = between.trim_matches(is_padding);
    let start = left.end + (between.len() - between.trim_start_matches(is_padding).len()) as u32;
    let is_operator = (1..=3).contains(&operator.len()) && operator.bytes().all(|byte| b"+-*/%<>=!&|^".contains(&byte));
    is_operator.then_some(Span { start, end: start + operator.len() as u32 })
}
