//! What a repair costs: how unlikely a person is to have made the mistakes that it mends.
//!
//! One unit is about one token of new code. The order of the kinds follows how often each occurs in students' own
//! fixes; `docs/repair.md` has the counts.

use c::typed::CompareOp;

use crate::change::{Change, Swap};
use crate::patch::shared_ends;

pub struct Costs {
    /// `<` for `<=`, `=` for `==`, `0` for `'0'`, or the text of a string.
    pub slip: usize,
    /// One name or number for another, or a `+ 1` too many or too few.
    pub mix_up: usize,
    /// Another operator of the same family, or a number for a name.
    pub operator: usize,
    /// A test of order for one of equality, or the reverse.
    pub reversal: usize,
    pub negation: usize,
    /// Code that should go costs this, and one more for so many tokens.
    pub removal: [usize; 2],
    /// One more clause in a condition costs this, and one more for so many tokens.
    pub clause: [usize; 2],
    /// The `'\0'` at the end of a string, and clearing its whole array instead.
    pub terminator: usize,
    pub clearing: usize,
    /// Each end of a move or a swap, which brings in no new code.
    pub misplacement: usize,
    /// A change that has been made once already. After two such it is a habit, and free.
    pub repetition: usize,
    /// The most that the textbook fixes of known mistakes cost, however much code they take.
    pub textbook: usize,
    /// Unlike changes on several lines, which may only make up for one mistake.
    pub scattering: usize,
    /// Leaving alone a known mistake that is plain to see, and making up for it elsewhere.
    pub evasion: usize,
    /// Each sign that the program works by a trick, such as a condition that never changes.
    pub oddity: usize,
    /// Code that is the reference's, word for word.
    pub pasting: usize,
    /// What a whole proof is worth over a bounded one.
    pub whole_proof: usize,
}

pub const COSTS: Costs = Costs {
    slip: 1,
    mix_up: 2,
    operator: 3,
    reversal: 5,
    negation: 7,
    removal: [2, 7],
    clause: [2, 4],
    terminator: 3,
    clearing: 5,
    misplacement: 3,
    repetition: 1,
    textbook: 4,
    scattering: 1,
    evasion: 10,
    oddity: 6,
    pasting: 8,
    whole_proof: 8,
};

/// Of changes, each given by its tokens before and after.
pub fn cost<'a>(changes: impl IntoIterator<Item = (Vec<&'a str>, Vec<&'a str>)>) -> usize {
    let bare = |(old, new): (Vec<&'a str>, Vec<&'a str>)| {
        let (head, tail) = shared_ends(&old, &new);
        (old[head..old.len() - tail].to_vec(), new[head..new.len() - tail].to_vec())
    };
    let changes: Vec<(Vec<&str>, Vec<&str>)> = changes.into_iter().map(bare).collect();
    let each = changes.iter().enumerate().map(|(index, (old, new))| {
        let is_mirrored: bool =
            changes.iter().any(|other| other.0 == *new && other.1 == *old || is_moved(&other.0, new) && old.is_empty());
        let times_made: usize = changes[..index].iter().filter(|&earlier| *earlier == changes[index]).count();
        match of_one(Change::of(old, new)) {
            alone if times_made > 0 => alone.min(COSTS.repetition * usize::from(times_made <= 2)),
            alone if is_mirrored => alone.min(COSTS.misplacement),
            alone => alone,
        }
    });
    each.sum()
}

/// A first value that has become an assignment.
fn is_moved(removed: &[&str], added: &[&str]) -> bool {
    matches!(added, [_, value @ .., ";"] if value == removed && value.first() == Some(&"="))
}

fn of_one(change: Change) -> usize {
    match change {
        Change::Nothing => 0,
        Change::Swap(swap) => of_swap(swap),
        Change::TwoSwaps(one, other) => of_swap(one) + of_swap(other),
        Change::Negation => COSTS.negation,
        Change::Address => COSTS.slip,
        Change::ByOne => COSTS.mix_up,
        Change::Removal { tokens } => tokens.min(COSTS.removal[0] + tokens / COSTS.removal[1]),
        Change::Clearing => COSTS.clearing,
        Change::Terminator => COSTS.terminator,
        Change::Clauses { joins, other_tokens } => joins * COSTS.clause[0] + other_tokens.div_ceil(COSTS.clause[1]),
        Change::DigitShift { tokens } | Change::Code { distance: tokens } => tokens,
    }
}

fn of_swap(swap: Swap) -> usize {
    let is_order = |op: CompareOp| !matches!(op, CompareOp::Equal | CompareOp::NotEqual);
    match swap {
        Swap::Boundary { .. } | Swap::ToTest | Swap::ToAssignment | Swap::Text | Swap::Quoting { .. } => COSTS.slip,
        Swap::Name | Swap::Number { .. } | Swap::ToReal => COSTS.mix_up,
        Swap::Comparison { old, new } if is_order(old) != is_order(new) => COSTS.reversal,
        Swap::Comparison { .. } | Swap::Joining { .. } | Swap::Operator | Swap::NumberToName | Swap::Other => {
            COSTS.operator
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patch::spellings;

    fn of(changes: &[(&str, &str)]) -> usize {
        cost(changes.iter().map(|(old, new)| (spellings(old), spellings(new))))
    }

    #[test]
    fn the_likelier_mistake_costs_less_whatever_its_size() {
        assert!(of(&[("0", "'0'"), ("9", "'9'")]) < of(&[("&&", "||")]));
        assert!(
            of(&[("", "total = total + a[i];"), ("total = total + a[i];", "")]) < of(&[("", "total = total + a[i];")])
        );
        assert!(of(&[("-", "+"), ("-", "+")]) < of(&[("f(b)", "f(-b)")]));
        assert!(of(&[("if (a < 8) { show(a); return 0; }", "")]) < of(&[("a < 8", "a == 8")]));
        assert!(of(&[("", "word[i] = '\\0';")]) < of(&[("", "= \"\"")]));
        assert!(of(&[("", "|| word[i] == 'y'")]) < of(&[("i", "k"), ("0", "1"), ("<", "<=")]));
        assert!(of(&[("= a * b + c", ""), ("", "sum = a * b + c;")]) < of(&[("sum", "a * b + c - 1")]));
    }
}
