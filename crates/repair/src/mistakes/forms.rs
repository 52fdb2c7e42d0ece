//! Each misconception in several forms. A program marks its repair as `«old¦new»`.

use task::report::Mistake;

use crate::hint::mistakes;
use crate::hint::tests::{program_diagnosed, program_explained};

const HEADERS: &str = "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include <ctype.h>\n";
const NUMBER: &str = r"[1-9]\n";
const NUMBERS: &str = r"-?[1-9] -?[1-9] -?[1-9]\n";
const WORD: &str = r"[a-z]{1,5}\n";
const WORDS: &str = r"[ab]{1,2} [ab]{1,2}\n";
const DIGITS: &str = r"[0-9x]{1,5}\n";

/// The kind, the inputs, what comes before `main`, and the body of `main`.
type Form = (&'static str, &'static str, &'static str, &'static str);

/// The kinds that are named with the repair, and without it.
fn named((_, input, before, body): Form) -> [String; 2] {
    let program: String = format!("{HEADERS}{before}\nint main() {{\n{body}\nreturn 0;\n}}\n");
    let kinds = |found: Vec<Mistake>| {
        found.into_iter().filter_map(|it| Some(it.explanation?.kind)).collect::<Vec<String>>().join(" ")
    };
    [kinds(program_explained(&program, input, mistakes)), kinds(program_diagnosed(&program, input))]
}

