//! What arrays hold: which elements are set, and which equal those of another array or of the input.

use std::collections::BTreeMap;

use smt::{Term, Universal, Value};

use super::observed::Observed;
use super::ranges::{Ends, Mask};
use super::{Detail, Evidence, Guess};
use crate::align::schedule::{REFERENCE, STUDENT};
use crate::cfa::Array;

/// Takes the index `k` of one array to `sign * k + offset` of another.
struct Mapping {
    sign: i128,
    offset: Term,
    offsets: Vec<i128>,
}

pub fn guesses(evidence: &Evidence) -> Vec<Guess> {
    let scope = evidence.scope;
    let [student, reference] = [STUDENT, REFERENCE]
        .map(|side| scope.arrays[side].iter().filter_map(|&array| Observed::new(evidence, array)).collect::<Vec<_>>());
    if evidence.moments.is_empty() || student.is_empty() && reference.is_empty() {
        return Vec::new();
    }
    let always = Term::fill(Term::bool(true));
    let inputs = scope.inputs.iter().filter_map(|&values| {
        Observed::new(evidence, Array { values, defined: always, dimensions: 1, string_size: None })
    });
    let (inputs, ends, mut guesses): (Vec<Observed>, _, _) = (inputs.collect(), Ends::new(evidence), Vec::new());
    let all: Vec<&Observed> = student.iter().chain(&reference).collect();
    let twins = twins(evidence, &student, &reference);
    let has_twin = |place: usize| twins.iter().any(|pair| pair.contains(&place));
    for (place, &one) in all.iter().enumerate() {
        if one.array.dimensions > 1 {
            let tables = reference.iter().filter(|other| place < student.len() && are_alike(one, other));
            let same: Vec<Guess> = tables.filter_map(|other| same_table(one, other)).collect();
            guesses.extend(if same.is_empty() { super::tables::guesses(one, &ends) } else { same });
            continue;
        }
        let before = guesses.len();
        for (other_place, &other) in all.iter().enumerate().skip(place + 1).filter(|it| are_alike(one, it.1)) {
            let are_twins = twins.contains(&[place, other_place]);
            // Whatever else holds between twins holds on both sides, and is mostly chance.
            if are_twins || !has_twin(place) || !has_twin(other_place) {
                let is_across = place < student.len() && other_place >= student.len();
                guesses.extend(related(evidence, [one, other], &ends, is_across, are_twins));
            }
        }
        // What is said of the reference's twin then holds of the student's too.
        if scope.detail > Detail::Lockstep && !(has_twin(place) && place < student.len()) {
            let (is_twin, inputs) = (has_twin(place), inputs.iter().filter(|input| are_alike(one, input)));
            for input in inputs.filter(|_| !is_twin || scope.detail >= Detail::Rich) {
                let mappings = mappings(evidence, one, input);
                guesses.extend(mappings.iter().flat_map(|mapping| paired(one, input, mapping, &ends)));
                if !is_twin && one.array.string_size.is_some() {
                    guesses.extend(super::images::guesses(evidence, one, input, &ends));
                }
            }
            guesses.extend(alone(evidence, one, &ends, !is_twin && guesses.len() == before));
            if scope.detail == Detail::Rich {
                guesses.extend(super::sequences::guesses(evidence, one, &ends));
            }
        }
    }
    guesses
}

fn are_alike(one: &Observed, other: &Observed) -> bool {
    other.array.values.sort() == one.array.values.sort() && other.array.dimensions == one.array.dimensions
}

/// The pairs of arrays that always hold the same, by their places when the student's come before the reference's.
fn twins(evidence: &Evidence, student: &[Observed], reference: &[Observed]) -> Vec<[usize; 2]> {
    let count = |array: &Observed| (0..array.moments()).map(|moment| array.written(moment).count()).sum::<usize>();
    let mut pairs = Vec::new();
    for (place, one) in student.iter().enumerate().filter(|it| it.1.array.dimensions == 1 && count(it.1) > 0) {
        for (other_place, other) in (student.len()..).zip(reference) {
            let is_mirror = |mapping: &Mapping| mirrors(one, other, mapping).is_some();
            if are_alike(one, other)
                && count(one) == count(other)
                && mappings(evidence, one, other).iter().any(is_mirror)
            {
                pairs.push([place, other_place]);
            }
        }
    }
    pairs
}

fn related(
    evidence: &Evidence,
    [one, other]: [&Observed; 2],
    ends: &Ends,
    is_across: bool,
    are_twins: bool,
) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for mapping in mappings(evidence, one, other) {
        let mirror = mirrors(one, other, &mapping).filter(|_| is_across);
        let ranges =
            if evidence.scope.detail > Detail::Lockstep { paired(one, other, &mapping, ends) } else { Vec::new() };
        match mirror {
            Some(mirror) if are_twins => {
                guesses.push([mirror].into_iter().chain(ranges.into_iter().take(1).flatten()).collect())
            }
            None if are_twins => {}
            _ => guesses.extend(mirror.map(|formula| vec![formula]).into_iter().chain(ranges)),
        }
    }
    guesses
}

