//! A session's way through the mistakes: which one, how many of its steps are shown, and applying its fix.

use std::time::SystemTime;

use anyhow::Result;
use engine::Reveal;
use task::assignment::LAST_STEP;
use task::report::{Edit, Mistake, Report, Severity, Verdict};

use super::files::replace_program;
use super::passage::{Tone, count};
use super::patch::Patched;
use super::progress::OpenMistake;
use super::session::{Session, Work};
use super::undo::Applied;
use super::watcher::Content;

const LAST_STEP_WITHOUT_FIX: u8 = 3;

impl Session {
    pub fn mistakes(&self) -> &[Mistake] {
        self.report.as_ref().map_or(&[], |report| &report.hints)
    }

    pub fn mistake_index(&self) -> usize {
        self.mistakes().iter().position(|mistake| Some(&mistake.id) == self.chosen.as_ref()).unwrap_or(0)
    }

    pub fn mistake(&self) -> Option<&Mistake> {
        self.mistakes().get(self.mistake_index())
    }

    /// The mistake with only the steps that the student has asked for. Views show nothing but this.
    pub fn shown(&self, mistake: &Mistake) -> Mistake {
        let step = self.step(mistake);
        let mut shown = mistake.clone();
        shown.location.take_if(|_| step < 2);
        shown.explanation.take_if(|_| step < 3);
        shown.blanked.take_if(|_| step < 4);
        shown.fix.take_if(|_| step < 5);
        shown
    }

    pub fn step(&self, mistake: &Mistake) -> u8 {
        self.lesson.progress.step(&mistake.id).min(steps_in_hand(mistake))
    }

    /// Whether there is a fix for the whole program.
    pub fn has_whole_fix(&self) -> bool {
        self.report.as_ref().is_some_and(|report| report.whole_fix().is_some())
    }

    /// Without one, this mistake's hints only say where it lies, and why.
    pub fn has_fix(&self) -> bool {
        self.can_mend(self.mistake())
    }

    fn can_mend(&self, mistake: Option<&Mistake>) -> bool {
        self.has_whole_fix() || mistake.is_some_and(|mistake| mistake.is_local)
    }

    /// The furthest step that the hints for this mistake go to.
    pub fn last_step(&self) -> u8 {
        self.last_step_of(self.mistake())
    }

    pub fn last_step_of(&self, mistake: Option<&Mistake>) -> u8 {
        let allowed = match &self.report {
            Some(report) if !self.is_lecture() => self.lesson.brief.policy.last_step(report),
            _ => LAST_STEP,
        };
        if self.can_mend(mistake) { allowed } else { allowed.min(LAST_STEP_WITHOUT_FIX) }
    }

    /// The lines that the student has been told to look at.
    pub fn marked_lines(&self) -> Vec<u32> {
        if let Some(location) = self.mistake().and_then(|mistake| self.shown(mistake).location) {
            return location.lines;
        }
        let diagnostics = self.report.iter().flat_map(|report| &report.diagnostics);
        diagnostics.filter(|problem| problem.severity != Severity::Warning).map(|problem| problem.line).collect()
    }

    pub fn next_hint(&mut self) {
        self.own_case = None;
        let Some(mistake) = self.mistake() else {
            return self.say(Tone::Plain, self.why_no_hint());
        };
        let (id, step, in_hand) = (mistake.id.clone(), self.step(mistake) + 1, steps_in_hand(mistake));
        if step > self.last_step() && self.mistake_index() + 1 < self.mistakes().len() {
            self.turn_to_mistake(1);
        } else if step > LAST_STEP {
            self.say(Tone::Plain, "That was the last hint. Make the change in your file, and save.");
        } else if step > LAST_STEP_WITHOUT_FIX && !self.has_fix() {
            self.say(Tone::Plain, self.why_no_hint());
        } else if step > in_hand {
            self.ask_course(id, step);
        } else if let seconds @ 1.. = self.seconds_to_wait() {
            self.say_wait(seconds);
        } else {
            self.reach(id, step);
        }
    }

    /// Says whether there is such a mistake.
    pub fn turn_to(&mut self, id: &str) -> bool {
        self.chosen = Some(id.into());
        self.mistake().is_some_and(|mistake| mistake.id == id)
    }

