//! A function's points as blocks, and its declarations.

use c::typed::{Declaration, FunctionId, Initialiser, Part};
use c::types::{Length, Type};
use rustc_hash::FxHashMap;
use smt::Term;
use task::report::{EdgeKind, NodeKind};

use super::place::Location;
use super::storage::{Shape, StorageId};
use super::{Lowered, Lowering, Party};
use crate::cfa::Hazard;
use crate::cfa::flow::{Flow, PointId, Step};
use crate::cfa::graph::{BlockId, Exit};

/// The block that begins at each point which is jumped to.
type Targets = FxHashMap<PointId, BlockId>;

/// Where a point goes when none of its tests holds, and where it goes for each of them.
fn ways(flow: &Flow, point: PointId) -> (Option<PointId>, Vec<PointId>) {
    match (flow.points[point].step, flow.onward(point)) {
        (Step::Branch(_), &[then, otherwise]) => (Some(then), vec![otherwise]),
        (_, [tested @ .., last]) => (Some(*last), tested.to_vec()),
        (_, []) => (None, Vec::new()),
    }
}

impl Lowering<'_> {
    /// Ends in the block `end`.
    pub(super) fn body(&mut self, function: FunctionId, end: BlockId) -> Lowered<()> {
        let (flow, caller) = (self.flow, self.point);
        let points = flow.bodies[function.0 as usize].clone();
        let mut targets: Targets = Targets::from_iter([(points.end - 1, end)]);
        for point in points.clone() {
            let (plain, tested) = ways(flow, point);
            for target in tested.into_iter().chain(plain.filter(|&next| next != point + 1)) {
                targets.entry(target).or_insert_with(|| self.block());
            }
        }
        for point in points {
            self.begin(point, targets.get(&point).copied());
            self.within_limits()?;
            let (plain, tested) = ways(flow, point);
            self.step(point, &tested.iter().map(|target| targets[target]).collect::<Vec<BlockId>>())?;
            if let Some(next) = plain.filter(|&next| next != point + 1) {
                self.leave(Exit::Jump(targets[&next]));
            }
        }
        self.reach(caller);
        Ok(())
    }

    fn begin(&mut self, id: PointId, block: Option<BlockId>) {
        let point = &self.flow.points[id];
        match point.step {
            Step::Start(node) => self.span = self.flow.nodes[node].span,
            _ if point.span.start < point.span.end => self.span = point.span,
            _ => {}
        }
        self.point = None;
        if let Some(block) = block {
            self.graph.blocks[block].span = self.span;
            self.fall_into(block);
        }
        self.reach(Some(id));
    }

    pub(super) fn reach(&mut self, point: Option<PointId>) {
        self.point = point;
        self.graph.blocks[self.current].points.extend(point);
    }

    /// `tested` are the blocks that its tests jump to.
    fn step(&mut self, id: PointId, tested: &[BlockId]) -> Lowered<()> {
        let flow = self.flow;
        // Of the reference nothing is assumed that depends on how long a variable lives.
        let is_students: bool = self.options.party == Party::Student;
        for &variable in flow.points[id].expiring.iter().filter(|_| is_students) {
            let storage: StorageId = self.variable(variable)?;
            self.assign(self.storages[storage].alive, Term::bool(false));
        }
        match flow.points[id].step {
            Step::Start(node) if flow.nodes[node].kind == NodeKind::LoopEntry => self.loop_depth += 1,
            Step::Start(node) if flow.nodes[node].kind == NodeKind::LoopExit => self.loop_depth -= 1,
            Step::Evaluate(expr) => self.effect(expr)?,
            Step::Declare(declaration) => self.declare(declaration)?,
            Step::Return(value) => self.give_back(value)?,
            Step::End(_, EdgeKind::Return) if !matches!(flow.points[id - 1].step, Step::Return(_)) => {
                self.give_back(None)?;
            }
            Step::Branch(condition) => self.condition(condition).map(|holds| self.jump_if(!holds, tested[0]))?,
            Step::Switch(switch) => {
                let value: Term = self.decisive_number(&switch.value)?;
                for (&(case, _), &block) in switch.cases.iter().zip(tested) {
                    self.jump_if(value.equals(Term::int(case)), block);
                }
            }
            Step::Start(_) | Step::Pass | Step::Gap(_) | Step::End(..) => {}
        }
        Ok(())
    }

    fn declare(&mut self, declaration: &Declaration) -> Lowered<()> {
        let variable = self.program.variable(declaration.variable);
        if variable.is_static {
            return Ok(());
        }
        let storage = self.variable(declaration.variable)?;
        if variable.address_taken {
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
