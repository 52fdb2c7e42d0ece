//! Statements that are missing, needless or in the wrong place.

use super::Scene;
use super::vocabulary::{Purpose, purpose};
use crate::c::syntax::{ExprKind, Initialiser, StmtKind};
use crate::exec::FaultKind;
use crate::repair::donor::{Traits, push_new};
use crate::repair::draft::{Draft, Expression, Point, Role, Seat, Sort};
use crate::repair::format;
use crate::repair::patch::Patch;

/// A longer statement is not copied or moved.
const LONGEST_MOVE: usize = 36;

pub fn delete(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for (index, statement) in draft.statements.iter().enumerate() {
        match statement.seat {
            Seat::InBlock if statement.is_declaration() => {
                // A second declaration of a name hides the first.
                let mut declared = draft.variables.iter().filter(|variable| variable.statement == Some(index));
                let hiding = declared.find(|variable| draft.resolve(&variable.name, statement.span.start).is_some());
                out.extend(
                    hiding.into_iter().flat_map(|variable| [Patch::delete(variable.specifiers), draft.remove(index)]),
                );
            }
            Seat::InBlock | Seat::Else | Seat::ForFirst => out.push(draft.remove(index)),
            Seat::Body | Seat::FunctionBody => {}
        }
    }
}

/// `void greet();` where `greet();` was meant.
pub fn declared_calls(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for statement in &draft.statements {
        if let StmtKind::Declaration(declaration) = &statement.node.kind
            && draft.words(statement.span).any(|word| draft.function_named(word).is_some())
            && declaration.declared.iter().all(|declared| declared.initialiser.is_none())
        {
            out.push(Patch::delete(declaration.specifiers.span));
        }
    }
}

/// The `return` statements that suit a function.
pub fn returns(draft: &Draft, function: usize) -> Vec<String> {
    let own = &draft.functions[function];
    let mut found = match own.returns {
        Sort::Void => vec!["return;".into()],
        _ if &*own.name == "main" => return vec!["return 0;".into()],
        _ => vec!["return 0;".into(), "return 1;".into()],
    };
    let written = draft
        .statements
        .iter()
        .filter(|statement| statement.function == function && matches!(statement.node.kind, StmtKind::Return(_)));
    written.for_each(|statement| push_new(&mut found, draft.code(statement.span).replace(" ;", ";")));
    found
}

pub fn missing_returns(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let Some(function) = scene.faults.iter().find_map(|fault| match fault.kind {
        FaultKind::MissingReturn(id) => draft.function_named(&draft.program.function(id).name),
        _ => None,
    }) else {
        return;
    };
    let span = draft.functions[function].node.body.span;
    let variables = draft.in_scope(span.end - 1).map(|(_, variable)| format!("return {};", variable.name));
    out.extend(returns(draft, function).into_iter().chain(variables).map(|code| Patch::insert(span.end - 1, code)));
}

/// A call whose result should be passed on.
pub fn dropped_results(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for function in draft.functions.iter().filter(|function| function.returns != Sort::Void) {
        let fits =
            |callee: &str| draft.function_named(callee).is_some_and(|it| draft.functions[it].returns != Sort::Void);
        let ignored =
            draft.calls(function.node.body.span).filter(|(call, callee, _)| call.role == Role::Effect && fits(callee));
        let passed_on: Vec<_> = ignored.map(|(call, ..)| Patch::insert(call.span.start, "return")).collect();
        out.push(passed_on.iter().cloned().collect());
        out.extend(passed_on);
    }
}

/// The jumps that can stand at a point.
pub fn jumps_at(draft: &Draft, point: &Point) -> Vec<String> {
    let beside = &draft.statements[point.beside];
    let mut around = std::iter::successors(beside.parent, |&inner| draft.statements[inner].parent);
    let in_switch = around.any(|outer| matches!(draft.statements[outer].node.kind, StmtKind::Switch { .. }));
    let allowed = [("break;", in_switch || beside.in_loop.is_some()), ("continue;", beside.in_loop.is_some())];
    allowed.into_iter().filter(|jump| jump.1).map(|jump| jump.0.into()).chain(returns(draft, beside.function)).collect()
}

