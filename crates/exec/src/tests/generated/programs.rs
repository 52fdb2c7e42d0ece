//! Programs of mixed types, loops, calls with effects, constants, structs, strings and formats.

use rand::prelude::*;

pub const SHARED: &str = r#"
int global = 3, table[5] = {4, -1, 7}, stack[64] = {9, 2, 5, 8}, top = 4;
const int FIXED[3] = {31, 28, 31}, LIMIT = 12;
struct pair { char tag; long count; float share; };
struct person { char name[6]; char town[10]; int age; };
const struct person NOBODY = {"none", "here", 1};
int noisy(int value) { printf("<%d>", value); return value % 50; }
int pop(void) { return top > 0 ? stack[--top] : 0; }
int advance(int *counter) { return *counter = *counter % 100 + 1; }
int ticket(void) { static int count; return ++count; }
void clear(const int *place) { *(int *)place = 0; }
void name(char *place, const char *text) { strcpy(place, text); }
long second(int first, long other) { return first % 2 ? other : -other; }
struct pair bump(struct pair pair, int by) { pair.count += by % 9; pair.tag++; return pair; }
"#;
const START: &str = "_Bool b = 1; char c = 'a'; unsigned char uc = 200; short s = -7; int i = 11, k = -4, *p = &k;
    unsigned u = 4000000000u; long l = -50000; unsigned long ul = 9; float f = 0.1f; double d = -2.75;
    int grid[3][4] = {{1, 2}, {3}}; struct pair pair = {'x', 5, 1.5f};
    char line[40] = \"12 apples\", word[12] = \"pear\", rows[3][5] = {\"ab\", \"cde\"};
    struct person who = {\"Ann\", \"Leeds\", 20}, *other = calloc(1, sizeof *other);";
const END: &str = r#"printf("%d %d %d %d %d %d %u %ld %lu %a %a %d %d %d %ld %a\n",
    b, c, uc, s, i, k, u, l, ul, f, d, global, table[2], grid[1][2], pair.count, pair.share);
    printf("%s|%s|%s|%s|%s %s|%s\n", line, word, rows[0], rows[1], who.name, who.town, other->name); free(other);"#;
const STRINGS: &[&str] = &["line", "line", "word", "rows[0]", "rows[1]", "who.name", "who.town", "other->name"];
const LITERALS: &[&str] = &["\"\"", "\"a\"", "\"Zoe\"", "\"-42x\"", "\"3.5 kg\"", "NOBODY.town"];
const CALLS: &[&str] =
    &["pop()", "pop()", "ticket()", "advance(&k)", "advance(&global)", "advance(table + 2)", "noisy(i % 9)"];
const INTEGERS: &[&str] =
    &["b", "c", "uc", "s", "i", "k", "*p", "u", "l", "ul", "global", "table[2]", "grid[1][2]", "pair.count"];
const REALS: &[&str] = &["f", "d", "pair.share"];

pub struct Generator(pub StdRng);

impl Generator {
    pub fn body(&mut self) -> String {
        format!("{START}\n{}\n{}\n{END}", self.block(3), self.block(2))
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices.choose(&mut self.0).unwrap()
    }

