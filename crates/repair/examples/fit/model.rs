//! A conditional logit: of one program's fixes, each is the student's with a chance that falls with its weight.

use verifix_repair::rank::lessons::Example;
use verifix_repair::rank::{Feature, Model};

use crate::Lesson;

/// One more unit of weight makes a fix less likely by e to this power.
const STEEPNESS: f32 = 0.6;
/// How far a weight is expected to lie from its prior. It did best in cross-validation within the fitted half.
const SPREAD: f32 = 0.5;
/// What a pair without runs counts for, beside a program whose fixes all pass.
const PAIR_SHARE: f32 = 0.05;
const STEPS: usize = 1500;
const RATE: f32 = 0.01;

/// The weights that are likeliest after the lessons, by gradient descent with each step scaled as in RMSProp.
pub fn fit(pairs: &[Lesson], programs: &[Lesson]) -> Model {
    let mut model = Model { weights: Feature::ALL.iter().map(|it| it.prior()).collect() };
    let mut scales: Vec<f32> = vec![1.0; Feature::ALL.len()];
    for step in 0..STEPS {
        let pull = |&feature: &Feature| (model.weights[feature as usize] - feature.prior()) / spread(feature).powi(2);
        let mut slope: Vec<f32> = Feature::ALL.iter().map(pull).collect();
        pairs.iter().for_each(|lesson| add_slope(&mut slope, &model, lesson, |it| it.is_own, PAIR_SHARE));
        for lesson in programs {
            add_slope(&mut slope, &model, lesson, |it| it.is_own, 0.5);
            add_slope(&mut slope, &model, lesson, |it| it.is_near, 0.5);
        }
        let rate: f32 = RATE * (1.0 - step as f32 / STEPS as f32);
        for ((weight, scale), slope) in model.weights.iter_mut().zip(&mut scales).zip(slope) {
            *scale = 0.99 * *scale + 0.01 * slope * slope;
            *weight -= rate * slope / (scale.sqrt() + 1e-6);
        }
    }
    model
}

/// A weight that is counted for each token is known the more closely.
fn spread(feature: Feature) -> f32 {
    let is_for_each_token: bool = format!("{feature:?}").ends_with("Token");
    SPREAD * if is_for_each_token { 0.15 } else { 1.0 }
}

/// Of minus the logarithm of the chance that a right fix is chosen, among those that the search found.
fn add_slope(slope: &mut [f32], model: &Model, lesson: &Lesson, is_right: fn(&Example) -> bool, share: f32) {
    if !lesson.iter().any(|example| example.is_found && is_right(example)) {
        return;
    }
    let weights: Vec<f32> = lesson.iter().map(|example| model.weight(&example.features)).collect();
    for (sign, only_right) in [(1.0, true), (-1.0, false)] {
        let counted = || {
            lesson.iter().zip(&weights).filter(|(example, _)| example.is_found && (!only_right || is_right(example)))
        };
        let least: f32 = counted().map(|it| *it.1).fold(f32::MAX, f32::min);
        let odds = |weight: f32| (STEEPNESS * (least - weight)).exp();
        let whole: f32 = counted().map(|it| odds(*it.1)).sum();
        for (example, &weight) in counted() {
            for &(feature, amount) in &example.features.0 {
                slope[feature as usize] += sign * share * STEEPNESS * amount * odds(weight) / whole;
            }
        }
    }
}
