//! Signs that a repair works by a trick: it switches code off, or says something that nobody would write.

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind, Initialiser, StmtKind, UnaryOp};
use c::typed::CompareOp;
use c::types::Type;
use rustc_hash::FxHashSet;

use crate::cost::COSTS;
use crate::evaluator::Idleness;
use crate::format::{Format, literal};
use c::tree::{
    Expression, Seat, Sort, Statement, Tree, Usage, Variable, has_no_order, is_step, precedence, precedence_of,
};

/// The cost of the signs that `repaired` has and `student` has not. Each comes with what the probes leave idle in it.
pub fn oddness(student: (&Tree, &Idleness), repaired: (&Tree, &Idleness), frees_too_much: bool) -> usize {
    let gained = |count: fn(&Tree, &Idleness) -> usize| {
        count(repaired.0, repaired.1).saturating_sub(count(student.0, student.1))
    };
    let leaks: usize = if frees_too_much { 0 } else { frees(student.0).saturating_sub(frees(repaired.0)) };
    let tricks: usize = gained(|tree, _| pointless(tree) + tree.statements.iter().filter(|it| is_hollow(it)).count());
    // A test that the probes take one way may have a rare case, and a variable that is left over does no harm.
    // Quotes around a digit mend a test without rewriting it.
    let bare = |tree: &Tree, test: Span| tree.code(test).replace('\'', "");
    let own: Vec<String> = student.1.constant_tests.iter().map(|&test| bare(student.0, test)).collect();
    let rewritten = repaired.1.constant_tests.iter().filter(|&&test| !own.contains(&bare(repaired.0, test)));
    let doubts: usize = gained(|_, idle| idle.constant_tests.len()).max(rewritten.count()).min(2)
        + gained(|tree, _| unused(tree) + unclear(tree) + 2 * waiting(tree));
    gained(dead) + COSTS.oddity * (tricks + 2 * leaks) + COSTS.oddity / 2 * doubts
}

fn dead(tree: &Tree, idle: &Idleness) -> usize {
    let is_dead = |it: &&Statement| it.is_simple() && idle.unreached.iter().any(|dead| dead.contains(it.span));
    tree.statements.iter().filter(is_dead).map(|statement| COSTS.oddity + tree.length(statement.span)).sum()
}

fn frees(tree: &Tree) -> usize {
    tree.calls(tree.whole()).filter(|call| call.1 == "free").count()
}

/// How many variables are never read, which gcc warns of.
fn unused(tree: &Tree) -> usize {
    let is_read = |used: &&Expression| {
        let parent = used.parent.map(|parent| &tree.expressions[parent].node.kind);
        used.usage != Usage::Target || !matches!(parent, Some(ExprKind::Assign { op: None, .. }))
    };
    let read: FxHashSet<usize> = tree.expressions.iter().filter(is_read).filter_map(|used| used.variable).collect();
    (0..tree.variables.len()).filter(|it| !read.contains(it) && tree.variables[*it].statement.is_some()).count()
}

/// How many formats of `scanf` end in white space, so that at a keyboard they wait for more.
fn waiting(tree: &Tree) -> usize {
    let formats = tree.calls(tree.whole()).filter(|call| call.1 == "scanf").filter_map(|call| literal(call.2.first()?));
    formats.filter(|format| format.ends_with(char::is_whitespace)).count()
}

/// How many `&&` stand bare within a `||`, which gcc warns of too.
fn unclear(tree: &Tree) -> usize {
    let is = |it: &Expression, wanted: BinaryOp| matches!(it.node.kind, ExprKind::Binary { op, .. } if op == wanted);
    let ands = tree.expressions.iter().filter(|it| is(it, BinaryOp::And));
    ands.filter(|it| it.parent.is_some_and(|parent| is(&tree.expressions[parent], BinaryOp::Or))).count()
}

/// How many expressions there are that nobody would write.
pub fn pointless(tree: &Tree) -> usize {
    tree.expressions.iter().filter(|expression| is_pointless(tree, expression)).count()
}

fn is_hollow(statement: &Statement) -> bool {
    let is_empty =
        matches!(statement.node.kind, StmtKind::Empty) || (statement.is_block() && statement.children.is_empty());
    is_empty && matches!(statement.seat, Seat::Body | Seat::Else)
}

