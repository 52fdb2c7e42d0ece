//! Corners of the language and the library, against gcc's build with its checks for undefined behaviour on.

use super::Sample;

const SHARED: &str = r#"
int g, most = INT_MAX, least = INT_MIN;
int bump(void) { return ++g; }
int counter(void) { static int calls = 10; return calls++; }
int forgets(int x) { if (x) return 1; }
int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
void fill(int rows, int columns, int m[rows][columns]) {
    for (int r = 0; r < rows; r++) for (int c = 0; c < columns; c++) m[r][c] = r * 10 + c;
}
typedef struct node { int value; struct node *next; } Node;
typedef struct { int x, y; char name[4]; } Point;
Point at(int x) { Point p = {x, -x, "pt"}; return p; }
Point sum(Point a, Point b) { a.x += b.x; a.y += b.y; return a; }
Point tower(int n) { return n ? sum(tower(n - 1), at(n)) : at(0); }
const char *names[] = {"zero", "one"}; int *inside = &g;
void say(long value) { printf("%ld ", value); }
"#;

const CASES: &[&str] = &[
    // Junk that decides nothing.
    "int x, y = x, a[3], b[3]; for (int i = 0; i < 3; i++) b[i] = a[i]; y++; forgets(0); if (x > 1); say(1);",
    "Point p, q; p.x = 4; q = p; say(q.x);",
    // Overflows that gcc works out while compiling, or leaves out.
    "int a = most, b = most; say(INT_MAX + 1); a * b; say(least < most);",
    "double big = 1e30; say((int)big); say((long)-big); say((unsigned)(big / 1e21)); say((char)(big / 1e28));",
    "say(counter()); say(counter()); say(fib(12)); *inside = 5; say(g); puts(names[1]);",
    "int n = 3, m[n][n + 1]; fill(n, n + 1, m); say(m[2][3]); say(sizeof m); say(&m[2][0] - &m[0][1]);",
    "say(tower(4).y); Point ps[2] = {at(1), {2}}; ps[1] = g ? ps[1] : ps[0]; puts(ps[1].name); say(sizeof ps);",
    "say(sizeof tower); say(sizeof *tower);",
    "Node *head = NULL; for (int i = 0; i < 4; i++) { Node *n = malloc(sizeof *n); n->value = i; n->next = head; head = n; }
     while (head) { Node *n = head->next; say(head->value); free(head); head = n; }",
    "int *a = calloc(2, sizeof(int)); a[1] = 7; a = realloc(a, 400); a[99] = 1; say(a[0] + a[1]); free(a); free(NULL);",
    "int i = 0; again: say(i); if (++i < 3) goto again; switch (i) { case 3: say(3); default: say(9); case 1: break; }",
    r#"char s[20] = "ab", t[6]; strcat(s, "cde"); strncat(s, "xyz", 2); strncpy(t, "q", 6); puts(s); say(t[5]);
       say(strlen(s)); say(strcmp(s, t)); say(strncmp(s, t, 0)); say(strchr(s, 'd') - s); say(!strrchr(s, 'k'));
       puts(strstr(s, "de")); say(strspn(s, "ba")); say(strcspn(s, "x")); memmove(s + 1, s, 3); memset(s, '-', 1); puts(s);"#,
    r#"char s[] = " a,,bc d"; for (char *t = strtok(s, " ,"); t; t = strtok(NULL, " ,")) puts(t);"#,
    r#"char *end, *s = " -0x1fg"; say(strtol(s, &end, 0)); puts(end); say(atoi("12ab")); say(atoi("x"));
       printf("%g ", strtod("1.5e+x", &end)); puts(end); printf("%g", atof(".25"));"#,
    r#"char s[8]; int a, b; say(snprintf(s, 4, "%d", 123456)); puts(s); sprintf(s, "%d:%d", 4, 5);
       say(sscanf(s, "%d:%d", &a, &b)); say(a * b); say(sscanf("", "%d", &a)); say(printf("50%"));"#,
    "for (int c = -128; c < 256; c += 3) { say(isalpha(c)); say(isspace(c)); say(ispunct(c)); say(toupper(c)); }",
    r#"char s[4]; while (fgets(s, sizeof s, stdin)) printf("[%s]", s); say(feof(stdin));"#,
    r#"int c = getchar(); ungetc('Z', stdin); putchar(getchar()); fputs("x", stdout); fprintf(stderr, "y"); say(c);
       fflush(stdout); exit(0); say(1);"#,
    r#"double x = -1, y = 2.5; printf("%f %f %f %.17g %.9g", sqrt(x), log(x + 1), round(y), pow(y, 0.3), sqrtf(y));"#,
    // What gcc works out itself.
r#"char z[] = "z"; say(strcmp("a", "z")); say(strcmp("xz" + 1, &"xa"[1])); say(strcmp(z, "a")); say(strncmp("aa", "az", 2));
       say(memcmp("aa", "az", 2)); say(memcmp("a", "z", g + 1)); say(strcasecmp("a", "z")); say(strcmp(1 ? "b" : "", "z"));"#,
r#"char *s = "yes"; say(s == "yes"); say(s + 1 == "es"); g = '5'; say(isdigit(g)); say((isdigit)(g)); say((isxdigit)(g));"#,
"int far = 1e10, power = pow(10, 10), low = -1e10; say(far); say(power); say(low);",
"int a = 3, b = 5; a ^= b ^= a ^= b; say(a); say(b); a = a++; say(a); a += a++; say(a);",
// Blocks that end, and jumps that enter them again.
"int *p; for (int i = 0; i < 3; i++) { int a[2] = {i}; p = a; if (i == 1) continue; say(*p); }
     for (int i = 0; i < 2; i++) switch (i) { int a[1]; case 0: default: p = a; *p = i; say(*p); }",

r#"long l = 0; int c = 0; sscanf("5 x", "%d %c", &l, &c); printf("%d %ld %d", l, c, strlen("four"));"#,
];

#[test]
fn corners_behave_as_in_gccs_build() {
    let sample = Sample::batch(SHARED, CASES);
    let native = sample.build(&["-fsanitize=undefined,bounds-strict", "-fsanitize-undefined-trap-on-error"]);
    for (number, case) in CASES.iter().enumerate() {
        sample.assert_agrees(&native, &format!("{number}\nhello\n\nab"), case);
    }
}

#[test]
fn main_is_called_with_its_own_name_alone() {
    let sample: Sample =
        Sample::new(r#"int main(int argc, char **argv) { printf("%d %s %d", argc, argv[0], !argv[1]); }"#);
    assert_eq!(sample.run("").output, b"1 ./a.out 1");
}
