//! Statements and declarations.

use super::call::{Frame, WayOut};
use super::place::Location;
use super::storage::{Shape, StorageId};
use super::{Lowered, Lowering, Role};
use crate::c::typed::{Declaration, Initialiser, LabelId, Loop, Part, Stmt, StmtKind, Switch};
use crate::c::types::{Length, Type};
use crate::cfa::Hazard;
use crate::cfa::graph::{BlockId, Exit};
use crate::smt::Term;

impl Lowering<'_> {
    pub(super) fn statement(&mut self, stmt: &Stmt) -> Lowered<()> {
        self.span = stmt.span;
        self.within_limits()?;
        match &stmt.kind {
            StmtKind::Expr(expr) => self.effect(expr)?,
            StmtKind::Declare(declaration) => self.declare(declaration)?,
            StmtKind::Block(body) => {
                let outer = self.frame()?.in_scope.len();
                body.iter().try_for_each(|stmt| self.statement(stmt))?;
                self.end_lifetimes(outer)?;
                self.frame()?.in_scope.truncate(outer);
            }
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
            StmtKind::Goto(label) => {
                // It may leave any block but the function's own.
                let outermost = self.frame()?.outermost;
                self.end_lifetimes(outermost)?;
                self.label(*label).map(|block| self.leave(Exit::Jump(block)))?;
            }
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

    /// Ends those of the variables in scope from this place on. Of the reference nothing is assumed that depends on it.
    fn end_lifetimes(&mut self, first: usize) -> Lowered<()> {
        if self.options.role == Role::Student {
            let ending: Vec<StorageId> = self.frame()?.in_scope[first..].to_vec();
            ending.into_iter().for_each(|storage| self.assign(self.storages[storage].alive, Term::bool(false)));
        }
        Ok(())
    }

    fn way_out(&mut self, target: BlockId) -> Lowered<WayOut> {
        Ok(WayOut { target, in_scope: self.frame()?.in_scope.len() })
    }

    fn jump_out(&mut self, ways: fn(&Frame) -> &Vec<WayOut>) -> Lowered<()> {
        let WayOut { target, in_scope } = ways(self.frame()?).last().copied().ok_or(self.unmodelled("this jump"))?;
        self.end_lifetimes(in_scope)?;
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
        let (breaks, continues) = (self.way_out(after)?, self.way_out(step)?);
        self.frame()?.breaks.push(breaks);
        self.frame()?.continues.push(continues);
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
        let (value, after) = (self.decisive_number(&switch.value)?, self.block());
        for &(case, label) in &switch.cases {
            let block = self.label(label)?;
            self.jump_if(value.equals(Term::int(case)), block);
        }
        let default = switch.default.map_or(Ok(after), |label| self.label(label))?;
        self.leave(Exit::Jump(default));
        let breaks = self.way_out(after)?;
        self.frame()?.breaks.push(breaks);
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
        if variable.address_taken {
            self.frame()?.in_scope.push(storage);
            self.assign(self.storages[storage].alive, Term::bool(true));
        }
        self.set_lengths(storage, &variable.ty)?;
        self.grow_stack(declaration.variable)?;
        self.reset(storage, matches!(declaration.initialiser, Some(Initialiser::Parts(_))));
        self.initialise(declaration)
    }

    fn set_lengths(&mut self, storage: StorageId, ty: &Type) -> Lowered<()> {
        if let (&Shape::Array { element, length: cell }, Type::Array(inner, length)) =
            (&self.storages[storage].shape, ty)
        {
            if let Length::Variable(variable) = *length {
                let length = self.acted_on(&self.read(self.variable(variable)?, &[])?)?;
                self.assign(cell, length);
                self.check(Term::int(1).at_most(cell), Hazard::OutOfRange);
            }
            self.set_lengths(element, inner)?;
        }
        Ok(())
    }

    pub(super) fn initialise(&mut self, declaration: &Declaration) -> Lowered<()> {
        let whole = Location::whole(self.variable(declaration.variable)?);
        match &declaration.initialiser {
            None => Ok(()),
            Some(Initialiser::Value(value)) => self.new_value(value).and_then(|value| self.store(&whole, &value)),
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
