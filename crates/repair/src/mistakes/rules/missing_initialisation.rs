//! A sum, a product or a count is built up in a variable that was never given a first value.
//!
//! ```diff
//! -int sum;
//! +int sum = 0;
//!  for (int i = 1; i <= n; i++) sum += i;
//!  printf("%d\n", sum);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("missing-initialisation", "A variable has no first value", Find::Run(find)).apart();

fn find(attempt: Attempt) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let FaultKind::Uninitialised { owner: Owner::Variable(id), .. } = attempt.fault()?.kind else { return None };
    let variable: usize =
        tree.variables.iter().position(|it| it.id == id && it.declared.initialiser.is_none() && !it.is_parameter)?;
    let own: &Variable = &tree.variables[variable];
    let is_store = |it: &&Expression| it.usage == Usage::Target && root(tree, &it.node) == Some(variable);
    let first: Option<&Expression> = tree.expressions.iter().find(is_store);
    let values: &[&str] = match &own.ty {
        ty if Sort::of(ty).is_number() => &["0", "1"],
        Type::Pointer(_) => &["NULL"],
        _ => &["{0}"],
    };
    only_if(first.map_or(own.sort.is_number(), |first| attempt.builds_on(first)))?;
    let text: String = match first {
        Some(first) => format!(
            "a local variable does not start at 0: it holds whatever was there before. Line {} builds on `{}` before it has been given a first value.",
            tree.line(first.span),
            own.name
        ),
        None => format!("`{}` is used, and nothing in the program ever gives it a value.", own.name),
    };
    let standing: FixStanding = if first.is_some() { FixStanding::Guess } else { FixStanding::StandIn };
    let sign: Sign = Sign::new(own.declared.span, text).also(first.map_or(attempt.fault()?.span, |first| first.span));
    let fixes = values.iter().map(|&value| Edit::Initialise(variable, value.into()));
    Some(sign.fixed_by(fixes).shown_as(standing).without_reach().cause_of_fault())
}
