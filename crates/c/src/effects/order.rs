//! The expressions whose operands C may evaluate in any order, and where one operand changes what another uses.

use super::footprint::{Footprint, Footprints};
use crate::library::Library;
use crate::problem::{Problem, Result};
use crate::typed::{Expr, ExprKind, PlaceKind, Program, Stmt, VarId};
use crate::walk::{operands, place_of, subexpressions, unconverted};
use crate::{Span, is_in_runtime};

/// The places where the order may change the result. It refuses an expression such as `i++ + i`, which has no meaning
/// in any order.
pub fn open_orders(program: &Program) -> Result<Vec<Span>> {
    let mut finder = Finder { program, footprints: Footprints::new(program), open: Vec::new(), refusal: None };
    let written = program.functions.iter().filter(|function| !is_in_runtime(function.span));
    written.flat_map(|function| &function.body).for_each(|statement| finder.statement(statement));
    finder.refusal.map_or(Ok(finder.open), Err)
}

/// The operands that may be evaluated in any order, from left to right. Those of `a[i] += x` are `i` and `x`.
pub fn unordered_operands(expr: &Expr) -> Vec<&Expr> {
    let mut parts: Vec<&Expr> = operands(expr);
    match &expr.kind {
        ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Comma(..) | ExprKind::Conditional(..) => parts.clear(),
        ExprKind::Update { value, .. } => {
            parts.pop();
            parts.push(change_of(value));
        }
        _ => {}
    }
    parts
}

/// The right side of a `+=` or its like, from the `value` of its `Update`.
fn change_of(value: &Expr) -> &Expr {
    match &unconverted(value).kind {
        ExprKind::Arithmetic(_, _, change) | ExprKind::Offset(_, change) => change,
        _ => value,
    }
}

struct Finder<'a> {
    program: &'a Program,
    footprints: Footprints<'a>,
    open: Vec<Span>,
    refusal: Option<Problem>,
}

/// A first look at an expression, which spares nearly all of them the second.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Activity {
    Inert,
    Reads,
    Acts,
}

impl Finder<'_> {
    fn statement(&mut self, statement: &Stmt) {
        statement.for_each_expression(&mut |whole| _ = self.expression(whole, whole.span));
        statement.for_each_child(&mut |child| self.statement(child));
    }

    fn expression(&mut self, expr: &Expr, whole: Span) -> Activity {
        let (mut most, mut active): (Activity, usize) = (Activity::Inert, 0);
        expr.for_each_operand(&mut |operand| {
            let activity: Activity = self.expression(operand, whole);
            (most, active) = (most.max(activity), active + usize::from(activity > Activity::Inert));
        });
        if most == Activity::Acts && (active > 1 || matches!(expr.kind, ExprKind::Update { .. })) {
            self.examine(expr, whole);
        }
        most.max(match expr.kind {
            ExprKind::Load(_) | ExprKind::Library(Library::Math(_) | Library::Strlen | Library::Abs, _) => {
                Activity::Reads
            }
            ExprKind::Assign(..) | ExprKind::Update { .. } | ExprKind::Call(..) | ExprKind::Library(..) => {
                Activity::Acts
            }
            _ => Activity::Inert,
        })
    }

    fn examine(&mut self, expr: &Expr, whole: Span) {
        let parts: Vec<&Expr> = unordered_operands(expr);
        let pairs = || (0..parts.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        let footprints: Vec<Footprint> = parts.iter().map(|part| self.footprints.of(part)).collect();
        let mut is_open: bool = match (&expr.kind, footprints.last()) {
            (ExprKind::Update { place, .. }, Some(change)) => {
                self.footprints.clash(&self.footprints.of_reading(place), change)
            }
            _ => false,
        };
        for (one, other) in pairs().filter(|&(one, other)| self.footprints.clash(&footprints[one], &footprints[other]))
        {
            is_open = true;
            if let Some(variable) = changed_and_used(parts[one], parts[other]) {
                let name: &str = &self.program.variable(variable).name;
                let what =
                    format!("an expression that changes `{name}` and also uses it, in an order that C leaves open");
                self.refusal
                    .get_or_insert(Problem::unsupported(whole, what).advise("change it in a statement of its own"));
            }
        }
        if is_open && !self.open.contains(&expr.span) {
            self.open.push(expr.span);
        }
    }
}

/// A variable that both operands name, outside any call, and that one of them assigns to.
fn changed_and_used(one: &Expr, other: &Expr) -> Option<VarId> {
    let named = |expr: &Expr| match (&expr.kind, &place_of(expr)?.kind) {
        (ExprKind::Address(_) | ExprKind::Decay(_), _) => None,
        (kind, PlaceKind::Variable(variable)) => Some((*variable, !matches!(kind, ExprKind::Load(_)))),
        _ => None,
    };
    let others: Vec<(VarId, bool)> = subexpressions(other).filter_map(named).collect();
    let clashes = |&(variable, is_changed): &(VarId, bool)| {
        others.iter().any(|&(same, is_changed_there)| same == variable && (is_changed || is_changed_there))
    };
    subexpressions(one).filter_map(named).find(clashes).map(|(variable, _)| variable)
}
