//! However a student fills their file, and however often they save, they are not handed the solution.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::fixture::{Folder, RIGHT, Ran, VERIFIX, stops_early};
use crate::server::{Server, last_answer, save};

const BUNDLED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assignments");

/// A program that does nothing, made long by an array, by functions that nobody calls, and by code that runs.
fn padded(starter: &str) -> [String; 3] {
    let unused = (0..12).map(|n| format!("int old{n}(int a) {{ int s = 0; while (a > {n}) s += a--; return s; }}\n"));
    let busy = format!("{{ int busy = 0; {}", "busy = (busy + 7) % 5; ".repeat(40));
    let (before, body) = starter.split_at(starter.rfind("\n{").unwrap() + 2);
    [
        format!("int pad[] = {{{}}};\n{starter}", "0, ".repeat(400)),
        unused.collect::<String>() + starter,
        format!("{before}{busy}}}{body}"),
    ]
}

fn has_code(heard: &Value) -> bool {
    ["\"replacement\"", "\"source\":\""].iter().any(|field| heard.to_string().contains(field))
}

fn serve_bundled<'a>(folder: &'a Folder, names: &[&str]) -> Server<'a> {
    for name in names {
        assert!(
            folder.command("cp", "-r").arg(Path::new(BUNDLED).join(name)).arg("course").status().unwrap().success()
        );
    }
    Server::start(folder, "")
}

#[test]
fn padding_draws_no_code_out_of_the_bundled_assignments() {
    let (folder, names) = (Folder::new(), ["gcd", "prime", "warmer-days"]);
    let server = serve_bundled(&folder, &names);
    for name in names {
        let brief = server.ask(json!({"ask": "brief", "assignment": name})).last().unwrap();
        for text in padded(brief["brief"]["starter"].as_str().unwrap()) {
            let save = json!({"assignment": name, "file": "main.c", "text": text, "milliseconds": 3000});
            let mut heard: Vec<Value> = server.ask(json!({"ask": "check", "save": save})).collect();
            let answer = last_answer(heard.clone());
            for mistake in answer["hints"].as_array().unwrap().iter().take(2) {
                heard.extend(server.ask(json!({"ask": "reveal", "save": save, "mistake": mistake["id"]})));
            }
            assert!(answer["counterexample"].is_object() && !has_code(&heard.into()), "{name}: {answer}");
        }
    }
}

const UNUSED: &str = "int unused(int x) { x = x*1+1; x = x*2+1; x = x*3+1; x = x*4+1; x = x*5+1; return x; }\n";

/// The starter, with a function that nobody calls, with code that changes nothing, and with code that the output needs.
pub fn padded_temperature() -> [String; 3] {
    let starter = include_str!("../../assignments/temperature/starter.c");
    let with = |code: String| starter.replace("/* Convert it and print the result. */", &code);
    [
        format!("{starter}{UNUSED}"),
        with(format!("int busy = 0; {}", "busy = (busy + 7) % 5; ".repeat(8))),
        with("fahrenheit = fahrenheit * 1 + 0; ".repeat(8)),
    ]
}

#[test]
fn a_short_solution_is_measured_by_its_working_code_and_so_is_the_student() {
    let folder = Folder::new();
    let demonstration = "printf(\"%d %d\\n\", is_leap(1600) + is_leap(1700), is_leap(1800) * 2 + 1); ".repeat(6);
    folder.write("course/leap/assignment.toml", "function = \"is_leap\"\n");
    folder.write(
        "course/leap/reference.c",
        format!(
            "#include <assert.h>\n#include <stdio.h>\nint is_leap(int year) {{ assert(1600 <= year && year <= 2400); \
             return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0); }}\nint main(void) {{ {demonstration} }}\n"
        ),
    );
    let server = serve_bundled(&folder, &["temperature"]);
    let leap = ("leap", format!("int is_leap(int year)\n{{\n    return 0;\n}}\n{UNUSED}"));
    for (name, text) in padded_temperature().map(|text| ("temperature", text)).into_iter().chain([leap]) {
        let save = json!({"assignment": name, "file": "main.c", "text": text});
        let heard = Value::from_iter(server.ask(json!({"ask": "check", "save": save})));
        assert!(heard.to_string().contains("\"expected\"") && !has_code(&heard), "{text}");
    }
}

