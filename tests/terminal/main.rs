//! The tutor as a student meets it: the real binary in a pseudo-terminal.

mod editors;
mod leaving;
mod lessons;
mod looks;
mod mishaps;
mod pty;
mod saves;

use pty::{Home, Terminal};

/// Reads a number and prints its double: an assignment that is quick to check.
const DOUBLE: &str = r#"#include <assert.h>
#include <stdio.h>
int main(void) {
    int secret;
    scanf("%d", &secret);
    assert(0 <= secret && secret <= 99);
    printf("%d\n", 2 * secret);
    return 0;
}
"#;

/// `DOUBLE` with one mistake, on line 5.
const TRIPLE: &str = r#"#include <stdio.h>
int main(void) {
    int n;
    scanf("%d", &n);
    printf("%d\n", 3 * n);
    return 0;
}
"#;

/// With `main.c`, and the assignment `double`.
fn home_with(program: &str) -> Home {
    let home = Home::with("main.c", program);
    home.write("double/reference.c", DOUBLE);
    home
}

fn watch(home: &Home, options: &[&str], variables: &[(&str, &str)]) -> Terminal {
    home.verifix(&[&["watch", "main.c", "--assignment", "double"], options].concat(), variables)
}

/// A program whose answer comes at once, and names `name`.
fn undeclared(name: &str) -> String {
    format!("int main(void) {{\n    return {name};\n}}\n")
}
