//! What a student may not see is never sent.

use serde_json::{Value, json};

use crate::fixture::{Folder, REFERENCE, RIGHT, SECRET, eventually, stops_early};
use crate::server::{Server, Student, last_answer, refusal, save};

const STEPS: [&str; 4] = ["location", "explanation", "blanked", "fix"];

fn course_with(policy: &str) -> Folder {
    let folder = Folder::new();
    folder.write("course/sum/assignment.toml", format!("[hints]\n{policy}\n"));
    folder.write("sum.c", stops_early());
    folder
}

/// The step that the first mistake is shown up to.
fn step(answer: &Value) -> usize {
    assert_eq!(answer["verdict"], "repaired", "{answer}");
    1 + STEPS.iter().filter(|&&step| !answer["hints"][0][step].is_null()).count()
}

fn reveal(server: &Server, answer: &Value) -> Value {
    let ask = json!({"ask": "reveal", "save": save(&stops_early()), "mistake": answer["hints"][0]["id"], "step": 5});
    server.ask(ask).last().unwrap()["reveal"].clone()
}

#[test]
fn a_client_that_asks_for_too_much_gets_no_more() {
    let folder = course_with("furthest_step = 2");
    let server = Server::start(&folder, "");
    let mut greedy = save(&stops_early());
    greedy["lecture"] = true.into();
    let mut heard: Vec<Value> =
        server.ask(json!({"ask": "check", "save": greedy, "lecture": true, "user": 0})).collect();
    let answer = last_answer(heard.clone());
    assert_eq!(step(&answer), 2);
    assert_eq!(reveal(&server, &answer), json!({"refused": "Hints for this assignment stop at step 2."}));

    assert_eq!(refusal(server.ask(json!({"ask": "reference", "assignment": "sum"}))), "protocol");
    for path in ["../course/sum", "sum/", ".", "", folder.path("course/sum").to_str().unwrap()] {
        assert_eq!(refusal(server.ask(json!({"ask": "brief", "assignment": path}))), "assignment");
    }
    let included = format!("#include \"{}\"\n", folder.path("course/sum/reference.c").display());
    for text in [&stops_early(), &included, RIGHT, "int main(void) { return zebr; }", "int main(void) { return 0; }"] {
        heard.extend(server.check(text));
    }
    heard.extend(server.ask(json!({"ask": "list"})));
    heard.extend(server.ask(json!({"ask": "run", "save": save(RIGHT), "input": "99"})));
    let heard = Value::from(heard).to_string();
    assert!(!heard.contains(SECRET) && !heard.contains("<= 30"), "{heard}");
    for withheld in ["\"replacement\"", "\"source\":\"", "\"explanation\":{"] {
        assert!(!heard.contains(withheld), "{withheld} in {heard}");
    }
}

#[test]
fn where_step_two_is_withheld_no_answer_on_the_way_and_no_id_tells_the_place() {
    for policy in ["wait_seconds = 600", "furthest_step = 1"] {
        let folder = course_with(policy);
        let server = Server::start(&folder, "");
        let heard: Vec<Value> = server.check(&stops_early()).collect();
        assert!(!Value::from(heard.clone()).to_string().contains("\"failing\""), "{heard:?}");

        // Anyone can work out the id that a check without a server gives.
        let own: Value =
            serde_json::from_str(&folder.verifix("check sum.c --assignment course/sum --json").out).unwrap();
        let sent = last_answer(heard)["hints"][0]["id"].clone();
        assert!(sent.is_string() && sent != own["hints"][0]["id"]);
        assert!(reveal(&server, &own)["refused"].as_str().unwrap().contains("older answer"));
        assert_eq!(last_answer(server.check(&format!("\n{}", stops_early())))["hints"][0]["id"], sent);
    }
}

#[test]
fn an_empty_main_draws_out_no_code() {
    let folder = course_with("");
    let server = Server::start(&folder, "");
    let heard = Value::from_iter(server.check("#include <stdio.h>\nint main(void) { return 0; }\n"));
    assert!(last_answer(heard.as_array().unwrap().clone())["counterexample"].is_object());
    assert!(!heard.to_string().contains("\"replacement\""), "{heard}");
}

#[test]
fn a_broken_reference_is_quoted_only_in_the_log() {
    let folder = course_with("");
    let server = Server::start(&folder, "");
    folder.write("course/sum/reference.c", REFERENCE.replace("+= zebra;", "+= zebra_typo;"));
    for ask in ["check", "reveal", "run"] {
        let replies: Vec<Value> =
            server.ask(json!({"ask": ask, "save": save(RIGHT), "mistake": "", "input": "1"})).collect();
        assert!(!Value::from(replies.clone()).to_string().contains(SECRET), "{replies:?}");
        assert_eq!(refusal(replies.into_iter()), "failed");
    }
    assert!(folder.read("log").contains("zebra_typo"));
}

#[test]
fn a_second_user_has_their_own_steps_and_cannot_read_the_reference() {
    let folder = course_with("wait_seconds = 1");
    let (server, student) = (Server::start(&folder, ""), Student::new(&folder));
    let answer = last_answer(server.check(&stops_early()));
    assert_eq!(step(&answer), 1);
    let shown = eventually(|| {
        std::thread::sleep(std::time::Duration::from_millis(250));
        reveal(&server, &answer).get("shown").cloned()
    });
    assert_eq!(step(&shown), 2);

    let theirs = student.verifix("check sum.c --assignment sum --json");
    assert!(theirs.code == Some(1) && !theirs.out.contains(SECRET), "{theirs:?}");
    assert_eq!(step(&serde_json::from_str(&theirs.out).unwrap()), if student.is_other_user { 1 } else { 2 });
    student.verifix("watch sum.c --assignment sum --lecture").assert_refused("never shows the reference");
    let direct = student.command("check sum.c --assignment course/sum").env_remove("VERIFIX_SERVER").output().unwrap();
    assert_eq!(direct.status.code(), Some(if student.is_other_user { 2 } else { 1 }));

    // Neither a restart nor a lost answer takes a step back or ends a wait.
    drop(server);
    folder.write("course/sum/assignment.toml", "[hints]\nwait_seconds = 3600\n");
    let server = Server::start(&folder, "");
    assert!(reveal(&server, &answer)["wait"]["seconds"].as_u64().unwrap() > 3000);
    assert_eq!(step(&last_answer(server.check(&stops_early()))), 2);
}
