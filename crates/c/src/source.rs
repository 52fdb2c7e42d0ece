//! A file as a student saved it: its bytes as text, and text back to the same kind of bytes.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{SourceFile, Span, joined};

/// Decoded text. Line ends stay as they were saved, so spans and edits apply to the file as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    text: String,
    encoding: &'static Encoding,
    /// The byte-order mark, if the file starts with one.
    mark: Vec<u8>,
    /// Where the bytes are several files, packed: each with its name.
    files: Vec<(String, Source)>,
}

/// A byte that is no character is kept as the private-use character this far above it.
const STRAY_BASE: u32 = 0x10_FF00;
const LONGEST_CHARACTER: usize = 4;

/// The detector takes a country's domain as its expectation. With a Western one, a lone `£` or `¿` is Windows-1252.
const EXPECTED_REGION: &[u8] = b"fr";

impl Source {
    /// Never fails, and `encode(text())` gives `bytes` again.
    pub fn decode(bytes: &[u8]) -> Self {
        let files: Vec<(String, &[u8])> = joined::unpack(bytes);
        if files.len() == 1 {
            return Self::decode_one(bytes);
        }
        let files: Vec<(String, Source)> =
            files.into_iter().map(|(name, bytes)| (name, Self::decode_one(bytes))).collect();
        let texts = files.iter().map(|(name, source)| SourceFile { name: name.clone(), text: source.text.clone() });
        Self { text: joined::join(&Vec::from_iter(texts)), encoding: UTF_8, mark: Vec::new(), files }
    }

    fn decode_one(bytes: &[u8]) -> Self {
        let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (detect(bytes), 0));
        let (mark, mut rest) = bytes.split_at(mark_length);
        let mut source = Self { text: String::new(), encoding, mark: mark.into(), files: Vec::new() };
        if let Some(text) = source.exactly(rest) {
            return Self { text, ..source };
        }
        // A fix is written over the student's file, so even the bytes that are no characters must come back.
        while !rest.is_empty() {
            let lengths = 1..=LONGEST_CHARACTER.min(rest.len());
            let next = lengths.into_iter().find_map(|length| Some((source.exactly(&rest[..length])?, length)));
            let (text, length) = next.unwrap_or_else(|| {
                let length = rest.len().min(if source.is_utf16() { 2 } else { 1 });
                (strays(&rest[..length]), length)
            });
            source.text += &text;
            rest = &rest[length..];
        }
        source
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// `text`, such as a repair of this file, in this file's encoding.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        if self.files.is_empty() {
            return [&self.mark[..], &self.bytes_of(text)].concat();
        }
        let files = self.files.iter().zip(joined::split(text));
        joined::pack(&Vec::from_iter(files.map(|((name, source), new)| (name.clone(), source.encode(&new.text)))))
    }

    /// The name of an encoding that nothing in the file states, so that it may be the wrong one.
    pub fn guessed_encoding(&self) -> Option<&'static str> {
        let own: Option<&str> = (self.mark.is_empty() && self.encoding != UTF_8).then(|| self.encoding.name());
        own.or_else(|| self.files.iter().find_map(|file| file.1.guessed_encoding()))
    }

    fn is_utf16(&self) -> bool {
        self.encoding == UTF_16LE || self.encoding == UTF_16BE
    }

    /// The text of `bytes`, if it gives the same bytes back.
    fn exactly(&self, bytes: &[u8]) -> Option<String> {
        let text = self.encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        (self.bytes_of(&text) == bytes).then(|| text.into_owned())
    }

    /// A character that the encoding lacks is written as UTF-8.
    fn bytes_of(&self, text: &str) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(text.len());
        for character in text.chars() {
            match stray_byte(character) {
                Some(byte) => bytes.push(byte),
                // The library reads UTF-16, but does not write it.
                None if self.is_utf16() => {
                    let in_order = if self.encoding == UTF_16BE { u16::to_be_bytes } else { u16::to_le_bytes };
                    bytes.extend(character.encode_utf16(&mut [0; 2]).iter().copied().flat_map(in_order));
                }
                None if character.is_ascii() => bytes.push(character as u8),
                None => {
                    let mut buffer = [0; LONGEST_CHARACTER];
                    let utf8 = &*character.encode_utf8(&mut buffer);
                    let (encoded, _, is_lacking) = self.encoding.encode(utf8);
                    bytes.extend(if is_lacking { utf8.as_bytes() } else { &encoded });
                }
            }
        }
        bytes
    }
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(Some(EXPECTED_REGION), Utf8Detection::Allow)
}

/// The byte that `character` stands for, if the file held it where no character could be read.
pub(super) fn stray_byte(character: char) -> Option<u8> {
    u32::from(character).checked_sub(STRAY_BASE).map(|byte| byte as u8)
}

fn strays(bytes: &[u8]) -> String {
    bytes.iter().filter_map(|&byte| char::from_u32(STRAY_BASE + u32::from(byte))).collect()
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
        Self { text, starts: Self::starts_in(text) }
    }

    /// The offset of each line.
    pub(crate) fn starts_in(text: &str) -> Vec<u32> {
        let bytes = text.as_bytes();
        let ends_line = |at: &usize| bytes[*at] == b'\n' || (bytes[*at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        let later = (0..bytes.len().saturating_sub(1)).filter(ends_line).map(|at| at as u32 + 1);
        std::iter::once(0).chain(later).collect()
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
        ];
        for bytes in files {
            let source = Source::decode(&bytes);
            assert_eq!(source.text(), TEXT);
            assert_eq!(source.encode(TEXT), bytes);
        }
    }

    #[test]
    fn a_few_words_are_enough_to_tell_a_code_page() {
        let western = ["£%d", "¿Número?", "¡Hola!", "%d°C", "µs", "±%d", "così", "é", "%d €", "Größe", "“%d”"];
        let others = [(encoding_rs::GBK, "周长是%d"), (encoding_rs::WINDOWS_1251, "Сумма: %d")];
        for (encoding, words) in western.map(|words| (encoding_rs::WINDOWS_1252, words)).into_iter().chain(others) {
            let text = format!("int main(void) {{ printf(\"{words}\\n\", 1); }}\n");
            let bytes = encoding.encode(&text).0;
            let source = Source::decode(&bytes);
            assert_eq!((source.text(), source.guessed_encoding()), (&*text, Some(encoding.name())));
            assert_eq!(source.encode(&text), *bytes);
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
