//! A mark is final only with its evidence. All else is for review, with a reason and no number.

use crate::fixture::{Folder, REFERENCE, RIGHT, STUB, stops_early, tar_gz, wrong_for_zero, zip};

const UNREAD: &str = "null|some of what they handed in was not read";

#[test]
fn a_program_that_hangs_on_most_inputs_gets_no_full_marks() {
    let folder = Folder::empty();
    let reference = "#include <assert.h>\n#include <stdio.h>\nint main(void) { int n, r = 0; scanf(\"%d\", &n); \
        assert(1 <= n && n <= 10000); while (r * r < n) r++; \
        if (r * r == n) printf(\"%d\\n\", r); else printf(\"not a square\\n\"); return 0; }\n";
    let hangs = "#include <stdio.h>\nint main(void) { int n; double r = 0; scanf(\"%d\", &n); \
        while (r * r != n) r++; printf(\"%.0f\\n\", r); return 0; }\n";
    folder.write("course/sum/reference.c", reference);
    folder.write("course/sum/tests/a.in", "16\n");
    folder.write("class/ann.c", hangs);
    folder.grade("class");
    assert_eq!(folder.rows(&["score", "review"]), ["null|it did not finish on a valid input"]);
    assert!(folder.read("grades/marks.csv").contains(",ann,,"));
    assert!(folder.read("grades/gradescope/ann/results.json").contains("This mark is not final"));
}

#[test]
fn a_check_that_is_cut_short_is_tried_again_and_is_never_a_lower_mark() {
    let folder = Folder::new();
    folder.write("course/sum/assignment.toml", "[rubric]\n");
    folder.write("class/ada.c", stops_early());
    folder.write("class/bo.c", RIGHT);
    assert_eq!(folder.verifix("grade class --assignment course/sum --time-limit 0.001").code, Some(0));
    assert_eq!(folder.rows(&["score", "evidence"]), ["40.0|failing-input", "100.0|proof"]);
}

#[test]
fn a_reference_that_fails_its_own_test_stops_the_run() {
    let folder = Folder::new();
    folder.write("class/ada.c", REFERENCE);
    folder.write("course/sum/tests/three.out", "7\n");
    folder
        .refuse_to_grade("class", "fails its own test tests/three.in (it prints `6\\n`, but the .out file has `7\\n`)");
    assert!(!folder.path("grades").exists());
    folder.write("course/sum/tests/three.out", "6\n");
    folder.write("course/sum/tests/large.in", "99\n");
    folder.refuse_to_grade("class", "fails its own test tests/large.in (line 8");
}

#[test]
fn a_zero_is_final_only_if_all_that_was_handed_in_was_read() {
    let folder = Folder::new();
    let beside_a_stub: [(&str, Vec<u8>, &str); 9] = [
        ("final.tar.gz", tar_gz(&[("lab/sum.c", RIGHT)]), "100.0|null"),
        ("lab.zip", zip(&[("lab/Release/lab.c", RIGHT)]), UNREAD),
        ("final.rar", b"Rar!".into(), UNREAD),
        ("final.tgz", tar_gz(&[("sum.c", RIGHT)])[..80].into(), UNREAD),
        ("final.docx", zip(&[("word/document.xml", RIGHT)]), UNREAD),
        ("final.c.bak", RIGHT.into(), UNREAD),
        ("answer.txt", format!("By me\n{RIGHT}").into(), UNREAD),
        ("notes.txt", b"Sorry, I ran out of time.".into(), "0.0|null"),
        ("built.zip", zip(&[("a.out", "\x7fELF\0"), ("build/CMakeFiles/id.c", STUB), (".git/x", "\0")]), "0.0|null"),
    ];
    for (number, (name, bytes, _)) in beside_a_stub.iter().enumerate() {
        folder.write(&format!("class/s{number}_10{number}_500{number}_stub.c"), STUB);
        folder.write(&format!("class/s{number}_10{number}_600{number}_{name}"), bytes);
    }
    folder.grade("class");
    assert_eq!(folder.rows(&["score", "review"]), beside_a_stub.map(|(.., row)| row));
}

#[test]
fn full_marks_stand_beside_unread_work_and_lower_marks_do_not() {
    let folder = Folder::new();
    folder.write("course/sum/assignment.toml", "[rubric]\n");
    for (name, text) in [("ada", RIGHT), ("bo", &wrong_for_zero())] {
        folder.write(&format!("class/{name}/sum.c"), text);
        folder.write(&format!("class/{name}/more.7z"), "7z");
    }
    folder.grade("class");
    assert_eq!(folder.rows(&["score", "review"]), ["100.0|null", UNREAD]);
}

#[test]
fn a_program_in_several_files_is_marked_as_one() {
    let main = "#include <stdio.h>\nint sum(int n);\nint main(void) { int n; scanf(\"%d\", &n); printf(\"%d\\n\", sum(n)); }\n";
    let sum = "int sum(int n) { return n * (n + 1) / 2; }\n";
    let with_header = main.replace("int sum(int n);", "#include \"sum.h\"");
    let folder = Folder::new();
    for (owner, files) in [
        ("ada_101_901", [("main.c", main), ("sum.c", sum)]),
        ("bo_102_902", [("main.c", &with_header), ("sum.h", sum)]),
    ] {
        for (name, text) in files {
            folder.write(&format!("canvas/{owner}_{name}"), text);
            folder.write(&format!("plain/{}/{name}", owner.split('_').next().unwrap()), text);
        }
    }
    for class in ["canvas", "plain"] {
        folder.grade(class);
        let expected = ["ada", "bo"].map(|name| format!("{name}|100.0|null"));
        assert_eq!(folder.rows(&["name", "score", "review"]), expected);
    }
}
