//! The main budgets and weights of the search. What an edit costs is the ranker's to say.

use super::mutations::Tier;

pub struct Tuning {
    // The search. Work is counted in units of about a microsecond.
    /// All the work for one program, the most for one tier of one node, and for one of the student's own program.
    pub budget: u64,
    pub tier_budget: u64,
    pub single_budget: u64,
    /// With no fix yet, the difference from the reference has its turn once this much is spent, and then the solver.
    pub reference_by: [u64; 2],
    /// How many edits are compiled into one program.
    pub batch: usize,
    /// A first step may help by chance, so each tier of the student's own program gets its turn by now.
    pub direct_by: [(Tier, u64); 6],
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
    /// A statement of more tokens is not copied or moved.
    pub longest_move: usize,
    /// Pairs of edits: in how many statements, how many in all, and the most that each of the two may cost.
    pub most_suspects: usize,
    pub most_pairs: usize,
    pub most_paired_cost: usize,
    /// An edit waits as if it cost this much more, where no failing run comes to it, and where it follows the parting.
    pub place_doubts: [f32; 2],
    /// How many of a function's array elements may go into a new term or condition.
    pub most_elements: usize,

    // A node's rank, in tokens. The lowest goes first.
    /// What it is worth to divide the error by e.
    pub progress_weight: f32,
    /// Past this, size counts by its square root: it is mostly one edit in many places, or a difference that will shrink.
    pub full_size: f32,
    /// For each tier in turn, and more for each earlier turn of a difference and of the solver.
    pub tier_prices: [f32; 8],
    pub asking_prices: [f32; 2],
    /// For a step that gained under a tenth, for one that gained nothing, and for each better sibling.
    pub stall_prices: [f32; 2],
    pub sibling_price: f32,
    /// What is taken off for a step that mends something plainly wrong, though no run is the better for it yet.
    pub certainty: f32,
    /// The error that is expected on each probe that is newer than the node.
    pub new_probe_error: f32,

    // Running candidates.
    /// What counts as work: the steps of a run, the run itself, a parse, and the whole suite.
    pub steps_per_unit: u64,
    pub steps_per_rehearsed_step: u64,
    pub units_per_run: u64,
    pub units_per_parse: u64,
    pub units_per_suite: u64,
    /// A candidate is dropped unless it does better on one of this many failing probes.
    pub scouts: usize,
    /// A probe that costs more steps than this is only run until its output goes wrong.
    pub heavy_steps: u64,
    /// How long a program that is right on most probes is given on the others, and how often that may be in vain.
    pub slow_steps: u64,
    pub long_waits: usize,
    pub most_probes: usize,
    /// The share of a failing run's error that goes once all its variables keep step with the reference's.
    pub state_share: f32,
    /// An edit that multiplies the error by more than this does harm.
    pub harm: f32,

    // When to stop.
    /// How often the best fix may turn out to be wrong.
    pub most_refuted: usize,
    /// How many other fixes the prover is given when it cannot prove the best, and how much more they may weigh: where
    /// the best has a telling bound, and where it has none. With no loops a proof is cheap, so the second count
    /// holds, and the weight as for none.
    pub most_rivals: [usize; 2],
    pub whole_proof: [f32; 2],
    /// How many edits are taken back from a fix that was changed for the sake of its proof.
    pub most_proved_reversals: usize,
    /// With no more edits than this, they are also taken back in pairs.
    pub most_hunks_for_pairs: usize,
    /// A fix of more tokens is first trimmed by whole statements.
    pub fine_size: usize,
    /// From a fix of more tokens, the search goes on without each of its largest edits.
    pub plain_size: usize,
    /// The tiers that the student's own program always gets, unless the best fix costs no more than their edits do.
    pub single_edits: [(Tier, usize); 5],
    pub least_of_others: usize,
    /// An edit that leaves less than this to spare must pass by itself.
    pub least_further_cost: usize,
    /// How much more than the best fix an edit may cost and still be tried, as its place may speak for it. The same for
    /// the examples that the ranker is fitted to.
    pub slack: f32,
    pub lesson_slack: f32,
    /// A fix that weighs this much more than a trick is no likelier to be what a teacher would ask for.
    pub above_a_trick: f32,
    /// Weights that are closer than this are equal.
    pub tie: f32,
    /// How long the search goes on for a better fix: at most, and for each unit of the best one's cost.
    pub patience: u64,
    pub patience_per_cost: u64,
    /// A fix that costs more does not end the search before this much is spent.
    pub heavy_cost: usize,
    pub heavy_search: u64,

    // The repair of edges.
    /// The most ways to fill a sketch's holes, the solver's units for one sketch, and how often it is given a new input.
    pub most_fillings: usize,
    pub solver_units: u64,
    pub most_solver_rounds: usize,
}

pub const TUNING: Tuning = Tuning {
    budget: 1_800_000,
    tier_budget: 220_000,
    single_budget: 450_000,
    reference_by: [700_000, 1_000_000],
    batch: 96,
    direct_by: [
        (Tier::Surface, 0),
        (Tier::Small, 60_000),
        (Tier::Statement, 150_000),
        (Tier::Guard, 350_000),
        (Tier::Class, 500_000),
        (Tier::Pair, 600_000),
    ],
    few_failures: 4,
    most_considered: 8,
    most_children: 5,
    most_combined: 24,
    least_promise: 0.2,
    most_templates: 36,
    most_narrowed: 8,
    adjustment_promise: 0.2,
    head_starts: [6, 15],
    longest_move: 36,
    most_suspects: 3,
    most_pairs: 1500,
    most_paired_cost: 3,
    place_doubts: [4.0, 2.0],
    most_elements: 10,
    progress_weight: 12.0,
    full_size: 8.0,
    tier_prices: [0.0, 3.0, 8.0, 11.0, 11.0, 11.0, 11.0, 16.0],
    asking_prices: [3.0, 12.0],
    stall_prices: [4.0, 10.0],
    sibling_price: 1.5,
    certainty: 6.0,
    new_probe_error: 0.25,
    steps_per_unit: 120,
    steps_per_rehearsed_step: 5,
    units_per_run: 2,
    units_per_parse: 200,
    units_per_suite: 4_000,
    scouts: 4,
    heavy_steps: 20_000,
    slow_steps: 8_000_000,
    long_waits: 3,
    most_probes: 60,
    state_share: 0.25,
    harm: 1.1,
    most_refuted: 12,
    most_rivals: [2, 6],
    whole_proof: [1.5, 8.0],
    most_proved_reversals: 10,
    most_hunks_for_pairs: 10,
    fine_size: 6,
    plain_size: 4,
    single_edits: [(Tier::Surface, 0), (Tier::Small, 1), (Tier::Statement, 5), (Tier::Guard, 6), (Tier::Class, 9)],
    least_of_others: 9,
    least_further_cost: 3,
    slack: 2.5,
    lesson_slack: 8.0,
    above_a_trick: 9.0,
    tie: 0.01,
    patience: 200_000,
    patience_per_cost: 5000,
    heavy_cost: 18,
    heavy_search: 1_200_000,
    most_fillings: 220,
    solver_units: 900_000,
    most_solver_rounds: 4,
};
