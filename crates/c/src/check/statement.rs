//! Statements, and the rules for jumps.

use std::sync::Arc;

use super::Checker;
use super::convert::promote;
use crate::problem::{Problem, Result};
use crate::syntax::{Identifier, StmtKind as Written, Storage};
use crate::typed::{Expr, LabelId, Loop, Stmt, StmtKind, Switch, VarId};
use crate::types::{IntType, Type};
use crate::{Span, limits, syntax};

pub(super) struct Label<'u> {
    name: &'u Identifier,
    id: LabelId,
    /// Once it is defined: the last variable-length array in scope there.
    defined_under: Option<Option<VarId>>,
    /// Each `goto`, with the variable-length arrays in scope there.
    jumps: Vec<(Span, Vec<VarId>)>,
}

pub(super) struct OpenSwitch {
    ty: IntType,
    cases: Vec<(i128, LabelId)>,
    default: Option<LabelId>,
    sized_later: usize,
}

fn jumps_past_array(span: Span) -> Problem {
    Problem::error(span, "this jump passes the declaration of an array whose size is a variable")
        .advise("put that array and its use between braces")
}

impl<'u> Checker<'u> {
    pub(super) fn statements(&mut self, written: &'u [Arc<syntax::Stmt>], into: &mut Vec<Stmt>) -> Result<()> {
        into.reserve(written.len() + 2);
        written.iter().try_for_each(|statement| self.add(statement, into))
    }

    fn add(&mut self, written: &'u syntax::Stmt, into: &mut Vec<Stmt>) -> Result<()> {
        let (outer, start): (Vec<Stmt>, usize) = (std::mem::take(&mut self.hidden), into.len());
        match &written.kind {
            Written::Declaration(declaration) => self.declaration(declaration, into),
            Written::Function(function) => self.function(function),
            _ => self.statement(written).map(|statement| into.push(statement)),
        }?;
        into.splice(start..start, std::mem::replace(&mut self.hidden, outer));
        Ok(())
    }

    fn scoped(&mut self, fill: impl FnOnce(&mut Self, &mut Vec<Stmt>) -> Result<()>) -> Result<StmtKind> {
        let (enclosing, arrays, mut statements) = (self.scope.open(), self.body.sized_later.len(), Vec::new());
        fill(self, &mut statements)?;
        self.scope.close(enclosing);
        self.body.sized_later.truncate(arrays);
        Ok(StmtKind::Block(statements))
    }

    fn statement(&mut self, written: &'u syntax::Stmt) -> Result<Stmt> {
        let span = written.span;
        let kind = match &written.kind {
            Written::Empty => Ok(StmtKind::Block(Vec::new())),
            Written::Expr(value) => self.expression_statement(value),
            Written::Declaration(_) | Written::Function(_) => {
                Err(Problem::error(span, "a declaration cannot stand here without `{ }` around it"))
            }
            Written::Block(statements) => self.scoped(|checker, into| checker.statements(statements, into)),
            Written::If { condition, then, otherwise } => self.branch(condition, then, otherwise.as_deref()),
            Written::While { condition, body } => self.repetition(Some(condition), None, body, true),
            Written::DoWhile { body, condition } => self.repetition(Some(condition), None, body, false),
            Written::For { first, condition, step, body } => self.scoped(|checker, into| {
                checker.first_clause(first, into)?;
                let kind = checker.repetition(condition.as_deref(), step.as_deref(), body, true)?;
                into.push(Stmt { kind, span });
                Ok(())
            }),
            Written::Switch { value, body } => self.switch(value, body),
            Written::Case { low, high } => self.case(Some((low, high.as_deref())), span),
            Written::Default => self.case(None, span),
            Written::Label(name) => self.define_label(name),
            Written::Goto(name) => self.jump(name, span),
            Written::Break if self.body.open_loops > 0 || !self.body.switches.is_empty() => Ok(StmtKind::Break),
            Written::Continue if self.body.open_loops > 0 => Ok(StmtKind::Continue),
            Written::Break | Written::Continue => Err(Problem::error(span, "this is not inside a loop")
                .advise("check the loop's braces, and look for a `;` straight after its `(...)`")),
            Written::Return(value) => self.leave(value.as_deref(), span),
        }?;
        Ok(Stmt { kind, span })
    }

