//! Whole searches, for what the cases under `tests/cases` cannot say: how the repaired text reads.

use std::time::{Duration, Instant};

use prove::{Prover, Specification};
use task::assignment::Assignment;
use task::inputs::{Case, Subject, Suite, Tier};

use super::{Earlier, Found, Task, prepared, search};

const REFERENCE: &str = r#"#include <assert.h>
#include <stdio.h>
int main(void) {
    int count;
    scanf("%d", &count);
    assert(1 <= count && count <= 9);
    for (int step = 1; step <= count; step++) {
        if (step > 1) printf(",");
        printf("%d", step);
    }
    return 0;
}
"#;

pub fn with_task<T>(student: &str, reference: &str, work: impl FnOnce(Task, &Case, &mut Suite, &mut Prover) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("reference.c"), reference).unwrap();
    let assignment = Assignment::load(folder.path()).unwrap();
    let [theirs, ours] = [reference, student].map(|text| c::compile(text, None).unwrap().program);
    let mut suite = Suite::new(&assignment, &theirs).unwrap();
    let failing = suite.refute(&Subject::new(student, &ours), Tier::Standard).unwrap();
    let compare = assignment.brief.compare;
    let specification = Specification { reference: &theirs, compare, input: None, hidden: Default::default() };
    let mut prover = Prover::new(specification, suite.samples());
    let deadline = Instant::now() + Duration::from_secs(3600);
    let (surroundings, reference_surroundings) = (None.into(), None.into());
    let task = Task {
        student,
        reference,
        surroundings,
        reference_surroundings,
        nearby: &Default::default(),
        starter: "",
        proposers: Default::default(),
        earlier: None,
        mended: None,
        is_evasive: &|_, _| false,
        deadline,
    };
    work(task, failing.case(), &mut suite, &mut prover)
}

fn answer(student: &str, earlier: Option<Earlier>) -> Option<Found> {
    let mut found = None;
    with_task(student, REFERENCE, |task, failing, suite, prover| {
        search(Task { earlier, ..task }, failing, suite, prover, &mut found)
    });
    found
}

fn repaired(student: &str, earlier: Option<Earlier>) -> String {
    let last = answer(student, earlier).unwrap();
    assert!(last.proof.is_some());
    last.repair.source.unwrap()
}

/// A candidate as it would be shown, and whether the ranker believes it.
fn finished(student: &str, candidate: &str) -> (String, bool) {
    let fix = with_task(student, REFERENCE, |task, failing, suite, prover| {
        prepared(task, failing, suite, prover, |mut finisher, _| {
            let tree = finisher.parse(candidate).unwrap();
            finisher.trim(&tree).unwrap()
        })
    });
    fix.map(|fix| (fix.tree.text, crate::rank::MODEL.believes(&fix.features))).unwrap()
}

fn program(body: &str) -> String {
    format!("#include <stdio.h>\nint main(void) {{\n  int n, i;\n{body}  return 0;\n}}\n")
}

#[test]
fn new_code_takes_the_students_braces_tabs_spacing_and_line_ends() {
    let file = |body: &str| {
        let head = "#include <stdio.h>\nint main()\n{\n\tint n,k; /* k counts */\n\tscanf(\"%d\",&n);\n";
        format!("{head}\tfor(k=1;k<=n;k++)\n{body}\treturn 0;\n}}\n").replace('\n', "\r\n")
    };
    let mended = file("\t{\n\t\tprintf(\"%d\",k); /* one */\n\t\tif(k<n)\n\t\t\tprintf(\",\");\n\t}\n");
    let candidate = file("{ printf ( \"%d\" , k ) ; if ( k < n ) printf ( \",\" ) ; }\n");
    assert_eq!(finished(&file("\t\tprintf(\"%d,\",k); /* one */\n"), &candidate).0, mended);
}

