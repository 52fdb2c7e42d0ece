//! The server from day to day: answers, limits, and what happens when things stop.

use std::fs::File;
use std::process::Stdio;

use serde_json::{Value, json};
use support::{Signal, signal};

use crate::fixture::{Folder, REFERENCE, RIGHT, Running, VERIFIX, eventually, stops_early};
use crate::server::{Server, Student, last_answer, refusal, save};

/// Makes the one worker exist and freezes it, so that the next check is certain to be under way.
fn freeze_worker(server: &Server) -> i32 {
    assert_eq!(last_answer(server.check(RIGHT))["verdict"], "verified");
    let [worker] = server.workers()[..] else { panic!("not one worker") };
    signal(worker, Signal::STOP);
    worker
}

#[test]
fn check_looks_the_same_with_a_server() {
    let folder = Folder::new();
    let _server = Server::start(&folder, "");
    for text in [RIGHT, &stops_early(), "int main(void) { return }"] {
        folder.write("sum.c", text);
        let served = folder.verifix("check sum.c --assignment sum --server socket");
        let own = folder.verifix("check sum.c --assignment course/sum");
        assert_eq!((served.code, served.out, served.err), (own.code, own.out, own.err));
    }
}

#[test]
fn a_student_lists_starts_and_watches() {
    let folder = Folder::new();
    folder.write("course/sum/starter.c", stops_early());
    let (_server, student) = (Server::start(&folder, ""), Student::new(&folder));
    let listed = student.verifix("list");
    assert!(listed.out.contains("Sum to n") && !listed.out.contains("prime"), "{listed:?}");

    let mut start = student.command("start sum --plain");
    start.current_dir(folder.path("home")).stdin(Stdio::piped()).stdout(File::create(folder.path("screen")).unwrap());
    let _tutor = Running(start.spawn().unwrap());
    let shows = |word| eventually(|| folder.read("screen").to_lowercase().contains(word).then_some(()));
    shows("expected");
    assert_eq!(folder.read("home/sum.c"), stops_early());
    folder.write("home/sum.c", RIGHT);
    shows("verified");
}

#[test]
fn a_typed_input_gives_both_outputs() {
    let folder = Folder::new();
    let server = Server::start(&folder, "");
    let reply = server.ask(json!({"ask": "run", "save": save(&stops_early()), "input": "4\n"})).last().unwrap();
    assert_eq!(
        reply["trial"],
        json!({"expected": "10\n", "actual": "6\n", "fault": null, "fails": true, "passes": false})
    );
}

#[test]
fn answers_are_cached_until_the_assignment_changes() {
    let folder = Folder::new();
    let server = Server::start(&folder, "");
    let first = last_answer(server.check(RIGHT));
    let again: Vec<Value> = server.check(RIGHT).collect();
    assert_eq!((again.len(), last_answer(again)), (2, first));

    folder.write("course/sum/reference.c", REFERENCE.replace("zebra_sum = 0", "zebra_sum = 1"));
    folder.write("course/added/reference.c", REFERENCE);
    assert!(last_answer(server.check(RIGHT))["counterexample"].is_object());
    assert_eq!(server.ask(json!({"ask": "list"})).last().unwrap()["list"][0]["name"], "added");
}

#[test]
fn a_newer_save_replaces_an_older_one() {
    let folder = Folder::new();
    let server = Server::start(&folder, "--workers 1");
    let worker = freeze_worker(&server);
    let mut older = server.check(&stops_early());
    assert_eq!(older.next().unwrap()["event"]["data"], "waiting");
    let newer = server.check(&format!("{RIGHT}\n"));
    assert_eq!(refusal(older), "replaced");
    // It is still there only if the older save had not reached it.
    if server.workers().contains(&worker) {
        signal(worker, Signal::CONT);
    }
    assert_eq!(last_answer(newer)["verdict"], "verified");
}

