//! The regular expression that a whole input matches.

use anyhow::{Context, Result};
use regex_automata::meta::Regex;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Hir, Look};

/// It matches bytes, from the first to the last, as Python's `re.fullmatch` does.
pub struct Pattern {
    hir: Hir,
    whole: Regex,
}

impl Pattern {
    /// `text` is as `translate` gives it, and as `Assignment::input` holds it.
    pub fn new(text: &str) -> Result<Self> {
        let hir = parse(text)?;
        let anchored = Hir::concat(vec![Hir::look(Look::Start), hir.clone(), Hir::look(Look::End)]);
        // Inputs are short and few, so building a faster engine would cost more than it saves.
        let plain = Regex::config().utf8_empty(false).dfa(false).onepass(false).auto_prefilter(false);
        let whole = Regex::builder().configure(plain).build_from_hir(&anchored).context("`input` is too large")?;
        Ok(Self { hir, whole })
    }

    pub fn hir(&self) -> &Hir {
        &self.hir
    }

    pub fn matches(&self, input: &[u8]) -> bool {
        self.whole.is_match(input)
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

fn is_count(text: &str) -> bool {
    !text.is_empty() && text.replacen(',', "", 1).bytes().all(|byte| byte.is_ascii_digit())
}

fn literal(byte: u8) -> String {
    format!(r"\x{byte:02X}")
}

fn parse(text: &str) -> Result<Hir> {
    let mut parser = ParserBuilder::new().unicode(false).utf8(false).build();
    parser.parse(text).context("`input` is not a regular expression that verifix can use")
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
