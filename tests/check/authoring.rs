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
