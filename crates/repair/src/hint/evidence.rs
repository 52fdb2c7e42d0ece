//! The second half of step 3: what the mistake does on its failing input, with the student's own values.

use c::Span;
use c::syntax::{BinaryOp, ExprKind, StmtKind};
use c::tree::Tree;
use exec::{FaultKind, PointKind, Snapshot, Value};
use task::report::FaultSummary;

use super::change::{PlacedEdit, Position};
use super::claim::{Checked, Claim, Event, Gap, Holding, Row, Runs, Setting, Wanted};
use super::parting::{self, Difference, Parting};
use super::region::rewritten;
use crate::change::Swap;
use crate::change::is_name;
use crate::trace::Trace;

/// The most telling thing that is true of the run with this mistake alone left in it.
pub(super) fn gather(runs: Runs, group: &[&PlacedEdit]) -> Option<Checked> {
    let (trace, mended): (&Trace, &Trace) = (runs.faulty, runs.mended?);
    let finder: Finder = Finder { tree: runs.tree, group, trace, mended, region: rewritten(group) };
    let fault: Option<&FaultSummary> = trace.fault.as_ref();
    let is_plainer = |parting: &Parting| {
        let is_starved: bool =
            matches!(trace.outcome.fault().map(|it| &it.kind), Some(FaultKind::EndlessLoop { input_ended: true, .. }));
        let is_obscure: bool =
            matches!(parting.difference, Difference::Value { held: Value::Unset | Value::Pointer(_), .. });
        fault.is_some() && (parting.at == trace.snapshots.len() || is_starved || is_obscure)
    };
    let partings = parting::find(runs.tree, trace, mended, group, finder.region);
    // Once a value is wrong, the way that the run takes with it is no mistake of its own.
    let is_consequence = |at: usize| at > 0 && matches!(partings[0].difference, Difference::Value { .. });
    let telling =
        partings.iter().enumerate().filter(|it| !(is_consequence(it.0) && matches!(it.1.difference, Difference::Path)));
    let told: Vec<Claim> = telling.take_while(|it| !is_plainer(it.1)).flat_map(|it| finder.claims(it.1)).collect();
    let row: Row = Row::first_wrong(&trace.outcome.output, runs.case, trace.agreement);
    let last: Option<Claim> = match fault {
        // The kind's own text already says all that there is to say of a missing `&`.
        Some(fault) => (fault.kind != FaultKind::MissingAmpersand.name()).then(|| Claim::Fault(fault.clone())),
        None => Some(Claim::Row(row)),
    };
    told.into_iter().chain(last).find_map(|claim| claim.check(runs))
}

/// Present where this run gets nothing but white space wrong.
pub(super) fn spacing(runs: Runs) -> Option<Checked> {
    Claim::Spacing(Gap::first_wrong(&runs.faulty.outcome.output, runs.case)?).check(runs)
}

struct Finder<'a> {
    tree: &'a Tree,
    group: &'a [&'a PlacedEdit<'a>],
    /// The run with the mistake.
    trace: &'a Trace,
    mended: &'a Trace,
    /// The statements that the fix writes anew, if it is that large.
    region: Option<Span>,
}

