//! Misconceptions about characters and strings.

use c::Span;
use c::syntax::{Expr, ExprKind, StmtKind, UnaryOp};
use c::typed::CompareOp;
use c::types::Type;
use exec::Value;

use super::{Attempt, Sign, call, comparison};
use crate::hint::blank::parts;
use crate::hint::trace::is_read_by_character;
use c::tree::{Expression, Sort, Usage, Variable, writes_output};

/// A sum that is stored in a `char`, and comes out negative.
pub fn wrapped_character(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, trace) = (attempt.tree, attempt.trace);
    let initialised = tree
        .variables
        .iter()
        .find(|own| own.declared.initialiser.as_ref().is_some_and(|value| value.span() == it.span));
    let (target, variable): (Option<&Expr>, &Variable) = match &it.node.kind {
        ExprKind::Assign { target, .. } => (Some(target), &tree.variables[tree.variable_of(target)?]),
        _ => (None, initialised?),
    };
    // After a subtraction, a negative result may be just what was worked out.
    let has = |operators: &[&str]| tree.words(it.span).any(|word| operators.contains(&word));
    let adds: bool = has(&["+", "+=", "*", "*="]) && !has(&["-", "-="]);
    (adds
        && target.map_or(Some(&variable.ty), |it| tree.type_of(it)) == Some(&Type::CHAR)
        && attempt.case.input.is_ascii())
    .then_some(())?;
    let code: u8 = attempt.visits(it.span).find_map(|(at, before)| {
        let path: String = target.map_or(Some(variable.name.to_string()), |target| before.path(target))?;
        match trace.snapshots.get(trace.exit(at, before.span)?)?.value(&path)? {
            Value::Char(code @ 128..) => Some(*code),
            _ => None,
        }
    })?;
    let text: String = format!(
        "a `char` ends at 127. What {} works out can be too large to fit, and then turns into a negative number, such as {}.",
        attempt.code(it.span),
        code as i8
    );
    let reach: Vec<Span> = vec![variable.specifiers, variable.declared.span, it.span];
    Some(Sign { reach, ..Sign::new(it.span, "narrow-character", "A value does not fit in a `char`", text) })
}

pub fn strings_by_address(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (_, left, right) = comparison(&it.node)?;
    // Two pointers may well be meant to point at one place.
    let is_whole = |side: &Expr| {
        !matches!(attempt.tree.type_of(side), Some(Type::Pointer(_)))
            || attempt.tree.variable_of(side).is_some_and(|it| {
                attempt.tree.variables[it].is_parameter && attempt.stores(it, attempt.tree.whole()).next().is_none()
            })
    };
    let sides: [&Expr; 2] = [left, right];
    (sides.iter().all(|side| attempt.tree.sort_of(side) == Sort::Text) && sides.into_iter().any(is_whole))
        .then_some(())?;
    let text =
        format!("{} compares where two strings are kept in memory, not the characters in them.", attempt.code(it.span));
    let stands_alone: bool = sides.into_iter().all(is_whole) || matches!(right.kind, ExprKind::String(_));
    Some(Sign { stands_alone, ..Sign::new(it.span, "string-comparison", "Strings are compared by address", text) })
}

pub fn order_as_truth(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let with_one = comparison(&it.node).filter(|(op, _, right)| {
        matches!(op, CompareOp::Equal | CompareOp::NotEqual) && !matches!(right.kind, ExprKind::Int(0, _))
    });
    let tested: &Expr = with_one.map(|it| it.1).or((it.usage == Usage::Condition).then_some(&it.node))?;
    let callee: &str =
        call(tested).map(|call| call.0).filter(|callee| matches!(*callee, "strcmp" | "strncmp" | "strcasecmp"))?;
    let effect: &str =
        if with_one.is_some() { "" } else { " As a condition, it is true for any two strings that differ." };
    let text: String = format!(
        "`{callee}` does not answer yes or no. It gives 0 for equal strings, and otherwise some negative or positive number, by which string comes first.{effect}"
    );
    let parent: Option<&Expression> = it.parent.map(|parent| &attempt.tree.expressions[parent]);
    let is_negated: bool = parent.is_some_and(|it| matches!(it.node.kind, ExprKind::Unary(UnaryOp::Not, _)));
    Some(Sign {
        reach: vec![parent.filter(|_| is_negated).map_or(it.span, |parent| parent.span)],
        stands_alone: with_one.is_some() || !is_negated && !attempt.tree.statements[it.statement].is_loop(),
        ..Sign::new(it.span, "strcmp-result", "The result of a comparison is misread", text)
    })
}

