//! How the values that are read stand to one another, as asserts.

use exec::Value;

use super::numbers::{Assertion, FLOOR_EVIDENCE, extent};
use super::observe::{Anchor, Observed, Site, number};

/// An order counts if chance would give it less often than once in two to this power.
const ORDER_EVIDENCE: usize = 8;
/// In how many tests two values must be in order, or two words equally long.
pub const PAIR_EVIDENCE: usize = 4;
/// Values count as distinct if chance would have made this many pairs of them equal.
const COLLISION_EVIDENCE: f64 = 12.0;
/// The same for two values, and for each other value that they could have been paired with.
const DIFFERENCE_EVIDENCE: f64 = 1.0;

/// What holds between two values in every test, and seldom would by chance. `is_bold` asks for less evidence.
pub fn of(observed: &Observed, is_bold: bool) -> Vec<Assertion> {
    let mut found: Vec<Assertion> = Vec::new();
    for (place, site) in observed.sites.iter().enumerate() {
        let Some(anchor) = site.anchor.or(site.array.as_ref().map(|it| it.0)) else { continue };
        let mut add = |code: String, reason: &str| {
            found.push(Assertion { anchor: Some(anchor), code, reason: reason.into(), range: None });
        };
        let is_in_scope = |it: &&Site| {
            site.anchor.is_some() && (it.anchor == site.anchor || matches!(it.anchor, Some(Anchor::After(_))))
        };
        for earlier in observed.sites[..place].iter().filter(is_in_scope) {
            let neighbours: usize = observed.sites.iter().filter(|it| it.anchor == site.anchor).count();
            let (pairs, among): (Vec<(&Value, &Value)>, usize) = match earlier.anchor == site.anchor {
                true => (earlier.values.iter().flatten().zip(site.values.iter().flatten()).collect(), neighbours),
                false => (
                    earlier.once().into_iter().flatten().zip(site.once().into_iter().flatten()).collect(),
                    observed.sites.len(),
                ),
            };
            between(earlier, site, &pairs, is_bold, among)
                .into_iter()
                .for_each(|(code, reason)| add(format!("assert({code});"), reason));
        }
        within_list(site, is_bold).into_iter().for_each(|(code, reason)| add(code, reason));
        apart(&observed.sites[..place], site).into_iter().for_each(|code| add(code, "the two differ in every test"));
    }
    found
}

/// For a value such as `y2` that follows `x2`: that the point is not one which was read before, such as `x1` and `y1`.
fn apart(earlier: &[Site], second: &Site) -> Vec<String> {
    let parts = |site: &Site| {
        let stem: &str = site.name.trim_end_matches(|last: char| last.is_ascii_digit());
        (stem.to_owned(), site.name[stem.len()..].to_owned())
    };
    let Some((first, before)) = earlier.split_last() else { return Vec::new() };
    let is_point = |x: &Site, y: &Site| {
        parts(x).1 == parts(y).1 && !parts(x).1.is_empty() && x.anchor.is_some() && y.anchor.is_some()
    };
    let differ = |other: &[Site]| {
        let is_like: bool = parts(&other[0]).0 == parts(first).0 && parts(&other[1]).0 == parts(second).0;
        let [a, b, x, y]: [Vec<&Value>; 4] = [other[0].once()?, other[1].once()?, first.once()?, second.once()?];
        // Tests in which one half is the same show that the other was made to differ.
        let (same, half): (Vec<bool>, Vec<bool>) = (0..a.len())
            .map(|test| (a[test] == x[test] && b[test] == y[test], a[test] == x[test] || b[test] == y[test]))
            .unzip();
        let holds: bool = is_like && is_point(&other[0], &other[1]) && a.len() >= FLOOR_EVIDENCE;
        (holds && !same.contains(&true) && half.contains(&true))
            .then(|| format!("assert({} != {} || {} != {});", other[0].name, first.name, other[1].name, second.name))
    };
    before.windows(2).filter(|_| is_point(first, second)).filter_map(differ).collect()
}

