//! Warnings of the first-year slips that `gcc -Wall` warns of. They read a whole program, once it has compiled.

mod expressions;
mod formats;
mod functions;
mod layout;
#[cfg(test)]
mod tests;

use crate::problem::Problem;
use crate::tree::Tree;
use crate::{Compiled, Diagnostic};

const MOST_WARNINGS: usize = 10;
/// In bytes. No exercise is this long, and indexing such a text would hold up its answer.
const LONGEST_TEXT: usize = 100_000;

/// The checker's warnings and these, in the order of the text. Those of unused variables come last.
pub(super) fn warnings(text: &str, compiled: &Compiled) -> Vec<Diagnostic> {
    let mut all: Vec<Diagnostic> = compiled.warnings.clone();
    if text.len() <= LONGEST_TEXT {
        let tree = Tree::new(text.into(), compiled.unit.clone(), compiled.program.clone());
        let drawn = |found: Vec<Problem>| {
            let own = found.into_iter().filter(|problem| tree.program.is_own(problem.span()));
            own.take(MOST_WARNINGS).map(|problem| problem.diagnostic(text))
        };
        let lints: [fn(&Tree) -> Vec<Problem>; 4] =
            [formats::misfits, expressions::slips, layout::slips, functions::slips];
        all.extend(lints.into_iter().flat_map(|lint| drawn(lint(&tree))));
        all.sort_by_key(|warning| warning.span.start);
        all.extend(drawn(functions::unused_variables(&tree)));
    }
    all.dedup_by_key(|warning| (warning.line, warning.message.clone()));
    all.truncate(MOST_WARNINGS);
    all
}
