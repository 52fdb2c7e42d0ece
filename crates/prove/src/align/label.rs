//! Nodes and edges in plain words and in their program's own text.

use c::Span;
use c::typed::{CompareOp, Expr, ExprKind, Initialiser, UnaryOp};
use c::walk::{initial_values, unconverted};
use task::report;
use task::report::{EdgeKind, EdgeLabel, NodeKind};

use super::Outline;
use super::outline::{Edge, StopId};
use crate::cfa::flow::{PointId, Step};

pub struct Labeller<'a> {
    outline: &'a Outline<'a>,
    line_starts: Vec<u32>,
}

impl<'a> Labeller<'a> {
    pub fn new(outline: &'a Outline<'a>) -> Self {
        let breaks = outline.side.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        Self { outline, line_starts: std::iter::once(0).chain(breaks).collect() }
    }

    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    pub fn node(&self, id: StopId) -> report::Node {
        let (stop, flow) = (&self.outline.stops[id], &self.outline.flow);
        let span: Span = stop.node.map_or(flow.points[stop.point].span, |node| flow.nodes[node].span);
        let (first, last) = (self.line(span.start), self.line(span.end.saturating_sub(1)));
        let (name, line) = match (stop.kind, flow.points[stop.point].step) {
            (NodeKind::FunctionEntry, _) => ("start".into(), first),
            (NodeKind::LoopEntry, _) => (format!("loop, line {first}"), first),
            (NodeKind::LoopExit, _) => (format!("after loop, line {first}"), last),
            (NodeKind::FunctionExit, _) => ("end".into(), last),
            (_, Step::Switch(_)) => (format!("switch, line {first}"), first),
            (NodeKind::Branch, _) => (format!("test, line {first}"), first),
            (NodeKind::Join, _) => (format!("line {first}"), first),
        };
        let function = self.outline.side.program.function(stop.function).name.to_string();
        report::Node { kind: stop.kind, name, function, line, depth: stop.depth, reference: None }
    }

    /// `end` is the edge's last point, unless it is an inserted edge.
    pub fn edge_name(&self, from: StopId, to: StopId, kind: EdgeKind, end: Option<PointId>) -> String {
        let (stops, span) = (&self.outline.stops, end.map(|end| self.outline.flow.points[end].span));
        let at = span.map(|span| format!(", line {}", self.line(span.start))).unwrap_or_default();
        match (kind, stops[to].kind) {
            (EdgeKind::Return, _) if span.is_some_and(|span| self.outline.side.text_of(span) == "}") => "finish".into(),
            (EdgeKind::Return, _) if span.is_none() => "return early".into(),
            (EdgeKind::Return, _) => format!("return{at}"),
            (EdgeKind::Break, _) => format!("break out{at}"),
            (_, NodeKind::LoopExit) => "leave the loop".into(),
            _ if to <= from => "go round again".into(),
            (_, NodeKind::LoopEntry) if stops[to].depth > 0 => "enter the inner loop".into(),
            (_, NodeKind::LoopEntry) => "enter the loop".into(),
            _ => "go on".into(),
        }
    }

    pub fn edge(&self, edge: &Edge) -> EdgeLabel {
        let test: Option<PointId> = self.outline.stops[edge.from].test;
        let acts = |&&point: &&PointId| self.outline.acts(point) && Some(point) != test;
        let mut actions: Vec<String> =
            edge.points.iter().filter(acts).filter_map(|&point| self.action(point)).collect();
        actions.extend((edge.kind == EdgeKind::Break).then(|| "break".into()));
        let guard: String = test.map(|test| self.guard(test, &edge.ways)).unwrap_or_default();
        EdgeLabel { guard, actions, lines: self.lines(&edge.points) }
    }

