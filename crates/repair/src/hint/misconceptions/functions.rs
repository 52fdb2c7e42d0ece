//! Misconceptions about functions, scope and memory.

use c::Span;
use c::syntax::{ExprKind, StmtKind, UnaryOp};
use exec::FaultKind;

use super::{Attempt, Sign, call};
use c::tree::{Expression, Function, Seat, Sort, Usage, Variable, is_pure, listed};

pub fn read_after_free(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let ExprKind::Member { base, .. } = &it.node.kind else { return None };
    (attempt.fault_at(it.span)? == FaultKind::UseAfterFree).then_some(())?;
    let text = format!(
        "once {} has been freed, nothing in it may be used any more, and that goes for {} too.",
        attempt.code(base.span),
        attempt.code(it.span)
    );
    Some(Sign {
        reach: vec![attempt.with_previous(it)],
        ..Sign::new(it.span, "use-after-free", "Memory is used after it is freed", text)
    })
}

pub fn no_base_case(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (function, fault) = (attempt.function_of(it), attempt.trace.outcome.fault()?);
    let FaultKind::StackOverflow { function: deepest, .. } = fault.kind else { return None };
    (call(&it.node)?.0 == &*function.name && attempt.tree.program.function(deepest).name == function.name)
        .then_some(())?;
    let text = format!(
        "`{}` never stops calling itself here. A recursive function needs a case that it answers without another call, and every call must come nearer to it.",
        function.name
    );
    Some(Sign {
        reach: vec![Span { end: attempt.tree.statements[it.statement].span.end, ..function.node.span }],
        ..Sign::new(it.span, "no-base-case", "A recursion does not stop", text)
    })
}

pub fn result_thrown_away(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, callee) = (attempt.tree, call(&it.node).filter(|_| it.usage == Usage::Effect)?.0);
    let only_answers: bool =
        matches!(callee, "toupper" | "tolower" | "abs" | "labs" | "fabs" | "sqrt" | "pow" | "floor" | "ceil" | "round");
    (only_answers || tree.function_named(callee).is_some_and(|own| tree.functions[own].returns != Sort::Void))
        .then_some(())?;
    let is_recursive: bool = callee == &*attempt.function_of(it).name;
    let why: &str = match is_recursive {
        true => "An inner call's result does not become the outer call's by itself.",
        false => "A call does not put its result in a variable by itself.",
    };
    let text: String = format!("{} works out a result, and nothing is done with it. {why}", attempt.code(it.span));
    let is_missed: bool =
        attempt.trace.outcome.fault().is_some_and(|it| matches!(it.kind, FaultKind::MissingReturn(_)));
    Some(Sign {
        brings: ["return", "=", "+=", "*=", "if"].map(String::from).into(),
        stands_alone: only_answers || is_recursive && (is_missed || has_other_result(attempt, it)),
        ..Sign::new(it.span, "result-dropped", "A result is thrown away", text)
    })
}

pub fn list_for_call(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let count: usize = listed(&it.node).filter(|_| it.usage != Usage::Effect && is_pure(&it.node))?;
    let text: String = format!(
        "with no function's name in front, {} is not a call. C works out each value and keeps only the last.",
        attempt.code(it.span)
    );
    let fitting = attempt.tree.functions.iter().filter(|function| function.parameters.len() == count);
    let brings: Vec<String> = fitting.map(|function| function.name.to_string()).collect();
    let reach: Vec<Span> = vec![attempt.tree.statements[it.statement].span];
    (!brings.is_empty()).then(|| Sign {
        brings,
        reach,
        ..Sign::new(it.span, "missing-call", "A call has no name", text)
    })
}

/// `it` is an argument of one of the student's functions.
pub fn value_for_address(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (callee, arguments)) = (attempt.tree, call(&attempt.tree.expressions[it.parent?].node)?);
    let place: usize = arguments.iter().position(|argument| argument.span == it.span)?;
    let parameter: &Variable = &tree.variables[*tree.functions[tree.function_named(callee)?].parameters.get(place)?];
    let is_unfit: bool = matches!(parameter.sort, Sort::Text | Sort::Array) && it.sort.is_number();
    let text: String = format!(
        "{} is one value, but `{callee}` takes `{}` as the address where its data is.",
        attempt.code(it.span),
        parameter.name
    );
    let reach: Vec<Span> = vec![tree.expressions[it.parent?].span];
    (is_unfit && !tree.is_constant(&it.node))
        .then(|| Sign { reach, ..Sign::new(it.span, "value-for-address", "A value is passed for an address", text) })
}

