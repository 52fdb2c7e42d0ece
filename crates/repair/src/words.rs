//! Small pieces of English.

use c::tree::Tree;
use exec::Value;

use exec::Ending;

/// Longer code and output is cut short, or not quoted.
const LONGEST_QUOTE: usize = 60;
/// How much is shown on each side of a difference.
const LEAST_CONTEXT: usize = 15;

/// "a", "a and b", "a, b and c".
pub fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.pop() {
        Some(last) if items.is_empty() => last,
        Some(last) => format!("{} and {last}", items.join(", ")),
        None => String::new(),
    }
}

/// "line 3", "lines 3 and 9", "lines 3 to 6". The lines are in order.
pub fn lines(numbers: &[u32]) -> String {
    let runs = numbers.chunk_by(|line, next| line + 1 == *next).flat_map(|run| match run {
        [first, _, .., last] => vec![format!("{first} to {last}")],
        short => short.iter().map(u32::to_string).collect(),
    });
    format!("{} {}", if numbers.len() == 1 { "line" } else { "lines" }, listed(runs))
}

/// Code on one line between backticks, if it is short enough to read there.
pub fn code(text: &str) -> Option<String> {
    let joined = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    let fits = joined.chars().count() <= LONGEST_QUOTE && !joined.contains(['`', '\r']) && !joined.contains("//");
    (fits && !joined.trim().is_empty()).then(|| format!("`{}`", joined.trim()))
}

/// Output as a C string, so that its spaces and line ends can be seen.
pub fn output(bytes: &[u8]) -> String {
    let shown = |character: char| match character {
        '`' => "'".to_owned(),
        '\n' | '\t' | '\r' | '\0' => character.escape_debug().to_string(),
        _ if character.is_ascii_control() => format!("\\x{:02x}", u32::from(character)),
        _ if character.is_control() => character.escape_debug().to_string(),
        _ => character.to_string(),
    };
    let mut characters = Ending::split(bytes).0.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(shown).chain(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")))
    });
    let text: String = characters.by_ref().take(LONGEST_QUOTE).collect();
    format!("`\"{text}\"`{}", if characters.next().is_some() { "..." } else { "" })
}

/// Two outputs, each from a little before the point where they part if they would else be cut before it.
pub fn contrasted(one: &[u8], other: &[u8]) -> [String; 2] {
    let shared: usize = one.iter().zip(other).take_while(|(one, other)| one == other).count();
    let earliest: usize = if shared + LEAST_CONTEXT > LONGEST_QUOTE { shared - LEAST_CONTEXT } else { 0 };
    let start: usize = (0..=earliest).rev().find(|&at| one.get(at).is_none_or(u8::is_ascii)).unwrap_or(0);
    [one, other].map(|text| format!("{}{}", if start > 0 { "..." } else { "" }, output(&text[start..])))
}

pub fn capitalised(mut sentence: String) -> String {
    if let Some(first) = sentence.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    sentence
}

/// A variable's value, as a character where the program keeps characters in it.
pub fn shown(tree: &Tree, name: &str, value: &Value) -> String {
    let is_read = || crate::trace::is_read_by_character(tree.words(tree.whole()), name);
    match *value {
        Value::Int(-1) | Value::Char(u8::MAX) if is_read() => "`EOF`".into(),
        Value::Int(code @ 0..=127) if is_read() => format!("{} (code {code})", Value::Char(code as u8)),
        Value::Char(code @ 128..) => (code as i8).to_string(),
        _ => value.to_string(),
    }
}
