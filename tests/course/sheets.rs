//! The sheets that take marks back to a gradebook. All the names here are made up.

use std::fs;

use crate::fixture::{Folder, RIGHT, stops_early};

const UNSUPPORTED: &str = "#include <pthread.h>\nint main(void) { pthread_exit(0); }\n";

/// Right, wrong, unsupported and right again, under these names.
fn class(names: [&str; 4]) -> Folder {
    let folder = Folder::new();
    for (name, text) in names.iter().zip([RIGHT, &stops_early(), UNSUPPORTED, RIGHT]) {
        folder.write(&format!("class/{name}"), text);
    }
    folder
}

pub fn canvas() -> Folder {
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
fn canvas_gets_its_gradebook_back() {
    let sheet = "\u{feff}Student,ID,SIS User ID,Section,Warm-up (70),Sum to n (71),Current Score\n\
        ,,,,,Manual Posting,\n    Points Possible,,,,5.00,20.00,(read only)\n\
        \"Aaron, Al\",100,s102,A,5,,\n\"Ash, Zoë\",101,s1,A,4.50,<|20>,90\n\"Birch, Bo\",102.0,s2,A,,<|0>,\n\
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

/// Ann and Cy are right, and Bo is wrong.
fn three() -> Folder {
    let folder = Folder::new();
    for (name, text) in [("s1", RIGHT), ("s2", &stops_early()), ("s3", RIGHT)] {
        folder.write(&format!("class/{name}.c"), text);
    }
    folder
}

#[track_caller]
fn assert_refused(folder: &Folder, options: &str, sheet: &str, words: &str) {
    folder.write("book.csv", sheet);
    folder.refuse_to_grade(&format!("class --sheet book.csv {options}"), words);
}

#[test]
fn a_cell_that_holds_something_stays_and_its_student_is_named() {
    let folder = three();
    let sheet = "Student,ID,Sum to n (77)\nPoints Possible,,20\nAnn,s1,17.50\nBo,s2,EX\nCy,s3,<|20>\n";
    let out = assert_filled(&folder, "book.csv", "", sheet, utf8);
    for said in ["Ann (s1) has `17.50`, and earned 20", "Bo (s2) has `EX`", "--replace-numbers"] {
        assert!(out.contains(said), "{out}");
    }
    assert!(folder.read("grades/report.html").contains("Bo (s2) has `EX`"));
    assert_filled(&folder, "book.csv", "--replace-numbers", &sheet.replace("17.50", "<17.50|20>"), utf8);
}

#[test]
fn a_column_of_notes_takes_marks_only_in_a_french_worksheet() {
    let folder = three();
    assert_refused(&folder, "", "ID,Name,Note\ns1,Ann,extension to Friday\ns2,Bo,\n", "say with --column");
    assert_filled(&folder, "book.csv", "", "ID;Note;Note maximale\ns1;<|20>;20,00\n", utf8);
}

#[test]
fn a_second_column_of_students_is_asked_about() {
    let folder = three();
    let sheet = "Partner,ID,Name,Grade\ns2,s1,Ann,<|100>\ns3,s2,Bo,<|0>\ns1,s3,Cy,<|100>\n";
    assert_filled(&folder, "book.csv", "--id-column ID", sheet, utf8);
    folder.refuse_to_grade(
        "class --sheet book.csv",
        "--id-column which column holds each row's own student: `Partner`; `ID`",
    );
    assert_refused(&folder, "", "Tutor,ID,Grade\ns3,s1,\ns3,s4,\n", "say with --id-column");
    assert_filled(&folder, "book.csv", "", "Login,Alias,Grade\ns1,S1,<|100>\ns2,S2,<|0>\n", utf8);
}

#[test]
fn namesakes_never_share_a_mark() {
    let folder = class(["Wei Li.c", "123.c", "cy.c", "0123.c"]);
    assert_refused(&folder, "", "Name,Group,Grade\nWei Li,A,\nWei Li,B,\n", "row 2 (`Wei Li`) or row 3 (`Wei Li`)");
    assert_refused(&folder, "", "ID,Grade\n123,\n", "one of 2 submissions");
    assert_filled(&folder, "book.csv", "", "ID,Grade\n0123,<|100>\n123,<|0>\n", utf8);
    folder.write("class/Wei Li/main.c", stops_early());
    assert_refused(&folder, "", "Name,Grade\nWei Li,\n", "one of 2 submissions");
}

#[test]
fn the_headings_are_found_under_a_title_and_above_a_fuller_row_or_are_asked_for() {
    let folder = three();
    assert_filled(
        &folder,
        "book.csv",
        "",
        "Sum to n,Spring,Room 4,Dr Oak\n\nID,Grade\ns0,7,late,ill\ns1,<|100>\n",
        utf8,
    );
    let sheet = ",Sum to n,Warm-up\nID,Tutor,Section\ns1,<|100>,\n";
    assert_filled(&folder, "book.csv", "--heading-row 1", sheet, utf8);
    folder.refuse_to_grade("class --sheet book.csv", "say with --heading-row");
    assert_refused(&folder, "", "ID,Grade,Tutor\ns1,,\nID,Tutor,Grade\ns2,,\n", "both have headings");
    assert_refused(&folder, "", "ID,Sum to n,Sum to n\ns1,,\n", "say with --column");
    assert_refused(&folder, "--column Lab1", "ID,Lab10\ns1,\n", "no column `lab1`");
}

#[test]
fn full_marks_come_only_from_a_cell_that_is_labelled_so() {
    let folder = three();
    assert_filled(&folder, "book.csv", "--column Lab1", "ID,Lab1 (max 10),Lab2 (max 9)\ns1,<|10>,3\n", utf8);
    assert_filled(&folder, "book.csv", "", "ID,Name,Grade\n,Weight,0.05\n,Points Possible,10\ns1,Ann,<|10>\n", utf8);
    assert_refused(&folder, "", "ID,Name,Grade\n,Weight,0.05\ns1,Ann,\n", "--points");
    assert_refused(&folder, "", "ID,Grade,Maximum Grade\ns1,,10\ns2,,20\n", "(it has 10; 20)");
    let thousand = "Username\t\"Sum to n [Total Pts: 1,000 Score] |991\"\ns1\t";
    assert_refused(&folder, "", thousand, "(it has 1; 1000)");
    assert_filled(&folder, "book.csv", "--points 1000", &format!("{thousand}<|1000>"), utf8);
}

fn moodle(owners: [&str; 4]) -> Folder {
    class(owners.map(|owner| format!("{owner}_assignsubmission_file/a.c")).each_ref().map(|name| &**name))
}

#[test]
fn a_moodle_groups_mark_goes_to_its_members_and_not_to_whoever_has_its_id() {
    let folder = moodle(["Team A_12", "Team B_11", "Team C_40", "Di Dogwood_14"]);
    let sheet = "Identifier,Full name,Group,Grade,Maximum Grade\n\
        Participant 11,Zoë Ash,Team A,<|10>,10.00\nParticipant 12,Bo Birch,Team: B,<|0>,10.00\n\
        Participant 13,Cy Cedar,Team A,<|10>,10.00\nParticipant 14,Di Dogwood,,<|10>,10.00\n\
        Participant 40,Ed Elm,Team C,,10.00\n";
    assert!(assert_filled(&folder, "book.csv", "", sheet, utf8).contains("matched by `Group`"));
    let without_groups = "Identifier,Full name,Grade\nParticipant 11,Zoë Ash,\nParticipant 12,Bo Birch,\n";
    assert_refused(&folder, "", without_groups, "If that is a group");
    let in_russian = "Идентификатор,Полное имя,Группа\nУчастник 11,Зоя,Team A\nУчастник 12,Борис,Team B\n";
    assert_refused(&folder, "", in_russian, "If that is a group");
}

#[test]
fn a_name_is_the_same_as_a_mac_spells_it() {
    let folder = moodle(["Zoe\u{308} Ash_1", "Bo OBirch_2", "Cy Cedar_3", "Di Dogwood_4"]);
    let sheet =
        "Identifier,Full name,Grade,Maximum Grade\nParticipant 1,Zoë Ash,<|5>,#N/A\nParticipant 2,Bo O'Birch,<|0>,5\n";
    assert_filled(&folder, "book.csv", "", sheet, utf8);
}

#[test]
fn a_sheet_that_uses_a_scale_is_refused() {
    let folder = moodle(["Zoë Ash_1", "Bo Birch_2", "Cy Cedar_3", "Di Dogwood_4"]);
    let sheet = "Identifier,Full name,Grade,Scale\nParticipant 1,Zoë Ash,,\"Not yet\nCompetent\"\n";
    assert_refused(&folder, "--points 10", sheet, "marked on a scale");
}

#[test]
fn canvas_names_the_members_of_a_group_who_have_no_file() {
    let (folder, said) = (canvas(), "a group's work once, under one member's id");
    let out = assert_filled(&folder, "book.csv", "", "Student,ID,Grade\nAsh,101,<|100>\nHer partner,104,\n", utf8);
    assert!(out.contains("no submission (1): Her partner (104)") && out.contains(said), "{out}");
    assert!(folder.grade("class").err.contains(said));
}
