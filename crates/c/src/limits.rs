//! How much the front end reads. Each limit is far above a first-year program, and keeps the time for any file short.

use super::problem::Problem;
use crate::Span;

pub(super) struct Limit {
    what: &'static str,
    pub most: usize,
}

pub(super) const FILE_BYTES: Limit = Limit { what: "the size of a file in bytes", most: 1_000_000 };
pub(super) const FILES: Limit = Limit { what: "the number of files and headers", most: 200 };
pub(super) const INCLUDE_NESTING: Limit = Limit { what: "the nesting of `#include`s", most: 32 };
pub(super) const TOKENS: Limit = Limit { what: "the number of tokens once macros are expanded", most: 200_000 };
pub(super) const MACRO_STEPS: Limit = Limit { what: "the steps of macro expansion", most: 1_000_000 };
pub(super) const MACRO_NESTING: Limit = Limit { what: "the nesting of macros in macros' arguments", most: 100 };
pub(super) const NESTING: Limit = Limit { what: "the nesting of statements and expressions", most: 400 };
pub(super) const TYPE_NESTING: Limit = Limit { what: "the nesting of types", most: 32 };
pub(super) const NAMES: Limit = Limit { what: "the number of names in scope", most: 5_000 };
pub(super) const CASES: Limit = Limit { what: "the number of cases in a switch", most: 5_000 };
pub(super) const OBJECT_BYTES: Limit = Limit { what: "the size of one variable in bytes", most: 1 << 40 };
/// Past 2 GB, gcc's build either does not link or crashes before `main`.
pub(super) const STATIC_BYTES: Limit =
    Limit { what: "the size of all global and `static` variables in bytes", most: 2_147_000_000 };

impl Limit {
    pub(super) fn allow(&self, amount: usize, span: Span) -> Result<(), Problem> {
        if amount <= self.most { Ok(()) } else { Err(self.exceeded(span)) }
    }

    pub(super) fn exceeded(&self, span: Span) -> Problem {
        Problem::over_limit(span, self.what, self.most)
    }
}
