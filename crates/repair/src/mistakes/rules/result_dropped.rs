//! A function is called for its result, and nothing is done with that result.
//!
//! ```diff
//!  int last(int k) {
//!      if (k < 3) return k;
//! -    last(k - 3);
//! +    return last(k - 3);
//!  }
//!
//!  printf("%d\n", last(n));
//! ```

use super::*;

pub static RULE: Rule = Rule::new("result-dropped", "A result is thrown away", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (callee, arguments)) = (attempt.tree, call(&it.node).filter(|_| it.usage == Usage::Effect)?);
    let only_answers: bool =
        matches!(callee, "toupper" | "tolower" | "abs" | "labs" | "fabs" | "sqrt" | "pow" | "floor" | "ceil" | "round");
    only_if(only_answers || tree.function_named(callee).is_some_and(|own| tree.functions[own].returns != Sort::Void))?;
    let is_recursive: bool = callee == &*attempt.function_of(it).name;
    let why: &str = match is_recursive {
        true => "An inner call's result does not become the outer call's by itself.",
        false => "A call does not put its result in a variable by itself.",
    };
    let text: String = format!("{} works out a result, and nothing is done with it. {why}", attempt.code(it.span));
    let is_missed: bool = attempt.fault().is_some_and(|it| matches!(it.kind, FaultKind::MissingReturn(_)));
    let is_whole: bool = it.parent.is_none() && tree.statements[it.statement].is_simple();
    let returned =
        (is_whole && attempt.function_of(it).returns != Sort::Void).then_some(Edit::Keyword(it.statement, "return"));
    let place = arguments.first().filter(|first| tree.type_of(first).is_some());
    let stored = place.map(|first| Edit::Prepend(it.span, "=", tree.code(first.span)));
    let fixes = if only_answers { [stored, returned] } else { [returned, stored] };
    let sign: Sign =
        Sign::new(it.span, text).fixed_by(fixes.into_iter().flatten()).bringing(&["return", "=", "+=", "*=", "if"]);
    Some(
        sign.likely_if(only_answers || is_recursive && has_other_result(attempt, it))
            .cause_of_fault_if(is_recursive && is_missed),
    )
}

/// Whether the function returns different things in different places and changes no global, and so is called for its result.
fn has_other_result(attempt: Attempt, it: &Expression) -> bool {
    let (tree, function): (&Tree, usize) = (attempt.tree, attempt.tree.statements[it.statement].function);
    let is_global = |it: &Expression| it.variable.is_some_and(|it| tree.variables[it].function.is_none());
    let own = tree.statements.iter().filter(|statement| statement.function == function);
    let mut results = own.filter(|it| matches!(it.node.kind, StmtKind::Return(Some(_)))).map(|it| tree.code(it.span));
    !tree.within(attempt.function_of(it).node.span).any(|it| it.usage == Usage::Target && is_global(it))
        && results.next().is_some_and(|first| results.any(|other| other != first))
}
