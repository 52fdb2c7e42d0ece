//! Real numbers, kept as polynomials in one normal form. What can be said of integers is, and square roots leave
//! comparisons.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Op, Sort, Term};

/// A product of sums is multiplied out while it has at most this many parts.
const MOST_MONOMIALS: usize = 64;
const HIGHEST_DEGREE: usize = 10;

/// Coefficients by monomial. The constant's is `None`.
#[derive(Clone, Default)]
struct Polynomial(BTreeMap<Option<Term>, BigRational>);

impl Polynomial {
    fn of(term: Term) -> Polynomial {
        let mut sum = Polynomial::default();
        sum.add(term, &BigRational::one());
        sum
    }

    fn add(&mut self, term: Term, factor: &BigRational) {
        match term.op() {
            Op::Real(value) => self.add_monomial(None, &**value * factor),
            Op::RealSum(coefficients) => {
                let monomials = [None].into_iter().chain(term.args().iter().copied().map(Some));
                monomials.zip(coefficients).for_each(|(monomial, own)| self.add_monomial(monomial, own * factor));
            }
            _ => self.add_monomial(Some(term), factor.clone()),
        }
    }

    fn add_monomial(&mut self, monomial: Option<Term>, coefficient: BigRational) {
        let sum = self.0.remove(&monomial).map_or(coefficient.clone(), |old| old + coefficient);
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
    }

    fn take_constant(&mut self) -> BigRational {
        self.0.remove(&None).unwrap_or_default()
    }

    fn term(mut self) -> Term {
        let constant = self.take_constant();
        let (args, factors): (Vec<Term>, Vec<BigRational>) =
            self.0.into_iter().filter_map(|(it, factor)| Some((it?, factor))).unzip();
        match args[..] {
            [] => Term::rational(constant),
            [only] if constant.is_zero() && factors[0].is_one() => only,
            _ => Term::node(Op::RealSum([constant].into_iter().chain(factors).collect()), &args, Sort::Real),
        }
    }

    /// The same divided by its first coefficient, and that coefficient. `None` for a constant.
    fn monic(&self) -> Option<(Polynomial, BigRational)> {
        let first = self.0.iter().find(|entry| entry.0.is_some())?.1.clone();
        Some((Polynomial(self.0.iter().map(|(&monomial, factor)| (monomial, factor / &first)).collect()), first))
    }

    /// An integer and a positive number whose quotient this is.
    fn fraction(&self) -> Option<(Term, i128)> {
        let below = self.0.values().fold(BigInt::one(), |below, factor| below.lcm(factor.denom()));
        let part = |(monomial, factor): (&Option<Term>, &BigRational)| {
            let integer = monomial.map_or(Some(Term::int(1)), |it| (*it.op() == Op::ToReal).then(|| it.args()[0]))?;
            Some((integer, i128::from((factor * &below).to_integer().to_i64()?)))
        };
        Some((Term::sum(0, self.0.iter().map(part).collect::<Option<Vec<_>>>()?), below.to_i64()?.into()))
    }
}

fn monomial(first: Term, second: Term) -> Term {
    let factors = |term: Term| if *term.op() == Op::Product { term.args().to_vec() } else { vec![term] };
    let mut all = Some([factors(first), factors(second)].concat())
        .filter(|all| all.len() <= HIGHEST_DEGREE)
        .unwrap_or(vec![first, second]);
    all.sort_unstable();
    match (first.op(), second.op()) {
        (Op::ToReal, Op::ToReal) => (first.args()[0] * second.args()[0]).to_real(),
        (Op::Sqrt, _) if first == second => {
            Term::zero(Sort::Real).at_most(first.args()[0]).ite(first.args()[0], Term::zero(Sort::Real))
        }
        (Op::Ite, _) | (_, Op::Ite) if first.size().saturating_add(second.size()) < 80 => {
            let (choice, other) = if *first.op() == Op::Ite { (first, second) } else { (second, first) };
            choice.map_choices(|arm| arm * if other == choice { arm } else { other })
        }
        _ => Term::node(Op::Product, &all, Sort::Real),
    }
}

impl Term {
    pub fn rational(value: BigRational) -> Term {
        Term::node(Op::Real(Box::new(value)), &[], Sort::Real)
    }

    /// The number that `value` is written as, so that `0.1` is a tenth. `None` for an infinity or a NaN.
    pub fn decimal(value: impl std::fmt::LowerExp) -> Option<Term> {
        let written = format!("{value:e}");
        let (digits, exponent) = written.split_once('e')?;
        let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
        let digits: BigInt = digits.replace('.', "").parse().ok()?;
        let scale = BigRational::from_integer(10.into()).pow(exponent.parse::<i32>().ok()? - places);
        Some(Term::rational(BigRational::from_integer(digits) * scale))
    }

    pub fn to_real(self) -> Term {
        let (linear, number) = (self.linear(), |value: i128| BigRational::from_integer(value.into()));
        let mut sum = Polynomial::default();
        sum.add_monomial(None, number(linear.constant));
        for (part, factor) in linear.parts {
            sum.add_monomial(Some(Term::node(Op::ToReal, &[part], Sort::Real)), number(factor));
        }
        sum.term()
    }

    /// The integer that this real plainly is.
    pub fn whole(self) -> Option<Term> {
        Polynomial::of(self).fraction().filter(|fraction| fraction.1 == 1).map(|fraction| fraction.0)
    }

