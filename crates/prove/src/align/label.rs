//! Nodes and edges in plain words and in their program's own text.

use c::Span;
use c::typed::{CompareOp, Expr, ExprKind, Initialiser, UnaryOp};
use c::walk::{initial_values, unconverted};
use task::report;
use task::report::{EdgeKind, EdgeLabel, NodeKind};

use super::Outline;
use super::outline::{Condition, Edge, Guard};
use crate::cfa::flow::{NodeId, PointId, Step};

pub struct Labeller<'a> {
    automaton: &'a Outline<'a>,
    line_starts: Vec<u32>,
}

impl<'a> Labeller<'a> {
    pub fn new(automaton: &'a Outline<'a>) -> Self {
        let breaks = automaton.side.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        Self { automaton, line_starts: std::iter::once(0).chain(breaks).collect() }
    }

    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    pub fn node(&self, id: NodeId) -> report::Node {
        let node = &self.automaton.flow.nodes[id];
        let (first, last) = (self.line(node.span.start), self.line(node.span.end.saturating_sub(1)));
        let (name, line) = match node.kind {
            NodeKind::FunctionEntry => ("start".into(), first),
            NodeKind::LoopEntry => (format!("loop, line {first}"), first),
            NodeKind::LoopExit => (format!("after loop, line {first}"), last),
            NodeKind::FunctionExit => ("end".into(), last),
        };
        let function = self.automaton.side.program.function(node.function).name.to_string();
        report::Node { kind: node.kind, name, function, line, depth: node.depth, reference: None }
    }

    /// `end` is the edge's last point, unless it is an inserted edge.
    pub fn edge_name(&self, from: NodeId, to: NodeId, kind: EdgeKind, end: Option<PointId>) -> String {
        let nodes = &self.automaton.flow.nodes;
        let span = end.map(|end| self.automaton.flow.points[end].span);
        let at = span.map(|span| format!(", line {}", self.line(span.start))).unwrap_or_default();
        match (kind, nodes[to].kind) {
            (EdgeKind::Return, _) if span.is_some_and(|span| span.end == nodes[to].span.end) => "finish".into(),
            (EdgeKind::Return, _) if span.is_none() => "return early".into(),
            (EdgeKind::Return, _) => format!("return{at}"),
            (EdgeKind::Break, _) => format!("break out{at}"),
            (_, NodeKind::LoopExit) => "leave the loop".into(),
            _ if to <= from => "go round again".into(),
            _ if nodes[to].depth > 0 => "enter the inner loop".into(),
            _ => "enter the loop".into(),
        }
    }

    pub fn edge(&self, edge: &Edge) -> EdgeLabel {
        let (guard, actions) = self.automaton.guarded_actions(edge);
        let actions = actions.iter().filter_map(|action| {
            let text = self.action(action.point)?;
            Some(if action.guard.is_empty() { text } else { format!("if ({}) {text}", self.guard(&action.guard)) })
        });
        EdgeLabel { guard: self.guard(&guard), actions: actions.collect(), lines: self.lines(&edge.points) }
    }

    pub fn lines(&self, points: &[PointId]) -> Vec<u32> {
        let code = points.iter().map(|&point| &self.automaton.flow.points[point]).filter(|point| match point.step {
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
        let point = &self.automaton.flow.points[point];
        let Step::Declare(declaration) = point.step else {
            return Some(self.text(point.span).trim_end_matches([';', ' ']).into());
        };
        let name = &self.automaton.side.program.variable(declaration.variable).name;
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

    fn guard(&self, guard: &Guard) -> String {
        let conditions = guard.iter().map(|condition| self.condition(condition));
        let bracket = |text: String| if guard.len() > 1 && text.contains("||") { format!("({text})") } else { text };
        conditions.map(bracket).collect::<Vec<_>>().join(" && ")
    }

    fn condition(&self, condition: &Condition) -> String {
        match *condition {
            Condition::Elided => "...".into(),
            Condition::Any(ref guards) => guards.iter().map(|guard| self.guard(guard)).collect::<Vec<_>>().join(" || "),
            Condition::Takes(point, way) => match self.automaton.flow.points[point].step {
                Step::Switch(switch) => {
                    let value = self.text(switch.value.span);
                    let test = |operator, &(case, _): &(i128, _)| format!("{value} {operator} {case}");
                    let default = || switch.cases.iter().map(|case| test("!=", case)).collect::<Vec<_>>().join(" && ");
                    switch.cases.get(way).map_or_else(default, |case| test("==", case))
                }
                Step::Branch(test) if way == 1 => self.negation(test),
                _ => self.text(self.automaton.flow.points[point].span),
            },
        }
    }

    fn negation(&self, test: &Expr) -> String {
        match &unconverted(test).kind {
            ExprKind::Compare(operator, left, right) => {
                if let Some(at) = operator_span(self.automaton.side.text, left.span, right.span) {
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
        self.automaton.side.text_of(span).lines().map(str::trim).collect::<Vec<_>>().join(" ")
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
