//! The C text of the driver.

use super::record::Record;
use super::signature::{Parameter, Scalar, Shape, Signature};

pub fn main(signature: &Signature) -> String {
    let mut lines = vec!["int verifix_i, verifix_c;".to_owned()];
    lines.extend(
        signature.input_order().into_iter().map(|at| signature.read(signature.parameters[at].shape, &local(at))),
    );
    let argument = |(at, parameter): (usize, &Parameter)| match parameter.shape {
        Shape::Cell(_) => format!("&{}", local(at)),
        _ => local(at),
    };
    let arguments: Vec<_> = signature.parameters.iter().enumerate().map(argument).collect();
    let call = format!("{}({})", signature.name, arguments.join(", "));
    lines.push(match signature.returns {
        Some(shape) => {
            format!(
                "{} = {call};\n    {}",
                signature.declare(shape, "verifix_result"),
                signature.print(shape, "verifix_result")
            )
        }
        None => format!("{call};"),
    });
    for (at, parameter) in signature.parameters.iter().enumerate() {
        // A function with a result may use its arrays as scratch space.
        let is_result = match parameter.shape {
            Shape::Value(_) => false,
            Shape::Cell(_) => true,
            Shape::Text | Shape::Array(..) | Shape::Fixed(..) => signature.returns.is_none(),
        };
        if is_result {
            lines.push(format!(
                "printf(\"{} = \");\n    {}",
                parameter.name,
                signature.print(parameter.shape, &local(at))
            ));
        }
    }
    let body = lines.join("\n    ");
    format!(
        "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\nint main(void)\n{{\n    {body}\n    return 0;\n}}\n"
    )
}

pub fn starter(signature: &Signature) -> String {
    let includes = signature.headers.iter().map(|name| format!("#include \"{name}\"\n\n"));
    let definitions = signature.records.iter().filter(|record| !record.is_given).map(|record| signature.define(record));
    let parameters: Vec<_> =
        signature.parameters.iter().map(|parameter| signature.declare(parameter.shape, &parameter.name)).collect();
    let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
    let head = format!("{}({parameters})", signature.name);
    let function: String = match signature.returns {
        Some(Shape::Text) => format!("char *{head}\n{{\n    return \"\";\n}}\n"),
        Some(shape @ Shape::Value(Scalar::Record(_))) => {
            format!(
                "{}\n{{\n    {} = {{0}};\n    return result;\n}}\n",
                signature.declare(shape, &head),
                signature.declare(shape, "result")
            )
        }
        Some(shape) => format!("{}\n{{\n    return 0;\n}}\n", signature.declare(shape, &head)),
        None => format!("void {head}\n{{\n}}\n"),
    };
    includes.chain(definitions).chain([function]).collect()
}

pub fn in_own_names(signature: &Signature, code: &str) -> String {
    let named = signature.parameters.iter().enumerate().rev();
    named.fold(code.replace("verifix_i", "i"), |code, (at, parameter)| code.replace(&local(at), &parameter.name))
}

fn local(position: usize) -> String {
    format!("verifix_{position}")
}

/// The C text for an array's length.
fn length_of(shape: Shape) -> String {
    match shape {
        Shape::Array(_, length) => local(length),
        Shape::Fixed(_, count) => count.to_string(),
        Shape::Value(_) | Shape::Text | Shape::Cell(_) => "1".into(),
    }
}

impl Signature {
    fn spelling(&self, scalar: Scalar) -> &str {
        match scalar {
            Scalar::Bool => "_Bool",
            Scalar::Char | Scalar::Word(_) => "char",
            Scalar::Int => "int",
            Scalar::Unsigned => "unsigned",
            Scalar::Long => "long",
            Scalar::UnsignedLong => "unsigned long",
            Scalar::Float => "float",
            Scalar::Double => "double",
            Scalar::Record(place) => &self.records[place].spelling,
        }
    }

    fn define(&self, record: &Record) -> String {
        let field = |(name, scalar): &(String, Scalar)| format!("    {};\n", self.declare(Shape::Value(*scalar), name));
        let fields: String = record.fields.iter().map(field).collect();
        match record.spelling.starts_with("struct ") {
            true => format!("{} {{\n{fields}}};\n\n", record.spelling),
            false => format!("typedef struct {{\n{fields}}} {};\n\n", record.spelling),
        }
    }

