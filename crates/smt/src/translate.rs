//! Terms as Z3's.

use rustc_hash::FxHashMap;
use z3::FuncDecl;
use z3::ast::{Ast, Bool, Dynamic, Int, Real};

use super::term::is_nonlinear;
use super::{Op, Precision, Sort, Term};

pub(super) struct Translator {
    precision: Precision,
    /// Whether a read at constant indices may be a plain variable, which lets Z3 pick its best method. That is sound
    /// in any case, as it only forgets that other reads may be the same.
    pub names_reads: bool,
    terms: FxHashMap<Term, Dynamic>,
    functions: FxHashMap<Signature, FuncDecl>,
}

/// What a function of Z3's stands for. Z3 tells functions apart by name, so each is named by a number of its own.
#[derive(PartialEq, Eq, Hash)]
struct Signature {
    op: &'static Op,
    /// The array that it reads.
    array: Option<Term>,
    arity: usize,
    result: Sort,
}

fn sort(sort: Sort) -> z3::Sort {
    match sort.element() {
        Sort::Int => z3::Sort::int(),
        Sort::Real => z3::Sort::real(),
        _ => z3::Sort::bool(),
    }
}

impl Translator {
    pub fn new(precision: Precision) -> Self {
        Self { precision, names_reads: false, terms: FxHashMap::default(), functions: FxHashMap::default() }
    }

    /// `None` for a term whose parts have the wrong sorts.
    pub fn term(&mut self, term: Term) -> Option<Dynamic> {
        if let Some(known) = self.terms.get(&term) {
            return Some(known.clone());
        }
        let result = self.build(term)?;
        self.terms.insert(term, result.clone());
        Some(result)
    }

    pub fn bool(&mut self, term: Term) -> Option<Bool> {
        self.term(term)?.as_bool()
    }

    fn int(&mut self, term: Term) -> Option<Int> {
        self.term(term)?.as_int()
    }

    fn real(&mut self, term: Term) -> Option<Real> {
        self.term(term)?.as_real()
    }

    fn each<T>(&mut self, terms: &[Term], translate: fn(&mut Self, Term) -> Option<T>) -> Option<Vec<T>> {
        terms.iter().map(|&term| translate(self, term)).collect()
    }

    /// The term's own operation as a function of which nothing is known.
    fn opaque(&mut self, term: Term) -> Option<Dynamic> {
        let array = (*term.op() == Op::Select).then(|| term.args()[0]);
        let (args, result) = (&term.args()[usize::from(array.is_some())..], term.sort());
        let mut values = self.each(args, Self::term)?;
        if matches!(term.op(), Op::Apply(function) if function.commutes()) {
            let in_order = values[0].as_int()?.le(values[1].as_int()?);
            values = vec![in_order.ite(&values[0], &values[1]), in_order.ite(&values[1], &values[0])];
        }
        let (signature, number) = (Signature { op: term.op(), array, arity: args.len(), result }, self.functions.len());
        let function = self.functions.entry(signature).or_insert_with(|| {
            let domain: Vec<z3::Sort> = args.iter().map(|arg| sort(arg.sort())).collect();
            FuncDecl::new(format!("f{number}"), &domain.iter().collect::<Vec<_>>(), &sort(result))
        });
        Some(function.apply(&values.iter().map(|value| value as &dyn Ast).collect::<Vec<_>>()))
    }

    fn build(&mut self, term: Term) -> Option<Dynamic> {
        let (op, args) = (term.op(), term.args());
        if self.precision == Precision::Linear && is_nonlinear(op, args) {
            return self.opaque(term);
        }
        let fresh = || Dynamic::fresh_const("v", &sort(term.sort()));
        Some(match op {
            Op::Bool(value) => Bool::from_bool(*value).into(),
            Op::Int(value) => integer(*value).into(),
            Op::Real(value) => Real::from_rational_str(&value.numer().to_string(), &value.denom().to_string())?.into(),
            Op::Variable { .. } | Op::Terminator | Op::Sqrt | Op::Reciprocal => fresh(),
            Op::Not => self.bool(args[0])?.not().into(),
            Op::And => Bool::and(&self.each(args, Self::bool)?).into(),
            Op::Ite if args[1].sort() == args[2].sort() => {
                self.bool(args[0])?.ite(&self.term(args[1])?, &self.term(args[2])?)
            }
            Op::Sum(constant, coefficients) => {
                let scaled = |(part, &factor): (Int, &i128)| if factor == 1 { part } else { integer(factor) * part };
                let parts = self.each(args, Self::int)?.into_iter().zip(coefficients).map(scaled);
                Int::add(&parts.chain((*constant != 0).then(|| integer(*constant))).collect::<Vec<_>>()).into()
            }
            Op::AtMostZero => self.int(args[0])?.le(integer(0)).into(),
            Op::IsZero => self.int(args[0])?.eq(integer(0)).into(),
            Op::Product if term.sort() == Sort::Int => Int::mul(&self.each(args, Self::int)?).into(),
            Op::Product => Real::mul(&self.each(args, Self::real)?).into(),
            Op::Quotient | Op::Remainder => {
                let (dividend, divisor) = (self.int(args[0])?, self.int(args[1])?);
                let natural =
                    |value: &Int| if *op == Op::Quotient { value.div(&divisor) } else { value.modulo(&divisor) };
                dividend.ge(integer(0)).ite(&natural(&dividend), &natural(&dividend.unary_minus()).unary_minus()).into()
            }
            Op::FloorQuotient(divisor) => self.int(args[0])?.div(integer(*divisor)).into(),
            Op::RealSum(coefficients) => {
                let factors: Vec<Real> = coefficients
                    .iter()
                    .map(|factor| self.real(Term::rational(factor.clone())))
                    .collect::<Option<_>>()?;
                let parts =
                    self.each(args, Self::real)?.into_iter().zip(&factors[1..]).map(|(part, factor)| factor * part);
                Real::add(&parts.chain([factors[0].clone()]).collect::<Vec<_>>()).into()
            }
            Op::RealAtMost => self.real(args[0])?.le(self.real(args[1])?).into(),
            Op::RealEqual => self.real(args[0])?.eq(self.real(args[1])?).into(),
            Op::ToReal => self.int(args[0])?.to_real().into(),
            Op::Floor => self.real(args[0])?.to_int().into(),
            Op::Select if self.names_reads => fresh(),
            Op::Select | Op::Apply(_) => self.opaque(term)?,
            Op::Ite | Op::Store | Op::Fill => return None,
        })
    }
}

fn integer(value: i128) -> Int {
    i64::try_from(value).map_or_else(|_| Int::from_i128(value), Int::from_i64)
}
