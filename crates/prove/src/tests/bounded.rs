//! Bounded proofs alone, with no search for a failing input before them.

use task::report::{Bound, Unit};

use super::*;
use crate::Reach;

const START: &str = "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";

#[derive(Debug, PartialEq)]
enum Found {
    Whole,
    Bounded(Bound),
    Fails(String),
    Nothing,
}

fn found(settings: &str, reference: &str, student: &str) -> Found {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("assignment.toml"), settings).unwrap();
    fs::write(folder.path().join("reference.c"), [START, reference].concat()).unwrap();
    let assignment = Assignment::load(folder.path()).unwrap();
    let [reference, student] = [reference, student]
        .map(|text| c::compile(&[START, text].concat(), assignment.brief.surroundings()).unwrap().program);
    let mut suite = Suite::new(&assignment, &reference).unwrap();
    let specification = Specification { input: assignment.input.as_deref(), ..specification(&reference) };
    match Prover::new(specification, suite.samples()).prove_bounded(&student, Effort::Quick, &mut suite, &mut drop) {
        Ok(Reach::Whole(_)) => Found::Whole,
        Ok(Reach::Bounded(proof)) => Found::Bounded(proof.bound()),
        Err(open) => {
            open.suspects.first().map_or(Found::Nothing, |it| Found::Fails(String::from_utf8_lossy(it).into()))
        }
    }
}

