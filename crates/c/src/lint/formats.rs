//! Formats of `printf` and `scanf` that do not fit their arguments.

use crate::format::print::{self, Amount, Piece};
use crate::format::scan::{self, Directive};
use crate::format::{Item, Use};
use crate::problem::Problem;
use crate::tree::Tree;
use crate::typed::{Expr, ExprKind};
use crate::types::{FloatType, IntType, Type};
use crate::walk::{all_statements, expressions, unconverted};

/// A conversion as it is written, and what it takes.
type Wanted = (String, Item);

pub(super) fn misfits(tree: &Tree) -> Vec<Problem> {
    all_statements(&tree.program).flat_map(expressions).filter_map(|call| misfit(tree, call)).collect()
}

/// Only the first, as one argument too few puts all the others out of step.
fn misfit(tree: &Tree, call: &Expr) -> Option<Problem> {
    let ExprKind::Library(function, arguments) = &call.kind else { return None };
    let Use { at, is_for_reading, .. } = Use::by(*function).filter(|it| it.has_values)?;
    let (format, given): (&Expr, &[Expr]) = arguments.get(at..)?.split_first()?;
    let text: &[u8] = tree.program.literal(format)?;
    let wanted: Vec<Wanted> = match if is_for_reading { read_by(text) } else { printed_by(text) } {
        Ok(wanted) => wanted,
        Err(written) => {
            let (name, advice): (&str, &str) = match is_for_reading {
                true => ("scanf", "a format for reading has no precision: write `%f`, or `%lf` for a `double`"),
                false => ("printf", "to print a per cent sign, write `%%`"),
            };
            return Some(Problem::warning(format.span, format!("`{name}` does not know `{written}`")).advise(advice));
        }
    };
    let unfit = |(wanted, value): (&Wanted, &Expr)| match is_for_reading {
        true => unfit_to_read(tree, wanted, value),
        false => unfit_to_print(tree, wanted, value),
    };
    let lacking = |(written, _): &Wanted| {
        Problem::warning(format.span, format!("there is no argument for this format's `{written}`"))
            .advise("each conversion needs one, after the format")
    };
    let spare = |value: &Expr| {
        Problem::warning(value.span, "the format has no conversion for this argument")
            .advise("add one, such as `%d`, or leave the argument out")
    };
    let miscounted = || wanted.get(given.len()).map(lacking).or_else(|| given.get(wanted.len()).map(spare));
    wanted.iter().zip(given).find_map(unfit).or_else(miscounted)
}

/// The error is a conversion that means nothing.
fn printed_by(format: &[u8]) -> Result<Vec<Wanted>, String> {
    let mut wanted: Vec<Wanted> = Vec::new();
    for (place, piece) in print::pieces(format) {
        let written: String = format[place].escape_ascii().to_string();
        match piece {
            Piece::Text(_) => {}
            Piece::Unfinished => return Err(written),
            Piece::Conversion(conversion) => {
                let stars = [conversion.width, conversion.precision].into_iter();
                let stars = stars.filter(|amount| *amount == Some(Amount::Argument));
                wanted.extend(stars.map(|_| ("*".into(), Item::Int(IntType::I32))));
                wanted.push((written.clone(), conversion.item().ok_or(written)?));
            }
        }
    }
    Ok(wanted)
}

fn read_by(format: &[u8]) -> Result<Vec<Wanted>, String> {
    let wanted = |(place, directive): (std::ops::Range<usize>, Directive)| match directive {
        Directive::Invalid => {
            let rest: &[u8] = &format[place.start..];
            let length: usize = rest.iter().position(u8::is_ascii_alphabetic).map_or(rest.len(), |last| last + 1);
            Some(Err(rest[..length].escape_ascii().to_string()))
        }
        Directive::Conversion(it) if !it.suppressed => Some(Ok((format[place].escape_ascii().to_string(), it.item))),
        _ => None,
    };
    scan::directives(format).filter_map(wanted).collect()
}

/// As for gcc, a sign makes no difference.
fn is_alike(item: Item, ty: &Type) -> bool {
    match (item, ty) {
        (Item::Int(wanted) | Item::Count(wanted), Type::Int(int)) => wanted.bytes() == int.bytes(),
        (Item::Float(wanted), Type::Float(float)) => wanted == *float,
        (Item::Char | Item::String, Type::Int(int)) => int.bytes() == 1,
        (Item::Pointer, Type::Pointer(_)) => true,
        _ => false,
    }
}

fn unfit_to_print(tree: &Tree, (written, item): &Wanted, value: &Expr) -> Option<Problem> {
    let fits: bool = match item {
        Item::Char => is_alike(Item::Int(IntType::I32), &value.ty),
        Item::Int(int) if int.bytes() < 4 => is_alike(Item::Int(IntType::I32), &value.ty),
        Item::String | Item::Count(_) => value.ty.element().is_some_and(|target| is_alike(*item, target)),
        _ => is_alike(*item, &value.ty),
    };
    let is_cast: bool = value.span != unconverted(value).span;
    let ty: &Type = if is_cast { &value.ty } else { &unconverted(value).ty };
    let advice: String = match (conversion_for(ty, false), tree.source(value.span).starts_with('&')) {
        (_, true) => "`printf` takes values: leave out the `&`".into(),
        (Some(conversion), _) => format!("`{conversion}` prints {}", in_words(ty)),
        (None, _) => "print one element or one field at a time".into(),
    };
    let message: String = format!("`{written}` cannot print this, which is {}", in_words(ty));
    (!fits).then(|| Problem::warning(value.span, message).help(advice))
}

fn unfit_to_read(tree: &Tree, (written, item): &Wanted, value: &Expr) -> Option<Problem> {
    let (what, advice): (&Type, Option<String>) = match &value.ty {
        Type::Pointer(target) if is_alike(*item, target) => return None,
        Type::Pointer(target) => match &**target {
            Type::Array(..) | Type::Pointer(_) if tree.source(value.span).starts_with('&') => {
                let message: String = format!("`{written}` needs the address without this `&`");
                return Some(Problem::warning(value.span, message).advise("an array's name is an address already"));
            }
            target => (target, conversion_for(target, true).map(|it| format!("`{it}` reads {}", in_words(target)))),
        },
        _ => {
            let message: String = format!("`{written}` needs the address of a variable, but this is its value");
            return Some(Problem::warning(value.span, message).advise("write `&` before it"));
        }
    };
    let message: String = format!("`{written}` cannot read into this, which is {}", in_words(what));
    Some(Problem::warning(value.span, message).help(advice))
}

fn conversion_for(ty: &Type, is_for_reading: bool) -> Option<&'static str> {
    Some(match ty {
        Type::Int(IntType::I8 | IntType::U8) => "%c",
        Type::Int(IntType::Bool) if is_for_reading => return None,
        Type::Int(IntType::I16 | IntType::U16) if is_for_reading => "%hd",
        Type::Int(IntType::I64) => "%ld",
        Type::Int(IntType::U64) => "%lu",
        Type::Int(IntType::U32) => "%u",
        Type::Int(_) => "%d",
        Type::Float(FloatType::LongDouble) => "%Lf",
        Type::Float(FloatType::Double) if is_for_reading => "%lf",
        Type::Float(_) => "%f",
        _ if ty.element() == Some(&Type::CHAR) => "%s",
        _ => return None,
    })
}

fn in_words(ty: &Type) -> String {
    match ty {
        Type::Pointer(target) if **target == Type::CHAR => "a string".into(),
        _ => ty.with_article(),
    }
}
