//! Limits on what is read, as asserts: the range of each number.

use std::collections::BTreeMap;

use c::syntax::{BinaryOp, ExprKind, StmtKind};
use c::tree::{Tree, Usage};
use c::types::{Length, Type};
use exec::Value;
use task::assignment::Assignment;

use super::observe::{Anchor, Observed, Site, number};
use super::relations::PAIR_EVIDENCE;

/// How far beyond the tests a limit lies, before it is rounded up: for a count, a lone value, and one of many.
const HEADROOM: [f64; 3] = [1.1, 2.0, 5.0];
const LONE_REACH: f64 = 999.0;
/// Tests that reach this share of a power of ten are taken to aim at it.
const NEAR_A_POWER: f64 = 0.4;
/// A test that comes this near to a round number is taken to aim at the end of the range.
const AIMED_AT: f64 = 0.99;
/// So many tests would hold the smallest case.
pub const FLOOR_EVIDENCE: usize = 5;
/// So many values of only a few kinds show that there are no others.
const FLAG_EVIDENCE: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub struct Assertion {
    /// `None` for a line of `assignment.toml`.
    pub anchor: Option<Anchor>,
    pub code: String,
    pub reason: String,
    /// The site that it gives a range to, and that range.
    pub range: Option<(usize, [f64; 2])>,
}

/// The first of 10, 20, 50, 100 and so on that is at least this.
pub fn rounded_up(least: f64) -> f64 {
    (1..19)
        .flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)))
        .find(|&it| it >= least)
        .unwrap_or(least)
}

pub fn extent(numbers: &[f64]) -> [f64; 2] {
    [numbers.iter().copied().fold(f64::MAX, f64::min), numbers.iter().copied().fold(f64::MIN, f64::max)]
}

/// The lengths of the reference's arrays of which `is_wanted` holds, the shortest first.
pub fn array_lengths(tree: &Tree, is_wanted: impl Fn(&Type) -> bool) -> Vec<u64> {
    let types = tree
        .variables
        .iter()
        .filter(|it| !it.is_parameter)
        .flat_map(|it| std::iter::successors(Some(&it.ty), |ty| ty.element()));
    let length = |ty: &Type| match ty {
        Type::Array(element, Length::Fixed(length)) if is_wanted(element) => Some(*length),
        _ => None,
    };
    let mut lengths: Vec<u64> = types.filter_map(length).collect();
    lengths.sort_unstable();
    lengths
}

impl Assertion {
    pub fn within(observed: &Observed, site: usize, [low, high]: [f64; 2], reason: String) -> Assertion {
        let Site { name, anchor, .. } = &observed.sites[site];
        let code: String = match anchor {
            None => format!("ranges.{name} = [{}, {}]", low.floor() as i64, high.ceil() as i64),
            Some(_) if high == f64::MAX => format!("assert({low} <= {name});"),
            Some(_) => format!("assert({low} <= {name} && {name} <= {high});"),
        };
        Assertion { anchor: *anchor, code, reason, range: Some((site, [low, high])) }
    }
}

