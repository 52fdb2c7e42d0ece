//! Marks, and the sheets that take them back to a gradebook. All the names here are made up.

use std::fs;

use crate::fixture::{Folder, RIGHT, stops_early, wrong_for_zero};

const UNSUPPORTED: &str = "#include <pthread.h>\nint main(void) { pthread_exit(0); }\n";

/// Right, wrong, unsupported and right again, under these names.
fn class(names: [&str; 4]) -> Folder {
    let folder = Folder::new();
    for (name, text) in names.iter().zip([RIGHT, &stops_early(), UNSUPPORTED, RIGHT]) {
        folder.write(&format!("class/{name}"), text);
    }
    folder
}

fn canvas() -> Folder {
    class(["ashzoë_101_901_a.c", "birchbo_102_902_a.c", "cedarcy_103_903_a.c", "guestgil_199_904_a.c"])
}

/// In `sheet`, `<old|new>` stands for a cell before and after.
#[track_caller]
fn assert_filled(folder: &Folder, file: &str, options: &str, sheet: &str, encode: fn(&str) -> Vec<u8>) -> String {
    let cell = regex::Regex::new("<([^|>]*)\\|([^>]*)>").unwrap();
    folder.write(file, encode(&cell.replace_all(sheet, "$1")));
    let ran = folder.grade(&format!("class --sheet {file} {options}"));
    let copy = fs::read(folder.path(&format!("grades/marks.{}", file.rsplit('.').next().unwrap()))).unwrap();
    assert!(copy == encode(&cell.replace_all(sheet, "$2")), "{}", String::from_utf8_lossy(&copy));
    ran.out
}

fn utf8(text: &str) -> Vec<u8> {
    text.into()
}

#[test]
fn without_a_rubric_it_is_all_or_nothing_and_doubtful_zeros_stay_blank() {
    let folder = canvas();
    assert!(folder.grade("class").out.contains("Mark by hand, uses C that verifix does not model (1): cedarcy"));
    let table = folder.read("grades/grades.csv");
    let ends: Vec<&str> = table.lines().map(|line| &line[line.rmatch_indices(',').nth(1).unwrap().0..]).collect();
    assert_eq!(ends, [",score,student_id", ",100,101", ",0,102", ",,103", ",100,199"]);
    assert!(folder.read("grades/marks.csv").starts_with("\u{feff}student_id,name,score,review\r\n101,ashzoë,100,\r\n"));
}

#[test]
fn an_answer_cut_short_is_flagged() {
    let folder = Folder::new();
    folder.write("class/ada.c", "int main(void) { unsigned long long turns = 1; while (turns) turns += 2; }");
    let ran = folder.verifix("grade class --assignment course/sum --time-limit 0.001");
    assert!(ran.out.contains("Mark by hand"), "{ran:?}");
    assert_eq!(folder.rows(&["score"]), ["null"]);
}

#[test]
fn a_rubric_gives_marks_for_tests_a_proof_and_being_near() {
    let folder = Folder::new();
    let empty = format!("int pad[] = {{{}}};\nint main(void) {{ return 0; }}\n", "0, ".repeat(400));
    for (name, text) in [("ada", RIGHT), ("bo", &stops_early()), ("cy", &wrong_for_zero()), ("di", &empty), ("ed", "{")]
    {
        folder.write(&format!("class/{name}.c"), text);
    }
    folder.write("course/sum/assignment.toml", "[rubric]\n");
    folder.grade("class --points 10");
    let scores: Vec<f64> = folder.rows(&["score"]).iter().map(|score| score.parse().unwrap()).collect();
    assert_eq!([scores[0], scores[1], scores[3], scores[4]], [10., 4., 0., 0.]);
    assert!(6. < scores[2] && scores[2] <= 8., "{scores:?}");

    folder.write("course/sum/assignment.toml", "[rubric]\ntests = 3\nproof = 1\nnear = 0\n");
    assert!(folder.grade("class").err.contains("0 to check"));
    assert_eq!(folder.rows(&["score"]), ["100.0", "0.0", "75.0", "0.0", "0.0"]);
    for (rubric, words) in [("test = 3", "unknown field `test`"), ("unproved = 50", "from 0 to 1")] {
        folder.write("course/sum/assignment.toml", format!("[rubric]\n{rubric}\n"));
        folder.verifix("grade class --assignment course/sum").assert_refused(words);
    }
}

