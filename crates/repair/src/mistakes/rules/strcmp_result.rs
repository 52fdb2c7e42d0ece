//! The result of `strcmp` is taken for yes or no, or for exactly 1.
//!
//! ```diff
//!  // input = '(yes|no)\n'
//!  char answer[9];
//!  scanf("%s", answer);
//! -if (strcmp(answer, "yes")) puts("good");
//! +if (strcmp(answer, "yes") == 0) puts("good");
//! ```

use super::*;

pub static RULE: Rule = Rule::new("strcmp-result", "The result of a comparison is misread", Find::Expression(find));

fn find(attempt: Attempt, it: &Expression) -> Option<Sign> {
    let tree: &Tree = attempt.tree;
    let with_one = comparison(&it.node).filter(|(op, _, right)| {
        matches!(op, CompareOp::Equal | CompareOp::NotEqual) && !matches!(right.kind, ExprKind::Int(0, _))
    });
    let tested: &Expr = with_one.map(|it| it.1).or((it.usage == Usage::Condition).then_some(&it.node))?;
    let callee: &str =
        call(tested).map(|call| call.0).filter(|callee| matches!(*callee, "strcmp" | "strncmp" | "strcasecmp"))?;
    let effect: &str =
        if with_one.is_some() { "" } else { " As a condition, it is true for any two strings that differ." };
    let text: String = format!(
        "`{callee}` does not answer yes or no. It gives 0 for equal strings, and otherwise some negative or positive number, by which string comes first.{effect}"
    );
    let negation = attempt.holders(it).next().filter(|it| matches!(it.node.kind, ExprKind::Unary(UnaryOp::Not, _)));
    let whole: &Expression = negation.unwrap_or(it);
    // Against a fixed word, it is only ever asked whether the two are the same.
    let is_with_word: bool = tested.children().iter().any(|it| format::literal(it).is_some());
    let tests: &[&str] = if is_with_word { &["==", "!="] } else { &["==", "!=", ">", "<"] };
    let fixes =
        tests.iter().map(|test| whole.replace(&format!("{} {test} 0", tree.code(tested.span)), precedence::COMPARISON));
    let is_likely: bool = with_one.is_some() || negation.is_none() && !tree.statements[it.statement].is_loop();
    Some(Sign::new(it.span, text).fixed_by(fixes).reaching([whole.span]).likely_if(is_likely))
}
