//! `malloc` does not clear its block, and a part of it is used before it is given a value.
//!
//! ```diff
//!  struct node { struct node *next; };
//!
//!  struct node *list = malloc(sizeof(struct node));
//! +list->next = NULL;
//!  for (struct node *p = list; p != NULL; p = p->next) printf("%d\n", n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("unset-field", "A new block is not filled in", Find::Run(find)).apart();

fn find(attempt: Attempt) -> Option<Sign> {
    let (tree, block): (&Tree, Allocation) = (attempt.tree, attempt.faulty_allocation()?);
    let FaultKind::Uninitialised { offset, .. } = attempt.fault()?.kind else { return None };
    let field = match block.element {
        Type::Struct(id) => {
            tree.program.structure(*id).fields.iter().rfind(|it| it.offset <= u64::from(offset % block.bytes))
        }
        _ => None,
    };
    let is_part = |it: &&Expression| match (&it.node.kind, field) {
        (ExprKind::Member { field: named, .. }, Some(field)) => named.name == field.name,
        (_, None) => followed(&it.node).is_some_and(|pointer| tree.code(pointer.span) == block.pointer),
        _ => false,
    };
    let stores: Vec<&Expression> =
        tree.expressions.iter().filter(|it| it.usage == Usage::Target).filter(is_part).collect();
    let built_on: Option<&&Expression> = stores.iter().find(|it| attempt.builds_on(it) && attempt.was_run(it.span));
    let is_link: bool = field.is_some_and(|field| matches!(field.ty, Type::Pointer(_)));
    only_if(is_link || built_on.is_some() || stores.is_empty())?;
    let part: String = field.map_or("an element".into(), |field| format!("the field `{}`", field.name));
    let text: String = format!(
        "a block from `{}` is not cleared: it holds whatever was there before. On the failing input, {} {part} of this one before it has been given a value.",
        block.callee,
        built_on.map_or("the program uses".into(), |it| format!("line {} builds on", tree.line(it.span)))
    );
    let ended = field
        .filter(|_| is_link)
        .map(|field| tree.after(block.call.statement).insert(&format!("{}->{} = NULL;", block.pointer, field.name)));
    let (count, size) = match arithmetic(block.size, ArithmeticOp::Multiply) {
        Some((count, size)) => (tree.code(count.span), tree.code(size.span)),
        None => ("1".into(), tree.code(block.size.span)),
    };
    let cleared = Edit::Expression(block.call.span, format!("calloc({count}, {size})"));
    let standing: FixStanding = if is_link {
        FixStanding::Textbook
    } else if built_on.is_some() {
        FixStanding::Guess
    } else {
        FixStanding::StandIn
    };
    let sign: Sign =
        Sign::new(block.call.span, text).also(built_on.map(|it| it.span)).fixed_by(ended.into_iter().chain([cleared]));
    let reach = Span { start: block.call.span.start, ..attempt.function_of(block.call).node.span };
    Some(
        sign.shown_as(standing)
            .reaching([reach])
            .bringing(&["calloc", "NULL", "0", "memset"])
            .open_to_any_fix()
            .telling_of_the_run()
            .cause_of_fault(),
    )
}
