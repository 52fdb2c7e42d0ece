//! Initialisers, with designators and with inner braces left out.

use super::Checker;
use super::resolve::Qualified;
use crate::problem::{Problem, Result};
use crate::syntax::{Designator, Element};
use crate::typed::{Expr, ExprKind, Initialiser, Part};
use crate::types::{Length, Type};
use crate::{Span, syntax};

/// The length of `a[]` while its initialiser is read.
const UNBOUNDED: Length = Length::Fixed(u32::MAX as u64);

/// The parts found so far, and the way to the one being read.
#[derive(Default)]
struct Filling {
    parts: Vec<Part>,
    path: Vec<u32>,
    /// How many elements of the outermost array are reached.
    reach: u64,
}

impl Filling {
    fn store(&mut self, value: Expr) {
        self.parts.push(Part { path: self.path.clone(), value });
    }

    fn note_reach(&mut self) {
        self.reach = self.reach.max(self.path.first().map_or(0, |&index| u64::from(index) + 1));
    }
}

/// The string that fills a whole array of `ty`.
fn string_for<'a>(ty: &Type, written: &'a syntax::Initialiser) -> Option<(&'a [u8], Span)> {
    let (Type::Array(element, _), syntax::Initialiser::Expr(value)) = (ty, written) else { return None };
    match (&**element, &value.without_parentheses().kind) {
        (Type::Int(_), syntax::ExprKind::String(bytes)) => Some((bytes, value.span)),
        _ => None,
    }
}

impl<'u> Checker<'u> {
    /// Also gives the type, in which `[]` now has a length.
    pub(super) fn initialiser(
        &mut self,
        whole: &Qualified,
        written: &'u syntax::Initialiser,
    ) -> Result<(Initialiser, Type)> {
        if let syntax::Initialiser::Expr(value) = written
            && !matches!(whole.ty, Type::Array(..))
        {
            let value = self.value(value)?;
            return Ok((Initialiser::Value(self.assign_as(value, &whole.ty)?), whole.ty.clone()));
        }
        let with_length = |length| match &whole.ty {
            Type::Array(element, _) if whole.is_unsized => Type::Array(element.clone(), length),
            ty => ty.clone(),
        };
        let mut filling = Filling::default();
        self.fill(&with_length(UNBOUNDED), written, &mut filling)?;
        let initialiser = match filling.parts.pop_if(|_| whole.ty.is_scalar()) {
            Some(only) => Initialiser::Value(only.value),
            None => Initialiser::Parts(filling.parts),
        };
        Ok((initialiser, with_length(Length::Fixed(filling.reach))))
    }

    fn fill(&mut self, ty: &Type, written: &'u syntax::Initialiser, filling: &mut Filling) -> Result<()> {
        if let Some((bytes, span)) = string_for(ty, written) {
            return fill_with_string(ty, bytes, span, filling);
        }
        match written {
            syntax::Initialiser::Expr(value) if matches!(ty, Type::Array(..)) => {
                Err(Problem::error(value.span, "an array's first values go between braces").advise("as in `= {0}`"))
            }
            syntax::Initialiser::Expr(value) => {
                let value = self.value(value)?;
                self.assign_as(value, ty).map(|value| filling.store(value))
            }
            syntax::Initialiser::List(elements, span) => match &elements[..] {
                [only] if only.designators.is_empty() && string_for(ty, &only.value).is_some() => {
                    self.fill(ty, &only.value, filling)
                }
                [first, ..] if first.designators.is_empty() && string_for(ty, &first.value).is_some() => {
                    Err(Problem::error(*span, "this array can hold only one string")
                        .advise("characters go between single quotes; several strings need two dimensions"))
                }
                [first, excess @ ..] if ty.is_scalar() && first.designators.is_empty() => {
                    self.fill(ty, &first.value, filling)?;
                    excess.iter().try_for_each(|element| self.discard(&element.value))
                }
                _ if ty.is_scalar() => Err(Problem::error(*span, "these braces must hold a value")),
                _ => self.fill_from_list(ty, elements, filling),
            },
        }
    }

    /// gcc only warns of values that there is no room for.
    fn discard(&mut self, written: &'u syntax::Initialiser) -> Result<()> {
        match written {
            syntax::Initialiser::Expr(value) => self.value(value).map(drop),
            syntax::Initialiser::List(elements, _) => elements.iter().try_for_each(|it| self.discard(&it.value)),
        }
    }

