//! From each course system's export, every student gets exactly one row. All the names here are made up.

use crate::fixture::{Folder, RIGHT, stops_early, zip};

type Files<'a> = Vec<(&'a str, Vec<u8>)>;

const PDF: &[u8] = b"%PDF-1.7\n\0\x01";

fn right() -> Vec<u8> {
    RIGHT.into()
}

fn wrong() -> Vec<u8> {
    stops_early().into()
}

/// Grades the export as a zip, as the folder above it, and as a folder, and expects the same rows of each.
#[track_caller]
fn assert_rows(top: &str, files: Files, expected: &[&str]) -> Folder {
    let folder = Folder::new();
    let is_wrapped = top.contains("export") || top.contains("-submissions");
    let inner: Vec<String> = files.iter().map(|(name, _)| format!("{top}/{name}")).collect();
    let zipped =
        files.iter().zip(&inner).map(|((name, bytes), path)| (if is_wrapped { &**path } else { *name }, bytes));
    folder.write("zipped/download.zip", zip(&zipped.collect::<Vec<_>>()));
    files.iter().zip(&inner).for_each(|((_, bytes), path)| folder.write(&format!("above/{path}"), bytes));
    for path in ["zipped/download.zip", "zipped", "above", &format!("above/{top}")] {
        folder.grade(path);
        assert_eq!(folder.rows(&["name", "student_id", "verdict"]), expected, "{path}");
    }
    folder
}

#[test]
fn canvas() {
    let project = zip(&[("lab/build/main.c", right()), ("lab/src/main.c", wrong()), ("__MACOSX/._main.c", PDF.into())]);
    let files = vec![
        ("ashada_101_9001_sum.c", wrong()),
        ("ashada_101_9050_sum-1.c", right()),
        ("birchbo_LATE_102_9002_my_lab_2.cpp", right()),
        ("cedarcy_103_9003_sum.c.txt", right()),
        ("dogwooddi_104_9004_sum", right()),
        ("elmed_105_9005_lab.zip", project),
        ("firflo_106_9006_answer.pdf", PDF.into()),
        ("gumgus_107_9007_first.c", wrong()),
        ("gumgus_107_9008_second.c", right()),
        ("gumgus_108_9009_sum.c", right()),
        ("gumgus_108_9010_sum-1.c", wrong()),
        ("hazelhal_109_text.html", b"<p>Sorry</p>".into()),
        ("by-email.c", right()),
    ];
    let expected = [
        "ashada|101|verified",
        "birchbo|102|verified",
        "by-email|null|verified",
        "cedarcy|103|verified",
        "dogwooddi|104|verified",
        "elmed|105|repaired",
        "firflo|106|error",
        "gumgus|107|verified",
        "gumgus-2|108|verified",
        "hazelhal|109|error",
    ];
    let folder = assert_rows("canvas", files, &expected);
    assert_eq!(folder.rows(&["late"])[..2], ["false", "true"]);
    assert_eq!(folder.rows(&["summary"])[6], "handed in no C program: answer.pdf is not C");
    let passed_over = folder.read("grades/passed-over.csv");
    for listed in ["9001_sum.c,ashada,1,did no better", "lab.zip/lab/build,elmed,1,is a build", "9007_first.c"] {
        assert!(passed_over.contains(listed), "{passed_over}");
    }
    assert!(folder.grade("above").out.contains("Passed over 7 files"));
}

#[test]
fn moodle() {
    let files = vec![
        ("Zoë Ash_5200_assignsubmission_file/sum.c", right()),
        ("Zoë Ash_5200_assignsubmission_onlinetext/onlinetext.html", b"<p>Done</p>".into()),
        ("Bo O'Birch_5201_assignsubmission_file_/Lab 1.ZIP", zip(&[("in.zip", zip(&[("a\\sum.c", wrong())]))])),
        ("Cy Cedar_5202_assignsubmission_file_sum.c", right()),
        ("Di Dogwood_5203_assignsubmission_file/sum.rar", b"Rar!".into()),
    ];
    let expected =
        ["Bo O'Birch|5201|repaired", "Cy Cedar|5202|verified", "Di Dogwood|5203|error", "Zoë Ash|5200|verified"];
    assert_rows("moodle", files, &expected);
}

#[test]
fn blackboard() {
    let receipt = |who: &str| format!("Name: {who}\r\nAssignment: Lab_1\r\n\r\nFiles:\r\n").into_bytes();
    let files = vec![
        ("Lab_1_a_ash_attempt_2026-02-01-09-00-00.txt", receipt("Ada Ash (a_ash)")),
        ("Lab_1_a_ash_attempt_2026-02-01-09-00-00_sum.c", right()),
        ("Lab_1_a_ash_attempt_2026-02-03-23-59-01.txt", receipt("Ada Ash (a_ash)")),
        ("Lab_1_a_ash_attempt_2026-02-03-23-59-01_sum.c", wrong()),
        ("Lab_1_b_birch_attempt_2026-02-02-10-00-00_sum.txt", right()),
        ("Lab_1_cc3_attempt_2026-02-02-11-00-00.txt", receipt("Cy Cedar (cc3)")),
    ];
    assert_rows("blackboard", files, &["Ada Ash|a_ash|repaired", "Cy Cedar|cc3|error", "b_birch|b_birch|verified"]);
}

