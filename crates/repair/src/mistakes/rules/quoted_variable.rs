//! The name of a variable is written inside quotes, where its value is wanted.
//!
//! ```diff
//!  int twice = 2 * n;
//! -printf("twice\n");
//! +printf("%d\n", twice);
//! ```

use super::*;

pub static RULE: Rule = Rule::new("quoted-variable", "A variable is in quotes", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    only_if(matches!(it.node.kind, ExprKind::String(_) | ExprKind::Char(_)) && it.usage != Usage::Condition)?;
    let (tree, parent): (&Tree, &Expression) = (attempt.tree, &attempt.tree.expressions[it.parent?]);
    let is_shown = |part: &&str| !matches!(*part, "\"" | "'" | " " | "\\n");
    let words: Vec<&str> = format::parts(tree.source(it.span)).into_iter().filter(is_shown).collect();
    let has_conversion: bool = words.iter().any(|word| word.starts_with('%'));
    // A format that lacks its argument is told as that.
    only_if(!has_conversion || attempt.fault_at(parent.span).is_none())?;
    let (name, variable) = words.iter().rev().find_map(|&word| Some((word, tree.resolve(word, it.span.start)?)))?;
    let is_printed: bool = call(&parent.node).is_some_and(|call| writes_output(call.0));
    only_if(is_printed || words.len() == 1)?;
    let text: String = format!(
        "in quotes, `{name}` is only text. It is {} as it is spelt, and not as the value of your variable.",
        if is_printed { "printed" } else { "taken" }
    );
    let fix: Option<Edit> = match attempt.print(parent).filter(|print| print.first == it.span && !has_conversion) {
        Some(print) => {
            let own: &Variable = &tree.variables[variable];
            let conversion: String =
                if own.sort == Sort::Text { "%s".into() } else { format::fitted("%d", &own.ty, false) };
            let format: Option<String> =
                print.format.text().rsplit_once(name).map(|(start, end)| format!("{start}{conversion}{end}"));
            format.map(|format| Edit::Expression(print.call, format!("printf({}, {name})", format::quoted(&format))))
        }
        None => (words.len() == 1).then(|| Edit::Leaf(it.span, name.into())),
    };
    let is_likely: bool =
        is_printed && words.last() == Some(&name) && !has_conversion && !attempt.is_ever_expected(name);
    Some(Sign::new(it.span, text).fixed_by(fix).bringing(&[name]).likely_if(is_likely))
}
