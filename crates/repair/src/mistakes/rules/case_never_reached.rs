//! An `else if` is true only where an earlier test is true too, so it is never reached.
//!
//! ```diff
//! -if (n > 2) puts("big");
//! -else if (n > 6) puts("huge");
//! +if (n > 6) puts("huge");
//! +else if (n > 2) puts("big");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("case-never-reached", "A case is tested too late", Find::Statement(find));

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let (tree, own): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[index]);
    let test: &Expr = own.condition().filter(|test| own.seat == Seat::Else && !own.is_loop() && is_pure(test))?;
    let chain = std::iter::successors(own.parent, |&it| {
        tree.statements[it].parent.filter(|_| tree.statements[it].seat == Seat::Else)
    });
    let tests = chain.filter_map(|it| Some((it, tree.statements[it].condition()?)));
    let (earlier, wider) = tests.filter(|(_, wider)| implies(attempt, test, wider)).last()?;
    let text: String = format!(
        "only the first test of a chain that is true counts. Whatever passes {} is already caught by {} on line {}, so this branch is never reached.",
        attempt.code(test.span),
        attempt.code(wider.span),
        tree.line(wider.span)
    );
    let (ours, theirs): (Span, Span) =
        (tree.statements[tree.body(index)?].span, tree.statements[tree.body(earlier)?].span);
    let sign: Sign =
        Sign::new(test.span, text).reaching([tree.statements[earlier].span]).open_to_any_fix().telling_of_the_run();
    Some(if attempt.is_same(test, wider) {
        sign
    } else {
        sign.fixed_by([Edit::Swap(wider.span, test.span).and(Edit::Swap(theirs, ours))])
    })
}

/// Whether `wider` is plainly true wherever `test` is.
fn implies(attempt: Attempt, test: &Expr, wider: &Expr) -> bool {
    let tree: &Tree = attempt.tree;
    let by_numbers = || {
        let ((op, left, right), (other_op, other_left, other_right)) = (comparison(test)?, comparison(wider)?);
        let (bound, other_bound): (i64, i64) = (numeral(tree, right)?, numeral(tree, other_right)?);
        if let Some((ours, theirs)) =
            arithmetic(left, ArithmeticOp::Remainder).zip(arithmetic(other_left, ArithmeticOp::Remainder))
        {
            let divides: bool = numeral(tree, ours.1)?.checked_rem(numeral(tree, theirs.1)?) == Some(0);
            return Some(
                [op, other_op] == [CompareOp::Equal; 2]
                    && [bound, other_bound] == [0; 2]
                    && divides
                    && attempt.is_same(ours.0, theirs.0),
            );
        }
        let is_within: bool = match (op, other_op) {
            (
                CompareOp::Greater | CompareOp::GreaterOrEqual | CompareOp::Equal,
                CompareOp::Greater | CompareOp::GreaterOrEqual,
            ) => bound > other_bound,
            (CompareOp::Less | CompareOp::LessOrEqual | CompareOp::Equal, CompareOp::Less | CompareOp::LessOrEqual) => {
                bound < other_bound
            }
            _ => false,
        };
        Some(is_within && attempt.is_same(left, other_left))
    };
    attempt.is_same(test, wider)
        || operands(test, BinaryOp::And)
            .is_some_and(|(left, right)| implies(attempt, left, wider) || implies(attempt, right, wider))
        || operands(wider, BinaryOp::Or)
            .is_some_and(|(left, right)| implies(attempt, test, left) || implies(attempt, test, right))
        || by_numbers() == Some(true)
}
