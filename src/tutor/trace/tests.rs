use exec::scene::Fate;
use task::report::Places;

use super::*;
use crate::tutor::examples::{LIST, trace_of};

fn record(body: &str, expected: &str) -> Trace {
    trace_of(&format!("#include <stdio.h>\nint main(void) {{\n{body}\nreturn 0;\n}}\n"), expected)
}

fn wrong_step(trace: &Trace) -> (&Step, &str) {
    let (index, why) = trace.wrong.as_ref().unwrap();
    (&trace.steps[*index], why)
}

fn memory(step: &Step) -> String {
    words::memory(step, &Places::of("")).join("\n")
}

fn to_line(trace: &Trace, from: usize, line: u32) -> usize {
    trace.run_to(from, &line.to_string(), &Places::of("")).unwrap()
}

#[test]
fn it_goes_wrong_at_the_step_that_prints_the_first_wrong_character() {
    let trace = record("int a[] = {1, 2, 4};\nfor (int i = 0; i < 3; i++)\nprintf(\"%d \", a[i]);", "1 2 3");
    let (step, why) = wrong_step(&trace);
    assert_eq!((step.printed, &*memory(step)), (4, "In main, at line 5: a is {1, 2, 4}; i is 2."));
    assert!(why.ends_with("Expected `3`, but yours has `4`."), "{why}");
}

#[test]
fn a_long_run_keeps_its_start_and_its_fault() {
    let trace = record("int a[5000];\nfor (int i = 0; i <= 5000; i++)\na[i] = i;", "");
    let (step, _) = wrong_step(&trace);
    assert!(step.number > 15_000 && trace.steps.len() <= 1201 && trace.steps[0].number == 1);
    assert!(step.line == 5 && memory(step).ends_with("i is 5000."), "{}", memory(step));
    assert!(trace.last_write(trace.steps.len() - 1, "a[250]").unwrap_err().contains("not kept"));
}

#[test]
fn an_endless_loop_is_shown_until_it_first_repeats() {
    let trace = record("int i = 0;\nwhile (i < 3)\ni = 1;", "");
    let (step, why) = wrong_step(&trace);
    assert_eq!((step.number, trace.steps.len()), (6, 6));
    assert!(why.contains("as they were at step 4"), "{why}");
}

#[test]
fn a_condition_shows_what_it_compared_even_where_it_changes_that() {
    let body = "int i = 5, *p = &i; char c = 'x'; double d = 0.5;\nif (i++ > 4 && !(c == 'y' || d >= 1) && p) i = 0;\n\
                switch (c) { case 'a': case 'x': i = 1; }";
    let trace = record(body, "");
    let expected = [
        "`i++ > 4` is `5 > 4`: true.",
        "`c == 'y'` is `'x' == 'y'`: false.",
        "`d >= 1` is `0.5 >= 1.0`: false.",
        "`p` is &i: true.",
        "So the whole condition is true.",
    ];
    assert_eq!(trace.steps[to_line(&trace, 0, 4)].sentences, expected);
    assert_eq!(trace.steps[to_line(&trace, 0, 5)].sentences, ["`c` is 'x'."]);
}

#[test]
fn a_recursion_that_unwinds_in_one_step_tells_each_result() {
    let trace =
        trace_of("int f(int n) {\nif (n < 2)\nreturn 1;\nreturn n * f(n - 1);\n}\nint main(void) { f(4); }", "");
    assert_eq!(trace.steps[to_line(&trace, 0, 3)].sentences, ["`f` returns 1.", "Then its callers return 2, 6, 24."]);
}

#[test]
fn a_block_keeps_its_number_when_it_is_freed_or_leaked() {
    let trace = trace_of(LIST, "");
    let expected = "In main, at line 19: head points to #3; gone points to #2, which is freed.\n\
                    Block #1 is {key = 30, next = NULL}, and is leaked: nothing leads to it.\n\
                    Block #2 is freed.\n\
                    Block #3 is {key = 10, next = #2 (freed)}.";
    assert_eq!(memory(trace.steps.last().unwrap()), expected);
}

#[test]
fn a_block_that_waits_in_no_variable_is_not_called_leaked() {
    let text = "#include <stdlib.h>\nint *make(void) { int *p = malloc(4); return p; }\n\
                void both(int *a, int *b) { free(a); free(b); }\nint main(void) { both(make(), make()); }";
    let trace = trace_of(text, "");
    let fates: Vec<Fate> = trace.steps.iter().flat_map(|step| &step.scene.blocks).map(|block| block.fate).collect();
    assert!(fates.contains(&Fate::Freed) && !fates.contains(&Fate::Leaked), "{fates:?}");
}

#[test]
fn the_long_moves_pass_calls_and_find_writes() {
    let trace = trace_of(LIST, "");
    let (line, last) = (|index: usize| trace.steps[index].line, trace.steps.len() - 1);
    let first_call = to_line(&trace, 0, 14);
    assert_eq!([first_call + 1, trace.over(first_call)].map(line), [6, 15]);
    let writes = ["head", "head->key", "#1.next", "*gone"].map(|name| line(trace.last_write(last, name).unwrap()));
    assert_eq!(writes, [16, 7, 8, 18]);
    assert!(trace.last_write(last, "head->nxt").unwrap_err().contains("Nothing here is called"));
    assert!(trace.run_to(0, "2", &Places::of("")).unwrap_err().contains("No step"));
}

#[test]
fn a_deep_recursion_keeps_its_first_call_and_its_last_ones() {
    let trace = trace_of("int f(int n) { return n ? f(n - 1) : 0; }\nint main(void) { return f(100); }", "");
    let deepest = &trace.steps.iter().max_by_key(|step| step.depth).unwrap().scene;
    assert_eq!((&*deepest.calls[0].function, deepest.calls.len() + deepest.hidden_calls), ("main", 102));
}

#[test]
fn each_step_is_on_the_edge_that_the_run_takes() {
    let body = "int x, n = 0;\ndo {\nif (n == 0) x = 1;\nelse if (n == 1) { int y = 2; x = y; }\nelse break;\nn++;\n} while (1);";
    let trace = record(body, "");
    let label = |index| &trace.automaton.edges[trace.visit_at(index).unwrap().edge].student;
    let taken: Vec<String> =
        (0..trace.steps.len()).map(label).map(|it| format!("{}>{}", it.guard, it.actions.join(","))).collect();
    let expected = [
        &[">n = 0"; 2][..],
        &["n == 0>x = 1"; 2],
        &[">n++", "n != 0>", "n != 0>"],
        &["n == 1>y = 2,x = y"; 3],
        &[">n++", "n != 0>", "n != 0>"],
        &["n != 1>break"; 2],
        &[">return 0"],
    ];
    assert_eq!(taken, expected.concat());
}
