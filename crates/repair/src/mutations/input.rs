//! How input is read.

use c::syntax::{BinaryOp, ExprKind, UnaryOp};
use c::typed::CompareOp;

use super::EditSpace;
use crate::edit::{Edit, Insert, Replace};
use crate::format;
use crate::format::Format;
use c::tree::{Usage, precedence};

/// Every `&` that is missing from a `scanf`.
pub fn addresses(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let scans = tree.calls(tree.whole()).filter(|(_, callee, _)| *callee == "scanf");
    let values = scans.flat_map(|(_, _, arguments)| arguments).filter(|value| tree.sort_of(value).is_number());
    out.push(values.map(|value| Edit::Prefix(value.span, "&")).collect());
}

/// A format with a conversion that suits each variable, and no text that the input lacks.
pub fn formats(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for (_, _, arguments) in tree.calls(tree.whole()).filter(|(_, callee, _)| *callee == "scanf") {
        let Some((first, targets)) = arguments.split_first() else { continue };
        let Some(own) = format::literal(first) else { continue };
        let suited = targets.iter().map(|target| match &target.kind {
            ExprKind::Unary(UnaryOp::Address, inner) => tree.type_of(inner).map(|ty| format::fitted("%", ty, true)),
            _ => tree.type_of(target).map(|ty| format::fitted("%", ty, true)),
        });
        let mut texts = vec![Format::parse(&own).conversions.concat(), format!(" {own}"), format!("{own} ")];
        texts.extend(suited.collect::<Option<Vec<_>>>().into_iter().flat_map(|all| [all.concat(), all.join(" ")]));
        let fits = |text: &&String| Format::parse(text).conversions.len() == targets.len();
        texts.extend(space.ingredients.input_formats.iter().filter(fits).cloned());
        texts.extend(["%[^\n]", "%s"].into_iter().filter(|_| own.contains(['s', '['])).map(String::from));
        out.extend(texts.iter().map(|text| Edit::Leaf(first.span, format::quoted(text))));
    }
}

/// The line end that `scanf` leaves behind for a later read of a line.
pub fn leftover_newlines(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    if tree.calls(tree.whole()).any(|call| matches!(call.1, "fgets" | "gets" | "getchar")) {
        let scans =
            tree.calls(tree.whole()).filter(|call| call.1 == "scanf" && tree.statements[call.0.statement].is_simple());
        out.extend(scans.map(|call| tree.after(call.0.statement).insert("getchar();")));
    }
}

/// Two arguments of a call that are the wrong way round.
pub fn order(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for (_, _, arguments) in tree.calls(tree.whole()) {
        for (position, first) in arguments.iter().enumerate() {
            for second in arguments[position + 1..].iter().filter(|second| tree.sort_of(second) == tree.sort_of(first))
            {
                out.push(Edit::Swap(first.span, second.span));
            }
        }
    }
}

/// A loop that asks for the end of the input before it reads, where the read itself should be the test.
pub fn read_as_test(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for (index, around) in tree.statements.iter().enumerate().filter(|it| it.1.is_loop()) {
        let test = around.condition().filter(|test| tree.calls(test.span).any(|call| call.1 == "feof"));
        let first = tree
            .body(index)
            .and_then(|body| tree.actions(body).first().copied())
            .filter(|&it| tree.statements[it].is_simple());
        let (Some(test), Some(first)) = (test, first) else { continue };
        for (call, callee, arguments) in
            tree.calls(tree.statements[first].span).filter(|call| call.0.usage == Usage::Effect)
        {
            let success: String = match callee {
                "scanf" | "fscanf" => {
                    format!("== {}", arguments.len().saturating_sub(1 + usize::from(callee == "fscanf")))
                }
                "fgets" => "!= NULL".into(),
                _ => continue,
            };
            out.push(
                Edit::Expression(test.span, format!("{} {success}", tree.code(call.span))).and(Edit::Remove(first)),
            );
        }
    }
}

/// A loop that waits for a character which may never come.
pub fn end_of_input(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let (mut everywhere, mut last_widened): (Edit, Option<usize>) = (Edit::default(), None);
    for test in tree.expressions.iter().filter(|test| test.usage == Usage::Condition) {
        let ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. } = &test.node.kind else { continue };
        let is_character = matches!(right.kind, ExprKind::Char(_)) || tree.source(right.span) == "EOF";
        let (symbol, joint, joint_precedence) = match op {
            CompareOp::NotEqual if is_character => ("!=", "&&", precedence::AND),
            CompareOp::Equal if is_character => ("==", "||", precedence::OR),
            _ => continue,
        };
        let tested = match &left.without_parentheses().kind {
            ExprKind::Assign { target, .. } => tree.code(target.span),
            _ => tree.code(left.span),
        };
        let widened = |end: &str| {
            test.replace(&format!("{} {joint} {tested} {symbol} {end}", tree.code(test.span)), joint_precedence)
        };
        out.extend(["EOF", "'\\n'", "' '", "'\\0'"].map(widened));
        if matches!(tree.source(right.span), "'\\n'" | "' '")
            && last_widened.replace(test.statement) != Some(test.statement)
        {
            everywhere = everywhere.and(widened("EOF"));
        }
    }
    out.push(everywhere);
}
