//! The first line is a format. The rest is the input that `scanf` reads with it. Nothing may panic.
#![no_main]

use exec::{Machine, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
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
});
