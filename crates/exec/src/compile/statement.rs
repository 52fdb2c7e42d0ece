//! Statements and declarations.

use c::Span;
use c::typed::{Declaration, Expr, Initialiser, Loop, Stmt, StmtKind, Switch, VarId};
use c::types::{Length, Type};

use super::Compiler;
use crate::PointKind;
use crate::cell::{Cell, Scalar};
use crate::code::{Location, Op, Register, Scope, SlowOp, Test};
use crate::selection::selected_by;

impl<'a> Compiler<'a> {
    pub fn statement(&mut self, statement: &'a Stmt) {
        let span = statement.span;
        match &statement.kind {
            StmtKind::Expr(expr) => self.point(span, PointKind::Statement, |this| this.discard(expr)),
            StmtKind::Declare(declaration) => self.declare(declaration, span),
            StmtKind::Block(statements) => self.block(statements, span),
            StmtKind::If { condition, then, otherwise } => self.choice(condition, then, otherwise.as_deref()),
            StmtKind::Loop(repeated) => self.repeat(repeated, span),
            StmtKind::Switch(switch) => self.switch(switch),
            StmtKind::Label(id) => {
                let label = self.named_label(*id);
                self.bind(label);
                self.has_labels = true;
                self.revive_at_label(span);
            }
            StmtKind::Goto(id) => {
                let label = self.named_label(*id);
                self.point(span, PointKind::Statement, |this| {
                    this.expire_before_goto(*id, span);
                    this.jump(label, span);
                });
            }
            StmtKind::Break | StmtKind::Continue => {
                let label = if matches!(statement.kind, StmtKind::Break) { self.break_to } else { self.continue_to };
                self.point(span, PointKind::Statement, |this| {
                    if let Some((to, kept)) = label {
                        this.expire_from(kept, span);
                        this.jump(to, span);
                    }
                });
            }
            StmtKind::Return(value) => {
                self.point(span, PointKind::Statement, |this| this.return_with(value.as_ref(), span));
            }
        }
    }

    fn choice(&mut self, condition: &Expr, then: &'a Stmt, otherwise: Option<&'a Stmt>) {
        if let Some(alternative) = selected_by(self.program, condition) {
            return self.alternative(alternative, condition.span, [Some(then), otherwise], |this, version| {
                version.into_iter().for_each(|statement| this.statement(statement));
            });
        }
        // gcc drops a test that decides nothing, so no checker would see junk in it.
        if is_empty(then) && otherwise.is_none_or(is_empty) {
            return self.point(condition.span, PointKind::Statement, |this| this.discard(condition));
        }
        let (when_false, end) = (self.label(), self.label());
        self.point(condition.span, PointKind::Statement, |this| this.branch(condition, false, when_false));
        self.statement(then);
        if otherwise.is_some() {
            self.jump(end, then.span);
        }
        self.bind(when_false);
        otherwise.into_iter().for_each(|statement| self.statement(statement));
        self.bind(end);
    }

    /// The test stands at the bottom, so that a pass takes one jump.
    fn repeat(&mut self, repeated: &'a Loop, span: Span) {
        let (body, step, test, end) = (self.label(), self.label(), self.label(), self.label());
        let head = repeated.condition.as_ref().map_or(span, |condition| condition.span);
        if repeated.tests_first {
            self.jump(test, head);
        }
        self.bind(body);
        self.code.loops.push((self.here(), head));
        let outer =
            (self.break_to.replace((end, self.mortals.len())), self.continue_to.replace((step, self.mortals.len())));
        self.statement(&repeated.body);
        (self.break_to, self.continue_to) = outer;
        self.bind(step);
        if let Some(step) = &repeated.step {
            self.point(step.span, PointKind::LoopStep, |this| this.discard(step));
        }
        self.bind(test);
        self.point(head, PointKind::LoopTest, |this| match &repeated.condition {
            Some(condition) => this.branch(condition, true, body),
            None => this.jump(body, head),
        });
        self.bind(end);
    }

