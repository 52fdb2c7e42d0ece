//! Written types to `Type`s, with the layout of structs.

use std::sync::Arc;

use super::Checker;
use super::scope::Symbol;
use crate::problem::{Problem, Result};
use crate::syntax::{BaseType, Derived, Specifiers, Storage};
use crate::typed::{Declaration, Initialiser, Stmt, StmtKind};
use crate::types::{FloatType, IntType, Length, Type};
use crate::{Span, glibc, limits, syntax};

/// What `Type` leaves out but gcc holds a program to. Bit `n` says that what is `n` pointers away is `const`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Marks {
    pub consts: u64,
    pub is_twin: bool,
    /// Tells enums apart by where they are defined; zero for any other type.
    pub enumeration: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Qualified {
    pub ty: Type,
    pub marks: Marks,
    /// An array with `[]`, whose length in `ty` is zero for now.
    pub is_unsized: bool,
}

impl Marks {
    /// An enum agrees with the integer type that holds it, but not with another enum.
    pub fn agree_with(self, other: Marks) -> bool {
        (self.consts, self.is_twin) == (other.consts, other.is_twin)
            && (self.enumeration == other.enumeration || self.enumeration.min(other.enumeration) == 0)
    }
}

impl From<Type> for Qualified {
    fn from(ty: Type) -> Self {
        Self { ty, marks: Marks::default(), is_unsized: false }
    }
}

pub(super) fn is_variable_length(ty: &Type) -> bool {
    matches!(ty, Type::Array(_, Length::Variable(_))) || ty.element().is_some_and(is_variable_length)
}

impl<'u> Checker<'u> {
    pub(super) fn base_type(&mut self, specifiers: &'u Specifiers) -> Result<Qualified> {
        let span = specifiers.span;
        let mut base: Qualified = match &specifiers.base {
            BaseType::Void => Type::Void.into(),
            BaseType::Int(ty) => Type::Int(*ty).into(),
            BaseType::Float(ty) => {
                if *ty == FloatType::LongDouble {
                    self.only_interpret("`long double`", span);
                }
                Type::Float(*ty).into()
            }
            BaseType::Named(name) => match self.scope.find(name) {
                Some(Symbol::Typedef(known)) => (**known).clone(),
                Some(_) => return Err(Problem::error(span, format!("`{name}` is not a type here"))),
                None if &**name == "bool" => {
                    self.warn_of_newer_word(name, span);
                    Type::Int(IntType::Bool).into()
                }
                None => match (glibc::typedef(name), self.runtime_symbol(name)?) {
                    (Some(ty), _) => ty.into(),
                    (_, Some(Symbol::Typedef(known))) => *known,
                    _ => return Err(Problem::unsupported(span, format!("`{name}`"))),
                },
            },
            BaseType::Struct(written) => Type::Struct(self.structure(written, span)?).into(),
            BaseType::Enum(written) => self.enumeration(written, span)?,
        };
        base.marks.consts |= u64::from(specifiers.is_const);
        base.marks.is_twin |= specifiers.is_twin;
        Ok(base)
    }

    /// Applies a declarator's pointers and arrays. A length that is not constant is left in `self.lengths`.
    pub(super) fn derive(&mut self, mut whole: Qualified, derived: &'u [Derived], span: Span) -> Result<Qualified> {
        for (at, step) in derived.iter().enumerate().rev() {
            match step {
                Derived::Pointer { .. } if whole.is_unsized => {
                    return Err(Problem::unsupported(span, "a pointer to an array of unknown size"));
                }
                Derived::Pointer { is_const } => {
                    whole.ty = Type::Pointer(Arc::new(whole.ty));
                    whole.marks.consts = whole.marks.consts << 1 | u64::from(*is_const);
                }
                Derived::Array(_) if whole.is_unsized => {
                    return Err(Problem::error(span, "only the first size of an array may be left out")
                        .advise("give the others, as in `a[][10]`"));
                }
                Derived::Array(length) => {
                    self.check_complete(&whole.ty, span)?;
                    whole.is_unsized = length.is_none();
                    let length = length.as_ref().map_or(Ok(Length::Fixed(0)), |length| self.length(length))?;
                    whole.ty = Type::Array(Arc::new(whole.ty), length);
                    limits::OBJECT_BYTES.allow(self.size_of(&whole.ty).unwrap_or(0) as usize, span)?;
                }
                Derived::Function(parameters) if at == 0 || matches!(derived[at - 1], Derived::Pointer { .. }) => {
                    whole = self.signature_alone(whole, parameters, span)?.to_type().into();
                }
                Derived::Function(_) => return Err(Problem::error(span, "these parentheses cannot stand here")),
            }
        }
        limits::TYPE_NESTING.allow(self.depth_of(&whole.ty), span)?;
        Ok(whole)
    }