    pub fn lines(&self, points: &[PointId]) -> Vec<u32> {
        let code = points.iter().map(|&point| &self.outline.flow.points[point]).filter(|point| match point.step {
            Step::Gap(_) => false,
            Step::Declare(declaration) => declaration.initialiser.is_some(),
            _ => point.span.start < point.span.end,
        });
        let mut lines: Vec<u32> =
            code.flat_map(|code| self.line(code.span.start)..=self.line(code.span.end - 1)).collect();
        lines.sort_unstable();
        lines.dedup();
        lines
    }

    fn action(&self, point: PointId) -> Option<String> {
        let point = &self.outline.flow.points[point];
        let Step::Declare(declaration) = point.step else {
            return Some(self.text(point.span).trim_end_matches([';', ' ']).into());
        };
        let name = &self.outline.side.program.variable(declaration.variable).name;
        let value = match declaration.initialiser.as_ref().filter(|_| !name.is_empty())? {
            Initialiser::Value(value) => self.text(value.span),
            Initialiser::Parts(_) => {
                let mut spans: Vec<Span> = initial_values(declaration).iter().map(|value| value.span).collect();
                spans.dedup();
                format!("{{{}}}", spans.into_iter().map(|span| self.text(span)).collect::<Vec<_>>().join(", "))
            }
        };
        Some(format!("{name} = {value}"))
    }

    /// When a test takes one of these ways out.
    fn guard(&self, test: PointId, ways: &[usize]) -> String {
        let points = &self.outline.flow.points;
        match (points[test].step, ways) {
            (Step::Switch(switch), _) => {
                let label = |&way: &usize| match way < switch.cases.len() || switch.default.is_some() {
                    true => self.text(points[points[test].next[way]].span).trim_end_matches([':', ' ']).into(),
                    false => "no case".into(),
                };
                let mut labels: Vec<String> = ways.iter().map(label).collect();
                labels.dedup();
                labels.join(", ")
            }
            (Step::Branch(condition), [1]) => self.negation(condition),
            (_, [0]) => self.text(points[test].span),
            _ => format!("{}, or not", self.text(points[test].span)),
        }
    }

    fn negation(&self, test: &Expr) -> String {
        match &unconverted(test).kind {
            // Turning one operator of `a < b < c` round would read as something else.
            ExprKind::Compare(operator, left, right) if !matches!(unconverted(left).kind, ExprKind::Compare(..)) => {
                if let Some(at) = operator_span(self.outline.side.text, left.span, right.span) {
                    let before = self.text(Span { end: at.start, ..test.span });
                    return format!(
                        "{before} {} {}",
                        opposite(*operator),
                        self.text(Span { start: at.end, ..test.span })
                    );
                }
            }
            ExprKind::Unary(UnaryOp::Not, inner) if inner.span != test.span => return self.text(inner.span),
            ExprKind::Load(_) | ExprKind::Call(..) => return format!("!{}", self.text(test.span)),
            _ => {}
        }
        format!("!({})", self.text(test.span))
    }

    /// On one line.
    fn text(&self, span: Span) -> String {
        self.outline.side.text_of(span).lines().map(str::trim).collect::<Vec<_>>().join(" ")
    }
}

/// The spelling of the comparison that holds when this one does not.
fn opposite(operator: CompareOp) -> &'static str {
    match operator {
        CompareOp::Equal => "!=",
        CompareOp::NotEqual => "==",
        CompareOp::Less => ">=",
        CompareOp::LessOrEqual => ">",
        CompareOp::Greater => "<=",
        CompareOp::GreaterOrEqual => "<",
    }
}

/// Where the operator between two operands is written; `None` inside a macro.
fn operator_span(text: &str, left: Span, right: Span) -> Option<Span> {
    let between = text.get(left.end as usize..right.start as usize)?;
    let is_padding = |character: char| character.is_whitespace() || "()".contains(character);
    let operator = between.trim_matches(is_padding);
    let start = left.end + (between.len() - between.trim_start_matches(is_padding).len()) as u32;
    let is_operator = (1..=3).contains(&operator.len()) && operator.bytes().all(|byte| b"+-*/%<>=!&|^".contains(&byte));
    is_operator.then_some(Span { start, end: start + operator.len() as u32 })
}
