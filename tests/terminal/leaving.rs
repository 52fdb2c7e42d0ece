//! However the tutor ends, the terminal is as it was and nothing is left running. A panic is tested beside the code,
//! in `src/tui/terminal.rs`.

use crate::pty::{Terminal, VERIFIX, descendants, is_running};
use crate::{TRIPLE, home_with, undeclared, watch};

/// Right, but so slow that its check is always still running.
fn slow() -> String {
    TRIPLE
        .replace("3 * n", "2 * n")
        .replace("int n;", "int n;\nfor (unsigned i = 1, k = 0; i != 7; k++) i = i * 2 + k % 2 * 8;")
}

#[test]
fn after_q_ctrl_c_and_sigterm() {
    let home = home_with(&undeclared("x"));
    for (keys, code) in [("q", 0), ("\x03", 0), ("", 143)] {
        let mut terminal = watch(&home, &[], &[]);
        terminal.wait_for("Does not compile");
        assert!(!terminal.is_restored());
        match keys {
            "" => support::signal(terminal.id() as i32, support::Signal::TERM),
            _ => drop(terminal.press(keys)),
        }
        assert_eq!(terminal.wait_for_exit(), code);
        assert!(terminal.is_restored(), "{keys:?}");
    }
}

#[test]
fn ctrl_z_gives_the_shell_its_terminal_and_fg_takes_it_back() {
    let home = home_with(&undeclared("x"));
    let script = "\"$0\" watch main.c --assignment double; echo the shell is back; read line; fg";
    let mut terminal = Terminal::run(home.command("bash", &["-m", "-c", script, VERIFIX]));
    terminal.wait_for("Does not compile").press("\x1a").wait_for("the shell is back");
    assert!(terminal.is_restored());
    terminal.press("\n").wait_for("Does not compile").press("?").wait_for("the next hint").press("q");
    assert_eq!(terminal.wait_for_exit(), 0);
    assert!(terminal.is_restored());
}

#[test]
fn a_dropped_connection_ends_the_tutor_and_its_workers() {
    // The first is sent SIGHUP. The others are behind a shell that ignores it, and must notice for themselves.
    let scripts = ["exec \"$@\"", "trap '' HUP; \"$@\"; exit", "trap '' HUP; \"$@\" --plain; exit"];
    for script in scripts {
        let home = home_with(&slow());
        let arguments = ["-c", script, "sh", VERIFIX, "watch", "main.c", "--assignment", "double"];
        let mut terminal = Terminal::run(home.command("sh", &arguments));
        let processes = 1 + usize::from(script.starts_with("trap"));
        terminal.wait_for("main.c").wait_until("a worker", |terminal| descendants(terminal.id()).len() >= processes);
        let family = descendants(terminal.id());
        terminal.hang_up();
        terminal.wait_for_exit();
        terminal.wait_until("the workers to end", |_| !family.iter().copied().any(is_running));
    }
}

#[test]
fn keys_answer_during_a_check_and_a_save_replaces_it() {
    let home = home_with(&slow());
    let mut terminal = watch(&home, &[], &[]);
    terminal.wait_for("trying inputs").press("?").wait_for("the next hint");
    home.write("main.c", undeclared("newer"));
    terminal.wait_for("return newer").wait_for("Does not compile");
}

#[test]
fn the_editor_gets_the_line_the_keyboard_and_a_restored_terminal() {
    let home = home_with(&undeclared("x"));
    home.write("editor", "echo \"editing at $1\"; read name; echo \"int main(void) { $name; }\" > \"$2\"");
    let mut terminal = watch(&home, &[], &[("EDITOR", "sh editor")]);
    terminal.wait_for("Does not compile").press("e").wait_for("editing at +2");
    assert!(terminal.is_restored());
    terminal.press("quiz\n").wait_for("{ quiz; }").wait_for("Does not compile");
}

#[test]
fn an_editor_that_is_not_installed_is_reported() {
    let home = home_with(&undeclared("x"));
    watch(&home, &[], &[("EDITOR", "no-such-editor")]).wait_for("q quit").press("e").wait_for("not installed");
}
