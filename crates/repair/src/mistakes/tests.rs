//! Runs the example in each rule's first comment, and holds `docs/mistakes.md` to those comments.

use std::path::Path;
use std::time::{Duration, Instant};

use task::assignment::Assignment;
use task::inputs::{Subject, Suite, Tier};

use super::{Diagnosis, Rule, diagnose, rules};
use crate::Task;
use crate::hint::Failing;
use crate::patch::Patch;

const HEADERS: &str = "#include <limits.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";
const MANUAL: &str = "../../docs/mistakes.md";
/// The entries of the manual start here.
const FIRST_ENTRY: &str = "\n## ";

pub(crate) fn diagnosed(student: &str, reference: &str, settings: &str) -> Diagnosis {
    diagnosis_of(student, reference, settings).expect(student)
}

/// `None` if no input fails.
fn diagnosis_of(student: &str, reference: &str, settings: &str) -> Option<Diagnosis> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("reference.c"), reference).unwrap();
    std::fs::write(folder.path().join("assignment.toml"), settings).unwrap();
    let assignment = Assignment::load(folder.path()).unwrap_or_else(|error| panic!("{error}\n{reference}"));
    let surroundings = assignment.brief.surroundings();
    let [program, right] =
        [student, reference].map(|text| c::tree::Tree::parse(text, surroundings).expect(text).program);
    let mut suite = Suite::new(&assignment, &right).unwrap();
    let subject = Subject::new(student, &program);
    let counterexample = suite.refute(&subject, Tier::Standard)?;
    let task = Task {
        student,
        reference,
        surroundings,
        reference_surroundings: surroundings,
        nearby: &Default::default(),
        starter: "",
        proposers: Default::default(),
        earlier: None,
        mended: None,
        is_evasive: &|_, _| false,
        deadline: Instant::now() + Duration::from_secs(3600),
    };
    Some(diagnose(
        Failing { student: &subject, counterexample: &counterexample, brief: &assignment.brief },
        task,
        &mut suite,
    ))
}

pub(crate) fn kinds(diagnosis: &Diagnosis) -> Vec<&str> {
    diagnosis.hints.iter().filter_map(|hint| Some(&*hint.explanation.as_ref()?.kind)).collect()
}

fn comment(rule: &Rule) -> String {
    let source = std::fs::read_to_string(format!("src/mistakes/rules/{}.rs", rule.name.replace('-', "_"))).unwrap();
    let lines = source.lines().map_while(|line| line.strip_prefix("//!"));
    lines.map(|line| format!("{}\n", line.strip_prefix(' ').unwrap_or(line))).collect()
}

/// The wrong program, the right one, and the assignment's settings.
fn example(rule: &Rule) -> [String; 3] {
    let comment = comment(rule);
    let diff = comment.split("```diff\n").nth(1).unwrap().trim_end().trim_end_matches('`');
    let mut settings: String =
        diff.lines().filter_map(|line| line.strip_prefix(" // ")).map(|line| format!("{line}\n")).collect();
    let mut start = "";
    if !["input", "arguments", "files"].iter().any(|key| settings.contains(key)) {
        settings += "input = '[1-9]\\n'";
        start = "int n;\nscanf(\"%d\", &n);\n";
    }
    let program = |other: char| {
        let lines = diff.lines().filter(|line| !line.starts_with(other));
        let code: String = lines.map(|line| format!("{}\n", line.get(1..).unwrap_or_default())).collect();
        let (before, body) = code.rsplit_once("\n\n").unwrap_or(("", &code));
        match code.contains("int main(") {
            true => format!("{HEADERS}{code}"),
            false => format!("{HEADERS}{before}\nint main(void) {{\n{start}{body}}}\n"),
        }
    };
    [program('+'), program('-'), settings]
}

