//! What the tutor says about a session, in a student's words.

use task::assignment::LAST_STEP;
use task::report::{Assumption, Change, Diagnostic, Method, Mistake, Report, Severity, Stage, Verdict};

use super::case::Case;
use super::passage::{Notice, Piece, Tone, count, from_markdown};
use super::patch::{self, Patched};
use super::session::Session;
use super::watcher::Content;

pub const SERVER_DOWN: &str = "The course server is down. Your file is safe, and the tutor is trying again.";
const LOCAL_FIX: &str =
    "The fix behind this hint mends one thing. It is tested, not proved, and other mistakes may be left.";

pub struct Advice {
    pub title: String,
    pub pieces: Vec<Piece>,
}

/// The state of things in a few words, the most important first. Parts are joined by " · ".
pub fn status(session: &Session) -> Notice {
    let mistakes = count(session.mistakes().len(), "mistake");
    let bound = session.report.as_ref().and_then(|report| report.bounded.as_ref());
    let assumes = session.report.iter().flat_map(|report| &report.proof).any(|proof| !proof.assumptions.is_empty());
    let errors: usize = session.report.as_ref().map_or(0, |report| report.diagnostics.len());
    let (tone, text) = match (&session.content, session.verdict()) {
        (Content::Missing, _) => (Tone::Unsure, "File not found".into()),
        (Content::Unreadable(_), _) => (Tone::Unsure, "File cannot be read".into()),
        _ if session.is_server_down() => (Tone::Unsure, "Server is down".into()),
        (_, None) if session.failure.is_some() => (Tone::Unsure, "Could not check".into()),
        (_, Some(Verdict::Unproven)) if bound.is_some() && session.report.iter().any(|it| it.is_well_tested()) => {
            (Tone::Good, "Right so far · proved for small inputs".into())
        }
        (_, Some(Verdict::Unproven)) if bound.is_some() => (Tone::Unsure, "Proved for small inputs only".into()),
        (_, None | Some(Verdict::Unproven)) if session.check.is_some() => (Tone::Plain, "Checking".into()),
        (_, None) => (Tone::Plain, "File is empty".into()),
        (_, Some(Verdict::Verified)) if assumes => (Tone::Good, "Verified · with an assumption".into()),
        (_, Some(Verdict::Verified)) => (Tone::Good, "Verified · right on every valid input".into()),
        (_, Some(Verdict::Repaired)) if session.mistakes().is_empty() => (Tone::Bad, "Not right yet".into()),
        (_, Some(Verdict::Repaired)) if session.last_step() < LAST_STEP => (Tone::Bad, mistakes),
        (_, Some(Verdict::Repaired)) => (Tone::Bad, format!("{mistakes} · a proved fix is ready")),
        (_, Some(Verdict::Wrong)) if session.mistakes().len() > 1 && !session.has_whole_fix() => {
            (Tone::Bad, format!("Not right yet · {} things to look at", session.mistakes().len()))
        }
        (_, Some(Verdict::Wrong)) if !session.has_whole_fix() => (Tone::Bad, "Not right yet".into()),
        (_, Some(Verdict::Wrong)) if session.last_step() < LAST_STEP => (Tone::Bad, "Not right yet".into()),
        (_, Some(Verdict::Wrong)) if bound.is_some() => (Tone::Bad, format!("{mistakes} · a fix is ready")),
        (_, Some(Verdict::Wrong)) => (Tone::Bad, "Not right yet · a likely fix, not proved".into()),
        (_, Some(Verdict::Unproven)) if session.is_solo() => (Tone::Plain, "Compiles".into()),
        (_, Some(Verdict::Unproven)) => (Tone::Unsure, "Not proved · no mistake found".into()),
        (_, Some(Verdict::Invalid)) if errors > 1 => (Tone::Bad, format!("Does not compile · {errors} errors")),
        (_, Some(Verdict::Invalid)) => (Tone::Bad, "Does not compile".into()),
        (_, Some(Verdict::Unsupported)) => (Tone::Unsure, "Cannot be checked".into()),
    };
    Notice { tone, text }
}

