//! `verifix assignment new` and `verifix assignment check`.

use std::path::Path;

use super::{folder_of, said, verifix};

fn assignment(action: &str, folder: &Path) -> (Option<i32>, String) {
    let output = verifix().args(["assignment", action]).arg(folder).output().unwrap();
    (output.status.code(), said(&output))
}

fn program(body: &str) -> String {
    format!(
        "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\nint main(void) {{\nint n;\nscanf(\"%d\", &n);\n{body}\n}}\n"
    )
}

fn square() -> String {
    program("assert(1 <= n && n <= 9);\nprintf(\"%d\", n * n);")
}

#[track_caller]
fn assert_finds(files: &[(&str, &str)], code: i32, parts: &[&str]) {
    let (found, text) = assignment("check", folder_of(files).path());
    assert!(found == Some(code) && parts.iter().all(|part| text.contains(part)), "{found:?}\n{text}");
}

#[test]
fn a_new_assignment_is_ready_and_is_never_overwritten() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("week 1/sum");
    assert_eq!(assignment("new", &folder).0, Some(0));
    let (code, text) = assignment("check", &folder);
    assert!(code == Some(0) && !text.contains("note"), "{text}");
    assert_eq!(assignment("new", &folder).0, Some(2));
}

#[test]
fn a_reference_alone_will_do() {
    assert_finds(&[("reference.c", &square())], 0, &["verifies against itself"]);
}

#[test]
fn finds_a_reference_that_cannot_be_used() {
    assert_finds(&[("reference.c", &program("system(\"ls\");"))], 1, &["system"]);
    assert_finds(&[("reference.c", &program("assert(n < 0 && n > 0);"))], 1, &["no valid input"]);
    assert_finds(&[("statement.md", "")], 1, &["no reference.c"]);
}

#[test]
fn names_the_lines_that_no_valid_input_reaches() {
    let reference = program("assert(1 <= n && n <= 9);\nif (n > 9)\nputs(\"big\");\nif (n == 7)\nputs(\"seven\");");
    let (code, text) = assignment("check", folder_of(&[("reference.c", reference)]).path());
    assert!(code == Some(0) && text.contains("line 9: puts(\"big\");") && !text.contains("seven"), "{text}");
}

#[test]
fn a_line_that_no_mutation_reaches_is_left_to_the_solver() {
    let reference = program(
        "int k; scanf(\"%d\", &k);\nassert(0 <= n && n <= 90000 && 0 <= k && k <= 90000);\n\
         if (7 * n + 3 * k == 399993 && 5 * n - 2 * k == 119995)\nputs(\"found\");",
    );
    assert_finds(&[("reference.c", &reference)], 0, &["reach every line"]);
}

#[test]
fn finds_a_mistyped_key() {
    assert_finds(&[("reference.c", &square()), ("assignment.toml", "inptu = 'a'")], 1, &["Did you mean `input`?"]);
}

#[test]
fn finds_each_kind_of_bad_test() {
    let reference = square();
    let files = [
        ("reference.c", reference.as_str()),
        ("tests/a.in", "3"),
        ("tests/a.out", "6"),
        ("tests/b.in", "10"),
        ("tests/c.in", "3 4"),
        ("tests/d.in", "x"),
        ("tests/e.out", "1"),
    ];
    let parts = ["fails tests/a.in", "assert at line 7", "leaves \"4\" unread", "scanf at line 6", "e.out has no .in"];
    assert_finds(&files, 1, &parts);
}

#[test]
fn suggests_the_missing_limit() {
    assert_finds(&[("reference.c", &program("printf(\"%d\", n * n);"))], 1, &["nothing forbids", "n <= 10000);"]);
    let array = program("assert(n >= 1);\nint a[20];\nfor (int i = 0; i < n; i++) a[i] = i;\nprintf(\"%d\", a[0]);");
    assert_finds(&[("reference.c", &array)], 1, &["\"21\\n\"", "n <= 20);"]);
    let function = [
        ("reference.c", "int cube(int side) { return side * side * side; }"),
        ("assignment.toml", "function = 'cube'"),
    ];
    assert_finds(&function, 1, &["cube(", "side <= 1000);"]);
}

#[test]
fn holds_other_solutions_against_the_reference() {
    let (right, wrong) = (program("printf(\"%d\", abs(n) * n);"), program("printf(\"%d\", n + n);"));
    let files = [("reference.c", &*square()), ("references/right.c", &right), ("references/wrong.c", &wrong)];
    assert_finds(&files, 1, &["right.c is proved equal", "wrong.c differs"]);
}

