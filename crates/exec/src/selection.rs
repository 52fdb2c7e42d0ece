//! Which of a program's `c::Alternatives` a run takes. Each site is one jump, so the others cost next to nothing.

use c::Alternative;
use c::typed::{CompareOp, Expr, ExprKind, PlaceKind, Program};

use crate::code::{Code, Op};

/// A place with alternatives. Their code lies one after another, and the unedited code comes last.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Site {
    /// The jump that chooses among them.
    pub at: u32,
    pub unedited: u32,
    pub end: u32,
    /// The registers below this hold variables, and the others nothing that outlasts the site.
    pub lasting: u32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    /// By `Alternative::site`. One with no alternative that compiles is `None`.
    pub sites: Vec<Option<Site>>,
    /// By `Alternative::number`: where its code starts.
    entries: Vec<Option<u32>>,
}

/// The alternative that this condition selects, if it is such a test.
pub fn selected_by(program: &Program, condition: &Expr) -> Option<Alternative> {
    let ExprKind::Compare(CompareOp::Equal, held, number) = &condition.kind else { return None };
    let (ExprKind::Load(place), ExprKind::Int(number)) = (&held.kind, &number.kind) else { return None };
    let (site, _) = program.selectors.iter().find(|known| place.kind == PlaceKind::Variable(known.1))?;
    Some(Alternative { site: *site, number: *number as u32 })
}

/// The alternative that this expression chooses, with its code and the rest of its site's.
pub fn chosen_by<'e>(program: &Program, expr: &'e Expr) -> Option<(Alternative, [&'e Expr; 2])> {
    let ExprKind::Conditional(selector, edited, rest) = &expr.kind else { return None };
    Some((selected_by(program, selector)?, [edited, rest]))
}

fn slot<T>(list: &mut Vec<Option<T>>, index: u32) -> &mut Option<T> {
    if list.len() <= index as usize {
        list.resize_with(index as usize + 1, || None);
    }
    &mut list[index as usize]
}

impl Selection {
    /// `site` is as this alternative sees it: all that comes after its own code is unedited. The last of a site's
    /// alternatives is added first.
    pub fn add(&mut self, alternative: Alternative, site: Site) {
        *slot(&mut self.entries, alternative.number) = Some(site.at + 1);
        let known: &mut Option<Site> = slot(&mut self.sites, alternative.site);
        *known = Some(Site { unedited: known.map_or(site.unedited, |later| later.unedited), ..site });
    }

    pub fn entry(&self, alternative: Alternative) -> Option<u32> {
        *self.entries.get(alternative.number as usize)?
    }

    pub fn site(&self, number: u32) -> Option<Site> {
        *self.sites.get(number as usize)?
    }
}

impl Code {
    /// Sends each site's first jump past all its alternatives.
    pub(super) fn close_sites(&mut self) {
        for site in self.selection.sites.iter().flatten() {
            self.instructions[site.at as usize].op = Op::Jump(site.unedited);
        }
    }

    /// Whether this edit compiles.
    pub fn has(&self, alternative: Alternative) -> bool {
        self.selection.entry(alternative).is_some()
    }

    /// Does `work` with the program that this edit makes. `None` if the edit does not compile.
    pub fn with<T>(&mut self, alternative: Alternative, work: impl FnOnce(&Code) -> T) -> Option<T> {
        let (entry, site): (u32, Site) = (self.selection.entry(alternative)?, self.selection.site(alternative.site)?);
        self.instructions[site.at as usize].op = Op::Jump(entry);
        let result: T = work(self);
        self.instructions[site.at as usize].op = Op::Jump(site.unedited);
        Some(result)
    }
}
