//! `verifix check`: its exit codes, its words, its limits and its worker.

use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use super::{answer, check, folder_of, said, verifix};

const DOUBLE: &str = r#"#include <assert.h>
#include <stdio.h>
int main(void) { int n; scanf("%d", &n); assert(0 <= n && n <= 50); printf("%d\n", 2 * n); return 0; }
"#;

fn student(result: &str) -> String {
    format!(
        "#include <stdio.h>\nint main(void) {{\n    int n;\n    scanf(\"%d\", &n);\n    printf(\"%d\\n\", {result});\n}}\n"
    )
}

fn run(text: &str) -> (Option<i32>, String) {
    let folder = folder_of(&[("reference.c", DOUBLE), ("my file.c", text)]);
    let output = check(&folder.path().join("my file.c"), folder.path()).output().unwrap();
    (output.status.code(), said(&output))
}

#[test]
fn the_exit_code_follows_the_verdict() {
    for (result, code, verdict) in
        [("n + n", 0, "verified"), ("3 * n", 1, "repaired"), ("m", 1, "invalid"), ("system(\"ls\")", 3, "unsupported")]
    {
        let (found, text) = run(&student(result));
        assert!(found == Some(code) && text.contains(&format!("my file.c: {verdict}.")), "{found:?} {text}");
    }
}

#[test]
fn the_readable_answer_shows_the_input_and_the_fix() {
    let (_, text) = run(&student("3 * n"));
    for part in
        ["input     1\n", "expected  \"2\\n\"", "yours     \"3\\n\"", "+    printf(\"%d\\n\", 2 * n);", "Proof: by"]
    {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[test]
fn a_students_escape_sequences_stay_text() {
    let (_, text) = run(&student("3 * n /* \x1b[2J */").replace("%d\\n", "\\033[2J%d\\n"));
    assert!(text.contains("Failing input") && !text.contains('\x1b'), "{text:?}");
}

#[test]
fn what_cannot_run_exits_with_two_and_says_why() {
    let folder = folder_of(&[
        ("reference.c", DOUBLE),
        ("typo/reference.c", DOUBLE),
        ("typo/assignment.toml", "compair = 'exact'"),
        ("broken/reference.c", "int main(void) { return x; }"),
    ]);
    let (root, file) = (folder.path(), folder.path().join("reference.c"));
    for (mut command, cause) in [
        (check(&root.join("missing.c"), root), "missing.c"),
        (check(&file, Path::new("prim")), "Did you mean `prime`?"),
        (check(&file, &root.join("typo")), "Did you mean `compare`?"),
        (check(&file, &root.join("broken")), "reference.c cannot be used"),
        (check(&file, &file), "is a file"),
    ] {
        let output = command.output().unwrap();
        assert!(output.status.code() == Some(2) && said(&output).contains(cause), "{}", said(&output));
        assert!(output.stdout.is_empty());
    }
}

#[test]
fn an_assignment_saved_on_windows_means_the_same() {
    let utf16 = |text: &str| -> Vec<u8> {
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let folder = folder_of(&[
        ("reference.c", utf16(DOUBLE)),
        ("assignment.toml", utf16("title = 'Dobro'\ncompare = 'exact'\n")),
        ("tests/1.in", utf16("4\n")),
        ("tests/1.out", utf16("8\n")),
        ("main.c", utf16(&student("n + n"))),
    ]);
    assert_eq!(answer(&folder.path().join("main.c"), folder.path())["verdict"], "verified");
}

#[test]
fn the_same_input_gives_the_same_answer() {
    let folder = folder_of(&[("reference.c", DOUBLE), ("main.c", &student("n < 37 ? 2 * n : n"))]);
    let [first, second] = [(); 2].map(|()| answer(&folder.path().join("main.c"), folder.path()));
    assert_eq!(first["verdict"], "repaired");
    assert_eq!(first, second);
}

/// The reference takes far longer than any test waits.
fn slow_assignment() -> tempfile::TempDir {
    let reference = "#include <stdio.h>\nint main(void) { int n; scanf(\"%d\", &n); for (long i = 0; i < 1L << 60; i++) n ^= i; printf(\"%d\", n); }";
    let tests = (0..200).map(|number| (format!("tests/{number}.in"), number.to_string()));
    let files: Vec<_> = tests.chain([("reference.c".into(), reference.into())]).collect();
    folder_of(&files.iter().map(|(name, text)| (name.as_str(), text)).collect::<Vec<_>>())
}

#[test]
fn the_time_limit_ends_a_check_with_an_honest_answer() {
    let folder = slow_assignment();
    let arguments = ["check", "reference.c", "--assignment", ".", "--json", "--time-limit", "0.2"];
    let output = verifix().current_dir(&folder).args(arguments).output().unwrap();
    let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &answer["cut_short"]), (Some(3), &true.into()));
    assert!(answer["summary"].as_str().unwrap().contains("time limit"));
}

fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// The state, the parent and the number of threads of a process.
fn status(process: i32) -> Option<(String, u32, u32)> {
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let fields: Vec<_> = stat.rsplit_once(')')?.1.split_whitespace().collect();
    Some((fields[0].into(), fields[1].parse().ok()?, fields[17].parse().ok()?))
}

fn worker_of(parent: u32) -> i32 {
    wait_for("the worker", || {
        let mut processes =
            Path::new("/proc").read_dir().ok()?.filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        processes.find(|&process| status(process).is_some_and(|(_, owner, threads)| owner == parent && threads > 1))
    })
}

#[test]
fn a_worker_dies_with_its_parent() {
    let folder = slow_assignment();
    let mut parent = check(&folder.path().join("reference.c"), folder.path()).spawn().unwrap();
    let worker = worker_of(parent.id());
    parent.kill().unwrap();
    parent.wait().unwrap();
    wait_for("the worker's end", || status(worker).is_none_or(|(state, ..)| state == "Z").then_some(()));
}

#[test]
fn a_killed_worker_leaves_an_honest_answer() {
    let folder = slow_assignment();
    let parent = check(&folder.path().join("reference.c"), folder.path()).stdout(Stdio::piped()).spawn().unwrap();
    support::signal(worker_of(parent.id()), support::Signal::KILL);
    let output = parent.wait_with_output().unwrap();
    assert!(output.status.code() == Some(3) && said(&output).contains("stopped early"), "{}", said(&output));
}

#[test]
fn completions_and_the_manual_name_every_command() {
    for arguments in [&["completions", "bash"][..], &["completions", "zsh"], &["completions", "fish"], &["man"]] {
        let text = said(&verifix().args(arguments).output().unwrap()).replace("\\-", "-");
        for word in ["demo", "watch", "grade", "serve", "time-limit", "lecture"] {
            assert!(text.contains(word), "{arguments:?} lacks {word}");
        }
        assert!(!text.contains("__worker"));
    }
}