pub fn stage(stage: Stage) -> String {
    match stage {
        Stage::Waiting => "waiting in line".into(),
        Stage::Reconnecting => "trying again".into(),
        Stage::Reading => "reading".into(),
        Stage::Testing => "trying inputs".into(),
        Stage::Proving => "proving".into(),
        Stage::Bounding(size) => format!("proving size {}", size + 1),
        Stage::Repairing => "finding a fix".into(),
    }
}

/// What asking for a hint would give next.
pub fn next_hint(session: &Session) -> Option<&'static str> {
    match session.step(session.mistake()?) {
        step if step >= session.last_step() => {
            (session.mistake_index() + 1 < session.mistakes().len()).then_some("go to the next mistake")
        }
        1 => Some("see where"),
        2 => Some("see why"),
        3 => Some("see part of the fix"),
        _ => Some("see the fix"),
    }
}

pub fn statement(session: &Session) -> Vec<Piece> {
    let pieces = from_markdown(&session.lesson.brief.statement);
    if pieces.is_empty() { vec![Piece::Prose("This assignment has no statement.".into())] } else { pieces }
}

/// The newest hint if there are hints, and otherwise what the answer means and what to do about it.
pub fn advice(session: &Session) -> Advice {
    let path = session.lesson.files.path().display();
    let say = |title: &str, texts: &[&str]| Advice {
        title: title.into(),
        pieces: texts.iter().map(|&text| Piece::Prose(text.into())).collect(),
    };
    match (&session.content, &session.failure, &session.report) {
        (Content::Missing, ..) => {
            say("Waiting", &[&format!("There is no file {path}."), "Save one under that name and it will be checked."])
        }
        (Content::Unreadable(why), ..) => {
            say("Waiting", &[&format!("{path} cannot be read: {why}."), "It will be checked as soon as it can be."])
        }
        (_, Some(why), None) => say("The check could not run", &[why, "Press `r` to try again."]),
        (.., None) if session.is_server_down() => say("No answer", &[SERVER_DOWN]),
        (.., None) if session.check.is_some() => say("Checking", &["One moment."]),
        (.., None) => say("Waiting", &[&format!("{path} is empty."), "Write your program in it, and save."]),
        (.., Some(report)) => match session.mistake() {
            Some(mistake) => {
                let step = session.step(mistake);
                let (number, total) = (session.mistake_index() + 1, report.hints.len());
                let last = session.last_step();
                let title = match session.has_fix() || total > 1 {
                    true => format!("Mistake {number}/{total} · hint {step}/{last}"),
                    false => format!("Hint {step}/{last}"),
                };
                Advice { title, pieces: hint(session, &session.shown(mistake), step) }
            }
            None => without_hints(session, report),
        },
    }
}

/// One step of a mistake.
pub fn hint(session: &Session, mistake: &Mistake, step: u8) -> Vec<Piece> {
    let is_only_begun: bool = session.report.as_ref().is_some_and(|report| !report.goals.is_empty());
    match (step, mistake) {
        (1, _) if is_only_begun && session.mistake_index() == 0 => {
            vec![Piece::Prose("Your program is not finished yet.".into())]
        }
        (2, Mistake { location: Some(location), .. }) => vec![Piece::Prose(location.text.clone())],
        (3, Mistake { explanation: Some(explanation), .. }) => {
            vec![Piece::Heading(explanation.title.clone()), Piece::Prose(explanation.text.clone())]
        }
        (4, Mistake { blanked: Some(change), .. }) | (5, Mistake { fix: Some(change), .. }) => {
            changed_lines(session.text(), change)
        }
        (1, Mistake { failing_input: Some(failing), .. }) => first_step(session, &failing.into()),
        (1, _) => vec![Piece::Prose("No input shows this mistake by itself, as another one gets in its way.".into())],
        _ => Vec::new(),
    }
}

