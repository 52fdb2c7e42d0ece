//! Every budget and weight of the search. What an edit costs is in `cost.rs`.

pub struct Tuning {
    /// The most choices in a sketch.
    pub most_choices: usize,
    /// A choice weighs one for each so much of its cost, up to a limit. A filling has a limit too.
    pub cost_of_a_weight: usize,
    pub heaviest_choice: usize,
    pub heaviest_filling: u32,
    /// The size of a constant that the solver may put in.
    pub largest_number: i128,
    /// For one sketch: fillings that are tried, and the solver's units.
    pub most_rounds: usize,
    pub synthesis_units: u64,
}

pub const TUNING: Tuning = Tuning {
    most_choices: 120,
    cost_of_a_weight: 3,
    heaviest_choice: 3,
    heaviest_filling: 7,
    largest_number: 1_000_000,
    most_rounds: 16,
    synthesis_units: 1_200_000,
};
