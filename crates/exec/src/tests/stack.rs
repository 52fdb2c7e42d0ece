//! The bounds on a frame, against what gcc says that it uses.

use c::typed::FunctionId;

use super::Sample;
use crate::stack::{least_frame_bytes, most_frame_bytes};
use crate::{End, Limit, Machine, Options};

const FUNCTIONS: &str = r#"
typedef struct { int x[9]; double y; } Big;
int down(int n) { return n ? 1 + down(n - 1) : 0; }
double halves(double x, int n) { return n ? x * halves(x, n - 1) + x / halves(x / 2, n - 2) - sqrt(x) * pow(x, n) : 1; }
long many(int a, int b, int c, int d, int e, int f, int g, int h, char i) {
    return many(down(a), down(b), down(c), down(d), down(e), down(f), down(g), down(h), down(i)) + many(a, b, c, d, e, f, g, h, i);
}
Big grow(Big b, int n) { if (n) return grow(grow(b, n - 1), grow(b, 0).x[1]); b.y++; return b; }
void mixed(char a, long b, short c) { char s[17], t; long u; char v[33]; int w[3]; scanf("%s %c %ld %s %d", s, &t, &u, v, w); }
void blocks(int n) { if (n) { int a[100]; scanf("%d", a); } else { int b[200]; scanf("%d", b); } }
void wide(int *a, double *d) {
    printf("%d %d %d %d %d %d %d %d %d %f %f", a[0] + 1, a[1] * a[2], a[2] / a[3], a[3], a[4], a[5], a[6], a[7], a[8], d[0], sin(d[1]));
    a[0] = a[1] / (a[2] - (a[3] / (a[4] - (a[5] / (a[6] - (a[7] / (a[8] - (a[9] / (a[10] - (a[11] / (a[12] - a[13] / a[14])))))))))));
}
void grid(int n, int m) { int a[n][m], b[n]; scanf("%d %d", &a[0][0], b); }
int main(void) { int n; scanf("%d", &n); printf("%d", down(n)); }
"#;

#[test]
fn gccs_frames_lie_between_the_bounds() {
    let sample: Sample = Sample::new(FUNCTIONS);
    let usage: String = sample.build(&["-fstack-usage"]).file("a-main.su");
    assert_eq!(usage.lines().count(), sample.program.functions.len());
    for line in usage.lines() {
        let words: Vec<&str> = line.split([':', '\t']).collect();
        let id: FunctionId = sample.program.function_named(words[3]).unwrap();
        let bounds =
            least_frame_bytes(&sample.program, sample.program.function(id))..=most_frame_bytes(&sample.program, id);
        assert!(bounds.contains(&words[4].parse().unwrap()), "{line} is not in {bounds:?}");
    }
}

#[test]
fn a_run_near_the_end_of_the_stack_is_neither_right_nor_wrong() {
    let sample: Sample = Sample::new(FUNCTIONS);
    let end = |depth: &str| Machine::new().run(&sample.code, depth.as_bytes(), &Options::default()).end;
    assert_eq!(end("50000"), End::Finished);
    assert!(matches!(end("250000"), End::Limit(Limit::Stack, _)));
    assert!(matches!(end("270000"), End::Fault(_)));
    let in_turn: Sample = Sample::with_main("{ int a[1500000]; a[0] = 1; } { int b[1500000]; b[0] = 2; }");
    assert!(matches!(in_turn.run("").end, End::Limit(Limit::Stack, _)));
}
