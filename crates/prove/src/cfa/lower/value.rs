//! Values while they are being lowered.

use c::typed::CompareOp;
use c::types::Type;
use smt::{Sort, Term};

use super::storage::StorageId;
use super::{Lowered, Lowering, Party};
use crate::cfa::Hazard;

#[derive(Clone, Debug)]
pub(super) enum Value {
    Scalar(Scalar),
    /// A struct, or with no fields `void`.
    Fields(Vec<Value>),
}

#[derive(Clone, Debug)]
pub(super) struct Scalar {
    /// One for a number; for a pointer, the parts of a `Pointer`.
    pub terms: Vec<Term>,
    /// False for junk. A real is also not defined where C would have an infinity or a NaN.
    pub defined: Term,
    /// What a pointer may point into.
    pub targets: Vec<StorageId>,
}

/// It may be read through while `low <= offset < high`.
#[derive(Clone, Debug)]
pub(super) struct Pointer {
    /// One more than the storage's number, or zero for null.
    pub region: Term,
    /// The index before the last, in an array that has two.
    pub row: Term,
    pub offset: Term,
    pub low: Term,
    pub high: Term,
    pub targets: Vec<StorageId>,
}

impl Pointer {
    pub const PARTS: [&str; 5] = ["region", "row", "offset", "low", "high"];

    pub fn null() -> Pointer {
        let zero = Term::int(0);
        Pointer { region: zero, row: zero, offset: zero, low: zero, high: zero, targets: Vec::new() }
    }

    pub fn moved(&self, distance: Term) -> Pointer {
        Pointer { offset: self.offset + distance, ..self.clone() }
    }

    pub fn value(self) -> Value {
        let terms = vec![self.region, self.row, self.offset, self.low, self.high];
        Value::Scalar(Scalar { terms, defined: Term::bool(true), targets: self.targets })
    }
}

impl Value {
    pub const VOID: Value = Value::Fields(Vec::new());

    pub fn number(term: Term) -> Value {
        Value::partial(term, Term::bool(true))
    }

    pub fn partial(term: Term, defined: Term) -> Value {
        Value::Scalar(Scalar { terms: vec![term], defined, targets: Vec::new() })
    }

    pub fn map(self, change: &mut impl FnMut(Term) -> Term) -> Value {
        match self {
            Value::Scalar(Scalar { terms, defined, targets }) => Value::Scalar(Scalar {
                terms: terms.into_iter().map(&mut *change).collect(),
                defined: change(defined),
                targets,
            }),
            Value::Fields(fields) => Value::Fields(fields.into_iter().map(|field| field.map(change)).collect()),
        }
    }

    pub fn choose(condition: Term, then: Value, otherwise: Value) -> Value {
        match (then, otherwise) {
            (Value::Scalar(mut then), Value::Scalar(otherwise)) => {
                then.terms
                    .iter_mut()
                    .zip(otherwise.terms)
                    .for_each(|(term, other)| *term = condition.ite(*term, other));
                then.defined = condition.ite(then.defined, otherwise.defined);
                add_targets(&mut then.targets, &otherwise.targets);
                Value::Scalar(then)
            }
            (Value::Fields(then), Value::Fields(otherwise)) => {
                let fields = then.into_iter().zip(otherwise);
                Value::Fields(fields.map(|(then, otherwise)| Value::choose(condition, then, otherwise)).collect())
            }
            _ => Value::VOID,
        }
    }

    pub fn targets(&self) -> Vec<StorageId> {
        match self {
            Value::Scalar(scalar) => scalar.targets.clone(),
            Value::Fields(fields) => fields.iter().flat_map(Value::targets).collect(),
        }
    }
}

pub(super) fn add_targets(targets: &mut Vec<StorageId>, more: &[StorageId]) {
    targets.extend(more);
    targets.sort_unstable();
    targets.dedup();
}

impl Lowering<'_> {
    pub(super) fn keep_value(&mut self, value: Value) -> Value {
        value.map(&mut |term| self.keep(term))
    }

    /// A number and whether it is defined, for passing on.
    pub(super) fn copied(&self, value: &Value) -> Lowered<(Term, Term)> {
        match value {
            Value::Scalar(Scalar { terms, defined, .. }) if terms.len() == 1 => Ok((terms[0], *defined)),
            _ => Err(self.unmodelled("a pointer used as a number")),
        }
    }

    /// A number that decides something or is printed, which is a fault for junk.
    pub(super) fn acted_on(&mut self, value: &Value) -> Lowered<Term> {
        let (term, defined) = self.copied(value)?;
        if term.sort() == Sort::Real {
            // An infinity is no fault, so not even the reference may be assumed to avoid one.
            self.require(defined, Hazard::Uninitialised);
        } else {
            self.check(defined, Hazard::Uninitialised);
        }
        Ok(term)
    }

    /// A number that the model cannot go on without, though the interpreter might.
    pub(super) fn used(&mut self, value: &Value) -> Lowered<Term> {
        let (term, defined) = self.copied(value)?;
        self.require(defined, Hazard::Uninitialised);
        Ok(term)
    }

    /// A number that is computed with. Junk is let through to the result, unless it is in an array of the student's.
    pub(super) fn operand(&mut self, value: &Value) -> Lowered<(Term, Term)> {
        let (term, defined) = self.copied(value)?;
        let is_strict = defined.has_arrays() && (self.options.party == Party::Student || term.sort() == Sort::Real);
        if is_strict { Ok((self.used(value)?, Term::bool(true))) } else { Ok((term, defined)) }
    }

    /// A result that is about to be stored. Showing that the elements that it came from are set is easier than
    /// following whether it is.
    pub(super) fn settled(&mut self, value: Value) -> Lowered<Value> {
        match self.copied(&value) {
            Ok((_, defined)) if defined.has_arrays() => self.used(&value).map(Value::number),
            _ => Ok(value),
        }
    }

    pub(super) fn pointer(&mut self, value: &Value) -> Lowered<Pointer> {
        if let Value::Scalar(Scalar { terms, defined, targets }) = value
            && let [region, row, offset, low, high] = terms[..]
        {
            self.require(*defined, Hazard::Uninitialised);
            return Ok(Pointer { region, row, offset, low, high, targets: targets.clone() });
        }
        Err(self.unmodelled("a number used as a pointer"))
    }

    /// Whether a `ty` is not zero, and whether that is defined.
    pub(super) fn truth(&mut self, value: &Value, ty: &Type) -> Lowered<(Term, Term)> {
        match ty {
            Type::Pointer(_) => Ok((self.pointer(value)?.region.truth(), Term::bool(true))),
            Type::Float(_) => {
                self.compare_floats(CompareOp::NotEqual, value, &Value::number(Term::zero(self.float_sort())))
            }
            _ => self.operand(value).map(|(term, defined)| (term.truth(), defined)),
        }
    }
}
