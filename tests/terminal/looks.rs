//! Sizes, colours, character sets, plain mode, and text that tries to be more than text.

use std::time::Duration;

use vt100::Color;

use crate::pty::{Home, Terminal, VERIFIX};
use crate::{DOUBLE, TRIPLE, home_with, undeclared, watch};

/// The numbers of every sequence that set a colour or an attribute.
fn attributes(terminal: &Terminal) -> Vec<u32> {
    let transcript = terminal.transcript();
    let parameters = transcript.split("\x1b[").filter_map(|sequence| Some(sequence.split_once('m')?.0));
    parameters
        .filter_map(|list| list.split(';').map(|number| number.parse().ok()).collect::<Option<Vec<u32>>>())
        .flatten()
        .collect()
}

/// Waits for the colour of the `int` that a program starts with.
fn wait_for_highlighting(terminal: &mut Terminal) {
    terminal.wait_until("highlighting", |terminal| {
        terminal.screen().cell(3, 6).is_some_and(|cell| cell.contents() == "i" && cell.fgcolor() != Color::Default)
    });
}

#[test]
fn any_size_and_any_resize() {
    let home =
        home_with(&TRIPLE.replace("int n;", "int n; /* 漢字 e\u{301} 漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字漢字 */"));
    let mut terminal = watch(&home, &[], &[]);
    terminal.wait_for("hint 1/5").wait_for("Paths").wait_for("漢字 e\u{301}");
    for (columns, rows) in [(2, 2), (300, 3), (3, 90), (21, 7), (250, 80), (57, 18)] {
        terminal.resize(columns, rows);
        let before = terminal.bytes.len();
        terminal.press("\t").wait_until("a frame", |terminal| terminal.bytes.len() > before);
    }
    terminal.resize(40, 12);
    terminal.press("ssh").wait_for("hint 2/5").wait_for("▶ 5").wait_for("q quit").press("q");
    assert_eq!(terminal.wait_for_exit(), 0);
}

#[test]
fn sixteen_colours_use_only_the_oldest_codes() {
    for theme in ["default", "dark", "light", "high-contrast", "colour-blind"] {
        let home = home_with(&undeclared("x"));
        let mut terminal = watch(&home, &["--theme", theme], &[("TERM", "xterm")]);
        let used = attributes(terminal.wait_for("Does not compile"));
        assert!(
            used.iter().any(|code| matches!(code, 31..=36 | 91..=96)) && !used.contains(&38) && !used.contains(&48)
        );
    }
}

#[test]
fn no_color_and_lang_c_leave_marks_and_words() {
    let home = home_with(&TRIPLE.replace("int n;", "int n; /* é漢 */"));
    let mut terminal = watch(&home, &["--theme", "dark"], &[("NO_COLOR", "1"), ("LANG", "C")]);
    terminal.wait_for("X 1 mistake").wait_for("X goes wrong").press("hhh").wait_for("> 5").wait_for("___");
    assert!(terminal.bytes.is_ascii());
    assert!(!attributes(&terminal).iter().any(|code| matches!(code, 30..=38 | 40..=48 | 90..=107)));
}

#[test]
fn a_theme_of_ones_own_is_found_and_a_wrong_name_is_explained() {
    let home = home_with(&undeclared("x"));
    home.write(".config/verifix/themes/mine.toml", "format = 1\n[styles]\ntext = 'on #102030'\n");
    let mut terminal = watch(&home, &[], &[("VERIFIX_THEME", "mine"), ("COLORTERM", "truecolor")]);
    assert_eq!(terminal.wait_for("q quit").screen().cell(5, 5).unwrap().bgcolor(), Color::Rgb(0x10, 0x20, 0x30));
    assert_eq!(watch(&home, &["--theme", "drak"], &[]).wait_for("high-contrast").wait_for_exit(), 2);
}

#[test]
fn plain_mode_only_appends_lines() {
    for (options, term) in [(&["--plain"][..], "xterm"), (&[], "dumb")] {
        let home = home_with(TRIPLE);
        let mut terminal = watch(&home, options, &[("TERM", term)]);
        terminal.wait_for("Failing input: ").wait_for("Type h to see where");
        terminal.press("h\nh\nh\nh\n").wait_for("New line: printf(\"%d\\n\", 2 * n);");
        terminal.press("t\n").wait_for("before line 5 in main. Now n is ").press("a\ny\n").wait_for("Verified");
        assert_eq!(terminal.press("\x04").wait_for_exit(), 0);
        assert!(!terminal.transcript().replace("\r\n", "").contains(char::is_control));
    }
}

#[test]
fn hints_can_be_asked_for_through_a_pipe() {
    let home = home_with(TRIPLE);
    let script = "printf 'h\\nq\\n' | \"$0\" watch main.c --assignment double | cat";
    let mut terminal = Terminal::run(home.command("sh", &["-c", script, VERIFIX]));
    assert_eq!(terminal.wait_for("hint 2 of 5").wait_for_exit(), 0);
    assert!(!terminal.bytes.contains(&0x1b));
}

#[test]
fn escape_sequences_in_a_file_its_name_and_its_output_stay_text() {
    let name = "\x1b]0;name\x07.c";
    let text = format!("/* \x1b]0;code\x07 */\n{}", TRIPLE.replace("%d\\n", "\\033]0;out\\a%d"));
    let home = Home::with(name, &text);
    home.write("double/reference.c", DOUBLE);
    for (options, shown) in [(&[][..], "^[]0;code^G"), (&["--plain"], "Yours")] {
        let mut terminal = home.verifix(&[&["watch", name, "--assignment", "double"], options].concat(), &[]);
        terminal.wait_for("^[]0;name^G.c").wait_for("^[]0;out^G").wait_for(shown);
        assert!(!terminal.transcript().contains("\x1b]") && !terminal.bytes.contains(&7));
    }
}

#[test]
fn an_idle_tutor_draws_nothing() {
    let home = home_with(&undeclared("x"));
    let mut terminal = watch(&home, &[], &[]);
    wait_for_highlighting(terminal.wait_for_final_answer());
    terminal.press("?").wait_for("Esc back");
    // The end of that frame may be on its way. After it, several rounds of polling the file must pass in silence.
    terminal.wait_until("silence", |terminal| !terminal.read(Duration::from_secs(1)));
    assert!(!terminal.read(Duration::from_secs(1)));
}

#[test]
fn a_theme_written_for_the_first_release_opens() {
    let home = home_with(TRIPLE);
    home.write("old.toml", include_str!("../course/released/theme.toml"));
    let mut terminal = watch(&home, &["--theme", "old.toml"], &[("COLORTERM", "truecolor")]);
    assert!(terminal.wait_for("Failing input").transcript().contains("48;2;27;31;39"));
}