pub fn ranges(tree: &Tree, observed: &Observed) -> Vec<Assertion> {
    let is_limited = |site: &Site| {
        let is_it = |it: &c::tree::Expression| match site.anchor {
            Some(_) => tree.source(it.span) == site.name && (it.variable.is_none() || it.variable == site.variable),
            None => it.variable == site.variable,
        };
        tree.calls(tree.whole()).any(|call| call.1 == "assert" && tree.within(call.0.span).any(is_it))
    };
    let open = observed.sites.iter().enumerate().filter(|(_, site)| !site.numbers().is_empty() && !is_limited(site));
    let range = |(place, site): (usize, &Site)| {
        let is_count: bool = is_count(observed, place);
        let kin = observed.sites.iter().filter(|other| other.spans == site.spans || !is_count && are_kin(site, other));
        let numbers: Vec<f64> = kin.flat_map(Site::numbers).collect();
        let [least, most] = extent(&numbers);
        let seen: String = if least == most {
            format!("it is {least} in every test")
        } else {
            format!("the tests go from {least} to {most}")
        };
        let mut different: Vec<f64> = numbers.clone();
        different.sort_by(f64::total_cmp);
        different.dedup();
        if different.len() == 2
            && numbers.len() >= FLAG_EVIDENCE
            && site.once().is_none()
            && !site.is_real()
            && site.anchor.is_some()
        {
            let (name, reason) = (&site.name, format!("it is {least} or {most} in every test"));
            let code = format!("assert({name} == {least} || {name} == {most});");
            return Assertion { anchor: site.anchor, code, reason, range: None };
        }
        let size: f64 = most.max(-least);
        let headroom: f64 = HEADROOM[if is_count { 0 } else { 1 + usize::from(site.once().is_none()) }];
        // Tasks end their ranges at powers of ten, and tests come near those ends.
        let power: f64 = 10_f64.powf(size.max(1.0).log10().ceil());
        let is_near: bool = size >= NEAR_A_POWER * power && power > 10.0 || power == 1e9;
        // A lone value that stays short of the power may be held to its number of digits.
        let spare: f64 = f64::from(!is_count && site.once().is_some() && !site.is_real());
        let ceiling: f64 = if is_near { power - spare } else { f64::MAX };
        let evidence: usize = if site.once().is_some() { FLAG_EVIDENCE } else { FLAG_EVIDENCE * size as usize / 2 };
        let is_dense: bool = size < 10.0 && (0.0..=1.0).contains(&least) && !is_count && numbers.len() >= evidence;
        let high: f64 =
            if is_dense { size } else { rounded_up(size * headroom).min(ceiling).min(largest_of(tree, site)) };
        let is_lone: bool = !is_count && !is_dense && site.once().is_some();
        let round: f64 = (10.0 * size / power).ceil() * power / 10.0;
        let high: f64 = match is_lone {
            true if size >= AIMED_AT * round
                && round >= 100.0
                && (round == power || round >= 1000.0 && size < round) =>
            {
                round
            }
            true => high.max(lone_reach(tree, site, size)).min(largest_of(tree, site)),
            false => high,
        };
        let high: f64 = high.max(size.ceil());
        let room = array_lengths(tree, |_| true).into_iter().map(|it| it as f64).find(|&it| is_count && it >= most);
        let (high, why): (f64, String) = match room.filter(|&room| room <= high) {
            Some(room) => ((room - 1.0).max(most), format!("it is a count, {seen}, and an array holds {room}")),
            None => (high, if is_count { format!("it is a count, and {seen}") } else { seen }),
        };
        let (floor, times) =
            (10_f64.powf(least.log10().floor()), |it: f64| site.numbers().into_iter().filter(|&own| own == it).count());
        let low: f64 = match handled_by_reference(tree, site).min(least) {
            ..0.0 => -high,
            0.0 => 0.0,
            ..1.0 => floor,
            _ if least <= 3.0 && site.once().is_some() && times(least) >= 2 => least,
            _ if least == 2.0 && site.once().is_some_and(|tests| tests.len() >= FLOOR_EVIDENCE) && is_count => least,
            _ if least >= 1000.0 && most < 10.0 * floor && numbers.len() >= PAIR_EVIDENCE => floor,
            _ => 1.0,
        };
        Assertion::within(observed, place, [low, high], why)
    };
    open.map(range).collect()
}

/// The lengths of the strings that the compared functions take.
pub fn string_lengths(tree: &Tree, assignment: &Assignment) -> Vec<Assertion> {
    let mut longest: BTreeMap<(&str, &str), usize> = BTreeMap::new();
    if let Some(driver) = &assignment.brief.driver {
        for (string, length) in assignment.tests.iter().flat_map(|test| driver.strings_in(&test.input)) {
            let known: &mut usize = longest.entry((string.function, string.name)).or_default();
            *known = length.max(*known);
        }
    }
    let limit = |((function, name), seen): ((&str, &str), usize)| {
        let function = &tree.functions[tree.function_named(function)?];
        let is_limited: bool = tree
            .calls(function.node.span)
            .any(|it| it.1 == "assert" && tree.words(it.0.span).any(|word| word == "strlen"));
        let room = array_lengths(tree, |it| *it == Type::CHAR)
            .into_iter()
            .map(|it| it as f64 - 1.0)
            .find(|&it| it >= seen as f64);
        let most: f64 = rounded_up(HEADROOM[2] * seen as f64).min(room.unwrap_or(f64::MAX));
        let (code, reason) =
            (format!("assert(strlen({name}) <= {most});"), format!("the longest in the tests has {seen} characters"));
        (!is_limited).then_some(Assertion { anchor: Some(Anchor::Within(function.body)), code, reason, range: None })
    };
    longest.into_iter().filter_map(limit).collect()
}