fn assert_named(forms: &[Form]) {
    let found = forms.iter().map(|&form| (form, named(form)));
    let missed: Vec<(Form, [String; 2])> = found.filter(|(form, kinds)| *kinds != [form.0; 2]).collect();
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
#[rustfmt::skip]
fn about_characters_and_strings() {
    assert_named(&[
        ("digit-character", DIGITS, "", r#"int c, k = 0; while ((c = getchar()) != '\n') if (c >= «0¦'0'» && c <= «9¦'9'») k++; printf("%d", k);"#),
        ("digit-character", DIGITS, "", r#"char s[9]; scanf("%s", s); for (char *p = s; *p; p++) if («5¦'5'» == *p) puts("five");"#),
        ("digit-character", DIGITS, "", r#"char s[9]; scanf("%s", s); switch (s[0]) { case «1¦'1'»: puts("one"); break; default: puts("other"); }"#),
        ("quoted-variable", NUMBER, "", r#"int n; scanf("%d", &n); int twice = 2 * n; printf(«"twice"¦"%d", twice»);"#),
        ("quoted-variable", NUMBER, "", r#"int n; scanf("%d", &n); int area = n * n; printf(«"It is area\n"¦"It is %d\n", area»);"#),
        ("quoted-variable", NUMBER, "", r#"int n; scanf("%d", &n); printf("%d", «'n'¦n»);"#),
        ("quoted-variable", WORD, "", r#"char word[9]; scanf("%s", word); printf("<%s>", «"word"¦word»);"#),
        ("string-comparison", WORDS, "", r#"char a[9], b[9]; scanf("%s%s", a, b); puts(«a == b¦!strcmp(a, b)» ? "same" : "not");"#),
        ("string-comparison", WORDS, r#"int is_a(char *s) { return «s == "a"¦strcmp(s, "a") == 0»; }"#, r#"char a[9], b[9]; scanf("%s%s", a, b); printf("%d", is_a(a));"#),
        ("string-comparison", WORDS, "int same(char a[], char b[]) { return «a == b¦strcmp(a, b) == 0»; }", r#"char a[9], b[9]; scanf("%s%s", a, b); printf("%d", same(a, b));"#),
        ("strcmp-result", WORDS, "", r#"char a[9], b[9]; scanf("%s%s", a, b); if (strcmp(a, b)«¦ == 0») puts("same");"#),
        ("strcmp-result", WORDS, "", r#"char a[9], b[9]; scanf("%s%s", a, b); if (strcmp(a, b) == «1¦0») puts("same");"#),
        ("narrow-character", WORD, "", r#"«char¦int» c = getchar(); scanf("%*[a-z]"); c = c + 20; if (c > 'z') c -= 26; putchar(c);"#),
        ("narrow-character", NUMBER, "", r#"int n; «char¦int» total = 0; scanf("%d", &n); while (n--) total += 50; printf("%d", total);"#),
        ("narrow-character", NUMBER, "", r#"int n; scanf("%d", &n); «char¦int» big = n * 40; printf("%d", big);"#),
    ]);
}

#[test]
#[rustfmt::skip]
fn about_input() {
    assert_named(&[
        ("word-for-line", WORDS, "", r#"char s[20]; scanf(«"%s"¦"%[^\n]"», s); puts(s);"#),
        ("word-for-line", WORDS, "", r#"char s[20]; «scanf("%19s", s)¦fgets(s, 20, stdin)»; printf("%s", s);"#),
        ("leftover-newline", r"[1-9]\n[a-z]{2}\n", "", r#"int n; char s[9]; scanf("%d", &n);«¦ getchar();» fgets(s, 9, stdin); printf("%d%s", n, s);"#),
        ("leftover-newline", r"[1-9]\n[a-z]\n", "", r#"int n; char c; scanf("%d", &n); scanf(«"%c"¦" %c"», &c); printf("%c%d", c, n);"#),
        ("leftover-newline", r"[1-9]\n[a-z]\n", "", r#"int n, c; scanf("%d", &n);«¦ getchar();» c = getchar(); printf("%c%d", c, n);"#),
        ("leftover-newline", r"[1-9] [+*] [1-9]\n", "", r#"int a, b = 0; char op; scanf(«"%d%c%d"¦"%d %c%d"», &a, &op, &b); printf("%d", op == '+' ? a + b : a * b);"#),
        ("leftover-newline", r"2\n[a-z]\n[a-z]\n", "", r#"int n; char c; scanf("%d", &n); while (n--) { scanf(«"%c"¦" %c"», &c); printf("<%c>", c); }"#),
        ("feof-loop", NUMBERS, "", r#"int x, sum = 0; while («!feof(stdin)) { scanf("%d", &x);¦scanf("%d", &x) == 1) {» sum += x; } printf("%d", sum);"#),
        ("feof-loop", WORD, "", r#"int k = 0; while («feof(stdin) == 0¦getchar() != EOF») {« getchar();¦» k++; } printf("%d", k);"#),
        ("eof-in-char", WORD, "", r#"«unsigned char¦int» c; int k = 0; while ((c = getchar()) != EOF) k = 1; printf("%d", k);"#),
        ("line-eof", WORD, "", r#"char s[9]; int k = 0; while (fgets(s, 9, stdin) != «EOF¦NULL») k = 1; printf("%d", k);"#),
        ("input-format", NUMBER, "", r#"int n = 0; scanf(«"Number: %d"¦"%d"», &n); printf("%d", n);"#),
        ("used-before-read", NUMBER, "", r#"int n, twice; «twice = 2 * n; ¦»scanf("%d", &n);«¦ twice = 2 * n;» printf("%d", twice);"#),
        ("missing-input", r"[1-9] [1-9]\n", "", r#"int a, b = 1; scanf("%d", &a);«¦ scanf("%d", &b);» printf("%d", a + b);"#),
    ]);
}

#[test]
#[rustfmt::skip]
fn about_operators() {
    assert_named(&[
        ("caret-power", NUMBER, "", r#"int n; scanf("%d", &n); printf("%d", «n ^ 2¦n * n»);"#),
        ("caret-power", NUMBER, "", r#"int n; scanf("%d", &n); printf("%d", «2 ^ n¦1 << n»);"#),
        ("sizeof-pointer", NUMBER, "int count(int a[]«¦, int k») { return «sizeof(a) / sizeof(a[0])¦k»; }", r#"int n, a[5]; scanf("%d", &n); printf("%d", n + count(a«¦, 5»));"#),
        ("sizeof-pointer", NUMBER, "", r#"int n; scanf("%d", &n); int *p = malloc(«sizeof(p)¦n * sizeof *p»); p[n - 1] = n; printf("%d", p[n - 1]);"#),
        ("assignment-in-condition", NUMBER, "", r#"int n; scanf("%d", &n); if (n «=¦==» 3) puts("three");"#),
        ("chained-comparison", NUMBER, "", r#"int n; scanf("%d", &n); if (2 < n «¦&& n »< 5) puts("in");"#),
        ("octal-number", NUMBER, "", r#"int n; scanf("%d", &n); if (n + 5 == «011¦11») puts("eleven");"#),
        ("quoted-condition", NUMBER, "", r#"int n; scanf("%d", &n); if («"n > 4"¦n > 4») puts("big");"#),
        ("bare-alternative", NUMBER, "", r#"int n; scanf("%d", &n); if (n == 1 || «¦n == »2) puts("small");"#),
        ("logical-operator", NUMBER, "", r#"int n; scanf("%d", &n); if (n != 1 «||¦&&» n != 2) puts("large");"#),
        ("negative-remainder", NUMBERS, "", r#"int x; while (scanf("%d", &x) == 1) if (x % 2 «== 1¦!= 0») puts("odd");"#),
        ("integer-division", NUMBER, "", r#"int n; scanf("%d", &n); double half = n / «2¦2.0»; printf("%.1f", half);"#),
        ("integer-division", NUMBER, "", r#"int n; scanf("%d", &n); printf("%.1f", «1 / 2¦0.5» * (double)n);"#),
        ("integer-division", NUMBERS, "", r#"int a, b, c; float mean; scanf("%d%d%d", &a, &b, &c); mean = «¦(float)»(a + b + c) / 3; printf("%.1f", mean);"#),
    ]);
}

#[test]
#[rustfmt::skip]
fn about_loops_and_branches() {
    assert_named(&[
        ("unchecked-index", NUMBER, "", r#"int n, k = 0, a[3] = {2, 4, 6}; scanf("%d", &n); while («¦k < 3 && »a[k] < n) k++; printf("%d", k);"#),
        ("loop-direction", NUMBER, "", r#"int n, last = 0; scanf("%d", &n); for (int i = n; i >= 1; i«++¦--») last = i; printf("%d", last);"#),
        ("loop-direction", NUMBER, "", r#"int n; scanf("%d", &n); for (int i = 0; n «<¦>» i; i += 1) putchar('*');"#),
        ("loop-direction", NUMBER, "", r#"int n; scanf("%d", &n); while (n > 0) { putchar('*'); n = n «+¦-» 1; }"#),
        ("stray-semicolon", NUMBER, "", r#"int n; scanf("%d", &n); if (n > 4)«;¦» puts("big");"#),
        ("stray-semicolon", NUMBER, "", r#"int n, i; scanf("%d", &n); for (i = 0; i < n; i++)«;¦» { putchar('*'); }"#),
        ("missing-braces", NUMBER, "", "int n; scanf(\"%d\", &n);\nif (n > 4)«¦ {»\n  puts(\"a\");\n  puts(\"b\");«¦\n}»"),
        ("missing-break", NUMBER, "", r#"int n; scanf("%d", &n); switch (n) { case 1: puts("a");«¦ break;» default: puts("b"); }"#),
        ("single-round", NUMBER, "int prime(int n) { for (int d = 2; d < n; d++) { if (n % d == 0) return 0;« else return 1;¦» } return 1; }", r#"int n; scanf("%d", &n); printf("%d", prime(n));"#),
        ("lost-swap", r"[1-9] [1-9]\n", "", r#"int a, b; scanf("%d%d", &a, &b); «¦int t = a; »a = b; b = «a¦t»; printf("%d %d", a, b);"#),
        ("made-up-extreme", NUMBERS, "", r#"int x, most = «0¦-10»; while (scanf("%d", &x) == 1) if (x > most) most = x; printf("%d", most);"#),
    ]);
}

#[test]
#[rustfmt::skip]
fn about_functions_and_memory() {
    const LIST: &str = "struct node { struct node *next; };";
    assert_named(&[
        ("hidden-global", NUMBER, "int size; void show(void) { printf(\"%d\", size); }", r#"«int size; ¦»scanf("%d", &size); show();"#),
        ("hidden-global", NUMBER, "int total = 0; void add(int x) { «int ¦»total = x + 1; }", r#"int n; scanf("%d", &n); add(n); printf("%d", total);"#),
        ("hidden-variable", NUMBER, "", r#"int n, big = 0; scanf("%d", &n); if (n > 4) { «int ¦»big = 1; } printf("%d", big);"#),
        ("changed-parameter", NUMBER, "void twice(int «¦*»x) { «¦*»x *= 2; }", r#"int n; scanf("%d", &n); twice(«¦&»n); printf("%d", n);"#),
        ("changed-parameter", r"[1-9] [1-9]\n", "void swap(int «¦*»a, int «¦*»b) { int t = «¦*»a; «¦*»a = «¦*»b; «¦*»b = t; }", r#"int a, b; scanf("%d%d", &a, &b); swap(«¦&»a, «¦&»b); printf("%d %d", a, b);"#),
        ("changed-parameter", NUMBER, "«void¦int» bump(int x) { for (int i = 0; i < 3; i++) x++;«¦ return x;» }", r#"int n; scanf("%d", &n); «¦n = »bump(n); printf("%d", n);"#),
        ("no-base-case", NUMBER, "int sum(int n) {«¦ if (n == 0) return 0;» return n + sum(n - 1); }", r#"int n; scanf("%d", &n); printf("%d", sum(n));"#),
        ("no-base-case", NUMBER, "int half(int n) { if (n «==¦<=» 0) return 0; return 1 + half(n - 2); }", r#"int n; scanf("%d", &n); printf("%d", half(n));"#),
        ("result-dropped", NUMBER, "int last(int n) { if (n < 3) return n; «¦return »last(n - 3); }", r#"int n; scanf("%d", &n); printf("%d", last(n));"#),
        ("result-dropped", NUMBER, "int even(int n) { if (n == 0) return 1; if (n > 1) «¦return »even(n - 2); return 0; }", r#"int n; scanf("%d", &n); printf("%d", even(n));"#),
        ("result-dropped", r"[a-z]", "", r#"int c = getchar(); «¦c = »toupper(c); putchar(c);"#),
        ("use-after-free", NUMBER, LIST, r#"int n; scanf("%d", &n); struct node *p = calloc(1, sizeof *p); while (p) { «¦struct node *next = p->next; »free(p); p = «p->next¦next»; } printf("%d", n);"#),
        ("use-after-free", NUMBER, LIST, r#"int n; scanf("%d", &n); struct node *p = calloc(1, sizeof *p)«¦, *q»; for (; p; p = «p->next¦q») «¦{ q = p->next; »free(p);«¦ }» printf("%d", n);"#),
    ]);
}

#[test]
#[rustfmt::skip]
fn code_that_only_looks_like_one_is_not_blamed() {
    let forms: [Form; 6] = [
        ("stray-semicolon", WORD, "", r#"char s[9]; int k; scanf("%s", s); for (k = 0; s[k]; k++); printf("%d", k«¦ + 1»);"#),
        ("strcmp-result", WORDS, "", r#"char a[9], b[9]; scanf("%s%s", a, b); printf("%d", !strcmp(a, b));«¦ puts("!");»"#),
        ("leftover-newline", r"[1-9]\n[a-z]\n", "", r#"int n; scanf("%d", &n); getchar(); printf("%c%d", getchar(), n«¦ + 1»);"#),
        ("feof-loop", WORD, "", r#"int k = «1¦0»; getchar(); while (!feof(stdin)) { k++; getchar(); } printf("%d", k);"#),
        ("digit-character", WORD, "", r#"char s[9]; int k = «1¦0»; scanf("%s", s); while (s[k] != 0) putchar(s[k++]);"#),
        ("changed-parameter", NUMBER, "void down(int n) { while (n > «1¦0») { putchar('*'); n--; } }", r#"int n; scanf("%d", &n); down(n);"#),
    ];
    for form in forms {
        assert!(named(form).iter().all(|kind| !kind.is_empty() && kind != form.0), "{form:?}");
    }
}

#[test]
#[rustfmt::skip]
fn about_calls() {
    assert_named(&[
        ("missing-call", NUMBER, "int sum(int k, int so_far) { if (k == 0) return so_far; return «¦sum»(k - 1, so_far + k); }", r#"int n; scanf("%d", &n); printf("%d", sum(n, 0));"#),
        ("value-for-address", WORD, "int last(char *s) { return s[strlen(s) - 1]; }", r#"char w[9]; scanf("%s", w); putchar(last(«*w¦w»));"#),
    ]);
}
