//! What release 0.1.0 wrote, kept in `released/`, still opens, and what it offered is still there.

use std::io::Write;
use std::process::Stdio;

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::fixture::{Folder, Ran, VERIFIX};
use crate::server::{Server, last_answer};

fn released() -> Folder {
    let folder = Folder::empty();
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/course/released/.");
    assert!(folder.command("cp", "-r").args([samples, "."]).status().unwrap().success());
    folder
}

/// Puts the ledger where a server of this folder's course looks for this user's.
fn server_with_ledger(folder: &Folder) -> Server<'_> {
    let digest = Sha256::digest(folder.path("course").canonicalize().unwrap().as_os_str().as_encoded_bytes());
    let course: String = digest[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    // SAFETY: it takes nothing and cannot fail.
    let user = rustix::process::geteuid().as_raw();
    folder.write(&format!(".local/state/verifix/server/{course}/{user}.json"), folder.read("ledger.json"));
    Server::start(folder, "")
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// Every field of `old` is in `new`, with a value of the same type.
#[track_caller]
fn assert_fields_kept(old: &Value, new: &Value, place: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (field, value) in old {
                let kept = new.get(field).unwrap_or_else(|| panic!("{place}.{field} is gone"));
                assert_fields_kept(value, kept, &format!("{place}.{field}"));
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            old.iter().zip(new).take(1).for_each(|(old, new)| assert_fields_kept(old, new, place));
        }
        (Value::Null, _) => {}
        _ => assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{place}: {old} became {new}"),
    }
}

#[test]
fn an_assignment_opens_and_an_answer_keeps_its_fields() {
    let folder = released();
    let (old, new) = (json(&folder.read("check.json")), folder.verifix("check sum.c --assignment course/sum --json"));
    assert_fields_kept(&old, &json(&new.out), "answer");
    assert_eq!((new.code, &json(&new.out)["verdict"]), (Some(1), &old["verdict"]));
}

#[test]
fn grading_again_in_an_old_folder_keeps_every_column_field_and_mark() {
    let (old, folder) = (released(), released());
    assert_eq!(folder.verifix("grade class --assignment course/sum --points 20 --time-limit 60").code, Some(0));
    let (old_table, new_table) = (old.read("grades/grades.csv"), folder.read("grades/grades.csv"));
    assert!(new_table.starts_with(old_table.lines().next().unwrap()));
    let start = |table: &str| Vec::from_iter(table.lines().map(|row| row.split(',').take(8).collect::<String>()));
    assert_eq!(start(&old_table), start(&new_table));
    for (old, new) in old.read("grades/grades.jsonl").lines().zip(folder.read("grades/grades.jsonl").lines()) {
        assert_fields_kept(&json(old), &json(new), "record");
    }
    for name in ["ada", "bo", "cy", "di"] {
        let [old, new] = [&old, &folder].map(|it| json(&it.read(&format!("grades/gradescope/{name}/results.json"))));
        assert_fields_kept(&old, &new, name);
        assert_eq!(old["score"], new["score"]);
    }
    assert_eq!(old.read("grades/patches/bo.patch"), folder.read("grades/patches/bo.patch"));
}

#[test]
fn the_server_reads_an_old_ledger_and_answers_an_old_client() {
    let folder = released();
    let server = server_with_ledger(&folder);
    for exchange in folder.read("protocol.jsonl").lines().map(json) {
        let (old, new) =
            (exchange["replies"].as_array().unwrap(), Vec::from_iter(server.ask(exchange["request"].clone())));
        assert_fields_kept(old.last().unwrap(), new.last().unwrap(), "reply");
        if exchange["request"]["ask"] == "check" {
            let (old, new) = (last_answer(old.clone()), last_answer(new));
            assert_fields_kept(&old, &new, "answer");
            assert!(new["hints"][0]["explanation"].is_object() && new["hints"][0]["blanked"].is_null(), "{new}");
        }
    }
}

#[test]
fn a_students_progress_opens() {
    let folder = released();
    let _server = server_with_ledger(&folder);
    assert!(folder.command("mv", "progress .local/state/verifix").status().unwrap().success());
    assert!(folder.verifix("list --server socket").out.contains("1 mistake left"));
    let mut tutor = folder.command(VERIFIX, "watch sum.c --assignment sum --server socket --plain");
    let mut tutor = tutor.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    tutor.stdin.take().unwrap().write_all(b"q\n").unwrap();
    let ran = Ran::from(tutor.wait_with_output().unwrap());
    assert!(ran.out.contains("hint 3 of 5"), "{ran:?}");
}
