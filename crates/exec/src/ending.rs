//! What a finished run gives beside standard output: its status and the files that it changed. They are written after
//! the output, so that whatever compares two outputs compares them too.

use std::collections::BTreeMap;

/// The last one in an output starts the ending, and no ending holds another.
const MARK: &[u8] = b"\n\x1E--\n";
const STATUS: &str = "exit status ";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ending {
    /// Only where it is compared.
    pub status: Option<u8>,
    /// `None` for one that was removed.
    pub files: BTreeMap<String, Option<Vec<u8>>>,
}

impl Ending {
    /// An empty ending is left out, unless the program printed something that looks like one.
    pub fn append_to(&self, output: &mut Vec<u8>) {
        if *self == Self::default() && Self::split(output).1.is_empty() {
            return;
        }
        let status = self.status.map(|status| format!("{STATUS}{status}\n"));
        let files = self.files.iter().map(|(name, content)| match content {
            Some(content) => format!("{name:?} holds \"{}\"\n", content.escape_ascii()),
            None => format!("{name:?} is removed\n"),
        });
        output.extend(MARK);
        output.extend(status.into_iter().chain(files).flat_map(String::into_bytes));
    }

    /// Standard output, and the ending as it is written.
    pub fn split(output: &[u8]) -> (&[u8], &[u8]) {
        let last = output.contains(&MARK[1]).then(|| output.windows(MARK.len()).rposition(|window| window == MARK));
        output.split_at(last.flatten().unwrap_or(output.len()))
    }

    pub fn status_in(output: &[u8]) -> Option<u8> {
        let lines: &str = str::from_utf8(Self::split(output).1.get(MARK.len()..)?).ok()?;
        lines.lines().next()?.strip_prefix(STATUS)?.parse().ok()
    }

    /// Whether a finished run's output still has all that was printed.
    pub fn is_all_text_compared(rules: c::Rules, output: &[u8]) -> bool {
        !rules.ignore_prompts && (!rules.ignore_error_text || Self::status_in(output) == Some(0))
    }

    /// For people: each line of the ending stands in brackets, below the output.
    pub fn show(output: &[u8]) -> String {
        let (printed, ending) = Self::split(output);
        let mut shown: String = String::from_utf8_lossy(printed).into_owned();
        for line in String::from_utf8_lossy(ending.get(MARK.len()..).unwrap_or_default()).lines() {
            let gap: &str = if shown.is_empty() || shown.ends_with('\n') { "" } else { "\n" };
            shown += &format!("{gap}[{line}]\n");
        }
        shown
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_cannot_print_an_ending() {
        let mut honest: Vec<u8> = b"done".to_vec();
        Ending { status: Some(2), files: [("a".into(), Some(MARK.to_vec()))].into() }.append_to(&mut honest);
        assert_eq!((Ending::split(&honest).0, Ending::status_in(&honest)), (&b"done"[..], Some(2)));
        let mut forged: Vec<u8> = honest.clone();
        Ending::default().append_to(&mut forged);
        assert_eq!((Ending::split(&forged).0, Ending::status_in(&forged)), (&honest[..], None));
    }
}
