//! The C text of the driver.

use super::LONGEST;
use super::signature::{Parameter, Scalar, Shape, Signature};

pub fn main(signature: &Signature) -> String {
    let mut lines = vec!["int verifix_i, verifix_c;".to_owned()];
    lines.extend(signature.input_order().into_iter().map(|at| read(signature.parameters[at].shape, &local(at))));
    let argument = |(at, parameter): (usize, &Parameter)| match parameter.shape {
        Shape::Cell(_) => format!("&{}", local(at)),
        _ => local(at),
    };
    let arguments: Vec<_> = signature.parameters.iter().enumerate().map(argument).collect();
    let call = format!("{}({})", signature.name, arguments.join(", "));
    lines.push(match signature.returns {
        Some(shape) => {
            format!("{} = {call};\n    {}", declare(shape, "verifix_result"), print(shape, "verifix_result"))
        }
        None => format!("{call};"),
    });
    for (at, parameter) in signature.parameters.iter().enumerate() {
        // A function with a result may use its arrays as scratch space.
        let is_result = match parameter.shape {
            Shape::Value(_) => false,
            Shape::Cell(_) => true,
            Shape::Text | Shape::Array(..) => signature.returns.is_none(),
        };
        if is_result {
            lines.push(format!("printf(\"{} = \");\n    {}", parameter.name, print(parameter.shape, &local(at))));
        }
    }
    let body = lines.join("\n    ");
    format!(
        "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\nint main(void)\n{{\n    {body}\n    return 0;\n}}\n"
    )
}

pub fn starter(signature: &Signature) -> String {
    let parameters: Vec<_> =
        signature.parameters.iter().map(|parameter| declare(parameter.shape, &parameter.name)).collect();
    let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
    let head = format!("{}({parameters})", signature.name);
    match signature.returns {
        Some(Shape::Text) => format!("char *{head}\n{{\n    return \"\";\n}}\n"),
        Some(shape) => format!("{}\n{{\n    return 0;\n}}\n", declare(shape, &head)),
        None => format!("void {head}\n{{\n}}\n"),
    }
}

pub fn in_own_names(signature: &Signature, code: &str) -> String {
    let named = signature.parameters.iter().enumerate().rev();
    named.fold(code.replace("verifix_i", "i"), |code, (at, parameter)| code.replace(&local(at), &parameter.name))
}

fn local(position: usize) -> String {
    format!("verifix_{position}")
}

fn declare(shape: Shape, name: &str) -> String {
    match shape {
        Shape::Value(scalar) => format!("{} {name}", scalar.name()),
        Shape::Text => format!("char *{name}"),
        Shape::Array(scalar, _) => format!("{} {name}[]", scalar.name()),
        Shape::Cell(scalar) => format!("{} *{name}", scalar.name()),
    }
}

fn read(shape: Shape, name: &str) -> String {
    const PRINTABLE: &str = "assert(' ' <= verifix_c && verifix_c <= '~');";
    match shape {
        Shape::Value(Scalar::Char) => format!(
            "verifix_c = getchar(); {PRINTABLE} char {name} = verifix_c; \
             verifix_c = getchar(); assert(verifix_c == '\\n');"
        ),
        Shape::Value(Scalar::Bool) => {
            format!("int {name}; scanf(\"%d\", &{name}); assert(0 <= {name} && {name} <= 1);")
        }
        Shape::Value(scalar) | Shape::Cell(scalar) => {
            format!("{} {name}; scanf(\"{}\", &{name});", scalar.name(), scalar.scan())
        }
        // There is room for a function to append one string to another.
        Shape::Text => format!(
            "char {name}[{room}]; verifix_i = 0; while ((verifix_c = getchar()) != '\\n') \
             {{ {PRINTABLE} assert(verifix_i < {LONGEST}); {name}[verifix_i] = verifix_c; verifix_i++; }} \
             {name}[verifix_i] = 0;",
            room = 2 * LONGEST + 1
        ),
        Shape::Array(scalar, length) => format!(
            "assert(0 <= {length} && {length} <= {LONGEST}); {element} *{name} = malloc({length} * sizeof({element})); \
             for (verifix_i = 0; verifix_i < {length}; verifix_i++) scanf(\"{}\", &{name}[verifix_i]);",
            scalar.scan(),
            element = scalar.name(),
            length = local(length)
        ),
    }
}

fn print(shape: Shape, name: &str) -> String {
    match shape {
        Shape::Value(scalar) | Shape::Cell(scalar) => format!("printf(\"{}\\n\", {name});", scalar.print()),
        Shape::Text => format!("printf(\"\\\"%s\\\"\\n\", {name});"),
        Shape::Array(scalar, length) => format!(
            "printf(\"{{\"); for (verifix_i = 0; verifix_i < {}; verifix_i++) printf(\" {}\", {name}[verifix_i]); \
             printf(\" }}\\n\");",
            local(length),
            scalar.print()
        ),
    }
}

impl Scalar {
    fn name(self) -> &'static str {
        match self {
            Self::Bool => "_Bool",
            Self::Char => "char",
            Self::Int => "int",
            Self::Unsigned => "unsigned",
            Self::Long => "long",
            Self::UnsignedLong => "unsigned long",
            Self::Float => "float",
            Self::Double => "double",
        }
    }

    fn scan(self) -> &'static str {
        if self == Self::Double { "%lf" } else { self.print() }
    }

    fn print(self) -> &'static str {
        match self {
            Self::Bool | Self::Int => "%d",
            Self::Char => "'%c'",
            Self::Unsigned => "%u",
            Self::Long => "%ld",
            Self::UnsignedLong => "%lu",
            Self::Float | Self::Double => "%f",
        }
    }
}
