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
    for body in ["union { int a; } u;", "struct { int a : 1; } s;", "long double x;", through] {
        assert!(is_refused(plain, body), "{body}");
    }
    let (status, leaks) = (Rules { exit_status: true, ..plain }, Rules { leaks: true, ..plain });
    assert!(!is_refused(leaks, "malloc(1);"));
    assert!(!is_refused(plain, "malloc(1); return argc;") && !is_refused(Rules { leaks: true, ..status }, "return 0;"));
}

fn joined(texts: [&str; 2]) -> String {
    crate::joined::join(&files(&[("a.c", texts[0]), ("b.c", texts[1])]))
}

#[test]
fn the_students_own_files_are_linked_as_gcc_links_them() {
    let main = "#define K 1\ntypedef int T; static int own = K; int f(int); int main(void) { return f(own); }";
    let cases = [
        ("#define K 2\ntypedef char T; static T own; int f(int n) { return n + own + K; }", None),
        ("int f(int n) { return K; }", Some("`K` is not declared")),
        ("static int f(int n) { return n; }", Some("`f` is not defined anywhere")),
        ("int f(int n) { return n; } int main(void) {}", Some("another of your files")),
        ("int f(int n) { return n; } /* never closed", Some("never ends")),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (other, words) in cases {
        let said = compile(&joined([main, other]), None).err().map(|all| all[0].message.clone());
        assert!(words.map_or(said.is_none(), |words| said.as_ref().is_some_and(|it| it.contains(words))), "{said:?}");
        for (name, text) in [("a.c", main), ("b.c", other)] {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let gcc = std::process::Command::new("gcc").args(["-w", "a.c", "b.c"]).current_dir(&folder).output().unwrap();
        assert_eq!(gcc.status.success(), words.is_none(), "{other}");
    }
    let unlike = compile(&joined([main, "double f(int n) { return n; }"]), None).unwrap_err();
    assert!(unlike[0].message.contains("differ from one file to another"));
}

#[test]
fn an_edit_is_read_with_the_macros_of_its_own_file() {
    let text =
        joined(["#define A 1\nint f(void); int main(void) { return 7; }", "#define B 2\nint f(void) { return 8; }"]);
    let mut patcher = Patcher::new(&text, None).unwrap();
    let mut compiles = |old: &str, new: &str| {
        let at = text.find(old).unwrap();
        patcher.apply(&[(Span::new(at, at + old.len()), new)]).is_some_and(|unit| check(&unit).is_ok())
    };
    assert_eq!(
        [("7", "A"), ("7", "B"), ("8", "A"), ("8", "B")].map(|(old, new)| compiles(old, new)),
        [true, false, false, true]
    );
    assert!(compiles("B 2", "B 3"));
}

#[test]
fn what_is_required_must_be_in_code_that_is_called() {
    let said = |word: &str, text: &str| {
        let surroundings = Surroundings { require: &[word.into()], ..Surroundings::default() };
        compile(text, surroundings).err().map(|all| all[0].rendered.clone()).unwrap_or_default()
    };
    let functions = "int odd(int); int even(int n) { switch (n) { case 0: return 1; } return odd(n - 1); }\n\
        int odd(int n) { return n && even(n - 1); }\n";
    let [called, idle] =
        ["return odd(3);", "int recursion; /* switch */"].map(|it| format!("{functions}int main() {{ {it} }}"));
    assert_eq!([said("recursion", &called), said("switch", &called)], ["", ""]);
    assert!(said("recursion", &idle).contains("calls itself") && said("switch", &idle).contains("never called"));
    let forbidding = Surroundings { forbid: &["recursion".into()], ..Surroundings::default() };
    assert!(compile(&called, forbidding).unwrap_err()[0].message.contains("forbids recursion"));
}

#[test]
fn what_another_compiler_refuses_gets_a_warning() {
    let cases = [
        ("main() {}", "has no type"),
        ("int main() { char s[9]; gets(s); }", "`gets`"),
        ("int main() { return abs(1); }", "without its header"),
        ("void f(int *p) {} int main() { int *p; f(&p); }", "`int **`, but is used as `int *`"),
        ("void f(void) { return 1; } int main() {}", "has a value"),
        ("int main() { return; }", "has no value"),
        ("int main() { bool b = true; return b == false; }", "`bool` by itself"),
        ("int main() { int *p = nullptr; }", "`nullptr`"),
    ];
    for (text, words) in cases {
        let warnings = compile(text, None).unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].message.contains(words), "{text}\n{warnings:?}");
    }
    let plain =
        "typedef enum { false, true } bool; int main(void) { bool b = true; void *p = &b; char *c = p; return !c; }";
    assert_eq!(compile(plain, None).unwrap().warnings, []);
}
