//! The first three steps where no fix is known. They name a likely cause; failing that, they follow the first wrong
//! output back to the line that decided it.

use c::Span;
use c::syntax::Expr;
use exec::{End, Ending, FaultKind, Machine, Print, Snapshot};
use task::report::{Explanation, Location, Mistake};

use super::claim::{Claim, Event, Gap, Holding, Row, Runs, Setting, Wanted};
use super::kinds::{Kind, STRING_END, fault_words};
use super::misconceptions::{self, Attempt};
use super::trace::Trace;
use super::{Failing, identity, origin, words};
use crate::Parting;
use c::tree::{Expression, Statement, Tree, Usage, reads_input, writes_output};

/// A word of the expected output this long, which no string of the program has, is taken for a missing message.
const SHORTEST_MESSAGE: usize = 2;

struct Symptom {
    /// The code to look at.
    span: Span,
    /// Whether the mistake is thought to be there, and not only to show there.
    is_cause: bool,
    kind: Kind,
}

struct Search<'a> {
    tree: &'a Tree,
    trace: &'a Trace,
    runs: Runs<'a>,
}

/// `parting` is where the student's values first differ from the reference's, if that is known.
pub fn without_repair(failing: Failing, parting: Option<Parting>) -> Option<Mistake> {
    let _stage = tracing::info_span!("hints").entered();
    let Failing { student, counterexample, brief } = failing;
    let tree: Tree = Tree::parse(student.text, brief.surroundings())?;
    let trace: Trace = Trace::of(&mut Machine::new(), student, counterexample.case());
    let runs: Runs = Runs { tree: &tree, case: counterexample.case(), faulty: &trace, mended: None };
    let search: Search = Search { tree: &tree, trace: &trace, runs };
    let Symptom { span, is_cause, kind } = (search.misconception())
        .or_else(|| search.missing_start().filter(|_| brief.driver.is_none()))
        .or_else(|| search.fault())
        .or_else(|| search.ending())
        .or_else(|| search.spacing())
        .or_else(|| search.extra_output())
        .or_else(|| search.unread_input())
        .or_else(|| search.missing_message())
        .or_else(|| search.parting(parting?))
        .or_else(|| search.wrong_output())
        .or_else(|| search.early_end())?;
    let line: u32 = tree.line(span);
    let text: String = match is_cause {
        true => format!("Start by looking at line {line}."),
        false => format!("Start at line {line}. The mistake is there, or in code that runs before it."),
    };
    Some(Mistake {
        id: identity::hashed(&format!("unrepaired {}", kind.name)),
        failing_input: Some(counterexample.report(brief)),
        location: Some(Location { lines: vec![line], text }),
        explanation: Some(Explanation { kind: kind.name.into(), title: kind.title.into(), text: kind.text }),
        blanked: None,
        fix: None,
    })
}

