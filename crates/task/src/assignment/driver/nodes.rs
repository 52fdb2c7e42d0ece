//! Lists and binary trees: the C that builds and prints one, and the same building in Rust, to show it.
//!
//! The input is a count, and then each node's fields. Every such input is valid, so that any can be shrunk. Each node is
//! put in at the first free link that it comes to:
//!
//! | | a node goes |
//! |---|---|
//! | a list | to the end |
//! | an ordered list | before the first with a greater key |
//! | a tree | by the bits of one more number, the lowest first: left for 0, and right for 1 |
//! | a search tree | by its key, and nowhere if that is there already |

use std::cmp::Ordering;

use anyhow::{Context, Result, bail};
use c::tree::Tree;
use c::typed::Program;
use c::types::Type;
use serde::{Deserialize, Serialize};

use super::record::Record;
use super::signature::{Scalar, Shape, Signature};

/// The way to any of them fits in a `long`.
pub const MOST_NODES: usize = 60;
/// A list that is longer when it is printed has a cycle, and so has a tree that is deeper.
const MOST_PRINTED: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Nodes {
    pub record: usize,
    /// The field that it is ordered by.
    pub key: Option<usize>,
}

/// A node of a tree that is being shown or read. Its children are places in the same list.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    /// As a call shows them.
    pub fields: Vec<String>,
    pub children: [Option<usize>; 2],
}

/// Whether a function frees the very node that it is given.
pub fn frees_its_argument(tree: &Tree, function: usize) -> bool {
    let (parameters, body) = (&tree.functions[function].parameters, tree.functions[function].node.body.span);
    let is_parameter = |variable: Option<usize>| variable.is_some_and(|it| parameters.contains(&it));
    // Such as `node *old = head;`
    let is_copy = |variable: Option<usize>| {
        tree.within(body).filter(|it| is_parameter(it.variable)).any(|source| {
            let words: Vec<&str> =
                tree.words(c::Span { start: body.start, end: tree.token_before(source.span.start).end }).collect();
            let next: Option<&str> = tree.words(c::Span { start: source.span.end, end: body.end }).next();
            variable.is_some_and(|it| words.ends_with(&[&*tree.variables[it].name, "="])) && next != Some("->")
        })
    };
    let freed = tree.calls(body).filter(|call| call.1 == "free").filter_map(|call| call.2.first());
    freed.map(|pointer| tree.variable_of(pointer)).any(|it| is_parameter(it) || is_copy(it))
}

impl Signature {
    /// For a pointer to a struct with links.
    pub fn nodes(&mut self, program: &Program, ty: &Type) -> Option<Nodes> {
        let Type::Pointer(target) = ty else { return None };
        let Type::Struct(id) = **target else { return None };
        self.record(program, id)
            .filter(|&it| !self.records[it].links.is_empty())
            .map(|record| Nodes { record, key: None })
    }

    /// With the order that the settings give to a parameter.
    pub fn ordered(&self, mut shape: Shape, field: Option<&String>, name: &str) -> Result<Shape> {
        match (&mut shape, field) {
            (Shape::Nodes(nodes) | Shape::Head(nodes), Some(field)) => {
                let is_key = |it: &(String, Scalar)| it.0 == *field && !matches!(it.1, Scalar::Record(_));
                let key: Option<usize> = self.records[nodes.record].fields.iter().position(is_key);
                nodes.key =
                    Some(key.with_context(|| format!("under `ordered`: `{field}` is no number or word in `{name}`"))?);
            }
            (_, Some(_)) => bail!("under `ordered`: `{name}` of {} is no list or tree", self.name),
            (_, None) => {}
        }
        Ok(shape)
    }

    pub fn is_tree(&self, nodes: Nodes) -> bool {
        self.records[nodes.record].links.len() == 2
    }

    pub fn has_ways(&self, nodes: Nodes) -> bool {
        self.is_tree(nodes) && nodes.key.is_none()
    }

    pub fn order_in_words(&self, nodes: Nodes) -> Option<String> {
        let key: &str = &self.records[nodes.record].fields[nodes.key?].0;
        Some(if self.is_tree(nodes) { format!("is a search tree by {key}") } else { format!("is in order of {key}") })
    }

