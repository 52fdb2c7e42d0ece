//! A block declares a variable again, where it means to set the one outside.
//!
//! ```diff
//!  int big = 0;
//!  if (n > 4) {
//! -    int big = 1;
//! +    big = 1;
//!  }
//!  printf("%d\n", big);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("hidden-variable", "A second variable hides the first", Find::Statement(find));

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    hiding(attempt, index, false)
}

pub fn hiding(attempt: Attempt, index: usize, is_global: bool) -> Option<Sign> {
    let (tree, own): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[index]);
    let declared =
        || tree.variables.iter().enumerate().filter(|it| it.1.statement == Some(index) && own.seat != Seat::ForFirst);
    let is_read = |variable: usize| attempt.uses(variable).any(|it| it.usage != Usage::Target);
    let hides = |local: &Variable| tree.resolve(&local.name, own.span.start);
    let (inner, outer): (usize, usize) = declared().find_map(|(inner, local)| {
        let outer: usize = hides(local).filter(|&outer| tree.variables[outer].function.is_none() == is_global)?;
        (attempt.assigned(inner).next().is_some() && is_read(outer)).then_some((inner, outer))
    })?;
    let hidden: &Variable = &tree.variables[outer];
    let text: String = format!(
        "with a type in front, this declares a second `{0}`, which hides the {1} one. What is stored in it never reaches the `{0}` {2}.",
        hidden.name,
        if is_global { "global" } else { "outer" },
        if is_global { "that your other functions see" } else { "outside these braces" }
    );
    let statements = declared().map(|(_, local)| match (hides(local), &local.declared.initialiser) {
        (None, _) => format!("{} {};", tree.code(local.specifiers), tree.code(local.declared.span)),
        (_, Some(value)) => format!("{} = {};", local.name, tree.code(value.span())),
        (_, None) => String::new(),
    });
    let fix = Edit::Statements(own.span, statements.collect());
    let is_never_set: bool =
        attempt.stores(outer, tree.whole()).next().is_none() && hidden.sort.is_number() && !hidden.is_parameter;
    let reach: [Span; 2] = [tree.variables[inner].specifiers, tree.variables[inner].declared.declarator.span];
    Some(Sign::new(own.span, text).fixed_by([fix]).reaching(reach).likely_if(!is_read(inner) || is_never_set))
}
