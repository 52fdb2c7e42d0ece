//! gcc's build of a test's program.

use std::fs;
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

    pub fn run(&self, input: &str) -> Output {
        let path = self.0.path().join("input");
        fs::write(&path, input).unwrap();
        let mut program = Command::new(self.0.path().join("a.out"));
        program.current_dir(self.0.path()).stdin(fs::File::open(path).unwrap()).output().unwrap()
    }
}
