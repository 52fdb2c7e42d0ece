//! How soon the real tutor answers in a pseudo-terminal, and what it costs while idle: `cargo bench --bench tutor`.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/terminal/pty.rs"]
mod pty;

use std::fs;
use std::time::{Duration, Instant};

use pty::{DEMO, Home, Terminal, descendants, is_running};

const ROUNDS: usize = 21;
const LIST: &str = "#include <stdlib.h>
struct node { int key; struct node *next; };
int main(void) {
    struct node *head = NULL;
    for (int i = 0; i < 100; i++) {
        struct node *first = malloc(sizeof *first);
        *first = (struct node){i, head}; head = first;
    }
    for (struct node *p = head; p != NULL; p = p->next)
        p->key++;
}
";
const IDLE: Duration = Duration::from_secs(10);

fn main() {
    let home = Home::with("prime.c", DEMO);
    let open = || home.verifix(&["watch", "prime.c"], &[]);
    report("first frame", |_| {
        let started = Instant::now();
        let mut terminal = open();
        terminal.wait_for("q quit");
        started.elapsed()
    });

    let mut terminal = open();
    report("failing input after a save", |round| {
        terminal.wait_for_final_answer();
        let (mark, started) = (format!("/* save {round} */"), Instant::now());
        home.write("prime.c", format!("{mark}\n{DEMO}"));
        terminal.wait_until("the answer", |terminal| {
            terminal.text().contains(&mark) && terminal.text().contains("expected")
        });
        started.elapsed()
    });
    report("frame after a key", |round| {
        let started = Instant::now();
        terminal.press("?").wait_for(if round % 2 == 0 { "the next hint" } else { "Your code" });
        started.elapsed()
    });
    report_idle(terminal.wait_for_final_answer());

    report_trace();

    report("all gone after a hang-up", |_| {
        let mut terminal = open();
        terminal.wait_for("expected");
        let family = [descendants(terminal.id()), vec![terminal.id()]].concat();
        let started = Instant::now();
        terminal.hang_up();
        terminal.wait_until("the end", |_| !family.iter().copied().any(is_running));
        started.elapsed()
    });
}

/// With all of a list of 100 nodes in memory, on a large screen.
fn report_trace() {
    let home = Home::with("list.c", LIST);
    let mut terminal = home.verifix(&["watch", "list.c"], &[]);
    terminal.resize(140, 40);
    terminal.wait_for("Your input").press("t").wait_for("Step 1 of").press("g9\r").wait_for("Step 504 of");
    report("trace step, 100 nodes", |round| {
        let started = Instant::now();
        terminal.press("\x1b[C").wait_for(&format!("Step {} of", 505 + round));
        started.elapsed()
    });
}

fn report(name: &str, measure: impl FnMut(usize) -> Duration) {
    let mut times: Vec<_> = (0..ROUNDS).map(measure).map(|time| time.as_secs_f64() * 1000.0).collect();
    times.sort_by(f64::total_cmp);
    println!("{name:28} median {:6.1} ms, worst {:6.1} ms", times[ROUNDS / 2], times[ROUNDS - 1]);
}

fn report_idle(terminal: &mut Terminal) {
    while terminal.read(Duration::from_secs(1)) {}
    let workers = descendants(terminal.id());
    let family = [workers.as_slice(), &[terminal.id()]].concat();
    let busy = || family.iter().map(|&id| processor_time(id)).sum::<Duration>();
    let (before, drawn, started) = (busy(), terminal.bytes.len(), Instant::now());
    while started.elapsed() < IDLE {
        terminal.read(IDLE);
    }
    let share = 100.0 * busy().saturating_sub(before).as_secs_f64() / started.elapsed().as_secs_f64();
    println!("{:28} {} bytes drawn, {share:.3}% of a core", "idle", terminal.bytes.len() - drawn);
    let of_workers: f64 = workers.iter().map(|&id| resident_megabytes(id)).sum();
    println!("{:28} {:.1} MB resident, its workers {of_workers:.1} MB", "idle", resident_megabytes(terminal.id()));
}

fn processor_time(id: u32) -> Duration {
    let threads = fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
    let counts = threads.filter_map(|thread| fs::read_to_string(thread.path().join("schedstat")).ok());
    counts.filter_map(|counts| counts.split(' ').next()?.parse().ok()).map(Duration::from_nanos).sum()
}

fn resident_megabytes(id: u32) -> f64 {
    let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.trim().strip_suffix(" kB")?.parse().ok());
    kilobytes.unwrap_or(0.0) / 1024.0
}
