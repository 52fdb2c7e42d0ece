//! A class on one server: 300 students who each save every 30 s, one client that floods, and one that sends endless
//! loops. Each client is a process under a user id of its own, so this needs root.
//!
//!     cargo bench --bench server -- [--seconds 120] [--corpus DIR]...
//!
//! The programs are the bundled assignments' samples, or with `--corpus` those in `DIR/*/failing/` and
//! `DIR/*/accepted/` for the assignments in `DIR/*/assignment/`. All the assignments are in use at once, and every save
//! is made unique, so that no cache helps.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const STUDENTS: usize = 300;
const SAVE_EVERY: Duration = Duration::from_secs(30);
const FLOOD_PAUSE: Duration = Duration::from_millis(1);
const LONGEST_SILENCE: Duration = Duration::from_secs(30);
const FIRST_USER: u32 = 61_000;
/// Its state never repeats, so only a budget can end it.
const ENDLESS: &str = "int main(void) { unsigned long long turns = 1; while (turns) turns += 2; return 0; }\n";

#[derive(Parser)]
struct Options {
    /// For how long the clients go on saving
    #[arg(long, default_value_t = 120, value_parser = clap::value_parser!(u64).range(1..=1800))]
    seconds: u64,
    #[arg(long)]
    corpus: Vec<PathBuf>,
    /// Cargo passes this for `cargo bench`, and not for `cargo test`.
    #[arg(long, hide = true)]
    bench: bool,
    /// Be one client, with a `Role` on standard input.
    #[arg(long, hide = true)]
    client: bool,
}

#[derive(Clone, Serialize, Deserialize)]
struct Program {
    assignment: String,
    text: String,
}

#[derive(Serialize, Deserialize)]
enum Role {
    /// Saves each program that long after the start.
    Student(Vec<(Duration, Program)>),
    Flood(Duration, Program),
    Endless(Duration, Program),
}

#[derive(Default, Serialize, Deserialize)]
struct Outcome {
    failing_input: Option<Duration>,
    done: Option<Duration>,
    verdict: String,
    cut_short: bool,
}

/// Kills the process when the benchmark ends, also by an error.
struct Owned(Child);

impl Drop for Owned {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn main() -> Result<()> {
    match Options::parse() {
        Options { client: true, .. } => client(serde_json::from_reader(std::io::stdin().lock())?),
        Options { bench: true, seconds, corpus, .. } => measure(Duration::from_secs(seconds), &corpus),
        _ => Ok(()),
    }
}

fn measure(length: Duration, corpus: &[PathBuf]) -> Result<()> {
    // SAFETY: it takes nothing and cannot fail.
    ensure!(rustix::process::geteuid().as_raw() == 0, "run this as root: each client needs a user id of its own");
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    fs::set_permissions(folder, Permissions::from_mode(0o755))?;
    fs::copy(std::env::current_exe()?, folder.join("client"))?;
    let programs = lay_out_course(&folder.join("course"), corpus)?;
    let server = start_server(folder)?;

    let started =
        roles(&programs, length).into_iter().zip(FIRST_USER..).map(|(role, user)| start_client(folder, user, &role));
    let mut clients = started.collect::<Result<Vec<Owned>>>()?;
    // All are started before any begins, so that starting them is not part of what is measured.
    clients.iter_mut().for_each(|client| drop(client.0.stdin.take()));
    let mut peak = 0;
    let deadline = Instant::now() + length + 2 * LONGEST_SILENCE;
    while clients.iter_mut().any(|client| matches!(client.0.try_wait(), Ok(None))) {
        ensure!(Instant::now() < deadline, "the clients did not finish");
        peak = peak.max(resident_kilobytes(server.0.id(), &clients));
        sleep(Duration::from_millis(100));
    }
    let outcomes = |user: u32| -> Result<Vec<Outcome>> {
        serde_json::from_slice(&fs::read(folder.join(user.to_string()))?).context("a client failed")
    };
    let mut by_client = (FIRST_USER..).take(clients.len()).map(outcomes).collect::<Result<Vec<_>>>()?;
    let others = by_client.split_off(STUDENTS);
    summarise(&by_client.into_iter().flatten().collect::<Vec<_>>());
    println!("meanwhile: {} flooding requests, {} endless loops", others[0].len(), others[1].len());
    println!("peak memory of the server and its workers: {} MB", peak >> 10);
    println!(
        "the aim, on two cores: every save answered, the failing input within 300 ms at the 95th percentile, under 1 GB"
    );
    Ok(())
}

fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()).collect();
    paths.sort();
    paths
}

