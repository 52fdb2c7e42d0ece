//! The kinds of edit. Each is a function that looks at a draft and proposes patches; none of them runs anything.

mod aids;
mod arithmetic;
mod borrowed;
mod branches;
mod declarations;
mod expressions;
mod grafts;
mod guards;
mod input;
mod memory;
mod output;
mod separators;
mod statements;
mod structure;
mod vocabulary;

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

pub use guards::{Template, templates};

use super::donor::{Donor, Translator};
use super::draft::{Draft, Point};
use super::patch::Patch;
use crate::align::Relation;
use crate::base::Span;
use crate::exec::Fault;

/// Kinds of edit that are tried together. A later tier has more candidates, or larger ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    Surface,
    Small,
    Statement,
    Graft,
    Guard,
    /// Not part of the search: only for a fix that is not proved.
    Aid,
}

type Kind = fn(&Scene, &mut Vec<Patch>);

const KINDS: &[(Tier, Kind)] = &[
    (Tier::Surface, output::drop_prints),
    (Tier::Surface, output::formats),
    (Tier::Surface, output::conversions),
    (Tier::Surface, output::printed_constants),
    (Tier::Surface, output::literals_from_outputs),
    (Tier::Surface, output::missing_arguments),
    (Tier::Surface, output::add_layout),
    (Tier::Surface, output::echoes),
    (Tier::Surface, separators::between_items),
    (Tier::Surface, input::addresses),
    (Tier::Surface, input::formats),
    (Tier::Surface, input::read_as_test),
    (Tier::Surface, declarations::first_values),
    (Tier::Surface, declarations::lengths),
    (Tier::Surface, declarations::terminators),
    (Tier::Surface, statements::dropped_results),
    (Tier::Surface, statements::missing_returns),
    (Tier::Surface, statements::declared_calls),
    (Tier::Surface, expressions::comparisons),
    (Tier::Surface, expressions::misread_operators),
    (Tier::Surface, expressions::digits_as_characters),
    (Tier::Surface, expressions::results_as_tests),
    (Tier::Surface, declarations::hiding_names),
    (Tier::Surface, memory::table_parameters),
    (Tier::Surface, memory::frees),
    (Tier::Surface, structure::stray_semicolons),
    (Tier::Small, expressions::operators),
    (Tier::Small, expressions::constants),
    (Tier::Small, expressions::functions),
    (Tier::Small, expressions::fields),
    (Tier::Small, expressions::variables),
    (Tier::Small, expressions::off_by_one),
    (Tier::Small, expressions::operands),
    (Tier::Small, arithmetic::grouping),
    (Tier::Small, arithmetic::signs_and_casts),
    (Tier::Small, input::order),
    (Tier::Small, input::end_of_input),
    (Tier::Small, declarations::types),
    (Tier::Small, declarations::macros),
    (Tier::Small, statements::delete),
    (Tier::Small, statements::jumps),
    (Tier::Small, structure::keywords),
    (Tier::Small, structure::braces),
    (Tier::Small, structure::unwrap),
    (Tier::Small, branches::early_answers),
    (Tier::Small, structure::reverse_loops),
    (Tier::Statement, borrowed::expressions),
    (Tier::Statement, borrowed::loop_headers),
    (Tier::Statement, borrowed::statements),
    (Tier::Statement, statements::moves),
    (Tier::Statement, statements::additions),
    (Tier::Statement, statements::missing_else),
    (Tier::Statement, statements::keep_copy),
    (Tier::Statement, branches::missing_cases),
    (Tier::Statement, statements::variations),
    (Tier::Statement, arithmetic::bounds),
    (Tier::Statement, arithmetic::extensions),
    (Tier::Graft, grafts::regions),
    (Tier::Aid, aids::roomier_arrays),
    (Tier::Aid, aids::whole_counts),
];

/// What the kinds of edit may look at.
pub struct Scene<'a> {
    pub draft: &'a Draft,
    pub donor: &'a Donor,
    /// The undefined behaviour that the draft shows.
    pub faults: &'a [Fault],
    /// Short outputs that it should give, and does not.
    pub missed_outputs: Vec<String>,
    relation: OnceCell<Relation>,
}

impl<'a> Scene<'a> {
    pub fn new(draft: &'a Draft, donor: &'a Donor, faults: &'a [Fault]) -> Self {
        Self { draft, donor, faults, missed_outputs: Vec::new(), relation: OnceCell::new() }
    }

    fn translator(&self) -> Translator<'_> {
        let relation = self.relation.get_or_init(|| self.donor.relation(self.draft));
        Translator { donor: self.donor, student: self.draft, relation }
    }

    /// The tier's patches with their costs, cheapest first.
    pub fn propose(&self, tier: Tier) -> Vec<(usize, Patch)> {
        let mut patches = Vec::new();
        KINDS.iter().filter(|kind| kind.0 == tier).for_each(|kind| kind.1(self, &mut patches));
        if tier <= Tier::Small {
            patches.extend(self.repeated(&patches));
        }
        let mut seen = FxHashSet::default();
        let new = patches.iter().filter(|patch| patch.is_sound() && seen.insert(*patch));
        let mut costed: Vec<_> = new.map(|patch| (patch.cost(&self.draft.text), patch.clone())).collect();
        costed.retain(|(cost, _)| *cost > 0);
        costed.sort_by_key(|(cost, _)| *cost);
        costed
    }

    /// For each of the kinds that change a decision, its patches. Running says least about those, one at a time.
    pub fn decisions(&self) -> Vec<Vec<Patch>> {
        let kinds: [Kind; 4] =
            [expressions::operators, expressions::off_by_one, expressions::operands, borrowed::expressions];
        let patches = |kind: Kind| {
            let mut patches: Vec<Patch> = Vec::new();
            kind(self, &mut patches);
            patches.sort_by_cached_key(|patch| patch.cost(&self.draft.text));
            patches
        };
        kinds.into_iter().map(patches).collect()
    }

    /// The reference's statements that can be said at a point with the variables that the student has.
    pub fn statements_for(&self, point: &Point) -> Vec<String> {
        let function: usize = self.draft.statements[point.beside].function;
        let place = Span { start: point.offset, end: point.offset };
        let plain = self.donor.statements.iter().filter(|theirs| !theirs.traits.reads);
        let said = plain.flat_map(|theirs| self.translator().translate(theirs, function, place, 1));
        said.filter(|said| said.support.changes().is_empty()).map(|said| said.code).collect()
    }

    /// Edits that mend something plainly wrong, even if no run is the better for them yet.
    pub fn certainties(&self) -> Vec<Patch> {
        statements::missing_steps(self.draft)
    }

    /// A mistake is often made more than once, so a change is also tried wherever the same text can take it.
    fn repeated(&self, patches: &[Patch]) -> Vec<Patch> {
        let mut groups: Vec<Patch> = Vec::new();
        let mut places = FxHashMap::default();
        for patch in patches {
            let [change] = patch.changes() else { continue };
            if change.span.start == change.span.end {
                continue;
            }
            let place = *places.entry((self.draft.code(change.span), &change.text)).or_insert(groups.len());
            match groups.get_mut(place) {
                Some(group) if group.clashes(patch) => {}
                Some(group) => *group = std::mem::take(group).and(patch.clone()),
                None => groups.push(patch.clone()),
            }
        }
        groups.retain(|group| group.changes().len() > 1);
        groups
    }
}
