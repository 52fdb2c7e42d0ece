use super::{FILLINGS, repair};
use crate::patch::spellings;
use crate::prepared;
use crate::tests::with_task;

fn program(body: &str) -> String {
    let head = "#include <assert.h>\n#include <stdio.h>\nint main(void) {\n  int n, i, sum;\n  scanf(\"%d\", &n);\n";
    format!("{head}  {body}\n  return 0;\n}}\n")
}

/// What the solver alone makes of the student's body, and which of its rounds are fillings.
fn repaired(student: &str, reference: &str) -> (Option<String>, Vec<bool>) {
    let reference = program(&format!("assert(0 <= n && n <= 100);\n  {reference}"));
    let mut kinds = Vec::new();
    let text = with_task(&program(student), &reference, |task, failing, suite, prover| {
        prepared(task, failing, suite, prover, |mut finisher, ingredients| {
            FILLINGS.into_iter().find_map(|fillings| {
                repair(
                    &mut finisher,
                    ingredients,
                    task.student,
                    fillings,
                    Some(&mut |_, is_filling| kinds.push(is_filling)),
                )
            })
        })
    });
    (text.flatten().map(|text| spellings(&text).join(" ")), kinds)
}

fn spelt(body: &str) -> Option<String> {
    Some(spellings(&program(body)).join(" "))
}

const ODD_SUM: &str = r#"sum = 0; for (i = 1; i <= n; i++) { if (i % 2 == 1) sum += i; } printf("%d", sum);"#;

#[test]
fn it_mends_a_guard_and_an_action_on_each_edge_and_leaves_what_is_only_written_otherwise() {
    let student = r#"sum = 1; for (i = 1; i < n; i++) { if (i % 2 != 0) sum = sum * i; } printf("%d", sum);"#;
    let (text, kinds) = repaired(student, ODD_SUM);
    assert_eq!(text, spelt(&ODD_SUM.replace("== 1", "!= 0").replace("+= i", "= sum + i")));
    assert_eq!(kinds[..2], [false, true]);
}

#[test]
fn it_extends_an_edge_with_a_guarded_action() {
    let (text, _) = repaired(r#"sum = 0; for (i = 1; i <= n; i++) { } printf("%d", sum);"#, ODD_SUM);
    assert_eq!(text, spelt(ODD_SUM));
}

#[test]
fn it_gives_up_where_the_loops_do_not_match() {
    assert_eq!(repaired(r#"printf("%d", n * n / 4);"#, ODD_SUM).0, None);
}
