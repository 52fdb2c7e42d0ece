//! Many edited versions of a file as one program, in which selectors say which edits are made.
//!
//! ```text
//! while (d < n)     ->     while (s0 == 1 ? d <= n : s0 == 2 ? d < n - 1 : d < n)
//!     d++;                     if (s1 == 3) d--; else d++;
//! ```

use std::sync::Arc;

use crate::Span;
use crate::syntax::{BinaryOp, Expr, ExprKind, Function, Item, Stmt, StmtKind, UnaryOp, Unit};
use crate::types::IntType;

pub struct Alternatives {
    unit: Unit,
    sites: Vec<(Site, Vec<(u32, Version)>)>,
    count: u32,
}

/// One edit. It is made where the selector of its site holds its number, which is never 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alternative {
    pub site: u32,
    pub number: u32,
}

/// A node of the unedited tree, by its address.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Site {
    Statement(*const Stmt),
    /// In a block, before the statement with this index.
    Gap(*const Stmt, usize),
    Expression(*const Expr),
}

enum Version {
    Statement(Arc<Stmt>),
    Expression(Arc<Expr>),
}

impl Alternatives {
    pub fn new(unit: &Unit) -> Self {
        Self { unit: unit.clone(), sites: Vec::new(), count: 0 }
    }

    /// `edited` is from a `Patcher`, and so shares every node that did not change. `None` if no one site holds its
    /// edits, or if they change a declaration or a label.
    pub fn add(&mut self, edited: &Unit) -> Option<Alternative> {
        let is_same = |pair: &(&Item, &Item)| match pair {
            (Item::Function(old), Item::Function(new)) => Arc::ptr_eq(old, new),
            (Item::Declaration(old), Item::Declaration(new)) => Arc::ptr_eq(old, new),
            _ => false,
        };
        (self.unit.items.len() == edited.items.len()).then_some(())?;
        let changed: Vec<(&Item, &Item)> =
            self.unit.items.iter().zip(&edited.items).filter(|it| !is_same(it)).collect();
        let [(Item::Function(old), Item::Function(new))] = changed[..] else { return None };
        let (site, version): (Site, Version) = located(&old.body, &new.body)?;
        if site == Site::Statement(Arc::as_ptr(&old.body)) {
            return None;
        }
        let index: usize = self.sites.iter().position(|known| known.0 == site).unwrap_or(self.sites.len());
        if index == self.sites.len() {
            self.sites.push((site, Vec::new()));
        }
        self.count += 1;
        self.sites[index].1.push((self.count, version));
        Some(Alternative { site: index as u32, number: self.count })
    }

    /// The checker leaves out each alternative that does not compile.
    pub fn unit(&self) -> Unit {
        let mut unit: Unit = self.unit.clone();
        for item in &mut unit.items {
            if let Item::Function(function) = item {
                *function = Arc::new(Function { body: self.statement(&function.body), ..(**function).clone() });
            }
        }
        unit
    }

    /// The last first, each with the test of its selector.
    fn versions(&self, site: Site, span: Span) -> impl Iterator<Item = (Arc<Expr>, &Version)> {
        let found = (0..).zip(&self.sites).find(|(_, known)| known.0 == site);
        found.into_iter().flat_map(move |(site, (_, versions))| {
            let selected = move |number: u32| Expr::new(ExprKind::Selected(Alternative { site, number }), span);
            versions.iter().rev().map(move |(number, version)| (selected(*number), version))
        })
    }

    fn chosen(&self, site: Site, unedited: Arc<Stmt>) -> Arc<Stmt> {
        let span: Span = unedited.span;
        self.versions(site, span).fold(unedited, |rest, (condition, version)| match version {
            Version::Statement(then) => {
                Stmt::new(StmtKind::If { condition, then: then.clone(), otherwise: Some(rest) }, span)
            }
            Version::Expression(_) => rest,
        })
    }

    /// `as_int` gives every version one type.
    fn expression(&self, old: &Arc<Expr>, as_int: fn(&Arc<Expr>) -> Arc<Expr>) -> Arc<Expr> {
        let mut versions = self.versions(Site::Expression(Arc::as_ptr(old)), old.span).peekable();
        if versions.peek().is_none() {
            return old.clone();
        }
        versions.fold(as_int(old), |rest, (selected, version)| match version {
            Version::Expression(new) => Expr::new(ExprKind::Conditional(selected, as_int(new), rest), old.span),
            Version::Statement(_) => rest,
        })
    }

