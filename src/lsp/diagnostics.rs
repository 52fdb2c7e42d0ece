//! What a program's session knows, as an editor's diagnostics.

use lsp_types::{Diagnostic, DiagnosticSeverity, Range, Url};
use task::report::{Mistake, Report, Severity, Verdict};

use super::places::Locator;
use super::program::{Buffers, Compiled, Program};
use crate::grade::Outline;
use crate::tutor::lines::{describe, lines_of, printable};
use crate::tutor::{Case, Session, advice, patch};

type Placed = (Url, Diagnostic);

pub fn of(program: &Program, buffers: &Buffers) -> Vec<Placed> {
    let session: &Session = &program.session;
    if session.is_solo() && !stands_alone(program) {
        return Vec::new();
    }
    let compiled: Option<(&str, &[c::Diagnostic])> = match (&session.report, &program.compiled) {
        (Some(report), _) if program.is_saved() => Some((session.text(), &report.diagnostics)),
        (_, Some(Compiled { text, diagnostics })) => Some((text, diagnostics)),
        (report, None) => report.as_ref().map(|report| (session.text(), &report.diagnostics[..])),
    };
    let of_compiler = compiled.into_iter().flat_map(|(text, all)| {
        let locator = Locator::new(text, &session.lesson.files, buffers);
        all.iter().filter_map(move |it| Some(of_compiler(locator.span(it.span)?, it)))
    });
    let locator = Locator::new(&program.typed, &session.lesson.files, buffers);
    let place = |(line, severity, lines): (u32, DiagnosticSeverity, Vec<String>)| {
        Some(placed(locator.line(now_at(program, line))?, severity, &lines))
    };
    of_compiler.chain(findings(program).into_iter().filter_map(place)).collect()
}

/// With no assignment, a file that is one part of a program would be told of errors that it does not have.
fn stands_alone(program: &Program) -> bool {
    let has_main = |bytes: &[u8]| Outline::of("main.c", bytes).has_main();
    let includes_its_own: bool = !task::assignment::quoted_includes(&program.typed).is_empty();
    has_main(program.typed.as_bytes()) && !includes_its_own
}

/// The line of a mistake, once the student has reached the hint that names it. Until then it is at the top.
pub fn line_of(session: &Session, mistake: &Mistake) -> u32 {
    session.shown(mistake).location.and_then(|place| place.lines.first().copied()).unwrap_or(1)
}

/// Where a line of the saved text is in the typed one.
pub fn now_at(program: &Program, line: u32) -> u32 {
    if line == 1 || program.is_saved() {
        return line;
    }
    let pairs = patch::pair_lines(program.session.text(), &program.typed).into_iter();
    let mut onward = pairs.skip_while(|pair| pair.before != Some(line as usize - 1));
    onward.find_map(|pair| pair.after).map_or(u32::MAX, |index| index as u32 + 1)
}

/// Of the last save: each with its line there.
fn findings(program: &Program) -> Vec<(u32, DiagnosticSeverity, Vec<String>)> {
    let session: &Session = &program.session;
    let at_top = |severity: DiagnosticSeverity, text: &str| vec![(1, severity, vec![text.to_owned()])];
    let report: &Report = match (&session.report, &session.failure) {
        (Some(report), _) => report,
        (None, Some(why)) => return at_top(DiagnosticSeverity::WARNING, &format!("The check could not run: {why}")),
        (None, None) if session.is_server_down() => return at_top(DiagnosticSeverity::WARNING, advice::SERVER_DOWN),
        (None, None) => return Vec::new(),
    };
    match (report.verdict, &report.counterexample) {
        _ if !report.hints.is_empty() => {
            let finding = |(index, it): (usize, &Mistake)| {
                (line_of(session, it), DiagnosticSeverity::ERROR, told(session, it, index))
            };
            report.hints.iter().enumerate().map(finding).collect()
        }
        (_, Some(failing)) => vec![(1, DiagnosticSeverity::ERROR, describe(session, &failing.into()))],
        (Verdict::Unproven, _) if session.is_solo() => at_top(
            DiagnosticSeverity::HINT,
            "This file has no assignment, so it is only compiled. Name one once, with `verifix watch FILE --assignment NAME`.",
        ),
        // What is said of a text that works is not said of another.
        (Verdict::Verified | Verdict::Unproven, _) if program.is_saved() && session.check.is_none() => {
            let remarks = report.advice.iter().map(|it| (it.line, DiagnosticSeverity::HINT, vec![it.text.clone()]));
            at_top(DiagnosticSeverity::INFORMATION, &report.summary).into_iter().chain(remarks).collect()
        }
        _ => Vec::new(),
    }
}

/// The newest hint comes first, as many editors show only a first line.
fn told(session: &Session, mistake: &Mistake, index: usize) -> Vec<String> {
    let (shown, step): (Mistake, u8) = (session.shown(mistake), session.step(mistake));
    let hints =
        (2..=step).rev().filter(|&it| it == step || it < 4).flat_map(|it| lines_of(advice::hint(session, &shown, it)));
    let input: Vec<String> = match &mistake.failing_input {
        Some(failing) => describe(session, &Case::from(failing)),
        None => lines_of(advice::hint(session, &shown, 1)),
    };
    let (total, last): (usize, u8) = (session.mistakes().len(), session.last_step_of(Some(mistake)));
    let title: String = format!("Mistake {} of {total}, hint {step} of {last}.", index + 1);
    let caveat: Option<String> = advice::caveat(session, Some(mistake)).filter(|_| step >= 4);
    let is_running: Option<String> = session.check.as_ref().map(|_| "The check is still running.".into());
    hints.chain(input).chain([title]).chain(caveat).chain(is_running).collect()
}

fn of_compiler(place: (Url, Range), problem: &c::Diagnostic) -> Placed {
    let severity =
        if problem.severity == Severity::Error { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING };
    placed(place, severity, &Vec::from_iter([problem.message.clone()].into_iter().chain(problem.help.clone())))
}

fn placed((uri, range): (Url, Range), severity: DiagnosticSeverity, lines: &[String]) -> Placed {
    let message: String = lines.iter().map(|line| printable(line)).collect::<Vec<String>>().join("\n");
    (
        uri,
        Diagnostic {
            range,
            severity: Some(severity),
            source: Some("verifix".into()),
            message,
            ..Diagnostic::default()
        },
    )
}
