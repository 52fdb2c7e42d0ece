//! The paper's Extend: room on the student's edges for the guarded actions and the edges that only the reference has.
//!
//! Each is a hole at each gap between statements, and is switched off until a repair needs it.

use super::borrow::{Names, Phrase};
use super::sketch::{Borrowed, Breadth, Change, Choice, Site, Sketch, Snippet};
use super::text;
use crate::align::{NodeId, PointId, Step};
use crate::base::Span;
use crate::c::typed::Initialiser;
use crate::report::{EdgeKind, NodeKind};

/// The statements under one borrowed guard.
const LONGEST_BODY: usize = 4;

/// The regions are those of the student's `node` and of its partner.
pub fn extend<'a>(
    names: &Names<'a>,
    node: NodeId,
    (ours, theirs): (&[PointId], &[PointId]),
    breadth: Breadth,
    sketch: &mut Sketch<'a>,
) {
    let (student, most) = (&names.aligned.student, if breadth == Breadth::Wide { 72 } else { 32 });
    let snippets = missing_snippets(names, ours, theirs);
    let gaps = ours.iter().filter_map(|&id| match student.points[id].step {
        Step::Gap(gap) if !student.side.text_of(student.points[id].span).is_empty() => {
            Some((id, gap, student.points[id].span))
        }
        _ => None,
    });
    let gaps: Vec<_> = gaps.collect();
    for (snippet, phrase) in snippets.iter().take((most / gaps.len().max(1)).max(1)) {
        let tokens = text::tokens(&phrase.text).len();
        for &(id, gap, neighbour) in gaps.iter().take(most) {
            let at = if gap.after { neighbour.end } else { neighbour.start };
            if names.fits(phrase, at) && snippet.target.is_none_or(|target| can_jump(names, node, neighbour, target)) {
                let edits = text::add_statement(student.side.text, gap, neighbour, &phrase.text);
                let choice = Choice::new(Change::Insert(snippet.clone()), edits, tokens + 5 * usize::from(gap.bare));
                sketch.add(Site::Point(id), vec![choice.needing(&phrase.fresh)]);
            }
        }
    }
}

/// A `return` can stand anywhere in its function, and a `break` directly in its loop.
fn can_jump(names: &Names, node: NodeId, place: Span, target: NodeId) -> bool {
    let nodes = &names.aligned.student.nodes;
    let is_around = |span: Span| span.contains(place) && span.start < place.start;
    let innermost = nodes.iter().rposition(|node| node.kind == NodeKind::LoopEntry && is_around(node.span));
    nodes[target].function == nodes[node].function
        && (nodes[target].kind == NodeKind::FunctionExit || innermost == Some(nodes[target].twin))
}

/// In the reference's order. An action that the student has as often as the reference is not missing.
fn missing_snippets<'a>(names: &Names<'a>, ours: &[PointId], theirs: &[PointId]) -> Vec<(Snippet<'a>, Phrase)> {
    let (student, reference) = (&names.aligned.student, &names.aligned.reference);
    let mut own: Vec<Vec<&str>> = ours
        .iter()
        .filter(|&&id| !student.points[id].step.expressions().is_empty())
        .map(|&id| unterminated(student.side.text_of(student.points[id].span)))
        .collect();
    let mut is_missing = |phrase: &Phrase| {
        let twin = own.iter().position(|tokens| *tokens == unterminated(&phrase.text));
        twin.map(|twin| own.swap_remove(twin)).is_none()
    };
    let mut found = Vec::new();
    for &id in theirs {
        match reference.points[id].step {
            Step::Branch(expr) if names.expression(expr).is_some_and(|phrase| is_missing(&phrase)) => {
                for (way, &first) in reference.points[id].next.iter().enumerate() {
                    found.extend(arm(names, Borrowed { expr, negated: way == 1 }, first));
                }
            }
            Step::End(_, EdgeKind::Break) | Step::Return(_) if !is_inserted_edge(names, id) => {}
            Step::End(_, EdgeKind::Break) | Step::Return(_) => found.extend(straight_code(names, id, 1)),
            Step::Evaluate(_) | Step::Declare(_) => {
                let snippet = Snippet { guard: None, actions: vec![id], target: None };
                found.extend(statement(names, id).filter(&mut is_missing).map(|phrase| (snippet, phrase)));
            }
            _ => {}
        }
    }
    let mut seen = Vec::new();
    found.retain(|(_, phrase)| {
        !seen.contains(&phrase.text) && {
            seen.push(phrase.text.clone());
            true
        }
    });
    found
}

fn unterminated(statement: &str) -> Vec<&str> {
    text::tokens(statement.trim_end_matches(';'))
}

/// Whether the reference's `return` or `break` ends an edge that the student lacks.
fn is_inserted_edge(names: &Names, point: PointId) -> bool {
    let mut inserted =
        names.aligned.edges.iter().filter(|edge| edge.student.is_none()).filter_map(|edge| edge.reference);
    inserted.any(|edge| names.aligned.reference.edges[edge].points.contains(&point))
}

/// One arm of the reference's branch, as an `if` of its own.
fn arm<'a>(names: &Names<'a>, guard: Borrowed<'a>, first: PointId) -> Option<(Snippet<'a>, Phrase)> {
    let (snippet, body) = straight_code(names, first, LONGEST_BODY)?;
    let statements = body.text.matches("; ").count() + 1;
    let [open, close] = if statements > 1 { [") { ", " }"] } else { [") ", ""] }.map(Phrase::plain);
    let phrase = Phrase::joined([Phrase::plain("if ("), names.borrowed(guard)?.0, open, body, close]);
    Some((Snippet { guard: Some(guard), ..snippet }, phrase))
}

/// The statements from `first` to the end of their block or to a jump, if no branch is among them.
fn straight_code<'a>(names: &Names<'a>, first: PointId, most: usize) -> Option<(Snippet<'a>, Phrase)> {
    let points = &names.aligned.reference.points;
    let (mut snippet, mut parts) = (Snippet { guard: None, actions: Vec::new(), target: None }, Vec::new());
    for (id, point) in points.iter().enumerate().skip(first) {
        match point.step {
            Step::Gap(gap) if gap.after => break,
            Step::Gap(_) => {}
            Step::End(target, kind @ (EdgeKind::Break | EdgeKind::Return)) => {
                snippet.target = Some(names.aligned.nodes.student_of(target)?);
                parts.extend((kind == EdgeKind::Break).then(|| Phrase::plain("break;")));
                break;
            }
            _ if snippet.actions.len() == most => return None,
            _ => {
                snippet.actions.push(id);
                parts.push(statement(names, id)?);
            }
        }
    }
    let spaced = parts.into_iter().flat_map(|part| [Phrase::plain(" "), part]).skip(1);
    Some((snippet, Phrase::joined(spaced))).filter(|(_, phrase)| !phrase.text.is_empty())
}

/// A declaration with a value is borrowed as an assignment.
fn statement(names: &Names, point: PointId) -> Option<Phrase> {
    let parts = match names.aligned.reference.points[point].step {
        Step::Evaluate(expr) => vec![names.expression(expr)?],
        Step::Return(None) => vec![Phrase::plain("return")],
        Step::Return(Some(expr)) => vec![Phrase::plain("return "), names.expression(expr)?],
        Step::Declare(declaration) => match &declaration.initialiser {
            Some(Initialiser::Value(value)) => {
                vec![names.variable(declaration.variable)?, Phrase::plain(" = "), names.expression(value)?]
            }
            _ => return None,
        },
        _ => return None,
    };
    Some(Phrase::joined(parts.into_iter().chain([Phrase::plain(";")])))
}