/// How far the fix behind a mistake's hints can be trusted, unless it is proved.
pub fn caveat(session: &Session, mistake: Option<&Mistake>) -> Option<String> {
    let report: &Report = session.report.as_ref()?;
    match (session.has_whole_fix(), &report.bounded) {
        _ if report.verdict != Verdict::Wrong => None,
        (true, Some(bound)) => {
            Some(format!("The fix behind these hints is proved on {bound}, and tested on larger ones."))
        }
        (true, None) => Some("The fix behind these hints passes every input tried, but is not proved.".into()),
        (false, _) if mistake.is_some_and(|mistake| mistake.is_local) => Some(LOCAL_FIX.into()),
        (false, _) => Some(report.summary.clone()),
    }
}

/// What goes under a hint.
pub fn small_print(session: &Session) -> Vec<Piece> {
    let Some(report) = session.report.as_ref().filter(|report| report.counterexample.is_some()) else {
        return Vec::new();
    };
    let standing =
        report.tests.iter().map(ToString::to_string).chain(report.functions.iter().map(|it| it.text.clone()));
    let standing: String = standing.collect::<Vec<String>>().join(" ");
    let asides = caveat(session, session.mistake())
        .into_iter()
        .chain((!standing.is_empty()).then_some(standing))
        .map(Piece::Aside);
    let goals = (!report.goals.is_empty()).then(|| Piece::Heading("Goals, one at a time".into()));
    let goals = goals.into_iter().chain(report.goals.iter().cloned().map(Piece::Bullet));
    // With no hints, the warnings are a part of the advice itself.
    let warnings =
        report.diagnostics.iter().filter(|_| session.mistake().is_some()).flat_map(|it| problem(session, it));
    let parts = [goals.collect(), warnings.collect(), asides.collect()]
        .into_iter()
        .filter(|part: &Vec<Piece>| !part.is_empty());
    parts.flat_map(|part| [Piece::Gap].into_iter().chain(part)).collect()
}

fn first_step(session: &Session, case: &Case) -> Vec<Piece> {
    let what = match (&case.trial.fault, &session.lesson.brief.driver) {
        (Some(_), _) => "Your program goes wrong on the failing input.".into(),
        (None, Some(_)) => format!("`{}` gives the wrong result.", case.input.trim()),
        (None, None) => "Your program prints the wrong output for the failing input.".into(),
    };
    vec![Piece::Prose(what), Piece::Prose("Follow your code by hand with it. Can you see why?".into())]
}

fn changed_lines(text: &str, change: &Change) -> Vec<Piece> {
    let patched = Patched::new(text, &change.edits).text;
    let (before, after) = (patch::lines(text), patch::lines(&patched));
    let pairs: Vec<_> = patch::pair_lines(text, &patched).into_iter().filter(|pair| pair.differs).collect();
    let old: Vec<_> = pairs.iter().filter_map(|pair| Some(before[pair.before?])).collect();
    let new: Vec<_> = pairs.iter().filter_map(|pair| Some(after[pair.after?])).collect();
    let indent = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let margin = old.iter().chain(&new).filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    let dedent = |line: &&str| line.get(margin..).unwrap_or_default().to_owned();
    let mut pieces = vec![Piece::Prose(change.text.clone())];
    pieces.extend(old.iter().map(dedent).map(Piece::Before));
    pieces.extend(new.iter().map(dedent).map(Piece::After));
    pieces
}

