//! What each pointer may point into, whatever the order of the statements and whoever the caller.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::Span;
use crate::library::Library;
use crate::typed::{Declaration, Expr, ExprKind, FunctionId, Place, PlaceKind, Program, StmtKind, VarId};
use crate::types::Type;
use crate::walk::{all_statements, expressions, initial_values, subexpressions, substatements};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Object {
    Variable(VarId),
    /// All the blocks that one call in the text allocates.
    Heap(Span),
    /// It stands for what a function returns, so that pointers flow through calls as they do through variables.
    Result(FunctionId),
    /// Any memory at all, as behind a pointer that was made from a number.
    Anywhere,
    Input,
    Output,
    /// The states of `rand` and of `strtok`.
    Random,
    Tokens,
}

pub type Objects = BTreeSet<Object>;

pub struct Pointers<'a> {
    program: &'a Program,
    /// For each object, what the pointers that are stored in it may point into.
    contents: FxHashMap<Object, Objects>,
    /// The functions that a call through a pointer may reach.
    pub pointed_at: Vec<FunctionId>,
    has_grown: bool,
}

impl<'a> Pointers<'a> {
    pub fn of(program: &'a Program) -> Self {
        let initial = program.statics.iter().flat_map(initial_values).flat_map(subexpressions);
        let taken = |expr: &Expr| match expr.kind {
            ExprKind::Library(Library::AddressOf(function), _) => Some(function),
            _ => None,
        };
        let pointed_at = all_statements(program).flat_map(expressions).chain(initial).filter_map(taken).collect();
        let mut pointers = Self { program, contents: FxHashMap::default(), pointed_at, has_grown: true };
        let arguments = program.function_named("main").into_iter().flat_map(|main| &program.function(main).parameters);
        for object in arguments.skip(1).map(|&list| Object::Variable(list)).chain([Object::Anywhere]) {
            pointers.contents.insert(object, [Object::Anywhere].into());
        }
        while std::mem::take(&mut pointers.has_grown) {
            pointers.follow_all();
        }
        pointers
    }

    /// The objects that a place may lie in.
    pub fn holders(&self, place: &Place) -> Objects {
        match &place.kind {
            PlaceKind::Variable(variable) | PlaceKind::Temporary(variable, _) => [Object::Variable(*variable)].into(),
            PlaceKind::String(_) => Objects::new(),
            PlaceKind::Index(whole, _) | PlaceKind::Field(whole, _) => self.holders(whole),
            PlaceKind::Deref(pointer) => self.targets(pointer),
        }
    }

    /// The objects that a value, or a pointer within it, may point into.
    pub fn targets(&self, expr: &Expr) -> Objects {
        use Library::{CallThrough, Calloc, Errno, Malloc, NextArgument, Realloc, Strdup, Strtok};
        let mut targets = Objects::new();
        match &expr.kind {
            _ if !matches!(expr.ty, Type::Pointer(_) | Type::Struct(_)) => return targets,
            ExprKind::Address(place) | ExprKind::Decay(place) => return self.holders(place),
            ExprKind::Load(place) | ExprKind::Update { place, .. } => return self.held_in(&self.holders(place)),
            ExprKind::Assign(_, value) => return self.targets(value),
            ExprKind::Call(function, _) => return self.held_in(&[Object::Result(*function)].into()),
            ExprKind::Convert(number) if matches!(number.ty, Type::Int(_)) => targets.insert(Object::Anywhere),
            ExprKind::Library(CallThrough | Errno | NextArgument | Strtok, _) => targets.insert(Object::Anywhere),
            ExprKind::Library(Malloc | Calloc | Realloc | Strdup, _) => targets.insert(Object::Heap(expr.span)),
            _ => false,
        };
        expr.for_each_operand(&mut |operand| targets.extend(self.targets(operand)));
        targets
    }

    /// The memory that exists before a call of this function and that the call can find: what its parameters and the
    /// static variables lead to.
    pub fn reachable_from(&self, function: FunctionId) -> Objects {
        let statics = self.program.statics.iter().map(|declaration| Object::Variable(declaration.variable));
        let parameters = self.program.function(function).parameters.iter().map(|&id| Object::Variable(id));
        let mut reached: Objects = statics.chain(self.held_in(&parameters.collect())).collect();
        loop {
            let known: usize = reached.len();
            reached.extend(self.held_in(&reached));
            if reached.len() == known {
                return reached;
            }
        }
    }

    fn held_in(&self, objects: &Objects) -> Objects {
        objects.iter().filter_map(|object| self.contents.get(object)).flatten().copied().collect()
    }

    fn store(&mut self, holders: impl IntoIterator<Item = Object>, targets: &Objects) {
        for holder in holders.into_iter().filter(|_| !targets.is_empty()) {
            let contents: &mut Objects = self.contents.entry(holder).or_default();
            self.has_grown |= !contents.is_superset(targets);
            contents.extend(targets);
        }
    }

    fn follow_all(&mut self) {
        let program: &Program = self.program;
        program.statics.iter().for_each(|declaration| self.follow_declaration(declaration));
        for (id, function) in (0..).map(FunctionId).zip(&program.functions) {
            for statement in function.body.iter().flat_map(substatements) {
                match &statement.kind {
                    StmtKind::Declare(declaration) => self.follow_declaration(declaration),
                    StmtKind::Return(Some(value)) => self.store([Object::Result(id)], &self.targets(value)),
                    _ => {}
                }
                expressions(statement).for_each(|expr| self.follow_expression(expr));
            }
        }
    }

    fn follow_declaration(&mut self, declaration: &Declaration) {
        let variable = Object::Variable(declaration.variable);
        declaration.for_each_value(&mut |value| self.store([variable], &self.targets(value)));
    }

    fn follow_expression(&mut self, expr: &Expr) {
        use Library::{CallThrough, Memcpy, Memmove, Realloc, Strtod, Strtol, Strtoul};
        match &expr.kind {
            ExprKind::Assign(place, value) => self.store(self.holders(place), &self.targets(value)),
            ExprKind::Call(function, arguments) => self.pass(*function, arguments),
            ExprKind::Load(place) | ExprKind::Address(place) | ExprKind::Decay(place) => self.follow_temporary(place),
            ExprKind::Library(function, arguments) => match (function, &arguments[..]) {
                (CallThrough, [_, rest @ ..]) => self.pointed_at.clone().into_iter().for_each(|id| self.pass(id, rest)),
                (Memcpy | Memmove, [to, from, _]) => self.store(self.targets(to), &self.held_in(&self.targets(from))),
                (Realloc, [old, _]) => self.store([Object::Heap(expr.span)], &self.held_in(&self.targets(old))),
                (Strtol | Strtoul | Strtod, [text, end, ..]) => self.store(self.targets(end), &self.targets(text)),
                _ => {}
            },
            _ => {}
        }
    }

    fn follow_temporary(&mut self, place: &Place) {
        match &place.kind {
            PlaceKind::Temporary(variable, value) => self.store([Object::Variable(*variable)], &self.targets(value)),
            PlaceKind::Index(whole, _) | PlaceKind::Field(whole, _) => self.follow_temporary(whole),
            _ => {}
        }
    }

    fn pass(&mut self, function: FunctionId, arguments: &[Expr]) {
        for (&parameter, argument) in self.program.function(function).parameters.iter().zip(arguments) {
            self.store([Object::Variable(parameter)], &self.targets(argument));
        }
    }
}
