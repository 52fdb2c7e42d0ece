//! Each program marks its repair as `«old¦new»`, and the repaired text is the reference.

use c::Span;
use task::assignment::Assignment;
use task::inputs::Tier;
use task::report::BLANK;

use super::*;

/// The student's text, the repaired text and the edits. A replacement that starts with `?` is only for a proof.
fn unmark(marked: &str) -> (String, String, Vec<Edit>) {
    let (mut text, mut repaired, mut edits) = (String::new(), String::new(), Vec::new());
    for (at, part) in marked.split(['«', '»']).enumerate() {
        let (old, new) = part.split_once('¦').unwrap_or((part, part));
        let replacement = if at % 2 == 1 { new.trim_start_matches('?') } else { new };
        if at % 2 == 1 {
            let (span, line) = (Span::new(text.len(), text.len() + old.len()), text.matches('\n').count() as u32 + 1);
            edits.push(Edit { span, line, replacement: replacement.into(), proof_only: new.starts_with('?') });
        }
        text += old;
        repaired += replacement;
    }
    (text, repaired, edits)
}

/// `body` is that of `main` after `n`, from 1 to 9, is read; it starts on line 4.
pub(super) fn explained<T>(body: &str, explain: impl FnOnce(Failing, &[Edit], &mut Suite) -> T) -> T {
    program_explained(&format!("{START}{body}\n}}\n"), INPUT, explain)
}

const START: &str = "#include <stdio.h>\nint main() {\nint n, i, sum = 0; scanf(\"%d\", &n);\n";
const INPUT: &str = "[1-9]( [1-9])?\\n";

/// The hints that are given with no whole fix.
pub(crate) fn program_diagnosed(marked: &str, input: &str) -> Vec<Mistake> {
    let (text, reference, _) = unmark(marked);
    crate::mistakes::tests::diagnosed(&text, &reference, &format!("input = '{input}'")).hints
}

fn first_diagnosed(body: &str) -> Mistake {
    program_diagnosed(&format!("{START}{body}\n}}\n"), INPUT).remove(0)
}

/// A whole program, and the pattern of its inputs.
pub(crate) fn program_explained<T>(
    marked: &str,
    input: &str,
    explain: impl FnOnce(Failing, &[Edit], &mut Suite) -> T,
) -> T {
    let (text, reference, edits) = unmark(marked);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("reference.c"), &reference).unwrap();
    std::fs::write(folder.path().join("assignment.toml"), format!("input = '{input}'")).unwrap();
    let assignment = Assignment::load(folder.path()).unwrap();
    let mut suite = Suite::new(&assignment, &c::compile(&reference, None).unwrap().program).unwrap();
    let program = c::compile(&text, None).unwrap().program;
    let student = Subject::new(&text, &program);
    let counterexample = suite.refute(&student, Tier::Standard).expect(marked);
    explain(
        Failing { student: &student, counterexample: &counterexample, brief: &assignment.brief },
        &edits,
        &mut suite,
    )
}

fn hints(body: &str) -> Vec<Mistake> {
    explained(body, mistakes)
}

fn explanation(mistake: &Mistake) -> &Explanation {
    mistake.explanation.as_ref().unwrap()
}

const SUM: &str = "for (i = 1; i «<¦<=» n; i++)\nsum += i;\nprintf(\"%d\", sum);";

#[test]
fn the_five_steps_of_a_loop_bound() {
    let [mistake] = &hints(SUM)[..] else { panic!("not one mistake") };
    let input = mistake.failing_input.as_ref().unwrap();
    assert_eq!((input.input.trim(), &*input.expected, &*input.actual), ("1", "1", "0"));
    assert_eq!(mistake.location.as_ref().unwrap().text, "Look at line 4.");
    assert!(
        explanation(mistake).text.ends_with("with `i` = 1 and `n` = 1, the loop on line 4 stops when it should go on.")
    );
    assert_eq!(mistake.blanked.as_ref().unwrap().edits[0].replacement, BLANK);
    assert_eq!(mistake.fix.as_ref().unwrap().text, "On line 4, change `i < n` to `i <= n`.");
}

