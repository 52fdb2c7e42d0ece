//! Which of the reference's variables matter at each node: only those need to equal their partners there.

use std::collections::BTreeSet;

use crate::align::{Cfa, Step};
use crate::c::library::Library;
use crate::c::typed::{Expr, ExprKind, FunctionId, PlaceKind, Program, VarId};
use crate::c::walk::{operands, place_of, root, subexpressions, unconverted};
use crate::report::NodeKind;

type Variables = BTreeSet<VarId>;

/// For each node, the variables whose values may still be read.
pub fn live_variables(automaton: &Cfa) -> Vec<Variables> {
    let mut live = vec![Variables::new(); automaton.points.len()];
    for node in automaton.nodes.iter().filter(|node| node.kind == NodeKind::FunctionExit) {
        live[node.start] = seen_by_callers(automaton.side.program, node.function);
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (id, point) in automaton.points.iter().enumerate().rev() {
            let mut here = match point.step {
                Step::End(node, _) => live[automaton.nodes[node].start].clone(),
                _ if point.next.is_empty() => continue,
                _ => point.next.iter().flat_map(|&next| &live[next]).copied().collect(),
            };
            if let Step::Declare(declaration) = point.step {
                here.remove(&declaration.variable);
            }
            point.step.expressions().into_iter().for_each(|expr| before(automaton.side.program, expr, true, &mut here));
            changed |= here != live[id];
            live[id] = here;
        }
    }
    automaton.nodes.iter().map(|node| live[node.start].clone()).collect()
}

fn seen_by_callers(program: &Program, function: FunctionId) -> Variables {
    let function = program.function(function);
    let pointers = function.parameters.iter().copied().filter(|&id| program.variable(id).ty.element().is_some());
    statics(program).chain(pointers).filter(|_| &*function.name != "main").collect()
}

pub fn statics(program: &Program) -> impl Iterator<Item = VarId> + '_ {
    program.statics.iter().map(|declaration| declaration.variable)
}

/// Turns what is live after `expr` into what is live before it. A write counts only where it is `certain` to happen.
fn before(program: &Program, expr: &Expr, certain: bool, live: &mut Variables) {
    let mut operands = operands(expr);
    match &expr.kind {
        // An assertion says what the reference may assume, and computes nothing.
        ExprKind::Library(Library::Assert, _) if subexpressions(expr).all(|part| !is_effect(part)) => return,
        ExprKind::Call(..) => live.extend(statics(program)),
        ExprKind::Library(Library::Scanf, _) => operands.retain(|&target| {
            let ExprKind::Address(place) = &unconverted(target).kind else { return true };
            let PlaceKind::Variable(variable) = place.kind else { return true };
            live.retain(|&other| !certain || other != variable);
            false
        }),
        ExprKind::Assign(place, _) => {
            live.retain(|&other| !certain || !matches!(place.kind, PlaceKind::Variable(id) if id == other))
        }
        _ => live.extend(place_of(expr).and_then(root).map(|(variable, _)| variable)),
    }
    let may_skip = matches!(expr.kind, ExprKind::And(..) | ExprKind::Or(..) | ExprKind::Conditional(..));
    for (position, operand) in operands.into_iter().enumerate().rev() {
        before(program, operand, certain && !(may_skip && position > 0), live);
    }
}

fn is_effect(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Assign(..) | ExprKind::Update { .. } | ExprKind::Call(..))
}
