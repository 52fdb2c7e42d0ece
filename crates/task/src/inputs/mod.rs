//! Valid inputs, made from the reference, and the search among them for one on which a program fails.
//!
//! ```text
//! the tests ──────────────┐
//! a value at each read ───┤
//! text from the pattern ──┼─▶ Oracle ─▶ Case ─▶ Suite, in tiers ─▶ a failing case ─▶ shrink ─▶ Counterexample
//! bred, by coverage ──────┤
//! the prover's suspects ──┘
//! ```

mod ahead;
mod breach;
mod cache;
mod case;
mod counterexample;
mod coverage;
mod generate;
mod narrowing;
mod oracle;
mod rounding;
mod runaway;
mod script;
mod search;
mod shrink;
mod suite;
mod survey;
#[cfg(test)]
mod tests;
mod tiers;
mod usual;

pub use breach::{Breach, Limit};
pub use cache::Cache;
pub use case::{Case, STEPS_PER_BYTE};
pub use counterexample::{Counterexample, Subject};
pub use coverage::{Branch, Census, Taken};
pub use narrowing::Narrowing;
pub use oracle::LONGEST_RUN;
pub use rounding::rounds_alike;
pub use runaway::runaway;
pub use suite::{Doubt, Suite};
pub use tiers::Tier;
pub use usual::{Oddity, Usual};
