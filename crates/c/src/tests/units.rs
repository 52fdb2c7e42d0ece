//! A file among given files and headers, and what an assignment forbids.

use crate::{Compiled, Diagnostic, Patcher, Rules, SourceFile, Span, Surroundings, check, compile};

fn files(named: &[(&str, &str)]) -> Vec<SourceFile> {
    named.iter().map(|&(name, text)| SourceFile { name: name.into(), text: text.into() }).collect()
}

const GIVEN: [(&str, &str); 3] = [
    ("lib/size.h", "#pragma once\nenum { SIZE = 3 };"),
    (
        "pair.h",
        "#ifndef PAIR\n#define PAIR 2\n#include \"lib/size.h\"\ntypedef struct { int a, b; } pair;\nstruct box;\npair make(struct box *);\nextern int shared;\n#endif",
    ),
    (
        "main.c",
        "#include \"pair.h\"\n#include \"lib/size.h\"\nint shared; static int own; static int twice(int n) { return 2 * n; }\nint helper(int n) { return twice(n); }\nint main(void) { return make(0).a + own; }",
    ),
];

fn among(text: &str) -> Result<Compiled, Diagnostic> {
    compile(text, Surroundings { given: &files(&GIVEN), ..Surroundings::default() }).map_err(|mut all| all.remove(0))
}

const MAKE: &str = "#include \"pair.h\"\npair make(struct box *b) { return (pair){shared, SIZE}; }\n";

#[test]
fn each_unit_keeps_its_private_names_and_the_harness_replaces_main() {
    let program = among(&format!("{MAKE}struct box {{ int n; }}; char own; void twice(void) {{}} int main() {{}}"))
        .unwrap()
        .program;
    assert!(!program.is_own(program.function(program.function_named("main").unwrap()).span));
    assert_eq!((program.structs.len(), program.interpreted_only), (2, None));
}

#[test]
fn what_the_linker_would_refuse_or_mislead_is_told_in_the_students_file() {
    let cases = [
        ("int nothing;".to_owned(), 1, "asks for a function called `make`"),
        (format!("{MAKE}int helper(int n) {{ return n; }}"), 3, "`helper` is also defined"),
        (format!("{MAKE}int shared = 1;"), 1, "`shared` is also defined"),
        ("\ndouble make(int n) { return n; }".into(), 2, "whose types are not those"),
        (format!("{MAKE}long helper(long); long f(void) {{ return helper(1); }}"), 3, "whose types are not those"),
        ("int pair;\n#include \"pair.h\"".into(), 1, "in pair.h, line 4: `pair` is already declared"),
        ("#include \"../reference.c\"".into(), 1, "including `../reference.c`"),
        ("int f(void) {\n#include \"lib/size.h\"\n}".into(), 2, "inside a function"),
    ];
    for (text, line, words) in cases {
        let refusal: Diagnostic = among(&text).unwrap_err();
        assert!(refusal.line == line && refusal.message.contains(words), "{text}\n{refusal:?}");
    }
}

#[test]
fn a_given_header_comes_before_one_beside_the_file_and_cannot_see_it() {
    let (given, beside) = (
        files(&[("a.h", "#define A 1"), ("b.h", "#include \"c.h\"")]),
        files(&[("a.h", "#error"), ("c.h", "#include \"c.h\"")]),
    );
    let said = |name: &str| {
        let surroundings: Surroundings = Surroundings { given: &given, beside: &beside, ..Surroundings::default() };
        compile(&format!("#include \"{name}\"\nint main() {{}}"), surroundings).err().map(|all| all[0].message.clone())
    };
    assert_eq!(said("a.h"), None);
    assert!(said("b.h").unwrap().contains("including `c.h`"));
    assert!(said("c.h").unwrap().contains("nesting of `#include`s"));
}

#[test]
fn what_is_forbidden_cannot_come_in_by_a_macro_or_a_repair() {
    let forbid: Vec<String> = ["strlen", "goto", "%"].map(String::from).into();
    let surroundings: Surroundings = Surroundings { forbid: &forbid, ..Surroundings::default() };
    let line =
        |text: &str| compile(text, surroundings).err().map(|all| (all[0].line, all[0].message.contains("forbids")));
    assert_eq!(line("int main() { /* goto */ return printf(\"strlen %d\", 1); }"), None);
    assert_eq!(line("int main() {\nreturn 5 % 2; }"), Some((2, true)));
    assert_eq!(line("#define L strlen\nint main() {\nreturn L(\"\"); }"), Some((3, true)));
    assert_eq!(line("#define J(a, b) a##b\nint main() { return J(str, len)(\"\"); }"), Some((2, true)));
    let mut patcher: Patcher = Patcher::new("int main() { return 0; }", surroundings).unwrap();
    assert!(patcher.apply(&[(Span::new(20, 21), "1 + 2")]).is_some_and(|unit| check(&unit).is_ok()));
    assert!(patcher.apply(&[(Span::new(20, 21), "strlen(\"\")")]).is_none());
}

#[test]
fn no_formula_stands_for_what_only_the_interpreter_respects() {
    let is_refused = |rules: Rules, body: &str| {
        let text: String = format!("#include <stdlib.h>\nint main(int argc, char **argv) {{ {body} }}");
        compile(&text, Surroundings { rules, ..Surroundings::default() }).unwrap().program.interpreted_only.is_some()
    };
    let plain: Rules = Rules::default();
    let through: &str = "int (*f)() = main; f();";
    for body in ["union { int a; } u;", "struct { int a : 1; } s;", "long double x;", through, "argv[0];"] {
        assert!(is_refused(plain, body), "{body}");
    }
    let (status, leaks) = (Rules { exit_status: true, ..plain }, Rules { leaks: true, ..plain });
    assert!(is_refused(status, "return argc;") && is_refused(status, "exit(1);") && !is_refused(leaks, "malloc(1);"));
    assert!(
        is_refused(Rules { ignore_prompts: true, ..plain }, "")
            && is_refused(Rules { has_preamble: true, ..plain }, "")
    );
    assert!(!is_refused(plain, "malloc(1); return argc;") && !is_refused(Rules { leaks: true, ..status }, "return 0;"));
}
