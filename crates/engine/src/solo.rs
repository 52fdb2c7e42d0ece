//! The course of a student who has no assignment: a file is compiled and run, and held against nothing.

use anyhow::{Result, anyhow, bail};
use exec::{End, Ending, Machine, Options};
use task::assignment::Brief;
use task::inputs::Subject;
use task::report::{Event, Report, Verdict};

use super::{Cancel, Course, Request, Reveal, Sink, Trial, summary};

/// Compiling recurses as deeply as the student's code nests.
const STACK_BYTES: usize = 256 << 20;
const SHOWN_BYTES: usize = 64 << 10;
const NO_REFERENCE: &str = "there is no reference without an assignment. Add `--assignment NAME`";

pub struct Solo;

impl Course for Solo {
    fn list(&self) -> Result<Vec<Brief>> {
        Ok(Vec::new())
    }

    fn brief(&self, _assignment: &str) -> Result<Brief> {
        let statement = "This file has no assignment. To have its answers checked, quit and add `--assignment NAME`. \
                         `verifix list` shows the names.";
        Ok(Brief { title: "No assignment".into(), statement: statement.into(), ..Brief::default() })
    }

    fn reference(&self, _assignment: &str) -> Result<String> {
        bail!(NO_REFERENCE)
    }

    fn check(&self, request: Request, mut sink: Sink) -> Cancel {
        let compile = move || {
            sink(Event::Answer(Box::new(
                match c::review(&request.text, c::Surroundings { beside: &request.headers, ..Default::default() }) {
                    Ok(compiled) => Report {
                        diagnostics: compiled.warnings,
                        ..Report::new(Verdict::Unproven, "Your program compiles.")
                    },
                    Err(diagnostics) => summary::refusal(diagnostics),
                },
            )));
            sink(Event::Done);
        };
        std::thread::Builder::new().stack_size(task::ulimit::stack_bytes(STACK_BYTES)).spawn(compile).ok();
        Cancel::default()
    }

    fn reveal(&self, _request: &Request, _mistake_id: &str) -> Result<Reveal> {
        bail!(NO_REFERENCE)
    }

    /// A run fails if it meets a fault, and passes if it ends without one.
    fn run(&self, request: &Request, input: &str) -> Result<Trial> {
        let compiled = c::compile(&request.text, c::Surroundings { beside: &request.headers, ..Default::default() })
            .map_err(|refusal| anyhow!(summary::refusal(refusal).summary))?;
        let student = Subject::new(&request.text, &compiled.program);
        let outcome = Machine::new().run(&student.code, input.as_bytes(), &Options::default());
        let fault = student.fault(&outcome);
        let actual = Ending::show(&outcome.output[..outcome.output.len().min(SHOWN_BYTES)]);
        Ok(Trial { expected: None, actual, fails: fault.is_some(), passes: outcome.end == End::Finished, fault })
    }
}
