//! Programs that were saved in a code page.

use std::io::Write;
use std::process::Stdio;

use encoding_rs::{Encoding, GBK, WINDOWS_1251, WINDOWS_1252};

use crate::fixture::{Folder, REFERENCE, RIGHT, Ran, VERIFIX, stops_early};

fn saved(encoding: &'static Encoding, words: &str, program: &str) -> Folder {
    let (folder, labelled) = (Folder::new(), format!("printf(\"{words}"));
    folder.write("course/sum/reference.c", REFERENCE.replace("printf(\"", &labelled));
    folder.write("class/ada.c", encoding.encode(&program.replace("printf(\"", &labelled)).0);
    folder
}

#[test]
fn a_right_program_is_right_in_any_code_page() {
    for (encoding, words) in [(GBK, "周长是"), (WINDOWS_1251, "Сумма: "), (WINDOWS_1252, "£")] {
        let folder = saved(encoding, words, RIGHT);
        folder.grade("class");
        assert_eq!(folder.rows(&["verdict", "score"]), ["verified|100.0"], "{words}");
    }
}

#[test]
fn a_failing_output_names_the_encoding_and_is_no_zero_if_that_may_be_its_cause() {
    let (too_short_to_tell, mistaken) = (saved(GBK, "是", RIGHT), saved(WINDOWS_1252, "Média ", &stops_early()));
    for (folder, score) in [(too_short_to_tell, "null"), (mistaken, "0.0")] {
        let ran = folder.verifix("check class/ada.c --assignment course/sum --time-limit 60");
        assert!(ran.out.contains("The file is not UTF-8"), "{ran:?}");
        let mut tutor = folder.command(VERIFIX, "watch class/ada.c --assignment course/sum --plain --time-limit 60");
        let mut tutor = tutor.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        tutor.stdin.take().unwrap().write_all(b"q\n").unwrap();
        let screen = Ran::from(tutor.wait_with_output().unwrap()).out;
        assert!(screen.contains("The file is not UTF-8"), "{screen}");
        folder.grade("class");
        assert_eq!(folder.rows(&["score"]), [score]);
        assert!(folder.read("grades/gradescope/ada/results.json").contains("save it as UTF-8"));
    }
}

#[test]
fn utf16_with_no_mark_is_named() {
    let folder = Folder::new();
    folder.write("sum.c", Vec::from_iter(RIGHT.encode_utf16().flat_map(u16::to_le_bytes)));
    assert!(folder.verifix("check sum.c --assignment course/sum").out.contains("If its encoding is UTF-16"));
}
