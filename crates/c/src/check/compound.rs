//! Compound literals, as hidden variables that are filled in where the literal stands.

use super::Checker;
use super::convert::cast;
use crate::library::Library;
use crate::problem::{Problem, Result};
use crate::typed::{Declaration, Expr, ExprKind, Initialiser, Part, Place, PlaceKind, Stmt, StmtKind, VarId};
use crate::types::{IntType, Length, Type};
use crate::{Span, syntax};

/// A literal with no more scalars than this is cleared by assignments, which a proof can follow.
const MOST_CLEARED: usize = 32;

/// One after another, as a tree that is not deep.
pub(super) fn in_turn(mut steps: Vec<Expr>, last: Expr) -> Expr {
    if steps.is_empty() {
        return last;
    }
    let later: Vec<Expr> = steps.split_off(steps.len().div_ceil(2));
    let Some(middle) = steps.pop() else { return last };
    let (ty, span): (Type, Span) = (last.ty.clone(), last.span);
    Expr { kind: ExprKind::Comma(Box::new(in_turn(steps, middle)), Box::new(in_turn(later, last))), ty, span }
}

pub(super) fn assignment(place: Place, value: Expr) -> Expr {
    Expr { ty: place.ty.clone(), span: value.span, kind: ExprKind::Assign(Box::new(place), Box::new(value)) }
}

impl<'u> Checker<'u> {
    /// A hidden variable that lasts until the block ends.
    pub(super) fn declared_hidden(&mut self, ty: Type, span: Span) -> Result<Place> {
        if self.body.id.is_none() {
            return Err(Problem::error(span, "this cannot stand outside a function"));
        }
        let variable: VarId = self.hidden_variable(ty, span);
        self.hidden.push(Stmt { kind: StmtKind::Declare(Declaration { variable, initialiser: None }), span });
        self.variable_place(variable, span)
    }

    pub(super) fn compound(
        &mut self,
        name: &'u syntax::TypeName,
        written: &'u syntax::Initialiser,
        span: Span,
    ) -> Result<Place> {
        let whole = self.type_name(name)?;
        self.check_complete(&whole.ty, span)?;
        if self.size_of(&whole.ty).is_none() {
            return Err(Problem::error(span, "an array whose size is a variable cannot have an initialiser"));
        }
        let (initialiser, ty): (Initialiser, Type) = self.initialiser(&whole, written)?;
        if self.body.id.is_none() {
            self.check_load_time(Some(&initialiser))?;
            let variable: VarId = self.hidden_variable(ty, span);
            self.program.variables[variable.0 as usize].is_static = true;
            self.variables[variable.0 as usize].marks.consts = 1;
            self.program.statics.push(Declaration { variable, initialiser: Some(initialiser) });
            return self.variable_place(variable, span);
        }
        let holder: Place = self.declared_hidden(ty.clone(), span)?;
        let address: Expr = self.address_of(holder.clone(), span)?;
        let steps: Vec<Expr> = match initialiser {
            Initialiser::Value(value) => vec![assignment(holder, value)],
            Initialiser::Parts(parts) => {
                let mut steps: Vec<Expr> = self.clearing(&holder, &address);
                steps.extend(
                    parts.into_iter().map(|Part { path, value }| assignment(self.part_of(&holder, &path), value)),
                );
                steps
            }
        };
        Ok(Place { kind: PlaceKind::Deref(in_turn(steps, address)), ty, span })
    }

    fn clearing(&self, holder: &Place, address: &Expr) -> Vec<Expr> {
        let span: Span = holder.span;
        let number = |value: u64, ty: Type| Expr { kind: ExprKind::Int(value.into()), ty, span };
        let mut scalars: Vec<Place> = Vec::new();
        if self.add_scalars(holder.clone(), &mut scalars) {
            return scalars
                .into_iter()
                .map(|place| assignment(place.clone(), cast(number(0, Type::INT), &place.ty)))
                .collect();
        }
        let size: Expr = number(self.size_of(&holder.ty).unwrap_or(0), Type::Int(IntType::U64));
        let arguments: Vec<Expr> = vec![cast(address.clone(), &self.address_type), number(0, Type::INT), size];
        vec![Expr { kind: ExprKind::Library(Library::Memset, arguments), ty: self.address_type.clone(), span }]
    }

    /// Returns whether they are few, and cover all of it.
    fn add_scalars(&self, place: Place, scalars: &mut Vec<Place>) -> bool {
        let count: u64 = match place.ty {
            Type::Array(_, Length::Fixed(length)) => length,
            Type::Struct(id) if self.program.structure(id).is_union => return false,
            Type::Struct(id) => self.program.structure(id).fields.len() as u64,
            _ => {
                scalars.push(place);
                return scalars.len() <= MOST_CLEARED;
            }
        };
        (1..=MOST_CLEARED as u64).contains(&count)
            && (0..count as u32).all(|step| self.add_scalars(self.part_of(&place, &[step]), scalars))
    }

    fn part_of(&self, whole: &Place, path: &[u32]) -> Place {
        path.iter().fold(whole.clone(), |whole, &step| {
            let span: Span = whole.span;
            match whole.ty.clone() {
                Type::Struct(id) => {
                    let ty: Type = self.program.structure(id).fields[step as usize].ty.clone();
                    Place { kind: PlaceKind::Field(Box::new(whole), step), ty, span }
                }
                Type::Array(element, _) => {
                    let index: Expr = Expr { kind: ExprKind::Int(step.into()), ty: Type::LONG, span };
                    Place { kind: PlaceKind::Index(Box::new(whole), index), ty: (*element).clone(), span }
                }
                _ => whole,
            }
        })
    }
}
