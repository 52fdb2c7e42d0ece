//! First values, types, array lengths and `#define`s.

use c::syntax::{Derived, ExprKind, UnaryOp};
use c::tree::shifted;
use c::types::{FloatType, IntType, Length, Type};
use exec::{Fault, FaultKind};

use super::EditSpace;
use crate::edit::{Edit, Insert, Replace};
use crate::format;
use crate::format::Format;
use c::tree::{Expression, Sort, Tree, Usage, Variable, precedence};

pub fn first_values(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let is_junk =
        |fault: &Fault| matches!(fault.kind, FaultKind::Uninitialised { .. } | FaultKind::Unterminated { .. });
    let mut all_zero = Edit::default();
    // Junk spreads, so every variable is a suspect, and not only the one that was caught.
    for (index, variable) in tree.variables.iter().enumerate().filter(|_| space.faults.iter().any(is_junk)) {
        if variable.statement.is_none() || variable.declared.initialiser.is_some() {
            continue;
        }
        let mut values = match &variable.ty {
            Type::Array(_, Length::Fixed(_)) if variable.sort == Sort::Text => vec!["\"\"".into()],
            Type::Array(_, Length::Fixed(_)) => vec!["{0}".into()],
            _ if variable.sort.is_number() => space.constants_for(index),
            _ => continue,
        };
        if variable.sort.is_number() {
            values.extend(extremes(space, variable));
            all_zero = all_zero.and(Edit::Initialise(index, "0".into()));
        }
        for value in values {
            out.push(Edit::include_for(tree, &value).and(Edit::Initialise(index, value)));
        }
    }
    // Where several are mixed into one result, no one of them helps alone.
    out.push(all_zero);
}

/// Where a search for the largest or the smallest may start.
fn extremes(space: &EditSpace, variable: &Variable) -> Vec<String> {
    let limit = if variable.sort == Sort::Real { ["FLT_MAX", "-FLT_MAX"] } else { ["INT_MAX", "INT_MIN"] };
    let is_used = limit.iter().any(|limit| space.ingredients.tree.text.contains(limit));
    limit.into_iter().filter(|_| is_used).chain(["-1"]).map(String::from).chain(space.limits()).collect()
}

pub fn lengths(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let concerns_length = |kind: &FaultKind| {
        matches!(kind.name(), "out-of-range" | "array-length" | "uninitialised" | "unterminated-string")
    };
    // Room for an element that is only looked at would hide the mistake of looking.
    let is_a_test = |fault: &Fault| {
        let tests = |it: &Expression| it.span == fault.span && it.usage == Usage::Compared;
        matches!(fault.kind, FaultKind::OutsideObject { .. }) && tree.expressions.iter().any(tests)
    };
    if !space.faults.iter().any(|fault| concerns_length(&fault.kind) && !is_a_test(fault)) {
        return;
    }
    let mut sizes: Vec<_> = space.ingredients.lengths.iter().flat_map(|&length| [length, length + 1]).collect();
    let limits = space.ingredients.tree.expressions.iter().filter_map(|limit| match limit.node.kind {
        ExprKind::Int(value @ 10..=100_000, _) => Some(value + 1),
        _ => None,
    });
    sizes.extend(limits);
    sizes.sort_unstable();
    let written =
        tree.variables.iter().flat_map(|variable| &variable.declared.declarator.derived).filter_map(|derived| {
            match derived {
                Derived::Array(Some(length)) => Some(length),
                _ => None,
            }
        });
    for length in written {
        let defined = tree.unit.macros.iter().find(|known| *known.name.name == *tree.source(length.span));
        let place = defined.map_or(length.span, |known| known.body);
        let own = tree.source(place).parse::<u64>().ok();
        // One more is often enough for the inputs that are short enough to run, and for no others.
        let larger = sizes.iter().copied().filter(|&size| Some(size) > own).chain(own.map(|own| own + 1));
        out.extend(larger.map(|size| Edit::Leaf(place, size.to_string())));
        out.push(Edit::Expression(length.span, shifted(tree, length, 1)));
    }
    let mut every_block = Edit::default();
    for (_, _, arguments) in tree.calls(tree.whole()).filter(|(_, callee, _)| callee.ends_with("alloc")) {
        let counts = arguments.iter().flat_map(|size| tree.within(size.span)).filter(|count| count.variable.is_some());
        let longer: Vec<Edit> = counts.map(|it| it.replace(&shifted(tree, &it.node, 1), precedence::SUM)).collect();
        every_block = every_block.and(longer.first().cloned().unwrap_or_default());
        out.extend(longer);
    }
    out.push(every_block);
    declare_after_reading(tree, out);
}

/// `int a[n]; scanf("%d", &n);` needs its declaration later.
fn declare_after_reading(tree: &Tree, out: &mut Vec<Edit>) {
    for (index, variable) in
        tree.variables.iter().enumerate().filter(|it| matches!(it.1.ty, Type::Array(_, Length::Variable(_))))
    {
        let Some(statement) = variable.statement else { continue };
        let moved = format!("{} {};", tree.code(variable.specifiers), tree.code(variable.declared.span));
        let points = tree.following(statement).iter().map(|&later| tree.after(later));
        let withdrawn = Edit::Declarator(index, String::new());
        out.extend(points.take(8).map(|point| withdrawn.clone().and(point.insert(&moved))));
    }
}