#[test]
fn a_killed_worker_costs_one_check() {
    let folder = Folder::new();
    let server = Server::start(&folder, "--workers 1");
    let worker = freeze_worker(&server);
    let mut doomed = server.check(&stops_early());
    doomed.next();
    std::thread::sleep(std::time::Duration::from_millis(100));
    signal(worker, Signal::KILL);
    let answer = last_answer(doomed);
    assert!(answer["cut_short"] == true || answer["verdict"] == "repaired", "{answer}");
    assert_eq!(last_answer(server.check(&stops_early()))["verdict"], "repaired");
    assert_eq!(server.workers().len(), 1);
}

#[test]
fn each_limit_is_refused_by_name() {
    let folder = Folder::new();
    let server = Server::start(&folder, "");
    let idle = server.send(b"{\"protocol\": 1");
    assert_eq!(refusal(server.send(b"{\"protocol\": 2, \"ask\": \"list\"}\n")), "protocol");
    assert_eq!(refusal(server.send(b"\xff\x00 hello\n")), "protocol");
    folder.write("big.c", RIGHT.repeat(5000));
    folder.verifix("check big.c --assignment sum --server socket").assert_refused("too large for the server");
    folder
        .verifix("check big.c --assignment nothing --server log/socket")
        .assert_refused("cannot reach the course server");

    let mut flood = (0..2000).filter_map(|_| server.ask(json!({"ask": "list"})).last());
    assert!(flood.any(|reply| reply["refused"]["reason"] == "rate"));
    assert_eq!(refusal(idle), "idle");
    assert!(server.ask(json!({"ask": "list"})).last().unwrap()["list"].is_array());
}

#[test]
fn a_client_goes_on_after_a_restart() {
    let folder = Folder::new();
    folder.write("sum.c", stops_early());
    let server = Server::start(&folder, "--workers 1");
    let worker = freeze_worker(&server);
    let mut check = folder.command(VERIFIX, "check sum.c --assignment sum --server socket --json");
    let client = check.stdout(Stdio::piped()).spawn().unwrap();
    std::thread::sleep(std::time::Duration::from_millis(300));
    signal(server.id(), Signal::STOP);
    signal(worker, Signal::KILL);
    drop(server);

    let _server = Server::start(&folder, "");
    let answer: Value = serde_json::from_slice(&client.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(answer["verdict"], "repaired");
}

#[test]
fn a_server_takes_only_a_free_path_and_leaves_nothing_behind() {
    let folder = Folder::new();
    folder.set_mode("course", 0o755);
    folder.set_mode("course/sum", 0o755);
    let server = Server::start(&folder, "");
    assert_eq!(folder.read("log").contains("every user can read"), is_open_to_all(&folder));
    folder.verifix("serve course --socket socket").assert_refused("already listening");
    folder.verifix("serve course --socket log").assert_refused("not a socket");
    folder.verifix("serve course/sum --socket other").assert_refused("one assignment");

    last_answer(server.check(RIGHT));
    let workers = server.workers();
    server.stop_politely();
    assert!(!folder.path("socket").exists());
    let is_running = |id: &i32| std::fs::read_link(format!("/proc/{id}/exe")).is_ok();
    eventually(|| (!workers.iter().any(is_running)).then_some(()));
}

fn is_open_to_all(folder: &Folder) -> bool {
    use std::os::unix::fs::PermissionsExt;
    folder.path("").ancestors().all(|path| path.metadata().unwrap().permissions().mode() & 1 != 0)
}

#[test]
fn no_log_reaches_a_student() {
    let folder = Folder::new();
    folder.write("sum.c", stops_early());
    let logged = |arguments: &str, questions: &str| {
        let mut command = folder.command(VERIFIX, arguments);
        command.env("VERIFIX_LOG", "trace").env("VERIFIX_SMT", questions);
        command
    };
    let _server = Server::with(&folder, &mut logged("serve course --socket socket", "servers"));
    let student = logged("check sum.c --assignment sum --server socket --json", "students").output().unwrap();
    assert!(folder.read("log").contains("passes the probes") && !support::entries(&folder.path("servers")).is_empty());
    let answer: serde_json::Value = serde_json::from_slice(&student.stdout).unwrap();
    assert_eq!(answer["verdict"], "repaired");
    assert!(student.stderr.is_empty() && !answer.to_string().contains("probes"), "{student:?}");
    assert!(support::entries(&folder.path("students")).is_empty());
}
