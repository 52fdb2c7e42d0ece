//! The kinds of edit. Each looks at a tree and proposes edits; none of them runs anything.

mod aids;
mod arithmetic;
mod borrowed;
mod branches;
mod clauses;
mod declarations;
mod expressions;
mod grafts;
mod guards;
mod input;
mod output;
mod separators;
mod statements;
mod structure;
mod vocabulary;

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

pub use declarations::retyped;
pub use guards::{Template, templates};
pub use statements::returns;

use c::Span;
use exec::Fault;
use prove::align::Relation;

use super::edit::Edit;
use super::ingredients::{Ingredients, Translator};
use super::patch::Patch;
use Tier::{Aid, Graft, Small, Statement, Surface};
use c::tree::{Point, Tree};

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

type Proposer = fn(&EditSpace, &mut Vec<Edit>);

/// Each kind of mistake, with what proposes its edits and in which tier.
#[rustfmt::skip]
const KINDS: &[&[(Tier, Proposer)]] = &[
    // What is printed: a print too many, its text, its values, and the space between them.
    &[(Surface, output::drop_prints)],
    &[(Surface, output::formats), (Surface, output::conversions), (Surface, output::literals), (Surface, output::missing_arguments)],
    &[(Surface, output::add_layout), (Surface, output::echoes), (Surface, separators::between_items)],
    // What is read, and when reading stops.
    &[(Surface, input::formats), (Small, input::end_of_input)],
    // A value that is not set, and an array's length.
    &[(Surface, declarations::first_values), (Surface, declarations::terminators)],
    &[(Surface, declarations::lengths), (Aid, aids::roomier_arrays)],
    // A bound, and the known mistakes.
    &[(Surface, expressions::comparisons)],
    &[(Surface, |space, out| out.extend_from_slice(&space.textbook_fixes))],
    // The parts of an expression, and their types.
    &[(Small, expressions::operators)],
    &[(Small, expressions::constants), (Small, declarations::macros)],
    &[(Small, expressions::names)],
    &[(Small, expressions::off_by_one)],
    &[(Small, expressions::operands), (Small, input::order)],
    &[(Small, clauses::bounds_checks), (Small, clauses::like_clauses)],
    &[(Small, arithmetic::grouping)],
    &[(Small, arithmetic::signs_and_casts)],
    &[(Small, declarations::types), (Aid, aids::whole_counts)],
    // Statements: one too many, an exit, which belongs to which, a direction, the reference's, a move, one too few.
    &[(Small, statements::delete), (Small, structure::unwrap)],
    &[(Small, statements::jumps), (Small, branches::early_answers)],
    &[(Small, structure::keywords), (Small, structure::braces)],
    &[(Small, structure::reverse_loops)],
    &[(Statement, borrowed::expressions), (Statement, borrowed::loop_headers), (Statement, borrowed::statements), (Graft, grafts::regions)],
    &[(Statement, statements::moves)],
    &[(Statement, statements::additions), (Statement, statements::keep_copy)],
    &[(Statement, statements::missing_else), (Statement, branches::missing_cases), (Statement, statements::variations)],
    &[(Statement, arithmetic::bounds), (Statement, arithmetic::extensions)],
];

/// What the kinds of edit may look at.
pub struct EditSpace<'a> {
    pub tree: &'a Tree,
    pub ingredients: &'a Ingredients,
    /// The undefined behaviour that the tree shows.
    pub faults: &'a [Fault],
    /// Short outputs that it should give, and does not.
    pub missed_outputs: Vec<String>,
    /// Those of the known mistakes that it has.
    pub textbook_fixes: Vec<Edit>,
    relation: OnceCell<Relation>,
}

impl<'a> EditSpace<'a> {
    pub fn new(tree: &'a Tree, ingredients: &'a Ingredients, faults: &'a [Fault]) -> Self {
        Self {
            tree,
            ingredients,
            faults,
            missed_outputs: Vec::new(),
            textbook_fixes: Vec::new(),
            relation: OnceCell::new(),
        }
    }

    fn translator(&self) -> Translator<'_> {
        let relation = self.relation.get_or_init(|| self.ingredients.relation(self.tree));
        Translator { ingredients: self.ingredients, student: self.tree, relation }
    }

    /// The tier's patches with their costs, cheapest first.
    pub fn propose(&self, tier: Tier) -> Vec<(usize, Patch)> {
        let proposers = KINDS.iter().copied().flatten().filter(|it| it.0 == tier);
        let mut patches: Vec<Patch> = proposers.flat_map(|it| self.patches(it.1)).collect();
        if tier <= Tier::Small {
            patches.extend(self.repeated(&patches));
        }
        let mut seen = FxHashSet::default();
        let new = patches.iter().filter(|patch| patch.is_sound() && seen.insert(*patch));
        let mut costed: Vec<_> = new.map(|patch| (patch.cost(&self.tree.text), patch.clone())).collect();
        costed.retain(|(cost, _)| *cost > 0);
        costed.sort_by_key(|(cost, _)| *cost);
        costed
    }

    fn patches(&self, proposer: Proposer) -> Vec<Patch> {
        let mut edits: Vec<Edit> = Vec::new();
        proposer(self, &mut edits);
        edits.iter().map(|edit| edit.render(self.tree)).collect()
    }

    /// For each of the kinds that change a decision, its patches. Running says least about those, one at a time.
    pub fn decisions(&self) -> Vec<Vec<Patch>> {
        let kinds: [Proposer; 4] =
            [expressions::operators, expressions::off_by_one, expressions::operands, borrowed::expressions];
        let patches = |kind: Proposer| {
            let mut patches: Vec<Patch> = self.patches(kind);
            patches.sort_by_cached_key(|patch| patch.cost(&self.tree.text));
            patches
        };
        kinds.into_iter().map(patches).collect()
    }

    /// The reference's statements that can be said at a point with the variables that the student has.
    pub fn statements_for(&self, point: &Point) -> Vec<String> {
        let function: usize = self.tree.statements[point.beside].function;
        let place = Span { start: point.offset, end: point.offset };
        let plain = self.ingredients.statements.iter().filter(|theirs| !theirs.traits.reads);
        let said = plain.flat_map(|theirs| self.translator().translate(theirs, function, place, 1));
        said.filter(|said| said.support.is_nothing()).map(|said| said.code).collect()
    }

    /// Edits that mend something plainly wrong, even if no run is the better for them yet.
    pub fn certainties(&self) -> Vec<Patch> {
        self.patches(|space, out| out.extend(statements::missing_steps(space.tree)))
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
            let place = *places.entry((self.tree.code(change.span), &change.text)).or_insert(groups.len());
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
