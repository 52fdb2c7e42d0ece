//! A two-dimensional array is passed to a parameter with two stars.
//!
//! ```diff
//! -int corner(int **table) { return table[1][1]; }
//! +int corner(int table[][2]) { return table[1][1]; }
//!
//!  int table[2][2] = {{0, 0}, {0, n}};
//!  printf("%d\n", corner(table));
//! ```

use super::*;

pub static RULE: Rule = Rule::new("table-parameter", "A table is taken for a list of pointers", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, (_, parameter)) = (attempt.tree, attempt.parameter_for(it)?);
    let columns: u64 = format::fixed_length(tree.type_of(&it.node)?.element()?)?;
    only_if(matches!(parameter.ty.element()?, Type::Pointer(_)))?;
    let text: String = format!(
        "{} keeps its rows one after another, and holds no pointers. With two stars, `{}` takes the first numbers in it for addresses.",
        attempt.code(it.span),
        parameter.name
    );
    let fix = Edit::Expression(parameter.declared.span, format!("{}[][{columns}]", parameter.name));
    Some(Sign::new(parameter.declared.span, text).fixed_by([fix]).open_to_any_fix().certain())
}
