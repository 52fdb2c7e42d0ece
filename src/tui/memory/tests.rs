//! Each picture, as a snapshot under `snapshots/`.

use insta::assert_snapshot;
use task::report::Places;

use crate::tui::tests::paint;
use crate::tutor::examples::{LIST, trace_of};

/// At the first step on each of these lines that comes after the one before.
fn pictures(text: &str, lines: &[u32], width: usize) -> String {
    let (trace, places, mut position) = (trace_of(text, ""), Places::of(text), 0);
    let picture = |line: &u32| {
        position = trace.run_to(position, &line.to_string(), &places).unwrap();
        let rows = super::panel(&trace, position, &places, &paint(), width).lines;
        assert!(rows.iter().all(|row| row.width() <= width), "{rows:#?}");
        rows.iter().map(|row| row.to_string().trim_end().to_owned() + "\n").collect::<String>()
    };
    lines.iter().map(picture).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_list_with_a_freed_and_a_leaked_node() {
    assert_snapshot!(pictures(LIST, &[7, 7, 18, 19], 38));
}

#[test]
fn a_long_list_goes_on_in_another_band_and_a_second_link_may_lead_back() {
    let text = "#include <stdlib.h>\nstruct n { struct n *prev, *next; int v; };\nint main(void) {\nstruct n *head = 0;\n\
                for (int i = 0; i < 5; i++) { struct n *it = malloc(24); *it = (struct n){0, head, i};\n\
                if (head) head->prev = it; head = it; }\nreturn 0; }";
    assert_snapshot!(pictures(text, &[7], 38));
}

#[test]
fn recursion() {
    let text = "int calls;\nint factorial(int n) {\nint rest;\ncalls++;\nif (n < 2)\nreturn 1;\nrest = factorial(n - 1);\n\
                return n * rest;\n}\nint main(void) {\nreturn factorial(3);\n}";
    assert_snapshot!(pictures(text, &[6, 8], 38));
}

#[test]
fn a_table_and_an_array_of_structs() {
    let text = "struct team { char name[8]; int points; };\nint main(void) {\nint t[20][20];\n\
                struct team league[2] = {{\"Owls\", 3}, {\"Bees\", 12}};\nfor (int r = 0; r < 2; r++)\n\
                for (int c = 0; c < 3;\nc++)\nt[r][c] = 10 * r + c;\n}";
    assert_snapshot!(pictures(text, &[7; 5], 38).rsplit("\n\n").next().unwrap());
}

#[test]
fn pointers_into_an_array_a_string_and_a_callers_variable() {
    let text = "void copy(char *to, const char *from, int *count) {\nwhile ((*to++ = *from++))\n++*count;\n}\n\
                int main(void) {\nint a[4] = {7, 1, 5}, *p = a + 2, *end = a + 4, i = 2, n = 0;\nchar word[40], old[] = \"a b\";\n\
                a[i] = *p + 1;\ncopy(word, old, &n);\n}";
    assert_snapshot!(pictures(text, &[9, 3, 4], 38));
}

#[test]
fn a_tree_from_the_top_and_on_its_side() {
    let text = "#include <stdlib.h>\nstruct t { int key; struct t *left, *right; };\nvoid add(struct t **at, int key) {\n\
                if (*at) add(key < (*at)->key ? &(*at)->left : &(*at)->right, key);\n\
                else (*at = calloc(1, sizeof **at))->key = key;\n}\nint main(void) {\nstruct t *root = 0;\n\
                for (char *key = \"538169\"; *key; key++) add(&root, *key - '0');\nfree(root->left->left);\nreturn 0;\n}";
    assert_snapshot!([38, 24].map(|width| pictures(text, &[11], width)).join("\n"));
}
