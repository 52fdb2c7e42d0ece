//! An answer claims no more than was tried, and says how much that was.

use serde_json::{Value, json};

use super::{answer, folder_of};

const HEADERS: &str = "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";

pub fn answer_to(student: &str, reference: &str, others: &[(&str, &str)]) -> Value {
    let [student, reference] = [student, reference].map(|text| format!("{HEADERS}{text}\n"));
    let folder = folder_of(&[&[("student.c", student.as_str()), ("reference.c", &reference)], others].concat());
    answer(&folder.path().join("student.c"), folder.path())
}

pub fn main_of(body: &str) -> String {
    format!("int main(void) {{\n{body}\nreturn 0;\n}}")
}

#[track_caller]
fn failing_input(answer: &Value) -> &str {
    answer["counterexample"]["input"].as_str().unwrap_or_else(|| panic!("{}", answer["summary"]))
}

#[test]
fn a_proof_comes_with_its_limits_and_the_coverage_of_both_programs() {
    let reference = main_of(r#"int n; scanf("%d", &n); assert(1 <= n && n <= 5000); puts(n % 2 ? "odd" : "even");"#);
    let student = main_of(r#"int n; scanf("%d", &n); if (n < 0) return 1; puts(n & 1 ? "odd" : "even");"#);
    let answer = answer_to(&student, &reference, &[]);
    assert_eq!(answer["verdict"], "verified");
    assert_eq!(answer["limits"], json!(["n is 1 to 5000"]));
    assert_eq!(answer["coverage"], json!({"reference": 1.0, "student": 0.75}));
    assert!(answer["unfinished"].is_null());
}

#[test]
fn a_test_that_never_ends_is_named() {
    let reference = main_of(r#"int n; scanf("%d", &n); assert(1 <= n && n <= 2); printf("%d\n", n);"#);
    let student = main_of(
        r#"int n; scanf("%d", &n); for (long i = 0; n == 2 && i < 900000000000; i++) {} char s[9]; sprintf(s, "%o", n); puts(s);"#,
    );
    let answer = answer_to(&student, &reference, &[("tests/slow.in", "2\n")]);
    assert_eq!((&answer["verdict"], &answer["unfinished"]), (&json!("unproven"), &json!("2\n")), "{answer}");
}

#[test]
fn an_overflow_that_gcc_may_fold_away_is_named_as_a_doubt() {
    let task = |test: &str| main_of(&format!(r#"int n; scanf("%d", &n); assert(n >= 0); printf("%d\n", {test});"#));
    let answer = answer_to(&task("n + 1 > 5"), &task("n > 4"), &[]);
    assert_eq!(answer["verdict"], "unproven");
    assert_eq!(answer["doubted"].as_str().map(str::trim), Some("2147483647"));
}

#[test]
fn running_every_valid_input_is_a_whole_proof() {
    let hash = r#"char s[40]; sprintf(s, "%o %e", n * 7919, n / 3.0); printf("%zu %s\n", strlen(s), strchr(s, ' '));"#;
    let other = r#"char s[40]; int k = sprintf(s, "%o", n * 7919); printf("%d  %e\n", k + 13, n / 3.0);"#;
    for start in ["int n = 5;", r#"int n; scanf("%d", &n); assert(1 <= n && n <= 28);"#] {
        let answer = answer_to(&main_of(&format!("{start} {other}")), &main_of(&format!("{start} {hash}")), &[]);
        assert_eq!(answer["verdict"], "verified", "{start}: {}", answer["summary"]);
    }
}

#[test]
fn arrays_without_a_stated_limit_get_a_bound_and_no_more() {
    let function = |limit: &str| {
        format!(
            "int top(int a[], int n) {{ {limit} int m = 0; for (int i = 0; i < n; i++) if (a[i] > m) m = a[i]; return m; }}"
        )
    };
    let settings = [("assignment.toml", "function = 'top'")];
    let unlimited = answer_to(&function(""), &function(""), &settings);
    assert!(unlimited["verdict"] == "unproven" && unlimited["bounded"].is_object(), "{unlimited}");
    assert_eq!(answer_to(&function(""), &function("assert(0 <= n && n <= 300);"), &settings)["verdict"], "verified");
}

#[test]
fn the_settings_say_which_parameter_is_a_length() {
    let function = |body: &str| format!("int pick(int a[], int at, int size) {{ {body} }}");
    let reference = function("assert(size <= 9 && 0 <= at && at < size); return a[at];");
    let settings = [("assignment.toml", "function = 'pick'\nlengths = { a = 'size' }")];
    let verdict =
        |body: &str| answer_to(&function(body), &reference, &settings)["counterexample"]["fault"]["kind"].clone();
    assert_eq!(verdict("int last = a[size - 1]; return at == size - 1 ? last : a[at];"), Value::Null);
    assert_eq!(verdict("a[size] = 0; return a[at];"), "out-of-range");
}

#[test]
fn a_mistake_behind_three_commands_of_a_menu_is_reached() {
    let menu = |refund: &str| {
        main_of(&format!(
            r#"char word[12]; int is_open = 0, paid = 0, amount;
            while (scanf("%11s", word) == 1 && strcmp(word, "quit") != 0) {{
                if (strcmp(word, "unlock") == 0) is_open = 1;
                else if (strcmp(word, "deposit") == 0) {{
                    scanf("%d", &amount);
                    assert(0 <= amount && amount <= 9000);
                    if (is_open && paid < 9000) paid += amount;
                }} else if (strcmp(word, "refund") == 0) {{
                    if (paid == 4321) paid = {refund};
                }}
                printf("%d\n", paid);
            }}"#
        ))
    };
    let answer = answer_to(&menu("1"), &menu("0"), &[("tests/1.in", "unlock\ndeposit 5\nquit\n")]);
    assert!(["unlock", "deposit", "refund"].iter().all(|word| failing_input(&answer).contains(word)));
}

#[test]
fn files_of_any_bytes_are_varied() {
    let count = |ty: &str| {
        main_of(&format!(
            r#"FILE *f = fopen("data", "rb"); int n = 0; {ty} c; while ((c = fgetc(f)) != EOF) n++; printf("%d\n", n); fclose(f);"#
        ))
    };
    let settings = [("assignment.toml", r"files = { data = '(?s-u).{0,40}' }")];
    assert!(answer_to(&count("char"), &count("int"), &settings)["counterexample"].is_object());
}
