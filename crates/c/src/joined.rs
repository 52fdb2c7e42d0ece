//! A program of several files as one text, so that one offset names any place in it and one edit can mend any file.
//!
//! Each file is followed by a comment that names it. The front end still reads each as a translation unit of its own, or
//! as a header.
//!
//! ```text
//! the text of main.c ⏎ //␜main.c ⏎ the text of toll.c ⏎ //␜toll.c ⏎
//! ```

use crate::{SourceFile, Span, line_end};

/// A control character and one that Unicode keeps out of every file.
const MARK: &str = "//\u{1C}\u{FDD0}";

/// One file of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part<'a> {
    /// Empty where the text is a single file.
    pub name: &'a str,
    pub span: Span,
}

/// A single file stays as it is.
pub fn join(files: &[SourceFile]) -> String {
    if let [only] = files {
        return only.text.clone();
    }
    let end: &str = if files.first().is_some_and(|first| line_end(&first.text) == "\r\n") { "\r\n" } else { "\n" };
    let named = |file: &SourceFile| format!("{}{end}{MARK}{}{end}", file.text, plain(&file.name));
    files.iter().map(named).collect()
}

/// The same for files as they were saved, each in its own encoding. `Source` decodes the result.
pub fn pack(files: &[(String, Vec<u8>)]) -> Vec<u8> {
    if let [(_, only)] = files {
        return only.clone();
    }
    let named = |(name, bytes): &(String, Vec<u8>)| [bytes, format!("{MARK}{}\n", plain(name)).as_bytes()].concat();
    files.iter().flat_map(named).collect()
}

/// The reverse of `pack`. A single file has no name.
pub fn unpack(mut bytes: &[u8]) -> Vec<(String, &[u8])> {
    let mut files: Vec<(String, &[u8])> = Vec::new();
    let next_mark =
        |bytes: &[u8]| bytes.contains(&0x1C).then(|| bytes.windows(MARK.len()).position(|it| it == MARK.as_bytes()))?;
    while let Some(mark) = next_mark(bytes) {
        let line: &[u8] = bytes[mark + MARK.len()..].split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        files.push((plain(String::from_utf8_lossy(line).trim_end_matches('\n')), &bytes[..mark]));
        bytes = &bytes[mark + MARK.len() + line.len()..];
    }
    files.extend((files.is_empty() || !bytes.is_empty()).then(|| (String::new(), bytes)));
    files
}

fn plain(name: &str) -> String {
    name.replace(|character: char| character.is_control() || character == '/', "?")
}

/// Whether a line is one that names the file above it.
pub fn is_name(line: &str) -> bool {
    line.starts_with(MARK)
}

/// For people to read.
pub fn with_plain_names(text: &str) -> String {
    text.replace(MARK, "// the end of ")
}

impl Part<'_> {
    /// Only `#include` reads it.
    pub fn is_header(self) -> bool {
        self.name.ends_with(".h")
    }
}

/// There is always one. Any text after the last name is a file with none.
pub fn parts(text: &str) -> Vec<Part<'_>> {
    let (mut parts, mut start): (Vec<Part>, usize) = (Vec::new(), 0);
    while let Some(mark) = text[start..].find(MARK).map(|at| start + at) {
        let line: &str = text[mark + MARK.len()..].split_inclusive('\n').next().unwrap_or_default();
        let end: &str = if line.ends_with("\r\n") { "\r\n" } else { "\n" };
        let own: &str = text[start..mark].strip_suffix(end).unwrap_or(&text[start..mark]);
        parts.push(Part { name: line.strip_suffix(end).unwrap_or(line), span: Span::new(start, start + own.len()) });
        start = mark + MARK.len() + line.len();
    }
    if parts.is_empty() || start < text.len() {
        parts.push(Part { name: "", span: Span::new(start, text.len()) });
    }
    parts
}

/// The reverse of `join`.
pub fn split(text: &str) -> Vec<SourceFile> {
    parts(text)
        .into_iter()
        .map(|part| SourceFile { name: part.name.into(), text: text[part.span.range()].into() })
        .collect()
}

/// The file that holds an offset, or whose name does. An offset past the end is in the last.
pub fn part_at(text: &str, offset: u32) -> Part<'_> {
    let parts: Vec<Part> = parts(text);
    parts[parts.partition_point(|part| part.span.start <= offset).saturating_sub(1)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_come_back_as_they_went_in() {
        for texts in [["int a;\n", "int b;"], ["int a;\r\n", "\n\r"], ["", "/* never closed \\"]] {
            let file = |(name, text): (&str, &str)| SourceFile { name: name.into(), text: text.into() };
            let files = Vec::from_iter(["a.c", "b é.c"].into_iter().zip(texts).map(file));
            let text = join(&files);
            assert_eq!(split(&text), files);
            assert_eq!([0, u32::MAX].map(|offset| part_at(&text, offset).name), ["a.c", "b é.c"]);
        }
    }
}
