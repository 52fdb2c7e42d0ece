//! The driver's standard input as a call, and back.

use super::signature::{Scalar, Shape, Signature};

pub fn show(signature: &Signature, input: &str) -> Option<String> {
    let mut arguments = vec![String::new(); signature.parameters.len()];
    let mut rest = input;
    for position in signature.input_order() {
        arguments[position] = match signature.parameters[position].shape {
            Shape::Text => quote(take_line(&mut rest)?, '"'),
            Shape::Value(Scalar::Char) => quote(take_line(&mut rest)?, '\''),
            Shape::Value(_) => take_word(&mut rest)?.into(),
            Shape::Cell(_) => format!("&{}", take_word(&mut rest)?),
            Shape::Array(_, length) => {
                let length: usize = arguments[length].parse().ok()?;
                let elements: Option<Vec<_>> = (0..length).map(|_| take_word(&mut rest)).collect();
                format!("{{{}}}", elements?.join(", "))
            }
        };
    }
    Some(format!("{}({})", signature.name, arguments.join(", ")))
}

pub fn read(signature: &Signature, call: &str) -> Option<String> {
    let call = call.trim();
    let inside = call.strip_prefix(&signature.name).and_then(|rest| rest.trim().strip_prefix('(')?.strip_suffix(')'));
    let mut rest = inside.unwrap_or(call);
    let arguments: Vec<Vec<String>> = signature
        .parameters
        .iter()
        .map(|parameter| take_argument(&mut rest, parameter.shape))
        .collect::<Option<_>>()?;
    let mut input = String::new();
    for position in signature.input_order() {
        let shape = signature.parameters[position].shape;
        if let Shape::Array(_, length) = shape {
            (arguments[length][0].parse() == Ok(arguments[position].len())).then_some(())?;
        }
        input += &arguments[position].join(" ");
        input.push('\n');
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
    let arguments = signature.parameters.iter().map(|parameter| match parameter.shape {
        Shape::Text => "\"text\"",
        Shape::Value(Scalar::Char) => "'a'",
        Shape::Value(Scalar::Bool) => "1",
        Shape::Value(_) => "2",
        Shape::Cell(_) => "&2",
        Shape::Array(..) => "{4, 7}",
    });
    format!("{}({})", signature.name, arguments.collect::<Vec<_>>().join(", "))
}

fn quote(text: &str, mark: char) -> String {
    format!("{mark}{}{mark}", text.replace('\\', "\\\\").replace(mark, &format!("\\{mark}")))
}

fn take_line<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let line;
    (line, *rest) = rest.split_once('\n')?;
    Some(line)
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || character == ','
}

fn take_word<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let text = rest.trim_start_matches(is_separator);
    let word;
    (word, *rest) = text.split_at(text.find(is_separator).unwrap_or(text.len()));
    (!word.is_empty()).then_some(word)
}

fn take_argument(rest: &mut &str, shape: Shape) -> Option<Vec<String>> {
    let number = |word: &str, scalar| {
        let is_float = matches!(scalar, Scalar::Float | Scalar::Double);
        (word.parse::<i128>().is_ok() || is_float && word.parse::<f64>().is_ok()).then(|| word.to_owned())
    };
    *rest = rest.trim_start_matches(is_separator);
    match shape {
        Shape::Text => Some(vec![take_quoted(rest, '"')?]),
        Shape::Value(Scalar::Char) => Some(vec![take_quoted(rest, '\'').filter(|text| text.len() == 1)?]),
        Shape::Value(scalar) | Shape::Cell(scalar) => {
            Some(vec![number(take_word(rest)?.trim_start_matches('&'), scalar)?])
        }
        Shape::Array(scalar, _) => {
            let inside;
            (inside, *rest) = rest.strip_prefix('{')?.split_once('}')?;
            inside.split(is_separator).filter(|word| !word.is_empty()).map(|word| number(word, scalar)).collect()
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
        let parameters = shapes.iter().map(|&shape| Parameter { name: "p".into(), shape }).collect();
        Signature { name: "f".into(), parameters, returns: None }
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
