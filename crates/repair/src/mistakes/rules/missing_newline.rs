//! What should be a line of its own is printed without a newline.
//!
//! ```diff
//! -for (int i = 0; i < n; i++) printf("tick");
//! +for (int i = 0; i < n; i++) printf("tick\n");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("missing-newline", "A line is not ended", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let (tree, print): (&Tree, Print) = (attempt.tree, attempt.print(it)?);
    let format: String =
        Some(print.format.text()).filter(|format| !format.trim().is_empty() && !format.contains('\n'))?;
    let text: &str = "`printf` does not end a line by itself, so whatever is printed next follows on the same line.";
    let sign: Sign =
        Sign::new(it.span, text).fixed_by([print.reformat(&format!("{}\n", format.trim_end()))]).without_reach();
    let is_seen: bool = attempt.still_expected().starts_with(b"\n")
        && attempt.wrong_place(&print).is_some_and(|(_, offset)| format[offset..].trim().is_empty());
    let others: Vec<Print> = format::prints(tree);
    let is_ended_elsewhere: bool =
        others.iter().any(|other| other.format.text().trim_start_matches(' ').starts_with('\n'))
            || tree.next(it.statement).is_some_and(|next| others.iter().any(|other| other.statement == next));
    let is_repeated: bool = tree.statements[it.statement].in_loop.is_some() || &*attempt.function_of(it).name != "main";
    let is_line: bool = !is_ended_elsewhere && is_repeated && attempt.is_whole_line(&print.format);
    only_if(is_seen || is_line)?;
    Some(sign.plausible().certain_if(is_line))
}
