//! A function's name stands without parentheses, or with a type in front, and so the function does not run.
//!
//! ```diff
//!  void greet(void) { puts("hello"); }
//!
//! -if (n > 4) greet;
//! +if (n > 4) greet();
//! ```

use super::*;

pub static RULE: Rule = Rule::new("not-called", "A function is named, and not called", Find::Statement(find));

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let (tree, own): (&Tree, &Statement) = (attempt.tree, &attempt.tree.statements[index]);
    if let StmtKind::Declaration(declaration) = &own.node.kind {
        let [only] = &declaration.declared[..] else { return None };
        let name: &str = &only
            .declarator
            .name
            .as_ref()
            .filter(|_| matches!(only.declarator.derived[..], [Derived::Function(_)]))?
            .name;
        let is_called: bool = tree.calls(tree.whole()).any(|call| call.1 == name);
        let text: String = format!("with a type in front, this only declares `{name}`. It does not call it.");
        let sign: Sign = Sign::new(own.span, text).fixed_by([Edit::Type(declaration.specifiers.span, "")]);
        return tree.function_named(name).map(|_| sign.likely_if(false).certain_if(!is_called));
    }
    let is_bare = |it: &&Expression| {
        it.statement == index
            && it.variable.is_none()
            && matches!(it.usage, Usage::Effect | Usage::Condition | Usage::Compared)
    };
    let (it, function) =
        tree.within(own.span).filter(is_bare).find_map(|it| Some((it, tree.function_named(tree.source(it.span))?)))?;
    only_if(
        it.usage != Usage::Compared
            || attempt
                .holders(it)
                .next()?
                .node
                .children()
                .iter()
                .any(|it| tree.is_constant(it) && tree.function_named(tree.source(it.span)).is_none()),
    )?;
    let Function { name, parameters, .. } = &tree.functions[function];
    let arguments: Vec<&str> = parameters.iter().map(|&parameter| &*tree.variables[parameter].name).collect();
    let text: String =
        format!("without parentheses, `{name}` is only the function's address. The function does not run.");
    Some(
        Sign::new(it.span, text)
            .fixed_by([Edit::Expression(it.span, format!("{name}({})", arguments.join(", ")))])
            .certain(),
    )
}
