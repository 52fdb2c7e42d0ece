//! Mistakes in types, sizes and first values.

use c::syntax::{BaseType, Declared, ExprKind, StmtKind};
use c::types::IntType;
use exec::{FaultKind, Owner};

use super::{Facts, Kind, PlacedEdit, is_name, is_number, kind};
use crate::hint::change::Position;

pub const STRING_END: &str = " A string needs one more place than it has characters, for the `'\\0'` that ends it.";
const TYPE_WORDS: [&str; 8] = ["char", "short", "int", "long", "unsigned", "float", "double", "void"];

/// The part of a declaration that holds a change, and its name.
fn declared<'a>(change: &PlacedEdit<'a>) -> Option<(&'a Declared, &'a str)> {
    let found = change.declaration?.declared.iter().find(|declared| declared.span.contains(change.span))?;
    Some((found, &found.declarator.name.as_ref()?.name))
}

fn is_type(change: &PlacedEdit) -> bool {
    let mut words = change.old.iter().copied().chain(change.new.iter().map(String::as_str));
    matches!(change.position, Position::Declaration | Position::Signature | Position::LoopStart)
        && change.expressions.is_empty()
        && !change.new.is_empty()
        && words.all(|word| TYPE_WORDS.contains(&word))
}

/// A new type, with the formats, casts and constants that follow from it.
pub fn retyping(facts: &Facts) -> Option<Kind> {
    let follows = |change: &&PlacedEdit| {
        let mut words = change.new.iter().map(String::as_str);
        words.all(|word| TYPE_WORDS.contains(&word) || word.starts_with(['"', '(', ')']) || is_number(word))
    };
    facts.changes.iter().all(follows).then_some(())?;
    facts.changes.iter().find_map(|change| variable_type(facts, change))
}

pub fn variable_type(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let splits_declaration: bool = change.old == [","] && change.new.len() > 1 && change.new[0] == ";";
    (is_type(change) || splits_declaration).then_some(())?;
    let text = match change.old.last().copied() {
        None if change.adds("unsigned") && facts.tree.source(change.site).contains("char") => {
            "A value here grows too large for its type, and turns negative. A plain `char` ends at 127."
        }
        Some("char") if facts.tree.all_tokens().any(|token| token.text == "EOF") => {
            "A `char` cannot hold every character and the end-of-input mark as well."
        }
        Some("int" | "long") if change.adds("float") || change.adds("double") => {
            "A whole-number type drops the fraction of whatever is stored in it, and divides without one."
        }
        Some("float") if change.adds("double") => "A `float` keeps only about seven digits, and that is too few here.",
        Some("float" | "double") if !change.adds("float") => {
            "This value is used as a whole number, but its type is not one."
        }
        old if facts.fault_is("overflow")
            || change.adds("long")
            || matches!(old, Some("char" | "short")) && change.adds("int") =>
        {
            "This type is too small for the values that it must hold."
        }
        _ => "This type does not fit the values that it must hold, or the way that they are read and printed.",
    };
    kind("variable-type", "A type does not fit its values", text)
}

pub fn array_size(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let is_length = |(declared, _): &(&Declared, &str)| {
        declared.declarator.span.contains(change.reach) && !declared.declarator.derived.is_empty()
    };
    let name = match declared(change).filter(is_length) {
        Some((_, name)) => format!("`{name}`"),
        None if change.position == Position::Macro && facts.fault_is("out-of-range") => {
            "an array that this constant sizes".into()
        }
        None => return None,
    };
    let text = match facts.fault.map(|fault| &fault.kind) {
        Some(FaultKind::BadLength(_) | FaultKind::Uninitialised { .. })
            if facts.fault.is_some_and(|fault| change.site.contains(fault.span)) =>
        {
            format!("{name} gets its size when it is declared, and that size is not a usable one.")
        }
        Some(FaultKind::StackOverflow { .. }) => format!("{name} is too large to be a local variable."),
        Some(FaultKind::BufferTooSmall { needed, room, .. }) if *needed == u64::from(*room) + 1 => {
            format!("{name} does not have room for the longest string.{STRING_END}")
        }
        _ => format!("{name} does not have room for all that a valid input can put in it."),
    };
    kind("array-size", "An array has the wrong size", text)
}

