//! Operators, constants and variables within one expression.

use c::Span;
use c::syntax::{BinaryOp, Expr, ExprKind, UnaryOp};
use c::tree::{Counter, mirrored, numeral, shifted};
use c::typed::CompareOp;
use c::types::Type;

use super::EditSpace;
use super::vocabulary::{Purpose, constants_of, purpose};
use crate::edit::{Edit, Replace};
use crate::ingredients::push_new;
use c::tree::{
    Expression, Sort, Tree, Usage, has_no_order, is_comparison, is_pure, is_step, precedence, precedence_of,
};

/// So many of the reference's numbers may stand for a variable.
const MOST_NUMBERS: usize = 2;

pub fn written(tree: &Tree) -> impl Iterator<Item = &Expression> {
    tree.expressions.iter().filter(|expression| !expression.is_macro)
}

/// Whether a comparison should include its bound.
pub fn comparisons(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let toggled = |expression: &Expression| {
        let ExprKind::Binary { op: BinaryOp::Compare(op), operator, .. } = &expression.node.kind else { return None };
        let symbol = match op {
            CompareOp::Less => "<=",
            CompareOp::LessOrEqual => "<",
            CompareOp::Greater => ">=",
            CompareOp::GreaterOrEqual => ">",
            _ => return None,
        };
        Some(Edit::Operator(*operator, symbol))
    };
    out.extend(written(tree).filter_map(toggled));
    let is_strict = |test: &&Expression| {
        matches!(test.node.kind, ExprKind::Binary { op: BinaryOp::Compare(CompareOp::Less | CompareOp::Greater), .. })
    };
    let mut branches = Vec::new();
    for condition in
        tree.statements.iter().filter_map(|statement| statement.condition().filter(|_| !statement.is_loop()))
    {
        branches.push(tree.within(condition.span).filter(is_strict).filter_map(toggled).collect::<Edit>());
    }
    out.push(branches.iter().cloned().collect());
    out.extend(branches);
}

