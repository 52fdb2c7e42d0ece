//! A program's fix and hints, as a snapshot. A change to either is then seen and read: `cargo insta review`, or
//! `INSTA_UPDATE=always cargo test --test programs` and `git diff`.

use std::fs;
use std::path::Path;

use serde_json::Value;
use similar::TextDiff;

/// An answer with no failing input has no snapshot.
pub fn assert_same_help(file: &Path, answer: &Value) {
    if answer["counterexample"].is_null() {
        return;
    }
    let name: String = super::name_of(&file.with_extension("")).replace('/', "__");
    let help: String = fix(file, answer) + &hints(answer);
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, help);
    });
}

fn fix(file: &Path, answer: &Value) -> String {
    let student = c::Source::decode(&fs::read(file).unwrap());
    let diff = |kind: &str| {
        let lines = TextDiff::from_lines(student.text(), answer[kind]["source"].as_str()?);
        Some(format!("{kind}\n{}", lines.unified_diff().context_radius(1)))
    };
    diff("repair").or_else(|| diff("suggestion")).unwrap_or("no fix\n".into())
}

fn hints(answer: &Value) -> String {
    let mut shown = String::new();
    for hint in answer["hints"].as_array().unwrap() {
        shown += &format!(
            "\n{}\n1 {}\n",
            hint["explanation"]["kind"].as_str().unwrap_or(""),
            hint["failing_input"]["input"]
        );
        for (number, step) in (2..).zip(["location", "explanation", "blanked", "fix"]) {
            shown.extend(hint[step]["text"].as_str().map(|text| format!("{number} {text}\n")));
        }
    }
    shown
}
