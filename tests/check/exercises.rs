//! Exercises in the shapes of real courses, each set up by `assignment new` alone.

use std::fs;
use std::path::Path;

use serde_json::Value;
use support::Native;
use tempfile::TempDir;

use super::{answer, folder_of, said, verifix};

pub fn run(folder: &Path, command: &str) -> (Option<i32>, String) {
    let output = verifix().current_dir(folder).args(command.split(' ')).output().unwrap();
    (output.status.code(), said(&output))
}

struct Exercise {
    folder: TempDir,
    solution: String,
    said: String,
}

impl Exercise {
    fn new(solution: &str, tests: &[&str]) -> Self {
        let named = tests.iter().enumerate().map(|(at, test)| (format!("tests/{at}.in"), *test));
        let files = Vec::from_iter(named.chain([("solution.c".into(), solution)]));
        let folder = folder_of(&Vec::from_iter(files.iter().map(|(name, text)| (name.as_str(), *text))));
        let tests = if tests.is_empty() { "" } else { " --tests tests" };
        let (code, said) = run(folder.path(), &format!("assignment new ex --from solution.c{tests}"));
        assert_eq!(code, Some(0), "{said}");
        Self { folder, solution: solution.into(), said }
    }

    fn check(&self, more: &str) -> (Option<i32>, String) {
        run(self.folder.path(), &format!("assignment check ex --time-limit 600{more}"))
    }

    fn settings(&self) -> String {
        fs::read_to_string(self.folder.path().join("ex/assignment.toml")).unwrap()
    }

    fn with(&self, old: &str, new: &str) -> Value {
        assert!(self.solution.contains(old), "{old}");
        fs::write(self.folder.path().join("student.c"), self.solution.replacen(old, new, 1)).unwrap();
        answer(&self.folder.path().join("student.c"), &self.folder.path().join("ex"))
    }

    /// The failing input of the solution with one slip.
    fn slip(&self, old: &str, new: &str) -> String {
        let answer = self.with(old, new);
        answer["counterexample"]["input"].as_str().unwrap_or_else(|| panic!("{}", answer["summary"])).into()
    }

    /// gcc must take it.
    fn starter(&self) -> String {
        let starter = task::assignment::Assignment::load(&self.folder.path().join("ex")).unwrap().brief.starter;
        Native::of(&format!("{starter}\nint main(void) {{}}\n"), &[]);
        starter
    }
}

#[test]
fn each_function_of_a_solution_with_no_main_is_compared() {
    let exercise = Exercise::new(
        "#include <stdbool.h>\n#define SECRET 6\nstatic int rest(void) { return SECRET; }\n\
         bool is_weekend(int day) { return day >= rest(); }\nint first(const char *text) { return text[0] == 'a'; }\n",
        &["is_weekend(7)", "is_weekend(2)", "first(\"pear\")"],
    );
    assert_eq!(exercise.slip(">=", ">"), "is_weekend(6)");
    assert_eq!(exercise.slip("== 'a'", "== 'a' && text[1]"), "first(\"a\")");
    assert_eq!(exercise.with(">= rest()", "> 5")["verdict"], "verified");
    let starter = exercise.starter();
    assert!(starter.contains("int first(const char *text)") && !starter.contains("SECRET"), "{starter}");
}

#[test]
fn lists_are_built_and_shown_and_a_function_that_frees_one_is_left_out() {
    let exercise = Exercise::new(
        "#include <stdlib.h>\ntypedef struct node { int value; struct node *prev, *next; /* secret */ } Node;\n\
         void pop(Node **head) { Node *old = *head; if (!old) return; *head = old->next; if (*head) (*head)->prev = NULL; free(old); }\n\
         void clear(Node *head) { while (head) { Node *next = head->next; free(head); head = next; } }\n",
        &["pop(&(4 -> -7 -> NULL))"],
    );
    assert!(
        exercise.said.contains("clear is not compared") && !exercise.starter().contains("secret"),
        "{}",
        exercise.said
    );
    let failing = &exercise.with("if (*head) (*head)->prev = NULL;", "")["counterexample"];
    assert_eq!(failing["input"].as_str().unwrap().matches("->").count(), 2, "{failing}");
    assert!(failing["actual"].as_str().unwrap().contains("(another prev)"), "{failing}");
}

