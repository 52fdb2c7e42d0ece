//! Remarks on a program that works.

use crate::claims::{answer_to, main_of};

const READ: &str = r#"int n; if (scanf("%d", &n) != 1) return 1;"#;

/// Each as its kind, its line within the student's own text, and its words.
fn advice(student: &str, reference: &str) -> Vec<String> {
    let answer = answer_to(student, reference, &[]);
    assert!(answer["counterexample"].is_null(), "{answer}");
    let remark = |it: &serde_json::Value| format!("{} {} {}", it["kind"], it["line"].as_u64().unwrap() - 4, it["text"]);
    answer["advice"].as_array().unwrap().iter().map(remark).collect()
}

#[track_caller]
fn assert_only(advice: &[String], start: &str, words: &str) {
    assert!(matches!(advice, [only] if only.starts_with(start) && only.contains(words)), "{advice:#?}");
}

#[test]
fn work_that_grows_faster_than_the_references_is_named_and_a_constant_factor_is_not() {
    let read = r#"int n, a[300]; scanf("%d", &n); assert(1 <= n && n <= 300); int best = 0;
        for (int i = 0; i < n; i++) { scanf("%d", &a[i]); assert(0 <= a[i] && a[i] <= 99); }"#;
    let program = |rest: &str| main_of(&format!("{read}\n{rest}\nprintf(\"%d\", best);"));
    let once = program("for (int i = 0; i < n; i++) if (a[i] > best) best = a[i];");
    let pairs = program("for (int i = 0; i < n; i++)\nfor (int j = 0; j < n; j++) if (a[j] > best) best = a[j];");
    assert_only(&advice(&pairs, &once), "\"slow\" 5", "n * n steps where n would do");
    let ten_times = program("for (int k = 0; k < 10; k++) for (int j = 0; j < n; j++) if (a[j] > best) best = a[j];");
    assert_eq!(advice(&ten_times, &once), [""; 0]);
    assert_eq!(advice(&pairs, &pairs), [""; 0]);
}

#[test]
fn so_is_work_that_grows_with_one_number() {
    let program = |rest: &str| {
        format!(
            "int f(int n) {{\n{rest}\n}}\n{}",
            main_of(&format!("{READ} assert(0 <= n && n <= 22); printf(\"%d\", f(n));"))
        )
    };
    let looping = program("int a = 0, b = 1; while (n-- > 0) { b += a; a = b - a; } return a;");
    let branching = program("return n < 2 ? n : f(n - 1) + f(n - 2);");
    assert_only(&advice(&branching, &looping), "\"slow\" 2", "grows faster than it needs to");
}

#[test]
fn so_is_a_loop_where_a_formula_would_do() {
    let program = |rest: &str| main_of(&format!("{READ} assert(0 <= n && n <= 20000);\n{rest}"));
    let counting = program(r#"int sum = 0; for (int i = 0; i < n; i++) sum += 2; printf("%d", sum);"#);
    let formula = program(r#"printf("%d", 2 * n);"#);
    assert_only(&advice(&counting, &formula), "\"slow\" 3", "where about as many are enough");
}

#[test]
fn code_that_nothing_reaches_is_named_and_code_that_one_rare_input_reaches_is_not() {
    let program = |more: &str| main_of(&format!("{READ}\nassert(1 <= n && n <= 90000);\n{more}\nprintf(\"%d\", n);"));
    assert_only(&advice(&program("if (n < 0) n = -n;"), &program("")), "\"unreached\" 4", "`n = -n` on line 8");
    assert_eq!(advice(&program("if (n * 3 + 1 == 200002) n = 66667;"), &program("")), [""; 0]);
}

#[test]
fn a_block_that_stands_twice_is_named_though_its_variables_differ() {
    let digits = |[n, sum]: [&str; 2]| {
        format!(
            "int {sum} = 0;\nwhile ({n} > 0) {{\n{sum} = {sum} + {n} % 10;\n{n} = {n} / 10;\n}}\nprintf(\"%d \", {sum});\n"
        )
    };
    let read = r#"int a, b; scanf("%d %d", &a, &b); assert(0 <= a && a < 50 && 0 <= b && b < 50);"#;
    let twice = main_of(&format!("{read}\n{}{}", digits(["a", "first"]), digits(["b", "second"])));
    assert_only(
        &advice(&twice, &twice),
        "\"repeated\" 9",
        "lines 7 to 12 stands again on lines 13 to 18, with other names",
    );
}