    fn expression_statement(&mut self, value: &'u syntax::Expr) -> Result<StmtKind> {
        match &value.kind {
            // `getchar;` does nothing.
            syntax::ExprKind::Name(name) if self.names_function(name) => Ok(StmtKind::Block(Vec::new())),
            syntax::ExprKind::Call(name, written)
                if matches!(&*name.name, "system" | "getch" | "getche" | "clrscr" | "setlocale") =>
            {
                let arguments: Vec<Expr> =
                    written.iter().map(|argument| self.value(argument)).collect::<Result<_>>()?;
                match self.is_windows_habit(name.into(), &arguments, value.span) {
                    true => Ok(StmtKind::Block(Vec::new())),
                    false => self.value(value).map(StmtKind::Expr),
                }
            }
            _ => self.value(value).map(StmtKind::Expr),
        }
    }

    fn branch(
        &mut self,
        condition: &'u syntax::Expr,
        then: &'u syntax::Stmt,
        otherwise: Option<&'u syntax::Stmt>,
    ) -> Result<StmtKind> {
        let (condition, then) = (self.condition(condition)?, self.under(condition, |checker| checker.statement(then))?);
        let otherwise = otherwise.map(|otherwise| self.statement(otherwise)).transpose()?;
        Ok(match then {
            Some(then) => StmtKind::If { condition, then: Box::new(then), otherwise: otherwise.map(Box::new) },
            None => StmtKind::Block(otherwise.into_iter().collect()),
        })
    }

    fn first_clause(&mut self, first: &'u syntax::Stmt, into: &mut Vec<Stmt>) -> Result<()> {
        match &first.kind {
            Written::Empty => Ok(()),
            Written::Declaration(it) if !matches!(it.specifiers.storage, Storage::Default | Storage::Register) => {
                Err(Problem::error(first.span, "a `for` can declare only ordinary variables"))
            }
            _ => self.add(first, into),
        }
    }

    fn repetition(
        &mut self,
        condition: Option<&'u syntax::Expr>,
        step: Option<&'u syntax::Expr>,
        body: &'u syntax::Stmt,
        tests_first: bool,
    ) -> Result<StmtKind> {
        // In the order of the text, so that a `do` loop's test is told of a name that ended with its body.
        let early = condition.filter(|_| tests_first).map(|condition| self.condition(condition)).transpose()?;
        let step = step.map(|step| self.value(step)).transpose()?;
        self.body.open_loops += 1;
        let body = self.statement(body)?;
        self.body.open_loops -= 1;
        let condition = early.map(Ok).or_else(|| Some(self.condition(condition?))).transpose()?;
        Ok(StmtKind::Loop(Box::new(Loop { condition, body, step, tests_first })))
    }

    fn switch(&mut self, value: &'u syntax::Expr, body: &'u syntax::Stmt) -> Result<StmtKind> {
        let value = promote(self.value(value)?);
        let Type::Int(ty) = value.ty else { return Err(self.misfit(&value, "a whole number or a character")) };
        let sized_later = self.body.sized_later.len();
        self.body.switches.push(OpenSwitch { ty, cases: Vec::new(), default: None, sized_later });
        let body = self.statement(body)?;
        let (cases, default) = self.body.switches.pop().map(|open| (open.cases, open.default)).unwrap_or_default();
        Ok(StmtKind::Switch(Box::new(Switch { value, cases, default, body })))
    }

    fn new_label(&mut self) -> LabelId {
        self.labels += 1;
        LabelId(self.labels - 1)
    }

