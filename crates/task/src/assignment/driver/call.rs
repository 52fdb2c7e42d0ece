//! The driver's standard input as a call, and back.

use super::extent::Extent;
use super::nodes::{MOST_NODES, Node, Nodes};
use super::signature::{Scalar, Shape, Signature};
use super::text::LONGEST_WORD;

const NULL: &str = "NULL";

fn braced(items: impl Iterator<Item = Option<String>>) -> Option<String> {
    Some(format!("{{{}}}", items.collect::<Option<Vec<String>>>()?.join(", ")))
}

/// `arguments` are those so far, as text.
fn count(extent: Extent, arguments: &[String]) -> Option<usize> {
    match extent {
        Extent::Fixed(count) => Some(count),
        Extent::Parameter(at) => arguments[at].parse().ok(),
    }
}

pub fn show(signature: &Signature, input: &str) -> Option<String> {
    let mut arguments = vec![String::new(); signature.parameters.len()];
    let rest: &mut &str = &mut &*input;
    for position in signature.input_order() {
        let mut row = |scalar: Scalar, length: Extent| {
            braced((0..count(length, &arguments)?).map(|_| show_value(signature, scalar, rest)))
        };
        arguments[position] = match signature.parameters[position].shape {
            Shape::Array(scalar, length) => row(scalar, Extent::Parameter(length))?,
            Shape::Fixed(scalar, count) => row(scalar, Extent::Fixed(count))?,
            Shape::Table(scalar, grid) => {
                braced((0..count(grid.rows, &arguments)?).map(|_| row(scalar, grid.columns)))?
            }
            Shape::Text => quote(take_line(rest)?, '"'),
            Shape::Value(Scalar::Char) => quote(take_line(rest)?, '\''),
            Shape::Value(scalar) => show_value(signature, scalar, rest)?,
            Shape::Cell(scalar) => format!("&{}", show_value(signature, scalar, rest)?),
            Shape::Nodes(nodes) => show_nodes(signature, nodes, rest)?,
            Shape::Head(nodes) => format!("&({})", show_nodes(signature, nodes, rest)?),
            Shape::Words => {
                let words = (0..take_count(rest)?).map(|_| show_value(signature, Scalar::Name, rest));
                braced(words.chain([Some(NULL.into())]))?
            }
        };
    }
    Some(format!("{}({})", signature.name, arguments.join(", ")))
}

fn take_count(rest: &mut &str) -> Option<usize> {
    take_until(rest, char::is_whitespace)?.parse().ok().filter(|&count| count <= MOST_NODES)
}

fn show_fields(signature: &Signature, record: usize, rest: &mut &str) -> Option<Vec<String>> {
    signature.records[record].fields.iter().map(|field| show_value(signature, field.1, rest)).collect()
}

/// `1 -> 2 -> NULL`, or `{5, {3}, NULL}` for a root with a leaf on its left.
fn show_nodes(signature: &Signature, nodes: Nodes, rest: &mut &str) -> Option<String> {
    fn subtree(tree: &[Node], at: Option<usize>) -> String {
        let Some(Node { fields, children }) = at.and_then(|at| tree.get(at)) else { return NULL.into() };
        let below = children.iter().filter(|_| *children != [None; 2]).map(|&child| subtree(tree, child));
        format!("{{{}}}", fields.iter().cloned().chain(below).collect::<Vec<String>>().join(", "))
    }
    let (mut tree, mut list): (Vec<Node>, Vec<Vec<String>>) = Default::default();
    for _ in 0..take_count(rest)? {
        let fields: Vec<String> = show_fields(signature, nodes.record, rest)?;
        let way: u64 =
            if signature.has_ways(nodes) { take_until(rest, char::is_whitespace)?.parse().ok()? } else { 0 };
        if signature.is_tree(nodes) { signature.plant(nodes, &mut tree, fields, way) } else { list.push(fields) }
    }
    list.sort_by(|one, other| signature.compare(nodes, one, other));
    let item = |fields: &Vec<String>| {
        if let [only] = &fields[..] { format!("{only} -> ") } else { format!("{{{}}} -> ", fields.join(", ")) }
    };
    Some(list.iter().map(item).chain([subtree(&tree, Some(0))]).collect())
}

