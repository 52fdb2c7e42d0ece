//! The second half of step 3: what the mistake does on its failing input, with the student's own values.

use std::rc::Rc;

use super::File;
use super::change::{PlacedEdit, Position};
use super::parting::{self, Difference, Parting};
use super::trace::{Snapshot, Trace};
use super::versions::{Version, Versions, differs_in_spacing};
use super::words;
use crate::c::syntax::{Stmt, StmtKind};
use crate::exec::{Fault, FaultKind, PointKind, Value};
use crate::inputs::Case;

#[derive(Default)]
pub(super) struct Evidence {
    /// Empty if the runs show nothing.
    pub text: String,
    /// What this mistake alone leads to.
    pub fault: Option<Fault>,
    pub is_only_spacing: bool,
}

/// What is right is taken from the wholly mended program. If the student's program as it stands would not show the
/// same, because another mistake comes first, the text says so.
pub(super) fn gather(file: &File, group: &[&PlacedEdit], versions: &mut Versions, case: &Case) -> Evidence {
    let pairs = [[versions.without(group), versions.without(&[])], [versions.with(&[]), versions.with(group)]];
    let mut compare = |pair: &[Option<Rc<Version>>; 2]| {
        let [Some(faulty), Some(mended)] = pair else { return Evidence::default() };
        let [trace, right] = [faulty, mended].map(|it| Trace::of(&mut versions.machine, &it.program, &it.code, case));
        let fault = trace.outcome.fault().cloned();
        let told = parting::find(&trace, &right, group)
            .and_then(|parting| Comparison { file, group, trace: &trace }.tell(&parting));
        let message = || {
            let fault = fault.as_ref().filter(|fault| !file.source(fault.span).is_empty())?;
            let mut message = fault.message(&faulty.program, file.text);
            message.get_mut(..1)?.make_ascii_lowercase();
            // The kind's own text already says all that there is to say of a missing `&`.
            (fault.kind != FaultKind::MissingAmpersand)
                .then(|| format!("it goes wrong on line {}: {message}", file.line(fault.span)))
        };
        Evidence {
            text: told.or_else(message).unwrap_or_default(),
            is_only_spacing: !case.passed_by(&trace.outcome) && differs_in_spacing(&trace.outcome, case),
            fault,
        }
    };
    let alone = compare(&pairs[0]);
    let is_only_mistake = matches!((&pairs[0][0], &pairs[1][0]), (Some(one), Some(other)) if Rc::ptr_eq(one, other));
    let text = match alone.text {
        text if text.is_empty() => text,
        text if is_only_mistake || compare(&pairs[1]).text == text => format!("On the failing input, {text}"),
        text => format!("On the failing input, once the other mistakes are mended, {text}"),
    };
    Evidence { text, ..alone }
}

struct Comparison<'a> {
    file: &'a File<'a>,
    group: &'a [&'a PlacedEdit<'a>],
    /// The run with the mistake.
    trace: &'a Trace,
}

