//! A pointer that is `NULL` is followed, as when a function does not look for an empty list.
//!
//! ```diff
//!  int first(int *list) {
//! +    if (list == NULL) return 0;
//!      return *list;
//!  }
//!
//!  printf("%d\n", first(n > 4 ? &n : NULL));
//! ```

use super::*;

pub static RULE: Rule = Rule::new("null-unchecked", "`NULL` is followed", Find::Run(find)).apart();

fn find(attempt: Attempt) -> Option<Sign> {
    let (tree, fault): (&Tree, &Fault) = (attempt.tree, attempt.fault()?);
    only_if(fault.follows_null(&tree.program))?;
    let is_there = |it: &&Expression| it.span.contains(fault.span) || fault.span.contains(it.span);
    let steps = tree.expressions.iter().filter(is_there).filter_map(|it| Some((it, followed(&it.node)?)));
    let last: Option<&Snapshot> = attempt.last_visit(fault.span).map(|visit| visit.1);
    let is_null = |pointer: &Expr| last.and_then(|last| last.evaluate(pointer)) == Some(Value::Pointer("NULL".into()));
    let (it, pointer) = steps.max_by_key(|(it, pointer)| (is_null(pointer), it.span == fault.span))?;
    // A call's fault is in an argument's value, which need not be anything that is followed here.
    only_if(is_null(pointer) || !tree.calls(fault.span).any(|call| call.0.span == fault.span))?;
    let (function, name) = (tree.statements[it.statement].function, tree.code(pointer.span));
    let is_given =
        |variable: usize| tree.variables[variable].function.is_none() || tree.variables[variable].is_parameter;
    let variable: Option<usize> = named(tree, pointer);
    let is_copy = |variable: usize| {
        attempt.assigned(variable).next().flatten().and_then(|value| named(tree, value)).is_some_and(is_given)
    };
    let is_stored_through: bool = it.usage == Usage::Target && !attempt.holders(it).any(|it| call(&it.node).is_some());
    let is_missing_case: bool = !is_stored_through && variable.is_some_and(|it| is_given(it) || is_copy(it));

    let text: String = format!(
        "on the failing input, {} is `NULL` when the run comes here. It points at nothing, so {} {} what is not there.",
        attempt.code(pointer.span),
        attempt.code(it.span),
        if is_stored_through { "stores into" } else { "reads" }
    );
    let fixes: Vec<Edit> = match is_stored_through {
        true => {
            vec![tree.before(it.statement).insert(&format!("if ({name} == NULL) {name} = calloc(1, sizeof *{name});"))]
        }
        false => {
            let message: Option<String> = attempt.unprinted_line().map(|line| format::print_statement(tree, &line));
            let exits: Vec<String> = mutations::returns(tree, function);
            let told = message
                .iter()
                .flat_map(|message| exits.iter().take(1).map(move |exit| format!("{{ {message} {exit} }}")));
            let null = (!tree.functions[function].returns.is_number()).then(|| "return NULL;".to_owned());
            let guards = exits.iter().cloned().chain(null).chain(told);
            guards.map(|exit| tree.before(it.statement).insert(&format!("if ({name} == NULL) {exit}"))).collect()
        }
    };
    let standing: FixStanding = if is_missing_case { FixStanding::Guess } else { FixStanding::StandIn };
    let reach = Span { end: tree.statements[it.statement].span.end, ..tree.functions[function].node.span };
    let sign: Sign = Sign::new(it.span, text).fixed_by(fixes).shown_as(standing).telling_of_the_run().cause_of_fault();
    // A pointer that is never meant to be `NULL` is mended elsewhere, and the fix then tells more.
    Some(if is_missing_case {
        sign.reaching([reach]).bringing(&["if", "&&", "||", "?"]).open_to_any_fix()
    } else {
        sign.without_reach()
    })
}