    fn member(&self, whole: &Type, index: u32) -> Option<Type> {
        match whole {
            Type::Array(element, Length::Fixed(length)) if u64::from(index) < *length => Some((**element).clone()),
            Type::Struct(id) => self.program.structure(*id).fields.get(index as usize).map(|field| field.ty.clone()),
            _ => None,
        }
    }

    fn fill_from_list(&mut self, ty: &Type, elements: &'u [Element], filling: &mut Filling) -> Result<()> {
        let outside = filling.path.len();
        // The aggregates that are entered, one for each index in the path after `outside`.
        let mut entered = vec![ty.clone()];
        filling.path.push(0);
        for element in elements {
            if !element.designators.is_empty() {
                filling.path.truncate(outside);
                entered = self.designate(ty, &element.designators, &mut filling.path)?;
            }
            self.fill_next(&mut entered, &element.value, filling)?;
            while let (Some(whole), Some(index)) = (entered.last(), filling.path.last_mut()) {
                let is_union: bool = matches!(whole, Type::Struct(id) if self.program.structure(*id).is_union);
                *index = if is_union { u32::MAX } else { index.saturating_add(1) };
                if entered.len() == 1 || self.member(whole, *index).is_some() {
                    break;
                }
                entered.pop();
                filling.path.pop();
            }
        }
        filling.path.truncate(outside);
        Ok(())
    }

    /// Fills the member at the path, or its first part if the value is too small for all of it.
    fn fill_next(
        &mut self,
        entered: &mut Vec<Type>,
        written: &'u syntax::Initialiser,
        filling: &mut Filling,
    ) -> Result<()> {
        let mut checked = None;
        loop {
            let member = entered.last().zip(filling.path.last()).and_then(|(whole, index)| self.member(whole, *index));
            let Some(member) = member else { return self.discard(written) };
            filling.note_reach();
            if let Type::Array(_, Length::Fixed(0)) = member {
                return Err(Problem::unsupported(
                    written.span(),
                    "first values for an array without a size in a struct",
                ));
            }
            let syntax::Initialiser::Expr(value) = written else { return self.fill(&member, written, filling) };
            if string_for(&member, written).is_some() {
                return self.fill(&member, written, filling);
            }
            let value = checked.take().map_or_else(|| self.value(value), Ok)?;
            if member.is_scalar() || member == value.ty {
                return self.assign_as(value, &member).map(|value| filling.store(value));
            }
            checked = Some(value);
            entered.push(member);
            filling.path.push(0);
        }
    }

    fn designate(&mut self, ty: &Type, designators: &'u [Designator], path: &mut Vec<u32>) -> Result<Vec<Type>> {
        let (mut entered, mut whole) = (Vec::new(), ty.clone());
        for designator in designators {
            let steps: Vec<(u32, Type)> = match designator {
                Designator::Field(field) => self.field_of(&whole, field)?,
                Designator::Index(written) => {
                    let index = u32::try_from(self.whole_constant(written, "this index")?).ok();
                    let index = index.filter(|_| matches!(whole, Type::Array(..)));
                    let found = index.and_then(|index| Some((index, self.member(&whole, index)?)));
                    vec![found.ok_or_else(|| Problem::error(written.span, "there is no element with this index"))?]
                }
            };
            for (index, member) in steps {
                path.push(index);
                entered.push(std::mem::replace(&mut whole, member));
            }
        }
        Ok(entered)
    }
}

fn fill_with_string(ty: &Type, bytes: &[u8], span: Span, filling: &mut Filling) -> Result<()> {
    let (element, room) = match ty {
        Type::Array(element, Length::Fixed(room)) => match **element {
            Type::Int(element) if element.bytes() == 1 => (element, *room),
            _ => return Err(Problem::error(span, "a string can fill only an array of `char`")),
        },
        _ => return Err(Problem::error(span, "a string can fill only an array of `char`")),
    };
    for (index, &byte) in (0..room as u32).zip(bytes.iter().chain(&[0])) {
        filling.path.push(index);
        filling.note_reach();
        filling.store(Expr { kind: ExprKind::Int(element.wrap(byte.into())), ty: Type::Int(element), span });
        filling.path.pop();
    }
    Ok(())
}
