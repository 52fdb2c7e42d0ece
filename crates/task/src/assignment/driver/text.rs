//! The C text of the driver.

use super::extent::Extent;
use super::nodes::MOST_NODES;
use super::record::Record;
use super::signature::{Parameter, Scalar, Shape, Signature};
use super::table::Grid;

pub const LONGEST_WORD: u64 = 20;
const RESULT: &str = "verifix_result";
const END_OF_A_CALL: &str = "return 0;";

pub fn main(signatures: &[Signature]) -> String {
    let mut lines: Vec<String> = vec!["int verifix_i, verifix_c;".to_owned()];
    if let [only] = signatures {
        lines.extend(only.call());
    } else {
        let last: usize = signatures.len() - 1;
        lines.push(format!("int verifix_f; scanf(\"%d\", &verifix_f); assert(0 <= verifix_f && verifix_f <= {last});"));
        for (number, signature) in signatures.iter().enumerate() {
            lines.push(format!("if (verifix_f == {number}) {{"));
            lines.extend(
                signature
                    .shapes()
                    .any(Shape::is_line)
                    .then(|| "verifix_c = getchar(); assert(verifix_c == '\\n');".into()),
            );
            lines.extend(signature.call().into_iter().chain(["}".into()]));
        }
    }
    let (body, printers): (String, String) =
        (lines.join("\n    "), signatures.iter().map(Signature::printers).collect());
    let strings: &str = if body.contains("(strcmp(verifix_new") { "#include <string.h>\n" } else { "" };
    format!(
        "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\n{strings}{printers}int main(void)\n{{\n    {body}\n}}\n"
    )
}

/// How many functions the start of a driver's text is done with.
pub fn calls_in(start: &str) -> usize {
    start.matches(END_OF_A_CALL).count()
}

/// The position of the parameter that is read on the line where this text starts.
pub fn parameter_read(rest: &str) -> Option<usize> {
    rest.lines().next()?.strip_suffix(" */")?.rsplit(' ').next()?.parse().ok()
}

fn local(position: usize) -> String {
    format!("verifix_{position}")
}

fn length(extent: Extent) -> String {
    match extent {
        Extent::Parameter(length) => local(length),
        Extent::Fixed(count) => count.to_string(),
    }
}

/// The C text for an array's length.
fn length_of(shape: Shape) -> String {
    match shape {
        Shape::Array(_, length) => local(length),
        Shape::Fixed(_, count) => count.to_string(),
        _ => "1".into(),
    }
}

impl Signature {
    /// What is compared after the call, each with its position among the parameters. The function's result has none.
    pub fn results(&self) -> impl Iterator<Item = (Option<usize>, Shape)> {
        // A function with a result may use its arrays as scratch space.
        let is_result = |shape: Shape| match shape {
            Shape::Value(_) => false,
            Shape::Cell(_) | Shape::Head(_) => true,
            _ => self.returns.is_none(),
        };
        let parameters =
            self.shapes().enumerate().filter(move |it| is_result(it.1)).map(|(at, shape)| (Some(at), shape));
        self.returns.map(|shape| (None, shape)).into_iter().chain(parameters)
    }

    fn call(&self) -> Vec<String> {
        let mut lines: Vec<String> = self
            .input_order()
            .into_iter()
            .map(|at| format!("{} /* {at} */", self.read(&self.parameters[at], &local(at))))
            .collect();
        let argument = |(at, shape): (usize, Shape)| match shape {
            Shape::Cell(_) | Shape::Head(_) => format!("&{}", local(at)),
            _ => local(at),
        };
        let call: String =
            format!("{}({})", self.name, self.shapes().enumerate().map(argument).collect::<Vec<String>>().join(", "));
        lines.push(
            self.returns.map_or(format!("{call};"), |shape| format!("{} = {call};", self.declare(shape, RESULT))),
        );
        lines.extend(self.results().map(|result| match result {
            (Some(at), shape) => {
                format!("printf(\"{} = \");\n    {}", self.parameters[at].name, self.print(shape, &local(at)))
            }
            (None, shape @ (Shape::Value(_) | Shape::Nodes(_))) => self.print(shape, RESULT),
            (None, shape) => {
                let place: String = if let Shape::Cell(_) = shape { format!("(*{RESULT})") } else { RESULT.into() };
                // `malloc(0)` may give either.
                let is_empty: String =
                    if let Shape::Array(_, at) = shape { format!(" && {} > 0", local(at)) } else { String::new() };
                format!("if ({RESULT} == NULL{is_empty}) printf(\"NULL\\n\"); else {{ {} }}", self.print(shape, &place))
            }
        }));
        lines.push(END_OF_A_CALL.into());
        lines
    }