fn cause(span: Span, name: &'static str, title: &'static str, text: String) -> Option<Symptom> {
    Some(Symptom { span, is_cause: true, kind: Kind { name, title, text: text.trim().into() } })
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

    /// The call that prints the first wrong character.
    fn wrong_print(&self) -> Option<&Print> {
        let (output, wrong): (&[u8], usize) = (&self.trace.outcome.output, self.trace.agreement.output);
        let print: &Print = self.trace.outcome.prints.iter().find(|print| print.output.contains(&wrong))?;
        Some(print).filter(|_| output.get(wrong..).is_some_and(|rest| !Ending::split(rest).0.trim_ascii().is_empty()))
    }

    fn misconception(&self) -> Option<Symptom> {
        let was_run = |span: Span| {
            let overlaps = |it: &Snapshot| it.span.contains(span) || span.contains(it.span);
            let is_declaration = |it: &Statement| it.is_declaration() && it.span.contains(span);
            let is_global: bool = self.tree.statement_at(span).is_none();
            !self.trace.is_whole
                || is_global
                || self.trace.snapshots.iter().any(overlaps)
                || self.tree.statements.iter().any(is_declaration)
        };
        let attempt: Attempt = Attempt { tree: self.tree, case: self.runs.case, trace: self.trace };
        let sign = misconceptions::signs(attempt).find(|sign| sign.stands_alone && was_run(sign.span))?;
        Some(Symptom { span: sign.span, is_cause: true, kind: sign.kind })
    }

    /// A program that does not yet read, or does not yet print.
    fn missing_start(&self) -> Option<Symptom> {
        let (tree, outcome, case) = (self.tree, &self.trace.outcome, self.runs.case);
        let span: Span =
            tree.functions[tree.function_named("main").filter(|_| !tree.program.rules.has_preamble)?].node.span;
        let has_call = |is_wanted: fn(&str) -> bool| tree.calls(tree.whole()).any(|call| is_wanted(call.1));
        if outcome.consumed == 0 && !case.input.trim_ascii().is_empty() && !has_call(reads_input) {
            let text: &str = "Your program never reads its input, so its answer cannot depend on it. Begin by reading each value that the task gives into a variable.";
            return cause(span, "input-not-read", "The input is never read", text.into());
        }
        (outcome.output.is_empty() && outcome.fault().is_none() && !has_call(writes_output)).then_some(())?;
        let text: String = format!(
            "Your program prints nothing yet. For this input it should print {}. Work that out by hand first, and then write the same steps in C.",
            words::output(&case.expected)
        );
        cause(span, "nothing-printed", "Nothing is printed yet", text)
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

    /// A statement without whose output more of the expected text would be matched, such as a prompt.
    fn extra_output(&self) -> Option<Symptom> {
        let (print, outcome, case) = (self.wrong_print()?, &self.trace.outcome, self.runs.case);
        let others = outcome.prints.iter().filter(|other| other.span != print.span);
        let rest: Vec<u8> =
            others.flat_map(|other| outcome.output.get(other.output.clone())).flatten().copied().collect();
        let text: &[u8] = outcome.output.get(print.output.clone())?;
        let at: usize = self.trace.printer(print.output.start)?;
        let read = outcome.reads.first().filter(|_| print.arguments.is_empty());
        let is_prompt: bool =
            read.is_some_and(|read| self.trace.snapshots[..at].iter().all(|it| !it.span.contains(read.span)));
        // Under a test, it is more likely the test that is wrong.
        let own: &Statement = self.tree.statements.iter().rfind(|it| it.span.contains(print.span))?;
        let mut around = std::iter::successors(Some(own), |inner| Some(&self.tree.statements[inner.parent?]));
        let has_words: bool = text.iter().any(u8::is_ascii_alphabetic) && self.tree.source(print.span).contains('"');
        let is_repeated: bool = outcome.prints.iter().filter(|other| other.span == print.span).count() > 2;
        let is_needless: bool =
            case.accepts(&rest) || is_repeated && rest.trim_ascii().ends_with(case.expected.trim_ascii());
        let is_chosen: bool =
            around.any(|it| it.condition().is_some() && !(it.is_loop() && (has_words || is_repeated)));
        (is_prompt || !is_chosen && is_needless).then_some(())?;
        let told: String = self.told_of(at, Event::Prints { text: text.into(), wanted: None })?;
        let why: &str = match is_prompt {
            true => "A prompt counts as output too, and the task does not ask for this one.",
            false => "All that is expected for this input is printed by other statements, so this is one too many.",
        };
        cause(print.span, "extra-output", "Something extra is printed", format!("{told}{why}"))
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
        let (print, wrong): (&Print, usize) = (self.wrong_print()?, self.trace.agreement.output);
        if !self.is_own(print.span) {
            let last: usize = self.last()?;
            let (span, told) = self.origin(last, self.trace.snapshots[last].expressions(self.tree).pop());
            let text: String = format!("Your function ends with the wrong result. {told}");
            return effect(span, "wrong-result", "A function gives the wrong result", text);
        }
        let argument = print.arguments.iter().find(|it| it.output.start <= wrong && wrong <= it.output.end);
        let value = argument.and_then(|argument| self.tree.expressions.iter().find(|it| it.span == argument.span));
        let at: Option<usize> = self.trace.printer(wrong);
        let (span, told) = at.map_or((print.span, String::new()), |at| self.origin(at, value.map(|it| &*it.node)));
        let text: String = format!("{}It is printed on line {}. {told}", self.row(), self.tree.line(print.span));
        effect(span, "wrong-output", "The output goes wrong", text)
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
        let (from, set): (usize, Option<Holding>) = origin::of(self.tree, self.trace, at, value);
        let told: Option<String> = match set {
            Some(holding) => self.told_of(from, Event::Leaves(holding)),
            None => self.decision(from).or_else(|| self.told_of(from, Event::Reached)),
        };
        let span: Span = self.trace.snapshots[from].span;
        let link: String =
            if from == at { String::new() } else { format!("That goes back to line {}. ", self.tree.line(span)) };
        (span, link + &told.unwrap_or_default())
    }
}
