//! The shape of a formula: its grouping, its sign and its terms.

use super::Scene;
use super::expressions::written;
use super::vocabulary::{Counter, numeral};
use crate::base::Span;
use crate::c::syntax::{BinaryOp, ExprKind};
use crate::c::typed::ArithmeticOp;
use crate::repair::draft::{Draft, Expression, Role, Sort, is_comparison, is_pure, precedence, precedence_of};
use crate::repair::patch::Patch;

/// Parentheses that are missing or that should go.
pub fn grouping(scene: &Scene, out: &mut Vec<Patch>) {
    let (draft, mut everywhere) = (scene.draft, Patch::default());
    for expression in written(draft) {
        match &expression.node.kind {
            ExprKind::Binary { op, left, right, .. } if !is_comparison(&expression.node) => {
                if let Some(patch) = applied_last(draft, expression).filter(|_| op.precedence() == precedence::PRODUCT)
                {
                    out.push(patch.clone());
                    everywhere = everywhere.and(patch);
                }
                if let ExprKind::Binary { op: inner, right: middle, .. } = &left.kind
                    && (inner != op || matches!(op.symbol(), "-" | "/"))
                    && !is_comparison(left)
                {
                    out.push(Patch::wrap(middle.span.to(right.span), "(", ")"));
                }
                if let ExprKind::Binary { left: middle, .. } = &right.kind
                    && !is_comparison(right)
                {
                    out.push(Patch::wrap(left.span.to(middle.span), "(", ")"));
                }
            }
            ExprKind::Parenthesised(inner) if precedence_of(inner) < expression.binding => {
                out.push(Patch::replace(expression.span, draft.code(inner.span)));
            }
            _ => {}
        }
    }
    out.push(everywhere);
}

/// Makes a product's operator take all that is on each side of it in the sum that it stands in.
fn applied_last(draft: &Draft, product: &Expression) -> Option<Patch> {
    let is_sum = |outer: &&Expression| precedence_of(&outer.node) == precedence::SUM;
    let sums = std::iter::successors(Some(product), |inner| Some(&draft.expressions[inner.parent?]).filter(is_sum));
    let (sum, ExprKind::Binary { left, right, .. }) = (sums.skip(1).last()?, &product.node.kind) else { return None };
    let cast =
        draft.within(sum.span).find(|it| it.span.start == sum.span.start && matches!(it.node.kind, ExprKind::Cast(..)));
    let start: u32 = cast.map_or(sum.span.start, |cast| cast.node.children()[0].span.start);
    let sides = [Span { start, end: left.span.end }, Span { start: right.span.start, end: sum.span.end }];
    (sides[0].start < left.span.start && sides[1].end > right.span.end)
        .then(|| sides.map(|it| Patch::wrap(it, "(", ")")).into_iter().collect())
}

/// A negation, an absolute value, or a division that should not round.
pub fn signs_and_casts(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for expression in
        written(draft).filter(|expression| expression.sort.is_number() && !draft.is_constant(&expression.node))
    {
        let operand = draft.operand(&expression.node, precedence::UNARY);
        match (&expression.node.kind, expression.role) {
            (ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::Divide), left, right, .. }, _)
                if expression.sort == Sort::Whole =>
            {
                out.push(match [right, left].into_iter().find(|side| numeral(draft, side).is_some()) {
                    Some(number) => Patch::replace(number.span, format!("{}.0", draft.source(number.span))),
                    None => Patch::insert(left.span.start, "(float)"),
                });
            }
            (ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::Multiply), left, .. }, _)
                if expression.sort == Sort::Whole =>
            {
                out.push(Patch::insert(left.span.start, "(long)"));
            }
            (_, Role::Condition) if !is_comparison(expression.node.without_parentheses()) => {
                out.push(expression.replace(&format!("!{operand}"), precedence::UNARY));
            }
            _ => {}
        }
        if expression.role == Role::Value && is_pure(&expression.node) {
            let absolute = if expression.sort == Sort::Real { "fabs" } else { "abs" };
            out.push(expression.replace(&format!("-{operand}"), precedence::UNARY));
            out.extend(
                (expression.sort == Sort::Real).then(|| {
                    draft.include_for(absolute).and(Patch::wrap(expression.span, format!("{absolute}("), ")"))
                }),
            );
        }
    }
}

/// A term that is missing from a value or a bound.
pub fn extensions(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let numbers: Vec<_> =
        scene.donor.constants().filter(|constant| !matches!(*constant, "0" | "1" | "EOF")).take(4).collect();
    let has_characters: bool = draft.words(draft.whole()).any(|word| word.ends_with("char"));
    for expression in draft.expressions.iter().filter(|expression| expression.sort.is_number()) {
        let is_bound = expression.role == Role::Compared
            && draft.statements[expression.statement].is_loop()
            && expression.binding % 2 == 1;
        let counts = is_bound || matches!(expression.role, Role::Value | Role::Index);
        if !counts || draft.is_constant(&expression.node) || !is_pure(&expression.node) {
            continue;
        }
        let (sum, product) =
            (draft.operand(&expression.node, precedence::SUM), draft.operand(&expression.node, precedence::PRODUCT));
        for (_, variable) in
            draft.in_scope(expression.span.start).filter(|(_, variable)| variable.sort == expression.sort)
        {
            out.extend(
                ["+", "-"]
                    .map(|symbol| expression.replace(&format!("{sum} {symbol} {}", variable.name), precedence::SUM)),
            );
        }
        for number in numbers.iter().copied().chain(["2"]).chain(has_characters.then_some("'0'")) {
            let symbols: &[_] = if number.starts_with('\'') { &["-", "+"] } else { &["*", "/", "%"] };
            out.extend(
                symbols
                    .iter()
                    .map(|symbol| expression.replace(&format!("{product} {symbol} {number}"), precedence::SUM)),
            );
        }
    }
}

/// The sum or the difference of two variables, as the place where a loop starts or stops.
pub fn bounds(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for index in (0..draft.statements.len()).filter(|&index| draft.statements[index].is_loop()) {
        let Some(counter) = Counter::of(draft, index) else { continue };
        let is_term =
            |variable: &&crate::repair::draft::Variable| variable.sort == Sort::Whole && variable.name != counter.name;
        let visible = draft.in_scope(draft.statements[index].span.start).map(|(_, variable)| variable);
        let names: Vec<_> = visible.filter(is_term).map(|variable| &variable.name).take(6).collect();
        for end in counter.bound.iter().map(|(_, bound)| bound).chain(&counter.start) {
            for (a, b) in names.iter().flat_map(|a| names.iter().map(move |b| (a, b))).filter(|(a, b)| a != b) {
                out.push(Patch::replace(end.span, format!("{a} - {b}")));
                out.extend((a < b).then(|| Patch::replace(end.span, format!("{a} + {b}"))));
            }
        }
    }
}