#[test]
fn gradescope() {
    let entry = |number: u32, students: &[(&str, &str)], day: u32| {
        let student =
            |(name, id): &(&str, &str)| format!("  - :name: {name}\n    :sid: {id}\n    :email: x@example.edu\n");
        let students: String = students.iter().map(student).collect();
        format!("submission_{number}:\n  :submitters:\n{students}  :created_at: 2026-02-0{day} 10:00:00.000000000 Z\n")
    };
    let metadata = [
        entry(11, &[("Ada Ash", "'007'")], 2),
        entry(12, &[("Ada Ash", "'007'")], 1),
        entry(13, &[("Bo Birch", "8"), ("\"../Cy\"", "")], 1),
        entry(14, &[("Di Dogwood", "9")], 1),
    ];
    let mut files =
        vec![("submission_11/lab/Sum.c", right()), ("submission_12/sum.c", wrong()), ("submission_13/sum.c", wrong())];
    let numbered = ["submission_11|11|verified", "submission_12|12|repaired", "submission_13|13|repaired"];
    assert_rows("assignment_77_export", files.clone(), &numbered);
    files.push(("submission_metadata.yml", format!("---\n{}", metadata.concat()).into()));
    let named = ["-Cy|x@example.edu|repaired", "Ada Ash|007|verified", "Bo Birch|8|repaired", "Di Dogwood|9|error"];
    assert_rows("assignment_77_export", files, &named);
}

#[test]
fn github_classroom() {
    let files = vec![
        ("lab-1-ada-ash/sum.c", right()),
        ("lab-1-ada-ash/starter.c", b"int main(void) { return 0 }".into()),
        ("lab-1-ada-ash/.git/objects/ab/cdef", PDF.into()),
        ("lab-1-bo/cmake-build-debug/CMakeFiles/id.c", right()),
        ("lab-1-bo/src/main.c", wrong()),
        ("lab-1-cy/README.md", format!("# Lab 1\n```c\n{RIGHT}```\n").into()),
    ];
    assert_rows("lab-1-submissions", files, &["ada-ash|ada-ash|verified", "bo|bo|repaired", "cy|cy|error"]);
}

#[test]
fn a_students_zip_is_kept_within_its_limits() {
    let folder = Folder::new();
    let nested = (0..4).fold(right(), |inner, depth| zip(&[(if depth == 0 { "sum.c" } else { "in.zip" }, inner)]));
    let names: Vec<String> = (0..10_001).map(|number| number.to_string()).collect();
    let mut link = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    link.add_symlink("sum.c", "../course/sum/reference.c", zip::write::SimpleFileOptions::default()).unwrap();
    let zips = [
        (zip(&[("sum.c", format!("{RIGHT}{}", " ".repeat(5 << 20)))]), "sum.c is larger than 4 MB"),
        (nested, "in.zip is inside 3 archives"),
        (zip(&names.iter().map(|name| (&**name, "")).collect::<Vec<_>>()), "more than 10000 files"),
        (zip(&[("sum.c", RIGHT)])[..60].to_vec(), "is a damaged zip"),
        (link.finish().unwrap().into_inner(), "sum.c is a symbolic link"),
        (zip(&[("../../escaped.c", RIGHT)]), "right answer"),
    ];
    for (number, (bytes, _)) in zips.iter().enumerate() {
        folder.write(&format!("deep/class/student_10{number}_900{number}_lab.zip"), bytes);
    }
    folder.grade("deep/class");
    for (summary, (_, expected)) in folder.rows(&["summary", "verdict"]).iter().zip(&zips) {
        assert!(
            summary.contains(expected) || *expected == "right answer" && summary.ends_with("verified"),
            "{summary}"
        );
    }
    assert_eq!(folder.command("find", ". -name escaped.c").output().unwrap().stdout, b"");
}

#[test]
fn canvas_has_only_the_current_attempt_so_a_numbered_file_replaces_none() {
    let files =
        vec![("ashada_101_9001_lab.c", right()), ("ashada_101_9002_lab-2.c", wrong()), ("bo_102_9003_a.c", right())];
    let folder = assert_rows("canvas", files, &["ashada|101|verified", "bo|102|verified"]);
    folder.write("later.zip", zip(&[("ashada_101_9100_lab-3.c", wrong()), ("bo_102_9003_a.c", right())]));
    folder.grade("zipped/download.zip later.zip");
    assert_eq!(folder.rows(&["name", "verdict"]), ["ashada|repaired", "bo|verified"]);
}

#[test]
fn canvas_with_anonymous_grading() {
    let files = vec![
        ("anon_aB3xK_9001_sum.c", right()),
        ("anon_aB3xK_9002_lab_1_200_old.c", wrong()),
        ("LATE_anon_Ab3Xk_9003_sum.c", wrong()),
        ("LATE_anon_417_9004_sum.c", right()),
    ];
    let expected = ["anon_417|417|verified", "anon_Ab3Xk|Ab3Xk|repaired", "anon_aB3xK|aB3xK|verified"];
    let folder = assert_rows("canvas", files, &expected);
    assert_eq!(folder.rows(&["late"]), ["true", "true", "false"]);
    folder.write("book.csv", "Student,ID,Grade\nAsh,101,\n");
    folder.refuse_to_grade("above --sheet book.csv", "The export is anonymous");
}
