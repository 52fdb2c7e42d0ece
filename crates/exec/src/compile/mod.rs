//! From the typed tree to bytecode, in one pass.

mod call;
mod choices;
mod condition;
mod emit;
mod expression;
mod folding;
mod lifetime;
mod place;
mod statement;

use c::Span;
use c::typed::{Choice, Expr, Function, FunctionId, LabelId, Program, StringId, VarId};
use c::types::Type;

use super::cell::{Cell, Junk, Scalar};
use super::code::{Code, LocalObject, Location, Op, Register, Routine, SlowOp, StaticObject, Variant};
use super::layout::{has_padding, size_of};
use super::memory::Memory;
use super::partition::Record;
use super::stack::{least_frame_bytes, most_frame_bytes};
use super::{Owner, PointKind};
use emit::Label;
use lifetime::Mortal;

pub fn compile(program: &Program) -> Code {
    with_variants(Compiler::new(program), folding::foldable_operations(program))
}

/// For a search, which only asks whether a run is right: its runs fill `Outcome::notes`, each note takes a step, and an
/// overflow is a fault even where gcc may fold it away.
pub fn compile_noting(program: &Program) -> Code {
    with_variants(Compiler { takes_notes: true, ..Compiler::new(program) }, Vec::new())
}

fn with_variants(compiler: Compiler, foldable: Vec<Span>) -> Code {
    let mut variants: Vec<Variant> = choices::variants(compiler.program);
    variants.iter_mut().for_each(|variant| variant.code.foldable.clone_from(&foldable));
    Code { foldable, variants, ..compile_with(compiler) }
}

/// With every floating-point number this many bits shorter than its type, to see what depends on the precision.
pub fn compile_coarsely(program: &Program, dropped_bits: u32) -> Code {
    compile_with(Compiler { dropped_bits, ..Compiler::new(program) })
}

fn compile_with(mut compiler: Compiler) -> Code {
    let program: &Program = compiler.program;
    compiler.place_statics();
    compiler.startup();
    let mut locals = vec![Vec::new(); program.functions.len()];
    for (number, variable) in program.variables.iter().enumerate().filter(|(_, variable)| !variable.is_static) {
        if let Some(own) = variable.function.and_then(|function| locals.get_mut(function.0 as usize)) {
            own.push(VarId(number as u32));
        }
    }
    for (number, (function, locals)) in program.functions.iter().zip(&locals).enumerate() {
        compiler.function(FunctionId(number as u32), function, locals);
    }
    compiler.resolve_labels();
    compiler.code.close_sites();
    compiler.code
}

struct Compiler<'a> {
    program: &'a Program,
    code: Code,
    /// The instruction that each label stands before.
    labels: Vec<u32>,
    named_labels: Vec<Option<Label>>,
    /// The latest instruction that a label stands before.
    last_target: u32,
    routine: Routine,
    function: FunctionId,
    /// Registers from `first_temporary` on hold parts of expressions, and those from `next_temporary` on are free.
    first_temporary: u32,
    next_temporary: u32,
    has_labels: bool,
    /// Each with how many of `mortals` outlive the jump.
    break_to: Option<(Label, usize)>,
    continue_to: Option<(Label, usize)>,
    mortals: Vec<Mortal<'a>>,
    stores_pointers: bool,
    scope: Option<u32>,
    /// What `ExprKind::Current` reads.
    current: Location,
    /// The variable whose initialiser is being compiled.
    declaring: Option<VarId>,
    dropped_bits: u32,
    takes_notes: bool,
    /// The choices that are not made as gcc usually makes them.
    turned: &'a [Choice],
    /// Operands that were evaluated ahead of their expression, by their place in the tree.
    evaluated: Vec<(*const Expr, Register)>,
}

impl<'a> Compiler<'a> {
    fn new(program: &'a Program) -> Self {
        let mut code = Code {
            instructions: Vec::with_capacity(128),
            spans: Vec::with_capacity(128),
            constants: Vec::with_capacity(64),
            points: Vec::with_capacity(32),
            homes: vec![Location::Register(Register::ZERO); program.variables.len()],
            carries_state: !program.carried.is_empty(),
            rules: program.rules,
            has_padding: program.structs.iter().any(|structure| has_padding(program, structure)),
            records: program.structs.iter().map(|structure| Record::of(program, structure)).collect(),
            mixes_outputs: program.mixes_outputs,
            driver_start: program.driver_start,
            main: program.function_named("main"),
            ..Code::default()
        };
        code.constants.push(Cell::default());
        Self {
            program,
            code,
            labels: Vec::with_capacity(32),
            named_labels: Vec::new(),
            last_target: 0,
            routine: Routine::default(),
            function: FunctionId(0),
            first_temporary: 0,
            next_temporary: 0,
            has_labels: false,
            break_to: None,
            continue_to: None,
            mortals: Vec::new(),
            stores_pointers: lifetime::stores_pointers(program),
            scope: None,
            current: Location::Register(Register::ZERO),
            declaring: None,
            dropped_bits: 0,
            takes_notes: false,
            turned: &[],
            evaluated: Vec::new(),
        }
    }

