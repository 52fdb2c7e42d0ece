//! Statements and declarations.

use super::call::Frame;
use super::place::Location;
use super::storage::{Shape, StorageId};
use super::{Lowered, Lowering};
use crate::c::typed::{Declaration, Initialiser, LabelId, Loop, Part, Stmt, StmtKind, Switch};
use crate::c::types::{Length, Type};
use crate::cfa::Hazard;
use crate::cfa::graph::{BlockId, Exit};
use crate::smt::Term;

/// More elements than this may not fit on the stack.
const LONGEST_LOCAL_ARRAY: i128 = 1_000_000;

impl Lowering<'_> {
    pub(super) fn statement(&mut self, stmt: &Stmt) -> Lowered<()> {
        self.span = stmt.span;
        self.within_limits()?;
        match &stmt.kind {
            StmtKind::Expr(expr) => self.effect(expr)?,
            StmtKind::Declare(declaration) => self.declare(declaration)?,
            StmtKind::Block(body) => body.iter().try_for_each(|stmt| self.statement(stmt))?,
            StmtKind::If { condition, then, otherwise } => {
                let (holds, second, after) = (self.condition(condition)?, self.block(), self.block());
                self.jump_if(!holds, second);
                self.statement(then)?;
                self.end(Exit::Jump(after), second);
                otherwise.iter().try_for_each(|otherwise| self.statement(otherwise))?;
                self.fall_into(after);
            }
            StmtKind::Loop(repeated) => self.repeated(repeated)?,
            StmtKind::Switch(switch) => self.switch(switch)?,
            StmtKind::Label(label) => self.label(*label).map(|block| self.fall_into(block))?,
            StmtKind::Goto(label) => self.label(*label).map(|block| self.leave(Exit::Jump(block)))?,
            StmtKind::Break => self.jump_out(|frame| &frame.breaks)?,
            StmtKind::Continue => self.jump_out(|frame| &frame.continues)?,
            StmtKind::Return(value) => self.give_back(value.as_ref())?,
        }
        Ok(())
    }

    fn label(&mut self, label: LabelId) -> Lowered<BlockId> {
        if let Some(&block) = self.frame()?.labels.get(&label) {
            return Ok(block);
        }
        let block = self.block();
        self.frame()?.labels.insert(label, block);
        Ok(block)
    }

    fn jump_out(&mut self, targets: fn(&Frame) -> &Vec<BlockId>) -> Lowered<()> {
        let target = targets(self.frame()?).last().copied().ok_or(self.unmodelled("this jump"))?;
        self.leave(Exit::Jump(target));
        Ok(())
    }

    fn repeated(&mut self, repeated: &Loop) -> Lowered<()> {
        let (head, step, after) = (self.block(), self.block(), self.block());
        let test = |this: &mut Self| {
            let mut condition = repeated.condition.iter();
            condition.try_for_each(|condition| this.condition(condition).map(|holds| this.jump_if(!holds, after)))
        };
        self.fall_into(head);
        self.loop_depth += 1;
        if repeated.tests_first {
            test(self)?;
        }
        self.frame()?.breaks.push(after);
        self.frame()?.continues.push(step);
        self.statement(&repeated.body)?;
        self.frame()?.breaks.pop();
        self.frame()?.continues.pop();
        self.fall_into(step);
        repeated.step.iter().try_for_each(|step| self.effect(step))?;
        if !repeated.tests_first {
            test(self)?;
        }
        self.loop_depth -= 1;
        self.end(Exit::Jump(head), after);
        Ok(())
    }

    fn switch(&mut self, switch: &Switch) -> Lowered<()> {
        let (value, after) = (self.number(&switch.value)?, self.block());
        for &(case, label) in &switch.cases {
            let block = self.label(label)?;
            self.jump_if(value.equals(Term::int(case)), block);
        }
        let default = switch.default.map_or(Ok(after), |label| self.label(label))?;
        self.leave(Exit::Jump(default));
        self.frame()?.breaks.push(after);
        self.statement(&switch.body)?;
        self.frame()?.breaks.pop();
        self.fall_into(after);
        Ok(())
    }

    fn declare(&mut self, declaration: &Declaration) -> Lowered<()> {
        let variable = self.program.variable(declaration.variable);
        if variable.is_static {
            return Ok(());
        }
        let storage = self.variable(declaration.variable)?;
        self.set_lengths(storage, &variable.ty)?;
        self.reset(storage, matches!(declaration.initialiser, Some(Initialiser::Parts(_))));
        self.initialise(declaration)
    }

    fn set_lengths(&mut self, storage: StorageId, ty: &Type) -> Lowered<()> {
        if let (&Shape::Array { element, length: cell }, Type::Array(inner, length)) =
            (&self.storages[storage].shape, ty)
        {
            if let Length::Variable(_) = length {
                self.assign(cell, self.length(*length)?);
                self.check(Term::int(1).at_most(cell), Hazard::OutOfRange);
                if self.options.role == super::Role::Student {
                    self.require(cell.at_most(Term::int(LONGEST_LOCAL_ARRAY)), Hazard::OutOfRange);
                }
            }
            self.set_lengths(element, inner)?;
        }
        Ok(())
    }

    pub(super) fn initialise(&mut self, declaration: &Declaration) -> Lowered<()> {
        let whole = Location::whole(self.variable(declaration.variable)?);
        match &declaration.initialiser {
            None => Ok(()),
            Some(Initialiser::Value(value)) => self.value(value).and_then(|value| self.store(&whole, &value)),
            Some(Initialiser::Parts(parts)) => {
                parts.iter().try_for_each(|part| self.initialise_part(whole.clone(), part))
            }
        }
    }

    fn initialise_part(&mut self, mut location: Location, part: &Part) -> Lowered<()> {
        for &step in &part.path {
            location = match self.storages[location.choices[0].1].shape {
                Shape::Array { element, .. } => {
                    Location { indices: [location.indices[1], Term::int(step.into())], ..Location::whole(element) }
                }
                _ => self.field(location, step)?,
            };
        }
        let value = self.value(&part.value)?;
        self.store(&location, &value)
    }
}
