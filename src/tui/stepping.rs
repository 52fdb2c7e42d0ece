//! The panes of the two pages that go step by step: the trace of a run, and a lecture's method.

use ratatui::style::Modifier;
use ratatui::text::Line;
use task::report::{EdgeState, MethodStep, StepKind};

use super::panel::Panel;
use super::panes::Context;
use super::text::{span, wrap};
use super::theme::Role;
use crate::tutor::trace::Trace;

const OUTPUT_LINES_KEPT: usize = 200;

impl Context<'_> {
    pub fn variables(&self) -> Panel {
        let Some((trace, step)) = self.session.trace.as_ref().zip(self.view.trace_step(self.session)) else {
            return Panel::new("Variables", Vec::new());
        };
        let name_width = step.variables.iter().map(|(name, _)| name.len()).max().unwrap_or(0).min(self.width() / 3);
        let mut panel = Panel::new(format!("Variables in {}", step.function), Vec::new());
        for variable @ (name, value) in &step.variables {
            let is_new = trace.has_changed(self.view.position, variable);
            let (sign, role) = if is_new { ("*", Role::Unsure) } else { (" ", Role::Text) };
            let line =
                vec![self.paint.span(format!("{sign}{name:name_width$} = "), role), self.paint.span(value, role)];
            panel.anchor = is_new.then(|| panel.lines.len()..panel.lines.len() + 1).or(panel.anchor);
            panel.lines.extend(wrap(&line.into(), self.width(), name_width + 4));
        }
        if step.variables.is_empty() {
            panel.lines = self.paragraph("None yet.", Role::Faint);
        }
        Panel { caption: Some("* just changed  ? not set".into()), ..panel }
    }

    pub fn output_so_far(&self) -> Panel {
        let Some(trace) = &self.session.trace else { return Panel::new("Output so far", Vec::new()) };
        let output = trace.output_at(self.view.position);
        let mut last: Vec<_> = output.split_inclusive('\n').rev().take(OUTPUT_LINES_KEPT).collect();
        last.reverse();
        let mut lines: Vec<_> = last.iter().flat_map(|line| wrap(&self.visible(line), self.width(), 0)).collect();
        if lines.is_empty() {
            lines = self.paragraph("(nothing)", Role::Faint);
        }
        Panel { anchor: Some(lines.len() - 1..lines.len()), ..Panel::new("Output so far", lines) }
    }

    pub fn moment(&self) -> Panel {
        let Some((trace, step)) = self.session.trace.as_ref().zip(self.view.trace_step(self.session)) else {
            return Panel::new("Trace", self.paragraph("Running your program.", Role::Faint));
        };
        let position = self.view.position;
        let mut lines = vec![self.timeline(trace)];
        let cross = self.paint.mark(EdgeState::Failing).0;
        if let Some((_, why)) = trace.wrong.as_ref().filter(|(index, _)| *index == position) {
            lines.extend(self.paragraph(&format!("{cross} {why}"), Role::Bad));
        } else if position + 1 == trace.steps.len() {
            lines.extend(self.paragraph(trace.ending, Role::Heading));
        }
        let skipped = position.checked_sub(1).map_or(0, |previous| step.number - trace.steps[previous].number - 1);
        if skipped > 0 {
            lines.extend(self.paragraph(&format!("{skipped} steps before this one were not kept."), Role::Faint));
        }
        let input = trace.case.input.trim_end().replace('\n', self.paint.choose("↵", "\\n"));
        let input = vec![self.paint.span("input ", Role::Faint), self.paint.span(input, Role::Text)];
        lines.extend(wrap(&input.into(), self.width(), 6));
        let last = trace.steps.last().map_or(0, |last| last.number);
        let caption = trace.wrong.as_ref().map(|_| "`w` go to where it goes wrong".into());
        Panel {
            caption,
            ..Panel::new(
                format!("Step {} of {last} · line {}", step.number, self.session.places().name(step.line)),
                lines,
            )
        }
    }

    fn timeline(&self, trace: &Trace) -> Line<'static> {
        let columns = self.width().saturating_sub(1).max(1);
        let column_of = |index: usize| index * (columns - 1) / (trace.steps.len() - 1).max(1);
        let (here, wrong) = (column_of(self.view.position), trace.wrong.as_ref().map(|(index, _)| column_of(*index)));
        let cell = |column: usize| match column {
            _ if column == here => self.paint.span("●", Role::Key),
            _ if Some(column) == wrong => self.paint.span("✗", Role::Bad),
            _ if column < here => self.paint.span("━", Role::Key),
            _ => self.paint.span("─", Role::Faint),
        };
        (0..columns).map(cell).collect()
    }

    pub fn method_steps(&self) -> Panel {
        let position = self.view.position;
        let line = |(index, step): (usize, &MethodStep)| match index == position {
            true => span(format!("▶ {}", step.title), self.paint.style(Role::Heading).add_modifier(Modifier::REVERSED)),
            false => self.paint.span(format!("  {}", step.title), Role::Text),
        };
        let lines: Vec<_> = self.session.method.iter().enumerate().map(line).map(Line::from).collect();
        let title = format!("Method · {} of {}", (position + 1).min(lines.len()), lines.len());
        Panel { anchor: Some(position..position + 1), subject: Some(String::new()), ..Panel::new(title, lines) }
    }

    pub fn method_detail(&self) -> Panel {
        let Some(step) = self.view.method_step(self.session) else {
            return Panel::new("Method", self.paragraph("No step has run on this text.", Role::Faint));
        };
        let title = match step.kind {
            StepKind::Automaton => "Automaton",
            StepKind::Alignment => "Alignment",
            StepKind::Formula => "Formula",
            StepKind::Counterexample => "Counterexample",
            StepKind::Candidate => "Candidate",
            StepKind::Proof => "Proof",
        };
        let mut lines = self.paragraph(&step.title, Role::Heading);
        let detail = step.detail.lines().map(|line| Line::from(self.paint.span(line, Role::Text)));
        lines.extend(detail.flat_map(|line| wrap(&line, self.width(), 2)));
        Panel { subject: Some(self.view.position.to_string()), ..Panel::new(title, lines) }
    }
}
