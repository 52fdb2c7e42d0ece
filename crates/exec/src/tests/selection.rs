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
fn notes_follow_each_store_to_a_variable_and_its_elements() {
    let code = compile_noting(&c::compile(TEXT, None).unwrap().program);
    let notes = Machine::new().run(&code, b"3", &Options::default()).notes;
    let values = |name: &str| -> Vec<f64> {
        notes.iter().filter(|note| note.declared == place(name).start).map(|note| note.value).collect()
    };
    assert_eq!(values("sum"), [0.0, -1.0, 1.0, 1.0, 2.0, 1.0, 3.0]);
    assert_eq!(values("seen"), [0.0, 0.0, 1.0]);
}
