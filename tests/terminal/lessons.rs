//! From a faulty program to a verified one.

use std::fs;

use crate::pty::{DEMO, Home};
use crate::{TRIPLE, home_with, undeclared, watch};

#[test]
fn fixing_the_demo_in_an_editor_leads_to_verified() {
    // This editor takes the text that the test has put by.
    let home = Home::with("editor", "cat next.c > \"$2\"");
    let mut terminal = home.verifix(&["demo"], &[("EDITOR", "sh editor")]);
    terminal.wait_for("3 mistakes · a proved fix is ready").wait_for("is_prime(");
    let fixes = [
        ("d = 1;", "d = 2;", "2 mistakes"),
        ("        }\n", "        }\n        d++;\n", "1 mistake "),
        ("    while", "    if (n == 1)\n        return 0;\n    while", "Verified"),
    ];
    let mut text = DEMO.to_owned();
    for (old, new, status) in fixes {
        text = text.replace(old, new);
        home.write("next.c", &text);
        terminal.press("e").wait_for(status).wait_for("You fixed");
    }
    terminal.press("q").wait_for("Your copy of the demo is kept");
    assert_eq!(terminal.wait_for_exit(), 0);
}

#[test]
fn applying_the_demos_three_fixes_keeps_its_loop_names_and_comments() {
    let home = Home::with("prime.c", DEMO);
    let mut terminal = home.verifix(&["watch", "prime.c"], &[]);
    for mistakes in 1..=3 {
        terminal.wait_for(&format!("Mistake 1/{} · hint 1/5", 4 - mistakes)).wait_for_final_answer();
        terminal.press("hhhh").wait_for("hint 5/5").press("a").wait_for("Apply the fix?").press("y");
    }
    terminal.wait_for("Verified");
    let fixed = fs::read_to_string(home.path("prime.c")).unwrap();
    assert!(DEMO.lines().filter(|line| !fixed.contains(line)).count() <= 1, "{fixed}");
    assert!(fixed.contains("/* a divisor? */") && fixed.len() < DEMO.len() + 80, "{fixed}");
    assert_eq!(fs::read_to_string(home.path("prime.c.bak")).unwrap(), DEMO);
}

#[test]
fn hint_steps_survive_a_save_and_a_restart() {
    let home = home_with(TRIPLE);
    let mut terminal = watch(&home, &[], &[]);
    terminal.wait_for("hint 1/5").wait_for_final_answer().press("hh").wait_for("hint 3/5");
    home.write("main.c", format!("/* thinking */\n{TRIPLE}"));
    terminal.wait_for("thinking").wait_for("hint 3/5").press("q").wait_for_exit();
    home.verifix(&["watch", "main.c"], &[]).wait_for("hint 3/5");
}

#[test]
fn a_fix_keeps_the_files_encoding_and_is_refused_after_a_save() {
    let windows = |text: &str| [b"/* caf\xe9 */\r\n", text.replace('\n', "\r\n").as_bytes()].concat();
    let home = home_with("");
    home.write("main.c", windows(TRIPLE));
    let mut terminal = watch(&home, &[], &[]);
    terminal.wait_for("hint 1/5").wait_for_final_answer().press("hhhha").wait_for("Apply the fix?");
    let newer = format!("/* newer */\n{TRIPLE}");
    home.write("main.c", windows(&newer));
    terminal.wait_for("newer").press("y").wait_for("Nothing was applied");
    assert_eq!(fs::read(home.path("main.c")).unwrap(), windows(&newer));
    terminal.wait_for("hint 5/5").press("ay").wait_for("Verified");
    assert_eq!(fs::read(home.path("main.c")).unwrap(), windows(&newer.replace("3 *", "2 *")));
}

#[test]
fn the_instructors_last_step_is_kept() {
    let home = home_with(TRIPLE);
    home.write("double/assignment.toml", "[hints]\nfurthest_step = 2\n");
    watch(&home, &[], &[]).wait_for("hint 1/2").press("hh").wait_for("stop at step 2").wait_for("hint 2/2");
}

#[test]
fn a_missing_an_empty_and_a_broken_file_are_explained_and_watched() {
    let home = home_with("");
    fs::remove_file(home.path("main.c")).unwrap();
    let mut terminal = watch(&home, &[], &[]);
    terminal.wait_for("There is no file main.c");
    for (text, message) in [("", "main.c is empty"), (&undeclared("x"), "Does not compile"), (TRIPLE, "Failing input")]
    {
        home.write("main.c", text);
        terminal.wait_for(message);
    }
}

