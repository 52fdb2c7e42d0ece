//! Operators, constants and variables within one expression.

use super::Scene;
use super::vocabulary::{Counter, Purpose, constants_of, mirrored, numeral, purpose, shifted};
use crate::c::syntax::{BinaryOp, Expr, ExprKind, UnaryOp};
use crate::c::typed::{ArithmeticOp, CompareOp};
use crate::repair::donor::push_new;
use crate::repair::draft::{
    Draft, Expression, Role, Sort, has_no_order, is_comparison, is_pure, is_step, precedence, precedence_of,
};
use crate::repair::patch::Patch;

pub fn written(draft: &Draft) -> impl Iterator<Item = &Expression> {
    draft.expressions.iter().filter(|expression| !expression.is_macro)
}

/// Whether a comparison should include its bound.
pub fn comparisons(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let toggled = |expression: &Expression| {
        let ExprKind::Binary { op: BinaryOp::Compare(op), operator, .. } = &expression.node.kind else { return None };
        let symbol = match op {
            CompareOp::Less => "<=",
            CompareOp::LessOrEqual => "<",
            CompareOp::Greater => ">=",
            CompareOp::GreaterOrEqual => ">",
            _ => return None,
        };
        Some(Patch::replace(*operator, symbol))
    };
    out.extend(written(draft).filter_map(toggled));
    let is_strict = |test: &&Expression| {
        matches!(test.node.kind, ExprKind::Binary { op: BinaryOp::Compare(CompareOp::Less | CompareOp::Greater), .. })
    };
    let mut branches = Vec::new();
    for condition in
        draft.statements.iter().filter_map(|statement| statement.condition().filter(|_| !statement.is_loop()))
    {
        branches.push(draft.within(condition.span).filter(is_strict).filter_map(toggled).collect::<Patch>());
    }
    out.push(branches.iter().cloned().collect());
    out.extend(branches);
}

/// C that reads as something else: `=` for `==`, `a < b < c`, `c = getchar() != EOF`, `x == 1 || 2`, `a ^ 2`.
pub fn misread_operators(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let (mut chains, mut equalities) = (Patch::default(), Patch::default());
    for expression in written(draft) {
        match &expression.node.kind {
            ExprKind::Assign { op: None, operator, target, value } if expression.role == Role::Condition => {
                let first = std::iter::successors(Some(&**value), |expr| match &expr.kind {
                    ExprKind::Binary { left, .. } => Some(left),
                    _ => None,
                });
                out.extend(first.skip(1).map(|operand| Patch::wrap(target.span.to(operand.span), "(", ")")));
                out.push(Patch::replace(*operator, "=="));
                equalities = equalities.and(Patch::replace(*operator, "=="));
            }
            ExprKind::Binary { op: BinaryOp::Compare(CompareOp::Equal), operator, .. }
                if expression.role == Role::Effect =>
            {
                out.push(Patch::replace(*operator, "="));
            }
            ExprKind::Binary { op: BinaryOp::Compare(_), left, .. } if is_comparison(left) => {
                let patch = Patch::insert(left.span.end, format!("&& {}", draft.code(left.children()[1].span)));
                out.push(patch.clone());
                chains = chains.and(patch);
            }
            ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, left, right, .. }
                if !is_comparison(right.without_parentheses()) =>
            {
                let test = draft.within(left.span).filter(|test| is_comparison(&test.node)).last();
                if let Some(ExprKind::Binary { op, left: tested, .. }) = test.map(|test| &test.node.kind) {
                    out.push(Patch::insert(right.span.start, format!("{} {}", draft.code(tested.span), op.symbol())));
                }
            }
            ExprKind::Binary { op: BinaryOp::Arithmetic(ArithmeticOp::BitXor), left, right, .. }
                if numeral(draft, right) == Some(2) =>
            {
                let base = draft
                    .within(left.span)
                    .filter(|base| base.span.end == left.span.end)
                    .find(|base| precedence_of(&base.node) == precedence::PRIMARY);
                out.extend(
                    base.map(|base| {
                        Patch::replace(base.span.to(right.span), format!("{0} * {0}", draft.code(base.span)))
                    }),
                );
            }
            _ => {}
        }
    }
    out.extend([chains, equalities]);
}

