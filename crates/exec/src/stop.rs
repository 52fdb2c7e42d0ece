//! Why a run cannot go on, on its way out of the machine.

use c::Span;

use super::cell::Cell;
use super::{Blame, End, Fault, FaultKind, Limit};

/// Boxed, so that the results of the inner loop stay in the processor's registers.
#[derive(Debug)]
pub struct Stop(Box<(End, Option<Span>)>);

pub type Step<T = ()> = Result<T, Stop>;

impl Stop {
    /// Blames `span`, unless something narrower is blamed already.
    pub fn at(mut self, span: Span) -> Self {
        self.0.1.get_or_insert(span);
        self
    }

    pub fn into_end(self) -> End {
        let (end, span) = *self.0;
        let span = span.unwrap_or_default();
        match end {
            End::Fault(fault) => End::Fault(Fault { span, ..fault }),
            End::Limit(limit, _) => End::Limit(limit, span),
            other => other,
        }
    }
}

impl From<End> for Stop {
    #[cold]
    fn from(end: End) -> Self {
        Self(Box::new((end, None)))
    }
}

impl From<FaultKind> for Stop {
    #[cold]
    fn from(kind: FaultKind) -> Self {
        End::Fault(Fault { kind, span: Span::default(), blame: Blame::Here }).into()
    }
}

impl From<Limit> for Stop {
    #[cold]
    fn from(limit: Limit) -> Self {
        End::Limit(limit, Span::default()).into()
    }
}

impl Cell {
    /// Its bits, for a use that junk must not reach.
    #[inline(always)]
    pub fn used(self) -> Step<u64> {
        if self.junk.is_some() { Err(self.junk.fault().into()) } else { Ok(self.bits) }
    }
}
