//! The solver's view of an edge against the interpreter's, on seeded statements.
//!
//! The limits pin the input to two numbers, and the reference prints what the interpreter got for them. A proof then
//! says that the formula has that value, and no other.

use exec::{End, FaultKind, Machine, Options};
use rand::prelude::*;

use super::*;

const VARIABLES: &[&str] = &["a", "b", "c", "u", "l", "cells[1]", "*p"];

fn expression(random: &mut StdRng, depth: u32) -> String {
    let Some(depth) = depth.checked_sub(1) else {
        let leaves = if random.random_bool(0.7) { VARIABLES } else { &["0", "2", "-3", "7", "'a'", "300u"] };
        return leaves.choose(random).unwrap().to_string();
    };
    let (left, right) = (expression(random, depth), expression(random, depth));
    match random.random_range(0..8) {
        0..4 => format!("({left} {} {right})", ["+", "-", "*", "/", "%"].choose(random).unwrap()),
        4 => format!("({left} {} {right})", ["<", "<=", "==", "!=", "&&", "||"].choose(random).unwrap()),
        5 => format!("({} {left})", ["-", "!", "(char)", "(unsigned char)", "(short)"].choose(random).unwrap()),
        6 => format!("({} ? {left} : {right})", expression(random, depth)),
        _ => format!("(int)({left} / 4.0)"),
    }
}

fn student(random: &mut StdRng) -> String {
    let mut assignment = || {
        let (target, operator) = (VARIABLES.choose(random).unwrap(), ["=", "+=", "-="].choose(random).unwrap());
        format!("{target} {operator} {};", expression(random, 2))
    };
    let [first, then, otherwise] = [(); 3].map(|()| assignment());
    format!(
        "#include <stdio.h>
        int main(void) {{
            int a, b, cells[2] = {{4, -9}}, *p = &b;
            scanf(\"%d %d\", &a, &b);
            char c = a * 9; unsigned u = b; long l = a - b;
            {first} if ({}) {then} else {otherwise}
            printf(\"%ld\", a + 2L * b + 3L * c + 5L * u + 7 * l + 11L * cells[1]);
        }}",
        expression(random, 1)
    )
}

fn is_proved_to_print(student: &str, [a, b]: [i32; 2], value: i64) -> bool {
    let reference = format!(
        "#include <assert.h>\n#include <stdio.h>
        int main(void) {{
            int a, b;
            scanf(\"%d %d\", &a, &b);
            assert({a} <= a && a <= {a} && {b} <= b && b <= {b});
            printf(\"%ld\", {value}L + (a - {a}));
        }}"
    );
    let reference = program(&reference);
    let mut prover = Prover::new(specification(&reference), vec![format!("{a} {b}\n").into_bytes()]);
    prover.formulas.prove(&program(student), None, Effort::Quick).is_ok()
}

#[test]
fn formulas_give_what_the_interpreter_gives() {
    let mut agreed = 0;
    for seed in 0..60 {
        let mut random = StdRng::seed_from_u64(seed);
        let (text, [a, b]) = (student(&mut random), [(); 2].map(|()| random.random_range(-40..40)));
        let code = exec::compile(&program(&text));
        let outcome = Machine::new().run(&code, format!("{a} {b}\n").as_bytes(), &Options::default());
        match outcome.end {
            End::Finished => {
                let value: i64 = String::from_utf8(outcome.output).unwrap().parse().unwrap();
                assert!(!is_proved_to_print(&text, [a, b], value + 1), "seed {seed}: {text}");
                assert!(is_proved_to_print(&text, [a, b], value), "seed {seed}: {text}");
                agreed += 1;
            }
            End::Fault(fault) if matches!(fault.kind, FaultKind::DivisionByZero { .. }) => {
                let silent = text.replace("printf(\"%ld\", ", "printf(\"%ld\", 0 * l); (");
                assert!(!is_proved_to_print(&silent, [a, b], 0), "seed {seed}: {text}");
            }
            _ => {}
        }
    }
    assert!(agreed >= 30, "only {agreed} programs ran to their end");
}
