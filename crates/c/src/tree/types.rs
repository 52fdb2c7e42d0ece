//! The checker's type for each expression of the text.

use rustc_hash::FxHashMap;

use super::Tree;
use crate::Span;
use crate::syntax::Expr;
use crate::typed::ExprKind;
use crate::types::Type;
use crate::walk::{all_statements, expressions, place_of};

impl Tree {
    /// The type of an expression's value before any conversion. An array's value is a pointer.
    pub fn value_type(&self, expr: &Expr) -> Option<&Type> {
        let types: &FxHashMap<Span, Type> = self.types.get_or_init(|| {
            let mut types = FxHashMap::default();
            for typed in all_statements(&self.program).flat_map(expressions) {
                if !matches!(typed.kind, ExprKind::Convert(_) | ExprKind::Current) {
                    types.entry(typed.span).or_insert_with(|| typed.ty.clone());
                }
                if let Some(place) = place_of(typed) {
                    types.entry(place.span).or_insert_with(|| place.ty.clone());
                }
            }
            types
        });
        types.get(&expr.without_parentheses().span).or_else(|| types.get(&expr.span))
    }
}
