use std::process::Command;

/// Words of the warning, gcc's option for it, and a function's body.
const SLIPS: &[(&str, &str, &str)] = &[
    ("`%d` cannot print this, which is a `float`", "format", r#"float x = n; printf("%d", x);"#),
    ("`%*f` cannot print this, which is an `int`", "format", r#"printf("%*f", 3, n);"#),
    ("`%d` cannot print this, which is a `long`", "format", r#"printf("%d", (long) n);"#),
    ("`%c` cannot print this, which is a string", "format", r#"printf("%c", s);"#),
    ("leave out the `&`", "format", r#"printf("%d", &n);"#),
    ("no argument for this format's `%s`", "format", r#"printf("%d %s", n);"#),
    ("no conversion for this argument", "format-extra-args", r#"printf("n", n);"#),
    ("write `%%`", "format", r#"printf("%d%", n);"#),
    ("write `&` before it", "format", r#"scanf("%d", n);"#),
    ("`%lf` reads a `double`", "format", r#"double x; scanf("%f", &x);"#),
    ("without this `&`", "format", r#"char w[9]; scanf("%s", &w);"#),
    ("`scanf` does not know `%.2f`", "format", r#"float x; scanf("%.2f", &x);"#),
    ("this condition assigns", "parentheses", "if (n = 1) puts(s);"),
    ("result of a comparison", "parentheses", "if (1 < n < 9) puts(s);"),
    ("bits of a comparison", "parentheses", "if (n & 1 == 0) puts(s);"),
    ("to assign, write `=`", "unused-value", "n == 1;"),
    ("worked out and never used", "unused-value", "for (; n < 3; n + 1) puts(s);"),
    ("use `strcmp`", "address", r#"if (s == "yes") puts(s);"#),
    ("divides by zero", "div-by-zero", "n = n % 0;"),
    ("these hold several", "multichar", "n = 'no';"),
    ("size of a pointer", "sizeof-array-argument", "n = sizeof s;"),
    ("all that the `if` controls", "misleading-indentation", "if (n);\n    puts(s);"),
    ("all that the `for` controls", "misleading-indentation", "for (; n; n--);\n{\n    puts(s);\n}"),
    ("under the `while`", "misleading-indentation", "while (n)\n    puts(s);\n    n--;"),
    ("nearest `if`", "dangling-else", "if (n)\n    if (*s)\n        n++;\nelse\n    n--;"),
    ("no `return`", "return-type", "}\nint g(int n) { if (n) return 1;"),
    ("`w` is gone", "return-local-addr", "}\nchar *g(void) { char w[2] = {0}; return w;"),
    ("`sum` is used before", "uninitialized", r#"int sum; sum += n; printf("%d", sum);"#),
    ("`k` is used before", "uninitialized", r#"int k; char w[k]; scanf("%d %s", &k, w);"#),
    ("before this comma", "unused-value", "while (n < 3, *s) n++;"),
    ("value that is never used", "unused-but-set-variable", "int k; k = n;"),
    ("`k` is never used", "unused-variable", "int k;"),
];

/// Each is near a slip, and is none.
const SOUND: &[&str] = &[
    r#"short h = 1; printf("%hd %c %5.*f%% %zu %s %p", h, n, 2, 1.f, sizeof n, s, (void *) s);"#,
    r#"unsigned u; char w[9]; scanf("%d %*d %8s %c %[a-z]", &u, w, w, s);"#,
    "if ((n = *s)) puts(s);\nif ((n < 1) == (*s < 1)) puts(s);\n(void) n; n = '\\n' + sizeof *s;",
    "while (*s++ && n--);\nputs(s);",
    "if (n)\n    puts(s);\nputs(s);",
    "int last; for (int i = 0; i < n; i++) { if (i) putchar(last); last = s[i]; }",
    "int k[2]; n = sizeof k;",
    "}\nint g(int n) { while (1) if (n--) return 1;",
    "}\nint g(int n) { switch (n) { case 1: return 1; default: return 2; }",
    "}\nchar *g(void) { static char w[2]; return w;",
];

fn program(body: &str) -> String {
    format!("#include <stdio.h>\nvoid f(int n, char s[]) {{\n{body}\n}}\nint main(void) {{}}\n")
}

fn ours(text: &str) -> Vec<String> {
    crate::review(text, None).expect(text).warnings.into_iter().map(|warning| warning.rendered).collect()
}

fn gccs(text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("case.c"), text).unwrap();
    let gcc = Command::new("gcc").args(["-std=gnu17", "-Wall", "-c", "case.c"]).current_dir(&folder).output();
    String::from_utf8(gcc.expect("this test needs gcc").stderr).unwrap()
}

#[test]
fn each_slip_has_one_warning_where_gcc_has_its_own() {
    for (words, option, body) in SLIPS {
        let text = program(body);
        assert!(matches!(&ours(&text)[..], [only] if only.contains(words)), "{body}\n{:#?}", ours(&text));
        assert!(gccs(&text).contains(&format!("[-W{option}")), "{body}\n{}", gccs(&text));
    }
}

#[test]
fn sound_code_has_none_from_either() {
    for text in SOUND.iter().map(|body| program(body)) {
        assert_eq!((ours(&text), gccs(&text)), (Vec::new(), String::new()), "{text}");
    }
}
