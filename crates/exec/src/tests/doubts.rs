//! What is undefined or left open, and of which gcc's build may show no sign.

use super::Sample;
use crate::{End, Options};

const SHARED: &str = "
int most = INT_MAX, g, memo[30];
struct item { char code[3]; int count; };
struct node { int value; struct node *next; };
int bump(void) { return ++g; }
int twice(int *p) { return *p *= 2; }
int square(int n) { int result = n * n; return result; }
int fib(int n) { return n < 2 ? n : memo[n] ? memo[n] : (memo[n] = fib(n - 1) + fib(n - 2)); }
struct node *cons(int value, struct node *next) { struct node *n = malloc(sizeof *n); n->value = value; n->next = next; return n; }
void fill(char *place) { strcpy(place, \"abc\"); }
";

/// A body, and a part of the words for its doubt.
const DOUBTED: &[(&str, &str)] = &[
    (r#"printf("%d %d", bump(), bump());"#, "C leaves open the order"),
    (r#"printf("%d", g - bump());"#, "the parts of `g - bump()`"),
    (r#"g += bump(); printf("%d", g);"#, "the parts of `g += bump()`"),
    (r#"int a[4] = {0}; a[g] = bump(); printf("%d", a[0]);"#, "the parts of `a[g] = bump()`"),
    (r#"int n = 1, *p = &n; printf("%d", *p - twice(&n));"#, "C leaves open the order"),
    (r#"int a[1] = {1}; printf("%d", a[0]++ - a[0]);"#, "C leaves open the order"),
    (r#"printf("%d", getchar() - getchar());"#, "C leaves open the order"),
    ("g = most + 1 > most;", "`most + 1` overflows"),
    ("g = most + most - most;", "overflows"),
    ("char c = most * most;", "overflows"),
    ("if ((most * most + 32) * (3 + (g & 2))) g = 1;", "overflows"),
    (r#"char s[9] = "ab"; sprintf(s, "%d%s", 1, s);"#, "overlap"),
    (r#"char s[9] = "abcd"; memcpy(s, s + 1, 3);"#, "overlap"),
    (r#"struct item it; strcpy(it.code, "abc");"#, "4 bytes must be stored in a field of `it`, which has room for 3."),
    ("struct item *its = malloc(2 * sizeof *its); fill(its[1].code);", "a field of the block from `malloc`"),
    (r#"char rows[2][2]; scanf("%2s", rows[0]);"#, "a row of `rows`, which has room for 2."),
    ("int n = 3; char rows[n][n]; fill(rows[1]);", "a row of `rows`"),
];

/// The order cannot matter in these, or turns out not to.
const SURE: &[&str] = &[
    r#"printf("%d %d", square(2), square(3) + square(g));"#,
    r#"int a = 1, b = 2; printf("%d", twice(&a) - square(b) + b);"#,
    r#"printf("%d", fib(20));"#,
    r#"printf("%d", bump() + bump());"#,
    r#"struct node *list = cons(1, cons(2, NULL)); list->next = cons(list->value, list->next); printf("%d", list->next->value);"#,
    r#"char s[9] = "ab", rows[2][4]; strcat(s, "c"); fill(rows[0]); memset(rows, 0, 8); sprintf(s + 4, "%s", s); puts(s);"#,
];

#[test]
fn a_run_with_a_doubt_is_no_part_of_a_proof() {
    let sample = Sample::batch(SHARED, DOUBTED.iter().map(|case| case.0));
    for (number, (body, words)) in DOUBTED.iter().enumerate() {
        let outcome = sample.run(&format!("{number}\n12345"));
        let message = outcome.doubt.as_ref().map(|doubt| doubt.message(&sample.program, &sample.text));
        assert!(message.as_ref().is_some_and(|it| it.contains(words)), "{body} gives {message:?}");
    }
}

#[test]
fn where_every_order_agrees_the_run_is_gccs() {
    let sample = Sample::batch(SHARED, SURE);
    let native = sample.build(&[]);
    for (number, body) in SURE.iter().enumerate() {
        assert_eq!(sample.run(&format!("{number}\n")).doubt, None, "{body}");
        sample.assert_agrees(&native, &format!("{number}\n"), body);
    }
    let open: Vec<&str> = sample.program.choices.iter().map(|choice| sample.quote(choice.span)).collect();
    assert_eq!(open, ["fib(n - 1) + fib(n - 2)", "bump() + bump()"]);
}

#[test]
fn an_overrun_of_a_field_is_a_fault_on_request() {
    let sample = Sample::new(&format!("{SHARED} int main(void) {{ struct item it; fill(it.code); }}"));
    assert_eq!(sample.run("").end, End::Finished);
    let strict = sample.run_with("", &Options { stops_at_overrun: true, ..Options::default() });
    assert_eq!(strict.fault().map(|fault| fault.kind.name()), Some("out-of-range"));
}

#[test]
fn a_function_with_a_built_in_name_is_called_only_where_gcc_calls_it() {
    let program = |definition: &str, call: &str| {
        format!(
            "#include <stdio.h>\n{definition}\nint main(void) {{ int c = getchar(); printf(\"%d\", (int){call}); }}"
        )
    };
    for (definition, call) in [
        ("int isdigit(int c) { return 7; }", "isdigit(c)"),
        ("static int isdigit(int c) { return 7; }", "isdigit(c)"),
        ("int isdigit(char c) { return 7; }", "isdigit(c)"),
        ("int isalpha(int c) { return 7; }", "isalpha(c)"),
        ("int strlen(char *s) { return 7; }", "strlen(\"ab\")"),
    ] {
        let sample = Sample::whole(program(definition, call), None.into());
        sample.assert_agrees(&sample.build(&[]), "5", definition);
    }
    let folded = Sample::whole(program("double pow(double a, double b) { return 7; }", "pow(2, 3)"), None.into());
    assert!(folded.run("5").depends_on_a_choice());
    assert!(c::compile(&program("int puts(const char *s) { return 0; }", "0"), None).is_err());
}
