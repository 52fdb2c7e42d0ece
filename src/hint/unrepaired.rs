//! The first three steps where no fix is known. They name a likely cause, or failing that where the failure shows.

use super::misconceptions::{self, Attempt, Sign};
use super::trace::{Snapshot, Trace};
use super::{Failing, File, identity, words};
use crate::base::{Ending, Span};
use crate::c;
use crate::c::syntax::{Stmt, StmtKind};
use crate::exec::{Fault, Machine, Options, PointKind, Value};
use crate::inputs::Case;
use crate::repair::Parting;
use crate::repair::tree::{Tree, reads_input, writes_output};
use crate::report::{Explanation, Location, Mistake};

struct Symptom {
    span: Span,
    kind: &'static str,
    title: &'static str,
    text: String,
}

/// `parting` is where the student's values first differ from the reference's, if that is known.
pub fn without_repair(failing: Failing, parting: Option<Parting>) -> Option<Mistake> {
    let Failing { student, counterexample, brief } = failing;
    let file = File::new(student.text, c::parse(student.text, brief.surroundings()).ok()?);
    let (case, mut machine) = (counterexample.case(), Machine::new());
    let trace = Trace::of(&mut machine, student.program, &student.code, case);
    let options = Options { expected: Some(&case.expected), ..case.options() };
    let judged = machine.run(&student.code, &case.input, &options);
    let tree = Tree::new(file.text.into(), file.unit.clone(), student.program.clone());
    let was_run = |span: Span| {
        !trace.is_whole || trace.snapshots.iter().any(|it| it.span.contains(span) || span.contains(it.span))
    };
    let attempt = Attempt { tree: &tree, input: &case.input, outcome: &trace.outcome };
    let sign = misconceptions::signs(attempt)
        .find(|sign| sign.stands_alone && (was_run(sign.span) || sign.kind.name == "hidden-global"));
    let cause: Option<Symptom> = sign
        .map(|Sign { span, kind, .. }| Symptom { span, kind: kind.name, title: kind.title, text: kind.text })
        .or_else(|| of_missing_start(&tree, &trace, case).filter(|_| brief.driver.is_none()))
        .or_else(|| parting.filter(|_| judged.fault().is_none()).map(|parting| of_parting(&file, parting)));
    let is_cause: bool = cause.is_some();
    let symptom = match judged.fault() {
        _ if is_cause => cause,
        Some(fault) => of_fault(&file, &trace, fault, fault.message(student.program, student.text)),
        None if brief.compare.same(Ending::split(&judged.output).0, Ending::split(&case.expected).0) => {
            of_ending(&file, &trace, &judged.output, &case.expected)
        }
        None => of_output(&file, &trace, case, judged.agreement.output, judged.agreement.expected),
    }?;
    let line = file.line(symptom.span);
    let text = match is_cause {
        true => format!("Start by looking at line {line}."),
        false => format!("The failure first shows on line {line}. Its cause is there, or in code that runs before it."),
    };
    Some(Mistake {
        id: identity::hashed(&format!("unrepaired {}", symptom.kind)),
        failing_input: Some(counterexample.report(brief)),
        location: Some(Location { lines: vec![line], text }),
        explanation: Some(Explanation { kind: symptom.kind.into(), title: symptom.title.into(), text: symptom.text }),
        blanked: None,
        fix: None,
    })
}