#[test]
fn an_input_of_ones_own_is_run_and_traced() {
    let home = home_with(TRIPLE);
    let mut terminal = watch(&home, &[], &[]);
    terminal.wait_for("Failing input").press("i500\r").wait_for("Your input").wait_for("limits");
    terminal.press("i\x1541\r").wait_for("82").wait_for("123");
    terminal.press("t").wait_for("Step 1 of").press("w").wait_for("n = «41»").wait_for("first wrong");
    assert!(!terminal.transcript().contains("secret"));
}

#[test]
fn start_writes_a_starter_once_and_list_shows_the_progress() {
    let home = Home::with("notes.txt", "");
    let mut terminal = home.verifix(&["start", "prime"], &[]);
    terminal.wait_for("exactly two divisors");
    assert!(fs::read_to_string(home.path("prime.c")).unwrap().contains("Your code goes here"));
    let right = include_str!("../../assignments/prime/samples/while-loop.c");
    home.write("prime.c", right);
    terminal.wait_for("Verified").press("q").wait_for_exit();

    home.verifix(&["start", "prime"], &[]).wait_for("already here");
    assert_eq!(fs::read_to_string(home.path("prime.c")).unwrap(), right);
    let mut list = home.verifix(&["list"], &[]);
    assert_eq!(list.wait_for_exit(), 0);
    assert!(list.transcript().lines().any(|line| line.starts_with("prime ") && line.ends_with("verified")));
}

#[test]
fn history_has_the_kinds_that_were_told_or_mended_and_spoils_no_hint() {
    let home = home_with(TRIPLE);
    let history = || {
        let mut terminal = home.verifix(&["history"], &[]);
        terminal.wait_for_exit();
        terminal.transcript()
    };
    let mut terminal = watch(&home, &[], &[]);
    terminal.wait_for("hint 1/5").wait_for_final_answer();
    assert!(history().starts_with("Nothing yet"));
    home.write("main.c", TRIPLE.replace("3 *", "2 *"));
    terminal.wait_for("What you mended on the way");
    assert!(history().contains("The wrong value is printed\r\n  in 1 assignment: double"), "{}", history());
}

#[test]
fn start_writes_the_given_files_and_replaces_none() {
    let reference = "#include <stdio.h>\n#include \"unit.h\"\nint main(void) { printf(\"%d\", UNIT); }\n";
    let home = Home::with("task/reference.c", reference);
    home.write("task/given/unit.h", "#define UNIT 1\n");
    home.write("task/given/notes.h", "// theirs\n");
    home.write("notes.h", "// mine\n");
    home.verifix(&["start", "./task"], &[]).wait_for("unit.h").press("q").wait_for_exit();
    let text = |name: &str| fs::read_to_string(home.path(name)).unwrap();
    assert_eq!([text("unit.h"), text("notes.h")], ["#define UNIT 1\n", "// mine\n"]);
    assert!(home.path("task.c").is_file());
}

#[test]
fn a_lecture_shows_the_reference_and_the_method_and_exports_the_automaton() {
    let home = home_with(TRIPLE);
    let mut terminal = watch(&home, &["--lecture"], &[]);
    assert!(!terminal.wait_for_final_answer().transcript().contains("secret"));
    terminal.press("v").wait_for("int secret;").press("d").wait_for("Wrote main.dot");
    assert!(fs::read_to_string(home.path("main.dot")).unwrap().starts_with("digraph"));
    terminal.press("m").wait_for("Method · 1 of").press("\x1b[C").wait_for("Method · 2 of");
}

#[test]
fn a_server_gives_the_same_hints_one_at_a_time() {
    let home = Home::with("main.c", TRIPLE);
    home.write("course/double/reference.c", crate::DOUBLE);
    let mut server = home.verifix(&["serve", "course", "--socket", "socket"], &[]);
    server.wait_until("the socket", |_| home.path("socket").exists());
    let mut terminal = watch(&home, &[], &[("VERIFIX_SERVER", "socket")]);
    terminal.wait_for("hint 1/5").wait_for_final_answer();
    for step in 2..=5 {
        terminal.press("h").wait_for(&format!("hint {step}/5"));
    }
    terminal.press("ay").wait_for("Verified");
}