fn show_value(signature: &Signature, scalar: Scalar, rest: &mut &str) -> Option<String> {
    if let Scalar::Record(record) = scalar {
        return braced(show_fields(signature, record, rest)?.into_iter().map(Some));
    }
    let word: &str = take_until(rest, char::is_whitespace)?;
    Some(match scalar {
        Scalar::Char => quote(word, '\''),
        Scalar::Word(_) | Scalar::Name => quote(word, '"'),
        _ => word.into(),
    })
}

pub fn read(signature: &Signature, call: &str) -> Option<String> {
    let call = call.trim();
    let inside = call.strip_prefix(&signature.name).and_then(|rest| rest.trim().strip_prefix('(')?.strip_suffix(')'));
    let mut rest = inside.unwrap_or(call);
    let arguments: Vec<Vec<Vec<String>>> =
        signature.shapes().map(|shape| take_argument(signature, &mut rest, shape)).collect::<Option<_>>()?;
    let firsts: Vec<String> = arguments.iter().map(|rows| rows.concat().first().cloned().unwrap_or_default()).collect();
    let mut input = String::new();
    for position in signature.input_order() {
        let rows: &[Vec<String>] = &arguments[position];
        let has = |length: Extent| rows.iter().all(|row| count(length, &firsts) == Some(row.len()));
        let fits: bool = match signature.parameters[position].shape {
            Shape::Array(_, length) => has(Extent::Parameter(length)),
            Shape::Fixed(_, count) => has(Extent::Fixed(count)),
            Shape::Table(_, grid) => has(grid.columns) && count(grid.rows, &firsts) == Some(rows.len()),
            _ => true,
        };
        fits.then(|| input.extend(rows.iter().map(|row| row.join(" ") + "\n")))?;
    }
    rest.trim().is_empty().then_some(input)
}

/// Splits at each `;` outside quotes.
pub fn each(calls: &str) -> Vec<&str> {
    let (mut quote, mut is_escaped): (Option<char>, bool) = (None, false);
    let ends_call = |character: char| {
        match (std::mem::take(&mut is_escaped), character, quote) {
            (true, ..) => {}
            (_, '\\', _) => is_escaped = true,
            (_, '"' | '\'', None) => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => {}
        }
        character == ';' && quote.is_none()
    };
    calls.trim().trim_end_matches(';').split(ends_call).collect()
}

pub fn example(signature: &Signature) -> String {
    let row = |scalar: Scalar, length: Extent| match length {
        Extent::Parameter(_) if !matches!(scalar, Scalar::Record(_)) && example_value(signature, scalar) == "2" => {
            "{4, 7}".into()
        }
        _ => repeated(example_value(signature, scalar), length),
    };
    let nodes = |nodes: Nodes| {
        let fields = signature.records[nodes.record].fields.iter().map(|field| example_value(signature, field.1));
        match (fields.collect::<Vec<String>>().join(", "), signature.is_tree(nodes)) {
            (only, true) if only == "2" => "{5, {3}, {8, NULL, {9}}}".into(),
            (only, false) if only == "2" => "4 -> 7 -> NULL".into(),
            (fields, true) => format!("{{{fields}, NULL, NULL}}"),
            (fields, false) => format!("{{{fields}}} -> NULL"),
        }
    };
    let arguments = signature.shapes().map(|shape| match shape {
        Shape::Text => "\"text\"".into(),
        Shape::Value(scalar) => example_value(signature, scalar),
        Shape::Cell(scalar) => format!("&{}", example_value(signature, scalar)),
        Shape::Array(scalar, length) => row(scalar, Extent::Parameter(length)),
        Shape::Fixed(scalar, count) => row(scalar, Extent::Fixed(count)),
        Shape::Table(scalar, grid) => repeated(row(scalar, grid.columns), grid.rows),
        Shape::Nodes(it) => nodes(it),
        Shape::Head(it) => format!("&({})", nodes(it)),
        Shape::Words => "{\"a\", \"b\", NULL}".into(),
    });
    format!("{}({})", signature.name, arguments.collect::<Vec<String>>().join(", "))
}

/// In an example, every whole number is 2.
fn repeated(item: String, length: Extent) -> String {
    format!("{{{}}}", vec![item; if let Extent::Fixed(count) = length { count } else { 2 }].join(", "))
}

