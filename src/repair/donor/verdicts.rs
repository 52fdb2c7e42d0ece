//! The condition under which a tree of `if`s prints each of its texts, as one expression.
//!
//! ```text
//! if (a) { if (b) puts("no"); else puts("yes"); } else puts("no");        "yes":  a && !b
//! ```

use super::render::{Code, Renderer, between};
use super::{Piece, push_new};
use crate::c::syntax::StmtKind;
use crate::repair::draft::{Draft, precedence};
use crate::repair::format::{Print, prints};

enum When {
    Never,
    Always,
    If(Code),
}

/// Each with the function that it is in.
pub fn verdicts(draft: &Draft, renderer: &Renderer) -> Vec<(Code, usize)> {
    let all = prints(draft);
    let mut found = Vec::new();
    for (index, root) in draft.statements.iter().enumerate().filter(|(index, _)| draft.otherwise(*index).is_some()) {
        for print in all.iter().filter(|print| root.span.contains(print.call)) {
            let alike: Vec<_> = all.iter().filter(|other| other.format == print.format).collect();
            if let When::If(code) = when(draft, renderer, index, &alike) {
                push_new(&mut found, (code, root.function));
            }
        }
    }
    found
}

fn when(draft: &Draft, renderer: &Renderer, index: usize, prints: &[&Print]) -> When {
    let holds_print = |index: &usize| prints.iter().any(|print| draft.statements[*index].span.contains(print.call));
    let Some(statement) = draft.contents(index).into_iter().find(holds_print) else { return When::Never };
    let StmtKind::If { condition, .. } = &draft.statements[statement].node.kind else { return When::Always };
    let arm = |arm: Option<usize>| arm.map_or(When::Never, |arm| when(draft, renderer, arm, prints));
    let (test, opposite) = (renderer.written_out(condition), renderer.opposite(condition));
    When::If(match (arm(draft.body(statement)), arm(draft.otherwise(statement))) {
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
