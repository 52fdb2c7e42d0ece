//! A loop's counter moves away from the end that its test waits for.
//!
//! ```diff
//! -for (int i = n; i >= 1; i++) printf("%d\n", i);
//! +for (int i = n; i >= 1; i--) printf("%d\n", i);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("loop-direction", "A loop runs the wrong way", Find::Statement(find));

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let (tree, own): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[index]);
    let test: &Expr = own.condition().filter(|_| own.is_loop())?.without_parentheses();
    let ExprKind::Binary { op: BinaryOp::Compare(written), operator, .. } = test.kind else { return None };
    let Counter { rises, bound: Some((order, _)), step, .. } = Counter::of(tree, index)? else { return None };
    let must_rise: bool = match order {
        CompareOp::Less | CompareOp::LessOrEqual => true,
        CompareOp::Greater | CompareOp::GreaterOrEqual => false,
        _ => return None,
    };
    let repeated: Span = Span { start: test.span.start, ..own.span }.to(step);
    let stores =
        tree.within(test.span).filter_map(|it| it.variable).flat_map(|variable| attempt.stores(variable, repeated));
    let is_by_a_constant: bool = tree
        .within(step)
        .filter(|it| it.variable.is_some())
        .all(|it| tree.words(test.span).any(|word| word == tree.source(it.span)));
    only_if(rises != must_rise && stores.count() == 1 && is_by_a_constant)?;
    let [way, other_way] = if rises { ["up", "down"] } else { ["down", "up"] };
    let text: String = format!(
        "{} counts {way}, but {} is the test of a loop that counts {other_way}. Such a loop either never starts or never reaches its end.",
        attempt.code(step),
        attempt.code(test.span)
    );
    let turned = tree.tokens_in(step).find_map(|word| Some(Edit::Operator(word.span, opposite(word.text)?)));
    let fixes = turned.into_iter().chain([Edit::Operator(operator, BinaryOp::Compare(mirrored(written)).symbol())]);
    Some(
        Sign::new(test.span, text)
            .also(step)
            .fixed_by(fixes)
            .shown_as(FixStanding::Guess)
            .reaching([test.span, step])
            .certain(),
    )
}
