//! Expressions such as `i++ + i`, which change a variable and use it in no set order. What gcc makes of one depends on
//! how it has rearranged the operands, so they are not run.

use super::Checker;
use crate::c::problem::{Problem, Result};
use crate::c::typed::{Expr, ExprKind, Place, PlaceKind, Stmt, VarId};

/// A variable, and whether it is changed.
type Use = (VarId, bool);

impl Checker<'_> {
    pub(super) fn check_order(&self, statement: &Stmt) -> Result<()> {
        let mut result: Result<()> = Ok(());
        statement.for_each_expression(&mut |whole| {
            if let Some(id) = has_inner_change(whole).then(|| clash(whole, &mut Vec::new())).flatten() {
                let name: &str = &self.program.variable(id).name;
                let what: String =
                    format!("an expression that changes `{name}` and also uses it, in an order that C leaves open");
                result = Err(Problem::unsupported(whole.span, what).advise("change it in a statement of its own"));
            }
        });
        result
    }
}

fn has_inner_change(expr: &Expr) -> bool {
    let mut found: bool = false;
    expr.for_each_operand(&mut |operand| {
        found = found
            || matches!(operand.kind, ExprKind::Assign(..) | ExprKind::Update { .. })
            || has_inner_change(operand);
    });
    found
}

/// Adds what the expression does to `uses`.
fn clash(expr: &Expr, uses: &mut Vec<Use>) -> Option<VarId> {
    let is_ordered: bool =
        matches!(expr.kind, ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Comma(..) | ExprKind::Conditional(..));
    let (start, mut found): (usize, Option<VarId>) = (uses.len(), None);
    expr.for_each_operand(&mut |operand| {
        let middle: usize = uses.len();
        found = found.or(clash(operand, uses));
        let (earlier, own) = uses[start..].split_at(middle - start);
        let meets = |change: &&Use, others: &[Use]| change.1 && others.iter().any(|other| other.0 == change.0);
        if !is_ordered && found.is_none() {
            found = (own.iter().find(|it| meets(it, earlier)).or_else(|| earlier.iter().find(|it| meets(it, own))))
                .map(|it| it.0);
        }
    });
    let variable = |place: &Place| if let PlaceKind::Variable(id) = place.kind { Some(id) } else { None };
    // gcc stores last, and in `a ^= b ^= a ^= b` reads the left side only after the right is done.
    match &expr.kind {
        ExprKind::Load(place) => uses.extend(variable(place).map(|id| (id, false))),
        ExprKind::Assign(place, _) | ExprKind::Update { place, .. } => {
            uses.extend(variable(place).map(|id| (id, true)))
        }
        _ => {}
    }
    found
}
