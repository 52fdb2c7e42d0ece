//! The regular expression that a whole input matches.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use exec::is_space;
use exec::preamble::{NAME_END, PART_END, PREAMBLE_END, Preamble, RESERVED};
use regex_automata::meta::Regex;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind, Look};
use serde::{Deserialize, Serialize};

/// It matches bytes, from the first to the last, as Python's `re.fullmatch` does.
#[derive(Clone)]
pub struct Pattern {
    hir: Hir,
    whole: Regex,
    /// Where an input starts with arguments and files. The rest then describes only what follows them.
    preamble: Option<Box<PreamblePatterns>>,
    describes_input: bool,
}

#[derive(Clone)]
pub struct PreamblePatterns {
    /// Of the arguments, joined by single spaces.
    pub arguments: Pattern,
    pub files: BTreeMap<String, Pattern>,
    /// Some file may hold any byte at all.
    pub has_binary_file: bool,
}

/// The patterns of an assignment whose runs take arguments or files, each as `translate` gives it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Parts {
    pub arguments: String,
    pub files: BTreeMap<String, String>,
    pub input: Option<String>,
}

impl Parts {
    /// An expression for their `Preamble`, packed.
    fn preamble(&self) -> String {
        let [part_end, name_end, end] = [PART_END, NAME_END, PREAMBLE_END].map(literal);
        let file = |(name, content): (&String, &String)| {
            format!("{}{name_end}(?:{content}){part_end}", name.bytes().map(literal).collect::<String>())
        };
        format!("(?:{}){part_end}{}{end}", self.arguments, self.files.iter().map(file).collect::<String>())
    }

    /// One expression for all valid inputs, with standard input empty unless it has a pattern. `None` where an argument
    /// or a file may hold a byte that is packed as another.
    pub fn as_one(&self) -> Result<Option<String>> {
        let parts: Vec<Hir> =
            self.files.values().chain([&self.arguments]).map(|text| parse(text)).collect::<Result<_>>()?;
        let whole: String = format!("{}(?:{})", self.preamble(), self.input.as_deref().unwrap_or_default());
        Ok(parts.iter().all(is_packed_as_it_is).then_some(whole))
    }
}

fn is_packed_as_it_is(hir: &Hir) -> bool {
    let is_plain = |byte: u8| byte.is_ascii() && !RESERVED.contains(&byte);
    match hir.kind() {
        HirKind::Literal(text) => text.0.iter().copied().all(is_plain),
        HirKind::Class(Class::Bytes(class)) => class.iter().flat_map(|range| range.start()..=range.end()).all(is_plain),
        HirKind::Class(Class::Unicode(class)) => {
            class.to_byte_class().is_some_and(|class| is_packed_as_it_is(&Hir::class(Class::Bytes(class))))
        }
        HirKind::Look(_) => false,
        other => other.subs().iter().all(is_packed_as_it_is),
    }
}

impl Pattern {
    /// `text` is as `translate` gives it, and as `Assignment::input` holds it.
    pub fn new(text: &str) -> Result<Self> {
        let hir = parse(text)?;
        let anchored = Hir::concat(vec![Hir::look(Look::Start), hir.clone(), Hir::look(Look::End)]);
        // Inputs are short and few, so building a faster engine would cost more than it saves.
        let plain = Regex::config().utf8_empty(false).dfa(false).onepass(false).auto_prefilter(false);
        let whole = Regex::builder().configure(plain).build_from_hir(&anchored).context("the pattern is too large")?;
        Ok(Self { hir, whole, preamble: None, describes_input: true })
    }

    pub fn of_parts(parts: &Parts) -> Result<Self> {
        let file = |(name, content): (&String, &String)| Ok((name.clone(), Self::new(content)?));
        let files: BTreeMap<String, Pattern> = parts.files.iter().map(file).collect::<Result<_>>()?;
        let has_binary_file: bool = files.values().any(|file| takes_any_byte(&file.hir));
        let preamble = PreamblePatterns { arguments: Self::new(&parts.arguments)?, files, has_binary_file };
        let input = Self::new(parts.input.as_deref().unwrap_or("(?s:.*)"))?;
        Ok(Self { preamble: Some(Box::new(preamble)), describes_input: parts.input.is_some(), ..input })
    }

    /// What to make standard input from, if it `describes_input`.
    pub fn hir(&self) -> &Hir {
        &self.hir
    }

    pub fn preamble(&self) -> Option<&PreamblePatterns> {
        self.preamble.as_deref()
    }

    /// Whether it says anything about standard input.
    pub fn describes_input(&self) -> bool {
        self.describes_input
    }

