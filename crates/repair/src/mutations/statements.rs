//! Statements that are missing, needless or in the wrong place.

use c::syntax::{ExprKind, Initialiser, StmtKind, UnaryOp};

use super::EditSpace;
use super::vocabulary::{Purpose, purpose};
use crate::edit::{Edit, Insert};
use crate::format;
use crate::ingredients::{Traits, push_new};
use crate::tuning::TUNING;
use c::tree::{Expression, Point, Seat, Sort, Tree, Usage};

pub fn delete(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for (index, statement) in tree.statements.iter().enumerate() {
        match statement.seat {
            Seat::InBlock if statement.is_declaration() => {
                // A second declaration of a name hides the first.
                let mut declared = tree.variables.iter().filter(|variable| variable.statement == Some(index));
                let hiding = declared.find(|variable| tree.resolve(&variable.name, statement.span.start).is_some());
                out.extend(
                    hiding.into_iter().flat_map(|variable| [Edit::Type(variable.specifiers, ""), Edit::Remove(index)]),
                );
            }
            Seat::InBlock | Seat::Else | Seat::ForFirst => out.push(Edit::Remove(index)),
            Seat::Body | Seat::FunctionBody => {}
        }
    }
}

/// A value that is printed, and should be returned; or a call whose result is printed, and should not be.
pub fn unprinted(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for (index, statement) in tree.statements.iter().enumerate() {
        let StmtKind::Expr(print) = &statement.node.kind else { continue };
        let ExprKind::Call(callee, arguments) = &print.kind else { continue };
        let ("printf", [_, value]) = (&*callee.name, &arguments[..]) else { continue };
        if matches!(value.kind, ExprKind::Call(..)) {
            out.push(Edit::Expression(print.span, tree.code(value.span)));
        }
        let function = &tree.functions[statement.function];
        if function.returns.is_number() && &*function.name != "main" {
            let idle = tree.next(index).filter(|&next| matches!(tree.statements[next].node.kind, StmtKind::Return(_)));
            let replaced = statement.span.to(tree.statements[idle.unwrap_or(index)].span);
            out.push(Edit::Statements(replaced, format!("return {};", tree.code(value.span))));
        }
    }
}

/// The `return` statements that suit a function.
pub fn returns(tree: &Tree, function: usize) -> Vec<String> {
    let own = &tree.functions[function];
    let mut found = match own.returns {
        Sort::Void => vec!["return;".into()],
        _ if &*own.name == "main" => return vec!["return 0;".into()],
        _ => vec!["return 0;".into(), "return 1;".into()],
    };
    let written = tree
        .statements
        .iter()
        .filter(|statement| statement.function == function && matches!(statement.node.kind, StmtKind::Return(_)));
    written.for_each(|statement| push_new(&mut found, tree.code(statement.span).replace(" ;", ";")));
    found
}

/// The jumps that can stand at a point.
pub fn jumps_at(tree: &Tree, point: &Point) -> Vec<String> {
    let beside = &tree.statements[point.beside];
    let mut around = std::iter::successors(beside.parent, |&inner| tree.statements[inner].parent);
    let in_switch = around.any(|outer| matches!(tree.statements[outer].node.kind, StmtKind::Switch { .. }));
    let allowed = [("break;", in_switch || beside.in_loop.is_some()), ("continue;", beside.in_loop.is_some())];
    allowed.into_iter().filter(|jump| jump.1).map(|jump| jump.0.into()).chain(returns(tree, beside.function)).collect()
}

pub fn jumps(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for point in tree.points().iter().filter(|point| point.ends_block) {
        out.extend(jumps_at(tree, point).iter().map(|jump| point.insert(jump)));
    }
    for (index, jump) in tree.statements.iter().enumerate().filter(|(_, statement)| statement.is_jump()) {
        out.extend(jumps_at(tree, &tree.before(index)).into_iter().map(|other| Edit::Statements(jump.span, other)));
    }
}

pub fn moves(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let points = tree.points();
    for (index, moved) in tree.statements.iter().enumerate() {
        let is_movable = moved.seat == Seat::InBlock || (moved.seat == Seat::Else && !moved.is_block());
        if !is_movable || moved.is_declaration() || tree.length(moved.span) > TUNING.longest_move {
            continue;
        }
        let distance = |point: &&Point| tree.token_at(point.offset).abs_diff(tree.token_at(moved.span.start));
        let is_elsewhere = |point: &&Point| {
            tree.statements[point.beside].function == moved.function
                && !moved.span.contains(tree.statements[point.beside].span)
        };
        let mut near: Vec<_> = points.iter().filter(is_elsewhere).collect();
        near.sort_by_key(distance);
        out.extend(near.iter().take(12).map(|point| Edit::Move(index, **point)));
    }
}

