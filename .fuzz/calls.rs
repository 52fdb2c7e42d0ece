//! A call as a person types it, and as standard input. Nothing may panic.
#![no_main]

use std::sync::LazyLock;

use task::assignment::{Driver, Solution};

const FUNCTION: &str = "struct spot { int x; char tag; };
    double f(int n, const int list[], char *text, struct spot at, char letter, double share, long *out) { return share; }";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    static DRIVER: LazyLock<Option<Driver>> = LazyLock::new(|| {
        Driver::new("f", &Default::default(), &Solution { file: "reference.c".into(), text: FUNCTION.into(), headers: Vec::new() }, &[]).ok()
    });
    let (text, driver) = (String::from_utf8_lossy(bytes), DRIVER.as_ref().expect("the function is supported"));
    drop(driver.show(&text));
    if let Ok(input) = driver.read(&text) {
        drop(driver.show(&input));
    }
});
