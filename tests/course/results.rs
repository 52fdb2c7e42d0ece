//! The folder of results: it is private, and a later run loses nothing that is in it.

use std::os::unix::fs::PermissionsExt;

use crate::fixture::{Folder, REFERENCE, RIGHT, stops_early};

fn class() -> Folder {
    let folder = Folder::new();
    folder.write("class/ada.c", RIGHT);
    folder.write("class/bo.c", stops_early());
    folder.write("class/cy/notes.txt", "Sorry");
    folder
}

fn edit(folder: &Folder, file: &str, old: &str, new: &str) {
    assert!(folder.read(file).contains(old), "{}", folder.read(file));
    folder.write(file, folder.read(file).replace(old, new));
}

#[test]
fn only_its_owner_can_read_the_results() {
    let folder = class();
    let mode = |name: &str| folder.path(name).metadata().unwrap().permissions().mode() & 0o777;
    folder.write("grades/mine.txt", "");
    folder.set_mode("grades", 0o755);
    folder.grade("class");
    assert_eq!(["grades", "grades/marks.csv", "grades/patches/bo.patch"].map(mode), [0o700, 0o600, 0o600]);
    folder.grade("class --out .");
    assert_eq!(["", "marks.csv", "patches"].map(mode), [0o755, 0o600, 0o700]);
}

#[test]
fn marks_that_were_typed_in_are_carried_from_run_to_run() {
    let folder = class();
    folder.grade("class");
    edit(&folder, "grades/marks.csv", ",cy,,", ",cy,85,");
    edit(&folder, "grades/marks.csv", ",", ";");
    for late in ["di", "ed"] {
        folder.write(&format!("class/{late}.c"), RIGHT);
        assert!(folder.grade("class").out.contains("cy has `85`"));
        let marks = folder.read("grades/marks.csv");
        assert!(marks.contains(",cy,85,") && marks.contains(&format!(",{late},100,")), "{marks}");
    }
}

#[test]
fn in_a_sheet_a_typed_mark_stays_while_verifixs_own_are_renewed() {
    let folder = class();
    folder.write("book.csv", "ID,Grade\nada,\nbo,\ncy,\ndi,\n");
    folder.grade("class --sheet book.csv");
    edit(&folder, "grades/marks.csv", "ada,100\nbo,0\ncy,\ndi,", "ada,90\nbo,0\ncy,\ndi,EX");
    folder.write("class/bo.c", RIGHT);
    folder.grade("class --sheet book.csv");
    assert_eq!(folder.read("grades/marks.csv"), "ID,Grade\nada,90\nbo,100\ncy,\ndi,EX\n");
}

#[test]
fn any_file_that_a_person_changed_is_kept_and_no_other() {
    let folder = class();
    folder.grade("class");
    folder.grade("class --points 5");
    assert!(!folder.path("grades/kept").exists());
    edit(&folder, "grades/grades.csv", "\nada,", "\nada (see me),");
    edit(&folder, "grades/patches/bo.patch", "\n+ ", "\n+ /* tell Bo */");
    folder.write("class/bo.c", RIGHT);
    assert!(folder.grade("class").out.contains("grades/kept/1 keeps"));
    assert!(folder.read("grades/kept/1/grades.csv").contains("see me"));
    assert!(folder.read("grades/kept/1/patches/bo.patch").contains("tell Bo"));
}

#[test]
fn neither_one_student_nor_another_assignment_replaces_a_classs_results() {
    let folder = class();
    folder.grade("class");
    let marks = folder.read("grades/marks.csv");
    folder.write("course/next/reference.c", REFERENCE);
    for _with_and_without_a_record in 0..2 {
        folder.refuse_to_grade("class/ada.c --student Late", "holds a class's results");
        folder.verifix("grade class --assignment course/next").assert_refused("another assignment, `Sum to n`");
        let _ = std::fs::remove_file(folder.path("grades/written.json"));
    }
    assert_eq!(folder.read("grades/marks.csv"), marks);

    folder.grade("class");
    folder.grade("class/ada.c");
    assert_eq!(folder.read("grades/kept/1/marks.csv"), marks);
}