/// Statements in the student's own words that a function may lack: its own again, and simple assignments.
pub fn likely_statements(space: &EditSpace, function: usize) -> Vec<String> {
    let tree = space.tree;
    let mut found = Vec::new();
    for (index, own) in tree.statements.iter().enumerate().filter(|(_, own)| own.function == function) {
        if matches!(own.node.kind, StmtKind::Expr(_))
            && tree.length(own.span) <= TUNING.longest_move
            && !is_prompt(tree, index)
        {
            push_new(&mut found, tree.code(own.span));
        }
    }
    let end = tree.functions[function].node.span.end - 1;
    for (index, variable) in tree.in_scope(end).filter(|(_, variable)| variable.sort.is_number()) {
        let name = &variable.name;
        let mut codes = match purpose(tree, index) {
            Purpose::State => {
                space.constants_for(index).iter().take(4).map(|value| format!("{name} = {value} ;")).collect()
            }
            Purpose::Character => vec![format!("putchar ( {name} ) ;")],
            Purpose::Quantity => vec![format!("{name} = 0 ;")],
        };
        if let Some(Initialiser::Expr(value)) = &variable.declared.initialiser {
            codes.push(format!("{name} = {} ;", tree.code(value.span)));
        }
        let is_set: bool = tree.expressions.iter().any(|it| it.variable == Some(index) && it.usage == Usage::Target);
        if !is_set && !variable.is_parameter && variable.declared.initialiser.is_none() {
            codes.push(format!("scanf ( \"{}\" , & {name} ) ;", format::fitted("%d", &variable.ty, true)));
        }
        if variable.sort == Sort::Whole && purpose(tree, index) != Purpose::Character {
            codes.extend([format!("{name} ++ ;"), format!("{name} -- ;")]);
        }
        codes.into_iter().for_each(|code| push_new(&mut found, code));
    }
    let is_field = |it: &&Expression| {
        it.usage == Usage::Target && it.sort == Sort::Whole && matches!(it.node.kind, ExprKind::Member { .. })
    };
    for field in tree.within(tree.functions[function].node.span).filter(is_field) {
        ["++ ;", "-- ;"].iter().for_each(|step| push_new(&mut found, format!("{} {step}", tree.code(field.span))));
    }
    let is_pointed_at = |it: &&Expression| {
        it.usage == Usage::Target && it.sort.is_number() && matches!(it.node.kind, ExprKind::Unary(UnaryOp::Deref, _))
    };
    for result in tree.within(tree.functions[function].node.span).filter(is_pointed_at) {
        push_new(&mut found, format!("{} = 0 ;", tree.code(result.span)));
    }
    for text in space.ingredients.formats.iter().filter(|format| format.conversions.is_empty()) {
        push_new(&mut found, format::print_statement(tree, &text.text()));
    }
    found
}

fn is_prompt(tree: &Tree, index: usize) -> bool {
    Traits::of(tree, index).prints
        && tree.next(index).is_some_and(|next| tree.words(tree.statements[next].span).next() == Some("scanf"))
}

pub fn additions(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let likely: Vec<_> = (0..tree.functions.len()).map(|function| likely_statements(space, function)).collect();
    let reduces: bool = space.ingredients.tree.words(space.ingredients.tree.whole()).any(|word| word.starts_with('%'));
    for point in tree.points() {
        let beside = &tree.statements[point.beside];
        let next = if point.is_after { tree.next(point.beside) } else { Some(point.beside) };
        let borders_loop = beside.is_loop() || next.is_some_and(|next| tree.statements[next].is_loop());
        // Between two plain statements, a third does much the same as at the end of their block.
        if point.ends_block || borders_loop || !point.is_after || !beside.is_simple() {
            out.extend(likely[beside.function].iter().map(|code| point.insert(code)));
        }
        if borders_loop || Traits::of(tree, point.beside).reads {
            let numbers: Vec<_> = tree
                .in_scope(point.offset)
                .map(|(_, variable)| variable)
                .filter(|variable| variable.sort.is_number())
                .collect();
            for (target, value) in numbers.iter().flat_map(|target| numbers.iter().map(move |value| (target, value))) {
                if target.name != value.name && target.sort == value.sort && numbers.len() <= 8 {
                    out.push(point.insert(&format!("{} = {};", target.name, value.name)));
                }
            }
            let counts = numbers.iter().filter(|it| it.sort == Sort::Whole && reduces && beside.in_loop.is_none());
            for target in counts.clone() {
                let others = counts.clone().map(|it| &*it.name).filter(|name| **name != *target.name);
                let moduli = others
                    .chain(space.ingredients.constants().filter(|it| it.parse().is_ok_and(|it: u32| it > 2)).take(3));
                out.extend(moduli.map(|modulus| point.insert(&format!("{0} = {0} % {modulus};", target.name))));
            }
        }
    }
}

