//! The first argument is looked for in `argv[0]`, which holds the program's name.
//!
//! ```diff
//!  // arguments = '[1-9]'
//!  int main(int argc, char *argv[]) {
//! -    printf("%d\n", atoi(argv[0]));
//! +    printf("%d\n", atoi(argv[1]));
//!  }
//! ```

use super::*;

pub static RULE: Rule = Rule::new("program-name", "`argv[0]` is not an argument", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    only_if(numeral(tree, attempt.argument_index(&it.node)?) == Some(0))?;
    only_if(!writes_output(call(&attempt.holders(it).next()?.node)?.0))?;
    let indexes = tree.expressions.iter().filter_map(|it| attempt.argument_index(&it.node));
    let fix: Edit =
        indexes.filter_map(|index| Some(Edit::Leaf(index.span, (numeral(tree, index)? + 1).to_string()))).collect();
    let text: String = format!("{} is the program's own name. The arguments come after it.", attempt.code(it.span));
    Some(Sign::new(it.span, text).fixed_by([fix]).certain())
}
