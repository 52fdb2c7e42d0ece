//! A separator that belongs between the items of a row, and not after the last one.
//!
//! ```text
//! for (j = 0; j < n; j++)          for (j = 0; j < n; j++) {
//!     printf("%d ", j);       ─▶       if (j > 0) printf(" ");
//!                                      printf("%d", j); }
//! ```

use c::tree::{Counter, shifted};
use c::typed::CompareOp;

use super::EditSpace;
use crate::edit::{Edit, Insert};
use crate::format;
use crate::format::{Print, prints};
use crate::ingredients::push_new;
use c::tree::{Tree, precedence};

pub fn between_items(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let all = prints(tree);
    let mut separators = Vec::new();
    for literal in space.ingredients.formats.iter().flat_map(|format| &format.literals) {
        if !literal.is_empty() && literal.chars().all(is_separator) {
            push_new(&mut separators, literal.as_str());
        }
    }
    for index in (0..tree.statements.len()).filter(|&index| tree.statements[index].is_loop()) {
        let items: Vec<_> =
            all.iter().filter(|print| tree.statements[print.statement].in_loop == Some(index)).collect();
        let (Some(counter), Some(body)) = (Counter::of(tree, index), tree.body(index)) else { continue };
        let actions = tree.actions(body);
        let (Some(&first), Some(&last), false) = (actions.first(), actions.last(), items.is_empty()) else { continue };
        let stripped: Edit = items.iter().map(|print| rewritten(print, "")).collect();
        let in_rest = |print: &&Print| {
            tree.following(index).iter().any(|&later| tree.statements[later].span.contains(print.call))
        };
        for separator in &separators {
            let print = format::print_statement(tree, separator);
            let rest: Edit = all.iter().filter(in_rest).map(|print| rewritten(print, separator)).collect();
            if let Some(test) = is_not_last(tree, &counter) {
                let item = actions
                    .iter()
                    .copied()
                    .rfind(|&action| items.iter().any(|print| tree.statements[action].span.contains(print.call)));
                out.push(
                    stripped.clone().and(tree.after(item.unwrap_or(last)).insert(&format!("if ({test}) {print}"))),
                );
            }
            if let Some(test) = is_not_first(tree, &counter) {
                let guarded = tree.before(first).insert(&format!("if ({test}) {print}")).and(stripped.clone());
                out.extend([guarded.clone(), guarded.and(rest.clone())]);
            }
            out.push(rest.and(items.iter().map(|print| rewritten(print, separator)).collect()));
        }
        for print in items.iter().filter(|print| print.stands_alone && print.format.text().chars().all(is_separator)) {
            let tests = [is_not_last(tree, &counter), is_not_first(tree, &counter)];
            out.extend(tests.into_iter().flatten().map(|test| Edit::Guard(print.statement, test)));
        }
    }
}

fn is_separator(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | ',')
}

/// Takes the separators off an item's ends, and puts `lead` before it. A line end stays.
fn rewritten(print: &Print, lead: &str) -> Edit {
    let own = print.format.text();
    let text = match own.trim_matches(|character| is_separator(character) && character != '\n') {
        "" if own.len() > 1 => " ".repeat(own.len() - 1) + lead,
        bare @ ("" | "\n") => bare.into(),
        bare => format!("{lead}{bare}"),
    };
    if text == own { Edit::default() } else { print.reformat(&text) }
}

fn is_not_first(tree: &Tree, counter: &Counter) -> Option<String> {
    let start = tree.operand(counter.start.as_ref()?, precedence::SUM);
    Some(format!("{} {} {start}", counter.name, if counter.rises { ">" } else { "<" }))
}

fn is_not_last(tree: &Tree, counter: &Counter) -> Option<String> {
    let (op, bound) = counter.bound.as_ref()?;
    let last = match op {
        CompareOp::LessOrEqual | CompareOp::GreaterOrEqual => tree.operand(bound, precedence::SUM),
        _ => shifted(tree, bound, if counter.rises { -1 } else { 1 }),
    };
    Some(format!("{} {} {last}", counter.name, if counter.rises { "<" } else { ">" }))
}