    /// `inner` is a declarator, which may be empty.
    fn typed(&self, scalar: Scalar, inner: &str) -> String {
        let spelling: &str = match scalar {
            Scalar::Word(room) if inner.starts_with('*') => return format!("char ({inner})[{room}]"),
            Scalar::Word(room) => return format!("char {inner}[{room}]"),
            Scalar::Name => return format!("char *{inner}"),
            Scalar::Bool => "_Bool",
            Scalar::Char => "char",
            Scalar::Byte => "unsigned char",
            Scalar::Short => "short",
            Scalar::UnsignedShort => "unsigned short",
            Scalar::Int => "int",
            Scalar::Unsigned => "unsigned",
            Scalar::Long => "long",
            Scalar::UnsignedLong => "unsigned long",
            Scalar::Float => "float",
            Scalar::Double => "double",
            Scalar::Record(place) => &self.records[place].spelling,
        };
        format!("{spelling} {inner}").trim_end().into()
    }

    /// For a result.
    fn declare(&self, shape: Shape, name: &str) -> String {
        let pointer: String = format!("*{name}");
        match shape {
            Shape::Value(scalar) => self.typed(scalar, name),
            Shape::Text => self.typed(Scalar::Name, name),
            Shape::Words => self.typed(Scalar::Name, &pointer),
            Shape::Nodes(nodes) | Shape::Head(nodes) => self.typed(Scalar::Record(nodes.record), &pointer),
            Shape::Array(scalar, _) | Shape::Fixed(scalar, _) | Shape::Cell(scalar) | Shape::Table(scalar, _) => {
                self.typed(scalar, &pointer)
            }
        }
    }

    fn read(&self, &Parameter { shape, range, .. }: &Parameter, name: &str) -> String {
        const PRINTABLE: &str = "assert(' ' <= verifix_c && verifix_c <= '~');";
        let longest: usize = self.longest;
        match shape {
            Shape::Value(Scalar::Char) => format!(
                "verifix_c = getchar(); {PRINTABLE} char {name} = verifix_c; \
                 verifix_c = getchar(); assert(verifix_c == '\\n');"
            ),
            Shape::Value(Scalar::Bool) => {
                format!("int {name}; scanf(\"%d\", &{name}); assert(0 <= {name} && {name} <= 1);")
            }
            Shape::Value(scalar) | Shape::Cell(scalar) => {
                format!("{}; {}", self.typed(scalar, name), self.read_words(scalar, name, range))
            }
            // There is room for a function to append one string to another.
            Shape::Text => format!(
                "char {name}[{room}]; verifix_i = 0; while ((verifix_c = getchar()) != '\\n') \
                 {{ {PRINTABLE} assert(verifix_i < {longest}); {name}[verifix_i] = verifix_c; verifix_i++; }} \
                 {name}[verifix_i] = 0;",
                room = 2 * longest + 1
            ),
            Shape::Array(scalar, _) | Shape::Fixed(scalar, _) => format!(
                "assert(0 <= {length} && {length} <= {longest}); {} = malloc({length} * sizeof({})); \
                 for (verifix_i = 0; verifix_i < {length}; verifix_i++) {{ {} }}",
                self.declare(shape, name),
                self.typed(scalar, ""),
                self.read_words(scalar, &format!("{name}[verifix_i]"), range),
                length = length_of(shape),
                longest = if let Shape::Fixed(_, count) = shape { count } else { longest }
            ),
            Shape::Table(scalar, grid) => self.read_table(scalar, grid, name, range),
            Shape::Nodes(nodes) | Shape::Head(nodes) => self.build(nodes, name, range),
            Shape::Words => format!(
                "char **{name}; {{ int verifix_n; scanf(\"%d\", &verifix_n); assert(0 <= verifix_n && verifix_n <= {MOST_NODES}); \
                 {name} = malloc((verifix_n + 1) * sizeof(char *)); \
                 for (verifix_i = 0; verifix_i < verifix_n; verifix_i++) {{ {} }} {name}[verifix_n] = NULL; }}",
                self.read_words(Scalar::Name, &format!("{name}[verifix_i]"), None)
            ),
        }
    }

    fn read_table(&self, scalar: Scalar, grid: Grid, name: &str, range: Option<[i64; 2]>) -> String {
        let (rows, columns): (String, String) = (length(grid.rows), length(grid.columns));
        let limit = |(side, room): (Extent, Option<Extent>)| {
            let most: usize = if let Some(Extent::Fixed(room)) = room { room.min(self.longest) } else { self.longest };
            side.parameter().map(|at| format!("assert(1 <= {0} && {0} <= {most}); ", local(at)))
        };
        let limits: String = [(grid.rows, None), (grid.columns, grid.width)].into_iter().filter_map(limit).collect();
        let (table, row): (String, String) = match grid.width {
            Some(width) => (self.typed(scalar, &format!("{name}[{rows}][{}]", length(width))), String::new()),
            None => (
                format!("{} = malloc({rows} * sizeof(void *))", self.typed(scalar, &format!("**{name}"))),
                format!("{name}[verifix_i] = malloc({columns} * sizeof({})); ", self.typed(scalar, "")),
            ),
        };
        format!(
            "{limits}{table}; for (verifix_i = 0; verifix_i < {rows}; verifix_i++) \
             {{ {row}for (int verifix_j = 0; verifix_j < {columns}; verifix_j++) {{ {} }} }}",
            self.read_words(scalar, &format!("{name}[verifix_i][verifix_j]"), range)
        )
    }

