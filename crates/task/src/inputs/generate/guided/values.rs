//! Small changes to the numbers of a valid input. They keep what made it special, such as a right angle or a match.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::inputs::generate::Random;
use crate::inputs::generate::numbers::pick;
use crate::inputs::script::Script;
use crate::inputs::survey::{Number, ONE};

pub fn change(random: &mut Random, script: &mut Script, constants: &[Number]) {
    let places: Vec<usize> = (0..script.len()).filter(|&at| script[at].number.is_some()).collect();
    let mut numbers: Vec<Number> = script.iter().filter_map(|item| item.number).collect();
    if numbers.is_empty() {
        return;
    }
    let (one, other) = (random.random_range(0..numbers.len()), random.random_range(0..numbers.len()));
    // The first number is often a count, which would spoil a change to all.
    let from = random.random_range(0..2).min(numbers.len() - 1);
    let (factor, shift) = (pick(random, &[-1, 2, 3, 10, 100]), pick(random, &[-5, -2, -1, 1, 2, 7]) * ONE);
    match random.random_range(0..10) {
        0 | 1 => numbers[one] += pick(random, &[-ONE, ONE]),
        2 => numbers[one] = numbers[other],
        3 => numbers[one] = pick(random, constants) + pick(random, &[-ONE, 0, ONE]),
        4 => numbers[one] *= pick(random, &[0, -1]),
        5 => numbers.swap(one, other),
        6 => numbers[from..].shuffle(random),
        7 => numbers[from..].iter_mut().for_each(|number| *number *= factor),
        8 => numbers[from..].iter_mut().for_each(|number| *number += shift),
        _ => numbers[one] += pick(random, &[ONE / 2, -ONE / 2, ONE / 100, ONE / 10]),
    }
    places.into_iter().zip(numbers).for_each(|(at, number)| script[at].set(number));
}