    fn statement(&self, old: &Arc<Stmt>) -> Arc<Stmt> {
        let test = |condition: &Arc<Expr>| self.expression(condition, truth);
        let kind: StmtKind = match &old.kind {
            StmtKind::Block(children) => {
                let gap = |index: usize| {
                    let (site, after) = (Site::Gap(Arc::as_ptr(old), index), index.checked_sub(1));
                    let at: Span = after.map_or(old.span.before(), |earlier| children[earlier].span.after());
                    let is_used: bool = self.sites.iter().any(|known| known.0 == site);
                    is_used.then(|| self.chosen(site, Stmt::new(StmtKind::Empty, at)))
                };
                let with_gap = |index: usize| [gap(index), children.get(index).map(|child| self.statement(child))];
                StmtKind::Block((0..=children.len()).flat_map(with_gap).flatten().collect())
            }
            StmtKind::If { condition, then, otherwise } => StmtKind::If {
                condition: test(condition),
                then: self.statement(then),
                otherwise: otherwise.as_ref().map(|otherwise| self.statement(otherwise)),
            },
            StmtKind::While { condition, body } => {
                StmtKind::While { condition: test(condition), body: self.statement(body) }
            }
            StmtKind::DoWhile { body, condition } => {
                StmtKind::DoWhile { body: self.statement(body), condition: test(condition) }
            }
            StmtKind::For { first, condition, step, body } => StmtKind::For {
                first: self.statement(first),
                condition: condition.as_ref().map(test),
                step: step.as_ref().map(|step| self.expression(step, effect)),
                body: self.statement(body),
            },
            StmtKind::Switch { value, body } => StmtKind::Switch { value: value.clone(), body: self.statement(body) },
            _ => return self.chosen(Site::Statement(Arc::as_ptr(old)), old.clone()),
        };
        self.chosen(Site::Statement(Arc::as_ptr(old)), Arc::new(Stmt { kind, span: old.span, origin: old.origin }))
    }
}

fn truth(test: &Arc<Expr>) -> Arc<Expr> {
    let not = |inner: Arc<Expr>| Expr::new(ExprKind::Unary(UnaryOp::Not, inner), test.span);
    not(not(test.clone()))
}

fn effect(step: &Arc<Expr>) -> Arc<Expr> {
    let (span, right): (Span, Arc<Expr>) = (step.span, Expr::new(ExprKind::Int(0, IntType::I32), step.span));
    Expr::new(ExprKind::Binary { op: BinaryOp::Comma, operator: span, left: step.clone(), right }, span)
}

/// The smallest site that holds all that differs.
fn located(old: &Arc<Stmt>, new: &Arc<Stmt>) -> Option<(Site, Version)> {
    if let (StmtKind::Block(ours), StmtKind::Block(theirs)) = (&old.kind, &new.kind) {
        let is_same = |(ours, theirs): &(&Arc<Stmt>, &Arc<Stmt>)| Arc::ptr_eq(ours, theirs);
        let head: usize = ours.iter().zip(theirs).take_while(is_same).count();
        let tail: usize = ours[head..].iter().rev().zip(theirs[head..].iter().rev()).take_while(is_same).count();
        let (ours, theirs) = (&ours[head..ours.len() - tail], &theirs[head..theirs.len() - tail]);
        let site: Site = match (ours, theirs) {
            ([old], [new]) => return located(old, new),
            ([], _) => Site::Gap(Arc::as_ptr(old), head),
            ([old], _) if may_be_chosen(old) => Site::Statement(Arc::as_ptr(old)),
            _ => return None,
        };
        let span: Span = ours.iter().chain(theirs).map(|it| it.span).reduce(Span::to)?;
        let block: Arc<Stmt> = Stmt::new(StmtKind::Block(theirs.to_vec()), span);
        return theirs.iter().all(|it| may_be_chosen(it)).then_some((site, Version::Statement(block)));
    }
    let (ours, theirs) = (old.children(), new.children());
    let is_alike: bool = std::mem::discriminant(&old.kind) == std::mem::discriminant(&new.kind)
        && ours.len() == theirs.len()
        && !matches!((&old.kind, &new.kind), (StmtKind::Switch { value: a, .. }, StmtKind::Switch { value: b, .. }) if !Arc::ptr_eq(a, b));
    let statements: Vec<_> = ours.into_iter().zip(theirs).filter(|(old, new)| !Arc::ptr_eq(old, new)).collect();
    let heads = heads(old).into_iter().zip(heads(new));
    let heads: Vec<_> = heads.filter(|(old, new)| old.map(Arc::as_ptr) != new.map(Arc::as_ptr)).collect();
    match (&statements[..], &heads[..]) {
        ([(old, new)], []) if is_alike => located(old, new),
        ([], [(Some(old), Some(new))]) if is_alike => {
            Some((Site::Expression(Arc::as_ptr(old)), Version::Expression(Arc::clone(new))))
        }
        _ => (may_be_chosen(old) && may_be_chosen(new))
            .then(|| (Site::Statement(Arc::as_ptr(old)), Version::Statement(new.clone()))),
    }
}

/// Its test and its step.
fn heads(statement: &Stmt) -> [Option<&Arc<Expr>>; 2] {
    match &statement.kind {
        StmtKind::If { condition, .. } | StmtKind::While { condition, .. } | StmtKind::DoWhile { condition, .. } => {
            [Some(condition), None]
        }
        StmtKind::For { condition, step, .. } => [condition.as_ref(), step.as_ref()],
        _ => [None, None],
    }
}

/// Whether it means the same as the branch of an `if`.
fn may_be_chosen(statement: &Stmt) -> bool {
    fn has_label(statement: &Stmt) -> bool {
        matches!(statement.kind, StmtKind::Case { .. } | StmtKind::Default | StmtKind::Label(_) | StmtKind::Function(_))
            || statement.children().into_iter().any(|child| has_label(child))
    }
    !matches!(statement.kind, StmtKind::Declaration(_)) && !has_label(statement)
}
