//! Where the edits of a fix lie in an outline.

use c::Span;
use task::report::{EdgeKind, Edit, NodeKind};

use super::outline::{Edge, Outline, StopId};
use crate::cfa::flow::{PointId, Step};

/// The points that these edits change in more than their indentation.
pub fn edited_points(outline: &Outline, edits: &[Edit]) -> Vec<PointId> {
    let changes = edits.iter().filter(|edit| !edit.only_indents(outline.side.text));
    changes.flat_map(|edit| points_under(outline, edit.span)).collect()
}

/// Where a `return` or a `break` leads that the edits add on this edge, if they take nothing away.
pub fn added_exit(outline: &Outline, edits: &[Edit], edge: &Edge) -> Option<(StopId, EdgeKind)> {
    let adds = |edit: &Edit, keyword: &str| c::lexer::tokens(&edit.replacement).iter().any(|word| word.text == keyword);
    let only_adds: bool = edits.iter().all(|edit| outline.side.text_of(edit.span).trim().is_empty());
    let mut here = edits.iter().filter(|edit| only_adds && edge.has_any(&points_under(outline, edit.span)));
    here.find_map(|edit| {
        let (kind, left): (EdgeKind, NodeKind) = match (adds(edit, "return"), adds(edit, "break")) {
            (true, _) => (EdgeKind::Return, NodeKind::FunctionExit),
            (_, true) => (EdgeKind::Break, NodeKind::LoopExit),
            _ => return None,
        };
        let (node, exit) = outline.flow.nodes.iter().enumerate().find(|it| it.1.kind == left && it.1.span.contains(edit.span))?;
        let is_nearer = |step: Step| matches!(step, Step::Switch(it) if it.body.span.contains(edit.span) && exit.span.contains(it.body.span));
        let leaves_a_switch: bool = kind == EdgeKind::Break && outline.flow.points.iter().any(|it| is_nearer(it.step));
        (!leaves_a_switch).then(|| (outline.stop_of(node), kind))
    })
}

/// The points that an edit of `span` changes. New statements count at the nearest gap, and what is outside the
/// functions at the program's entry.
fn points_under(outline: &Outline, span: Span) -> Vec<PointId> {
    let points = || outline.flow.points.iter().enumerate();
    let touches = |step: Step, code: Span| match step {
        Step::Gap(_) | Step::End(_, EdgeKind::Return | EdgeKind::Normal) => false,
        // A statement's span takes in its semicolon, so text added at either end of it is another statement.
        _ if span.start == span.end && !outline.side.text_of(code).ends_with(';') => code.contains(span),
        _ => code.start < span.end && span.start < code.end,
    };
    let under: Vec<PointId> = points()
        .filter(|(_, point)| point.span.start < point.span.end && touches(point.step, point.span))
        .map(|(id, _)| id)
        .collect();
    if !under.is_empty() {
        return under;
    }
    let (nodes, main) = (&outline.flow.nodes, outline.side.program.function_named("main"));
    let Some(function) = nodes.iter().find(|node| node.span.contains(span)) else {
        return Vec::from_iter(
            nodes.iter().find(|node| Some(node.function) == main).or(nodes.first()).map(|it| it.start),
        );
    };
    let gaps = points().filter(|(_, point)| function.span.contains(point.span)).filter_map(|(id, point)| {
        let Step::Gap(gap) = point.step else { return None };
        let at = if gap.after { point.span.end } else { point.span.start };
        let between = outline.side.text_of(Span { start: at.min(span.start), end: at.max(span.start) });
        Some((between.matches(['{', '}']).count(), between.len(), gap.bare, id))
    });
    gaps.min().map(|(.., id)| id).into_iter().collect()
}
