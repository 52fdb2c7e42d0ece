//! Lays new code out as its student would, and indents anew what is now in another block. All other white space and
//! every comment stay.

use c::Span;
use c::syntax::StmtKind;

use super::difference::{Difference, Words};
use super::habits::Habits;
use super::script::Hunk;
use crate::patch::{Splice, shared_ends, would_join};
use c::tree::{Seat, Tree};

struct Layout<'a> {
    old: &'a Words<'a>,
    /// The tokens of the repaired program, whose tree says where lines begin.
    new: Words<'a>,
    habits: Habits,
    /// For each new token, the old one that it is.
    origins: Vec<Option<usize>>,
    text: String,
    /// For each token so far, the indentation of its line.
    indents: Vec<String>,
}

/// One change for each hunk, and those that only indent a line. No two hunks touch, and `repaired` is the old program
/// with all of them applied.
pub fn lay_out(difference: &Difference, hunks: &[Hunk], repaired: &Tree) -> Option<[Vec<Splice>; 2]> {
    let (old, new) = (&difference.old, Words::of(repaired));
    let (mut origins, mut done) = (Vec::new(), 0);
    for hunk in hunks {
        origins.extend((done..hunk.old.start).map(Some).chain(hunk.new.clone().map(|_| None)));
        done = hunk.old.end;
    }
    origins.extend((done..old.texts.len()).map(Some));
    if origins.len() != new.texts.len() {
        return None;
    }
    let mut layout = Layout { old, new, habits: Habits::of(old), origins, text: String::new(), indents: Vec::new() };
    let (mut changes, mut indents, mut done) = (Vec::new(), Vec::new(), 0);
    for hunk in hunks.iter().map(Some).chain([None]) {
        for kept in done..hunk.map_or(old.texts.len(), |hunk| hunk.old.start) {
            let was: &str = if kept == done && !changes.is_empty() { "" } else { old.gap(kept) };
            let now: String = layout.reindented(was);
            if now != was {
                let (shared, end) = (was.trim_end_matches([' ', '\t']).len(), old.spans[kept].start);
                let span = Span { start: end - (was.len() - shared) as u32, end };
                indents.push(Splice { span, text: now[shared..].into() });
            }
            layout.write(&now);
        }
        if let Some(hunk) = hunk {
            changes.push(layout.change(hunk));
            done = hunk.old.end;
        }
    }
    Some([changes, indents])
}

/// How many bodies a token is in. An `else if` is none.
fn depth(words: &Words, token: usize) -> usize {
    let around = words.tree.statements.iter().filter(|statement| statement.span.contains(words.spans[token]));
    around
        .filter(|it| it.seat == Seat::Body || it.seat == Seat::Else && !matches!(it.node.kind, StmtKind::If { .. }))
        .count()
}

fn breaks_line(gap: &str) -> bool {
    gap.contains(['\n', '\r'])
}

/// The comments at the end of the line that a gap starts on, and the rest of the gap.
fn split_comment(gap: &str) -> (&str, &str) {
    let closed = gap.rfind("*/").map_or(0, |at| at + 2);
    let line = &gap[..gap[closed..].find(['\n', '\r']).map_or(gap.len(), |at| closed + at)];
    gap.split_at(line.trim_end().len())
}

