//! Signs that the valid inputs are fewer than the task means, because verifix had to narrow them or to guess.

use c::library::Library;
use c::typed::{ExprKind, Program};
use c::walk::{all_statements, expressions, place_of, root};
use exec::Preamble;

use crate::assignment::Assignment;
use crate::report::Bound;

/// Why a proof about the valid inputs is not one about the whole task.
#[derive(Clone, Debug, PartialEq)]
pub enum Narrowing {
    /// A function is given no arrays or strings beyond this bound, though the reference allows them.
    Cap(Bound),
    /// The stated limits leave out a part of the reference that a test reaches.
    Limits,
    /// The task takes arguments or files, and no pattern says which are valid.
    NoPattern,
    /// A function's array may not be as long as it was taken to be.
    GuessedLength,
}

impl Narrowing {
    /// If the valid inputs may be of the wrong shape, not even a bound on them means anything. This says why.
    pub fn wrong_shape(&self) -> Option<&'static str> {
        match self {
            Self::Cap(_) | Self::Limits => None,
            Self::NoPattern => Some("the assignment does not say which arguments and files to try"),
            Self::GuessedLength => Some("the assignment does not say how long the function's arrays are"),
        }
    }
}

/// What the assignment's text says about narrowing, before anything is run.
#[derive(Clone, Default)]
pub struct Suspicion {
    pub certain: Option<Narrowing>,
    /// It holds if no valid input reaches some statement of the reference.
    pub if_unreached: Option<Narrowing>,
    /// The reference may be given an array that is too short for it.
    pub has_arrays: bool,
}

impl Suspicion {
    pub fn of(assignment: &Assignment, reference: &Program) -> Self {
        if let Some(driver) = &assignment.brief.driver {
            let if_unreached: Option<Narrowing> = driver.has_guessed_a_length().then_some(Narrowing::GuessedLength);
            return Self { certain: driver.cap().map(Narrowing::Cap), if_unreached, has_arrays: driver.has_arrays() };
        }
        let parts = assignment.parts.clone().unwrap_or_default();
        let is_unforeseen = |(preamble, _): (Preamble, &[u8])| {
            parts.arguments.is_empty() && !preamble.arguments.is_empty()
                || preamble.files.keys().any(|name| !parts.files.contains_key(name))
        };
        let mut tests = assignment.tests.iter().filter(|_| assignment.parts.is_some());
        let is_certain: bool = tests.any(|test| Preamble::unpack(test.input.as_bytes()).is_some_and(is_unforeseen));
        let parameters = reference.function_named("main").map_or(&[][..], |main| &reference.function(main).parameters);
        let lacks_a_pattern: bool = all_statements(reference).flat_map(expressions).any(|expr| match expr.kind {
            ExprKind::Library(Library::Fopen, _) => parts.files.is_empty(),
            _ => {
                parts.arguments.is_empty() && place_of(expr).and_then(root).is_some_and(|it| parameters.contains(&it.0))
            }
        });
        Self {
            certain: is_certain.then_some(Narrowing::NoPattern),
            if_unreached: lacks_a_pattern.then_some(Narrowing::NoPattern),
            has_arrays: false,
        }
    }
}
