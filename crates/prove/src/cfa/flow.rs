//! A program's control flow as a graph of points, cut at the entry and exit of each function and loop.
//!
//! ```text
//! i = 0; while (i < n) { i++; }     Start(entry) -> `i = 0` -> End(loop)
//!                                   Start(loop)  -> `i < n` -> `i++` -> End(loop)
//!                                                        `---> End(after loop)
//! ```
//!
//! Points are numbered in running order, so each leads only to later ones, unless a `goto` jumps back. The lowering
//! turns a function's points into blocks wherever it is called, and the screen draws them once.

use std::ops::Range;

use c::Span;
use c::library::Library;
use c::typed::{Declaration, Expr, ExprKind, FunctionId, LabelId, Loop, Program, Stmt, StmtKind, Switch, VarId};
use c::walk::initial_values;
use rustc_hash::FxHashMap;
use task::report::{EdgeKind, NodeKind};

pub type NodeId = usize;
pub type PointId = usize;

/// The student's own functions come first.
pub struct Flow<'a> {
    pub nodes: Vec<Node>,
    pub points: Vec<Point<'a>>,
    /// The points of each function, by its id.
    pub bodies: Vec<Range<PointId>>,
}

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
    /// The variables that may be pointed at, and whose block is left here.
    pub expiring: Vec<VarId>,
}

#[derive(Clone, Copy)]
pub enum Step<'a> {
    Start(NodeId),
    /// Does nothing: a label, a jump or the end of a block.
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

/// Each with how much of `Builder::in_scope` was declared outside it.
enum Enclosing {
    Loop { breaks: Vec<PointId>, continues: Vec<Loose>, outside: usize },
    Switch { breaks: Vec<Loose>, outside: usize },
}

struct Builder<'a> {
    program: &'a Program,
    nodes: Vec<Node>,
    points: Vec<Point<'a>>,
    loose: Vec<Loose>,
    enclosing: Vec<Enclosing>,
    returns: Vec<PointId>,
    labels: FxHashMap<LabelId, PointId>,
    jumps: Vec<(Loose, LabelId)>,
    function: FunctionId,
    /// The variables of the open blocks that may be pointed at.
    in_scope: Vec<VarId>,
    /// For each open block but the function's own, how many of them were declared outside it.
    blocks: Vec<usize>,
}

impl<'a> Flow<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (nodes, points, loose, enclosing, returns, labels, jumps, in_scope, blocks) = Default::default();
        let function = FunctionId(0);
        let mut builder =
            Builder { program, nodes, points, loose, enclosing, returns, labels, jumps, function, in_scope, blocks };
        let mut functions: Vec<FunctionId> = (0..program.functions.len() as u32).map(FunctionId).collect();
        functions.sort_by_key(|&id| !program.is_own(program.function(id).span));
        let mut bodies: Vec<Range<PointId>> = vec![0..0; functions.len()];
        functions.into_iter().for_each(|id| bodies[id.0 as usize] = builder.whole_function(id));
        for ((point, way), label) in builder.jumps {
            builder.points[point].next[way] = builder.labels.get(&label).copied().unwrap_or(point);
        }
        Self { nodes: builder.nodes, points: builder.points, bodies }
    }

    /// The points that may run next, in the same function.
    pub fn onward(&self, point: PointId) -> &[PointId] {
        match self.points[point].step {
            Step::End(node, _) => std::slice::from_ref(&self.nodes[node].start),
            _ => &self.points[point].next,
        }
    }
}

impl<'a> Builder<'a> {
    fn whole_function(&mut self, id: FunctionId) -> Range<PointId> {
        let (function, first) = (self.program.function(id), self.points.len());
        self.function = id;
        let entry: NodeId = self.node(NodeKind::FunctionEntry, function.span);
        self.statements(&function.body);
        self.leave_function(Span { start: function.span.end.saturating_sub(1), ..function.span });
        let returns: Vec<PointId> = std::mem::take(&mut self.returns);
        self.exit_node(NodeKind::FunctionExit, entry, returns);
        self.loose.clear();
        self.in_scope.clear();
        first..self.points.len()
    }

    /// A point at which all but the first `outside` of the variables in scope end.
    fn leaving(&mut self, step: Step<'a>, span: Span, outside: usize) -> PointId {
        let point: PointId = self.point(step, span);
        self.points[point].expiring = self.in_scope[outside..].to_vec();
        point
    }

