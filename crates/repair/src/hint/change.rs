//! One edit as whole tokens, with the place in the syntax tree where it falls.

use c::syntax::{Declaration, Expr, ExprKind, Function, Item, Stmt, StmtKind};
use c::tree::Tree;
use c::{Span, lexer};
use task::report::Edit;

use crate::change::{Change, Swap};
use c::tree::{Word, declared_expressions, enclosing, own_expressions};

pub(super) struct PlacedEdit<'a> {
    /// Its place among the repair's edits.
    pub index: usize,
    pub edit: &'a Edit,
    /// Of the old tokens; for an insertion, empty and at the end of the token before it.
    pub span: Span,
    pub old: Vec<&'a str>,
    pub new: Vec<String>,
    pub kind: Change,
    /// The old tokens, or for an insertion the two that it comes between.
    pub reach: Span,
    pub position: Position,
    /// The clause or the simple statement that holds it; for `Position::Between`, its own span.
    pub site: Span,
    pub function: Option<&'a Function>,
    pub declaration: Option<&'a Declaration>,
    /// Those that hold it, the outermost first.
    pub statements: Vec<&'a Stmt>,
    pub expressions: Vec<&'a Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Position {
    LoopStart,
    LoopTest,
    LoopStep,
    /// Of an `if` or a `switch`.
    Condition,
    Case,
    Declaration,
    Return,
    /// An expression statement.
    Statement,
    /// It adds, removes or regroups statements.
    Between,
    /// A function's result and parameters.
    Signature,
    Macro,
    /// Outside every function and declaration.
    File,
}

impl<'a> PlacedEdit<'a> {
    pub fn new(tree: &'a Tree, index: usize, edit: &'a Edit) -> Self {
        let (span, reach, old, new) = as_tokens(tree, edit);
        let kind = Change::of(&old, &new.iter().map(String::as_str).collect::<Vec<&str>>());
        let mut change = Self {
            kind,
            index,
            edit,
            span,
            old,
            new,
            reach,
            position: Position::File,
            site: span,
            function: None,
            declaration: None,
            statements: Vec::new(),
            expressions: Vec::new(),
        };
        change.locate(tree);
        change
    }

    fn locate(&mut self, tree: &'a Tree) {
        if let Some(definition) = tree.unit.macros.iter().find(|definition| definition.body.contains(self.span))
            && !self.edit.replacement.contains('\n')
        {
            (self.position, self.site) = (Position::Macro, definition.name.span.to(definition.body));
            return;
        }
        let mut roots = Vec::new();
        match tree.unit.items.iter().find(|item| item.span().contains(self.reach)) {
            Some(Item::Declaration(declaration)) => {
                (self.position, self.site, self.declaration) =
                    (Position::Declaration, declaration.span, Some(&**declaration));
                roots = declared_expressions(declaration);
            }
            Some(Item::Function(function)) => {
                self.function = Some(function);
                self.statements = enclosing(&function.body, self.reach);
                (self.position, self.site) = match self.statements.last() {
                    Some(statement) => self.position_in(tree, statement),
                    None => (Position::Signature, Span { end: function.body.span.start, ..function.span }),
                };
                if let Some(statement) = self.statements.last().filter(|_| self.position != Position::Between) {
                    roots = own_expressions(statement);
                    if let StmtKind::Declaration(declaration) = &statement.kind {
                        self.declaration = Some(declaration);
                    }
                }
            }
            None => {}
        }
        while let Some(holder) = roots.into_iter().find(|root| root.span.contains(self.span)) {
            self.expressions.push(holder);
            roots = holder.children().into_iter().map(|child| &**child).collect();
        }
    }

    fn position_in(&self, tree: &Tree, statement: &Stmt) -> (Position, Span) {
        let whole = statement.span;
        let until = |body: &Stmt| Span { start: whole.start + 1, end: body.span.start };
        let is_first_clause = || {
            let parent = self.statements.iter().rev().nth(1).map(|parent| &parent.kind);
            matches!(parent, Some(StmtKind::For { first, .. }) if first.span == whole)
        };
        let clauses = match &statement.kind {
            _ if is_first_clause() => vec![(Position::LoopStart, whole)],
            _ if self.span == whole || (self.adds("{") && !statement.children().is_empty()) || self.adds(";") => vec![],
            StmtKind::Expr(_) => vec![(Position::Statement, whole)],
            StmtKind::Declaration(_) => vec![(Position::Declaration, whole)],
            StmtKind::Return(_) => vec![(Position::Return, whole)],
            StmtKind::Case { .. } => vec![(Position::Case, whole)],
            StmtKind::If { then: body, .. } | StmtKind::Switch { body, .. } => vec![(Position::Condition, until(body))],
            StmtKind::While { body, .. } => vec![(Position::LoopTest, until(body))],
            StmtKind::DoWhile { body, .. } => vec![(Position::LoopTest, Span { start: body.span.end, ..whole })],
            StmtKind::For { first, body, .. } => {
                let mut rest = tree.tokens_in(Span { start: first.span.end, end: body.span.start });
                let second = rest.find(|token| token.text == ";").map_or(first.span, |token| token.span);
                vec![
                    (Position::LoopStart, Span { end: first.span.end, ..until(body) }),
                    (Position::LoopTest, Span { start: first.span.end.saturating_sub(1), end: second.end }),
                    (Position::LoopStep, Span { start: second.start, ..until(body) }),
                ]
            }
            _ => vec![],
        };
        clauses.into_iter().find(|clause| clause.1.contains(self.reach)).unwrap_or((Position::Between, self.span))
    }

