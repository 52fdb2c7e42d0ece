//! How a student lays code out.

use c::line_end;

use super::difference::Words;
use crate::patch::would_join;

pub struct Habits {
    pub line_end: &'static str,
    /// One level of it.
    pub indent: String,
    pub brace_on_own_line: bool,
    pub space_before_brace: bool,
    pub else_after_brace: bool,
    spaces_assignments: bool,
    spaces_comparisons: bool,
    spaces_arithmetic: bool,
    spaces_commas: bool,
    spaces_keywords: bool,
}

const KEYWORDS: [&str; 4] = ["if", "for", "while", "switch"];
const TYPES: [&str; 7] = ["int", "char", "long", "float", "double", "void", "unsigned"];
const ASSIGNMENTS: [&str; 6] = ["=", "+=", "-=", "*=", "/=", "%="];
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];
const ARITHMETIC: [&str; 5] = ["+", "-", "*", "/", "%"];

impl Words<'_> {
    /// The white space and comments before a token, or at the end of the text.
    pub fn gap(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |earlier| self.spans[earlier].end as usize);
        &self.tree.text[start..self.spans.get(index).map_or(self.tree.text.len(), |span| span.start as usize)]
    }

    /// The white space before a token that starts its line.
    pub fn indentation(&self, index: usize) -> Option<&str> {
        let gap = self.gap(index);
        gap.rfind(['\n', '\r']).map(|at| &gap[at + 1..]).filter(|rest| rest.trim().is_empty())
    }
}

impl Habits {
    pub fn of(words: &Words) -> Self {
        let pairs =
            || (1..words.texts.len()).map(|index| (words.texts[index - 1], words.gap(index), words.texts[index]));
        let mostly = |applies: &dyn Fn(&str, &str) -> bool, holds: &dyn Fn(&str) -> bool| {
            let gaps: Vec<_> = pairs().filter(|pair| applies(pair.0, pair.2)).map(|pair| holds(pair.1)).collect();
            (!gaps.is_empty()).then(|| 2 * gaps.iter().filter(|&&holds| holds).count() >= gaps.len())
        };
        let spaced_after = |symbols: &[&str]| mostly(&|left, _| symbols.contains(&left), &|gap| !gap.is_empty());
        let breaks = |gap: &str| gap.contains(['\n', '\r']);
        let opens_block = |left: &str, right: &str| right == "{" && left != "=";
        let spaces_assignments = spaced_after(&ASSIGNMENTS).or(spaced_after(&COMPARISONS)).unwrap_or(true);
        let first_indent =
            (0..words.texts.len()).filter_map(|index| words.indentation(index)).find(|indent| !indent.is_empty());
        Self {
            line_end: line_end(&words.tree.text),
            indent: first_indent.unwrap_or("    ").into(),
            brace_on_own_line: mostly(&opens_block, &breaks).unwrap_or(false),
            space_before_brace: mostly(&opens_block, &|gap| !gap.is_empty()).unwrap_or(true),
            else_after_brace: mostly(&|left, right| (left, right) == ("}", "else"), &|gap| !breaks(gap))
                .unwrap_or(false),
            spaces_assignments,
            spaces_comparisons: spaced_after(&COMPARISONS).unwrap_or(spaces_assignments),
            spaces_arithmetic: spaced_after(&["+", "/", "%"]).unwrap_or(spaces_assignments),
            spaces_commas: spaced_after(&[","]).unwrap_or(spaces_assignments),
            spaces_keywords: spaced_after(&KEYWORDS).unwrap_or(spaces_assignments),
        }
    }

    /// Whether a space goes between `left` and `right` on one line. `earlier` comes before both.
    pub fn wants_space(&self, earlier: &str, left: &str, right: &str) -> bool {
        let ends_value = |word: &str| {
            let is_word = word.starts_with(|first: char| first.is_alphanumeric() || "_'\"".contains(first));
            (is_word && !TYPES.contains(&word) && !matches!(word, "return" | "case" | "else"))
                || matches!(word, ")" | "]" | "++" | "--")
        };
        let is_prefix =
            matches!(left, "!" | "~") || (matches!(left, "-" | "&" | "*" | "++" | "--") && !ends_value(earlier));
        let is_cast = left == ")" && TYPES.contains(&earlier);
        let operator = if ends_value(left) && !matches!(left, "++" | "--") { right } else { left };
        would_join(left, right)
            || [left, right].contains(&"?")
            || match (left, right) {
                (_, ":") if earlier == "case" => false,
                (_, "," | ";" | ")" | "]" | "[" | "." | "->" | "}") | ("(" | "[" | "." | "->" | "{", _) => false,
                _ if is_prefix || is_cast => false,
                ("," | ";", _) => self.spaces_commas,
                (_, "(") if KEYWORDS.contains(&left) => self.spaces_keywords,
                (_, "(" | "++" | "--") if ends_value(left) => false,
                _ if ASSIGNMENTS.contains(&operator) => self.spaces_assignments,
                _ if COMPARISONS.contains(&operator) => self.spaces_comparisons,
                _ if ARITHMETIC.contains(&operator) => self.spaces_arithmetic,
                _ => true,
            }
    }
}
