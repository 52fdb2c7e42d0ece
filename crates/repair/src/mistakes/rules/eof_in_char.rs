//! What `getchar` gives is kept in a `char`, and then compared with `EOF`.
//!
//! ```diff
//!  // input = '[a-z]{1,3}\n'
//! -unsigned char c;
//! +int c;
//!  int count = 0;
//!  while ((c = getchar()) != EOF) count = 1;
//!  printf("%d\n", count);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("eof-in-char", "`EOF` does not fit in a character", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let variable: usize = tree.variable_of(against_eof(tree, &it.node)?.0)?;
    let own: &Variable = &tree.variables[variable];
    let why: &str = match &own.ty {
        Type::Int(IntType::U8) => "An `unsigned char` is never negative, so it is never equal to `EOF`",
        Type::Int(IntType::I8) => "In a `char`, one real character looks the same as `EOF`",
        _ => return None,
    };
    let text: String = format!(
        "a read gives any character, or `EOF`, and that is one value more than `{}` can hold. {why}.",
        own.name
    );
    let sign: Sign =
        Sign::new(it.span, text).fixed_by(mutations::retyped(tree, variable, &Type::INT)).bringing(&["int"]);
    Some(
        sign.reaching([own.specifiers, own.declared.span])
            .likely_if(own.ty != Type::CHAR || attempt.case.input.contains(&u8::MAX)),
    )
}
