//! A block is freed while another pointer still leads to it, and the run then follows that pointer.
//!
//! ```diff
//!  struct node { struct node *next; };
//!
//!  struct node first = {calloc(1, sizeof first)}, *gone = first.next;
//! +first.next = gone->next;
//!  free(gone);
//!  for (struct node *p = &first; p != NULL; p = p->next) printf("%d\n", n);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("freed-but-linked", "A freed block is still pointed at", Find::Run(find)).apart();

fn find(attempt: Attempt) -> Option<Sign> {
    let (tree, (free, pointer)) =
        (attempt.tree, attempt.last_free().filter(|_| use_after_free::find(attempt).is_none())?);
    let text: String = format!(
        "this frees the memory that {} points at, but another pointer still leads to it, and the run later follows that one. `free` does not take anything out of a list, or change any pointer.",
        attempt.code(pointer.span)
    );
    let sign: Sign = Sign::new(tree.statements[free].span, text).fixed_by([Edit::Remove(free)]);
    Some(
        sign.shown_as(FixStanding::StandIn)
            .reaching([tree.functions[tree.statements[free].function].node.span])
            .cause_of_fault(),
    )
}
