//! Linear facts about non-linear operations, which is all that the quick solver knows of them.

use super::{Op, Sort, Term};

/// Each holds for all values of the arguments.
pub(super) fn lemmas(term: Term) -> Vec<Term> {
    match (term.op(), term.args()) {
        (Op::Product, &[left, right]) => product(term, left, right),
        (Op::Remainder, &[dividend, divisor]) => remainder(term, dividend, divisor),
        (Op::Quotient, &[dividend, divisor]) => quotient(term, dividend, divisor),
        (Op::Reciprocal, &[divisor]) => {
            vec![divisor.truth().ite((term * divisor).equals(Term::int(1).to_real()), !term.truth())]
        }
        (Op::Sqrt, &[square]) => {
            // Built as they stand, as simplifying them would only say that they are true.
            let zero = Term::zero(Sort::Real);
            let squared = Term::node(Op::Product, &[term, term], Sort::Real);
            let is_positive = Term::node(Op::RealAtMost, &[zero, term], Sort::Bool);
            vec![is_positive, squared.equals(zero.at_most(square).ite(square, zero))]
        }
        (Op::Floor, &[root]) if *root.op() == Op::Sqrt => root.args()[0].whole().map_or(Vec::new(), |square| {
            let next = term.plus(1);
            vec![Term::int(0).at_most(square).implies((term * term).at_most(square) & square.less_than(next * next))]
        }),
        _ => Vec::new(),
    }
}

fn product(product: Term, left: Term, right: Term) -> Vec<Term> {
    let number = |value: i128| if left.sort() == Sort::Real { Term::int(value).to_real() } else { Term::int(value) };
    let (zero, one) = (number(0), number(1));
    let mut lemmas = vec![
        product.truth().equals(left.truth() & right.truth()),
        product.truth().implies(zero.at_most(product).equals(zero.at_most(left).equals(zero.at_most(right)))),
        product.equals(Term::node(Op::Product, &[right, left], product.sort())),
    ];
    for (factor, other) in [(left, right), (right, left)] {
        lemmas.push(factor.equals(one).implies(product.equals(other)));
        lemmas.push((one.at_most(factor) & zero.at_most(other)).implies(other.at_most(product)));
        lemmas.push((number(2).at_most(factor) & zero.at_most(other)).implies((other + other).at_most(product)));
    }
    if left == right && left.sort() == Sort::Int {
        lemmas.push((product + left).modulo(2).is_zero());
    }
    lemmas
}

/// The number that a term is the square of.
fn root(term: Term) -> Option<Term> {
    matches!((term.op(), term.args()), (Op::Product, [left, right]) if left == right).then(|| term.args()[0])
}

/// How a product of two numbers stands to a square.
pub(super) fn beside_square(product: Term, square: Term) -> Option<Term> {
    let (side, &[left, right]) = (root(square).filter(|_| product.sort() == square.sort())?, product.args()) else {
        return None;
    };
    if left == right {
        let (first, second) = (left.absolute(), side.absolute());
        return Some(
            product.at_most(square).equals(first.at_most(second))
                & square.at_most(product).equals(second.at_most(first)),
        );
    }
    let exceeds = |side: Term| {
        Term::all([Term::int(0).at_most(side), side.at_most(left), side.at_most(right)])
            .implies((side * side).at_most(product))
    };
    [left, right].iter().any(|factor| *factor.op() == Op::Quotient).then(|| exceeds(side) & exceeds(side.plus(1)))
}

/// For `n % d`: `n / d`, and that it divides `n` if `d` does.
pub(super) fn cofactor(remainder: Term) -> (Term, Term) {
    let (dividend, divisor) = (remainder.args()[0], remainder.args()[1]);
    let (cofactor, one) = (dividend.quotient(divisor), Term::int(1));
    let divides = Term::all([one.at_most(dividend), one.at_most(divisor), remainder.is_zero()]);
    (cofactor, divides.implies(one.at_most(cofactor) & dividend.remainder(cofactor).is_zero()))
}

fn remainder(remainder: Term, dividend: Term, divisor: Term) -> Vec<Term> {
    let zero = Term::int(0);
    let natural = zero.at_most(dividend) & zero.less_than(divisor);
    let once = divisor.at_most(dividend) & dividend.less_than(divisor + divisor);
    vec![
        natural.implies(zero.at_most(remainder) & remainder.less_than(divisor)),
        (natural & dividend.less_than(divisor)).implies(remainder.equals(dividend)),
        (natural & once).implies(remainder.equals(dividend - divisor)),
        (natural & dividend.equals(divisor + divisor)).implies(remainder.is_zero()),
        divisor.equals(Term::int(2)).implies(remainder.equals(dividend.remainder(Term::int(2)))),
        divisor.equals(Term::int(1)).implies(remainder.is_zero()),
    ]
}

fn quotient(quotient: Term, dividend: Term, divisor: Term) -> Vec<Term> {
    if divisor.is_constant() {
        return Vec::new();
    }
    let zero = Term::int(0);
    let natural = zero.at_most(dividend) & zero.less_than(divisor);
    vec![
        divisor.truth().implies(dividend.equals(quotient * divisor + dividend.remainder(divisor))),
        natural.implies(zero.at_most(quotient) & quotient.at_most(dividend)),
    ]
}
