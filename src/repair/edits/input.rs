//! How input is read.

use super::Scene;
use crate::c::syntax::{BinaryOp, ExprKind, UnaryOp};
use crate::c::typed::CompareOp;
use crate::repair::draft::{Role, precedence};
use crate::repair::format::{self, Format};
use crate::repair::patch::Patch;

/// Every `&` that is missing from a `scanf`.
pub fn addresses(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let scans = draft.calls(draft.whole()).filter(|(_, callee, _)| *callee == "scanf");
    let values = scans.flat_map(|(_, _, arguments)| arguments).filter(|value| draft.sort_of(value).is_number());
    out.push(values.map(|value| Patch::insert(value.span.start, "&")).collect());
}

/// A format with a conversion that suits each variable, and no text that the input lacks.
pub fn formats(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for (_, _, arguments) in draft.calls(draft.whole()).filter(|(_, callee, _)| *callee == "scanf") {
        let Some((first, targets)) = arguments.split_first() else { continue };
        let Some(own) = format::literal(first) else { continue };
        let suited = targets.iter().map(|target| match &target.kind {
            ExprKind::Unary(UnaryOp::Address, inner) => draft.type_of(inner).map(|ty| format::fitted("%", ty, true)),
            _ => draft.type_of(target).map(|ty| format::fitted("%", ty, true)),
        });
        let mut texts = vec![Format::parse(&own).conversions.concat(), format!(" {own}"), format!("{own} ")];
        texts.extend(suited.collect::<Option<Vec<_>>>().into_iter().flat_map(|all| [all.concat(), all.join(" ")]));
        let fits = |text: &&String| Format::parse(text).conversions.len() == targets.len();
        texts.extend(scene.donor.input_formats.iter().filter(fits).cloned());
        texts.extend(["%[^\n]", "%s"].into_iter().filter(|_| own.contains(['s', '['])).map(String::from));
        out.extend(texts.iter().map(|text| Patch::replace(first.span, format::quoted(text))));
    }
}

/// Two arguments of a call that are the wrong way round.
pub fn order(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for (_, _, arguments) in draft.calls(draft.whole()) {
        for (position, first) in arguments.iter().enumerate() {
            for second in
                arguments[position + 1..].iter().filter(|second| draft.sort_of(second) == draft.sort_of(first))
            {
                out.push(
                    Patch::replace(first.span, draft.code(second.span))
                        .and(Patch::replace(second.span, draft.code(first.span))),
                );
            }
        }
    }
}

/// A loop that asks for the end of the input before it reads, where the read itself should be the test.
pub fn read_as_test(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for (index, around) in draft.statements.iter().enumerate().filter(|it| it.1.is_loop()) {
        let test = around.condition().filter(|test| draft.calls(test.span).any(|call| call.1 == "feof"));
        let first = draft
            .body(index)
            .and_then(|body| draft.actions(body).first().copied())
            .filter(|&it| draft.statements[it].is_simple());
        let (Some(test), Some(first)) = (test, first) else { continue };
        for (call, callee, arguments) in
            draft.calls(draft.statements[first].span).filter(|call| call.0.role == Role::Effect)
        {
            let success: String = match callee {
                "scanf" | "fscanf" => {
                    format!("== {}", arguments.len().saturating_sub(1 + usize::from(callee == "fscanf")))
                }
                "fgets" => "!= NULL".into(),
                _ => continue,
            };
            out.push(
                Patch::replace(test.span, format!("{} {success}", draft.code(call.span))).and(draft.remove(first)),
            );
        }
    }
}

/// A loop that waits for a character which may never come.
pub fn end_of_input(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let mut everywhere = Patch::default();
    for test in draft.expressions.iter().filter(|test| test.role == Role::Condition) {
        let ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } = &test.node.kind else { continue };
        let is_character = matches!(right.kind, ExprKind::Char(_)) || draft.source(right.span) == "EOF";
        let (symbol, joint, joint_precedence) = match op {
            CompareOp::NotEqual if is_character => ("!=", "&&", precedence::AND),
            CompareOp::Equal if is_character => ("==", "||", precedence::OR),
            _ => continue,
        };
        let tested = match &left.without_parentheses().kind {
            ExprKind::Assign { target, .. } => draft.code(target.span),
            _ => draft.code(left.span),
        };
        let widened = |end: &str| {
            test.replace(&format!("{} {joint} {tested} {symbol} {end}", draft.code(test.span)), joint_precedence)
        };
        out.extend(["EOF", "'\\n'", "' '", "'\\0'"].map(widened));
        if draft.source(right.span) == "'\\n'" || draft.source(right.span) == "' '" {
            let patch = widened("EOF");
            if everywhere.changes().iter().all(|change| {
                !draft.statements[test.statement].condition().is_some_and(|all| all.span.contains(change.span))
            }) {
                everywhere = everywhere.and(patch);
            }
        }
    }
    out.push(everywhere);
}
