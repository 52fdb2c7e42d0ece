use task::report::StepKind;

use super::synthesise;
use crate::prepared;
use crate::tests::with_task;

fn program(body: &str) -> String {
    let head = "#include <assert.h>\n#include <stdio.h>\nint main(void) {\n  int n;\n  scanf(\"%d\", &n);\n";
    format!("{head}  {body}\n  return 0;\n}}\n")
}

/// What the solver alone makes of the student's body, and the kinds of its steps.
fn synthesised(student: &str, reference: &str) -> (Option<String>, Vec<StepKind>) {
    let reference = program(&format!("assert(0 <= n && n <= 100);\n  {reference}"));
    let mut kinds = Vec::new();
    let text = with_task(&program(student), &reference, |task, failing, suite, prover| {
        prepared(task, failing, suite, prover, |mut finisher, ingredients| {
            synthesise(&mut finisher, ingredients, task.student, &mut |step| kinds.push(step.kind))
        })
    });
    (text.flatten(), kinds)
}

#[test]
fn it_finds_a_constant_that_neither_program_has() {
    let (text, kinds) = synthesised(r#"printf("%d", 7 * n + 5);"#, r#"printf("%d", (n + 59) * 7);"#);
    assert_eq!(text, Some(program(r#"printf("%d", 7 * n + 413);"#)));
    assert_eq!(kinds[..2], [StepKind::Counterexample, StepKind::Candidate]);
}

#[test]
fn it_finds_edits_that_help_only_together() {
    let (text, _) = synthesised(r#"printf("%d", 3 * n + 5);"#, r#"printf("%d", (n + n + 19) * 11);"#);
    assert_eq!(text, Some(program(r#"printf("%d", 22 * n + 209);"#)));
}

#[test]
fn it_mends_a_condition_of_several_parts() {
    let with = |test: &str| format!(r#"if ({test}) puts("in"); else puts("out");"#);
    let (text, _) = synthesised(&with("n > 10 || n < 20"), &with("!(n < 10) && n - 20 < 0"));
    assert!(
        [with("n >= 10 && n < 20"), with("n > 9 && n < 20")].iter().any(|it| text == Some(program(it))),
        "{text:?}"
    );
}

#[test]
fn it_gives_up_where_no_filling_is_right() {
    assert_eq!(synthesised(r#"printf("%d", n);"#, r#"printf("%d apples", n);"#).0, None);
}
