//! An automaton in Graphviz's DOT language.

use task::report::{Automaton, Edge, EdgeLabel, EdgeState, Node, NodeKind};

/// One cluster for each function. An edge's state shows in its words and its line as well as its colour.
pub fn dot(automaton: &Automaton) -> String {
    let mut lines = vec!["digraph automaton {".to_string(), "  edge [fontname=monospace, fontsize=10];".into()];
    let nodes: Vec<(usize, &Node)> = automaton.nodes.iter().enumerate().collect();
    for (index, function) in nodes.chunk_by(|left, right| left.1.function == right.1.function).enumerate() {
        lines.push(format!("  subgraph cluster_{index} {{"));
        lines.push(format!("    label=\"{}\";", escape(&function[0].1.function)));
        lines.extend(function.iter().map(|&(id, node)| node_line(id, node)));
        lines.push("  }".into());
    }
    lines.extend(automaton.edges.iter().map(edge_line));
    let pairs = automaton.variables.iter().filter_map(|pair| {
        Some(format!("{} = {}", pair.student.as_deref().unwrap_or("(fresh)"), pair.reference.as_ref()?))
    });
    lines.push(format!("  label=\"{}\";\n}}\n", escape(&pairs.collect::<Vec<_>>().join(", "))));
    lines.join("\n")
}

fn node_line(id: usize, node: &Node) -> String {
    let shape = if matches!(node.kind, NodeKind::FunctionEntry | NodeKind::FunctionExit) { "box" } else { "ellipse" };
    let partner = node.reference.as_ref().filter(|&name| *name != node.name);
    let partner = partner.map(|name| format!("\\nreference: {}", escape(name))).unwrap_or_default();
    format!("    n{id} [shape={shape}, label=\"{}{partner}\"];", escape(&node.name))
}

fn edge_line(edge: &Edge) -> String {
    let (state, colour, style) = match edge.state {
        EdgeState::Proved => ("proved", "darkgreen", "solid"),
        EdgeState::Failing => ("failing", "red3", "bold"),
        EdgeState::Inserted => ("inserted", "blue3", "dashed"),
        EdgeState::Open => ("open", "gray40", "dotted"),
    };
    let mut rows = vec![format!("{} ({state})", edge.name)];
    rows.extend(label_rows(&edge.student, ""));
    rows.extend(edge.reference.iter().flat_map(|label| label_rows(label, "reference: ")));
    rows.extend(edge.failing_input.iter().map(|failing| format!("fails on: {}", failing.input.trim_end())));
    let label: String = rows.iter().map(|row| escape(row) + "\\l").collect();
    format!("  n{} -> n{} [color={colour}, style={style}, label=\"{label}\"];", edge.from, edge.to)
}

fn label_rows(label: &EdgeLabel, prefix: &str) -> Vec<String> {
    let guard = (!label.guard.is_empty()).then(|| format!("[{}]", label.guard));
    guard.iter().chain(&label.actions).map(|row| format!("{prefix}{row}")).collect()
}

/// Graphviz reads backslashes, and `&name;` as an entity, even inside quotes.
fn escape(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    text.replace(char::is_control, " ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tutor::examples;

    #[test]
    fn a_student_s_text_stays_inside_its_quotes() {
        let mut automaton = examples::repaired().automaton;
        automaton.edges[0].student.actions = vec![r#"printf("\"];\n&lt;")"#.into()];
        let drawn = dot(&automaton);
        assert!(drawn.contains(r#"\lprintf(\"\\\"];\\n&amp;lt;\")\l"#), "{drawn}");
    }
}
