//! Marks, with and without a rubric.

use crate::fixture::{Folder, RIGHT, stops_early, wrong_for_zero};
use crate::sheets::canvas;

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
fn a_missing_semicolon_is_one_mistake() {
    let folder = Folder::new();
    folder.write("course/sum/assignment.toml", "[rubric]\n");
    folder.write("class/ada.c", RIGHT.replace("+= i;", "+= i"));
    folder.write("class/bo.c", stops_early().replace("+= i;", "+= i"));
    folder.write("class/cy.c", "int main(void) { return 0 }");
    folder.grade("class");
    assert_eq!(folder.rows(&["verdict", "score"]), ["invalid|40.0", "invalid|26.67", "invalid|0.0"]);
}

#[test]
fn padding_buys_no_marks_for_being_near() {
    let folder = Folder::new();
    folder.write("course/sum/reference.c", include_str!("../../assignments/temperature/reference.c"));
    folder.write("course/sum/assignment.toml", "[rubric]\n");
    for (index, text) in crate::secrecy::padded_temperature().iter().enumerate() {
        folder.write(&format!("class/{index}.c"), text);
    }
    folder.grade("class");
    assert_eq!(folder.rows(&["score"]), ["0.0"; 3]);
}
