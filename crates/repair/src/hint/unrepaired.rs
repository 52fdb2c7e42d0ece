//! The first three steps for a failure with no known cause and no fix. They follow the fault or the first wrong output
//! back to the line that decided it.

use c::Span;
use c::syntax::Expr;
use exec::{End, Ending, FaultKind, Machine, Print, Snapshot};
use task::inputs::{Case, Counterexample, Subject};
use task::report::{Explanation, Location, Mistake};

use super::claim::{Claim, Event, Gap, Holding, Row, Runs, Setting, Wanted};
use super::kinds::{Kind, STRING_END, fault_words};
use super::local::HIDDEN;
use super::missed::missed_case;
use super::{Failing, identity, origin, slice};
use crate::Parting;
use crate::trace::Trace;
use crate::words;
use c::tree::{Expression, Statement, Tree, Usage, reads_input, writes_output};

/// A word of the expected output this long, which no string of the program has, is taken for a missing message.
const SHORTEST_MESSAGE: usize = 2;

/// More places than this are no help.
const MOST_SOURCES: usize = 8;

struct Symptom {
    /// The code to look at.
    span: Span,
    /// Other code that what goes wrong there is worked out from.
    sources: Vec<Span>,
    /// Whether the mistake is thought to be there, and not only to show there.
    is_cause: bool,
    kind: Kind,
}

struct Search<'a> {
    tree: &'a Tree,
    trace: &'a Trace,
    runs: Runs<'a>,
}

/// A program that still fails when its known mistakes are mended.
#[derive(Clone, Copy)]
pub struct Remainder<'a> {
    pub tree: &'a Tree,
    pub case: &'a Case,
    /// The student's own run on that case, if it fails.
    pub shown: Option<&'a Counterexample>,
    /// Whether anything has been mended.
    pub is_hidden: bool,
    /// Other cases, which may show what kind of input it fails on.
    pub cases: &'a [Case],
}

/// `parting` is where the student's values first differ from the reference's, if that is known. `earlier` are the hints
/// before this one, which it does not repeat.
pub fn of_remainder(
    failing: Failing,
    Remainder { tree, case, shown, is_hidden, cases }: Remainder,
    parting: impl FnOnce() -> Option<Parting>,
    earlier: &[Mistake],
) -> Option<Mistake> {
    let trace: Trace = Trace::of(&mut Machine::new(), &Subject::new(&tree.text, &tree.program), case);
    let runs: Runs = Runs { tree, case, faulty: &trace, mended: None };
    let search: Search = Search { tree, trace: &trace, runs };
    let Symptom { span, sources, is_cause, kind } = (search.fault())
        .or_else(|| search.ending())
        .or_else(|| search.spacing())
        .or_else(|| search.unread_input())
        .or_else(|| search.missing_message())
        .or_else(|| search.parting(parting()?))
        .or_else(|| search.wrong_output())
        .or_else(|| search.early_end())
        .filter(|symptom| search.is_own(symptom.span))?;
    let line: u32 = tree.line(span);
    let mut places = earlier.iter().flat_map(|hint| &hint.location);
    places.all(|place| !place.lines.contains(&line)).then_some(())?;
    let mut lines: Vec<u32> = sources.iter().map(|&source| tree.line(source)).chain([line]).collect();
    lines.sort_unstable();
    lines.dedup();
    let text: String = match is_cause {
        _ if lines.len() > 1 => {
            format!("What goes wrong is worked out on {}. The mistake is there, or before.", words::lines(&lines))
        }
        true => format!("Start by looking at line {line}."),
        false => format!("Start at line {line}. The mistake is there, or in code that runs before it."),
    };
    let told: String =
        kind.text + &missed_case(tree, case, cases).unwrap_or_default() + if is_hidden { HIDDEN } else { "" };
    Some(Mistake {
        id: identity::unused(&format!("unrepaired {}", kind.name), earlier),
        failing_input: Some(shown.unwrap_or(failing.counterexample).report(failing.brief)),
        location: Some(Location { lines, text }),
        explanation: Some(Explanation { kind: kind.name.into(), title: kind.title.into(), text: told }),
        blanked: None,
        fix: None,
        is_local: false,
    })
}