/// `x = x`, `x * 1`, `c ? x : x`, `x - y + y`, `2 < 3`, an argument that no conversion takes, `'0'` for what is no character,
/// or order and arithmetic among characters that have none, as in `c > '\n'`.
fn is_pointless(tree: &Tree, expression: &Expression) -> bool {
    let is_same = |left: Span, right: Span| tree.words(left).eq(tree.words(right));
    match &expression.node.kind {
        _ if expression.is_macro => false,
        ExprKind::Call(callee, arguments) if &*callee.name == "fgets" => {
            arguments.get(1).is_some_and(|size| matches!(size.kind, ExprKind::Char(_)))
        }
        ExprKind::Call(callee, arguments) if matches!(&*callee.name, "printf" | "scanf") => {
            let format: Option<Format> = arguments.first().and_then(|it| literal(it)).map(|it| Format::parse(&it));
            format.is_some_and(|it| it.conversions.len() + it.text().matches('*').count() + 1 < arguments.len())
        }
        ExprKind::Char(_) if expression.usage == Usage::Compared => {
            let sides = expression.parent.map(|parent| tree.expressions[parent].node.children()).unwrap_or_default();
            sides.iter().filter_map(|side| tree.variable_of(side)).any(|variable| is_a_count(tree, variable))
                || !tree
                    .words(tree.whole())
                    .any(|word| word.ends_with("char") || word.ends_with("getc") || word == "string")
        }
        ExprKind::Unary(UnaryOp::Negate, size) => {
            matches!(size.kind, ExprKind::SizeOfExpr(_) | ExprKind::SizeOfType(_))
        }
        ExprKind::Conditional(_, then, otherwise) => is_same(then.span, otherwise.span),
        ExprKind::Assign { op: None, target, value, .. } => match &value.kind {
            ExprKind::Assign { value: last, .. } => is_same(target.span, last.span),
            _ => is_same(target.span, value.span),
        },
        ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } => {
            let is_order = !matches!(op, CompareOp::Equal | CompareOp::NotEqual);

            is_same(left.span, right.span)
                || (tree.is_constant(left) && tree.is_constant(right))
                || (is_order && has_no_order(tree, right))
                || (has_no_order(tree, right) && precedence_of(left) == precedence::SUM)
                || (matches!(right.kind, ExprKind::Char(_)) && matches!(tree.sort_of(left), Sort::Text | Sort::Array))
        }
        ExprKind::Binary { op, left, right, .. } => {
            let sides = [tree.source(left.span), tree.source(right.span)];
            match op.symbol() {
                "*" => sides.contains(&"0") || sides.contains(&"1"),
                "/" | "%" => sides[1] == "1" || is_same(left.span, right.span),
                "+" | "-" => {
                    let terms = signed_terms(left);
                    let cancels = |(is_added, term): &(bool, Span)| {
                        *is_added == (op.symbol() == "-") && is_same(*term, right.span)
                    };
                    sides.contains(&"0") || terms.iter().any(cancels)
                }
                "&&" | "||" => is_same(left.span, right.span),
                _ => false,
            }
        }
        _ => false,
    }
}

/// Whether a variable is only ever given numbers that are written out, and stepped.
fn is_a_count(tree: &Tree, variable: usize) -> bool {
    let is_number = |value: &Expr| tree.is_constant(value) && !matches!(value.kind, ExprKind::Char(_));
    let writes = tree.expressions.iter().filter(|used| used.variable == Some(variable) && used.usage == Usage::Target);
    let counts = |used: &Expression| match used.parent.map(|parent| &tree.expressions[parent].node.kind) {
        Some(ExprKind::Assign { value, .. }) => is_number(value),
        Some(ExprKind::Unary(op, _)) => is_step(*op),
        _ => false,
    };
    let own: &Variable = &tree.variables[variable];
    let starts_so = |first: &Initialiser| matches!(first, Initialiser::Expr(value) if is_number(value));
    own.ty == Type::INT
        && !own.is_parameter
        && own.declared.initialiser.iter().all(starts_so)
        && writes.into_iter().all(counts)
}

/// The terms of a sum, and whether each is added.
fn signed_terms(sum: &Expr) -> Vec<(bool, Span)> {
    match &sum.kind {
        ExprKind::Binary { op, left, right, .. } if matches!(op.symbol(), "+" | "-") => {
            [signed_terms(left), vec![(op.symbol() == "+", right.span)]].concat()
        }
        _ => vec![(true, sum.span)],
    }
}