impl Finder<'_> {
    /// The best first.
    fn claims(&self, parting: &Parting) -> Vec<Claim> {
        let found: Vec<Option<Claim>> = match &parting.difference {
            Difference::Output { from, printed, wanted } => self.output(parting.at, *from, printed, wanted),
            Difference::Value { name, held, wanted } => self.value(parting.at, name, held, wanted),
            Difference::Path => self.path(parting),
        };
        found.into_iter().flatten().collect()
    }

    /// Of the step at the snapshot `at`.
    fn claim(&self, at: usize, event: Event) -> Option<Claim> {
        let snapshot: &Snapshot = self.trace.snapshots.get(at)?;
        let is_about_text: bool = self.group.iter().all(|it| it.swapped() == Some(Swap::Text));
        // Away from the edit, the values might name the very variable that the fix puts in.
        let swaps_name =
            |it: &&PlacedEdit| it.swap().is_some_and(|swap| is_name(swap.1)) && !it.site.contains(snapshot.span);
        let setting: Setting = match is_about_text || self.group.iter().all(swaps_name) {
            true => Setting::default(),
            false => Setting::of(self.tree, snapshot, self.focus(snapshot), &self.newly_tested()),
        };
        Some(Claim::At { code: snapshot.span, setting, event })
    }

    /// The comparison in this step that is edited.
    fn focus(&self, snapshot: &Snapshot) -> Option<Span> {
        let change: &&PlacedEdit = self.group.iter().find(|change| snapshot.span.contains(change.span))?;
        let mut around = change.expressions.iter().rev();
        Some(around.find(|it| matches!(it.kind, ExprKind::Binary { op: BinaryOp::Compare(_), .. }))?.span)
    }

    /// The variables that a new test looks at: their values are what marks the case that the student has missed.
    fn newly_tested(&self) -> Vec<&str> {
        let adds_test = |change: &&&PlacedEdit| ["if", "&&", "||", "?"].iter().any(|word| change.adds(word));
        let changes = self.group.iter().filter(adds_test).filter(|_| self.region.is_none());
        let tested = changes.flat_map(|change| change.new.split(|word| word == ";").next().unwrap_or_default());
        let shown = |word: &&str| {
            self.tree.has_word(word) && self.group.iter().all(|it| it.swap().is_none_or(|it| it.1 != *word))
        };
        tested.map(String::as_str).filter(shown).collect()
    }

    /// The step just before `at` in the same call, if it is edited code, and the role of that code.
    fn culprit(&self, at: usize) -> Option<(usize, Position)> {
        let snapshots: &[Snapshot] = &self.trace.snapshots;
        let candidates = [self.trace.previous(at), at.checked_sub(1)].into_iter().flatten();
        candidates.into_iter().find_map(|index| {
            let snapshot: &Snapshot = &snapshots[index];
            let is_at = |change: &&&PlacedEdit| match change.position {
                Position::LoopTest => snapshot.kind == PointKind::LoopTest && change.site.contains(snapshot.span),
                Position::LoopStep => snapshot.kind == PointKind::LoopStep && change.site.contains(snapshot.span),
                Position::Condition => change.site.contains(snapshot.span),
                Position::Between => change.span.start < snapshot.span.end && snapshot.span.start < change.span.end,
                _ => change.site.contains(snapshot.span) || snapshot.span.contains(change.span),
            };
            Some((index, self.group.iter().find(is_at)?.position))
        })
    }

    fn output(&self, at: usize, from: usize, printed: &[u8], wanted: &[u8]) -> Vec<Option<Claim>> {
        if printed.is_empty() {
            // The step just after new code is not compared, yet it is the one that the text is missing before.
            let follows_gap = |it: &usize| {
                self.group.iter().any(|change| change.edit.span.end == self.trace.snapshots[*it].span.start)
            };
            let next: usize = at.checked_sub(1).filter(follows_gap).unwrap_or(at);
            let adds_step: bool =
                self.group.iter().any(|change| change.position == Position::Between && change.adds(";"));
            return vec![self.claim(next, Event::Lacks(wanted.into())).filter(|_| adds_step && self.region.is_none())];
        }
        let shared: usize = printed.iter().zip(wanted).take_while(|(ours, theirs)| ours == theirs).count();
        let printer: Option<usize> = self.trace.printer(from + shared.min(printed.len() - 1));
        let own = printer.and_then(|printer| {
            let end: usize = self.trace.printed(self.trace.exit(printer, self.trace.snapshots[printer].span)?);
            let start: usize = self.trace.printed(printer).checked_sub(from)?;
            let (text, later): (&[u8], &[u8]) =
                printed.get(start..)?.split_at_checked(end.checked_sub(from + start)?)?;
            // What later statements print is not this one's to answer for.
            let rest: &[u8] = wanted.get(start..)?;
            let wanted: &[u8] = rest.strip_suffix(later).or(Some(rest).filter(|rest| rest.is_empty()))?;
            self.claim(printer, Event::Prints { text: text.into(), wanted: Some(wanted.into()) })
        });
        vec![own]
    }

    fn value(&self, at: usize, name: &str, held: &Value, wanted: &Value) -> Vec<Option<Claim>> {
        let variable: &str = name.split(['[', '.']).next().unwrap_or(name);
        let digits: String = wanted.to_string().trim_start_matches('-').trim_end_matches(".0").into();
        let is_spelt = |word: &String| word.trim_end_matches(".0") == digits;
        let is_term = |change: &&&PlacedEdit| {
            change.old.is_empty() && matches!(&change.new[..], [sign, _] if sign == "+" || sign == "-")
        };
        let mut new = self.group.iter().filter(|change| !is_term(change)).flat_map(|change| &change.new);
        // A right value that is spelt in the fix would give the fix away.
        let is_secret: bool = self.region.is_none() && new.any(is_spelt);
        let wanted: Wanted = match is_secret || *wanted == Value::Char(0) {
            true => Wanted::Secret(wanted.clone()),
            false => Wanted::Told(wanted.clone()),
        };
        let holding: Holding = Holding { name: name.into(), held: held.clone(), wanted };
        if let Some(code) = self.region {
            let left: Claim = Claim::At { code, setting: Setting::default(), event: Event::Leaves(holding) };
            return vec![Some(left), self.result(at)];
        }
        // The variable that should have been changed may be the very name that the fix puts in.
        let brings_it_in = |change: &&PlacedEdit| {
            change.swap().is_some_and(|swap| swap.1 == variable)
                && self.tree.tokens_in(change.site).all(|token| token.text != variable)
        };
        // That `x = 0` leaves `x` as 0 is no news: what comes of it is.
        let is_evident = |change: &&PlacedEdit| is_secret && change.old.len() == 1 && change.old[0] == held.to_string();
        if self.group.iter().any(|change| brings_it_in(change) || is_evident(change)) {
            return vec![self.result(at)];
        }
        let setter: Option<usize> = self.trace.previous(at).filter(|&previous| {
            self.culprit(at).is_some_and(|it| it.0 == previous)
                || self.trace.snapshots[previous].value(name) != Some(held)
        });
        let is_addition: bool = self.group.iter().all(|it| it.old.is_empty() && it.position == Position::Between);
        let left =
            setter.filter(|_| !is_addition).and_then(|setter| self.claim(setter, Event::Leaves(holding.clone())));
        let named: Vec<&str> = self.newly_tested().into_iter().filter(|tested| *tested != name).collect();
        let here: Option<Claim> = self.trace.snapshots.get(at).map(|snapshot| Claim::At {
            code: snapshot.span,
            setting: Setting::named(snapshot, &named),
            event: Event::Finds(holding),
        });
        vec![left, self.result(at), here]
    }

    /// A declaration that a fix splits or retypes is no step too many.
    fn runs(&self, at: usize) -> Option<Claim> {
        let statement = self.trace.snapshots.get(at)?.statement(self.tree);
        self.claim(at, Event::Runs).filter(|_| !statement.is_some_and(|it| matches!(it.kind, StmtKind::Declaration(_))))
    }

    /// An edited `return`, if the runs part as soon as it is done.
    fn result(&self, at: usize) -> Option<Claim> {
        let last: &Snapshot = &self.trace.snapshots[at.checked_sub(1)?];
        let is_edited = |change: &&PlacedEdit| change.position == Position::Return && change.site.contains(last.span);
        let is_ours: bool = self.group.iter().any(is_edited) || self.region.is_some_and(|it| it.contains(last.span));
        self.claim(at - 1, Event::Returns)
            .filter(|_| is_ours && self.trace.snapshots.get(at).is_some_and(|next| next.depth < last.depth))
    }

    fn path(&self, &Parting { at, mended_at, .. }: &Parting) -> Vec<Option<Claim>> {
        if self.region.is_some() {
            return vec![self.result(at)];
        }
        let snapshots: &[Snapshot] = &self.trace.snapshots;
        // Edited tests that follow one another are not compared one by one, so any of them may be the first to differ.
        let last: Option<usize> = self.trace.previous(at).or(at.checked_sub(1));
        let is_edited = |it: &usize| self.group.iter().any(|change| snapshots[*it].span.contains(change.span));
        let mut tests: Vec<usize> = std::iter::successors(last, |&later| self.trace.previous(later).filter(is_edited))
            .take(self.group.len() + 1)
            .collect();
        tests.reverse();
        // Where statements are added or taken out after a test, the runs part there with the test not at fault.
        let moves_code: bool = self.group.iter().any(|change| change.position == Position::Between);
        let decisions = tests.into_iter().filter(|test| !moves_code || is_edited(test)).map(|test| {
            let is_true: bool = self.trace.decision(test, snapshots[test].statement(self.tree)?)?;
            self.claim(test, Event::Decides { is_true, is_wrong: true })
        });
        // What the fix takes out is the step too many, though the runs part only after it.
        let extra = self.culprit(at).filter(|it| it.1 == Position::Between && !snapshots[it.0].is_test(self.tree));
        let detour = snapshots.get(at).zip(self.mended.snapshots.get(mended_at)).and_then(|(ours, theirs)| {
            let is_loop_step = |it: &Snapshot| matches!(it.kind, PointKind::LoopTest | PointKind::LoopStep);
            let repeats = |it: &Snapshot, other: &Snapshot| {
                is_loop_step(it) && it.statement(self.tree).is_some_and(|own| own.span.contains(other.span))
            };
            let is_jump: bool = ours.statement(self.tree).is_some_and(|it| matches!(it.kind, StmtKind::Return(_)));
            match ours.depth == theirs.depth {
                false => None,
                true if repeats(ours, theirs) || !repeats(theirs, ours) && theirs.span.start < ours.span.start => {
                    self.claim(at, Event::Skips(theirs.span)).filter(|_| !is_loop_step(theirs) || is_jump)
                }
                true if last.is_some_and(|last| repeats(ours, &snapshots[last])) => {
                    let adds_exit: bool = self.group.iter().any(|it| it.adds("break") || it.adds("return"));
                    self.claim(at, Event::Repeats).filter(|_| adds_exit)
                }
                true => self.runs(at),
            }
        });
        [self.result(at), extra.and_then(|it| self.runs(it.0))]
            .into_iter()
            .chain(decisions)
            .chain([detour, self.claim(at, Event::Reached).filter(|_| !self.newly_tested().is_empty())])
            .collect()
    }
}
