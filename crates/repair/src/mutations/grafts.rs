//! A run of the reference's statements in place of a run of the student's. Most of a graft is taken back later.

use c::Span;

use super::EditSpace;
use crate::edit::Edit;
use crate::ingredients::{Fragment, Traits};
use crate::tuning::TUNING;
use c::tree::{Seat, Tree};

struct Stretch {
    span: Span,
    traits: Traits,
    function: usize,
    is_bare: bool,
    /// How unlikely it is to be a unit of work: a whole block is likeliest, and a run deep inside one least.
    oddity: usize,
}

pub fn regions(space: &EditSpace, out: &mut Vec<Edit>) {
    let (tree, translator) = (space.tree, space.translator());
    let runs = runs(tree);
    let mut pairs: Vec<_> =
        runs.iter().flat_map(|run| space.ingredients.regions.iter().map(move |region| (run, region))).collect();
    pairs.retain(|(run, region)| fits(tree, run, region));
    pairs.sort_by_key(|(run, region)| {
        let (ours, theirs) = (tree.length(run.span), region.pieces.len());
        run.oddity + 3 * usize::from(run.traits != region.traits) + 6 * ours.abs_diff(theirs) / (ours + theirs)
    });
    for (run, region) in pairs.into_iter().take(TUNING.most_grafts) {
        for said in translator.translate(region, run.function, run.span, 2) {
            let code = if run.is_bare { format!("{{ {} }}", said.code) } else { said.code };
            out.push(said.support.and(Edit::Statements(run.span, code)));
        }
    }
}

fn fits(tree: &Tree, run: &Stretch, region: &Fragment) -> bool {
    let (ours, theirs) = (run.traits, region.traits);
    let is_main = &*tree.functions[run.function].name == "main";
    let is_addition = run.span.start == run.span.end;
    let agrees = ours.reads == theirs.reads && (ours.prints || !theirs.prints || run.oddity <= 2);
    // The `return 0;` that ends `main` changes nothing, so runs that differ by it alone are tried once.
    let ends_main = is_main && theirs.returns && !ours.returns && region.ends_in_return();
    (agrees || is_addition || run.oddity <= 1)
        && !ends_main
        && region.pieces.len() > 8
        && (theirs.loops || !is_addition)
}

fn runs(tree: &Tree) -> Vec<Stretch> {
    let mut runs = Vec::new();
    for sequence in tree.sequences() {
        let (function, seat) = (tree.statements[sequence].function, tree.statements[sequence].seat);
        let mut actions = tree.actions(sequence);
        if &*tree.functions[function].name == "main" && seat == Seat::FunctionBody {
            actions.pop_if(|last| tree.statements[*last].is_jump());
        }
        let traits: Vec<_> = actions.iter().map(|&action| Traits::of(tree, action)).collect();
        let (depth, is_bare) = (usize::from(seat != Seat::FunctionBody), !tree.statements[sequence].is_block());
        for first in 0..actions.len() {
            for last in first..actions.len() {
                let span = tree.statements[actions[first]].span.to(tree.statements[actions[last]].span);
                let traits_of_run = traits[first..=last].iter().fold(Traits::default(), |all, one| all.with(*one));
                let starts_well =
                    first == 0 || (traits[first - 1].reads && !traits[first].reads) || traits[first].loops;
                let oddity =
                    depth + usize::from(first > 0) + usize::from(!starts_well) + usize::from(last + 1 < actions.len());
                runs.push(Stretch { span, traits: traits_of_run, function, is_bare, oddity });
            }
        }
    }
    for point in tree.points().iter().filter(|point| tree.statements[point.beside].in_loop.is_none()) {
        let beside = &tree.statements[point.beside];
        if matches!(beside.seat, Seat::InBlock | Seat::FunctionBody) {
            let span = Span { start: point.offset, end: point.offset };
            runs.push(Stretch {
                span,
                traits: Traits::default(),
                function: beside.function,
                is_bare: false,
                oddity: 0,
            });
        }
    }
    runs
}
