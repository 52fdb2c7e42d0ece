//! The difference from the reference, block by aligned block. Each edit takes the reference's statements between two
//! places where the programs meet. Most of such an edit is taken back later.
//!
//! ```text
//! student      read ── sum = 1; ── loop ── print
//!                │                  │        │        any two of these ties bound an edit,
//! reference    read ── sum = 0; ── loop ── print      and tied loops and `if`s are compared inside too
//! ```

use c::Span;
use c::tree::{Seat, Tree};

use super::EditSpace;
use crate::edit::Edit;
use crate::ingredients::{Fragment, Piece, Traits, Translator};
use crate::patch::distance;

/// Two statements that are less alike than this are not tied.
const LEAST_LIKENESS: f32 = 0.3;

/// A place between the student's statements, and one between the reference's.
type Cut = (usize, usize);

pub fn differences(space: &EditSpace, out: &mut Vec<Edit>) {
    let (tree, reference, translator) = (space.tree, &space.ingredients.tree, space.translator());
    let functions = (0..tree.functions.len()).filter_map(|ours| {
        Some((tree.functions[ours].body, reference.functions[translator.their_function(ours)?].body))
    });
    let loops =
        (0..tree.statements.len()).filter_map(|ours| tree.body(ours).zip(reference.body(translator.their_loop(ours)?)));
    let mut pairs: Vec<(usize, usize)> = functions.chain(loops).collect();
    let mut done: usize = 0;
    while let Some(&(ours, theirs)) = pairs.get(done) {
        done += 1;
        for inner in compare(translator, ours, theirs, out) {
            crate::ingredients::push_new(&mut pairs, inner);
        }
    }
}

/// Adds the edits for one pair of blocks, and returns the pairs inside them.
fn compare(translator: Translator, ours: usize, theirs: usize, out: &mut Vec<Edit>) -> Vec<(usize, usize)> {
    let (tree, reference): (&Tree, &Tree) = (translator.student, &translator.ingredients.tree);
    let (block, mut actions) = (&tree.statements[ours], tree.actions(ours));
    let mut parts: &[Fragment] = translator.ingredients.sequence(theirs);
    // The `return 0;` that ends `main` changes nothing.
    if block.seat == Seat::FunctionBody && &*tree.functions[block.function].name == "main" {
        actions.pop_if(|last| tree.statements[*last].is_jump());
        parts = parts.split_last().filter(|it| it.0.ends_in_return() && !it.0.traits.prints).map_or(parts, |it| it.1);
    }
    let ties: Vec<Cut> = ties(actions.len(), parts.len(), |a, b| likeness(translator, actions[a], &parts[b]));
    let mut cuts: Vec<Cut> = vec![(0, 0), (actions.len(), parts.len())];
    cuts.extend(ties.iter().flat_map(|&(a, b)| [(a, b), (a + 1, b + 1)]));
    cuts.sort_unstable();
    cuts.dedup();
    for (from, to) in cuts.iter().enumerate().flat_map(|(at, from)| cuts[at + 1..].iter().map(move |to| (from, to))) {
        let span: Span = match actions[from.0..to.0] {
            [] => actions.get(from.0).map_or_else(
                || actions.last().map_or(Span::new(0, 0), |&last| tree.statements[last].span.after()),
                |&next| tree.statements[next].span.before(),
            ),
            [first, .., last] | [first @ last] => tree.statements[first].span.to(tree.statements[last].span),
        };
        if span.end == 0 || from.1 > to.1 || !block.is_block() && span != block.span {
            continue;
        }
        for said in translator.aligned(&Fragment::joined(&parts[from.1..to.1]), block.function, span) {
            let code: String = if block.is_block() { said.code } else { format!("{{ {} }}", said.code) };
            out.push(said.support.and(Edit::Statements(span, code)));
        }
    }
    let inner = |&(a, b): &Cut| {
        let (ours, theirs): (usize, usize) = (actions[a], parts[b].statement);
        [tree.body(ours).zip(reference.body(theirs)), tree.otherwise(ours).zip(reference.otherwise(theirs))]
    };
    ties.iter().flat_map(inner).flatten().collect()
}

/// Of two statements that do the same kinds of thing. Names count for nothing, and aligned loops for much.
fn likeness(translator: Translator, ours: usize, theirs: &Fragment) -> f32 {
    let tree: &Tree = translator.student;
    let (own, span): (Traits, Span) = (Traits::of(tree, ours), tree.statements[ours].span);
    if (own.loops, own.reads) != (theirs.traits.loops, theirs.traits.reads) {
        return 0.0;
    }
    let is_style = |word: &&str| !matches!(*word, "{" | "}" | "(" | ")");
    let own_words = tree.words(span).map(|word| if tree.resolve(word, span.end - 1).is_some() { "" } else { word });
    let their_words = theirs.pieces.iter().map(|piece| if let Piece::Word(word) = piece { word } else { "" });
    let (a, b): (Vec<&str>, Vec<&str>) = (own_words.filter(is_style).collect(), their_words.filter(is_style).collect());
    let signs: [bool; 3] =
        [translator.their_loop(ours) == Some(theirs.statement), own.reads, own.prints && theirs.traits.prints];
    1.0 - distance(&a, &b) as f32 / a.len().max(b.len()).max(1) as f32
        + 0.4 * signs.iter().filter(|it| **it).count() as f32
}

/// The pairs, in order, that are most alike in all.
fn ties(ours: usize, theirs: usize, likeness: impl Fn(usize, usize) -> f32) -> Vec<Cut> {
    let [ours, theirs]: [Vec<usize>; 2] = [ours, theirs].map(|count| (0..count).collect());
    prove::align::best_ordered_pairs(&ours, &theirs, |a, b| (1000.0 * (likeness(a, b) - LEAST_LIKENESS)) as i64)
}
