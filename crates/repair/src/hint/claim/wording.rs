//! The one place where claims about a run become English.

use c::Span;
use c::syntax::StmtKind;
use c::tree::{Tree, writes_output};
use exec::Value;

use super::{Checked, Claim, Event, Gap, Holding, Row, Setting, Wanted};
use crate::words;

impl Checked {
    /// A sentence with a small first letter, to follow "On the failing input, ".
    pub fn clause(&self, tree: &Tree) -> String {
        match &self.0 {
            Claim::At { code, setting, event } => format!("{}{}.", with(tree, setting), happening(tree, *code, event)),
            Claim::Row(Row { printed, wanted }) => match (&printed[..], &wanted[..]) {
                ([], _) => format!("the output ends without {}.", words::output(wanted)),
                (_, []) => format!("the output goes on with {} when it should have ended.", words::output(printed)),
                _ if tree.unit.driver_start.is_some()
                    && !tree.calls(tree.whole()).any(|call| writes_output(call.1)) =>
                {
                    let [given, wanted] =
                        words::contrasted(printed.trim_ascii(), wanted.trim_ascii()).map(|it| it.replace('"', ""));
                    format!("the result is {given} where {wanted} is expected.")
                }
                _ => {
                    let [printed, wanted] = words::contrasted(printed, wanted);
                    format!("the output has {printed} where {wanted} is expected.")
                }
            },
            Claim::Spacing(gap) => spacing(gap),
            Claim::Unread(rest) => format!("the program ends with {} still not read.", words::output(rest)),
            Claim::Fault(fault) => {
                let mut message: String = fault.message.clone();
                message.get_mut(..1).map(str::make_ascii_lowercase);
                format!("it goes wrong on line {}: {message}", fault.line)
            }
        }
    }
}

fn with(tree: &Tree, setting: &Setting) -> String {
    let readings = setting.0.iter().map(|it| format!("`{}` = {}", it.code, words::shown(tree, &it.code, &it.value)));
    if setting.0.is_empty() { String::new() } else { format!("with {}, ", words::listed(readings)) }
}

fn happening(tree: &Tree, code: Span, event: &Event) -> String {
    let line: u32 = tree.line(code);
    let lines: Vec<u32> = tree.lines(code).collect::<Vec<u32>>();
    let (who, verb_end): (String, &str) = (words::lines(&lines), if lines.len() == 1 { "s" } else { "" });
    match event {
        Event::Prints { text, wanted: None } => format!("{who} print{verb_end} {}", words::output(text)),
        Event::Prints { text, wanted: Some(wanted) } if wanted.is_empty() => {
            format!("{who} print{verb_end} {}, which does not belong there", words::output(text))
        }
        Event::Prints { text, wanted: Some(wanted) } => {
            let [text, wanted] = words::contrasted(text, wanted);
            format!("{who} print{verb_end} {text} where {wanted} is expected")
        }
        Event::Lacks(text) => format!("line {line} is reached without {} having been printed", words::output(text)),
        Event::Finds(Holding { name, held: Value::Unset, .. }) => {
            format!("`{name}` still has no value when line {line} is reached")
        }
        Event::Finds(holding) => {
            let (held, verdict) = judged(tree, holding);
            // A parameter often has the name of the caller's variable.
            let within: String =
                tree.function_at(code).filter(|it| *it != "main").map(|it| format!(", in `{it}`,")).unwrap_or_default();
            format!("`{}` is {held} when line {line}{within} is reached{verdict}", holding.name)
        }
        Event::Leaves(Holding { name, held: Value::Unset, .. }) => {
            format!("{who} leave{verb_end} `{name}` with no value")
        }
        Event::Leaves(holding) => {
            let (held, verdict) = judged(tree, holding);
            format!("{who} leave{verb_end} `{}` as {held}{verdict}", holding.name)
        }
        Event::Decides { is_true, is_wrong } => {
            let is_branch: bool = tree.statement_at(code).is_some_and(|own| matches!(own.kind, StmtKind::If { .. }));
            let (what, ways, link) = match is_branch {
                true => ("condition", [["is false", "be false"], ["is true", "be true"]], "where"),
                false => ("loop", [["stops", "stop"], ["goes on", "go on"]], "when"),
            };
            let verdict: String = format!(" {link} it should {}", ways[usize::from(!is_true)][1]);
            format!(
                "the {what} on line {line} {}{}",
                ways[usize::from(*is_true)][0],
                if *is_wrong { &verdict } else { "" }
            )
        }
        Event::Returns => format!("line {line} returns the wrong result"),
        Event::Repeats => format!("the loop on line {line} carries on when it should be left"),
        Event::Reached => format!("line {line} is reached"),
        Event::Runs if tree.statement_at(code).is_some_and(|own| !own.children().is_empty()) => {
            format!("the program comes to {}, which it should pass by", quoted(tree, code))
        }
        Event::Runs => format!("{} runs when it should not", quoted(tree, code)),
        Event::Skips(skipped) => {
            format!("the program goes on at line {line}, when it should come to {} first", quoted(tree, *skipped))
        }
    }
}

/// "`i++` on line 4", as a line may hold several steps.
fn quoted(tree: &Tree, code: Span) -> String {
    let line: u32 = tree.line(code);
    words::code(tree.source(code)).map_or(format!("line {line}"), |code| format!("{code} on line {line}"))
}

/// The value, and what is said of it.
fn judged(tree: &Tree, Holding { name, held, wanted }: &Holding) -> (String, String) {
    let shown: String = words::shown(tree, name, held);
    match (held, wanted) {
        (_, Wanted::Unknown) => (shown, String::new()),
        // A `float` and a `double` can differ, yet be spelt alike.
        (Value::Float(held), Wanted::Told(right @ Value::Float(wanted))) if shown == right.to_string() => {
            (held.to_string(), format!(", where it should be {wanted}"))
        }
        (_, Wanted::Told(wanted)) if shown != words::shown(tree, name, wanted) => {
            (shown, format!(", where it should be {}", words::shown(tree, name, wanted)))
        }
        _ => (shown, ", which is not right".into()),
    }
}

fn spacing(gap: &Gap) -> String {
    let [before, extra, missing, after] = gap.parts();
    let breaks: bool = extra.contains(&b'\n') || missing.contains(&b'\n');
    let place: &str = match () {
        () if gap.is_last && (breaks || after.is_empty()) => "at the end of the output",
        () if gap.is_first && (breaks || !before.contains(&b'\n')) => "at the start of the output",
        () if after.contains(&b'\n') && !breaks => "at the end of a line",
        () if before.contains(&b'\n') && !breaks => "at the start of a line",
        () if after.contains(&b'\n') => "between two lines",
        () => "between two items",
    };
    match (extra, missing) {
        (_, []) => format!("the program prints {} too many {place}.", blanks(extra)),
        ([], _) => format!("the program leaves out {} {place}.", blanks(missing)),
        _ => format!("the program prints {} {place}, where it should print {}.", blanks(extra), blanks(missing)),
    }
}

/// "a space and 2 line breaks".
fn blanks(text: &[u8]) -> String {
    words::listed(text.chunk_by(|one, other| one == other).map(|run| {
        let name: &str = match run[0] {
            b' ' => "space",
            b'\t' => "tab",
            b'\n' => "line break",
            _ => "control character",
        };
        if run.len() == 1 { format!("a {name}") } else { format!("{} {name}s", run.len()) }
    }))
}
