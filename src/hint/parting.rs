//! Where the run with a mistake and the run without it first differ.
//!
//! Both versions have the spans of the student's text, so the statements that no edit begins are common to them:
//!
//! ```text
//! with the mistake   3 ─ 4 ─ 5 ─────── 4 ─ 7        the runs are compared before each common statement;
//! without it         3 ─ 4 ─ 5 ─ new ─ 4 ─ 5        here the variables agree, and the paths part after 4
//! ```

use super::change::{PlacedEdit, Position};
use super::trace::{Snapshot, Trace};
use crate::base::Span;
use crate::exec::Value;

pub(super) struct Parting {
    /// The first snapshot of the faulty run that shows the difference; one past the last if only its end does.
    pub at: usize,
    pub difference: Difference,
}

pub(super) enum Difference {
    /// What each run printed since they last agreed.
    Output {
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

pub(super) fn find(faulty: &Trace, mended: &Trace, group: &[&PlacedEdit]) -> Option<Parting> {
    let is_edited = |snapshot: &Snapshot| {
        // A declaration that gains a value, or loses its last, is run in only one of the versions.
        let is_in_declaration = |change: &PlacedEdit| {
            change.position == Position::Declaration
                && change.site.contains(Span { end: snapshot.span.start, ..snapshot.span })
        };
        let is_at =
            |change: &PlacedEdit| (change.edit.span.start..=change.edit.span.end).contains(&snapshot.span.start);
        group.iter().any(|change| is_at(change) || is_in_declaration(change))
    };
    let common = |trace: &Trace| -> Vec<usize> {
        let kept = (0..trace.snapshots.len()).filter(|&at| !is_edited(&trace.snapshots[at]));
        kept.chain(trace.is_whole.then_some(trace.snapshots.len())).collect()
    };
    let mut agreed = 0;
    for (at, other) in common(faulty).into_iter().zip(common(mended)) {
        let (ours, theirs) = (faulty.snapshots.get(at), mended.snapshots.get(other));
        let printed = |trace: &Trace, snapshot: Option<&Snapshot>| {
            let end = snapshot.map_or(trace.outcome.output.len(), |snapshot| snapshot.printed);
            trace.outcome.output.get(agreed..end).unwrap_or_default().to_vec()
        };
        let (printed, wanted) = (printed(faulty, ours), printed(mended, theirs));
        let place = |snapshot: Option<&Snapshot>| snapshot.map(|it| (it.span.start, it.kind, it.depth));
        agreed += printed.len();
        let difference = if printed != wanted {
            Some(Difference::Output { printed, wanted })
        } else if place(ours) != place(theirs) {
            Some(Difference::Path)
        } else {
            ours.zip(theirs).and_then(|(ours, theirs)| {
                let visible =
                    ours.values.iter().filter_map(|(name, _)| Some((name, ours.value(name)?, theirs.value(name)?)));
                visible.rev().find_map(|(name, held, wanted)| differing(name, held, wanted))
            })
        };
        if let Some(difference) = difference {
            return Some(Parting { at, difference });
        }
    }
    None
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
