//! Seeded pairs of programs that read their input in different ways. Where one is proved against the other, gcc's
//! builds must agree on every valid input of a crowd of odd ones.

use exec::{Machine, Options};
use rand::prelude::*;
use support::Native;

use super::*;

/// Each reads into `x`, or into nothing.
const READS: &[&str] = &[
    r#"scanf("%d", &x);"#,
    r#"scanf("%d", &x);"#,
    r#"scanf(" %d", &x);"#,
    r#"scanf("%d ", &x);"#,
    r#"scanf("%d,", &x);"#,
    r#"scanf("%d ,", &x);"#,
    r#"scanf(",%d", &x);"#,
    r#"scanf("%d%*c", &x);"#,
    r#"scanf("%d%*d", &x);"#,
    r#"scanf("%d%c", &x, &c);"#,
    r#"scanf("%d %c", &x, &c);"#,
    r#"scanf("%1d", &x);"#,
    r#"scanf("%i", &x);"#,
    r#"scanf("%u", (unsigned *)&x);"#,
    r#"scanf("%ld", &l); x = l;"#,
    r#"scanf("%lu", &ul); x = ul % 1000;"#,
    r#"scanf("%hd", &s); x = s;"#,
    r#"scanf("%d", &x); getchar();"#,
    r#"scanf("%d", &x); scanf(",");"#,
    r#"if (scanf("%d", &x) != 1) x = 0;"#,
    r#"if (scanf("%d", &x) == EOF) x = -1;"#,
    r#"x = scanf("%d,%d", &x, &other);"#,
    r#"x = scanf("%*c");"#,
    r#"while (scanf("%d", &other) == 1) x = other;"#,
    r#"for (int n = 0; n < 3 && scanf("%d", &other) != EOF; n++) x = other;"#,
];
const FRAGMENTS: &[&str] = &[
    "1",
    "27",
    "-3",
    "+4",
    "010",
    "70000",
    "4294967297",
    "18446744073709551615",
    " ",
    " ",
    " ",
    "\n",
    "\n",
    ",",
    "-",
    "x",
];
const INPUTS: usize = 4000;
const MOST_COMPARED: usize = 40;

fn reader([first, second]: [&str; 2]) -> String {
    format!(
        "#include <stdio.h>\nint main(void) {{
        int x = 5, other = 6; char c = '?'; long l = 7; unsigned long ul = 8; short s = 9;
        {first} printf(\"%d %d|\", x, c); {second} printf(\"%d %d\", x, c); }}"
    )
}

#[test]
fn a_proof_holds_for_every_layout_of_the_input() {
    let (mut proved, mut refused) = (0, 0);
    for seed in seeds(0..40) {
        let mut random = StdRng::seed_from_u64(seed);
        let reads = [(); 2].map(|()| *READS.choose(&mut random).unwrap());
        let changed = reads.map(|read| if random.random_bool(0.6) { read } else { READS.choose(&mut random).unwrap() });
        let (texts, mut machine) = ([reads, changed].map(reader), Machine::new());
        let [Ok(reference), Ok(student)] = texts.each_ref().map(|text| c::compile(text, None)) else { continue };
        let code = exec::compile(&reference.program);
        let mut input =
            || -> String { (0..random.random_range(0..7)).map(|_| *FRAGMENTS.choose(&mut random).unwrap()).collect() };
        let mut valid: Vec<String> = (0..INPUTS).map(|_| input()).collect();
        valid.retain(|input| machine.run(&code, input.as_bytes(), &Options::default()).accepts_input());

        let samples = valid.iter().take(24).map(|input| input.clone().into_bytes()).collect();
        let answer =
            Prover::new(specification(&reference.program), samples).against_reference(&student.program, Effort::Quick);
        if !answer.is_ok_and(|argument| argument.summary.assumptions.is_empty()) {
            refused += 1;
            continue;
        }
        proved += 1;
        let (own, natives) = (exec::compile(&student.program), texts.each_ref().map(|text| Native::of(text, &[])));
        for (number, input) in valid.iter().enumerate() {
            let outputs = [&code, &own].map(|code| machine.run(code, input.as_bytes(), &Options::default()).output);
            assert_eq!(outputs[0], outputs[1], "seed {seed}: false proof on {input:?}\n{}\n{}", texts[0], texts[1]);
            for native in natives.iter().filter(|_| number < MOST_COMPARED) {
                assert_eq!(native.run(input).stdout, outputs[0], "seed {seed}: gcc differs on {input:?}\n{}", texts[1]);
            }
        }
    }
    println!("{proved} pairs proved, {refused} refused");
    assert!(proved >= 5 && refused >= 5, "{proved} pairs were proved and {refused} refused");
}