pub fn jumps(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let mut every_case = Patch::default();
    for point in draft.points().iter().filter(|point| point.ends_block) {
        out.extend(jumps_at(draft, point).iter().map(|jump| point.insert(jump)));
        if draft.next(point.beside).is_some() && !draft.statements[point.beside].is_label() {
            every_case = every_case.and(point.insert("break;"));
        }
    }
    out.push(every_case);
    for (index, jump) in draft.statements.iter().enumerate().filter(|(_, statement)| statement.is_jump()) {
        out.extend(jumps_at(draft, &draft.before(index)).into_iter().map(|other| Patch::replace(jump.span, other)));
    }
}

pub fn moves(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let points = draft.points();
    for (index, moved) in draft.statements.iter().enumerate() {
        let is_movable = moved.seat == Seat::InBlock || (moved.seat == Seat::Else && !moved.is_block());
        if !is_movable || moved.is_declaration() || draft.length(moved.span) > LONGEST_MOVE {
            continue;
        }
        let distance = |point: &&Point| draft.token_at(point.offset).abs_diff(draft.token_at(moved.span.start));
        let is_elsewhere = |point: &&Point| {
            draft.statements[point.beside].function == moved.function
                && !moved.span.contains(draft.statements[point.beside].span)
        };
        let mut near: Vec<_> = points.iter().filter(is_elsewhere).collect();
        near.sort_by_key(distance);
        out.extend(near.iter().take(12).map(|point| draft.remove(index).and(point.insert(&draft.code(moved.span)))));
    }
}

/// Statements in the student's own words that a function may lack: its own again, and simple assignments.
pub fn likely_statements(scene: &Scene, function: usize) -> Vec<String> {
    let draft = scene.draft;
    let mut found = Vec::new();
    for (index, own) in draft.statements.iter().enumerate().filter(|(_, own)| own.function == function) {
        if matches!(own.node.kind, StmtKind::Expr(_))
            && draft.length(own.span) <= LONGEST_MOVE
            && !draft.is_prompt(index)
        {
            push_new(&mut found, draft.code(own.span));
        }
    }
    let end = draft.functions[function].node.span.end - 1;
    for (index, variable) in draft.in_scope(end).filter(|(_, variable)| variable.sort.is_number()) {
        let name = &variable.name;
        let mut codes = match purpose(draft, index) {
            Purpose::State => {
                scene.constants_for(index).iter().take(4).map(|value| format!("{name} = {value} ;")).collect()
            }
            Purpose::Character => vec![format!("putchar ( {name} ) ;")],
            Purpose::Quantity => vec![format!("{name} = 0 ;")],
        };
        if let Some(Initialiser::Expr(value)) = &variable.declared.initialiser {
            codes.push(format!("{name} = {} ;", draft.code(value.span)));
        }
        if variable.sort == Sort::Whole && purpose(draft, index) != Purpose::Character {
            codes.extend([format!("{name} ++ ;"), format!("{name} -- ;")]);
        }
        codes.into_iter().for_each(|code| push_new(&mut found, code));
    }
    let is_field = |it: &&Expression| {
        it.role == Role::Target && it.sort == Sort::Whole && matches!(it.node.kind, ExprKind::Member { .. })
    };
    for field in draft.within(draft.functions[function].node.span).filter(is_field) {
        ["++ ;", "-- ;"].iter().for_each(|step| push_new(&mut found, format!("{} {step}", draft.code(field.span))));
    }
    for text in scene.donor.formats.iter().filter(|format| format.conversions.is_empty()) {
        push_new(&mut found, format::print_statement(draft, &text.text()));
    }
    found
}

impl Draft {
    fn is_prompt(&self, index: usize) -> bool {
        Traits::of(self, index).prints
            && self.next(index).is_some_and(|next| self.words(self.statements[next].span).next() == Some("scanf"))
    }
}

pub fn additions(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let likely: Vec<_> = (0..draft.functions.len()).map(|function| likely_statements(scene, function)).collect();
    let reduces: bool = scene.donor.draft.words(scene.donor.draft.whole()).any(|word| word.starts_with('%'));
    for point in draft.points() {
        let beside = &draft.statements[point.beside];
        let next = if point.is_after { draft.next(point.beside) } else { Some(point.beside) };
        let borders_loop = beside.is_loop() || next.is_some_and(|next| draft.statements[next].is_loop());
        // Between two plain statements, a third does much the same as at the end of their block.
        if point.ends_block || borders_loop || !point.is_after || !beside.is_simple() {
            out.extend(likely[beside.function].iter().map(|code| point.insert(code)));
        }
        if borders_loop || Traits::of(draft, point.beside).reads {
            let numbers: Vec<_> = draft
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
                let moduli =
                    others.chain(scene.donor.constants().filter(|it| it.parse().is_ok_and(|it: u32| it > 2)).take(3));
                out.extend(moduli.map(|modulus| point.insert(&format!("{0} = {0} % {modulus};", target.name))));
            }
        }
    }
}

