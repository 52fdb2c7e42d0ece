//! Seeded programs of mixed types, loops, calls and side effects, against gcc's build.

use rand::prelude::*;

use super::Sample;
use super::gcc::Native;
use crate::exec::End;

const SHARED: &str = r#"
int global = 3, table[5] = {4, -1, 7};
struct pair { char tag; long count; float share; };
int noisy(int value) { printf("<%d>", value); return value % 50; }
long second(int first, long other) { return first % 2 ? other : -other; }
struct pair bump(struct pair pair, int by) { pair.count += by % 9; pair.tag++; return pair; }
"#;
const START: &str = "_Bool b = 1; char c = 'a'; unsigned char uc = 200; short s = -7; int i = 11, k = -4, *p = &k;
    unsigned u = 4000000000u; long l = -50000; unsigned long ul = 9; float f = 0.1f; double d = -2.75;
    int grid[3][4] = {{1, 2}, {3}}; struct pair pair = {'x', 5, 1.5f};";
const END: &str = r#"printf("%d %d %d %d %d %d %u %ld %lu %a %a %d %d %d %ld %a\n",
    b, c, uc, s, i, k, u, l, ul, f, d, global, table[2], grid[1][2], pair.count, pair.share);"#;
const INTEGERS: &[&str] =
    &["b", "c", "uc", "s", "i", "k", "*p", "u", "l", "ul", "global", "table[2]", "grid[1][2]", "pair.count"];
const REALS: &[&str] = &["f", "d", "pair.share"];

struct Generator(StdRng);

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices.choose(&mut self.0).unwrap()
    }

    fn integer(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            let constants = &["0", "1", "2", "-3", "17", "'0'", "300u", "70000L"];
            let is_variable = self.0.random_bool(0.7);
            return self.pick(if is_variable { INTEGERS } else { constants }).into();
        };
        let (left, right) = (self.integer(depth), self.integer(depth));
        match self.0.random_range(0..13) {
            0..3 => format!("({left} {} {right})", self.pick(&["+", "-", "*", "&", "|", "^"])),
            3 => format!("({left} {} ({right} | 1))", self.pick(&["/", "%"])),
            4 => format!("({left} {} {right})", self.pick(&["<", "<=", ">", ">=", "==", "!=", "&&", "||"])),
            5 => format!(
                "({} {left})",
                self.pick(&["-", "~", "!", "(char)", "(unsigned short)", "(unsigned)", "(long)"])
            ),
            6 => format!("({} ? {left} : {right})", self.integer(depth)),
            7 => format!("({left} >> ({right} & 7))"),
            8 => format!("((unsigned){left} << ({right} & 15))"),
            9 => format!("({} {} {left})", self.real(depth), self.pick(&["<", ">=", "!="])),
            10 => format!("(int)fmod({}, 1000)", self.real(depth)),
            11 => format!("grid[(unsigned){left} % 3][{right} & 3]"),
            _ => left,
        }
    }

    fn real(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return self.pick(&["f", "d", "pair.share", "0.3f", "1e3"]).into();
        };
        let left = self.real(depth);
        match self.0.random_range(0..5) {
            0 => format!("({left} {} {})", self.pick(&["+", "-", "*"]), self.real(depth)),
            1 => format!("({left} {} (short){})", self.pick(&["+", "*"]), self.integer(depth)),
            2 => format!("({left} / {})", self.pick(&["3", "7.0f", "0.9"])),
            3 => format!("{}({left})", self.pick(&["fabs", "floor", "round", "sin", "(float)", "-"])),
            _ => format!("sqrt(fabs({left}))"),
        }
    }

    fn statement(&mut self, depth: u32) -> String {
        let (target, value) = (self.pick(INTEGERS), self.integer(2));
        match self.0.random_range(0..if depth == 0 { 7 } else { 12 }) {
            0 | 1 => format!("{target} {} {value} % 1000;", self.pick(&["=", "+=", "-=", "^=", "*="])),
            2 => format!("{} {} fmod({}, 99);", self.pick(REALS), self.pick(&["=", "+=", "-="]), self.real(2)),
            3 => format!("printf(\"%ld \", (long){});", self.integer(3)),
            4 => format!("printf(\"%ld \", (long)({target}){});", self.pick(&["++", "--"])),
            5 => format!("l = second(noisy({value}), noisy({}));", self.integer(1)),
            6 => format!("pair = bump(bump(pair, {value}), 1);"),
            7 => format!("if ({value}) {} else {}", self.block(depth), self.block(depth)),
            8 => format!("for (int n = 0; n < 3; n++) {{ if ({value}) continue; {} }}", self.block(depth)),
            9 => format!("{{ int n = 4; do {{ {} if ({value}) break; }} while (--n); }}", self.block(depth)),
            10 => {
                let [first, second, third] = [(); 3].map(|()| self.block(depth));
                format!("switch ({value} & 3) {{ case 0: {first} case 2: {second} break; default: {third} }}")
            }
            _ => format!("{{ int n = 2; while (n-- > 0) {} }}", self.block(depth)),
        }
    }

    fn block(&mut self, depth: u32) -> String {
        format!(
            "{{ {} }}",
            (0..self.0.random_range(1..4)).map(|_| self.statement(depth - 1) + "\n").collect::<String>()
        )
    }
}

#[test]
fn generated_programs_print_what_gccs_build_prints() {
    let mut generator = Generator(StdRng::seed_from_u64(3));
    let mut body = || format!("{START}\n{}\n{}\n{END}", generator.block(3), generator.block(2));
    let bodies: Vec<_> = (0..120).map(|_| body()).collect();
    let sample = Sample::batch(SHARED, &bodies);
    let native = Native::build(&sample, &[]);
    let mut finished = 0;
    for (number, body) in bodies.iter().enumerate() {
        let input = format!("{number}\n");
        match sample.run(&input).end {
            End::Fault(fault) => assert_eq!(fault.kind.name(), "overflow", "{body}"),
            _ => {
                native.assert_agrees(&sample, &input, body);
                finished += 1;
            }
        }
    }
    assert!(finished > bodies.len() * 3 / 4, "only {finished} programs are free of overflow");
}
