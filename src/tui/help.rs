//! The help page.

use ratatui::text::Line;
use task::report::EdgeState;

use super::panel::Panel;
use super::panes::Context;
use super::text::wrap;
use super::theme::Role;

const INTRODUCTION: &str = "Keep this open beside your editor. Each time you save, it either proves your program right \
                            or shows an input on which it goes wrong.";

const KEYS: [(&str, &str); 13] = [
    ("h", "the next hint: where, why, part of the fix, the fix"),
    ("n p", "the next or the previous mistake"),
    ("e", "edit your file, at the line that matters"),
    ("a", "apply a fix that has been shown; it asks first"),
    ("u", "undo the fix that was last applied"),
    ("t", "trace the run: ← → step, w goes to where it goes wrong"),
    ("i", "try an input of your own"),
    ("s", "read the task"),
    ("Tab", "the next pane; ↑ ↓ ← → and the mouse wheel scroll it"),
    ("z", "let the pane fill the screen"),
    ("r", "check again"),
    ("Esc", "go back"),
    ("q", "quit; your hints are remembered"),
];

const LECTURE_KEYS: [(&str, &str); 2] =
    [("m", "step through the method"), ("d", "write the aligned automaton as a Graphviz file")];

impl Context<'_> {
    pub fn help(&self) -> Panel {
        let entry = |sign: &str, role: Role, meaning: &str| {
            let line = vec![self.paint.span(format!("{sign:5}"), role), self.paint.span(meaning, Role::Text)];
            wrap(&line.into(), self.width(), 5)
        };
        let heading = |text| [Line::default()].into_iter().chain(self.paragraph(text, Role::Heading));
        let mut lines = self.paragraph(INTRODUCTION, Role::Text);
        lines.push(Line::default());
        for (key, meaning) in LECTURE_KEYS.iter().filter(|_| self.session.is_lecture()).chain(&KEYS) {
            lines.extend(entry(key, Role::Key, meaning));
        }
        lines.extend(heading("Your file"));
        lines.extend(self.paragraph(&self.session.lesson.files.path().to_string_lossy(), Role::Text));
        lines.extend(heading("Paths are the ways from one point of your program to the next"));
        for (state, meaning) in [
            (EdgeState::Proved, "proved right"),
            (EdgeState::Failing, "failing: an input that goes wrong comes this way"),
            (EdgeState::Inserted, "missing: your program needs a path here"),
            (EdgeState::Open, "open: neither proved nor seen to fail"),
        ] {
            let (mark, role) = self.paint.mark(state);
            lines.extend(entry(mark, role, meaning));
        }
        lines.extend(heading("In an output"));
        for (character, meaning) in [(" ", "a space"), ("\t", "a tab"), ("\n", "a new line")] {
            lines.extend(entry(&self.visible(character).to_string(), Role::Text, meaning));
        }
        Panel::new("Help", lines)
    }
}
