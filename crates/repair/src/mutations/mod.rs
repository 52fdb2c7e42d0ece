//! The kinds of edit. Each looks at a tree and proposes edits; none of them runs anything.

mod aids;
mod aligned;
mod arithmetic;
mod borrowed;
mod branches;
mod clauses;
mod declarations;
mod expressions;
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

use exec::Fault;
use prove::align::Alignment;

use super::edit::Edit;
use super::ingredients::{Ingredients, Translator};
use super::patch::{Patch, spellings};
use super::rank::spelling::bare;
use Tier::{Aid, Class, Diff, Small, Statement, Surface};
use c::tree::Tree;

/// Kinds of edit that are tried together. A later tier has more candidates, or larger ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    Surface,
    Small,
    Statement,
    Guard,
    /// Two small edits in one suspect statement.
    Pair,
    /// The aligned differences from the nearest other right programs, and their expressions.
    Class,
    /// The aligned difference from the reference.
    Diff,
    /// The solver proposes these.
    Edges,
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
    &[(Small, expressions::names), (Small, arithmetic::bounds_in_pairs)],
    &[(Small, expressions::off_by_one)],
    &[(Small, expressions::operands), (Small, input::order), (Small, expressions::orders)],
    &[(Small, clauses::bounds_checks), (Small, clauses::like_clauses)],
    &[(Small, arithmetic::grouping), (Small, arithmetic::cross_products), (Small, arithmetic::squares)],
    &[(Small, arithmetic::signs_and_casts)],
    &[(Small, declarations::types), (Aid, aids::whole_counts)],
    // Statements: one too many, an exit, which belongs to which, a direction, the reference's, a move, one too few.
    &[(Small, statements::delete), (Small, structure::unwrap), (Small, statements::unprinted)],
    &[(Small, statements::jumps), (Small, branches::early_answers)],
    &[(Small, structure::keywords), (Small, structure::braces)],
    &[(Small, structure::reverse_loops)],
    &[(Statement, borrowed::expressions), (Statement, borrowed::loop_headers), (Statement, borrowed::statements), (Diff, aligned::differences)],
    &[(Class, borrowed::from_neighbours)],
    &[(Statement, statements::moves)],
    &[(Statement, statements::additions), (Statement, statements::keep_copy)],
    &[(Statement, statements::missing_else), (Statement, branches::missing_cases), (Statement, statements::variations)],
    &[(Statement, arithmetic::bounds), (Statement, arithmetic::extensions), (Statement, arithmetic::fixed_numbers)],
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
    alignment: OnceCell<Alignment>,
}

impl<'a> EditSpace<'a> {
    pub fn new(tree: &'a Tree, ingredients: &'a Ingredients, faults: &'a [Fault]) -> Self {
        Self {
            tree,
            ingredients,
            faults,
            missed_outputs: Vec::new(),
            textbook_fixes: Vec::new(),
            alignment: OnceCell::new(),
        }
    }

    fn translator(&self) -> Translator<'_> {
        let alignment = self.alignment.get_or_init(|| self.ingredients.alignment(self.tree));
        Translator { ingredients: self.ingredients, student: self.tree, alignment }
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

    /// Edits that mend something plainly wrong, even if no run is the better for them yet.
    pub fn certainties(&self) -> Vec<Patch> {
        self.patches(|space, out| out.extend(statements::missing_steps(space.tree)))
    }

    /// A mistake is often made more than once, so a change is also tried at each like place: in one statement, in one
    /// loop and in the whole program.
    fn repeated(&self, patches: &[Patch]) -> Vec<Patch> {
        let mut groups: Vec<Patch> = Vec::new();
        let mut places = FxHashMap::default();
        for patch in patches {
            let [change] = patch.changes() else { continue };
            let (old, new): (Vec<&str>, Vec<&str>) = (self.tree.words(change.span).collect(), spellings(&change.text));
            let (old, new) = bare(&old, &new);
            if change.span.start == change.span.end {
                continue;
            }
            let statement: Option<usize> = self.tree.statements.iter().rposition(|it| it.span.contains(change.span));
            let around: Option<usize> = statement.and_then(|it| self.tree.statements[it].in_loop);
            let is_head: bool = statement.is_some_and(|it| self.tree.statements[it].is_loop());
            for reach in [(statement, false), (around, true), (None, false), (None, is_head)] {
                let place: usize = *places.entry((reach, old.to_vec(), new.to_vec())).or_insert(groups.len());
                match groups.get_mut(place) {
                    Some(group) if group.clashes(patch) => {}
                    Some(group) => *group = std::mem::take(group).and(patch.clone()),
                    None => groups.push(patch.clone()),
                }
            }
        }
        groups.retain(|group| group.changes().len() > 1);
        groups
    }
}
