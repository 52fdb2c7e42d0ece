//! The syntax tree of an edited text, in microseconds: only the code around each edit is read again.

use std::sync::Arc;

use super::lexer::{self, Token};
use super::read::{self, Read, Reader};
use super::syntax::{Expr, Function, Item, Stmt, StmtKind, Unit};
use super::{Problem, Surroundings, parse, preprocess};
use crate::Span;

type Edit<'a> = (Span, &'a str);

/// A parsed file that can be patched many times.
pub struct Patcher {
    text: String,
    read: Read,
    /// Each macro has one meaning from its `#define` on, and no code is left out by an `#if`.
    has_plain_macros: bool,
    /// Whether the edits being applied leave every brace as it is, so that their block is all that they can affect.
    keeps_braces: bool,
    is_rejected: bool,
}

impl Patcher {
    pub fn new<'a>(text: &str, surroundings: impl Into<Surroundings<'a>>) -> Result<Self, Problem> {
        let raw = lexer::tokens(text);
        let read = read::program(text, surroundings.into())?;
        let is_plain = |pair: &[Token]| pair[0].text != "#" || matches!(pair[1].text, "include" | "define");
        let names: rustc_hash::FxHashSet<_> = read.unit.macros.iter().map(|it| &it.name.name).collect();
        let has_plain_macros = raw.windows(2).all(is_plain) && names.len() == read.unit.macros.len();
        Ok(Self { text: text.to_owned(), read, has_plain_macros, keeps_braces: true, is_rejected: false })
    }

    pub fn unit(&self) -> &Unit {
        &self.read.unit
    }

    /// The tree after `edits`, which are in order and do not overlap; `None` if that text does not parse. Spans stay
    /// those of the unedited text, and new code has the span that it replaced.
    pub fn apply(&mut self, edits: &[Edit]) -> Option<Unit> {
        let (mut is_local, mut keeps_braces) = (self.has_plain_macros, true);
        for (span, new) in edits {
            for text in [self.text.get(span.range())?, new] {
                is_local &= !text.contains('#');
                keeps_braces &= !text.contains(['{', '}']);
            }
        }
        (self.keeps_braces, self.is_rejected) = (keeps_braces, false);
        match is_local.then(|| self.in_functions(edits)).flatten() {
            None if !self.is_rejected => self.whole_file(edits),
            unit => unit,
        }
    }

    fn whole_file(&self, mut edits: &[Edit]) -> Option<Unit> {
        let (items, files, macros) = Default::default();
        let mut unit = Unit { items, files, macros, ..self.unit().clone() };
        for Reader { span, preprocessor, .. } in &self.read.readers {
            let (own, mut preprocessor) = (take_within(&mut edits, *span), preprocessor.fresh());
            let tokens = preprocessor.run(&placed(&self.edited(*span, own)?, *span, own)).ok()?;
            let types = parse::TypeNames { headers: preprocessor.headers, typedefs: Vec::new() };
            unit.add_file(parse::items(tokens, &types).ok()?, preprocessor.headers, preprocessor.defined);
        }
        let is_drivers = |item: &&Item| item.span().start as usize > self.text.len() && item.span().file() == 0;
        unit.items.extend(self.unit().items.iter().filter(is_drivers).cloned());
        edits.is_empty().then_some(unit)
    }

    /// That of the file in which a span starts.
    fn reader(&mut self, span: Span) -> &mut Reader {
        let later: usize = self.read.readers.partition_point(|reader| reader.span.start <= span.start);
        &mut self.read.readers[later - 1]
    }

    fn in_functions(&mut self, mut edits: &[Edit]) -> Option<Unit> {
        let mut unit = self.unit().clone();
        for item in &mut unit.items {
            let Item::Function(function) = item else { continue };
            let own = take_within(&mut edits, function.span);
            if own.is_empty() {
                continue;
            }
            *item = match self.inside(&function.body, own) {
                Some(body) => Item::Function(Arc::new(Function { body, ..(**function).clone() })),
                None if self.is_rejected => return None,
                None => {
                    let items =
                        parse::items(self.tokens(function.span, own)?, &self.reader(function.span).types).ok()?;
                    <[Item; 1]>::try_from(items).ok().map(|[only]| only)?
                }
            };
        }
        edits.is_empty().then_some(unit)
    }

    fn edited(&self, span: Span, edits: &[Edit]) -> Option<String> {
        let (mut text, mut at) = (String::with_capacity(span.range().len() + 32), span.start as usize);
        for (replaced, new) in edits {
            text.extend([self.text.get(at..replaced.start as usize)?, new]);
            at = replaced.end as usize;
        }
        Some(text + self.text.get(at..span.end as usize)?)
    }

    fn tokens(&mut self, span: Span, edits: &[Edit]) -> Option<Vec<preprocess::Token>> {
        let edited = self.edited(span, edits)?;
        let raw = placed(&edited, span, edits);
        if raw.iter().any(|token| token.text == "#") {
            self.keeps_braces = false;
            return None;
        }
        self.reader(span).preprocessor.run(&raw).ok()
    }

    fn statements(&mut self, span: Span, edits: &[Edit]) -> Option<Vec<Arc<Stmt>>> {
        parse::statements(self.tokens(span, edits)?, &self.reader(span).types, span).ok()
    }

    /// Patches the parts of a compound statement. `None` means that more than those parts must be read again.
    fn inside(&mut self, statement: &Stmt, mut edits: &[Edit]) -> Option<Arc<Stmt>> {
        let text = self.text.get(statement.span.range())?;
        let is_written = |start: &str| text.starts_with(start) && statement.origin == Default::default();
        let edits = &mut edits;
        let kind = match &statement.kind {
            StmtKind::Block(children) if is_written("{") && text.ends_with('}') => {
                let interior = Span { start: statement.span.start + 1, end: statement.span.end - 1 };
                StmtKind::Block(self.block(children, interior, take_within(edits, interior))?)
            }
            StmtKind::If { condition, then, otherwise } if is_written("if") => StmtKind::If {
                condition: self.expression(condition, edits)?,
                then: self.part(then, edits)?,
                otherwise: optional(otherwise, |otherwise| self.part(otherwise, edits))?,
            },
            StmtKind::While { condition, body } if is_written("while") => {
                StmtKind::While { condition: self.expression(condition, edits)?, body: self.part(body, edits)? }
            }
            StmtKind::DoWhile { body, condition } if is_written("do") => {
                StmtKind::DoWhile { body: self.part(body, edits)?, condition: self.expression(condition, edits)? }
            }
            StmtKind::For { first, condition, step, body } if is_written("for") => StmtKind::For {
                first: self.clause(first, edits)?,
                condition: optional(condition, |condition| self.expression(condition, edits))?,
                step: optional(step, |step| self.expression(step, edits))?,
                body: self.part(body, edits)?,
            },
            StmtKind::Switch { value, body } if is_written("switch") => {
                StmtKind::Switch { value: self.expression(value, edits)?, body: self.part(body, edits)? }
            }
            _ => return None,
        };
        edits.is_empty().then(|| Stmt::new(kind, statement.span))
    }

    fn expression(&mut self, old: &Arc<Expr>, edits: &mut &[Edit]) -> Option<Arc<Expr>> {
        match take_within(edits, old.span) {
            [] => Some(old.clone()),
            _ if old.origin.is_partial => None,
            own => parse::expression(self.tokens(old.span, own)?, &self.reader(old.span).types, old.span).ok(),
        }
    }

    /// The body of an `if` or a loop. One that could take a following `else` is left to the enclosing block.
    fn part(&mut self, old: &Arc<Stmt>, edits: &mut &[Edit]) -> Option<Arc<Stmt>> {
        let is_compound =
            |statement: &Stmt| !matches!(statement.kind, StmtKind::Block(_)) && !statement.children().is_empty();
        match take_within(edits, old.span) {
            [] => Some(old.clone()),
            own if is_compound(old) || matches!(old.kind, StmtKind::Block(_)) => self.inside(old, own),
            own => self.single(old, own).filter(|new| {
                use StmtKind::*;
                matches!(new.kind, Empty | Expr(_) | Block(_) | Return(_) | Break | Continue)
            }),
        }
    }

    fn clause(&mut self, old: &Arc<Stmt>, edits: &mut &[Edit]) -> Option<Arc<Stmt>> {
        let is_clause =
            |new: &Arc<Stmt>| matches!(new.kind, StmtKind::Empty | StmtKind::Expr(_) | StmtKind::Declaration(_));
        match take_within(edits, old.span) {
            [] => Some(old.clone()),
            own => self.single(old, own).filter(is_clause),
        }
    }

    fn single(&mut self, old: &Stmt, edits: &[Edit]) -> Option<Arc<Stmt>> {
        let mut new = self.statements(old.span, edits).filter(|new| new.len() == 1 && !old.origin.is_partial)?;
        new.pop()
    }

    fn block(&mut self, children: &[Arc<Stmt>], interior: Span, edits: &[Edit]) -> Option<Vec<Arc<Stmt>>> {
        let (Some(first), Some(last)) = (edits.first(), edits.last()) else { return None };
        if let Some(patched) = self.each_run(children, edits) {
            return Some(patched);
        }
        if self.is_rejected {
            return None;
        }
        // An edit may join its neighbours, as an `else` or a pair of braces does.
        let start = children.partition_point(|child| child.span.end <= first.0.start).saturating_sub(1);
        let end = children.len().min(children.partition_point(|child| child.span.start < last.0.end) + 1);
        let is_whole = children.iter().any(|child| child.origin.is_partial);
        let (start, end) = if is_whole { (0, children.len()) } else { (start, end) };
        let span = children[start..end].iter().map(|child| child.span).fold(first.0.to(last.0), Span::to);
        let middle = self.statements(if is_whole { interior } else { span }, edits);
        self.is_rejected = middle.is_none() && self.keeps_braces;
        Some([&children[..start], &middle?, &children[end..]].concat())
    }

    /// Reads again each run of statements that edits touch.
    fn each_run(&mut self, mut children: &[Arc<Stmt>], mut edits: &[Edit]) -> Option<Vec<Arc<Stmt>>> {
        let mut patched = Vec::with_capacity(children.len() + 1);
        while let Some(first) = edits.first() {
            let before = children.partition_point(|child| child.span.end <= first.0.start);
            patched.extend_from_slice(children.split_off(..before)?);
            let (mut span, mut touched, mut count) = (first.0, 0, 1);
            loop {
                if let Some(child) = children.get(touched).filter(|child| child.span.start < span.end) {
                    (span, touched) = (span.to(child.span), touched + 1);
                } else if let Some(edit) = edits.get(count).filter(|edit| edit.0.start < span.end) {
                    (span, count) = (span.to(edit.0), count + 1);
                } else {
                    break;
                }
            }
            let (run, own) = (children.split_off(..touched)?, edits.split_off(..count)?);
            match (run.len() == 1).then(|| self.inside(&run[0], own)).flatten() {
                Some(statement) => patched.push(statement),
                None if self.is_rejected => return None,
                None => patched.extend(self.statements(span, own)?),
            }
        }
        patched.extend_from_slice(children);
        Some(patched)
    }
}

