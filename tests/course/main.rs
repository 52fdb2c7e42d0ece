//! Running a course: serving a class and grading it, through the real binary.

mod autograder;
mod class;
mod evidence;
mod exports;
mod fixture;
mod grade;
mod install;
mod large;
mod ledger;
mod limits;
mod marks;
mod plain;
mod policy;
mod released;
mod report;
mod results;
mod saved_as;
mod secrecy;
mod serve;
mod server;
mod sheets;
