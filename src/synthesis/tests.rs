use super::sketch::Filling;
use super::*;
use crate::align::tests::{FAULTY_PRIME, PRIME, with_alignment};
use crate::report::StepKind;
use crate::smt::{Answer, Precision, Solver};

fn program(body: &str) -> String {
    format!("#include <stdio.h>\n#include <assert.h>\nint main(void) {{\n{body}\n    return 0;\n}}\n")
}

/// The repaired text, whose edges must all verify, and the number of mends.
fn repaired(student: &str, reference: &str) -> (String, usize) {
    let mends = with_alignment(student, reference, |aligned| repair_edges(aligned, Compare::default(), None));
    let repaired = apply(student, &mends);
    assert_eq!(open_edges(&repaired, reference), Vec::<String>::new(), "in\n{repaired}");
    (repaired, mends.len())
}

fn open_edges(student: &str, reference: &str) -> Vec<String> {
    with_alignment(student, reference, |aligned| {
        let verified = verify_edges(aligned, Compare::default(), None);
        let open = (0..aligned.student.edges.len()).filter(|edge| !verified.contains(edge));
        open.map(|edge| aligned.student.edge_name(edge)).collect()
    })
}

#[test]
fn a_prime_test_gets_three_small_edits() {
    let expected = FAULTY_PRIME
        .replace("d = 1;\n", "d = 2;\n    if (n == 1) return 0;\n")
        .replace("            return 0;\n", "            return 0;\n        d++;\n");
    assert_eq!(repaired(FAULTY_PRIME, PRIME), (expected, 3));
}

#[test]
fn only_the_faulty_edges_stay_open() {
    assert_eq!(open_edges(PRIME, PRIME), Vec::<String>::new());
    assert_eq!(open_edges(FAULTY_PRIME, PRIME), ["enter the loop", "go round again"]);
}

