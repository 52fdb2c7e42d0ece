//! A program's control flow as a graph of points, cut at the entry and exit of each function and loop.
//!
//! ```text
//! i = 0; while (i < n) { i++; }     Start(entry) -> `i = 0` -> End(loop)
//!                                   Start(loop)  -> `i < n` -> `i++` -> End(loop)
//!                                                        `---> End(after loop)
//! ```
//!
//! Points are numbered in running order, so each leads only to later ones, unless a `goto` jumps back.

use rustc_hash::FxHashMap;

use super::Side;
use crate::base::Span;
use crate::c::library::Library;
use crate::c::typed::{Declaration, Expr, ExprKind, FunctionId, LabelId, Loop, Stmt, StmtKind, Switch};
use crate::c::walk::initial_values;
use crate::report::{EdgeKind, NodeKind};

pub type NodeId = usize;
pub type PointId = usize;

pub struct Node {
    pub kind: NodeKind,
    pub function: FunctionId,
    /// The whole function or loop.
    pub span: Span,
    pub depth: u32,
    /// An entry's exit, and an exit's entry.
    pub twin: NodeId,
    pub start: PointId,
}

pub struct Point<'a> {
    pub step: Step<'a>,
    pub span: Span,
    /// After a `Branch`: true, then false. After a `Switch`: each case, then the default.
    pub next: Vec<PointId>,
}

