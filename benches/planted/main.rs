//! Plants single mistakes in the bundled references and in a menu program, and counts how many get a failing input.
//!
//! `cargo bench --bench planted [-- WORD]` keeps the assignments whose folder holds the word. A mistake counts if gcc's
//! builds differ on one of this benchmark's own inputs, which verifix never sees.

mod inputs;
mod mistakes;
mod native;

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rand::prelude::*;

use mistakes::Mistake;
use native::{Behaviour, Task};

/// Of the mistakes that can be planted in a program, one is drawn for each of its lines, up to this many.
const MOST_MISTAKES: usize = 200;

#[derive(Clone, Copy, Default)]
struct Count {
    planted: usize,
    told_apart: usize,
    caught: usize,
    /// Verifix has a failing input, and the benchmark has none.
    beyond: usize,
}

fn main() {
    let root: &Path = Path::new(env!("CARGO_MANIFEST_DIR"));
    let word: String = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let bundled = root.join("assignments").read_dir().expect("the assignments can be listed");
    let mut folders: Vec<PathBuf> = bundled.flatten().map(|entry| entry.path()).collect();
    folders.sort();
    folders.push(root.join("benches/planted/menu"));
    let mut all = Count::default();
    println!("{:22}{:>9}{:>12}{:>8}{:>8}", "", "planted", "told apart", "caught", "beyond");
    for folder in folders.iter().filter(|folder| folder.to_string_lossy().contains(&word)) {
        let count: Count = measure(folder);
        print_row(&folder.file_name().unwrap_or_default().to_string_lossy(), count);
        all = Count {
            planted: all.planted + count.planted,
            told_apart: all.told_apart + count.told_apart,
            caught: all.caught + count.caught,
            beyond: all.beyond + count.beyond,
        };
    }
    print_row("all", all);
    println!("{:.1}% of those told apart got a failing input", 100.0 * all.caught as f64 / all.told_apart as f64);
}

fn print_row(name: &str, Count { planted, told_apart, caught, beyond }: Count) {
    println!("{name:22}{planted:>9}{told_apart:>12}{caught:>8}{beyond:>8}");
}

fn measure(folder: &Path) -> Count {
    let mut random = StdRng::seed_from_u64(1);
    let task = Task::new(folder, &mut random);
    let expected: Vec<(usize, Behaviour)> = task.valid_inputs();
    let mut mistakes: Vec<Mistake> = mistakes::all(&task.reference);
    mistakes.shuffle(&mut random);
    let builds = mistakes.iter().filter_map(|mistake| Some((mistake, task.build(&mistake.program)?)));
    let (cache, mut count) = (tempfile::tempdir().expect("a folder can be made"), Count::default());
    for (mistake, build) in builds.take(task.reference.lines().count().min(MOST_MISTAKES)) {
        let differs = |(input, behaviour): &&(usize, Behaviour)| task.run(&build, *input).as_ref() != Some(behaviour);
        let witness: Option<usize> = expected.iter().find(differs).map(|(input, _)| *input);
        let is_caught: bool = gets_a_failing_input(&mistake.program, folder, cache.path());
        count.planted += 1;
        count.told_apart += usize::from(witness.is_some());
        count.caught += usize::from(witness.is_some() && is_caught);
        count.beyond += usize::from(witness.is_none() && is_caught);
        if let Some(input) = witness.filter(|_| !is_caught) {
            println!("  missed {}, which fails on {:.200}", mistake.description, format!("{:?}", task.inputs[input]));
        }
    }
    count
}

/// The plain tutor prints it as soon as it is known, which spares the search for a fix.
fn gets_a_failing_input(program: &str, assignment: &Path, cache: &Path) -> bool {
    let home = tempfile::tempdir().expect("a folder can be made");
    let file: PathBuf = home.path().join("main.c");
    std::fs::write(&file, program).expect("the program can be written");
    let mut command = Command::new(env!("CARGO_BIN_EXE_verifix"));
    command.env_remove("VERIFIX_SERVER").env("XDG_STATE_HOME", home.path()).env("XDG_CACHE_HOME", cache);
    command.args(["watch", "--plain"]).arg(&file).arg("--assignment").arg(assignment);
    let mut tutor = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("verifix runs");
    // What is typed ahead waits for the final answer.
    tutor.stdin.take().expect("it is piped").write_all(b"q\n").expect("the tutor reads");
    let mut lines = BufReader::new(tutor.stdout.take().expect("it is piped")).lines().map_while(Result::ok);
    let is_caught: bool = lines.any(|line| line.starts_with("Failing input"));
    tutor.kill().and_then(|()| tutor.wait()).expect("the tutor stops");
    is_caught
}