/// `0` for `'0'`, all through one condition.
pub fn digits_as_characters(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for condition in draft.statements.iter().filter_map(|statement| statement.condition()) {
        let digits = draft.within(condition.span).filter(|it| it.role == Role::Compared);
        let digits =
            digits.filter_map(|it| Some((it.span, numeral(draft, &it.node).filter(|value| (0..10).contains(value))?)));
        out.push(digits.map(|(span, digit)| Patch::replace(span, format!("'{digit}'"))).collect());
    }
}

/// Strings that are compared as addresses, and a `strcmp` whose sign is taken for a truth value or for exactly 1.
pub fn results_as_tests(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let is_order = |expr: &Expr| matches!(&expr.without_parentheses().kind, ExprKind::Call(callee, _) if callee.name.ends_with("cmp"));
    let tests = ["==", "<", ">", "<=", ">="];
    for expression in written(draft) {
        match &expression.node.kind {
            ExprKind::Call(..) if expression.role == Role::Condition && is_order(&expression.node) => {
                let code: String = draft.code(expression.span);
                out.extend(tests.map(|test| expression.replace(&format!("{code} {test} 0"), precedence::COMPARISON)));
            }
            ExprKind::Binary { op: BinaryOp::Compare(_), left, operator, right } if is_order(left) => {
                out.extend(tests.map(|test| Patch::replace(operator.to(right.span), format!("{test} 0"))));
            }
            ExprKind::Binary { op: op @ BinaryOp::Compare(_), left, right, .. }
                if [left, right].iter().all(|it| draft.sort_of(it) == Sort::Text) =>
            {
                let call = format!("strcmp({}, {}) {} 0", draft.code(left.span), draft.code(right.span), op.symbol());
                out.push(draft.include_for("strcmp").and(Patch::replace(expression.span, call)));
            }
            _ => {}
        }
    }
}

pub fn operators(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for expression in written(draft) {
        let (place, symbols): (_, &[&str]) = match &expression.node.kind {
            ExprKind::Binary { op: BinaryOp::Compare(_), operator, right, .. } if has_no_order(draft, right) => {
                (*operator, &["==", "!="])
            }
            ExprKind::Binary { op: BinaryOp::Compare(_), operator, .. } => {
                (*operator, &["==", "!=", "<", "<=", ">", ">="])
            }
            ExprKind::Binary { op: BinaryOp::Arithmetic(_), operator, .. } => (*operator, &["+", "-", "*", "/", "%"]),
            ExprKind::Binary { operator, .. } => (*operator, &["&&", "||"]),
            ExprKind::Assign { operator, value, .. } if numeral(draft, value) == Some(0) => (*operator, &["="]),
            ExprKind::Assign { target, value, .. } if !is_pure(value) || is_state(draft, target) => continue,
            ExprKind::Assign { operator, .. } => (*operator, &["=", "+=", "-=", "*=", "/=", "%="]),
            ExprKind::Unary(op, inner) if is_step(*op) => {
                let (name, symbol) = (draft.code(inner.span), op.symbol());
                let other = if symbol == "++" { "--" } else { "++" };
                out.push(Patch::replace(expression.span, draft.code(expression.span).replace(symbol, other)));
                if expression.role != Role::Effect {
                    out.extend(
                        [format!("{symbol}{name}"), format!("{name}{symbol}"), name]
                            .map(|code| Patch::replace(expression.span, code)),
                    );
                }
                continue;
            }
            _ => continue,
        };
        let likely = symbols.iter().filter(|symbol| !symbol.starts_with(['*', '/', '%']) || is_in_use(scene, symbol));
        out.extend(likely.map(|symbol| Patch::replace(place, *symbol)));
    }
}

/// Nobody calculates with a flag.
fn is_state(draft: &Draft, target: &Expr) -> bool {
    let is_flag = |variable| purpose(draft, variable) == Purpose::State && constants_of(draft, variable).len() > 1;
    matches!(target.kind, ExprKind::Name(_)) && draft.variable_of(target).is_some_and(is_flag)
}

/// Whether either program has this operator, with or without `=`.
fn is_in_use(scene: &Scene, symbol: &str) -> bool {
    let is_same = |word: &str| word.trim_end_matches('=') == symbol.trim_end_matches('=');
    [scene.draft, &scene.donor.draft].iter().any(|draft| draft.words(draft.whole()).any(is_same))
}