pub fn missing_else(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for statement in
        draft.statements.iter().filter(|statement| matches!(statement.node.kind, StmtKind::If { otherwise: None, .. }))
    {
        let likely = likely_statements(scene, statement.function).into_iter().chain(returns(draft, statement.function));
        out.extend(likely.map(|code| Patch::insert(statement.span.end, format!("else {code}"))));
    }
}

/// A loop uses up a variable whose first value is needed after it.
pub fn keep_copy(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    for (index, around) in draft.statements.iter().enumerate().filter(|(_, around)| around.is_loop()) {
        let written =
            draft.within(around.span).filter(|used| used.role == Role::Target).filter_map(|used| used.variable);
        for variable in written {
            let own = &draft.variables[variable];
            let name = format!("original_{}", own.name);
            let Some((specifiers, declarator)) = format::declaration(&own.ty, &name) else { continue };
            let kept = draft
                .declare(around.function, specifiers, &declarator)
                .and(draft.before(index).insert(&format!("{name} = {};", own.name)));
            let later = draft
                .expressions
                .iter()
                .filter(|used| used.variable == Some(variable) && used.span.start >= around.span.end);
            out.extend(later.map(|used| kept.clone().and(Patch::replace(used.span, &name))));
            // The reference may print the first value where the student prints none.
            for print in format::prints(draft)
                .iter()
                .filter(|print| print.call.start >= around.span.end && !print.arguments.is_empty())
            {
                for theirs in
                    scene.donor.formats.iter().filter(|theirs| theirs.conversions.len() == print.arguments.len() + 1)
                {
                    let added = Patch::insert(print.arguments[0].span.start, format!("{name},"));
                    out.push(kept.clone().and(print.reformat(draft, &theirs.text())).and(added));
                }
            }
        }
    }
}

/// One more of the student's own `if` statements, with one variable or two changed, as for a case that was forgotten.
pub fn variations(scene: &Scene, out: &mut Vec<Patch>) {
    let draft = scene.draft;
    let is_model = |index: &usize| {
        let model = &draft.statements[*index];
        matches!(model.node.kind, StmtKind::If { .. })
            && model.seat == Seat::InBlock
            && draft.length(model.span) <= LONGEST_MOVE
    };
    for index in (0..draft.statements.len()).filter(is_model).take(4) {
        let span = draft.statements[index].span;
        let visible: Vec<_> = draft
            .in_scope(span.start)
            .map(|(_, variable)| variable)
            .filter(|variable| variable.sort.is_number())
            .collect();
        let last = draft
            .following(index)
            .iter()
            .copied()
            .rfind(|later| matches!(draft.statements[*later].node.kind, StmtKind::If { .. }));
        for from in visible.iter().filter(|from| draft.words(span).any(|word| *word == *from.name)) {
            for to in visible.iter().filter(|to| to.name != from.name && to.sort == from.sort) {
                let swapped = draft.words(span).map(|word| match word {
                    _ if *word == *from.name => &*to.name,
                    _ if *word == *to.name => &*from.name,
                    _ => word,
                });
                let code = swapped.collect::<Vec<_>>().join(" ");
                out.extend([draft.before(index), draft.after(last.unwrap_or(index))].map(|point| point.insert(&code)));
            }
        }
    }
}

/// A step for each loop that changes nothing that its test reads.
pub fn missing_steps(draft: &Draft) -> Vec<Patch> {
    let steps = draft.statements.iter().enumerate().filter(|(_, statement)| statement.is_loop()).filter_map(
        |(index, stuck)| {
            let (condition, body) = (stuck.condition()?, draft.body(index)?);
            let ExprKind::Binary { op, left, .. } = &condition.kind else { return None };
            let is_tested = |variable| draft.within(condition.span).any(|used| used.variable == Some(variable));
            let mut written = draft.within(stuck.span).filter(|used| used.role == Role::Target);
            let advances = written.any(|used| draft.variable_of(&used.node).is_some_and(is_tested));
            let name = &draft.variables[draft.variable_of(left).filter(|_| !advances)?].name;
            let step = if op.symbol().starts_with('>') { "--" } else { "++" };
            Some(draft.after(*draft.actions(body).last()?).insert(&format!("{name}{step};")))
        },
    );
    steps.collect()
}
