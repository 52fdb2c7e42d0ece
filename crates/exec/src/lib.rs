//! The interpreter: runs a typed program exactly as gcc's build would, and stops at undefined behaviour.
//!
//! [`compile`] turns a program into [`Code`], and a [`Machine`] runs that to an [`Outcome`]. A [`Fault`] is reported
//! only where a sanitizer, valgrind or a warning of gcc's would agree. Where gcc's build may show no sign of what is
//! undefined or left open, the outcome has a doubt, and the run is no part of any proof.
//!
//! It also owns what goes into a run and comes out of it ([`Preamble`], [`Ending`]), when two outputs are the same
//! ([`Compare`]), and the record of a run's variables ([`Recorder`]) and of its whole memory ([`scene`]).
//!
//! ```
//! use verifix_exec::{Machine, Options, compile};
//!
//! let text = "#include <stdio.h>\nint main(void) { int n; scanf(\"%d\", &n); printf(\"%d\", 12 / n); }";
//! let code = compile(&c::compile(text, None).unwrap().program);
//! assert_eq!(Machine::new().run(&code, b"4", &Options::default()).output, b"3");
//! assert!(Machine::new().run(&code, b"0", &Options::default()).fault().is_some());
//! ```
#![forbid(unsafe_code)]

mod arithmetic;
mod blame;
mod calls;
mod cell;
mod code;
mod company;
mod compare;
mod compile;
mod draw;
mod ending;
mod endless;
mod events;
mod explain;
mod extended;
mod fault;
mod finish;
mod folder;
mod indirect;
mod inner;
mod input;
mod layout;
mod library;
mod machine;
mod margin;
mod memory;
mod naming;
mod observe;
mod outcome;
mod output;
mod partition;
mod pointer;
pub mod preamble;
mod record;
pub mod scene;
mod selection;
pub mod stack;
mod state;
mod stop;
#[cfg(test)]
mod tests;
mod value;
mod writes;

pub use c::format::is_space;
pub use calls::{Call, calls_of};
pub use code::Code;
pub use company::SharedRun;
pub use compare::{Compare, Space};
pub use compile::{compile, compile_coarsely, compile_noting};
pub use draw::{Draw, Request, Want};
pub use ending::Ending;
pub use events::{Events, Returned, Tested};
pub use explain::FaultSummary;
pub use fault::{Blame, Fault, FaultKind, Owner, Part};
pub use layout::{LARGEST_OBJECT, size_of};
pub use library::{leading_float, render};
pub use machine::Machine;
pub use margin::Margin;
pub use observe::{Moment, PointKind};
pub use outcome::{Agreement, Branch, Coverage, End, Limit, Note, Operands, Options, Outcome, Print, Printed, Read};
pub use preamble::{NEXT_CALL, PROGRAM, Preamble};
pub use record::{Held, Recorder, Recording, Snapshot};
pub use value::Value;
pub use writes::{Write, last_write};