/// A lone value reaches past the constants that the reference compares it with. Unless it sizes an array, nothing but an
/// overflow calls for a narrow limit, and mistakes hide in the next digit.
fn lone_reach(tree: &Tree, site: &Site, size: f64) -> f64 {
    let constant = |it: &c::tree::Expression| {
        let ExprKind::Binary { op: BinaryOp::Compare(_), left, right, .. } = &it.node.kind else { return None };
        let other = [(left, right), (right, left)].into_iter().find(|it| tree.source(it.0.span) == site.name)?.1;
        c::tree::numeral(tree, other).map(|number| number.unsigned_abs() as f64)
    };
    let compared: f64 = tree.expressions.iter().filter_map(constant).fold(0.0, f64::max);
    let has_arrays: bool = tree.expressions.iter().any(|it| matches!(it.usage, Usage::Index | Usage::Length));
    let wider: f64 = if has_arrays || size < 10.0 { 0.0 } else { LONE_REACH };
    let next_power: f64 = 10_f64.powf((compared + 2.0).log10().ceil());
    wider.max(if compared > size { rounded_up(2.0 * compared).min(next_power) } else { 0.0 })
}

/// Values that one statement reads under numbered names, such as `x1` and `x2`, or as `a`, `b` and `c`.
fn are_kin(one: &Site, other: &Site) -> bool {
    let stem = |site: &Site| match site.name.trim_end_matches(|last: char| last.is_ascii_digit()) {
        "a" | "b" | "c" | "d" | "w" | "x" | "y" | "z" => String::new(),
        stem => stem.to_owned(),
    };
    one.anchor == other.anchor && one.is_real() == other.is_real() && stem(one) == stem(other)
}

fn largest_of(tree: &Tree, site: &Site) -> f64 {
    let scalar =
        site.variable.and_then(|it| std::iter::successors(Some(&tree.variables[it].ty), |ty| ty.element()).last());
    if let Some(Type::Int(ty)) = scalar { ty.highest() as f64 } else { f64::MAX }
}

/// Whether it says how often something later is read, or how long a later word is.
pub fn is_count(observed: &Observed, site: usize) -> bool {
    let Some(own) =
        observed.sites[site].once().and_then(|values| values.into_iter().map(number).collect::<Option<Vec<f64>>>())
    else {
        return false;
    };
    let is_multiple = |later: &Site| {
        let follows = |(values, &count): (&Vec<Value>, &f64)| match &values[..] {
            [Value::Text(word)] => word.len() as f64 == count,
            _ => {
                values.len() as f64 % count.max(1.0) == 0.0 && (count > 0.0) != values.is_empty()
                    || values.len() as f64 + 1.0 == count
            }
        };
        later.values.iter().zip(&own).all(follows) && own.iter().any(|&count| count > 1.0)
    };
    observed.sites[site + 1..].iter().any(is_multiple)
}

/// -1 where the reference has a case for a negative value, 0 where it has one for zero, and otherwise 1.
fn handled_by_reference(tree: &Tree, site: &Site) -> f64 {
    let writes = tree.expressions.iter().filter(|it| it.usage == Usage::Target && it.variable == site.variable);
    let case = |test: &c::tree::Expression| {
        let ExprKind::Binary { op: op @ BinaryOp::Compare(_), left, right, .. } = &test.node.kind else { return None };
        let is_choice: bool =
            matches!(tree.statements[test.statement].node.kind, StmtKind::If { .. } | StmtKind::DoWhile { .. });
        match (op.symbol(), tree.source(right.span)) {
            _ if !is_choice || tree.source(left.span) != site.name => None,
            ("<", "0") | (">=", "0") => Some(-1.0),
            ("==" | "<=", "0") | ("<", "1") => Some(0.0),
            _ => None,
        }
    };
    if writes.count() > 1 { 1.0 } else { tree.expressions.iter().filter_map(case).fold(1.0, f64::min) }
}
