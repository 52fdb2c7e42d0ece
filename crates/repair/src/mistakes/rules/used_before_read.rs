//! A variable is used on a line that runs before the one that reads it.
//!
//! ```diff
//!  // input = '[1-9]\n'
//!  int n;
//! -int twice = 2 * n;
//! +int twice;
//!  scanf("%d", &n);
//! +twice = 2 * n;
//!  printf("%d\n", twice);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("used-before-read", "A value is used before it is read", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, fault): (&Tree, &Fault) = (attempt.tree, attempt.fault()?);
    let (FaultKind::Uninitialised { owner: Owner::Variable(id), .. }
    | FaultKind::Unterminated { owner: Owner::Variable(id), .. }) = fault.kind
    else {
        return None;
    };
    let variable: usize = it.variable.filter(|&own| tree.variables[own].id == id && it.usage != Usage::Target)?;
    let mentions = |span: Span| tree.within(span).any(|other| other.variable == Some(variable));
    let (read, ..) = tree.calls(tree.whole()).find(|call| reads_input(call.1) && mentions(call.0.span))?;
    let holder: Option<&Expression> = attempt.holders(it).next();
    let is_loop_test: bool = tree.statements[it.statement].is_loop() && !attempt.was_run(read.span);
    let is_operand: bool = holder.is_none_or(|holder| !matches!(holder.node.kind, ExprKind::Index(..)));
    only_if(
        attempt.values(&it.node).next()?.is_unset() && (is_operand || is_loop_test) && it.span.end < read.span.start,
    )?;
    let used: &Expression = holder.filter(|it| matches!(it.node.kind, ExprKind::Member { .. })).unwrap_or(it);
    let text: String = format!(
        "C does one step after another, and does not go back. {} is used on line {}, but it is not read until line {}.",
        attempt.code(used.span),
        tree.line(it.span),
        tree.line(read.span)
    );
    let own: &Variable = &tree.variables[variable];
    let fixes: Vec<Edit> = match (is_loop_test, own.sort) {
        (true, Sort::Text) => vec![Edit::Initialise(variable, "\"\"".into())],
        (true, Sort::Array) => vec![Edit::Initialise(variable, "{0}".into())],
        (true, _) => ["0", "1"].map(|value| Edit::Initialise(variable, value.into())).into(),
        (false, _) => vec![worked_out_later(tree, it), Edit::Move(it.statement, tree.after(read.statement))],
    };
    let reach: [Span; 3] =
        [own.declared.span, tree.statements[it.statement].span, tree.statements[read.statement].span];
    Some(Sign::new(it.span, text).fixed_by(fixes).reaching(reach).cause_of_fault())
}

/// Puts each first value of the function that needs the input after the read that it needs.
fn worked_out_later(tree: &Tree, it: &Expression) -> Edit {
    let (mut late, mut all): (Vec<(usize, usize)>, Edit) = Default::default();
    let function: usize = tree.statements[it.statement].function;
    for (index, variable) in tree.variables.iter().enumerate().filter(|it| it.1.function == Some(function)) {
        let (Some(Initialiser::Expr(value)), Some(statement)) = (&variable.declared.initialiser, variable.statement)
        else {
            continue;
        };
        let needs = |needed: usize| tree.within(value.span).any(|it| it.variable == Some(needed));
        let fills = |later: &&usize| {
            let reads = tree.calls(tree.statements[**later].span).filter(|call| reads_input(call.1));
            reads.flat_map(|call| call.2).filter_map(|it| tree.variable_of(it)).any(needs)
        };
        let after_others = late.iter().filter(|it| needs(it.0)).map(|it| it.1);
        let Some(read) = tree.following(statement).iter().filter(fills).copied().chain(after_others).max() else {
            continue;
        };
        late.push((index, read));
        all = (all.and(Edit::Declarator(index, tree.code(variable.declared.declarator.span))))
            .and(tree.after(read).insert(&format!("{} = {};", variable.name, tree.code(value.span))));
    }
    all
}