#[test]
fn each_kind_is_named_and_no_step_before_the_last_shows_the_fix() {
    let programs = [
        ("missing-ampersand", r#"scanf("%d", «¦&»sum); printf("%d", sum);"#),
        ("input-format", r#"scanf(«"n=%d"¦"%d"», &sum); printf("%d", sum);"#),
        ("assignment-in-condition", r#"if (n «=¦==» 3) puts("three");"#),
        ("chained-comparison", r#"if (2 < n «¦&& n »< 5) puts("in");"#),
        ("boundary", r#"if (n «>¦>=» 5) puts("big");"#),
        ("logical-operator", r#"if (n > 2 «||¦&&» n < 5) puts("in");"#),
        ("incomplete-condition", r#"if (n == 2«¦ || n == 7») puts("in");"#),
        ("stray-semicolon", r#"if (n > 4)«;¦» puts("big");"#),
        ("missing-braces", r#"if (n > 4) «¦{ »puts("a"); puts("b");«¦ }»"#),
        ("missing-else", r#"if (n > 4) puts("a"); «¦else »puts("b");"#),
        ("missing-guard", r#"«¦if (n != 4) »puts("a");"#),
        ("missing-break", r#"switch (n) { case 1: puts("a");«¦ break;» default: puts("b"); }"#),
        ("misplaced-statement", r#"for (i = 0; i < n; i++) { sum += i;« printf("%d", sum);¦» }«¦ printf("%d", sum);»"#),
        ("extra-output", r#"«puts("Result:"); ¦»printf("%d", n);"#),
        ("missing-output", r#"printf("%d", n);«¦ puts(" done");»"#),
        ("output-spacing", r#"printf(«"%d%d"¦"%d %d"», n, n);"#),
        ("output-text", r#"printf(«"total %d"¦"Total %d"», n);"#),
        ("output-format", r#"printf(«"%f"¦"%.2f"», n / 4.0);"#),
        ("integer-division", r#"double half = n / «2¦2.0»; printf("%.1f", half);"#),
        ("variable-type", r#"«int¦double» half = n / 2.0; printf(«"%d"¦"%f"», half);"#),
        ("precedence", r#"printf("%d", «¦(»n + 1«¦)» * 2);"#),
        ("array-size", r#"int a[«5¦10»]; for (i = 0; i < n; i++) a[i] = i; printf("%d", a[n - 1]);"#),
        ("missing-initialisation", r#"int count«¦ = 0»; count += n; printf("%d", count);"#),
        ("initial-value", r#"int product = «0¦17»; product *= n; printf("%d", product);"#),
        ("missing-terminator", r#"char s[12]; for (i = 0; i < n; i++) s[i] = 'a';«¦ s[i] = '\0';» puts(s);"#),
        (
            "missing-reset",
            r#"for (i = 0; i < 2; i++) {«¦ sum = 0;» while (sum < n + i) sum += 3; printf("%d", sum); sum = 20; }"#,
        ),
        ("format-arguments", r#"printf(«"%d, n"¦"%d", n»);"#),
        (
            "output-spacing",
            r#"for (i = 0; i < n; i++) {«¦ if (i > 0) putchar(' ');» printf(«"%d "¦"%d"», i); } puts(".");"#,
        ),
        ("loop-direction", r#"for (i = «n¦1»; i «>= 1¦<= n»; i«= i - 1¦++») printf("%d", i);"#),
        ("missing-input", r#"int k«¦, m»; «¦scanf("%d", &m); »for (k = «5¦m»; k < «5¦m» + 1; k++) printf("%d", k);"#),
        ("early-exit", r#"for (i = 0; i < n; i++) { if (i % 2 == 0) sum++;« else { break; }¦» } printf("%d", sum);"#),
        ("wrong-function", r#"printf("%d", «tolower¦toupper»('a' + n));"#),
        ("loop-start", r#"for (i = «1¦3»; i < n; i++) putchar('*');"#),
        ("wrong-variable", r#"for (i = 0; i < n; i++) sum += «sum¦n»; printf("%d", sum);"#),
    ];
    for (kind, body) in programs {
        let found = hints(body);
        let kinds: Vec<_> = found.iter().map(|mistake| &explanation(mistake).kind).collect();
        assert_eq!(kinds, [kind], "{body}");
        let blanks = found[0].blanked.iter().flat_map(|blanked| &blanked.edits);
        for (edit, blank) in found[0].fix.iter().flat_map(|fix| &fix.edits).zip(blanks) {
            let new = edit.replacement.trim();
            let is_moved = body.contains(&format!("{new}¦"));
            assert!(is_moved || !explanation(&found[0]).text.contains(&format!("`{new}`")), "{body}");
            assert!(blank.replacement.contains(BLANK) && blank.replacement != edit.replacement, "{body}");
        }
    }
}

#[test]
fn each_mistake_has_an_input_of_its_own_with_the_student_s_real_output() {
    let found = hints("if (n «>¦>=» 7) puts(\"high\");\nif (n == «2¦3») puts(\"three\");");
    let inputs = found.iter().map(|mistake| mistake.failing_input.as_ref().unwrap());
    let shown: Vec<_> = inputs.map(|input| (input.input.trim(), input.actual.trim())).collect();
    assert_eq!(shown, [("7", ""), ("2", "three")]);
}

#[test]
fn values_that_another_mistake_hides_are_marked_so() {
    let found = hints("sum = «0¦2» * n;\nif (sum «>¦>=» 4) puts(\"big\");");
    assert!(!explanation(&found[0]).text.contains("other mistakes"));
    assert!(explanation(&found[1]).text.contains("once the other mistakes are mended, with `sum` = 4"));
}

#[test]
fn a_line_is_not_blamed_for_what_others_print() {
    let found = hints("«putchar('?');¦»\n«putchar('?');¦»\nprintf(\"%d\", n);");
    assert!(explanation(&found[0]).text.contains("line 4 prints `\"?\"`, which does not belong"), "{found:?}");
}

#[test]
fn the_only_mistake_has_a_failing_input_though_its_run_never_ends() {
    let found = hints("for (i = n; i >= 1; i«++¦--»)\nsum = n;\nprintf(\"%d\", sum);");
    assert!(found[0].failing_input.as_ref().is_some_and(|input| input.fault.is_some()), "{found:?}");
}

#[test]
fn an_id_outlasts_moved_lines_other_fixes_and_a_wrong_attempt() {
    let id = |body: &str| hints(body).pop().unwrap().id;
    assert_eq!(id(SUM), id(&format!("«puts(\"Sum:\");¦»\n\n{SUM}")));
    assert_eq!(id(SUM), id(&SUM.replace("«<¦", "«!=¦")));
    assert_ne!(id(SUM), id(&SUM.replace("«<¦<=»", "<=").replace("i = 1", "i = «2¦1»")));
}

#[test]
fn step_three_does_not_name_the_variable_that_the_fix_puts_in() {
    let found = hints("«i¦sum» = n;\nprintf(\"%d\", sum);");
    assert!(!explanation(&found[0]).text.contains("sum"), "{found:?}");
}

#[test]
fn an_edit_for_the_proof_is_no_mistake() {
    let found = hints(&SUM.replace("sum += i", "sum «+= i¦?= sum + i»"));
    assert_eq!(found.iter().map(|mistake| mistake.fix.as_ref().unwrap().edits.len()).collect::<Vec<_>>(), [1]);
}

#[test]
fn long_new_code_keeps_its_outline() {
    let found = hints("«¦if (n > 3 && n < 7) { puts(\"in\"); }»");
    assert_eq!(found[0].blanked.as_ref().unwrap().edits[0].replacement, "if (░░░) { ░░░; }");
}

#[test]
fn without_a_repair_the_hint_tells_where_the_failure_shows() {
    let wrong = first_diagnosed("sum = n «+¦*» n;\nprintf(\"%d\", sum);");
    assert_eq!(wrong.location.as_ref().unwrap().lines, [4]);
    assert!(explanation(&wrong).text.ends_with("With `n` = 1, line 4 leaves `sum` as 2.") && wrong.fix.is_none());
    let crash = first_diagnosed("\nprintf(\"%d\", n / («n - n¦1»));");
    assert_eq!(
        (&*explanation(&crash).kind, &crash.location.as_ref().unwrap().lines[..]),
        ("division-by-zero", &[5][..])
    );
}

#[test]
fn a_loop_turned_round_is_one_mistake_and_step_five_has_its_finished_line() {
    let [mistake] = &hints("for (i = «n¦0»; i «>= 0¦<= n»; i«--¦++»)\nprintf(\"%d\", i);")[..] else {
        panic!("not one mistake")
    };
    assert_eq!(explanation(mistake).kind, "loop-direction");
    assert_eq!(mistake.fix.as_ref().unwrap().lines, ["for (i = 0; i <= n; i++)"]);
}

fn only(body: &str) -> Mistake {
    let mut found: Vec<Mistake> = hints(body);
    assert_eq!(found.len(), 1, "{found:?}");
    found.remove(0)
}

#[test]
fn a_rewritten_stretch_is_one_mistake_told_by_what_it_leaves() {
    let mistake: Mistake = only(
        "for (i = «n¦1»; i «> 1; i--) { if (i % 2¦<= n; i++) { if (n % i == 0») {\nsum «= i; break; } else { sum¦+= i; } n »++«¦; n--; {»; } }\nprintf(\"%d\", sum);",
    );
    let text: &str = &explanation(&mistake).text;
    assert!(text.ends_with("lines 4 and 5 leave `sum` as 0, where it should be 1."), "{text}");
    assert_eq!(mistake.fix.unwrap().text, "Rewrite lines 4 and 5 as shown.");
}

#[test]
fn edits_that_only_undo_each_other_are_one_mistake_with_an_input() {
    let mistake: Mistake = only("sum = n «+ 1¦+ 2»;\nif (sum > «5¦6» || n == «9¦1») puts(\"yes\");");
    assert_eq!(mistake.failing_input.unwrap().input.trim(), "1");
}

#[test]
fn a_loop_that_runs_away_has_its_input_beside_another_mistake() {
    let found: Vec<Mistake> = hints("for (i = n; i >= 1; i«++¦--»)\nsum = n;\nprintf(«\"%d\"¦\"sum %d\"», sum);");
    assert_eq!(found.iter().map(|it| &*explanation(it).kind).collect::<Vec<&str>>(), ["loop-direction", "output-text"]);
    assert!(found.iter().all(|it| it.failing_input.as_ref().is_some_and(|input| input.fault.is_some())));
}

#[test]
fn spacing_is_told_exactly_and_only_where_nothing_else_is_wrong() {
    let trailing: Mistake = only(r#"for (i = 0; i < n; i++) printf(«"%d\t"¦i ? "\t%d" : "%d"», i); puts("\n.");"#);
    assert!(explanation(&trailing).text.contains("a tab too many at the end of a line"), "{trailing:?}");
    let digit: Mistake = only(r#"printf("<"); «¦if (n > 1) printf("%d", n); else putchar(' '); »puts(">");"#);
    assert_eq!(explanation(&digit).kind, "missing-case");
}

#[test]
fn a_moved_separator_is_not_said_to_be_wrong_where_the_output_is_right() {
    let mistake: Mistake =
        only(r#"for (i = 0; i <= n; i++) {«¦ if (i) putchar(' ');» printf(«"%d "¦"%d"», i); } puts(".");"#);
    assert!(
        explanation(&mistake).text.ends_with(r#"the output has `"0 1 .\n"` where `"0 1.\n"` is expected."#),
        "{mistake:?}"
    );
}

#[test]
fn a_loop_that_is_only_shifted_is_not_said_to_make_a_round_too_many() {
    let mistake: Mistake = only(r#"for (i = «1¦0»; i «<=¦<» n; i++) printf("%d", i);"#);
    assert_eq!(explanation(&mistake).kind, "loop-range");
    assert_eq!(mistake.fix.unwrap().text, "On line 4, change `for (i = 1; i <= n; i++)` to `for (i = 0; i < n; i++)`.");
}

#[test]
fn without_a_repair_a_wrong_answer_is_followed_back_into_the_function_that_decides_it() {
    let program: &str = "#include <stdio.h>\nint square(int n) {\nfor (int d = 1; d «!=¦<=» n; d++)\nif (d * d == n) return 1;\nreturn 0;\n}\n\
        int main() {\nint n; scanf(\"%d\", &n);\nint found = square(n);\nif (found == 1) puts(\"yes\");\nelse puts(\"no\");\n}\n";
    let hint: Mistake = program_diagnosed(program, "[1-9]\\n").remove(0);
    assert_eq!(hint.location.as_ref().unwrap().lines, [3]);
    assert!(explanation(&hint).text.ends_with("With `d` = 1 and `n` = 1, the loop on line 3 stops."), "{hint:?}");
}

#[test]
fn without_a_repair_what_is_missing_or_extra_is_named() {
    let programs = [
        ("missing-message", r#"«¦if (n == 1) puts("invalid"); else »printf("%d", n);"#),
        ("debug-print", r#"«printf("n is %d\n", n);¦» printf("%d", 2 * n);"#),
        ("output-spacing", r#"printf(«"%d%d"¦"%d %d"», n, n);"#),
        ("output-stops-early", r#"for (i = 1; i «!=¦<=» n; i++) printf("%d", i);"#),
        ("nothing-printed", r#"«¦printf("%d", n);»"#),
    ];
    for (kind, body) in programs {
        assert_eq!(explanation(&first_diagnosed(body)).kind, kind);
    }
}

#[test]
fn a_call_that_never_comes_back_is_not_said_to_return_anything() {
    let program: &str = "#include <stdio.h>\nint f(int n) { if (n == 0) return 1; return n * f(n«¦ - 1»); }\n\
        int main() { int n; scanf(\"%d\", &n); printf(\"%d\", f(n)); }\n";
    let found: Vec<Mistake> = program_explained(program, "[1-9]\\n", mistakes);
    assert!(
        explanation(&found[0]).text.ends_with("`n` is 1 when line 2, in `f`, is reached, where it should be 0."),
        "{found:?}"
    );
}

#[test]
fn a_missing_case_is_told_with_the_values_that_mark_it() {
    let mistake: Mistake = only("while (n > 3) n -= 3;\n«¦if (n == 3) puts(\"full\"); »return 0;");
    let text: &str = &explanation(&mistake).text;
    assert!(text.ends_with("with `n` = 3, line 5 is reached without `\"full\\n\"` having been printed."), "{text}");
}
