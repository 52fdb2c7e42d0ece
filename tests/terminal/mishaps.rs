//! What goes on around the tutor: stray replies, second thoughts, a second window, a server that stops, no assignment.

use std::fs;

use crate::pty::{DEMO, Home};
use crate::{DOUBLE, TRIPLE, home_with, undeclared, watch};

#[test]
fn a_terminals_late_reply_opens_no_editor() {
    let home = home_with(TRIPLE);
    let mut terminal = watch(&home, &[], &[("EDITOR", "touch opened; true")]);
    terminal.wait_for("hint 1/5").wait_for_final_answer();
    terminal.press("\x1b]11;rgb:1e1e/1e1e/1e1e\x1b\\\x1b]10;rgb:eeee/aaaa/eeee\x07\x1bP>|some term\x1b\\h");
    terminal.wait_for("hint 2/5").press("q").wait_for_exit();
    assert!(!home.path("opened").exists());
}

#[test]
fn an_applied_fix_is_undone_unless_the_file_has_changed_since() {
    let home = home_with(TRIPLE);
    let text = || fs::read_to_string(home.path("main.c")).unwrap();
    let mut terminal = watch(&home, &[], &[]);
    terminal.wait_for("hint 1/5").wait_for_final_answer().press("u").wait_for("nothing to undo");
    terminal.press("hhhhay").wait_for("Verified").wait_for("u undo").press("u").wait_for("The fix is undone");
    assert_eq!(text(), TRIPLE);

    terminal.wait_for("hint 5/5").press("ay").wait_for("Verified");
    let later = format!("/* later */\n{}", text());
    home.write("main.c", &later);
    terminal.wait_for("later").press("u").wait_for("Nothing was undone");
    assert_eq!(text(), later);
}

#[test]
fn two_tutors_on_one_file_keep_each_others_progress() {
    let home = Home::with("prime.c", DEMO);
    let open = || home.verifix(&["watch", "prime.c"], &[]);
    let (mut first, mut second) = (open(), open());
    second.wait_for("hint 1/5").wait_for_final_answer();
    first.wait_for("hint 1/5").wait_for_final_answer().press("hhh").wait_for("hint 4/5");
    second.press("nh").wait_for("Mistake 2/3 · hint 2/5").press("q").wait_for_exit();
    first.press("q").wait_for_exit();
    open().wait_for("Mistake 1/3 · hint 4/5").press("n").wait_for("Mistake 2/3 · hint 2/5");
}

#[test]
fn a_server_that_is_down_is_called_so_until_it_is_back() {
    let home = Home::with("main.c", TRIPLE);
    home.write("course/double/reference.c", DOUBLE);
    let serve = || home.verifix(&["serve", "course", "--socket", "socket"], &[]);
    let mut server = serve();
    server.wait_for("serving");
    let mut terminal = watch(&home, &[], &[("VERIFIX_SERVER", "socket")]);
    terminal.wait_for("hint 1/5").wait_for_final_answer();
    server.press("\x03").wait_for_exit();
    home.write("main.c", TRIPLE.replace("3 *", "2 *"));
    assert!(!terminal.wait_for("Server is down").text().contains("in line"));
    let _server = serve();
    assert!(!terminal.wait_for("Verified").text().contains("down"));
}

#[test]
fn with_no_assignment_a_file_is_compiled_run_and_traced() {
    let home = Home::with("mine.c", &undeclared("x"));
    let mut terminal = home.verifix(&["watch", "mine.c"], &[]);
    terminal.wait_for("No assignment").wait_for("Does not compile");
    home.write("mine.c", "#include <stdio.h>\nint main(void) { printf(\"%d\", 6 * 7); }\n");
    terminal.wait_for("Compiles").wait_for("add --assignment").wait_for("yours    42");

    let divides = TRIPLE.replace("3 * n", "600 / (n - 4)");
    home.write("mine.c", &divides);
    terminal.wait_for("600 /").wait_for_final_answer().press("i4\r").wait_for("Line 5:").wait_for("zero");
    terminal.press("t").wait_for("Step 1 of").press("w").wait_for("n = «4»");
    // The input is run again on each save.
    home.write("mine.c", divides.replace("n - 4", "n + 1"));
    terminal.wait_for("yours    120").wait_for("no fault");
    assert!(!home.path(".local/state/verifix/progress").exists());
}