fn lay_out_course(course: &Path, corpus: &[PathBuf]) -> Result<Vec<Program>> {
    let bundled = [Path::new(env!("CARGO_MANIFEST_DIR")).join("assignments")];
    let (roots, assignment, samples) = match corpus {
        [] => (&bundled[..], ".", &["samples"][..]),
        _ => (corpus, "assignment", &["failing", "accepted"][..]),
    };
    fs::create_dir(course)?;
    fs::set_permissions(course, Permissions::from_mode(0o700))?;
    let mut programs = Vec::new();
    let problems = roots.iter().flat_map(|root| sorted_entries(root)).filter(|problem| problem.is_dir());
    for (number, problem) in problems.enumerate() {
        let name = format!("{number}-{}", problem.file_name().unwrap_or_default().to_string_lossy());
        symlink(problem.canonicalize()?.join(assignment), course.join(&name))?;
        let files = samples.iter().flat_map(|folder| sorted_entries(&problem.join(folder)));
        for file in files.filter(|file| file.extension().is_some_and(|extension| extension == "c")) {
            programs.push(Program { assignment: name.clone(), text: String::from_utf8_lossy(&fs::read(file)?).into() });
        }
    }
    ensure!(!programs.is_empty(), "there are no programs in {roots:?}, under */{}", samples[0]);
    Ok(programs)
}

/// The students, then the flood, then the endless loops.
fn roles(programs: &[Program], length: Duration) -> Vec<Role> {
    // Multiples of the golden ratio spread the choices evenly, and the same way every time.
    let spread = |index: usize| (index as f64 * 0.618_033_988_75).fract();
    let student = |student: usize| {
        // Squares of it do not: saves bunch up, as they do in a real class.
        let first = SAVE_EVERY.mul_f64(spread(student * student));
        let times = (0..).map(|round| first + SAVE_EVERY * round).take_while(|time| *time < length);
        let program = |round| programs[(spread(round * STUDENTS + student) * programs.len() as f64) as usize].clone();
        Role::Student(times.zip((0..).map(program)).collect())
    };
    let whole_program = programs.iter().find(|program| program.text.contains("main")).unwrap_or(&programs[0]);
    let endless = Program { text: ENDLESS.into(), ..whole_program.clone() };
    (0..STUDENTS)
        .map(student)
        .chain([Role::Flood(length, programs[0].clone()), Role::Endless(length, endless)])
        .collect()
}

fn start_server(folder: &Path) -> Result<Owned> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_verifix"));
    command.args(["serve", "course", "--socket", "socket"]).current_dir(folder).env("STATE_DIRECTORY", folder);
    let mut server = Owned(command.spawn()?);
    while !folder.join("socket").exists() {
        ensure!(server.0.try_wait()?.is_none(), "the server did not start");
        sleep(Duration::from_millis(20));
    }
    sleep(Duration::from_millis(100));
    Ok(server)
}

fn start_client(folder: &Path, user: u32, role: &Role) -> Result<Owned> {
    let mut command = Command::new(folder.join("client"));
    command.arg("--client").current_dir(folder).uid(user).gid(user);
    let mut client =
        Owned(command.stdin(Stdio::piped()).stdout(fs::File::create(folder.join(user.to_string()))?).spawn()?);
    client.0.stdin.as_mut().context("no pipe to the client")?.write_all(&serde_json::to_vec(role)?)?;
    Ok(client)
}