#[test]
fn a_tutor_without_a_server_and_gradescope_withhold_it_too() {
    let folder = Folder::new();
    folder.write("class/ada.c", &padded("#include <stdio.h>\nint main(void)\n{\n    return 0;\n}\n")[0]);
    let mut tutor = folder.command(VERIFIX, "watch class/ada.c --assignment course/sum --plain --time-limit 60");
    let mut tutor = tutor.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    tutor.stdin.take().unwrap().write_all(format!("{}q\n", "h\n".repeat(12)).as_bytes()).unwrap();
    let screen = Ran::from(tutor.wait_with_output().unwrap()).out;
    assert!(screen.contains(" 3 of 3") && !screen.contains("New line") && !screen.contains("is ready"), "{screen}");

    folder.verifix("grade class --assignment course/sum --time-limit 60");
    let results: Value = serde_json::from_str(&folder.read("grades/gradescope/ada/results.json")).unwrap();
    let visible = results["tests"].as_array().unwrap().iter().filter(|test| test["visibility"] == "visible");
    let visible = Value::from_iter(visible.cloned()).to_string();
    assert!(visible.contains("Expected") && !visible.contains("scanf(") && !visible.contains("zebra"), "{visible}");
}

#[test]
fn the_fixes_of_ordinary_mistakes_are_shown() {
    let (folder, names) = (Folder::new(), ["gcd", "prime", "warmer-days"]);
    let server = serve_bundled(&folder, &names);
    let mut shown = 0;
    for name in names {
        for sample in fs::read_dir(Path::new(BUNDLED).join(name).join("samples")).unwrap() {
            let text = fs::read_to_string(sample.unwrap().path()).unwrap();
            if text.starts_with("// expect: repaired") {
                let save = json!({"assignment": name, "file": "main.c", "text": text});
                let answer = last_answer(server.ask(json!({"ask": "check", "save": save})));
                assert!(answer["repair"]["source"].is_string(), "{answer}");
                shown += 1;
            }
        }
    }
    assert!(shown >= names.len());
}

/// The right program with one part cut out after another, so that each fix is a part of the reference.
pub fn with_a_part_missing() -> [String; 4] {
    [
        RIGHT.replace("    scanf(\"%d\", &n);\n", ""),
        RIGHT.replace("total += i;", ";"),
        RIGHT.replace("    printf(\"%d\\n\", total);\n", ""),
        RIGHT.replace("i <= n; i++", ";"),
    ]
}

#[test]
fn piece_by_piece_a_student_gets_no_more_than_the_allowance_even_across_a_restart() {
    let folder = Folder::new();
    let mut shown = Vec::new();
    for text in with_a_part_missing() {
        let server = Server::start(&folder, "");
        let heard = Value::from_iter(server.check(&text));
        let answer = last_answer(heard.as_array().unwrap().clone());
        assert!(answer["hints"][0]["explanation"].is_object(), "{answer}");
        assert_eq!(answer["withheld"] == "allowance-used", !has_code(&heard), "{answer}");
        shown.push(has_code(&heard));
    }
    assert!(shown[0] && shown.contains(&false), "{shown:?}");

    // What was shown once is shown again, and so is any slip.
    let server = Server::start(&folder, "");
    assert!(has_code(&last_answer(server.check(&with_a_part_missing()[0]))));
    assert!(has_code(&last_answer(server.check(&stops_early()))));
}

#[test]
fn a_tutor_is_charged_only_for_the_code_that_the_student_asks_for() {
    let folder = Folder::new();
    let server = Server::start(&folder, "");
    let check = |text: &str| last_answer(server.ask(json!({"ask": "check", "step_by_step": true, "save": save(text)})));
    let texts = with_a_part_missing();
    for answer in texts.iter().map(|text| check(text)) {
        assert!(!has_code(&answer) && answer["withheld"].is_null(), "{answer}");
    }
    let reveal = |text: &String| {
        let ask = json!({"ask": "reveal", "save": save(text), "mistake": check(text)["hints"][0]["id"]});
        server.ask(ask).last().unwrap()["reveal"].clone()
    };
    let replies: Vec<Value> = texts.iter().rev().map(reveal).collect();
    assert!(has_code(&replies[0]), "{replies:?}");
    assert!(replies[3]["refused"].as_str().unwrap().contains("as much code as this assignment allows"));
}
