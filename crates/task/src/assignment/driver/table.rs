//! A parameter with two indices, and how many rows and columns of it the reference uses.

use c::syntax::{Derived, Expr, ExprKind};
use c::tree::{Counter, Function, Tree, Variable, numeral};
use c::types::{Length, Type};
use serde::{Deserialize, Serialize};

use super::extent::Extent;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    pub rows: Extent,
    pub columns: Extent,
    /// How many elements a row has room for. `None` where each is a pointer to a block of its own.
    pub width: Option<Extent>,
}

fn parameter(tree: &Tree, function: usize, position: usize) -> Option<&Variable> {
    tree.functions[function].parameters.get(position).map(|&variable| &tree.variables[variable])
}

/// The length that stands between a parameter's first brackets, or its second.
pub fn declared(tree: &Tree, function: usize, position: usize, side: usize) -> Option<Extent> {
    let Derived::Array(Some(length)) = parameter(tree, function, position)?.declared.declarator.derived.get(side)?
    else {
        return None;
    };
    match &length.kind {
        ExprKind::Int(count @ 1.., _) => Some(Extent::Fixed(*count as usize)),
        ExprKind::Name(name) => {
            let is_it = |&variable: &usize| tree.variables[variable].name == *name;
            tree.functions[function].parameters.iter().position(is_it).map(Extent::Parameter)
        }
        _ => numeral(tree, length).and_then(|count| count.try_into().ok()).map(Extent::Fixed),
    }
}

/// The parameters that are whole numbers, by their positions.
fn numbers<'t>(tree: &'t Tree, function: &'t Function) -> impl Iterator<Item = (usize, usize)> + 't {
    let is_number = |it: &(usize, usize)| matches!(tree.variables[it.1].ty, Type::Int(int) if int.bytes() >= 4);
    function.parameters.iter().copied().enumerate().filter(is_number)
}

/// The parameter at which the loop over an index starts or stops.
fn end_of(tree: &Tree, function: &Function, index: &Expr) -> Option<usize> {
    let ExprKind::Name(name) = &index.kind else { return None };
    let loops = (0..tree.statements.len()).rev().filter(|&it| tree.statements[it].span.contains(index.span));
    let counter: Counter = loops.filter_map(|it| Counter::of(tree, it)).find(|counter| counter.name == *name)?;
    let end = if counter.rises { counter.bound?.1 } else { counter.start? };
    numbers(tree, function).find(|number| tree.within(end.span).any(|it| it.variable == Some(number.1))).map(|it| it.0)
}

/// The type of its elements, its grid, and whether that was a guess. `None` for anything else, and for an array of strings.
pub fn of<'t>(tree: &'t Tree, place: usize, position: usize, told: &[Extent]) -> Option<(&'t Type, Grid, bool)> {
    let (function, variable): (&Function, &Variable) = (&tree.functions[place], parameter(tree, place, position)?);
    let (row, own): (&Type, usize) = (variable.ty.element()?, function.parameters[position]);
    let (mut cells, mut rows): (Vec<[&Expr; 2]>, usize) = (Vec::new(), 0);
    for expression in tree.within(function.node.body.span) {
        let ExprKind::Index(base, second) = &expression.node.kind else { continue };
        rows += usize::from(tree.variable_of(base) == Some(own));
        if let ExprKind::Index(table, first) = &base.kind
            && tree.variable_of(table) == Some(own)
        {
            cells.push([first, second]);
        }
    }
    let ends_strings: bool = tree.words(function.node.body.span).any(|word| word == "'\\0'");
    let width: Option<Extent> = match row {
        _ if row.element() == Some(&Type::CHAR) && told.len() < 2 && (rows > cells.len() || ends_strings) => {
            return None;
        }
        Type::Array(_, Length::Fixed(width)) => Some(Extent::Fixed(*width as usize)),
        Type::Array(..) => Some(declared(tree, place, position, 1)?),
        Type::Pointer(element) if told.len() == 2 || !cells.is_empty() && **element != Type::CHAR => None,
        _ => return None,
    };
    let numbers: Vec<Extent> = numbers(tree, function).map(|it| Extent::Parameter(it.0)).collect();
    let side = |side: usize, declared: Option<Extent>| {
        let looped: Option<Extent> =
            cells.iter().find_map(|it| end_of(tree, function, it[side])).map(Extent::Parameter);
        let is_all_used: bool = !cells.is_empty() || numbers.is_empty();
        let known = told.get(side).copied().or(declared.filter(|it| it.parameter().is_some())).or(looped);
        let guess = || numbers.get(side).or(numbers.first()).copied().or(width).map(|it| (it, true));
        known.or(declared.filter(|_| is_all_used)).map(|it| (it, false)).or_else(guess)
    };
    let (rows, columns) = (side(0, declared(tree, place, position, 0))?, side(1, width)?);
    Some((row.element()?, Grid { rows: rows.0, columns: columns.0, width }, rows.1 || columns.1))
}
