//! The ranker: how unlikely it is that a fix is the one that the student would make.
//!
//! A fix's weight is the sum of its features, each times a weight that `examples/fit` has fitted to students' own
//! fixes. Of the fixes that pass, the lightest is the likeliest. One unit is about one token of new code.

mod features;
pub mod lessons;
pub(crate) mod place;
pub(crate) mod rework;
pub(crate) mod signs;
pub(crate) mod spelling;

use std::sync::LazyLock;

pub use features::{Feature, Features, Group};

/// A fix is not believed if its tricks weigh more than this, which makes it about 15 times less likely.
const MOST_TRICKS: f32 = 4.5;

pub struct Model {
    /// By `Feature`.
    pub weights: Vec<f32>,
}

pub static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let fitted = |wanted: &str| {
        let mut lines = include_str!("weights.txt").lines().filter_map(|line| line.split_once(' '));
        lines.find(|line| line.0 == wanted).and_then(|line| line.1.parse::<f32>().ok())
    };
    let weight = |feature: &Feature| fitted(&format!("{feature:?}")).unwrap_or(feature.prior());
    Model { weights: Feature::ALL.iter().map(weight).collect() }
});

impl Model {
    pub fn weight(&self, features: &Features) -> f32 {
        features.0.iter().map(|&(feature, amount)| amount * self.weights[feature as usize]).sum()
    }

    /// The part of the weight that one group of features gives.
    pub fn part(&self, features: &Features, group: Group) -> f32 {
        let own = features.0.iter().filter(|(feature, _)| feature.group() == group);
        own.map(|&(feature, amount)| amount * self.weights[feature as usize]).sum()
    }

    pub fn believes(&self, features: &Features) -> bool {
        self.part(features, Group::Trick) <= MOST_TRICKS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_feature_has_a_fitted_weight() {
        let names: Vec<&str> = include_str!("weights.txt").lines().filter_map(|line| line.split(' ').next()).collect();
        let wanted: Vec<String> = Feature::ALL.iter().map(|it| format!("{it:?}")).collect();
        assert_eq!(names[1..], wanted);
    }
}