/// A library function for one that is easily mistaken for it.
pub fn functions(scene: &Scene, out: &mut Vec<Patch>) {
    const FAMILIES: [&[&str]; 4] =
        [&["abs", "fabs"], &["floor", "ceil", "round"], &["toupper", "tolower"], &["isupper", "islower", "isalpha"]];
    let draft = scene.draft;
    for (own, other) in FAMILIES.iter().flat_map(|all| all.iter().flat_map(|own| all.iter().map(move |it| (own, it)))) {
        let calls = draft.calls(draft.whole()).filter(|(_, callee, _)| callee == own && own != other);
        let each: Vec<_> =
            calls.map(|(call, ..)| Patch::replace(draft.tokens[draft.token_at(call.span.start)].1, *other)).collect();
        let all = (each.len() > 1).then(|| each.iter().cloned().collect());
        out.extend(each.into_iter().chain(all).map(|patch| draft.include_for(other).and(patch)));
    }
}

pub fn constants(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let is_whole = |expression: &&Expression| {
        expression.parent.is_none_or(|parent| !draft.is_constant(&draft.expressions[parent].node))
    };
    for expression in draft.expressions.iter().filter(|expression| draft.is_constant(&expression.node)).filter(is_whole)
    {
        let mut values = Vec::new();
        let siblings = expression.parent.map(|parent| draft.expressions[parent].node.children()).unwrap_or_default();
        let declared = draft.variables.iter().position(|variable| variable.declared.span.contains(expression.span));
        let partner = siblings.iter().find_map(|sibling| draft.variable_of(sibling)).or(declared);
        if let Some(partner) = partner.filter(|_| matches!(expression.role, Role::Compared | Role::Value)) {
            values = scene.constants_for(partner);
        }
        let is_character = matches!(expression.node.kind, ExprKind::Char(_));
        match (numeral(draft, &expression.node), &expression.node.kind) {
            (Some(value), _) => {
                values.extend([value.saturating_add(1), value.saturating_sub(1), 0, 1].map(|value| value.to_string()));
                values.extend(
                    (0..10)
                        .contains(&value)
                        .then(|| format!("'{value}'"))
                        .filter(|_| expression.role == Role::Compared),
                );
            }
            (_, ExprKind::Char(digit @ 48..=57)) => values.extend([(digit - 48).to_string(), "'\\0'".into()]),
            _ => values.extend(["0", "1"].map(String::from)),
        }
        let theirs = scene.donor.constants().filter(|constant| constant.starts_with('\'') == is_character);
        theirs.for_each(|constant| push_new(&mut values, constant.into()));
        if expression.role == Role::Value && partner.is_some() {
            values.extend(scene.limits());
        }
        if expression.role == Role::Operand {
            let is_factor = expression.binding
                >= precedence::PRODUCT + u8::from(siblings.first().is_some_and(|left| left.span != expression.span));
            values.retain(|value| value != "0" && !(is_factor && value == "1"));
        }
        if expression.role != Role::Length {
            out.extend(values.iter().map(|value| draft.include_for(value).and(Patch::replace(expression.span, value))));
        }
    }
}

/// Another variable for a variable or a constant, and a constant for a variable.
pub fn variables(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let is_used: Vec<bool> =
        (0..draft.variables.len()).map(|it| draft.expressions.iter().any(|used| used.variable == Some(it))).collect();
    for expression in &draft.expressions {
        let is_constant = draft.length(expression.span) == 1 && draft.is_constant(&expression.node);
        let is_part = matches!(expression.node.kind, ExprKind::Member { .. } | ExprKind::Index(..));
        if is_part && matches!(expression.role, Role::Value | Role::Compared) {
            let alike =
                draft.in_scope(expression.span.start).filter(|it| Some(&it.1.ty) == draft.type_of(&expression.node));
            out.extend(alike.map(|(_, other)| Patch::replace(expression.span, &*other.name)));
        }
        if expression.variable.is_none() && !is_constant {
            continue;
        }
        let fits = |sort: Sort| {
            sort == expression.sort
                || (sort.is_number() && expression.sort.is_number() && expression.role != Role::Index)
        };
        let parent = expression.parent.map(|parent| &draft.expressions[parent]);
        let siblings = parent.filter(|_| expression.role != Role::Operand).map(|parent| &parent.node);
        let siblings = siblings
            .filter(|parent| matches!(parent.kind, ExprKind::Binary { .. } | ExprKind::Assign { op: None, .. }));
        let is_across = |name: &str| {
            siblings.is_some_and(|parent| parent.children().iter().any(|side| draft.source(side.span) == name))
        };
        let others =
            draft.in_scope(expression.span.start).filter(|(_, other)| fits(other.sort) && !is_across(&other.name));
        // `main`'s count of arguments is 1, which would pass for a constant.
        let others = others.filter(|(index, other)| {
            !other.is_parameter || is_used[*index] || other.function != draft.function_named("main")
        });
        out.extend(others.map(|(_, other)| Patch::replace(expression.span, &*other.name)));
        if !is_constant
            && expression.sort.is_number()
            && matches!(expression.role, Role::Value | Role::Compared | Role::Index)
        {
            out.extend(["0", "1"].map(|value| Patch::replace(expression.span, value)));
        }
    }
}