/// A program that does not yet read, or does not yet print.
fn of_missing_start(tree: &Tree, trace: &Trace, case: &Case) -> Option<Symptom> {
    let span: Span = tree.functions[tree.function_named("main")?].node.span;
    let has_call = |is_wanted: fn(&str) -> bool| tree.calls(tree.whole()).any(|call| is_wanted(call.1));
    let is_plain: bool =
        !tree.program.rules.has_preamble && trace.outcome.fault().is_none_or(|it| it.kind.name() == "uninitialised");
    if is_plain && trace.outcome.consumed == 0 && !case.input.trim_ascii().is_empty() && !has_call(reads_input) {
        let text = "Your program never reads its input, so its answer cannot depend on it. Begin by reading each value that the task gives into a variable.";
        return Some(Symptom { span, kind: "input-not-read", title: "The input is never read", text: text.into() });
    }
    (is_plain && trace.outcome.output.is_empty() && trace.outcome.fault().is_none() && !has_call(writes_output)).then(|| {
        let text = format!("Your program prints nothing yet. For this input it should print {}. Work that out by hand first, and then write the same steps in C.", words::output(&case.expected));
        Symptom { span, kind: "nothing-printed", title: "Nothing is printed yet", text }
    })
}

fn of_parting(file: &File, Parting { span, name, value }: Parting) -> Symptom {
    let text = format!(
        "On the failing input, this line makes `{name}` {}. Until then `{name}` has the same values as in a solution that is right, and here it does not.",
        file.shown(&name, &value)
    );
    Symptom { span, kind: "values-part", title: "A value goes astray", text }
}

/// The last statement of the student's own that ran with at most `printed` bytes written.
fn last_own(file: &File, trace: &Trace, printed: usize) -> Option<usize> {
    trace
        .snapshots
        .iter()
        .rposition(|snapshot| trace.is_whole && snapshot.printed <= printed && !file.source(snapshot.span).is_empty())
}

fn of_fault(file: &File, trace: &Trace, fault: &Fault, message: String) -> Option<Symptom> {
    let last = last_own(file, trace, usize::MAX).map(|at| &trace.snapshots[at]);
    let span = if file.source(fault.span).is_empty() { last?.span } else { fault.span };
    let there = trace.snapshots.iter().rev().find(|snapshot| snapshot.span.contains(span));
    let setting = there.filter(|_| trace.is_whole).map(|there| there.setting(file, &there.expressions(file)));
    let text = match setting.filter(|setting| !setting.is_empty()) {
        Some(setting) => format!("{message} That is {}.", setting.trim_end_matches(", ")),
        None => message,
    };
    let title = match fault.kind.name() {
        "uninitialised" => "A variable is used before it has a value",
        "missing-return" => "A function ends without a result",
        "unterminated-string" => "A string has no end",
        "out-of-range" => "The program goes outside an array",
        "division-by-zero" => "A division by zero",
        "overflow" => "A number is too large for its type",
        "missing-ampersand" => "A read has nowhere to store its value",
        "format-mismatch" => "A format does not match its value",
        "endless-loop" => "A loop never ends",
        "leak" => "Memory is never freed",
        "stack-overflow" => "The program runs out of stack",
        _ => "The program does something that C does not allow",
    };
    Some(Symptom { span, kind: fault.kind.name(), title, text })
}

/// The output is right, but not the status or a file.
fn of_ending(file: &File, trace: &Trace, actual: &[u8], expected: &[u8]) -> Option<Symptom> {
    let span = trace.snapshots[last_own(file, trace, usize::MAX)?].span;
    Some(match (Ending::status_in(actual), Ending::status_in(expected)) {
        (Some(actual), Some(expected)) if actual != expected => {
            let text = format!("The program ends here with the status {actual}, where {expected} is expected.");
            Symptom { span, kind: "wrong-status", title: "The exit status is wrong", text }
        }
        _ => {
            let text = "When the program ends here, its files do not hold what they should.".into();
            Symptom { span, kind: "wrong-file", title: "A file is wrong", text }
        }
    })
}

