//! The `verifix` binary as scripts and instructors use it.

mod advice;
mod authoring;
mod binary;
mod claims;
mod command;
mod exercises;
mod log;
mod several_files;

use binary::{answer, check, said, verifix};
use support::folder_of;