impl Layout<'_> {
    /// Writes a gap and the next token.
    fn write(&mut self, gap: &str) {
        self.text += gap;
        let line = &self.text[self.text.rfind(['\n', '\r']).map_or(0, |at| at + 1)..];
        self.indents.push(line[..line.len() - line.trim_start().len()].into());
        self.text += self.new.texts[self.indents.len() - 1];
    }

    /// Whether a token of the student's is now in more bodies than it was, or fewer.
    fn has_moved(&self, token: usize) -> bool {
        let origin: Option<usize> = self.origins.get(token).copied().flatten();
        origin.is_some_and(|origin| depth(self.old, origin) != depth(&self.new, token))
    }

    /// The gap before the next token, with the indentation that it needs if it starts a line and has moved.
    fn reindented(&self, gap: &str) -> String {
        let lines: &str = gap.trim_end_matches([' ', '\t']);
        let wanted: Option<String> =
            (lines.ends_with(['\n', '\r']) && self.has_moved(self.indents.len())).then(|| self.gap());
        match wanted.filter(|wanted| breaks_line(wanted)) {
            Some(wanted) => [lines, wanted.trim_start_matches(['\n', '\r'])].concat(),
            None => gap.into(),
        }
    }

    /// Writes all from the token before the hunk to the one after it.
    fn change(&mut self, hunk: &Hunk) -> Splice {
        let (old, written) = (self.old, self.text.len());
        let (before, after) = (old.gap(hunk.old.start), old.gap(hunk.old.end));
        let last = match (hunk.old.is_empty(), hunk.new.is_empty()) {
            (true, _) => self.insert(hunk.new.len(), before),
            (_, true) => self.bridge(before, after),
            _ => {
                // No space stands before a `;`, which says nothing of what takes its place.
                let is_no_guide: bool = before.is_empty() && old.texts[hunk.old.start] == ";";
                self.write(&if is_no_guide { self.gap() } else { self.kept_or_new(before) });
                (1..hunk.new.len()).for_each(|_| self.write(&self.gap()));
                self.kept_or_new(after)
            }
        };
        // A token that began a statement may now be in the middle of one.
        let is_end = |word: &str| matches!(word, ";" | "{" | "}");
        let is_inside: bool = !hunk.old.is_empty()
            && is_end(old.texts[hunk.old.end - 1])
            && self.indents.len().checked_sub(1).is_some_and(|earlier| !is_end(self.new.texts[earlier]))
            && self.statement_at(self.indents.len()).is_none();
        let last: String = if is_inside && last.trim().is_empty() { self.gap() } else { last };
        self.text += &self.reindented(&last);
        let start = hunk.old.start.checked_sub(1).map_or(0, |earlier| old.spans[earlier].end);
        let end = old.spans.get(hunk.old.end).map_or(old.tree.whole().end, |span| span.start);
        let (was, now) = (old.tree.source(Span { start, end }), &self.text[written..]);
        let (head, tail) = unchanged_ends(was, now);
        Splice {
            span: Span { start: start + head as u32, end: end - tail as u32 },
            text: now[head..now.len() - tail].into(),
        }
    }

    /// Writes new tokens into a gap, and gives the gap that follows them.
    fn insert(&mut self, count: usize, gap: &str) -> String {
        let (comment, rest) = split_comment(gap);
        let first = self.gap();
        let starts_line = breaks_line(&first) || self.indents.is_empty();
        let is_glued = !starts_line && !self.ends_line(count) && breaks_line(gap);
        self.write(&match () {
            () if is_glued => gap.into(),
            () if starts_line && !self.indents.is_empty() => format!("{comment}{first}"),
            () => first,
        });
        (1..count).for_each(|_| self.write(&self.gap()));
        let (last, left) = (self.gap(), if starts_line { rest } else { gap });
        let is_now_body = self
            .statement_at(self.indents.len())
            .is_some_and(|index| self.new.tree.statements[index].seat != Seat::InBlock);
        match () {
            () if is_glued => last,
            () if !left.trim().is_empty() || (breaks_line(left) && breaks_line(&last) && !is_now_body) => left.into(),
            () => last,
        }
    }

    /// Whether the token `ahead` of the next one begins a statement or closes a block.
    fn ends_line(&self, ahead: usize) -> bool {
        let next = self.indents.len() + ahead;
        let follows_end = matches!(self.new.texts[next - 1], ";" | "{" | "}");
        follows_end
            || self.statement_at(next).is_some()
            || self.new.texts.get(next).is_none_or(|word| matches!(*word, "&&" | "||" | ")"))
    }

    /// The gap where tokens were deleted between two others.
    fn bridge(&self, before: &str, after: &str) -> String {
        let (comment, rest) = split_comment(before);
        match (breaks_line(before), breaks_line(after)) {
            (_, true) if rest.trim().is_empty() => format!("{comment}{after}"),
            (_, true) => format!("{}{after}", before.trim_end()),
            (true, false) => before.into(),
            (false, false) if format!("{before}{after}").trim().is_empty() => self.inline(),
            (false, false) => format!("{before}{after}"),
        }
    }

    fn kept_or_new(&self, gap: &str) -> String {
        let (next, wanted) = (self.indents.len(), self.gap());
        let joins = self.new.texts.get(next).is_some_and(|right| would_join(&self.text, right));
        let is_stale = gap.trim().is_empty()
            && breaks_line(&wanted)
            && !breaks_line(gap)
            && self.text.ends_with([';', '}'])
            && self.origins[next - 1].is_none();
        if (gap.is_empty() && joins) || is_stale { wanted } else { gap.into() }
    }

    fn statement_at(&self, token: usize) -> Option<usize> {
        let start = self.new.spans.get(token)?.start;
        self.new
            .tree
            .statements
            .iter()
            .position(|statement| statement.span.start == start && statement.seat != Seat::ForFirst)
    }

    fn indent_of(&self, statement: Option<usize>) -> &str {
        let first = statement.map(|index| self.new.at(self.new.tree.statements[index].span.start));
        first.and_then(|token| self.indents.get(token)).map_or("", String::as_str)
    }

    fn inline(&self) -> String {
        let word = |back: usize| {
            (self.indents.len() + 1).checked_sub(back).and_then(|at| self.new.texts.get(at).copied()).unwrap_or("")
        };
        " ".repeat(self.habits.wants_space(word(3), word(2), word(1)).into())
    }

    /// The white space that the next token should have before it.
    fn gap(&self) -> String {
        let (tree, habits, next) = (self.new.tree, &self.habits, self.indents.len());
        let line = |indent: &str| format!("{}{indent}", habits.line_end);
        let (Some(earlier), Some(span)) = (next.checked_sub(1), self.new.spans.get(next)) else { return String::new() };
        let (left, right) = (self.new.texts[earlier], self.new.texts[next]);
        if tree.functions.iter().any(|function| function.node.span.start == span.start) {
            return habits.line_end.repeat(2);
        }
        if left.starts_with('#') || right.starts_with('#') {
            return line("");
        }
        if let Some(index) = self.statement_at(next) {
            return self.gap_before_statement(index);
        }
        let is_closed =
            |index: &usize| tree.statements[*index].is_block() && tree.statements[*index].span.end == span.end;
        let is_continued = |index: &usize| {
            tree.otherwise(*index).is_some_and(|other| tree.token_before(tree.statements[other].span.start) == *span)
        };
        match right {
            "else" if left == "}" && habits.else_after_brace => " ".into(),
            "else" => line(self.indent_of((0..tree.statements.len()).find(is_continued))),
            "}" => (0..tree.statements.len())
                .find(is_closed)
                .map_or_else(|| self.inline(), |block| line(self.indent_of(Some(block)))),
            _ => self.inline(),
        }
    }

    fn gap_before_statement(&self, index: usize) -> String {
        let (tree, habits) = (self.new.tree, &self.habits);
        let statement = &tree.statements[index];
        let outer = self.indent_of(statement.parent);
        let indent = match statement.seat {
            Seat::InBlock => self.sibling_indent(index).unwrap_or_else(|| format!("{outer}{}", habits.indent)),
            _ if statement.is_block() && habits.brace_on_own_line => outer.into(),
            _ if statement.is_block() => return " ".repeat(habits.space_before_brace.into()),
            Seat::Else if matches!(statement.node.kind, StmtKind::If { .. }) => return " ".into(),
            _ => format!("{outer}{}", habits.indent),
        };
        format!("{}{indent}", habits.line_end)
    }

    /// That of the nearest statement of its kind in its block which the student put at the start of a line.
    fn sibling_indent(&self, index: usize) -> Option<String> {
        let statements = &self.new.tree.statements;
        let siblings = statements[statements[index].parent?].children.iter().copied();
        let indented = siblings
            .filter(|&other| statements[other].is_label() == statements[index].is_label())
            .filter_map(|other| {
                let first: usize = self.new.at(statements[other].span.start);
                let origin = self.origins[first].filter(|_| !self.has_moved(first))?;
                Some((
                    statements[other].span.start.abs_diff(statements[index].span.start),
                    self.old.indentation(origin)?,
                ))
            });
        indented.min().map(|(_, indent)| indent.into())
    }
}

