//! An allowance that is used stays used, whatever happens to the server's files.

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;

use crate::fixture::{Folder, Running, VERIFIX, eventually};
use crate::secrecy::with_a_part_missing;
use crate::server::Server;

fn is_withheld(folder: &Folder, socket: &str, assignment: &str, text: &str) -> bool {
    folder.write("sum.c", text);
    let ran = folder.verifix(&format!("check sum.c --assignment {assignment} --server {socket} --json"));
    assert!(ran.out.contains("\"repaired\""), "{ran:?}");
    ran.out.contains("allowance-used")
}

/// Gives a program whose fix is then withheld.
fn use_up_allowance(folder: &Folder) -> String {
    with_a_part_missing().into_iter().find(|text| is_withheld(folder, "socket", "sum", text)).unwrap()
}

fn serve(folder: &Folder, course: &str, socket: &str) -> Running {
    let mut command = folder.command(VERIFIX, &format!("serve {course} --socket {socket}"));
    let server = Running(command.stderr(Stdio::null()).spawn().unwrap());
    eventually(|| (folder.verifix(&format!("list --server {socket}")).code == Some(0)).then_some(()));
    server
}

fn students_file(folder: &Folder) -> PathBuf {
    let found = folder.command("find", ".local/state/verifix/server -name *.json").output().unwrap().stdout;
    folder.path(String::from_utf8(found).unwrap().trim())
}

#[test]
fn it_follows_a_course_that_is_moved_or_copied_and_an_assignment_that_is_renamed() {
    let folder = Folder::new();
    let server = Server::start(&folder, "");
    let text = use_up_allowance(&folder);
    drop(server);
    for (program, arguments, course, assignment) in [
        ("mv", "course moved", "moved", "sum"),
        ("cp", "-r moved copied", "copied", "sum"),
        ("mv", "moved/sum moved/lab1", "moved", "lab1"),
    ] {
        assert!(folder.command(program, arguments).status().unwrap().success());
        let _server = serve(&folder, course, "socket");
        assert!(is_withheld(&folder, "socket", assignment, &text), "{arguments}");
    }
}

#[test]
fn a_damaged_file_is_logged_and_gives_nothing_until_it_is_deleted() {
    let folder = Folder::new();
    let _server = Server::start(&folder, "");
    let (text, file) = (use_up_allowance(&folder), students_file(&folder));
    fs::write(&file, &fs::read(&file).unwrap()[..40]).unwrap();
    assert!(is_withheld(&folder, "socket", "sum", &text));
    assert!(folder.read("log").contains("was damaged") && file.with_extension("damaged").exists());
    fs::remove_file(&file).unwrap();
    assert!(!is_withheld(&folder, "socket", "sum", &text));
}

#[test]
fn two_servers_on_one_state_count_together() {
    let folder = Folder::new();
    let _servers = ["socket", "second"].map(|socket| serve(&folder, "course", socket));
    assert!(!is_withheld(&folder, "second", "sum", &with_a_part_missing()[0]));
    let text = use_up_allowance(&folder);
    assert!(is_withheld(&folder, "second", "sum", &text));
}

#[test]
fn a_server_with_nowhere_to_keep_it_does_not_start() {
    let folder = Folder::new();
    folder.write(".local", "");
    folder.verifix("serve course --socket socket").assert_refused("cannot keep students' hint steps");
}
