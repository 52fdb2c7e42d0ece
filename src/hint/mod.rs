//! From a repair's edits to mistakes, each with five steps of help. It reads only the student's text and the edits,
//! never the reference, so it works for a repair from any source and has nothing of the reference to give away.
//!
//! ```text
//! edits ─▶ change ─▶ group ─▶ witness   1 a failing input
//!         (in its    (one    ├ location 2 where
//!          context)  mistake)├ kinds + parting + evidence   3 what kind, with values
//!                            ├ blank    4 the line with a blank
//!                            └ fix      5 the fix
//! ```

mod blank;
mod change;
mod evidence;
mod fix;
mod group;
mod identity;
mod kinds;
mod location;
mod misconceptions;
mod parting;
#[cfg(test)]
mod tests;
mod trace;
mod unrepaired;
mod versions;
mod witness;
mod words;

use crate::assignment::Brief;
use crate::base::Span;
use crate::c::Lines;
use crate::c::lexer::{self, Token};
use crate::c::syntax::Unit;
use crate::exec::{Options, Value};
use crate::inputs::{Counterexample, Subject, Suite};
use crate::repair::tree::Tree;
use crate::report::{Edit, Explanation, Mistake};
use change::PlacedEdit;
use misconceptions::Attempt;
pub use unrepaired::without_repair;
use versions::Versions;

/// A program that is known to fail.
#[derive(Clone, Copy)]
pub struct Failing<'a> {
    pub student: &'a Subject<'a>,
    pub counterexample: &'a Counterexample,
    pub brief: &'a Brief,
}

/// The student's file, in the forms that the steps read.
struct File<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    lines: Lines<'a>,
    unit: Unit,
}

impl<'a> File<'a> {
    fn new(text: &'a str, unit: Unit) -> Self {
        Self { text, tokens: lexer::tokens(text), lines: Lines::new(text), unit }
    }

    fn line(&self, span: Span) -> u32 {
        self.lines.line(span.start)
    }

    /// Empty for a span in the driver.
    fn source(&self, span: Span) -> &'a str {
        self.text.get(span.range()).unwrap_or("")
    }

    /// A variable's value, as a character where the program keeps characters in it.
    fn shown(&self, name: &str, value: &Value) -> String {
        match *value {
            Value::Int(code @ 0..=127) if trace::is_read_by_character(self.tokens.iter().map(|it| it.text), name) => {
                format!("{} (code {code})", Value::Char(code as u8))
            }
            _ => value.to_string(),
        }
    }

    fn tokens_in(&self, span: Span) -> &[Token<'a>] {
        let start = self.tokens.partition_point(|token| token.span.start < span.start);
        &self.tokens[start..self.tokens.partition_point(|token| token.span.end <= span.end).max(start)]
    }
}

/// The mistakes that `edits` mend, in the order of the text. Edits that only a proof needs belong to none.
pub fn mistakes(failing: Failing, edits: &[Edit], suite: &mut Suite) -> Vec<Mistake> {
    let needed: Vec<&Edit> =
        edits.iter().filter(|edit| !edit.proof_only && !edit.only_indents(failing.student.text)).collect();
    let Some(mut versions) = Versions::new(failing, &needed) else { return Vec::new() };
    let file = File::new(failing.student.text, versions.unit().clone());
    let changes: Vec<PlacedEdit> =
        needed.iter().enumerate().map(|(index, edit)| PlacedEdit::new(&file, index, edit)).collect();
    let groups = group::groups(&file, &changes, &mut versions, suite);
    let tree = Tree::new(file.text.into(), file.unit.clone(), failing.student.program.clone());
    let mut mistakes: Vec<Mistake> = Vec::new();
    for group in &groups {
        // A run that never ends looks only slow to that search.
        let witness = witness::find(failing, group, &mut versions, suite)
            .or_else(|| (groups.len() == 1).then(|| failing.counterexample.clone()));
        let input = witness.as_ref().unwrap_or(failing.counterexample).case();
        let evidence = evidence::gather(&file, group, &mut versions, input);
        let options = Options { expected: None, record: true, ..input.options() };
        let outcome = versions.machine.run(&failing.student.code, &input.input, &options);
        let mut signs = misconceptions::signs(Attempt { tree: &tree, input: &input.input, outcome: &outcome });
        let kind = signs.find(|sign| sign.is_mended_by(group)).map(|sign| sign.kind).unwrap_or_else(|| {
            let (fault, is_only_spacing) = (evidence.fault.as_ref(), evidence.is_only_spacing);
            kinds::classify(&kinds::Facts { file: &file, changes: group, fault, is_only_spacing })
        });
        let text = [kind.text, evidence.text].join(" ").trim().to_owned();
        mistakes.push(Mistake {
            id: identity::of_group(&file, group, &changes, &mistakes),
            failing_input: witness.as_ref().map(|witness| witness.report(failing.brief)),
            location: Some(location::of_group(&file, group)),
            explanation: Some(Explanation { kind: kind.name.into(), title: kind.title.into(), text }),
            blanked: Some(blank::blanked(&file, group)),
            fix: Some(fix::described(&file, group, edits)),
        });
    }
    mistakes
}
