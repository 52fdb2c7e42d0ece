//! The text and the format of what is printed.

use super::Scene;
use super::vocabulary::{Purpose, purpose};
use crate::c::lexer::TokenKind;
use crate::c::syntax::ExprKind;
use crate::c::types::Type;
use crate::exec::FaultKind;
use crate::repair::donor::push_new;
use crate::repair::draft::{Sort, reads_input};
use crate::repair::format::{self, Format, Print, prints};
use crate::repair::patch::Patch;

/// Prompts and debugging output: each print alone, and all that come just before a read.
pub fn drop_prints(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let removable: Vec<_> = prints(draft).into_iter().filter(|print| print.stands_alone).collect();
    out.extend(removable.iter().map(|print| draft.remove(print.statement)));
    let reads = |statement: usize| draft.words(draft.statements[statement].span).any(reads_input);
    let prompts = removable.iter().filter(|print| draft.next(print.statement).is_some_and(reads));
    out.push(prompts.map(|print| draft.remove(print.statement)).collect());
}

pub fn formats(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let all = prints(draft);
    for print in &all {
        let mut texts = Vec::new();
        scene.donor.formats.iter().for_each(|theirs| slices(print, theirs, &mut texts));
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
        out.extend(ordered.iter().filter(|text| **text != print.format.text()).map(|text| print.reformat(draft, text)));
    }
    let nearest = |print: &Print, keeps_ending: bool| {
        let own = print.format.text().to_lowercase();
        let fitting = scene.donor.formats.iter().filter(|theirs| theirs.conversions.len() == print.arguments.len());
        let scored =
            fitting.map(|theirs| (strsim::normalized_levenshtein(&own, &theirs.text().to_lowercase()), theirs));
        let (likeness, theirs) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let text: String = if keeps_ending { with_own_ending(print, &theirs.text()) } else { theirs.text() };
        (likeness >= 0.5 && text != print.format.text()).then(|| print.reformat(draft, &text))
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
        text.replace("/n", "\n"),
    ];
    texts.extend([(" ", "\t"), ("\t", " "), ("\n", " "), (" ", "\n")].map(|(from, to)| text.replace(from, to)));
    texts
}

/// A conversion that does not suit its value, or that has another width or precision than the reference's.
pub fn conversions(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let mut theirs = Vec::new();
    scene.donor.formats.iter().flat_map(|format| &format.conversions).for_each(|known| push_new(&mut theirs, known));
    for print in prints(draft) {
        let mut suited = print.format.clone();
        for (index, (own, value)) in print.format.conversions.iter().zip(&print.arguments).enumerate() {
            let by_sort = if draft.sort_of(value) == Sort::Real { &Type::DOUBLE } else { &Type::INT };
            let ty = draft.type_of(value).unwrap_or(by_sort);
            suited.conversions[index] = format::fitted(own, ty, false);
            for known in theirs.iter().map(|known| known.to_string()).chain(["%d".into(), "%c".into()]) {
                let known = if known.ends_with('c') { known } else { format::fitted(&known, ty, false) };
                out.push(print.reformat(draft, &print.format.with_conversion(index, &known).text()));
            }
            if let ExprKind::Unary(crate::c::syntax::UnaryOp::Address, inner) = &value.kind {
                out.push(Patch::replace(value.span, draft.code(inner.span)));
            }
        }
        out.push(print.reformat(draft, &suited.text()));
    }
}

/// A string or a character that is printed through a conversion.
pub fn printed_constants(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let texts: Vec<_> =
        scene.donor.formats.iter().filter(|format| format.conversions.is_empty()).map(Format::text).collect();
    let all = prints(draft);
    let is_format = |span| {
        all.iter()
            .any(|print| print.call.contains(span) && print.arguments.iter().all(|value| !value.span.contains(span)))
    };
    let scans = |statement: usize| draft.words(draft.statements[statement].span).next() == Some("scanf");
    for expression in &draft.expressions {
        if matches!(expression.node.kind, ExprKind::String(_))
            && !is_format(expression.span)
            && !scans(expression.statement)
        {
            out.extend(texts.iter().map(|text| Patch::replace(expression.span, format::quoted(text))));
        }
    }
}

/// A misspelt word or a wrong number that is printed as it stands, also from a table.
pub fn literals_from_outputs(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let literals = draft.tokens.iter().filter(|token| matches!(token.0, TokenKind::String | TokenKind::Number));
    for (span, wanted) in literals.flat_map(|token| scene.missed_outputs.iter().map(|wanted| (token.1, wanted))) {
        let written: &str = draft.source(span);
        let own: &str = written.trim_matches('"').trim_end_matches("\\n");
        if own.len() > 1 && !own.contains('%') && strsim::normalized_levenshtein(own, wanted) >= 0.5 {
            out.push(Patch::replace(span, written.replacen(own, wanted, 1)));
        }
    }
}

/// A format with no value to print, or a print that should show a variable.
pub fn missing_arguments(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let is_short = scene.faults.iter().any(|fault| matches!(fault.kind, FaultKind::MissingArgument { .. }));
    for print in prints(draft).iter().filter(|print| draft.source(print.call).starts_with("printf")) {
        for (_, variable) in draft.in_scope(print.call.start) {
            let added = Patch::insert(print.call.end - 1, format!(", {}", variable.name));
            if is_short && print.arguments.len() < print.format.conversions.len() {
                out.push(added.clone());
                out.extend(
                    print.arguments.iter().map(|value| Patch::insert(value.span.start, format!("{},", variable.name))),
                );
            } else if print.arguments.is_empty() && print.format.text().trim() == &*variable.name {
                let text = print.format.text().replace(&*variable.name, &format::fitted("%", &variable.ty, false));
                out.push(print.reformat(draft, &text).and(added));
            }
        }
    }
}

/// A line end or a space that is printed by itself.
pub fn add_layout(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let all = prints(draft);
    let follows_print = |index: usize| all.iter().any(|print| draft.statements[index].span.contains(print.call));
    for point in draft.points().iter().filter(|point| point.is_after) {
        let beside = &draft.statements[point.beside];
        let calls_helper = || draft.calls(beside.span).any(|(_, callee, _)| draft.function_named(callee).is_some());
        if (follows_print(point.beside) && !beside.is_simple()) || calls_helper() {
            let texts = if beside.in_loop.is_some() { &["\n", " "][..] } else { &["\n"] };
            out.extend(texts.iter().map(|text| point.insert(&format::print_statement(draft, text))));
        }
    }
}

/// A fixed separator that should be the character that was read.
pub fn echoes(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for print in prints(draft).iter().filter(|print| draft.source(print.call).starts_with("printf")) {
        let own = print.format.text();
        let Some(kept) = own.strip_suffix([' ', '\n']).filter(|_| draft.statements[print.statement].in_loop.is_some())
        else {
            continue;
        };
        for (_, variable) in
            draft.in_scope(print.call.start).filter(|(index, _)| purpose(draft, *index) == Purpose::Character)
        {
            out.push(
                print
                    .reformat(draft, &format!("{kept}%c"))
                    .and(Patch::insert(print.call.end - 1, format!(", {}", variable.name))),
            );
        }
    }
}