#[test]
fn near_misses_are_not_verified() {
    let with = |code: &str| program(&format!("int a, b; scanf(\"%d %d\", &a, &b); {code}"));
    for (student, reference) in [
        (r#"printf("%d", a / 2);"#, r#"printf("%d", a * 2);"#),
        (r#"printf("%d", a % 2 == 1);"#, r#"printf("%d", a % 2 != 0);"#),
        (r#"printf("%d", a == 7919 ? 0 : a);"#, r#"printf("%d", a);"#),
        (r#"int c; printf("%d", c);"#, r#"int c = 0; printf("%d", c);"#),
        (r#"int c = a / b; printf("%d", a);"#, r#"printf("%d", a);"#),
        (r#"char c = a; printf("%d", c);"#, r#"printf("%d", a);"#),
        (r#"printf("%d  %d", a, b);"#, r#"printf("%d %d", a, b);"#),
        (r#"int *p = &a; *p = 0; printf("%d", a);"#, r#"printf("%d", a);"#),
        (r#"scanf("%d", &b); printf("%d", a);"#, r#"printf("%d", a);"#),
    ] {
        assert_eq!(open_edges(&with(student), &with(reference)).len(), 1, "{student}");
    }
}

#[test]
fn other_ways_to_say_the_same_are_verified_and_left_alone() {
    let with = |code: &str| program(&format!("int a, b; scanf(\"%d %d\", &a, &b); {code}"));
    for (student, reference) in [
        (r#"if (a > b) printf("YE"); else putchar('N'); puts(a > b ? "S" : "O");"#, r#"printf(b < a ? "YES" : "NO");"#),
        (r#"printf("%d", a % 2 == 1);"#, r#"assert(a > 0); printf("%d", a % 2 != 0);"#),
        (
            r#"switch (a) { case 1: case 2: b++; break; default: b--; } printf("%i", b);"#,
            r#"printf("%d", a == 1 || a == 2 ? b + 1 : b - 1);"#,
        ),
    ] {
        assert_eq!(repaired(&with(student), &with(reference)), (with(student), 0));
    }
}

#[test]
fn several_wrong_places_on_one_edge_are_mended_together() {
    let student = program(
        r#"    int y;
    scanf("%d", &y);
    if (y % 4 == 0 && y % 100 == 0 || y % 400 == 1)
        printf("Leap");
    else
        printf("common");"#,
    );
    let reference = program(
        r#"int year; scanf("%d", &year); assert(year > 0);
           if (year % 400 == 0) printf("leap"); else if (year % 100 == 0) printf("common");
           else if (year % 4 == 0) printf("leap"); else printf("common");"#,
    );
    let (text, mends) = repaired(&student, &reference);
    assert!(text.contains("if (y % 4 == 0 && y % 100 ") && text.contains("printf(\"leap\");"), "{text}");
    assert_eq!(mends, 3);
}

#[test]
fn mistakes_on_several_edges_of_array_loops_are_mended() {
    let correct = program(
        r#"    int n, i, best, v[20];
    scanf("%d", &n);
    for (i = 0; i < n; i++)
        scanf("%d", &v[i]);
    best = v[0];
    for (i = 1; i < n; i++)
        if (v[i] > best)
            best = v[i];
    printf("%d\n", best);"#,
    );
    let student =
        correct.replace("0; i < n", "0; i <= n").replace("v[i] > best", "v[i] < best").replace("\", best)", "\", i)");
    let (text, mends) = repaired(&student, &correct.replace("best", "top").replace("v[", "numbers["));
    assert_eq!((text.replace(">=", ">"), mends), (correct, 3));
}

#[test]
fn a_missing_variable_is_declared() {
    let student = program(
        "    int n;\n    scanf(\"%d\", &n);\n    while (n > 0) {\n        n /= 10;\n    }\n    printf(\"%d\", n);",
    );
    let reference =
        program(r#"int m, digits = 0; scanf("%d", &m); while (m > 0) { m /= 10; digits++; } printf("%d", digits);"#);
    let (text, _) = repaired(&student, &reference);
    assert!(text.contains("{\n    int digits;\n    int n;") && text.contains("printf(\"%d\", digits)"), "{text}");
}

#[test]
fn several_edges_are_paired_by_what_verifies() {
    let with = |body: &str| format!("int f(int x) {{ {body} }} int main(void) {{ return f(1); }}");
    let student = with("if (x < 1) return x + x; return x * 2;");
    with_alignment(&student, &with("if (x >= 1) return x + x; return x * 2;"), |aligned| {
        let partners = |aligned: &AlignedAutomaton| [0, 1].map(|edge| aligned.edges[edge].reference);
        assert_eq!(partners(aligned), [Some(0), Some(1)]);
        verify_edges(aligned, Compare::default(), None);
        assert_eq!(partners(aligned), [Some(1), Some(0)]);
    });
}

#[test]
fn a_lecture_gets_formulas_counterexamples_and_candidates() {
    let mut steps = Vec::new();
    with_alignment(FAULTY_PRIME, PRIME, |aligned| {
        verify_edges(aligned, Compare::default(), Some(&mut steps));
        repair_edges(aligned, Compare::default(), Some(&mut steps));
    });
    let has = |kind, text: &str| steps.iter().any(|step| step.kind == kind && step.detail.contains(text));
    assert!(has(StepKind::Formula, "is verified") && has(StepKind::Formula, "is not verified"));
    assert!(has(StepKind::Counterexample, "number = ") && has(StepKind::Candidate, "`1` becomes `2`"), "{steps:#?}");
}

/// Every filling of the holes from `first` on that costs at most `budget`.
fn fillings(sketch: &Sketch, first: usize, budget: u32, filling: &mut Filling, visit: &mut impl FnMut(&Filling)) {
    visit(filling);
    for (hole, choices) in sketch.holes.iter().map(|hole| &hole.choices).enumerate().skip(first) {
        for (index, choice) in choices.iter().enumerate().filter(|(_, choice)| choice.cost <= budget) {
            filling[hole] = Some(index);
            fillings(sketch, hole + 1, budget - choice.cost, filling, visit);
        }
        filling[hole] = None;
    }
}

#[test]
fn no_cheaper_filling_exists_than_the_one_found() {
    let with = |body: &str| format!("int f(int x, int y) {{ {body} }} int main(void) {{ return f(1, 2); }}");
    for (student, reference, least) in [
        ("return x < y;", "return y >= x;", 1),
        ("if (x > 1) y = y - x; return y;", "if (x > 2) y = y + x; return y;", 2),
        ("return x > 0 && y < 3;", "return !(x <= 0 && y > 3);", 2),
        ("if (x < y) return x + 1; return x;", "if (y <= x) return y; return x + 2;", 2),
        ("if (x == 3) y = 5; return y + 1;", "if (x != 3) y = 4; return y;", 3),
    ] {
        with_alignment(&with(student), &with(reference), |aligned| {
            let formulas = Formulas::new(aligned, Compare::default());
            let sketch = sketch(&formulas.names, (0, 0), Breadth::Wide);
            let formula = formulas.at((0, 0), &sketch).unwrap().holds();
            let mut synthesiser = Synthesiser::default();
            let first = synthesiser.counterexample(formulas.at((0, 0), &Sketch::default()).unwrap().holds()).unwrap();
            let found = synthesiser.repair(&sketch, formula, &first, &mut |_| {}).unwrap();

            let (mut solver, mut cheapest) = (Solver::new(), u32::MAX);
            fillings(&sketch, 0, sketch.cost(&found), &mut vec![None; sketch.holes.len()], &mut |filling| {
                let failure = !cegis::fill(&sketch, filling, formula);
                if sketch.cost(filling) < cheapest
                    && matches!(solver.check_with(failure, Precision::Linear), Answer::Unsat)
                {
                    cheapest = sketch.cost(filling);
                }
            });
            assert_eq!((sketch.cost(&found), cheapest), (least, least), "{student}");
        });
    }
}

/// The solver judges a choice by its meaning and the student gets its text, so the two must be the same program.
#[test]
fn each_choice_means_what_its_text_says() {
    let with = |body: &str| format!("int f(int x, int y) {{ {body} }} int main(void) {{ return f(1, 2); }}");
    let student =
        with("int z = 1; if (x > 0 && (y < 3 || x == y) && !(y > 7)) z = x - (y + 1) * 2; else z += y; return z - x;");
    let reference =
        with("int z = 2; if (x == 4) return 5; if (x < y || y != 1) z = x - y - 2; z--; return (z + x) / 3;");
    with_alignment(&student, &reference, |aligned| {
        let formulas = Formulas::new(aligned, Compare::default());
        let sketch = sketch(&formulas.names, (0, 0), Breadth::Wide);
        let formula = formulas.at((0, 0), &sketch).unwrap().holds();
        let (mut solver, mut compared) = (Solver::new(), 0);
        for (hole, choices) in sketch.holes.iter().map(|hole| &hole.choices).enumerate() {
            for (index, choice) in choices.iter().enumerate() {
                let filling = (0..sketch.holes.len()).map(|other| (other == hole).then_some(index)).collect();
                let text = apply(&student, std::slice::from_ref(&choice.edits));
                let written = with_alignment(&text, &reference, |edited| {
                    Formulas::new(edited, Compare::default()).at((0, 0), &Sketch::default()).unwrap().holds()
                });
                let differ = !cegis::fill(&sketch, &filling, formula).equals(written);
                assert!(matches!(solver.check_with(differ, Precision::Linear), Answer::Unsat), "{text}");
                compared += 1;
            }
        }
        assert!(compared > 80, "{compared}");
    });
}
