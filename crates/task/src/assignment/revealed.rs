//! How much of a solution a fix gives away.
//!
//! Both the fix and the reference are measured in *words*: tokens other than brackets, commas and semicolons. Of a
//! whole program only the working code counts, so padding buys nothing on either side.

use std::collections::BTreeSet;

use c::lexer::Token;
use c::{Surroundings, lexer};

use super::{Assignment, Brief, working};
use crate::report::{Edit, Report};

/// A mistake whose fix brings in no more words than this is a slip, such as `<` for `<=` or a missing `i++`.
const SLIP_WORDS: u32 = 2;

/// The new code of one mistake, or of the edits that belong to none.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    /// `None` for the edits that only a proof needs.
    pub mistake: Option<String>,
    /// The same whenever the same code is offered for the same mistake.
    pub id: String,
    pub words: u32,
    /// The new tokens, with the brackets, commas and semicolons among them.
    pub tokens: u32,
}

/// The size of a reference's working code.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SolutionSize {
    /// The words that a student would have to write: not those of limits and of functions' headings.
    pub words: u32,
    pub tokens: u32,
}

impl Piece {
    pub fn is_slip(&self) -> bool {
        self.words <= SLIP_WORDS
    }
}

/// All the new code in a whole answer for `text`.
pub fn pieces(text: &str, report: &Report) -> Vec<Piece> {
    let of_mistakes = report.hints.iter().filter_map(|mistake| Some((&mistake.id, &mistake.fix.as_ref()?.edits)));
    let mut groups: Vec<(Option<String>, Vec<&Edit>)> =
        of_mistakes.map(|(id, edits)| (Some(id.clone()), edits.iter().collect())).collect();
    let all = report
        .repair
        .iter()
        .chain(&report.suggestion)
        .flat_map(|fix| &fix.edits)
        .filter(|edit| !edit.only_indents(text));
    let others: Vec<&Edit> = all.filter(|edit| groups.iter().all(|(_, edits)| !edits.contains(edit))).collect();
    groups.extend((!others.is_empty()).then_some((None, others)));
    groups.into_iter().map(|(mistake, edits)| piece(text, mistake, &edits)).collect()
}

/// Every different edit tells at least one word. One that only moves the student's code or names a header tells no more.
fn piece(text: &str, mistake: Option<String>, edits: &[&Edit]) -> Piece {
    let changes = |split: fn(&str) -> Vec<&str>| -> Changes {
        let edits = edits.iter().filter(|edit| !edit.only_indents(text));
        edits.map(|edit| (split(text.get(edit.span.range()).unwrap_or_default()), split(&edit.replacement))).collect()
    };
    let in_words = changes(words);
    let code: Vec<&[&str]> = in_words.iter().map(|(_, new)| &new[..]).collect();
    let id: String = crate::digest::short(serde_json::json!([mistake, code]).to_string(), 8);
    Piece { mistake, id, words: told(&in_words), tokens: told(&changes(spellings)) }
}

/// The old and the new code of each different edit.
type Changes<'a> = BTreeSet<(Vec<&'a str>, Vec<&'a str>)>;

fn told(changes: &Changes) -> u32 {
    let told = |(old, new): &(Vec<&str>, Vec<&str>)| {
        let head = old.iter().zip(new).take_while(|(old, new)| old == new).count();
        let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(old, new)| old == new).count();
        let is_moved = changes.iter().any(|(removed, _)| removed == new);
        if is_moved { 1 } else { (new.len() - head - tail).max(1) as u32 }
    };
    changes.iter().map(told).sum()
}

impl SolutionSize {
    /// A reference that does not compile has no size, so nothing of it may be shown.
    pub fn of(assignment: &Assignment) -> Self {
        let Assignment { reference, brief, .. } = assignment;
        Self::of_text(&reference.text, reference.surroundings(brief))
    }

    fn of_text(reference: &str, surroundings: Surroundings) -> Self {
        let tokens = working_tokens(reference, surroundings);
        let (mut words, mut depth, mut is_macro) = (0, 0, false);
        for token in &tokens {
            is_macro = if token.starts_line { token.text == "#" } else { is_macro };
            depth += i32::from(token.text == "{") - i32::from(token.text == "}");
            words += u32::from((depth > 0 || is_macro) && is_word(token.text));
        }
        Self { words, tokens: tokens.len() as u32 }
    }
}

/// How many tokens of the student's own are working code, before their fix or after it. A program that only lacks its
/// `printf` has next to none before it.
pub fn own_working_tokens(text: &str, brief: &Brief, report: &Report) -> u32 {
    let count = |text: &str| working_tokens(text, brief.surroundings()).len() as u32;
    let fixed = report.repair.iter().chain(&report.suggestion).find_map(|fix| fix.source.as_deref());
    let new: u32 = pieces(text, report).iter().map(|piece| piece.tokens).sum();
    count(text).max(fixed.map_or(0, count).saturating_sub(new))
}

fn working_tokens<'a>(text: &'a str, surroundings: Surroundings) -> Vec<Token<'a>> {
    c::compile(text, surroundings).map(|compiled| working::tokens(text, &compiled.program)).unwrap_or_default()
}

fn spellings(code: &str) -> Vec<&str> {
    without_includes(code).into_iter().map(|token| token.text).collect()
}

fn words(code: &str) -> Vec<&str> {
    spellings(code).into_iter().filter(|text| is_word(text)).collect()
}

fn is_word(token: &str) -> bool {
    !matches!(token, "(" | ")" | "{" | "}" | "[" | "]" | "," | ";")
}

fn without_includes(code: &str) -> Vec<Token<'_>> {
    let tokens = lexer::tokens(code);
    let lines = tokens.chunk_by(|_, next| !next.starts_line);
    let is_include = |line: &&[Token]| matches!(line, [hash, word, ..] if hash.text == "#" && word.text == "include");
    lines.filter(|line| !is_include(line)).flatten().copied().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use c::Span;

    /// Each edit replaces the first place where its old text stands.
    fn told(text: &str, edits: &[(&str, &str)]) -> u32 {
        let edit = |(old, new): &(&str, &str)| {
            let start = text.find(old).unwrap();
            Edit { span: Span::new(start, start + old.len()), line: 1, replacement: (*new).into(), proof_only: false }
        };
        piece(text, None, &edits.iter().map(edit).collect::<Vec<_>>().iter().collect::<Vec<_>>()).words
    }

    #[test]
    fn only_new_code_counts() {
        assert_eq!(told("i < n", &[("i < n", "i <= n")]), 1);
        assert_eq!(told("x;", &[("", "if (n == 1) return 0;")]), 6);
        assert_eq!(told("x;", &[("", "#include <math.h>\n")]), 1);
        assert_eq!(told("{ print(a, b + c); }", &[("print(a, b + c);", ""), ("", "print(a, b + c);")]), 2);
    }

    #[test]
    fn what_a_fix_removes_pays_for_nothing() {
        assert_eq!(told("a = b + c; d = e;", &[("a = b + c; d = e;", "c = a + b;")]), 5);
    }

    #[test]
    fn limits_and_headings_are_no_part_of_a_solution() {
        let reference = "#include <assert.h>\n#define K 3\nint f(int n) { assert(n > 0 && n < 9); return K * n; }\n\
            int main(void) { int never = f(1) + f(2); return never; }";
        let driver = Some("int main(void) { return f(1); }");
        assert_eq!(SolutionSize::of_text(reference, driver.into()).words, 4 + 4);
    }
}
