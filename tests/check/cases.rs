//! Each folder under `tests/cases` is an assignment, and each other C file in it is a student's program. Comments say
//! what its answer must be, so adding a case is adding a file:
//!
//! ```text
//! // expect: wrong | repaired     the verdict, or any of several
//! // input: 3\n1 2 3\n            the failing input
//! // fault: overflow              the kind of fault, or `none`
//! // tokens: 2                    the most tokens that the repair may change
//! // lacks: ++;                   what the repaired code must not hold
//! // assumes: no-overflow         all that the proof assumes
//! // says: still running          what the summary must hold, and with `never-says`, must not
//! // witness: 29 100\n            an input that the program fails under gcc, and that a repair must pass
//! ```
//!
//! `tests/traps` has the same form. Each program there invites a false proof or a false alarm, and its comment says how.
//!
//! `VERIFIX_CASES=word cargo test --test check cases` runs only the files whose path holds the word.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use serde_json::Value;

use super::{answer, folder_of};

#[test]
fn every_case_gets_its_answer() {
    run_all("tests/cases", |path| path.extension().is_some_and(|end| end == "c"));
}

#[test]
fn no_trap_gives_a_false_proof_or_a_false_alarm() {
    run_all("tests/traps", |path| path.ends_with("student.c"));
}

fn run_all(folder: &str, is_program: fn(&Path) -> bool) {
    let wanted = std::env::var("VERIFIX_CASES").unwrap_or_default();
    let folders = sorted_entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let is_case = |path: &PathBuf| is_program(path) && path.to_string_lossy().contains(&wanted);
    let files: Vec<_> = folders.iter().flat_map(|folder| sorted_entries(folder)).filter(is_case).collect();
    assert!(!files.is_empty() || !wanted.is_empty(), "{folder} holds no case");
    let (queue, failures) = (Mutex::new(files.iter()), Mutex::new(Vec::new()));
    let next = || queue.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(file) = next() {
                    let failure = run(file).err().map(|why| format!("{}: {why}", file.display()));
                    failures.lock().unwrap().extend(failure);
                }
            });
        }
    });
    let failures = failures.into_inner().unwrap();
    assert!(failures.is_empty(), "{} of {} cases failed:\n{}", failures.len(), files.len(), failures.join("\n"));
}

fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn run(file: &Path) -> Result<(), String> {
    let text = String::from_utf8_lossy(&fs::read(file).unwrap()).into_owned();
    let comment = |key: &str| text.lines().find_map(|line| Some(line.strip_prefix(&format!("// {key}:"))?.trim()));
    let own_reference = file.ends_with("reference.c").then_some("verified");
    let verdicts = comment("expect").or(own_reference).ok_or("it has no `// expect:` line")?;
    let answer = answer(file, file.parent().unwrap());
    let failing = &answer["counterexample"];
    let require = |holds: bool, wanted: &str, found: &Value| match holds {
        true => Ok(()),
        false => Err(format!("expected {wanted}, found {found}. {} {failing}", answer["summary"])),
    };
    require(verdicts.split('|').any(|verdict| answer["verdict"] == verdict.trim()), verdicts, &answer["verdict"])?;
    require(carries_its_evidence(&answer), "the fields that the verdict must carry", &answer)?;
    if let Some(input) = comment("input") {
        require(failing["input"] == input.replace("\\n", "\n"), input, &failing["input"])?;
    }
    let says = |words: &str| answer["summary"].as_str().is_some_and(|summary| summary.contains(words));
    require(comment("says").is_none_or(says), comment("says").unwrap_or_default(), &answer["summary"])?;
    require(!comment("never-says").is_some_and(says), "other words", &answer["summary"])?;
    if let Some(kind) = comment("fault") {
        require(failing["fault"]["kind"].as_str().unwrap_or("none") == kind, kind, &failing["fault"])?;
    }
    if let Some(most) = comment("tokens") {
        let changed = answer["repair"]["tokens_changed"].as_u64();
        require(changed.is_some_and(|changed| changed <= most.parse().unwrap()), most, &answer["repair"])?;
    }
    if let Some(assumed) = comment("assumes") {
        let names: Vec<&str> = assumed.split_whitespace().collect();
        require(answer["proof"]["assumptions"] == serde_json::json!(names), assumed, &answer["proof"])?;
    }
    if let (Some(witness), Some(repaired)) = (comment("witness"), answer["repair"]["source"].as_str()) {
        let (witness, reference) =
            (witness.replace("\\n", "\n"), fs::read_to_string(file.with_file_name("reference.c")));
        let is_mended = native_output(repaired, &witness) == native_output(&reference.unwrap(), &witness);
        require(is_mended, "a repair that passes the witness", &answer["repair"])?;
    }
    if let Some(unwanted) = comment("lacks") {
        let mut code =
            answer["repair"]["source"].as_str().unwrap_or(unwanted).lines().filter(|line| !line.starts_with("//"));
        require(code.all(|line| !line.contains(unwanted)), &format!("no {unwanted}"), &answer["repair"])?;
    }
    Ok(())
}

fn native_output(program: &str, input: &str) -> Vec<u8> {
    let folder = folder_of(&[("main.c", program), ("input", input)]);
    let built = Command::new("gcc").current_dir(folder.path()).args(["-std=gnu17", "-w", "main.c", "-lm"]).status();
    assert!(built.expect("these tests need gcc").success());
    let input = fs::File::open(folder.path().join("input")).unwrap();
    Command::new(folder.path().join("a.out")).stdin(input).output().unwrap().stdout
}

fn carries_its_evidence(answer: &Value) -> bool {
    let present = ["counterexample", "repair", "proof"].map(|field| !answer[field].is_null());
    match answer["verdict"].as_str() {
        Some("verified") => present == [false, false, true],
        Some("repaired") => present == [true, true, true] && answer["repair"]["source"].is_string(),
        Some("wrong") => present == [true, false, false],
        Some("unproven") => present == [false; 3],
        _ => present == [false; 3] && answer["diagnostics"][0]["line"].is_u64(),
    }
}
