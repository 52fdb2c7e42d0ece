//! The interpreter's speed beside `gcc -O0`, and what it costs to read, compile and start a program.
//!
//! `cargo bench --bench interpreter`. Each figure is processor time, and the best of several rounds.
#![allow(unsafe_code, reason = "it counts allocations, and asks for the processor time of its children")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::process::Command;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use exec::{Machine, Options, compile};

const ROUNDS: usize = 5;

const LOOPS: &[(&str, &str)] = &[
    (
        "trial division",
        r#"int main(void) { int primes = 0;
            for (int n = 2; n < 15000; n++) { int d = 2; while (d < n && n % d != 0) d++; if (d == n) primes++; }
            printf("%d", primes); }"#,
    ),
    (
        "bubble sort",
        r#"int main(void) { int a[4000], n = 4000;
            for (int i = 0; i < n; i++) a[i] = i * 7919 % n;
            for (int i = 0; i < n; i++) for (int j = 0; j < n - 1 - i; j++)
                if (a[j] > a[j + 1]) { int t = a[j]; a[j] = a[j + 1]; a[j + 1] = t; }
            printf("%d", a[n / 2]); }"#,
    ),
    (
        "float series",
        r#"int main(void) { double sum = 0, sign = 1;
            for (int i = 0; i < 10000000; i++) { sum += sign / (2 * i + 1); sign = -sign; }
            printf("%.6f", 4 * sum); }"#,
    ),
    (
        "recursion",
        r#"int fib(int n) { if (n < 2) return n; return fib(n - 1) + fib(n - 2); }
            int main(void) { printf("%d", fib(32)); }"#,
    ),
];

/// Counts the bytes that are allocated, freed or not.
struct Counting;

static ALLOCATED: AtomicUsize = AtomicUsize::new(0);

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.store(ALLOCATED.load(Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn main() {
    println!("{:16}{:>22}{:>16}", "loop program", "million statements/s", "times gcc -O0");
    for (name, source) in LOOPS {
        run_loop(name, &format!("#include <stdio.h>\n{source}\n"));
    }
    println!("\n{:>6}{:>12}{:>12}{:>12}{:>16}", "lines", "read us", "compile us", "run us", "KB allocated");
    for helpers in [3, 36] {
        start_program(&program_with(helpers));
    }
}

/// Of this process and of the children that it has waited for.
fn processor_seconds() -> f64 {
    let of = |who| {
        // SAFETY: `rusage` is plain numbers, and `getrusage` only writes to it.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(who, &mut usage);
            usage
        };
        [usage.ru_utime, usage.ru_stime].iter().map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6).sum::<f64>()
    };
    of(libc::RUSAGE_SELF) + of(libc::RUSAGE_CHILDREN)
}

/// The seconds that one call takes.
fn time<T>(calls: u32, mut work: impl FnMut() -> T) -> f64 {
    let mut round = || {
        let start = processor_seconds();
        (0..calls).for_each(|_| drop(black_box(work())));
        (processor_seconds() - start) / f64::from(calls)
    };
    (0..ROUNDS).map(|_| round()).fold(f64::INFINITY, f64::min)
}

fn run_loop(name: &str, text: &str) {
    let code = compile(&c::compile(text, None).expect("the program compiles").program);
    let (mut machine, options) = (Machine::new(), Options { most_steps: u64::MAX, ..Options::default() });
    let counted = machine.run(&code, b"", &Options { coverage: true, ..options });
    let statements: f64 = counted.coverage.statements.iter().map(|&(_, times)| f64::from(times)).sum();
    let seconds = time(1, || machine.run(&code, b"", &options));
    let ratio =
        native_seconds(text, &counted.output).map_or("no gcc".into(), |native| format!("{:.1}", seconds / native));
    println!("{name:16}{:>22.0}{ratio:>16}", statements / seconds / 1e6);
}

fn native_seconds(text: &str, expected: &[u8]) -> Option<f64> {
    let folder = tempfile::tempdir().ok()?;
    std::fs::write(folder.path().join("main.c"), text).ok()?;
    Command::new("gcc").args(["-O0", "main.c"]).current_dir(&folder).status().ok()?.success().then_some(())?;
    let run = || Command::new(folder.path().join("a.out")).output().expect("gcc's build runs").stdout;
    assert_eq!(run(), expected);
    Some(time(1, run))
}

/// Declares large arrays and touches little of them, as students' programs do. Three helpers make the usual length.
fn program_with(helpers: usize) -> String {
    let mut text = String::from("#include <stdio.h>\nint seen[1000000];\n");
    for number in 0..helpers {
        text += &format!(
            "int count_{number}(int values[], int n)\n{{\n    int count = 0;\n    for (int i = 0; i < n; i++)
        if (values[i] % 7 == {number} % 7)\n            count++;\n    return count;\n}}\n"
        );
    }
    text += "int main(void)\n{\n    int n, values[100000];\n    scanf(\"%d\", &n);\n    for (int i = 0; i < n; i++) {
        scanf(\"%d\", &values[i]);\n        seen[values[i]]++;\n    }\n";
    for number in 0..helpers {
        text += &format!("    printf(\"%d\\n\", count_{number}(values, n));\n");
    }
    text + "    return 0;\n}\n"
}

fn start_program(text: &str) {
    const INPUT: &[u8] = b"4\n7 1 15 2\n";
    let (mut machine, options) = (Machine::new(), Options::default());
    let before = ALLOCATED.load(Relaxed);
    let program = c::compile(text, None).expect("the program compiles").program;
    let code = compile(&program);
    assert!(machine.run(&code, INPUT, &options).accepts_input());
    let kilobytes = (ALLOCATED.load(Relaxed) - before) / 1000;
    let [reading, compiling, running] = [
        time(100, || c::compile(text, None)),
        time(5000, || compile(&program)),
        time(5000, || machine.run(&code, INPUT, &options)),
    ]
    .map(|seconds| seconds * 1e6);
    println!("{:>6}{reading:>12.0}{compiling:>12.1}{running:>12.1}{kilobytes:>16}", text.lines().count());
}