#[test]
fn each_example_is_named_as_its_rule_alone_and_mended_by_its_fix() {
    let mut wrong: Vec<String> = Vec::new();
    for rule in rules::ALL {
        let [student, reference, settings] = example(rule);
        let diagnosis = diagnosed(&student, &reference, &settings);
        if kinds(&diagnosis) != [rule.name] {
            wrong.push(format!("{}: {:?}", rule.name, kinds(&diagnosis)));
        }
        if let Some(fix) = diagnosis.hints.first().and_then(|hint| hint.fix.as_ref()) {
            let fixed = fix.edits.iter().map(|edit| Patch::replace(edit.span, &edit.replacement)).collect::<Patch>();
            if diagnosis_of(&fixed.apply(&student), &reference, &settings).is_some() {
                wrong.push(format!("{} still fails after: {}", rule.name, fix.text));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_manual_has_each_rule_as_its_file_describes_it() {
    let mut rules: Vec<&Rule> = rules::ALL.to_vec();
    rules.sort_by_key(|rule| rule.name);
    let entries: String =
        rules.iter().map(|rule| format!("{FIRST_ENTRY}`{}`\n\n{}", rule.name, comment(rule))).collect();
    let manual = std::fs::read_to_string(Path::new(MANUAL)).unwrap();
    let wanted = format!("{}{entries}", manual.split(FIRST_ENTRY).next().unwrap());
    if std::env::var_os("INSTA_UPDATE").is_some_and(|mode| mode == "always") {
        return std::fs::write(MANUAL, wanted).unwrap();
    }
    assert!(manual == wanted, "docs/mistakes.md is out of date: run this test with INSTA_UPDATE=always");
}

#[test]
fn four_mistakes_are_each_named_where_they_lie_and_mended_in_turn() {
    let program = |[block, total, test, line]: [&str; 4]| {
        format!(
            "{HEADERS}int main(void) {{\nint n; scanf(\"%d\", &n);\nint *a{block};\nint sum{total};\n\
             for (int i = 0; i < n; i++) a[i] = i;\nfor (int i = 0; i < n; i++) {{\nif (a[i] {test} 2) continue;\n\
             sum += a[i];\nprintf(\"%d{line}\", sum);\n}}\n}}\n"
        )
    };
    let reference = program([" = malloc(n * sizeof(int))", " = 0", "==", "\\n"]);
    let diagnosis = diagnosed(&program(["", "", "=", ""]), &reference, "input = '[1-9]\\n'");
    let mut found = kinds(&diagnosis);
    found.sort_unstable();
    assert_eq!(found, ["assignment-in-condition", "missing-initialisation", "missing-newline", "no-memory"]);
    let bare = |text: &str| text.split_whitespace().collect::<String>();
    assert_eq!(bare(&diagnosis.mended.unwrap().text), bare(&reference));
}

#[test]
fn each_function_is_judged_alone_and_nothing_of_the_reference_is_told() {
    let program = |secret: &str, half: &str| {
        format!(
            "{HEADERS}int twice(int k) {{ return 2 * k; }}\nint half(int k) {{ int {secret} = {half}; return {secret}; }}\n\
             int main(void) {{ int n; scanf(\"%d\", &n); printf(\"%d %d\", twice(n), half(n)); }}\n"
        )
    };
    let diagnosis = diagnosed(&program("mine", "k / 3"), &program("secret", "k / 2"), "input = '[1-9]\\n'");
    let [twice, half] = &diagnosis.functions[..] else { panic!("{:?}", diagnosis.functions) };
    assert!(
        twice.is_right && !half.is_right && half.text.contains("`half(2)` returns `0`, where `1` is expected"),
        "{half:?}"
    );
    assert!(!format!("{:?}{:?}", diagnosis.functions, diagnosis.hints).contains("secret"));
}

#[test]
fn a_wrong_field_is_followed_through_the_heap_to_the_line_that_stored_it() {
    let program = |area: &str| {
        format!(
            "{HEADERS}struct box {{ int area; }};\nvoid fill(struct box *b, int k) {{\nb->area = {area};\n}}\n\
             int main(void) {{ int n; scanf(\"%d\", &n); struct box *b = malloc(sizeof *b);\nfill(b, n);\nprintf(\"%d\", b->area); }}\n"
        )
    };
    let diagnosis = diagnosed(&program("k * 7"), &program("k * k"), "input = '[1-9]\\n'");
    assert_eq!(diagnosis.hints[0].location.as_ref().unwrap().lines, [7]);
}
