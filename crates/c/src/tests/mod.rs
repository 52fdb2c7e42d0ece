//! The front end as a whole.

mod robustness;
mod units;

use std::process::Command;

use super::syntax::{Expr, ExprKind, Item, StmtKind, UnaryOp};
use super::types::{IntType, Length, Type};
use super::{typed, *};
use crate::Severity;

/// The verdict, the expected words and the text of each line of `cases.txt`.
fn cases() -> impl Iterator<Item = (&'static str, &'static str, String)> {
    include_str!("cases.txt").lines().filter_map(|line| {
        let (verdict, rest) = line.split_once(" |")?;
        let (words, text) = rest.split_once(" | ")?;
        let start = if text.starts_with('{') { "#include <stdio.h>\nint main() " } else { "" };
        Some((verdict, words.trim(), format!("{start}{}\n", text.replace('⏎', "\n"))))
    })
}

#[test]
fn each_case_gets_its_verdict_and_its_words() {
    let mismatch = |(verdict, words, text): (&str, &str, String)| {
        let (found, said) = match compile(&text, None).as_ref().map_err(|refusal| &refusal[0]) {
            Ok(_) => ("ok", String::new()),
            Err(first) => {
                (if first.severity == Severity::Error { "error" } else { "unsupported" }, first.rendered.clone())
            }
        };
        (found != verdict || !said.contains(words)).then(|| format!("{text}wanted {verdict}: {words}\n{said}"))
    };
    let mismatches: Vec<_> = cases().filter_map(mismatch).collect();
    assert!(mismatches.is_empty(), "{}", mismatches.join("\n\n"));
}

#[test]
fn gcc_agrees_with_each_case() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("list.h"), "").unwrap();
    let disagrees = |(verdict, _, text): &(&str, &str, String)| {
        std::fs::write(folder.path().join("case.c"), text).unwrap();
        let gcc = Command::new("gcc").args(["-std=gnu17", "-w", "case.c", "-lm"]).current_dir(&folder).output();
        gcc.expect("this test needs gcc").status.success() == (*verdict == "error")
    };
    assert_eq!(cases().filter(disagrees).collect::<Vec<_>>(), []);
}

/// The last statement of `main`, which is an expression.
fn last_expression(text: &str) -> std::sync::Arc<Expr> {
    let unit = parse(text, None).unwrap();
    let Some(Item::Function(main)) = unit.items.last() else { panic!("no function") };
    let StmtKind::Expr(value) = &main.body.children().pop().unwrap().kind else { panic!("no expression") };
    value.clone()
}

/// The text of an expression, with brackets round each operand that has operands.
fn bracketed(text: &str, expression: &Expr) -> String {
    let (mut shown, mut at) = (String::new(), expression.span.start as usize);
    for child in expression.children() {
        let is_bare = child.children().is_empty() || matches!(child.kind, ExprKind::Parenthesised(_));
        let [open, close] = if is_bare { ["", ""] } else { ["‹", "›"] };
        shown += &[&text[at..child.span.start as usize], open, &bracketed(text, child), close].concat();
        at = child.span.end as usize;
    }
    shown + &text[at..expression.span.end as usize]
}

#[test]
fn operators_group_as_in_c() {
    let groupings = [
        "(a)-‹b*c›",
        "‹(a)*(b)›-‹(c)*(d)›",
        "‹(ll)(b)›*c",
        "‹-‹a++››+‹!‹‹p[0]›--››",
        "‹*‹p++››=‹a=‹b?c:‹d?a:b›››",
        "sizeof(int)*‹sizeof ‹a[0]››",
        "‹‹a<b›==‹c<<‹1+d›››||‹‹a&b›&&c›",
        "‹++‹*p››,‹(ll)‹-‹s.x›››",
    ];
    for grouping in groupings {
        let text = format!("typedef long ll; int main() {{ {}; }}", grouping.replace(['‹', '›'], ""));
        assert_eq!(bracketed(&text, &last_expression(&text)), grouping);
    }
}

#[test]
fn code_from_a_macro_points_at_its_use_its_argument_and_its_definition() {
    let text = "#define TWICE(x) x * 2 // doubled\nint main() { -TWICE(n); }";
    let at = |span: Span| &text[span.range()];
    let product = last_expression(text);
    assert_eq!((at(product.span), product.origin.is_partial), ("-TWICE(n)", false));
    let [negated, two] = product.children()[..] else { panic!("not a product") };
    assert_eq!((at(two.span), two.origin.is_partial, two.origin.definition.map(at)), ("TWICE(n)", true, Some("2")));
    let ExprKind::Unary(UnaryOp::Negate, argument) = &negated.kind else { panic!("not a negation") };
    assert_eq!((at(argument.span), argument.origin.is_partial), ("n", false));
    assert_eq!(at(parse(text, None).unwrap().macros[0].body), "x * 2");
}

