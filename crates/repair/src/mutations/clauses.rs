//! A condition that lacks one comparison, where the program itself shows which.

use c::syntax::{BinaryOp, Expr, ExprKind};
use exec::FaultKind;

use super::EditSpace;
use super::expressions::written;
use crate::edit::Edit;
use crate::ingredients::push_new;
use c::tree::{Expression, Sort, Tree, Usage, is_pure, precedence, precedence_of};

/// A test that looks at an element before it has asked whether there is one.
pub fn bounds_checks(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for fault in space.faults {
        let is_below: bool = match fault.kind {
            FaultKind::IndexOutOfRange { index: place, .. } | FaultKind::OutsideObject { offset: place, .. } => {
                place < 0
            }
            FaultKind::Uninitialised { .. } => false,
            _ => continue,
        };
        let is_clause = |it: &&Expression| it.usage == Usage::Condition && precedence_of(&it.node) > precedence::AND;
        let Some(clause) = written(tree).filter(is_clause).find(|it| it.span.contains(fault.span)) else { continue };
        let is_index =
            |it: &&Expression| it.sort == Sort::Whole && it.variable.is_some() && it.usage != Usage::Compared;
        for index in tree.within(clause.span).filter(is_index) {
            let name: &str = tree.source(index.span);
            let ends = tree.in_scope(clause.span.start).filter(|it| it.1.sort == Sort::Whole && *it.1.name != *name);
            let ends = is_below.then(|| "0".to_string()).into_iter().chain(ends.map(|it| it.1.name.to_string()));
            let symbols: [&str; 2] = if is_below { [">=", ">"] } else { ["<", "<="] };
            let tests = ends.flat_map(|end| symbols.map(|symbol| format!("{name} {symbol} {end}")));
            out.extend(tests.map(|test| Edit::Prepend(clause.span, "&&", test)));
        }
    }
}

/// One more clause like the last of a chain: with another constant, or with another two of the chain's variables.
pub fn like_clauses(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let joint_of = |expr: &Expr| match expr.kind {
        ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), .. } => Some(op.symbol()),
        _ => None,
    };
    for chain in written(tree).filter(|chain| is_pure(&chain.node)) {
        let outer = chain.parent.and_then(|parent| joint_of(&tree.expressions[parent].node));
        let Some(joint) = joint_of(&chain.node).filter(|&joint| outer != Some(joint)) else { continue };
        let last: &Expr = chain.node.children()[1].without_parentheses();
        let ExprKind::Binary { op: op @ BinaryOp::Compare(_), left, right, .. } = &last.kind else { continue };
        let clause = |left: &str, right: &str| format!("{left} {} {right}", op.symbol());
        let has = |word: &str| tree.words(chain.span).any(|own| own == word);
        let mut clauses: Vec<String> = Vec::new();
        if tree.is_constant(right) {
            let is_alike = |it: &&str| it.starts_with('\'') == matches!(right.kind, ExprKind::Char(_)) && !has(it);
            let with = |constant: &str| clause(&tree.code(left.span), constant);
            for constant in space.ingredients.constants().filter(is_alike) {
                let capital: String = constant.to_uppercase();
                let is_letter: bool = constant.len() == "'a'".len() && capital != constant;
                clauses.push(with(constant));
                clauses.extend(is_letter.then(|| format!("{} {joint} {}", with(constant), with(&capital))));
            }
        }
        let operands: Vec<String> = compared(tree, chain, tree.sort_of(left));
        for (place, first) in operands.iter().enumerate() {
            clauses.extend(operands[place + 1..].iter().map(|second| clause(first, second)));
        }
        out.extend(clauses.into_iter().map(|clause| Edit::Append(chain.span, joint, clause)));
    }
}

/// The different variables of one sort that a condition compares.
fn compared(tree: &Tree, condition: &Expression, sort: Sort) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    let is_wanted = |it: &&Expression| it.usage == Usage::Compared && it.sort == sort && it.variable.is_some();
    tree.within(condition.span).filter(is_wanted).for_each(|it| push_new(&mut found, tree.code(it.span)));
    found
}