    fn integer(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            let constants = &["0", "1", "2", "-3", "17", "'0'", "300u", "70000L", "LIMIT", "FIXED[1]"];
            let is_variable = self.0.random_bool(0.7);
            return self.pick(if is_variable { INTEGERS } else { constants }).into();
        };
        let (left, right) = (self.integer(depth), self.integer(depth));
        match self.0.random_range(0..15) {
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
            12 => {
                let (text, other) = (self.text(), self.pick(STRINGS));
                match self.0.random_range(0..7) {
                    0 => format!("(int)strlen({text})"),
                    1 => format!("(strcmp({other}, {text}) {} 0)", self.pick(&["<", "==", ">"])),
                    2 => format!("(strncmp({other}, {text}, 2) == 0)"),
                    3 => format!("(atoi({text}) % 1000)"),
                    4 => format!("(strstr({other}, {text}) != NULL)"),
                    5 => format!("(int)strcspn({other}, {text})"),
                    _ => format!("{}({other}[0] & 127)", self.pick(&["toupper", "tolower", "!!isalpha", "!isdigit"])),
                }
            }
            _ => left,
        }
    }

    fn text(&mut self) -> &'static str {
        let is_variable = self.0.random_bool(0.4);
        self.pick(if is_variable { STRINGS } else { LITERALS })
    }

    /// Calls whose order may matter, as operands, arguments and indices.
    fn effects(&mut self) -> String {
        let (call, target) = (self.pick(CALLS), self.pick(INTEGERS));
        let is_call = self.0.random_bool(0.4);
        let other = self.pick(if is_call { CALLS } else { INTEGERS });
        let (sign, op) = (self.pick(&["", "", "-"]), self.pick(&["+", "-", "*", "<", "==", "&&"]));
        match self.0.random_range(0..7) {
            0 => format!("l = {sign}{call} {op} {other} % 99;"),
            1 => format!("l = {sign}({other} % 99) {op} {call};"),
            2 => format!("printf(\"%ld %d \", (long){other}, {call});"),
            3 => format!("table[{other} & 3] {} {call};", self.pick(&["=", "+="])),
            4 => format!("{target} {} {call};", self.pick(&["=", "+=", "-="])),
            5 => format!("grid[{call} & 1][{other} & 3]++;"),
            _ => format!("l = second({call}, {other} % 99);"),
        }
    }

    fn strings(&mut self) -> String {
        let (to, from, count) = (self.pick(STRINGS), self.text(), self.0.random_range(1..5));
        let (whole, real) = (
            self.pick(&["%d", "%4d", "%-3d|", "%03d", "%+d", "%x"]),
            self.pick(&["%.2f", "%6.1f", "%g", "%.0f", "%e"]),
        );
        match self.0.random_range(0..13) {
            0 => format!("{}({to}, {from});", self.pick(&["strcpy", "name"])),
            1 => format!("strcat({to}, {from});"),
            2 => format!("strncpy({to}, {from}, {count}); {to}[{count}] = 0;"),
            3 => format!("strncat({to}, {from}, {count});"),
            4 => format!("sprintf({to}, \"{whole}\", (int){} % 100);", self.integer(1)),
            5 => format!("sprintf(line, \"%d%s\", i % 10, {from});"),
            6 => format!("i = snprintf({to}, {count}, \"%s{real}\", {from}, {});", self.real(1)),
            7 => {
                format!("printf(\"%-6s%.2s{whole}{real}\", {to}, {from}, (int){}, {});", self.integer(1), self.real(1))
            }
            8 => format!("k = sscanf({from}, \"%4d %3s\", &i, {to});"),
            9 => format!("{}({to}, {to} + 1, {count} % 4);", self.pick(&["memmove", "memmove", "memcpy"])),
            10 => format!("memset({to}, '-', strlen({to}));"),
            11 => self.pick(&["who = *other;", "*other = who;", "who = NOBODY;", "d = atof(line) / 7;"]).into(),
            _ => format!(
                "clear({});",
                self.pick(&["&k", "table + 2", "&who.age", "p", "&i", "&global", "FIXED + 1", "&NOBODY.age"])
            ),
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
            _ if self.0.random_bool(0.08) => self.effects(),
            _ if self.0.random_bool(0.25) => self.strings(),
            0 | 1 => format!("{target} {} {value} % 1000;", self.pick(&["=", "+=", "-=", "^=", "*="])),
            2 => format!("{} {} fmod({}, 99);", self.pick(REALS), self.pick(&["=", "+=", "-="]), self.real(2)),
            3 => format!("printf(\"%ld \", (long){});", self.integer(3)),
            4 => format!("printf(\"%ld \", (long)({target}){});", self.pick(&["++", "--"])),
            5 => format!("l = second(noisy({value}), {} % 99);", self.integer(1)),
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
