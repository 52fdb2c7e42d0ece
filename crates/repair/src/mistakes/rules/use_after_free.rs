//! A block is used after the `free` that gave it back.
//!
//! ```diff
//!  struct node { struct node *next; };
//!
//!  struct node *p = calloc(1, sizeof *p);
//!  while (p != NULL) {
//! +    struct node *next = p->next;
//!      free(p);
//! -    p = p->next;
//! +    p = next;
//!  }
//!  printf("%d\n", n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("use-after-free", "Memory is used after it is freed", Find::Run(find)).apart();

pub fn find(attempt: Attempt) -> Option<Sign> {
    let (tree, (free, pointer)) = (attempt.tree, attempt.last_free()?);
    let fault: Span = attempt.fault()?.span;
    let is_same = |it: &&Expression| {
        attempt.is_same(&it.node, pointer) && attempt.holders(it).chain([*it]).any(|it| fault.contains(it.span))
    };
    let used: &Expression = tree.expressions.iter().filter(|it| it.statement != free).find(is_same)?;
    only_if(tree.statements[free].function == tree.statements[used.statement].function)?;
    let read: &Expression = attempt.holders(used).next().unwrap_or(used);
    let text: String = format!(
        "once {} has been freed, on line {}, nothing in it may be used any more, and that goes for {} too.",
        attempt.code(pointer.span),
        tree.line(tree.statements[free].span),
        attempt.code(read.span)
    );
    let holds_both = |(_, it): &(usize, &Statement)| it.is_loop() && it.span.contains(tree.statements[free].span);
    let later = attempt.around(used.statement).filter(holds_both).map(|it| it.0).last();
    let moves = [used.statement].into_iter().chain(later).map(|statement| Edit::Move(free, tree.after(statement)));
    let sign: Sign = Sign::new(read.span, text).also(tree.statements[free].span);
    let reach: [Span; 2] = [attempt.with_previous(read), tree.statements[free].span];
    Some(sign.fixed_by(kept_first(tree, read, free).into_iter().chain(moves)).reaching(reach).cause_of_fault())
}

/// Reads a field into a new variable, just before the `free`.
fn kept_first(tree: &Tree, read: &Expression, free: usize) -> Option<Edit> {
    let ExprKind::Member { base, field, .. } = &read.node.kind else { return None };
    let owner: &Variable = &tree.variables[tree.variable_of(base)?];
    let is_taken: bool = tree.resolve(&field.name, read.span.start).is_some();
    let name: String = format!("{}{}", if is_taken { "kept_" } else { "" }, field.name);
    let declaration: String = match tree.type_of(&read.node)? {
        ty if *ty == owner.ty => {
            format!(
                "{} {}",
                tree.code(owner.specifiers),
                tree.code(owner.declared.declarator.span).replace(&*owner.name, &name)
            )
        }
        ty => format::declaration(ty, &name).map(|(specifiers, declarator)| format!("{specifiers} {declarator}"))?,
    };
    Some(
        tree.before(free)
            .insert(&format!("{declaration} = {};", tree.code(read.span)))
            .and(Edit::Leaf(read.span, name)),
    )
}
