//! Where the run with a mistake and the run without it first differ.
//!
//! Both versions have the spans of the student's text, so the statements that no edit begins are common to them:
//!
//! ```text
//! with the mistake   3 ─ 4 ─ 5 ─────── 4 ─ 7        the runs are compared before each common statement;
//! without it         3 ─ 4 ─ 5 ─ new ─ 4 ─ 5        here the variables agree, and the paths part after 4
//! ```

use c::Span;
use c::tree::Tree;
use exec::{Snapshot, Value};

use super::change::{PlacedEdit, Position};
use crate::trace::Trace;

pub(super) struct Parting {
    /// The first snapshot of the faulty run that shows the difference; one past the last if only its end does.
    pub at: usize,
    /// The same for the run without the mistake.
    pub mended_at: usize,
    pub difference: Difference,
}

pub(super) enum Difference {
    /// What each run printed since they last agreed, at the offset `from`.
    Output {
        from: usize,
        printed: Vec<u8>,
        wanted: Vec<u8>,
    },
    /// `name` may be an element, such as `a[2]`.
    Value {
        name: String,
        held: Value,
        wanted: Value,
    },
    Path,
}

/// The first value that differs, if one does before the paths or the outputs do; and then those.
/// Within a rewritten `region` nothing is compared, and after it only the variables that later code uses.
pub(super) fn find(
    tree: &Tree,
    faulty: &Trace,
    mended: &Trace,
    group: &[&PlacedEdit],
    region: Option<Span>,
) -> Vec<Parting> {
    let is_edited = |snapshot: &Snapshot| {
        // A declaration that gains a value, or loses its last, is run in only one of the versions.
        let is_in_declaration = |change: &PlacedEdit| {
            change.position == Position::Declaration && change.site.contains(snapshot.span.before())
        };
        let is_at = |span: Span| (span.start..=span.end).contains(&snapshot.span.start);
        let is_taken = |change: &PlacedEdit| change.takes_result() && is_at(change.reach);
        region.is_some_and(is_at) || group.iter().any(|it| is_at(it.edit.span) || is_in_declaration(it) || is_taken(it))
    };
    let function = group.iter().filter_map(|it| it.function).find(|it| region.is_some_and(|own| it.span.contains(own)));
    let matters = |name: &str, now: &Snapshot| {
        region.zip(function.filter(|it| it.span.contains(now.span))).is_none_or(|(region, function)| {
            let end: u32 = function.span.end;
            let is_named = |span: Span| tree.tokens_in(span).any(|token| token.text == name);
            let is_counter: bool =
                tree.tokens.windows(4).any(|it| [0, 2, 3].map(|at| tree.source(it[at].1)) == ["for", name, "="]);
            is_named(region) && is_named(Span { start: region.end, end }) && !is_counter
        })
    };
    let common = |trace: &Trace| -> Vec<usize> {
        let kept = (0..trace.snapshots.len()).filter(|&at| !is_edited(&trace.snapshots[at]));
        kept.chain(trace.is_whole.then_some(trace.snapshots.len())).collect()
    };
    let (mut found, mut from): (Vec<Parting>, usize) = (Vec::new(), 0);
    for (at, mended_at) in common(faulty).into_iter().zip(common(mended)) {
        let (ours, theirs) = (faulty.snapshots.get(at), mended.snapshots.get(mended_at));
        let [printed, wanted] = [(faulty, at), (mended, mended_at)]
            .map(|(trace, at)| trace.outcome.output.get(from..trace.printed(at)).unwrap_or_default().to_vec());
        let place = |snapshot: Option<&Snapshot>| snapshot.map(|it| (it.span.start, it.kind, it.depth));
        let parting = |difference: Difference| Parting { at, mended_at, difference };
        let (length, is_apart): (usize, bool) = (printed.len(), place(ours) != place(theirs));
        if printed != wanted || is_apart {
            found.extend((printed != wanted).then(|| parting(Difference::Output { from, printed, wanted })));
            found.extend(is_apart.then(|| parting(Difference::Path)));
            break;
        }
        from += length;
        if let Some((ours, theirs)) = ours.zip(theirs).filter(|_| found.is_empty()) {
            let pair = |name| differing(name, ours.value(name)?, theirs.value(name)?).filter(|_| matters(name, ours));
            found.extend(ours.variables.iter().rev().find_map(|held| pair(&held.name)).map(parting));
        }
    }
    found
}

/// A change of type alone is no difference.
fn differing(name: &str, held: &Value, wanted: &Value) -> Option<Difference> {
    let number = |value: &Value| match *value {
        Value::Int(number) => Some(number as f64),
        Value::Char(byte) => Some(f64::from(byte as i8)),
        Value::Float(number) => Some(number),
        _ => None,
    };
    match (held, wanted) {
        (_, Value::Unset) => None,
        (Value::Array { .. }, Value::Array { .. }) if are_other_strings(held, wanted) => {
            Some(Difference::Value { name: name.to_owned(), held: held.clone(), wanted: wanted.clone() })
        }
        (Value::Array { elements: held, .. }, Value::Array { elements: wanted, .. }) => {
            let at = held.iter().zip(wanted).position(|(held, wanted)| differing("", held, wanted).is_some())?;
            differing(&format!("{name}[{at}]"), &held[at], &wanted[at])
        }
        (Value::Struct(held), Value::Struct(wanted)) => held
            .iter()
            .zip(wanted)
            .find_map(|(held, wanted)| differing(&format!("{name}.{}", held.0), &held.1, &wanted.1)),
        _ if held == wanted => None,
        _ => match number(held).zip(number(wanted)) {
            Some((held, wanted)) if held == wanted || (held.is_nan() && wanted.is_nan()) => None,
            _ => Some(Difference::Value { name: name.to_owned(), held: held.clone(), wanted: wanted.clone() }),
        },
    }
}

/// Strings are easier to read whole than by their first different character.
fn are_other_strings(held: &Value, wanted: &Value) -> bool {
    let is_text = |value: &Value| {
        matches!(value, Value::Array { elements, .. } if matches!(elements.first(), Some(Value::Char(b'\n' | b' '..=b'~'))))
            && value.to_string().starts_with('"')
    };
    is_text(held) && is_text(wanted) && held.to_string() != wanted.to_string()
}
