//! How long a check takes from the start of the process, over the sample programs of the bundled assignments.
//!
//! `cargo bench --bench latency [-- FOLDER...]`. A folder of your own holds an `assignment/` folder beside folders of
//! students' programs.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use tempfile::TempDir;

struct Sample {
    file: PathBuf,
    assignment: PathBuf,
}

fn main() {
    let mut seconds: BTreeMap<String, Vec<f64>> = BTreeMap::new();
    for _ in 0..20 {
        let ((mut command, _home), start) = (verifix(), Instant::now());
        command.arg("--version").output().expect("verifix runs");
        seconds.entry("start-up alone".into()).or_default().push(start.elapsed().as_secs_f64());
    }
    for sample in samples() {
        let (answer, taken) = check(&sample);
        let mut record = |name: &str, taken| seconds.entry(name.into()).or_default().push(taken);
        record("all", taken);
        record(answer["verdict"].as_str().unwrap_or("error"), taken);
        if answer["counterexample"].is_object() {
            record("first failing input", first_failing_input(&sample));
        }
    }
    println!("{:24}{:>8}{:>12}{:>12}", "", "runs", "median ms", "p90 ms");
    for (name, mut times) in seconds {
        times.sort_by(f64::total_cmp);
        let [median, p90] = [50, 90].map(|percent| 1000.0 * times[(times.len() - 1) * percent / 100]);
        println!("{name:24}{:>8}{median:>12.1}{p90:>12.1}", times.len());
    }
}

/// With a folder of its own, so that each run starts with no progress and an empty cache.
fn verifix() -> (Command, TempDir) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_verifix"));
    let home: TempDir = tempfile::tempdir().expect("a folder can be made");
    command.env_remove("VERIFIX_SERVER").env("XDG_STATE_HOME", home.path()).env("XDG_CACHE_HOME", home.path());
    (command, home)
}

fn check(sample: &Sample) -> (serde_json::Value, f64) {
    let (mut command, _home) = verifix();
    command.arg("check").arg(&sample.file).arg("--assignment").arg(&sample.assignment);
    let start = Instant::now();
    let output = command.arg("--json").output().expect("verifix runs");
    let taken = start.elapsed().as_secs_f64();
    (serde_json::from_slice(&output.stdout).unwrap_or_default(), taken)
}

/// The plain tutor prints it as soon as it is known.
fn first_failing_input(sample: &Sample) -> f64 {
    let (mut command, _home) = verifix();
    command.args(["watch", "--plain"]).arg(&sample.file).arg("--assignment").arg(&sample.assignment);
    command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let start = Instant::now();
    let mut tutor = command.spawn().expect("verifix runs");
    let mut lines = BufReader::new(tutor.stdout.take().expect("it is piped")).lines().map_while(Result::ok);
    lines.find(|line| line.starts_with("Failing input")).expect("the tutor shows a failing input");
    let taken = start.elapsed().as_secs_f64();
    tutor.kill().and_then(|()| tutor.wait()).expect("the tutor stops");
    taken
}

fn samples() -> Vec<Sample> {
    let given: Vec<PathBuf> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).map(PathBuf::from).collect();
    let bundled = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("assignments"));
    let mut samples = Vec::new();
    for folder in if given.is_empty() { bundled } else { given } {
        let assignment = Some(folder.join("assignment")).filter(|inner| inner.is_dir()).unwrap_or(folder.clone());
        let files = entries(&folder).into_iter().filter(|inner| *inner != assignment).flat_map(|inner| entries(&inner));
        let programs = files.filter(|file| file.extension().is_some_and(|end| end == "c"));
        samples.extend(programs.map(|file| Sample { file, assignment: assignment.clone() }));
    }
    samples
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
