//! Expressions that name a place: variables, elements, fields and what pointers point at.

use std::sync::Arc;

use super::Checker;
use super::convert::cast;
use super::scope::Symbol;
use crate::problem::{Problem, Result};
use crate::syntax::{ExprKind as Written, Identifier, UnaryOp};
use crate::typed::{Expr, ExprKind, Place, PlaceKind, StringId, VarId};
use crate::types::{Length, Type};
use crate::{Span, spelling, syntax};

impl<'u> Checker<'u> {
    /// `None` if the expression is only a value.
    pub(super) fn place(&mut self, written: &'u syntax::Expr) -> Result<Option<Place>> {
        let span = written.span;
        Ok(Some(match &written.kind {
            Written::Parenthesised(inner) => return self.place(inner),
            Written::Name(name) => match self.scope.find(name) {
                Some(Symbol::Variable(id)) => self.variable_place(*id, span)?,
                _ => return Ok(None),
            },
            Written::String(bytes) => {
                let strings: &mut Vec<Vec<u8>> = &mut self.program.strings;
                let id: StringId = *self.literals.entry(bytes).or_insert_with(|| {
                    strings.push(bytes.to_vec());
                    StringId(strings.len() as u32 - 1)
                });
                let ty = Type::Array(self.character_type.clone(), Length::Fixed(bytes.len() as u64 + 1));
                Place { kind: PlaceKind::String(id), ty, span }
            }
            Written::Compound(name, initialiser) => self.compound(name, initialiser, span)?,
            Written::Index(array, index) => self.element(array, index, span)?,
            Written::Unary(UnaryOp::Deref, pointer) => {
                let pointer = self.value(pointer)?;
                self.target_of(pointer, span)?
            }
            Written::Member { base, field, through_pointer } => self.field(base, field, *through_pointer, span)?,
            _ => return Ok(None),
        }))
    }

    /// `__func__`.
    pub(super) fn function_name(&mut self, span: Span) -> Place {
        let name: Vec<u8> =
            self.body.id.map(|id| self.program.function(id).name.as_bytes().to_vec()).unwrap_or_default();
        let ty: Type = Type::Array(self.character_type.clone(), Length::Fixed(name.len() as u64 + 1));
        self.program.strings.push(name);
        Place { kind: PlaceKind::String(StringId(self.program.strings.len() as u32 - 1)), ty, span }
    }

    /// The value of a bit-field is an `int` wherever that can hold it.
    pub(super) fn type_read_from(&self, place: &Place) -> Type {
        if self.program.bit_field(place).is_some_and(|bits| bits.width < 32) { Type::INT } else { place.ty.clone() }
    }

    pub(super) fn variable_place(&mut self, id: VarId, span: Span) -> Result<Place> {
        let variable = self.program.variable(id);
        if !variable.is_static && variable.function != self.body.id {
            return Err(Problem::unsupported(span, "a function inside another that uses the outer one's variables"));
        }
        self.variables[id.0 as usize].is_used = true;
        Ok(Place { kind: PlaceKind::Variable(id), ty: variable.ty.clone(), span })
    }

    pub(super) fn load(&mut self, place: Place) -> Result<Expr> {
        let span = place.span;
        Ok(match &place.ty {
            Type::Array(element, _) => {
                let ty = Type::Pointer(element.clone());
                self.expose(&place)?;
                Expr { kind: ExprKind::Decay(Box::new(place)), ty, span }
            }
            Type::Void => {
                return Err(Problem::error(span, "a value of type `void` cannot be read").advise(
                    "a `void *` does not say what it points at: cast it first, as in `*(const int *)pointer`",
                ));
            }
            Type::Struct(_) if self.check_complete(&place.ty, span).is_err() => {
                return Err(Problem::error(
                    span,
                    format!("a value of type `{}` cannot be read", self.describe(&place.ty)),
                ));
            }
            Type::Function(_) => match place.kind {
                PlaceKind::Deref(pointer) => Expr { span, ..pointer },
                _ => return Err(Problem::error(span, "a function has no value")),
            },
            _ => {
                let ty: Type = self.type_read_from(&place);
                cast(Expr { ty: place.ty.clone(), kind: ExprKind::Load(Box::new(place)), span }, &ty)
            }
        })
    }

    pub(super) fn address(&mut self, operand: &'u syntax::Expr, span: Span) -> Result<Expr> {
        let Some(place) = self.place(operand)? else {
            let value: Expr = self.value(operand)?;
            return match &operand.without_parentheses().kind {
                Written::Name(name) if self.names_function(name) => Ok(value),
                _ => Err(Problem::error(span, "`&` needs a variable, but this is only a value")),
            };
        };
        self.address_of(place, span)
    }

    pub(super) fn address_of(&mut self, place: Place, span: Span) -> Result<Expr> {
        if self.program.bit_field(&place).is_some() {
            return Err(Problem::error(span, "a bit-field has no address")
                .advise("read into an ordinary variable, and then assign that"));
        }
        self.expose(&place)?;
        Ok(Expr { ty: Type::Pointer(Arc::new(place.ty.clone())), kind: ExprKind::Address(Box::new(place)), span })
    }

    fn expose(&mut self, place: &Place) -> Result<()> {
        if let PlaceKind::Variable(id) | PlaceKind::Temporary(id, _) = root(place).kind {
            if self.variables[id.0 as usize].is_register {
                return Err(Problem::error(place.span, "a `register` variable has no address"));
            }
            self.program.variables[id.0 as usize].address_taken = true;
        }
        Ok(())
    }

