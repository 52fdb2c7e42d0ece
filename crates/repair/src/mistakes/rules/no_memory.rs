//! A pointer is followed, and nothing in the program ever gives it anything to point at.
//!
//! ```diff
//! -int *squares;
//! +int *squares = malloc(n * sizeof(int));
//!  for (int i = 0; i < n; i++) squares[i] = i * i;
//!  printf("%d\n", squares[n - 1]);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("no-memory", "A pointer has no memory", Find::Expression(find)).apart();

/// For a string whose length nothing in the program tells.
const ROOM_FOR_TEXT: u32 = 100;

/// `it` is the first use that needs the memory.
fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, variable): (&Tree, usize) = (attempt.tree, it.variable?);
    let own: &Variable = &tree.variables[variable];
    let Type::Pointer(element) = &own.ty else { return None };
    let needs_memory = |used: &&Expression| is_followed(attempt, used) && !is_measured(attempt, used);
    only_if(!own.is_parameter && attempt.uses(variable).find(needs_memory)?.span == it.span)?;
    let is_idle = |value: &Expr| is_null(tree, value) || root(tree, value) == Some(variable);
    only_if(attempt.assigned(variable).all(|value| value.is_some_and(is_idle)))?;

    let mut counts: Vec<String> = attempt.counts(own.declared.span);
    let is_many = |used: &Expression| {
        attempt.holders(used).next().is_some_and(|it| !matches!(it.node.kind, ExprKind::Member { .. }))
    };
    counts.retain(|_| attempt.uses(variable).any(is_many));
    let one: String = size_of_one(tree, element, &own.name);
    let sizes = counts.iter().map(|count| format!("{count} * {one}"));
    let last: String = if own.sort == Sort::Text { ROOM_FOR_TEXT.to_string() } else { one.clone() };
    let is_beside = |(_, statement): &(usize, &Statement)| {
        statement.parent == own.statement.and_then(|declaration| tree.statements[declaration].parent)
    };
    let before: usize =
        attempt.around(it.statement).find(is_beside).filter(|_| own.function.is_some()).map_or(it.statement, |it| it.0);
    let fixes = sizes.chain([last]).flat_map(|size| {
        let code: String = format!("{} = malloc({size})", tree.code(own.declared.declarator.span));
        let declared = own.function.map(|_| Edit::Declarator(variable, code));
        let assigned: Edit = tree.before(before).insert(&format!("{} = malloc({size});", own.name));
        declared.into_iter().chain([assigned]).map(|edit| Edit::include_for(tree, "malloc").and(edit))
    });
    let text: String = format!(
        "`{0}` is only a pointer. Declaring it makes no room for what it should point at, and nothing ever gives `{0}` any memory before line {1} uses it.",
        own.name,
        tree.line(it.span)
    );
    let is_cause: bool = attempt.fault_at(tree.statements[it.statement].span).is_some();
    let sign: Sign = match own.function {
        Some(_) => Sign::new(own.declared.span, text).also(it.span),
        // What a global pointer should point at is more than one allocation can tell.
        None => Sign::new(it.span, text).shown_as(FixStanding::StandIn),
    };
    let reach = Span { start: own.declared.span.start, end: tree.statements[it.statement].span.end };
    Some(sign.fixed_by(fixes).reaching([reach]).certain().cause_of_fault_if(is_cause))
}

fn is_followed(attempt: Attempt, used: &Expression) -> bool {
    attempt.holders(used).next().is_some_and(|holder| match call(&holder.node) {
        Some(("scanf", _)) => true,
        Some(("gets" | "fgets" | "strcpy" | "strcat" | "sprintf", arguments)) => arguments[0].span == used.span,
        _ => followed(&holder.node).is_some_and(|pointer| pointer.span == used.span),
    })
}

fn is_measured(attempt: Attempt, used: &Expression) -> bool {
    attempt.holders(used).any(|holder| matches!(holder.node.kind, ExprKind::SizeOfExpr(_)))
}