fn cause(span: Span, name: &'static str, title: &'static str, text: String) -> Option<Symptom> {
    Some(Symptom { span, sources: Vec::new(), is_cause: true, kind: Kind { name, title, text: text.trim().into() } })
}

fn effect(span: Span, name: &'static str, title: &'static str, text: String) -> Option<Symptom> {
    Some(Symptom { is_cause: false, ..cause(span, name, title, text)? })
}

impl Search<'_> {
    /// A sentence and a space, if the claim is true.
    fn told(&self, claim: Claim) -> Option<String> {
        Some(words::capitalised(claim.check(self.runs)?.clause(self.tree)) + " ")
    }

    fn told_of(&self, at: usize, event: Event) -> Option<String> {
        let snapshot: &Snapshot = &self.trace.snapshots[at];
        self.told(Claim::At { code: snapshot.span, setting: Setting::of(self.tree, snapshot, None, &[]), event })
    }

    fn row(&self) -> String {
        let row: Row = Row::first_wrong(&self.trace.outcome.output, self.runs.case, self.trace.agreement);
        self.told(Claim::Row(row)).unwrap_or_default()
    }

    fn is_own(&self, span: Span) -> bool {
        !self.tree.source(span).is_empty()
    }

    /// The last step of the student's own.
    fn last(&self) -> Option<usize> {
        self.trace.snapshots.iter().rposition(|it| self.is_own(it.span)).filter(|_| self.trace.is_whole)
    }

    fn fault(&self) -> Option<Symptom> {
        let summary = self.trace.fault.as_ref()?;
        let (name, span): (&'static str, Span) = match &self.trace.outcome.end {
            End::Fault(fault) if self.is_own(fault.span) => (fault.kind.name(), fault.span),
            End::Fault(fault) => (fault.kind.name(), self.trace.snapshots[self.last()?].span),
            _ => {
                ("endless-loop", self.trace.snapshots.iter().rfind(|it| self.tree.line(it.span) == summary.line)?.span)
            }
        };
        let (title, lesson): (&'static str, &str) = fault_words(name);
        let lesson: &str = match self.trace.outcome.fault().map(|fault| &fault.kind) {
            Some(&FaultKind::BufferTooSmall { needed, room, .. }) if needed == u64::from(room) + 1 => STRING_END,
            _ => lesson,
        };
        let told: String = Claim::Fault(summary.clone()).check(self.runs)?.clause(self.tree);
        effect(span, name, title, format!("{lesson} On the failing input, {told}"))
    }

    /// The output is right, but not the status or a file.
    fn ending(&self) -> Option<Symptom> {
        let (actual, expected): (&[u8], &[u8]) = (&self.trace.outcome.output, &self.runs.case.expected);
        self.runs.case.options().compare.same(Ending::split(actual).0, Ending::split(expected).0).then_some(())?;
        let span: Span = self.trace.snapshots[self.last()?].span;
        match (Ending::status_in(actual), Ending::status_in(expected)) {
            (Some(actual), Some(expected)) if actual != expected => {
                let text: String =
                    format!("The program ends here with the status {actual}, where {expected} is expected.");
                effect(span, "wrong-status", "The exit status is wrong", text)
            }
            _ => {
                let text: &str = "When the program ends here, its files do not hold what they should.";
                effect(span, "wrong-file", "A file is wrong", text.into())
            }
        }
    }

    fn spacing(&self) -> Option<Symptom> {
        let text: String = self.told(Claim::Spacing(Gap::first_wrong(&self.trace.outcome.output, self.runs.case)?))?;
        let print: &Print =
            self.trace.outcome.prints.iter().rfind(|it| it.output.start <= self.trace.agreement.output)?;
        let text: String = format!("On this input, only the spacing is wrong. {text}{}", self.row());
        cause(
            Some(print.span).filter(|it| self.is_own(*it))?,
            "output-spacing",
            "The spacing of the output is off",
            text,
        )
    }

    /// A program whose reading is in a loop may well stop on purpose.
    fn unread_input(&self) -> Option<Symptom> {
        let outcome = &self.trace.outcome;
        let last: Span =
            outcome.reads.last().filter(|_| outcome.unread_input && !self.tree.program.rules.has_preamble)?.span;
        let own: &Statement = self.tree.statements.iter().rfind(|it| it.span.contains(last))?;
        let is_only_pass: bool = outcome.reads.iter().filter(|it| it.span == last).count() == 1;
        let has_later: bool =
            self.tree.calls(Span { start: own.span.end, ..self.tree.whole() }).any(|it| reads_input(it.1));
        (is_only_pass && own.in_loop.is_none() && !own.is_loop() && !has_later).then_some(())?;
        let told: String =
            self.told(Claim::Unread(self.runs.case.input.get(outcome.consumed..)?.trim_ascii().into()))?;
        let text: String =
            format!("This is the last read that your program makes. {told}Check what the task says the input holds.");
        cause(last, "missing-input", "Something is not read", text)
    }

    /// A word that is expected where the output goes wrong, and that the program has no way to print.
    fn missing_message(&self) -> Option<Symptom> {
        let Row { wanted, .. } = Row::first_wrong(&self.trace.outcome.output, self.runs.case, self.trace.agreement);
        let (wanted, input) = (String::from_utf8_lossy(&wanted), String::from_utf8_lossy(&self.runs.case.input));
        let prints_letters: bool =
            self.tree.text.contains("%c") || self.tree.text.contains("%s") || self.tree.has_word("putchar");
        (!prints_letters || !input.contains(char::is_alphabetic)).then_some(())?;
        let is_written =
            |word: &str| self.tree.all_tokens().any(|it| it.text.starts_with('"') && it.text.contains(word));
        let is_missing =
            |word: &&str| word.len() >= SHORTEST_MESSAGE && !is_written(word) && !matches!(*word, "nan" | "inf");
        let word: &str =
            wanted.split(|it: char| !it.is_alphabetic()).filter(is_missing).max_by_key(|word| word.len())?;
        let is_ours: bool =
            self.tree.function_named("main").is_some() && !self.tree.all_tokens().any(|it| it.text.starts_with('\''));
        let last_print = self.trace.outcome.prints.last().map(|print| print.span);
        let span: Span = self
            .trace
            .wrong_print()
            .map(|it| it.span)
            .or(last_print)
            .or(self.last().map(|at| self.trace.snapshots[at].span))?;
        let text: String = format!(
            "{}The word `{word}` is in none of your program's strings: either a text is spelt otherwise than in the task, or a case of the task is not handled yet.",
            self.row()
        );
        cause(span, "missing-message", "An expected text is never printed", text)
            .filter(|_| is_ours && self.is_own(span))
    }

    /// Two right programs may go through their data in different ways, so a counter that differs says nothing.
    fn parting(&self, Parting { span, name, value }: Parting) -> Option<Symptom> {
        let counts = |it: &Expression| {
            let is_place: bool = it.usage == Usage::Index || self.tree.statements[it.statement].is_loop();
            is_place && self.tree.words(it.span).any(|word| *word == *name)
        };
        let is_counter: bool = self.tree.expressions.iter().any(counts);
        let holding: Holding = Holding { name: name.to_string(), held: value, wanted: Wanted::Unknown };
        let mut visits =
            (0..self.trace.snapshots.len()).filter(|&at| !is_counter && self.trace.snapshots[at].span == span);
        let told: String = visits.find_map(|at| self.told_of(at, Event::Leaves(holding.clone())))?;
        let text: String = format!(
            "{told}Until then `{name}` has the same values as in a solution that is right, and here it does not."
        );
        cause(span, "values-part", "A value goes astray", text)
    }

    fn wrong_output(&self) -> Option<Symptom> {
        let (print, wrong): (&Print, usize) = (self.trace.wrong_print()?, self.trace.agreement.output);
        let argument = print.arguments.iter().find(|it| it.output.start <= wrong && wrong <= it.output.end);
        let at: Option<usize> = self.trace.printer(wrong);
        if !self.is_own(print.span) {
            // The driver or the reference prints what the student's code has left in memory.
            let left = at.zip(argument).and_then(|(at, argument)| origin::in_memory(self.runs, at, argument.span));
            if let Some((from, set)) = left.filter(|(from, _)| self.is_own(self.trace.snapshots[*from].span)) {
                let text: String = format!("Your function leaves a wrong value. {}", self.step_told(from, set));
                return effect(
                    self.trace.snapshots[from].span,
                    "wrong-result",
                    "A function gives the wrong result",
                    text,
                );
            }
            let last: usize = self.last()?;
            let (span, told) = self.origin(last, self.trace.snapshots[last].expressions(self.tree).pop());
            let text: String = format!("Your function ends with the wrong result. {told}");
            return effect(span, "wrong-result", "A function gives the wrong result", text);
        }
        let value = argument.and_then(|argument| self.tree.expressions.iter().find(|it| it.span == argument.span));
        let (span, told) = at.map_or((print.span, String::new()), |at| self.origin(at, value.map(|it| &*it.node)));
        let text: String = format!("{}It is printed on line {}. {told}", self.row(), self.tree.line(print.span));
        let was_run = |code: Span| !self.trace.is_whole || self.trace.snapshots.iter().any(|it| it.span == code);
        let seed: Span = argument.map(|it| it.span).filter(|it| span.contains(*it)).unwrap_or(span);
        let sources: Vec<Span> = slice::sources(self.tree, seed, MOST_SOURCES, &was_run);
        Some(Symptom { sources, ..effect(span, "wrong-output", "The output goes wrong", text)? })
    }

    fn early_end(&self) -> Option<Symptom> {
        let last: Option<usize> = self.last();
        let prints_later = |test: usize| {
            let own = self.trace.snapshots[test].statement(self.tree);
            own.is_some_and(|own| self.tree.calls(own.span).any(|call| writes_output(call.1)))
        };
        let test = (0..last.map_or(0, |last| last + 1))
            .rfind(|&at| self.trace.snapshots[at].is_test(self.tree) && prints_later(at));
        let last_print = self.trace.outcome.prints.last().map(|print| print.span).filter(|it| self.is_own(*it));
        let (span, told): (Span, String) = match test.and_then(|at| Some((at, self.decision(at)?))) {
            Some((at, told)) => (
                self.trace.snapshots[at].span,
                format!("{told}That is the last test that could have led to more output."),
            ),
            None => (
                last_print.or(last.map(|last| self.trace.snapshots[last].span)).or(self
                    .tree
                    .functions
                    .last()
                    .map(|it| it.node.span))?,
                String::new(),
            ),
        };
        let text: String = self.row() + &told;
        effect(span, "output-stops-early", "The output stops too early", text)
    }

    fn decision(&self, at: usize) -> Option<String> {
        let is_true: bool = self.trace.decision(at, self.trace.snapshots[at].statement(self.tree)?)?;
        self.told_of(at, Event::Decides { is_true, is_wrong: false })
    }

    /// The line that the `value` of the step at `at` goes back to, and what happens there.
    fn origin(&self, at: usize, value: Option<&Expr>) -> (Span, String) {
        let (from, set): (usize, Option<Holding>) = origin::of(self.runs, at, value);
        let span: Span = self.trace.snapshots[from].span;
        let line: u32 = self.tree.line(span);
        let is_here: bool = line == self.tree.line(self.trace.snapshots[at].span);
        let link: String = if is_here { String::new() } else { format!("That goes back to line {line}. ") };
        (span, link + &self.step_told(from, set))
    }

    fn step_told(&self, at: usize, set: Option<Holding>) -> String {
        let told: Option<String> = set.and_then(|holding| self.told_of(at, Event::Leaves(holding)));
        told.or_else(|| self.decision(at)).unwrap_or_default()
    }
}
