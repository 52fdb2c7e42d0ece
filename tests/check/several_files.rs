//! A program in several files, from the command line to the patch.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

use super::exercises::run;
use super::{answer, folder_of, verifix};

const HEADER: &str = "int toll(int hour);\n";
const MAIN: &str = "#include <stdio.h>\n#include \"toll.h\"\nstatic int own = 1;\nint main(void)\n{\n    int hour;\n    \
    scanf(\"%d\", &hour);\n    printf(\"%d\\n\", toll(hour) * own);\n}\n";
const TOLL: &str =
    "#include \"toll.h\"\nstatic int own = 5;\nint toll(int hour)\n{\n    return hour > 6 && hour < 10 ? own : 0;\n}\n";

/// The slip is in a file that is saved in Windows-1252, with CRLF.
fn course() -> (TempDir, Vec<u8>) {
    let folder = folder_of(&[
        ("ex/reference/main.c", MAIN),
        ("ex/reference/toll.c", TOLL),
        ("ex/reference/toll.h", HEADER),
        ("ex/tests/1.in", "8\n"),
        ("class/ada/main.c", MAIN),
        ("class/ada/toll.h", HEADER),
        ("class/bo/main.c", MAIN),
        ("class/bo/toll.c", TOLL),
        ("class/bo/toll.h", HEADER),
    ]);
    let right = [TOLL.replace('\n', "\r\n").as_bytes(), b"/* p\xe9age, d\xe9j\xe0 pay\xe9 */\r\n"].concat();
    let wrong =
        [TOLL.replace("> 6", "> 7").replace('\n', "\r\n").as_bytes(), &right[TOLL.len() + TOLL.lines().count()..]]
            .concat();
    fs::write(folder.path().join("class/ada/toll.c"), wrong).unwrap();
    (folder, right)
}

fn is_mended(folder: &TempDir, right: &[u8]) -> bool {
    let fixed = fs::read(folder.path().join("class/ada/toll.c")).unwrap();
    fixed.ends_with(&right[right.len() - 25..])
        && answer(&folder.path().join("class/ada"), &folder.path().join("ex"))["verdict"] == "verified"
}

#[test]
fn an_answer_counts_lines_and_offsets_within_each_file() {
    let (folder, _) = course();
    assert_eq!(run(folder.path(), "check class/bo/toll.c class/bo/main.c class/bo/toll.h --assignment ex").0, Some(0));
    let answer: Value = answer(&folder.path().join("class/ada"), &folder.path().join("ex"));
    let (edit, place) = (&answer["repair"]["edits"][0], &answer["hints"][0]["location"]);
    assert!(
        edit["file"] == "toll.c" && edit["line"] == 5 && edit["start"].as_u64() < Some(TOLL.len() as u64),
        "{edit}"
    );
    assert!(place["lines"][0] == 5 && place["text"] == "Look at line 5 of toll.c, in `toll`.", "{place}");
    assert_eq!(answer["repair"]["sources"]["main.c"], MAIN);

    fs::write(folder.path().join("class/bo/toll.h"), "\nint toll(int hour) oops;\n").unwrap();
    let problem = &super::answer(&folder.path().join("class/bo"), &folder.path().join("ex"))["diagnostics"][0];
    assert!(problem["file"] == "toll.h" && problem["line"] == 2, "{problem}");
}

#[test]
fn each_student_gets_one_row_and_a_patch_for_the_file_that_is_wrong() {
    let (folder, right) = course();
    let (code, said) = run(folder.path(), "grade class --assignment ex --time-limit 60");
    let rows = fs::read_to_string(folder.path().join("grades/grades.jsonl")).unwrap();
    let rows = rows.lines().map(|row| serde_json::from_str::<Value>(row).unwrap());
    let rows = Vec::from_iter(rows.map(|row| format!("{} {} {}", row["name"], row["verdict"], row["review"])));
    assert_eq!(
        (code, rows),
        (Some(0), vec![r#""ada" "repaired" null"#.into(), r#""bo" "verified" null"#.into()]),
        "{said}"
    );
    let patch = folder.path().join("grades/patches/ada.patch");
    assert!(
        Command::new("git")
            .arg("apply")
            .arg(patch)
            .current_dir(folder.path().join("class/ada"))
            .status()
            .unwrap()
            .success()
    );
    assert!(is_mended(&folder, &right));
}

#[test]
fn the_tutor_writes_a_fix_into_its_own_file_and_leaves_the_others() {
    let (folder, right) = course();
    let mut command = verifix();
    command.current_dir(&folder).args("watch class/ada --assignment ex --plain --time-limit 60".split(' '));
    let mut tutor =
        command.env("XDG_STATE_HOME", folder.path()).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(tutor.stdout.take().unwrap()).lines().map(Result::unwrap);
    let steps = [
        ("", "proved fix"),
        ("h", "line 5 of toll.c"),
        ("h", "3 of 5"),
        ("h", "4 of 5"),
        ("h", "5 of 5"),
        ("a", "Type y or n"),
        ("y", "toll.c.bak"),
    ];
    for (key, words) in steps {
        key.lines().for_each(|key| writeln!(tutor.stdin.as_ref().unwrap(), "{key}").unwrap());
        assert!(lines.any(|line| line.contains(words)), "{words}");
    }
    tutor.kill().and_then(|()| tutor.wait()).unwrap();
    assert!(is_mended(&folder, &right) && !folder.path().join("class/ada/main.c.bak").exists());
}

#[test]
fn a_mistake_and_an_error_have_places_that_an_editor_can_jump_to() {
    let (folder, _) = course();
    let said = run(folder.path(), "check class/ada --assignment ex --time-limit 60").1;
    assert!(said.contains("\nclass/ada/toll.c:5:5: Mistake 1"), "{said}");
    fs::write(folder.path().join("class/bo/toll.h"), "\nint toll(int hour) oops;\n").unwrap();
    let said = run(folder.path(), "check class/bo --assignment ex").1;
    assert!(said.contains("\nclass/bo/toll.h:2:"), "{said}");
}