/// Of a process and its children. Shared pages count for each, so this errs on the high side.
fn resident_kilobytes(server: u32, clients: &[Owned]) -> u64 {
    let field = |status: &str, name: &str| -> Option<u64> {
        status.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
    };
    // Reading hundreds of clients' states would itself be a load.
    let clients: HashSet<u32> = clients.iter().map(|client| client.0.id()).collect();
    let ids =
        fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(|it| it.file_name().to_str()?.parse().ok());
    let statuses = ids
        .filter(|id| !clients.contains(id))
        .filter_map(|id: u32| fs::read_to_string(format!("/proc/{id}/status")).ok());
    let is_ours = |status: &String| ["Pid:", "PPid:"].iter().any(|name| field(status, name) == Some(server.into()));
    statuses.filter(is_ours).filter_map(|status| field(&status, "VmRSS:")).sum()
}

fn summarise(saves: &[Outcome]) {
    let mut verdicts: BTreeMap<&str, usize> = BTreeMap::new();
    saves.iter().for_each(|save| *verdicts.entry(&save.verdict).or_default() += 1);
    let answered = saves.iter().filter(|save| save.done.is_some()).count();
    let cut_short = saves.iter().filter(|save| save.cut_short).count();
    println!("{STUDENTS} students, {} saves: {answered} answered, {cut_short} cut short; {verdicts:?}", saves.len());
    percentiles("failing input", saves.iter().filter_map(|save| save.failing_input).collect());
    percentiles("final answer", saves.iter().filter_map(|save| save.done).collect());
}

fn percentiles(name: &str, mut times: Vec<Duration>) {
    times.sort();
    if !times.is_empty() {
        let [median, high, most] =
            [50, 95, 100].map(|percent| times[(times.len() * percent).div_ceil(100) - 1].as_millis());
        println!("{name}: median {median} ms, 95th percentile {high} ms, longest {most} ms (of {})", times.len());
    }
}

fn client(role: Role) -> Result<()> {
    let start = Instant::now();
    let mut outcomes = Vec::new();
    match role {
        Role::Student(saves) => {
            for (time, program) in saves {
                sleep(time.saturating_sub(start.elapsed()));
                outcomes.push(save(&program, outcomes.len()).unwrap_or_default());
            }
        }
        Role::Flood(length, program) => {
            let mut open = VecDeque::new();
            while start.elapsed() < length {
                // It keeps the connections that were let in, so that their checks are not cancelled.
                open.extend(send(&program, outcomes.len()));
                open.drain(..open.len().saturating_sub(500));
                outcomes.push(Outcome::default());
                sleep(FLOOD_PAUSE);
            }
        }
        Role::Endless(length, program) => {
            while start.elapsed() < length {
                outcomes.push(save(&program, outcomes.len()).unwrap_or_default());
                sleep(Duration::from_millis(200));
            }
        }
    }
    Ok(std::io::stdout().write_all(&serde_json::to_vec(&outcomes)?)?)
}

fn send(program: &Program, serial: usize) -> Result<UnixStream> {
    let text = format!("{}\n/* {} {serial} */\n", program.text, std::process::id());
    let save = json!({"assignment": program.assignment, "file": "main.c", "text": text});
    let mut stream = UnixStream::connect("socket")?;
    stream.set_read_timeout(Some(LONGEST_SILENCE))?;
    stream.write_all(
        format!("{}\n", json!({"protocol": 1, "session": serial, "step_by_step": true, "ask": "check", "save": save}))
            .as_bytes(),
    )?;
    Ok(stream)
}

fn save(program: &Program, serial: usize) -> Result<Outcome> {
    let (start, mut outcome) = (Instant::now(), Outcome::default());
    for line in BufReader::new(send(program, serial)?).lines() {
        let reply: Value = serde_json::from_str(&line?)?;
        let data = &reply["event"]["data"];
        match reply["event"]["event"].as_str() {
            Some("answer") => {
                outcome.verdict = data["verdict"].as_str().unwrap_or_default().into();
                outcome.cut_short = data["cut_short"] == true;
                if data["counterexample"].is_object() {
                    outcome.failing_input.get_or_insert(start.elapsed());
                }
            }
            Some("done") => outcome.done = Some(start.elapsed()),
            Some(_) => {}
            None => outcome.verdict = format!("refused: {}", reply["refused"]["reason"].as_str().unwrap_or_default()),
        }
    }
    Ok(outcome)
}
