//! `atoi` and `strtol`, in base 10.

use c::library::{CharClass, Library};
use c::typed::{Expr, ExprKind};
use c::types::Type;
use smt::{Sort, Term};

use super::library::is_in;
use super::tokens::saturated;
use super::value::{Pointer, Value};
use super::{Lowered, Lowering, Party};
use crate::cfa::Hazard;
use crate::output::is;

impl Lowering<'_> {
    pub(super) fn parse_number(&mut self, function: Library, args: &[Expr], ty: &Type) -> Lowered<Value> {
        let values: Vec<Value> = self.arguments(args)?;
        let (Some(text), &Type::Int(integer)) = (values.first(), ty) else { return Err(self.unmodelled("this call")) };
        let text: Pointer = self.kept_pointer(text)?;
        let end: Option<Pointer> = match (function, &values[..]) {
            (Library::Strtol, [_, end, base]) => {
                let base: Term = self.used(base)?;
                self.require(base.equals(Term::int(10)), Hazard::Unmodelled);
                (args[1].kind != ExprKind::Null).then(|| self.kept_pointer(end)).transpose()?
            }
            _ => None,
        };
        // The interpreter may look past the number's end, though never past the string's.
        if self.options.party == Party::Student {
            self.string_length(&text)?;
        }
        let skipped: Term = self.repeat(|this, index, after| {
            this.character_at(&text, index).map(|next| this.jump_if(!is_in(CharClass::Space, next), after))
        })?;
        let sign: Term = self.character_at(&text, skipped)?;
        let (is_negative, number): (Term, Term) = (self.keep(is(sign, b'-')), self.cell("@number", Sort::Int));
        let first: Term = self.keep(skipped + (is(sign, b'-') | is(sign, b'+')).to_int());
        self.assign(number, Term::int(0));
        let digits: Term = self.repeat(|this, index, after| {
            let next: Term = this.character_at(&text, first + index)?;
            this.jump_if(!is_in(CharClass::Digit, next), after);
            this.assign(number, number * Term::int(10) + next.plus(-i128::from(b'0')));
            Ok(())
        })?;
        if let Some(end) = end {
            let rest: Value = text.moved(digits.is_zero().ite(Term::int(0), first + digits)).value();
            self.when(end.region.truth(), |this| this.store_through(&end, &Type::Pointer(Type::CHAR.into()), &rest))?;
        }
        let value: Term = self.wrap(saturated(is_negative.ite(-number, number), true), None, integer);
        self.meet_type(ty)?;
        Ok(Value::number(self.keep(value)))
    }
}
