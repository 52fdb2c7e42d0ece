//! Follows a wrong value back through a run, to the step that really decides it.
//!
//! ```text
//! puts("no") ◀─ if (found) ◀─ found = search(a, n) ◀─ return 0 ◀─ for (…; i < n - 1; …)
//!         chosen by      set by                 ended by     chosen by
//! ```

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind, StmtKind, UnaryOp};
use exec::{Options, PointKind, Value};
use task::inputs::Case;

use super::claim::{Holding, Runs, Wanted};
use crate::trace::Trace;
use c::tree::{Expression, Seat, Statement, Tree, Usage, reads_input};

const MOST_LINKS: usize = 40;

/// A step of the run, what it works out, and what it stores.
type Link<'a> = (usize, Option<&'a Expr>, Option<Holding>);

struct Chain<'a> {
    tree: &'a Tree,
    trace: &'a Trace,
    case: &'a Case,
}

/// The step that `value`, at the snapshot `at`, goes back to, and what that step stores. A fixed text has no `value`.
pub(super) fn of(runs: Runs, at: usize, value: Option<&Expr>) -> (usize, Option<Holding>) {
    Chain { tree: runs.tree, trace: runs.faulty, case: runs.case }.end((at, value, None))
}

/// The same for a value that code other than the student's loads from memory, with the expression at `read`.
pub(super) fn in_memory(runs: Runs, at: usize, read: Span) -> Option<(usize, Option<Holding>)> {
    let chain: Chain = Chain { tree: runs.tree, trace: runs.faulty, case: runs.case };
    chain.writer(at, read).map(|link| chain.end(link))
}

impl<'a> Chain<'a> {
    fn end(&self, first: Link<'a>) -> (usize, Option<Holding>) {
        let links = std::iter::successors(Some(first.clone()), |link: &Link| self.before(link));
        let (at, _, stored) = links.take(MOST_LINKS).last().unwrap_or(first);
        (at, stored)
    }