fn list(most: usize, work: &str) -> String {
    format!(
        "int main(void) {{ int n, a[100], t; scanf(\"%d\", &n); assert(1 <= n && n <= {most});
        for (int i = 0; i < n; i++) scanf(\"%d\", &a[i]);
        {work}
        for (int i = 0; i < n; i++) printf(\"%d \", a[i]); }}"
    )
}

const BUBBLE: &str = "for (int i = n; i > 0; i--) for (int j = 1; j < i; j++) if (a[j] < a[j - 1]) t = a[j], a[j] = a[j - 1], a[j - 1] = t;";
const INSERTION: &str = "for (int i = 1; i < n; i++) { int j = i; t = a[i]; while (j > 0 && a[j - 1] > t) a[j] = a[j - 1], j--; a[j] = t; }";

#[test]
fn another_sort_is_proved_up_to_a_length_and_wholly_where_that_is_the_limit() {
    let Found::Bounded(bound) = found("", &list(100, BUBBLE), &list(100, INSERTION)) else { panic!("no bound") };
    assert!(bound.values >= 5 && bound.unit == Unit::Numbers && !bound.is_any_length, "{bound:?}");
    assert_eq!(found("", &list(3, BUBBLE), &list(3, INSERTION)), Found::Whole);
}

#[test]
fn a_rare_mistake_within_the_bound_gives_a_failing_input() {
    let rare = format!("if (n == 3 && a[0] == 77777 && a[0] - 40961 == a[2]) a[1] = 5; {INSERTION}");
    let Found::Fails(input) = found("", &list(100, BUBBLE), &list(100, &rare)) else { panic!("not refuted") };
    assert!(input.starts_with("3 77777 "), "{input}");
}

#[test]
fn a_mistake_just_past_the_short_inputs_is_never_within_the_claim() {
    for length in [2, 4, 9] {
        let late = format!("if (n == {length} && a[1] == 123457) a[0] ^= 1;");
        match found("", &list(9, ""), &list(9, &late)) {
            Found::Bounded(bound) => assert!(bound.values <= length || bound.magnitude.is_some(), "{bound:?}"),
            other => assert!(matches!(other, Found::Fails(_)), "{other:?}"),
        }
    }
}

#[test]
fn an_overflow_is_not_assumed_away() {
    let sums = ["long", "int"]
        .map(|ty| list(4, &format!("{ty} sum = 0; for (int i = 0; i < n; i++) sum += a[i]; a[0] = sum > 0;")));
    assert!(matches!(found("", &sums[0], &sums[1]), Found::Fails(_)));
}

#[test]
fn text_is_bounded_by_its_characters_and_the_pattern_is_used() {
    let reference = "int main(void) { char s[40]; scanf(\"%s\", s); int n = strlen(s); for (int i = n - 1; i >= 0; i--) putchar(s[i] - 32); }";
    let student = "void back(void) { int c = getchar(); if (c > '\\n') { back(); putchar(c > 'z' ? '?' : c - 'a' + 'A'); } } int main(void) { back(); }";
    assert_eq!(found(r"input = '[a-z]{1,6}\n'", reference, student), Found::Whole);
    assert!(matches!(found(r"input = '[a-{]{1,6}\n'", reference, student), Found::Fails(input) if input.contains('{')));
}

#[test]
fn a_loop_that_goes_by_a_value_gets_a_magnitude() {
    let program = |sum: &str| {
        format!(
            "int main(void) {{ long n, s = 0; scanf(\"%ld\", &n); assert(0 <= n && n <= 900000000); {sum} printf(\"%ld\", s); }}"
        )
    };
    let found = found("", &program("s = n * (n + 1) / 2;"), &program("while (n) s += n--;"));
    assert!(matches!(&found, Found::Bounded(Bound { magnitude: Some(100..), is_any_length: true, .. })), "{found:?}");
}

#[test]
fn what_has_no_formula_is_run_on_every_small_input() {
    let sorted = |order: &str| {
        let sort = BUBBLE.replace("a[j] < a[j - 1]", "before(a[j], a[j - 1])");
        format!("int by(int p, int q) {{ return {order}; }} int (*before)(int, int) = by;\n{}", list(100, &sort))
    };
    let right = found("", &list(100, BUBBLE), &sorted("p < q"));
    assert!(matches!(right, Found::Bounded(Bound { values: 3.., magnitude: Some(_), .. })), "{right:?}");
    assert!(matches!(found("", &list(100, BUBBLE), &sorted("p * p < q * q")), Found::Fails(_)));
    let tested = found("", &list(2, ""), &list(2, "void *f = main; if (f && a[0] == 90210) a[0] = 0;"));
    assert!(matches!(tested, Found::Fails(_) | Found::Bounded(Bound { magnitude: Some(..90210), .. })), "{tested:?}");
}

#[test]
fn qsort_compares_the_pairs_that_the_interpreter_compares() {
    let sorted = |most: usize, order: &str, call: &str| {
        let by = format!("int by(const void *x, const void *y) {{ int p = *(int *)x, q = *(int *)y; {order} }}");
        format!("{by}\n{}", list(most, &format!("qsort({call}, by);")))
    };
    let (right, whole) = ("return (p > q) - (p < q);", "a, n, 4");
    assert_eq!(found("", &list(4, BUBBLE), &sorted(4, right, whole)), Found::Whole);
    for (order, call) in [
        ("return p - q;", whole),
        ("return p == 90210 ? -1 : (p > q) - (p < q);", whole),
        (right, "a, n - (a[0] == 90210), 4"),
        (right, "a, n + (a[0] == 90210), 4"),
        (right, "a, n, a[0] == 90210 ? 2 : 4"),
    ] {
        let found = found("", &list(3, BUBBLE), &sorted(3, order, call));
        assert!(matches!(found, Found::Fails(_) | Found::Bounded(Bound { magnitude: Some(_), .. })), "{order} {call}");
    }
    // Replay holds the trail, which depends on the order of the comparisons, against the interpreter's.
    let trailing = |order: &str| {
        let program = sorted(5, &format!("trail += ++calls * (p + 2L * q); return {order};"), whole);
        format!("long trail, calls; {}", program.replace("by);", "by); printf(\"%ld \", trail);"))
    };
    assert_eq!(found("", &trailing("1"), &trailing("2")), Found::Whole);
}

#[test]
fn parities_that_arithmetic_gives_up_on_are_settled_bit_by_bit() {
    let program = |step: &str| {
        format!(
            "int main(void) {{ int x, odd = 0; for (int i = 0; i < 12; i++) {{ scanf(\"%d\", &x);
            assert(0 <= x && x <= 7); {step} }} printf(\"%d\", odd % 2); }}"
        )
    };
    assert_eq!(found("", &program("odd += x;"), &program("if (x % 2 == 1) odd = 1 - odd;")), Found::Whole);
}

#[test]
fn a_linked_list_is_followed_and_must_be_freed_once() {
    let stack = |pop: &str| {
        format!(
            "struct cell {{ int v; struct cell *next; }};
            int main(void) {{ struct cell *top = NULL, *c; int n; scanf(\"%d\", &n); assert(0 <= n && n <= 4);
            while (n--) {{ c = calloc(1, sizeof *c); scanf(\"%d\", &c->v); if (top) c->next = top; top = c; }}
            while (top) {{ c = top; printf(\"%d \", c->v); {pop} }} }}"
        )
    };
    let reference = stack("top = c->next; free(c);");
    assert_eq!(found("leaks = true", &reference, &stack("top = top->next; c->v = 0; free(c);")), Found::Whole);
    for rare in [
        "top = c->next; if (c->v != 90210) free(c);",
        "top = c->next; if (c->v == 90210) free(c); free(c);",
        "int v = c->v; top = c->next; free(c); if (v == 90210) top = c->next;",
    ] {
        assert!(
            matches!(found("leaks = true", &reference, &stack(rare)), Found::Fails(input) if input.contains("90210")),
            "{rare}"
        );
    }
}

#[test]
fn memset_and_rows_of_text_mean_what_the_interpreter_makes_of_them() {
    let program = |fill: &str| {
        format!(
            "int main(void) {{ int t[3]; char w[2][6]; scanf(\"%s\", w[1]); {fill} printf(\"%d %d %d\", t[0], t[2], (int)strlen(w[1])); }}"
        )
    };
    let reference = program("t[0] = -1; t[2] = 257 * 65537;");
    let filled = |bytes: &str| program(&format!("memset(t, 1, sizeof t); memset(t, 255, {bytes});"));
    assert_eq!(found(r"input = '[a-z]{1,5}'", &reference, &filled("8")), Found::Whole);
    assert!(matches!(found(r"input = '[a-z]{1,5}'", &reference, &filled("12")), Found::Fails(_)));
}

fn on_a_word(work: &str) -> String {
    format!("int main(void) {{ char s[99]; int x = 0, t[26] = {{0}}; scanf(\"%s\", s); {work} printf(\"%d\", x); }}")
}

#[test]
fn counts_in_another_order_and_by_other_tests_are_proved_up_to_the_limit() {
    let chain = on_a_word("for (int i = 0; s[i]; i++) if (s[i] == 'q') x += 9; else if (s[i] > 'w') x -= 2;");
    let tally = |last: &str| {
        on_a_word(&format!(
            "for (int i = strlen(s) - 1; i >= 0; i--) t[s[i] - 'a']++;
            for (int c = 23; c < {last}; c++) x -= 2 * t[c]; x += 9 * t['q' - 'a'];"
        ))
    };
    let limits = r"input = '[a-z]{1,30}\n'";
    assert_eq!(found(limits, &chain, &tally("26")), Found::Whole);
    assert!(matches!(found(limits, &chain, &tally("25")), Found::Fails(input) if input.contains('z')));
}

#[test]
fn loops_that_end_early_do_not_multiply() {
    let repeats = |inner: &str| on_a_word(&format!("for (int i = 0; s[i]; i++) {{ int j; {inner} }}"));
    let broken_off = repeats("for (j = 0; j < i; j++) if (s[j] == s[i]) break; x += j < i;");
    let flagged = repeats("int seen = 0; for (j = 0; j < i && !seen; j++) seen = s[j] == s[i]; x += seen;");
    assert_eq!(found(r"input = '[a-z]{1,9}\n'", &broken_off, &flagged), Found::Whole);
}

#[test]
fn a_long_sum_is_one_unknown_and_keeps_its_whole_range() {
    let summing = |result: &str| {
        format!(
            "int main(void) {{ int n, x, sum = 0; scanf(\"%d\", &n); assert(1 <= n && n <= 40);
            for (int i = 0; i < n; i++) {{ scanf(\"%d\", &x); assert(1 <= x && x <= 5); sum += x; }}
            printf(\"%d\", {result}); }}"
        )
    };
    assert_eq!(found("", &summing("(sum + n - 1) / n"), &summing("sum / n + (sum % n > 0)")), Found::Whole);
    assert!(matches!(found("", &summing("sum"), &summing("sum - (sum == 200)")), Found::Fails(_)));
}

#[test]
fn text_that_the_reference_would_leave_unread_is_no_part_of_the_claim() {
    let reference = "int main(void) { putchar(getchar()); }";
    let student = "int main(void) { char s[2]; scanf(\"%s\", s); printf(\"%s\", s); }";
    assert_eq!(found(r"input = '[a-z]{1,3}\n'", reference, student), Found::Whole);
}

#[test]
fn a_menu_with_long_commands_is_bounded_by_its_words() {
    let menu = |total: &str| {
        format!(
            "int main(void) {{ char word[60]; int total = 0; while (scanf(\"%s\", word) == 1) {{
                if (word[0] == 'a') total++; else if (word[0] == 'b') total--; else if (word[0] == 'c') total *= 2;
                else if (word[0] == 'd') total = 7; else if (word[0] == 'e') total %= 3;
                else printf(\"%d \", {total}); }} }}"
        )
    };
    let settings = r"input = '((a|bb|ccc|d{40}|e{40}|f{40})\n){1,40}'";
    let found = |total: &str| found(settings, &menu("total"), &menu(total));
    assert!(
        matches!(found("-(-total)"), Found::Bounded(Bound { unit: Unit::Words, values: 2.., .. })),
        "{:?}",
        found("total")
    );
    assert!(matches!(found("total == -1 ? 1 : total"), Found::Fails(_)));
}