pub fn operators(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for expression in written(tree) {
        let (place, symbols): (_, &[&'static str]) = match &expression.node.kind {
            ExprKind::Binary { op: BinaryOp::Compare(_), operator, right, .. } if has_no_order(tree, right) => {
                (*operator, &["==", "!="])
            }
            ExprKind::Binary { op: BinaryOp::Compare(_), operator, .. } => {
                (*operator, &["==", "!=", "<", "<=", ">", ">="])
            }
            ExprKind::Binary { op, operator, .. }
                if matches!(op.symbol(), "<<" | ">>") && expression.usage == Usage::Condition =>
            {
                (*operator, &["<", "<=", ">", ">="])
            }
            ExprKind::Binary { op: BinaryOp::Arithmetic(_), operator, .. } => (*operator, &["+", "-", "*", "/", "%"]),
            ExprKind::Binary { operator, .. } => (*operator, &["&&", "||"]),
            ExprKind::Assign { operator, value, .. } if numeral(tree, value) == Some(0) => (*operator, &["="]),
            ExprKind::Assign { target, value, .. } if !is_pure(value) || is_state(tree, target) => continue,
            ExprKind::Assign { operator, .. } => (*operator, &["=", "+=", "-=", "*=", "/=", "%="]),
            ExprKind::Unary(op, inner) if is_step(*op) => {
                let (name, symbol) = (tree.code(inner.span), op.symbol());
                let other = if symbol == "++" { "--" } else { "++" };
                out.push(Edit::Expression(expression.span, tree.code(expression.span).replace(symbol, other)));
                if expression.usage != Usage::Effect {
                    out.extend(
                        [format!("{symbol}{name}"), format!("{name}{symbol}"), name]
                            .map(|code| Edit::Expression(expression.span, code)),
                    );
                }
                continue;
            }
            _ => continue,
        };
        let likely = symbols.iter().filter(|symbol| !symbol.starts_with(['*', '/', '%']) || is_in_use(space, symbol));
        out.extend(likely.map(|symbol| Edit::Operator(place, symbol)));
    }
}

/// Nobody calculates with a flag.
fn is_state(tree: &Tree, target: &Expr) -> bool {
    let is_flag = |variable| purpose(tree, variable) == Purpose::State && constants_of(tree, variable).len() > 1;
    matches!(target.kind, ExprKind::Name(_)) && tree.variable_of(target).is_some_and(is_flag)
}

/// Whether either program has this operator, with or without `=`.
fn is_in_use(space: &EditSpace, symbol: &str) -> bool {
    let is_same = |word: &str| word.trim_end_matches('=') == symbol.trim_end_matches('=');
    [space.tree, &space.ingredients.tree].iter().any(|tree| tree.words(tree.whole()).any(is_same))
}

/// One name for another.
pub fn names(space: &EditSpace, out: &mut Vec<Edit>) {
    functions(space, out);
    fields(space, out);
    variables(space, out);
}

/// A library function for one that is easily mistaken for it.
fn functions(space: &EditSpace, out: &mut Vec<Edit>) {
    const FAMILIES: [&[&str]; 4] =
        [&["abs", "fabs"], &["floor", "ceil", "round"], &["toupper", "tolower"], &["isupper", "islower", "isalpha"]];
    let tree = space.tree;
    for (own, other) in FAMILIES.iter().flat_map(|all| all.iter().flat_map(|own| all.iter().map(move |it| (own, it)))) {
        let calls = tree.calls(tree.whole()).filter(|(_, callee, _)| callee == own && own != other);
        let each: Vec<_> = calls
            .map(|(call, ..)| Edit::Leaf(tree.tokens[tree.token_at(call.span.start)].1, other.to_string()))
            .collect();
        let all = (each.len() > 1).then(|| each.iter().cloned().collect());
        out.extend(each.into_iter().chain(all).map(|edit| Edit::include_for(tree, other).and(edit)));
    }
}

pub fn constants(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let is_whole = |expression: &&Expression| {
        expression.parent.is_none_or(|parent| !tree.is_constant(&tree.expressions[parent].node))
    };
    for expression in tree.expressions.iter().filter(|expression| tree.is_constant(&expression.node)).filter(is_whole) {
        let mut values = Vec::new();
        let siblings = expression.parent.map(|parent| tree.expressions[parent].node.children()).unwrap_or_default();
        let declared = tree.variables.iter().position(|variable| variable.declared.span.contains(expression.span));
        let partner = siblings.iter().find_map(|sibling| tree.variable_of(sibling)).or(declared);
        if let Some(partner) = partner.filter(|_| matches!(expression.usage, Usage::Compared | Usage::Value)) {
            values = space.constants_for(partner);
        }
        let is_character = matches!(expression.node.kind, ExprKind::Char(_));
        match (numeral(tree, &expression.node), &expression.node.kind) {
            (Some(value), _) => {
                let steps: &[i64] = if value.unsigned_abs() < 10 { &[1, -1, 2, -2] } else { &[1, -1] };
                values.extend(steps.iter().map(|&by| value.saturating_add(by)).chain([0, 1]).map(|it| it.to_string()));
                values.extend(
                    (0..10)
                        .contains(&value)
                        .then(|| format!("'{value}'"))
                        .filter(|_| expression.usage == Usage::Compared),
                );
            }
            (_, ExprKind::Char(digit @ 48..=57)) => values.extend([(digit - 48).to_string(), "'\\0'".into()]),
            _ => values.extend(["0", "1"].map(String::from)),
        }
        let theirs = space.ingredients.constants().filter(|constant| constant.starts_with('\'') == is_character);
        theirs.for_each(|constant| push_new(&mut values, constant.into()));
        if expression.usage == Usage::Value && partner.is_some() {
            values.extend(space.limits());
        }
        if expression.usage == Usage::Operand {
            let is_factor = expression.binding
                >= precedence::PRODUCT + u8::from(siblings.first().is_some_and(|left| left.span != expression.span));
            values.retain(|value| value != "0" && !(is_factor && value == "1"));
        }
        if expression.usage != Usage::Length {
            out.extend(
                values
                    .iter()
                    .map(|value| Edit::include_for(tree, value).and(Edit::Leaf(expression.span, value.to_string()))),
            );
        }
    }
}

/// Another variable for a variable or a constant, and a constant for a variable.
fn variables(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for expression in &tree.expressions {
        let is_constant = tree.length(expression.span) == 1 && tree.is_constant(&expression.node);
        let is_part = matches!(expression.node.kind, ExprKind::Member { .. } | ExprKind::Index(..));
        if is_part && matches!(expression.usage, Usage::Value | Usage::Compared) {
            let alike =
                tree.in_scope(expression.span.start).filter(|it| Some(&it.1.ty) == tree.type_of(&expression.node));
            out.extend(alike.map(|(_, other)| Edit::Leaf(expression.span, other.name.to_string())));
        }
        if expression.variable.is_none() && !is_constant {
            continue;
        }
        let parent = expression.parent.map(|parent| &tree.expressions[parent]);
        let assignment =
            parent.filter(|it| expression.usage == Usage::Value && matches!(it.node.kind, ExprKind::Assign { .. }));
        let wanted: Sort = assignment.unwrap_or(expression).sort;
        let fits =
            |sort: Sort| sort == wanted || (sort.is_number() && wanted.is_number() && expression.usage != Usage::Index);
        let siblings = parent.filter(|_| expression.usage != Usage::Operand).map(|parent| &parent.node);
        let siblings = siblings
            .filter(|parent| matches!(parent.kind, ExprKind::Binary { .. } | ExprKind::Assign { op: None, .. }));
        let is_across = |name: &str| {
            siblings.is_some_and(|parent| parent.children().iter().any(|side| tree.source(side.span) == name))
        };
        let others =
            tree.in_scope(expression.span.start).filter(|(_, other)| fits(other.sort) && !is_across(&other.name));
        out.extend(others.map(|(_, other)| Edit::Leaf(expression.span, other.name.to_string())));
        if !is_constant
            && expression.sort.is_number()
            && matches!(expression.usage, Usage::Value | Usage::Compared | Usage::Index)
        {
            out.extend(["0", "1"].map(|value| Edit::Leaf(expression.span, value.to_string())));
        }
        if !is_constant
            && expression.sort == Sort::Whole
            && matches!(expression.usage, Usage::Operand | Usage::Compared)
        {
            let numbers = space.ingredients.constants().filter(|it| it.parse().is_ok_and(|it: u32| it > 1));
            out.extend(numbers.take(MOST_NUMBERS).map(|number| Edit::Leaf(expression.span, number.into())));
        }
    }
}

/// Another field of the same struct.
fn fields(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for expression in written(tree) {
        let ExprKind::Member { field, .. } = &expression.node.kind else { continue };
        let structs = tree.program.structs.iter().filter(|it| it.fields.iter().any(|known| known.name == field.name));
        out.extend(structs.flat_map(|it| &it.fields).map(|other| Edit::Leaf(field.span, other.name.to_string())));
    }
}

pub fn off_by_one(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for expression in tree.expressions.iter().filter(|expression| expression.sort == Sort::Whole) {
        let is_divisor = expression.usage == Usage::Operand
            && expression.variable.is_some()
            && expression.binding >= precedence::PRODUCT;
        let parent = expression.parent.map(|parent| &tree.expressions[parent].node.kind);
        let is_dividend: bool = match parent {
            Some(ExprKind::Binary { op, left, .. }) => op.symbol() == "/" && left.span == expression.span,
            _ => false,
        };
        let is_offset: bool = expression.usage == Usage::Operand
            && expression
                .parent
                .is_some_and(|it| matches!(tree.type_of(&tree.expressions[it].node), Some(Type::Pointer(_))));
        if is_offset && !tree.is_constant(&expression.node) {
            out.extend(["+", "-"].map(|symbol| Edit::Append(expression.span, symbol, "1".into())));
        }
        let counts =
            matches!(expression.usage, Usage::Value | Usage::Compared | Usage::Index) || is_divisor || is_dividend;
        if counts
            && !tree.is_constant(&expression.node)
            && is_pure(&expression.node)
            && !is_comparison(&expression.node)
        {
            out.extend([1, -1].map(|by| {
                expression.replace(&shifted(tree, expression.node.without_parentheses(), by), precedence::SUM)
            }));
        }
    }
}

/// An operand too many, or two the wrong way round.
pub fn operands(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let only = |expression: &Expression, kept: &Expr| expression.replace(&tree.code(kept.span), precedence_of(kept));
    let swapped = |a: &Expr, b: &Expr| Edit::Swap(a.span, b.span);
    for expression in written(tree) {
        match &expression.node.kind {
            ExprKind::Binary { op: BinaryOp::Compare(op), left, right, .. }
                if mirrored(*op) == *op && expression.usage == Usage::Condition =>
            {
                out.extend((tree.is_constant(right) && !is_pure(left)).then(|| only(expression, left)));
            }
            ExprKind::Binary { op: BinaryOp::Compare(_), .. } if expression.usage == Usage::Condition => {}
            ExprKind::Binary { op, left, right, .. } => {
                out.extend([only(expression, left), only(expression, right)]);
                if !matches!(op.symbol(), "+" | "*") {
                    out.push(swapped(left, right));
                }
            }
            ExprKind::Assign { op: None, target, value, .. } if tree.variable_of(value).is_some() => {
                out.push(swapped(target, value))
            }
            ExprKind::Conditional(_, then, otherwise) => out.push(swapped(then, otherwise)),
            ExprKind::Index(row, column) if matches!(row.kind, ExprKind::Index(..)) => {
                out.push(swapped(row.children()[1], column))
            }
            // `f(a[n])` for `f(a)`.
            ExprKind::Index(array, _) if expression.usage == Usage::Value => out.push(only(expression, array)),
            ExprKind::Unary(UnaryOp::Deref, pointer) if tree.statements[expression.statement].in_loop.is_some() => {
                let counter = tree.statements[expression.statement].in_loop.and_then(|it| Counter::of(tree, it));
                let element =
                    |counter: Counter| format!("{}[{}]", tree.operand(pointer, precedence::PRIMARY), counter.name);
                out.extend(counter.map(|counter| Edit::Expression(expression.span, element(counter))));
                out.push(only(expression, pointer));
            }
            ExprKind::Unary(UnaryOp::Not | UnaryOp::Negate | UnaryOp::Deref | UnaryOp::Address, inner)
            | ExprKind::Cast(_, inner) => {
                out.push(only(expression, inner));
            }
            ExprKind::Call(_, arguments) if expression.usage != Usage::Effect && arguments.len() == 1 => {
                out.push(only(expression, &arguments[0]))
            }
            _ => {}
        }
    }
}

/// Two arguments or two parameters of one of the student's functions, the wrong way round.
pub fn orders(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let mut lists: Vec<Vec<(Span, Sort)>> = Vec::new();
    for (_, _, arguments) in tree.calls(tree.whole()).filter(|call| tree.function_named(call.1).is_some()) {
        lists.push(arguments.iter().map(|it| (it.span, tree.sort_of(it))).collect());
    }
    for function in &tree.functions {
        let parameters = function.parameters.iter().map(|&it| &tree.variables[it]);
        lists.push(parameters.map(|it| (it.declared.span, it.sort)).collect());
    }
    for list in lists {
        for (first, last) in (0..list.len()).flat_map(|first| (first + 1..list.len()).map(move |last| (first, last))) {
            out.extend((list[first].1 == list[last].1).then(|| Edit::Swap(list[first].0, list[last].0)));
            // One of them may also be several places from where it belongs.
            let run: &[(Span, Sort)] = &list[first..=last];
            for by in [1, run.len() - 1].into_iter().filter(|_| run.len() > 2 && run.iter().all(|it| it.1 == run[0].1))
            {
                out.push(
                    (0..run.len()).map(|at| Edit::Leaf(run[at].0, tree.code(run[(at + by) % run.len()].0))).collect(),
                );
            }
        }
    }
}
