//! The autograder's zip, run in a tree laid out as Gradescope's `/autograder` is.
#![cfg(carries_z3)]

use std::fs;

use serde_json::Value;

use crate::fixture::{Folder, RIGHT, SECRET, stops_early};

fn build(folder: &Folder) {
    let ran = folder.verifix("autograder --assignment course/sum --points 20 --time-limit 60");
    assert!(ran.code == Some(0) && ran.out.contains("Wrote autograder.zip"), "{ran:?}");
    let zip = fs::File::open(folder.path("autograder.zip")).unwrap();
    zip::ZipArchive::new(zip).unwrap().extract(folder.path("unpacked")).unwrap();
    fs::create_dir(folder.path("autograder")).unwrap();
    // By another process: a file that this one had open for writing could be too busy to run.
    for (program, arguments) in [
        ("cp", "-r unpacked autograder/source"),
        ("cp", "unpacked/run_autograder autograder"),
        ("sh", "autograder/source/setup.sh"),
    ] {
        assert!(folder.command(program, arguments).status().unwrap().success(), "{arguments}");
    }
    fs::remove_dir_all(folder.path("course")).unwrap();
}

/// The score, and all that the student can read.
fn hand_in(folder: &Folder, lay_out: impl FnOnce()) -> (f64, String) {
    let _ = fs::remove_dir_all(folder.path("autograder/submission"));
    fs::create_dir(folder.path("autograder/submission")).unwrap();
    lay_out();
    assert!(folder.command(folder.path("autograder/run_autograder"), "").output().unwrap().status.success());
    let results: Value = serde_json::from_str(&folder.read("autograder/results/results.json")).unwrap();
    assert_eq!(results["stdout_visibility"], "hidden");
    let tests = results["tests"].as_array().into_iter().flatten();
    assert!(tests.clone().all(|test| test["visibility"] == "visible"), "a hidden test hides the total: {results}");
    let visible: String = tests.chain([&results]).filter_map(|part| part["output"].as_str()).collect();
    assert!(!visible.contains(SECRET), "{visible}");
    (results["score"].as_f64().unwrap(), visible)
}

#[test]
fn it_grades_whatever_is_handed_in_and_follows_the_hint_policy() {
    let folder = Folder::new();
    build(&folder);
    let file =
        |name: &str, text: &str| hand_in(&folder, || folder.write(&format!("autograder/submission/{name}"), text));
    assert_eq!([file("Sum.c", RIGHT).0, file("lab/sum.c", RIGHT).0], [20., 20.]);

    let link =
        || std::os::unix::fs::symlink("../source/assignment/reference.c", folder.path("autograder/submission/sum.c"));
    let (score, said) = hand_in(&folder, || link().unwrap());
    assert!(score == 0. && said.contains("sum.c is a symbolic link"), "{said}");
    assert!(hand_in(&folder, || ()).1.contains("handed in no file"));

    for (policy, has_place, has_cause) in
        [("", true, true), ("furthest_step = 2", true, false), ("wait_seconds = 9", false, false)]
    {
        folder.write("autograder/source/assignment/assignment.toml", format!("[hints]\n{policy}\n"));
        let (score, said) = file("sum.c", &stops_early());
        assert!(score == 0. && said.contains("Expected:") && !said.contains("fix") && !said.contains("<="), "{said}");
        assert_eq!([said.contains("line 7"), said.contains("`i < n`")], [has_place, has_cause], "{said}");
    }

    let for_staff = folder.command(folder.path("autograder/run_autograder"), "").output().unwrap().stdout;
    assert!(String::from_utf8_lossy(&for_staff).contains("\n+    for (int i = 1; i <= n"));

    let long = RIGHT.replace("return 0;", &format!("puts(\"{}\");", "more ".repeat(1000)));
    assert!(file("sum.c", &long).1.contains("[cut: there is more]"));

    fs::remove_file(folder.path("autograder/source/assignment/reference.c")).unwrap();
    assert!(file("sum.c", RIGHT).1.contains("could not run"));
}

#[test]
fn an_assignment_that_cannot_be_used_makes_no_zip() {
    let folder = Folder::new();
    folder.write("course/sum/reference.c", "int main(void) { return }");
    folder.verifix("autograder --assignment course/sum").assert_refused("the assignment cannot be used");
    assert!(!folder.path("autograder.zip").exists());
}
