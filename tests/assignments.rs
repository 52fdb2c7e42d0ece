//! The bundled assignments, through the binary. Each passes `verifix assignment check`, and each of its `samples/`
//! gets the verdict that its first line names: `// expect: repaired`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use serde_json::Value;

fn assignments() -> Vec<PathBuf> {
    entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("assignments"))
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = folder.read_dir().unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> = listing.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn verifix() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_verifix"));
    command.env_remove("VERIFIX_SERVER").env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    command
}

fn expected_verdict(sample: &Path) -> String {
    let text = fs::read_to_string(sample).unwrap();
    let verdict = text.lines().next().and_then(|line| line.strip_prefix("// expect: "));
    verdict.unwrap_or_else(|| panic!("{} does not start with `// expect: `", sample.display())).into()
}

/// Tries every path, on all cores, and reports all that fail.
fn assert_each(paths: &[PathBuf], test: impl Fn(&Path) -> Result<(), String> + Sync) {
    let (queue, failures) = (Mutex::new(paths.iter()), Mutex::new(Vec::new()));
    let next = || queue.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(path) = next() {
                    let failure = test(path).err().map(|why| format!("{}: {why}", path.display()));
                    failures.lock().unwrap().extend(failure);
                }
            });
        }
    });
    let failures = failures.into_inner().unwrap();
    assert!(failures.is_empty(), "{} of {} failed:\n{}", failures.len(), paths.len(), failures.join("\n"));
}

#[test]
fn each_assignment_has_all_its_parts() {
    assert!(assignments().len() >= 25);
    for folder in assignments() {
        for part in ["assignment.toml", "statement.md", "starter.c", "reference.c", "tests"] {
            assert!(folder.join(part).exists(), "{} has no {part}", folder.display());
        }
        let verdicts: Vec<_> = entries(&folder.join("samples")).iter().map(|sample| expected_verdict(sample)).collect();
        let has = |wanted: [&str; 2]| verdicts.iter().any(|verdict| wanted.contains(&verdict.as_str()));
        assert!(has(["verified", "unproven"]) && has(["repaired", "wrong"]), "{}: {verdicts:?}", folder.display());
    }
}

#[test]
fn each_assignment_is_ready_for_students() {
    assert_each(&assignments(), |folder| {
        let output = verifix().args(["assignment", "check", "--time-limit", "300"]).arg(folder).output().unwrap();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        if output.status.success() { Ok(()) } else { Err(said) }
    });
}

/// A verified program has only proved edges, and a wrong one shows where it goes wrong, with the input that does so.
fn picture_agrees(answer: &Value) -> bool {
    let edges = answer["edges"].as_array().map_or(&[][..], Vec::as_slice);
    let is_blamed = |edge: &Value| {
        edge["state"] == "inserted" || edge["state"] == "failing" && edge["failing_input"]["input"].is_string()
    };
    match answer["verdict"].as_str() {
        Some("verified") => !edges.is_empty() && edges.iter().all(|edge| edge["state"] == "proved"),
        Some("repaired" | "wrong") => edges.iter().any(is_blamed),
        Some("unproven") => edges.iter().any(|edge| edge["state"] == "open") && !edges.iter().any(is_blamed),
        _ => edges.is_empty(),
    }
}

#[test]
fn each_sample_gets_its_verdict_and_a_picture_that_agrees() {
    let samples: Vec<_> = assignments().iter().flat_map(|folder| entries(&folder.join("samples"))).collect();
    assert_each(&samples, |sample| {
        let folder = sample.ancestors().nth(2).unwrap();
        // Budgets are counted, so a generous clock changes no answer.
        let options = ["--json", "--time-limit", "120", "--assignment"];
        let output = verifix().arg("check").arg(sample).args(options).arg(folder).output().unwrap();
        let answer: Value =
            serde_json::from_slice(&output.stdout).map_err(|_| String::from_utf8_lossy(&output.stderr).into_owned())?;
        let (expected, found) = (expected_verdict(sample), &answer["verdict"]);
        if *found != expected {
            return Err(format!("expected {expected}, found {found}. {}", answer["summary"]));
        }
        if picture_agrees(&answer) { Ok(()) } else { Err(format!("{found}, with {}", answer["edges"])) }
    });
}
