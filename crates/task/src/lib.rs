//! What a program is held against: an assignment, its valid inputs, and the search among them for one on which the
//! program fails. It also owns the shape of the answer, `report`, which an assignment's hint policy filters.
//!
//! ```
//! use verifix_task::assignment::Assignment;
//! use verifix_task::inputs::{Subject, Suite, Tier};
//!
//! let assignment = Assignment::bundled("prime")?;
//! let mut suite = Suite::new(&assignment, &assignment.reference.compile(&assignment.brief)?)?;
//!
//! let text = "int is_prime(int n) { return n > 1; }";
//! let student = c::compile(text, assignment.brief.surroundings()).unwrap().program;
//! let failing = suite.refute(&Subject::new(text, &student), Tier::Standard).unwrap();
//! assert_eq!(failing.report(&assignment.brief).input, "is_prime(4)");
//! # anyhow::Ok(())
//! ```
#![forbid(unsafe_code)]

pub mod assignment;
pub mod class;
pub mod digest;
pub mod inputs;
pub mod report;
pub mod ulimit;
