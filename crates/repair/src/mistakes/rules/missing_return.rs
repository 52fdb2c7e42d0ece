//! A function whose result is used ends without a `return` that has a value.
//!
//! ```diff
//!  int twice(int k) {
//!      int result = 2 * k;
//! +    return result;
//!  }
//!
//!  printf("%d\n", twice(n));
//! ```

use super::*;

pub static RULE: Rule = Rule::new("missing-return", "A function gives nothing back", Find::Statement(find)).apart();

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let own: usize =
        tree.functions.iter().position(|it| it.body == index && it.returns != Sort::Void && &*it.name != "main")?;
    let function: &Function = Some(&tree.functions[own]).filter(|function| !attempt.is_unwritten(function))?;
    let is_cause: bool = attempt.fault().is_some_and(
        |fault| matches!(fault.kind, FaultKind::MissingReturn(id) if tree.program.function(id).name == function.name),
    );
    let statements = || tree.statements.iter().filter(|it| it.function == own);
    let is_used: bool = tree.calls(tree.whole()).any(|call| *call.1 == *function.name && call.0.usage != Usage::Effect);
    only_if(is_cause || is_used && !statements().any(|it| matches!(it.node.kind, StmtKind::Return(Some(_)))))?;
    let end: Point = tree.end_of(index);
    let empty: Option<Span> = statements().rfind(|it| matches!(it.node.kind, StmtKind::Return(None))).map(|it| it.span);
    let returns: &Type = &tree.program.function(tree.program.function_named(&function.name)?).returns;
    let fits =
        |it: &&Variable| it.function.is_some() && it.sort == function.returns && it.ty.element() == returns.element();
    let mut values: Vec<String> =
        tree.in_scope(end.offset).map(|it| it.1).filter(fits).map(|it| format!("return {};", it.name)).collect();
    values.reverse();
    values.extend(mutations::returns(tree, own));
    let fixes = values.into_iter().map(|code| empty.map_or(end.insert(&code), |empty| Edit::Statements(empty, code)));
    let text: String = format!(
        "the caller uses the result of `{}`, but {} without giving one. Only `return` with a value gives a result back.",
        function.name,
        if empty.is_some() { "this `return` leaves it" } else { "it comes to its end" }
    );
    let sign: Sign = Sign::new(empty.unwrap_or(tree.token_before(function.node.span.end)), text).fixed_by(fixes);
    Some(sign.shown_as(FixStanding::Guess).without_reach().certain().cause_of_fault_if(is_cause))
}