    /// The place that an assignment, a `++` or a `--` changes.
    pub(super) fn changed_place(&mut self, written: &'u syntax::Expr) -> Result<Place> {
        let error = |message: &str| Problem::error(written.span, message);
        let Some(place) = self.place(written)?.filter(|place| !matches!(root(place).kind, PlaceKind::Temporary(..)))
        else {
            if let Written::Name(name) = &written.kind
                && let Some(Symbol::Function(_)) = self.scope.find(name)
            {
                return Err(error("this is a function, so it cannot be given a value").advise("use `return`"));
            }
            self.value(written)?;
            return Err(error("only a variable can be changed, and this is a value")
                .advise("to compare, write `==`; to assign inside a condition, put the assignment in parentheses"));
        };
        if matches!(place.ty, Type::Array(..)) {
            return Err(error("a whole array cannot be assigned")
                .advise("change one element at a time, or copy text with `strcpy`"));
        }
        if self.const_levels(&place) & 1 == 1 {
            return Err(error("this is `const`, so it cannot be changed"));
        }
        self.check_complete(&place.ty, written.span)?;
        if let PlaceKind::Variable(id) = root(&place).kind {
            self.variables[id.0 as usize].is_changed = true;
        }
        Ok(place)
    }

    /// As `Marks::consts`.
    pub(super) fn const_levels(&self, place: &Place) -> u64 {
        match &place.kind {
            PlaceKind::Variable(id) => self.variables[id.0 as usize].marks.consts,
            PlaceKind::Index(array, _) => self.const_levels(array),
            PlaceKind::Deref(pointer) => self.target_const_levels(pointer),
            PlaceKind::Field(whole, number) => match whole.ty {
                Type::Struct(id) => {
                    self.structs[id.0 as usize].field_marks[*number as usize].consts | self.const_levels(whole) & 1
                }
                _ => 0,
            },
            PlaceKind::String(_) | PlaceKind::Temporary(..) => 0,
        }
    }

    fn target_const_levels(&self, pointer: &Expr) -> u64 {
        match &pointer.kind {
            ExprKind::Load(place) | ExprKind::Update { place, .. } => self.const_levels(place) >> 1,
            ExprKind::Address(place) | ExprKind::Decay(place) => self.const_levels(place),
            ExprKind::Offset(pointer, _) => self.target_const_levels(pointer),
            _ => 0,
        }
    }

    fn target_of(&self, pointer: Expr, span: Span) -> Result<Place> {
        match &pointer.ty {
            Type::Pointer(target) => Ok(Place { ty: (**target).clone(), kind: PlaceKind::Deref(pointer), span }),
            _ => Err(self.misfit(&pointer, "a pointer")),
        }
    }

    fn element(&mut self, array: &'u syntax::Expr, index: &'u syntax::Expr, span: Span) -> Result<Place> {
        let not_whole = |index: &Expr| Problem::error(index.span, "an index must be a whole number");
        let base = match self.place(array)? {
            Some(place) => match &place.ty {
                Type::Array(element, _) => {
                    let (ty, index) = ((**element).clone(), self.value(index)?);
                    let Type::Int(_) = index.ty else { return Err(not_whole(&index)) };
                    return Ok(Place { kind: PlaceKind::Index(Box::new(place), index), ty, span });
                }
                _ => self.load(place)?,
            },
            None => self.value(array)?,
        };
        let index = self.value(index)?;
        let moved = match (&base.ty, &index.ty) {
            (Type::Pointer(_), Type::Int(_)) => self.offset(base, index, span)?,
            (Type::Int(_), Type::Pointer(_)) => self.offset(index, base, span)?,
            (Type::Pointer(_), _) => return Err(not_whole(&index)),
            _ => return Err(self.misfit(&base, "an array").advise("only an array or a pointer can have an index")),
        };
        self.target_of(moved, span)
    }

    fn field(
        &mut self,
        base: &'u syntax::Expr,
        field: &Identifier,
        through_pointer: bool,
        span: Span,
    ) -> Result<Place> {
        let whole = match if through_pointer { None } else { self.place(base)? } {
            Some(place) => place,
            None => match self.value(base)? {
                value if through_pointer && matches!(value.ty, Type::Struct(_)) => {
                    return Err(Problem::error(span, "`->` needs a pointer, but this is a struct").advise("write `.`"));
                }
                pointer if through_pointer => self.target_of(pointer, base.span)?,
                value => {
                    let (ty, holder) = (value.ty.clone(), self.hidden_variable(value.ty.clone(), span));
                    Place { kind: PlaceKind::Temporary(holder, value), ty, span: base.span }
                }
            },
        };
        let steps = self.field_of(&whole.ty, field)?.into_iter();
        Ok(steps.fold(whole, |whole, (number, ty)| Place { kind: PlaceKind::Field(Box::new(whole), number), ty, span }))
    }

    /// The way to a field: its number and its type, after those of the anonymous members that hold it.
    pub(super) fn field_of(&self, whole: &Type, field: &Identifier) -> Result<Vec<(u32, Type)>> {
        let missing =
            || Problem::error(field.span, format!("`{}` has no field `{}`", self.describe(whole), field.name));
        let Type::Struct(id) = whole else {
            let is_pointer = matches!(whole, Type::Pointer(target) if matches!(**target, Type::Struct(_)));
            return Err(missing().help(is_pointer.then(|| "through a pointer, write `->`".to_owned())));
        };
        self.check_complete(whole, field.span)?;
        let names = self.program.structure(*id).fields.iter().map(|known| &*known.name);
        self.way_to_field(*id, &field.name).ok_or_else(|| missing().help(spelling::did_you_mean(&field.name, names)))
    }
}

/// The whole that a place is a part of.
fn root(place: &Place) -> &Place {
    match &place.kind {
        PlaceKind::Index(whole, _) | PlaceKind::Field(whole, _) => root(whole),
        _ => place,
    }
}
