//! Learning from a class: what is kept, what it is worth, and when it is no longer believed.

use serde_json::{Value, json};

use crate::fixture::{Folder, RIGHT, Ran, eventually, stops_early, wrong_for_zero};
use crate::server::{Server, last_answer};

const STORE: &str = "course/gcd/class/class.json";

fn program(body: &str) -> String {
    format!(
        "#include <stdio.h>\nint main(void) {{ int a, b, t; scanf(\"%d %d\", &a, &b); {body} printf(\"%d\\n\", a); }}\n"
    )
}

fn by_trial() -> String {
    program("t = a; while (a % t != 0 || b % t != 0) t--; a = t; /* Marguerite */")
        .replace(" t", " wagtail")
        .replace("(t", "(wagtail")
}

/// No formula ties a search for the divisor to the reference's remainders. There are too many inputs to run in a check.
fn learnt() -> (Folder, Ran) {
    let folder = Folder::empty();
    let reference =
        program("assert(1 <= a && a <= 20000 && 1 <= b && b <= 20000); while (b) { t = a % b; a = b; b = t; }");
    folder.write("course/gcd/reference.c", format!("#include <assert.h>\n{reference}"));
    folder.write("course/gcd/tests/one.in", "12 18\n");
    folder.write("year/ann.c", by_trial());
    folder.write("year/bo.c", program("t = a; while (t > 2 && (a % t != 0 || b % t != 0)) t--; a = t;"));
    folder.write("year/cy.c", "int main(void) { return missing; }");
    folder.write("student.c", program("for (t = a; a % t != 0 || b % t != 0; t--) {} a = t;"));
    let ran = folder.verifix("assignment learn course/gcd year");
    assert_eq!(ran.code, Some(0), "{ran:?}");
    (folder, ran)
}

fn answer(folder: &Folder, file: &str, assignment: &str) -> Value {
    serde_json::from_str(
        &folder.verifix(&format!("check {file} --assignment course/{assignment} --json --time-limit 300")).out,
    )
    .unwrap()
}

fn kept(folder: &Folder, store: &str) -> Value {
    serde_json::from_str::<Value>(&folder.read(store)).unwrap()["content"]["learnt"].clone()
}

#[test]
fn a_proof_through_a_classmate_is_as_strong_as_theirs_until_the_instructor_adopts_it() {
    let (folder, ran) = learnt();
    for line in ["1  right", "1  wrong, and dropped; 1 of those can pass every test", "1  dropped"] {
        assert!(ran.out.contains(line), "{ran:?}");
    }
    assert!(!folder.read(STORE).contains("wagtail") && !folder.read(STORE).contains("Marguerite"));
    let through = answer(&folder, "student.c", "gcd");
    assert_eq!(through["verdict"], "unproven");
    assert_eq!(through["bounded"], kept(&folder, STORE)["programs"][0]["standing"]["bounded"]);

    let example = ran.out.lines().map(str::trim).find(|line| line.ends_with(".c")).unwrap();
    folder.write("course/gcd/references/trial.c", folder.read(example));
    assert_eq!(folder.verifix("assignment learn course/gcd").code, Some(0));
    assert!(!folder.path(example).exists());
    assert_eq!(answer(&folder, "student.c", "gcd")["proof"]["assumptions"], json!(["trusted-reference"]));

    std::fs::remove_file(folder.path("course/gcd/references/trial.c")).unwrap();
    assert_eq!(answer(&folder, "student.c", "gcd")["verdict"], "unproven");
}

/// The sum to n, learnt from one right program and one that is wrong only for 0.
fn sum_with_a_class() -> Folder {
    let folder = Folder::new();
    folder.write("year/ann.c", RIGHT);
    folder.write("year/bo.c", wrong_for_zero());
    assert_eq!(folder.verifix("assignment learn course/sum year").code, Some(0));
    folder
}

const SUM_STORE: &str = "course/sum/class/class.json";

#[test]
fn learning_again_adds_only_what_is_new() {
    let folder = sum_with_a_class();
    assert_eq!(kept(&folder, SUM_STORE)["failing"], json!(["0\n"]));
    folder.write("year/cy.c", RIGHT.replace("total += i", "total = total + i"));
    let ran = folder.verifix("assignment learn course/sum year");
    assert!(ran.out.contains("1  right") && ran.out.contains("2  learnt from before"), "{ran:?}");
    let programs = kept(&folder, SUM_STORE)["programs"].clone();
    assert_eq!(programs.as_array().unwrap().iter().map(|it| it["count"].as_u64().unwrap()).sum::<u64>(), 2);
}

