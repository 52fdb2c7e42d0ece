//! Declarations of variables and typedefs.

use super::convert::is_compatible;
use super::resolve::{Qualified, is_variable_length};
use super::scope::{Symbol, declared_twice};
use super::{Checker, VariableFacts};
use crate::problem::{Problem, Result};
use crate::syntax::{Declared, Derived, Identifier, Storage};
use crate::typed::{Declaration, Initialiser, Name, Stmt, StmtKind, VarId, Variable};
use crate::types::{Length, Type};
use crate::{Span, glibc, limits, syntax};

impl<'u> Checker<'u> {
    pub(super) fn declaration(&mut self, written: &'u syntax::Declaration, into: &mut Vec<Stmt>) -> Result<()> {
        let (base, storage) = (self.base_type(&written.specifiers)?, written.specifiers.storage);
        for declared in &written.declared {
            let Declared { declarator, initialiser, span } = declared;
            let Some(name) = &declarator.name else { continue };
            self.warn_if_untyped(&written.specifiers, name);
            let is_function = matches!(declarator.derived.first(), Some(Derived::Function(_)));
            if initialiser.is_some() && (is_function || storage == Storage::Typedef) {
                return Err(Problem::error(*span, format!("`{}` is not a variable, so it has no value", name.name)));
            }
            if is_function && storage != Storage::Typedef {
                self.prototype(&written.specifiers, base.clone(), declarator)?;
                continue;
            }
            let whole = self.derive(base.clone(), &declarator.derived, *span)?;
            if matches!(whole.ty, Type::Function(_)) && storage != Storage::Typedef {
                return Err(Problem::unsupported(*span, "declaring a function through a typedef"));
            }
            let is_automatic = self.body.id.is_some() && !matches!(storage, Storage::Static | Storage::Extern);
            if !is_automatic && is_variable_length(&whole.ty) {
                return Err(Problem::error(*span, "the size of a global or `static` array must be a constant")
                    .advise("a variable does not count, even a `const` one: use `#define`, or a number"));
            }
            into.append(&mut self.lengths);
            match storage {
                Storage::Typedef => self.typedef(name, whole)?,
                _ if is_automatic => {
                    let kind = StmtKind::Declare(self.local(name, whole, declared, storage)?);
                    into.push(Stmt { kind, span: written.span });
                }
                _ => self.lasting(name, whole, declared, storage)?,
            }
        }
        Ok(())
    }

    fn typedef(&mut self, name: &'u Identifier, whole: Qualified) -> Result<()> {
        if glibc::typedef(&name.name).is_none_or(|theirs| theirs != whole.ty) {
            self.check_not_taken(&name.name, name.span)?;
        }
        if let Type::Struct(id) = whole.ty
            && self.program.structure(id).name.is_empty()
        {
            self.program.structs[id.0 as usize].name = name.name.clone();
        }
        match self.scope.find_in_block(&name.name) {
            Some(Symbol::Typedef(earlier)) if **earlier == whole => Ok(()),
            _ => self.scope.bind_new(&name.name, Symbol::Typedef(Box::new(whole)), name.span),
        }
    }

    fn add_variable(&mut self, name: Name, ty: Type, span: Span, facts: VariableFacts) -> VarId {
        let function = self.body.id;
        let (is_static, is_read_only, address_taken) = (false, false, false);
        self.program.variables.push(Variable { name, ty, function, is_static, is_read_only, address_taken, span });
        self.variables.push(VariableFacts { unit: self.current, ..facts });
        VarId(self.variables.len() as u32 - 1)
    }

    pub(super) fn hidden_variable(&mut self, ty: Type, span: Span) -> VarId {
        self.add_variable(self.hidden_name.clone(), ty, span, VariableFacts::default())
    }

    pub(super) fn local_variable(&mut self, name: &'u Identifier, ty: Type, facts: VariableFacts) -> Result<VarId> {
        let id = self.add_variable(name.name.clone(), ty, name.span, facts);
        self.scope.bind_new(&name.name, Symbol::Variable(id), name.span).map(|()| id)
    }

    fn local(
        &mut self,
        name: &'u Identifier,
        whole: Qualified,
        declared: &'u Declared,
        storage: Storage,
    ) -> Result<Declaration> {
        self.check_complete(&whole.ty, name.span)?;
        let facts =
            VariableFacts { marks: whole.marks, is_register: storage == Storage::Register, ..Default::default() };
        let variable = self.local_variable(name, whole.ty.clone(), facts)?;
        if is_variable_length(&whole.ty) {
            self.body.sized_later.push(variable);
        }
        let initialiser = self.initial_value(variable, &whole, declared)?;
        Ok(Declaration { variable, initialiser })
    }

    fn initial_value(&mut self, id: VarId, whole: &Qualified, declared: &'u Declared) -> Result<Option<Initialiser>> {
        match &declared.initialiser {
            Some(_) if self.size_of(&whole.ty).is_none() => {
                Err(Problem::error(declared.span, "an array whose size is a variable cannot have an initialiser")
                    .advise("fill it in a loop, or make its size a constant with `#define`"))
            }
            Some(written) => {
                let (initialiser, ty) = self.initialiser(whole, written)?;
                limits::OBJECT_BYTES.allow(self.size_of(&ty).unwrap_or(0) as usize, declared.span)?;
                self.program.variables[id.0 as usize].ty = ty;
                Ok(Some(initialiser))
            }
            None if whole.is_unsized && self.program.variable(id).function.is_some() => {
                Err(Problem::error(declared.span, "this array has no size").advise("give one, as in `a[100]`"))
            }
            None => Ok(None),
        }
    }

