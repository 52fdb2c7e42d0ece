//! Files and outputs far larger than an exercise's.

use serde_json::Value;

use crate::fixture::{Folder, RIGHT};

fn check(folder: &Folder, options: &str) -> Value {
    serde_json::from_str(&folder.verifix(&format!("check sum.c --assignment course/sum --json {options}")).out).unwrap()
}

#[test]
fn a_huge_source_is_refused_by_its_size() {
    let folder = Folder::new();
    folder.write("sum.c", format!("int a[] = {{{}}};\n{RIGHT}", "0,".repeat(5_000_000)));
    let answer = check(&folder, "--time-limit 60");
    assert!(answer["summary"].as_str().unwrap().contains("size of a file") && answer["cut_short"] == false, "{answer}");
    folder.grade("sum.c");
    assert_eq!(
        folder.rows(&["verdict", "cut_short", "summary"]),
        [format!("unsupported|false|{}", answer["summary"].as_str().unwrap())]
    );
}

#[test]
fn an_output_that_is_cut_is_marked() {
    let folder = Folder::new();
    folder.write("sum.c", RIGHT.replace("return 0;", &format!("puts(\"{}\");", "more ".repeat(4000))));
    let failing = &check(&folder, "--time-limit 60")["counterexample"];
    assert_eq!([&failing["expected_cut"], &failing["actual_cut"]], [false, true]);
}