    /// The last write to what is loaded at `read`, in any function. What is read from the input is right.
    fn writer(&self, at: usize, read: Span) -> Option<Link<'a>> {
        let (program, options) = (&self.tree.program, Options { expected: None, ..self.case.options() });
        let write = exec::last_write(program, &exec::compile(program), &self.case.input, &options, at, read)?;
        let step = self.trace.snapshots.get(write.moment).filter(|step| !self.tree.source(step.span).is_empty())?;
        (!self.tree.calls(step.span).any(|call| reads_input(call.1))).then_some(())?;
        let own: &Expr = step.expressions(self.tree).pop()?;
        let ExprKind::Assign { op, target, value, .. } = &own.kind else { return Some((write.moment, None, None)) };
        let stored = step.path(target).map(|name| Holding { name, held: write.value, wanted: Wanted::Unknown });
        Some((write.moment, Some(if op.is_none() { value } else { own }), stored))
    }

    /// The argument of the call in progress that became this parameter.
    fn argument(&self, at: usize, value: &Expr) -> Option<Link<'a>> {
        let (tree, snapshots) = (self.tree, &self.trace.snapshots);
        let variable: usize = tree.variable_of(value).filter(|_| matches!(value.kind, ExprKind::Name(_)))?;
        let function = &tree.functions[tree.variables[variable].function?];
        let place: usize = function.parameters.iter().position(|&parameter| parameter == variable)?;
        let caller: usize = snapshots[..at].iter().rposition(|step| step.depth < snapshots[at].depth)?;
        let (.., arguments) = tree.calls(snapshots[caller].span).find(|call| *call.1 == *function.name)?;
        let given: &Expr = arguments.get(place)?;
        // An argument that is only passed on from the input is not at fault.
        Some((caller, Some(given), None)).filter(|link| !given.children().is_empty() || self.before(link).is_some())
    }

    fn before(&self, (at, value, stored): &Link<'a>) -> Option<Link<'a>> {
        let is_fixed = |it: &Expr| self.tree.is_constant(it) || matches!(it.kind, ExprKind::String(_));
        match value.map(|value| self.deciding_part(value)).filter(|value| !is_fixed(value)) {
            Some(value) if matches!(value.kind, ExprKind::Call(..)) => self.result(*at),
            Some(value) if self.trace.snapshots[*at].path(value).is_some() => {
                // A calculated index is itself the likeliest thing to be wrong.
                let is_plain: bool = value.children().iter().all(|part| part.children().is_empty());
                (self.setter(*at, value))
                    .or_else(|| self.writer(*at, value.span))
                    .or_else(|| self.chooser(*at).filter(|_| is_plain))
                    .or_else(|| self.argument(*at, value))
            }
            Some(value) if matches!(value.kind, ExprKind::Member { .. } | ExprKind::Index(..)) => {
                self.writer(*at, value.span)
            }
            // A count is as right as the test that it is made under.
            Some(_) if stored.as_ref().is_some_and(|stored| self.counts(*at, &stored.name)) => self.chooser(*at),
            Some(_) => None,
            None => stored.as_ref().and_then(|stored| self.missed_store(*at, stored)).or_else(|| self.chooser(*at)),
        }
    }

    /// The one part of `!x`, `x == 1` or `x ? "yes" : "no"` that can vary.
    fn deciding_part(&self, value: &'a Expr) -> &'a Expr {
        match &value.kind {
            ExprKind::Parenthesised(inner)
            | ExprKind::Unary(UnaryOp::Not, inner)
            | ExprKind::Conditional(inner, ..) => self.deciding_part(inner),
            ExprKind::Binary { op: BinaryOp::Compare(_), left, right, .. }
                if self.tree.is_constant(right) || matches!(left.kind, ExprKind::Call(..)) =>
            {
                self.deciding_part(left)
            }
            ExprKind::Binary { op: BinaryOp::Arithmetic(_), left, right, .. }
                if self.tree.is_constant(right) && self.is_tally(left) =>
            {
                left
            }
            ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, right, .. }
                if self.tree.calls(right.span).next().is_some() =>
            {
                self.deciding_part(right)
            }
            _ => value,
        }
    }

    /// Whether a statement of its own counts this variable up.
    fn is_tally(&self, value: &Expr) -> bool {
        let step: String = format!("{} ++ ;", self.tree.code(value.span));
        self.tree.statements.iter().any(|it| it.is_simple() && self.tree.code(it.span) == step)
    }

    fn counts(&self, at: usize, name: &str) -> bool {
        let words = self.tree.words(self.trace.snapshots[at].span);
        words.into_iter().all(|word| word == name || matches!(word, "++" | "+=" | "=" | "+" | "1" | ";"))
    }

    fn earlier(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.trace.previous(at), |&later| self.trace.previous(later))
    }

    fn link(&self, at: usize) -> Link<'a> {
        (at, self.trace.snapshots[at].expressions(self.tree).pop(), None)
    }

    /// The `return` of the student's function that this step calls.
    fn result(&self, at: usize) -> Option<Link<'a>> {
        let (snapshots, step) = (&self.trace.snapshots, &self.trace.snapshots[at]);
        let last: usize =
            (at + 1..self.trace.exit(at, step.span)?).rfind(|&it| snapshots[it].depth == step.depth + 1)?;
        matches!(snapshots[last].statement(self.tree)?.kind, StmtKind::Return(Some(_))).then(|| self.link(last))
    }

    /// What is read from the input is right, and so, mostly, is the counter of a `for`: the trail does not go there.
    fn setter(&self, at: usize, value: &Expr) -> Option<Link<'a>> {
        let snapshots = &self.trace.snapshots;
        let name: String = snapshots[at].path(value)?;
        let held: Value = snapshots[at].value(&name).filter(|it| !matches!(it, Value::Array { .. }))?.clone();
        let setter: usize = self.earlier(at).find(|&it| snapshots[it].value(&name) != Some(&held))?;
        let span: Span = snapshots[setter].span;
        let is_header = |it: &Statement| it.seat == Seat::ForFirst && it.span.contains(span);
        let is_counter: bool =
            snapshots[setter].kind == PointKind::LoopStep || self.tree.statements.iter().any(is_header);
        (!is_counter && !self.tree.calls(span).any(|call| reads_input(call.1))).then_some(())?;
        let declared: Option<Span> = self.tree.variable_of(value).map(|it| self.tree.variables[it].declared.span);
        let parts: Vec<&Expr> = snapshots[setter].expressions(self.tree);
        let own: &Expr = parts.iter().find(|it| declared.is_some_and(|own| own.contains(it.span))).or(parts.last())?;
        let source: &Expr = if let ExprKind::Assign { op: None, value, .. } = &own.kind { value } else { own };
        Some((setter, Some(source), Some(Holding { name, held, wanted: Wanted::Unknown })))
    }

    /// For a variable that keeps its first value: the last test that could have led to a change of it.
    fn missed_store(&self, at: usize, stored: &Holding) -> Option<Link<'a>> {
        let snapshots = &self.trace.snapshots;
        let is_store = |it: &Expression| it.usage == Usage::Target && self.tree.source(it.span) == stored.name;
        let later = (at + 1..snapshots.len()).take_while(|&it| snapshots[it].depth >= snapshots[at].depth);
        let unchanged = later.take_while(|&it| {
            snapshots[it].depth > snapshots[at].depth || snapshots[it].value(&stored.name) == Some(&stored.held)
        });
        let guards = |&it: &usize| {
            let own = snapshots[it]
                .statement(self.tree)
                .filter(|_| snapshots[it].depth == snapshots[at].depth && snapshots[it].is_test(self.tree));
            own.filter(|own| !own.span.contains(snapshots[at].span) && self.tree.within(own.span).any(is_store))
        };
        // The innermost, as it is nearest to the change.
        let tests = unchanged.filter_map(|it| Some((it, guards(&it)?.span.range().len())));
        let (test, _) = tests.max_by_key(|&(it, length)| (std::cmp::Reverse(length), it))?;
        Some(self.link(test))
    }

    fn chooser(&self, at: usize) -> Option<Link<'a>> {
        let snapshots = &self.trace.snapshots;
        let test: usize = self.earlier(at).find(|&it| snapshots[it].is_test(self.tree))?;
        let (own, step) = (snapshots[test].statement(self.tree)?, snapshots[at].statement(self.tree)?);
        // A step after the end of a test's statement is chosen by it only if that has a way out of the function.
        let has_exit: bool = self.tree.words(own.span).any(|word| matches!(word, "return" | "exit"));
        (own.span.contains(step.span) || has_exit).then_some(())?;
        (!snapshots[at].is_test(self.tree)).then(|| self.link(test))
    }
}
