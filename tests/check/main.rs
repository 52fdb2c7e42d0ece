//! The `verifix` binary as scripts and instructors use it.

mod authoring;
mod binary;
mod claims;
mod command;
mod log;

use binary::{answer, check, said, verifix};
use support::folder_of;
