//! A string does not fit in its array, together with the `\0` that ends it.
//!
//! ```diff
//!  // input = '[a-z]{1,5}\n'
//! -char word[2], first[9];
//! +char word[10], first[9];
//!  scanf("%s", first);
//!  strcpy(word, first);
//!  puts(word);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("array-size", "An array is too small", Find::Run(find)).apart();

fn find(attempt: Attempt) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let FaultKind::BufferTooSmall { owner: Owner::Variable(id), needed, room, part: None } = attempt.fault()?.kind
    else {
        return None;
    };
    let own: &Variable = tree.variables.iter().find(|it| it.id == id && it.sort == Sort::Text)?;
    let [Derived::Array(Some(length))] = &own.declared.declarator.derived[..] else { return None };
    let lines = attempt.cases.iter().flat_map(|case| case.input.split(|&byte| byte == b'\n'));
    let longest: u64 = lines.map(|line| line.len() as u64 + 2).fold(needed, u64::max);
    let text: String = format!(
        "`{}` has room for {room} characters here, and on the failing input it must take {needed}, with the `\\0` that ends every string.",
        own.name
    );
    let fix = Edit::Expression(length.span, longest.next_multiple_of(10).to_string());
    Some(Sign::new(own.declared.span, text).fixed_by([fix]).without_reach().cause_of_fault())
}