    /// What a typed call must also keep to, as the end of a sentence.
    pub fn orders(&self) -> String {
        let order = |(name, shape): (&String, Shape)| match shape {
            Shape::Nodes(nodes) | Shape::Head(nodes) => Some(format!(", where {name} {}", self.order_in_words(nodes)?)),
            _ => None,
        };
        self.parameters.iter().map(|it| (&it.name, it.shape)).filter_map(order).collect()
    }

    /// How two nodes' keys compare, as they do in C.
    pub fn compare(&self, nodes: Nodes, one: &[String], other: &[String]) -> Ordering {
        let Some(key) = nodes.key else { return Ordering::Equal };
        let [one, other]: [&str; 2] = [&one[key], &other[key]];
        let real =
            |text: &str, is_single: bool| text.parse().map(|it: f64| if is_single { f64::from(it as f32) } else { it });
        match self.records[nodes.record].fields[key].1 {
            Scalar::Char | Scalar::Word(_) | Scalar::Name => {
                super::call::unquoted(one).cmp(&super::call::unquoted(other))
            }
            scalar @ (Scalar::Float | Scalar::Double) => {
                let [one, other] = [one, other].map(|it| real(it, scalar == Scalar::Float).ok());
                one.partial_cmp(&other).unwrap_or(Ordering::Equal)
            }
            _ => one.parse::<i128>().ok().cmp(&other.parse().ok()),
        }
    }

    /// Puts a node into a tree, whose root is the first, as the driver does.
    pub fn plant(&self, nodes: Nodes, tree: &mut Vec<Node>, fields: Vec<String>, mut way: u64) {
        let mut at: usize = 0;
        while let Some(node) = tree.get(at) {
            let side: usize = match self.compare(nodes, &fields, &node.fields) {
                _ if nodes.key.is_none() => (way % 2) as usize,
                Ordering::Equal => return,
                order => usize::from(order.is_gt()),
            };
            let free: usize = tree.len();
            (at, way) = (*tree[at].children[side].get_or_insert(free), way / 2);
        }
        tree.push(Node { fields, children: [None; 2] });
    }

    /// The C that reads a list or a tree into a new variable.
    pub fn build(&self, nodes: Nodes, name: &str, range: Option<[i64; 2]>) -> String {
        let record @ Record { spelling, links, back, .. } = &self.records[nodes.record];
        let fields: Vec<String> =
            record.places("(*verifix_new)").map(|it| self.read_words(it.0, &it.1, range)).collect();
        let unlinked: String = links.iter().chain(back).map(|link| format!("verifix_new->{link} = NULL; ")).collect();
        let link_back =
            |node: &str, to: &str| back.as_ref().map_or(String::new(), |back| format!("{node}->{back} = {to}; "));
        let is_less = |one: &str, other: &str| match nodes.key.map(|key| &record.fields[key]) {
            Some((key, Scalar::Word(_) | Scalar::Name)) => format!("strcmp({one}->{key}, {other}->{key}) < 0"),
            Some((key, _)) => format!("{one}->{key} < {other}->{key}"),
            None => "0".into(),
        };
        let hang = |link: &str| format!("verifix_at->{link} = verifix_new; {}", link_back("verifix_new", "verifix_at"));
        let placing: String = match (&links[..], nodes.key) {
            ([next], None) => {
                format!("if ({name} == NULL) {name} = verifix_new; else {{ {}}} verifix_at = verifix_new;", hang(next))
            }
            ([next], Some(_)) => format!(
                "{spelling} *verifix_after = {name}; verifix_at = NULL; \
                 while (verifix_after != NULL && !({})) {{ verifix_at = verifix_after; verifix_after = verifix_after->{next}; }} \
                 verifix_new->{next} = verifix_after; if (verifix_after != NULL) {{ {}}} \
                 if (verifix_at == NULL) {name} = verifix_new; else {{ {}}}",
                is_less("verifix_new", "verifix_after"),
                link_back("verifix_after", "verifix_new"),
                hang(next)
            ),
            (_, key) => {
                let descend = |link: &String| {
                    format!(
                        "{{ if (verifix_at->{link} == NULL) {{ {}break; }} verifix_at = verifix_at->{link}; }}",
                        hang(link)
                    )
                };
                let (left, right): (String, String) = (descend(&links[0]), descend(&links[1]));
                let (way, step): (String, String) = match key {
                    Some(_) => {
                        let (less, more) = (is_less("verifix_new", "verifix_at"), is_less("verifix_at", "verifix_new"));
                        (String::new(), format!("if ({less}) {left} else if ({more}) {right} else break;"))
                    }
                    None => (
                        "long verifix_way; scanf(\"%ld\", &verifix_way); assert(0 <= verifix_way); ".into(),
                        format!("if (verifix_way % 2 == 0) {left} else {right} verifix_way /= 2;"),
                    ),
                };
                format!("{way}if ({name} == NULL) {name} = verifix_new; else for (verifix_at = {name};;) {{ {step} }}")
            }
        };
        format!(
            "{spelling} *{name} = NULL; {{ {spelling} *verifix_at = NULL; int verifix_n; scanf(\"%d\", &verifix_n); \
             assert(0 <= verifix_n && verifix_n <= {MOST_NODES}); for (verifix_i = 0; verifix_i < verifix_n; verifix_i++) \
             {{ {spelling} *verifix_new = malloc(sizeof({spelling})); {} {unlinked}{placing} }} }}",
            fields.join(" ")
        )
    }

