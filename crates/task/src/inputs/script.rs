//! An input as the values that the reference reads, so that one can change while the others stay with their reads.

use c::Span;
use exec::{Options, Read, Value, is_space};
use rustc_hash::{FxHashMap, FxHashSet};

use super::case::Case;
use super::oracle::{Oracle, limits};
use super::survey::{Number, ONE};

pub type Script = Vec<Item>;

/// What one read takes.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    /// The read's place in the reference.
    pub site: Span,
    pub text: Vec<u8>,
    /// Present where it was read as a number.
    pub number: Option<Number>,
    pub is_float: bool,
}

impl Item {
    pub fn set(&mut self, number: Number) {
        let number = if self.is_float { number } else { number / ONE * ONE };
        (self.text, self.number) = (write_number(number), Some(number));
    }
}

pub fn script_of(oracle: &mut Oracle, input: &[u8], most_cost: u64) -> Script {
    let item = |read: Read| {
        let number = match read.value {
            Value::Int(number) if input[read.input.clone()] != [number as u8] => Some(number * ONE),
            Value::Float(number) => Some((number.clamp(-1e20, 1e20) * ONE as f64).round() as Number),
            _ => None,
        };
        let is_float = matches!(read.value, Value::Float(_));
        Item { site: read.span, text: input[read.input].to_vec(), number, is_float }
    };
    reads(oracle, input, most_cost).into_iter().map(item).collect()
}

pub fn reads(oracle: &mut Oracle, input: &[u8], most_cost: u64) -> Vec<Read> {
    let mut reads = oracle.run(input, &Options { record: true, ..limits(most_cost) }).reads;
    reads.retain(|read| !read.input.is_empty());
    reads
}

pub fn write_number(number: Number) -> Vec<u8> {
    let sign = if number < 0 { "-" } else { "" };
    let text = format!("{sign}{}.{:03}", number.abs() / ONE, number.abs() % ONE);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// How the instructor's tests space their values, and what their text is made of.
#[derive(Default)]
pub struct Layout {
    /// Whether a line ends between the values of two reads.
    breaks: FxHashMap<(Span, Span), bool>,
    /// The characters that each read has taken.
    pub alphabets: FxHashMap<Span, Vec<u8>>,
    /// The reads that mostly take a word which has come before, as a name that is looked up does.
    pub echoes: FxHashSet<Span>,
    pub omits_last_newline: bool,
}

impl Layout {
    pub fn of(oracle: &mut Oracle, examples: &[Case]) -> Self {
        let ended = examples.iter().filter(|case| case.input.ends_with(b"\n")).count();
        let least_cost = examples.iter().map(Case::cost).min().unwrap_or(0);
        let mut layout = Self { omits_last_newline: 2 * ended < examples.len(), ..Self::default() };
        let mut echoes: FxHashMap<Span, i32> = FxHashMap::default();
        for case in examples.iter().filter(|case| case.cost() < 4 * least_cost + 20_000).take(20) {
            let reads = reads(oracle, &case.input, 2 * case.cost());
            for (read, next) in reads.iter().zip(reads.iter().skip(1)) {
                let between = case.input.get(read.input.end..next.input.start).unwrap_or_default();
                layout.breaks.entry((read.span, next.span)).or_insert(between.contains(&b'\n'));
            }
            for read in reads {
                let word: &[u8] = case.input[read.input.clone()].trim_ascii();
                let mut earlier = case.input[..read.input.start].split(|byte| !byte.is_ascii_graphic());
                let is_echo: bool = word.len() > 1 && earlier.any(|other| other == word);
                *echoes.entry(read.span).or_default() += if is_echo { 1 } else { -1 };
                let alphabet = layout.alphabets.entry(read.span).or_default();
                alphabet
                    .extend(case.input[read.input].iter().filter(|byte| byte.is_ascii_graphic() || is_space(**byte)));
                alphabet.sort_unstable();
                alphabet.dedup();
            }
        }
        Self { echoes: echoes.into_iter().filter(|it| it.1 >= 0).map(|it| it.0).collect(), ..layout }
    }

    /// Without an example, each call of `scanf` has its line, and a loop's values share one.
    pub fn separator(&self, from: Span, to: Span, same_call: bool) -> u8 {
        if self.breaks.get(&(from, to)).copied().unwrap_or(!same_call) { b'\n' } else { b' ' }
    }
}