    fn length(&mut self, written: &'u syntax::Expr) -> Result<Length> {
        let (value, span) = (self.value(written)?, written.span);
        if !matches!(value.ty, Type::Int(_)) {
            return Err(Problem::error(span, "the size of an array must be a whole number"));
        }
        match super::constant::whole(&value) {
            Some(length) => u64::try_from(length)
                .map(Length::Fixed)
                .map_err(|_| Problem::error(span, "the size of an array cannot be negative")),
            None => {
                let variable = self.hidden_variable(Type::LONG, span);
                let initialiser = Some(Initialiser::Value(super::convert::cast(value, &Type::LONG)));
                self.lengths.push(Stmt { kind: StmtKind::Declare(Declaration { variable, initialiser }), span });
                Ok(Length::Variable(variable))
            }
        }
    }

    /// The type in a cast, a `sizeof` or a compound literal.
    pub(super) fn type_name(&mut self, written: &'u syntax::TypeName) -> Result<Qualified> {
        if written.specifiers.storage != Storage::Default {
            return Err(Problem::error(written.span, "only a type can stand here"));
        }
        let base: Qualified = self.base_type(&written.specifiers)?;
        self.derive(base, &written.declarator.derived, written.span)
    }

    pub(super) fn depth_of(&self, ty: &Type) -> usize {
        match ty {
            Type::Struct(id) => self.structs[id.0 as usize].depth,
            Type::Function(function) => {
                1 + function
                    .parameters
                    .iter()
                    .flatten()
                    .chain([&function.returns])
                    .map(|part| self.depth_of(part))
                    .max()
                    .unwrap_or(0)
            }
            _ => ty.element().map_or(0, |element| 1 + self.depth_of(element)),
        }
    }

    /// `None` for an array of variable length.
    pub(super) fn size_of(&self, ty: &Type) -> Option<u64> {
        Some(match ty {
            Type::Void | Type::Function(_) => 1,
            Type::Int(ty) => ty.bytes().into(),
            Type::Float(FloatType::Float) => 4,
            Type::Float(FloatType::Double) | Type::Pointer(_) => 8,
            Type::Float(FloatType::LongDouble) => 16,
            Type::Array(element, Length::Fixed(length)) => self.size_of(element)?.saturating_mul(*length),
            Type::Array(_, Length::Variable(_)) => return None,
            Type::Struct(id) => self.program.structure(*id).size,
        })
    }

    pub(super) fn align_of(&self, ty: &Type) -> u64 {
        match ty {
            Type::Array(element, _) => self.align_of(element),
            Type::Struct(id) => self.program.structure(*id).align,
            _ => self.size_of(ty).unwrap_or(1),
        }
    }

    pub(super) fn check_complete(&self, ty: &Type, span: Span) -> Result<()> {
        match ty {
            Type::Void => Err(Problem::error(span, "nothing can have the type `void`")),
            Type::Function(_) => Err(Problem::error(span, "a function cannot stand here, only a pointer to one")),
            Type::Struct(id) if !self.structs[id.0 as usize].is_complete => Err(Problem::error(
                span,
                format!("the type `{}` is not defined here", self.program.structure(*id).name),
            )
            .advise("check its spelling, and define it above this line")),
            _ => Ok(()),
        }
    }

    /// As in gcc, an enum without a negative constant is `unsigned`.
    fn enumeration(&mut self, written: &'u syntax::EnumType, span: Span) -> Result<Qualified> {
        let marked = |ty: IntType, enumeration: u32| Qualified {
            marks: Marks { enumeration, ..Marks::default() },
            ..Type::Int(ty).into()
        };
        let known = written.tag.as_ref().and_then(|tag| self.scope.find_tag(tag, written.constants.is_some()));
        let constants = match (known, &written.constants) {
            (Some(Symbol::Enum(ty, place)), None) => return Ok(marked(*ty, *place)),
            // One that is only named is as incomplete as such a struct.
            (None, None) => return Ok(Type::Struct(self.new_struct(written.tag.clone(), false)).into()),
            (None, Some(constants)) => constants,
            _ => return Err(Problem::error(span, "a struct or an enum with this name is already defined")),
        };
        let (mut next, mut ty) = (0, IntType::U32);
        for (name, value) in constants {
            next =
                value.as_ref().map_or(Ok(next), |value| self.whole_constant(value, "the value of an enum's name"))?;
            if next != IntType::I32.wrap(next) {
                return Err(Problem::unsupported(name.span, "an enum's value outside the range of `int`"));
            }
            ty = if next < 0 { IntType::I32 } else { ty };
            self.check_not_taken(&name.name, name.span)?;
            self.scope.bind_new(&name.name, Symbol::Constant(next), name.span)?;
            next += 1;
        }
        written.tag.iter().try_for_each(|tag| self.scope.bind(tag, Symbol::Enum(ty, span.end), span))?;
        Ok(marked(ty, span.end))
    }
}