    /// Goes `by` mistakes on, or back, round the ends.
    pub fn turn_to_mistake(&mut self, by: isize) {
        let total = self.mistakes().len() as isize;
        if total > 0 {
            let index = (self.mistake_index() as isize + by).rem_euclid(total) as usize;
            self.chosen = Some(self.mistakes()[index].id.clone());
            self.own_case = None;
        }
    }

    /// The edits that mend this mistake, or why the student may not have them made.
    pub fn fix_to_apply(&self) -> Result<Vec<Edit>, &'static str> {
        if !self.lesson.brief.policy.may_apply && !self.is_lecture() {
            return Err("In this assignment you type each fix yourself.");
        }
        let mistake = self.mistake().ok_or("There is no fix to apply.")?;
        let fix = self.shown(mistake).fix.ok_or("A fix can be applied once the last hint has shown it.")?;
        if Patched::new(self.text(), &fix.edits).is_whole {
            Ok(fix.edits)
        } else {
            Err("This fix does not fit the file.")
        }
    }

    pub fn fixed_text(&self) -> Result<String, &'static str> {
        self.fix_to_apply().map(|edits| Patched::new(self.text(), &edits).text)
    }

    /// Views ask the student first.
    pub fn apply_fix(&mut self) {
        let (fixed, checked) = match (self.fixed_text(), &self.content) {
            (Ok(text), Content::Bytes(checked)) => (self.source.encode(&text), checked),
            (refusal, _) => return self.say(Tone::Unsure, refusal.err().unwrap_or_default()),
        };
        match replace_program(&self.lesson.files, checked, &fixed) {
            Ok(backup) => {
                let (before, after) = (checked.clone(), Content::Bytes(fixed));
                self.applied.push(Applied { before, after: after.clone(), backup: backup.clone() });
                self.load(after);
                // The student did not fix this one, so it earns no praise.
                self.open_before_save.clear();
                self.say(Tone::Good, format!("Fix applied; the old file is {backup}. Reload in your editor."));
            }
            Err(error) => self.say(Tone::Bad, format!("Nothing was applied: {error:#}.")),
        }
    }

    pub(super) fn take_answer(&mut self, report: Report) {
        // A smaller fix is not worth taking away the one that the student is following.
        let would_vanish =
            |mistake: &Mistake| self.step(mistake) > 1 && report.hints.iter().all(|new| new.id != mistake.id);
        if self.verdict() == Some(Verdict::Repaired)
            && report.verdict == Verdict::Repaired
            && self.mistakes().iter().any(would_vanish)
        {
            return;
        }
        let progress = &mut self.lesson.progress;
        // Every check passes through `unproven`, and the student may quit in the middle of one.
        if report.verdict != Verdict::Unproven {
            progress.verdict = Some(report.verdict);
        }
        progress.ever_verified |= report.verdict == Verdict::Verified;
        if report.verdict == Verdict::Verified || (report.whole_fix().is_some() && !report.hints.is_empty()) {
            let title = |mistake: &Mistake| Some(mistake.explanation.as_ref()?.title.clone());
            let open = |mistake: &Mistake| OpenMistake { id: mistake.id.clone(), title: title(mistake) };
            progress.open = report.hints.iter().map(open).collect();
            if let Some(praise) = praise(&self.open_before_save, &progress.open) {
                let gone = self.open_before_save.iter().filter(|old| progress.open.iter().all(|new| new.id != old.id));
                progress.kinds_met.extend(gone.filter_map(|old| old.title.clone()));
                self.say(Tone::Good, praise);
            }
        }
        self.lesson.progress.save();
        self.report = Some(report);
    }

    /// Only the final answer can say that no input fails.
    pub(super) fn acknowledge_unproven(&mut self) {
        let Some(report) = self.report.as_ref().filter(|report| report.verdict == Verdict::Unproven) else { return };
        self.lesson.progress.verdict = Some(Verdict::Unproven);
        if !report.cut_short && !self.open_before_save.is_empty() {
            self.lesson.progress.open.clear();
            self.lesson.progress.kinds_met.extend(self.open_before_save.iter().filter_map(|old| old.title.clone()));
            self.say(Tone::Good, "That helped: no input that was tried fails any more.");
        }
        self.lesson.progress.save();
    }

    pub(super) fn take_reveal(&mut self, mistake: &str, step: u8, answer: Result<Reveal>) {
        self.awaited.hint = false;
        match answer {
            Ok(Reveal::Shown(report)) => {
                self.report = Some(*report);
                self.reach(mistake.into(), step);
            }
            Ok(Reveal::Wait { seconds }) => self.say_wait(seconds.into()),
            Ok(Reveal::Refused(why)) => self.say(Tone::Unsure, why),
            Err(error) => self.say(Tone::Bad, format!("The hint did not come: {error:#}")),
        }
    }

    fn ask_course(&mut self, mistake: String, step: u8) {
        if !std::mem::replace(&mut self.awaited.hint, true) {
            let (course, request) = (self.lesson.course.clone(), self.request());
            self.in_background(move || Work::Reveal { answer: course.reveal(&request, &mistake), mistake, step });
        }
    }

    fn reach(&mut self, mistake: String, step: u8) {
        let told =
            self.mistakes().iter().find(|it| it.id == mistake && step >= 3).and_then(|it| it.explanation.clone());
        self.lesson.progress.kinds_met.extend(told.map(|explanation| explanation.title));
        self.lesson.progress.last_hint_at = now();
        self.lesson.progress.reach(&mistake, step);
        self.chosen = Some(mistake);
    }

    fn seconds_to_wait(&self) -> u64 {
        let wait = if self.is_lecture() { 0 } else { self.lesson.brief.policy.wait_seconds.into() };
        self.lesson.progress.last_hint_at.saturating_add(wait).saturating_sub(now()).min(wait)
    }

    fn say_wait(&mut self, seconds: u64) {
        let seconds = count(seconds as usize, "second");
        self.say(Tone::Unsure, format!("Think this one over first. The next hint opens in {seconds}."));
    }

    fn why_no_hint(&self) -> &'static str {
        match self.verdict() {
            _ if self.is_solo() => "Hints need an assignment. Quit, and add `--assignment NAME`.",
            _ if self.check.is_some() => "The check is still running. More hints come if it finds a fix.",
            Some(Verdict::Verified) => "No hint is needed: your program is right.",
            Some(Verdict::Wrong) => "No fix was found, so there is no further hint. Press `t` to follow the run.",
            Some(Verdict::Unproven) => "No mistake was found, so there is no hint.",
            _ => "Hints come once your program can be run.",
        }
    }
}

