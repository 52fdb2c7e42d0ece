//! The conversions of glibc's `printf` and `scanf` that are not modelled.

/// The first one in a format: a numbered argument, wide text, `%m`, `%b`, or a flag of `scanf`'s that is glibc's own.
pub fn unmodelled(format: &[u8], is_for_reading: bool) -> Option<&[u8]> {
    let mut rest: &[u8] = format;
    while let Some(start) = rest.iter().position(|&byte| byte == b'%') {
        rest = &rest[start..];
        let inside: usize = rest[1..].iter().take_while(|byte| b"-+ #'I*.0123456789hlLqjzt".contains(byte)).count();
        let (written, after) = rest.split_at_checked(inside + 2)?;
        let is_unmodelled: bool = match (&written[1..=inside], written[inside + 1]) {
            (_, b'$' | b'm' | b'S') | ([.., b'l' | b'L' | b'q' | b'j' | b'z' | b't'], b's') => true,
            (_, b'b' | b'B' | b'Z') => !is_for_reading,
            (_, b'C') | ([.., b'l' | b'L' | b'q' | b'j' | b'z' | b't'], b'c' | b'[') => is_for_reading,
            (flags, _) => is_for_reading && flags.iter().any(|flag| b"'I".contains(flag)),
        };
        if is_unmodelled {
            return Some(written);
        }
        rest = after;
    }
    None
}
