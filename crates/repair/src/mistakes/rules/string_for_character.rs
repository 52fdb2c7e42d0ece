//! One character is written in double quotes, which make a string.
//!
//! ```diff
//!  // input = '[yn]\n'
//!  char answer = getchar();
//! -if (answer == "y") puts("good");
//! +if (answer == 'y') puts("good");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("string-for-character", "A string stands for a character", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, ExprKind::String(bytes)) = (attempt.tree, &it.node.kind) else { return None };
    let &[character] = &bytes[..] else { return None };
    let is_number = |expr: &Expr| tree.value_type(expr).is_some_and(|ty| Sort::of(ty).is_number());
    let is_character: bool = match attempt.holders(it).next().map(|holder| &*holder.node) {
        None if matches!(tree.statements[it.statement].node.kind, StmtKind::Return(_)) => {
            attempt.function_of(it).returns == Sort::Whole
        }
        None => tree.variables.iter().any(|own| own.sort == Sort::Whole && own.declared.span.contains(it.span)),
        Some(holder) if call(holder).is_some_and(|call| call.0 == "putchar") => true,
        Some(holder) if call(holder).is_some() => attempt.parameter_for(it)?.1.sort == Sort::Whole,
        Some(holder) => {
            let (left, right) = comparison(holder).map(|it| (it.1, it.2)).or(plain_assignment(holder))?;
            is_number(if left.span.contains(it.span) { right } else { left })
        }
    };
    only_if(is_character)?;
    let text: String =
        format!("double quotes make a string, so {} is an address, and not a character.", attempt.code(it.span));
    Some(Sign::new(it.span, text).fixed_by([Edit::Leaf(it.span, format::character(character))]).certain())
}
