//! A function hands out the address of one of its own variables, which ends when the function does.
//!
//! ```diff
//!  int *pair(int n) {
//! -    int both[2];
//! +    int *both = malloc(2 * sizeof(int));
//!      both[0] = n;
//!      both[1] = -n;
//!      return both;
//!  }
//!
//!  printf("%d\n", pair(n)[1]);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("returns-local", "A local variable outlives its function", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, function): (&Tree, &Function) = (attempt.tree, attempt.function_of(it));
    let variable: usize = match &it.node.kind {
        ExprKind::Unary(UnaryOp::Address, place) => {
            tree.variable_of(place).filter(|&it| !matches!(tree.variables[it].ty, Type::Pointer(_)))?
        }
        _ => it.variable.filter(|&it| matches!(tree.variables[it].ty, Type::Array(..)))?,
    };
    let own: &Variable = &tree.variables[variable];
    only_if(
        own.function.is_some() && &*function.name != "main" && !tree.words(own.specifiers).any(|word| word == "static"),
    )?;
    let statement: &Statement = &tree.statements[it.statement];
    let is_seen: bool =
        attempt.fault().is_some_and(|fault| fault.kind == FaultKind::UseAfterReturn) && attempt.was_run(statement.span);
    let is_returned: bool = match attempt.holders(it).next() {
        None => matches!(statement.node.kind, StmtKind::Return(_)),
        Some(holder) => {
            plain_assignment(&holder.node).filter(|(_, value)| value.span.contains(it.span)).map(|_| false)?
        }
    };
    only_if(is_returned || is_seen && it.usage == Usage::Value)?;
    let text: String = format!(
        "`{0}` is a local variable of `{1}`, so it no longer exists once `{1}` has returned. The address that line {2} hands out then points at nothing.",
        own.name,
        function.name,
        tree.line(it.span)
    );
    let is_alone: bool = tree.variables.iter().filter(|other| other.specifiers == own.specifiers).count() == 1;
    let kept = is_alone.then_some(Edit::Prefix(own.specifiers, "static"));
    let sign: Sign =
        Sign::new(own.declared.span, text).also(it.span).fixed_by(allocated(tree, variable).into_iter().chain(kept));
    let reach: [Span; 2] = [own.specifiers.to(own.declared.span), statement.span];
    Some(sign.reaching(reach).certain().cause_of_fault_if(is_seen))
}

/// A block from the heap in place of an array.
fn allocated(tree: &Tree, variable: usize) -> Option<Edit> {
    let own: &Variable = &tree.variables[variable];
    let [Derived::Array(Some(length))] = &own.declared.declarator.derived[..] else { return None };
    let (count, ty): (String, String) = (tree.operand(length, precedence::PRODUCT), tree.code(own.specifiers));
    let block: String = match own.declared.initialiser.as_ref().map(|value| tree.code(value.span())).as_deref() {
        None => format!("malloc({count} * sizeof({ty}))"),
        Some("{ 0 }" | "{ }" | "\"\"") => format!("calloc({count}, sizeof({ty}))"),
        Some(_) => return None,
    };
    Some(Edit::include_for(tree, &block).and(Edit::Declarator(variable, format!("*{} = {block}", own.name))))
}
