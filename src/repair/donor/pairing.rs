//! How alike a variable of the reference and one of the student's are: by the values that they hold on the same
//! inputs, and by the code around their uses.

use std::hash::{BuildHasher, Hash};
use std::ops::ControlFlow;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Donor, is_assert};
use crate::c::lexer::TokenKind;
use crate::c::types::Type;
use crate::exec::{self, Machine, Options, Value};
use crate::repair::draft::{Draft, Sort};

type Features = FxHashSet<u64>;

/// For each variable, the values that it held.
pub struct Traces(Vec<Features>);

/// A likeness from 0 to 1 for each variable of the reference and each of the student's.
pub struct Pairing(Vec<Vec<f64>>);

const MOST_MOMENTS: usize = 150;
const MOST_ELEMENTS: usize = 4;

fn feature(parts: impl Hash) -> u64 {
    FxBuildHasher.hash_one(parts)
}

fn traces(draft: &Draft, inputs: &[Vec<u8>]) -> Traces {
    let (code, mut machine) = (exec::compile(&draft.program), Machine::new());
    let mut held = vec![Features::default(); draft.variables.len()];
    for (run, input) in inputs.iter().enumerate() {
        let mut moments = 0;
        machine.run_observed(&code, input, &Options { most_steps: 100_000, ..Options::default() }, &mut |moment| {
            for id in moment.variables(&draft.program) {
                if let Some(index) = draft.variables.iter().position(|variable| variable.id == id) {
                    note(&moment.value(&draft.program, id, MOST_ELEMENTS), run, &mut held[index]);
                }
            }
            moments += 1;
            if moments < MOST_MOMENTS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
    }
    Traces(held)
}

fn note(value: &Value, run: usize, held: &mut Features) {
    let number = match value {
        Value::Int(number) => *number as f32,
        Value::Char(byte) => f32::from(*byte as i8),
        Value::Float(number) => *number as f32,
        Value::Array { elements, .. } => return elements.iter().for_each(|element| note(element, run, held)),
        Value::Struct(fields) => return fields.iter().for_each(|(_, field)| note(field, run, held)),
        _ => return,
    };
    held.insert(feature((run, number.to_bits())));
}

/// For each variable, the tokens around its uses, with names left out.
fn usage(draft: &Draft) -> Vec<Features> {
    let nameless = |index: usize| match draft.tokens.get(index) {
        Some((TokenKind::Word, span)) if draft.resolve(draft.source(*span), span.start).is_some() => "",
        Some((TokenKind::String, _)) | None => "\"",
        Some((_, span)) => draft.source(*span),
    };
    let mut found = vec![Features::default(); draft.variables.len()];
    for used in draft.expressions.iter().filter(|used| !is_assert(draft, used.statement)) {
        let Some(variable) = used.variable else { continue };
        let at = draft.token_at(used.span.start);
        let depth = std::iter::successors(Some(used.statement), |&inner| draft.statements[inner].in_loop).count();
        let (before, after) = (nameless(at.saturating_sub(1)), nameless(at + 1));
        let around = [feature((0, before)), feature((1, after)), feature((after, nameless(at + 2)))];
        found[variable].extend(around.into_iter().chain([feature((before, after, depth))]));
    }
    found
}

/// The variables that `scanf` fills, in the order of the text.
pub fn reading_order(draft: &Draft) -> Vec<usize> {
    let mut order = Vec::new();
    for (_, _, arguments) in draft.calls(draft.whole()).filter(|(_, callee, _)| *callee == "scanf") {
        arguments
            .iter()
            .filter_map(|value| draft.variable_of(value))
            .for_each(|read| super::push_new(&mut order, read));
    }
    order
}

fn overlap(a: &Features, b: &Features) -> f64 {
    let shared = a.intersection(b).count();
    shared as f64 / (a.len() + b.len() - shared).max(1) as f64
}

impl Pairing {
    pub fn new(donor: &Donor, student: &Draft) -> Self {
        let their_traces = donor.traces.get_or_init(|| traces(&donor.draft, &donor.traced));
        let our_traces = traces(student, &donor.traced);
        let (their_usage, our_usage) = (usage(&donor.draft), usage(student));
        let (their_order, our_order) = (reading_order(&donor.draft), reading_order(student));
        let likeness = |theirs: usize, ours: usize| {
            let (a, b) = (&donor.draft.variables[theirs], &student.variables[ours]);
            let dimensions = |ty: &Type| std::iter::successors(Some(ty), |ty| ty.element()).count();
            if (a.sort != b.sort && !(a.sort.is_number() && b.sort.is_number()))
                || dimensions(&a.ty) != dimensions(&b.ty)
            {
                return 0.0;
            }
            let place = |order: &[usize], variable| order.iter().position(|&read| read == variable);
            let read_alike =
                place(&their_order, theirs).is_some() && place(&their_order, theirs) == place(&our_order, ours);
            let sum = 0.05
                + 0.4 * overlap(&their_traces.0[theirs], &our_traces.0[ours])
                + 0.35 * overlap(&their_usage[theirs], &our_usage[ours])
                + 0.15 * f64::from(read_alike)
                + 0.05 * f64::from(a.name.eq_ignore_ascii_case(&b.name));
            let is_rounded = a.sort == Sort::Real && b.sort == Sort::Whole;
            if a.sort == b.sort { sum } else { sum * if is_rounded { 0.4 } else { 0.7 } }
        };
        let row = |theirs| (0..student.variables.len()).map(|ours| likeness(theirs, ours)).collect();
        Self((0..donor.draft.variables.len()).map(row).collect())
    }

    pub fn likeness(&self, theirs: usize, ours: usize) -> f64 {
        self.0[theirs][ours]
    }
}