const LIST: &str = "#include <stdio.h>
int main(void) {
    int count, marks[30], best = 0;
    scanf(\"%d\", &count);
    for (int i = 0; i < count; i++)
        scanf(\"%d\", &marks[i]);
    for (int i = 0; i < count; i++)
        if (marks[i] > best) best = marks[i];
    printf(\"%d\\n\", best);
}
";

fn run(args: &[&str], folder: &Path) -> (Option<i32>, String) {
    let output = verifix().current_dir(folder).args(args).output().unwrap();
    (output.status.code(), said(&output))
}

#[test]
fn limits_are_proposed_with_reasons_and_written_only_when_asked() {
    let starts_at_first = LIST.replace("best = 0;", "best;").replace(
        "    for (int i = 0; i < count; i++)\n        if",
        "    best = marks[0];\n    for (int i = 0; i < count; i++)\n        if",
    );
    let folder = folder_of(&[
        ("task/reference.c", LIST),
        ("task/tests/1.in", "3\n4 19 7\n"),
        ("task/tests/2.in", "2\n8 5\n"),
        ("right.c", &starts_at_first),
    ]);
    let (reference, check) = (folder.path().join("task/reference.c"), ["check", "right.c", "--assignment", "task"]);
    assert_eq!(run(&check, folder.path()).0, Some(1));
    assert!(run(&["assignment", "check", "task"], folder.path()).1.contains("a negative number"));

    let (_, text) = run(&["assignment", "limits", "task"], folder.path());
    assert!(
        ["assert(1 <= count && count <= 10);", "it is a count", "It rules out"].iter().all(|it| text.contains(it)),
        "{text}"
    );
    assert_eq!(std::fs::read_to_string(&reference).unwrap(), LIST);

    run(&["assignment", "limits", "task", "--write"], folder.path());
    assert_eq!(std::fs::read_to_string(reference.with_extension("c.bak")).unwrap(), LIST);
    assert_eq!(run(&check, folder.path()).0, Some(0));
    assert_eq!(run(&["assignment", "check", "task"], folder.path()).0, Some(0));
    assert!(run(&["assignment", "limits", "task"], folder.path()).1.contains("No limit to add"));
}

#[test]
fn a_known_good_solution_narrows_a_limit_or_casts_doubt_on_the_reference() {
    let (small, different) =
        (LIST.replace("[30]", "[8]"), LIST.replace("best = marks[i];", "best = marks[i] - (marks[i] == 6);"));
    let folder = folder_of(&[
        ("task/reference.c", LIST),
        ("task/tests/1.in", "3\n4 19 7\n"),
        ("task/tests/2.in", "1\n8\n"),
        ("small.c", &small),
        ("different.c", &different),
    ]);
    let (_, text) = run(&["assignment", "limits", "task", "--known-good", "small.c"], folder.path());
    assert!(text.contains("beyond that small.c disagrees") && text.contains("agreed with the reference"), "{text}");
    let (_, text) = run(&["assignment", "limits", "task", "--known-good", "different.c"], folder.path());
    assert!(text.contains("the reference looks wrong"), "{text}");
}

#[test]
fn a_solution_and_oddly_named_tests_become_a_ready_assignment() {
    let solution = "#include <stdio.h>\n#include \"tag.h\"\nint main(void) {\nchar name[20];\nprintf(\"Name: \");\nscanf(\"%s\", name);\nprintf(TAG \"%s\\n\", name);\n}\n";
    let folder = folder_of(&[
        ("hello.c", solution),
        ("tag.h", "#define TAG \"Hi \"\n"),
        ("old/input1.txt", "ada\n"),
        ("old/output1.txt", "Name: Hi ada\n"),
        ("old/2.in", "grace\n"),
        ("old/2.ans", "Name: Hi grace\n"),
        ("old/notes.md", ""),
    ]);
    let (code, text) = run(&["assignment", "new", "hello", "--from", "hello.c", "--tests", "old"], folder.path());
    assert!(code == Some(0) && text.contains("Tests found: 2") && text.contains("notes.md"), "{text}");
    let settings = std::fs::read_to_string(folder.path().join("hello/assignment.toml")).unwrap();
    assert!(settings.contains("ignore_prompts = true") && settings.contains("input = '[a-z]"), "{settings}");
    let (code, text) = run(&["assignment", "check", "hello", "--time-limit", "300"], folder.path());
    assert_eq!(code, Some(0), "{text}");
}

#[test]
fn ignored_files_and_leftovers_are_named() {
    let folder = folder_of(&[("input1.txt", "1\n")]);
    assert_eq!(assignment("new", &folder.path().join("task")).0, Some(0));
    for (name, text) in
        [("reference.c", &*square()), ("tests/example.in", "2"), ("tests/example.out", "4"), ("tests/3.ans", "")]
    {
        std::fs::write(folder.path().join("task").join(name), text).unwrap();
    }
    let (_, text) = assignment("check", &folder.path().join("task"));
    assert!(
        ["Should it be tests/3.out?", "the title is still", "starter.c is still"].iter().all(|it| text.contains(it)),
        "{text}"
    );
    assert_finds(&[("reference.c", &square()), ("Assignment.toml", "")], 0, &["Should it be assignment.toml?"]);
}

#[test]
fn a_check_that_takes_too_long_says_what_it_was_doing() {
    let slow = program("long sum = 0;\nfor (long i = 0; i < 4000000000; i++) sum += i % n;\nprintf(\"%ld\", sum);");
    let folder =
        folder_of(&[("reference.c", &*slow), ("tests/1.in", "7\n"), ("tests/2.in", "8\n"), ("tests/3.in", "9\n")]);
    let (code, text) = run(&["assignment", "check", ".", "--time-limit", "1"], folder.path());
    assert!(code == Some(1) && text.contains("still running the tests"), "{text}");
}
