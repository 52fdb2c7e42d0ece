//! Which of a program's `c::Alternatives` a run takes. Each site is one jump, so the others cost next to nothing.

use c::Alternative;
use c::typed::{CompareOp, Expr, ExprKind, PlaceKind, Program};

use crate::code::{Code, Op};

/// The jump that stands for the test of an alternative's selector. The alternative's code follows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fork {
    pub alternative: Alternative,
    pub at: u32,
    /// Where the site's unedited code starts.
    pub unedited: u32,
}

/// The alternative that this condition selects, if it is such a test.
pub fn selected_by(program: &Program, condition: &Expr) -> Option<Alternative> {
    let ExprKind::Compare(CompareOp::Equal, held, number) = &condition.kind else { return None };
    let (ExprKind::Load(place), ExprKind::Int(number)) = (&held.kind, &number.kind) else { return None };
    let (site, _) = program.selectors.iter().find(|known| place.kind == PlaceKind::Variable(known.1))?;
    Some(Alternative { site: *site, number: *number as u32 })
}

impl Code {
    /// Sends each site's first jump past all its alternatives.
    pub(super) fn close_forks(&mut self) {
        for index in (0..self.forks.len()).rev() {
            let Fork { alternative, at, .. } = self.forks[index];
            let Op::Jump(next) = self.instructions[at as usize].op else { continue };
            let later = self.forks[index + 1..].iter().find(|it| it.alternative.site == alternative.site);
            self.forks[index].unedited = later.map_or(next, |later| later.unedited);
            self.instructions[at as usize].op = Op::Jump(self.forks[index].unedited);
        }
    }

    /// Does `work` with the program that this edit makes. `None` if the edit does not compile.
    pub fn with<T>(&mut self, alternative: Alternative, work: impl FnOnce(&Code) -> T) -> Option<T> {
        let own: Fork = *self.forks.iter().find(|fork| fork.alternative == alternative)?;
        let first: Fork = *self.forks.iter().find(|fork| fork.alternative.site == alternative.site)?;
        self.instructions[first.at as usize].op = Op::Jump(own.at + 1);
        let result: T = work(self);
        self.instructions[first.at as usize].op = Op::Jump(first.unedited);
        Some(result)
    }
}