/// Whether the function returns different things in different places and changes no global, and so is called for its result.
fn has_other_result(attempt: Attempt, it: &Expression) -> bool {
    let function: usize = attempt.tree.statements[it.statement].function;
    let body: Span = attempt.function_of(it).node.span;
    let is_global = |it: &Expression| it.variable.is_some_and(|it| attempt.tree.variables[it].function.is_none());
    if attempt.tree.within(body).any(|it| it.usage == Usage::Target && is_global(it)) {
        return false;
    }
    let own = attempt.tree.statements.iter().filter(|statement| statement.function == function);
    let mut results =
        own.filter(|it| matches!(it.node.kind, StmtKind::Return(Some(_)))).map(|it| attempt.tree.code(it.span));
    results.next().is_some_and(|first| results.any(|other| other != first))
}

/// `it` is a use of the variable that is hidden elsewhere.
pub fn hidden_variable(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, outer) = (attempt.tree, it.variable.filter(|_| it.usage != Usage::Target)?);
    let (hidden, is_global): (&Variable, bool) = (&tree.variables[outer], tree.variables[outer].function.is_none());
    let (inner, declaration): (usize, Span) = tree.variables.iter().enumerate().find_map(|(inner, local)| {
        let own = &tree.statements[local.statement.filter(|_| local.name == hidden.name)?];
        let is_set: bool = local.declared.initialiser.is_some() || attempt.stores(inner, local.scope).next().is_some();
        (own.seat != Seat::ForFirst && is_set && tree.resolve(&local.name, own.span.start) == Some(outer))
            .then_some((inner, own.span))
    })?;
    let is_never_set: bool = attempt.stores(outer, tree.whole()).next().is_none();
    let is_never_read: bool = tree.expressions.iter().all(|it| it.variable != Some(inner) || it.usage == Usage::Target);
    let (name, title, whose) = match is_global {
        true => ("hidden-global", "A local variable hides a global one", "that your other functions see"),
        false => ("hidden-variable", "A second variable hides the first", "outside these braces"),
    };
    let text: String = format!(
        "with a type in front, this declares a second `{0}`, which hides the {1} one. What is stored in it never reaches the `{0}` {whose}.",
        hidden.name,
        if is_global { "global" } else { "outer" }
    );
    let stands_alone: bool = is_never_read || is_never_set && hidden.sort.is_number() && !hidden.is_parameter;
    let reach: Vec<Span> = vec![tree.variables[inner].specifiers, tree.variables[inner].declared.declarator.span];
    Some(Sign { reach, stands_alone, ..Sign::new(declaration, name, title, text) })
}

pub fn changed_copy(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, parameter) = (attempt.tree, &attempt.tree.variables[it.variable?]);
    let is_stored: bool = it.usage == Usage::Target
        && !matches!(tree.expressions[it.parent?].node.kind, ExprKind::Unary(UnaryOp::Address, _));
    let statement = &tree.statements[it.statement];
    let is_read_later: bool =
        tree.expressions.iter().any(|used| used.variable == it.variable && used.span.start >= statement.span.end);
    let is_never_read: bool =
        tree.expressions.iter().all(|used| used.variable != it.variable || used.usage == Usage::Target);
    let is_lost: bool = is_never_read || statement.in_loop.is_none() && !is_read_later;
    (parameter.is_parameter && is_stored && is_lost && matches!(statement.node.kind, StmtKind::Expr(_)))
        .then_some(())?;
    let text = format!(
        "`{}` is this function's own copy of what it was given. Changing it does nothing to the caller's variable.",
        parameter.name
    );
    let function: &Function = attempt.function_of(it);
    let calls = tree.calls(tree.whole()).filter(|call| call.1 == &*function.name).map(|call| call.0.span);
    Some(Sign {
        reach: calls.chain([function.node.span]).collect(),
        brings: ["*", "&", "->", "return", "="].map(String::from).into(),
        stands_alone: function.returns == Sort::Void
            && !tree.calls(function.node.span).any(|call| call.1 == &*function.name),
        ..Sign::new(statement.span, "changed-parameter", "Only a copy is changed", text)
    })
}
