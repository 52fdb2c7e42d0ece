//! Whether a function relies on the order of a list or a tree, going by how it finds its way through one.

use c::Span;
use c::syntax::{BinaryOp, ExprKind, StmtKind};
use c::tree::Tree;
use c::typed::CompareOp;

use super::record::Record;
use super::signature::{Shape, Signature};

/// Each such parameter, with the field that orders it.
pub fn needed(tree: &Tree, function: usize, signature: &Signature) -> Vec<(String, String)> {
    let nodes = |shape: Shape| if let Shape::Nodes(nodes) | Shape::Head(nodes) = shape { Some(nodes) } else { None };
    let (bodies, count) = (bodies(tree, function), signature.shapes().filter_map(nodes).count());
    let key = |record: &Record| match &record.links[..] {
        [left, right] => tree_key(tree, &bodies, record, [left, right]),
        _ => list_key(tree, &bodies, record, count > 1),
    };
    let order = |name: &String, shape: Shape| Some((name.clone(), key(&signature.records[nodes(shape)?.record])?));
    signature.parameters.iter().filter_map(|it| order(&it.name, it.shape)).collect()
}

/// Its own, and those of the functions that it calls.
fn bodies(tree: &Tree, function: usize) -> Vec<Span> {
    let (mut spans, mut done): (Vec<Span>, usize) = (vec![tree.functions[function].node.body.span], 0);
    while let Some(&span) = spans.get(done) {
        done += 1;
        for called in tree.calls(span).filter_map(|call| tree.function_named(call.1)) {
            spans.extend(Some(tree.functions[called].node.body.span).filter(|it| !spans.contains(it)));
        }
    }
    spans
}

fn members(tree: &Tree, span: Span) -> Vec<&str> {
    tree.within(span)
        .filter_map(|it| if let ExprKind::Member { field, .. } = &it.node.kind { Some(&*field.name) } else { None })
        .collect()
}

/// The field that a condition compares by order, and with how many nodes.
fn ranked(tree: &Tree, condition: Span, record: &Record) -> Option<(String, usize)> {
    tree.within(condition).find_map(|it| {
        let ExprKind::Binary { op: BinaryOp::Compare(op), .. } = it.node.kind else { return None };
        let (members, is_order) = (members(tree, it.span), !matches!(op, CompareOp::Equal | CompareOp::NotEqual));
        let field: &String =
            record.fields.iter().map(|it| &it.0).find(|name| is_order && members.contains(&name.as_str()))?;
        Some((field.clone(), members.iter().filter(|member| *member == field).count()))
    })
}

/// A search goes down one side, which a comparison chooses, or is always the same.
fn tree_key(tree: &Tree, bodies: &[Span], record: &Record, links: [&String; 2]) -> Option<String> {
    let is_one_sided = |spans: &[Span]| {
        links.iter().filter(|link| spans.iter().any(|&span| members(tree, span).contains(&link.as_str()))).count() == 1
    };
    let is_inside = |span: Span| bodies.iter().any(|body| body.contains(span));
    let statements = tree.statements.iter().filter_map(|it| match &it.node.kind {
        StmtKind::If { condition, then, .. } => Some((condition.span, then.span)),
        _ => None,
    });
    let expressions = tree.expressions.iter().filter_map(|it| match &it.node.kind {
        ExprKind::Conditional(condition, then, _) => Some((condition.span, then.span)),
        _ => None,
    });
    let chooses = |&(condition, then): &(Span, Span)| {
        is_inside(condition) && is_one_sided(&[then]) && !is_one_sided(&[condition])
    };
    let choices: Vec<Span> = statements.chain(expressions).filter(chooses).map(|it| it.0).collect();
    let by_strings = || {
        let compared =
            bodies.iter().flat_map(|&body| tree.calls(body)).filter(|call| call.1 == "strcmp" && !choices.is_empty());
        compared.flat_map(|call| members(tree, call.0.span)).next().map(String::from)
    };
    let chosen: Option<String> = choices.iter().find_map(|&condition| ranked(tree, condition, record)).map(|it| it.0);
    chosen.or_else(by_strings).or_else(|| is_one_sided(bodies).then(|| record.fields[0].0.clone()))
}

/// A walk that stops at the first node past some value, or a choice between the heads of two lists.
fn list_key(tree: &Tree, bodies: &[Span], record: &Record, has_two: bool) -> Option<String> {
    let mut statements = tree.statements.iter().filter(|it| bodies.iter().any(|body| body.contains(it.span)));
    statements.find_map(|statement| {
        let (field, nodes) = ranked(tree, statement.condition()?.span, record)?;
        (if has_two { nodes == 2 } else { nodes == 1 && statement.is_loop() }).then_some(field)
    })
}
