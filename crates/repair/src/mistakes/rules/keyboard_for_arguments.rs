//! The program reads from the keyboard what it is given on the command line.
//!
//! ```diff
//!  // arguments = '[1-9]'
//!  int main(int argc, char *argv[]) {
//!      int n;
//! -    scanf("%d", &n);
//! +    n = atoi(argv[1]);
//!      printf("%d\n", n);
//!  }
//! ```

use super::*;

pub static RULE: Rule = Rule::new("keyboard-for-arguments", "The arguments are not looked at", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, callee) = (attempt.tree, call(&it.node).filter(|call| reads_input(call.0))?.0);
    let inputs = || attempt.cases.iter().chain([attempt.case]).map(|case| Preamble::unpack(&case.input));
    only_if(
        inputs().all(|input| input.is_some_and(|(preamble, typed)| typed.is_empty() && preamble.files.is_empty())),
    )?;
    only_if(inputs().flatten().any(|(preamble, _)| !preamble.arguments.is_empty()) && attempt.was_run(it.span))?;
    only_if(tree.expressions.iter().all(|it| attempt.argument_index(&it.node).is_none()))?;
    let text: String = format!(
        "`{callee}` reads what is typed while the program runs, and nothing is. The values are on the command line, which `main` is given in `argv`."
    );
    let sign: Sign = Sign::new(it.span, text).reaching([attempt.function_of(it).node.span]);
    Some(sign.certain().cause_of_fault_if(attempt.fault().is_some()))
}