/// `it` is the number, in a comparison or as a `case`.
pub fn digit_for_character(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, &ExprKind::Int(digit @ 0..=9, _)) = (attempt.tree, &it.node.kind) else { return None };
    let own = &tree.statements[it.statement];
    let (other, is_equality): (&Expr, bool) = match it.parent {
        Some(parent) => {
            let (op, left, right) = comparison(&tree.expressions[parent].node)?;
            (if left.span == it.span { right } else { left }, op == CompareOp::Equal)
        }
        None if own.is_label() => match &tree.statements[tree.statements[own.parent?].parent?].node.kind {
            StmtKind::Switch { value, .. } => (value, true),
            _ => return None,
        },
        None => return None,
    };
    let variable = tree.variable_of(other).map(|variable| &tree.variables[variable]);
    let is_read: bool = variable.is_some_and(|it| is_read_by_character(tree.words(tree.whole()), &it.name));
    (is_read || tree.type_of(other) == Some(&Type::CHAR)).then_some(())?;
    let text: String = format!(
        "{} holds a character, and here it is compared with the number {digit}. A digit that is typed is a character too, and its code is not the number that it shows.",
        attempt.code(other.span)
    );
    let is_digit = |value: Value| matches!(value, Value::Char(b'0'..=b'9') | Value::Int(48..=57));
    let is_element: bool = !matches!(other.without_parentheses().kind, ExprKind::Name(_) | ExprKind::Assign { .. });
    // A `char` may hold a small number, and a comparison with 0 may look for the end of a string.
    let stands_alone: bool =
        (digit > 0 || is_equality && !is_element) && (is_read || attempt.values(other).any(is_digit));
    let brings: Vec<String> = vec![format!("'{digit}'"), (48 + digit).to_string(), "isdigit".into(), "'0'".into()];
    let span = if own.is_label() { other.span } else { it.span };
    Some(Sign {
        reach: vec![it.span],
        brings,
        stands_alone,
        ..Sign::new(span, "digit-character", "A digit is not its number", text)
    })
}

pub fn name_in_quotes(attempt: Attempt, it: &Expression) -> Option<Sign> {
    matches!(it.node.kind, ExprKind::String(_) | ExprKind::Char(_)).then_some(())?;
    let (tree, parent): (_, &Expression) = (attempt.tree, &attempt.tree.expressions[it.parent?]);
    let is_shown = |part: &&str| !matches!(*part, "\"" | "'" | " " | "\\n");
    let words: Vec<&str> = parts(tree.source(it.span)).into_iter().filter(is_shown).collect();
    // A format that lacks its argument is told as that.
    (!words.iter().any(|word| word.starts_with('%')) || attempt.fault_at(parent.span).is_none()).then_some(())?;
    let name: &str = words.iter().rfind(|word| tree.resolve(word, it.span.start).is_some())?;
    let is_printed: bool = call(&parent.node).is_some_and(|call| writes_output(call.0));
    (is_printed || words.len() == 1).then_some(())?;
    let text: String = format!(
        "in quotes, `{name}` is only text. It is {} as it is spelt, and not as the value of your variable.",
        if is_printed { "printed" } else { "taken" }
    );
    let is_expected: bool =
        String::from_utf8_lossy(&attempt.case.expected).to_lowercase().contains(&name.to_lowercase());
    let is_only_text: bool = words.last() == Some(&name) && !words.iter().any(|word| word.starts_with('%'));
    Some(Sign {
        brings: vec![name.into()],
        stands_alone: is_printed && is_only_text && !is_expected,
        ..Sign::new(it.span, "quoted-variable", "A variable is in quotes", text)
    })
}

pub fn test_in_quotes(attempt: Attempt, it: &Expression) -> Option<Sign> {
    (matches!(it.node.kind, ExprKind::String(_)) && attempt.tested_by(it).is_some()).then_some(())?;
    let text: String = format!(
        "{} is only text, and C does not work it out. As a condition it is always true.",
        attempt.code(it.span)
    );
    Some(Sign::new(it.span, "quoted-condition", "A condition is in quotes", text))
}