    fn switch(&mut self, switch: &'a Switch) {
        let (end, span) = (self.label(), switch.value.span);
        self.point(span, PointKind::Statement, |this| {
            let value = this.value(&switch.value);
            for &(case, id) in &switch.cases {
                let (case, label) = (this.constant(Cell::new(case as u64)), this.named_label(id));
                this.code.tests.push(Test {
                    at: this.here(),
                    jumps_when: true,
                    compared_at: this.here(),
                    is_swapped: false,
                });
                this.effect(Op::JumpEqual(label.0), value, case, span);
            }
            let otherwise = switch.default.map_or(end, |id| this.named_label(id));
            this.jump(otherwise, span);
        });
        let outer = self.break_to.replace((end, self.mortals.len()));
        self.statement(&switch.body);
        self.break_to = outer;
        self.bind(end);
    }

    fn declare(&mut self, declaration: &Declaration, span: Span) {
        let declared = self.program.variable(declaration.variable);
        if declared.is_static {
            return;
        }
        let compile = |this: &mut Self| {
            this.renew(declaration);
            this.initialise(declaration);
        };
        if declared.name.is_empty() {
            compile(self);
        } else {
            self.point(span, PointKind::Statement, compile);
            self.bring_into_scope(declaration.variable);
        }
    }

    pub fn bring_into_scope(&mut self, variable: VarId) {
        let ty = &self.program.variable(variable).ty;
        let scalar = matches!(ty, Type::Int(_) | Type::Float(_)).then(|| Scalar::of(ty));
        self.code.scopes.push(Scope { variable, scalar, outer: self.scope });
        self.scope = Some(self.code.scopes.len() as u32 - 1);
    }

    /// Forgets what a local held the last time round.
    fn renew(&mut self, declaration: &Declaration) {
        let declared = self.program.variable(declaration.variable);
        match self.home(declaration.variable) {
            Location::Register(_) if matches!(declaration.initialiser, Some(Initialiser::Value(_))) => {}
            Location::Register(register) => {
                let cell = if declaration.initialiser.is_some() {
                    Cell::default()
                } else {
                    self.unset_cell(declaration.variable)
                };
                let value = self.constant(cell);
                self.move_to(register, value, declared.span);
            }
            Location::Memory { pointer, .. } | Location::Bits { pointer, .. } => {
                self.check_lengths(&declared.ty, declared.span);
                let size = self.size(&declared.ty, declared.span);
                let zeroed = matches!(declaration.initialiser, Some(Initialiser::Parts(_)));
                self.effect(Op::Slow(SlowOp::Renew { zeroed }), pointer, size, declared.span);
                self.partition_variable(declaration.variable);
            }
        }
    }

    fn check_lengths(&mut self, mut ty: &Type, span: Span) {
        while let Type::Array(element, length) = ty {
            if let Length::Variable(hidden) = length {
                let register = self.length(*length, span);
                self.effect(
                    Op::Slow(SlowOp::CheckLength),
                    register,
                    Register::ZERO,
                    self.program.variable(*hidden).span,
                );
            }
            ty = element;
        }
    }

    pub fn initialise(&mut self, declaration: &Declaration) {
        self.declaring = Some(declaration.variable);
        match &declaration.initialiser {
            None => {}
            Some(Initialiser::Value(value)) => self.initialise_part(declaration.variable, &[], value),
            Some(Initialiser::Parts(parts)) => {
                parts.iter().for_each(|part| self.initialise_part(declaration.variable, &part.path, &part.value));
            }
        }
        self.declaring = None;
    }

    fn initialise_part(&mut self, variable: VarId, path: &[u32], value: &Expr) {
        let (mut location, mut ty) = (self.home(variable), &self.program.variable(variable).ty);
        for &step in path {
            (ty, location) = match ty {
                Type::Array(element, _) => {
                    (&**element, location.further(step.saturating_mul(self.fixed_size(element))))
                }
                Type::Struct(id) => {
                    let field = &self.program.structure(*id).fields[step as usize];
                    (&field.ty, location.of_field(field))
                }
                _ => (ty, location),
            };
        }
        let register = self.value(value);
        let stored: Register = self.store(location, ty, register, value.span);
        if path.is_empty() {
            self.note_in(variable, ty, stored, value.span);
        }
        self.release(0);
    }
}

fn is_empty(statement: &Stmt) -> bool {
    matches!(&statement.kind, StmtKind::Block(statements) if statements.iter().all(is_empty))
}