impl Comparison<'_> {
    /// `None` where the run's fault says it better.
    fn tell(&self, parting: &Parting) -> Option<String> {
        let at = parting.at;
        let is_plainer = |fault: &Fault| {
            at == self.trace.snapshots.len() || matches!(fault.kind, FaultKind::EndlessLoop { input_ended: true, .. })
        };
        if self.trace.outcome.fault().is_some_and(is_plainer) {
            return None;
        }
        match &parting.difference {
            Difference::Output { printed, wanted } => self.output(at, printed, wanted),
            Difference::Value { held: Value::Unset, .. } if self.trace.outcome.fault().is_some() => None,
            Difference::Value { name, held, wanted } => self.value(at, name, held, wanted),
            Difference::Path => self.decision(at).or_else(|| self.path(at)),
        }
    }

    /// `None` in the driver.
    fn line(&self, snapshot: &Snapshot) -> Option<u32> {
        (snapshot.span.start as usize <= self.file.text.len()).then(|| self.file.line(snapshot.span))
    }

    fn setting(&self, snapshot: &Snapshot) -> String {
        snapshot.setting(self.file, &snapshot.expressions(self.file))
    }

    /// The last time before `at` that the run was at edited code, and the role of that code.
    fn culprit(&self, at: usize) -> Option<(usize, &Snapshot, Position)> {
        self.trace.snapshots[..at].iter().enumerate().rev().find_map(|(index, snapshot)| {
            let is_at = |change: &&&PlacedEdit| match change.position {
                Position::LoopTest => snapshot.kind == PointKind::LoopTest && change.site.contains(snapshot.span),
                Position::LoopStep => snapshot.kind == PointKind::LoopStep && change.site.contains(snapshot.span),
                Position::Condition if change.site.contains(snapshot.span) => true,
                Position::Between => !change.span.range().is_empty() && change.span.contains(snapshot.span),
                _ => change.statements.last().is_some_and(|own| own.span.start == snapshot.span.start),
            };
            Some((index, snapshot, self.group.iter().find(is_at)?.position))
        })
    }

    /// Whether no other statement of the same call ran between the snapshots `from` and `to`.
    fn is_just_before(&self, from: usize, to: usize) -> bool {
        let snapshots = &self.trace.snapshots;
        snapshots[from + 1..to].iter().all(|between| between.depth > snapshots[from].depth)
    }

    fn output(&self, at: usize, printed: &[u8], wanted: &[u8]) -> Option<String> {
        let snapshots = &self.trace.snapshots[..at];
        let end = self.trace.snapshots.get(at).map_or(self.trace.outcome.output.len(), |next| next.printed);
        if printed.is_empty() {
            let last = snapshots.iter().rev().find(|snapshot| snapshot.kind != PointKind::FunctionEnd)?;
            let setting = self.line(last).map(|_| self.setting(last))?;
            return Some(format!("{setting}{} should be printed at this point, and is not.", words::output(wanted)));
        }
        let printer = snapshots.iter().rev().find(|snapshot| snapshot.printed < end)?;
        let Some(line) = self.line(printer) else { return self.decision(at) };
        let instead = match wanted {
            [] => "where nothing should be printed".to_owned(),
            _ => format!("where {} is expected", words::output(wanted)),
        };
        let is_its_own: bool = printer.printed + printed.len() <= end;
        let who: String = if is_its_own { format!("line {line}") } else { format!("up to line {line} the program") };
        Some(format!("{}{who} prints {} {instead}.", self.setting(printer), words::output(printed)))
    }

    fn value(&self, at: usize, name: &str, held: &Value, wanted: &Value) -> Option<String> {
        // The variable that should have been changed may be the very name that the fix puts in.
        let variable = name.split(['[', '.']).next().unwrap_or(name);
        let brings_it_in = |change: &&PlacedEdit| {
            change.swap().is_some_and(|swap| swap.1 == variable)
                && self.file.tokens_in(change.site).iter().all(|token| token.text != variable)
        };
        if self.group.iter().any(brings_it_in) {
            let culprit = self.culprit(at)?.1;
            return Some(format!(
                "{}line {} does not change what it should.",
                self.setting(culprit),
                self.line(culprit)?
            ));
        }
        // A right value that is spelt in the fix would give the fix away.
        let spelt = wanted.to_string();
        let digits = spelt.trim_start_matches('-').trim_end_matches(".0");
        let is_secret =
            self.group.iter().flat_map(|change| &change.new).any(|word| word.trim_end_matches(".0") == digits);
        let (shown, wanted_shown) = match (held, wanted) {
            // A `float` and a `double` can differ, yet be spelt alike.
            (Value::Float(held), Value::Float(wanted))
                if held.to_string() != wanted.to_string() && spelt == Value::Float(*held).to_string() =>
            {
                (held.to_string(), wanted.to_string())
            }
            _ => (self.file.shown(name, held), self.file.shown(name, wanted)),
        };
        let verdict = match is_secret || matches!(wanted, Value::Char(0)) {
            true => "which is not right".to_owned(),
            false => format!("where it should be {wanted_shown}"),
        };
        match self.culprit(at).filter(|culprit| self.is_just_before(culprit.0, at)) {
            _ if held.is_unset() => Some(format!(
                "`{name}` still has no value when line {} is reached.",
                self.line(&self.trace.snapshots[at])?
            )),
            Some((_, culprit, _)) if culprit.depth == self.trace.snapshots[at].depth => Some(format!(
                "{}line {} leaves `{name}` as {shown}, {verdict}.",
                self.setting(culprit),
                self.line(culprit)?
            )),
            _ => match self.line(&self.trace.snapshots[at]) {
                Some(line) => Some(format!("`{name}` is {shown} when line {line} is reached, {verdict}.")),
                None => self.decision(at),
            },
        }
    }

    /// A test or a `return` that was edited, and sent the run the wrong way.
    fn decision(&self, at: usize) -> Option<String> {
        let (index, culprit, position) = self.culprit(at)?;
        let (setting, line) = (self.setting(culprit), self.line(culprit)?);
        if position == Position::Return {
            return Some(format!("{setting}line {line} returns the wrong result."));
        }
        let next = self.trace.snapshots[index + 1..].iter().find(|next| next.depth <= culprit.depth);
        let own = culprit.statements(self.file).pop()?;
        // A loop with an empty body goes straight to its step or its test.
        let is_again = |next: &Snapshot| {
            position == Position::LoopTest && next.kind != PointKind::Statement && own.span.contains(next.span)
        };
        let enters = |body: &Stmt| next.is_some_and(|next| body.span.contains(next.span) || is_again(next));
        match (&own.kind, position) {
            _ if !self.is_just_before(index, at) => None,
            (StmtKind::If { then, .. }, Position::Condition) if !matches!(&then.kind, StmtKind::Block(inner) if inner.is_empty()) =>
            {
                let (is, wanted) = if enters(then) { ("true", "false") } else { ("false", "true") };
                Some(format!("{setting}the condition on line {line} is {is} where it should be {wanted}."))
            }
            (
                StmtKind::While { body, .. } | StmtKind::DoWhile { body, .. } | StmtKind::For { body, .. },
                Position::LoopTest,
            ) => {
                let does = if enters(body) { "goes on when it should stop" } else { "stops when it should go on" };
                Some(format!("{setting}the loop {does}."))
            }
            _ => None,
        }
    }

    fn path(&self, at: usize) -> Option<String> {
        let snapshots = &self.trace.snapshots;
        let last = snapshots.get(at.checked_sub(1)?)?;
        let next = snapshots.get(at).filter(|next| next.kind != PointKind::FunctionEnd);
        let telling =
            snapshots[..=at.min(snapshots.len() - 1)].iter().rev().take(4).filter(|it| it.depth == last.depth);
        let expressions = telling.map(|snapshot| snapshot.expressions(self.file));
        let setting = expressions.map(|read| next.unwrap_or(last).setting(self.file, &read)).find(|it| !it.is_empty());
        let (setting, from) = (setting.unwrap_or_default(), self.line(last)?);
        // Only a test can send the run the wrong way. After anything else, a step is missing or too many.
        let is_test = |own: &Stmt| matches!(own.kind, StmtKind::If { .. } | StmtKind::Switch { .. });
        let has_chosen = last.kind == PointKind::LoopTest || last.statements(self.file).pop().is_some_and(is_test);
        Some(match next.and_then(|next| self.line(next)) {
            Some(_) if !has_chosen => return None,
            Some(to) if to != from => {
                format!("{setting}the program goes from line {from} to line {to}, which is the wrong way.")
            }
            Some(_) => format!("{setting}the program takes the wrong way on line {from}."),
            None => format!("{setting}the function ends after line {from}, with work left to do."),
        })
    }
}
