//! Finding the student's line for what happens in a driver, a given file or the library.

use c::Span;

use super::machine::Run;
use super::{Blame, Fault, FaultKind};

impl Run<'_> {
    /// The span itself if it is the student's, or else their innermost call that is in progress.
    pub fn own_site(&self, span: Span) -> Option<Span> {
        // The first frame is that of `main`, which nobody's code calls.
        let calls = self.state.frames.iter().skip(1).rev().map(|frame| self.code.spans[frame.resume as usize - 1]);
        std::iter::once(span).chain(calls).find(|span| self.code.is_own(*span))
    }

    pub fn blamed(&self, fault: Fault) -> Fault {
        let origin: Span = fault.span;
        let freed: Option<Span> =
            self.last_free.filter(|_| matches!(fault.kind, FaultKind::UseAfterFree | FaultKind::BadFree));
        let returned: Option<Span> = self.state.last_own_return.checked_sub(1).map(|at| self.code.spans[at as usize]);
        let during: Option<Span> =
            self.own_site(origin).filter(|site| *site == origin || !matches!(fault.kind, FaultKind::Leak { .. }));
        match (during, freed.or(returned)) {
            (Some(span), _) if span == origin => fault,
            (Some(span), _) => Fault { span, blame: Blame::Inside(origin), ..fault },
            (None, Some(span)) => Fault { span, blame: Blame::After(origin), ..fault },
            (None, None) => fault,
        }
    }
}