fn alone(evidence: &Evidence, one: &Observed, ends: &Ends, is_unpaired: bool) -> Vec<Guess> {
    let (value, defined) = one.at(&Universal::indices()[..1]);
    let mut guesses = if defined.is_true() { Vec::new() } else { ends.guesses(defined, &one.masks(|_, _, _| true)) };
    if one.array.string_size.is_some() {
        guesses.extend(ends.guesses(defined & value.truth(), &one.masks(|_, _, value| *value != Value::Int(0))));
    }
    let zeros = one.masks(|_, _, value| *value == Value::Int(0));
    if is_unpaired && zeros.iter().any(|mask| mask & mask >> 1 != 0) {
        guesses.extend(ends.guesses(defined & value.is_zero(), &zeros));
    }
    let numbers = (0..one.moments())
        .flat_map(|moment| one.written(moment).filter_map(move |index| one.get(moment, index)?.as_int()));
    let numbers: Vec<i128> = numbers.collect();
    if let Some((&least, &most)) =
        numbers.iter().min().zip(numbers.iter().max()).filter(|_| one.array.string_size.is_none())
    {
        let mut limits: Vec<i128> =
            evidence.scope.limits.iter().filter_map(|limit| limit.as_int()).chain([0]).collect();
        limits.retain(|limit| limit.abs() < i32::MAX.into());
        limits.sort_unstable();
        limits.dedup();
        let above =
            limits.iter().rev().filter(|&&limit| limit <= least).take(3).map(|&limit| Term::int(limit).at_most(value));
        let below = limits.iter().filter(|&&limit| limit >= most).take(4).map(|&limit| value.at_most(Term::int(limit)));
        guesses.push(above.clone().map(|bound| defined.implies(bound)).collect());
        // A global array holds zeros wherever nothing has been put yet.
        if defined.is_true() && least > 0 {
            let filled: Vec<Mask> = one.masks(|_, _, value| *value != Value::Int(0));
            let positive = above.filter(|bound| !bound.replace(value, Term::int(0)).is_true());
            guesses.push(positive.filter_map(|bound| ends.guesses(bound, &filled).first()?.first().copied()).collect());
        }
        guesses.push(
            below.filter(|_| evidence.scope.detail >= Detail::Rich).map(|bound| defined.implies(bound)).collect(),
        );
    }
    guesses
}

/// The likeliest ways in which the indices of `one` go with those of `other`.
fn mappings(evidence: &Evidence, one: &Observed, other: &Observed) -> Vec<Mapping> {
    let count = one.moments();
    let elements = |moment: usize| one.written(moment).map(move |index| (moment, index[0], one.get(moment, index)));
    let elements: Vec<_> = (0..count).flat_map(elements).collect();
    let matches = |mapping: &Mapping| {
        elements.iter().filter(|(moment, index, value)| *value == mapping.get(other, *moment, *index)).count()
    };
    let constant = |sign: i128, offset: i128| Mapping { sign, offset: Term::int(offset), offsets: vec![offset; count] };
    let mut candidates = vec![constant(1, 0), constant(1, 1), constant(1, -1)];
    if let Some((moment, sign, offset)) = clearest_match(one, other) {
        candidates.extend((offset.abs() <= 4).then(|| constant(sign, offset)));
        candidates.extend(explanations(evidence, moment, sign, offset));
    }
    let scores: Vec<usize> = candidates.iter().map(matches).collect();
    let written: usize = (0..count).map(|moment| one.written(moment).count().min(other.written(moment).count())).sum();
    let best = scores.iter().copied().max().and_then(|most| scores.iter().position(|&score| score == most));
    let is_kept = |place: usize| {
        place == 0 && written == 0
            || scores[place] > 0
                && (Some(place) == best && 2 * scores[place] >= written
                    || place == 0 && (2 * scores[0] >= written || one.array.string_size.is_some()))
    };
    candidates.into_iter().enumerate().filter(|it| is_kept(it.0)).map(|it| it.1).collect()
}

