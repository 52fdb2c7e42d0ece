//! A file as a student saved it: its bytes as text, and text back to the same kind of bytes.

use encoding_rs::WINDOWS_1252;

use crate::base::Span;

/// Decoded text. Line ends stay as they were saved, so spans and edits apply to the file as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    text: String,
    encoding: Encoding,
    /// The byte-order mark, if the file starts with one.
    mark: &'static [u8],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
    Windows1252,
}

/// A byte that is no character is kept as the private-use character this far above it.
const STRAY_BASE: u32 = 0x10_FF00;

impl Source {
    /// Never fails, and `encode(text())` gives `bytes` again.
    pub fn decode(bytes: &[u8]) -> Self {
        let marks: [(&'static [u8], Encoding); 3] = [
            (b"\xEF\xBB\xBF", Encoding::Utf8),
            (b"\xFF\xFE", Encoding::Utf16 { big_endian: false }),
            (b"\xFE\xFF", Encoding::Utf16 { big_endian: true }),
        ];
        let (mark, encoding) =
            marks.into_iter().find(|(mark, _)| bytes.starts_with(mark)).unwrap_or_else(|| (b"", guess(bytes)));
        let body = &bytes[mark.len()..];
        let text = match encoding {
            Encoding::Utf8 => decode_utf8(body),
            Encoding::Utf16 { big_endian } => decode_utf16(body, big_endian),
            Encoding::Windows1252 => WINDOWS_1252.decode_without_bom_handling(body).0.into_owned(),
        };
        Self { text, encoding, mark }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// `text`, such as a repair of this file, in this file's encoding.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mut bytes = self.mark.to_vec();
        for character in text.chars() {
            match (stray_byte(character), self.encoding) {
                (Some(byte), _) => bytes.push(byte),
                (None, Encoding::Utf16 { big_endian }) => {
                    for unit in character.encode_utf16(&mut [0; 2]) {
                        bytes.extend(if big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() });
                    }
                }
                (None, encoding) => {
                    let mut buffer = [0; 4];
                    let utf8 = &*character.encode_utf8(&mut buffer);
                    match (encoding == Encoding::Windows1252).then(|| WINDOWS_1252.encode(utf8)) {
                        Some((narrow, _, false)) => bytes.extend(&*narrow),
                        _ => bytes.extend(utf8.as_bytes()),
                    }
                }
            }
        }
        bytes
    }
}

/// The byte that `character` stands for, if the file held it where no character could be read.
pub(super) fn stray_byte(character: char) -> Option<u8> {
    u32::from(character).checked_sub(STRAY_BASE).map(|byte| byte as u8)
}

fn strays(bytes: &[u8]) -> impl Iterator<Item = char> {
    bytes.iter().filter_map(|&byte| char::from_u32(STRAY_BASE + u32::from(byte)))
}

fn guess(bytes: &[u8]) -> Encoding {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) * 4 > bytes.len() && even.min(odd) * 16 <= bytes.len() {
        return Encoding::Utf16 { big_endian: even > odd };
    }
    let wide: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if invalid > wide { Encoding::Windows1252 } else { Encoding::Utf8 }
}

fn decode_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match stray_byte(character) {
                Some(_) => text.extend(strays(character.encode_utf8(&mut [0; 4]).as_bytes())),
                None => text.push(character),
            }
        }
        text.extend(strays(chunk.invalid()));
    }
    text
}

fn decode_utf16(bytes: &[u8], big_endian: bool) -> String {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let units = pairs.iter().map(|&pair| if big_endian { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) });
    let mut text = String::with_capacity(pairs.len());
    let mut position = 0;
    for decoded in char::decode_utf16(units) {
        let length = decoded.as_ref().map_or(2, |character| 2 * character.len_utf16());
        match decoded {
            Ok(character) if stray_byte(character).is_none() => text.push(character),
            _ => text.extend(strays(&bytes[position..position + length])),
        }
        position += length;
    }
    text.extend(strays(odd));
    text
}

/// The line end that new lines in `text` should have.
pub fn line_end(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// Finds lines and columns, which count from 1. An offset past the end, as in a driver, is on the last line.
#[derive(Clone, Debug)]
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<u32>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |at: &usize| bytes[*at] == b'\n' || (bytes[*at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        let later = (0..bytes.len().saturating_sub(1)).filter(ends_line).map(|at| at as u32 + 1);
        Self { text, starts: std::iter::once(0).chain(later).collect() }
    }

    pub fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    /// In characters.
    pub fn column(&self, offset: u32) -> u32 {
        let start = self.starts[self.line(offset) as usize - 1] as usize;
        self.text[start..].char_indices().take_while(|(at, _)| start + at < offset as usize).count() as u32 + 1
    }

    /// The span of a line, without its end.
    pub fn span(&self, line: u32) -> Span {
        let start_of = |index: u32| self.starts.get(index as usize).map_or(self.text.len(), |&start| start as usize);
        let start = start_of(line.saturating_sub(1));
        Span::new(start, start + self.text[start..start_of(line)].trim_end_matches(['\r', '\n']).len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "/* média */\r\nint x;\r\n";

    fn utf16(to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        TEXT.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn every_encoding_gives_the_same_text_and_its_own_bytes_back() {
        let files = [
            TEXT.as_bytes().to_vec(),
            [b"\xEF\xBB\xBF", TEXT.as_bytes()].concat(),
            b"/* m\xE9dia */\r\nint x;\r\n".to_vec(),
            [b"\xFF\xFE".to_vec(), utf16(u16::to_le_bytes)].concat(),
            [b"\xFE\xFF".to_vec(), utf16(u16::to_be_bytes)].concat(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ];
        for bytes in files {
            let source = Source::decode(&bytes);
            assert_eq!(source.text(), TEXT);
            assert_eq!(source.encode(TEXT), bytes);
        }
    }

    #[test]
    fn lines_end_in_any_of_the_three_ways() {
        let lines = Lines::new("a\r\nbé c\rd\n");
        assert_eq!([0, 2, 3, 9, 99].map(|offset| lines.line(offset)), [1, 1, 2, 3, 3]);
        assert_eq!(lines.column(7), 4);
        assert_eq!(lines.span(2), Span::new(3, 8));
    }
}
