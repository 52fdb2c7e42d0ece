//! `VERIFIX_LOG` and `VERIFIX_SMT`.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use support::{entries, in_project};

use super::{check, folder_of, said};

fn check_demo() -> Command {
    check(&in_project("src/tutor/demo.c"), &in_project("assignments/prime"))
}

fn log_of(command: &mut Command) -> String {
    String::from_utf8(command.env("VERIFIX_LOG", "info").output().unwrap().stderr).unwrap()
}

#[test]
fn the_log_times_each_stage_and_tells_each_candidates_fate_and_changes_no_answer() {
    let (quiet, logged) = (check_demo().output().unwrap(), check_demo().env("VERIFIX_LOG", "1").output().unwrap());
    assert_eq!((&quiet.stdout, &quiet.stderr[..]), (&logged.stdout, &b""[..]));
    let log = String::from_utf8(logged.stderr).unwrap();
    for stage in ["compile", "test{", "repair", "prove{", "hints"] {
        assert!(log.lines().any(|line| line.contains(stage) && line.contains("time.busy")), "{stage}\n{log}");
    }
    let candidates = log.matches("passes the probes").count();
    assert!(candidates > 0 && log.contains("wins so far"), "{log}");
    for number in 1..=candidates {
        let mut own = log.lines().filter(|line| line.contains(&format!("candidate{{number={number}}}")));
        assert!(own.any(|line| line.contains("wins") || line.contains("loses: ")), "{number}\n{log}");
    }
}

#[test]
fn the_log_names_the_obligation_on_which_a_proof_stops() {
    let program = |rest: &str| {
        format!("#include <stdio.h>\nint main(void) {{ int n, m; scanf(\"%d\", &n);\n{rest}\nprintf(\"%d\", n); }}")
    };
    let rare = program("if (n % 1009 == 1000 && n % 1013 == 77) n = m;");
    let folder = folder_of(&[("reference.c", program("")), ("rare.c", rare)]);
    let log = log_of(&mut check(&folder.path().join("rare.c"), folder.path()));
    assert!(log.contains("no proof: the hazard Uninitialised is not ruled out, at line "), "{log}");
}

#[test]
fn the_solvers_questions_are_written_for_this_account_alone() {
    let folder = tempfile::tempdir().unwrap();
    let questions = folder.path().join("questions");
    check_demo().env("VERIFIX_SMT", &questions).output().unwrap();
    let files = entries(&questions);
    let texts: Vec<String> = files.iter().map(|file| fs::read_to_string(file).unwrap()).collect();
    assert!(texts.iter().any(|text| text.contains("(assert") && text.ends_with("(check-sat)\n; Z3 answered: unsat\n")));
    assert!(files.iter().chain([&questions]).all(|path| path.metadata().unwrap().permissions().mode() & 0o077 == 0));
}

#[test]
fn a_setting_that_would_log_nothing_is_refused() {
    for (variable, value) in [("VERIFIX_LOG", "verbose"), ("VERIFIX_SMT", "/dev/null/questions")] {
        let output = check_demo().env(variable, value).output().unwrap();
        assert!(output.status.code() == Some(2) && said(&output).contains(variable), "{}", said(&output));
    }
}
