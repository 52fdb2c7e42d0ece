//! Which case a method misses: a plain fact about the input that tells the runs which fail from those which pass.

use std::collections::BTreeMap;

use c::Span;
use c::tree::Tree;
use exec::{Machine, Options, Read, Value};
use task::inputs::Case;

/// Cases that cost more steps than this are left out.
const HEAVIEST_CASE: u64 = 10_000;
const MOST_NUMBERS: usize = 8;
/// There must be so many runs on each side of a fact.
const LEAST_RUNS: usize = 8;
/// The share of the runs with the fact that must fail, and of the failing runs that must have it.
const LEAST_SHARE: f32 = 0.9;

/// A sentence, where the program fails on the `shown` case for a reason that the other `cases` bear out.
pub fn missed_case(tree: &Tree, shown: &Case, cases: &[Case]) -> Option<String> {
    let (code, mut machine) = (exec::compile(&tree.program), Machine::new());
    let mut run = |case: &Case| {
        let outcome = machine.run(&code, &case.input, &Options { record: true, expected: None, ..case.options() });
        (case.is_failed_by(&outcome) != case.passed_by(&outcome))
            .then(|| (case.is_failed_by(&outcome), facts(tree, &outcome.reads)))
    };
    let (_, own): (bool, Vec<String>) = run(shown).filter(|it| !it.1.is_empty())?;
    let runs: Vec<(bool, Vec<String>)> =
        cases.iter().filter(|case| case.cost() <= HEAVIEST_CASE).filter_map(run).collect();
    let failures: usize = runs.iter().filter(|run| run.0).count();
    let counted = own.iter().map(|fact| {
        let with = || runs.iter().filter(|run| run.1.contains(fact));
        (fact, with().count(), with().filter(|run| run.0).count())
    });
    let is_telling = |&(_, with, failed): &(&String, usize, usize)| {
        with.min(runs.len() - with) >= LEAST_RUNS && failed as f32 >= LEAST_SHARE * with.max(failures) as f32
    };
    let (fact, with, failed) =
        counted.filter(is_telling).min_by_key(|&(_, with, failed)| with + failures - 2 * failed)?;
    let such: String = if failed == with { format!("all {with}") } else { format!("{failed} of {with}") };
    let others: String = if failed == failures { "none".into() } else { (failures - failed).to_string() };
    Some(format!(
        " The case that it misses is where {fact}: it fails on {such} such inputs that were tried, and on {others} of the {} others.",
        runs.len() - with
    ))
}

/// What is true of the values that a run has read, the plainest first.
fn facts(tree: &Tree, reads: &[Read]) -> Vec<String> {
    let mut by_place: BTreeMap<Span, Vec<&Value>> = BTreeMap::new();
    reads.iter().for_each(|read| by_place.entry(read.span).or_default().push(&read.value));
    let (mut found, mut numbers): (Vec<String>, Vec<(&str, f64)>) = Default::default();
    for (span, values) in by_place {
        let target = tree.expressions.iter().filter(|it| span.contains(it.span)).find(|it| it.variable.is_some());
        let Some(target) = target else { continue };
        let (name, is_repeated) = (tree.source(target.span), tree.statements[target.statement].in_loop.is_some());
        match (&values[..], values.iter().map(|value| number(value)).collect::<Option<Vec<f64>>>()) {
            ([Value::Text(text)], _) => found.extend(of_text(name, text)),
            (_, Some(list)) if is_repeated => found.extend(of_list(name, &list)),
            ([_], Some(list)) if tree.length(span) <= "&x".len() => numbers.push((name, list[0])),
            _ => {}
        }
    }
    numbers.truncate(MOST_NUMBERS);
    [of_numbers(&numbers), found].concat()
}

fn number(value: &Value) -> Option<f64> {
    match *value {
        Value::Int(number) => Some(number as f64),
        Value::Float(number) => Some(number),
        _ => None,
    }
}

fn true_ones<const N: usize>(facts: [(bool, &str); N]) -> impl Iterator<Item = &str> {
    facts.into_iter().filter(|fact| fact.0).map(|fact| fact.1)
}

fn of_numbers(numbers: &[(&str, f64)]) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    for (at, &(name, value)) in numbers.iter().enumerate() {
        let own = true_ones([
            (value == 0.0, "is 0"),
            (value == 1.0, "is 1"),
            (value < 0.0, "is negative"),
            (value % 2.0 == 0.0, "is even"),
            ((value % 2.0).abs() == 1.0, "is odd"),
            (value % 10.0 == 0.0, "ends in 0"),
            (value.fract() != 0.0, "is not a whole number"),
        ]);
        found.extend(own.map(|fact| format!("`{name}` {fact}")));
        for &(other, second) in &numbers[at + 1..] {
            let both = true_ones([
                (value == second, "equals"),
                (value < second, "is less than"),
                (value > second, "is more than"),
            ]);
            found.extend(both.map(|fact| format!("`{name}` {fact} `{other}`")));
        }
    }
    let values: Vec<f64> = numbers.iter().map(|it| it.1).collect();
    let any =
        true_ones([(has_twins(&values), "two of the numbers are equal"), (values.contains(&0.0), "a number is 0")]);
    found.extend(any.filter(|_| numbers.len() > 2).map(String::from));
    found
}

fn of_list(name: &str, list: &[f64]) -> Vec<String> {
    let facts = true_ones([
        (list.len() == 1, "only one number is"),
        (has_twins(list), "the same number is twice"),
        (list.contains(&0.0), "a 0 is"),
        (list.iter().all(|&it| it < 0.0), "only negative numbers are"),
        (list.iter().any(|&it| it < 0.0), "a negative number is"),
        (!list.is_sorted(), "numbers that are not in rising order are"),
    ]);
    facts.map(|fact| format!("{fact} read into `{name}`")).collect()
}

fn of_text(name: &str, text: &[u8]) -> Vec<String> {
    let facts = true_ones([
        (text.len() == 1, "only one character"),
        (text.len().is_multiple_of(2), "an even number of characters"),
        (!text.len().is_multiple_of(2), "an odd number of characters"),
        (has_twins(text), "the same character twice"),
        (text.contains(&b' '), "a space"),
        (text.iter().any(u8::is_ascii_uppercase), "a capital letter"),
        (text.iter().any(u8::is_ascii_digit), "a digit"),
    ]);
    facts.map(|fact| format!("`{name}` is given {fact}")).collect()
}

fn has_twins<T: PartialEq>(items: &[T]) -> bool {
    (1..items.len()).any(|at| items[..at].contains(&items[at]))
}

#[cfg(test)]
mod tests {
    use task::inputs::Tier;

    use super::*;
    use crate::tests::with_task;

    fn told(own_test: &str) -> Option<String> {
        let program = |limits: &str, test: &str| {
            format!(r#"int main(void) {{ int n; scanf("%d", &n); {limits} puts({test} ? "odd" : "even"); }}"#)
        };
        let reference = format!("#include <assert.h>\n{}", program("assert(-99 <= n && n <= 99);", "n % 2"));
        let student = program("", own_test);
        with_task(&student, &reference, |_, failing, suite, _| {
            missed_case(&Tree::parse(&student, None.into()).unwrap(), failing, suite.cases(Tier::Standard))
        })
    }

    #[test]
    fn a_fact_is_named_only_where_it_tells_the_failing_runs_from_the_others() {
        let named = told("(n < 0) != (n % 2 != 0)").unwrap();
        assert!(named.contains("where `n` is negative: it fails on all"), "{named}");
        assert_eq!(told("n % 3"), None);
    }
}
