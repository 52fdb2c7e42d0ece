//! Mistakes in reading.

use super::{Facts, Kind, PlacedEdit, Swap, conversions, kind, reads};

pub fn format(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    change.call().filter(|call| reads(call.0))?;
    let (old, new) = change.swap().filter(|_| change.swapped() == Some(Swap::Text))?;
    let (old, new) = (conversions(old), conversions(new));
    let text = match old.iter().zip(&new).find(|(old, new)| old != new) {
        _ if old.len() != new.len() => {
            let amount: &str = if old.len() < new.len() { "fewer" } else { "more" };
            format!("This format reads {amount} values than should be read at this point.")
        }
        Some((wrong, _)) => match item(wrong) {
            Some(item) => format!("`{wrong}` reads {item}, and that is not what is needed here."),
            None => format!("`{wrong}` does not read the kind of value that is needed here."),
        },
        None if old.contains(&"%c") => "The format does not fit the layout of the input. All that is not a conversion \
            must match the input, and `%c` takes the very next character, even a space or a line end."
            .into(),
        None => {
            "The format does not fit the layout of the input. `scanf` prints nothing: it expects to find any other \
            text of its format in the input, and gives up when it does not."
                .into()
        }
    };
    kind("input-format", "The format does not fit the input", text)
}

pub fn target(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let name = change.call().filter(|call| reads(call.0))?.0;
    kind(
        "input-target",
        "A read is given the wrong arguments",
        format!("Check what follows `{name}(`: which variable should get which part of the input?"),
    )
}

fn item(conversion: &str) -> Option<&'static str> {
    Some(match conversion {
        "%s" => "a whole word, up to the next space, and stores a `'\\0'` after it",
        "%c" => "one character, even if that is a space or a line end",
        "%d" => "a whole number into an `int`",
        "%ld" | "%lld" => "a whole number into a `long`",
        "%i" => "a number with a 0 in front as an octal one",
        "%f" => "a number into a `float`",
        "%lf" => "a number into a `double`",
        _ => return None,
    })
}
