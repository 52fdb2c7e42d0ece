//! A small course in a folder of its own, and programs that students might hand in for it.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command, Output};

use tempfile::TempDir;

pub const VERIFIX: &str = env!("CARGO_BIN_EXE_verifix");

/// Is in every name and comment of the reference.
pub const SECRET: &str = "zebra";

pub const REFERENCE: &str = "#include <assert.h>
#include <stdio.h>

int main(void)
{
    int zebra_limit, zebra_sum = 0; /* zebra */
    scanf(\"%d\", &zebra_limit);
    assert(0 <= zebra_limit && zebra_limit <= 30);
    for (int zebra = 1; zebra <= zebra_limit; zebra++)
        zebra_sum += zebra;
    printf(\"%d\\n\", zebra_sum);
    return 0;
}
";

pub const RIGHT: &str = "#include <stdio.h>

int main(void)
{
    int n, total = 0;
    scanf(\"%d\", &n);
    for (int i = 1; i <= n; i++)
        total += i;
    printf(\"%d\\n\", total);
    return 0;
}
";

pub fn stops_early() -> String {
    RIGHT.replace("i <= n", "i < n")
}

/// Passes the tests, which have no 0.
pub fn wrong_for_zero() -> String {
    RIGHT.replace("total = 0", "total = 1").replace("i = 1", "i = 2")
}

pub fn zip(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in files {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut zip, content.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub const STUB: &str = "int main(void) { return 0; }\n";

pub fn tar_gz(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast()));
    for (name, content) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.as_ref().len() as u64);
        tar.append_data(&mut header, name, content.as_ref()).unwrap();
    }
    tar.into_inner().unwrap().finish().unwrap()
}

pub struct Folder(TempDir);

impl Folder {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the assignment `course/sum`, which only its owner can read.
    pub fn new() -> Self {
        let folder = Self::empty();
        folder.write("course/sum/reference.c", REFERENCE);
        folder.write("course/sum/assignment.toml", "title = \"Sum to n\"\n");
        folder.write("course/sum/tests/three.in", "3\n");
        folder.write("course/sum/tests/ten.in", "10\n");
        folder.set_mode("", 0o755);
        folder.set_mode("course", 0o700);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self.set_mode(name, 0o644);
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(mode)).unwrap();
    }

    /// Runs in this folder, with it as the home and none of the caller's settings.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.path("")).env_clear().env("HOME", self.path(""));
        command.envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
        command
    }

    pub fn verifix(&self, arguments: &str) -> Ran {
        self.command(VERIFIX, arguments).output().unwrap().into()
    }

    /// Grades against `course/sum`, which must succeed.
    #[track_caller]
    pub fn grade(&self, arguments: &str) -> Ran {
        let ran = self.verifix(&format!("grade {arguments} --assignment course/sum --time-limit 60"));
        assert_eq!(ran.code, Some(0), "{ran:?}");
        ran
    }

    /// Grades against `course/sum`, which must be refused with these words.
    #[track_caller]
    pub fn refuse_to_grade(&self, arguments: &str, words: &str) {
        self.verifix(&format!("grade {arguments} --assignment course/sum")).assert_refused(words);
    }

    /// These fields of each line of `grades/grades.jsonl`, joined by `|`.
    pub fn rows(&self, fields: &[&str]) -> Vec<String> {
        let row = |line: &str| {
            let record: serde_json::Value = serde_json::from_str(line).unwrap();
            let text = |field: &&str| record[field].as_str().map_or(record[field].to_string(), String::from);
            fields.iter().map(text).collect::<Vec<_>>().join("|")
        };
        self.read("grades/grades.jsonl").lines().map(row).collect()
    }
}

/// Killed when it is dropped, so that a failing test leaves nothing behind.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

impl Ran {
    #[track_caller]
    pub fn assert_refused(&self, words: &str) {
        assert!(self.code == Some(2) && self.err.contains(words), "expected `{words}` in {self:?}");
    }
}

/// Waits for something that must come, however slow the machine is.
#[track_caller]
pub fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    for _ in 0..6000 {
        match attempt() {
            Some(result) => return result,
            None => std::thread::sleep(std::time::Duration::from_millis(10)),
        }
    }
    panic!("it never happened");
}
