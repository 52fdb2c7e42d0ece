//! The selectors of a program with `Alternatives`.

use super::Checker;
use crate::problem::Result;
use crate::typed::{CompareOp, Expr, ExprKind, Place, PlaceKind, VarId};
use crate::types::Type;
use crate::{Alternative, Span, syntax};

impl Checker<'_> {
    /// A selector is a hidden global that nothing assigns to.
    pub(super) fn selected(&mut self, Alternative { site, number }: Alternative, span: Span) -> Result<Expr> {
        let known: Option<VarId> = self.program.selectors.iter().find(|known| known.0 == site).map(|known| known.1);
        let selector: VarId = known.unwrap_or_else(|| {
            let selector: VarId = self.hidden_variable(Type::INT, span);
            self.program.variables[selector.0 as usize].function = None;
            self.program.selectors.push((site, selector));
            selector
        });
        let held: Expr = self.load(Place { kind: PlaceKind::Variable(selector), ty: Type::INT, span })?;
        let number = Expr { kind: ExprKind::Int(number.into()), ty: Type::INT, span };
        Ok(Expr { kind: ExprKind::Compare(CompareOp::Equal, Box::new(held), Box::new(number)), ty: Type::INT, span })
    }

    /// Checks the code under a `condition`. `None` if that is an alternative which does not compile.
    pub(super) fn under<T>(
        &mut self,
        condition: &syntax::Expr,
        check: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        if !matches!(condition.kind, syntax::ExprKind::Selected(_)) {
            return check(self).map(Some);
        }
        let (scope, hidden) = (self.scope.mark(), std::mem::take(&mut self.hidden));
        let (loops, switches, arrays) = (self.body.open_loops, self.body.switches.len(), self.body.sized_later.len());
        let checked: Option<T> = check(self).ok();
        let own = std::mem::replace(&mut self.hidden, hidden);
        self.hidden.extend(own.into_iter().filter(|_| checked.is_some()));
        self.scope.return_to(scope);
        self.body.open_loops = loops;
        self.body.switches.truncate(switches);
        self.body.sized_later.truncate(arrays);
        Ok(checked)
    }
}
