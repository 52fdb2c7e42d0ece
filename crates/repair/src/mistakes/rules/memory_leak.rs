//! A block is still allocated when the program ends, in an assignment that asks for every block to be freed.
//!
//! ```diff
//!  // leaks = true
//!  int *twice = malloc(sizeof(int));
//!  *twice = 2 * n;
//!  printf("%d\n", *twice);
//! +free(twice);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("memory-leak", "Memory is never given back", Find::Run(find));

const MOST_FIXES: usize = 40;

fn find(attempt: Attempt) -> Option<Sign> {
    let (tree, fault): (&Tree, &Fault) = (attempt.tree, attempt.fault()?);
    only_if(matches!(fault.kind, FaultKind::Leak { .. }) && !tree.source(fault.span).is_empty())?;
    let freed_at = |point: Point| {
        let pointers = tree.in_scope(point.offset).filter(|it| matches!(it.1.ty, Type::Pointer(_)));
        pointers.map(move |(_, it)| Edit::include_for(tree, "free").and(point.insert(&format!("free({});", it.name))))
    };
    let fixes = tree.points().into_iter().rev().flat_map(freed_at).take(MOST_FIXES);
    let text: &str = "the block that is allocated here is never given back with `free`.";
    Some(Sign::new(fault.span, text).fixed_by(fixes).without_reach().cause_of_fault())
}
