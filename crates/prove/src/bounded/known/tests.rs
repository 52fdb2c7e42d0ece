use rand::prelude::*;
use smt::{Value, evaluate};

use super::*;

fn number(random: &mut StdRng, variables: [Term; 2], depth: u32) -> Term {
    let part = |random: &mut StdRng| number(random, variables, depth.saturating_sub(1));
    match random.random_range(0..if depth == 0 { 2 } else { 10 }) {
        0 => Term::int(random.random_range(-4..=4)),
        1 | 2 => variables[random.random_range(0..2)],
        3 => part(random) - part(random),
        4 => part(random) * part(random),
        5 => part(random).quotient(Term::int(3)),
        8 => part(random).remainder(Term::int(3)),
        9 => part(random).remainder(part(random).absolute().plus(1)),
        6 => part(random).floor_quotient(2),
        _ => formula(random, variables, depth - 1).ite(part(random), part(random)),
    }
}

fn formula(random: &mut StdRng, variables: [Term; 2], depth: u32) -> Term {
    let [left, right] = [depth, 0].map(|depth| number(random, variables, depth));
    match random.random_range(0..if depth == 0 { 2 } else { 4 }) {
        0 => left.at_most(right),
        1 => left.equals(right),
        2 => !formula(random, variables, depth - 1),
        _ => formula(random, variables, depth - 1) & formula(random, variables, depth - 1),
    }
}

#[test]
fn an_order_follows_from_chains_of_comparisons() {
    let (mut random, mut inferred) = (StdRng::seed_from_u64(1), 0);
    let variables = ["w", "x", "y", "z"].map(|name| Term::fixed(name, Sort::Int));
    for _ in 0..500 {
        let (point, mut known) = ([(); 4].map(|()| random.random_range(-3..=3)), Known::default());
        variables.iter().for_each(|&variable| known.limit(variable, (-99, 99)));
        for _ in 0..20 {
            let ([one, other], more) = ([(); 2].map(|()| random.random_range(0..4)), random.random_range(-1..=1));
            let (left, right) = (variables[one].plus(more), variables[other]);
            let (asked, holds) = match random.random_bool(0.7) {
                true => (left.at_most(right), point[one] + more <= point[other]),
                false => (left.equals(right), point[one] + more == point[other]),
            };
            let is_told = known.truths.keys().any(|it| it.mentions(variables[one]) && it.mentions(variables[other]));
            inferred += usize::from(!is_told && one != other && known.truth(asked).is_some());
            assert_ne!(known.truth(asked), Some(!holds), "{asked} at {point:?}");
            known.learn(if holds { asked } else { !asked });
        }
    }
    assert!(inferred > 100, "{inferred}");
}

#[test]
fn what_is_known_holds_at_a_point_that_meets_the_facts() {
    let (mut random, mut decided) = (StdRng::seed_from_u64(1), 0);
    let variables = ["x", "y"].map(|name| Term::fixed(name, Sort::Int));
    for _ in 0..500 {
        let (point, mut known) = ([(); 2].map(|()| random.random_range(-5..=5)), Known::default());
        let value = |term| evaluate(term, &|it| Some(Value::Int(point[usize::from(it == variables[1])]))).unwrap();
        // Past the window, a variable has no tables.
        let largest = *[5, 5, 500].choose(&mut random).unwrap();
        variables.iter().for_each(|&variable| known.limit(variable, (-largest, largest)));
        for _ in 0..12 {
            let asked = formula(&mut random, variables, 2);
            let holds = value(asked) == Value::Bool(true);
            decided += usize::from(!asked.is_constant() && known.truth(asked).is_some());
            assert_ne!(known.truth(asked), Some(!holds), "{asked} at {point:?}");
            known.learn(if holds { asked } else { !asked });
        }
        assert!(!known.is_impossible);
        assert!(known.settled.iter().all(|&(variable, constant)| value(variable) == value(constant)));
    }
    assert!(decided > 500, "{decided}");
}

#[test]
fn the_form_of_a_term_has_its_values_and_is_shared_by_equal_terms() {
    let (mut random, x) = (StdRng::seed_from_u64(1), Term::fixed("x", Sort::Int));
    let mut known = Known::default();
    known.limit(x, (-9, 9));
    known.learn(!x.equals(Term::int(2)));
    let values =
        |term| Vec::from_iter((-9..=9).filter(|&it| it != 2).map(|it| evaluate(term, &|_| Some(Value::Int(it)))));
    for _ in 0..500 {
        let (number, formula) = (number(&mut random, [x; 2], 3), formula(&mut random, [x; 2], 2));
        for (term, form) in [number, formula].into_iter().filter_map(|term| Some((term, known.form(term)?))) {
            assert_eq!(values(form), values(term), "{term}");
            assert_eq!(known.form(form).unwrap_or(form), form, "{term}");
        }
        if let Some(Scaled { offset, factor, unit }) = known.scaled(number) {
            assert_eq!(values(Term::sum(offset, [(unit, factor)])), values(number), "{number}");
        }
    }
    assert_eq!(known.form(x.absolute().at_most(Term::int(2))), known.form((x * x).less_than(Term::int(5))));
}
