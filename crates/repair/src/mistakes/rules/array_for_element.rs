//! An array is compared with a number or a character, where one of its elements is meant.
//!
//! ```diff
//!  // input = '[yn]\n'
//!  char answer[9];
//!  scanf("%s", answer);
//! -if (answer == 'y') puts("good");
//! +if (answer[0] == 'y') puts("good");
//! ```

use super::*;

pub static RULE: Rule =
    Rule::new("array-for-element", "A whole array is compared with one value", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (_, array, value)) = (attempt.tree, comparison(&it.node).filter(|_| is_comparison(&it.node))?);
    only_if(
        Sort::of(tree.type_of(array)?.element()?).is_number()
            && !is_null(tree, value)
            && tree.source(value.span) != "'\\0'",
    )?;
    only_if(Sort::of(tree.value_type(value)?).is_number() && tree.sort_of(value).is_number())?;
    // A word in single quotes is another mistake.
    only_if(!matches!(value.kind, ExprKind::Char(128..)))?;
    let text: String = format!(
        "{} by itself is the address of its elements, so {} looks at none of them.",
        attempt.code(array.span),
        attempt.code(it.span)
    );
    let indexes = attempt.counters(it.statement).map(|it| it.1.name.to_string()).chain(["0".into()]);
    let fixes = indexes.map(|index| Edit::Expression(array.span, format!("{}[{index}]", tree.code(array.span))));
    Some(Sign::new(it.span, text).fixed_by(fixes).shown_as(FixStanding::Guess).certain())
}
