//! The condition under which a tree of `if`s prints each of its texts, as one expression.
//!
//! ```text
//! if (a) { if (b) puts("no"); else puts("yes"); } else puts("no");        "yes":  a && !b
//! ```

use c::syntax::StmtKind;

use super::render::{Code, Renderer, between};
use super::{Piece, push_new};
use crate::format::{Print, prints};
use c::tree::{Tree, precedence};

enum When {
    Never,
    Always,
    If(Code),
}

/// Each with the function that it is in.
pub fn verdicts(tree: &Tree, renderer: &Renderer) -> Vec<(Code, usize)> {
    let all = prints(tree);
    let mut found = Vec::new();
    for (index, root) in tree.statements.iter().enumerate().filter(|(index, _)| tree.otherwise(*index).is_some()) {
        for print in all.iter().filter(|print| root.span.contains(print.call)) {
            let alike: Vec<_> = all.iter().filter(|other| other.format == print.format).collect();
            if let When::If(code) = when(tree, renderer, index, &alike) {
                push_new(&mut found, (code, root.function));
            }
        }
    }
    found
}

fn when(tree: &Tree, renderer: &Renderer, index: usize, prints: &[&Print]) -> When {
    let holds_print = |index: &usize| prints.iter().any(|print| tree.statements[*index].span.contains(print.call));
    let Some(statement) = tree.contents(index).into_iter().find(holds_print) else { return When::Never };
    let StmtKind::If { condition, .. } = &tree.statements[statement].node.kind else { return When::Always };
    let arm = |arm: Option<usize>| arm.map_or(When::Never, |arm| when(tree, renderer, arm, prints));
    let (test, opposite) = (renderer.written_out(condition), renderer.opposite(condition));
    When::If(match (arm(tree.body(statement)), arm(tree.otherwise(statement))) {
        (When::Always, When::Always) => return When::Always,
        (When::Never, When::Never) => return When::Never,
        (When::Always, When::Never) => test,
        (When::Never, When::Always) => opposite,
        (When::If(then), When::Never) => joined(test, "&&", then),
        (When::Never, When::If(otherwise)) => joined(opposite, "&&", otherwise),
        (When::Always, When::If(otherwise)) => joined(test, "||", otherwise),
        (When::If(then), When::Always) => joined(opposite, "||", then),
        (When::If(then), When::If(otherwise)) => {
            ([test.0, between("?", then.0, ":"), otherwise.0].concat(), precedence::CONDITIONAL)
        }
    })
}

pub fn joined(left: Code, symbol: &str, right: Code) -> Code {
    let own = if symbol == "&&" { precedence::AND } else { precedence::OR };
    let side = |(pieces, inner): Code| match inner == own || inner > precedence::AND {
        true => pieces,
        false => between("(", pieces, ")"),
    };
    ([side(left), vec![Piece::Word(symbol.into())], side(right)].concat(), own)
}
