//! Limits that the system sets, and files that would fill any memory.

use crate::fixture::{Folder, RIGHT, Ran, VERIFIX, tar_gz, zip};

fn under(folder: &Folder, limit: &str, arguments: &str) -> Ran {
    let script =
        format!("ulimit -c 0; ulimit {limit}; exec \"$0\" {arguments} --assignment course/sum --time-limit 60");
    folder.command("sh", "-c").args([&script, VERIFIX]).output().unwrap().into()
}

#[test]
#[cfg(target_os = "linux")]
fn under_a_limit_on_memory_a_check_works_or_names_the_limit() {
    let folder = Folder::new();
    folder.write("sum.c", RIGHT);
    for megabytes in [300, 1000, 1400, 1600] {
        let ran = under(&folder, &format!("-v {}", megabytes << 10), "check sum.c");
        let is_named = format!("{}{}", ran.out, ran.err).contains("`ulimit -v`");
        assert!(ran.code == Some(0) || megabytes < 1000 && is_named, "{megabytes}: {ran:?}");
    }
}

#[test]
fn a_limit_on_the_size_of_a_file_is_named() {
    let folder = Folder::new();
    folder.write("class/ada.c", RIGHT);
    under(&folder, "-f 1", "grade class").assert_refused("`ulimit -f`");
}

#[test]
fn a_plain_zip_and_a_tar_file_have_the_limits_of_an_export() {
    let (folder, large) = (Folder::new(), format!("int x;{}", " ".repeat(5 << 20)));
    folder.write("class.zip", zip(&[("ada.c", &large), ("bo.c", &RIGHT.into())]));
    folder.grade("class.zip");
    assert_eq!(folder.rows(&["summary"])[0], "is larger than 4 MB");
    folder.write("class/ada.tar.gz", tar_gz(&[("sum.c", vec![b' '; 65 << 20])]));
    folder.grade("class");
    assert_eq!(folder.rows(&["summary"]), ["handed in no C program: ada.tar.gz holds more than 64 MB"]);
}

#[test]
fn aliases_in_gradescopes_metadata_are_followed_within_a_limit() {
    let (folder, metadata) = (Folder::new(), "assignment_1_export/submission_metadata.yml");
    folder.write("assignment_1_export/submission_1/sum.c", RIGHT);
    folder.write(metadata, "who: &who [{name: Ada Ash, sid: 7}]\nsubmission_1: {submitters: *who}\n");
    folder.grade("assignment_1_export");
    assert_eq!(folder.rows(&["name"]), ["Ada Ash"]);

    let level = |depth: usize| format!("a{depth}: &a{depth} [{}]\n", format!("*a{},", depth - 1).repeat(9));
    folder.write(metadata, format!("a0: &a0 [x]\n{}", String::from_iter((1..=12).map(level))));
    assert!(folder.grade("assignment_1_export").err.contains("has aliases that stand for more than 32 MB"));
}