pub fn missing_else(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for statement in
        tree.statements.iter().filter(|statement| matches!(statement.node.kind, StmtKind::If { otherwise: None, .. }))
    {
        let likely = likely_statements(space, statement.function).into_iter().chain(returns(tree, statement.function));
        out.extend(likely.map(|code| Edit::Statements(statement.span.after(), format!("else {code}"))));
    }
}

/// A loop uses up a variable whose first value is needed after it.
pub fn keep_copy(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    for (index, around) in tree.statements.iter().enumerate().filter(|(_, around)| around.is_loop()) {
        let written =
            tree.within(around.span).filter(|used| used.usage == Usage::Target).filter_map(|used| used.variable);
        for variable in written {
            let own = &tree.variables[variable];
            let name = format!("original_{}", own.name);
            let Some((specifiers, declarator)) = format::declaration(&own.ty, &name) else { continue };
            let kept = Edit::Declare { function: around.function, specifiers, declarator }
                .and(tree.before(index).insert(&format!("{name} = {};", own.name)));
            let later = tree
                .expressions
                .iter()
                .filter(|used| used.variable == Some(variable) && used.span.start >= around.span.end);
            out.extend(later.map(|used| kept.clone().and(Edit::Leaf(used.span, name.clone()))));
            // The reference may print the first value where the student prints none.
            for print in format::prints(tree)
                .iter()
                .filter(|print| print.call.start >= around.span.end && !print.arguments.is_empty())
            {
                for theirs in space
                    .ingredients
                    .formats
                    .iter()
                    .filter(|theirs| theirs.conversions.len() == print.arguments.len() + 1)
                {
                    let added = print.with_argument(&name, Some(print.arguments[0].span));
                    out.push(kept.clone().and(print.reformat(&theirs.text())).and(added));
                }
            }
        }
    }
}

/// One more of the student's own `if` statements, with one variable or two changed, as for a case that was forgotten.
pub fn variations(space: &EditSpace, out: &mut Vec<Edit>) {
    let tree = space.tree;
    let is_model = |index: &usize| {
        let model = &tree.statements[*index];
        matches!(model.node.kind, StmtKind::If { .. })
            && model.seat == Seat::InBlock
            && tree.length(model.span) <= TUNING.longest_move
    };
    for index in (0..tree.statements.len()).filter(is_model).take(4) {
        let span = tree.statements[index].span;
        let visible: Vec<_> = tree
            .in_scope(span.start)
            .map(|(_, variable)| variable)
            .filter(|variable| variable.sort.is_number())
            .collect();
        let last = tree
            .following(index)
            .iter()
            .copied()
            .rfind(|later| matches!(tree.statements[*later].node.kind, StmtKind::If { .. }));
        for from in visible.iter().filter(|from| tree.words(span).any(|word| *word == *from.name)) {
            for to in visible.iter().filter(|to| to.name != from.name && to.sort == from.sort) {
                let swapped = tree.words(span).map(|word| match word {
                    _ if *word == *from.name => &*to.name,
                    _ if *word == *to.name => &*from.name,
                    _ => word,
                });
                let code = swapped.collect::<Vec<_>>().join(" ");
                out.extend([tree.before(index), tree.after(last.unwrap_or(index))].map(|point| point.insert(&code)));
            }
        }
    }
}

/// A step for each loop that changes nothing that its test reads.
pub fn missing_steps(tree: &Tree) -> Vec<Edit> {
    let steps =
        tree.statements.iter().enumerate().filter(|(_, statement)| statement.is_loop()).filter_map(|(index, stuck)| {
            let (condition, body) = (stuck.condition()?, tree.body(index)?);
            let ExprKind::Binary { op, left, .. } = &condition.kind else { return None };
            let is_tested = |variable| tree.within(condition.span).any(|used| used.variable == Some(variable));
            let mut written = tree.within(stuck.span).filter(|used| used.usage == Usage::Target);
            let advances = written.any(|used| tree.variable_of(&used.node).is_some_and(is_tested));
            let name = &tree.variables[tree.variable_of(left).filter(|_| !advances)?].name;
            let step = if op.symbol().starts_with('>') { "--" } else { "++" };
            Some(tree.after(*tree.actions(body).last()?).insert(&format!("{name}{step};")))
        });
    steps.collect()
}
