//! `printf` and `scanf` against glibc's, on seeded formats.

use rand::prelude::*;

use super::Sample;

const INTEGERS: &[&str] = &["0", "1", "7", "-1", "42", "-305", "255", "65536", "INT_MAX", "INT_MIN"];
const LONGS: &[&str] = &["0L", "-9L", "4294967296L", "LONG_MAX", "LONG_MIN"];
const REALS: &[&str] = &[
    "0.0",
    "-0.0",
    "0.5",
    "1.5",
    "2.5",
    "0.125",
    "0.005",
    "2.675",
    "-0.001",
    "9.9999995",
    "0.1f",
    "123456.789",
    "1e-5",
    "0.0001",
    "1e15",
    "1e22",
    "999999.5",
    "1.7e308",
    "4.9e-324",
    "1 / zero",
    "-1 / zero",
    "zero / zero",
];

fn pick<'a>(random: &mut StdRng, choices: &[&'a str]) -> &'a str {
    choices.choose(random).unwrap()
}

fn print_call(random: &mut StdRng) -> String {
    let (letters, values): (&[&str], &[&str]) = match random.random_range(0..10) {
        0..3 => (&["d", "i", "u", "x", "X", "o", "hd", "hhu", "hhd"], INTEGERS),
        3 => (&["ld", "lld", "lu", "zu", "llx", "d"], LONGS),
        4..8 => (&["f", "f", "lf", "F", "e", "E", "g", "G", "a"], REALS),
        8 => (&["s"], &["\"\"", "\"a\"", "\"two words\""]),
        _ => (&["c", "c", "%", "y", "!"], &["'a'", "321"]),
    };
    let flags: String = "-+ #0".chars().filter(|_| random.random_bool(0.2)).collect();
    let width = pick(random, &["", "", "1", "6", "14", "*"]);
    let precision = pick(random, &["", "", ".", ".0", ".1", ".2", ".3", ".10", ".25", ".*"]);
    let stars = [width, precision].into_iter().filter(|amount| amount.ends_with('*'));
    let amounts: String = stars.map(|_| format!("{}, ", random.random_range(-9..9))).collect();
    let format = format!("%{flags}{width}{precision}{}", pick(random, letters));
    format!("printf(\" %d %s\\n\", printf(\"[{format}]\", {amounts}{}), \"{format}\");\n", pick(random, values))
}

#[test]
fn printf_prints_what_glibc_prints() {
    let mut random = StdRng::seed_from_u64(1);
    let bodies: Vec<String> = (0..10).map(|_| (0..150).map(|_| print_call(&mut random)).collect()).collect();
    let sample = Sample::batch("double zero;", &bodies);
    let native = sample.build(&[]);
    for number in 0..bodies.len() {
        sample.assert_agrees(&native, &format!("{number}\n"), "printf");
    }
}

/// Each with the argument that it takes.
const DIRECTIVES: &[(&str, &str)] = &[
    ("%d", "&i"),
    ("%d", "&j"),
    ("%2d", "&j"),
    ("%i", "&i"),
    ("%u", "&j"),
    ("%x", "&i"),
    ("%o", "&j"),
    ("%ld", "&l"),
    ("%hhd", "&c"),
    ("%f", "&f"),
    ("%3f", "&f"),
    ("%lf", "&d"),
    ("%c", "&c"),
    (" %c", "&c"),
    ("%2c", "s"),
    ("%s", "s"),
    ("%3s", "s"),
    ("%[0-9a]", "s"),
    ("%[^,\\n]", "s"),
    ("%n", "&j"),
    ("%.2f", "&f"),
    ("%*d", ""),
    (",", ""),
    (" ", ""),
    ("%%", ""),
];
const WORDS: &[&str] = &[
    "0",
    "7",
    "-12",
    "+3",
    "010",
    "0x1F",
    "0x",
    "-",
    "+",
    "3.25",
    ".5",
    "5.",
    ".",
    "1e3",
    "1e",
    "2e-",
    "-1.5E+2",
    "inf",
    "-nan",
    "infinit",
    "in",
    "0x1.8p1",
    "99999999999",
    "-99999999999999999999",
    "abc",
    "a",
    ",",
    "%",
    "1,2",
    "",
];
const SCAN_AND_SHOW: &str = r#"
int i, j; long l; char c, s[200]; float f; double d;
void show(int result) {
    int next = getchar();
    printf("%d: %d %d %ld %d [%s] %a %a, then %d %d\n", result, i, j, l, c, s, f, d, next, feof(stdin));
}"#;

#[test]
fn scanf_reads_what_glibc_reads() {
    let mut random = StdRng::seed_from_u64(2);
    let mut call = || {
        let parts: Vec<_> = (0..random.random_range(1..4)).map(|_| DIRECTIVES.choose(&mut random).unwrap()).collect();
        let format: String = parts.iter().map(|part| part.0).collect();
        let arguments: String =
            parts.iter().filter(|part| !part.1.is_empty()).map(|part| format!(", {}", part.1)).collect();
        format!("show(scanf(\"{format}\"{arguments}));")
    };
    let bodies: Vec<String> = (0..150).map(|_| (0..6).map(|_| call()).collect()).collect();
    let sample = Sample::batch(SCAN_AND_SHOW, &bodies);
    let native = sample.build(&[]);
    for (number, body) in bodies.iter().enumerate().cycle().take(3 * bodies.len()) {
        let mut input = format!("{number}\n");
        for _ in 0..random.random_range(0..10) {
            input += pick(&mut random, WORDS);
            input += pick(&mut random, &[" ", " ", "\n", "", " \t"]);
        }
        sample.assert_agrees(&native, &input, &format!("{body} on {input:?}"));
    }
}