    fn block(&mut self, block: &'a Stmt, inner: &'a [Stmt]) {
        let outside: usize = self.in_scope.len();
        self.blocks.push(outside);
        match is_for(block, inner) {
            true => inner.iter().for_each(|part| self.statement(part)),
            false => self.statements(inner),
        }
        self.blocks.pop();
        if self.in_scope.len() > outside {
            self.leaving(Step::Pass, Span::default(), outside);
            self.in_scope.truncate(outside);
        }
    }

    fn point(&mut self, step: Step<'a>, span: Span) -> PointId {
        let id = self.points.len();
        for (point, way) in self.loose.drain(..) {
            self.points[point].next[way] = id;
        }
        self.points.push(Point { step, span, next: Vec::new(), expiring: Vec::new() });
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
        let start = self.point(Step::Start(self.nodes.len()), Span::default());
        if kind == NodeKind::FunctionExit {
            self.points[start].next.clear();
        }
        let depth = self.enclosing.iter().filter(|outer| matches!(outer, Enclosing::Loop { .. })).count() as u32;
        self.nodes.push(Node { kind, function: self.function, span, depth, twin: 0, start });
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
            StmtKind::Declare(declaration) => {
                self.point(Step::Declare(declaration), span);
                let variable = self.program.variable(declaration.variable);
                self.in_scope.extend((variable.address_taken && !variable.is_static).then_some(declaration.variable));
            }
            StmtKind::Block(inner) => self.block(statement, inner),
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
                let point = self.point(Step::Pass, span);
                self.labels.insert(*label, point);
            }
            StmtKind::Goto(label) => {
                // It may leave any block but the function's own.
                self.leaving(Step::Pass, span, self.blocks.first().copied().unwrap_or(self.in_scope.len()));
                self.jumps.extend(self.loose.drain(..).map(|way| (way, *label)));
            }
            StmtKind::Break => self.leave_innermost(span),
            StmtKind::Continue => self.go_round(span),
            StmtKind::Return(value) => {
                self.point(Step::Return(value.as_ref()), span);
                self.leave_function(span);
            }
        }
    }

    fn leave_innermost(&mut self, span: Span) {
        let Some(mut innermost) = self.enclosing.pop() else { return };
        match &mut innermost {
            Enclosing::Loop { breaks, outside, .. } => {
                breaks.push(self.leaving(Step::End(0, EdgeKind::Break), span, *outside));
            }
            Enclosing::Switch { breaks, outside } => {
                self.leaving(Step::Pass, span, *outside);
                breaks.append(&mut self.loose);
            }
        }
        self.enclosing.push(innermost);
    }

    fn go_round(&mut self, span: Span) {
        let mut enclosing: Vec<Enclosing> = std::mem::take(&mut self.enclosing);
        if let Some(Enclosing::Loop { continues, outside, .. }) =
            enclosing.iter_mut().rfind(|outer| matches!(outer, Enclosing::Loop { .. }))
        {
            self.leaving(Step::Pass, span, *outside);
            continues.append(&mut self.loose);
        }
        self.enclosing = enclosing;
    }

    fn repeat(&mut self, repeat: &'a Loop, span: Span) {
        let again = Step::End(self.nodes.len(), EdgeKind::Normal);
        self.point(again, Span::default());
        let entry = self.node(NodeKind::LoopEntry, span);
        let mut test = repeat.tests_first.then(|| self.test(repeat)).flatten();
        self.enclosing.push(Enclosing::Loop {
            breaks: Vec::new(),
            continues: Vec::new(),
            outside: self.in_scope.len(),
        });
        self.body(&repeat.body);
        let Some(Enclosing::Loop { breaks: mut ends, continues, .. }) = self.enclosing.pop() else { return };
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
        self.enclosing.push(Enclosing::Switch { breaks, outside: self.in_scope.len() });
        self.statement(&switch.body);
        if let Some(Enclosing::Switch { breaks, .. }) = self.enclosing.pop() {
            self.loose.extend(breaks);
        }
    }
}

/// Whether a block is a `for`, which ends with its loop and not with a brace of its own.
fn is_for(block: &Stmt, inner: &[Stmt]) -> bool {
    inner.last().is_some_and(|last| matches!(last.kind, StmtKind::Loop(_)) && last.span.end == block.span.end)
}
