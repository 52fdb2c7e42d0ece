//! The driver's standard input as a call, and back.

use super::signature::{Scalar, Shape, Signature};

pub fn show(signature: &Signature, input: &str) -> Option<String> {
    let mut arguments = vec![String::new(); signature.parameters.len()];
    let mut rest = input;
    for position in signature.input_order() {
        arguments[position] = match signature.parameters[position].shape {
            Shape::Text => quote(take_line(&mut rest)?, '"'),
            Shape::Value(Scalar::Char) => quote(take_line(&mut rest)?, '\''),
            Shape::Value(scalar) => show_value(signature, scalar, &mut rest)?,
            Shape::Cell(scalar) => format!("&{}", show_value(signature, scalar, &mut rest)?),
            Shape::Array(scalar, length) => show_array(signature, scalar, arguments[length].parse().ok()?, &mut rest)?,
            Shape::Fixed(scalar, count) => show_array(signature, scalar, count, &mut rest)?,
        };
    }
    Some(format!("{}({})", signature.name, arguments.join(", ")))
}

fn show_array(signature: &Signature, scalar: Scalar, length: usize, rest: &mut &str) -> Option<String> {
    let elements: Option<Vec<String>> = (0..length).map(|_| show_value(signature, scalar, rest)).collect();
    Some(format!("{{{}}}", elements?.join(", ")))
}

fn show_value(signature: &Signature, scalar: Scalar, rest: &mut &str) -> Option<String> {
    if let Scalar::Record(record) = scalar {
        let fields = signature.records[record].fields.iter().map(|field| show_value(signature, field.1, rest));
        return Some(format!("{{{}}}", fields.collect::<Option<Vec<String>>>()?.join(", ")));
    }
    let word: &str = take_until(rest, char::is_whitespace)?;
    Some(match scalar {
        Scalar::Char => quote(word, '\''),
        Scalar::Word(_) => quote(word, '"'),
        _ => word.into(),
    })
}

pub fn read(signature: &Signature, call: &str) -> Option<String> {
    let call = call.trim();
    let inside = call.strip_prefix(&signature.name).and_then(|rest| rest.trim().strip_prefix('(')?.strip_suffix(')'));
    let mut rest = inside.unwrap_or(call);
    let arguments: Vec<Vec<String>> = signature
        .parameters
        .iter()
        .map(|parameter| take_argument(signature, &mut rest, parameter.shape))
        .collect::<Option<_>>()?;
    let mut input = String::new();
    for position in signature.input_order() {
        let shape = signature.parameters[position].shape;
        match shape {
            Shape::Array(_, length) if arguments[length][0].parse() != Ok(arguments[position].len()) => return None,
            Shape::Fixed(_, count) if count != arguments[position].len() => return None,
            _ => {}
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
        Shape::Text => "\"text\"".into(),
        Shape::Value(scalar) => example_value(signature, scalar),
        Shape::Cell(scalar) => format!("&{}", example_value(signature, scalar)),
        Shape::Array(scalar @ Scalar::Record(_), _) => format!("{{{0}, {0}}}", example_value(signature, scalar)),
        Shape::Array(..) => "{4, 7}".into(),
        Shape::Fixed(scalar, count) => format!("{{{}}}", vec![example_value(signature, scalar); count].join(", ")),
    });
    format!("{}({})", signature.name, arguments.collect::<Vec<String>>().join(", "))
}

fn example_value(signature: &Signature, scalar: Scalar) -> String {
    match scalar {
        Scalar::Char => "'a'".into(),
        Scalar::Word(_) => "\"a\"".into(),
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
fn take_mark(rest: &mut &str, mark: char) -> Option<()> {
    rest.trim_start_matches(is_separator).strip_prefix(mark).map(|after| *rest = after)
}

/// The text of each element, or of the one value.
fn take_argument(signature: &Signature, rest: &mut &str, shape: Shape) -> Option<Vec<String>> {
    *rest = rest.trim_start_matches(is_separator);
    match shape {
        Shape::Text => Some(vec![take_quoted(rest, '"')?]),
        Shape::Value(Scalar::Char) => Some(vec![take_quoted(rest, '\'').filter(|text| text.len() == 1)?]),
        Shape::Value(scalar) | Shape::Cell(scalar) => {
            take_mark(rest, '&');
            Some(vec![take_value(signature, rest, scalar)?])
        }
        Shape::Array(scalar, _) | Shape::Fixed(scalar, _) => {
            take_mark(rest, '{')?;
            std::iter::from_fn(|| take_mark(rest, '}').is_none().then(|| take_value(signature, rest, scalar))).collect()
        }
    }
}

fn take_value(signature: &Signature, rest: &mut &str, scalar: Scalar) -> Option<String> {
    *rest = rest.trim_start_matches(is_separator);
    let is_word =
        |text: &String, most: u64| (1..=most).contains(&(text.len() as u64)) && !text.contains(char::is_whitespace);
    match scalar {
        Scalar::Char => take_quoted(rest, '\'').filter(|text| is_word(text, 1)),
        Scalar::Word(room) => take_quoted(rest, '"').filter(|text| is_word(text, room - 1)),
        Scalar::Record(record) => {
            take_mark(rest, '{')?;
            let fields = signature.records[record].fields.iter().map(|field| take_value(signature, rest, field.1));
            let words: Vec<String> = fields.collect::<Option<_>>()?;
            take_mark(rest, '}').map(|()| words.join(" "))
        }
        _ => {
            let word: &str = take_until(rest, |character| is_separator(character) || character == '}')?;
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
        let parameters = shapes.iter().map(|&shape| Parameter { name: "p".into(), shape }).collect();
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
