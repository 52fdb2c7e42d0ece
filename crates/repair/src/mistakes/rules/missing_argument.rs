//! A command-line argument is used when there is none.
//!
//! ```diff
//!  // arguments = '[1-9]?'
//!  int main(int argc, char *argv[]) {
//! -    int n = atoi(argv[1]);
//!      if (argc < 2) return 0;
//! +    int n = atoi(argv[1]);
//!      printf("%d\n", n);
//!  }
//! ```

use super::*;

pub static RULE: Rule =
    Rule::new("missing-argument", "An argument is used before it is known to be there", Find::Run(find));

fn find(attempt: Attempt) -> Option<Sign> {
    let (tree, fault): (&Tree, &Fault) = (attempt.tree, attempt.fault()?);
    let given: i64 = Preamble::unpack(&attempt.case.input)?.0.arguments.len() as i64;
    let is_missing = |it: &&Expression| {
        attempt.argument_index(&it.node).and_then(|index| numeral(tree, index)).is_some_and(|index| index > given)
    };
    let it: &Expression = tree.within(fault.span).find(is_missing)?;
    let count: usize = attempt.function_of(it).parameters[0];
    let is_check = |&&later: &&usize| {
        tree.statements[later]
            .condition()
            .is_some_and(|test| tree.within(test.span).any(|it| it.variable == Some(count)))
    };
    let check: Option<&usize> = tree.following(it.statement).iter().find(is_check);
    let text: String = format!(
        "on the failing input, the command line has no {}. Only `{}` tells how many arguments there are{}.",
        attempt.code(it.span),
        tree.variables[count].name,
        check.map_or(String::new(), |&check| format!(
            ", and it is not tested until line {}",
            tree.line(tree.statements[check].span)
        ))
    );
    let is_beside =
        |other: &&Expression| tree.statements[other.statement].parent == tree.statements[it.statement].parent;
    let mut uses =
        tree.expressions.iter().filter(is_beside).filter(|other| attempt.argument_index(&other.node).is_some());
    let first: usize = uses.next().unwrap_or(it).statement;
    let sign: Sign = Sign::new(it.span, text).fixed_by(check.map(|&check| Edit::Move(check, tree.before(first))));
    Some(
        sign.reaching([attempt.function_of(it).node.span])
            .bringing(&["if"])
            .open_to_any_fix()
            .telling_of_the_run()
            .cause_of_fault(),
    )
}