fn between(
    first: &Site,
    second: &Site,
    pairs: &[(&Value, &Value)],
    is_bold: bool,
    sites: usize,
) -> Option<(String, &'static str)> {
    let size = |value: &Value| if let Value::Text(word) = value { Some(word.len() as f64) } else { number(value) };
    let sizes: Vec<(f64, f64)> = pairs.iter().map(|(a, b)| size(a).zip(size(b))).collect::<Option<_>>()?;
    let varies: bool = sizes.iter().any(|pair| pair.0 != sizes[0].0);
    let (a, b) = (&first.name, &second.name);
    let are_equal: bool = varies && sizes.iter().all(|pair| pair.0 == pair.1);
    // Among many numbers some two are in order by chance.
    let needed: usize = if is_bold { 1 } else { PAIR_EVIDENCE + 3 * sites.saturating_sub(2) };
    let is_ordered = |in_order: fn(&(f64, f64)) -> bool| {
        sizes.iter().all(|it| in_order(it) || it.0 == it.1) && sizes.iter().filter(|it| in_order(it)).count() > needed
    };
    match pairs.first()? {
        (Value::Text(_), Value::Text(_)) => (are_equal && sizes.len() >= PAIR_EVIDENCE)
            .then(|| (format!("strlen({a}) == strlen({b})"), "they are equally long in every test")),
        (_, Value::Text(_)) => {
            are_equal.then(|| (format!("strlen({b}) == {a}"), "the length that is given is right in every test"))
        }
        (Value::Text(_), _) => None,
        _ if is_ordered(|it| it.0 < it.1) => Some((format!("{a} <= {b}"), "they are in this order in every test")),
        _ if is_ordered(|it| it.0 > it.1) => Some((format!("{b} <= {a}"), "they are in this order in every test")),
        _ => {
            let [least, most]: [f64; 2] = extent(&Vec::from_iter(sizes.iter().flat_map(|it| [it.0, it.1])));
            let chances: f64 = sizes.len() as f64 / (most - least + 1.0);
            let must_differ: bool =
                !first.is_real() && (is_bold || chances >= DIFFERENCE_EVIDENCE * (sites - 1) as f64);
            (must_differ && sizes.iter().all(|it| it.0 != it.1))
                .then(|| (format!("{a} != {b}"), "they differ in every test"))
        }
    }
}

fn within_list(site: &Site, is_bold: bool) -> Vec<(String, &'static str)> {
    let parameter = site.array.as_ref().filter(|_| site.spans.len() == 1).map(|_| (site.name.clone(), "at".to_owned()));
    let Some((array, index)) = site.element.clone().or(parameter) else { return Vec::new() };
    let (each, name): (String, String) = match &site.array {
        Some((_, length)) => (format!("for (int at = 0; at < {length}; at++) "), format!("{array}[at]")),
        None => (String::new(), site.name.clone()),
    };
    let lists: &[Vec<f64>] = &site.lists;
    let steps = || lists.iter().flat_map(|list| list.windows(2)).map(|pair| pair[1] - pair[0]);
    let mut found: Vec<(String, &'static str)> = Vec::new();
    let needed: usize = if is_bold { 2 } else { ORDER_EVIDENCE };
    let is_strict: bool = steps().all(|step| step != 0.0);
    for (sign, symbol) in if is_strict { [(1.0, "<"), (-1.0, ">")] } else { [(1.0, "<="), (-1.0, ">=")] } {
        if steps().all(|step| sign * step >= 0.0) && steps().filter(|&step| step != 0.0).count() >= needed {
            // The first element may be at 0 or at 1. The one that the tests do not bear out is dropped later.
            let codes = [0, 1]
                .map(|first| format!("{each}assert({index} == {first} || {array}[{index} - 1] {symbol} {name});"));
            found.extend(codes.map(|code| (code, "the list is in order in every test")));
        }
    }
    let repeats = |list: &Vec<f64>| list.len() > 2000 || (0..list.len()).any(|at| list[..at].contains(&list[at]));
    let chances = lists.iter().map(|list| {
        (list.len() * list.len().saturating_sub(1)) as f64 / 2.0 / (extent(list)[1] - extent(list)[0] + 1.0).max(1.0)
    });
    if !lists.iter().any(repeats)
        && !site.is_real()
        && found.is_empty()
        && (is_bold || chances.sum::<f64>() >= COLLISION_EVIDENCE)
    {
        let codes = [0, 1].map(|first| {
            format!(
                "{each}for (int earlier = {first}; earlier < {index}; earlier++) assert({array}[earlier] != {name});"
            )
        });
        found.extend(codes.map(|code| (code, "no list in the tests has a value twice")));
    }
    found
}