#[test]
fn each_mistake_is_one_edit_and_a_deleted_line_goes_whole() {
    let right = "  scanf(\"%d\", &n); // how many\n  printf(\"1\");\n  for (i = 2; i <= n; i++) printf(\",%d\", i);\n";
    let wrong = format!("  puts(\"How many?\");\n{}", right.replace("&n", "n").replace("<=", "<"));
    let repair = answer(&program(&wrong), None).unwrap().repair;
    assert_eq!(repair.source, Some(program(right)));
    let edits: Vec<_> =
        repair.edits.iter().map(|edit| (edit.line, edit.replacement.as_str(), edit.proof_only)).collect();
    assert_eq!(edits, [(4, "", false), (5, "&", false), (7, "<=", false)]);
}

#[test]
fn statements_that_leave_or_enter_a_block_are_indented_anew() {
    let (read, comma) = ("  scanf(\"%d\", &n);\n", "if (i > 1)\n      printf(\",\");\n");
    let right = format!("{read}  for (i = 1; i <= n; i++) {{\n    {comma}    printf(\"%d\", i);\n  }}\n");
    let outside = format!("{read}  for (i = 1; i <= n; i++)\n    {comma}  printf(\"%d\", i);\n");
    assert_eq!(repaired(&program(&outside), None), program(&right));
    let deeper: String = right[read.len()..].lines().map(|line| format!("  {line}\n")).collect();
    assert_eq!(
        finished(&program(&format!("{read}  if (n < 0) {{\n{deeper}  }}\n")), &program(&right)).0,
        program(&right)
    );
}

fn with_loop(head: &str) -> String {
    program(&format!("  scanf(\"%d\", &n);\n  printf(\"1\");\n  for ({head}) printf(\",%d\", i);\n"))
}

#[test]
fn the_fix_of_the_last_save_does_not_displace_a_better_one() {
    let (student, wordy) = (with_loop("i = 2; i < n; i++"), with_loop("i = 2; i - 1 < n; i++"));
    let earlier = Earlier { text: &student, repaired: &wordy };
    assert_eq!(repaired(&student, Some(earlier)), with_loop("i = 2; i <= n; i++"));
}

#[test]
fn an_empty_program_does_not_draw_out_the_reference() {
    assert!(answer("int main(void) { return 0; }\n", None).is_none());
}

#[test]
fn a_fix_that_switches_code_off_is_not_believed() {
    let (student, right) = (with_loop("i = 2; i < n; i++"), with_loop("i = 2; i <= n; i++"));
    assert!(finished(&student, &right).1);
    let prompting = right.replace("  scanf", "  if (1) {\n    puts(\"n?\");\n    puts(\"go on\");\n  }\n  scanf");
    let switched_off = prompting.replace("if (1)", "if (0)");
    assert_eq!(finished(&prompting, &switched_off), (switched_off, false));
}

#[test]
fn a_fix_that_throws_away_the_students_working_is_not_believed() {
    let working = "  scanf(\"%d\", &n);\n  int last = n - 1, first = n - n + 3;\n  printf(\"1\");\n";
    let with = |head: &str| program(&format!("{working}  for ({head}) printf(\",%d\", i);\n"));
    assert!(!finished(&with("i = first; i <= last; i++"), &with("i = n / n + 1; i * 2 <= n + n; i++")).1);
}

#[test]
fn two_edits_that_gain_nothing_apart_are_tried_together() {
    let student = with_loop("i = 2; i > n; i--");
    let pairs = with_task(&student, REFERENCE, |task, failing, suite, prover| {
        prepared(task, failing, suite, prover, |finisher, ingredients| {
            let tree = finisher.metric.student;
            let head = tree.statements.iter().find(|it| it.is_loop()).map(|it| it.span);
            let suspects = crate::suspects::Suspects::new(tree, head);
            let pairs =
                crate::search::pairs::pairs(&crate::mutations::EditSpace::new(tree, ingredients, &[]), &suspects);
            pairs.into_iter().map(|(_, patch)| patch.apply(&student).replace(' ', "")).collect::<Vec<_>>()
        })
    });
    assert!(pairs.unwrap().contains(&with_loop("i = 3; i >= n; i--").replace(' ', "")));
}