    /// The literals come first, so that a `StringId` is also its object's number.
    fn place_statics(&mut self) {
        for (number, text) in self.program.strings.iter().enumerate() {
            let start = self.code.text.len();
            self.code.text.extend_from_slice(text);
            self.code.text.push(0);
            let (owner, text) = (Owner::Literal(StringId(number as u32)), start..self.code.text.len());
            self.code.statics.push(StaticObject { size: text.len() as u32, owner, text });
        }
        for (number, variable) in self.program.variables.iter().enumerate() {
            let is_selector = || self.program.selectors.iter().any(|known| known.1 == VarId(number as u32));
            if variable.is_static || variable.function.is_none() && !is_selector() {
                let pointer = self.static_object(&variable.ty, Owner::Variable(VarId(number as u32)));
                self.code.homes[number] = Location::Memory { pointer, offset: 0 };
            }
        }
    }

    fn static_object(&mut self, ty: &Type, owner: Owner) -> Register {
        let address = Memory::static_address(self.code.statics.len());
        self.code.statics.push(StaticObject { size: self.fixed_size(ty), owner, text: 0..0 });
        self.constant(Cell::new(address.0))
    }

    fn startup(&mut self) {
        for declaration in &self.program.statics {
            self.initialise(declaration);
            self.partition_variable(declaration.variable);
            let declared = self.program.variable(declaration.variable);
            if declared.is_read_only {
                let object: Register = self.pointer_to(self.home(declaration.variable), declared.span);
                self.effect(Op::Slow(SlowOp::Protect), object, Register::ZERO, declared.span);
            }
        }
        let mut status: Register = Register::ZERO;
        if let Some(main) = self.code.main {
            self.code.main_returns_int = self.program.function(main).returns == Type::INT;
            let (again, span): (Label, Span) = (self.label(), self.program.function(main).span);
            self.bind(again);
            let wanted: usize = self.program.function(main).parameters.len();
            let arguments = [SlowOp::ArgumentCount, SlowOp::ArgumentList].into_iter().take(wanted);
            let arguments: Vec<Register> =
                arguments.map(|op| self.compute(Op::Slow(op), Register::ZERO, Register::ZERO, span)).collect();
            status = self.call_with(main, &arguments, span);
            if self.program.driver_start.is_some() {
                let more: Register = self.compute(Op::Slow(SlowOp::AnotherCall), Register::ZERO, Register::ZERO, span);
                self.effect(Op::JumpNotEqual(again.0), more, Register::ZERO, span);
            }
        }
        self.effect(Op::Slow(SlowOp::Halt), status, Register::ZERO, Span::default());
        self.code.startup = std::mem::take(&mut self.routine);
    }

    fn function(&mut self, id: FunctionId, function: &'a Function, locals: &[VarId]) {
        let parameters = function.parameters.len() as u32;
        self.routine = Routine {
            entry: self.here(),
            parameters,
            registers: parameters,
            is_own: self.program.is_own(function.span),
            ..Routine::default()
        };
        (self.function, self.scope, self.has_labels) = (id, None, false);
        (self.first_temporary, self.next_temporary) = (parameters, parameters);
        for &variable in locals {
            self.place_local(variable, function.parameters.iter().position(|&parameter| parameter == variable));
        }
        for (number, &parameter) in function.parameters.iter().enumerate() {
            let declared = self.program.variable(parameter);
            self.store(self.home(parameter), &declared.ty, Register::local(number as u32), declared.span);
            self.partition_variable(parameter);
            self.bring_into_scope(parameter);
        }
        for statement in &function.body {
            self.statement(statement);
        }
        let closing_brace = Span { start: function.span.end.saturating_sub(1), end: function.span.end };
        self.point(closing_brace, PointKind::FunctionEnd, |this| this.return_with(None, closing_brace));
        self.finish_routine(function, locals);
    }

    fn place_local(&mut self, variable: VarId, parameter: Option<usize>) {
        let declared = self.program.variable(variable);
        self.code.homes[variable.0 as usize] = match parameter {
            _ if declared.address_taken || !declared.ty.is_scalar() => {
                Location::Memory { pointer: self.local_object(&declared.ty, Owner::Variable(variable)), offset: 0 }
            }
            Some(number) => Location::Register(Register::local(number as u32)),
            None => Location::Register(self.lasting_register()),
        };
    }

    fn local_object(&mut self, ty: &Type, owner: Owner) -> Register {
        let pointer = self.lasting_register();
        self.routine.objects.push(LocalObject { pointer, size: self.fixed_size(ty), owner });
        pointer
    }

    fn finish_routine(&mut self, function: &Function, locals: &[VarId]) {
        for &variable in locals {
            let Location::Register(register) = self.home(variable) else { continue };

            if self.has_labels && !function.parameters.contains(&variable) {
                self.routine.unset.push((register, self.unset_cell(variable)));
            }
        }
        self.routine.least_stack = least_frame_bytes(self.program, function);
        self.routine.most_stack = most_frame_bytes(self.program, self.function).max(self.routine.least_stack);
        self.code.routines.push(std::mem::take(&mut self.routine));
    }

    fn home(&self, variable: VarId) -> Location {
        self.code.homes[variable.0 as usize]
    }

    fn unset_cell(&self, variable: VarId) -> Cell {
        Cell::unset(Scalar::of(&self.program.variable(variable).ty), Junk::of(Owner::Variable(variable), 0))
    }

    /// A variable-length array is empty until its declaration is reached.
    fn fixed_size(&self, ty: &Type) -> u32 {
        size_of(self.program, ty).unwrap_or(0)
    }

    fn named_label(&mut self, id: LabelId) -> Label {
        let number = id.0 as usize;
        if self.named_labels.len() <= number {
            self.named_labels.resize(number + 1, None);
        }
        let label = self.named_labels[number].unwrap_or_else(|| self.label());
        *self.named_labels[number].insert(label)
    }
}
