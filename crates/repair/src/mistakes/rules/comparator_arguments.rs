//! `qsort` gives its comparator the addresses of two elements, and the comparator takes them for the elements.
//!
//! ```diff
//! -int by_size(const void *a, const void *b) { return a - b; }
//! +int by_size(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
//!
//!  int a[3] = {5, n, 3};
//!  qsort(a, 3, sizeof a[0], by_size);
//!  printf("%d %d %d\n", a[0], a[1], a[2]);
//! ```

use super::*;

pub static RULE: Rule =
    Rule::new("comparator-arguments", "A comparator misreads its arguments", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ("qsort", [items, _, _, comparator])) = (attempt.tree, call(&it.node)?) else { return None };
    let function: &Function = &tree.functions[tree.function_named(tree.source(bare(comparator).span))?];
    let is_operand = |used: &Expression| {
        let holder: Option<&Expr> = used.parent.map(|parent| &*tree.expressions[parent].node);
        holder
            .is_some_and(|holder| comparison(holder).is_some() || arithmetic(holder, ArithmeticOp::Subtract).is_some())
    };
    let is_number = |&parameter: &usize| tree.variables[parameter].sort.is_number();
    let takes_numbers: bool = function.parameters.iter().any(is_number);
    let uses = || function.parameters.iter().flat_map(|&parameter| attempt.uses(parameter));
    only_if(takes_numbers || uses().next().is_some() && uses().all(is_operand))?;
    let fix = type_name(tree, tree.value_type(items)?.element()?).map(|ty| {
        let numbers = function.parameters.iter().filter(|it| is_number(it)).map(|&it| &tree.variables[it]);
        let declared =
            numbers.map(|it| Edit::Expression(it.specifiers.to(it.declared.span), format!("const void *{}", it.name)));
        declared
            .chain(
                uses().map(|used| used.replace(&format!("*(const {ty} *){}", tree.code(used.span)), precedence::UNARY)),
            )
            .collect()
    });
    let text: String = format!(
        "`qsort` gives `{}` the addresses of two elements, not the elements. So it compares where they are kept, and not what they are.",
        function.name
    );
    let place: Span = if takes_numbers { function.node.declarator.span } else { uses().next()?.span };
    Some(Sign::new(place, text).fixed_by(fix).reaching([function.node.span]).certain())
}
