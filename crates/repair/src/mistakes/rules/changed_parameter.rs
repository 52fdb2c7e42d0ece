//! A function changes its own copy of a number or a struct, and the caller's stays as it was.
//!
//! ```diff
//!  struct box { int size; };
//! -void grow(struct box b) { b.size++; }
//! +void grow(struct box *b) { b->size++; }
//!
//!  struct box box = {n};
//! -grow(box);
//! +grow(&box);
//!  printf("%d\n", box.size);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("changed-parameter", "Only a copy is changed", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, variable): (&Tree, usize) = (attempt.tree, it.variable?);
    let (parameter, statement): (&Variable, &Statement) = (&tree.variables[variable], &tree.statements[it.statement]);
    only_if(parameter.is_parameter && is_changed(attempt, it) && matches!(statement.node.kind, StmtKind::Expr(_)))?;
    let is_read = |used: &&Expression| !is_changed(attempt, used);
    let is_never_read: bool = !attempt.uses(variable).any(|used| is_read(&used));
    let is_read_later: bool = attempt.uses(variable).filter(is_read).any(|used| used.span.start >= statement.span.end);
    only_if(is_never_read || statement.in_loop.is_none() && !is_read_later)?;
    let text: String = format!(
        "`{}` is this function's own copy of what it was given. Changing it does nothing to the caller's variable.",
        parameter.name
    );
    let function: &Function = attempt.function_of(it);
    let calls = tree.calls(tree.whole()).filter(|call| call.1 == &*function.name).map(|call| call.0.span);
    let is_lost: bool =
        function.returns == Sort::Void && !tree.calls(function.node.span).any(|call| call.1 == &*function.name);
    let is_only_job: bool = is_lost && !tree.calls(function.node.span).any(|call| writes_output(call.1));
    let sign: Sign = Sign::new(statement.span, text)
        .reaching(calls.chain([function.node.span]))
        .bringing(&["*", "&", "->", "return", "="]);
    Some(
        sign.fixed_by([by_address(attempt, function)])
            .likely_if(is_lost)
            .certain_if(is_only_job && parameter.sort == Sort::Other),
    )
}

/// Whether this use of a variable stores into it, or into one of its own fields.
fn is_changed(attempt: Attempt, used: &Expression) -> bool {
    let is_field = |it: &&Expression| matches!(it.node.kind, ExprKind::Member { through_pointer: false, .. });
    let place: &Expression = attempt.holders(used).take_while(is_field).last().unwrap_or(used);
    place.usage == Usage::Target
        && !attempt.holders(place).next().is_some_and(|it| matches!(it.node.kind, ExprKind::Unary(UnaryOp::Address, _)))
}

/// Passes the address of each parameter that the function changes.
fn by_address(attempt: Attempt, function: &Function) -> Edit {
    let tree: &Tree = attempt.tree;
    let heads = tree.unit.items.iter().flat_map(|item| match item {
        Item::Declaration(declaration) => declaration.declared.iter().map(|it| &it.declarator).collect(),
        Item::Function(function) => vec![&function.declarator],
    });
    let own = heads.filter(|it| tree.whole().contains(it.span) && it.name.iter().any(|it| it.name == function.name));
    let lists: Vec<&Parameters> = own
        .filter_map(|head| if let Some(Derived::Function(list)) = head.derived.first() { Some(&**list) } else { None })
        .collect();
    let changed =
        function.parameters.iter().enumerate().filter(|it| attempt.uses(*it.1).any(|used| is_changed(attempt, used)));
    let changes = changed.flat_map(|(place, &parameter)| {
        let declared = lists.iter().filter_map(move |it| it.list.get(place));
        let declared =
            declared.map(|it| Edit::Prefix(it.declarator.name.as_ref().map_or(it.span.after(), |name| name.span), "*"));
        let used = attempt.uses(parameter).map(|it| match attempt.holders(it).next().map(|holder| &holder.node.kind) {
            Some(ExprKind::Member { field, through_pointer: false, .. }) => {
                Edit::Operator(tree.token_before(field.span.start), "->")
            }
            _ => it.replace(&format!("*{}", tree.code(it.span)), precedence::UNARY),
        });
        let calls = tree.calls(tree.whole()).filter(|call| *call.1 == *function.name);
        declared.chain(used).chain(calls.filter_map(move |call| Some(Edit::Prefix(call.2.get(place)?.span, "&"))))
    });
    changes.collect()
}
