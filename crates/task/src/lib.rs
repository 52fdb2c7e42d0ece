//! What a program is held against: an assignment, its valid inputs, and the search among them for one on which the
//! program fails. It also owns the shape of the answer, `report`, which an assignment's hint policy filters.
#![forbid(unsafe_code)]

pub mod assignment;
pub mod inputs;
pub mod report;
pub mod ulimit;