fn example_value(signature: &Signature, scalar: Scalar) -> String {
    match scalar {
        Scalar::Char => "'a'".into(),
        Scalar::Word(_) | Scalar::Name => "\"a\"".into(),
        Scalar::Bool => "1".into(),
        Scalar::Record(record) => {
            let fields: Vec<String> =
                signature.records[record].fields.iter().map(|field| example_value(signature, field.1)).collect();
            format!("{{{}}}", fields.join(", "))
        }
        _ => "2".into(),
    }
}

fn quote(text: &str, mark: char) -> String {
    format!("{mark}{}{mark}", text.replace('\\', "\\\\").replace(mark, &format!("\\{mark}")))
}

/// The reverse of `quote`.
pub fn unquoted(mut text: &str) -> Option<String> {
    let mark: char = text.chars().next()?;
    take_quoted(&mut text, mark)
}

fn take_line<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let line;
    (line, *rest) = rest.split_once('\n')?;
    Some(line)
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || character == ','
}

fn take_until<'a>(rest: &mut &'a str, ends: fn(char) -> bool) -> Option<&'a str> {
    let text = rest.trim_start();
    let word;
    (word, *rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
    (!word.is_empty()).then_some(word)
}

/// Takes `mark` if it comes next.
fn take_mark(rest: &mut &str, mark: &str) -> Option<()> {
    rest.trim_start_matches(is_separator).strip_prefix(mark).map(|after| *rest = after)
}

fn take_braced<T>(rest: &mut &str, mut take: impl FnMut(&mut &str) -> Option<T>) -> Option<Vec<T>> {
    take_mark(rest, "{")?;
    std::iter::from_fn(|| take_mark(rest, "}").is_none().then(|| take(rest))).collect()
}

/// The lines of input for it, each as the text of its elements.
fn take_argument(signature: &Signature, rest: &mut &str, shape: Shape) -> Option<Vec<Vec<String>>> {
    *rest = rest.trim_start_matches(is_separator);
    let row = |rest: &mut &str, scalar: Scalar| take_braced(rest, |rest| take_value(signature, rest, scalar));
    let counted = |items: Vec<String>| (items.len() <= MOST_NODES).then(|| vec![vec![items.len().to_string()], items]);
    match shape {
        Shape::Text => Some(vec![vec![take_quoted(rest, '"')?]]),
        Shape::Value(Scalar::Char) => Some(vec![vec![take_quoted(rest, '\'').filter(|text| text.len() == 1)?]]),
        Shape::Value(scalar) | Shape::Cell(scalar) => {
            take_mark(rest, "&");
            Some(vec![vec![take_value(signature, rest, scalar)?]])
        }
        Shape::Array(scalar, _) | Shape::Fixed(scalar, _) => Some(vec![row(rest, scalar)?]),
        Shape::Table(scalar, _) => take_braced(rest, |rest| row(rest, scalar)),
        Shape::Words => {
            let word = |rest: &mut &str| {
                take_mark(rest, NULL).map(|()| None).or_else(|| take_value(signature, rest, Scalar::Name).map(Some))
            };
            counted(take_braced(rest, word)?.into_iter().map_while(|word| word).collect())
        }
        Shape::Nodes(nodes) | Shape::Head(nodes) => {
            take_mark(rest, "&");
            let (is_wrapped, start): (bool, &str) = (take_mark(rest, "(").is_some(), rest);
            let mut items: Vec<String> = Vec::new();
            match signature.is_tree(nodes) {
                true => take_tree(signature, nodes, rest, (0, 0), &mut items)?,
                false => take_list(signature, nodes, rest, &mut items)?,
            }
            let lines: Vec<Vec<String>> = counted(items)?;
            // The driver would put it in order, and so make another.
            let built: String = show_nodes(signature, nodes, &mut lines.concat().join(" ").as_str())?;
            let bare =
                |text: &str| text.replace(NULL, "").replace(|it: char| is_separator(it) || "{}->".contains(it), "");
            let is_as_typed: bool = nodes.key.is_none() || bare(&built) == bare(&start[..start.len() - rest.len()]);
            (is_as_typed && (!is_wrapped || take_mark(rest, ")").is_some())).then_some(lines)
        }
    }
}

fn take_fields(signature: &Signature, record: usize, rest: &mut &str) -> Option<String> {
    let fields = signature.records[record].fields.iter().map(|field| take_value(signature, rest, field.1));
    Some(fields.collect::<Option<Vec<String>>>()?.join(" "))
}

