//! What the targets under `fuzz/` do with their bytes. None of it may panic.

use std::sync::LazyLock;

use crate::assignment::{Driver, Solution};
use crate::c::{self, Source};
use crate::exec::{self, Machine, Options};
use crate::serve::Envelope;

const FUNCTION: &str = "struct spot { int x; char tag; };
    double f(int n, const int list[], char *text, struct spot at, char letter, double share, long *out) { return share; }";

/// A whole file, through the preprocessor, the parser and the checker.
pub fn preprocessor(bytes: &[u8]) {
    drop(c::compile(Source::decode(bytes).text(), None));
}

/// The first line is a format. The rest is the input that `scanf` reads with it.
pub fn formats(bytes: &[u8]) {
    let (format, input) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(bytes.len()));
    let literal: String = format.iter().map(|byte| format!("\\{byte:03o}")).collect();
    let calls = [
        "scanf(F, &n, text, &real)",
        "scanf(F, text, &real, &n)",
        "printf(F, n, n, real, text)",
        "printf(F, real, text)",
    ];
    let call: &str = calls[bytes.len() % calls.len()];
    let text = format!(
        "#include <stdio.h>\n#define F \"{literal}\"\nint main(void) {{ int n = -7; char text[9] = \"ab\"; double real = 2.5; {call}; }}"
    );
    if let Ok(compiled) = c::compile(&text, None) {
        let options = Options { most_steps: 100_000, most_output: 1 << 12, record: true, ..Options::default() };
        Machine::new().run(&exec::compile(&compiled.program), input.get(1..).unwrap_or_default(), &options);
    }
}

/// A call as a person types it, and as standard input.
pub fn calls(bytes: &[u8]) {
    static DRIVER: LazyLock<Option<Driver>> = LazyLock::new(|| {
        Driver::new("f", &Solution { file: "reference.c".into(), text: FUNCTION.into(), headers: Vec::new() }, &[]).ok()
    });
    let (text, driver) = (String::from_utf8_lossy(bytes), DRIVER.as_ref().expect("the function is supported"));
    drop(driver.show(&text));
    if let Ok(input) = driver.read(&text) {
        drop(driver.show(&input));
    }
}

/// One line from a client, and the command that a failing input is shown as.
pub fn requests(bytes: &[u8]) {
    if let Ok(envelope) = serde_json::from_slice::<Envelope>(bytes) {
        let again: Vec<u8> = serde_json::to_vec(&envelope).expect("a request can be written");
        assert!(serde_json::from_slice::<Envelope>(&again).is_ok());
    }
    if let Some((preamble, input)) = crate::base::Preamble::from_command(&String::from_utf8_lossy(bytes)) {
        drop(preamble.command(&input));
    }
}
