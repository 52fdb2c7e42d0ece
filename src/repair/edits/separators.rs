//! A separator that belongs between the items of a row, and not after the last one.
//!
//! ```text
//! for (j = 0; j < n; j++)          for (j = 0; j < n; j++) {
//!     printf("%d ", j);       ─▶       if (j > 0) printf(" ");
//!                                      printf("%d", j); }
//! ```

use super::Scene;
use super::vocabulary::{Counter, shifted};
use crate::c::typed::CompareOp;
use crate::repair::donor::push_new;
use crate::repair::draft::{Draft, precedence};
use crate::repair::format::{self, Print, prints};
use crate::repair::patch::Patch;

pub fn between_items(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let all = prints(draft);
    let mut separators = Vec::new();
    for literal in scene.donor.formats.iter().flat_map(|format| &format.literals) {
        if !literal.is_empty() && literal.chars().all(is_separator) {
            push_new(&mut separators, literal.as_str());
        }
    }
    for index in (0..draft.statements.len()).filter(|&index| draft.statements[index].is_loop()) {
        let items: Vec<_> =
            all.iter().filter(|print| draft.statements[print.statement].in_loop == Some(index)).collect();
        let (Some(counter), Some(body)) = (Counter::of(draft, index), draft.body(index)) else { continue };
        let actions = draft.actions(body);
        let (Some(&first), Some(&last), false) = (actions.first(), actions.last(), items.is_empty()) else { continue };
        let stripped: Patch = items.iter().map(|print| rewritten(draft, print, "")).collect();
        let in_rest = |print: &&Print| {
            draft.following(index).iter().any(|&later| draft.statements[later].span.contains(print.call))
        };
        for separator in &separators {
            let print = format::print_statement(draft, separator);
            let rest: Patch = all.iter().filter(in_rest).map(|print| rewritten(draft, print, separator)).collect();
            if let Some(test) = is_not_last(draft, &counter) {
                let item = actions
                    .iter()
                    .copied()
                    .rfind(|&action| items.iter().any(|print| draft.statements[action].span.contains(print.call)));
                out.push(
                    stripped.clone().and(draft.after(item.unwrap_or(last)).insert(&format!("if ({test}) {print}"))),
                );
            }
            if let Some(test) = is_not_first(draft, &counter) {
                let guarded = draft.before(first).insert(&format!("if ({test}) {print}")).and(stripped.clone());
                out.extend([guarded.clone(), guarded.and(rest.clone())]);
            }
            out.push(rest.and(items.iter().map(|print| rewritten(draft, print, separator)).collect()));
        }
        for print in items.iter().filter(|print| print.stands_alone && print.format.text().chars().all(is_separator)) {
            let tests = [is_not_last(draft, &counter), is_not_first(draft, &counter)];
            out.extend(tests.iter().flatten().map(|test| Patch::insert(print.call.start, format!("if ({test})"))));
        }
    }
}

fn is_separator(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | ',')
}

/// Takes the separators off an item's ends, and puts `lead` before it. A line end stays.
fn rewritten(draft: &Draft, print: &Print, lead: &str) -> Patch {
    let own = print.format.text();
    let text = match own.trim_matches(|character| is_separator(character) && character != '\n') {
        "" if own.len() > 1 => " ".repeat(own.len() - 1) + lead,
        bare @ ("" | "\n") => bare.into(),
        bare => format!("{lead}{bare}"),
    };
    if text == own { Patch::default() } else { print.reformat(draft, &text) }
}

fn is_not_first(draft: &Draft, counter: &Counter) -> Option<String> {
    let start = draft.operand(counter.start.as_ref()?, precedence::SUM);
    Some(format!("{} {} {start}", counter.name, if counter.rises { ">" } else { "<" }))
}

fn is_not_last(draft: &Draft, counter: &Counter) -> Option<String> {
    let (op, bound) = counter.bound.as_ref()?;
    let last = match op {
        CompareOp::LessOrEqual | CompareOp::GreaterOrEqual => draft.operand(bound, precedence::SUM),
        _ => shifted(draft, bound, if counter.rises { -1 } else { 1 }),
    };
    Some(format!("{} {} {last}", counter.name, if counter.rises { "<" } else { ">" }))
}
