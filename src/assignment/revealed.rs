//! How much of a solution a fix gives away.
//!
//! Both the fix and the reference are measured in *words*: tokens other than brackets, commas and semicolons. Nothing
//! here grows with the student's file, so padding it buys nothing.

use std::collections::BTreeSet;

use sha2::{Digest, Sha256};

use crate::c::lexer::{self, Token};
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
    let changes: BTreeSet<(Vec<&str>, Vec<&str>)> = (edits.iter().filter(|edit| !edit.only_indents(text)))
        .map(|edit| (words(text.get(edit.span.range()).unwrap_or_default()), words(&edit.replacement)))
        .collect();
    let told = |(old, new): &(Vec<&str>, Vec<&str>)| {
        let head = old.iter().zip(new).take_while(|(old, new)| old == new).count();
        let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(old, new)| old == new).count();
        let is_moved = changes.iter().any(|(removed, _)| removed == new);
        if is_moved { 1 } else { (new.len() - head - tail).max(1) as u32 }
    };
    let code: Vec<&[&str]> = changes.iter().map(|(_, new)| &new[..]).collect();
    let digest = Sha256::digest(serde_json::json!([mistake, code]).to_string());
    let id = digest[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    Piece { mistake, id, words: changes.iter().map(told).sum() }
}

/// The words that a student would have to write: not those of `#include`s, limits and functions' headings.
pub fn solution_words(reference: &str) -> u32 {
    let tokens = without_includes(reference);
    let (mut count, mut depth, mut is_limit, mut is_macro) = (0, 0, false, false);
    for token in &tokens {
        is_macro = if token.starts_line { token.text == "#" } else { is_macro };
        is_limit = token.text == "assert" || is_limit && token.text != ";";
        depth += i32::from(token.text == "{") - i32::from(token.text == "}");
        count += u32::from((depth > 0 || is_macro) && !is_limit && is_word(token.text));
    }
    count
}

fn words(code: &str) -> Vec<&str> {
    without_includes(code).into_iter().map(|token| token.text).filter(|text| is_word(text)).collect()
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
    use crate::base::Span;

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
        let reference = "#include <assert.h>\n#define K 3\nint f(int n) { assert(n > 0 && n < 9); return K * n; }";
        assert_eq!(solution_words(reference), 4 + 4);
    }
}
