//! How near an output is to the expected one. Its layout and its numbers are judged apart, so that mending either
//! shows as progress while the other is still wrong.
//!
//! ```text
//! "min: 3.50\n"    layout "min: 0.00\n"    numbers ["3.50"]
//! ```

use super::patch::shared_ends;

/// Only this many symbols are compared, from the first that differs.
const WINDOW: usize = u128::BITS as usize;
const LONGEST_OUTPUT: usize = 2048;

/// From 0 to 1.
pub fn likeness(actual: &[u8], expected: &[u8]) -> f32 {
    let (head, _) = shared_ends(actual, expected);
    let skipped = if expected.len() > LONGEST_OUTPUT { head.saturating_sub(WINDOW) } else { 0 };
    let [actual, expected] = [actual, expected].map(|text| &text[skipped..text.len().min(skipped + LONGEST_OUTPUT)]);
    let (ours, theirs) = (split(actual), split(expected));
    let (text, layout) = (overlap(actual, expected), overlap(&ours.0, &theirs.0));
    if theirs.1.is_empty() { text } else { 0.2 * text + 0.4 * layout + 0.4 * overlap(&ours.1, &theirs.1) }
}

/// The text with each number as its shape, and one symbol for each number.
fn split(text: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let (mut layout, mut numbers) = (Vec::with_capacity(text.len()), Vec::new());
    let digits = |from: usize| text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut at = 0;
    while at < text.len() {
        let sign = usize::from(text[at] == b'-');
        let whole = digits(at + sign);
        if whole == 0 {
            layout.push(text[at]);
            at += 1;
            continue;
        }
        let point = at + sign + whole;
        let decimals = if text.get(point) == Some(&b'.') { digits(point + 1) } else { 0 };
        let end = if decimals == 0 { point } else { point + 1 + decimals };
        layout.extend(std::iter::repeat_n(b'0', 1 + decimals));
        let hash = text[at..end].iter().fold(7u32, |hash, &byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        numbers.push((hash % 251) as u8);
        at = end;
    }
    (layout, numbers)
}

/// The share of both that is a longest common subsequence, by the bit-parallel method.
pub fn overlap(a: &[u8], b: &[u8]) -> f32 {
    let (head, tail) = shared_ends(a, b);
    let [rest_a, rest_b] = [a, b].map(|text| &text[head..(text.len() - tail).min(head + WINDOW)]);
    let mut row = u128::MAX;
    if !rest_a.is_empty() && !rest_b.is_empty() {
        let mut places = [0u128; 256];
        rest_a.iter().enumerate().for_each(|(place, &symbol)| places[usize::from(symbol)] |= 1 << place);
        for &symbol in rest_b {
            let matched = row & places[usize::from(symbol)];
            row = row.wrapping_add(matched) | (row - matched);
        }
    }
    let common = head + tail + row.count_zeros() as usize;
    (2 * common + 1) as f32 / (a.len() + b.len() + 1) as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mending_the_layout_or_the_numbers_alone_is_progress() {
        let near = |actual: &str| likeness(actual.as_bytes(), b"sum: 12, mean: 1.50\n");
        assert!(near("7 9.25") < near("sum: 7, mean: 9.25\n"));
        assert!(near("7 9.25") < near("12 1.50"));
        assert!(near("sum: 12, mean: 1.50") < near("sum: 12, mean: 1.50\n"));
        assert!((near("sum: 12, mean: 1.50\n") - 1.0).abs() < 1e-6);
    }

    #[test]
    fn overlap_counts_a_subsequence() {
        assert_eq!(overlap(b"xaybz", b"qabq"), 5.0 / 10.0);
    }
}