/// `wrong` is the offset of the first wrong byte, and `matched` how much of the expected text came before it.
fn of_output(file: &File, trace: &Trace, case: &Case, wrong: usize, matched: usize) -> Option<Symptom> {
    let output = &trace.outcome.output;
    let print = trace.outcome.prints.iter().find(|print| print.output.contains(&wrong));
    let print = print.filter(|print| !output[print.output.start..].trim_ascii().is_empty());
    let Some(print) = print.filter(|print| !file.source(print.span).is_empty()) else {
        let last = &trace.snapshots[last_own(file, trace, usize::MAX)?];
        let rest = words::output(case.expected.get(matched..).unwrap_or_default());
        let (span, setting) = (last.span, last.setting(file, &last.expressions(file)));
        let test = last_test(file, trace, trace.snapshots.len()).unwrap_or_default();
        return Some(if print.is_some() {
            let text = words::capitalised(format!("{setting}the function ends here with the wrong result.{test}"));
            Symptom { span, kind: "wrong-result", title: "A function gives the wrong result", text }
        } else {
            let text =
                format!("The output is right as far as it goes, but the program ends without printing {rest}.{test}");
            Symptom { span, kind: "output-stops-early", title: "The output stops too early", text }
        });
    };
    let from = matched.saturating_sub(wrong - print.output.start);
    let rest = case.expected.get(from..).unwrap_or_default();
    let length = rest
        .iter()
        .skip(matched - from)
        .position(|byte| *byte == b'\n')
        .map_or(rest.len(), |at| at + matched - from + 1);
    let instead = match rest.trim_ascii() {
        [] => "when the output should have ended".to_owned(),
        _ => format!("where the expected output goes on with {}", words::output(&rest[..length])),
    };
    let at = last_own(file, trace, print.output.start).filter(|&at| trace.snapshots[at].span.contains(print.span));
    let snapshot = at.map(|at| &trace.snapshots[at]);
    let setting = snapshot.map(|snapshot| snapshot.setting(file, &snapshot.expressions(file))).unwrap_or_default();
    let mut text =
        words::capitalised(format!("{setting}this prints {} {instead}.", words::output(&output[print.output.clone()])));
    let argument =
        print.arguments.iter().find(|argument| argument.output.start <= wrong && wrong <= argument.output.end);
    let name = argument.map(|argument| file.source(argument.span));
    if let Some((name, line)) = name.zip(at).and_then(|(name, at)| Some((name, last_change(file, trace, at, name)?))) {
        text += &format!(" `{name}` got that value on line {line}.");
    } else if let Some(test) = at.filter(|_| argument.is_none()).and_then(|at| last_test(file, trace, at)) {
        text += &test;
    }
    Some(Symptom { span: print.span, kind: "wrong-output", title: "The output goes wrong", text })
}

/// The line that gave a variable the value that it has at the snapshot `at`.
fn last_change(file: &File, trace: &Trace, at: usize, name: &str) -> Option<u32> {
    let now = &trace.snapshots[at];
    let value: &Value = now.value(name)?;
    let same_call = trace.snapshots[..at].iter().rev().take_while(|earlier| earlier.depth >= now.depth);
    let setter =
        same_call.filter(|earlier| earlier.depth == now.depth).find(|earlier| earlier.value(name) != Some(value))?;
    Some(file.line(setter.span))
}

/// A sentence on the last branch or loop test before the snapshot `at`.
fn last_test(file: &File, trace: &Trace, at: usize) -> Option<String> {
    let is_test = |snapshot: &&Snapshot| {
        let is_branch = |own: &Stmt| matches!(own.kind, StmtKind::If { .. } | StmtKind::Switch { .. });
        snapshot.kind == PointKind::LoopTest || snapshot.statements(file).pop().is_some_and(is_branch)
    };
    let test = trace.snapshots[..at]
        .iter()
        .rev()
        .filter(|it| !file.source(it.span).is_empty())
        .find(is_test)
        .filter(|_| trace.is_whole)?;
    let setting = test.setting(file, &test.expressions(file));
    let setting = setting.strip_suffix(", ").map(|setting| format!(", {setting}")).unwrap_or_default();
    Some(format!(" The last test before that is on line {}{setting}.", file.line(test.span)))
}
