//! What the reference's edges offer to fill holes with.

use super::borrow::{Names, Phrase, is_test};
use super::sketch::Borrowed;
use super::text;
use crate::align::{PointId, Step};
use crate::c::library::Library;
use crate::c::typed::{ArithmeticOp, Expr, ExprKind, PlaceKind, VarId};
use crate::c::types::Type;
use crate::c::walk::{operands, place_of, root, subexpressions, unconverted};

/// A sub-expression of the reference, in the student's names.
pub struct Offer<'a> {
    pub borrowed: Borrowed<'a>,
    pub phrase: Phrase,
    pub precedence: u8,
    pub part: Part,
}

/// The part that an expression plays, which a replacement must play too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Test,
    /// What is assigned to this variable of the reference.
    Assigned(VarId),
    /// What is returned or passed on.
    Result,
    Operand,
    Text,
    /// A whole assignment or call.
    Action,
}

#[derive(Default)]
pub struct Stock<'a> {
    pub offers: Vec<Offer<'a>>,
    pub operators: Vec<ArithmeticOp>,
    /// The student's variables whose partners the reference's edges read.
    pub variables: Vec<VarId>,
}

impl<'a> Stock<'a> {
    /// `region` is the reference's.
    pub fn new(names: &Names<'a>, region: &[PointId]) -> Self {
        let mut stock = Self::default();
        for &point in region {
            let step = names.aligned.reference.points[point].step;
            for expr in step.expressions() {
                stock.collect(names, expr, part_at(step, Some));
            }
        }
        stock
    }

    fn collect(&mut self, names: &Names<'a>, expr: &'a Expr, part: Part) {
        if matches!(expr.kind, ExprKind::Library(Library::Assert, _)) {
            return;
        }
        let expr = written(expr);
        let part = refine(expr, part);
        if let Some(part) = part {
            self.offer(names, Borrowed { expr, negated: false }, part);
        }
        if part == Some(Part::Test) {
            self.offer(names, Borrowed { expr, negated: true }, Part::Test);
        }
        match &expr.kind {
            ExprKind::Arithmetic(operator, ..) if !self.operators.contains(operator) => self.operators.push(*operator),
            ExprKind::Load(place) if matches!(place.kind, PlaceKind::Variable(_)) => {
                let partner = root(place).and_then(|(variable, _)| names.partner(variable));
                self.variables.extend(partner.filter(|partner| !self.variables.contains(partner)));
            }
            _ => {}
        }
        for (operand, part) in parts_within(expr, Some) {
            self.collect(names, operand, part);
        }
    }

    fn offer(&mut self, names: &Names<'a>, borrowed: Borrowed<'a>, part: Part) {
        let Some((phrase, precedence)) = names.borrowed(borrowed) else { return };
        if !self.offers.iter().any(|offer| offer.part == part && offer.phrase.text == phrase.text) {
            self.offers.push(Offer { borrowed, phrase, precedence, part });
        }
    }
}

/// Without the conversions that the text does not show.
pub fn written(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Convert(inner) if inner.span == expr.span => written(inner),
        _ => expr,
    }
}

/// The part of a step's own expression. `as_reference` gives the reference's name for a variable.
pub fn part_at(step: Step, as_reference: impl Fn(VarId) -> Option<VarId>) -> Part {
    match step {
        Step::Branch(_) => Part::Test,
        Step::Evaluate(_) => Part::Action,
        Step::Declare(declaration) => as_reference(declaration.variable).map_or(Part::Result, Part::Assigned),
        _ => Part::Result,
    }
}

/// Each operand with its part.
pub fn parts_within(expr: &Expr, as_reference: impl Fn(VarId) -> Option<VarId>) -> Vec<(&Expr, Part)> {
    let operands = operands(expr);
    let last = operands.len().saturating_sub(1);
    let assigned = place_of(expr).and_then(root).and_then(|(variable, _)| as_reference(variable));
    let part = |position| match expr.kind {
        ExprKind::Conditional(..) if position == 0 => Part::Test,
        ExprKind::Compare(..) => Part::Operand,
        ExprKind::Comma(..) => Part::Action,
        ExprKind::Assign(..) if position == last => assigned.map_or(Part::Result, Part::Assigned),
        ExprKind::Call(..) | ExprKind::Library(..) => Part::Result,
        _ if is_test(expr) => Part::Test,
        _ => Part::Operand,
    };
    operands.into_iter().enumerate().map(|(position, operand)| (operand, part(position))).collect()
}

/// `None` for what is neither offered nor replaced: pointers, and the unwritten parts of `+=` and `++`.
pub fn refine(expr: &Expr, part: Part) -> Option<Part> {
    let is_unwritten = |expr: &Expr| {
        matches!(expr.kind, ExprKind::Current)
            || text::precedence(expr) > 2
                && operands(unconverted(expr))
                    .into_iter()
                    .any(|operand| matches!(unconverted(operand).kind, ExprKind::Current))
    };
    match &unconverted(expr).kind {
        ExprKind::Decay(place) if matches!(place.kind, PlaceKind::String(_)) => Some(Part::Text),
        _ if part == Part::Action => Some(part),
        _ if !matches!(expr.ty, Type::Int(_) | Type::Float(_)) || is_unwritten(expr) => None,
        _ if subexpressions(expr).nth(60).is_some() => None,
        _ => Some(part),
    }
}
