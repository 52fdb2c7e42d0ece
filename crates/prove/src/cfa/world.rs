//! One input, as values of the variables that no program changes.

use exec::{is_space, leading_float};
use rustc_hash::FxHashMap;
use smt::{Sort, Term, Value, evaluate};

use super::input::{self, TokenKind};

#[derive(Clone, Debug, Default)]
pub struct World {
    pub values: FxHashMap<Term, Value>,
    pub bytes: Vec<u8>,
    /// Split off as the reference asks for them.
    pub kinds: Vec<TokenKind>,
    /// The bytes that they took, while the reference is still to finish.
    pub(super) split: Option<usize>,
}

/// How many bytes a directive takes, and the values that it gives the input's arrays. It has missed if there are none.
type Token = (usize, Vec<(Term, Value)>);

impl World {
    pub fn of_tokens(bytes: &[u8]) -> World {
        let (singles, doubles) = (input::floats(true), input::floats(false));
        let variables =
            [input::integers(), input::reals(), singles, doubles, input::kinds(), input::misses(), input::length()];
        let zero = |variable: Term| Some((variable, evaluate(Term::zero(variable.sort()), &|_| None)?));
        let values = variables.into_iter().filter_map(zero).collect();
        World { values, bytes: bytes.to_vec(), kinds: Vec::new(), split: Some(0) }
    }

    pub fn of_characters(bytes: &[u8]) -> World {
        let characters = Value::list(bytes.iter().map(|&byte| Value::Int(byte.into())), Value::Int(-1));
        let values = [(input::integers(), characters), (input::length(), Value::Int(bytes.len() as i128))];
        World { values: values.into_iter().collect(), bytes: bytes.to_vec(), ..World::default() }
    }

    /// `None` where the input has ended.
    pub(super) fn split_token(&mut self, kind: TokenKind) -> Option<()> {
        let rest = &self.bytes[self.split?..];
        let skipped = rest.iter().take_while(|&&byte| is_space(byte) && !kind.minds_space()).count();
        self.split = Some(self.split? + skipped);
        let (length, mut values) = token(kind, Some(&rest[skipped..]).filter(|text| !text.is_empty())?)?;
        self.split = Some(self.split? + length);
        values.extend([(input::misses(), Value::Bool(values.is_empty())), (input::kinds(), Value::Int(kind.code()))]);
        let index = [Value::Int(self.kinds.len() as i128)];
        self.kinds.push(kind);
        self.values.insert(input::length(), Value::Int(self.kinds.len() as i128));
        values.into_iter().try_for_each(|(array, value)| self.values.get_mut(&array)?.store(&index, value))
    }

    /// Each of the input's variables, with its value as a constant.
    pub fn constants(&self) -> Option<Vec<(Term, Term)>> {
        self.values.iter().map(|(&variable, value)| Some((variable, constant_of(value, 1)?))).collect()
    }

    /// Formulas that give the input's variables their values, leaving out reals.
    pub fn formulas(&self) -> Vec<Term> {
        let mut variables: Vec<Term> = self.values.keys().copied().filter(|it| it.sort() != Sort::RealArray).collect();
        variables.sort_unstable();
        let length = self.values.get(&input::length()).and_then(Value::as_int).unwrap_or(0);
        let parts = variables.into_iter().flat_map(|variable| match variable.sort().is_array() {
            true => (0..=length).map(|index| variable.select(&[Term::int(index)])).collect(),
            false => vec![variable],
        });
        parts
            .filter_map(|part| Some(part.equals(evaluate(part, &|it| self.values.get(&it).cloned())?.term()?)))
            .collect()
    }
}

/// A value as a term. An array takes this many indices.
pub fn constant_of(value: &Value, dimensions: usize) -> Option<Term> {
    let scalar = |value: &Value| value.term().or_else(|| Term::decimal(value.as_real()?));
    let Some(array) = value.as_array() else { return scalar(value) };
    let mut cells: Vec<(&[i64; 3], &Value)> = array.cells.iter().collect();
    cells.sort_unstable_by_key(|cell| cell.0);
    let store = |array: Term, (index, value): (&[i64; 3], &Value)| {
        let index: Vec<Term> = index[..dimensions].iter().map(|&index| Term::int(index.into())).collect();
        Some(array.store(&index, scalar(value)?))
    };
    cells.into_iter().try_fold(Term::fill(scalar(&array.elsewhere)?), store)
}

/// `text` is not empty. `None` if the token would take it all and find nothing.
fn token(kind: TokenKind, text: &[u8]) -> Option<Token> {
    let integer = |value: i128| vec![(input::integers(), Value::Int(value))];
    Some(match kind {
        TokenKind::Answer(answer) => {
            let (line, length) = answer.accepted_in(text)?;
            (length, token(if kind.is_whole() { TokenKind::Integer } else { TokenKind::Real }, line)?.1)
        }
        TokenKind::Integer => {
            let sign = usize::from(matches!(text[0], b'+' | b'-'));
            let digits = text[sign..].iter().take_while(|byte| byte.is_ascii_digit());
            let size = digits.clone().fold(0, |size: i128, digit| (10 * size + i128::from(digit - b'0')).min(1 << 64));
            match digits.count() {
                0 => (sign, Vec::new()),
                count => (sign + count, integer(if text[0] == b'-' { -size } else { size })),
            }
        }
        TokenKind::Real => {
            let ((length, double), (_, single)) = (leading_float(text, false), leading_float(text, true));
            let code = |is_single: bool, value: f64| {
                Some((input::floats(is_single), Value::Int(Term::float(value).as_int()?)))
            };
            let values = double.zip(single).map(|(double, single)| {
                [Some((input::reals(), Value::Real(double))), code(false, double), code(true, single)]
            });
            (length, values.into_iter().flatten().flatten().collect())
        }
        TokenKind::Literal { byte, .. } if text[0] != byte => (0, Vec::new()),
        TokenKind::Literal { .. } | TokenKind::Char { .. } => (1, integer(text[0].into())),
    })
}
