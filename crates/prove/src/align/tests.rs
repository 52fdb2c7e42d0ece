use exec::Compare;
use task::report::{Automaton, EdgeState, Edit, FailingInput, FaultSummary, MethodStep};

use super::*;

const PRIME: &str = r#"#include <stdio.h>
int prime(int number) {
    if (number == 1) return 0;
    for (int secret = 2; secret < number; secret++)
        if (number % secret == 0) return 0;
    return 1;
}
int main(void) { int given; scanf("%d", &given); printf("%d", prime(given)); return 0; }
"#;

const FAULTY_PRIME: &str = r#"#include <stdio.h>
int prime(int n) {
    int d = 1;
    while (d <= n - 1) {
        if (n % d == 0)
            return 0;
    }
    return 1;
}
int main(void) { int x; scanf("%d", &x); printf("%d", prime(x)); return 0; }
"#;

fn with_alignment<T>(student: &str, reference: &str, action: impl FnOnce(&mut AlignedAutomaton) -> T) -> T {
    let [ours, theirs] = [student, reference].map(|text| c::compile(text, None).expect(text).program);
    let inputs = ["7", "4", "9", "1"].map(|input| input.as_bytes().to_vec());
    action(&mut align(Side { program: &ours, text: student }, Side { program: &theirs, text: reference }, &inputs))
}

fn report(student: &str, reference: &str, evidence: Evidence, audience: Audience) -> Automaton {
    with_alignment(student, reference, |aligned| aligned.report(&evidence, audience))
}

fn main_with(body: &str) -> String {
    format!("#include <stdio.h>\nint main(void) {{\n{body}\n}}\n")
}

fn edit(text: &str, before: &str, old: &str, new: &str) -> Edit {
    let start = (text.find(&format!("{before}{old}")).unwrap() + before.len()) as u32;
    Edit { span: Span { start, end: start + old.len() as u32 }, line: 0, replacement: new.into(), proof_only: false }
}

fn failing(input: &str, expected: &str, fault: Option<(&str, u32)>) -> FailingInput {
    let fault = fault.map(|(kind, line)| FaultSummary { kind: kind.into(), line, message: String::new() });
    FailingInput { input: input.into(), expected: expected.into(), fault, ..FailingInput::default() }
}

/// Each mistake is one edit, and together they are a proved fix.
fn drawn(text: &str, inputs: &[FailingInput], edits: &[Edit]) -> Automaton {
    let failures: Vec<Failure> = inputs
        .iter()
        .map(|shown| Failure { shown, stdin: shown.input.as_bytes(), compare: Compare::default() })
        .collect();
    let suspect = |edit: &Edit| {
        let mut mended = text.to_owned();
        mended.replace_range(edit.span.range(), &edit.replacement);
        Suspect { fix: Some((vec![edit.clone()], c::compile(&mended, None).unwrap().program)), ..Suspect::default() }
    };
    let suspects: Vec<Suspect> = edits.iter().map(suspect).collect();
    let proved = if edits.is_empty() { Proved::Nothing } else { Proved::Whole };
    report(
        text,
        PRIME,
        Evidence { proved, failures: &failures, suspects: &suspects, edits, samples: &[] },
        Audience::Student,
    )
}

/// The caption, the state and the input of each edge that is not open.
fn states(text: &str, inputs: &[FailingInput], edits: &[Edit]) -> Vec<String> {
    let known = drawn(text, inputs, edits).edges.into_iter().filter(|edge| edge.state != EdgeState::Open);
    let state = |edge: task::report::Edge| {
        format!("{} {:?} {}", edge.caption(), edge.state, edge.failing_input.unwrap_or_default().input).trim().into()
    };
    known.map(state).collect()
}

fn captions(text: &str) -> Vec<String> {
    let automaton = report(text, text, Evidence::default(), Audience::Student);
    automaton.edges.iter().map(|edge| format!("{}>{} {}", edge.from, edge.to, edge.caption())).collect()
}

fn variable_pairs(student: &str, reference: &str) -> Vec<String> {
    let pairs = report(student, reference, Evidence::default(), Audience::Instructor).variables;
    pairs.into_iter().map(|pair| format!("{}={}", pair.student.unwrap_or_default(), pair.reference.unwrap())).collect()
}

