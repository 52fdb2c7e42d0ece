//! What evaluating an expression reads and changes, and where that makes C's open order of evaluation matter.
//!
//! This is the only analysis of effects. The interpreter runs each expression that it names in both orders, and the
//! lowering refuses those; for any other expression, every order gives the same result.

mod footprint;
mod order;
mod pointers;

pub(super) use order::open_orders;
pub use order::unordered_operands;
