//! The operands of one operator or call. The front end has named each place where their order could matter, and those
//! have no formula. Anywhere else, one order stands for all.

use c::typed::{Expr, Question};

use super::value::Value;
use super::{Lowered, Lowering, Unmodelled};
use crate::cfa::effects::is_pure;

impl Lowering<'_> {
    pub(super) fn refuse_choice(&self, expr: &Expr) -> Lowered<()> {
        let Some(choice) = self.program.choices.iter().find(|choice| choice.span == expr.span) else { return Ok(()) };
        let what: &str = match choice.question {
            Question::Order => "an expression whose parts C may evaluate in any order",
            Question::BuiltIn(_) => "a function of your own that has the name of one in the library",
        };
        Err(Unmodelled { what, span: expr.span })
    }

    /// From right to left, as the interpreter takes them.
    pub(super) fn arguments(&mut self, args: &[Expr]) -> Lowered<Vec<Value>> {
        let mut values = self.in_turn(&args.iter().rev().collect::<Vec<_>>())?;
        values.reverse();
        Ok(values)
    }

    /// Each value stays as it was while the later ones are evaluated.
    pub(super) fn in_turn(&mut self, exprs: &[&Expr]) -> Lowered<Vec<Value>> {
        let last_to_act: usize = exprs.iter().rposition(|expr| !is_pure(expr)).unwrap_or(0);
        let mut values: Vec<Value> = Vec::new();
        for (place, expr) in exprs.iter().enumerate() {
            let value: Value = self.value(expr)?;
            values.push(if place < last_to_act { self.keep_value(value) } else { value });
        }
        Ok(values)
    }
}
