//! Pointers, and memory that is freed too early or never.

use std::collections::BTreeMap;

use c::syntax::{Derived, ExprKind, Item, Parameters, UnaryOp};
use c::types::{Length, Type};
use exec::FaultKind;

use super::EditSpace;
use super::statements::returns;
use crate::edit::{Edit, Insert, Replace};
use c::tree::{Sort, Tree, Usage, Variable, precedence};

fn pointers(tree: &Tree, offset: u32) -> impl Iterator<Item = &Variable> {
    tree.in_scope(offset).map(|it| it.1).filter(|variable| matches!(variable.ty, Type::Pointer(_)))
}

/// `int **` for a parameter that is given a table.
pub fn table_parameters(space: &EditSpace, out: &mut Vec<Edit>) {
    let (tree, mut all) = (space.tree, BTreeMap::<usize, u64>::new());
    for (_, callee, arguments) in tree.calls(tree.whole()) {
        let parameters = tree.function_named(callee).into_iter().flat_map(|it| &tree.functions[it].parameters);
        for (&parameter, argument) in parameters.zip(arguments) {
            if let Some(Type::Array(_, Length::Fixed(columns))) = tree.type_of(argument).and_then(Type::element)
                && matches!(tree.variables[parameter].ty.element(), Some(Type::Pointer(_)))
            {
                all.entry(parameter).or_insert(*columns);
            }
        }
    }
    let table = |(it, columns): (usize, u64)| Edit::Declarator(it, format!("{}[][{columns}]", tree.variables[it].name));
    out.push(all.into_iter().map(table).collect());
}

/// A number where a function takes an address, mended at every such argument at once.
pub fn address_arguments(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree: &Tree = space.tree;
    let pairs = tree.calls(tree.whole()).flat_map(|(_, callee, arguments)| {
        tree.function_named(callee).into_iter().flat_map(|it| &tree.functions[it].parameters).zip(arguments)
    });
    let unfit = pairs.filter(|(parameter, argument)| {
        matches!(tree.variables[**parameter].sort, Sort::Text | Sort::Array)
            && tree.sort_of(argument).is_number()
            && !tree.is_constant(argument)
    });
    let mended = unfit.map(|(_, argument)| match &argument.kind {
        ExprKind::Unary(UnaryOp::Deref, whole) | ExprKind::Index(whole, _) => {
            Edit::Expression(argument.span, tree.code(whole.span))
        }
        _ => Edit::Prefix(argument.span, "&"),
    });
    out.push(mended.collect());
}

/// A function that changes its parameters and gives nothing back, where it should take their addresses.
pub fn by_address(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for function in tree.functions.iter().filter(|function| function.returns == Sort::Void) {
        let uses = |parameter: usize| tree.expressions.iter().filter(move |it| it.variable == Some(parameter));
        let is_changed = |it: &(usize, &usize)| {
            tree.variables[*it.1].sort.is_number() && uses(*it.1).any(|used| used.usage == Usage::Target)
        };
        let prototypes = tree.unit.items.iter().flat_map(|item| match item {
            Item::Declaration(declaration) => declaration.declared.iter().map(|it| &it.declarator).collect(),
            Item::Function(function) => vec![&function.declarator],
        });
        let heads =
            prototypes.filter(|it| tree.whole().contains(it.span) && it.name.iter().any(|it| it.name == function.name));
        let lists: Vec<&Parameters> = heads
            .filter_map(
                |head| if let Some(Derived::Function(list)) = head.derived.first() { Some(&**list) } else { None },
            )
            .collect();
        let changes = function.parameters.iter().enumerate().filter(is_changed).flat_map(|(place, &parameter)| {
            let declared = lists.iter().filter_map(move |it| it.list.get(place)).map(|it| {
                Edit::Prefix(it.declarator.name.as_ref().map_or(it.specifiers.span.after(), |name| name.span), "*")
            });
            let used = uses(parameter).map(|it| it.replace(&format!("*{}", tree.code(it.span)), precedence::UNARY));
            let calls = tree.calls(tree.whole()).filter(|call| *call.1 == *function.name);
            declared.chain(used).chain(calls.filter_map(move |call| Some(Edit::Prefix(call.2.get(place)?.span, "&"))))
        });
        out.push(changes.collect());
    }
}

/// What the faults call for: a `free`, a value that is kept before one, or a test for an empty list.
pub fn frees(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    if space.faults.iter().any(|fault| matches!(fault.kind, FaultKind::Leak { .. })) {
        for point in tree.points() {
            let release = |pointer: &Variable| {
                Edit::include_for(tree, "free").and(point.insert(&format!("free({});", pointer.name)))
            };
            out.extend(pointers(tree, point.offset).map(release));
        }
    }
    for fault in space.faults {
        match fault.kind {
            FaultKind::UseAfterFree => out.extend(kept_before_free(tree, fault.span)),
            FaultKind::NullPointer => {
                let Some(function) = tree.functions.iter().position(|it| it.node.span.contains(fault.span)) else {
                    continue;
                };
                let start: u32 = tree.functions[function].node.body.span.start + 1;
                for pointer in pointers(tree, start) {
                    let exits = returns(tree, function).into_iter().chain(["return NULL;".into()]);
                    out.extend(exits.map(|exit| {
                        Edit::Statements(c::Span { start, end: start }, format!("if ({} == NULL) {exit}", pointer.name))
                    }));
                }
            }
            _ => {}
        }
    }
}

/// Reads a field into a new variable, just before the `free` that it was read after.
fn kept_before_free(tree: &Tree, fault: c::Span) -> Option<Edit> {
    let is_there = |span: c::Span| span.contains(fault) || fault.contains(span);
    let (read, base, field) = tree.expressions.iter().find_map(|it| match &it.node.kind {
        ExprKind::Member { base, field, .. } if is_there(it.span) => Some((it, base, field)),
        _ => None,
    })?;
    let owner: &Variable = &tree.variables[tree.variable_of(base)?];
    let frees = tree.calls(tree.whole()).filter(|call| call.1 == "free" && call.0.span.end <= read.span.start);
    let statement: usize = frees.last()?.0.statement;
    let name: String = if tree.resolve(&field.name, read.span.start).is_none() {
        field.name.to_string()
    } else {
        format!("kept_{}", field.name)
    };
    let declaration: String = match tree.type_of(&read.node)? {
        ty if *ty == owner.ty => format!(
            "{} {}",
            tree.code(owner.specifiers),
            tree.code(owner.declared.declarator.span).replace(&*owner.name, &name)
        ),
        ty => crate::format::declaration(ty, &name)
            .map(|(specifiers, declarator)| format!("{specifiers} {declarator}"))?,
    };
    Some(
        tree.before(statement)
            .insert(&format!("{declaration} = {};", tree.code(read.span)))
            .and(Edit::Leaf(read.span, name)),
    )
}