/// The moment, sign and offset at which the most different values agree.
fn clearest_match(one: &Observed, other: &Observed) -> Option<(usize, i128, i128)> {
    let variety = |moment: usize| {
        let values = one.written(moment).filter_map(|index| one.get(moment, index));
        let bits = values.map(|value| value.as_int().map(|it| it as u64).or(value.as_real().map(f64::to_bits)));
        bits.collect::<rustc_hash::FxHashSet<_>>().len().min(other.written(moment).count())
    };
    let moment = (0..one.moments()).max_by_key(|&moment| variety(moment))?;
    let mut votes: BTreeMap<(i128, i128), usize> = BTreeMap::new();
    for own in one.written(moment) {
        for others in other.written(moment).filter(|&others| other.get(moment, others) == one.get(moment, own)) {
            [1, -1].into_iter().for_each(|sign| *votes.entry((sign, others[0] - sign * own[0])).or_default() += 1);
        }
    }
    votes
        .into_iter()
        .max_by_key(|&((sign, offset), votes)| (votes, sign, -offset.abs()))
        .map(|((sign, offset), _)| (moment, sign, offset))
}

/// Sums of one or two of the scope's numbers that come to `offset` at that moment, give or take a little.
fn explanations(evidence: &Evidence, moment: usize, sign: i128, offset: i128) -> Vec<Mapping> {
    let (numbers, rows) = (&evidence.scope.numbers, &evidence.rows[..evidence.moments.len()]);
    let is_index = |&place: &usize| {
        !numbers[place].is_nonlinear()
            && !super::bounds::is_element(numbers[place])
            && rows.iter().all(|row| (-2..1000).contains(&row[place]))
    };
    let signed: Vec<(usize, i128)> =
        (0..numbers.len()).filter(is_index).flat_map(|place| [(place, 1), (place, -1)]).collect();
    let pairs = signed.iter().flat_map(|&first| {
        signed.iter().filter(move |second| second.0 > first.0).map(move |&second| vec![first, second])
    });
    let mut found: Vec<Mapping> = Vec::new();
    for parts in signed.iter().map(|&only| vec![only]).chain(pairs) {
        let value = |row: &Vec<i128>| parts.iter().map(|&(place, factor)| factor * row[place]).sum::<i128>();
        let shift = offset - value(&rows[moment]);
        let offsets: Vec<i128> = rows.iter().filter(|_| shift.abs() <= 3).map(|row| value(row) + shift).collect();
        if !offsets.is_empty() && found.iter().all(|known| known.offsets != offsets) {
            found.push(Mapping {
                sign,
                offset: Term::sum(shift, parts.iter().map(|&(place, factor)| (numbers[place], factor))),
                offsets,
            });
        }
    }
    found
}

impl Mapping {
    /// That the elements which go together are equal and the first is set, and that the second is set.
    fn formulas(&self, one: &Observed, other: &Observed) -> (Term, Term) {
        let index = Universal::indices()[0];
        let (own, own_defined) = one.at(&[index]);
        let (others, others_defined) = other.at(&[Term::sum(0, [(index, self.sign), (self.offset, 1)])]);
        (own_defined & own.equals(others), others_defined)
    }

    fn get<'a>(&self, other: &'a Observed, moment: usize, index: i128) -> Option<&'a Value> {
        other.get(moment, [self.sign * index + self.offsets[moment], 0])
    }
}

fn paired(one: &Observed, other: &Observed, mapping: &Mapping, ends: &Ends) -> Vec<Guess> {
    let (same, others_defined) = mapping.formulas(one, other);
    ends.guesses(
        same & others_defined,
        &one.masks(|moment, index, value| mapping.get(other, moment, index) == Some(value)),
    )
}

/// That `one` has every element that `other` has.
fn mirrors(one: &Observed, other: &Observed, mapping: &Mapping) -> Option<Term> {
    let is_covered = |moment: usize| {
        let back = other.written(moment).map(|index| (index[0] - mapping.offsets[moment]) * mapping.sign);
        let mut indices = back.chain(one.written(moment).map(|index| index[0])).chain([-9]);
        indices.all(|index| {
            mapping.get(other, moment, index).is_none_or(|value| one.get(moment, [index, 0]) == Some(value))
        })
    };
    let (same, others_defined) = mapping.formulas(one, other);
    (0..one.moments()).all(is_covered).then(|| others_defined.implies(same))
}

/// That the student's table has all that the reference's has, perhaps one row and column on.
fn same_table(one: &Observed, other: &Observed) -> Option<Guess> {
    let fits = |shift: &[i128; 2]| {
        let agrees = |moment: usize, at: [i128; 2]| {
            one.get(moment, [at[0] + shift[0], at[1] + shift[1]]) == other.get(moment, at)
        };
        (0..one.moments()).all(|moment| other.written(moment).all(|at| agrees(moment, at)))
    };
    let shift = [[0, 0], [1, 1], [-1, -1], [1, 0], [0, 1]].into_iter().find(fits)?;
    let indices = Universal::indices();
    let ((own, own_defined), (others, others_defined)) =
        (one.at(&[0, 1].map(|it| indices[it].plus(shift[it]))), other.at(&indices));
    Some(vec![others_defined.implies(own_defined & own.equals(others))])
}