    pub fn read_words(&self, scalar: Scalar, place: &str, range: Option<[i64; 2]>) -> String {
        const WORD_ENDS: &str = "verifix_c = getchar(); assert(verifix_c == ' ' || verifix_c == '\\n');";
        let limit = |value: &str| {
            range.map_or(String::new(), |[least, most]| format!(" assert({least} <= {value} && {value} <= {most});"))
        };
        let small = |lowest: i32, highest: i32| {
            let limit: String = if scalar == Scalar::Bool { String::new() } else { limit("verifix_b") };
            format!(
                "{{ int verifix_b; scanf(\"%d\", &verifix_b); assert({lowest} <= verifix_b && verifix_b <= {highest});{limit} {place} = verifix_b; }}"
            )
        };
        match scalar {
            Scalar::Record(record) => self.records[record]
                .places(place)
                .map(|it| self.read_words(it.0, &it.1, range))
                .collect::<Vec<String>>()
                .join(" "),
            Scalar::Bool => small(0, 1),
            Scalar::Byte => small(0, u8::MAX.into()),
            Scalar::Short => small(i16::MIN.into(), i16::MAX.into()),
            Scalar::UnsignedShort => small(0, u16::MAX.into()),
            Scalar::Char => {
                format!("{{ char verifix_w[2]; scanf(\" %1[!-~]\", verifix_w); {place} = verifix_w[0]; {WORD_ENDS} }}")
            }
            Scalar::Word(room) => format!("scanf(\" %{}[!-~]\", {place}); {WORD_ENDS}", room - 1),
            Scalar::Name => {
                format!(
                    "{place} = malloc({}); {}",
                    LONGEST_WORD + 1,
                    self.read_words(Scalar::Word(LONGEST_WORD + 1), place, None)
                )
            }
            Scalar::Double => format!("scanf(\"%lf\", &{place});{}", limit(place)),
            Scalar::Unsigned | Scalar::UnsignedLong if range.is_some_and(|it| it[0] < 0) => {
                self.read_words(scalar, place, range.map(|[_, most]| [0, most.max(0)]))
            }
            _ => format!("scanf(\"{}\", &{place});{}", self.format(scalar, place).0, limit(place)),
        }
    }

    fn print(&self, shape: Shape, name: &str) -> String {
        let row = |scalar: Scalar, index: &str, test: String, row: &str| {
            let (format, arguments) = self.format(scalar, &format!("{row}[{index}]"));
            format!("printf(\"{{\"); for ({index} = 0; {test}; {index}++) printf(\" {format}\", {arguments});")
        };
        match shape {
            Shape::Value(scalar) | Shape::Cell(scalar) => {
                let (format, arguments) = self.format(scalar, name);
                format!("printf(\"{format}\\n\", {arguments});")
            }
            Shape::Text => self.print(Shape::Value(Scalar::Name), name),
            Shape::Array(scalar, _) | Shape::Fixed(scalar, _) => {
                row(scalar, "verifix_i", format!("verifix_i < {}", length_of(shape)), name) + " printf(\" }\\n\");"
            }
            Shape::Words => {
                row(Scalar::Name, "verifix_i", format!("{name}[verifix_i] != NULL"), name) + " printf(\" NULL }\\n\");"
            }
            Shape::Table(scalar, grid) => format!(
                "printf(\"{{\\n\"); for (verifix_i = 0; verifix_i < {}; verifix_i++) \
                 {{ int verifix_j; printf(\"  \"); {} printf(\" }}\\n\"); }} printf(\"}}\\n\");",
                length(grid.rows),
                row(
                    scalar,
                    "verifix_j",
                    format!("verifix_j < {}", length(grid.columns)),
                    &format!("{name}[verifix_i]")
                )
            ),
            Shape::Nodes(nodes) | Shape::Head(nodes) => self.print_nodes(nodes, name),
        }
    }

    /// A format that prints a struct's fields with commas between them, and its arguments.
    pub fn format_fields(&self, record: &Record, place: &str) -> (String, String) {
        let (formats, arguments): (Vec<String>, Vec<String>) =
            record.places(place).map(|it| self.format(it.0, &it.1)).unzip();
        (formats.join(", "), arguments.join(", "))
    }

    /// A format that prints a value, and its arguments.
    fn format(&self, scalar: Scalar, place: &str) -> (String, String) {
        let format: &str = match scalar {
            Scalar::Bool | Scalar::Byte | Scalar::Short | Scalar::UnsignedShort | Scalar::Int => "%d",
            Scalar::Char => "'%c'",
            Scalar::Unsigned => "%u",
            Scalar::Long => "%ld",
            Scalar::UnsignedLong => "%lu",
            Scalar::Float | Scalar::Double => "%f",
            Scalar::Word(_) | Scalar::Name => "\\\"%s\\\"",
            Scalar::Record(record) => {
                let (format, arguments) = self.format_fields(&self.records[record], place);
                return (format!("{{{format}}}"), arguments);
            }
        };
        (format.into(), place.into())
    }
}
