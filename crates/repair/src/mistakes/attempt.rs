//! What a rule may look at: a program, and its run on a failing input.

use c::Span;
use c::syntax::{Declared, Derived, Expr, ExprKind, Initialiser, StmtKind};
use c::tree::{Counter, Expression, Function, Statement, Tree, Usage, Variable, is_step};
use exec::{Fault, FaultKind, Snapshot, Value};
use task::inputs::Case;

use super::History;
use super::shapes::{call, named, plain_assignment};
use crate::trace::Trace;
use crate::words;

#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    pub tree: &'a Tree,
    pub case: &'a Case,
    pub trace: &'a Trace,
    /// More cases, for what right outputs look like.
    pub cases: &'a [Case],
    /// Present where the tree is the student's with some mistakes mended.
    pub history: Option<&'a History<'a>>,
}

impl<'a> Attempt<'a> {
    /// The student's own code there, in backquotes. It never shows the fix of an earlier mistake.
    pub(super) fn code(self, span: Span) -> String {
        let source: &str = self.history.map_or(self.tree.source(span), |history| history.source(span));
        words::code(source).unwrap_or_else(|| "this".into())
    }

    pub(super) fn fault(self) -> Option<&'a Fault> {
        self.trace.outcome.fault()
    }

    /// `None` where the fault is not in the student's code.
    pub(super) fn fault_line(self) -> Option<u32> {
        self.fault()
            .map(Fault::origin)
            .filter(|&span| !self.tree.source(span).is_empty())
            .map(|span| self.tree.line(span))
    }

    pub(super) fn fault_at(self, span: Span) -> Option<FaultKind> {
        self.trace
            .outcome
            .fault()
            .filter(|it| span.contains(it.span) || it.span.contains(span))
            .map(|it| it.kind.clone())
    }

    pub(super) fn function_of(self, expression: &Expression) -> &'a Function {
        &self.tree.functions[self.tree.statements[expression.statement].function]
    }

    /// The `if` or the loop whose whole condition this is.
    pub(super) fn tested_by(self, expression: &Expression) -> Option<&'a Statement> {
        let own: &Statement = &self.tree.statements[expression.statement];
        own.condition().filter(|condition| condition.span == expression.span).map(|_| own)
    }

    /// The steps of the run that work out the code at `span`.
    pub(super) fn visits(self, span: Span) -> impl Iterator<Item = (usize, &'a Snapshot)> {
        self.trace.snapshots.iter().enumerate().filter(move |(_, snapshot)| snapshot.span.contains(span))
    }

    /// The values that a simple expression has in the run.
    pub(super) fn values(self, expr: &Expr) -> impl Iterator<Item = Value> {
        self.visits(expr.span).filter_map(move |(_, snapshot)| snapshot.evaluate(expr))
    }

    /// The places within `span` where a variable is stored into.
    pub(super) fn stores(self, variable: usize, span: Span) -> impl Iterator<Item = &'a Expression> {
        self.tree.within(span).filter(move |it| it.variable == Some(variable) && it.usage == Usage::Target)
    }

    pub(super) fn is_same(self, one: &Expr, other: &Expr) -> bool {
        self.tree.words(one.without_parentheses().span).eq(self.tree.words(other.without_parentheses().span))
    }

    /// The statement that holds an expression, with the one before it.
    pub(super) fn with_previous(self, expression: &Expression) -> Span {
        let own: Span = self.tree.statements[expression.statement].span;
        let earlier = self.tree.statements.iter().rfind(|it| it.span.end <= own.start && it.is_simple());
        earlier.map_or(own, |previous| previous.span.to(own))
    }

    pub fn was_run(self, span: Span) -> bool {
        self.trace.snapshots.iter().any(|snapshot| snapshot.span.contains(span) || span.contains(snapshot.span))
    }

    /// The variables at the last step that holds this code.
    pub(super) fn last_visit(self, span: Span) -> Option<(usize, &'a Snapshot)> {
        self.visits(span).last().filter(|_| self.trace.is_whole)
    }

    /// Whether a function has nothing in it but declarations and a `return` that stands in for a result.
    pub(super) fn is_unwritten(self, function: &Function) -> bool {
        let tree: &Tree = self.tree;
        let is_idle = |&index: &usize| match &tree.statements[index].node.kind {
            StmtKind::Empty | StmtKind::Return(None) => true,
            StmtKind::Return(Some(value)) => matches!(tree.source(value.span), "0" | "(0)" | "NULL" | "false"),
            StmtKind::Declaration(declaration) => {
                let mut parts = tree.within(declaration.span);
                let is_function = |it: &Declared| matches!(it.declarator.derived.first(), Some(Derived::Function(_)));
                !declaration.declared.iter().any(is_function)
                    && parts.all(|it| call(&it.node).is_none() && (it.variable.is_none() || it.usage == Usage::Length))
            }
            _ => false,
        };
        tree.statements[function.body].children.iter().all(is_idle)
    }

    /// A statement, and those around it from the innermost.
    pub(super) fn around(self, index: usize) -> impl Iterator<Item = (usize, &'a Statement)> {
        let indices = std::iter::successors(Some(index), move |&inner| self.tree.statements[inner].parent);
        indices.map(move |index| (index, &self.tree.statements[index]))
    }

    /// The expressions around one, from the innermost, without parentheses and casts.
    pub(super) fn holders(self, it: &Expression) -> impl Iterator<Item = &'a Expression> {
        use c::syntax::ExprKind::{Cast, Parenthesised};
        let all: &[Expression] = &self.tree.expressions;
        let holders = std::iter::successors(it.parent.map(|at| &all[at]), move |inner| Some(&all[inner.parent?]));
        holders.filter(|holder| !matches!(holder.node.kind, Parenthesised(_) | Cast(..)))
    }

    /// The loops around a statement that count, from the innermost.
    pub(super) fn counters(self, index: usize) -> impl Iterator<Item = (usize, Counter)> {
        self.around(index)
            .filter(|it| it.1.is_loop())
            .filter_map(move |(at, _)| Some((at, Counter::of(self.tree, at)?)))
    }

    /// Each value that a variable is given, in the order of the text. One that is not written out is `None`.
    pub(super) fn assigned(self, variable: usize) -> impl Iterator<Item = Option<&'a Expr>> {
        let first = self.tree.variables[variable].declared.initialiser.iter();
        let first = first.map(|value| if let Initialiser::Expr(value) = value { Some(&**value) } else { None });
        let later = self.stores(variable, self.tree.whole());
        first.chain(later.map(move |it| Some(plain_assignment(&self.holders(it).next()?.node)?.1)))
    }

    /// Whether the store into this place starts from its old value, as in `sum += x`.
    pub(super) fn builds_on(self, place: &Expression) -> bool {
        match self.holders(place).next().map(|holder| &holder.node.kind) {
            Some(ExprKind::Unary(op, _)) => is_step(*op),
            Some(ExprKind::Assign { op, value, .. }) => {
                op.is_some() || self.tree.within(value.span).any(|part| self.is_same(&part.node, &place.node))
            }
            _ => false,
        }
    }

    /// The student's function that this is an argument of, and the parameter that it becomes.
    pub(super) fn parameter_for(self, it: &Expression) -> Option<(&'a Function, &'a Variable)> {
        let (callee, arguments) = call(&self.tree.expressions[it.parent?].node)?;
        let function: &Function = &self.tree.functions[self.tree.function_named(callee)?];
        let place: usize = arguments.iter().position(|argument| argument.span == it.span)?;
        Some((function, &self.tree.variables[*function.parameters.get(place)?]))
    }

    /// The `i` of `argv[i]`.
    pub(super) fn argument_index(self, expr: &Expr) -> Option<&Expr> {
        let ExprKind::Index(list, index) = &expr.kind else { return None };
        let main: &Function = &self.tree.functions[self.tree.function_named("main")?];
        (named(self.tree, list)? == *main.parameters.get(1)?).then_some(index)
    }

    pub(super) fn uses(self, variable: usize) -> impl Iterator<Item = &'a Expression> + Clone {
        self.tree.expressions.iter().filter(move |it| it.variable == Some(variable))
    }
}