#[derive(Clone, Copy)]
pub enum Step<'a> {
    /// Does nothing: a node's start, a label or a jump.
    Pass,
    /// Where a statement could be added.
    Gap(Gap),
    Evaluate(&'a Expr),
    Declare(&'a Declaration),
    Return(Option<&'a Expr>),
    Branch(&'a Expr),
    Switch(&'a Switch),
    End(NodeId, EdgeKind),
}

/// A place beside the statement that the point's span covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gap {
    pub after: bool,
    /// The statement is a body without braces.
    pub bare: bool,
}

impl<'a> Step<'a> {
    pub fn expressions(self) -> Vec<&'a Expr> {
        match self {
            Step::Evaluate(value) | Step::Return(Some(value)) | Step::Branch(value) => vec![value],
            Step::Switch(switch) => vec![&switch.value],
            Step::Declare(declaration) => initial_values(declaration),
            _ => Vec::new(),
        }
    }
}

/// A point's way out that leads nowhere yet.
type Loose = (PointId, usize);

enum Enclosing {
    Loop { breaks: Vec<PointId>, continues: Vec<Loose> },
    Switch { breaks: Vec<Loose> },
}

#[derive(Default)]
struct Builder<'a> {
    nodes: Vec<Node>,
    points: Vec<Point<'a>>,
    loose: Vec<Loose>,
    enclosing: Vec<Enclosing>,
    returns: Vec<PointId>,
    labels: FxHashMap<LabelId, PointId>,
    jumps: Vec<(Loose, LabelId)>,
    function: u32,
}

/// Leaves out a generated driver.
pub fn build(side: Side<'_>) -> (Vec<Node>, Vec<Point<'_>>) {
    let mut builder = Builder::default();
    for (index, function) in side.program.functions.iter().enumerate() {
        if !side.text_of(function.span).is_empty() {
            builder.function = index as u32;
            let entry = builder.node(NodeKind::FunctionEntry, function.span);
            builder.statements(&function.body);
            builder.leave_function(Span { start: function.span.end - 1, ..function.span });
            let returns = std::mem::take(&mut builder.returns);
            builder.exit_node(NodeKind::FunctionExit, entry, returns);
            builder.loose.clear();
        }
    }
    for ((point, way), label) in builder.jumps {
        builder.points[point].next[way] = builder.labels.get(&label).copied().unwrap_or(point);
    }
    (builder.nodes, builder.points)
}

impl<'a> Builder<'a> {
    fn point(&mut self, step: Step<'a>, span: Span) -> PointId {
        let id = self.points.len();
        for (point, way) in self.loose.drain(..) {
            self.points[point].next[way] = id;
        }
        self.points.push(Point { step, span, next: Vec::new() });
        if !matches!(step, Step::End(..)) {
            self.loose = vec![self.way_out(id)];
        }
        id
    }

    fn way_out(&mut self, point: PointId) -> Loose {
        self.points[point].next.push(point);
        (point, self.points[point].next.len() - 1)
    }

    fn node(&mut self, kind: NodeKind, span: Span) -> NodeId {
        let start = self.point(Step::Pass, Span::default());
        if kind == NodeKind::FunctionExit {
            self.points[start].next.clear();
        }
        let depth = self.enclosing.iter().filter(|outer| matches!(outer, Enclosing::Loop { .. })).count() as u32;
        self.nodes.push(Node { kind, function: FunctionId(self.function), span, depth, twin: 0, start });
        self.nodes.len() - 1
    }

    /// Adds the exit of `entry`, and points the `ends` at it.
    fn exit_node(&mut self, kind: NodeKind, entry: NodeId, ends: Vec<PointId>) {
        let exit = self.node(kind, self.nodes[entry].span);
        (self.nodes[entry].twin, self.nodes[exit].twin) = (exit, entry);
        for end in ends {
            if let Step::End(target, _) = &mut self.points[end].step {
                *target = exit;
            }
        }
    }

    fn leave_function(&mut self, span: Span) {
        let end = self.point(Step::End(0, EdgeKind::Return), span);
        self.returns.push(end);
    }

    fn statements(&mut self, statements: &'a [Stmt]) {
        for (index, statement) in statements.iter().enumerate() {
            if matches!(statement.kind, StmtKind::Declare(_) | StmtKind::Label(_)) {
                self.statement(statement);
                continue;
            }
            self.point(Step::Gap(Gap { after: false, bare: false }), statement.span);
            self.statement(statement);
            if index + 1 == statements.len() {
                self.point(Step::Gap(Gap { after: true, bare: false }), statement.span);
            }
        }
    }

    fn body(&mut self, body: &'a Stmt) {
        if matches!(&body.kind, StmtKind::Block(inner) if !is_for(body, inner)) {
            return self.statement(body);
        }
        self.point(Step::Gap(Gap { after: false, bare: true }), body.span);
        self.statement(body);
        self.point(Step::Gap(Gap { after: true, bare: true }), body.span);
    }

    fn statement(&mut self, statement: &'a Stmt) {
        let span = statement.span;
        match &statement.kind {
            StmtKind::Expr(value) => {
                self.point(Step::Evaluate(value), span);
                if matches!(value.kind, ExprKind::Library(Library::Exit | Library::Abort, _)) {
                    self.leave_function(span);
                }
            }
            StmtKind::Declare(declaration) => _ = self.point(Step::Declare(declaration), span),
            StmtKind::Block(inner) if is_for(statement, inner) => inner.iter().for_each(|part| self.statement(part)),
            StmtKind::Block(inner) => self.statements(inner),
            StmtKind::If { condition, then, otherwise } => {
                let branch = self.point(Step::Branch(condition), condition.span);
                self.body(then);
                let second_arm = vec![self.way_out(branch)];
                let first_arm = std::mem::replace(&mut self.loose, second_arm);
                otherwise.iter().for_each(|otherwise| self.body(otherwise));
                self.loose.extend(first_arm);
            }
            StmtKind::Loop(repeat) => self.repeat(repeat, span),
            StmtKind::Switch(switch) => self.switch(switch),
            StmtKind::Label(label) => {
                let point = self.point(Step::Pass, Span::default());
                self.labels.insert(*label, point);
            }
            StmtKind::Goto(label) => {
                self.point(Step::Pass, span);
                self.jumps.extend(self.loose.drain(..).map(|way| (way, *label)));
            }
            StmtKind::Break => self.leave_innermost(span),
            StmtKind::Continue => {
                self.point(Step::Pass, span);
                for outer in self.enclosing.iter_mut().rev() {
                    if let Enclosing::Loop { continues, .. } = outer {
                        continues.append(&mut self.loose);
                    }
                }
            }
            StmtKind::Return(value) => {
                self.point(Step::Return(value.as_ref()), span);
                self.leave_function(span);
            }
        }
    }

    fn leave_innermost(&mut self, span: Span) {
        let in_loop = matches!(self.enclosing.last(), Some(Enclosing::Loop { .. }));
        let point = self.point(if in_loop { Step::End(0, EdgeKind::Break) } else { Step::Pass }, span);
        match self.enclosing.last_mut() {
            Some(Enclosing::Loop { breaks, .. }) => breaks.push(point),
            Some(Enclosing::Switch { breaks }) => breaks.append(&mut self.loose),
            None => {}
        }
    }

    fn repeat(&mut self, repeat: &'a Loop, span: Span) {
        let again = Step::End(self.nodes.len(), EdgeKind::Normal);
        self.point(again, Span::default());
        let entry = self.node(NodeKind::LoopEntry, span);
        let mut test = repeat.tests_first.then(|| self.test(repeat)).flatten();
        self.enclosing.push(Enclosing::Loop { breaks: Vec::new(), continues: Vec::new() });
        self.body(&repeat.body);
        let Some(Enclosing::Loop { breaks: mut ends, continues }) = self.enclosing.pop() else { return };
        self.loose.extend(continues);
        if let Some(step) = &repeat.step {
            self.point(Step::Evaluate(step), step.span);
        }
        if !repeat.tests_first {
            test = self.test(repeat);
        }
        self.point(again, Span::default());
        if let Some(test) = test {
            self.loose = vec![self.way_out(test)];
            ends.push(self.point(Step::End(0, EdgeKind::Normal), Span::default()));
        }
        self.exit_node(NodeKind::LoopExit, entry, ends);
    }

    /// `None` for a loop that only a jump can leave.
    fn test(&mut self, repeat: &'a Loop) -> Option<PointId> {
        let condition = repeat.condition.as_ref().filter(|condition| !matches!(condition.kind, ExprKind::Int(1..)))?;
        Some(self.point(Step::Branch(condition), condition.span))
    }

    fn switch(&mut self, switch: &'a Switch) {
        let point = self.point(Step::Switch(switch), switch.value.span);
        self.loose.clear();
        self.points[point].next.clear();
        for label in switch.cases.iter().map(|&(_, label)| label).chain(switch.default) {
            let way = self.way_out(point);
            self.jumps.push((way, label));
        }
        let breaks = switch.default.is_none().then(|| self.way_out(point)).into_iter().collect();
        self.enclosing.push(Enclosing::Switch { breaks });
        self.statement(&switch.body);
        if let Some(Enclosing::Switch { breaks }) = self.enclosing.pop() {
            self.loose.extend(breaks);
        }
    }
}

/// Whether a block is a `for`, which ends with its loop and not with a brace of its own.
fn is_for(block: &Stmt, inner: &[Stmt]) -> bool {
    inner.last().is_some_and(|last| matches!(last.kind, StmtKind::Loop(_)) && last.span.end == block.span.end)
}