fn optional<T>(old: &Option<T>, patch: impl FnOnce(&T) -> Option<T>) -> Option<Option<T>> {
    old.as_ref().map_or(Some(None), |old| patch(old).map(Some))
}

/// Takes the edits at the front that lie within `span`.
fn take_within<'a, 'b>(edits: &mut &'a [Edit<'b>], span: Span) -> &'a [Edit<'b>] {
    let (own, rest) = edits.split_at(edits.iter().take_while(|edit| span.contains(edit.0)).count());
    *edits = rest;
    own
}

/// The tokens of `edited`, which is `span` after `edits`, at their places in the unedited text.
fn placed<'a>(edited: &'a str, span: Span, edits: &[Edit]) -> Vec<Token<'a>> {
    let place = |offset: u32, is_end: bool| {
        let mut at = span.start + offset;
        for (replaced, new) in edits {
            if at < replaced.start + u32::from(is_end) {
                break;
            } else if at < replaced.start + new.len() as u32 + u32::from(is_end) {
                return if is_end { replaced.end } else { replaced.start };
            }
            at = at + (replaced.end - replaced.start) - new.len() as u32;
        }
        at
    };
    let mut tokens = lexer::tokens(edited);
    for token in &mut tokens {
        token.span = Span { start: place(token.span.start, false), end: place(token.span.end, true) };
    }
    tokens
}