#[test]
fn a_search_is_given_only_search_trees() {
    let exercise = Exercise::new(
        "struct tree { int key; struct tree *left, *right; };\nint has(struct tree *root, int key) {\n\
         if (!root) return 0;\nif (root->key == key) return 1;\n\
         return key < root->key ? has(root->left, key) : has(root->right, key);\n}\n",
        &[],
    );
    assert!(exercise.settings().contains("ordered.root = \"key\""));
    let everywhere = exercise.with("key < root->key ? has(root->left, key) :", "has(root->left, key) ||");
    assert!(everywhere["verdict"] == "unproven" && everywhere["bounded"].is_object(), "{everywhere}");
    assert!(exercise.slip("has(root->right, key)", "0").contains(", NULL, {"));
}

#[test]
fn tables_and_lists_of_strings_need_no_harness() {
    let exercise = Exercise::new(
        "#include <stdlib.h>\n#include <string.h>\n#define MOST 4\ntypedef struct { unsigned char level; } Plot;\n\
         void halve(Plot field[][MOST], int rows, int columns) {\n\
         for (int r = 0; r < rows; r++) for (int c = 0; c < columns; c++) field[r][c].level /= 2;\n}\n\
         char **twice(const char *word) { char **all = calloc(3, sizeof *all); all[0] = strdup(word); all[1] = strdup(word); return all; }\n",
        &[],
    );
    assert!(exercise.slip("c < columns", "c < columns && c < rows").ends_with("}}}, 1, 2)"));
    assert!(exercise.slip("all[1] = strdup(word);", "").starts_with("twice("));
    assert!(exercise.starter().contains("#define MOST 4"));
}

#[test]
fn with_no_tests_the_limits_are_those_that_keep_the_reference_from_going_wrong() {
    let exercise = Exercise::new(
        "double mean(const int a[], int n) { int sum = 0; for (int i = 0; i < n; i++) sum += a[i]; return (double)sum / n; }\n",
        &[],
    );
    assert!(exercise.said.contains("assert(1 <= n") && exercise.settings().contains("ranges.a"), "{}", exercise.said);
    assert_eq!(exercise.check("").0, Some(0), "{}", exercise.check("").1);
}

#[test]
fn a_menu_gets_its_commands_with_their_operands_even_those_that_no_test_has() {
    let exercise = Exercise::new(
        "#include <stdio.h>\n#include <string.h>\nint main(void) {\nchar word[9];\nint stock = 0, count;\n\
         while (scanf(\"%8s\", word) == 1 && strcmp(word, \"quit\") != 0) {\n\
         if (strcmp(word, \"add\") == 0) { scanf(\"%d\", &count); stock += count; }\n\
         else if (strcmp(word, \"take\") == 0) { scanf(\"%d\", &count); if (count <= stock) stock -= count; }\n\
         else if (strcmp(word, \"show\") == 0) printf(\"%d\\n\", stock);\n}\n}\n",
        &["add 4\nshow\nquit\n", "show\nadd 12\nadd 3\nshow\nquit\n"],
    );
    let failing = exercise.slip("count <= stock", "count < stock");
    let commands = Vec::from_iter(failing.lines().map(|line| line.split(' ').next().unwrap()));
    assert_eq!(commands, ["add", "take", "show", "quit"], "{}", exercise.settings());
}

#[test]
fn a_harness_gets_limits_and_only_what_is_named_is_given() {
    let folder = folder_of(&[
        ("cube.h", "int cube(int side);\n"),
        ("cube.c", "#include \"cube.h\"\nint cube(int side) { return side * side * side; }\n"),
        (
            "main.c",
            "#include <stdio.h>\n#include \"cube.h\"\nint main(void) {\nint n;\nscanf(\"%d\", &n);\nprintf(\"%d\", cube(n));\n}\n",
        ),
        ("tests/1.in", "4\n"),
    ]);
    let (_, said) = run(folder.path(), "assignment new whole --from main.c --tests tests");
    assert!(said.contains("needs cube.c") && !folder.path().join("whole/given/cube.c").exists(), "{said}");
    let (_, said) = run(folder.path(), "assignment new part --from cube.c --given main.c --tests tests");
    assert!(said.contains("given main.c") && said.contains("given/main.c, line 5: assert(1 <= n"), "{said}");
    assert_eq!(answer(&folder.path().join("cube.c"), &folder.path().join("part"))["verdict"], "verified");
    let starter = task::assignment::Assignment::load(&folder.path().join("part")).unwrap().brief.starter;
    assert_eq!(starter, "#include \"cube.h\"\n\nint cube(int side)\n{\n    return 0;\n}\n");
}