fn take_list(signature: &Signature, nodes: Nodes, rest: &mut &str, items: &mut Vec<String>) -> Option<()> {
    while take_mark(rest, NULL).is_none() {
        let is_braced: bool = take_mark(rest, "{").is_some();
        items.push(take_fields(signature, nodes.record, rest)?);
        (!is_braced || take_mark(rest, "}").is_some()).then_some(())?;
        if take_mark(rest, "->").is_none() {
            break;
        }
    }
    Some(())
}

/// Adds a node before those below it.
fn take_tree(
    signature: &Signature,
    nodes: Nodes,
    rest: &mut &str,
    (way, depth): (u64, usize),
    items: &mut Vec<String>,
) -> Option<()> {
    if take_mark(rest, NULL).is_some() {
        return Some(());
    }
    take_mark(rest, "{").filter(|()| depth < MOST_NODES)?;
    let fields: String = take_fields(signature, nodes.record, rest)?;
    items.push(if signature.has_ways(nodes) { format!("{fields} {way}") } else { fields });
    for side in 0..2 {
        if take_mark(rest, "}").is_some() {
            return Some(());
        }
        take_tree(signature, nodes, rest, (way | side << depth, depth + 1), items)?;
    }
    take_mark(rest, "}")
}

fn take_value(signature: &Signature, rest: &mut &str, scalar: Scalar) -> Option<String> {
    *rest = rest.trim_start_matches(is_separator);
    let is_word =
        |text: &String, most: u64| (1..=most).contains(&(text.len() as u64)) && !text.contains(char::is_whitespace);
    match scalar {
        Scalar::Char => take_quoted(rest, '\'').filter(|text| is_word(text, 1)),
        Scalar::Word(room) => take_quoted(rest, '"').filter(|text| is_word(text, room - 1)),
        Scalar::Name => take_quoted(rest, '"').filter(|text| is_word(text, LONGEST_WORD)),
        Scalar::Record(record) => {
            take_mark(rest, "{")?;
            take_fields(signature, record, rest).filter(|_| take_mark(rest, "}").is_some())
        }
        _ => {
            let ends: usize = rest.find(|it: char| is_separator(it) || "})".contains(it)).unwrap_or(rest.len());
            let word: &str = rest[..ends].split("->").next().unwrap_or_default();
            *rest = &rest[word.len()..];
            let is_float = matches!(scalar, Scalar::Float | Scalar::Double);
            (word.parse::<i128>().is_ok() || is_float && word.parse::<f64>().is_ok()).then(|| word.to_owned())
        }
    }
}

fn take_quoted(rest: &mut &str, mark: char) -> Option<String> {
    let mut characters = rest.strip_prefix(mark)?.chars();
    let mut text = String::new();
    loop {
        match characters.next().filter(|&character| !character.is_control())? {
            '\\' => text.push(characters.next().filter(|escaped| "\\\"'".contains(*escaped))?),
            character if character == mark => break,
            character => text.push(character),
        }
    }
    *rest = characters.as_str();
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::super::signature::Parameter;
    use super::*;

    fn signature(shapes: &[Shape]) -> Signature {
        let parameters = shapes.iter().map(|&shape| Parameter { name: "p".into(), shape, range: None }).collect();
        Signature { name: "f".into(), parameters, ..Signature::default() }
    }

    #[test]
    fn a_call_survives_the_way_there_and_back() {
        let int = Shape::Value(Scalar::Int);
        let signature = signature(&[
            Shape::Array(Scalar::Int, 1),
            int,
            Shape::Text,
            Shape::Value(Scalar::Char),
            Shape::Cell(Scalar::Double),
        ]);
        for call in [r#"f({4, -5}, 2, "a, \"b\\", '\'', &1.5)"#, r#"f({}, 0, "", ' ', &0)"#, &example(&signature)] {
            assert_eq!(show(&signature, &read(&signature, call).unwrap()).unwrap(), call);
        }
        assert_eq!(read(&signature, r#"f({4}, 2, "", 'a', &0)"#), None);
    }

    #[test]
    fn bare_arguments_will_do() {
        let signature = signature(&[Shape::Value(Scalar::Int); 2]);
        assert_eq!(read(&signature, "3 4\n").unwrap(), "3\n4\n");
        assert_eq!(read(&signature, "3"), None);
        assert_eq!(read(&signature, "3, 4, 5"), None);
    }
}
