//! What each choice of a hole does, under its selector.

use super::expression::compare;
use super::memory::{Location, Slot};
use super::{Exit, Role, Run, Value};
use crate::align::{PointId, Step};
use crate::c::typed::{ArithmeticOp, CompareOp, Expr};
use crate::smt::Term;
use crate::synthesis::sketch::{Borrowed, Change, Site, Snippet};

impl<'a, 's> Run<'a, 's> {
    fn choices(&self, site: Site) -> Vec<(Term, &'s Change<'a>)> {
        let is_sketched = self.author == Role::Student && self.inlined == 0;
        self.sketch.at(site).filter(|_| is_sketched).collect()
    }

    /// `is_test` says that only its truth matters, so that a replacement may have any type.
    pub(super) fn filled(&mut self, expr: &'a Expr, is_test: bool) -> Option<Value> {
        let choices = self.choices(Site::of(expr));
        let coerce = |value: Value| if is_test { value.truth().map(Value::Truth) } else { Some(value) };
        let replaces = |change: &Change| {
            matches!(change, Change::Constant(_) | Change::Text(_) | Change::Variable(_) | Change::Borrow(_))
        };
        let kept = Term::all(choices.iter().filter(|(_, change)| replaces(change)).map(|&(selector, _)| !selector));
        let own = coerce(self.under(kept, |run| run.as_written(expr))?)?;
        let mut result = own.clone();
        for (selector, change) in choices {
            if replaces(change) || matches!(change, Change::And(_) | Change::Or(_)) {
                let merged = |run: &mut Self| coerce(run.instead_of(&own, change)?)?.or_else(selector, result.clone());
                result = self.under(selector, |run| run.attempt(merged)).unwrap_or(result);
            }
        }
        Some(result)
    }

    fn instead_of(&mut self, own: &Value, change: &Change<'a>) -> Option<Value> {
        Some(match *change {
            Change::Constant(value) => Value::Number(Term::int(value)),
            Change::Variable(other) => {
                Value::Number(self.load(&Location { slot: Slot::Own(other), indices: Vec::new() })?)
            }
            Change::Text(ref text) => Value::Text(vec![(Term::bool(true), text.clone())]),
            Change::Borrow(borrowed) => self.borrowed(borrowed)?,
            Change::And(extra) => {
                Value::Truth(own.truth()? & self.under(own.truth()?, |run| run.borrowed(extra))?.truth()?)
            }
            Change::Or(extra) => {
                Value::Truth(own.truth()? | self.under(!own.truth()?, |run| run.borrowed(extra))?.truth()?)
            }
            _ => return None,
        })
    }

    fn borrowing<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        self.author = Role::Reference;
        let result = action(self);
        self.author = self.role;
        result
    }

    fn borrowed(&mut self, Borrowed { expr, negated }: Borrowed<'a>) -> Option<Value> {
        self.borrowing(|run| if negated { Some(Value::Truth(!run.test(expr)?)) } else { run.value(expr) })
    }

    /// Two numbers of one sort, which borrowed code does not promise.
    fn operands(&mut self, left: &'a Expr, right: &'a Expr) -> Option<(Term, Term)> {
        Some((self.number(left)?, self.number(right)?)).filter(|(left, right)| left.sort() == right.sort())
    }

    pub(super) fn comparison_hole(
        &mut self,
        expr: &Expr,
        own: CompareOp,
        left: &'a Expr,
        right: &'a Expr,
    ) -> Option<Term> {
        let (left, right) = self.operands(left, right)?;
        Some(self.choices(Site::of(expr)).into_iter().fold(compare(own, left, right), |result, choice| match choice {
            (selector, &Change::Compare(other)) => selector.ite(compare(other, left, right), result),
            _ => result,
        }))
    }

    pub(super) fn arithmetic_hole(
        &mut self,
        expr: &Expr,
        own: ArithmeticOp,
        left: &'a Expr,
        right: &'a Expr,
    ) -> Option<Term> {
        let (left, right) = self.operands(left, right)?;
        let choices = self.choices(Site::of(expr)).into_iter();
        let others: Vec<(Term, ArithmeticOp)> = choices
            .filter_map(
                |(selector, change)| {
                    if let Change::Arithmetic(other) = change { Some((selector, *other)) } else { None }
                },
            )
            .collect();
        let kept = Term::all(others.iter().map(|&(selector, _)| !selector));
        let own = self.under(kept, |run| run.arithmetic(own, left, right, &expr.ty))?;
        others.into_iter().try_fold(own, |result, (selector, other)| {
            Some(selector.ite(self.under(selector, |run| run.arithmetic(other, left, right, &expr.ty))?, result))
        })
    }

    pub(super) fn connective_hole(
        &mut self,
        expr: &Expr,
        is_and: bool,
        left: &'a Expr,
        right: &'a Expr,
    ) -> Option<Term> {
        let [mut is_and, mut only_left, mut only_right] = [is_and, false, false].map(Term::bool);
        for (selector, change) in self.choices(Site::of(expr)) {
            match change {
                Change::Connective => is_and = selector.ite(!is_and, is_and),
                Change::Operand(kept) if std::ptr::eq(*kept, left) => only_left = selector,
                Change::Operand(_) => only_right = selector,
                _ => {}
            }
        }
        let left = self.under(!only_right, |run| run.test(left))?;
        let goes_on = only_right | !only_left & is_and.ite(left, !left);
        let right = self.under(goes_on, |run| run.test(right))?;
        Some(only_right.ite(right, only_left.ite(left, is_and.ite(left & right, left | right))))
    }

    pub(super) fn step_with_holes(&mut self, id: PointId, exits: &mut Vec<Exit>) -> Option<Vec<Term>> {
        let (step, choices) = (self.automaton().points[id].step, self.choices(Site::Point(id)));
        let deleted = choices.iter().filter(|(_, change)| matches!(change, Change::Delete));
        let ways = self.under(Term::all(deleted.map(|&(selector, _)| !selector)), |run| run.step(step))?;
        for (selector, change) in choices {
            match (change, step) {
                (&Change::Initialise(value), Step::Declare(declaration)) => {
                    _ = self.under(selector, |run| {
                        run.attempt(|run| {
                            let (slot, value) = (Slot::Own(declaration.variable), run.borrowed(value)?.number()?);
                            run.overwrite(slot, super::expression::to_sort(value, run.shape(slot)?.0))
                        })
                    })
                }
                (Change::Insert(snippet), _) => {
                    let taken = self.under(selector, |run| run.attempt(|run| run.insert(snippet)));
                    if let Some((taken, target)) = taken.zip(snippet.target) {
                        exits.push(Exit { guard: self.active & selector & taken, target, point: id });
                        self.active = self.active & !(selector & taken);
                    }
                }
                _ => {}
            }
        }
        Some(ways)
    }

    /// Gives the snippet's guard.
    fn insert(&mut self, snippet: &Snippet<'a>) -> Option<Term> {
        let guard = snippet.guard.map_or(Some(Term::bool(true)), |guard| self.borrowed(guard)?.truth())?;
        let act = |run: &mut Self| {
            snippet.actions.iter().try_for_each(|&id| run.step(run.automaton().points[id].step).map(drop))
        };
        self.under(guard, |run| run.borrowing(act)).map(|()| guard)
    }
}
