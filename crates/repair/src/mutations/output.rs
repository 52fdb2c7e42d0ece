//! The text and the format of what is printed.

use c::lexer::TokenKind;
use c::syntax::ExprKind;
use c::types::Type;
use exec::FaultKind;

use super::EditSpace;
use super::vocabulary::{Purpose, purpose};
use crate::edit::{Edit, Insert};
use crate::format;
use crate::format::{Format, Print, prints};
use crate::ingredients::push_new;
use c::tree::{Sort, reads_input};

/// Prompts and debugging output: each print alone, and all that come just before a read.
pub fn drop_prints(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let removable: Vec<_> = prints(tree).into_iter().filter(|print| print.stands_alone).collect();
    out.extend(removable.iter().map(|print| Edit::Remove(print.statement)));
    let reads = |statement: usize| tree.words(tree.statements[statement].span).any(reads_input);
    let prompts = removable.iter().filter(|print| tree.next(print.statement).is_some_and(reads));
    out.push(prompts.map(|print| Edit::Remove(print.statement)).collect());
}

pub fn formats(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let all = prints(tree);
    for print in &all {
        let mut texts = Vec::new();
        space.ingredients.formats.iter().for_each(|theirs| slices(print, theirs, &mut texts));
        let keeps_values = |text: &String| Format::parse(text).conversions == print.format.conversions;
        respaced(&print.format.text()).into_iter().filter(keeps_values).for_each(|text| push_new(&mut texts, text));
        // A message that should not be there is deleted, not blanked.
        let is_message = print.format.text().matches(char::is_alphabetic).count() > 2;
        texts.retain(|text| !(is_message && text.trim().is_empty()));
        let mut ordered: Vec<String> = Vec::new();
        texts
            .iter()
            .flat_map(|text| [with_own_ending(print, text), text.clone()])
            .for_each(|it| push_new(&mut ordered, it));
        out.extend(ordered.iter().filter(|text| **text != print.format.text()).map(|text| print.reformat(text)));
    }
    let nearest = |print: &Print, keeps_ending: bool| {
        let own = print.format.text().to_lowercase();
        let fitting =
            space.ingredients.formats.iter().filter(|theirs| theirs.conversions.len() == print.arguments.len());
        let scored =
            fitting.map(|theirs| (strsim::normalized_levenshtein(&own, &theirs.text().to_lowercase()), theirs));
        let (likeness, theirs) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let text: String = if keeps_ending { with_own_ending(print, &theirs.text()) } else { theirs.text() };
        (likeness >= 0.5 && text != print.format.text()).then(|| print.reformat(&text))
    };
    out.extend([true, false].map(|keeps_ending| all.iter().filter_map(|print| nearest(print, keeps_ending)).collect()));
}

/// The comparison may not mind the white space at the end, so the student's is tried first.
fn with_own_ending(print: &Print, text: &str) -> String {
    let own: String = print.format.text();
    if text.trim().is_empty() || own.trim().is_empty() {
        text.into()
    } else {
        [text.trim_end(), &own[own.trim_end().len()..]].concat()
    }
}

/// The parts of the reference's format that take as many values as `print`, with and without the text around them.
fn slices(print: &Print, theirs: &Format, texts: &mut Vec<String>) {
    let count = print.format.conversions.len();
    if count == 0 {
        return theirs.literals.iter().filter(|text| !text.is_empty()).for_each(|text| push_new(texts, text.clone()));
    }
    if let [text] = &theirs.literals[..] {
        let own = print.format.text();
        let bare = Format { literals: vec![String::new(); count + 1], ..print.format.clone() }.text();
        return [format!("{own}{text}"), format!("{bare}{text}"), format!("{text}{bare}")]
            .into_iter()
            .filter(|_| text.trim().is_empty())
            .for_each(|text| push_new(texts, text));
    }
    for (first, conversions) in theirs.conversions.windows(count).enumerate() {
        let literals = &theirs.literals[first..=first + count];
        for conversions in [conversions, &print.format.conversions] {
            for (keeps_head, keeps_tail) in [(true, true), (true, false), (false, true)] {
                let mut slice = Format { literals: literals.to_vec(), conversions: conversions.to_vec() };
                for (end, keeps) in [(0, keeps_head), (count, keeps_tail)] {
                    slice.literals[end].retain(|_| keeps);
                }
                push_new(texts, slice.text());
            }
        }
    }
}

fn respaced(text: &str) -> Vec<String> {
    let (bare, last) = (text.trim_end(), text.char_indices().last().map_or(0, |(at, _)| at));
    let mut texts = vec![
        format!("{text}\n"),
        format!("{text} "),
        format!("{bare}\n"),
        format!("{bare} "),
        format!(" {text}"),
        format!("\n{text}"),
        format!(" {bare}"),
        bare.into(),
        text.trim_start().into(),
        text[..last].into(),
        text.replace(' ', ""),
    ];
    texts.extend([(" ", "\t"), ("\t", " "), ("\n", " "), (" ", "\n")].map(|(from, to)| text.replace(from, to)));
    texts
}

