//! The building of the aligned automaton, as steps for a lecture.

use task::report;
use task::report::{Automaton, EdgeState, MethodStep, StepKind};

use super::label::Labeller;
use super::{AlignedAutomaton, Audience, Outline};

impl AlignedAutomaton<'_> {
    /// Both automata, then their alignment. They show the reference.
    pub fn steps(&self) -> Vec<MethodStep> {
        let alone = |title: &str, automaton: &Outline| {
            let drawn = automaton.draw();
            step(StepKind::Automaton, title, list_edges(&drawn), drawn)
        };
        let state = |is_own| if is_own { EdgeState::Open } else { EdgeState::Inserted };
        let aligned = self.draw(Audience::Instructor, |edge| Some((state(edge.student.is_some()), None)));
        vec![
            alone("The student's automaton", &self.student),
            alone("The reference's automaton", &self.reference),
            step(StepKind::Alignment, "Nodes, edges and variables are paired", list_pairs(&aligned), aligned),
        ]
    }
}

impl Outline<'_> {
    fn draw(&self) -> Automaton {
        let labeller = Labeller::new(self);
        let edges = self.edges.iter().map(|edge| report::Edge {
            from: edge.from,
            to: edge.to,
            kind: edge.kind,
            name: labeller.edge_name(edge.from, edge.to, edge.kind, Some(edge.end())),
            state: EdgeState::Open,
            student: labeller.edge(edge),
            reference: None,
            failing_input: None,
        });
        let nodes = (0..self.flow.nodes.len()).map(|node| labeller.node(node)).collect();
        Automaton { nodes, edges: edges.collect(), variables: Vec::new() }
    }
}

fn step(kind: StepKind, title: &str, detail: String, automaton: Automaton) -> MethodStep {
    let (student_lines, reference_lines) = (Vec::new(), Vec::new());
    MethodStep { kind, title: title.into(), detail, student_lines, reference_lines, automaton: Some(automaton) }
}

fn list_edges(automaton: &Automaton) -> String {
    let describe = |edge: &report::Edge| {
        let (from, to) = (&automaton.nodes[edge.from].name, &automaton.nodes[edge.to].name);
        let guard = if edge.student.guard.is_empty() { "true" } else { &edge.student.guard };
        format!("({from}) -> ({to}): [{guard}] {}", edge.student.actions.join("; "))
    };
    automaton.edges.iter().map(describe).collect::<Vec<_>>().join("\n")
}

fn list_pairs(automaton: &Automaton) -> String {
    let mut lines = vec!["Nodes (student = reference):".to_string()];
    for node in &automaton.nodes {
        lines.push(format!("  {}: {} = {}", node.function, node.name, node.reference.as_deref().unwrap_or("(none)")));
    }
    for edge in automaton.edges.iter().filter(|edge| edge.state == EdgeState::Inserted) {
        lines.push(format!(
            "Inserted edge: ({}) -> ({})",
            automaton.nodes[edge.from].name, automaton.nodes[edge.to].name
        ));
    }
    lines.push("Variables (student = reference):".into());
    for pair in &automaton.variables {
        let [student, reference] = [&pair.student, &pair.reference].map(|name| name.as_deref().unwrap_or("(fresh)"));
        lines.push(format!("  {student} = {reference}"));
    }
    lines.join("\n")
}
