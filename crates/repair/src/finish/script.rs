//! The difference between two runs of tokens, as hunks.

use std::ops::Range;

use crate::patch::shared_ends;

/// These old tokens give way to these new ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Hunk {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Script {
    pub hunks: Vec<Hunk>,
    /// Hunks that may only make sense together: those of one statement, or a pair of braces.
    pub groups: Vec<Vec<usize>>,
}

/// What it costs to begin a hunk, where changing a token costs `TOKEN`. Fewer hunks are easier to read.
const OPENING: u32 = 3;
const TOKEN: u32 = 2;
/// Larger differences are one hunk.
const LARGEST_TABLE: usize = 1 << 20;

impl Hunk {
    pub fn cost(&self) -> usize {
        self.old.len().max(self.new.len())
    }
}

impl Script {
    pub fn of(hunk: Hunk) -> Self {
        Self { hunks: if hunk.cost() == 0 { Vec::new() } else { vec![hunk] }, groups: Vec::new() }
    }

    pub fn cost(&self) -> usize {
        self.hunks.iter().map(Hunk::cost).sum()
    }

    pub fn then(mut self, later: Script) -> Self {
        let offset = self.hunks.len();
        self.groups.extend(later.groups.iter().map(|group| group.iter().map(|hunk| hunk + offset).collect()));
        self.hunks.extend(later.hunks);
        self
    }

    pub fn grouped(mut self) -> Self {
        let all: Vec<_> = (0..self.hunks.len()).collect();
        if all.len() > 1 && self.groups.last() != Some(&all) {
            self.groups.push(all);
        }
        self
    }

    /// The cheapest hunks that turn `old[from]` into `new[to]`.
    pub fn between(old: &[&str], from: Range<usize>, new: &[&str], to: Range<usize>) -> Self {
        let (head, tail) = shared_ends(&old[from.clone()], &new[to.clone()]);
        let inner = Hunk { old: from.start + head..from.end - tail, new: to.start + head..to.end - tail };
        let mut script = match inner.old.len() * inner.new.len() {
            1..=LARGEST_TABLE => Self { hunks: aligned(old, new, &inner), groups: Vec::new() },
            _ => Self::of(inner),
        };
        for index in 0..script.hunks.len() {
            let low = index.checked_sub(1).map_or(from.start, |earlier| script.hunks[earlier].old.end);
            let high = script.hunks.get(index + 1).map_or(from.end, |later| later.old.start);
            script.hunks[index] = slid(&script.hunks[index], low..high, old, new);
        }
        script.grouped()
    }
}

/// Edit distance with a price on opening a hunk. Each cell holds the cost of the rest, outside a hunk and inside one.
fn aligned(old: &[&str], new: &[&str], within: &Hunk) -> Vec<Hunk> {
    let (a, b) = (&old[within.old.clone()], &new[within.new.clone()]);
    let width = b.len() + 1;
    let mut table = vec![[0u32; 2]; (a.len() + 1) * width];
    let moves = |i: usize, j: usize| {
        [(i + 1, j + 1), (i + 1, j), (i, j + 1)].into_iter().filter(|&(i, j)| i <= a.len() && j <= b.len())
    };
    let matches = |i: usize, j: usize| i < a.len() && j < b.len() && a[i] == b[j];
    for (i, j) in (0..=a.len()).rev().flat_map(|i| (0..=b.len()).rev().map(move |j| (i, j))) {
        let Some(changed) = moves(i, j).map(|(i, j)| TOKEN + table[i * width + j][1]).min() else { continue };
        let kept = if matches(i, j) { table[(i + 1) * width + j + 1][0] } else { u32::MAX };
        table[i * width + j] = [kept.min(changed + OPENING), kept.min(changed)];
    }
    let (mut hunks, mut i, mut j, mut is_open) = (Vec::<Hunk>::new(), 0, 0, false);
    while let Some(next) = moves(i, j).min_by_key(|&(i, j)| table[i * width + j][1]) {
        if matches(i, j) && table[i * width + j][usize::from(is_open)] == table[(i + 1) * width + j + 1][0] {
            (i, j, is_open) = (i + 1, j + 1, false);
            continue;
        }
        let (from, to) = (within.old.start, within.new.start);
        let start = hunks.pop_if(|_| is_open).map_or((from + i, to + j), |open| (open.old.start, open.new.start));
        (i, j, is_open) = (next.0, next.1, true);
        hunks.push(Hunk { old: start.0..from + i, new: start.1..to + j });
    }
    hunks
}

/// A pure insertion or deletion can often stand in several places. It goes where it is most nearly whole code.
fn slid(hunk: &Hunk, room: Range<usize>, old: &[&str], new: &[&str]) -> Hunk {
    let (words, range) = match (hunk.old.is_empty(), hunk.new.is_empty()) {
        (true, _) => (new, hunk.new.clone()),
        (_, true) => (old, hunk.old.clone()),
        _ => return hunk.clone(),
    };
    let back = (1..=hunk.old.start - room.start)
        .take_while(|by| range.start >= *by && words[range.start - by] == words[range.end - by])
        .count();
    let on = (0..room.end - hunk.old.end)
        .take_while(|by| words.get(range.end + by) == Some(&words[range.start + by]))
        .count();
    let shift = |range: &Range<usize>, by: usize| range.start + by - back..range.end + by - back;
    let best = (0..=back + on).max_by_key(|&by| wholeness(words, shift(&range, by))).unwrap_or(back);
    Hunk { old: shift(&hunk.old, best), new: shift(&hunk.new, best) }
}

fn wholeness(words: &[&str], range: Range<usize>) -> usize {
    let mut depths = words[range.clone()].iter().scan(0, |depth, word| {
        *depth += i32::from(matches!(*word, "(" | "{" | "[")) - i32::from(matches!(*word, ")" | "}" | "]"));
        Some(*depth)
    });
    let ends_statement = |at: usize| at > 0 && matches!(words[at - 1], ";" | "{" | "}");
    let joins = matches!(words[range.start], "&&" | "||" | "," | "+" | "-" | "else");
    4 * usize::from(depths.all(|depth| depth >= 0))
        + usize::from(ends_statement(range.start) || joins)
        + usize::from(ends_statement(range.end) || joins)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patch::spellings;

    fn changes(old: &str, new: &str) -> Vec<(String, String)> {
        let (old, new) = (spellings(old), spellings(new));
        let script = Script::between(&old, 0..old.len(), &new, 0..new.len());
        script.hunks.into_iter().map(|hunk| (old[hunk.old].concat(), new[hunk.new].concat())).collect()
    }

    #[test]
    fn an_added_statement_is_one_whole_hunk() {
        assert_eq!(changes("{ f(a); }", "{ f(b); f(a); }"), [(String::new(), "f(b);".into())]);
    }

    #[test]
    fn changes_far_apart_are_separate_hunks() {
        let found = changes("for (i = 1; i < n; i++)", "for (i = 0; i <= n; i++)");
        assert_eq!(found, [("1".into(), "0".into()), ("<".into(), "<=".into())]);
    }
}
