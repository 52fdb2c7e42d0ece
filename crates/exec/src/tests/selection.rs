//! A program with alternatives must do, for each of them, what gcc's build of that edit alone does.

use c::{Alternatives, Patcher, Span};
use support::Native;

use crate::{Machine, Options, compile_noting};

const TEXT: &str = r#"#include <stdio.h>
int half(int value) { return value / 2; }
int main(void) {
    int n, i, sum = 0, seen[8];
    scanf("%d", &n);
    for (i = 0; i < n; i++) {
        seen[i] = half(i);
        if (i % 2) sum += seen[i]; else sum--;
        switch (i) { case 1: sum++; break; default: sum += 2; }
    }
    do n--; while (n > 3);
    printf("%d %d", sum, n);
    return 0;
}
"#;

const EDITS: [(&str, &str); 13] = [
    ("i < n", "i <= n"),
    ("i < n", "i < n - 1.5"),
    ("i++", "i += 2"),
    ("i = 0;", "i = 1;"),
    ("i % 2", "i % 3 && sum"),
    ("sum--;", "{ sum--; continue; }"),
    ("sum--;", "break;"),
    ("sum++; ", ""),
    ("break; ", ""),
    ("value / 2", "value / 2.0 + 0.5"),
    ("n > 3", "n > 1"),
    ("    return 0;", "    putchar('!'); return 0;"),
    ("seen[i] = half(i);", "seen[i] = half(i); if (sum < 0) sum = 9;"),
];

fn place(old: &str) -> Span {
    let start: usize = TEXT.find(old).unwrap();
    Span::new(start, start + old.len())
}

#[test]
fn each_alternative_runs_as_gccs_build_of_its_edit() {
    let mut patcher = Patcher::new(TEXT, None).unwrap();
    let mut alternatives = Alternatives::new(patcher.unit());
    let mut add = |(old, new): (&str, &str)| alternatives.add(&patcher.apply(&[(place(old), new)]).unwrap());
    let ill_typed = [("i % 2", "i % 2.0"), ("sum--;", "{ int k; k[0] = 1; }")].map(|edit| add(edit).unwrap());
    let added = EDITS.map(|edit| add(edit).unwrap_or_else(|| panic!("{edit:?}")));
    assert_eq!(add(("sum = 0", "sum = 1")), None);

    let mut code = compile_noting(&c::check(&alternatives.unit()).unwrap());
    let output = |code: &crate::Code| Machine::new().run(code, b"6", &Options::default()).output;
    for ((old, new), alternative) in EDITS.into_iter().zip(added) {
        let wanted = Native::of(&TEXT.replacen(old, new, 1), &[]).run("6").stdout;
        assert_eq!(code.with(alternative, output), Some(wanted), "{old} to {new}");
    }
    assert_eq!(ill_typed.map(|alternative| code.with(alternative, output)), [None, None]);
    assert_eq!(output(&code), Native::of(TEXT, &[]).run("6").stdout);
}

#[test]
fn a_shared_run_gives_each_alternative_the_output_of_gccs_build() {
    let alike = [("i < n", "i != n"), ("i < n", "i < n + 1"), ("i % 2", "i % 2 == 1"), ("half(i);", "i / 2;")];
    let edits: Vec<(&str, &str)> = EDITS.into_iter().chain(alike).collect();
    let mut patcher = Patcher::new(TEXT, None).unwrap();
    let mut alternatives = Alternatives::new(patcher.unit());
    let add = |&(old, new): &(&str, &str)| alternatives.add(&patcher.apply(&[(place(old), new)]).unwrap()).unwrap();
    let added: Vec<c::Alternative> = edits.iter().map(add).collect();
    let mut code = compile_noting(&c::check(&alternatives.unit()).unwrap());

    let (mut machine, mut waiting, mut classes) = (Machine::new(), vec![(None, added.clone())], Vec::new());
    while let Some((leader, mut class)) = waiting.pop() {
        let run = machine.run_shared(&mut code, (leader, &class), b"6", &Options::default());
        class.retain(|member| run.forked.iter().all(|fork| !fork.contains(member)));
        let class: Vec<_> = class.iter().map(|it| edits[added.iter().position(|own| own == it).unwrap()]).collect();
        for (old, new) in &class {
            assert_eq!(run.outcome.output, Native::of(&TEXT.replacen(old, new, 1), &[]).run("6").stdout, "{new}");
        }
        classes.push(class.iter().map(|edit| edit.1).collect::<Vec<&str>>());
        waiting.extend(run.forked.into_iter().map(|fork| (Some(fork[0]), fork)));
    }
    assert_eq!(classes.concat().len(), edits.len());
    assert_eq!(classes[0], ["i != n", "i % 2 == 1"]);
    assert!(classes.contains(&vec!["i <= n", "i < n + 1"]), "{classes:?}");
}

#[test]
fn an_edit_that_only_changes_a_sign_forks_off() {
    let text = r#"int main(void) { double x = 0, y = 2; x = y - 3; printf("%f", x); }"#;
    let mut patcher = Patcher::new(text, None).unwrap();
    let mut alternatives = Alternatives::new(patcher.unit());
    let start = text.find("y - 3").unwrap();
    let negated = alternatives.add(&patcher.apply(&[(Span::new(start, start + 5), "3 - y")]).unwrap()).unwrap();
    let mut code = compile_noting(&c::check(&alternatives.unit()).unwrap());
    assert_eq!(Machine::new().run_shared(&mut code, (None, &[negated]), b"", &Options::default()).forked, [[negated]]);
}

#[test]
fn notes_follow_each_store_to_a_variable_and_its_elements() {
    let code = compile_noting(&c::compile(TEXT, None).unwrap().program);
    let notes = Machine::new().run(&code, b"3", &Options::default()).notes;
    let values = |name: &str| -> Vec<f64> {
        notes.iter().filter(|note| note.declared == place(name).start).map(|note| note.value).collect()
    };
    assert_eq!(values("sum"), [0.0, -1.0, 1.0, 1.0, 2.0, 1.0, 3.0]);
    assert_eq!(values("seen"), [0.0, 0.0, 1.0]);
}