/// A string that is built a character at a time needs its `'\0'`.
pub fn terminators(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for element in tree.expressions.iter().filter(|element| element.usage == Usage::Target) {
        let ExprKind::Index(base, index) = &element.node.kind else { continue };
        let Some(around) = tree.statements[element.statement].in_loop.filter(|_| tree.sort_of(base) == Sort::Text)
        else {
            continue;
        };
        let mut ends = vec![tree.code(index.span).replace("++", "")];
        let counters =
            tree.in_scope(tree.statements[around].span.end).filter(|(_, counter)| counter.sort == Sort::Whole);
        ends.extend(counters.map(|(_, counter)| counter.name.to_string()));
        for finished in std::iter::successors(Some(around), |&inner| tree.statements[inner].in_loop) {
            out.extend(
                ends.iter()
                    .map(|end| tree.after(finished).insert(&format!("{}[{end}] = '\\0';", tree.code(base.span)))),
            );
        }
    }
}

/// Another type for a whole declaration or for one of its names, with the conversions that read and print it.
pub fn types(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    const FLOAT: Type = Type::Float(FloatType::Float);
    for (index, variable) in tree.variables.iter().enumerate() {
        let scalar = std::iter::successors(Some(&variable.ty), |ty| ty.element()).last().unwrap_or(&variable.ty);
        let others: &[Type] = match scalar {
            Type::Int(IntType::I32) => &[Type::LONG, FLOAT, Type::CHAR],
            Type::Int(_) => &[Type::INT, Type::LONG],
            Type::Float(FloatType::Float) => &[Type::INT, Type::DOUBLE],
            Type::Float(_) => &[FLOAT, Type::INT],
            _ => &[],
        };
        if variable.ty == Type::CHAR && tree.source(variable.specifiers) == "char" {
            out.push(Edit::Type(variable.specifiers, "unsigned char"));
        }
        let together: Vec<_> = (0..tree.variables.len())
            .filter(|&other| tree.variables[other].specifiers == variable.specifiers)
            .collect();
        for (ty, (name, _)) in others.iter().filter_map(|ty| Some((ty, format::declaration(ty, "")?))) {
            if together[0] == index && together.len() > 1 {
                out.push(Edit::Type(variable.specifiers, name).and(refitted(tree, &together, ty)));
            }
            out.extend(retyped(tree, index, ty));
        }
    }
    for function in tree.functions.iter().filter(|function| function.returns.is_number() && &*function.name != "main") {
        out.extend(["int", "long", "float"].map(|name| Edit::Type(function.node.specifiers.span, name)));
    }
}

/// Gives one variable another type, in a declaration of its own if it shared one.
pub fn retyped(tree: &Tree, index: usize, ty: &Type) -> Option<Edit> {
    let (variable, (name, _)) = (&tree.variables[index], format::declaration(ty, "")?);
    let declared = match tree.variables.iter().filter(|other| other.specifiers == variable.specifiers).count() {
        1 => Edit::Type(variable.specifiers, name),
        _ => {
            let code = format!("{name} {};", tree.code(variable.declared.span));
            let apart = match variable.statement {
                Some(statement) => tree.after(statement).insert(&code),
                None => Edit::Define(variable.specifiers.start, code),
            };
            apart.and(Edit::Declarator(index, String::new()))
        }
    };
    Some(declared.and(refitted(tree, &[index], ty)))
}

fn refitted(tree: &Tree, variables: &[usize], ty: &Type) -> Edit {
    let calls = tree.calls(tree.whole()).filter(|(_, callee, _)| matches!(*callee, "scanf" | "printf"));
    let edits = calls.filter_map(|(_, callee, arguments)| {
        let own = Format::parse(&format::literal(arguments.first()?)?);
        let mut changed = own.clone();
        for (conversion, value) in changed.conversions.iter_mut().zip(&arguments[1..]) {
            let is_scalar =
                tree.sort_of(value).is_number() || matches!(value.kind, ExprKind::Unary(UnaryOp::Address, _));
            let (changing, staying): (Vec<_>, Vec<_>) =
                tree.within(value.span).filter_map(|used| used.variable).partition(|used| variables.contains(used));
            let stays_real = callee == "printf" && staying.iter().any(|&used| tree.variables[used].sort == Sort::Real);
            if is_scalar && !changing.is_empty() && !stays_real {
                *conversion = format::fitted(conversion, ty, callee == "scanf");
            }
        }
        (changed != own).then(|| Edit::Leaf(arguments[0].span, format::quoted(&changed.text())))
    });
    edits.collect()
}

/// The value of a `#define`, and the parentheses that it may lack.
pub fn macros(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for known in tree.unit.macros.iter() {
        if let Ok(value) = tree.source(known.body).parse::<i32>().map(i64::from) {
            let near = [value + 1, value - 1].map(|value| value.to_string());
            let theirs =
                space.ingredients.constants().filter(|constant| value > 2 && constant.len() > 1).map(String::from);
            out.extend(near.into_iter().chain(theirs).map(|value| Edit::Leaf(known.body, value)));
        } else if tree.length(known.body) > 1 {
            out.push(Edit::Parenthesise(known.body));
        }
    }
}
