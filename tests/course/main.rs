//! Running a course: serving a class and grading it, through the real binary.

mod fixture;
mod grade;
mod install;
mod policy;
mod released;
mod secrecy;
mod serve;
mod server;