#[test]
fn a_lecture_has_the_references_automaton_and_pairs_its_tests_too() {
    let MethodStep::Alignment { reference, pairs } = with_alignment(FAULTY_PRIME, PRIME, |aligned| aligned.step())
    else {
        panic!("not an alignment")
    };
    let own = report(FAULTY_PRIME, PRIME, Evidence::default(), Audience::Instructor);
    assert_eq!(pairs.len(), own.nodes.len());
    assert_eq!([&own.nodes[2].name, &reference.nodes[pairs[2][1]].name], ["test, line 5"; 2]);
    let partner = |guard| own.edges.iter().find(|edge| edge.student.guard == guard).unwrap().reference.clone().unwrap();
    assert_eq!(partner("n % d != 0").actions, ["secret++"]);
}

#[test]
fn a_student_sees_nothing_of_the_reference() {
    let json = |audience| serde_json::to_string(&report(FAULTY_PRIME, PRIME, Evidence::default(), audience)).unwrap();
    for word in ["secret", "number", "== 1"] {
        assert!(!json(Audience::Student).contains(word), "{word}");
    }
    assert!(json(Audience::Instructor).contains("secret++"));
}

#[test]
fn an_edge_fails_only_where_the_run_parts_from_the_mended_one() {
    let edits = [
        edit(FAULTY_PRIME, "(int n) {", "", "\n    if (n == 1) return 0;"),
        edit(FAULTY_PRIME, "d = ", "1", "2"),
        edit(FAULTY_PRIME, "    return 0;\n", "", "        d++;\n"),
    ];
    // Neither `return` is proved, as each gives a wrong answer; and no run of this program comes to the missing step.
    let inputs = [failing("2", "1", None), failing("1", "0", None)];
    assert_eq!(states(FAULTY_PRIME, &inputs, &edits), ["d = 1 Failing 2", "return early Inserted 1"]);
    let stuck = FAULTY_PRIME.replace("d = 1", "d = 2");
    let states = states(&stuck, &[failing("3", "1", None)], &edits[2..]);
    assert_eq!(states[..2], ["d = 2 Proved", "d > n - 1 Proved"]);
    assert!(states.contains(&"n % d != 0 Failing 3".into()), "{states:?}");
}

#[test]
fn of_a_wrong_test_only_the_way_that_was_wrongly_taken_fails_and_at_that_visit() {
    let text = main_with("int sum = 0;\nfor (int i = 0; i <= 3; i++) sum += i;\nprintf(\"%d\", sum);");
    let automaton = drawn(&text, &[failing("", "3", None)], &[edit(&text, "i ", "<=", "<")]);
    let wrong: Vec<_> = automaton.edges.iter().filter(|edge| edge.state == EdgeState::Failing).collect();
    assert_eq!(
        (wrong.len(), &*wrong[0].student.guard, wrong[0].example.as_ref().unwrap().earlier_visits),
        (1, "i <= 3", 3)
    );
    assert_eq!(automaton.runs[0].edges, [0, 1, 2, 3]);
}

#[test]
fn a_call_that_passes_on_a_wrong_result_is_not_proved() {
    let text = "#include <stdio.h>\nint f(int n) {\nif (n == 0) return 0;\nreturn 2 * f(n - 1);\n}\nint main(void) { printf(\"%d\", f(2)); }";
    assert_eq!(
        states(text, &[failing("", "4", None)], &[edit(text, "0) return ", "0", "1")]),
        ["n == 0: return 0 Failing"]
    );
}

#[test]
fn with_no_fix_the_edge_that_prints_wrongly_or_meets_the_fault_fails() {
    let printing = main_with("for (int i = 0; i < 3; i++)\nif (i == 1) putchar('b');\nelse putchar('a');");
    assert_eq!(states(&printing, &[failing("", "aaa", None)], &[]), ["i == 1: putchar('b') Failing"]);
    let stuck = FAULTY_PRIME.replace("d = 1", "d = 2");
    assert_eq!(states(&stuck, &[failing("3", "1", Some(("endless-loop", 4)))], &[]), ["n % d != 0 Failing 3"]);
    let dividing = FAULTY_PRIME.replace("return 1;", "return 1 / (n - 1);");
    let fault = Some(("division-by-zero", 8));
    assert_eq!(states(&dividing, &[failing("1", "0", fault)], &[]), ["return 1 / (n - 1) Failing 1"]);
}