fn steps_in_hand(mistake: &Mistake) -> u8 {
    let Mistake { location, explanation, blanked, fix, .. } = mistake;
    let steps = [true, location.is_some(), explanation.is_some(), blanked.is_some(), fix.is_some()];
    steps.iter().rposition(|&present| present).map_or(1, |index| index as u8 + 1)
}

/// An id also goes away when one wrong line becomes another, or when another fix is found. So a mistake counts as
/// fixed only if fewer are left, and they are not all new.
fn praise(before: &[OpenMistake], now: &[OpenMistake]) -> Option<String> {
    let gone: Vec<_> = before.iter().filter(|old| now.iter().all(|new| new.id != old.id)).collect();
    let left = now.len();
    Some(match (before.len().checked_sub(left)?, gone.as_slice()) {
        (0, _) => return None,
        _ if left > 0 && gone.len() == before.len() => return None,
        (1, _) if left == 0 => "You fixed the last mistake. Well done!".into(),
        (_, _) if left == 0 => "You fixed every mistake. Well done!".into(),
        (1, [OpenMistake { title: Some(title), .. }]) => format!("You fixed a mistake, {left} to go. It was: {title}"),
        (1, _) => format!("You fixed a mistake, {left} to go."),
        (fixed, _) => format!("You fixed {fixed} mistakes, {left} to go."),
    })
}

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tutor::examples;
    use crate::tutor::examples::Fixture;

    fn step(fixture: &Fixture) -> u8 {
        fixture.session.step(fixture.session.mistake().unwrap())
    }

    #[test]
    fn each_press_shows_one_more_step_and_then_the_next_mistake() {
        let mut fixture = Fixture::repaired();
        let mut seen = Vec::new();
        for _ in 0..6 {
            fixture.session.next_hint();
            seen.push((fixture.session.mistake_index(), step(&fixture)));
        }
        assert_eq!(seen, [(0, 2), (0, 3), (0, 4), (0, 5), (1, 1), (1, 2)]);
    }

    #[test]
    fn with_no_whole_fix_a_mistake_has_five_steps_only_if_it_has_a_fix_of_its_own() {
        let mut report = Report { verdict: Verdict::Wrong, repair: None, proof: None, ..examples::repaired() };
        (report.hints[0].blanked, report.hints[0].fix, report.hints[1].is_local) = (None, None, true);
        let mut fixture = Fixture::answered(examples::DEMO, report);
        let mut seen = Vec::new();
        for _ in 0..7 {
            fixture.session.next_hint();
            seen.push((fixture.session.mistake_index(), step(&fixture)));
        }
        assert_eq!(seen, [(0, 2), (0, 3), (1, 1), (1, 2), (1, 3), (1, 4), (1, 5)]);
        assert!(format!("{:?}", crate::tutor::advice::small_print(&fixture.session)).contains("not proved"));
    }

    #[test]
    fn the_instructors_wait_is_kept() {
        let mut fixture = Fixture::repaired();
        fixture.session.lesson.brief.policy.wait_seconds = 3600;
        fixture.session.next_hint();
        fixture.session.next_hint();
        assert_eq!(step(&fixture), 2);
        assert!(fixture.notice().contains("The next hint opens in"));
    }

    #[test]
    fn a_withheld_step_is_asked_for_and_only_that_step_is_shown() {
        let assignment = task::assignment::Assignment::bundled("prime").unwrap();
        let view = assignment.disclosure(examples::DEMO, &examples::repaired()).view(|_| 1);
        let mut fixture = Fixture::answered(examples::DEMO, view);
        fixture.session.next_hint();
        assert_eq!(step(&fixture), 1);
        fixture.finish_work();
        assert_eq!(step(&fixture), 2);
    }

    #[test]
    fn a_later_fix_does_not_replace_one_that_is_being_followed() {
        let mut other = examples::repaired();
        other.hints.remove(0);
        let mut fixture = Fixture::repaired();
        fixture.session.next_hint();
        fixture.session.take_answer(other.clone());
        assert_eq!(fixture.session.mistakes().len(), 3);

        let mut untouched = Fixture::repaired();
        untouched.session.take_answer(other);
        assert_eq!(untouched.session.mistakes().len(), 2);
    }

    #[test]
    fn hints_without_a_fix_stop_at_the_third_and_earn_no_praise() {
        let mut report = Report { verdict: Verdict::Wrong, repair: None, ..examples::repaired() };
        report.hints.truncate(1);
        (report.hints[0].blanked, report.hints[0].fix) = (None, None);
        let mut fixture = Fixture::repaired();
        fixture.session.load(Content::Bytes(b"int x;".into()));
        fixture.session.check = None;
        fixture.session.take_answer(report);
        assert_eq!(fixture.notice(), "");
        (0..3).for_each(|_| fixture.session.next_hint());
        assert_eq!((step(&fixture), fixture.session.last_step()), (3, 3));
        assert!(fixture.notice().starts_with("No fix was found"));
    }

    #[test]
    fn unproven_is_stored_only_once_the_check_is_over() {
        let mut fixture = Fixture::repaired();
        fixture.session.take_answer(Report { verdict: Verdict::Unproven, repair: None, ..examples::repaired() });
        assert_eq!(fixture.session.lesson.progress.verdict, Some(Verdict::Repaired));
        fixture.session.acknowledge_unproven();
        assert_eq!(fixture.session.lesson.progress.verdict, Some(Verdict::Unproven));
    }

    #[test]
    fn one_wrong_line_for_another_earns_no_praise() {
        let open = |ids: &str| Vec::from_iter(ids.chars().map(|id| OpenMistake { id: id.into(), title: None }));
        assert_eq!(praise(&open("ab"), &open("ac")), None);
        assert_eq!(praise(&open("a"), &open("bc")), None);
        assert_eq!(praise(&open("ab"), &open("c")), None);
        assert_eq!(praise(&open("ab"), &open("b")).unwrap(), "You fixed a mistake, 1 to go.");
    }

    #[test]
    fn only_a_shown_fix_may_be_applied_and_only_if_the_instructor_allows() {
        let mut fixture = Fixture::repaired();
        for _ in 0..4 {
            assert!(fixture.session.fixed_text().is_err());
            fixture.session.next_hint();
        }
        assert!(fixture.session.fixed_text().unwrap().contains("int d = 2; /* a divisor"));
        fixture.session.lesson.brief.policy.may_apply = false;
        assert!(fixture.session.fixed_text().is_err());
    }
}