    pub fn is(&self, old: &[&str], new: &[&str]) -> bool {
        self.old == old && self.new == new
    }

    pub fn adds(&self, word: &str) -> bool {
        self.new.iter().filter(|new| *new == word).count() > self.old.iter().filter(|old| **old == word).count()
    }

    pub fn removes(&self, word: &str) -> bool {
        self.new.iter().filter(|new| *new == word).count() < self.old.iter().filter(|old| **old == word).count()
    }

    /// Whether it only makes room for other changes: a brace, a header, or one more name in a declaration.
    pub fn is_incidental(&self) -> bool {
        let is_brace = |word: &str| matches!(word, "{" | "}");
        let declares: bool = self.position == Position::Declaration && self.new.first().is_some_and(|it| it == ",");
        self.old.iter().all(|word| is_brace(word))
            && (declares || self.adds("include") || self.new.iter().all(|word| is_brace(word)))
    }

    /// Whether it puts `return` or `x =` in front of a statement, and so makes another statement of it.
    pub fn takes_result(&self) -> bool {
        self.old.is_empty() && self.new.last().is_some_and(|last| last == "return" || last == "=")
    }

    /// The `for` statement in whose header it is.
    pub fn header(&self) -> Option<Span> {
        matches!(self.position, Position::LoopStart | Position::LoopTest | Position::LoopStep).then_some(())?;
        let own = self.statements.iter().rfind(|it| !it.children().is_empty())?;
        matches!(own.kind, StmtKind::For { .. }).then_some(own.span)
    }

    /// What it means, if it is one token for another.
    pub fn swapped(&self) -> Option<Swap> {
        if let Change::Swap(swap) = self.kind { Some(swap) } else { None }
    }

    /// The one token that replaces one other.
    pub fn swap(&self) -> Option<(&str, &str)> {
        match (&self.old[..], &self.new[..]) {
            ([old], [new]) => Some((old, new)),
            _ => None,
        }
    }

    /// The innermost call whose arguments hold it.
    pub fn call(&self) -> Option<(&'a str, &'a Expr)> {
        self.expressions.iter().rev().find_map(|expression| match &expression.kind {
            ExprKind::Call(name, _) if name.span.end < self.reach.end => Some((&*name.name, *expression)),
            _ => None,
        })
    }
}

/// The span, the reach, and the tokens before and after. An edit may start inside a token, or join two.
fn as_tokens<'a>(tree: &'a Tree, edit: &Edit) -> (Span, Span, Vec<&'a str>, Vec<String>) {
    let tokens: Vec<Word> = tree.all_tokens().collect();
    let mut start = tokens.partition_point(|token| token.span.end < edit.span.start);
    let mut end = tokens.partition_point(|token| token.span.start <= edit.span.end).max(start);
    let whole = tokens[start..end].iter().map(|token| token.span).fold(edit.span, Span::to);
    let (before, after) = (Span { end: edit.span.start, ..whole }, Span { start: edit.span.end, ..whole });
    let edited = [tree.source(before), &edit.replacement, tree.source(after)].concat();
    let mut new: Vec<String> = lexer::tokens(&edited).iter().map(|token| token.text.to_owned()).collect();
    while start < end
        && tokens[start].span.end <= edit.span.start
        && new.first().is_some_and(|it| it == tokens[start].text)
    {
        new.remove(0);
        start += 1;
    }
    while start < end && new.pop_if(|last| last == tokens[end - 1].text).is_some() {
        end -= 1;
    }
    while start < end && new.first().is_some_and(|first| first == tokens[start].text) {
        new.remove(0);
        start += 1;
    }
    let old = tokens[start..end].iter().map(|token| token.text).collect();
    if start < end {
        let span = tokens[start].span.to(tokens[end - 1].span);
        return (span, span, old, new);
    }
    // A word of a type belongs to the declaration that follows it.
    if let Some(next) =
        tokens.get(start).filter(|_| matches!(&new[..], [word] if matches!(&**word, "unsigned" | "long" | "static")))
    {
        return (Span { end: next.span.start, ..next.span }, next.span, old, new);
    }
    let previous = start.checked_sub(1).map_or(Span::default(), |previous| tokens[previous].span);
    let reach = tokens.get(start).map_or(previous, |next| previous.to(next.span));
    (Span { start: previous.end, end: previous.end }, reach, old, new)
}