#[test]
fn constants_have_gcc_s_types_and_values() {
    let sizes = [
        ("sizeof(2147483648) + sizeof 0x80000000 + sizeof 'a' + sizeof \"a\\n\\x41\\101\"", 21),
        ("sizeof(struct { char a; double b; char c[3]; })", 24),
        ("(-1 < 0u) + (-1 < 0L) + (char)200 + 60 + -7 / 2 + -7 % 2 + (int)2.9", 3),
    ];
    for (written, size) in sizes {
        let program = compile(&format!("char a[{written}]; int main() {{}}"), None).unwrap().program;
        assert_eq!(
            program.variables[0].ty,
            Type::Array(Type::Int(IntType::I8).into(), Length::Fixed(size)),
            "{written}"
        );
    }
}

#[test]
fn initialisers_fill_in_order_without_inner_braces() {
    let program = compile("int a[][2] = {1, 2, {3}, [3][1] = 4, 5}; int main() {}", None).unwrap().program;
    let Some(typed::Initialiser::Parts(parts)) = &program.statics[0].initialiser else { panic!("no parts") };
    let paths: Vec<_> = parts.iter().map(|part| &part.path[..]).collect();
    assert_eq!(paths, [[0, 0], [0, 1], [1, 0], [3, 1], [4, 0]]);
    assert!(matches!(program.variables[0].ty, Type::Array(_, Length::Fixed(5))));
}

const DRIVER: Option<&str> = Some("#include <stdio.h>\nint main(void) { int n = 1; printf(\"%d\", f(n)); }");

#[test]
fn a_driver_replaces_main_and_sees_no_macro_of_the_file() {
    let text = "#define n 3\nint f(int a) { return a; }\nint main() { return f(n); }";
    let program = compile(text, DRIVER).unwrap().program;
    assert!(program.function(program.function_named("main").unwrap()).span.start as usize > text.len());
}

#[test]
fn a_function_that_the_driver_cannot_call_is_blamed_in_the_file() {
    let refusal = |text: &str| compile(text, DRIVER).unwrap_err().remove(0);
    assert!(refusal("int g(int a) { return a; }").message.contains("a function called `f`"));
    let mismatch = refusal("\nvoid f(int a, int b) {}\n\nint x;");
    assert_eq!((mismatch.line, mismatch.column), (2, 6));
}

#[test]
fn a_diagnostic_is_drawn_with_its_line() {
    let refusal = compile("int main() {\r\n\tint total = 0\r\n\treturn total;\r\n}", None).unwrap_err();
    let drawn = "\
error: a `;` is missing after `0`
  |
2 |     int total = 0
  |                  ^
  |
  = help: every statement and declaration ends with `;`";
    assert_eq!(refusal[0].rendered, drawn);
}

#[test]
fn a_missing_header_is_a_warning() {
    let warnings = compile("int main() { return strlen(\"a\"); }", None).unwrap().warnings;
    assert!(warnings[0].rendered.contains("#include <string.h>"));
}

/// The typed program, without its spans.
fn meaning(unit: Option<syntax::Unit>) -> Option<String> {
    let written = format!("{:?}", check(&unit?).ok()?);
    Some(written.split("Span {").map(|part| part.split_once('}').map_or(part, |split| split.1)).collect())
}

#[test]
fn a_patch_means_what_the_edited_text_means() {
    let text = "#define N 3\nint g = N;\nint main() { int i, s = 0; for (i = 0; i < N; i++) if (i) s += i; else { s--; }\n\
                while (s) s /= 2; return s; }";
    let (tokens, mut patcher) = (lexer::tokens(text), Patcher::new(text, None).unwrap());
    let mut compiled = 0;
    let mut compare = |edits: &[(Span, &str)]| {
        let mut edited = text.to_owned();
        edits.iter().rev().for_each(|(span, new)| edited.replace_range(span.range(), new));
        let expected = meaning(parse(&edited, None).ok());
        compiled += usize::from(expected.is_some());
        assert_eq!(meaning(patcher.apply(edits)), expected, "{edited}");
    };
    let after = |token: &lexer::Token| Span { start: token.span.end, end: token.span.end };
    for (at, token) in tokens.iter().enumerate().skip(3) {
        ["", "s", "N", "<="].iter().for_each(|new| compare(&[(token.span, new)]));
        [" + 1", " s++;", " if (s)", " else s = 1;"].iter().for_each(|new| compare(&[(after(token), new)]));
        for later in tokens[at..].iter().filter(|later| later.text == ";" && matches!(token.text, ")" | ";")) {
            compare(&[(after(token), " {"), (after(later), " }")]);
        }
    }
    assert!(compiled > 50);
}
