//! A whole file, through the preprocessor, the parser and the checker. Nothing may panic.
#![no_main]

use c::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    drop(c::compile(Source::decode(bytes).text(), None));
});
