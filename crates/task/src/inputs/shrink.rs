//! Making a failing input small enough to follow by hand.

use c::Span;
use exec::{Code, Machine};
use rustc_hash::FxHashMap;

use super::case::{Case, Finding, simplicity};
use super::generate::Generator;
use super::script::{Script, script_of};
use super::survey::{Number, ONE};
use super::usual::Usual;

const MOST_ATTEMPTS: u64 = 800;
const MOST_COST: u64 = 6_000_000;

/// A test this short is worth more to a student than a smaller input that the instructor never mentioned.
const SHORT_TEST: usize = 24;

/// How many of an input's numbers, and of its characters, are tried one by one.
const MOST_PLACES: usize = 24;

#[derive(Clone, Copy)]
enum Pass {
    AllAlike,
    FewerValues,
    LessText,
    SmallerNumbers,
    PlainerText,
}

struct Shrinker<'a> {
    generator: &'a mut Generator,
    machine: &'a mut Machine,
    code: &'a Code,
    usual: Option<&'a Usual>,
    best: Case,
    finding: Finding,
    attempts: u64,
    spent: u64,
}

/// With `usual`, the input stays like the tests.
pub fn shrink(
    generator: &mut Generator,
    machine: &mut Machine,
    code: &Code,
    case: Case,
    usual: Option<&Usual>,
) -> Case {
    if case.test.is_some() && case.input.len() <= SHORT_TEST || !case.is_answered {
        return case;
    }
    let (finding, spent) = case.examine(machine, code, case.options().most_steps);
    let mut shrinker = Shrinker { generator, machine, code, usual, best: case, finding, attempts: 0, spent };
    shrinker.lay_out();
    let mut before = None;
    while before.replace(shrinker.best.simplicity()) != Some(shrinker.best.simplicity()) {
        for pass in [Pass::AllAlike, Pass::FewerValues, Pass::LessText, Pass::SmallerNumbers, Pass::PlainerText] {
            while shrinker.has_budget() && shrinker.step(pass) {}
        }
    }
    shrinker.best
}

impl Shrinker<'_> {
    fn has_budget(&self) -> bool {
        self.attempts < MOST_ATTEMPTS && self.spent < MOST_COST
    }

    /// The solver's inputs, and changed ones, are spaced anyhow.
    fn lay_out(&mut self) {
        let most_cost = self.most_cost();
        let script = script_of(&mut self.generator.oracle, &self.best.input, most_cost);
        if self.best.test.is_none() && script.iter().all(|item| item.number.is_some()) {
            let input = self.generator.follow(script, most_cost);
            if input != self.best.input {
                self.adopt_if_failing(&input);
            }
        }
    }

    fn step(&mut self, pass: Pass) -> bool {
        let most_cost = self.most_cost();
        let script = script_of(&mut self.generator.oracle, &self.best.input, most_cost);
        let has_text = script.iter().any(|item| item.number.is_none());
        let text = self.best.input.clone();
        match pass {
            Pass::AllAlike => all_alike(&script).any(|script| self.try_script(script)),
            Pass::FewerValues => fewer_values(&script).any(|script| self.try_script(script)),
            Pass::LessText => has_text && less_text(&text).any(|text| self.try_input(&text)),
            Pass::SmallerNumbers => smaller_numbers(&script).any(|script| self.try_script(script)),
            Pass::PlainerText => has_text && plainer_text(&text).any(|text| self.try_input(&text)),
        }
    }

    fn most_cost(&self) -> u64 {
        2 * self.best.cost() + 10_000
    }

    fn try_script(&mut self, script: Script) -> bool {
        self.has_budget() && {
            self.spent += self.best.cost() / 2;
            let input = self.generator.follow(script, self.most_cost());
            self.try_input(&input)
        }
    }

    fn try_input(&mut self, input: &[u8]) -> bool {
        self.has_budget()
            && simplicity(input) < self.best.simplicity()
            && self.generator.oracle.fits_pattern(input)
            && self.usual.is_none_or(|usual| usual.is_like_the_tests(input))
            && self.adopt_if_failing(input)
    }

    /// A wrong output is never traded for a fault.
    fn adopt_if_failing(&mut self, input: &[u8]) -> bool {
        self.attempts += 1;
        let most_cost = self.most_cost();
        let Some(case) = self.generator.oracle.case(input, most_cost) else { return false };
        let (finding, cost) = case.examine(self.machine, self.code, case.options().most_steps);
        self.spent += cost + case.cost();
        let is_better = finding == Finding::WrongOutput || finding == Finding::Fault && self.finding == finding;
        if is_better {
            (self.best, self.finding) = (case, finding);
        }
        is_better
    }
}

