//! Small pieces of English.

/// Longer code and output is cut short, or not quoted.
const LONGEST_QUOTE: usize = 60;

/// "a", "a and b", "a, b and c".
pub(super) fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.pop() {
        Some(last) if items.is_empty() => last,
        Some(last) => format!("{} and {last}", items.join(", ")),
        None => String::new(),
    }
}

/// "line 3", "lines 3 and 9", "lines 3 to 6". The lines are in order.
pub(super) fn lines(numbers: &[u32]) -> String {
    let runs = numbers.chunk_by(|line, next| line + 1 == *next).flat_map(|run| match run {
        [first, _, .., last] => vec![format!("{first} to {last}")],
        short => short.iter().map(u32::to_string).collect(),
    });
    format!("{} {}", if numbers.len() == 1 { "line" } else { "lines" }, listed(runs))
}

/// Code on one line between backticks, if it is short enough to read there.
pub(super) fn code(text: &str) -> Option<String> {
    let joined = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    let fits = joined.chars().count() <= LONGEST_QUOTE && !joined.contains(['`', '\r']) && !joined.contains("//");
    (fits && !joined.trim().is_empty()).then(|| format!("`{}`", joined.trim()))
}

/// Output as a C string, so that its spaces and line ends can be seen.
pub(super) fn output(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(crate::base::Ending::split(bytes).0);
    let shown = |character: char| match character {
        '`' => "'".to_owned(),
        _ if character.is_control() => character.escape_debug().to_string(),
        _ => character.to_string(),
    };
    let more = if text.chars().count() > LONGEST_QUOTE { "..." } else { "" };
    format!("`\"{}\"`{more}", text.chars().take(LONGEST_QUOTE).map(shown).collect::<String>())
}

pub(super) fn capitalised(mut sentence: String) -> String {
    if let Some(first) = sentence.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    sentence
}
