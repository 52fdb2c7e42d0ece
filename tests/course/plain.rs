//! Folders that no course system laid out. Everyone in one gets a row.

use crate::fixture::{Folder, REFERENCE, RIGHT, STUB, tar_gz, zip};

#[test]
fn whatever_a_student_handed_in_they_get_one_row() {
    let folder = Folder::new();
    let files: [(&str, Vec<u8>); 14] = [
        ("ada.c", RIGHT.into()),
        ("ada.pdf", b"%PDF".into()),
        ("bo.zip", zip(&[("sum.c", RIGHT), ("old.c", STUB)])),
        ("cy.cpp", RIGHT.into()),
        ("di.c.txt", RIGHT.into()),
        ("ed.tar.gz", tar_gz(&[("sum.c", RIGHT)])),
        ("flo.pdf", b"%PDF".into()),
        ("gus/starter.c", STUB.into()),
        ("gus/final.zip", zip(&[("sum.c", RIGHT)])),
        ("hal.c", format!("{{\\rtf1 {RIGHT}}}").into()),
        ("ida/sum.c", RIGHT.into()),
        ("ida/build/CMakeFiles/id.c", STUB.into()),
        ("README.md", b"Week 1".into()),
        ("roster.csv", b"ada,bo".into()),
    ];
    files.iter().for_each(|(name, bytes)| folder.write(&format!("class/{name}"), bytes));
    folder.write("class.zip", zip(&files));
    folder.write("class.tar.gz", tar_gz(&files));
    for path in ["class", "class.zip", "class.tar.gz"] {
        let ran = folder.grade(path);
        let mark = |name: &str| format!("{name}|{}", if ["flo", "hal"].contains(&name) { "null" } else { "100.0" });
        let expected = ["ada", "bo", "cy", "di", "ed", "flo", "gus", "hal", "ida"].map(mark);
        assert_eq!(folder.rows(&["name", "score"]), expected, "{path}");
        assert!(ran.out.contains("roster.csv is no program"), "{ran:?}");
    }
}

#[test]
fn several_whole_programs_in_one_folder_each_get_a_row() {
    let folder = Folder::new();
    for (name, text) in [("ada.c", RIGHT), ("cy/a.c", RIGHT), ("cy/b.c", REFERENCE)] {
        folder.write(&format!("class/{name}"), text);
    }
    folder.write("class/cy/c.zip", zip(&[("sum.c", RIGHT)]));
    folder.grade("class");
    assert_eq!(folder.rows(&["name"]), ["ada", "cy/a", "cy/b", "cy/c"]);
    folder.grade("class/cy/c.zip class/ada.c");
    assert_eq!(folder.rows(&["name"]), ["ada", "cy"]);
}

#[test]
fn an_archive_of_the_class_that_cannot_be_opened_is_refused() {
    let folder = Folder::new();
    for (name, words) in [("a.zip", "is a damaged zip"), ("a.tar.gz", "is a damaged archive"), ("a.7z", "unpack it")] {
        folder.write(name, RIGHT);
        folder.refuse_to_grade(name, words);
    }
}