#[test]
fn a_proved_program_has_only_proved_edges_and_an_input_for_each_that_one_takes() {
    let samples = ["1", "2"].map(|input| (input.to_owned(), input.as_bytes().to_vec()));
    let evidence = Evidence { proved: Proved::Whole, samples: &samples, ..Evidence::default() };
    let edges = report(FAULTY_PRIME, PRIME, evidence, Audience::Student).edges;
    assert!(edges.iter().all(|edge| edge.state == EdgeState::Proved));
    let inputs: String = edges.iter().map(|edge| edge.example.as_ref().map_or("-", |it| &it.input)).collect();
    assert_eq!(inputs, "1212-11");
}

#[test]
fn variables_pair_by_use_and_not_by_name() {
    let sum = |[n, i, total]: [&str; 3], more: &str| {
        main_with(&format!(
            r#"int {total} = 0, {i}, {n}; scanf("%d", &{n}); {more}
               for ({i} = 1; {i} <= {n}; {i}++) {total} += {i}; printf("%d", {total});"#
        ))
    };
    let reference = sum(["a", "b", "c"], "double mean[2] = {0.5}; mean[1] = 1;");
    assert_eq!(variable_pairs(&sum(["b", "c", "a"], ""), &reference), ["a=c", "c=b", "b=a", "=mean"]);
}

#[test]
fn other_structures_are_aligned_as_far_as_they_go() {
    let inline = main_with(
        r#"int v, k, found = 0; scanf("%d", &v);
           while (v > 1000) putchar('!');
           for (k = 2; k < v; k++) if (v % k == 0) found = 1;
           printf("%d", !found);"#,
    );
    let nodes = report(&inline, PRIME, Evidence::default(), Audience::Instructor).nodes;
    let paired: Vec<bool> = nodes.iter().map(|node| node.reference.is_some()).collect();
    assert_eq!(paired, [true, false, false, true, true, false, true, true]);
    assert!(variable_pairs(&inline, PRIME).contains(&"k=secret".into()));
}

#[test]
fn each_test_has_an_edge_for_each_way_and_so_edges_grow_with_the_text() {
    let chain =
        main_with("int x = getchar();\nif (x >= 90) puts(\"A\");\nelse if (x > 80 && x) puts(\"B\");\nreturn 0;");
    let expected = [
        "0>1 x = getchar()",
        "1>3 x >= 90: puts(\"A\")",
        "1>2 x < 90",
        "2>3 x > 80 && x: puts(\"B\")",
        "2>3 !(x > 80 && x)",
        "3>4 return 0",
    ];
    assert_eq!(captions(&chain), expected);
    assert_eq!(captions(&main_with(&format!("int x = 0; {}", "if (x > 2) x--; else x += 3;\n".repeat(60)))).len(), 121);
}

#[test]
fn every_kind_of_jump_has_its_edge() {
    let text = main_with(
        "int x = 0;
         again: if (x++ < 3) goto again;
         do { switch (x) { case 1: continue; case 'a': case 2: break; default: x--; }
              while (1) { if (x) break; x++; }
         } while (x < 9);
         ever: goto ever;",
    );
    let expected = [
        "0>1 x = 0",
        "1>1 x++ < 3",
        "1>2 x++ >= 3",
        "2>5 case 1",
        "2>3 case 'a', case 2",
        "2>3 default: x--",
        "3>4 x: break",
        "3>3 !x: x++",
        "4>5 go on",
        "5>2 x < 9",
        "5>6 x >= 9",
        "6>7 finish",
    ];
    assert_eq!(captions(&text.replace("ever: goto ever;", "")), expected);
    assert_eq!(captions(&text), expected[..11]);
}
