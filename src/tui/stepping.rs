//! The panes of the trace of a run.

use ratatui::text::Line;
use task::report::EdgeState;

use super::memory;
use super::panel::Panel;
use super::panes::Context;
use super::text::wrap;
use super::theme::Role;
use crate::tutor::trace::Trace;

const OUTPUT_LINES_KEPT: usize = 200;

impl Context<'_> {
    pub fn memory(&self) -> Panel {
        let Some(trace) = &self.session.trace else { return Panel::new("Memory", Vec::new()) };
        memory::panel(trace, self.view.position, &self.session.places(), self.paint, self.width().saturating_sub(1))
    }

    pub fn output_so_far(&self) -> Panel {
        let Some(trace) = &self.session.trace else { return Panel::new("Output", Vec::new()) };
        let output = trace.output_at(self.view.position);
        let mut last: Vec<_> = output.split_inclusive('\n').rev().take(OUTPUT_LINES_KEPT).collect();
        last.reverse();
        let mut lines: Vec<_> = last.iter().flat_map(|line| wrap(&self.visible(line), self.width(), 0)).collect();
        if lines.is_empty() {
            lines = self.paragraph("(nothing)", Role::Faint);
        }
        Panel { anchor: Some(lines.len() - 1..lines.len()), ..Panel::new("Output", lines) }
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
        lines.extend(step.sentences.iter().flat_map(|sentence| self.paragraph(sentence, Role::Text)));
        let skipped: u64 = trace.skipped_before(position);
        if skipped > 0 {
            lines.extend(self.paragraph(&format!("{skipped} steps before this one were not kept."), Role::Faint));
        }
        let input = trace.case.input.trim_end().replace('\n', self.paint.choose("↵", "\\n"));
        let input = vec![self.paint.span("input ", Role::Faint), self.paint.span(input, Role::Text)];
        lines.extend(wrap(&input.into(), self.width(), 6).into_iter().filter(|_| !trace.case.input.trim().is_empty()));
        let last = trace.steps.last().map_or(0, |last| last.number);
        let caption = trace.wrong.as_ref().map(|_| "`w` where it goes wrong".into());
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
}