    fn printer_name(&self, record: usize) -> String {
        format!("verifix_print_{}_{record}", self.name)
    }

    /// The C that prints a list or a tree, as a call would spell it.
    pub fn print_nodes(&self, nodes: Nodes, name: &str) -> String {
        let record @ Record { spelling, links, back, .. } = &self.records[nodes.record];
        let [next] = &links[..] else {
            return format!("{}({name}, NULL, 0); printf(\"\\n\");", self.printer_name(nodes.record));
        };
        let (format, arguments) = self.format_fields(record, "(*verifix_at)");
        let format: String = if record.fields.len() == 1 { format } else { format!("{{{format}}}") };
        let check = back
            .as_ref()
            .map(|back| format!("if (verifix_at->{back} != verifix_before) printf(\" (another {back})\"); "));
        format!(
            "{{ const {spelling} *verifix_at = {name}, *verifix_before = NULL; \
             for (verifix_i = 0; verifix_at != NULL && verifix_i < {MOST_PRINTED}; verifix_i++) \
             {{ printf(\"{format}\", {arguments}); {}printf(\" -> \"); verifix_before = verifix_at; verifix_at = verifix_at->{next}; }} \
             if (verifix_at == NULL) printf(\"NULL\\n\"); else printf(\"...\\n\"); }}",
            check.unwrap_or_default()
        )
    }

    /// The functions that print its trees.
    pub fn printers(&self) -> String {
        let printer = |(place, record): (usize, &Record)| {
            let (Record { spelling, links, back, .. }, name) = (record, self.printer_name(place));
            let ([left, right], (format, arguments)) =
                (links.first_chunk()?, self.format_fields(record, "(*verifix_at)"));
            let check = back
                .as_ref()
                .map(|back| format!("if (verifix_at->{back} != verifix_above) printf(\" (another {back})\"); "));
            let child =
                |link: &String| format!("printf(\", \"); {name}(verifix_at->{link}, verifix_at, verifix_depth + 1);");
            Some(format!(
                "static void {name}(const {spelling} *verifix_at, const {spelling} *verifix_above, int verifix_depth)\n{{\n    \
                 if (verifix_at == NULL) {{ printf(\"NULL\"); return; }} \
                 if (verifix_depth == {MOST_PRINTED}) {{ printf(\"...\\n\"); exit(0); }} printf(\"{{{format}\", {arguments}); {}\
                 if (verifix_at->{left} != NULL || verifix_at->{right} != NULL) {{ {} {} }} printf(\"}}\");\n}}\n",
                check.unwrap_or_default(),
                child(left),
                child(right)
            ))
        };
        let is_printed = |place: usize| {
            self.results().any(|it| matches!(it.1, Shape::Nodes(nodes) | Shape::Head(nodes) if nodes.record == place))
        };
        self.records.iter().enumerate().filter(|it| is_printed(it.0)).filter_map(printer).collect()
    }
}
