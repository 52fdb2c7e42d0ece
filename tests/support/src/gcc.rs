//! gcc's build of a test's program.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

pub struct Native(TempDir);

impl Native {
    pub fn of(text: &str, flags: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("main.c"), text).unwrap();
        let mut gcc = Command::new("gcc");
        gcc.current_dir(folder.path()).args(["-std=gnu17", "-w", "-O0"]).args(flags).args(["main.c", "-lm"]);
        let built = gcc.output().expect("these tests need gcc");
        assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
        Self(folder)
    }

    /// A file that gcc wrote beside the program.
    pub fn file(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Runs a shell's line that names the program `./a.out`, in an empty folder. Also gives the files that are there after.
    pub fn run_line(&self, line: &str) -> (Output, BTreeMap<String, Vec<u8>>) {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join("a.out");
        std::os::unix::fs::symlink(self.0.path().join("a.out"), &program).unwrap();
        let output = Command::new("sh").args(["-c", line]).current_dir(&folder).output().unwrap();
        fs::remove_file(program).unwrap();
        let file = |path: PathBuf| (path.file_name().unwrap().to_string_lossy().into(), fs::read(&path).unwrap());
        (output, crate::entries(folder.path()).into_iter().map(file).collect())
    }

    pub fn run(&self, input: &str) -> Output {
        let path = self.0.path().join("input");
        fs::write(&path, input).unwrap();
        let mut program = Command::new(self.0.path().join("a.out"));
        program.current_dir(self.0.path()).stdin(fs::File::open(path).unwrap()).output().unwrap()
    }
}
