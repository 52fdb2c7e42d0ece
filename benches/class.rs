//! How the time of a check depends on the size of the class that its assignment has learnt from.
//!
//! `cargo bench --bench class`. The classmates are right solutions of one task, each with idle statements of its own, so
//! that few are alike.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

const RUNS: usize = 21;
const OPERATORS: [&str; 8] = ["+", "-", "*", "&", "|", "^", "<", "=="];

fn program(idle: &str, test: &str) -> String {
    format!(
        "#include <stdio.h>\n#include <assert.h>\nint main(void) {{\n    int n, total = 0;\n    scanf(\"%d\", &n);\n    \
         assert(n >= 0 && n <= 1000);\n{idle}    for (int i = 1; i {test} n; i++) total += i;\n    \
         printf(\"%d\\n\", total);\n    return 0;\n}}\n"
    )
}

fn classmate(number: usize) -> String {
    let line = |at: usize| {
        let [first, second]: [&str; 2] = [at, at + 1].map(|place| OPERATORS[number >> (place % 3 * 3) & 7]);
        format!("    unsigned u{at} = ({}u {first} n) {second} {}u;\n", number + at, number * 7 + at)
    };
    program(&String::from_iter((0..4).map(line)), "<=")
}

fn verifix(folder: &Path, arguments: &str) {
    let cache = tempfile::tempdir().expect("a folder can be made");
    let mut command = Command::new(env!("CARGO_BIN_EXE_verifix"));
    command.current_dir(folder).args(arguments.split(' ')).env_remove("VERIFIX_SERVER");
    let output = command.env("XDG_CACHE_HOME", cache.path()).output().expect("verifix runs");
    assert_ne!(output.status.code(), Some(2), "{}", String::from_utf8_lossy(&output.stderr));
}

fn main() -> std::io::Result<()> {
    println!("{:>8}{:>12}", "class", "median ms");
    for size in [5, 500] {
        let folder = tempfile::tempdir()?;
        let write = |name: &str, text: String| std::fs::write(folder.path().join(name), text);
        ["sum", "class"].into_iter().try_for_each(|name| std::fs::create_dir(folder.path().join(name)))?;
        write("sum/reference.c", program("", "<="))?;
        write("student.c", program("    unsigned u = (1u + n) * 2u;\n", "<"))?;
        (0..size).try_for_each(|number| write(&format!("class/{number}.c"), classmate(number)))?;
        verifix(folder.path(), "assignment learn sum class");
        let timed = |_| {
            let start = Instant::now();
            verifix(folder.path(), "check student.c --assignment sum --json");
            start.elapsed().as_secs_f64()
        };
        let mut times: Vec<f64> = (0..RUNS).map(timed).collect();
        times.sort_by(f64::total_cmp);
        println!("{size:>8}{:>12.1}", 1000.0 * times[RUNS / 2]);
    }
    Ok(())
}
