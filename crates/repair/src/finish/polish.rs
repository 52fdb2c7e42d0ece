//! Says a fix more plainly. Trimming takes back whole edits; this works inside the ones that are needed.

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind};
use exec::Code;
use task::inputs::Tier;

use super::{Finished, Finisher};
use crate::edit::{Edit, Replace};
use crate::evaluator::Candidate;
use crate::patch::Patch;
use crate::tuning::TUNING;
use c::tree::{Expression, Seat, Statement, Tree, precedence, precedence_of};

impl Finisher<'_, '_> {
    /// Takes one simplification after another, for as long as the program still passes and the fix gets better.
    pub fn polish(&mut self, mut fix: Finished) -> Option<Finished> {
        if let Some(plainer) = self.without_idle_statement(&fix.tree) {
            fix = self.parse(&plainer).and_then(|it| self.trim(&it))?;
        }
        for _ in 0..TUNING.polishing_rounds {
            let Some(plainer) = self.plainer(&fix) else { break };
            fix = plainer;
        }
        Some(fix)
    }

    /// The program without a statement that an edit has only made harmless, as `n--` for a stray `i--` does.
    fn without_idle_statement(&mut self, repaired: &Tree) -> Option<String> {
        let student: &Tree = self.metric.student;
        let own: Vec<String> = student.statements.iter().map(|statement| student.code(statement.span)).collect();
        let is_edited = |index: &usize| {
            let statement: &Statement = &repaired.statements[*index];
            statement.is_simple() && statement.seat == Seat::InBlock && !own.contains(&repaired.code(statement.span))
        };
        let edited: Vec<usize> = (0..repaired.statements.len()).filter(is_edited).collect();
        let mut candidate: Candidate =
            (!edited.is_empty()).then(|| self.evaluator.open(&repaired.text, self.task.surroundings))??;
        edited.into_iter().find_map(|index| self.passing(&mut candidate, &Edit::Remove(index)))
    }

    fn plainer(&mut self, fix: &Finished) -> Option<Finished> {
        if fix.size <= TUNING.plain_size && fix.oddness == 0 {
            return None;
        }
        let mut candidate: Candidate = self.evaluator.open(&fix.tree.text, self.task.surroundings)?;
        let edits: Vec<Edit> = simplifications(fix, self.metric.student);
        edits.iter().take(TUNING.most_simplifications).find_map(|edit| {
            let text: String = candidate.patched_text(&edit.render(&fix.tree));
            // Only the end of an oddity can make up for a larger fix.
            (fix.oddness > 0 || self.metric.size(&text) < fix.size).then_some(())?;
            let tree: Tree = self.passing(&mut candidate, edit).and_then(|text| self.parse(&text))?;
            let plainer: Finished = (!self.is_contrived(&tree)).then(|| self.trim(&tree))??;
            let is_as_small: bool = self.metric.is_small(plainer.size) || !self.metric.is_small(fix.size);
            let is_plainer: bool = match plainer.oddness.cmp(&fix.oddness) {
                std::cmp::Ordering::Less => plainer.weight < fix.weight,
                std::cmp::Ordering::Equal => plainer.weight + plainer.size < fix.weight + fix.size,
                std::cmp::Ordering::Greater => false,
            };
            (is_as_small && is_plainer).then_some(plainer)
        })
    }

    /// The text with this edit, if no input shows it wrong.
    fn passing(&mut self, candidate: &mut Candidate, edit: &Edit) -> Option<String> {
        let patch: Patch = edit.render(&candidate.tree);
        let code: Code = self.evaluator.build(candidate, &patch)?;
        (self.evaluator.passes(&code) && self.survives(&code, Tier::Tailored)).then(|| candidate.patched_text(&patch))
    }
}

/// Edits to the repaired program that leave less of it, or more of the student's own words, where the fix has been.
fn simplifications(fix: &Finished, student: &Tree) -> Vec<Edit> {
    let (tree, places): (&Tree, Vec<(Span, Span)>) = (&fix.tree, places(fix));
    let meet = |one: Span, other: Span| one.start <= other.end && other.start <= one.end;
    let mut edits: Vec<Edit> = Vec::new();
    for (index, statement) in tree.statements.iter().enumerate() {
        if places.iter().any(|place| meet(place.1, statement.span)) && !statement.is_declaration() {
            edits.extend(matches!(statement.seat, Seat::InBlock | Seat::Else).then_some(Edit::Remove(index)));
            edits.extend(Edit::unwrappings(tree, index));
        }
    }
    for expression in tree.expressions.iter().filter(|it| !it.is_macro) {
        let Some((old, _)) = places.iter().find(|place| meet(place.1, expression.span)) else { continue };
        if let ExprKind::Binary { op, left, right, .. } = &expression.node.kind {
            let is_new = |side: Span| places.iter().any(|(_, new)| new.start < side.end && side.start < new.end);
            let kept = [(left, right), (right, left)].into_iter().filter(|(_, dropped)| is_new(dropped.span));
            edits.extend(kept.map(|(it, _)| expression.replace(&tree.code(it.span), precedence_of(it))));
            if matches!(op, BinaryOp::And | BinaryOp::Or) {
                edits.extend(as_one_comparison(tree, expression, [left, right]));
            }
        }
        let is_like = |own: &&Expression| own.usage == expression.usage && meet(*old, own.span) && !own.is_macro;
        let own = student.expressions.iter().filter(is_like).filter(|own| student.length(own.span) > 1);
        edits.extend(own.map(|own| expression.replace(&student.code(own.span), precedence_of(&own.node))));
    }
    edits
}

/// `n <= 2` for `n == 2 || n < 2`.
fn as_one_comparison(tree: &Tree, both: &Expression, sides: [&Expr; 2]) -> Vec<Edit> {
    let operands = |side: &Expr| match &side.without_parentheses().kind {
        ExprKind::Binary { op: BinaryOp::Compare(_), left, right, .. } => {
            Some([left, right].map(|it| tree.code(it.span)))
        }
        _ => None,
    };
    let [Some([tested, one]), Some([again, other])] = sides.map(operands) else { return Vec::new() };
    let tests = |bound: String| ["<", "<=", ">", ">=", "==", "!="].map(|symbol| format!("{tested} {symbol} {bound}"));
    let all = [one, other].into_iter().filter(|_| tested == again).flat_map(tests);
    all.map(|test| both.replace(&test, precedence::COMPARISON)).collect()
}

/// Where each edit is in the student's text, and where in the repaired one.
fn places(fix: &Finished) -> Vec<(Span, Span)> {
    let growth_before = |offset: u32| -> isize {
        let earlier = fix.edits.iter().chain(&fix.indents).filter(|it| it.span.start < offset);
        earlier.map(|it| it.replacement.len() as isize - it.span.range().len() as isize).sum()
    };
    let place = |edit: &task::report::Edit| {
        let start: usize = (edit.span.start as usize).saturating_add_signed(growth_before(edit.span.start));
        (edit.span, Span::new(start, start + edit.replacement.len()))
    };
    fix.edits.iter().map(place).collect()
}
