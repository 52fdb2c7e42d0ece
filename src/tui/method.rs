//! The panes of a lecture's method: its steps, and one step's words or formulas.

use ratatui::style::Modifier;
use ratatui::text::Line;
use task::report::Formula;

use super::panel::Panel;
use super::panes::Context;
use super::text::{span, wrap};
use super::theme::Role;
use crate::tutor::lecture::{Chapter, chapters};

impl Context<'_> {
    pub fn method_steps(&self) -> Panel {
        let position = self.view.position;
        let line = |(index, step): (usize, &Chapter)| match index == position {
            true => span(format!("▶ {}", step.title), self.paint.style(Role::Heading).add_modifier(Modifier::REVERSED)),
            false => self.paint.span(format!("  {}", step.title), Role::Text),
        };
        let lines: Vec<_> = chapters(self.session).iter().enumerate().map(line).map(Line::from).collect();
        let title = format!("Method · {} of {}", (position + 1).min(lines.len()), lines.len());
        Panel { anchor: Some(position..position + 1), subject: Some(String::new()), ..Panel::new(title, lines) }
    }

    pub fn method_detail(&self) -> Panel {
        let Some(chapter) = self.view.chapter(self.session) else {
            return Panel::new("Method", self.paragraph("No step has run on this text.", Role::Faint));
        };
        if !self.view.has_formulas {
            let caption: Option<String> = (!chapter.formulas.is_empty()).then(|| "`f` the formulas".into());
            return Panel { caption, ..Panel::new(chapter.title, self.pieces(&chapter.words)) };
        }
        let formula = |Formula { title, detail }: &Formula| {
            let detail =
                detail.lines().flat_map(|line| wrap(&self.paint.span(line, Role::Text).into(), self.width(), 2));
            self.paragraph(title, Role::Heading)
                .into_iter()
                .chain(detail)
                .chain([Line::default()])
                .collect::<Vec<Line>>()
        };
        let lines: Vec<Line> = chapter.formulas.iter().flat_map(formula).collect();
        Panel {
            caption: Some("`f` back to the words".into()),
            ..Panel::new(format!("{}: the formulas", chapter.title), lines)
        }
    }
}