pub fn allocation_size(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let (_, call) = change.call().filter(|call| call.0.ends_with("alloc"))?;
    let why: &str = match facts.fault.map(|fault| &fault.kind) {
        Some(FaultKind::BufferTooSmall { needed, room, .. }) if *needed == u64::from(*room) + 1 => STRING_END,
        _ if change.adds("sizeof") => " Its size is in bytes, not in elements.",
        _ => "",
    };
    let text: String = format!(
        "{} does not ask for enough memory for all that is kept in it.{why}",
        facts.code(call.span, "this call")
    );
    kind("allocation-size", "Too little memory is allocated", text)
}

pub fn missing_initialisation(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    change.old.is_empty().then_some(())?;
    let is_unset = matches!(
        facts.fault.map(|fault| &fault.kind),
        Some(FaultKind::Uninitialised { owner: Owner::Variable(_), .. })
    );
    let name = match &change.new[..] {
        [equals, ..] if equals == "=" => declared(change)?.1,
        [name, equals, value, end] if is_unset && equals == "=" && end == ";" && is_number(value) => name,
        _ => return None,
    };
    facts.tree.has_word(name).then_some(())?;
    if facts.misses_input {
        let text: String = format!(
            "A `scanf` that finds nothing to read stores nothing, so `{name}` keeps the junk that it starts with."
        );
        return kind("missing-initialisation", "A variable has no starting value", text);
    }
    let is_text = change.declaration.is_some_and(|it| matches!(it.specifiers.base, BaseType::Int(IntType::I8)));
    if is_text && declared(change).is_some_and(|found| !found.0.declarator.derived.is_empty()) {
        let text =
            format!("`{name}` starts full of junk, and the mark that ends a string does not always get into it.");
        return kind("missing-terminator", "A string has no end", text);
    }
    let text = match change.function.is_some() {
        true => format!(
            "A local variable does not start as 0, but with junk, and `{name}` is used before it is given a value."
        ),
        false => format!("`{name}` starts as zero, as every global does, and that is not what it needs."),
    };
    kind("missing-initialisation", "A variable has no starting value", text)
}

pub fn initial_value(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    let is_plain = |words: &[&str]| words.len() <= 2 && words.iter().all(|word| is_number(word) || *word == "-");
    let (name, value) = match (declared(change), change.expressions.first()) {
        (Some((_, name)), Some(value)) => (name, value.span),
        (None, Some(whole)) if change.position == Position::Statement => match &whole.kind {
            ExprKind::Assign { op: None, target, value, .. }
                if value.span.contains(change.span) && starts_something(change) =>
            {
                (facts.tree.source(target.span), value.span)
            }
            _ => return None,
        },
        _ => return None,
    };
    let words: Vec<&str> = facts.tree.tokens_in(value).map(|token| token.text).collect();
    (is_plain(&words) && is_name(name)).then_some(())?;
    let is_updated_by = |operators: [&str; 3]| {
        facts.tree.tokens.windows(4).any(|it| {
            let words: [&str; 4] = [0, 1, 2, 3].map(|at| facts.tree.source(it[at].1));
            words[0] == name && (operators[..2].contains(&words[1]) || words[1..] == ["=", name, operators[2]])
        })
    };
    let start: &str = facts.tree.source(value);
    let text: String = match () {
        () if is_updated_by(["*=", "*=", "*"]) && !is_updated_by(["+=", "++", "+"]) => {
            format!("`{name}` is built up by multiplying, so the {start} that it starts as is a factor of the result.")
        }
        () if is_updated_by(["+=", "++", "+"]) => {
            format!("`{name}` is built up by adding, so the {start} that it starts as is counted in the result.")
        }
        () => format!("`{name}` starts as {start}. What should it hold before anything else has been done?"),
    };
    kind("initial-value", "A variable starts with the wrong value", text)
}

/// Whether a statement stands before a loop in its own block.
fn starts_something(change: &PlacedEdit) -> bool {
    let is_loop =
        |kind: &StmtKind| matches!(kind, StmtKind::For { .. } | StmtKind::While { .. } | StmtKind::DoWhile { .. });
    let block = change.statements.iter().rev().nth(1).map(|parent| parent.children()).unwrap_or_default();
    block.iter().any(|sibling| sibling.span.start > change.span.end && is_loop(&sibling.kind))
}

pub fn missing_header(facts: &Facts, change: &PlacedEdit) -> Option<Kind> {
    (facts.changes.len() == 1 && change.adds("include")).then_some(())?;
    kind(
        "missing-header",
        "A function is used without its declaration",
        "Without a declaration, C guesses what a library function takes and gives.",
    )
}
