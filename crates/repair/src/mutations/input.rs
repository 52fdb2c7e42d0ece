//! How input is read.

use c::syntax::{BinaryOp, ExprKind, UnaryOp};
use c::typed::CompareOp;

use super::EditSpace;
use crate::edit::{Edit, Replace};
use crate::format;
use crate::format::Format;
use c::tree::{Usage, precedence};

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