/// How many bytes at each end of a change stay the same, in whole tokens, comments and white space.
fn unchanged_ends(was: &str, now: &str) -> (usize, usize) {
    fn parts(text: &str) -> Vec<&str> {
        let (mut found, mut done) = (Vec::new(), 0);
        for token in c::lexer::tokens(text) {
            found.extend(text[done..token.span.start as usize].split_inclusive('\n').chain([token.text]));
            done = token.span.end as usize;
        }
        found.extend(text[done..].split_inclusive('\n'));
        found
    }
    let (old, new) = (parts(was), parts(now));
    let (head, tail) = shared_ends(&old, &new);
    let bytes = |parts: &[&str]| parts.iter().map(|part| part.len()).sum();
    (bytes(&old[..head]), bytes(&old[old.len() - tail..]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finish::difference::Grain;

    #[test]
    fn two_statements_that_become_one_are_on_one_line() {
        let tree =
            |body: &str| Tree::parse(&format!("int main(void) {{\n  int a;\n  {body}\n}}\n"), None.into()).unwrap();
        let (old, new) = (tree("a = 1;\n  a * 2;"), tree("a = - a * 2;"));
        let difference = Difference::new(&old, &new, Grain::Smallest);
        let one = difference.old.texts.iter().position(|word| *word == "1").unwrap();
        let [changes, _] = lay_out(&difference, &[Hunk { old: one..one + 2, new: one..one + 1 }], &new).unwrap();
        let mut text = old.text.clone();
        text.replace_range(changes[0].span.range(), &changes[0].text);
        assert_eq!(text, tree("a = -a * 2;").text);
    }
}
