//! Strings that are known before the program runs, and the comparisons of them that gcc works out itself.
//!
//! glibc answers a comparison with the difference of two bytes, but gcc with -1, 0 or 1.

use super::{Checker, constant};
use crate::Span;
use crate::library::Library;
use crate::problem::{Problem, Result};
use crate::typed::{Expr, ExprKind, Place, PlaceKind};
use crate::types::Type;

impl Checker<'_> {
    /// What a pointer into a string literal points at, without the final NUL.
    pub(super) fn literal_text(&self, pointer: &Expr) -> Option<&[u8]> {
        let whole = |place: &Place| match place.kind {
            PlaceKind::String(id) => Some(self.program.string(id)),
            _ => None,
        };
        let (text, offset): (&[u8], &Expr) = match &pointer.kind {
            ExprKind::Decay(place) => return whole(place),
            ExprKind::Convert(inner) => return self.literal_text(inner),
            ExprKind::Conditional(condition, then, otherwise) => {
                return self.literal_text(if constant::truth(condition)? { then } else { otherwise });
            }
            ExprKind::Offset(start, offset) if start.ty.element() == Some(&Type::CHAR) => {
                (self.literal_text(start)?, offset)
            }
            ExprKind::Address(place) => match &place.kind {
                PlaceKind::Index(array, index) => (whole(array)?, index),
                _ => return None,
            },
            _ => return None,
        };
        text.get(usize::try_from(constant::whole(offset)?).ok()?..)
    }

    pub(super) fn folded_comparison(&self, function: Library, arguments: &[Expr], span: Span) -> Result<Option<i128>> {
        let (left, right, count): (&Expr, &Expr, Option<i128>) = match (function, arguments) {
            (Library::Strcmp, [left, right]) => (left, right, None),
            (Library::Memcmp, [left, right, count]) if constant::whole(count).is_some() => {
                (left, right, constant::whole(count))
            }
            _ => return Ok(None),
        };
        let Some((first, second)) = self.literal_text(left).zip(self.literal_text(right)) else {
            // Whether gcc looks into a `const` variable depends on how it is declared.
            return match self.points_at_constant(left) && self.points_at_constant(right) {
                true => Err(Problem::unsupported(span, "comparing a `const` string with another that never changes")),
                false => Ok(None),
            };
        };
        let compared = |text: &[u8]| -> Option<Vec<u8>> {
            match count {
                Some(count) => [text, &[0]].concat().get(..usize::try_from(count).ok()?).map(<[u8]>::to_vec),
                None => Some(text.iter().copied().take_while(|&byte| byte != 0).collect()),
            }
        };
        Ok(compared(first).zip(compared(second)).map(|(first, second)| first.cmp(&second) as i128))
    }

    fn points_at_constant(&self, pointer: &Expr) -> bool {
        match &pointer.kind {
            ExprKind::Convert(inner) => self.points_at_constant(inner),
            ExprKind::Offset(start, offset) => self.points_at_constant(start) && constant::whole(offset).is_some(),
            ExprKind::Decay(place) | ExprKind::Address(place) => self.is_constant(place),
            ExprKind::Load(place) => self.is_constant(place) && self.is_fixed(place),
            _ => self.literal_text(pointer).is_some(),
        }
    }

    fn is_constant(&self, place: &Place) -> bool {
        let mut part: &Place = place;
        loop {
            part = match &part.kind {
                PlaceKind::Index(array, index) if constant::whole(index).is_some() => array,
                PlaceKind::Field(whole, _) => whole,
                PlaceKind::Variable(_) => return self.const_levels(place) & 1 == 1,
                other => return matches!(other, PlaceKind::String(_)),
            };
        }
    }
}
