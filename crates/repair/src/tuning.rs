//! The main budgets and weights of the search. What an edit costs is in `cost.rs`.

use super::mutations::Tier;

pub struct Tuning {
    // The search. Work is counted in units of about a microsecond.
    /// All the work for one program, and the most for one tier of one node.
    pub budget: u64,
    pub tier_budget: u64,
    /// A repair that is not small yet is looked for among the grafts once this much is spent.
    pub graft_by: u64,
    /// A first step may help by chance, so single edits to the student's program get their turn by now.
    pub direct_by: u64,
    /// With fewer failing probes than this, too many edits seem to help.
    pub few_failures: usize,
    /// Of one tier: the passing candidates that are trimmed and proved, the new nodes, and the edits tried together.
    pub most_considered: usize,
    pub most_children: usize,
    pub most_combined: usize,
    /// An edit is only run on every probe if it promises this share of what the best one did.
    pub least_promise: f32,
    /// How many guards are filled with conditions, and how many near misses with a second one.
    pub most_templates: usize,
    pub most_narrowed: usize,
    /// What is added to the promise of a guard that changes the student's own condition.
    pub adjustment_promise: f32,
    /// Guards and conditions are paired by the product of their ranks, as their chances multiply. Ranks start at these,
    /// so that the first few of each are nearly as likely as one another.
    pub head_starts: [usize; 2],
    /// Beyond this many, only the likeliest grafts are proposed.
    pub most_grafts: usize,
    /// A statement of more tokens is not copied or moved.
    pub longest_move: usize,
    /// How many of a function's array elements may go into a new term or condition.
    pub most_elements: usize,

    // A node's rank, in tokens. The lowest goes first.
    /// What it is worth to divide the error by e.
    pub progress_weight: f32,
    /// Past this, size counts by its square root: it is mostly one edit in many places, or a graft that will shrink.
    pub full_size: f32,
    /// For surface, small, statement, guard and graft edits, and more for each graft that was tried before.
    pub tier_prices: [f32; 5],
    pub regraft_price: f32,
    /// For a step that gained under a tenth, for one that gained nothing, and for each better sibling.
    pub stall_prices: [f32; 2],
    pub sibling_price: f32,
    /// The error that is expected on each probe that is newer than the node.
    pub new_probe_error: f32,

    // Running candidates.
    /// What counts as work: the steps of a run, the run itself, a parse, a proof that succeeds, and the whole suite.
    pub steps_per_unit: u64,
    pub units_per_run: u64,
    pub units_per_parse: u64,
    pub units_per_proof: u64,
    pub units_per_suite: u64,
    /// A candidate is dropped unless it does better on one of this many failing probes.
    pub scouts: usize,
    /// A probe that costs more steps than this is only run until its output goes wrong.
    pub heavy_steps: u64,
    pub most_probes: usize,

    // When to stop.
    /// After this many fixes that pass every input and are not proved, more of the same are unlikely to be.
    pub most_unproved: usize,
    /// How many grafts are tried for the sake of a proof alone, and how many of their edits are then taken back.
    pub most_graft_proofs: usize,
    pub most_proved_reversals: usize,
    /// With no more edits than this, they are also taken back in pairs.
    pub most_hunks_for_pairs: usize,
    /// A fix of more tokens is first trimmed by whole statements.
    pub fine_size: usize,
    /// How often a program is trimmed again after a rare input has shown that too much was taken back.
    pub retrimmings: usize,
    /// A fix of more tokens is polished: so many times at most, each by the first of so many edits that serves.
    pub plain_size: usize,
    pub polishing_rounds: usize,
    pub most_simplifications: usize,
    /// No repair of this cost is worth bettering.
    pub tiny_cost: usize,
    /// The tiers that get a last turn on the student's own program, if the best fix costs more than one of theirs does.
    pub single_edits: [(Tier, usize); 3],
    /// How long the search goes on for a better fix: at most, and for each unit of the best one's cost.
    pub patience: u64,
    pub patience_per_cost: u64,

    // Synthesis.
    /// When it is tried: on the student's program once the cheap edits have failed, and later on the most promising
    /// version, whose output text may have been mended by then.
    pub synthesis_turns: [u64; 2],
    /// A repair this cheap is not worth the solver's time.
    pub small_enough: usize,
    /// The most choices in a sketch.
    pub most_choices: usize,
    /// A choice weighs its cost, up to a limit. A filling has a limit too.
    pub heaviest_choice: usize,
    pub heaviest_filling: u32,
    /// The size of a constant that the solver may put in.
    pub largest_number: i128,
    /// For one sketch: fillings that are tried, and the solver's units.
    pub most_rounds: usize,
    pub synthesis_units: u64,
}

pub const TUNING: Tuning = Tuning {
    budget: 3_200_000,
    tier_budget: 350_000,
    graft_by: 1_280_000,
    direct_by: 533_333,
    few_failures: 4,
    most_considered: 8,
    most_children: 5,
    most_combined: 24,
    least_promise: 0.2,
    most_templates: 36,
    most_narrowed: 8,
    adjustment_promise: 0.2,
    head_starts: [6, 15],
    most_grafts: 700,
    longest_move: 36,
    most_elements: 10,
    progress_weight: 12.0,
    full_size: 8.0,
    tier_prices: [0.0, 3.0, 8.0, 11.0, 12.0],
    regraft_price: 6.0,
    stall_prices: [4.0, 10.0],
    sibling_price: 1.5,
    new_probe_error: 0.25,
    steps_per_unit: 120,
    units_per_run: 2,
    units_per_parse: 200,
    units_per_proof: 40_000,
    units_per_suite: 4_000,
    scouts: 4,
    heavy_steps: 20_000,
    most_probes: 60,
    most_unproved: 3,
    most_graft_proofs: 4,
    most_proved_reversals: 10,
    most_hunks_for_pairs: 10,
    fine_size: 6,
    retrimmings: 2,
    plain_size: 3,
    polishing_rounds: 6,
    most_simplifications: 200,
    tiny_cost: 2,
    single_edits: [(Tier::Small, 3), (Tier::Statement, 6), (Tier::Guard, 6)],
    patience: 300_000,
    patience_per_cost: 9000,
    synthesis_turns: [450_000, 1_300_000],
    small_enough: 8,
    most_choices: 120,
    heaviest_choice: 7,
    heaviest_filling: 12,
    largest_number: 1_000_000,
    most_rounds: 16,
    synthesis_units: 600_000,
};