/// A conversion that does not suit its value, or that has another width or precision than the reference's.
pub fn conversions(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let mut theirs = Vec::new();
    space
        .ingredients
        .formats
        .iter()
        .flat_map(|format| &format.conversions)
        .for_each(|known| push_new(&mut theirs, known));
    for print in prints(tree) {
        let mut suited = print.format.clone();
        for (index, (own, value)) in print.format.conversions.iter().zip(&print.arguments).enumerate() {
            let by_sort = if tree.sort_of(value) == Sort::Real { &Type::DOUBLE } else { &Type::INT };
            let ty = tree.type_of(value).unwrap_or(by_sort);
            suited.conversions[index] = format::fitted(own, ty, false);
            let padded: Option<String> =
                own.strip_prefix('%').filter(|it| it.starts_with(['2', '3', '4'])).map(|it| format!("%0{it}"));
            for known in theirs.iter().map(|known| known.to_string()).chain(["%d".into(), "%c".into()]).chain(padded) {
                let known = if known.ends_with('c') { known } else { format::fitted(&known, ty, false) };
                out.push(print.reformat(&print.format.with_conversion(index, &known).text()));
            }
            if let ExprKind::Unary(c::syntax::UnaryOp::Address, inner) = &value.kind {
                out.push(Edit::Expression(value.span, tree.code(inner.span)));
            }
        }
        out.push(print.reformat(&suited.text()));
    }
}

/// A constant that is printed, outside any format.
pub fn literals(space: &EditSpace, out: &mut Vec<Edit>) {
    printed_constants(space, out);
    literals_from_outputs(space, out);
}

/// A string or a character that is printed through a conversion.
fn printed_constants(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let texts: Vec<_> =
        space.ingredients.formats.iter().filter(|format| format.conversions.is_empty()).map(Format::text).collect();
    let all = prints(tree);
    let is_format = |span| {
        all.iter()
            .any(|print| print.call.contains(span) && print.arguments.iter().all(|value| !value.span.contains(span)))
    };
    let scans = |statement: usize| tree.words(tree.statements[statement].span).next() == Some("scanf");
    for expression in &tree.expressions {
        if matches!(expression.node.kind, ExprKind::String(_))
            && !is_format(expression.span)
            && !scans(expression.statement)
        {
            out.extend(texts.iter().map(|text| Edit::Leaf(expression.span, format::quoted(text))));
        }
    }
}

/// A misspelt word or a wrong number that is printed as it stands, also from a table.
fn literals_from_outputs(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let literals = tree.tokens.iter().filter(|token| matches!(token.0, TokenKind::String | TokenKind::Number));
    for (span, wanted) in literals.flat_map(|token| space.missed_outputs.iter().map(|wanted| (token.1, wanted))) {
        let written: &str = tree.source(span);
        let own: &str = written.trim_matches('"').trim_end_matches("\\n");
        let are_numbers: bool = written.starts_with('"') && [own, wanted].iter().all(|it| it.parse::<i64>().is_ok());
        if are_numbers || own.len() > 1 && !own.contains('%') && strsim::normalized_levenshtein(own, wanted) >= 0.5 {
            out.push(Edit::Leaf(span, written.replacen(own, wanted, 1)));
        }
    }
}

/// A format with no value to print, or a print that should show a variable.
pub fn missing_arguments(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let is_short = space.faults.iter().any(|fault| matches!(fault.kind, FaultKind::MissingArgument { .. }));
    for print in prints(tree).iter().filter(|print| tree.source(print.call).starts_with("printf")) {
        for (_, variable) in tree.in_scope(print.call.start) {
            let added = print.with_argument(&variable.name, None);
            if is_short && print.arguments.len() < print.format.conversions.len() {
                out.push(added.clone());
                out.extend(print.arguments.iter().map(|value| print.with_argument(&variable.name, Some(value.span))));
            } else if print.arguments.is_empty() && print.format.text().trim() == &*variable.name {
                let text = print.format.text().replace(&*variable.name, &format::fitted("%", &variable.ty, false));
                out.push(print.reformat(&text).and(added));
            }
        }
    }
}

/// A line end or a space that is printed by itself.
pub fn add_layout(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let all = prints(tree);
    let follows_print = |index: usize| all.iter().any(|print| tree.statements[index].span.contains(print.call));
    for point in tree.points().iter().filter(|point| point.is_after) {
        let beside = &tree.statements[point.beside];
        let calls_helper = || tree.calls(beside.span).any(|(_, callee, _)| tree.function_named(callee).is_some());
        if (follows_print(point.beside) && !beside.is_simple()) || calls_helper() {
            let texts = if beside.in_loop.is_some() { &["\n", " "][..] } else { &["\n"] };
            out.extend(texts.iter().map(|text| point.insert(&format::print_statement(tree, text))));
        }
    }
}

/// A fixed separator that should be the character that was read.
pub fn echoes(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for print in prints(tree).iter().filter(|print| tree.source(print.call).starts_with("printf")) {
        let own = print.format.text();
        let Some(kept) = own.strip_suffix([' ', '\n']).filter(|_| tree.statements[print.statement].in_loop.is_some())
        else {
            continue;
        };
        for (_, variable) in
            tree.in_scope(print.call.start).filter(|(index, _)| purpose(tree, *index) == Purpose::Character)
        {
            out.push(print.reformat(&format!("{kept}%c")).and(print.with_argument(&variable.name, None)));
        }
    }
}