    /// The constant comes first among the coefficients.
    pub(super) fn real_sum(coefficients: &[BigRational], terms: &[Term]) -> Term {
        let mut sum = Polynomial::default();
        sum.add_monomial(None, coefficients[0].clone());
        terms.iter().zip(&coefficients[1..]).for_each(|(&term, factor)| sum.add(term, factor));
        sum.term()
    }

    pub(super) fn real_plus(self, other: Term) -> Term {
        Term::real_sum(&[BigRational::zero(), BigRational::one(), BigRational::one()], &[self, other])
    }

    pub(super) fn real_times(self, other: Term) -> Term {
        let (left, right, mut sum) = (Polynomial::of(self), Polynomial::of(other), Polynomial::default());
        if left.0.len() * right.0.len() > MOST_MONOMIALS && !self.is_constant() && !other.is_constant() {
            return Term::node(Op::Product, &[self.min(other), self.max(other)], Sort::Real);
        }
        for (first, own) in &left.0 {
            for (second, others) in &right.0 {
                match first.zip(*second) {
                    Some((first, second)) => sum.add(monomial(first, second), &(own * others)),
                    None => sum.add_monomial(first.or(*second), own * others),
                }
            }
        }
        sum.term()
    }

    /// Zero for zero.
    pub(super) fn reciprocal(self) -> Term {
        let mut sum = Polynomial::of(self);
        match sum.monic() {
            Some((monic, factor)) => {
                Term::node(Op::Reciprocal, &[monic.term()], Sort::Real) * Term::rational(factor.recip())
            }
            None => Term::rational(
                Some(sum.take_constant()).filter(|it| !it.is_zero()).map(|it| it.recip()).unwrap_or_default(),
            ),
        }
    }

    /// A zero divisor gives zero.
    pub fn real_quotient(self, divisor: Term) -> Term {
        self * divisor.reciprocal()
    }

    pub fn sqrt(self) -> Term {
        Term::node(Op::Sqrt, &[self], Sort::Real)
    }

    /// An integer.
    pub fn floor(self) -> Term {
        let mut sum = Polynomial::of(self);
        if let Some((above, below)) = sum.fraction() {
            return above.floor_quotient(below);
        }
        let Some(shift) = sum.0.get(&None).map_or(Some(0), |constant| constant.floor().to_i64()) else {
            return Term::node(Op::Floor, &[self], Sort::Int);
        };
        sum.add_monomial(None, -BigRational::from_integer(shift.into()));
        Term::node(Op::Floor, &[sum.term()], Sort::Int).plus(shift.into())
    }

    /// An integer, rounded toward zero.
    pub fn truncated(self) -> Term {
        Term::zero(Sort::Real).at_most(self).ite(self.floor(), -(-self).floor())
    }

    /// A square root that is taken once from the rest or has the rest taken from it, the rest, and which it is.
    fn lone_root(self) -> Option<(Term, Term, bool)> {
        let sum = Polynomial::of(self);
        let (root, factor) =
            sum.0.iter().find_map(|(monomial, factor)| Some((monomial.filter(|it| *it.op() == Op::Sqrt)?, factor)))?;
        let rest = root - self * Term::rational(factor.recip());
        let is_simple = rest.subterms(|term| *term.op() == Op::Sqrt).is_empty() || *rest.op() == Op::Sqrt;
        is_simple.then(|| (root, rest, factor.is_positive()))
    }

    pub(super) fn real_at_most(self, other: Term) -> Term {
        let (difference, zero) = (self - other, Term::zero(Sort::Real));
        let mut sum = Polynomial::of(difference);
        match (sum.fraction(), difference.lone_root(), sum.monic()) {
            (.., None) => Term::bool(!sum.take_constant().is_positive()),
            (Some((above, _)), ..) => above.at_most_zero(),
            (_, Some((root, bound, true)), _) => zero.at_most(bound) & root.args()[0].at_most(bound * bound),
            (_, Some((root, bound, false)), _) => bound.at_most(zero) | (bound * bound).at_most(root.args()[0]),
            (.., Some((mut monic, factor))) => {
                let sides = [Term::rational(-monic.take_constant()), monic.term()];
                Term::node(Op::RealAtMost, &if factor.is_positive() { [sides[1], sides[0]] } else { sides }, Sort::Bool)
            }
        }
    }

    pub(super) fn real_equals(self, other: Term) -> Term {
        let difference = self - other;
        let sum = Polynomial::of(difference);
        match (sum.fraction(), sum.monic()) {
            (_, None) => Term::bool(sum.0.is_empty()),
            (Some((above, _)), _) => above.is_zero(),
            _ if difference.lone_root().is_some() => self.at_most(other) & other.at_most(self),
            (_, Some((mut monic, _))) => {
                let constant = Term::rational(-monic.take_constant());
                Term::node(Op::RealEqual, &[monic.term(), constant], Sort::Bool)
            }
        }
    }

    /// For an equation of reals: a variable of a state that it solves for, and its value.
    pub fn solved(self) -> Option<(Term, Term)> {
        let (Op::RealEqual, &[left, right]) = (self.op(), self.args()) else { return None };
        let solution = |(monomial, factor): (Option<Term>, BigRational)| {
            let cell = monomial.filter(|it| it.is_variable() && it.has_state())?;
            Some((cell, cell - (left - right) * Term::rational(factor.recip()))).filter(|it| !it.1.mentions(cell))
        };
        Polynomial::of(left).0.into_iter().find_map(solution)
    }
}
