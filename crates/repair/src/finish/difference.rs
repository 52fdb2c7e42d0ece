//! The difference between two programs, statement by statement, so that each part of it can be taken back alone.

use std::ops::Range;

use c::Span;
use c::lexer::tokens;
use c::syntax::StmtKind;

use super::script::{Hunk, Script};
use crate::patch::{Patch, shared_ends};
use c::tree::Tree;

/// A tree's tokens, with each preprocessor line as one.
pub struct Words<'a> {
    pub tree: &'a Tree,
    pub texts: Vec<&'a str>,
    pub spans: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grain {
    /// Hunks never cross a statement's edge.
    Statements,
    /// They do where that is smaller, as for a moved brace.
    Smallest,
}

pub struct Difference<'a> {
    pub old: Words<'a>,
    pub new: Words<'a>,
    grain: Grain,
}

impl<'a> Words<'a> {
    pub fn of(tree: &'a Tree) -> Self {
        let (mut spans, mut in_directive) = (Vec::<Span>::new(), false);
        for token in tokens(&tree.text) {
            in_directive &= !token.starts_line;
            let start = spans.pop_if(|_| in_directive).unwrap_or(token.span);
            spans.push(start.to(token.span));
            in_directive |= token.starts_line && token.text == "#";
        }
        Self { tree, texts: spans.iter().map(|span| tree.source(*span)).collect(), spans }
    }

    pub fn at(&self, offset: u32) -> usize {
        self.spans.partition_point(|span| span.start < offset)
    }

    fn range(&self, span: Span) -> Range<usize> {
        self.at(span.start)..self.at(span.end)
    }

    fn statement(&self, index: usize) -> Range<usize> {
        self.range(self.tree.statements[index].span)
    }

    /// The tokens of a block or a lone body, without the braces.
    fn inside(&self, index: usize) -> Range<usize> {
        let (whole, braces) = (self.statement(index), usize::from(self.has_braces(index)));
        whole.start + braces..whole.end - braces
    }

    fn has_braces(&self, index: usize) -> bool {
        self.tree.statements[index].is_block() && self.texts.get(self.statement(index).start) == Some(&"{")
    }

    /// Whether a block is its statements and nothing else, such as a directive or half a macro.
    fn is_plain(&self, index: usize) -> bool {
        let lengths = self.tree.contents(index).into_iter().map(|inner| self.statement(inner).len());
        lengths.sum::<usize>() == self.inside(index).len()
    }
}

impl<'a> Difference<'a> {
    pub fn new(old: &'a Tree, new: &'a Tree, grain: Grain) -> Self {
        Self { old: Words::of(old), new: Words::of(new), grain }
    }

    pub fn script(&self) -> Script {
        let (mut script, mut done) = (Script::default(), (0, 0));
        for ours in &self.old.tree.functions {
            let Some(theirs) = self.new.tree.function_named(&ours.name).map(|index| &self.new.tree.functions[index])
            else {
                continue;
            };
            let (old, new) = (self.old.range(ours.node.span), self.new.range(theirs.node.span));
            if old.start >= done.0 && new.start >= done.1 {
                let header = self.flat(
                    old.start..self.old.statement(ours.body).start,
                    new.start..self.new.statement(theirs.body).start,
                );
                script = script.then(self.flat(done.0..old.start, done.1..new.start));
                script = script.then(header.then(self.body(ours.body, theirs.body)).grouped());
                done = (old.end, new.end);
            }
        }
        script.then(self.flat(done.0..self.old.texts.len(), done.1..self.new.texts.len()))
    }

    /// The change to the old text that a hunk stands for.
    pub fn patch(&self, hunk: &Hunk) -> Patch {
        let end_of_text = self.old.tree.whole().end;
        let start = self.old.spans.get(hunk.old.start).map_or(end_of_text, |span| span.start);
        let end = if hunk.old.is_empty() { start } else { self.old.spans[hunk.old.end - 1].end };
        let spelt = |word: &&str| if word.starts_with('#') { format!("\n{word}\n") } else { word.to_string() };
        Patch::replace(
            Span { start, end },
            self.new.texts[hunk.new.clone()].iter().map(spelt).collect::<Vec<_>>().join(" "),
        )
    }

    fn flat(&self, old: Range<usize>, new: Range<usize>) -> Script {
        Script::between(&self.old.texts, old, &self.new.texts, new)
    }

