//! Mistakes in reading.

use super::{Facts, Kind, PlacedEdit, conversions, kind, reads};

pub fn missing_ampersand(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    change.call().filter(|call| reads(call.0) && change.is(&[], &["&"]))?;
    let text =
        "`scanf` must be told where in memory to store what it reads. Here it is given a variable's value instead.";
    kind("missing-ampersand", "A read has nowhere to store its value", text)
}

pub fn format(_: &Facts, change: &PlacedEdit) -> Option<Kind> {
    change.call().filter(|call| reads(call.0))?;
    let (old, new) = change.swap().filter(|(old, new)| old.starts_with('"') && new.starts_with('"'))?;
    let (old, new) = (conversions(old), conversions(new));
    let text = match old.iter().zip(&new).find(|(old, new)| old != new) {
        _ if old.len() != new.len() => {
            "This format does not read as many values as the input has at this point.".into()
        }
        Some((wrong, _)) => format!("`{wrong}` does not read the kind of value that is needed here."),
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