    pub fn matches(&self, input: &[u8]) -> bool {
        let Some(patterns) = &self.preamble else { return self.whole.is_match(input) };
        let Some((preamble, rest)) = Preamble::unpack(input) else { return false };
        let is_word = |word: &Vec<u8>| !word.is_empty() && !word.iter().any(|&byte| byte == 0 || is_space(byte));
        preamble.arguments.iter().all(is_word)
            && patterns.arguments.matches(&preamble.arguments.join(&b' '))
            && patterns.files.keys().eq(preamble.files.keys())
            && patterns.files.values().zip(preamble.files.values()).all(|(pattern, content)| pattern.matches(content))
            && preamble.pack() == input[..input.len() - rest.len()]
            && self.whole.is_match(rest)
    }
}

fn takes_any_byte(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Class(Class::Bytes(class)) => class.iter().map(|range| range.len()).sum::<usize>() == 256,
        other => other.subs().iter().any(takes_any_byte),
    }
}

/// An instructor's expression in the `regex` crate's syntax, which gives a meaning to some text that most others
/// take as it stands: `[`, `&&` and `~~` in a class, `\<`, and a `{` that starts no count.
pub fn translate(written: &str) -> Result<String> {
    let mut text = String::new();
    let mut class_start = None;
    let mut bytes = written.bytes().enumerate().peekable();
    while let Some((at, byte)) = bytes.next() {
        match (byte, class_start) {
            (b'\\', _) => match bytes.next().map(|(_, escaped)| escaped) {
                Some(b'Z') => text += r"\z",
                Some(escaped) if escaped.is_ascii_alphanumeric() => text.extend(['\\', escaped as char]),
                Some(escaped) => text += &literal(escaped),
                None => text.push('\\'),
            },
            (b'[', None) => {
                let is_negated = bytes.next_if(|&(_, next)| next == b'^').is_some();
                text += if is_negated { "[^" } else { "[" };
                class_start = Some(at + 1 + usize::from(is_negated));
            }
            (b']', Some(start)) if at > start => {
                text.push(']');
                class_start = None;
            }
            (b'-', Some(start)) if at == start || text.ends_with('-') => text += &literal(byte),
            (b'[' | b']' | b'&' | b'~', Some(_)) | (0x80.., _) => text += &literal(byte),
            (b'{', None) => match written[at + 1..].split_once('}').filter(|(count, _)| is_count(count)) {
                Some((count, _)) => text += if count.starts_with(',') { "{0" } else { "{" },
                None => text += &literal(byte),
            },
            _ => text.push(byte as char),
        }
    }
    parse(&text)?;
    Ok(text)
}

/// As `translate`, for a part of an input. Anchors at its ends would fail within the whole, and say nothing.
pub fn translate_part(written: &str) -> Result<String> {
    let written: &str = written.strip_prefix('^').unwrap_or(written);
    translate(written.strip_suffix('$').filter(|rest| !rest.ends_with('\\')).unwrap_or(written))
}

fn is_count(text: &str) -> bool {
    !text.is_empty() && text.replacen(',', "", 1).bytes().all(|byte| byte.is_ascii_digit())
}

fn literal(byte: u8) -> String {
    format!(r"\x{byte:02X}")
}

fn parse(text: &str) -> Result<Hir> {
    let mut parser = ParserBuilder::new().unicode(false).utf8(false).build();
    parser.parse(text).context("this is not a regular expression that verifix can use")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(written: &str, input: &str) -> bool {
        Pattern::new(&translate(written).unwrap()).unwrap().matches(input.as_bytes())
    }

    #[test]
    fn the_whole_input_must_match() {
        assert!(matches("a|ab", "ab"));
        assert!(!matches("[a-z]+", "abc\n"));
        assert!(!matches("a$", "a\n"));
        assert!(!matches(".", "é"));
        assert!(matches("é", "é"));
    }

    #[test]
    fn what_others_take_literally_is_literal() {
        for (written, input) in [
            ("[[a]+", "[a"),
            ("[a&&b]+", "a&b"),
            ("[]~~]+", "]~"),
            ("[+--]+", "+,-"),
            (r"\<a\>", "<a>"),
            ("{a}", "{a}"),
            (r"a{,2}\Z", "aa"),
            (r"[ !#-\[\]-~]+", "[]~ "),
        ] {
            assert!(matches(written, input), "{written}");
        }
    }

    #[test]
    fn a_broken_expression_is_refused() {
        assert!(translate("(a").is_err());
        assert!(translate("(?=a)").is_err());
    }
}
