//! Each element is given the address of one array, which the next round fills again.
//!
//! ```diff
//!  // input = '[a-c] [d-f]\n'
//!  char word[9], *words[2];
//!  for (int i = 0; i < 2; i++) {
//!      scanf("%s", word);
//! -    words[i] = word;
//! +    words[i] = strdup(word);
//!  }
//!  printf("%s %s\n", words[1], words[0]);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("shared-buffer", "Many pointers share one array", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (target, value)) = (attempt.tree, plain_assignment(&it.node)?);
    let repeated: &Statement = &tree.statements[tree.statements[it.statement].in_loop?];
    let source: &Expr =
        call(value).filter(|call| call.0 == "strtok").and_then(|call| call.1.first()).map_or(value, |first| first);
    let buffer: usize = named(tree, source)
        .filter(|&it| tree.variables[it].sort == Sort::Text && matches!(tree.variables[it].ty, Type::Array(..)))?;
    let mut reads = tree.calls(repeated.span).filter(|call| reads_input(call.1));
    only_if(
        named(tree, target).is_none() && reads.any(|call| call.2.iter().any(|it| named(tree, it) == Some(buffer))),
    )?;
    let text: String = format!(
        "this copies no text: {} gets only an address inside `{}`. Every round reads into that same array, and so overwrites what the earlier ones point at.",
        attempt.code(target.span),
        tree.variables[buffer].name
    );
    let fix: Edit = Edit::include_for(tree, "strcpy").and(Edit::Call(value.span, "strdup"));
    Some(Sign::new(it.span, text).fixed_by([fix]).open_to_any_fix().certain())
}