#[test]
fn canvas_gets_its_gradebook_back() {
    let sheet = "\u{feff}Student,ID,SIS User ID,Section,Warm-up (70),Sum to n (71),Current Score\n\
        ,,,,,Manual Posting,\n    Points Possible,,,,5.00,20.00,(read only)\n\
        \"Aaron, Al\",100,s102,A,5,,\n\"Ash, Zoë\",101,s1,A,4.50,<|20>,90\n\"Birch, Bo\",102.0,s2,A,,<12|0>,\n\
        \"Cedar, Cy\",103,s3,A,,7,";
    let out = assert_filled(&canvas(), "book.csv", "", sheet, utf8);
    for said in ["2 marks out of 20", "Not in the sheet (1): guestgil", "no submission (1): Aaron, Al (100)"] {
        assert!(out.contains(said), "{out}");
    }
}

#[test]
fn moodle_gets_its_worksheet_back_as_a_european_excel_saved_it() {
    let names = [("Zoë Ash", 5200), ("Bo Birch", 5201), ("Cy Cedar", 5202), ("Di Dogwood", 5203)];
    let names = names.map(|(name, id)| format!("{name}_{id}_assignsubmission_file/a.c"));
    let sheet = "Identifier;Full name;Status;Grade;Maximum Grade;Feedback comments\r\n\
        Participant 5200;Zoë Ash;Submitted;<|7,5>;7,50;\"Two\r\nlines; \"\"ok\"\"\"\r\n\
        Participant 5201;Bo Birch;Submitted;<|0>;7,50;\r\n\r\n";
    let latin = |text: &str| text.chars().map(|character| character as u8).collect();
    let out = assert_filled(&class(names.each_ref().map(|name| &**name)), "sheet.csv", "", sheet, latin);
    assert!(out.contains("Not in the sheet (2): Cy Cedar, Di Dogwood"), "{out}");
}

#[test]
fn blackboard_gets_its_utf16_back_and_an_unclear_column_is_asked_for() {
    let names = ["zash", "bbirch", "ccedar", "dd"].map(|user| format!("Lab 1_{user}_attempt_2026-02-01-09-00-00_a.c"));
    let folder = class(names.each_ref().map(|name| &**name));
    let sheet = "\"Last Name\"\t\"Username\"\t\"Total [Total Pts: up to 60 Score] |8\"\t\"Lab1 [Total Pts: 50 Score] |9\"\n\
        \"Ash\"\t\"ZAsh\"\t\"\"\t\"<Needs Grading|50>\"\n\"Birch\"\t\"bbirch\"\t\"\"\t\"<|0>\"\n";
    let wide = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_filled(&folder, "gc.xls", "--column lab1", sheet, wide);
    let refused = |options: &str| folder.verifix(&format!("grade class --assignment course/sum --sheet {options}"));
    refused("gc.xls").assert_refused("say with --column");
    refused("gc.xls --column lab2").assert_refused("its columns are `Last Name`");
    refused("course/sum/reference.c").assert_refused("no column holds the students' ids");
    folder.write("book.xlsx", b"PK\x03\x04");
    refused("book.xlsx").assert_refused("save it as CSV");
}

#[test]
fn a_roster_with_no_column_for_marks_gains_one() {
    let folder = class(["ada.c", "bo.c", "cy.c", "007.c"]);
    let sheet = "Spring term\nlogin,name<|,Sum to n>\nada,Ada Ash<|,100>\ncy,Cy Cedar<|,>\n7<|,,100>\n";
    assert_filled(&folder, "roster.csv", "", sheet, utf8);
    assert!(folder.grade("class --sheet roster.csv").err.contains("gives no full marks"));
}