#[test]
fn a_reference_that_draws_lots_or_prints_nan_is_not_ready() {
    let program = |value: &str| {
        format!(
            "#include <math.h>\n#include <stdio.h>\n#include <stdlib.h>\nint main(void) {{\nint a, b;\nscanf(\"%d %d\", &a, &b);\nprintf(\"%.1f\", {value});\n}}\n"
        )
    };
    for (value, words) in [("1.0 * (rand() % a + b)", "seeded = true"), ("sqrt(a - b)", "is not a number")] {
        let (code, said) = Exercise::new(&program(value), &["5 1\n", "9 4\n"]).check("");
        assert!(code == Some(1) && said.contains(words), "{said}");
    }
}

#[test]
fn solutions_that_agree_against_the_reference_are_heard_first() {
    let exercise = Exercise::new("int sign(int n) { return n >= 0 ? 1 : -1; }\n", &["5", "-3"]);
    let others =
        ["return (n > 0) - (n < 0);", "return n > 0 ? 1 : n ? -1 : 0;", "return n < 0 ? -1 : n != 0;", "return"];
    fs::create_dir(exercise.folder.path().join("class")).unwrap();
    for (at, body) in others.iter().enumerate() {
        fs::write(exercise.folder.path().join(format!("class/{at}.c")), format!("int sign(int n) {{ {body} }}\n"))
            .unwrap();
    }
    let (code, said) = exercise.check(" --known-good class");
    assert!(
        code == Some(1) && said.starts_with("problem  the reference looks wrong") && said.contains("3.c is left out"),
        "{said}"
    );
    let (_, said) = run(exercise.folder.path(), "assignment learn ex class");
    assert!(said.contains("First, the reference looks wrong. On \"sign(0)\""), "{said}");
}

#[test]
fn a_range_is_wide_unless_a_test_aims_at_its_end() {
    let half = "#include <stdio.h>\nint main(void) {\nint n;\nscanf(\"%d\", &n);\nprintf(\"%d\", n / 2);\n}\n";
    for (tests, limit) in [(["12", "87"], "n <= 999)"), (["12", "100"], "n <= 100)")] {
        let said = Exercise::new(half, &tests).said;
        assert!(said.contains(limit), "{said}");
    }
}

#[test]
fn points_that_always_differ_must_and_each_of_two_lists_has_its_own_order() {
    let slope = "#include <stdio.h>\nint main(void) {\nint x1, y1, x2, y2;\nscanf(\"%d %d %d %d\", &x1, &y1, &x2, &y2);\n\
        printf(\"%d\", x1 == x2 ? y1 < y2 : x1 < x2);\n}\n";
    let said = Exercise::new(slope, &["0 0 1 1", "2 3 2 5", "4 1 0 1", "3 3 1 7", "5 2 6 0"]).said;
    assert!(said.contains("assert(x1 != x2 || y1 != y2)"), "{said}");
    let lists = "#include <stdio.h>\nint top(int n) {\nint a[20];\nfor (int i = 0; i < n; i++) {\nscanf(\"%d\", &a[i]);\n}\n\
        return a[n - 1];\n}\nint main(void) {\nint n, m;\nscanf(\"%d\", &n);\nn = top(n);\nscanf(\"%d\", &m);\n\
        printf(\"%d\", n - top(m));\n}\n";
    let said = Exercise::new(lists, &["4\n1 3 5 9\n3\n2 3 8\n", "3\n4 6 7\n4\n1 2 5 6\n"]).said;
    assert!(said.contains("a[i - 1] < a[i]"), "{said}");
}