/// Stretches of `length` things to leave out: halves, then quarters, down to single ones.
fn cuts(length: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let widths = std::iter::successors(Some(length.div_ceil(2)), |&width| (width > 1).then(|| width.div_ceil(2)));
    widths.filter(|&width| width > 0).flat_map(move |width| {
        (0..length).step_by(width).take(MOST_PLACES).map(move |start| start..length.min(start + width))
    })
}

/// Leaves out some values of one read, and lowers the count that came before them to match.
fn fewer_values(script: &Script) -> impl Iterator<Item = Script> {
    let mut sites: Vec<Span> = script.iter().filter(|item| item.number.is_some()).map(|item| item.site).collect();
    sites.sort_unstable();
    sites.dedup();
    sites.into_iter().flat_map(move |site| {
        let places: Vec<usize> = (0..script.len()).filter(|&at| script[at].site == site).collect();
        let is_count = |&at: &usize| {
            script[at].number.is_some_and(|number| (0..=1).contains(&(places.len() as Number - number / ONE)))
        };
        let count = (0..places[0]).rfind(is_count);
        cuts(if places.len() > 1 { places.len() } else { 0 }).map(move |cut| {
            let mut shorter = script.clone();
            if let Some(count) = count {
                shorter[count].set(script[count].number.unwrap_or(0) - cut.len() as Number * ONE);
            }
            let gone = &places[cut];
            (0..).zip(shorter).filter(|(at, _)| gone.binary_search(at).is_err()).map(|(_, item)| item).collect()
        })
    })
}

/// The values of a read that takes many all become the same, or count upwards.
fn all_alike(script: &Script) -> impl Iterator<Item = Script> {
    let mut counts: FxHashMap<Span, usize> = FxHashMap::default();
    script.iter().for_each(|item| *counts.entry(item.site).or_default() += 1);
    let first = script.iter().filter(|item| counts[&item.site] > 3).find_map(|item| item.number);
    let options = first.into_iter().flat_map(|first| [(ONE, 0), (0, ONE), (first, 0)]);
    options.map(move |(start, stride)| {
        let mut script = script.clone();
        let listed = script.iter_mut().filter(|item| item.number.is_some() && counts[&item.site] > 3);
        listed.zip(1..).for_each(|(item, place)| item.set(start + place * stride));
        script
    })
}

fn smaller_numbers(script: &Script) -> impl Iterator<Item = Script> {
    let changed = move |change: &dyn Fn(usize, Number) -> Number| {
        let mut script = script.clone();
        for (at, item) in script.iter_mut().enumerate() {
            item.number.into_iter().for_each(|number| item.set(change(at, number)));
        }
        script
    };
    let numbers = script.iter().enumerate().filter_map(|(at, item)| Some((at, item.number?))).take(MOST_PLACES);
    numbers.flat_map(move |(place, number)| {
        let whole = number / ONE;
        let near = [2, 4, 16, 128].map(|part| whole - whole / part);
        let options = [1, 0, 2, -1, whole.abs(), whole, whole / 100, whole / 10]
            .into_iter()
            .chain(near)
            .chain([whole - whole.signum()]);
        let options =
            options.map(|option| option * ONE).filter(move |option| option.abs() <= number.abs() && *option != number);
        // Equal numbers change together first, as the tie may be what matters.
        let has_twin = script.iter().filter(|item| item.number == Some(number)).count() > 1;
        options.flat_map(move |option| {
            let together = has_twin.then(|| changed(&|_, other| if other == number { option } else { other }));
            together.into_iter().chain([changed(&|at, other| if at == place { option } else { other })])
        })
    })
}

fn less_text(text: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    // The final newline is part of the layout.
    cuts(text.len() - usize::from(text.ends_with(b"\n"))).map(|cut| [&text[..cut.start], &text[cut.end..]].concat())
}

/// Every character becomes the same one; failing that, each in turn becomes an early letter or digit.
fn plainer_text(text: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let replaced = move |is_old: &dyn Fn(u8) -> bool, new: u8| -> Vec<u8> {
        text.iter().map(|&byte| if byte.is_ascii_graphic() && is_old(byte) { new } else { byte }).collect()
    };
    let mut distinct: Vec<u8> = text.iter().copied().filter(u8::is_ascii_graphic).collect();
    distinct.sort_unstable();
    distinct.dedup();
    let at_once = [replaced(&|_| true, b'a'), replaced(&|byte| !byte.is_ascii_digit(), b'a')];
    at_once.into_iter().chain(distinct.into_iter().flat_map(move |old| {
        let plainer: &[u8] = if old.is_ascii_digit() { b"a12" } else { b"abcA" };
        plainer.iter().map(move |&new| replaced(&|byte| byte == old, new))
    }))
}
