//! One line from a client, and the command that a failing input is shown as. Nothing may panic.
#![no_main]

use verifix::Envelope;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(envelope) = serde_json::from_slice::<Envelope>(bytes) {
        let again: Vec<u8> = serde_json::to_vec(&envelope).expect("a request can be written");
        assert!(serde_json::from_slice::<Envelope>(&again).is_ok());
    }
    if let Some((preamble, input)) = exec::Preamble::from_command(&String::from_utf8_lossy(bytes)) {
        drop(preamble.command(&input));
    }
});
