//! A server that the test starts on its own folder, and a client that speaks the protocol by hand.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use serde_json::{Value, json};
use support::{Signal, signal};

use crate::fixture::{Folder, Ran, Running, VERIFIX, eventually};

const NOBODY: u32 = 65534;

pub struct Server<'a> {
    folder: &'a Folder,
    process: Running,
}

impl<'a> Server<'a> {
    pub fn start(folder: &'a Folder, options: &str) -> Self {
        Self::with(folder, &mut folder.command(VERIFIX, &format!("serve course --socket socket {options}")))
    }

    pub fn with(folder: &'a Folder, command: &mut Command) -> Self {
        let server = Self {
            folder,
            process: Running(command.stderr(File::create(folder.path("log")).unwrap()).spawn().unwrap()),
        };
        eventually(|| folder.read("log").contains("serving").then_some(()));
        server
    }

    /// Sends `bytes` as they are. The replies come as they are read.
    pub fn send(&self, bytes: &[u8]) -> impl Iterator<Item = Value> + use<> {
        let mut stream = UnixStream::connect(self.folder.path("socket")).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        // A server that refuses need not read it all.
        let _ = stream.write_all(bytes);
        BufReader::new(stream).lines().map_while(Result::ok).map(|line| serde_json::from_str(&line).unwrap())
    }

    pub fn ask(&self, mut request: Value) -> impl Iterator<Item = Value> + use<> {
        request["protocol"] = 1.into();
        self.send(format!("{request}\n").as_bytes())
    }

    pub fn check(&self, text: &str) -> impl Iterator<Item = Value> + use<> {
        self.ask(json!({"ask": "check", "save": save(text)}))
    }

    pub fn id(&self) -> i32 {
        self.process.0.id() as i32
    }

    /// The ids of the server's child processes.
    pub fn workers(&self) -> Vec<i32> {
        let parent = format!("PPid:\t{}\n", self.process.0.id());
        let ids = fs::read_dir("/proc").unwrap().flatten().filter_map(|entry| entry.file_name().to_str()?.parse().ok());
        ids.filter(|id| fs::read_to_string(format!("/proc/{id}/status")).is_ok_and(|it| it.contains(&parent))).collect()
    }

    pub fn stop_politely(mut self) {
        signal(self.id(), Signal::TERM);
        assert!(self.process.0.wait().unwrap().success());
    }
}

pub fn save(text: &str) -> Value {
    json!({"assignment": "sum", "file": "sum.c", "text": text})
}

#[track_caller]
pub fn last_answer(replies: impl IntoIterator<Item = Value>) -> Value {
    let replies: Vec<Value> = replies.into_iter().collect();
    assert_eq!(replies.last(), Some(&json!({"event": {"event": "done"}})), "{replies:?}");
    replies.iter().rfind(|reply| reply["event"]["event"] == "answer").unwrap()["event"]["data"].clone()
}

#[track_caller]
pub fn refusal(replies: impl Iterator<Item = Value>) -> String {
    let last = replies.last().unwrap();
    assert!(last["refused"]["message"].is_string(), "{last}");
    last["refused"]["reason"].as_str().unwrap().into()
}

/// Another user than the server's where the tests run as root, and otherwise the same.
pub struct Student<'a> {
    folder: &'a Folder,
    binary: PathBuf,
    pub is_other_user: bool,
}

impl<'a> Student<'a> {
    /// With a copy of the binary, since the build's own folders may be closed to others.
    pub fn new(folder: &'a Folder) -> Self {
        // By another process: a file that this one had open for writing could be too busy to run.
        assert!(
            Command::new("install").arg("-D").arg(VERIFIX).arg(folder.path("bin/verifix")).status().unwrap().success()
        );
        fs::create_dir(folder.path("home")).unwrap();
        folder.set_mode("home", 0o777);
        // SAFETY: it takes nothing and cannot fail.
        let is_other_user = rustix::process::geteuid().as_raw() == 0;
        if !is_other_user {
            let _ = writeln!(std::io::stderr(), "note: not root, so the student is the server's own user");
        }
        Self { folder, binary: folder.path("bin/verifix"), is_other_user }
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.folder.command(&self.binary, arguments);
        command.env("HOME", self.folder.path("home")).env("VERIFIX_SERVER", self.folder.path("socket"));
        if self.is_other_user {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    pub fn verifix(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }
}