    /// `range` is `None` for `default`.
    fn case(&mut self, range: Option<(&'u syntax::Expr, Option<&'u syntax::Expr>)>, span: Span) -> Result<StmtKind> {
        let mut constant = |value| self.whole_constant(value, "the value of a `case`");
        let range = range.map(|(low, high)| Ok((constant(low)?, constant(high.unwrap_or(low))?))).transpose()?;
        let id = self.new_label();
        let switch = self.body.switches.last_mut().ok_or_else(|| {
            Problem::error(span, "this label is not inside a `switch`")
                .advise("check the switch's braces, and look for a `;` straight after its `(...)`")
        })?;
        if switch.sized_later != self.body.sized_later.len() {
            return Err(jumps_past_array(span));
        }
        let repeated = || Problem::error(span, "the `switch` already has this label");
        let Some((low, high)) = range else {
            return switch.default.replace(id).map_or(Ok(StmtKind::Label(id)), |_| Err(repeated()));
        };
        let values = switch.ty.wrap(low)..=switch.ty.wrap(high);
        if switch.cases.iter().any(|case| values.contains(&case.0)) {
            return Err(repeated());
        }
        switch.cases.extend(values.take(limits::CASES.most + 1).map(|value| (value, id)));
        limits::CASES.allow(switch.cases.len(), span).map(|()| StmtKind::Label(id))
    }

    fn label(&mut self, name: &'u Identifier) -> Result<&mut Label<'u>> {
        let known = self.body.labels.iter().position(|label| label.name.name == name.name);
        let at = known.unwrap_or(self.body.labels.len());
        if known.is_none() {
            limits::NAMES.allow(at, name.span)?;
            let id = self.new_label();
            self.body.labels.push(Label { name, id, defined_under: None, jumps: Vec::new() });
        }
        Ok(&mut self.body.labels[at])
    }

    fn define_label(&mut self, name: &'u Identifier) -> Result<StmtKind> {
        let array = self.body.sized_later.last().copied();
        let label = self.label(name)?;
        match label.defined_under.replace(array) {
            None => Ok(StmtKind::Label(label.id)),
            Some(_) => Err(Problem::error(name.span, format!("there is already a label `{}`", name.name))),
        }
    }

    fn jump(&mut self, name: &'u Identifier, span: Span) -> Result<StmtKind> {
        let arrays = self.body.sized_later.clone();
        let label = self.label(name)?;
        label.jumps.push((span, arrays));
        Ok(StmtKind::Goto(label.id))
    }

    pub(super) fn check_jumps(&self) -> Result<()> {
        for Label { name, defined_under, jumps, .. } in &self.body.labels {
            let missing = || Problem::error(name.span, format!("this function has no label `{}`", name.name));
            if let Some(array) = defined_under.ok_or_else(missing)?
                && let Some(jump) = jumps.iter().find(|jump| !jump.1.contains(&array))
            {
                return Err(jumps_past_array(jump.0));
            }
        }
        Ok(())
    }

    fn leave(&mut self, value: Option<&'u syntax::Expr>, span: Span) -> Result<StmtKind> {
        let value: Option<Expr> = value.map(|value| self.value(value)).transpose()?;
        let returns: Type = self.body.id.map_or(Type::Void, |id| self.program.function(id).returns.clone());
        let is_main: bool = self.body.id.is_some_and(|id| &*self.program.function(id).name == "main");
        if is_main && value.is_none() && returns != Type::Void && self.program.rules.exit_status {
            return Err(Problem::unsupported(span, "a `return` that leaves the exit status to chance")
                .advise("write `return 0;`"));
        }
        self.warn_if_return_misfits(value.as_ref(), &returns, span);
        let Some(value) = value else { return Ok(StmtKind::Return(None)) };
        Ok(match returns {
            Type::Void => {
                let parts = [StmtKind::Expr(value), StmtKind::Return(None)];
                StmtKind::Block(parts.map(|kind| Stmt { kind, span }).into())
            }
            returns => StmtKind::Return(Some(self.assign_as(value, &returns)?)),
        })
    }
}