#[test]
fn a_store_that_is_stale_edited_or_open_to_others_is_not_used_until_it_is_checked_afresh() {
    type Spoiler = fn(&Folder);
    let spoilers: [(&str, Spoiler); 4] = [
        ("have changed", |it| {
            it.write("course/sum/reference.c", it.read("course/sum/reference.c").replace("30", "40"))
        }),
        ("edited", |it| it.write(SUM_STORE, it.read(SUM_STORE).replace("i = 1", "i = 0"))),
        ("could have written", |it| it.set_mode(SUM_STORE, 0o666)),
        ("could have written", |it| it.set_mode("course/sum/class", 0o777)),
    ];
    for (why, spoil) in spoilers {
        let folder = sum_with_a_class();
        let class = || task::assignment::Assignment::load(&folder.path("course/sum")).unwrap().class;
        assert!(class().programs[0].standing.is_whole());
        spoil(&folder);
        assert_eq!(*class(), Default::default(), "{why}");
        assert!(folder.verifix("assignment check course/sum").out.contains(why), "{why}");
        assert_eq!(folder.verifix("assignment learn course/sum").code, Some(0));
        assert!(class().programs[0].standing.is_whole(), "{why}");
    }
}

#[test]
fn a_damaged_or_newer_store_is_named_and_never_replaced() {
    let folder = sum_with_a_class();
    let whole = folder.read(SUM_STORE);
    for (text, why) in
        [(&whole[..40], "damaged"), (&whole.replacen("\"format\":1", "\"format\":2", 1), "newer verifix")]
    {
        folder.write(SUM_STORE, text);
        let ran = folder.verifix("assignment learn course/sum year");
        assert!(ran.code == Some(2) && ran.err.contains(why), "{ran:?}");
        assert_eq!(folder.read(SUM_STORE), text);
        assert_eq!(answer(&folder, "year/ann.c", "sum")["verdict"], "verified");
    }
}

#[test]
fn a_store_of_the_first_format_opens_whole() {
    let folder = Folder::new();
    folder.write(SUM_STORE, include_str!("class-format-1.json"));
    folder.set_mode("course/sum/class", 0o755);
    let class = task::assignment::Assignment::load(&folder.path("course/sum")).unwrap().class;
    assert_eq!((class.programs.len(), &class.failing[..]), (1, &["0\n".to_owned()][..]));
}

#[test]
fn the_store_is_as_private_as_the_reference() {
    use std::os::unix::fs::MetadataExt;
    let folder = Folder::new();
    folder.set_mode("course/sum/reference.c", 0o600);
    folder.write("ann.c", RIGHT);
    folder.verifix("assignment learn course/sum ann.c");
    assert_eq!(
        [SUM_STORE, "course/sum/class"].map(|it| folder.path(it).metadata().unwrap().mode() & 0o777),
        [0o600, 0o700]
    );
}

#[test]
fn grade_learns_only_if_asked_and_in_any_order() {
    let folder = Folder::new();
    for (name, text) in [("ann.c", RIGHT.into()), ("bo.c", wrong_for_zero()), ("cy.c", stops_early())] {
        folder.write(name, text);
    }
    assert!(!folder.grade("ann.c bo.c cy.c --out plain").err.contains("Learning"));
    assert!(folder.grade("ann.c bo.c cy.c --learn --out one").err.contains("Learning from 3 programs"));
    folder.grade("cy.c bo.c ann.c --learn --jobs 1 --out other");
    assert_eq!(folder.read("one/grades.csv"), folder.read("other/grades.csv"));
    assert!(!folder.path("course/sum/class").exists());
}

#[test]
fn a_server_learns_only_where_it_is_told_to_and_says_so() {
    let folder = Folder::new();
    folder.write("right.c", RIGHT);
    let server = Server::start(&folder, "");
    let check = || folder.verifix("check right.c --assignment sum --server socket");
    assert_eq!(check().err, "");

    folder.write("course/sum/assignment.toml", "learn = true\n");
    // A tutor that was open before has not told its student, so this program is not learnt from.
    assert_eq!(last_answer(server.check(&format!("int unused;\n{RIGHT}")))["verdict"], "verified");
    std::thread::sleep(std::time::Duration::from_secs(2));
    assert!(check().err.contains("keeps right programs"));
    eventually(|| folder.read("log").contains("learnt from the class (right: 1, kept: 1)").then_some(()));
    assert_eq!(folder.read("log").matches("learnt from").count(), 1);
    assert!(!folder.path("course/sum/class").exists());
    assert_eq!(last_answer(server.check(&stops_early()))["verdict"], "repaired");
}
