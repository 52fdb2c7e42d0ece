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

use std::fs;
use std::path::Path;

use serde_json::Value;
use support::Native;

use crate::binary::answer;
use crate::snapshot::assert_same_help;

pub fn gets_its_answer(file: &Path) -> Result<(), String> {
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
    assert_same_help(file, &answer);
    Ok(())
}

fn native_output(program: &str, input: &str) -> Vec<u8> {
    Native::of(program, &[]).run(input).stdout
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