    /// A global, or a `static` or `extern` local.
    fn lasting(
        &mut self,
        name: &'u Identifier,
        mut whole: Qualified,
        declared: &'u Declared,
        storage: Storage,
    ) -> Result<()> {
        let is_local = self.body.id.is_some();
        if storage == Storage::Register || (is_local && storage == Storage::Extern && declared.initialiser.is_some()) {
            return Err(Problem::error(declared.span, "this declaration cannot stand here"));
        }
        let defines = storage != Storage::Extern || declared.initialiser.is_some();
        if defines {
            self.check_complete(&whole.ty, name.span)?;
        }
        let facts = VariableFacts {
            marks: whole.marks,
            is_external: true,
            is_private: storage == Storage::Static,
            ..Default::default()
        };
        let id = match is_local && storage == Storage::Static {
            true => self.local_variable(name, whole.ty.clone(), facts)?,
            false => self.global(name, &mut whole, facts, storage)?,
        };
        let variable: &mut Variable = &mut self.program.variables[id.0 as usize];
        (variable.is_static, variable.is_read_only) = (true, whole.marks.consts & 1 == 1);
        if !defines {
            return Ok(());
        }
        let initialiser = self.initial_value(id, &whole, declared)?;
        self.check_load_time(initialiser.as_ref())?;
        let facts: &mut VariableFacts = &mut self.variables[id.0 as usize];
        if std::mem::replace(&mut facts.unit, self.current) != self.current && !facts.is_external {
            return Err(super::link::defined_again(&name.name, self.program.variable(id).span, self.current));
        }
        if !std::mem::take(&mut self.variables[id.0 as usize].is_external) {
            let earlier = self.program.statics.iter().position(|earlier| earlier.variable == id);
            match earlier.filter(|_| initialiser.is_some()).map(|at| self.program.statics.remove(at)) {
                Some(Declaration { initialiser: Some(_), .. }) => return Err(declared_twice(&name.name, name.span)),
                Some(_) => {}
                None => return Ok(()),
            }
        }
        self.program.statics.push(Declaration { variable: id, initialiser });
        Ok(())
    }

    pub(super) fn check_load_time(&self, initialiser: Option<&Initialiser>) -> Result<()> {
        let unknown = match initialiser {
            Some(Initialiser::Value(value)) => Some(value).filter(|value| !self.is_load_time(value)),
            Some(Initialiser::Parts(parts)) => parts.iter().map(|part| &part.value).find(|it| !self.is_load_time(it)),
            None => None,
        };
        unknown.map_or(Ok(()), |value| {
            Err(Problem::error(value.span, "a global or `static` variable must start with a constant")
                .advise("give it this value inside a function"))
        })
    }

    /// A global may be declared many times, if always alike.
    fn global(
        &mut self,
        name: &'u Identifier,
        whole: &mut Qualified,
        facts: VariableFacts,
        storage: Storage,
    ) -> Result<VarId> {
        self.check_not_taken(&name.name, name.span)?;
        let is_shared = |facts: &VariableFacts| !facts.is_private && storage != Storage::Static;
        let is_it = |(it, facts): (&Variable, &VariableFacts)| {
            it.is_static
                && it.function.is_none()
                && it.name == name.name
                && (facts.unit == self.current || is_shared(facts))
        };
        let earlier = self.program.variables.iter().zip(&self.variables).rposition(is_it).map(|at| VarId(at as u32));
        let clashes = match self.scope.find_in_block(&name.name) {
            Some(Symbol::Variable(id)) => Some(*id) != earlier,
            other => other.is_some() || self.callee_named(&name.name).is_some(),
        };
        if clashes {
            return Err(declared_twice(&name.name, name.span));
        }
        let id = earlier.unwrap_or_else(|| self.add_variable(name.name.clone(), whole.ty.clone(), name.span, facts));
        let (variable, before) = (&mut self.program.variables[id.0 as usize], self.variables[id.0 as usize]);
        variable.function = None;
        if let (Type::Array(old, old_length), Type::Array(_, length)) = (&mut variable.ty, &mut whole.ty) {
            match (*old_length, whole.is_unsized) {
                (Length::Fixed(0), false) => variable.ty = Type::Array(old.clone(), *length),
                (Length::Fixed(1..), true) => (*length, whole.is_unsized) = (*old_length, false),
                // gcc gives a global `a[]` one element.
                (_, true) if storage != Storage::Extern => {
                    (*old_length, *length) = (Length::Fixed(1), Length::Fixed(1))
                }
                _ => {}
            }
        }
        let linkage_differs = storage != Storage::Extern && before.is_private != facts.is_private;
        if !is_compatible(&variable.ty, &whole.ty) || !before.marks.agree_with(whole.marks) || linkage_differs {
            return Err(Problem::error(name.span, format!("`{}` is already declared with another type", name.name)));
        }
        self.scope.bind(&name.name, Symbol::Variable(id), name.span).map(|()| id)
    }
}
