//! How a program does on the instructor's own tests.

use engine::Trial;
use exec::Compare;
use serde::{Deserialize, Serialize};
use task::report::FailingInput;

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct TestResults {
    pub passed: usize,
    /// Runs that met undefined behaviour before any output went wrong. An ordinary test suite may pass them.
    pub undefined: usize,
    /// Wrong output, or no end.
    pub missed: usize,
    /// Of those missed, the runs that met a limit with nothing wrong yet.
    pub unfinished: usize,
    /// The one test that it missed, if it passed another and only printed something else.
    pub near_miss: Option<FailingInput>,
}

impl TestResults {
    pub fn of(runs: impl Iterator<Item = (String, Trial)>, compare: Compare) -> Self {
        let mut results = Self::default();
        for (input, Trial { expected, actual, fault, fails, passes }) in runs {
            let expected = expected.unwrap_or_default();
            let is_undefined = fault.as_ref().is_some_and(|fault| fault.kind != "endless-loop");
            if passes {
                results.passed += 1;
            } else if is_undefined && compare.could_become(actual.as_bytes(), expected.as_bytes()) {
                results.undefined += 1;
            } else {
                results.missed += 1;
                results.unfinished += usize::from(!fails);
                let only_misprints = fails && fault.is_none();
                results.near_miss =
                    only_misprints.then_some(FailingInput { input, expected, actual, ..FailingInput::default() });
            }
        }
        results.near_miss.take_if(|_| results.missed > 1 || results.passed == 0);
        results
    }
}
