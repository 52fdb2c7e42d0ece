//! Grading a class, and what it tells the instructor.

use std::fs;
use std::process::Stdio;

use serde_json::Value;

use crate::fixture::{Folder, REFERENCE, RIGHT, Ran, Running, VERIFIX, eventually, stops_early, wrong_for_zero};

const GRADE: &str = "grade class --assignment course/sum --time-limit 60";

fn grade(folder: &Folder, options: &str) -> Ran {
    let ran = folder.verifix(&format!("{GRADE} {options}"));
    assert_eq!(ran.code, Some(0), "{ran:?}");
    ran
}

fn records(folder: &Folder, file: &str) -> Vec<Value> {
    folder.read(file).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn verdicts(folder: &Folder, file: &str) -> Vec<String> {
    let words = |record: &Value| ["name", "verdict"].map(|field| record[field].as_str().unwrap()).join(" ");
    records(folder, file).iter().map(words).collect()
}

fn class_of_distinct_files(size: usize) -> Folder {
    let folder = Folder::new();
    for student in 0..size {
        folder.write(&format!("class/{student:02}.c"), format!("{RIGHT}/* {student} */\n"));
    }
    folder
}

#[test]
fn a_mixed_class_is_graded_past_its_bad_files() {
    let folder = Folder::new();
    folder.write("class/ada.c", RIGHT);
    folder.write("class/bo/src/main.c", stops_early());
    folder.write("class/cy/sum.c", stops_early());
    folder.write("class/di.c", b"\x7fELF\0\0\xff\x1b[2J");
    folder.write("class/ed/notes.txt", "");
    folder.write("class/flo.c", wrong_for_zero());
    assert!(folder.command("mkfifo", "class/gus.c").status().unwrap().success());
    let ran = grade(&folder, "--points 20");

    let expected =
        ["ada verified", "bo repaired", "cy repaired", "di invalid", "ed error", "flo repaired", "gus error"];
    assert_eq!(verdicts(&folder, "grades/grades.jsonl"), expected);
    assert!(ran.err.contains("7 submissions, 4 distinct: 0 already checked, 4 to check."), "{ran:?}");
    assert!(ran.out.contains("Wrong, but passing every test (1): flo") && !ran.out.contains('\x1b'), "{ran:?}");
    assert!(folder.read("grades/grades.csv").contains("\ncy,class/cy/sum.c,repaired,0,2,false,1,1,"));
    assert_eq!(records(&folder, "grades/grades.jsonl")[2]["same_as"], "bo");

    let results = |name| serde_json::from_str::<Value>(&folder.read(&format!("grades/gradescope/{name}/results.json")));
    let [ada, bo, ed] = ["ada", "bo", "ed"].map(|name| results(name).unwrap());
    assert_eq!([&ada["score"], &bo["score"], &ed["score"]], [20., 0., 0.]);
    // With any hidden test, Gradescope would hide the student's total.
    assert_eq!(Vec::from_iter(bo["tests"].as_array().unwrap().iter().map(|test| &test["visibility"])), ["visible"]);
    assert!(!bo.to_string().contains("<="), "{bo}");

    // The new test does catch the program that the old ones let through.
    assert_eq!(
        [folder.read("grades/new-tests/new-1.in").trim(), folder.read("grades/new-tests/new-1.out").trim()],
        ["0"; 2]
    );
    assert!(folder.command("cp", "-r grades/new-tests/. course/sum/tests").status().unwrap().success());
    assert!(!grade(&folder, "").out.contains("passing every test"));
    assert!(!folder.path("grades/new-tests/new-1.in").exists());
}

#[test]
fn git_applies_each_patch_and_the_result_is_verified() {
    let folder = Folder::new();
    let windows = format!("/* café */\n{}", stops_early()).replace('\n', "\r\n");
    let wide: Vec<u8> = format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write("class/latin/my sum.c", windows.chars().map(|character| character as u8).collect::<Vec<u8>>());
    folder.write("class/plain/sum.c", stops_early().trim_end());
    folder.write("class/wide/sum.c", wide);
    assert!(folder.command("git", "init -q").status().unwrap().success());
    grade(&folder, "");
    for name in ["latin", "plain", "wide"] {
        let git = folder.command("git", &format!("-C class/{name} apply ../../grades/patches/{name}.patch")).output();
        assert!(git.as_ref().unwrap().status.success(), "{git:?}");
    }
    grade(&folder, "");
    assert_eq!(verdicts(&folder, "grades/grades.jsonl"), ["latin verified", "plain verified", "wide verified"]);
    assert_eq!(fs::read_dir(folder.path("grades/patches")).unwrap().count(), 0);
    assert!(fs::read(folder.path("class/latin/my sum.c")).unwrap().starts_with(b"/* caf\xe9 */\r\n"));
}

#[test]
fn students_text_stays_text() {
    let folder = Folder::new();
    folder.write("class/=SUM(1).c", RIGHT);
    folder.write("class/<img src=x>\x1b[2J.c", stops_early().replace("total += i;", "total += i; /* </td><script> */"));
    folder.write("class/printer.c", RIGHT.replace("%d\\n", "</pre><script>%d"));
    folder.write("class/broken.c", "<script>");
    assert!(!grade(&folder, "").out.contains('\x1b'));
    assert!(folder.read("grades/grades.csv").contains("\n'=SUM(1),"));
    let page = folder.read("grades/report.html");
    assert!(page.contains("&lt;img src=x&gt;") && page.contains("&lt;/pre&gt;&lt;script&gt;"));
    assert!(["<script", "<img", "<link", "://"].iter().all(|live| !page.contains(live)));
    assert!(page.contains("Most common mistakes") && page.contains("Proved fix: 1 token"));
}

#[test]
fn an_interrupted_run_resumes() {
    let folder = class_of_distinct_files(12);
    let first = Running(folder.command(VERIFIX, GRADE).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
    let stored = || {
        let entries = fs::read_dir(folder.path("grades/checked")).into_iter().flatten().flatten();
        entries.filter(|entry| entry.path().extension().is_some()).count()
    };
    eventually(|| (stored() > 0).then_some(()));
    drop(first);
    let progress = format!("{} already checked, {} to check", stored(), 12 - stored());
    let second = grade(&folder, "");
    assert!(second.err.contains(&progress) && second.out.contains("12 submissions: 12 verified."), "{second:?}");
}

#[test]
fn shards_share_out_the_class_and_add_up() {
    let folder = class_of_distinct_files(6);
    let mut parts = Vec::new();
    for shard in 1..=3 {
        grade(&folder, &format!("--shard {shard}/3"));
        parts.extend(verdicts(&folder, &format!("grades/shard-{shard}-of-3.jsonl")));
    }
    parts.sort();
    assert!(grade(&folder, "").err.contains("6 already checked, 0 to check"));
    assert_eq!(parts, verdicts(&folder, "grades/grades.jsonl"));
}

#[test]
fn a_class_that_agrees_casts_doubt_on_the_reference() {
    const DOUBT: &str = "The reference may be the one at fault";
    let folder = class_of_distinct_files(3);
    folder.write("class/odd.c", wrong_for_zero());
    assert!(!grade(&folder, "").out.contains(DOUBT));
    folder.write("course/sum/reference.c", REFERENCE.replace("sum = 0", "sum = 1").replace("zebra = 1", "zebra = 2"));
    assert!(grade(&folder, "").out.contains(DOUBT));
    assert!(folder.read("grades/report.html").contains(DOUBT));
}

#[test]
fn what_stops_a_run_is_named() {
    let folder = class_of_distinct_files(1);
    fs::create_dir(folder.path("empty")).unwrap();
    folder.verifix("grade nowhere --assignment course/sum").assert_refused("cannot read nowhere");
    folder.verifix("grade empty --assignment course/sum").assert_refused("found no submissions");
    folder.verifix(&format!("{GRADE} --shard 0/2")).assert_refused("from 1 to N");
    folder.verifix(&format!("{GRADE} --out course/sum/reference.c")).assert_refused("--out");
    folder.write("course/sum/reference.c", "int main(void) { return }");
    folder.verifix(GRADE).assert_refused("the assignment cannot be used");
}