    fn smaller(&self, structured: Script, old: Range<usize>, new: Range<usize>) -> Script {
        let price = |script: &Script| script.cost() + script.hunks.len();
        let flat = (self.grain == Grain::Smallest && structured.cost() > 1).then(|| self.flat(old, new));
        flat.filter(|flat| price(flat) + 1 < price(&structured)).unwrap_or(structured).grouped()
    }

    fn statement(&self, ours: usize, theirs: usize) -> Script {
        let (a, b) = (self.old.tree, self.new.tree);
        let (old, new) = (self.old.statement(ours), self.new.statement(theirs));
        if self.old.texts[old.clone()] == self.new.texts[new.clone()] {
            return Script::default();
        }
        if a.statements[ours].is_block() && b.statements[theirs].is_block() {
            return self.body(ours, theirs);
        }
        let is_do = |tree: &Tree, index: usize| matches!(tree.statements[index].node.kind, StmtKind::DoWhile { .. });
        let bodies = a.body(ours).zip(b.body(theirs)).filter(|_| is_do(a, ours) == is_do(b, theirs));
        let Some((our_body, their_body)) = bodies else { return self.flat(old, new) };
        let (old_body, new_body) = (self.old.statement(our_body), self.new.statement(their_body));
        let rest = match a.otherwise(ours).zip(b.otherwise(theirs)) {
            Some((ours, theirs)) => self.body(ours, theirs),
            None => self.flat(old_body.end..old.end, new_body.end..new.end),
        };
        let header = self.flat(old.start..old_body.start, new.start..new_body.start);
        self.smaller(header.then(self.body(our_body, their_body)).then(rest), old, new)
    }

    /// The student's braces stay even where the other has none.
    fn body(&self, ours: usize, theirs: usize) -> Script {
        let (old, new) = (self.old.statement(ours), self.new.statement(theirs));
        let braces = (self.old.has_braces(ours), self.new.has_braces(theirs));
        if !self.old.is_plain(ours)
            || !self.new.is_plain(theirs)
            || self.old.tree.statements[ours].is_block() != braces.0
        {
            return self.flat(old, new);
        }
        if braces == (false, false) {
            return self.statement(ours, theirs);
        }
        let mut script = self.sequence(ours, theirs);
        if !braces.0 {
            let open = Script::of(Hunk { old: old.start..old.start, new: new.start..new.start + 1 });
            script = open.then(script).then(Script::of(Hunk { old: old.end..old.end, new: new.end - 1..new.end }));
            script.groups.push(vec![0, script.hunks.len() - 1]);
        }
        if braces.1 { self.smaller(script, old, new) } else { script.grouped() }
    }

    /// Pairs the statements of two blocks, in order, at the least cost.
    fn sequence(&self, ours: usize, theirs: usize) -> Script {
        let (a, b) = (self.old.tree.contents(ours), self.new.tree.contents(theirs));
        let old: Vec<_> = a.iter().map(|&index| self.old.statement(index)).collect();
        let new: Vec<_> = b.iter().map(|&index| self.new.statement(index)).collect();
        let old_texts: Vec<_> = old.iter().map(|range| &self.old.texts[range.clone()]).collect();
        let (head, tail) =
            shared_ends(&old_texts, &new.iter().map(|range| &self.new.texts[range.clone()]).collect::<Vec<_>>());
        let (rows, columns) = (a.len() - tail, b.len() - tail);
        let place = |i: usize| old.get(i).map_or(self.old.inside(ours).end, |range| range.start);
        let mut later_row: Vec<Script> = Vec::new();
        for i in (head..=rows).rev() {
            let mut row = vec![Script::default(); columns + 1];
            for j in (head..=columns).rev() {
                let mut choices = Vec::new();
                if i < rows && j < columns {
                    let paired = self.statement(a[i], b[j]);
                    let is_alike = 10 * paired.cost() <= 7 * old[i].len().max(new[j].len());
                    choices.extend((is_alike || self.grain == Grain::Smallest).then_some((paired, &later_row[j + 1])));
                }
                if i < rows {
                    choices.push((Script::of(Hunk { old: old[i].clone(), new: 0..0 }), &later_row[j]));
                }
                if j < columns {
                    choices.push((Script::of(Hunk { old: place(i)..place(i), new: new[j].clone() }), &row[j + 1]));
                }
                let best = choices
                    .into_iter()
                    .min_by_key(|(first, rest)| first.cost() + rest.cost() + first.hunks.len() + rest.hunks.len());
                row[j] = best.map(|(first, rest)| first.then(rest.clone())).unwrap_or_default();
            }
            later_row = row;
        }
        later_row.swap_remove(head)
    }
}