/// Another field of the same struct.
pub fn fields(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for expression in written(draft) {
        let ExprKind::Member { field, .. } = &expression.node.kind else { continue };
        let structs = draft.program.structs.iter().filter(|it| it.fields.iter().any(|known| known.name == field.name));
        out.extend(structs.flat_map(|it| &it.fields).map(|other| Patch::replace(field.span, &*other.name)));
    }
}

pub fn off_by_one(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for expression in draft.expressions.iter().filter(|expression| expression.sort == Sort::Whole) {
        let is_divisor = expression.role == Role::Operand
            && expression.variable.is_some()
            && expression.binding >= precedence::PRODUCT;
        let counts = matches!(expression.role, Role::Value | Role::Compared | Role::Index) || is_divisor;
        if counts
            && !draft.is_constant(&expression.node)
            && is_pure(&expression.node)
            && !is_comparison(&expression.node)
        {
            out.extend([1, -1].map(|by| expression.replace(&shifted(draft, &expression.node, by), precedence::SUM)));
        }
    }
}

/// An operand too many, or two the wrong way round.
pub fn operands(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let only = |expression: &Expression, kept: &Expr| expression.replace(&draft.code(kept.span), precedence_of(kept));
    let swapped =
        |a: &Expr, b: &Expr| Patch::replace(a.span, draft.code(b.span)).and(Patch::replace(b.span, draft.code(a.span)));
    for expression in written(draft) {
        match &expression.node.kind {
            ExprKind::Binary { op: BinaryOp::Compare(op), left, operator, right }
                if mirrored(*op) == *op && expression.role == Role::Condition =>
            {
                out.extend(
                    draft.is_constant(right).then(|| Patch::delete(operator.to(right.span))).filter(|_| !is_pure(left)),
                );
            }
            ExprKind::Binary { op: BinaryOp::Compare(_), .. } if expression.role == Role::Condition => {}
            ExprKind::Binary { op, left, right, .. } => {
                out.extend([only(expression, left), only(expression, right)]);
                if !matches!(op.symbol(), "+" | "*") {
                    out.push(swapped(left, right));
                }
            }
            ExprKind::Assign { op: None, target, value, .. } if draft.variable_of(value).is_some() => {
                out.push(swapped(target, value))
            }
            ExprKind::Conditional(_, then, otherwise) => out.push(swapped(then, otherwise)),
            ExprKind::Index(row, column) if matches!(row.kind, ExprKind::Index(..)) => {
                out.push(swapped(row.children()[1], column))
            }
            // `f(a[n])` for `f(a)`.
            ExprKind::Index(array, _) if expression.role == Role::Value => out.push(only(expression, array)),
            ExprKind::Unary(UnaryOp::Deref, pointer) if draft.statements[expression.statement].in_loop.is_some() => {
                let counter = draft.statements[expression.statement].in_loop.and_then(|it| Counter::of(draft, it));
                let element =
                    |counter: Counter| format!("{}[{}]", draft.operand(pointer, precedence::PRIMARY), counter.name);
                out.extend(counter.map(|counter| Patch::replace(expression.span, element(counter))));
                out.push(only(expression, pointer));
            }
            ExprKind::Unary(UnaryOp::Not | UnaryOp::Negate | UnaryOp::Deref | UnaryOp::Address, inner)
            | ExprKind::Cast(_, inner) => {
                out.push(only(expression, inner));
            }
            ExprKind::Call(_, arguments) if expression.role != Role::Effect && arguments.len() == 1 => {
                out.push(only(expression, &arguments[0]))
            }
            _ => {}
        }
    }
}