    fn declare(&self, shape: Shape, name: &str) -> String {
        match shape {
            Shape::Value(Scalar::Word(room)) => format!("char {name}[{room}]"),
            Shape::Value(scalar) => format!("{} {name}", self.spelling(scalar)),
            Shape::Text => format!("char *{name}"),
            Shape::Array(scalar, _) | Shape::Fixed(scalar, _) => format!("{} {name}[]", self.spelling(scalar)),
            Shape::Cell(scalar) => format!("{} *{name}", self.spelling(scalar)),
        }
    }

    fn read(&self, shape: Shape, name: &str) -> String {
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
                format!("{} {name}; {}", self.spelling(scalar), self.read_words(scalar, name))
            }
            // There is room for a function to append one string to another.
            Shape::Text => format!(
                "char {name}[{room}]; verifix_i = 0; while ((verifix_c = getchar()) != '\\n') \
                 {{ {PRINTABLE} assert(verifix_i < {longest}); {name}[verifix_i] = verifix_c; verifix_i++; }} \
                 {name}[verifix_i] = 0;",
                room = 2 * longest + 1
            ),
            Shape::Array(scalar, _) | Shape::Fixed(scalar, _) => format!(
                "assert(0 <= {length} && {length} <= {longest}); {element} *{name} = malloc({length} * sizeof({element})); \
                 for (verifix_i = 0; verifix_i < {length}; verifix_i++) {{ {} }}",
                self.read_words(scalar, &format!("{name}[verifix_i]")),
                element = self.spelling(scalar),
                length = length_of(shape),
                longest = if let Shape::Fixed(_, count) = shape { count } else { longest }
            ),
        }
    }

    fn read_words(&self, scalar: Scalar, place: &str) -> String {
        const WORD_ENDS: &str = "verifix_c = getchar(); assert(verifix_c == ' ' || verifix_c == '\\n');";
        match scalar {
            Scalar::Record(record) => {
                let fields = self.records[record].fields.iter();
                fields
                    .map(|(name, scalar)| self.read_words(*scalar, &format!("{place}.{name}")))
                    .collect::<Vec<_>>()
                    .join(" ")
            }
            Scalar::Bool => format!(
                "{{ int verifix_b; scanf(\"%d\", &verifix_b); assert(0 <= verifix_b && verifix_b <= 1); {place} = verifix_b; }}"
            ),
            Scalar::Char => {
                format!("{{ char verifix_w[2]; scanf(\" %1[!-~]\", verifix_w); {place} = verifix_w[0]; {WORD_ENDS} }}")
            }
            Scalar::Word(room) => format!("scanf(\" %{}[!-~]\", {place}); {WORD_ENDS}", room - 1),
            Scalar::Double => format!("scanf(\"%lf\", &{place});"),
            _ => format!("scanf(\"{}\", &{place});", self.format(scalar, place).0),
        }
    }

    fn print(&self, shape: Shape, name: &str) -> String {
        match shape {
            Shape::Value(scalar) | Shape::Cell(scalar) => {
                let (format, arguments) = self.format(scalar, name);
                format!("printf(\"{format}\\n\", {arguments});")
            }
            Shape::Text => format!("printf(\"\\\"%s\\\"\\n\", {name});"),
            Shape::Array(scalar, _) | Shape::Fixed(scalar, _) => {
                let (format, arguments) = self.format(scalar, &format!("{name}[verifix_i]"));
                format!(
                    "printf(\"{{\"); for (verifix_i = 0; verifix_i < {}; verifix_i++) printf(\" {format}\", {arguments}); \
                     printf(\" }}\\n\");",
                    length_of(shape)
                )
            }
        }
    }

    /// A format that prints a value, and its arguments.
    fn format(&self, scalar: Scalar, place: &str) -> (String, String) {
        let format: &str = match scalar {
            Scalar::Bool | Scalar::Int => "%d",
            Scalar::Char => "'%c'",
            Scalar::Unsigned => "%u",
            Scalar::Long => "%ld",
            Scalar::UnsignedLong => "%lu",
            Scalar::Float | Scalar::Double => "%f",
            Scalar::Word(_) => "\\\"%s\\\"",
            Scalar::Record(record) => {
                let fields = self.records[record].fields.iter();
                let (formats, arguments): (Vec<String>, Vec<String>) =
                    fields.map(|(name, scalar)| self.format(*scalar, &format!("{place}.{name}"))).unzip();
                return (format!("{{{}}}", formats.join(", ")), arguments.join(", "));
            }
        };
        (format.into(), place.into())
    }
}
