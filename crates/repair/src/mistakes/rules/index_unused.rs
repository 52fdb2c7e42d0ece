//! A loop counts through an array, and uses the first element in every round.
//!
//! ```diff
//!  int a[9] = {4, 8, 15, 16, 23, 42};
//! -for (int i = 0; i < n; i++) printf("%d\n", *a);
//! +for (int i = 0; i < n; i++) printf("%d\n", a[i]);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("index-unused", "A loop never uses its index", Find::Statement(find));

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let counter: Counter =
        Counter::of(tree, index).filter(|_| matches!(tree.statements[index].node.kind, StmtKind::For { .. }))?;
    let body: Span = tree.statements[tree.body(index)?].span;
    only_if(tree.words(body).all(|word| word != &*counter.name))?;
    let is_changed = |variable: usize| attempt.stores(variable, tree.statements[index].span).next().is_some();
    let is_first = |it: &Expression| !matches!(&it.node.kind, ExprKind::Index(_, at) if numeral(tree, at) != Some(0));
    let firsts = tree
        .within(body)
        .filter(|it| is_first(it))
        .filter_map(|it| Some((it, named(tree, followed(&it.node)?).filter(|&it| !is_changed(it))?)));
    let firsts: Vec<(&Expression, usize)> = firsts.collect();
    let &(first, array) = firsts.first()?;
    let element: String = format!("{}[{}]", tree.variables[array].name, counter.name);
    let fix = firsts.iter().filter(|it| it.1 == array).map(|(it, _)| match &it.node.kind {
        ExprKind::Member { field, .. } => Edit::Expression(it.span, format!("{element}.{}", field.name)),
        _ => Edit::Expression(it.span, element.clone()),
    });
    let text: String = format!(
        "the loop counts with `{}`, but nothing in its body uses it. {} is the same first element in every round.",
        counter.name,
        attempt.code(first.span)
    );
    let only_prints: bool =
        tree.within(body).all(|it| it.usage != Usage::Target) && tree.calls(body).all(|call| writes_output(call.1));
    let sign: Sign = Sign::new(first.span, text).fixed_by([fix.collect()]).reaching([body]).bringing(&[&counter.name]);
    Some(sign.plausible().certain_if(only_prints))
}
