//! From a repair's edits to mistakes, each with five steps of help. It reads only the student's text and the edits,
//! never the reference, so it works for a repair from any source and has nothing of the reference to give away.
//!
//! ```text
//! edits ─▶ change ─▶ group ─▶ witness   1 a failing input
//!         (in its    (one    ├ location 2 where
//!          context)  mistake)├ misconceptions, kinds   3 the cause,
//!                            ├ parting ─▶ evidence ─▶ claim   with what it does to the run
//!                            ├ blank    4 the line with a blank
//!                            └ fix      5 the fix
//! ```

mod blank;
mod change;
mod claim;
mod evidence;
mod evident;
mod fix;
mod group;
mod identity;
mod kinds;
mod location;
mod misconceptions;
mod origin;
mod parting;
mod region;
#[cfg(test)]
mod tests;
mod trace;
mod unrepaired;
mod versions;
mod witness;
mod words;

use std::rc::Rc;

use c::lexer::Token;
use c::syntax::{Item, Stmt, Unit};
use c::{Lines, Span, lexer};
use exec::Value;
use task::assignment::Brief;
use task::inputs::{Case, Counterexample, Subject, Suite};
use task::report::{Change, Edit, Explanation, Location, Mistake};

use crate::tree::Tree;
use change::PlacedEdit;
use claim::{Checked, Runs};
pub use evident::Evident;
use group::{Group, Record};
use kinds::Kind;
use misconceptions::{Attempt, Sign};
use trace::Trace;
pub use unrepaired::without_repair;
use versions::{Version, Versions};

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
        let is_read = || trace::is_read_by_character(self.tokens.iter().map(|it| it.text), name);
        match *value {
            Value::Int(-1) | Value::Char(u8::MAX) if is_read() => "`EOF`".into(),
            Value::Int(code @ 0..=127) if is_read() => format!("{} (code {code})", Value::Char(code as u8)),
            Value::Char(code @ 128..) => (code as i8).to_string(),
            _ => value.to_string(),
        }
    }

    /// The lines that a span lies on.
    fn extent(&self, span: Span) -> Vec<u32> {
        (self.line(span)..=self.lines.line(span.end.saturating_sub(1)).max(self.line(span))).collect()
    }

    /// A name that only the fix has may be the reference's, and is not to be quoted.
    fn has_word(&self, word: &str) -> bool {
        self.tokens.iter().any(|token| token.text == word)
    }

    fn functions(&self) -> impl Iterator<Item = (&str, Span)> {
        self.unit.items.iter().filter_map(|item| match item {
            Item::Function(function) => Some((&*function.declarator.name.as_ref()?.name, function.span)),
            Item::Declaration(_) => None,
        })
    }

    fn function_at(&self, span: Span) -> Option<&str> {
        self.functions().find(|function| function.1.contains(span)).map(|function| function.0)
    }

    /// The innermost statement that holds a span.
    fn statement_at(&self, span: Span) -> Option<&Stmt> {
        self.unit.items.iter().find_map(|item| match item {
            Item::Function(function) => change::enclosing(&function.body, span).pop(),
            Item::Declaration(_) => None,
        })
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
    let cases: Vec<Case> = suite.filter();
    let tree: Tree = Tree::new(file.text.into(), file.unit.clone(), failing.student.program.clone());
    let case: &Case = failing.counterexample.case();
    let trace: Trace = Trace::of(&mut versions.machine, failing.student, case);
    let signs: Vec<Sign> =
        misconceptions::signs(Attempt { tree: &tree, case, trace: &trace }).filter(|it| it.stands_alone).collect();
    let groups: Vec<Group> = group::groups(&file, &changes, &signs, &mut versions, &cases);
    let mut mistakes: Vec<Mistake> = Vec::new();
    for (group, witness) in &witness::for_each(failing, groups, &mut versions, suite) {
        let record: Record = Record::of(group, &mut versions, &cases);
        let location: Location = location::of_group(&file, group);
        let fix: Change = fix::described(&file, group, edits, &location.lines);
        mistakes.push(Mistake {
            id: identity::of_group(&file, group, &changes, &mistakes),
            failing_input: Some(witness.report(failing.brief)),
            location: Some(location),
            explanation: explained(&file, &tree, group, record, &mut versions, witness.case()),
            blanked: Some(blank::blanked(&file, group)),
            fix: Some(fix),
        });
    }
    mistakes
}

/// Step 3. It is about the run with this mistake alone left, and says so where the student's own run differs.
fn explained(
    file: &File,
    tree: &Tree,
    group: &[&PlacedEdit],
    record: Record,
    versions: &mut Versions,
    case: &Case,
) -> Option<Explanation> {
    let (own, whole): (Rc<Version>, Rc<Version>) = (versions.with(&[])?, versions.without(&[])?);
    let left: Option<Rc<Version>> = versions.without(group).filter(|left| !Rc::ptr_eq(left, &own));
    let [own, mended]: [Trace; 2] = [own, whole].map(|version| versions.trace(&version, case));
    let left: Option<Trace> = left.map(|left| versions.trace(&left, case));
    let runs: Runs = Runs { file, case, faulty: left.as_ref().unwrap_or(&own), mended: Some(&mended) };
    let evidence: Option<Checked> = evidence::gather(runs, group);
    let spacing: Option<Checked> = evidence::spacing(runs).filter(|_| !record.is_substantial);
    let mut signs = misconceptions::signs(Attempt { tree, case, trace: runs.faulty });
    let kind: Kind = signs.find(|sign| sign.is_mended_by(group)).map(|sign| sign.kind).unwrap_or_else(|| {
        kinds::classify(&kinds::Facts {
            file,
            changes: group,
            fault: runs.faulty.outcome.fault(),
            misses_input: runs.faulty.outcome.ignored_shortfall.is_some(),
            evidence: evidence.as_ref().map(Checked::claim),
            spacing: spacing.as_ref(),
            passes_some: record.passed > 0,
        })
    });
    let told: String = evidence.map_or(String::new(), |checked| {
        let when: &str =
            if checked.claim().is_seen(file, case, &own) { "" } else { "once the other mistakes are mended, " };
        format!(" On the failing input, {when}{}", checked.clause(file))
    });
    Some(Explanation { kind: kind.name.into(), title: kind.title.into(), text: kind.text + &told })
}
