//! Each save is seen once. The savers make the system calls that the editors make.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use crate::pty::Home;
use crate::{home_with, undeclared, watch};

/// Vim and Neovim: probe the folder, move the file away, write a new one, drop the old.
fn rename_and_rewrite(path: &Path, text: &str) {
    let (probe, backup) = (path.with_file_name("4913"), path.with_extension("c~"));
    File::create(&probe).and_then(|_| fs::remove_file(&probe)).unwrap();
    fs::rename(path, &backup).unwrap();
    fs::write(path, text).unwrap();
    fs::remove_file(backup).unwrap();
}

/// VS Code's atomic save.
fn write_and_replace(path: &Path, text: &str) {
    fs::write(path.with_extension("vsctmp"), text).unwrap();
    fs::rename(path.with_extension("vsctmp"), path).unwrap();
}

/// nano, and VS Code's ordinary save.
fn truncate_and_write(path: &Path, text: &str) {
    let mut file = File::create(path).unwrap();
    file.sync_data().unwrap();
    file.write_all(text.as_bytes()).unwrap();
}

#[track_caller]
fn assert_each_save_is_seen_once(home: &Home, saved_as: &str, variables: &[(&str, &str)], savers: &[fn(&Path, &str)]) {
    let mut terminal = watch(home, &["--plain"], variables);
    terminal.wait_for("`first`");
    for (number, save) in savers.iter().enumerate() {
        save(&home.path(saved_as), &undeclared(&format!("save{number}")));
        terminal.wait_for(&format!("`save{number}`"));
    }
    terminal.press("q\n").wait_for_exit();
    assert_eq!(terminal.transcript().matches("Checking main.c").count(), 1 + savers.len(), "{}", terminal.transcript());
}

const ALL: [fn(&Path, &str); 4] = [rename_and_rewrite, write_and_replace, truncate_and_write, rename_and_rewrite];

#[test]
fn from_every_editor() {
    assert_each_save_is_seen_once(&home_with(&undeclared("first")), "main.c", &[], &ALL);
}

#[test]
fn through_a_symbolic_link() {
    let home = home_with("");
    home.write("elsewhere/real.c", undeclared("first"));
    fs::remove_file(home.path("main.c")).unwrap();
    symlink("elsewhere/real.c", home.path("main.c")).unwrap();
    assert_each_save_is_seen_once(&home, "elsewhere/real.c", &[], &ALL);
}

/// A write through a hard link in another folder is like one from another NFS client: the watch stays silent.
#[test]
fn where_no_events_come() {
    let home = home_with(&undeclared("first"));
    fs::create_dir(home.path("elsewhere")).unwrap();
    fs::hard_link(home.path("main.c"), home.path("elsewhere/same.c")).unwrap();
    assert_each_save_is_seen_once(&home, "elsewhere/same.c", &[], &[truncate_and_write, truncate_and_write]);
}

/// A preloaded library fails as the kernel then does, which leaves the machine's real limits alone.
#[test]
fn when_inotifys_limits_are_used_up() {
    for (function, error) in [("inotify_init1", "EMFILE"), ("inotify_add_watch", "ENOSPC")] {
        let home = home_with(&undeclared("first"));
        let body = format!("creat(\"refused\", 0600); errno = {error}; return -1;");
        home.write("limit.c", format!("#include <errno.h>\n#include <fcntl.h>\nint {function}() {{ {body} }}"));
        let arguments = ["-shared", "-fPIC", "-o", "limit.so", "limit.c"];
        assert!(Command::new("cc").args(arguments).current_dir(home.path("")).status().unwrap().success());
        assert_each_save_is_seen_once(&home, "main.c", &[("LD_PRELOAD", "./limit.so")], &ALL[..2]);
        assert!(home.path("refused").exists());
    }
}