fn without_hints(session: &Session, report: &Report) -> Advice {
    let prose = |text: &str| Piece::Prose(text.into());
    let summary = prose(&report.summary);
    let (title, mut pieces) = match report.verdict {
        Verdict::Verified => ("Verified", [vec![summary], proof(report)].concat()),
        Verdict::Invalid => ("What the compiler says", Vec::new()),
        Verdict::Unsupported => ("What cannot be checked", Vec::new()),
        Verdict::Unproven if session.is_solo() => {
            ("Compiles", [vec![summary, Piece::Gap], statement(session)].concat())
        }
        Verdict::Unproven if report.bounded.is_some() => {
            let rest = match session.check {
                Some(_) => "Looking for a proof that covers every input.",
                None if report.is_well_tested() => {
                    "No proof was found that covers every input, but it is very likely right."
                }
                None => "No proof was found that covers every input.",
            };
            let title: &str = if report.is_well_tested() { "Right so far" } else { "Proved for small inputs" };
            let limits = report.limits_in_a_sentence().map(Piece::Aside);
            (title, [summary, Piece::Gap, Piece::Aside(rest.into())].into_iter().chain(limits).collect())
        }
        Verdict::Unproven if session.check.is_some() => ("Checking", vec![prose("No failing input so far.")]),
        Verdict::Unproven => {
            let comfort = report.is_well_tested().then(|| Piece::Aside("Your program is very likely right.".into()));
            ("Not proved", [summary].into_iter().chain(comfort).collect())
        }
        Verdict::Wrong | Verdict::Repaired if session.check.is_some() => {
            let first = report.counterexample.iter().flat_map(|failing| first_step(session, &failing.into()));
            ("Looking for a fix", first.collect())
        }
        Verdict::Wrong | Verdict::Repaired => {
            ("What to try", vec![summary, prose("Press `t` to step through the run and see where it goes wrong.")])
        }
    };
    if !report.advice.is_empty() {
        // Above the small print, where a small screen shows them.
        let remarks = report.advice.iter().map(|remark| Piece::Bullet(remark.text.clone()));
        let after_summary: usize = pieces.len().min(1);
        pieces.splice(
            after_summary..after_summary,
            [Piece::Heading("To make it better".into())].into_iter().chain(remarks),
        );
    }
    for diagnostic in &report.diagnostics {
        pieces.extend((!pieces.is_empty()).then_some(Piece::Gap));
        pieces.extend(problem(session, diagnostic));
    }
    if report.verdict == Verdict::Verified && !session.lesson.progress.kinds_met.is_empty() {
        pieces.extend([Piece::Gap, Piece::Heading("What you mended on the way".into())]);
        pieces.extend(session.lesson.progress.kinds_met.iter().cloned().map(Piece::Bullet));
        pieces.push(Piece::Aside("`verifix history` shows the kinds that come back.".into()));
    }
    if pieces.is_empty() {
        pieces.push(prose(&report.summary));
    }
    Advice { title: title.into(), pieces }
}

pub fn problem(session: &Session, diagnostic: &Diagnostic) -> Vec<Piece> {
    let (line, message): (String, &str) = (session.places().name(diagnostic.line), &diagnostic.message);
    if diagnostic.severity == Severity::Warning {
        let help: String = diagnostic.help.as_ref().map_or(String::new(), |help| format!(" ({help})"));
        return vec![Piece::Aside(format!("Warning, line {line}: {message}{help}"))];
    }
    // Of rustc's layout only the numbered line and its pointer are kept, as the words must wrap.
    let in_margin = |row: &&str| {
        row.split_once('|').is_some_and(|(margin, code)| {
            margin.trim().chars().all(|digit| digit.is_ascii_digit()) && !code.trim().is_empty()
        })
    };
    let mut pieces = vec![Piece::Heading(format!("Line {line}: {message}"))];
    pieces.extend(diagnostic.rendered.lines().filter(in_margin).map(|row| Piece::Verbatim(row.into())));
    pieces.extend(diagnostic.help.clone().map(Piece::Prose));
    pieces
}

fn proof(report: &Report) -> Vec<Piece> {
    let Some(proof) = &report.proof else { return Vec::new() };
    let method = match proof.method {
        Method::Symbolic => "The proof covers every way through your code.",
        Method::Induction => "The proof covers every path, however often your loops go round.",
        Method::Exhaustive => "The proof ran your program on every valid input.",
    };
    let assumption = |assumption: &Assumption| match assumption {
        Assumption::NoOverflow => "It assumes that no whole number overflows.",
        Assumption::RealArithmetic => "It assumes that floating-point numbers are not rounded.",
        Assumption::TrustedReference => "It assumes that a second solution of your instructor's is right.",
    };
    let sentences = std::iter::once(method).chain(proof.assumptions.iter().map(assumption)).map(|it| -> &str { it });
    let limits: Option<String> = report.limits_in_a_sentence();
    vec![Piece::Gap, Piece::Aside(sentences.chain(limits.as_deref()).collect::<Vec<_>>().join(" "))]
}
