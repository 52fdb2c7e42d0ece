//! A tutor for first-year C: it proves a program equal to the instructor's, or finds a failing input and a proved fix.
#![allow(dead_code)]

mod align;
mod assignment;
mod author;
mod c;
mod cfa;
mod cli;
mod engine;
mod exec;
mod grade;
mod hint;
mod inputs;
mod prove;
mod repair;
mod report;
mod serve;
mod smt;
mod synthesis;
mod tui;
mod tutor;

pub use cli::run;
