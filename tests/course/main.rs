//! Running a course: serving a class and grading it, through the real binary.

mod autograder;
mod exports;
mod fixture;
mod grade;
mod install;
mod large;
mod marks;
mod policy;
mod released;
mod report;
mod secrecy;
mod serve;
mod server;
