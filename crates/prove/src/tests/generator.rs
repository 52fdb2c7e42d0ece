//! Seeded programs over two numbers, `a` and `b`, full of what a translation gets wrong: side effects in operands,
//! narrowing, aliasing, junk that does no harm, and names that the model uses too.

use rand::prelude::*;

/// It holds for one `a` in a million, the first being `TRIGGER`.
const RARE: &str = "(a % 1009 == 17 && a % 997 == 401)";
pub const TRIGGER: i32 = 32305;
/// Stands wherever a mutant may differ.
const MARK: char = '§';

const SHARED: &str = r#"#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int never = 3, total0[4] = {4, -1, 7};
struct pair { char set; long length; };
int bump(int by) { never += by % 5; return never % 7; }
int noisy(int value) { printf("<%d>", value); return value % 50; }
int ticket(void) { static int count; return ++count; }
void swap(int *one, int *other) { int kept = *one; *one = *other; *other = kept; }
int digits(int n) { return n == 0 ? 0 : 1 + digits(n / 10); }
struct pair grown(struct pair pair, int by) { pair.length += by % 9; pair.set++; return pair; }
"#;
const START: &str = r#"int k = b, m = -4, *p = b > 0 ? &k : &m, input[3] = {b, 2}, grid[2][3] = {{1, 2}, {3}}, junk;
char c = b * 9, text[8] = "ab"; unsigned char uc = 200; short s = a; unsigned u = b; long l = a - b; _Bool flag = b;
struct pair pair = {'x', 5};"#;
const RESULTS: &[&str] = &[
    "k",
    "m",
    "c",
    "uc",
    "s",
    "u",
    "l",
    "flag",
    "never",
    "input[0]",
    "input[1]",
    "total0[2]",
    "grid[1][1]",
    "pair.length",
];
const TARGETS: &[&str] =
    &["*p", "input[b & 1]", "total0[never & 3]", "grid[1][k & 1]", "*(&grid[0][0] + 1)", "pair.set"];

pub struct Generator {
    random: StdRng,
    has_floats: bool,
}

/// The statements of a program, with places marked where a mutant may differ.
pub struct Body(String);

impl Body {
    pub fn text(&self, limits: &str) -> String {
        self.with(limits, None)
    }

    /// It differs at one place, and only where `RARE` holds.
    pub fn mutant(&self, random: &mut StdRng) -> String {
        self.with("", Some(random.random_range(0..self.0.matches(MARK).count())))
    }

    fn with(&self, limits: &str, changed: Option<usize>) -> String {
        let ending = |place| if changed == Some(place) { format!(" + {RARE}") } else { String::new() };
        let body: String =
            self.0.split(MARK).enumerate().map(|(place, part)| part.to_owned() + &ending(place)).collect();
        let results: String = RESULTS.iter().map(|result| format!("printf(\" %ld\", (long){result});\n")).collect();
        format!(
            "{SHARED}int main(void) {{\nint a, b;\nscanf(\"%d %d\", &a, &b);\n{limits}\n{START}\n{body}\n{results}}}\n"
        )
    }
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self { random: StdRng::seed_from_u64(seed), has_floats: seed.is_multiple_of(4) }
    }

    pub fn body(&mut self) -> Body {
        Body(format!("k += 0{MARK};\n{}", (0..4).map(|_| self.statement(1) + "\n").collect::<String>()))
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices.choose(&mut self.random).unwrap()
    }

    fn target(&mut self) -> &'static str {
        let is_plain = self.random.random_bool(0.7);
        self.pick(if is_plain { RESULTS } else { TARGETS })
    }

    fn value(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.random.random_range(0..10) {
                0..6 => self.target().into(),
                6 => self.pick(&["b", "a % 100", "(int)strlen(text)"]).into(),
                _ => self.pick(&["0", "1", "2", "-3", "17", "'0'", "300u", "70000L"]).into(),
            };
        };
        let (left, right) = (self.value(depth), self.value(depth));
        match self.random.random_range(0..16) {
            0..4 => format!("({left} {} {right}{MARK})", self.pick(&["+", "-", "+", "-", "*"])),
            4 => format!("({left} {} {})", self.pick(&["/", "%"]), self.pick(&["2", "-3", "10", "7u"])),
            5 | 6 => format!("({left} {} {right})", self.pick(&["<", "<=", ">", "==", "!=", "&&", "||", "&", "^"])),
            7 => format!(
                "({} {left})",
                self.pick(&["-", "~", "!", "(char)", "(unsigned short)", "(unsigned)", "(long)"])
            ),
            8 => format!("({} ? {left} : {right}{MARK})", self.value(depth)),
            9 => format!("({left} {})", self.pick(&[">> 2", "& 7", "% 8u << 3"])),
            10 => format!("{}({left} % 100{MARK})", self.pick(&["bump", "noisy", "abs", "digits"])),
            11 => format!("(ticket() {} {left})", self.pick(&["+", "-", "<"])),
            12 => format!("{}((unsigned char){left})", self.pick(&["toupper", "!!isdigit", "tolower"])),
            13 if self.has_floats => {
                format!("(int)({}((short){left} {}))", self.pick(&["", "floor", "fabs"]), self.real())
            }
            14 if self.has_floats => format!("((short){left} {} < (float){right})", self.real()),
            _ => left,
        }
    }

    fn real(&mut self) -> &'static str {
        self.pick(&["/ 4.0", "* 0.5f", "+ 0.25", "* -1.5", "/ 10.0 * 10"])
    }

    fn statement(&mut self, depth: u32) -> String {
        let (target, value) = (self.target(), self.value(2));
        match self.random.random_range(0..if depth == 0 { 12 } else { 18 }) {
            0..4 => format!("{target} {} {value} % 1000{MARK};", self.pick(&["=", "=", "+=", "-="])),
            4 => format!("printf(\"%ld \", (long)({target}){});", self.pick(&["++", "--"])),
            5 => format!("printf(\"%d %d|\", (int){value}, (int){});", self.value(1)),
            6 => format!("swap(p, {});", self.pick(&["&k", "&m", "input + 1", "&never", "&grid[1][1]"])),
            7 => format!("pair = grown(pair, {value} % 50{MARK});"),
            8 => {
                self.pick(&["junk++;", "junk = junk > 3;", "k + 2147483647;", "(void)(m * junk);", "p = input;"]).into()
            }
            9 => format!("text[1] = {value} & 1 ? 'z' : 0; printf(\"%s\", text);"),
            10 => format!(
                "{{ int *heap = malloc(b * sizeof(int)); if (heap && b) {target} = *heap = b{MARK}; free(heap); }}"
            ),
            11 => format!("{value} ? printf(\"yes\") : puts(\"no\");"),
            12 | 13 => format!("if ({value}) {} else {}", self.block(), self.block()),
            14 => format!("for (int n = 0; n < 3; n++) {{ if ({value}) continue; {} }}", self.block()),
            15 => format!("{{ int n = b & 3; while (n-- > 0) {} }}", self.block()),
            16 => format!("{{ int n = 2; do {{ {} if ({value}) break; }} while (--n); }}", self.block()),
            _ => format!(
                "switch ({value} & 3) {{ case 0: {} case 2: {} break; default: m++; }}",
                self.block(),
                self.block()
            ),
        }
    }

    fn block(&mut self) -> String {
        format!("{{ {} }}", (0..self.random.random_range(1..3)).map(|_| self.statement(0) + " ").collect::<String>())
    }
}
