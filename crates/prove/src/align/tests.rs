use exec::Compare;
use task::report::{Automaton, EdgeState, Edit, FailingInput, FaultSummary, StepKind};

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

fn failing(input: &str, fault: Option<(&str, u32)>) -> FailingInput {
    let fault = fault.map(|(kind, line)| FaultSummary { kind: kind.into(), line, message: String::new() });
    FailingInput { input: input.into(), fault, ..FailingInput::default() }
}

/// The name, the state and the input of each edge that is not open.
fn states(text: &str, inputs: &[FailingInput], edits: &[Edit]) -> Vec<String> {
    let failures: Vec<Failure> = inputs
        .iter()
        .map(|shown| Failure { shown, stdin: shown.input.as_bytes(), compare: Compare::default() })
        .collect();
    let edges =
        report(text, PRIME, Evidence { failures: &failures, edits, ..Evidence::default() }, Audience::Student).edges;
    let known = edges.into_iter().filter(|edge| edge.state != EdgeState::Open);
    known.map(|edge| format!("{} {:?} {}", edge.name, edge.state, edge.failing_input.unwrap().input)).collect()
}

fn variable_pairs(student: &str, reference: &str) -> Vec<String> {
    let pairs = report(student, reference, Evidence::default(), Audience::Instructor).variables;
    pairs.into_iter().map(|pair| format!("{}={}", pair.student.unwrap_or_default(), pair.reference.unwrap())).collect()
}

#[test]
fn both_automata_and_their_alignment_are_lecture_steps() {
    let steps = with_alignment(FAULTY_PRIME, PRIME, |aligned| aligned.steps());
    let kinds: Vec<StepKind> = steps.iter().map(|step| step.kind).collect();
    assert_eq!(kinds, [StepKind::Automaton, StepKind::Automaton, StepKind::Alignment]);
    assert_eq!(
        steps[0].detail.lines().take(5).collect::<Vec<_>>(),
        [
            "(start) -> (loop, line 4): [true] d = 1",
            "(loop, line 4) -> (end): [d <= n - 1 && n % d == 0] return 0",
            "(loop, line 4) -> (loop, line 4): [d <= n - 1 && n % d != 0] ",
            "(loop, line 4) -> (after loop, line 4): [d > n - 1] ",
            "(after loop, line 4) -> (end): [true] return 1",
        ]
    );
    assert!(steps[2].detail.contains("Inserted edge: (start) -> (end)") && steps[2].detail.contains("d = secret"));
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
fn an_edge_fails_where_a_failing_run_meets_an_edit_on_it() {
    let edits = [
        edit(FAULTY_PRIME, "(int n) {", "", "\n    if (n == 1) return 0;"),
        edit(FAULTY_PRIME, "d = ", "1", "2"),
        edit(FAULTY_PRIME, "    return 0;\n", "", "        d++;\n"),
    ];
    assert_eq!(
        states(FAULTY_PRIME, &[failing("1", None)], &edits),
        ["enter the loop Failing 1", "return early Inserted 1"]
    );
    let stuck = FAULTY_PRIME.replace("d = 1", "d = 2");
    assert_eq!(states(&stuck, &[failing("3", None)], &edits[2..]), ["go round again Failing 3"]);
}

#[test]
fn a_wrong_program_has_a_failing_edge_even_with_no_fix() {
    let states = states(FAULTY_PRIME, &[failing("1", None)], &[]);
    assert!(matches!(&states[..], [only] if only.ends_with("Failing 1")), "{states:?}");
}

#[test]
fn a_fault_marks_its_edge() {
    let stuck = FAULTY_PRIME.replace("d = 1", "d = 2");
    assert_eq!(states(&stuck, &[failing("3", Some(("endless-loop", 4)))], &[]), ["go round again Failing 3"]);
    let dividing = FAULTY_PRIME.replace("return 1;", "return 1 / (n - 1);");
    assert_eq!(states(&dividing, &[failing("1", Some(("division-by-zero", 8)))], &[]), ["return, line 8 Failing 1"]);
}

#[test]
fn a_proved_program_has_only_proved_edges() {
    let edges =
        report(FAULTY_PRIME, PRIME, Evidence { proved: Proved::Whole, ..Evidence::default() }, Audience::Student).edges;
    assert_eq!(edges.iter().map(|edge| edge.state).collect::<Vec<_>>(), [EdgeState::Proved; 6]);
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
    assert_eq!(paired, [true, false, false, true, true, true]);
    assert!(variable_pairs(&inline, PRIME).contains(&"k=secret".into()));
}

#[test]
fn branches_in_a_row_make_one_edge() {
    let text = main_with(&format!("int x = 0; {}", "if (x > 2) x--; else x += 3;\n".repeat(60)));
    let edges = report(&text, &text, Evidence::default(), Audience::Student).edges;
    assert_eq!((edges.len(), edges[0].student.guard.as_str(), edges[0].student.actions.len()), (1, "", 121));
    assert_eq!(edges[0].student.actions[119..], ["if (x > 2) x--", "if (x <= 2) x += 3"]);
}

#[test]
fn every_kind_of_jump_has_its_edge() {
    let text = main_with(
        "int x = 0;
         again: if (x++ < 3) goto again;
         do { switch (x) { case 1: continue; case 2: break; default: x--; }
              while (1) { if (x) break; x++; }
         } while (x < 9);",
    );
    let edges = report(&text, &text, Evidence::default(), Audience::Student).edges;
    let names: Vec<&str> = edges.iter().map(|edge| edge.name.as_str()).collect();
    let expected = "enter the loop; enter the inner loop; go round again; leave the loop; break out, line 6; \
                    go round again; go round again; leave the loop; finish";
    assert_eq!(names.join("; "), expected);
    assert_eq!(edges[2].student.guard, "x == 1 && x < 9");
}
