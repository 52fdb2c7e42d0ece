//! Each element is built on its own old value, where it should be built on the element before it.
//!
//! ```diff
//!  int height[9] = {0};
//!  for (int i = 0; i < n; i++) {
//! +    if (i > 0) height[i] = height[i - 1];
//!      height[i] += 2;
//!  }
//!  printf("%d\n", height[n - 1]);
//! ```

use super::*;

pub static RULE: Rule =
    Rule::new("state-not-carried", "A round does not start from the one before", Find::Statement(find));

fn find(attempt: Attempt, index: usize) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let counter: Counter =
        Counter::of(tree, index).filter(|counter| tree.statements[index].is_loop() && counter.rises)?;
    let (body, name): (usize, &str) = (tree.body(index)?, &counter.name);
    let elements = |offset: i64| {
        tree.within(tree.statements[body].span).filter_map(move |it| match &it.node.kind {
            ExprKind::Index(array, at) if offset_from(tree, at, name) == Some(offset) => {
                Some((it, named(tree, array)?))
            }
            _ => None,
        })
    };
    let is_field = |it: &&Expression| matches!(it.node.kind, ExprKind::Member { .. });
    let places = elements(0).map(|(it, array)| (attempt.holders(it).take_while(is_field).last().unwrap_or(it), array));
    let (built, array) =
        places.into_iter().find(|(place, _)| place.usage == Usage::Target && attempt.builds_on(place))?;
    let is_carried = |(it, other): (&Expression, usize)| {
        let fields = |it: &Expression| tree.words(it.span).last().map(str::to_owned);
        other == array
            && attempt.holders(it).take_while(is_field).last().is_none_or(|field| fields(field) == fields(built))
    };
    only_if(!elements(-1).any(is_carried))?;
    let array: &str = &tree.variables[array].name;
    let fix: Edit = tree
        .before(*tree.contents(body).first()?)
        .insert(&format!("if ({name} > 0) {array}[{name}] = {array}[{name} - 1];"));
    let text: String = format!(
        "each round works on a new element, so {} does not hold what the round before worked out. Nothing carries that over.",
        attempt.code(built.span)
    );
    Some(Sign::new(built.span, text).fixed_by([fix]).without_reach().plausible())
}
