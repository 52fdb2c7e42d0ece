//! Formulas and the solver. Only this crate names Z3.
//!
//! A `Term` is simplified as it is built and shared with every equal one, so most questions about two programs that
//! say the same thing never reach the solver.
//!
//! ```
//! use verifix_smt::{Answer, Precision, Solver, Sort, Term};
//!
//! let n = Term::variable("n", Sort::Int);
//! let mut solver = Solver::new();
//! solver.assert(Term::int(3).less_than(n));
//! assert!(matches!(solver.check_with(n.less_than(Term::int(4)), Precision::Linear), Answer::Unsat));
//! ```

mod array;
mod bits;
mod cases;
mod display;
pub mod dump;
mod eval;
mod float;
mod instances;
mod integer;
mod lemmas;
#[cfg(carries_z3)]
pub mod library;
#[cfg(not(carries_z3))]
#[path = "linked.rs"]
pub mod library;
mod logic;
mod real;
mod solver;
mod substitute;
mod term;
mod translate;

pub use bits::{Range, range_of_product};
pub use cases::Cases;
pub use eval::{ArrayValue, Value, evaluate, evaluate_shared, operate};
pub use float::{FloatOp, float_of};
pub use instances::{Instances, Universal};
pub use integer::Linear;
pub use solver::{Answer, EFFORT_PER_UNIT, Model, Precision, Solver};
pub use substitute::Substitution;
pub use term::{Function, Namespace, Op, Sort, Term};
